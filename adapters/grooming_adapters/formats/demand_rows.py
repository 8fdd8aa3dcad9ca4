"""A table of demands: which columns give the sizes, and what each row asks for."""

from dataclasses import replace

from grooming_adapters.draft import Draft
from grooming_adapters.formats.captions import names_counts, read_caption
from grooming_adapters.records import add_request
from grooming_adapters.signs import MAY_BE_NO_RATE, is_count
from grooming_adapters.sizes import counts_bytes, is_filled
from grooming_adapters.tables import Table
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit
from grooming_topologies.wording import counted, listed

SIZES = ("count", "units", "volume")


def add_demand_rows(table: Table, title: str, draft: Draft) -> None:
    """Add each row of a table of `DEMAND` fields as a demand."""
    notices = draft.demand_notices
    check_limit(len(table), MAX_LIGHTPATHS, "demands", table.sheet.place)
    _settle_sizes(table)
    gbps = titled_rate(table, title)
    if gbps:
        if "volume" in table.columns:
            table.columns["count"] = table.columns.pop("volume")
        notices.append(f"{table.sheet.place}: took the counts to be of {gbps:g}G, as the title says")
    table.record(draft.usage, "demands")
    # The largest count may be a total. The exact sum is checked once the rows are read.
    counts = [int(cell) for cell in table.cells("count") if cell.isdecimal() and len(cell) < 20]
    check_limit(sum(counts) - max(counts, default=0), MAX_LIGHTPATHS, "lightpaths", table.sheet.place)
    sizes, blank = [name for name in SIZES if name in table.columns], []
    for row in table.rows():
        add_request(draft, row, row.required("source"), row.required("target"), gbps=gbps)
        if sizes and not is_filled(row, sizes[0]) and not any(is_filled(row, name) for name in sizes[1:]):
            blank.append(row.place)
    notices += table.notices
    if blank:
        notices.append(f"{counted(len(blank), 'demand')} with no size got one lightpath: {listed(blank, 1)}")


def titled_rate(table: Table, title: str) -> float | None:
    """Return the rate that the title gives to a lone column of counts."""
    sizes = table.columns.keys() & {*SIZES, "count_at_rate", "unit"}
    if sizes == {"volume"}:
        are_bare = not table.columns["volume"].unit and all(
            map(is_count, filter(None, table.cells("volume")))
        )
        if not (are_bare and names_counts(title)):
            return None
    elif sizes != {"count"}:
        return None
    return read_caption((title if names_counts(title) else "", table.sheet.name)).gbps_each


def _settle_sizes(table: Table) -> None:
    columns = table.columns
    if "client" in columns and "volume" not in columns:
        columns["volume"] = columns.pop("client")
    rates, volume = columns.get("count_at_rate"), columns.get("volume")
    if rates and not rates.others and MAY_BE_NO_RATE.fullmatch(rates.heading) and columns.keys() & SIZES:
        del columns["count_at_rate"]
    if volume and "count" in columns and not volume.overrule and counts_bytes(volume.heading):
        del columns["volume"]  # how much is sent says nothing of the circuits
    if "count_at_rate" in columns:  # a count or a volume beside these is their total
        unwanted = {"count_at_rate"} if any(c.overrule for n, c in columns.items() if n in SIZES) else SIZES
        table.columns = columns = {name: c for name, c in columns.items() if name not in unwanted}
    if (volume := columns.get("volume")) is None:
        columns.pop("unit", None)
    elif _is_netbox(table):
        columns["volume"] = replace(volume, unit="kbps")
        table.notices.append(f"{table.sheet.place}: took 'Commit Rate' to be in kb/s, as NetBox has it")


def _is_netbox(table: Table) -> bool:
    volume, source = table.columns["volume"], table.columns["source"]
    is_headed = volume.heading.lower() == "commit rate" and source.heading in ("Side A", "Termination A")
    return is_headed and not volume.unit and all(cell.isdecimal() for cell in table.cells("volume") if cell)

"""A list of demands: the rate that its title gives, and traffic that it lists for several periods."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from grooming_adapters.assembly.demand_rows import add_request
from grooming_adapters.assembly.draft import Draft, Request
from grooming_adapters.assembly.sizes import SIZES, settle_sizes
from grooming_adapters.tables import Row, Table
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values.captions import names_counts, read_caption
from grooming_adapters.values.signs import is_count, names_period
from grooming_adapters.values.units import USUAL_GBPS
from grooming_topologies.finder import folded
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit
from grooming_topologies.wording import counted, listed


def add_demand_rows(table: Table, title: str, ends_of: Callable[[Row], Sequence[str]], draft: Draft) -> None:
    """Add each row of a table of `DEMAND` fields as a demand."""
    notices, first = draft.demand_notices, len(draft.requests)
    check_limit(len(table), MAX_LIGHTPATHS, "demands", table.sheet.place)
    settle_sizes(table)
    gbps = titled_rate(table, title)
    if gbps:
        if "volume" in table.columns:
            table.columns["count"] = table.columns.pop("volume")
        notices.append(f"{table.sheet.place}: took the counts to be of {gbps:g}G, as the title says")
    table.record(draft.usage, "demands")
    # The largest count may be a total. The exact sum is checked once the rows are read.
    counts = [int(cell) for cell in table.cells("count") if cell.isdecimal() and len(cell) < 20]
    check_limit(sum(counts) - max(counts, default=0), MAX_LIGHTPATHS, "lightpaths", table.sheet.place)
    sizes, periods = [name for name in SIZES if name in table.columns], {}
    for row in table.rows():
        source, target = ends_of(row)
        added = len(draft.requests)
        add_request(draft, row, source, target, gbps=gbps)
        if sizes and not any(map(row.is_filled, sizes)) and len(draft.requests) > added:
            draft.demand_tally.add("gave one lightpath each to", "demand", "with no size", row.place)
        if "period" in table.columns or "year" in table.columns:
            field = "period" if "period" in table.columns else "year"
            periods[row.place] = " ".join(cell.text(field) for cell in row.each(field))
    notices += table.notices
    if periods:
        draft.requests[first:] = _settle_periods(draft.requests[first:], periods, table, draft)


def titled_rate(table: Table, title: str) -> float | None:
    """Return the rate that the title gives to a lone column of counts."""
    sizes = table.columns.keys() & {*SIZES, "count_at_rate", "unit"}
    if sizes == {"volume"}:
        are_counts = all(map(is_count, filter(None, table.cells("volume"))))
        if table.columns["volume"].unit or not (are_counts and names_counts(title)):
            return None
    elif sizes != {"count"}:
        return None
    return read_caption(
        (title if names_counts(title) else "", table.sheet.caption or table.sheet.name)
    ).gbps_each


def _settle_periods(
    requests: list[Request], periods: dict[str, str], table: Table, draft: Draft
) -> list[Request]:
    """Return the requests to plan, where `periods` has each one's period by its origin.

    Traffic that was measured again and again is planned for its peak. Orders of different dates add up.
    """
    by_pair: dict[tuple[str, str], dict[str, list[Request]]] = defaultdict(lambda: defaultdict(list))
    for request in requests:
        demand = request.demand
        by_pair[folded(demand.source), folded(demand.target)][periods[demand.origin]].append(request)
    repeated = sum(len(by_period) > 1 for by_period in by_pair.values())
    ids = {request.demand.id for request in requests} - {None}
    are_circuits = all(not r.volume and (r.demand.gbps or 1) in USUAL_GBPS for r in requests)
    if not repeated or (are_circuits and len(ids) == len(requests)):
        return requests
    column = table.columns.get("period") or table.columns["year"]
    place, heading = table.sheet.place, column.heading
    # In a series, most pairs come again, and in the same periods as the others.
    filled, times = sum(map(len, by_pair.values())), len(set(periods.values()))
    is_series = repeated > len(by_pair) / 2 and (filled > times or len(by_pair) == 1)
    are_orders = are_circuits and not (column.overrule or names_period(heading))
    if "period" not in table.columns or not is_series or are_orders:
        draft.demand_notices.append(f"{place}: rows for the same sites add up, whatever their {heading!r}")
        return requests
    if are_circuits and not column.overrule:
        raise AmbiguityError(
            f"{place}: the same sites are listed for several values of {heading!r}; give "
            f"{column_flag('period', heading)} to plan for each pair's busiest, "
            "or --column period= to add them up"
        )
    for each in column, *column.others:
        draft.usage.record(table.sheet.file, table.sheet.section, "column", each.heading, "period")
    headings = listed([repr(each.heading) for each in (column, *column.others)])
    draft.demand_notices.append(
        f"{place}: has traffic for {counted(times, 'period')} under {headings}, "
        "so each pair of sites got its busiest; to add them up, give --column period="
    )
    return [request for by_period in by_pair.values() for request in max(by_period.values(), key=_traffic)]


def _traffic(requests: list[Request]) -> float:
    return sum(r.demand.count * (r.demand.gbps or r.volume or r.demand.units or 1) for r in requests)

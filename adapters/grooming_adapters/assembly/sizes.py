"""How many circuits a row asks for, and of what rate."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from grooming_adapters.files.sheet import BLANK
from grooming_adapters.tables import Column, Row, Table
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values import signs
from grooming_adapters.values.headings import split_heading
from grooming_adapters.values.units import (
    GBPS_PER,
    USUAL_GBPS,
    bytes_in,
    is_quantity,
    multiple,
    named_rate,
    stated_rate,
    terms_of,
)
from grooming_topologies.clients import client_named
from grooming_topologies.demands import Protection
from grooming_topologies.errors import InputError

SIZES = ("count", "units", "volume", "total")

_OF_A_RATE = re.compile(r"rate|speed|bandwidth|capacity|interface|service|\bport|\bbw\b", re.IGNORECASE)
_PER_PERIOD = re.compile(r"B ?/|\b(per|a|daily|monthly)\b", re.IGNORECASE)
_ANY_CASE = re.compile(r"(?<![A-Za-z])[kmgt]b(?![A-Za-z/])")
_OF_NETBOX = {"cid", "sidea", "terminationa"}
_LEAST_KBPS = 100_000  # a bare commit rate this large is in no other unit
_DIGITS = 12  # of a rate, past which a change of unit leaves only noise


class Size(NamedTuple):
    """A `number` of circuits, each of `gbps` or of a `volume` in no known unit.

    `label` is like "10GE", and tells a row's sizes apart. `protection` is None unless a heading gave it.
    """

    number: int
    gbps: float | None = None
    volume: float | None = None
    label: str = ""
    client: str | None = None
    protection: bool | Protection | None = None


def sizes_of(row: Row) -> list[Size]:
    """Return what a row of `DEMAND` fields asks for: one size, or one for each rate that it counts."""
    if "count_at_rate" in row.columns:
        return [size for cell in row.each("count_at_rate") for size in _counted(cell, row)] or [Size(0)]
    count = row.whole("count") if row.is_filled("count") else None
    sizes = _rates(row, "client" if row.has("client") and not row.is_filled("volume") else "volume")
    if "total" in row.columns and row.is_filled("total"):
        return _sharing_total(row, count, sizes)
    return sizes if count in (None, 1) else [s._replace(number=s.number * (count or 0)) for s in sizes]


def _counted(cell: Row, row: Row) -> list[Size]:
    """Return what one cell counts, under a heading such as "10G", "100G protected" or "Unprotected"."""
    count = cell.whole("count_at_rate") if cell.is_filled("count_at_rate") else 0
    if not count:
        return []
    column = cell.columns["count_at_rate"]
    heading = column.overrule or column.heading
    rate, protection = signs.counted_in(heading), signs.protection_counted(heading)
    gbps = signs.rate_counted(heading)
    sizes = [Size(1, gbps, client=_signal(rate))] if gbps else _rates(row, "volume")
    label = rate if protection is None else heading
    return [s._replace(number=s.number * count, label=label, protection=protection) for s in sizes]


def _sharing_total(row: Row, count: int | None, sizes: list[Size]) -> list[Size]:
    """A total gives whichever of the count and the rate is missing."""
    totals, (each, *more) = _rates(row, "total"), sizes
    total = totals[0]
    if each.gbps or each.volume:
        if count is None and not more and each.number == 1:
            whole = sum(t.number * (t.gbps or t.volume or 0) for t in totals)
            count = math.ceil(round(min(whole / (each.gbps or each.volume or 1), 1e15), 9))
        return [size._replace(number=size.number * (1 if count is None else count)) for size in sizes]
    if count is None or len(totals) > 1 or total.number > 1:
        return totals
    gbps, volume = (amount and _tidy(amount / (count or 1)) for amount in (total.gbps, total.volume))
    return [Size(count, gbps, volume, client=total.client if count == 1 else None)]


def _rates(row: Row, field: str) -> list[Size]:
    """Return a size for each term of a cell such as "2x100G + 4x10G"."""
    named = _signal(row.text("client")) if "client" in row.columns else None
    sizes, terms = [], terms_of(row.text(field))
    for term in terms:
        times, gbps, volume = _rate(row.with_text(field, term) if len(terms) > 1 else row, field)
        rate = multiple(term)[1]
        if client := named or _signal(
            rate
        ):  # unlike Ethernet, it takes its whole rate, however little it carries
            gbps, volume = named_rate(client), None
        sizes.append(Size(times, gbps, volume, rate, client))
    return sizes


@lru_cache(maxsize=4096)
def _signal(text: str) -> str | None:
    """Return what `Demand.client` holds for some text."""
    client = client_named(text)
    return client.name if client and not client.is_ethernet else None


def _rate(row: Row, field: str) -> tuple[int, float | None, float | None]:
    """Return the 4 of "4 x 10G", and a demand's Gb/s or else its volume in an unknown unit."""
    if not row.is_filled(field):
        return 1, None, None
    column, text = row.columns[field], row.text(field)
    if not column.overrule and (unit := _counts_bytes(column.heading, text, row.text("unit"))):
        raise AmbiguityError(
            f"{row.place}: {column.heading}: {unit} counts bytes, and a demand needs a rate; "
            f"write it in Gb/s or, if these are rates after all, give {column_flag('gbps', column.heading)}"
        )
    times, rate = multiple(text)
    if gbps := named_rate(text) or (stated_rate(rate) if rate != text else None):
        return times, gbps, None
    if not (rate.isdecimal() and column.unit in GBPS_PER):
        times, rate = 1, text
    number, unit = row.with_text(field, rate).quantity(field) or (0, "")
    if number < 0:
        raise row.error(field, f"is {text}; give 0 or more")
    unit = row.unit_beside(field, unit, GBPS_PER)
    if unit in GBPS_PER:
        return times, _tidy(number * GBPS_PER[unit]), None
    if unit != column.unit:
        raise row.error(field, f"{text!r} is not a rate; write it like 10G, 2.5 Gb/s or STM-16")
    return 1, None, number


def _tidy(gbps: float) -> float:
    return gbps if gbps % 1 == 0 else float(f"{gbps:.{_DIGITS}g}")


@lru_cache(maxsize=4096)
def _counts_bytes(heading: str, *cells: str) -> str:
    """Return the unit of bytes in a size, or "". Capitals settle it only where the heading does not."""
    written = " ".join((heading, *cells))
    unit = bytes_in(written)
    if _OF_A_RATE.search(heading):  # people write "10GB" for a port of 10 Gb/s
        return "" if unit in ("GB", "MB") and not _PER_PERIOD.search(written) else unit
    loose = _ANY_CASE.search(written)
    is_amount = loose and ("volume" in heading.lower() or loose[0] == "tb")
    return unit or (loose[0].upper() if loose and is_amount else "")


def settle_sizes(table: Table) -> None:
    """Settle what the columns of sizes mean beside each other, which no heading alone can say."""
    columns = table.columns
    if "client" in columns and "volume" not in columns:
        columns["volume"] = columns.pop("client")
    rates = columns.get("count_at_rate")
    if (
        rates
        and not rates.others
        and signs.MAY_BE_NO_RATE.fullmatch(rates.heading)
        and columns.keys() & SIZES
    ):
        del columns["count_at_rate"]
    for name in ("volume", "total") if "count" in columns else ():
        if name in columns and not columns[name].overrule and _counts_bytes(columns[name].heading):
            del columns[name]  # how much is sent says nothing of the circuits
    if "count_at_rate" in columns:  # a count or a volume beside these is their total
        is_overruled = any(columns[name].overrule for name in columns.keys() & SIZES)
        for name in ("count_at_rate",) if is_overruled else SIZES:
            columns.pop(name, None)
    elif counts := _counts_by_protection(table):
        columns["count_at_rate"] = replace(counts[0], others=tuple(counts[1:]))
        for name in "count", "protection":
            columns.pop(name, None)
    if "volume" in columns:
        _settle_netbox_unit(table)
        _settle_total(table)
    elif "total" not in columns:
        columns.pop("unit", None)


def _counts_by_protection(table: Table) -> list[Column]:
    """Return the columns of a table that has a count under "Protected" and another under "Unprotected"."""
    found = [
        Column(index, heading)
        for index, heading in enumerate(table.header)
        if signs.protection_counted(heading) is not None and not signs.counted_in(heading)
    ]
    kinds = {signs.protection_counted(column.heading) for column in found}
    rows = (row for row in table.sheet.rows[table.first :] if row != table.header)
    cells = (cell for row in rows for column in found for cell in row[column.index : column.index + 1])
    are_counts = len(kinds) == len(found) > 1 and all(is_quantity(c) or c.lower() in BLANK for c in cells)
    return found if are_counts else []


def _settle_netbox_unit(table: Table) -> None:
    volume = table.columns["volume"]
    if split_heading(volume.heading) not in (("commitrate", ""), ("portspeed", "")) or volume.unit:
        return
    cells = [cell for cell in table.cells("volume") if any(map(str.isdigit, cell))]
    if cells and all(map(signs.is_count, cells)):
        is_netbox = not _OF_NETBOX.isdisjoint(split_heading(heading)[0] for heading in table.header)
        if is_netbox or all(float(cell.replace(",", ".")) >= _LEAST_KBPS for cell in cells):
            table.columns["volume"] = replace(volume, unit="kbps")
            table.notices.append(
                f"{table.sheet.place}: took {volume.heading!r} to be in kb/s, as NetBox has it"
            )


def _settle_total(table: Table) -> None:
    """Beside a count, "Capacity" is the whole row's if only that makes every circuit one of a usual rate."""
    volume = table.columns["volume"]
    if "count" not in table.columns or volume.overrule or volume.heading == "gbps":
        return
    rates, shares = set(), set()
    for cells in table.sheet.rows[table.first :]:
        with suppress(InputError):  # the row will say what is wrong when it is read
            row = Row(cells, table.columns, "")
            if (count := row.whole("count") or 0) > 1 and (gbps := _rate(row, "volume")[1]):
                rates.add(gbps)
                shares.add(_tidy(gbps / count))
        if not shares <= USUAL_GBPS:
            return
    is_open, is_odd = signs.may_name_total(volume.heading), not rates <= USUAL_GBPS
    if is_open and is_odd:
        table.columns["total"] = table.columns.pop("volume")
    elif rates and (is_odd or (is_open and max(rates) > 100)):
        table.notices.append(
            f"{table.sheet.place}: took {volume.heading!r} for the size of each circuit; "
            f"if it is that of the whole row, give {column_flag('total', volume.heading)}"
        )

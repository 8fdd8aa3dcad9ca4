"""How much a row asks for: how many circuits, and of what rate."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from grooming_adapters.rates import bytes_in, multiple, named_rate
from grooming_adapters.signs import counted_in, rate_counted
from grooming_adapters.tables import Row
from grooming_adapters.tables.sheet import BLANK
from grooming_adapters.units import GBPS_PER, stated_rate
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_topologies.clients import client_named

_OF_A_RATE = re.compile(r"rate|speed|bandwidth|capacity|interface|service|\bport|\bbw\b", re.IGNORECASE)
_PER_PERIOD = re.compile(r"B ?/|\b(per|a|daily|monthly)\b", re.IGNORECASE)
_ANY_CASE = re.compile(r"(?<![A-Za-z])[kmgt]b(?![A-Za-z/])")


class Size(NamedTuple):
    """A `number` of circuits, each of `gbps` or of a `volume` in no known unit. `label` is like "10GE"."""

    number: int
    gbps: float | None = None
    volume: float | None = None
    label: str = ""
    client: str | None = None


def sizes_of(row: Row) -> list[Size]:
    """Return what a row of `DEMAND` fields asks for: one size, or one for each rate that it counts."""
    if first := row.columns.get("count_at_rate"):
        sizes = []
        for column in (first, *first.others):
            cell, heading = replace(row, columns={"count": column}), column.overrule or column.heading
            if is_filled(cell, "count") and (count := cell.whole("count")):
                label = counted_in(heading)
                sizes.append(Size(count, rate_counted(heading), None, label, _signal(label)))
        return sizes or [Size(0)]
    count = row.whole("count") if is_filled(row, "count") else None
    if row.has("client") and not is_filled(row, "volume"):
        row = replace(row, columns={**row.columns, "volume": row.columns["client"]})
    times, gbps, volume = _size(row) if is_filled(row, "volume") else (1, None, None)
    client = _signal(row.text("client")) or _signal(multiple(row.text("volume"))[1])
    if client:  # unlike Ethernet, such a signal takes its whole rate, however little it carries
        gbps, volume = named_rate(client), None
    return [Size(times * (1 if count is None else count), gbps, volume, client=client)]


def _signal(text: str) -> str | None:
    """Return what `Demand.client` holds for some text."""
    client = client_named(text)
    return client.name if client and not client.is_ethernet else None


def is_filled(row: Row, field: str) -> bool:
    """Return whether a field holds anything but a blank such as "n/a". What is "unknown" is not blank."""
    return field in row.columns and row.text(field).lower() not in BLANK


@lru_cache(maxsize=4096)
def counts_bytes(heading: str, *cells: str) -> str:
    """Return the unit of bytes in a size, or "". Capitals settle it only where the heading does not."""
    written = " ".join((heading, *cells))
    unit = bytes_in(written)
    if _OF_A_RATE.search(heading):  # people write "10GB" for a port of 10 Gb/s
        return "" if unit in ("GB", "MB") and not _PER_PERIOD.search(written) else unit
    loose = _ANY_CASE.search(written)
    is_amount = loose and ("volume" in heading.lower() or loose[0] == "tb")
    return unit or (loose[0].upper() if loose and is_amount else "")


def _size(row: Row) -> tuple[int, float | None, float | None]:
    """Return the 4 of "4 x 10G", and a demand's Gb/s or else its volume in an unknown unit."""
    column, text = row.columns["volume"], row.text("volume")
    if not column.overrule and (unit := counts_bytes(column.heading, text, row.text("unit"))):
        raise AmbiguityError(
            f"{row.place}: {column.heading}: {unit} counts bytes, and a demand needs a rate; "
            f"write it in Gb/s or, if these are rates after all, give {column_flag('gbps', column.heading)}"
        )
    times, rate = multiple(text)
    if gbps := named_rate(text) or (stated_rate(rate) if rate != text else None):
        return times, gbps, None
    number, unit = row.quantity("volume") or (0, "")
    if number < 0:
        raise row.error("volume", f"is {text}; give 0 or more")
    unit = row.unit_beside("volume", unit, GBPS_PER)
    if unit in GBPS_PER:
        return 1, number * GBPS_PER[unit], None
    if unit != column.unit:
        raise row.error("volume", f"{text!r} is not a rate; write it like 10G, 2.5 Gb/s or STM-16")
    return 1, None, number

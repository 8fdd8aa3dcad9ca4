"""From a row to its demands: how many circuits, of what rate, and on what terms."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from grooming_adapters.assembly.draft import Draft, Request, notice_once
from grooming_adapters.files.sheet import BLANK, Listed
from grooming_adapters.tables import Row
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values.signs import counted_in, rate_counted
from grooming_adapters.values.units import (
    GBPS_PER,
    MS_PER,
    bytes_in,
    multiple,
    named_rate,
    stated_rate,
)
from grooming_adapters.values.words import HAND_OFFS, PROTECTION, UNLIMITED
from grooming_topologies.clients import client_named
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit

_LIVE_NOTICE = (
    "the demands have channels, which were not kept; give circuits that are already lit with --live"
)
_RESERVED_NOTICE = "skipped the rows that only reserve spectrum; --live keeps them"
_OF_A_PLAN = frozenset(("channel", "protects", "status", "kind"))
_OF_A_RATE = re.compile(r"rate|speed|bandwidth|capacity|interface|service|\bport|\bbw\b", re.IGNORECASE)
_PER_PERIOD = re.compile(r"B ?/|\b(per|a|daily|monthly)\b", re.IGNORECASE)
_ANY_CASE = re.compile(r"(?<![A-Za-z])[kmgt]b(?![A-Za-z/])")
_ROUND_TRIP = re.compile(r"rt[td]|round.?trip|two.?way", re.IGNORECASE)


def add_request(
    draft: Draft, row: Row, source: str, target: str, *, by_id: bool = False, gbps: float | None = None
) -> None:
    """Add the demand in a row of `DEMAND` fields, or one for each rate. `gbps` is the default rate."""
    has = row.columns  # a long table feels each look at a field that it lacks
    if not _OF_A_PLAN.isdisjoint(has) and _is_no_demand(draft, row):
        return
    units = row.whole("units", least=1) if "units" in has and is_filled(row, "units") else None
    route = row.text("route") if "route" in has and row.has("route") else ""
    via = row.text("via") if "via" in has and row.has("via") else ""
    whole = row.text("demand_id") if "demand_id" in has else ""
    sizes, name = sizes_of(row), row.text("id") or whole or row.text("name")
    for size in sizes:
        check_limit(size.number, MAX_LIGHTPATHS, "lightpaths", row.place)
        demand = Demand(
            source,
            target,
            count=0 if 0 in (size.gbps, size.volume) else size.number,
            units=units,
            gbps=size.gbps or gbps,
            profit=_profit(row) if "profit" in has else 1.0,
            route=route.items if isinstance(route, Listed) else None,
            via=via.items if isinstance(via, Listed) else (),
            id=f"{name}/{size.label}" if name and len(sizes) > 1 else name or None,
            origin=row.place,
            protection="protection" in has and protection_of(row),
            diverse_from=row.items("diverse_from") if "diverse_from" in has else (),
            client=size.client,
            max_latency_ms=max_latency_of(row) if "max_latency_ms" in has else None,
            hand_off=hand_off_of(row) if "hand_off" in has else None,
            year=year_of(row) if "year" in has else 0,
        )
        if demand.id and (whole or len(sizes) > 1):
            for other_name in {name, whole} - {demand.id, ""}:
                draft.demand_parts.setdefault(other_name, []).append(demand.id)
        written = "" if demand.route else route, "" if demand.via else via
        draft.requests.append(Request(demand, by_id, *written, size.volume))


def _profit(row: Row) -> float:
    profit = row.number("profit") if is_filled(row, "profit") else None
    if profit is not None and profit < 0:
        raise row.error("profit", f"is {profit:g}; give 0 or more")
    return 1.0 if profit is None else profit


def _is_no_demand(draft: Draft, row: Row) -> bool:
    """Take note of what a row of a plan or an inventory holds, and return whether it asks for nothing."""
    if row.has("channel"):
        notice_once(draft.demand_notices, _LIVE_NOTICE)
    if row.has("protects"):  # the second circuit of a pair
        draft.protected[row.text("protects")] = row.place, _profit(row)
        return True
    is_reserved = "reserved" in (row.text("status"), row.text("kind"))
    if is_reserved and not any(map(row.text, ("id", "count", "units", "volume"))):
        notice_once(draft.demand_notices, _RESERVED_NOTICE)
        return True
    return False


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


def hand_off_of(row: Row) -> Literal["port"] | None:
    """Return "port" if a row of `DEMAND` fields needs a client port."""
    return row.word("hand_off", HAND_OFFS, "port")


def protection_of(row: Row) -> bool | Protection:
    """Return the protection that a row of `DEMAND` fields asks for. All such columns must agree."""
    if (first := row.columns.get("protection")) is None:
        return False
    cells = (
        [replace(row, columns={"protection": c}) for c in (first, *first.others)] if first.others else [row]
    )
    answers = {cell.answer("protection", PROTECTION, "1+1, SNCP, optical or none") for cell in cells}
    asked = set(filter(None, answers))
    kinds = asked - {True} or asked  # a yes goes with any kind
    if len(kinds) > 1 or (kinds and False in answers):
        raise row.error(
            "protection", "another column says the opposite; choose with --column protection=HEADING"
        )
    return kinds.pop() if kinds else False


def max_latency_of(row: Row) -> float | None:
    """Return the most milliseconds that a row's demand may take one way, or None if it sets no limit."""
    field = "max_latency_ms"
    if not row.has(field) or row.text(field).lower() in UNLIMITED:
        return None
    number, unit = row.with_text(field, row.text(field).lstrip("<≤= ")).quantity(field) or (0.0, "")
    column = row.columns[field]
    if unit == column.unit:  # the brackets may hold more, as in "(ms, round trip)"
        unit = next((word for word in re.findall(r"[^\W\d_]+", unit) if word in MS_PER), "ms")
    if unit not in MS_PER or number <= 0:
        raise row.error(field, f"is {row.text(field)}; give a time above 0, like 5 or 5 ms")
    return number * MS_PER[unit] / (2 if _ROUND_TRIP.search(column.heading) else 1)


def year_of(row: Row) -> int:
    """Return the year in a row, which may be written "2", "Year 2", "Y2" or "2027"."""
    if not row.has("year"):
        return 0
    return row.with_text("year", re.sub(r"(?i)^(year|yr|f?y) ?", "", row.text("year"))).whole("year") or 0

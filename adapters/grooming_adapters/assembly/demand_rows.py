"""From a row to its demands: how many circuits, of what rate, and on what terms."""

import re
from typing import Literal

from grooming_adapters.assembly.draft import Draft, Request, notice_once
from grooming_adapters.assembly.sizes import sizes_of
from grooming_adapters.assembly.status import status_of
from grooming_adapters.files.sheet import Listed
from grooming_adapters.tables import Row
from grooming_adapters.usage import column_flag
from grooming_adapters.values.units import MS_PER
from grooming_adapters.values.words import HAND_OFFS, PROTECTION, UNLIMITED, key_of, protection_named
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit

_LIVE_NOTICE = (
    "the demands have channels, which were not kept; give circuits that are already lit with --live"
)
_RESERVED_NOTICE = "skipped the rows that only reserve spectrum; --live keeps them"
_OF_A_PLAN = frozenset(("channel", "protects", "status", "kind"))
_ROUND_TRIP = re.compile(r"rt[td]|round.?trip|two.?way", re.IGNORECASE)


def add_request(
    draft: Draft, row: Row, source: str, target: str, *, by_id: bool = False, gbps: float | None = None
) -> None:
    """Add the demand in a row of `DEMAND` fields, or one for each rate. `gbps` is the default rate."""
    has = row.columns  # a long table feels each look at a field that it lacks
    if not _OF_A_PLAN.isdisjoint(has) and _is_no_demand(draft, row):
        return
    units = row.whole("units", least=1) if "units" in has and row.is_filled("units") else None
    route = row.text("route") if "route" in has and row.has("route") else ""
    via = row.text("via") if "via" in has and row.has("via") else ""
    whole = row.text("demand_id") if "demand_id" in has else ""
    sizes, name = sizes_of(row), row.text("id") or whole or row.text("name")
    if "total" in has and has.keys() & {"count", "volume"}:
        _note_total(draft, row)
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
            protection=protection_of(row) if size.protection is None else size.protection,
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


def _note_total(draft: Draft, row: Row) -> None:
    heading = row.columns["total"].heading
    notice_once(
        draft.demand_notices,
        f"took {heading!r} for the size of all of a row's circuits together; "
        f"if it is that of each, give {column_flag('gbps', heading)}",
    )


def _profit(row: Row) -> float:
    profit = row.number("profit") if row.is_filled("profit") else None
    if profit is not None and profit < 0:
        raise row.error("profit", f"is {profit:g}; give 0 or more")
    return 1.0 if profit is None else profit


def _is_no_demand(draft: Draft, row: Row) -> bool:
    """Take note of what a row of a plan or an inventory holds, and return whether it asks for nothing."""
    if draft.demand_tally.leaves_out("demand", status_of(row), row.place):
        return True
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


def hand_off_of(row: Row) -> Literal["port"] | None:
    """Return "port" if a row of `DEMAND` fields needs a client port."""
    return row.word("hand_off", HAND_OFFS, "port")


def protection_of(row: Row) -> bool | Protection:
    """Return the protection that a row of `DEMAND` fields asks for. All such columns must agree."""
    if "protection" not in row.columns:
        return False
    answers = set(map(_protection_in, row.each("protection")))
    asked = set(filter(None, answers))
    kinds = asked - {True} or asked  # a yes goes with any kind
    if len(kinds) > 1 or (kinds and False in answers):
        raise row.error(
            "protection", "another column says the opposite; choose with --column protection=HEADING"
        )
    return kinds.pop() if kinds else False


def _protection_in(cell: Row) -> bool | Protection | None:
    text = cell.text("protection")
    if key_of(text) not in PROTECTION and (named := protection_named(text)) is not None:
        return named
    return cell.answer("protection", PROTECTION, "1+1, SNCP, optical or none")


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

"""From a row to a site, a link or a demand."""

import math

from grooming_adapters.choices import hand_off_of, protection_of
from grooming_adapters.draft import Draft, Request
from grooming_adapters.equipment_limits import (
    amounts_of,
    fibre_pairs_of,
    max_latency_of,
    with_limits,
    year_of,
)
from grooming_adapters.sizes import is_filled, sizes_of
from grooming_adapters.tables import Row
from grooming_adapters.tables.sheet import Listed
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit
from grooming_topologies.network import Point, Site

_WEIGHT_NOTICE = (
    "links have a `weight`, which was not taken for a length; if it is one, give --column length=weight"
)
_LIVE_NOTICE = (
    "the demands have channels, which were not kept; give circuits that are already lit with --live"
)
_RESERVED_NOTICE = "skipped the rows that only reserve spectrum; --live keeps them"
_OF_A_PLAN = frozenset(("channel", "protects", "status", "kind"))


def site_of(draft: Draft, row: Row, site_id: str, name: str = "", position: Point | None = None) -> Site:
    """Return the site in a row of `SITE` fields. `name` and `position` serve if the row has none."""
    try:
        x, y = row.degrees("x"), row.degrees("y")
    except InputError:  # x and y may mean anything, and only a drawing depends on them
        x = y = None
    position = position if x is None or y is None else (x, y)
    longitude, latitude = _angle(row, "longitude"), _angle(row, "latitude")
    return with_limits(Site(site_id, row.text("name") or name, longitude, latitude, position), draft, row)


def _angle(row: Row, axis: str) -> float | None:
    """Return degrees, with any minutes, seconds and hemisphere that have columns of their own."""
    degrees = row.degrees(axis)
    if degrees is None:
        return None
    size = abs(degrees)
    for field, per_degree in ((f"{axis}_minutes", 60), (f"{axis}_seconds", 3600)):
        part = row.degrees(field) or 0
        if abs(part) > 60 or (part and not degrees.is_integer()):
            raise row.error(field, f"is {part:g}; give 0 to 60, beside whole degrees")
        size += abs(part) / per_degree
    is_negative = any(row.text(axis + part).startswith(("-", "−")) for part in ("", "_minutes", "_seconds"))
    return (
        -size
        if degrees < 0 or is_negative or row.text(f"{axis}_side").upper().startswith(("S", "W"))
        else size
    )


def add_link(
    draft: Draft,
    row: Row,
    source: str,
    target: str,
    *,
    geometry: tuple[Point, ...] | None = None,
    one_way: bool = False,
) -> None:
    """Add the link in a row of `EDGE` fields."""
    length_km, unit_stated = row.length("length")
    if length_km is None and row.text("weight") not in ("", "1", "1.0"):
        _notice_once(draft.notices, _WEIGHT_NOTICE)
    draft.add_link(
        source,
        target,
        length_km,
        row.place,
        geometry=geometry,
        unit_stated=unit_stated,
        fibre_pairs=fibre_pairs_of(draft, row),
        risks=row.items("risks"),
        one_way=one_way,
        **amounts_of(draft, row, length_km)._asdict(),
    )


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
        _notice_once(draft.demand_notices, _LIVE_NOTICE)
    if row.has("protects"):  # the second circuit of a pair
        draft.protected[row.text("protects")] = row.place, _profit(row)
        return True
    is_reserved = "reserved" in (row.text("status"), row.text("kind"))
    if is_reserved and not any(map(row.text, ("id", "count", "units", "volume"))):
        _notice_once(draft.demand_notices, _RESERVED_NOTICE)
        return True
    return False


def number_in(text: str, name: str, origin: str) -> float:
    """Return the finite number in text that a program wrote, where a point is surely a decimal point."""
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    problem = f"is {text[:60]!r}" if text else "is missing"
    raise InputError(f"{origin}: {name} {problem}; write a number like 12.5")


def _notice_once(notices: list[str], notice: str) -> None:
    if notice not in notices:
        notices.append(notice)

"""From a row to a site or a link.

A value that only the equipment model needs stops no other plan if it cannot be read: its error is kept in
`Usage.unread_limits`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from grooming_adapters.assembly.draft import Amounts, Draft, notice_once
from grooming_adapters.assembly.status import status_of
from grooming_adapters.files.sheet import NOT_AVAILABLE
from grooming_adapters.tables import Row
from grooming_adapters.values.signs import CURRENCY, MONTHLY, PER_LENGTH, QUARTERLY, without_currency
from grooming_adapters.values.units import KM_PER
from grooming_adapters.values.words import NODES, SWITCHING, UNLIMITED, YES_NO, is_passive_type
from grooming_topologies.errors import InputError
from grooming_topologies.network import Node, Point, Site, Switching

_WEIGHT_NOTICE = (
    "links have a `weight`, which was not taken for a length; if it is one, give --column length=weight"
)
T = TypeVar("T")
_THOUSANDS = re.compile(
    rf"(?<![a-z])(k ?({CURRENCY})|({CURRENCY}) ?k|thousands?|teur|000s?)(?![a-z])|\(k\)", re.IGNORECASE
)
_MILLIONS = re.compile(rf"(?<![a-z/])(m ?({CURRENCY})|({CURRENCY}) ?m|millions?|mio)(?![a-z])", re.IGNORECASE)


def site_of(draft: Draft, row: Row, site_id: str, name: str = "", position: Point | None = None) -> Site:
    """Return the site in a row of `SITE` fields. `name` and `position` serve if the row has none."""
    try:
        x, y = row.degrees("x"), row.degrees("y")
    except InputError:  # x and y may mean anything, and only a drawing depends on them
        x = y = None
    position = position if x is None or y is None else (x, y)
    longitude, latitude = _angle(row, "longitude"), _angle(row, "latitude")
    try:
        site = Site(site_id, row.text("name") or name, longitude, latitude, position)
    except InputError as error:
        raise InputError(f"{row.place}: {error}") from None
    return with_limits(site, draft, row)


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
) -> bool:
    """Add the link in a row of `EDGE` fields, unless its status rules it out. Return whether it was added."""
    if draft.tally.leaves_out("link", status_of(row), row.place):
        return False
    length_km, unit_stated = row.length("length")
    if length_km is None and row.text("weight") not in ("", "1", "1.0"):
        notice_once(draft.notices, _WEIGHT_NOTICE)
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
    return True


def with_limits(site: Site, draft: Draft, row: Row) -> Site:
    """Return a site with the switching and node that a row of `SITE` fields gives. Note if it is gone."""
    if draft.tally.leaves_out("site", status_of(row), row.place):
        draft.gone_sites.add(site.id)
    switching, node = _if_readable(switching_in, row, draft), _if_readable(node_in, row, draft)
    return replace(site, switching=switching, node=node) if switching or node else site


def fibre_pairs_of(draft: Draft, row: Row) -> int | None:
    """Return the most fibre pairs that may be lit on the link in a row, or None if it sets no limit."""
    return _if_readable(_fibre_pairs_in, row, draft) if "fibre_pairs" in row.columns else None


def amounts_of(draft: Draft, row: Row, km: float | None) -> Amounts:
    """Return the price, the lease and the loss of the link in a row, which is `km` long."""

    def amount(field: str) -> float | None:
        return _if_readable(lambda row: _amount_in(row, field, km), row, draft) if row.has(field) else None

    return Amounts(*map(amount, Amounts._fields))


def _amount_in(row: Row, field: str, km: float | None) -> float:
    """A heading may say that its amounts are in thousands, for each month, or for each kilometre."""
    column, text = row.columns[field], row.text(field)
    number, unit = row.with_text(field, without_currency(text)).quantity(field) or (0.0, "")
    if unit not in (column.unit, "db" if field == "loss_db" else "k") or number < 0:
        raise row.error(field, f"is {text}; give a plain number, 0 or more")
    heading = column.heading.replace("_", " ")
    if field != "loss_db":
        number *= (
            1e3 if unit == "k" or _THOUSANDS.search(heading) else 1e6 if _MILLIONS.search(heading) else 1
        )
    if field == "lease_per_year":
        number *= 12 if MONTHLY.search(heading) else 4 if QUARTERLY.search(heading) else 1
    if each := PER_LENGTH.search(heading):
        if km is None:
            raise row.error(field, f"is for each {each[1]}, and the link has no length; give it one")
        number *= km / KM_PER[each[1].lower()]
    return round(number, 6)


def _fibre_pairs_in(row: Row) -> int | None:
    text = row.text("fibre_pairs")
    if text.lower() in UNLIMITED or not (row.has("fibre_pairs") or text == NOT_AVAILABLE):
        return None
    number, unit = row.quantity("fibre_pairs") or (0.0, "")
    if number == 0:
        raise row.error(
            "fibre_pairs", "is 0; remove a link that cannot be lit, or give --column fibre_pairs="
        )
    if unit in ("pair", "pairs") and number > 0 and number.is_integer():
        return int(number)
    return row.whole("fibre_pairs", least=1)


def _if_readable(read: Callable[[Row], T], row: Row, draft: Draft) -> T | None:
    try:
        return read(row)
    except InputError as error:
        draft.usage.unread_limits.append(str(error))
        return None


def switching_in(row: Row) -> Switching | None:
    """Return the most that a row of `SITE` fields allows at its site, or None if it sets no limit."""
    switching = row.word("switching", SWITCHING, "otn, adm, none or passive")
    regenerates = row.answer("regeneration", YES_NO, "yes or no")
    is_passive = row.word("passive", YES_NO, "yes or no")
    if not row.text("switching") and regenerates is None and is_passive is None:
        is_passive = row.has("site_type") and is_passive_type(row.text("site_type"))
    return "passive" if is_passive or regenerates is False else switching


def node_in(row: Row) -> Node | None:
    """Return what a row of `SITE` fields says adds and drops light, or None if the planner may choose."""
    return row.word("node", NODES, "roadm or filters")

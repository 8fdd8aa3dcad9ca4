"""What the equipment model needs of a site, a link and a demand, beyond the network's shape.

A site's or a link's value that cannot be read stops no other plan: it is kept in `Usage.unread_limits`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from grooming_adapters.choices import node_in, switching_in
from grooming_adapters.draft import Amounts, Draft
from grooming_adapters.signs import CURRENCY, MONTHLY, PER_LENGTH, QUARTERLY, without_currency
from grooming_adapters.tables import Row
from grooming_adapters.tables.sheet import NOT_AVAILABLE
from grooming_adapters.units import KM_PER, MS_PER
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site

T = TypeVar("T")

_UNLIMITED = frozenset(("unlimited", "no limit", "any", "inf", "∞"))
_THOUSANDS = re.compile(
    rf"(?<![a-z])(k ?({CURRENCY})|({CURRENCY}) ?k|thousands?|teur|000s?)(?![a-z])|\(k\)", re.IGNORECASE
)
_MILLIONS = re.compile(rf"(?<![a-z/])(m ?({CURRENCY})|({CURRENCY}) ?m|millions?|mio)(?![a-z])", re.IGNORECASE)
_ROUND_TRIP = re.compile(r"rt[td]|round.?trip|two.?way", re.IGNORECASE)


def with_limits(site: Site, draft: Draft, row: Row) -> Site:
    """Return a site with the switching and the node that a row of `SITE` fields gives it."""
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


def max_latency_of(row: Row) -> float | None:
    """Return the most milliseconds that a row's demand may take one way, or None if it sets no limit."""
    field = "max_latency_ms"
    if not row.has(field) or row.text(field).lower() in _UNLIMITED:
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
    if text.lower() in _UNLIMITED or not (row.has("fibre_pairs") or text == NOT_AVAILABLE):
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

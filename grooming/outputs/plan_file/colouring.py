"""The plan file of the colouring model. It is version 1 unless a reader of that would misjudge the plan."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from grooming.model.amounts import tidy
from grooming.model.colouring.plan import Plan
from grooming.model.colouring.totals import Totals, price_list
from grooming.model.grid import Channel
from grooming.model.result import Rejection
from grooming.outputs.plan_file.document import ColouringDocument, LightpathEntry
from grooming.outputs.plan_file.sections import Sections, encode, entries, entry
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network

_SETTINGS_SINCE_VERSION_2 = {"diversity", "any_route"}
_KEYS_SINCE_VERSION_2 = "protects", "diverse_from", "live"


def sections(plan: Plan) -> Sections:
    """Return what the plan's file holds, besides its network."""
    version = 2 if _needs_version_2(plan) else 1
    cost = {"cost": price(plan)} if plan.settings.prices else {}
    head = {
        "algorithm": plan.algorithm,
        "guarantee": plan.guarantee,
        "settings": plan.settings.model_dump(exclude=_SETTINGS_SINCE_VERSION_2 if version == 1 else None),
        "totals": {**asdict(plan.totals), **cost},
        "lower_bound": plan.lower_bound,
        "notices": plan.notices,
        "extension": plan.extension and asdict(plan.extension),
    }
    lists = {
        "lightpaths": _lightpaths(plan),
        "rejected": (
            encode(_with_demand(entry(row, ("gbps", "protects", "blocked")))) for row in plan.rejected
        ),
        "regenerators": _regenerators(plan),
        "channels": entries(channels(plan)),
        "bill_of_materials": entries(plan.bill_of_materials),
        "link_use": entries(plan.link_use),
    }
    reserved = {"reservations": entries(plan.reservations)} if plan.reservations else {}
    return Sections(version, head, {**lists, **reserved})


def plan_in(document: ColouringDocument, network: Network) -> Plan:
    """Return the plan that a document holds, not yet verified."""
    return Plan(
        network=network,
        settings=document.settings,
        lightpaths=tuple(Lightpath(**{**vars(row), "demand": _demand(row)}) for row in document.lightpaths),
        rejected=tuple(replace(row, demand=_demand(row)) for row in document.rejected),
        regenerators=document.regenerators,
        totals=Totals(**document.totals.model_dump(exclude={"cost"})),
        lower_bound=None if document.lower_bound is None else tidy(document.lower_bound),
        algorithm=document.algorithm,
        guarantee=document.guarantee,
        notices=document.notices,
        extension=document.extension,
        reservations=document.reservations,
    )


def channels(plan: Plan) -> tuple[Channel, ...]:
    """Return the channel of each wavelength in use."""
    return tuple(map(plan.channel, sorted({path.wavelength for path in plan.lightpaths})))


def price(plan: Plan) -> float | None:
    """Return the plan's cost at its prices, if it has any."""
    return price_list(plan.settings).of(plan.totals) if plan.settings.prices else None


def _needs_version_2(plan: Plan) -> bool:
    return (
        not _SETTINGS_SINCE_VERSION_2.isdisjoint(plan.settings.model_dump(exclude_defaults=True))
        or any(path.protects or path.diverse_from or path.live for path in plan.lightpaths)
        or any(rejection.protects for rejection in plan.rejected)
        or bool(plan.reservations)
    )


# Version 1 gives a lightpath's demand only by its id: 7.2 is of demand 7. So `demand` is written
# just where that would mislead, as for a demand whose own id is 7.2.
def _implied_demand(name: str) -> str | None:
    demand, _, serial = name.rpartition(".")
    return demand if demand and serial.isdecimal() else None


def _with_demand(keys: dict[str, Any]) -> dict[str, Any]:
    demand = keys.pop("demand")
    return keys if demand == _implied_demand(keys["id"]) else {**keys, "demand": demand or keys["id"]}


def _demand(row: LightpathEntry | Rejection) -> str | None:
    implied = _implied_demand(row.id)
    return None if implied and row.demand == row.id else row.demand or implied


# These two lists are nearly all of a large file, and the encoder is slow to start on each entry.
def _lightpaths(plan: Plan) -> Iterator[str]:
    quoted = cache(encode)
    plain_ids = all(encode(site) == f'"{site}"' for site in plan.network.site)
    for path in plan.lightpaths:
        if path.protects or path.diverse_from or path.live or path.demand != _implied_demand(path.id):
            yield encode(_with_demand(entry(path, _KEYS_SINCE_VERSION_2)))
        else:
            route = '"' + '", "'.join(path.route) + '"' if plain_ids else ", ".join(map(quoted, path.route))
            yield (
                f'{{"id": {encode(path.id)}, "route": [{route}], '
                f'"units": {path.units}, "wavelength": {path.wavelength}, "profit": {float(path.profit)!r}}}'
            )


def _regenerators(plan: Plan) -> Iterator[str]:
    quoted = cache(encode)
    for unit in plan.regenerators:
        yield (
            f'{{"node": {quoted(unit.node)}, "wavelength": {unit.wavelength}, '
            f'"between": {quoted(unit.between)}}}'
        )

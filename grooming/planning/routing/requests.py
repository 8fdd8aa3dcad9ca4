"""Checking demands, and naming the single lightpaths or circuits that they ask for."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import count, pairwise
from typing import get_args

from grooming_topologies.demands import Demand, Protection
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed


def demand_names(demands: Sequence[Demand], taken: Collection[str]) -> Iterator[str]:
    """Yield each demand's id. One that has none gets a number that no other has, nor any of those `taken`."""
    given = [demand.id for demand in demands if demand.id]
    reserved = {name.partition(".")[0] for name in (*taken, *given)}
    first = 1 + max((int(name) for name in taken if name.isdecimal() and len(name) < 10), default=0)
    numbers = (name for name in map(str, count(first)) if name not in reserved)
    return (demand.id or next(numbers) for demand in demands)


def request_names(demand: str, parts: int) -> list[str]:
    """Return the ids of a demand's requests: 7 if it has one, and else 7.1, 7.2 and so on."""
    return [demand] if parts == 1 else [f"{demand}.{k + 1}" for k in range(parts)]


def spare_name(working: str) -> str:
    """Return the id of the request that protects another."""
    return f"{working}.spare"


def demand_error(network: Network, demand: Demand, fault: str) -> InputError:
    """Return the error for a demand, with the place where it was written."""
    place = demand.origin or f"demand {network.link_label(demand.source, demand.target)}"
    return InputError(f"{place}: {fault}")


def demand_fault(network: Network, demand: Demand) -> str | None:
    """Return what is wrong with a demand in either model, with the mend."""
    if demand.source == demand.target:
        return f"both ends are {network.label(demand.source)}; name two different sites"
    if not (0 <= demand.count == demand.count // 1 and 0 <= demand.profit <= 1e15):
        return (
            f"count is {demand.count} and profit is {demand.profit:g}; give a whole count, "
            "and neither below 0"
        )
    if demand.gbps is not None and not 0 <= demand.gbps < math.inf:
        return f"gbps is {demand.gbps:g}; give a rate of 0 or more"
    if demand.protection not in (False, True, *get_args(Protection)):
        return f"protection is {demand.protection!r}; give 1+1, SNCP or optical"
    if demand.max_latency_ms is not None and any(link.length_km is None for link in network.links):
        return "a latency limit needs the length of every link; give each a length_km"
    return _route_fault(network, demand) if demand.route else None


def _route_fault(network: Network, demand: Demand) -> str | None:
    route = demand.route or ()
    if {route[0], route[-1]} != {demand.source, demand.target}:
        ends = f"{network.label(demand.source)} to {network.label(demand.target)}"
        return f"the route does not run from {ends}; list every site on it, both ends included"
    if len(set(route)) < len(route):
        return "the route visits a site twice; take out the loop"
    for hop in pairwise(route):
        if hop not in network.link_index:
            return f"the route takes {network.link_label(*hop)}, which is not a link; list every site on it"
    return None


def require_lengths(network: Network, flag: str, otherwise: str = "") -> None:
    """Raise `InputError` unless every link has the length that a flag needs."""
    if unknown := [network.link_label(k.source, k.target) for k in network.links if k.length_km is None]:
        raise InputError(
            f"{flag} needs the length of every link, and there is none for {counted(len(unknown), 'link')}: "
            f"{listed(unknown, 8)}. Give each a length_km, "
            f"or give its sites a latitude and a longitude{otherwise}"
        )

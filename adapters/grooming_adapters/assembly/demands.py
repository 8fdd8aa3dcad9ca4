"""From a draft to demands: sites found, one-way traffic paired, and volumes turned into lightpaths."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain

from grooming_adapters.assembly.draft import Draft, Flow, Request, notice_once
from grooming_adapters.values.units import USUAL_GBPS
from grooming_topologies.clients import client_at
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.errors import InputError
from grooming_topologies.finder import SiteFinder
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed

_BULK = "bulk"  # traffic that adds up to one demand, unlike a count of circuits
_FIRST_CALENDAR_YEAR = 1900
_BARE_DIGITS = 4  # to which a number with no unit must match a line rate
_SURE_DIGITS = 5  # to which a volume of traffic must match a line rate, as fewer may be chance


def build_demands(draft: Draft, network: Network, demand_unit: float | None) -> tuple[Demand, ...]:
    """Return the draft's demands between site ids, and add notices of what was assumed to the draft."""
    if demand_unit is not None and not 0 < demand_unit < math.inf:
        raise InputError(f"--demand-unit is {demand_unit:g}; give the volume of one lightpath, above 0")
    if not draft.requests and not draft.flows and not draft.protected:
        return ()
    names = _Names(network, draft)
    sized = [(names.demand(request), request.volume) for request in _with_references(draft)]
    _relax_loose_hops(sized, draft, network)
    if not demand_unit:
        sized = _bare_line_rates(sized)
    sized = [(as_client(demand, draft.demand_notices), volume) for demand, volume in sized]
    sized += _duplex(draft, names, demand_unit)
    if empty := [demand.origin for demand, _ in sized if not demand.count]:
        draft.demand_notices.append(
            f"skipped {counted(len(empty), 'demand')} for nothing: {listed(empty, 1)}"
        )
    demands = []
    total = 0
    for demand, volume in sized:
        if volume and demand_unit:
            check_limit(
                volume / demand_unit, MAX_LIGHTPATHS, "lightpaths at this --demand-unit", demand.origin
            )
            # The allowance keeps 0.3 / 0.1 from asking for a fourth lightpath.
            demand = replace(demand, count=demand.count * math.ceil(volume / demand_unit * (1 - 1e-12)))
        total += demand.count
        check_limit(total, MAX_LIGHTPATHS, "lightpaths in all", demand.origin)
        if demand.count:
            demands.append(demand)
    volumes = [volume for _, volume in sized if volume]
    if volumes and not demand_unit:
        draft.demand_notices.append(
            f"volumes run from {min(volumes):g} to {max(volumes):g} in no known unit, so each demand is one "
            "lightpath; give --demand-unit, the volume that one lightpath carries"
        )
    elif demand_unit and not volumes:
        draft.demand_notices.append("--demand-unit was not used: no demand has a volume in an unknown unit")
    return _from_year_zero(demands, draft.demand_notices)


def _bare_line_rates(sized: list[tuple[Demand, float | None]]) -> list[tuple[Demand, float | None]]:
    """Return volumes with no unit as Gb/s, if all are the rates of clients and some are line rates."""
    odd = {volume for _, volume in sized if volume} - USUAL_GBPS
    if not odd or not all(client_at(volume, _BARE_DIGITS) for volume in odd):
        return sized
    return [(replace(demand, gbps=volume) if volume else demand, None) for demand, volume in sized]


def as_client(demand: Demand, notices: list[str], digits: int = 3) -> Demand:
    """Return a demand whose rate is a client's line rate as that client, at its nominal rate."""
    client = client_at(demand.gbps, digits) if demand.gbps and not demand.client else None
    if client is None:
        return demand
    notice = f"took {demand.gbps:g} Gb/s for the line rate of {client.name}, which counts as {client.gbps:g}G"
    notice_once(notices, notice)
    return replace(demand, gbps=client.gbps, client=None if client.is_ethernet else client.name)


def _from_year_zero(demands: list[Demand], notices: list[str]) -> tuple[Demand, ...]:
    """Return the demands with calendar years counted from the earliest."""
    first = min((demand.year for demand in demands if demand.year), default=0)
    dated = [demand for demand in demands if demand.year >= _FIRST_CALENDAR_YEAR]
    if not dated:
        return tuple(demands)
    if first < _FIRST_CALENDAR_YEAR:
        raise InputError(
            f"{dated[0].origin}: the year is {dated[0].year}, and another is {first}; count them alike"
        )
    notices.append(f"took {first}, the earliest year, for year 0")
    return tuple(replace(demand, year=max(demand.year - first, 0)) for demand in demands)


def _with_references(draft: Draft) -> Iterator[Request]:
    """Yield the requests: protected if their second circuit is listed, and apart from all parts of a row."""
    ids = {request.demand.id for request in draft.requests} | draft.demand_parts.keys()
    if strays := draft.protected.keys() - ids:
        origin, _ = draft.protected[min(strays)]
        raise InputError(f"{origin}: protects {min(strays)!r}, which is not listed; add it")
    for request in draft.requests:
        demand = request.demand
        if second := draft.protected.get(demand.id or ""):  # the two share the demand's profit
            demand = replace(demand, protection=demand.protection or True, profit=demand.profit + second[1])
        if demand.diverse_from:
            names = (
                n.strip()
                for text in demand.diverse_from
                for n in ([text] if text in ids else text.split(","))
            )
            parts = (draft.demand_parts.get(name, (name,)) for name in names)
            demand = replace(demand, diverse_from=tuple(chain.from_iterable(parts)))
        yield request if demand is request.demand else replace(request, demand=demand)


def _relax_loose_hops(sized: list[tuple[Demand, float | None]], draft: Draft, network: Network) -> None:
    loose = [k for k, request in enumerate(draft.requests) if request.loose and request.demand.via]
    if not loose:
        return
    from grooming_topologies.routing import Router

    router, relaxed = Router(network), []
    for index in loose:
        demand, volume = sized[index]
        if not router.shortest(demand.source, demand.target, demand.via):
            sized[index] = replace(demand, via=()), volume
            relaxed.append(demand.origin)
    if relaxed:
        draft.demand_notices.append(
            f"did not use the loose hops, which no route passes, of {listed(relaxed)}"
        )


class _Names:
    """Finds the sites that demands name, and says where a wrong name was written."""

    def __init__(self, network: Network, draft: Draft) -> None:
        self._network = network
        self._own_sites = draft.sites if draft.demands_only else {}
        self._finder = SiteFinder(network, draft.aliases)
        self._site = cache(self._find)
        self._route = cache(self._finder.route)

    def site(self, text: str, by_id: bool, origin: str) -> str:
        try:
            return self._site(text, by_id)
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None

    def _find(self, text: str, by_id: bool) -> str:
        # A file of demands with its own list of sites may number them otherwise than the network does.
        own, same_id = self._own_sites.get(text), self._network.site.get(text)
        if by_id and own and own.name != own.id and not (same_id and same_id.name in (own.name, own.id)):
            text, by_id = own.name, False
        if by_id and same_id:
            return text
        return self._finder.find(text)

    def demand(self, request: Request) -> Demand:
        demand, by_id, origin = request.demand, request.by_id, request.demand.origin
        source, target = self.site(demand.source, by_id, origin), self.site(demand.target, by_id, origin)
        if source == target and demand.count:
            raise InputError(
                f"{origin}: both ends are {self._network.label(source)}; give two different sites"
            )
        route = demand.route and tuple(self.site(text, by_id, origin) for text in demand.route)
        via = demand.via and tuple(self.site(text, by_id, origin) for text in demand.via)
        try:
            route = self._route(request.route, by_id=by_id) if request.route else route
            via = self._route(request.via, by_id=by_id) if request.via else via
        except InputError as error:
            raise InputError(f"{origin}, in the route (write it like A>B>C): {error}") from None
        if route and (route[0], route[-1]) == (target, source):
            route = route[::-1]
        if (source, target, route, via) == (demand.source, demand.target, demand.route, demand.via):
            return demand
        return replace(demand, source=source, target=target, route=route, via=via)


def _duplex(draft: Draft, names: _Names, demand_unit: float | None) -> Iterator[tuple[Demand, float | None]]:
    """Yield the demands of each pair of sites, each with its volume if that is in no known unit."""
    flows = [flow for flow in draft.flows if flow.volume]
    if demand_unit:
        flows = [
            replace(flow, volume=flow.written, gbps_each=None) if flow.written else flow for flow in flows
        ]
    # With --demand-unit, and in a matrix of fractions, a count is a volume like any other.
    counting = not demand_unit and all(flow.volume % 1 == 0 for flow in flows if flow.circuits)
    bulk = [flow for flow in flows if not (counting and flow.circuits)]
    in_gbps = not demand_unit and all(flow.gbps_each for flow in bulk)
    if not in_gbps and len({flow.gbps_each for flow in bulk}) > 1:
        odd = next(flow for flow in bulk if flow.gbps_each != bulk[0].gbps_each)
        raise InputError(f"{odd.origin}: is not in the unit of {bulk[0].origin}; use one unit throughout")
    # By ends and kind of circuit: all the traffic, and that which is protected.
    totals: dict[tuple[str, str, object], float] = defaultdict(float)
    protected: dict[tuple[str, str, object], float] = defaultdict(float)
    first: dict[tuple[str, str, object], Flow] = {}
    schemes: dict[frozenset[str], bool | Protection] = {}
    local = 0
    for flow in flows:
        source, target = (names.site(end, flow.by_id, flow.origin) for end in (flow.source, flow.target))
        if source == target:
            local += 1
            continue
        is_count = counting and flow.circuits
        key = source, target, flow.gbps_each if is_count else _BULK
        amount = flow.volume * ((flow.gbps_each or 1) if in_gbps and not is_count else 1)
        totals[key] += amount
        if flow.protection:
            protected[key] += amount
            schemes[frozenset((source, target))] = flow.protection
        if (target, source, key[2]) not in first:
            first.setdefault(key, flow)
    if local:
        draft.demand_notices.append(f"ignored {counted(local, 'demand')} from a site to itself")
    if both_ways := len(totals) - len(first):
        draft.demand_notices.append(
            f"{counted(both_ways, 'pair')} of sites had traffic both ways: each is one duplex demand "
            "of the larger volume"
        )
    for (source, target, kind), flow in first.items():
        total, safe = (
            max(each.get((source, target, kind), 0), each.get((target, source, kind), 0))
            for each in (totals, protected)
        )
        for protection, amount in (
            (False, total - safe),
            (schemes.get(frozenset((source, target)), True), safe),
        ):
            if not amount:
                continue
            count, gbps = (1, amount if in_gbps else None) if kind == _BULK else (int(amount), flow.gbps_each)
            demand = Demand(source, target, count, gbps=gbps, origin=flow.origin, protection=protection)
            if kind != _BULK or len(f"{gbps or 0:.9g}") > _SURE_DIGITS:
                demand = as_client(demand, draft.demand_notices, _SURE_DIGITS)
            yield demand, amount if kind == _BULK and not in_gbps else None

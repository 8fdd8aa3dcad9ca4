"""The routes of protected demands, and of those that stay apart, or the reason why there are none."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import islice
from typing import Any, NamedTuple

from grooming.model.settings import STRICTEST_FIRST, Diversity
from grooming.planning.engine import Engine
from grooming.planning.protection.graph import ExposureGraph, Mask, Path, bits, union
from grooming.planning.protection.search import (
    Asked,
    DiverseSearch,
    Found,
    TooLong,
    Wanted,
    asked_for,
    by_member,
)
from grooming.planning.protection.ties import Member, Spare
from grooming.planning.routing.finder import RouteFinder, Routing, too_slow
from grooming_topologies.demands import Demand
from grooming_topologies.network import Route
from grooming_topologies.wording import counted, listed

_CHOICES_FOR_ANY_ROUTE = 5  # a tied request can only choose among routes that are known to be diverse
_CANDIDATES_A_CHOICE = 3  # some are lost to reach, or to the other routes' choices


def route_apart(
    engine: Engine[Any], finder: RouteFinder, groups: Sequence[Sequence[Member]]
) -> tuple[dict[int, Routing], Diversity, list[str]]:
    """Return each member's routing by its position, the diversity that they all have, and notices."""
    asked, routings = engine.settings.diversity, {}
    routers: dict[Diversity, DiverseRouter] = {}
    for group in groups:
        wanted = [member.demand.diversity or asked for member in group]
        wanted += [asked for member in group if member.demand.protection]
        # One frequency cannot take a link twice.
        wanted += ["link" for member in group if member.demand.protection == "optical"]
        diversity = min(wanted, key=STRICTEST_FIRST.index)
        if diversity not in routers:
            routers[diversity] = DiverseRouter(engine.with_settings(diversity=diversity), finder)
        routings.update(routers[diversity].routings(group))
    notices = [notice for router in routers.values() for notice in router.notices()]
    if (met := max([asked, *routers], key=STRICTEST_FIRST.index)) != asked:
        notices.append(
            f"some demands ask only for {met} diversity, so the plan's is recorded as {met}; "
            f"a later `extend` keeps to {asked} only if you give --diversity {asked}"
        )
    return routings, met, notices


class _Settled(NamedTuple):
    """The working path and any spare of each member that has them, and the reason of each other."""

    paths: dict[Member, Sequence[Path]]
    reasons: dict[Member, str]


class DiverseRouter:
    """Routes groups of tied demands, under the engine's `diversity`."""

    def __init__(self, engine: Engine[Any], finder: RouteFinder) -> None:
        self._engine, self._finder, settings = engine, finder, engine.settings
        self._strict = settings.diversity != "best"
        self._graph = ExposureGraph(engine.network, finder.too_long, with_sites=settings.diversity != "link")
        self._search, self._choices = cache(self._search_for), cache(self._choices_for)
        self._unproved: set[Member] = set()

    def routings(self, group: Sequence[Member]) -> dict[int, Routing]:
        """Return the routing of each member, by its position among the demands."""
        alone = {member: self._finder.shortest(member.demand) for member in group}
        largest: dict[Member, float] = {
            m: 0 for m in group if alone[m] and m.demand.count and m.demand.gbps != 0
        }
        paths, reasons = self._settle(largest)
        sizes = {}
        for member in group:
            routes = [path.route for path in paths.get(member, ())] or list(alone[member])
            sizes[member] = self._sizes(member.demand, routes)
        # What a rate is cut into depends on the routes, and how far it can go on what it is cut into.
        largest = {m: max((size for size, times in sizes[m] if times), default=0) for m in largest}
        wanted = asked_for(list(paths), largest, {}).wanted
        if any(map(self._too_long, (path.route for m in paths for path in paths[m]), wanted)):
            paths, reasons = self._settle(largest)
        routings = {}
        for member in (member for member in group if member not in paths):
            why = reasons.get(member) or self._finder.why_none(member.demand)
            routings[member.position] = Routing(sizes[member], why_none=f"no diverse routes: {why}")
        asked = asked_for(list(paths), largest, {})
        flat = [path for member in paths for path in paths[member]]
        flat += [self._graph.path(lit.fixed or ()) for lit in asked.wanted[len(flat) :]]
        choices = iter(self._choices(asked, tuple(flat)))
        for member in paths:
            working, spare = next(choices), next(choices) if member.demand.protection else ()
            routings[member.position] = Routing(sizes[member], working, spare)
        return routings

    def notices(self) -> list[str]:
        """Return a sentence if any routes are not proved to be the best."""
        if not self._unproved:
            return []
        names = [member.name for member in sorted(self._unproved, key=lambda member: member.position)]
        better = "shorter ones" if self._strict else "ones that share less, or are shorter,"
        return [
            f"the search for diverse routes reached its work limit for {counted(len(names), 'demand')} "
            f"({listed(names)}), so {better} may exist"
        ]

    def _sizes(self, demand: Demand, routes: Sequence[Route]) -> Sequence[tuple[float, int]]:
        if isinstance(demand, Spare):
            return [(demand.gbps or demand.units or 1, 1)]
        return self._engine.sizes(demand, routes) if demand.count else ()

    def _settle(self, sizes: Mapping[Member, float]) -> _Settled:
        members = list(sizes)
        found = self._search(asked_for(members, sizes, {}))
        if self._allowed(found) and (found.proved or not found.shared or len(members) == 1):
            self._unproved.update(() if found.proved else members)
            return _Settled(by_member(members, found), {})
        # Add them one by one, to find which cannot be carried. Those that ask for the tie give way.
        paths: dict[Member, Sequence[Path]] = {}
        reasons = {}
        for member in sorted(members, key=lambda member: bool(member.demand.diverse_from)):
            moving, found = [member], self._search(asked_for([member], sizes, paths))
            held = any(other in paths for other in member.tied)
            if held and not self._allowed(found):
                moving = [*paths, member]
                found = self._search(asked_for(moving, sizes, {}))
            if self._allowed(found):
                paths.update(by_member(moving, found))
            else:
                reasons[member] = self._why_none(member, sizes[member], found, paths)
        found = self._search(asked_for(list(paths), sizes, {}))
        if found.proved and self._allowed(found):
            return _Settled(by_member(list(paths), found), reasons)
        self._unproved.update(paths)
        return _Settled(paths, reasons)

    def _allowed(self, found: Found) -> bool:
        return not (self._strict and found.shared) and found.paths is not None

    def _search_for(self, asked: Asked) -> Found:
        search = DiverseSearch(self._graph, asked, self._too_long, strict=self._strict)
        unavoidable = search.unavoidable()
        if self._strict and any(unavoidable):
            return Found(None, union(unavoidable))
        return search.run(unavoidable)

    def _choices_for(self, asked: Asked, paths: tuple[Path, ...]) -> list[tuple[Route, ...]]:
        settings = self._engine.settings
        reroutes = self._engine.reroutes_pairs and not any(wanted.one_channel for wanted in asked.wanted)
        most = _CHOICES_FOR_ANY_ROUTE if settings.any_route and not reroutes else settings.routes
        return route_choices(self._graph, asked, paths, self._too_long, most, settings.max_stretch)

    def _too_long(self, route: Route, wanted: Wanted) -> Route | None:
        size = wanted.size or 0

        def fails(part: Route) -> bool:
            if wanted.one_channel and not self._engine.fits_one_channel(size, part):
                return True
            if (
                wanted.longest_km < math.inf
                and (self._engine.network.length_km(part) or 0) > wanted.longest_km
            ):
                return True
            return bool(self._engine.beyond_reach(part) or self._engine.why_too_large(size, part))

        if not fails(route):
            return None
        while len(route) > 2 and fails(route[1:]):
            route = route[1:]
        while len(route) > 2 and fails(route[:-1]):
            route = route[:-1]
        return route

    def _least_km(self, member: Member, size: float) -> float | None:
        """Return the least limit within which a member has diverse routes, if that is above its own."""
        asked, least = asked_for([member], {member: size}, {}), math.inf
        own, count = asked.wanted[0].longest_km, 1 + bool(member.demand.protection)
        while least > own:
            wanted = tuple(each._replace(longest_km=least * (1 - 1e-9)) for each in asked.wanted)
            if not self._allowed(found := self._search(asked._replace(wanted=wanted))):
                return least if least < math.inf else None
            least = max(self._engine.network.length_km(p.route) or 0 for p in (found.paths or ())[:count])
        return None

    def _why_none(self, member: Member, size: float, found: Found, carried: Collection[Member]) -> str:
        others = [*(other.name for other in member.tied if other in carried), *member.lit.values()]
        apart = f"to stay apart from {listed(others)}, " if others else ""
        if member.demand.max_latency_ms is not None and (km := self._least_km(member, size)):
            return too_slow(member.demand, km)
        if member.demand.protection == "optical" and found.out_of_reach:
            return (
                f"{apart}optical protection needs two diverse routes that one channel can each run with no "
                "regenerator, and none were found; ask for 1+1, or add a mode of longer reach"
            )
        if found.shared and found.paths and found.proved and not member.tied:
            # A strict search stops at routes that share something, which need not be the least.
            search = DiverseSearch(
                self._graph, asked_for([member], {member: size}, {}), self._too_long, strict=False
            )
            found = found._replace(shared=search.run(search.unavoidable()).shared or found.shared)
        if found.shared:
            return apart + _what_is_shared(self._graph, member.demand, found)
        [route] = self._finder.shortest(member.demand)
        return self._engine.why_too_large(size, route) or f"{apart}none within reach was found"


def _what_is_shared(graph: ExposureGraph, demand: Demand, found: Found) -> str:
    shared = listed(list(map(str, graph.named(found.shared))), 4)
    within = " within reach" if graph.avoid or found.out_of_reach else ""
    if found.paths is None:
        why = f"every route{within} shares {shared}"
    elif found.proved:
        why = f"any routes{within} have something in common; the closest found share {shared}"
    else:
        why = f"the search reached its work limit, so some may exist; the closest found share {shared}"
    if demand.route or demand.via:
        why += f", given the demand's {'route' if demand.route else 'via'}"
    link = "" if found.shared & graph.cuts else "--diversity link allows shared sites, and "
    return f"{why}; {link}--diversity best shares as little as possible"


def route_choices(
    graph: ExposureGraph, asked: Asked, paths: Sequence[Path], too_long: TooLong, most: int, stretch: float
) -> list[tuple[Route, ...]]:
    """Return, for each path, its route and then others, `most` in all, within `stretch` times its length.

    They take turns to add their next shortest, so that neither half of a pair takes all the room.
    """
    chosen, exposure = [[path.route] for path in paths], [path.exposure for path in paths]
    tied: list[list[int]] = [[] for _ in paths]
    for one, other in asked.ties:
        tied[one].append(other)
        tied[other].append(one)

    def barred(number: int) -> Mask:
        """Return all that the tied routes may be exposed to, but for what the first choices share."""
        own = paths[number].exposure
        return union(exposure[other] & ~(own & paths[other].exposure) for other in tied[number])

    candidates = {
        number: islice(_detours(graph, path, barred(number), stretch), _CANDIDATES_A_CHOICE * most)
        for number, (path, wanted) in enumerate(zip(paths, asked.wanted, strict=True))
        if wanted.fixed is None and len(wanted.stops) == 2
    }
    if any(wanted.one_channel for wanted in asked.wanted):  # the spare lights more links, so it chooses first
        candidates = dict(reversed(candidates.items()))
    for _ in range(most - 1):
        for number, detours in candidates.items():
            for path in detours:
                if not path.exposure & barred(number) and not too_long(path.route, asked.wanted[number]):
                    chosen[number].append(path.route)
                    exposure[number] |= path.exposure
                    break
    return list(map(tuple, chosen))


def _detours(graph: ExposureGraph, first: Path, barred: Mask, stretch: float) -> Iterator[Path]:
    """Yield other routes with the same ends, the shorter first. Each keeps off a link of an earlier one."""
    ends, heap, seen = (first.route[0], first.route[-1]), [(first, barred)], {first.route}
    while heap:
        path, barred = heappop(heap)
        if path is not first:
            yield path
        for link in bits(path.exposure & graph.links):
            other = graph.shortest(ends, barred | link)
            if other and other.route not in seen and other.length <= stretch * first.length:
                seen.add(other.route)
                heappush(heap, (other, barred | link))

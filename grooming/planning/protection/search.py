"""Routes that stay apart, by branch and bound on what they share.

Each route starts as its own shortest. Where two that are tied share an element, either the one
keeps off it, or the other does, or they share it at a price above any length. So the best solution
shares the fewest links and risk groups, then the fewest sites, and then has the least total length.
This is conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015). With risk groups the
problem is NP-hard, so the work has a limit.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeVar

from grooming.model.equipment.channels import latency_km
from grooming.planning.protection.graph import ExposureGraph, Mask, Path, bits, disjoint_pair, union
from grooming.planning.protection.ties import Member
from grooming.planning.routing.finder import fixed_route
from grooming_topologies.network import Route


class Wanted(NamedTuple):
    """A route to find through `stops`, ends included, unless it is `fixed`.

    It must be able to carry `size`. With None, as for what is lit already, it is not held to a reach.
    Under optical protection, `one_channel` must run all of it.
    """

    stops: Route
    size: float | None = None
    fixed: Route | None = None
    one_channel: bool = False
    longest_km: float = math.inf


class Asked(NamedTuple):
    """Routes to find together. Each of the `ties` is the positions of two that are to stay apart."""

    wanted: tuple[Wanted, ...]
    ties: tuple[tuple[int, int], ...]


class Found(NamedTuple):
    """A path for each route wanted, if there are any, and all that tied ones share.

    It is `proved` to be the best unless the search ran out of steps. `out_of_reach` says that the
    search met routes that were too long.
    """

    paths: Sequence[Path] | None
    shared: Mask
    proved: bool = True
    out_of_reach: bool = False


# Returns the shortest part of a route that cannot carry what is wanted, or None if all of it can.
TooLong = Callable[[Route, Wanted], Route | None]


def asked_for(
    members: Sequence[Member], sizes: Mapping[Member, float], held: Mapping[Member, Sequence[Path]]
) -> Asked:
    """Return each member's working route and any spare, in order, and then the routes that cannot move."""
    wanted: list[Wanted] = []
    working, ties = {}, []
    for member in members:
        demand, working[member] = member.demand, len(wanted)
        via = [] if demand.route else [site for site in demand.via if site != demand.target]
        stops = tuple(dict.fromkeys((demand.source, *via, demand.target)))
        one_channel, km = demand.protection == "optical", latency_km(demand.max_latency_ms)
        wanted.append(Wanted(stops, sizes[member], fixed_route(demand), one_channel, km))
        if demand.protection:
            ties.append((working[member], len(wanted)))
            wanted.append(Wanted((demand.source, demand.target), sizes[member], None, one_channel, km))
    for member, own in working.items():
        ties += [(own, working[other]) for other in member.tied if working.get(other, -1) > own]
        for route in (*member.lit, *(held[other][0].route for other in member.tied if other in held)):
            ties.append((own, len(wanted)))
            wanted.append(Wanted((route[0], route[-1]), fixed=route))
    return Asked(tuple(wanted), tuple(ties))


def by_member(members: Sequence[Member], found: Found) -> dict[Member, Sequence[Path]]:
    """Return each member's working path and any spare, from what was found for `asked_for(members)`."""
    paths = iter(found.paths or ())
    return {member: [next(paths) for _ in range(1 + bool(member.demand.protection))] for member in members}


@dataclass(frozen=True)
class SearchParams:
    """How many branchings one set of tied routes may take."""

    exact_steps: int = 3_000  # lowest bound first, which proves the result
    greedy_steps: int = 500  # after those, least sharing first, to find any diverse routes at all
    ties_a_step: int = 8  # a branching counts once more for every so many ties, since it checks them all


PARAMS = SearchParams()

Item = TypeVar("Item")


class _Branch(NamedTuple):
    bound: int
    barred: tuple[Mask, ...]  # by route
    accepted: tuple[Mask, ...]  # by tie
    paths: tuple[Path, ...]


class DiverseSearch:
    """One set of routes, and the ties among them.

    A `strict` search looks only for routes that share nothing. Failing those, it returns the closest it met.
    """

    def __init__(self, graph: ExposureGraph, asked: Asked, too_long: TooLong, *, strict: bool) -> None:
        wanted, ties = asked
        self._graph, self._wanted, self._ties, self._too_long = graph, wanted, ties, too_long
        self._shortest, self._strict = cache(self._shortest_for), strict
        self._ends = [graph.ends(wanted[a].stops, wanted[b].stops) for a, b in ties]
        self._twins = len(wanted) == 2 and bool(ties) and _interchangeable(*wanted)
        self._site_price = len(wanted) * graph.too_dear
        self._cut_price = self._site_price * (len(ties) * len(graph.site) + 1)
        self._best: tuple[Path, ...] = ()
        self._best_cost: float = math.inf
        self._out_of_reach = False

    def unavoidable(self) -> list[Mask]:
        """Return, for each tie, the elements that its routes share however they run."""
        if not (paths := self._first_paths()):
            return [0] * len(self._ties)
        return [
            sum(bit for bit in bits(shared) if self._needs(a, bit) and self._needs(b, bit))
            for (a, b), shared in zip(self._ties, self._shared(paths), strict=True)
        ]

    def run(self, unavoidable: Sequence[Mask]) -> Found:
        """Return the best routes. Of two that are interchangeable, the first is the shorter."""
        proved = True
        if paths := self._first_paths():
            least = self._price(unavoidable)
            if self._twins:
                pair = disjoint_pair(self._graph, paths[0])
                self._consider(pair)
                # The flow ignores risk groups and reach, so no pair beats it.
                least += pair[0].length + pair[1].length
            self._consider(paths)
            proved = self._explore(_Branch(least, (0,) * len(paths), tuple(unavoidable), paths))
        best = self._best
        shared = union(self._shared(best)) if best else 0
        if best and self._twins:
            best = tuple(_oriented(path, w) for path, w in zip(sorted(best), self._wanted, strict=True))
        return Found(best if len(best) == len(self._wanted) else None, shared, proved, self._out_of_reach)

    def _explore(self, root: _Branch) -> bool:
        """Return whether the best solution is now proved."""
        heap, seen = [((root.bound, 0), root)], set()
        work_a_step = 1 + len(self._ties) // PARAMS.ties_a_step
        exact_steps = PARAMS.exact_steps // work_a_step
        for step in range(exact_steps + PARAMS.greedy_steps // work_a_step + 1):
            if step == exact_steps:
                heap = [(self._greedy_rank(branch), branch) for _, branch in heap]
                heapify(heap)
            while heap and heap[0][1].bound >= self._best_cost:
                heappop(heap)
            if not heap:
                return True
            for child in self._children(heappop(heap)[1]):
                if child.bound < self._best_cost and (child.barred, child.accepted) not in seen:
                    seen.add((child.barred, child.accepted))
                    self._consider(child.paths)
                    rank = (child.bound, -step) if step < exact_steps else self._greedy_rank(child)
                    heappush(heap, (rank, child))
        return False

    def _greedy_rank(self, branch: _Branch) -> tuple[int, int]:
        return self._price(branch.accepted), self._cost(branch.paths)

    def _children(self, branch: _Branch) -> Iterator[_Branch]:
        for number, part in self._beyond_reach(branch.paths):
            for link in bits(self._graph.path(part).exposure & self._graph.links):
                yield from self._barring(branch, number, link)
            return
        for tie, shared in enumerate(self._shared(branch.paths)):
            if clash := shared & ~branch.accepted[tie]:
                element = self._pick(branch, tie, clash)
                for number in self._ties[tie]:
                    yield from self._barring(branch, number, element)
                if not self._strict:
                    accepted = _with(branch.accepted, tie, branch.accepted[tie] | element)
                    yield self._bounded(branch._replace(accepted=accepted))
                return

    def _pick(self, branch: _Branch, tie: int, clash: Mask) -> Mask:
        """Return the shared element that is dearest to avoid, which keeps the tree small."""

        def detour(element: Mask) -> tuple[float, ...]:
            extra = []
            for number in self._ties[tie]:
                path = self._shortest(self._wanted[number], branch.barred[number] | element)
                extra.append(path.length - branch.paths[number].length if path else math.inf)
            return tuple(sorted(extra))

        # Keeping off a risk group or a site keeps off several links at once.
        return max(bits(clash & ~self._graph.links or clash), key=detour)

    def _barring(self, branch: _Branch, number: int, element: Mask) -> Iterator[_Branch]:
        barred = branch.barred[number] | element
        if path := self._shortest(self._wanted[number], barred):
            paths = _with(branch.paths, number, path)
            yield self._bounded(branch._replace(barred=_with(branch.barred, number, barred), paths=paths))

    def _bounded(self, branch: _Branch) -> _Branch:
        lengths = [path.length for path in branch.paths]
        if self._twins:  # so only solutions whose first route is the shorter need be found
            lengths[1] = max(lengths)
        return branch._replace(bound=max(branch.bound, self._price(branch.accepted) + sum(lengths)))

    def _consider(self, paths: tuple[Path, ...]) -> None:
        if (cost := self._cost(paths)) < self._best_cost and not any(self._beyond_reach(paths)):
            self._best, self._best_cost = paths, cost

    def _cost(self, paths: Sequence[Path]) -> int:
        return self._price(self._shared(paths)) + sum(path.length for path in paths)

    def _price(self, shared: Sequence[Mask]) -> int:
        cuts = sum((mask & self._graph.cuts).bit_count() for mask in shared)
        return cuts * self._cut_price + (sum(map(int.bit_count, shared)) - cuts) * self._site_price

    def _shared(self, paths: Sequence[Path]) -> list[Mask]:
        return [
            paths[a].exposure & paths[b].exposure & ~ends
            for (a, b), ends in zip(self._ties, self._ends, strict=True)
        ]

    def _beyond_reach(self, paths: Sequence[Path]) -> Iterator[tuple[int, Route]]:
        for number, (path, wanted) in enumerate(zip(paths, self._wanted, strict=True)):
            if wanted.size is not None and (part := self._too_long(path.route, wanted)):
                self._out_of_reach = True
                yield number, part

    def _first_paths(self) -> tuple[Path, ...]:
        paths = [path for wanted in self._wanted if (path := self._shortest(wanted, 0))]
        return tuple(paths) if len(paths) == len(self._wanted) else ()

    def _shortest_for(self, wanted: Wanted, barred: Mask) -> Path | None:
        if wanted.fixed is None:
            return self._graph.shortest(wanted.stops, barred)
        path = self._graph.path(wanted.fixed)
        return None if path.exposure & barred else path

    def _needs(self, number: int, element: Mask) -> bool:
        wanted = self._wanted[number]
        return wanted.fixed is not None or self._graph.separates(element, wanted.stops)


def _interchangeable(one: Wanted, other: Wanted) -> bool:
    free = one.fixed is None and len(one.stops) == 2
    return free and other in (one, one._replace(stops=one.stops[::-1]))


def _oriented(path: Path, wanted: Wanted) -> Path:
    return path if path.route[0] == wanted.stops[0] else path._replace(route=path.route[::-1])


def _with(values: tuple[Item, ...], position: int, value: Item) -> tuple[Item, ...]:
    return (*values[:position], value, *values[position + 1 :])

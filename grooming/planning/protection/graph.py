"""Shortest routes that keep off given links, risk groups and sites, and the shortest disjoint pair."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache, reduce
from heapq import heappop, heappush
from itertools import pairwise
from operator import or_
from typing import NamedTuple

from grooming.model.failures import Element, Elements
from grooming_topologies.network import Link, Network, Route
from grooming_topologies.routing import CHECKSUM_BITS, link_weights

# A set of elements is a mask: bit k stands for `ExposureGraph.elements[k]`, and link k is element k.
Mask = int


class Path(NamedTuple):
    """A route, its length in a unit fit only for comparing, and its `exposure`: all that can cut it."""

    length: int
    route: Route
    exposure: Mask


def bits(mask: Mask) -> Iterator[Mask]:
    """Yield each element of a set, as a set of its own."""
    while mask:
        yield (lowest := mask & -mask)
        mask ^= lowest


def union(masks: Iterable[Mask]) -> Mask:
    """Return the elements that are in any of the sets."""
    return reduce(or_, masks, 0)


class ExposureGraph:
    """A network less the links to `avoid`. Its sites are among its elements only `with_sites`."""

    def __init__(self, network: Network, avoid: Collection[Link], *, with_sites: bool) -> None:
        self.network, self.avoid, self.with_sites = network, avoid, with_sites
        every = Elements(network)
        self.elements = [element for element in every if with_sites or element.kind != "site"]
        self.link_exposure = [0] * len(network.links)
        for number, element in enumerate(self.elements):
            for position in element.links:
                self.link_exposure[position] |= 1 << number
        cuts = len(every.links) + len(every.risks)
        self.links: Mask = (1 << len(every.links)) - 1
        self.cuts: Mask = (1 << cuts) - 1  # the links and the risk groups
        self.site = {site: with_sites << (cuts + k) for k, site in enumerate(every.sites)}
        self.weights = link_weights(network)
        self.too_dear = 2 * sum(self.weights) + 1  # more than any two routes weigh
        # By site: each neighbour, with the weight and the exposure of the link to it.
        self.around: dict[str, list[tuple[str, int, Mask]]] = {site: [] for site in network.site}
        for link, weight, exposure in zip(network.links, self.weights, self.link_exposure, strict=True):
            if link not in avoid:
                self.around[link.source].append((link.target, weight, exposure))
                self.around[link.target].append((link.source, weight, exposure))
        self.distances_to, self._parts_without = cache(self._distances), cache(self._parts)

    def named(self, mask: Mask) -> list[Element]:
        """Return the elements of a set: links, then risk groups, then sites."""
        return [self.elements[bit.bit_length() - 1] for bit in bits(mask)]

    def ends(self, one: Route, other: Route) -> Mask:
        """Return the sites where either route ends, which the two may share."""
        return union(self.site[site] for site in {one[0], one[-1], other[0], other[-1]})

    def path(self, route: Route) -> Path:
        """Return a route with its length and exposure."""
        weight = exposure = 0
        for link in map(self.network.link_index.__getitem__, pairwise(route)):
            weight += self.weights[link]
            exposure |= self.link_exposure[link]
        return Path(weight >> CHECKSUM_BITS, route, exposure)

    def shortest(self, stops: Route, barred: Mask = 0) -> Path | None:
        """Return the shortest route by the stops, or None. Each part is the shortest that keeps it simple."""
        route = stops[:1]
        for here, there in pairwise(stops):
            part = self._between(here, there, barred, {*route, *stops} - {here, there})
            if part is None:
                return None
            route += part
        return self.path(route)

    def separates(self, element: Mask, stops: Route) -> bool:
        """Return whether every route through the stops is exposed to one element."""
        part = self._parts_without(element)
        return any(part[here] != part[there] for here, there in pairwise(stops))

    def _between(self, source: str, target: str, barred: Mask, visited: Collection[str]) -> Route | None:
        """Return the sites after the source, by A*. Distances with nothing barred are its estimates."""
        to_go = self.distances_to(target)
        before = dict.fromkeys(visited, source)
        heap = [(to_go[source], source, source)] if source in to_go else []
        while heap:
            estimate, site, previous = heappop(heap)
            if site in before:
                continue
            before[site] = previous
            if site == target:
                backwards = [target]
                while (site := before[site]) != source:
                    backwards.append(site)
                return tuple(reversed(backwards))
            so_far = estimate - to_go[site]
            for other, weight, exposure in self.around[site]:
                if other not in before and not exposure & barred:
                    heappush(heap, (so_far + weight + to_go[other], other, site))
        return None

    def _distances(self, target: str) -> dict[str, int]:
        found: dict[str, int] = {}
        heap = [(0, target)]
        while heap:
            distance, site = heappop(heap)
            if site not in found:
                found[site] = distance
                for other, weight, _ in self.around[site]:
                    heappush(heap, (distance + weight, other))
        return found

    def _parts(self, failed: Mask) -> dict[str, str]:
        """Return, for each site, one site that stands for all that it can still reach."""
        part: dict[str, str] = {}
        for first in self.around:
            waiting = [first]
            while waiting:
                if (site := waiting.pop()) not in part:
                    part[site] = first
                    waiting += [other for other, _, exposure in self.around[site] if not exposure & failed]
        return part


# An inner site of the first route has two sides, so that the step between them can be priced.
_Side = tuple[str, bool]  # a site, and whether this is the side that routes leave by


def disjoint_pair(graph: ExposureGraph, first: Path) -> tuple[Path, Path]:
    """Return the pair of least total length between the ends of a shortest route, the shorter first.

    It shares only links, and sites if the graph counts them, that every route takes. Risk groups
    are not considered. Takes one run of Dijkstra's algorithm (Suurballe and Tarjan, 1984).
    """
    index = graph.network.link_index
    forward = set(pairwise(first.route))
    used: Mask = first.exposure & graph.links
    twice: Mask = 0
    for hop in _second_unit(graph, first):
        link = 1 << index[hop]
        if hop in forward:
            twice |= link
        else:
            used ^= link  # going back along the first route cancels that link of it
    ends, unused = (first.route[0], first.route[-1]), graph.links & ~used
    working = graph.shortest(ends, unused)
    spare = working and graph.shortest(ends, unused | (working.exposure & graph.links & ~twice))
    assert working is not None and spare is not None
    return working, spare


def _second_unit(graph: ExposureGraph, first: Path) -> list[tuple[str, str]]:
    """Return the hops of the cheapest route in the residual network of the first."""
    source, target = first.route[0], first.route[-1]
    to_go, after = graph.distances_to(target), dict(pairwise(first.route))
    inner = {site: previous for previous, site in pairwise(first.route[:-1])}
    second_use = graph.too_dear
    before: dict[_Side, _Side] = {}
    heap = [(0, (source, True), (source, True))]
    while (target, True) not in before:
        cost, side, previous = heappop(heap)
        if side in before:
            continue
        before[side] = previous
        site, leaving = side
        if not leaving:
            heappush(heap, (cost, (inner[site], True), side))
            heappush(heap, (cost + second_use * graph.with_sites, (site, True), side))
            continue
        if site in inner:
            heappush(heap, (cost, (site, False), side))
        # Less the fall in distance to the target, no step costs under 0, and the first route's cost 0.
        cost -= to_go[site]
        for other, weight, _ in graph.around[site]:
            if (step := (other, other not in inner)) not in before and other != inner.get(site):
                heappush(
                    heap, (cost + weight + to_go[other] + second_use * (other == after.get(site)), step, side)
                )
    hops, side = [], (target, True)
    while side != (source, True):
        hops.append((before[side][0], side[0]))
        side = before[side]
    return [(here, there) for here, there in hops if here != there]

"""Shortest routes: by kilometres if every length is known, and otherwise by hops."""

import zlib
from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import islice, pairwise, takewhile
from typing import TYPE_CHECKING

from grooming_topologies.network import Link, Network, Route

if TYPE_CHECKING:
    import networkx as nx

CHECKSUM_BITS = 52
_MOST_STEPS_OF_A_STAR = 500


def routes_by_length(network: Network) -> bool:
    """Return whether routes are measured in kilometres, rather than hops."""
    return all(link.length_km is not None for link in network.links)


def link_weights(network: Network) -> list[int]:
    """Return each link's millimetres, hop and checksum, packed so that each outweighs any sum of the next."""
    by_length, weights = routes_by_length(network), []
    for link in network.links:
        millimetres = round((link.length_km or 0.0) * 1e6) if by_length else 0
        checksum = zlib.crc32(ascii(sorted((link.source, link.target))).encode())
        weights.append((millimetres << 72) + (1 << CHECKSUM_BITS) + checksum)
    return weights


class Router:
    """Finds routes that keep off the `avoid` links.

    Ties go to fewer hops, then to a checksum of the site ids. So a route depends neither on the
    order of a file nor on its direction, and routes that meet twice run together in between,
    which lets them share wavelengths.
    """

    def __init__(self, network: Network, avoid: Collection[Link] = ()) -> None:
        self._network = network
        self._by_length = routes_by_length(network)
        self._weights: dict[str, dict[str, int]] = {site: {} for site in network.site}
        for link, weight in zip(network.links, link_weights(network), strict=True):
            if link not in avoid:
                self._weights[link.source][link.target] = self._weights[link.target][link.source] = weight
        # Each tree takes memory in proportion to the network.
        remembered = lru_cache(maxsize=2_000_000 // (len(network.sites) + 1) + 1)
        self._tree, self._distances = remembered(self._predecessors), remembered(self._distances_from)
        # Routes from one source are often asked for in a row, and start alike.
        self._found_from, self._found = "", dict[str, Route]()

    def shortest(self, source: str, target: str, via: Route = ()) -> Route | None:
        """Return the shortest route, or None. With `via`, each leg is the shortest that keeps it simple."""
        if via:
            return self._through(tuple(dict.fromkeys((source, *(v for v in via if v != target), target))))
        if self._found_from != source:
            self._found_from, self._found = source, {}
        return _route_to(target, self._tree(source), self._found)

    def choices(self, shortest: Route, most: int, max_stretch: float) -> tuple[Route, ...]:
        """Return `shortest` and the next best, `most` in all, within `max_stretch` times its length."""
        longest = self._length(shortest) * max_stretch * (1 + 1e-12)
        routes = self._in_order(shortest[0], shortest[-1])
        found = takewhile(lambda route: self._length(route) <= longest, islice(routes, most))
        return tuple(dict.fromkeys((shortest, *found)))[:most]

    def _in_order(self, source: str, target: str) -> Iterator[Route]:
        """Yield the simple routes, shortest first.

        A* is many times faster than Yen's algorithm, but can get lost in dead ends. Yen's then takes over.
        """
        to_go, found = self._distances(target), 0
        heap: list[tuple[int, Route]] = [(to_go[source], (source,))]
        for _ in range(_MOST_STEPS_OF_A_STAR):
            if not heap:
                return
            estimate, route = heappop(heap)
            if route[-1] == target:
                found += 1
                yield route
                continue
            for site, weight in self._weights[route[-1]].items():
                if site not in route:
                    heappush(heap, (estimate - to_go[route[-1]] + weight + to_go[site], (*route, site)))
        import networkx as nx

        yield from map(
            tuple, islice(nx.shortest_simple_paths(self._graph, source, target, "weight"), found, None)
        )

    def _distances_from(self, source: str) -> dict[str, int]:
        distances: dict[str, int] = {}
        for site, previous in self._tree(source).items():
            distances[site] = 0 if previous is None else distances[previous] + self._weights[previous][site]
        return distances

    @cached_property
    def _graph(self) -> "nx.Graph[str]":
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph()
        graph.add_weighted_edges_from(
            (site, other, weight) for site, near in self._weights.items() for other, weight in near.items()
        )
        return graph

    def _through(self, stops: Route) -> Route | None:
        route = stops[:1]
        for here, there in pairwise(stops):
            leg = _route_to(there, self._predecessors(here, barred={*route, *stops} - {here, there}), {})
            if leg is None:
                return None
            route += leg[1:]
        return route

    def _predecessors(self, source: str, barred: Collection[str] = ()) -> dict[str, str | None]:
        """Dijkstra's algorithm. Importing NetworkX's takes longer than a small plan does."""
        before: dict[str, str | None] = {}
        heap: list[tuple[int, str, str | None]] = [(0, source, None)]
        while heap:
            distance, site, previous = heappop(heap)
            if site not in before:
                before[site] = previous
                for other, weight in self._weights[site].items():
                    if other not in before and other not in barred:
                        heappush(heap, (distance + weight, other, site))
        return before

    def _length(self, route: Route) -> float:
        return (self._network.length_km(route) or 0.0) if self._by_length else len(route) - 1


def _route_to(target: str, before: dict[str, str | None], found: dict[str, Route]) -> Route | None:
    """Follow a tree back from the target, as far as a route that was `found` in it before."""
    if target not in before:
        return None
    backwards = []
    site: str | None = target
    while site is not None and site not in found:
        backwards.append(site)
        site = before[site]
    found[target] = (() if site is None else found[site]) + tuple(backwards[::-1])
    return found[target]

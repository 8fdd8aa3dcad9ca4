"""The chains and cycles of the segment model, each with its cost and the routes that lie on it.

Under a reach, a segment falls into groups of lightpaths that share regenerators. A group's regenerators
are within reach of each other, so it needs as many as a signal that ran its whole chain. A group that
goes round a cycle may overlap itself, by less than the reach.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from grooming.colouring.bounds.subpaths import canonical
from grooming.colouring.exact.formulation import Formulation, TooLarge
from grooming.colouring.exact.parts import parts_of
from grooming.colouring.lp.chains import Chains
from grooming.colouring.task import Solution, Task
from grooming.model.colouring.hardware import regenerators_on
from grooming.model.colouring.reach import regenerations
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Route, far_end

_LINKS_AN_ENTRY = 2


@dataclass(frozen=True, eq=False)
class Chain:
    """`routes` gives the positions of the links that each route takes."""

    cost: float
    routes: dict[Route, list[int]]
    closed: bool


def chains_decide_cost(task: Task) -> bool:
    """Return whether a segment's cost follows from its chain alone."""
    weights = task.weights
    mixed = task.settings.has_reach and weights.regenerators and weights.oadms
    return not (weights.adms or weights.wavelengths or mixed)


class Catalogue:
    """For a task whose chains decide its cost."""

    def __init__(self, whole: Formulation) -> None:
        self._whole, self._task = whole, whole.task
        self._by_reach = bool(self._task.settings.has_reach and self._task.weights.regenerators)

    def cost(self, sites: Route) -> float:
        """Return the cost of an open chain."""
        task, weights = self._task, self._task.weights
        if self._by_reach:
            return weights.regenerators * regenerations(task.network, sites, task.settings)
        return weights.span * (len(sites) - 1) + (weights.oadms + weights.regenerators) * (len(sites) - 2)

    def stretches(self, route: Route) -> list[Route]:
        """Return the shortest parts of a route that cost something."""
        if self._by_reach:
            return self._whole.stretches(route)
        return parts_of(route, links=1 if self._task.weights.span else 2)

    def chains(self, routes: Collection[Route]) -> Iterator[Chain]:
        """Yield each chain and cycle that the routes on it hold together from end to end."""
        leaving = defaultdict(list)
        for route in routes:
            for way in route, route[::-1]:
                leaving[way[:2]].append((way, route))
        for sites, links, closed in self._trails(routes):
            self._whole.check_size()
            laps = sites + sites[1:] if closed else sites
            on: dict[Route, list[int]] = {}
            joined: set[int] = set()
            for at in range(len(sites) - 1):
                for way, route in leaving[laps[at : at + 2]]:
                    if laps[at : at + len(way)] == way:
                        on[route] = [link % links for link in range(at, at + len(way) - 1)]
                        joined.update(turn % (len(sites) - 1) for turn in range(at + 1, at + len(way) - 1))
            if on and len(joined) == len(sites) - 2 + closed:
                yield Chain(self._cycle_cost(sites) if closed else self.cost(sites), on, closed)

    def groups(self, solution: Solution) -> Iterator[Collection[Lightpath]]:
        """Yield the solution's lightpaths in the groups that share what is paid for."""
        for segment in solution.segments:
            if not self._by_reach:
                yield segment.lightpaths
                continue
            groups: list[list[Lightpath]] = []
            for unit in regenerators_on([segment], self._task.network, self._task.settings):
                turn = unit.between[0], unit.node, unit.between[1]
                group = [path for path in segment.lightpaths if turn in parts_of(path.route, links=2)]
                for other in [other for other in groups if not set(other).isdisjoint(group)]:
                    groups.remove(other)
                    group += other
                groups.append(list(dict.fromkeys(group)))
            yield from groups

    def _trails(self, routes: Collection[Route]) -> Iterator[tuple[Route, int, bool]]:
        """Yield each trail's sites, its number of different links, and whether it is closed."""
        network = self._task.network
        ports = [network.ports(route) for route in routes]
        turns = dict.fromkeys(canonical(*turn) for way in ports for turn in pairwise(way))
        chains = Chains(network, turns, roadm=self._task.settings.nodes == "roadm")
        if not chains.fewer_than(_LINKS_AN_ENTRY * self._whole.most_entries):
            raise TooLarge("the network has too many chains")
        site_of = network.port_sites
        for trail, closes in chains.all(
            sorted({port ^ end for way in ports for port in way for end in (0, 1)})
        ):
            sites = (*(site_of[port] for port in trail), site_of[far_end(trail[-1])])
            yield sites, len(trail), False
            if closes and trail[0] == min(trail) & ~1:
                yield sites, len(trail), True
            if closes and self._by_reach:
                # The trail comes in either direction, so pick one that all the cycle's trails agree on.
                loop = sites[::-1] if min(trail) & 1 else sites
                for overlap in range(2, len(loop) + 1):
                    if self.cost(loop[:overlap]):
                        break
                    yield loop + loop[1:overlap], len(trail), False

    def _cycle_cost(self, sites: Route) -> float:
        weights = self._task.weights
        cut_open = min(self.cost(sites[at:] + sites[1 : at + 1]) for at in range(len(sites) - 1))
        return cut_open + weights.regenerators + weights.oadms

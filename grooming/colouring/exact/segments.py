"""The segment model: how many copies of each chain to light, and what each chain carries.

It has no symmetry between wavelengths, and a tight LP. It is exact for lightpaths of one size on open
chains. Otherwise it is a relaxation, since what fits on all the copies together may not pack onto them
singly, and since it knows no wavelength limit and nothing live.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count, pairwise

from grooming.colouring.assignment import assign_wavelengths
from grooming.colouring.bounds import Bounds
from grooming.colouring.exact.formulation import COST, Formulation, Kind, TooLarge, either_way, parts_of
from grooming.colouring.lp.chains import Chains
from grooming.colouring.packing import colour
from grooming.colouring.subpaths import canonical
from grooming.colouring.task import Solution, Task
from grooming.model.colouring.reach import regenerations
from grooming.model.colouring.totals import regenerators_on
from grooming.solving.allowance import Allowance
from grooming.solving.branching import Values, branch_and_bound
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Route, far_end

_LINKS_AN_ENTRY = 2
_MOST_SINGLE_CYCLES = 24
_PACKING_TRIES = 50

Flow = tuple[Kind, Route]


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


@dataclass(frozen=True)
class _Bundle:
    """The variables that count copies of a chain, and the lightpaths on them."""

    chain: Chain
    copies: int
    carried: dict[Flow, int]


class SegmentModel(Formulation):
    """Lightpaths that cost nothing on some route are left out of the model, and fitted in afterwards."""

    def __init__(self, solution: Solution, goal: int, clock: Allowance) -> None:
        super().__init__(solution, goal, clock)
        self._catalogue = catalogue = Catalogue(self)
        self._free = {k: r for k in self.kinds for r in k.routes[::-1] if not catalogue.cost(r)}
        self._flows = defaultdict(list)
        for kind in self.kinds:
            for route in () if kind in self._free else kind.routes:
                self._flows[route].append((kind, route))
        chains = list(catalogue.chains(self._flows))

        # Copies of a cycle pack worst, so they get variables of their own if they are few.
        most = solution.score.cost if goal == COST else self.task.settings.budget or 0
        singles = {chain: int(most / chain.cost + 1e-6) for chain in chains if chain.closed}
        if sum(singles.values()) > _MOST_SINGLE_CYCLES:
            singles = {}
        self._bundles: list[_Bundle] = []
        for chain in chains:
            bundles = [self._bundle(chain, 1) for _ in range(singles.get(chain, 0))]
            for one, then in pairwise(bundles):
                self.model.at_least(0, {one.copies: 1, then.copies: -1})
            self._bundles += bundles or [self._bundle(chain, math.inf)]
        self._singles = {chain for chain, copies in singles.items() if copies}

        carriers = defaultdict(list)
        for bundle in self._bundles:
            for (kind, _), variable in bundle.carried.items():
                carriers[kind].append(variable)
        for kind in self.kinds:
            if kind not in self._free:
                self.carry(kind, carriers[kind])
        self._through = self._count_stretches()

    @property
    def share(self) -> float:
        """Most of the time goes to the assignment model where this one ignores a rule."""
        return 0.3 if self.task.live or self.task.wavelength_limit is not None else 1.0

    def start(self) -> Counter[int] | None:
        """Return the solution, with each group of lightpaths that share equipment on its cheapest chain."""
        holders = defaultdict(set)
        for number, bundle in enumerate(self._bundles):
            for route in bundle.chain.routes:
                holders[route].add(number)
        values: Counter[int] = Counter()
        for group in self._catalogue.groups(self.solution):
            flows = [(self.kind_of[path.id], either_way(path.route)) for path in group]
            if not (flows := [flow for flow in flows if flow[0] not in self._free]):
                continue
            able = (self._bundles[n] for n in sorted(set.intersection(*(holders[r] for _, r in flows))))
            unused = (b for b in able if not (b.chain in self._singles and values[b.copies]))
            if not (chosen := min(unused, key=lambda bundle: bundle.chain.cost, default=None)):
                return None
            values.update([chosen.copies, *map(chosen.carried.__getitem__, flows)])
        for total, copies in self._through.items():
            values[total] = sum(values[variable] for variable in copies)
        return values

    def branch(self, enough: float, clock: Allowance) -> tuple[list[Values | None], float]:
        """Branch on the copies alone, which is far quicker, and then place whole lightpaths on those lit.

        That seldom costs more. If it does, branch on everything.
        """
        start = self.first_values()
        shares = {variable for bundle in self._bundles for variable in bundle.carried.values()}
        loose = branch_and_bound(self.model.relaxed(shares), start, enough, clock.part(0.9))
        enough = max(enough, loose.bound + 1e-6)
        if loose.values is None or (start is not None and self.model.cost_of(start) <= loose.cost + 1e-6):
            return [start], loose.bound
        dark = {bundle.copies for bundle in self._bundles if bundle.copies not in loose.values}
        assigned = branch_and_bound(self.model.without(dark), None, loose.cost + 1e-6, clock.part(0.7))
        if assigned.cost <= loose.cost + 1e-6 or not clock.left:
            return [assigned.values], loose.bound
        whole = branch_and_bound(self.model, assigned.values or start, enough, clock)
        return [assigned.values, whole.values], max(loose.bound, whole.bound)

    def solutions(self, values: Values) -> Iterator[Solution]:
        """Yield the solution, packed and within the limits, unless it would move live lightpaths."""
        task = self.task
        if task.live:
            return
        places, numbers = [], count(1)
        for bundle in self._bundles:
            flows = [flow for flow, n in bundle.carried.items() for _ in range(values.get(n, 0))]
            for group in _packed(bundle.chain, flows, values.get(bundle.copies, 0), self.g):
                number = next(numbers)
                places += [(kind, route, number) for kind, route in group]
        places += [(kind, route, 0) for kind, route in self._free.items() for _ in kind.members]
        found = colour(Solution(task, self.placed(places)), quick=True)
        free = [path for path in found.lightpaths if self.kind_of[path.id] in self._free]
        fitted = task.spectrum(found.lightpaths).first_fit(free)
        yield assign_wavelengths(
            found.on(fitted.get(path.id, path.wavelength) for path in found.lightpaths), quick=True
        )

    def _bundle(self, chain: Chain, most: float) -> _Bundle:
        flows = [flow for route in chain.routes for flow in self._flows[route]]
        copies = self.count(min(most, sum(len(kind.members) for kind, _ in flows)), cost=chain.cost)
        carried = {(kind, route): self.count(len(kind.members)) for kind, route in flows}
        on_link = defaultdict(list)
        for (kind, route), variable in carried.items():
            self.model.at_most(0, {variable: 1, copies: -self.at_once(kind)})
            for link in chain.routes[route]:
                on_link[link].append((variable, kind))
        crowds = {frozenset(crowd): crowd for crowd in on_link.values()}
        for crowd in (crowd for key, crowd in crowds.items() if not any(key < other for other in crowds)):
            if sum(kind.units * self.at_once(kind) for _, kind in crowd) > self.g:
                size = math.gcd(*(kind.units for _, kind in crowd))
                load = {variable: kind.units // size for variable, kind in crowd}
                self.model.at_most(0, load | {copies: -(self.g // size)})
            large = {variable: 1 for variable, kind in crowd if 2 * kind.units > self.g}
            if 1 < len(large) < len(crowd):
                self.model.at_most(0, large | {copies: -1})
        self.check_size()
        return _Bundle(chain, copies, carried)

    def _count_stretches(self) -> dict[int, list[int]]:
        """Count the segments through each shortest stretch that costs something: good to branch on."""
        through = defaultdict(list)
        for bundle in self._bundles:
            stretches = (part for route in bundle.chain.routes for part in self._catalogue.stretches(route))
            for stretch in dict.fromkeys(stretches):
                through[stretch].append(bundle.copies)
        subpaths, totals = Bounds(self.task).subpaths, {}
        for stretch, copies in through.items():
            total = self.count(math.inf)
            totals[total] = copies
            self.model.between(0, 0, dict.fromkeys(copies, 1) | {total: -1})
            number = reduce(subpaths.follow, self.task.network.ports(stretch), 0)
            if self.carries_all and subpaths.hops[number] == len(stretch) - 1:
                self.model.at_least(subpaths.segments[number], {total: 1})
        return totals


def _packed(chain: Chain, flows: Sequence[Flow], copies: int, g: int) -> list[list[Flow]]:
    """Share the flows among so many copies of a chain, or as few more as first fit finds."""

    def first_fit(order: Sequence[Flow]) -> list[list[Flow]]:
        groups: list[tuple[Counter[int], list[Flow]]] = []
        for kind, route in order:
            links = chain.routes[route]
            roomy = (group for group in groups if all(group[0][n] + kind.units <= g for n in links))
            if not (group := next(roomy, None)):
                groups.append(group := (Counter(), []))
            group[0].update(dict.fromkeys(links, kind.units))
            group[1].append((kind, route))
        return [members for _, members in groups]

    # From left to right is exact on an open chain, for lightpaths of one size.
    best = first_fit(sorted(flows, key=lambda flow: chain.routes[flow[1]][0]))
    rng = random.Random(0)
    for _ in range(_PACKING_TRIES):
        if len(best) <= copies:
            break
        order = sorted(flows, key=lambda flow: -flow[0].units * len(flow[1]) * rng.random())
        best = min(best, first_fit(order), key=len)
    return best

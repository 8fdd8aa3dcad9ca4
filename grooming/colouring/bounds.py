"""Lower bounds that come from counting. Each holds for every route that a lightpath is allowed."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, takewhile
from operator import attrgetter

from grooming.colouring.subpaths import Subpaths, Turn, canonical
from grooming.colouring.task import Solution, Task
from grooming.model.colouring.reach import reach_of, regenerations
from grooming.model.colouring.totals import Totals
from grooming.model.settings import Settings
from grooming.solving.stages import stage
from grooming_topologies.network import Network, Route, far_end
from grooming_topologies.shapes import components

Traffic = Mapping[tuple[tuple[Route, ...], int], int]  # lightpaths, by their allowed routes and units
Stretch = tuple[list[int], int]  # turns, and the regenerators that they need between them

_MOST_SITES = 100  # to follow a route for; the work grows as their square
_MOST_LP_ENTRIES = 60_000
SOLVER_TOLERANCE = 1e-6  # the share of its value by which HiGHS may overstate an optimum
_MOST_STEPS = 10**6


@stage("Bounding")
def lower_bound(solution: Solution) -> float:
    """Return a bound on the minimised total, for the lightpaths that the solution carries."""
    return Bounds(replace(solution.task, lightpaths=solution.carried)).objective()


class Bounds:
    """A bound on each of the totals, if all the task's lightpaths are carried."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.g = task.settings.grooming_factor
        # Fewer lightpaths need no more, so those that break the rule of reach can be passed over.
        exempt = task.beyond_reach
        self._held = (
            [path for path in task.lightpaths if path.id not in exempt] if exempt else task.lightpaths
        )

    @stage("Bounding")
    def objective(self) -> float:
        """Return the bound on the minimised total."""
        weights = self.task.weights
        return weights.of(Totals(**{name: getattr(self, name) for name, w in weights._asdict().items() if w}))

    @cached_property
    def traffic(self) -> Counter[tuple[tuple[Route, ...], int]]:
        """Lightpaths by their allowed routes and their units."""
        return Counter((self.task.routes_of(path), path.units) for path in self._held)

    @cached_property
    def certain(self) -> Counter[tuple[Route, int]]:
        """Lightpaths by units, and by the parts that they take whichever of their routes is chosen."""
        if not self.task.choices:
            return Counter(map(attrgetter("route", "units"), self._held))
        certain: Counter[tuple[Route, int]] = Counter()
        for (routes, units), count in self.traffic.items():
            for part in _common_parts(routes):
                certain[part, units] += count
        return certain

    @cached_property
    def subpaths(self) -> Subpaths:
        """The sub-paths of those parts."""
        return Subpaths(self.task.network, self.g, self.certain)

    @cached_property
    def possible_subpaths(self) -> Subpaths:
        """The sub-paths of all the routes that are allowed. Their counts of segments mean nothing."""
        if all(len(routes) == 1 for routes, _ in self.traffic):
            return self.subpaths
        return Subpaths(
            self.task.network, self.g, {(route, 1): 1 for routes, _ in self.traffic for route in routes}
        )

    @cached_property
    def oadms(self) -> int:
        """The chain bound, summed over turns."""
        chain = sum(self.subpaths.segments_of_length(2).values())
        return max(chain, self._shared_by_g(lambda route: len(route) - 2)) if self.task.choices else chain

    @cached_property
    def span(self) -> int:
        """The chain bound, summed over links."""
        chain = sum(self.subpaths.segments_of_length(1).values())
        return max(chain, self._shared_by_g(lambda route: len(route) - 1)) if self.task.choices else chain

    @cached_property
    def regenerators(self) -> int:
        """With a reach, the covering bound. Without, that on OADMs."""
        network, settings = self.task.network, self.task.settings
        if not settings.has_reach:
            return self.oadms
        covering = round_up(regenerator_bound(network, settings, self.subpaths))
        return max(covering, self._shared_by_g(lambda route: regenerations(network, route, settings)))

    @cached_property
    def adms(self) -> int:
        """The better of a count by site and one by pair of sites."""
        # With no cycle to close, the last ADM of each wavelength has no next one.
        acyclic = all(part.kind in ("path", "tree") for part in components(self.task.network))
        by_pair = adms_by_pair(self.traffic, self.g) + (self.wavelengths if acyclic else 0)
        return max(adms_by_site(self.traffic, self.g), by_pair)

    @cached_property
    def wavelengths(self) -> int:
        """The segments on a link differ in wavelength. So, at an OADM site, do those through its turns."""
        network = self.task.network
        site_of = network.port_sites
        on_link = self.subpaths.segments_of_length(1)
        ending: Counter[str] = Counter()
        for (routes, units), count in self.traffic.items():
            ending.update(dict.fromkeys((routes[0][0], routes[0][-1]), units * count))
        needs = [_shares(self.span, len(network.links) or 1), *on_link.values()]
        needs += [_shares(units, self.g * len(network.neighbours[site])) for site, units in ending.items()]
        if self.task.settings.nodes == "oadm":
            sides: Counter[str] = Counter()
            for (port,), segments in on_link.items():
                sides.update({site_of[port]: segments, site_of[far_end(port)]: segments})
            passing: Counter[str] = Counter()
            for (_, onward), segments in self.subpaths.segments_of_length(2).items():
                passing[site_of[onward]] += segments
            needs += [*passing.values(), *(_shares(count, 2) for count in sides.values())]
            needs += [_shares(units, 2 * self.g) for units in ending.values()]
        return max(needs)

    def _shared_by_g(self, need: Callable[[Route], int]) -> int:
        """Each lightpath needs so much on its best route, and at most g units share each item."""
        total = sum(min(map(need, routes)) * units * count for (routes, units), count in self.traffic.items())
        return _shares(total, self.g)


def _shares(amount: int, size: int) -> int:
    return -(-amount // size)


def _common_parts(routes: Sequence[Route]) -> Iterator[Route]:
    """Yield the longest runs of links that all the routes take."""
    if len(routes) == 1:
        yield routes[0]
        return
    others = [{frozenset(hop) for hop in pairwise(route)} for route in routes[1:]]
    part: list[str] = []
    for hop in pairwise(routes[0]):
        if all(frozenset(hop) in links for links in others):
            part += hop[1:] if part else hop
        elif part:
            yield tuple(part)
            part = []
    if part:
        yield tuple(part)


def adms_by_site(traffic: Traffic, g: int) -> int:
    """Count the segments that leave each site with its lightpaths. Routes that part need one each.

    An ADM faces two links, and adds at most g units to each.
    """
    units: defaultdict[int, Counter[Route]] = defaultdict(Counter)  # by sites passed, then the way out
    for (routes, size), count in traffic.items():
        for ways in routes, [route[::-1] for route in routes]:
            way = _common_start(ways)[:_MOST_SITES]
            units[len(way)][way] += size * count
    onward: Counter[Route] = Counter()
    widest: Counter[Route] = Counter()
    for length in range(max(units, default=0), 1, -1):
        for way, load in units[length].items():
            segments = max(-(-load // g), onward.pop(way, 0))
            units[length - 1][way[:-1]] += load
            onward[way[:-1]] += segments
            if length == 2:
                widest[way[:1]] = max(widest[way[:1]], segments)
    return sum(
        max(widest[site], -(-max(-(-load // g), onward[site]) // 2)) for site, load in units[1].items()
    )


def adms_by_pair(traffic: Traffic, g: int) -> int:
    """Count the ADMs with a next one that the pairs of sites need, if few lightpaths share both their ends.

    Along a wavelength, each ADM has one next ADM, one next but one, and so on, and g units to the next.
    At best, the largest demands join ADMs that are neighbours, the next largest skip one, and so on.
    """
    pairs: Counter[frozenset[str]] = Counter()
    for (routes, size), count in traffic.items():
        pairs[frozenset((routes[0][0], routes[0][-1]))] += size * count
    largest_first = sorted(pairs.values(), reverse=True)

    def suffice(adms: int) -> bool:
        return sum(load * (1 + rank // adms) for rank, load in enumerate(largest_first)) <= g * adms

    return bisect_left(range(1, pairs.total() + 1), True, key=suffice) + bool(pairs)


def _common_start(routes: Sequence[Route]) -> Route:
    if len(routes) == 1:
        return routes[0]
    return tuple(
        sites[0] for sites in takewhile(lambda sites: len({*sites}) == 1, zip(*routes, strict=False))
    )


def regenerator_bound(network: Network, settings: Settings, subpaths: Subpaths) -> float:
    """Return the bound: the LP's value, or that of stretches picked greedily if the LP is too large.

    Each segment that carries a lightpath along a stretch longer than the reach has a regenerator inside
    that stretch. So the regenerators at the stretch's turns number at least its chain bound, and the least
    total that satisfies every stretch is a linear program.
    """
    stretches = sorted(
        _stretches(network, settings, subpaths), key=lambda stretch: -stretch[1] / len(stretch[0])
    )
    taken: set[int] = set()
    disjoint = 0
    for turns, need in stretches:
        if taken.isdisjoint(turns):
            taken.update(turns)
            disjoint += need
    if not 0 < sum(len(turns) for turns, _ in stretches) <= _MOST_LP_ENTRIES:
        return disjoint

    from grooming.solving.linear import Model

    model = Model()
    at_turn = {turn: model.variable(cost=1) for turn in sorted({t for turns, _ in stretches for t in turns})}
    for turns, need in stretches:
        model.at_least(need, {at_turn[turn]: 1 for turn in turns})
    return max(disjoint, model.least_cost() * (1 - SOLVER_TOLERANCE))


def _stretches(network: Network, settings: Settings, subpaths: Subpaths) -> Iterator[Stretch]:
    """Yield the shortest sub-paths that are longer than the reach, each in one direction."""
    turns: dict[Turn, int] = {}
    for number in subpaths.stretches(subpaths.regenerations(network, *reach_of(settings))):
        if ports := subpaths.forward_ports(number):
            passed = [turns.setdefault(canonical(*turn), len(turns)) for turn in pairwise(ports)]
            yield passed, subpaths.segments[number]


def round_up(bound: float) -> int:
    """Return the least whole number that a bound, with its rounding error, proves."""
    return math.ceil(bound - 1e-6 - 1e-9 * bound)


def round_up_to_prices(bound: float, prices: Iterable[float]) -> float:
    """Return the least sum of these prices that a bound proves, as far as their common step tells."""
    step, whole = common_step(prices)
    return step * round_up(bound / step) if whole else bound * (1 - SOLVER_TOLERANCE)


def common_step(amounts: Iterable[float]) -> tuple[float, bool]:
    """Return the largest unit of which all amounts are multiples, or a small one, and which it is."""
    sizes = {amount for amount in amounts if amount}
    if not sizes:
        return 1.0, True
    shares = {size / max(sizes) for size in sizes}
    fractions = {share: Fraction(share).limit_denominator(_MOST_STEPS) for share in shares}
    steps = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    whole = steps <= _MOST_STEPS and all(math.isclose(*pair, rel_tol=1e-14) for pair in fractions.items())
    return max(sizes) / (steps if whole else _MOST_STEPS), whole

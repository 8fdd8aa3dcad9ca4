"""Lower bounds that come from counting. Each holds for every route that a lightpath is allowed."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from grooming.colouring.bounds.adms import adms_by_pair, adms_by_site
from grooming.colouring.bounds.covering import regenerator_bound
from grooming.colouring.bounds.rounding import round_up
from grooming.colouring.bounds.subpaths import Subpaths
from grooming.colouring.task import Solution, Task
from grooming.model.colouring.reach import regenerations
from grooming.model.colouring.totals import Totals
from grooming.solving.stages import stage
from grooming_topologies.network import Route, far_end
from grooming_topologies.shapes import components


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

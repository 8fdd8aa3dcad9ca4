"""Filling the room that a colouring has left, a whole protected pair at a time."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from grooming.colouring.spectrum import lowest_outside
from grooming.colouring.task import Solution, moved
from grooming.model.amounts import tidy
from grooming.model.colouring.segments import find_segments
from grooming.model.result import services
from grooming_topologies.demands import Lightpath

Service = Sequence[Lightpath]  # a lightpath, and its spare if it has one


@dataclass(frozen=True)
class RefillParams:
    """Limits on the work of one refill."""

    most_misses: int = 300  # services in a row that a budget cannot afford, before the rest are given up
    most_placings: int = 3_000  # over all the orders that a thorough refill tries
    most_priced_placings: int = 300  # the same under a budget, where each is priced
    most_orders: int = 20
    order_noise: float = 3.0  # a later order scales each service's worth by up to this


PARAMS = RefillParams()


def best_first(lightpaths: Iterable[Lightpath]) -> list[Service]:
    """Return the lightpaths as services, with the most profit for the room first."""
    return sorted(services(lightpaths), key=_worth, reverse=True)


def refilled(solution: Solution, *, thorough: bool = False) -> Solution:
    """Return the solution with each service that still fits. If `thorough`, try several orders."""
    waiting = best_first(solution.left_out)
    if not waiting:
        return solution
    rng = random.Random(0)
    placings = PARAMS.most_placings if solution.task.settings.budget is None else PARAMS.most_priced_placings
    more = min(PARAMS.most_orders, placings // len(waiting)) if thorough else 0
    orders = [
        waiting,
        *(
            sorted(waiting, key=lambda s: -_worth(s) * rng.uniform(1, PARAMS.order_noise))
            for _ in range(more)
        ),
    ]
    return min((_Room(solution).filled(order) for order in orders), key=lambda each: each.score)


def _worth(service: Service) -> float:
    return sum(path.profit for path in service) / sum(path.hops * path.units for path in service)


class _Room:
    """What a solution has left of its wavelengths and its budget."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self._task = solution, solution.task
        self._spectrum = self._task.spectrum(solution.lightpaths)
        self._budget, self._spent = self._task.settings.budget, solution.score.cost
        self._on: defaultdict[int, list[Lightpath]] = defaultdict(list)
        for path in solution.carried:
            self._on[path.wavelength].append(path)
        self._costs: defaultdict[int, dict[tuple[Lightpath, ...], float]] = defaultdict(dict)

    def filled(self, waiting: Sequence[Service]) -> Solution:
        placed: dict[str, Lightpath] = {}
        misses = 0
        for service in waiting:
            if misses < PARAMS.most_misses and (found := self._placing(service)) is not None:
                misses = 0 if found else misses + 1
                placed.update((path.id, path) for path in found)
                self._add(found)
        lightpaths = [placed.get(path.id, path) for path in self._solution.lightpaths]
        return replace(self._solution.unguaranteed(), lightpaths=lightpaths, traced=None)

    def _placing(self, service: Service) -> Service | None:
        """Return the service on wavelengths: none of it if that costs too much, or None if it cannot fit."""
        options = sorted(
            product(*map(self._homes, service)), key=lambda o: sum(path.wavelength for path in o)
        )
        fitting = filter(self._fit_together, options)
        if self._budget is None:
            return next(fitting, None)
        best = min(fitting, key=self._extra_cost, default=None)
        return () if best and tidy(self._spent + self._extra_cost(best)) > self._budget else best

    def _homes(self, path: Lightpath) -> Iterator[Lightpath]:
        """Yield the lightpath on its likeliest wavelengths: the two lowest, and those lit on its route."""
        task = self._task
        for route in task.routes_of(path):
            blocked = self._spectrum.blocked(moved(path, 0, route))
            numbers = {lowest := lowest_outside(blocked), lowest_outside(blocked | 1 << lowest)}
            everywhere, anywhere = -1, 0
            for lit in map(self._spectrum.lit, task.network.links_on(route)):
                everywhere, anywhere = everywhere & lit, anywhere | lit
            numbers.update(lowest_outside(blocked | ~lit) for lit in (everywhere, anywhere) if lit & ~blocked)
            homes = [moved(path, n, route) for n in sorted(numbers) if n <= (task.wavelength_limit or n)]
            if homes:  # later routes are longer, and the search will try them
                yield from homes
                return

    def _fit_together(self, option: Service) -> bool:
        """Each half fits alone, but on one wavelength the two can fork where they end."""
        *earlier, last = option
        if not earlier or earlier[0].wavelength != last.wavelength:
            return True
        beside = self._task.spectrum([*self._on[last.wavelength], *earlier, moved(last, 0)])
        return not beside.blocked(last) >> last.wavelength & 1

    def _extra_cost(self, option: Service) -> float:
        if len({path.wavelength for path in option}) > 1:
            return sum(self._extra_cost([path]) for path in option)
        number = option[0].wavelength
        return self._cost_with(number, tuple(option)) - self._cost_with(number, ())

    def _cost_with(self, number: int, added: tuple[Lightpath, ...]) -> float:
        """Return the cost of one wavelength with more lightpaths on it."""
        known = self._costs[number]
        if added not in known:
            known[added] = self._task.cost_of(find_segments(self._task.network, [*self._on[number], *added]))
        return known[added]

    def _add(self, option: Service) -> None:
        if option and self._budget is not None:
            self._spent += self._extra_cost(option)
        for path in option:
            self._spectrum.add(path, path.wavelength)
            self._on[path.wavelength].append(path)
            self._costs.pop(path.wavelength, None)

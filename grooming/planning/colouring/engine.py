"""The colouring model, as the pipeline sees it."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.task import Task
from grooming.model.colouring.plan import Plan
from grooming.model.colouring.reach import reach_of
from grooming.model.records import from_columns
from grooming.model.result import Rejection
from grooming.model.settings import Settings
from grooming.planning.colouring.any_route import for_any_route, solve_on_any_route
from grooming.planning.colouring.first_solution import named_solution
from grooming.planning.colouring.solve import with_shortfall
from grooming.planning.engine import Engine, Request, Routed
from grooming.planning.protection.whole_pairs import finish_in_pairs, solve_in_pairs
from grooming.planning.routing.requests import require_lengths
from grooming.registry import algorithms
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming_topologies.demands import Demand, Lightpath
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network, Route

_COMPARE_EXACT_UP_TO_LIGHTPATHS = 60


class ColouringEngine(Engine[Plan]):
    """Gives each lightpath a wavelength. Sizes are in units."""

    noun = Plan.noun
    settings: Settings

    def __init__(self, network: Network, settings: Settings) -> None:
        if settings.reach_km is not None:
            require_lengths(network, "--reach", ", or use --reach-hops")
        self.network, self.settings = network, settings
        reach_km, _ = reach_of(settings)
        self._too_long = {link for link in network.links if (link.length_km or 0.0) > reach_km}

    def demand_fault(self, demand: Demand) -> str | None:
        if demand.protection in ("SNCP", "optical"):
            return f"{demand.protection} protection needs a catalogue; give --equipment, or ask for 1+1"
        g = self.settings.grooming_factor
        if demand.units is not None and not 1 <= demand.units <= g:
            return (
                f"units is {demand.units}, but a wavelength has g = {g}; give units from 1 to g, or raise -g"
            )
        if demand.units not in (None, self._units(demand)):
            return (
                f"units is {demand.units}, but {demand.gbps:g} Gb/s takes {self._units(demand)} at a line "
                f"rate of {self.settings.line_rate_gbps:g} Gb/s and g = {g}; give only one of units and gbps"
            )
        return None

    def beyond_reach(self, route: Route) -> list[Route]:
        if not self._too_long:
            return []
        return [hop for hop in pairwise(route) if self.network.link(*hop) in self._too_long]

    def reach_words(self) -> str:
        return f"the reach of {self.settings.reach_km:,g} km"

    def sizes(self, demand: Demand, routes: Sequence[Route]) -> Sequence[tuple[float, int]]:
        whole, rest = divmod(self._units(demand), self.settings.grooming_factor)
        return (self.settings.grooming_factor, whole), (rest, int(rest > 0))

    def rates(self, demand: Demand) -> Sequence[tuple[float, int]]:
        line_rate = self.settings.line_rate_gbps
        full, rest = divmod(demand.gbps or 0, line_rate)
        return (line_rate, int(full)), (rest, int(rest > 1e-9 * line_rate))

    def rejection(self, request: Request, demand: Demand, reason: str) -> Rejection:
        return request.rejected(demand, reason, units=int(request.size))

    def task(self, routed: Routed, lit: Plan | None = None) -> Task:
        """Return the task of adding the requests to all that is `lit`."""
        live = lit.lightpaths if lit else ()
        task = Task(
            self.network,
            self.settings,
            lightpaths=[*live, *_lightpaths(routed.requests)],
            choices={request.id: request.routes for request in routed.requests if len(request.routes) > 1},
            installed=frozenset(lit.regenerators if lit else ()),
            unroutable=routed.rejected,
            reserved=lit.reservations if lit else (),
        )
        highest = max((path.wavelength for path in live), default=0)
        if task.wavelength_limit is not None and highest > task.wavelength_limit:
            raise InputError(
                f"the limit is {task.wavelength_limit} wavelengths, but a live lightpath is on wavelength "
                f"{highest}; raise the limit, or drop that lightpath"
            )
        return task

    def solve(self, routed: Routed, algorithm: Algorithm, effort: Effort, lit: Plan | None) -> Plan:
        return self._solved(self.task(routed, lit), routed, algorithm, effort)

    def alternatives(self, routed: Routed, effort: Effort) -> Iterator[tuple[str, Plan]]:
        task = self.task(routed)
        small = len(task.lightpaths) <= _COMPARE_EXACT_UP_TO_LIGHTPATHS
        for algorithm in algorithms():
            if algorithm.proves and not (effort.searches and small):
                continue
            try:
                if algorithm.searches:
                    plan = self._solved(task, routed, algorithm, effort)
                else:
                    plan = finish_in_pairs(named_solution(task, algorithm), routed.notices)
                    plan = for_any_route(plan, task, self._free(routed))
            except NotApplicable:
                continue
            except InputError as error:
                if algorithm.searches and not algorithm.proves:
                    raise
                warnings.warn(f"{algorithm.name} is left out: {error}", stacklevel=2)
            else:
                yield algorithm.name, plan

    def _solved(self, task: Task, routed: Routed, algorithm: Algorithm, effort: Effort) -> Plan:
        if free := self._free(routed):
            plan = solve_on_any_route(task, free, algorithm, effort, routed.notices)
        else:
            plan = solve_in_pairs(task, algorithm, effort, routed.notices)
        return with_shortfall(plan, task, free)

    def _free(self, routed: Routed) -> set[str]:
        """Return the ids of the lightpaths that may take any route within the stretch."""
        return {r.id for r in routed.requests if not r.fixed} if self.settings.any_route else set()

    def _units(self, demand: Demand) -> int:
        """Return the units for each of the demand's count. A rate may need more than one wavelength has."""
        if demand.gbps is None:
            return 1 if demand.units is None else demand.units
        exact = min(demand.gbps * self.settings.grooming_factor / self.settings.line_rate_gbps, 1e18)
        return math.ceil(exact * (1 - 1e-12))


def _lightpaths(requests: Sequence[Request]) -> list[Lightpath]:
    alike = "id", "profit", "demand", "protects", "diverse_from"
    return from_columns(
        Lightpath,
        len(requests),
        route=(request.routes[0] for request in requests),
        units=(int(request.size) for request in requests),
        **{name: map(attrgetter(name), requests) for name in alike},
    )

"""The equipment model, as the pipeline sees it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Self, get_args

from grooming.equipment.groom import appraise, improve
from grooming.equipment.limits.placing import within_limits
from grooming.equipment.limits.trimming import limited_to
from grooming.equipment.reach import DistanceReach, Reach
from grooming.equipment.slots import modes_on_grid
from grooming.equipment.stretches import Stretches
from grooming.equipment.task import Design, EquipmentTask, GroomedChannel
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection
from grooming.model.settings import Architecture, EquipmentSettings
from grooming.planning.engine import Engine, Request, Routed
from grooming.planning.equipment.circuit_sizes import CircuitSizes
from grooming.planning.equipment.starts import check_algorithm, named_design, searched
from grooming.planning.protection.kinds import missing_for_protection
from grooming.planning.routing.requests import require_lengths
from grooming.registry import find
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import counted, listed

# Shares of a time limit, where a budget or a link's fibre may send the design back for more work.
_SHARE_BEFORE_LIMITS, _SHARE_FOR_NEW_BOUND = 0.7, 0.1


class EquipmentEngine(Engine[EquipmentPlan]):
    """Puts circuits on optical channels. Sizes are in Gb/s."""

    noun = EquipmentPlan.noun
    settings: EquipmentSettings

    def __init__(
        self, network: Network, settings: EquipmentSettings, catalogue: Catalogue, reach: Reach | None = None
    ) -> None:
        require_lengths(network, "--equipment")
        self.network, self.settings, self.catalogue = network, settings, catalogue
        self.reach = reach or DistanceReach(network, modes_on_grid(catalogue, settings.grid))
        self._sizes = CircuitSizes(settings.client_rate_gbps)
        self._stretches = Stretches(network, self.reach)

    def with_rules_of(self, lit: EquipmentPlan) -> Self:
        """Return the engine with the rules of an inventory, some of which may have given way. Reach stays."""
        changed = copy(self)
        changed.network, changed.settings, changed.catalogue = lit.network, lit.settings, lit.equipment
        return changed

    def demand_fault(self, demand: Demand) -> str | None:
        if demand.units is not None and demand.units < 1:
            return f"units is {demand.units}; give 1 or more, or a rate"
        if demand.units is not None and demand.gbps is not None:
            return "it has both units and gbps; with --equipment, give only gbps"
        return missing_for_protection(demand, self.network, self.catalogue, self.settings)

    def beyond_reach(self, route: Route) -> list[Route]:
        if self._stretches.fastest(route):
            return []
        return [stretch for stretch in self._stretches.of(route) if not self._stretches.fastest_on(stretch)]

    def reach_words(self) -> str:
        return "the catalogue's modes"

    def sizes(self, demand: Demand, routes: Sequence[Route]) -> Sequence[tuple[float, int]]:
        fastest = self._stretches.fastest_on if demand.protection == "optical" else self._stretches.fastest
        return self._sizes.of(demand, min(map(fastest, routes), default=math.inf))

    def fits_one_channel(self, size: float, route: Route) -> bool:
        return any(size <= mode.gbps + LOAD_SLACK_GBPS for mode in self.reach.modes(route))

    def why_too_large(self, size: float, route: Route) -> str | None:
        if size <= self._stretches.fastest(route) + LOAD_SLACK_GBPS:
            return None
        worst = min(self._stretches.of(route), key=self._stretches.fastest_on)
        fastest = self._stretches.fastest_on(worst)
        return (
            f"no mode of {size:g} Gb/s or more can cross {self.network.link_label(worst[0], worst[-1])} "
            f"({self.network.length_km(worst):,g} km); the fastest that can is of {fastest:g}"
        )

    def size_notices(self) -> list[str]:
        return self._sizes.notices()

    def rejection(self, request: Request, demand: Demand, reason: str) -> Rejection:
        return request.rejected(demand, reason, gbps=request.size)

    def task(self, routed: Routed, lit: EquipmentPlan | None = None) -> EquipmentTask:
        """Return the task of adding the requests to all that is `lit`."""
        lit_routes = defaultdict(set)
        for circuit in lit.circuits if lit else ():
            for route in circuit.route, circuit.route[::-1]:
                lit_routes[route[0], route[-1]].add(route)
        choices = {request.id: self._routes(request, lit_routes) for request in routed.requests}
        return EquipmentTask(
            self.network,
            self.settings,
            self.catalogue,
            self.reach,
            circuits=[*(lit.circuits if lit else ()), *map(_circuit, routed.requests)],
            choices={name: routes for name, routes in choices.items() if len(routes) > 1},
            lit=lit.optical_channels if lit else (),
        )

    def _routes(self, request: Request, lit_routes: Mapping[tuple[str, str], set[Route]]) -> Sequence[Route]:
        """Return the request's routes, and those of lit circuits between its ends, which may have room."""
        shortest = request.routes[0]
        if request.fixed or not (others := lit_routes.get((shortest[0], shortest[-1]))):
            return request.routes
        longest = self.settings.max_stretch * (self.network.length_km(shortest) or 0)
        return request.routes + tuple(
            route
            for route in sorted(others.difference(request.routes))
            if (self.network.length_km(route) or 0) <= longest and not self.why_too_large(request.size, route)
        )

    def solve(
        self, routed: Routed, algorithm: Algorithm, effort: Effort, lit: EquipmentPlan | None
    ) -> EquipmentPlan:
        return self.plan_for(routed, algorithm, effort, lit, None)

    def plan_for(
        self,
        routed: Routed,
        algorithm: Algorithm,
        effort: Effort,
        lit: EquipmentPlan | None,
        start: EquipmentPlan | None,
    ) -> EquipmentPlan:
        """Like `solve`, keeping what still holds of an earlier plan for the same requests."""
        task = self.task(routed, lit)
        check_algorithm(algorithm, self.settings.switching)
        if algorithm.searches:
            with effort.share(_SHARE_BEFORE_LIMITS if self._limited else 1) as part:
                groomed = searched(task, part, [_design_in(start, task)] if start else [])
        else:
            effort = replace(effort, time_limit=0)
            groomed = appraise(named_design(task, algorithm), effort)
        movable = {request.id for request in routed.requests if not request.fixed}
        with stage("Assigning spectrum"):
            design, channels, rejected = within_limits(groomed.design, movable, effort)
        if design is not groomed.design:
            with effort.share(_SHARE_FOR_NEW_BOUND) as part:
                groomed = appraise(design, part)
        return EquipmentPlan(
            network=self.network,
            settings=self.settings,
            equipment=self.catalogue,
            circuits=tuple(design.circuits),
            optical_channels=(*task.lit, *channels),
            rejected=(*routed.rejected, *rejected),
            totals=design.totals,
            lower_bound=groomed.lower_bound,
            muxponder_cost=groomed.muxponder_cost,
            algorithm=design.algorithm,
            notices=(*routed.notices, *_detour_notices(task, design)),
        ).recounted()

    def cost_for(self, routed: Routed, effort: Effort, lit: EquipmentPlan) -> float | None:
        if self._limited or not isinstance(self.reach, DistanceReach):
            return super().cost_for(routed, effort, lit)
        # With all the fibre that it needs, a design has the same cost on any frequencies.
        return improve(self.task(routed), effort).totals.cost

    @property
    def _limited(self) -> bool:
        return self.settings.budget is not None or any(link.fibre_pairs for link in self.network.links)

    def alternatives(self, routed: Routed, effort: Effort) -> Iterator[tuple[str, EquipmentPlan]]:
        """Each architecture starts from the plan of the one before, and so is never dearer."""
        plan = None
        for switching in get_args(Architecture):
            plan = self.with_settings(switching=switching).plan_for(routed, find("auto"), effort, None, plan)
            yield switching, plan


def _design_in(plan: EquipmentPlan, task: EquipmentTask) -> Design:
    lit = {channel.id for channel in task.lit}
    channels = [
        GroomedChannel(channel.id, channel.route, plan.equipment.mode[channel.mode])
        for channel in plan.optical_channels
        if channel.mode and channel.id not in lit
    ]
    carried = {circuit.id for circuit in plan.circuits}
    return Design(limited_to(task, carried), plan.circuits, channels, plan.algorithm)


def _detour_notices(task: EquipmentTask, design: Design) -> Iterator[str]:
    allowed = {circuit.id: task.choices.get(circuit.id, [circuit.route]) for circuit in task.circuits}
    if moved := [circuit.id for circuit in design.circuits if circuit.route not in allowed[circuit.id]]:
        yield f"for want of fibre, {counted(len(moved), 'circuit')} had to take a detour: {listed(moved)}"


def _circuit(request: Request) -> Circuit:
    return Circuit(
        id=request.id,
        gbps=request.size,
        route=request.routes[0],
        protects=request.protects,
        profit=request.profit,
        demand=request.demand,
        diverse_from=request.diverse_from,
        protection=request.protection,
    )

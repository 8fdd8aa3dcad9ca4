"""The equipment model, as the pipeline sees it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Self, get_args

from grooming.equipment.design import Design
from grooming.equipment.groom import groom
from grooming.equipment.reach import DistanceReach, Reach, ShortestHops
from grooming.equipment.slots import modes_on_grid
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.bill import BillItem
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, latency_km
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection
from grooming.model.settings import Architecture, EquipmentSettings
from grooming.planning.engine import Engine, Request, Routed
from grooming.planning.equipment.circuit_sizes import CircuitSizes
from grooming.planning.equipment.starts import check_algorithm, grouped_designs, named_designs
from grooming.planning.protection.kinds import missing_for_protection
from grooming.planning.routing.requests import require_lengths
from grooming.registry import find
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network, Route
from grooming_topologies.routing import Router


class EquipmentEngine(Engine[EquipmentPlan]):
    """Puts circuits on optical channels. Sizes are in Gb/s."""

    noun = EquipmentPlan.noun
    reroutes_pairs = True
    settings: EquipmentSettings
    designed_amplifiers: Sequence[BillItem] | None = None

    def __init__(
        self, network: Network, settings: EquipmentSettings, catalogue: Catalogue, reach: Reach | None = None
    ) -> None:
        require_lengths(network, "--equipment")
        self.network, self.settings, self.catalogue = network, settings, catalogue
        self.reach = reach or DistanceReach(network, modes_on_grid(catalogue, settings.grid))
        self._sizes = CircuitSizes(settings.client_rate_gbps)
        self._hops = ShortestHops(network, self.reach)
        self._shortest = cache(Router(network).shortest)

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
        if self._hops.fastest(route):
            return []
        return [hop for hop in self._hops.of(route) if not self._hops.fastest_on(hop)]

    def reach_words(self) -> str:
        return "the catalogue's modes"

    def sizes(self, demand: Demand, routes: Sequence[Route]) -> Sequence[tuple[float, int]]:
        fastest = self._hops.fastest_on if demand.protection == "optical" else self._hops.fastest
        return self._sizes.of(demand, min(map(fastest, routes), default=math.inf))

    def fits_one_channel(self, size: float, route: Route) -> bool:
        return any(size <= mode.gbps + LOAD_SLACK_GBPS for mode in self.reach.modes(route))

    def why_too_large(self, size: float, route: Route) -> str | None:
        if size <= self._hops.fastest(route) + LOAD_SLACK_GBPS:
            return None
        worst = min(self._hops.of(route), key=self._hops.fastest_on)
        fastest = self._hops.fastest_on(worst)
        return (
            f"no mode of {size:g} Gb/s or more can cross {self.network.link_label(worst[0], worst[-1])} "
            f"({self.network.length_km(worst):,g} km); the fastest that can is of {fastest:g}"
        )

    def rates(self, demand: Demand) -> Sequence[tuple[float, int]]:
        return CircuitSizes(self.settings.client_rate_gbps).of(demand, math.inf)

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
        free = self.settings.any_route
        tied = {r.protects or r.id for r in routed.requests if r.protects or r.diverse_from}
        movable = [r for r in routed.requests if not r.fixed or (r.reroutable and free)]
        untied = (
            r for r in routed.requests if r.reroutable and r.max_latency_ms and not (tied or lit or free)
        )
        return EquipmentTask(
            self.network,
            self.settings,
            self.catalogue,
            self.reach,
            circuits=[*(lit.circuits if lit else ()), *map(_circuit, routed.requests)],
            choices={name: routes for name, routes in choices.items() if len(routes) > 1},
            lit=lit.optical_channels if lit else (),
            longest_km={request.id: self._longest_km(request) for request in movable if free},
            hardware=lit.hardware if lit else Hardware(),
            designed=self.designed_amplifiers,
            detour_km={request.id: latency_km(request.max_latency_ms) for request in (*movable, *untied)},
        )

    def _longest_km(self, request: Request) -> float:
        """A latency limit replaces the stretch. Routes that had to be longer to stay apart may be as long."""
        if request.max_latency_ms is not None:
            return latency_km(request.max_latency_ms)
        route = request.routes[0]
        shortest = self._shortest(route[0], route[-1]) if request.fixed else route
        own, least = (self.network.length_km(each or route) or 0 for each in (route, shortest))
        return max(own, self.settings.max_stretch * least)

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
        check_algorithm(algorithm, self.settings.switching)
        routed = self._without_unserved(routed)
        task = self.task(routed, lit)
        if algorithm.searches:
            starts = [Design.of_plan(start, task)] if start else []
            groomed = groom(task, effort, [*starts, *grouped_designs(task, effort)])
        else:
            groomed = groom(task, replace(effort, time_limit=0), named_designs(task, algorithm), only=True)
            groomed = replace(groomed, algorithm=algorithm.name)
        return replace(
            groomed,
            rejected=(*routed.rejected, *groomed.rejected),
            notices=(*routed.notices, *groomed.notices),
            line_system=None,
        )

    def _without_unserved(self, routed: Routed) -> Routed:
        """Reject the requests, and their partners, that no mode and no card of the catalogue can take."""
        why = cache(self._why_unserved)
        reasons = {
            r.protects or r.id: reason
            for r in routed.requests
            if (reason := why(r.size, r.client, r.hand_off))
        }
        if self.settings.switching != "otn":  # as in a comparison
            sncp = (r.protects or r.id for r in routed.requests if r.protection == "SNCP")
            reasons |= dict.fromkeys(sncp, "SNCP needs --switching otn")
        rejected = (
            Rejection.of(_circuit(r), reasons[r.protects or r.id], blocked=True)
            for r in routed.requests
            if (r.protects or r.id) in reasons
        )
        kept = [r for r in routed.requests if (r.protects or r.id) not in reasons]
        return replace(routed, requests=kept, rejected=(*routed.rejected, *rejected)) if reasons else routed

    def _why_unserved(self, gbps: float, client: str | None, hand_off: str | None) -> str | None:
        catalogue = self.catalogue
        if not catalogue.cards and not any(mode.router or mode.clients for mode in catalogue.modes):
            return None
        what, rate = client or f"{gbps:g}G", catalogue.port_rate(gbps)
        takers = [m for m in catalogue.modes if gbps <= m.gbps + LOAD_SLACK_GBPS and m.takes(gbps, client)]
        if not takers:
            return f"no mode of the catalogue lists a {what} client; add it to a mode's clients"
        caged = {
            name for c in catalogue.cards if any(rate in each for each in c.cage_rates) for name in c.modes
        }
        housed = {
            m for m in takers if catalogue.is_transponder(m) or m.name in caged or (m.router and not hand_off)
        }
        if not housed:
            port = " by a client port, as its hand_off asks" if hand_off else ""
            return f"no card with a mode for a {what} client has a cage that takes it{port}; add such a card"
        return None

    def alternatives(self, routed: Routed, effort: Effort) -> Iterator[tuple[str, EquipmentPlan]]:
        """Each architecture starts from the plan of the one before, and so is never dearer."""
        plan = None
        for switching in get_args(Architecture):
            plan = self.with_settings(switching=switching).plan_for(routed, find("auto"), effort, None, plan)
            yield switching, plan


def _circuit(request: Request) -> Circuit:
    return Circuit(
        id=request.id,
        gbps=request.size,
        route=request.routes[0],
        protects=request.protects,
        profit=request.profit,
        demand=request.demand,
        diverse_from=request.diverse_from,
        client=request.client,
        max_latency_ms=request.max_latency_ms,
        hand_off=request.hand_off,
        protection=request.protection,
    )

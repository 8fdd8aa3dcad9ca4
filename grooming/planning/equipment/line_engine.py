"""The equipment model on a power budget: groom on estimates, then design the line with its channels."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grooming.equipment.line.bound import least_nodes_price
from grooming.equipment.line.floors import NOISE_DB, BudgetReach
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.problem import Problem, bits
from grooming.equipment.line.records import interruptions, on_lit_fibre, plan_of
from grooming.equipment.line.search import LineSearch, UnbuildableError
from grooming.equipment.line.shortfall import why_never
from grooming.equipment.slots import modes_on_grid
from grooming.model.amounts import tidy
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection
from grooming.model.settings import EquipmentSettings
from grooming.planning.engine import Engine, Request, Routed
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.planning.live.installed import with_slots_freed
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming.solving.workers import workers_for
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.routing import Router
from grooming_topologies.wording import counted, listed

_MOST_LINKS_NAMED = 4


@dataclass(frozen=True)
class LineParams:
    """How the effort is shared between grooming and the line."""

    few_circuits: int = 100  # which the line's own search can groom again
    grooming_share_of_few: float = 0.15
    grooming_share: float = 0.6
    # With no time limit, the line's counted work.
    least_seconds: float = 1.0
    seconds_per_circuit: float = 0.12
    most_seconds: float = 6.0


class LineEngine(EquipmentEngine):
    """Chooses nodes, filters, frequencies and amplifiers, and changes the channels where that pays."""

    reach: BudgetReach

    def __init__(
        self,
        network: Network,
        settings: EquipmentSettings,
        catalogue: Catalogue,
        params: LineParams = LineParams(),
    ) -> None:
        reach = BudgetReach(network, modes_on_grid(catalogue, settings.grid), catalogue)
        super().__init__(network, settings, catalogue, reach)
        self._params, self._router = params, Router(network)

    def rejection(self, request: Request, demand: Demand, reason: str) -> Rejection:
        route = demand.route or self._router.shortest(demand.source, demand.target, demand.via)
        loss = (
            why_never(self.network, self.catalogue, self.reach, route, request.size, demand.client)
            if route
            else None
        )
        return super().rejection(request, demand, f"{reason}; {loss}" if loss else reason)

    def with_assumed_line(self, lit: EquipmentPlan) -> EquipmentPlan:
        """Return an inventory's plan with the cheapest line that serves it, since an inventory lists none."""
        return self._plan(self._search(Routed(()), lit, lit, seed=0), lit)

    def cost_for(self, routed: Routed, effort: Effort, lit: EquipmentPlan) -> float | None:
        return Engine.cost_for(self, routed, effort, lit)

    def plan_for(
        self,
        routed: Routed,
        algorithm: Algorithm,
        effort: Effort,
        lit: EquipmentPlan | None,
        start: EquipmentPlan | None,
    ) -> EquipmentPlan:
        began, params = time.monotonic(), self._params
        lit = lit and with_slots_freed(on_lit_fibre(lit))
        few = len(routed.requests) <= params.few_circuits
        with effort.share(params.grooming_share_of_few if few else params.grooming_share) as part:
            part.progress = None  # its totals are estimates
            part.work *= params.grooming_share_of_few if few else 1
            groomed = self._groomed(routed, algorithm, part, lit, start)
        seconds = effort.work * min(
            params.most_seconds, params.least_seconds + params.seconds_per_circuit * len(routed.requests)
        )
        with stage("Designing the line"), workers_for(effort, seconds) as workers:
            search = self._search(routed, groomed, lit, workers.seed())
            bound = self._bound(groomed, lit)

            def finished(best: Layout) -> bool:
                workers.show(best.total, min(bound, best.total))
                return best.weights.minimises_line and not best.left_out and best.total <= bound + NOISE_DB

            if effort.searches and routed.requests:
                if effort.time_limit is not None:
                    seconds = effort.time_limit - (time.monotonic() - began)
                search.improve(workers.restart(seconds), finished)
        plan = self._plan(search, lit)
        if len(plan.circuits) < len(groomed.circuits):
            carried = {circuit.id for circuit in plan.circuits}
            fewer = Routed([request for request in routed.requests if request.id in carried])
            bound = self._bound(self._groomed(fewer, algorithm, Effort(time_limit=0), lit, None), lit)
        return replace(
            plan,
            lower_bound=min(tidy(bound), plan.cost),
            muxponder_cost=None,
            notices=(*plan.notices, *_notices(plan, lit)),
        )

    def _groomed(
        self,
        routed: Routed,
        algorithm: Algorithm,
        effort: Effort,
        lit: EquipmentPlan | None,
        start: EquipmentPlan | None,
    ) -> EquipmentPlan:
        """Groom with no budget, since only the line's design knows what the order comes to."""
        unlimited = self.with_settings(budget=None)
        plan = EquipmentEngine.plan_for(unlimited, routed, algorithm, effort, lit, start)
        return replace(plan, settings=self.settings)

    def _search(
        self, routed: Routed, groomed: EquipmentPlan, lit: EquipmentPlan | None, seed: int
    ) -> LineSearch:
        task = replace(self.task(routed, lit), hardware=lit.hardware if lit else Hardware())
        if self.settings.any_route:
            free = (request for request in routed.requests if not request.fixed)
            longest = {
                r.id: self.settings.max_stretch * (self.network.length_km(r.routes[0]) or 0) for r in free
            }
            task = replace(task, longest_km=longest)
        try:
            return LineSearch(Problem(task, groomed), seed)
        except UnbuildableError as error:
            raise InputError(
                f"the catalogue's filters and ROADM degrees cannot serve the channels that are lit at {error}; "
                "add the parts that stand there to [[filters]] or [[roadms]], or check the site's node and --grid"
            ) from None

    def _plan(self, search: LineSearch, lit: EquipmentPlan | None) -> EquipmentPlan:
        """Return the plan of the best layout, with its shelves, and within any budget."""
        while True:
            layout = search.best
            plan = plan_of(layout).recounted()
            over = plan.cost - (math.inf if self.settings.budget is None else self.settings.budget)
            if over <= 0 or not layout.problem.movable & ~layout.left_out:
                break
            search.lower_budget(layout.total - over)
        left_out = (
            Rejection.of(layout.problem.circuits[k], search.reasons[k][0], blocked=search.reasons[k][1])
            for k in bits(layout.left_out)
        )
        return replace(plan, rejected=(*plan.rejected, *left_out))

    def _bound(self, groomed: EquipmentPlan, lit: EquipmentPlan | None) -> float:
        counts_nodes = self.settings.minimize == "order" and not (lit and lit.optical_channels)
        return (groomed.lower_bound or 0) + (least_nodes_price(groomed) if counts_nodes else 0)


def _notices(plan: EquipmentPlan, lit: EquipmentPlan | None) -> Iterator[str]:
    network = plan.network
    if lit and (interrupted := interruptions(lit, plan)):
        for part, channels in interrupted.items():
            yield f"fitting {part} interrupts {counted(len(channels), 'lit channel')}: {listed(channels, 8)}"
    had = {each.id for each in lit.hardware.amplifiers} if lit else set()
    huts: dict[str, set[float]] = {}
    for each in plan.hardware.amplifiers:
        if each.stand == "hut" and each.id not in had:
            link = network.link(each.source, each.target)
            km = each.km if each.source == link.source else (link.length_km or 0) - each.km
            huts.setdefault(network.link_label(link.source, link.target), set()).add(round(km, 3))
    places = [f"{link} at km {listed([f'{km:g}' for km in sorted(kms)])}" for link, kms in huts.items()]
    if places:
        needed = counted(sum(map(len, huts.values())), "hut")
        more = f", and on {counted(len(places) - _MOST_LINKS_NAMED, 'more link')}" * (
            len(places) > _MOST_LINKS_NAMED
        )
        yield f"amplifiers need {needed}, counting from each link's first site: {'; '.join(places[:_MOST_LINKS_NAMED])}{more}"
    margin = plan.equipment.margin_db or 0
    if short := [c for c in plan.optical_channels if c.margin_db is not None and c.margin_db < margin - 0.01]:
        worst = listed([f"{channel.id} ({channel.margin_db:g} dB)" for channel in short])
        yield f"kept {counted(len(short), 'live channel')} with less than the margin of {margin:g} dB: {worst}"

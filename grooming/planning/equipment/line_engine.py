"""The equipment model on a power budget: groom on estimates, then design the line with its channels."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grooming.equipment.line.bound import least_nodes_price, least_sites_price
from grooming.equipment.line.first_layout import UnbuildableError
from grooming.equipment.line.floors import BudgetReach
from grooming.equipment.line.problem import Problem, bits
from grooming.equipment.line.records import interruptions, on_lit_fibre, plan_of
from grooming.equipment.line.search import LineSearch
from grooming.equipment.line.shortfall import why_never
from grooming.equipment.slots import modes_on_grid
from grooming.model.amounts import tidy
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection
from grooming.model.settings import EquipmentSettings
from grooming.planning.engine import Request, Routed
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.planning.live.installed import with_slots_freed
from grooming.registry.algorithm import Algorithm
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming.solving.workers import workers_for
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import counted, listed

_SUM_ERROR = 1e-9  # as a share of a total
_MOST_CHANNELS_NAMED = 24


@dataclass(frozen=True)
class LineParams:
    """How the effort is shared between the grooming and the line."""

    few_circuits: int = 100  # which the line's own search can groom again
    grooming_share_of_few: float = 0.15
    grooming_share_with_filters: float = 0.4
    grooming_share: float = 0.75
    least_share: float = 0.5  # of its own time, which the line keeps if the grooming overruns
    most_seconds: float = 5.0  # of counted work, with no time limit
    seconds_a_circuit: float = 1.0  # at most
    seconds_before_rejecting: float = 0.3  # of counted work, whatever the time limit


PARAMS = LineParams()


class LineEngine(EquipmentEngine):
    """Chooses nodes, filters, frequencies and amplifiers, and changes the channels where that pays."""

    reach: BudgetReach

    def __init__(self, network: Network, settings: EquipmentSettings, catalogue: Catalogue) -> None:
        reach = BudgetReach(network, modes_on_grid(catalogue, settings.grid), catalogue)
        super().__init__(network, settings, catalogue, reach)

    def rejection(self, request: Request, demand: Demand, reason: str) -> Rejection:
        route = demand.route or self._shortest(demand.source, demand.target, demand.via)
        loss = self._why_never(request, route) if route else None
        return super().rejection(request, demand, f"{reason}; {loss}" if loss else reason)

    def with_assumed_line(self, lit: EquipmentPlan) -> EquipmentPlan:
        """Return an inventory's plan with the cheapest line that serves it, since an inventory lists none."""
        return self._plan(self._search(Routed(()), lit, lit, seed=0))

    def plan_for(
        self,
        routed: Routed,
        algorithm: Algorithm,
        effort: Effort,
        lit: EquipmentPlan | None,
        start: EquipmentPlan | None,
    ) -> EquipmentPlan:
        began = time.monotonic()
        effort = effort if algorithm.searches else replace(effort, time_limit=0)
        lit = lit and self._in_service(lit)
        with effort.share(share := self._grooming_share(routed)) as part:
            part.progress = None  # its totals are estimates
            part.work *= 1 if len(routed.requests) > PARAMS.few_circuits else share
            groomed = self._groomed(routed, algorithm, part, lit, start)
        search = self._searched(routed, groomed, lit, effort, began)
        plan, bound = self._plan(search), search.bound
        if search.best.left_out:
            carried = {circuit.id for circuit in plan.circuits}
            fewer = Routed([request for request in routed.requests if request.id in carried])
            groomed, bound = self._groomed(fewer, algorithm, Effort(time_limit=0), lit, None), 0
        # A plan that switches nothing is no better than its start but by luck, which would mislead `compare`.
        switches = any(each.switched for each in plan.hand_overs)
        if start and start.rejected == plan.rejected and (start.cost < plan.cost or not switches):
            plan = replace(start, settings=self.settings, notices=plan.notices)
        bound = max(bound, self._bound(groomed, plan, lit))
        return replace(
            plan,
            lower_bound=plan.cost if math.isclose(bound, plan.cost, rel_tol=_SUM_ERROR) else tidy(bound),
            muxponder_cost=None,
            notices=(*plan.notices, *_notices(plan, lit)),
        )

    def _in_service(self, lit: EquipmentPlan) -> EquipmentPlan:
        """Return what is lit, less the parts of fibre that has gone dark. It must be within the budget."""
        lit = with_slots_freed(on_lit_fibre(lit)).recounted()
        self.task(Routed(()), lit).check_budget()
        return lit

    def _grooming_share(self, routed: Routed) -> float:
        if len(routed.requests) <= PARAMS.few_circuits:
            return PARAMS.grooming_share_of_few
        return PARAMS.grooming_share_with_filters if self.catalogue.filters else PARAMS.grooming_share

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
        requests = {request.id: request for request in routed.requests}

        def explained(rejection: Rejection) -> Rejection:
            request = requests.get(rejection.id)
            loss = self._why_never(request, request.routes[0]) if request else None
            return replace(rejection, reason=loss) if loss else rejection

        return replace(plan, settings=self.settings, rejected=tuple(map(explained, plan.rejected)))

    def _why_never(self, request: Request, route: Route) -> str | None:
        return why_never(self.network, self.catalogue, self.reach, route, request.size, request.client)

    def _searched(
        self, routed: Routed, groomed: EquipmentPlan, lit: EquipmentPlan | None, effort: Effort, began: float
    ) -> LineSearch:
        """Return the search once it has had what is left of the effort, or has met its bound."""
        bound = self._bound(groomed, groomed, lit)
        with stage("Designing the line"), workers_for(effort, 0) as workers:
            search = self._search(routed, groomed, lit, workers.seed())

            def is_unbeatable() -> bool:
                best, least = search.best, max(bound, search.bound)
                workers.show(best.total, min(least, best.total))
                whole = best.weights.minimises_line and not (best.left_out or best.has_extra_pairs)
                return whole and best.total <= least * (1 + _SUM_ERROR)

            if effort.searches and routed.requests:
                search.improve(workers.restart(self._seconds(routed, effort, began)), is_unbeatable)
            if search.best.left_out and effort.time_limit is not None:
                last_try = Allowance(PARAMS.seconds_before_rejecting, timed=False)
                search.improve(last_try, lambda: not search.best.left_out)
        return search

    def _seconds(self, routed: Routed, effort: Effort, began: float) -> float:
        """Return the line's counted work, or what is left of the time limit."""
        if effort.time_limit is None:
            return effort.work * min(PARAMS.most_seconds, PARAMS.seconds_a_circuit * len(routed.requests))
        own = effort.time_limit * (1 - self._grooming_share(routed))
        return max(PARAMS.least_share * own, effort.time_limit - (time.monotonic() - began))

    def _search(
        self, routed: Routed, groomed: EquipmentPlan, lit: EquipmentPlan | None, seed: int
    ) -> LineSearch:
        try:
            return LineSearch(Problem(self.task(routed, lit), groomed), seed)
        except UnbuildableError as error:
            raise InputError(
                f"no filters or degrees of the catalogue can serve the channels that are lit at {error}; "
                "add the parts that stand there, or check the site's node and --grid"
            ) from None

    def _plan(self, search: LineSearch) -> EquipmentPlan:
        """Return the plan of the best layout. Its shelves can cost a little more than the search counted."""
        plan, budget = plan_of(layout := search.result()), self.settings.budget
        while budget is not None and plan.cost > budget and layout.problem.movable & ~layout.left_out:
            search.lower_budget(layout.total - (plan.cost - budget))
            plan = plan_of(layout := search.result())
        reasons = ((layout.problem.circuits[k], search.reasons[k]) for k in bits(layout.left_out))
        rejected = (Rejection.of(circuit, words, blocked=blocked) for circuit, (words, blocked) in reasons)
        return replace(plan, rejected=(*plan.rejected, *rejected))

    def _bound(self, groomed: EquipmentPlan, plan: EquipmentPlan, lit: EquipmentPlan | None) -> float:
        """The grooming's bound has only those parts of the line that a link needs whatever it carries."""
        bound = groomed.lower_bound or 0
        if self.settings.minimize != "order" or (lit and lit.optical_channels):
            return bound
        return max(bound + least_nodes_price(plan), math.floor(least_sites_price(plan)))


def _notices(plan: EquipmentPlan, lit: EquipmentPlan | None) -> Iterator[str]:
    for place, parts, channels in interruptions(lit, plan) if lit else ():
        cut = f"{counted(len(channels), 'lit channel')}: {listed(channels, _MOST_CHANNELS_NAMED)}"
        yield f"fitting {listed(parts)} {place} interrupts {cut}"
    margin = plan.equipment.margin_db or 0
    short = [c for c in plan.optical_channels if c.margin_db is not None and c.margin_db < round(margin, 2)]
    if short:
        worst = listed([f"{channel.id} ({channel.margin_db:g} dB)" for channel in short])
        yield f"kept {counted(len(short), 'live channel')} with a margin below {margin:g} dB: {worst}"

"""Adding to a live network, in either model."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from grooming.model.colouring.plan import Plan
from grooming.model.plans import AnyPlan
from grooming.model.result import Rejection
from grooming.planning.engine import Engine, PlanKind, Routed
from grooming.planning.live.changes import with_changes
from grooming.planning.live.diversity import diversity_met
from grooming.planning.live.dropping import asked_for, named, other_halves, reservation_ids, without
from grooming.planning.live.fresh import fresh_cost
from grooming.planning.pipeline import announce, route, solved
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.wording import listed


@dataclass(frozen=True)
class ExtensionParams:
    """How the effort is shared."""

    # Of a time limit, for the fresh plan. That is only a comparison, so the real plan gets more.
    fresh_share: float = 0.4
    # With no time limit, the fresh plan of more than so many gets that much less than the usual effort.
    fully_searched: int = 1000


def extend_plan(
    before: PlanKind,
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    drop: Collection[str],
    algorithm: Algorithm,
    effort: Effort,
    notices: Sequence[str],
    params: ExtensionParams = ExtensionParams(),
) -> PlanKind:
    """Return the verified plan, extended, with what it takes to buy and what a fresh plan would cost."""
    dropped = named(before, drop)
    halves = other_halves(before, dropped)
    kept = without(before, dropped | halves)
    new_notices: list[str]
    diversity, new_notices = diversity_met(kept, engine.settings.diversity)
    if halves:
        new_notices.append(f"dropped {listed(sorted(halves))} too: a protected pair goes together")
    announce(new_notices)
    routed = _routed(before, kept, engine, demands, (*notices, *new_notices))

    engine = engine.with_settings(diversity=diversity)
    with effort.share(1 - params.fresh_share) as part:
        plan = solved(engine, routed, algorithm, part, kept)
    with effort.share(params.fresh_share) as part, stage("Comparing with a fresh plan"):
        part.work *= min(1, params.fully_searched / max(1, len(plan.carried)))
        part.cost_only, part.progress = True, None  # its best is not one that the user could keep
        fresh = fresh_cost(plan, engine, routed, part)
    announce(fresh.notices)
    return with_changes(before, kept, plan, fresh)


def _routed(
    before: PlanKind,
    kept: PlanKind,
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    notices: Sequence[str],
) -> Routed:
    """Route the demands. One may come back under the id of one that was rejected or is dropped."""
    again, lit = {demand.id for demand in demands if demand.id}, {item.id for item in kept.carried}
    returning = {item.id for item in asked_for(before) if again & {item.id, item.demand}} - lit
    returning |= other_halves(before, returning) - lit
    staying = [item for item in asked_for(before) if item.id not in returning]
    in_use = {item.demand or item.id for item in staying}
    for demand in demands:
        if demand.id in in_use:
            raise InputError(f"{demand.origin}: the id {demand.id!r} is taken in the plan; give it another")
    taken = {item.id for item in staying}
    if isinstance(kept, Plan):
        taken.update(reservation_ids(kept))
    routed: Routed = route(engine, _kept_apart(before, lit, demands), notices, taken, kept.carried)
    still_rejected: list[Rejection] = [item for item in kept.rejected if item.id not in returning]
    return replace(routed, rejected=[*still_rejected, *routed.rejected])


def _kept_apart(before: AnyPlan, lit: Collection[str], demands: Sequence[Demand]) -> list[Demand]:
    """A demand that comes back must still stay apart from the lit ones that named it."""
    naming: defaultdict[str | None, list[str]] = defaultdict(list)
    for item in before.carried:
        for name in item.diverse_from if item.id in lit else ():
            naming[name].append(item.demand or item.id)
    return [
        replace(demand, diverse_from=tuple(dict.fromkeys((*demand.diverse_from, *naming[demand.id]))))
        if demand.id in naming
        else demand
        for demand in demands
    ]

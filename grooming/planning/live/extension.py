"""Adding to a live network, in either model: what changes, and what a fresh plan would cost instead."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from grooming.model.amounts import tidy
from grooming.model.plans import AnyPlan
from grooming.model.result import Rejection
from grooming.model.settings import Diversity
from grooming.planning.engine import Engine, PlanKind, Routed
from grooming.planning.live.dropping import asked_for, named, other_halves, without
from grooming.planning.live.models import Changes, live_model
from grooming.planning.live.spares import paired, spares_for
from grooming.planning.pipeline import announce, route, solved, verified
from grooming.planning.protection.ties import Spare
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming.verify.protection import protection_faults
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed


@dataclass(frozen=True)
class ExtensionParams:
    """How the effort is shared."""

    # Of a time limit, for the fresh plan. That is only a comparison, so the real plan gets more.
    fresh_share: float = 0.4
    # With no time limit, the fresh plan of more than so many gets that much less than the usual effort.
    fully_searched: int = 1000


class Fresh(NamedTuple):
    """The cost of a fresh plan, or None with a notice if the plan's own cannot be set beside it."""

    cost: float | None
    notices: tuple[str, ...] = ()


def extend_plan(
    before: PlanKind,
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    drop: Collection[str],
    algorithm: Algorithm,
    effort: Effort,
    notices: Sequence[str],
    *,
    add_spare: Collection[str] = (),
    compare: bool = True,
    params: ExtensionParams = ExtensionParams(),
) -> PlanKind:
    """Return the verified plan, extended, with what it takes to buy. `compare` prices a fresh plan too."""
    dropped = named(before, drop, "--drop")
    halves = other_halves(before, dropped)
    kept = without(before, dropped | halves)
    new_notices: list[str]
    diversity, new_notices = diversity_met(kept, engine.settings.diversity)
    if halves:
        new_notices.append(f"dropped {listed(sorted(halves))} too: a protected pair goes together")
    announce(new_notices)
    spares: list[Spare] = spares_for(before, kept, add_spare)
    routed = _routed(before, kept, engine, [*demands, *spares], (*notices, *new_notices))

    engine = engine.with_settings(diversity=diversity)
    # A channel that is emptied keeps its frequency if new circuits can use it. Each that they do not
    # use is released, and the plan is made again with the spectrum that this frees.
    affordable = engine.settings.budget is None or before.cost <= engine.settings.budget
    filled = live_model(before).filled_channels
    staying = filled(before) - filled(kept) if routed.requests and affordable else set()
    share = 1 - params.fresh_share * compare
    while True:
        share /= 2 if staying else 1
        kept = without(before, dropped | halves, staying)
        with effort.share(share) as part:
            plan = solved(engine, routed, algorithm, part, kept)
        if not (unused := staying - filled(plan)):
            break
        staying -= unused
    if spares:
        plan = verified(paired(plan, spares))
    if not compare:
        return with_changes(before, kept, plan, Fresh(None))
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
    taken = {item.id for item in staying}.union(live_model(kept).ids_taken_by_idle(kept))
    demands = _beside_lit_pairs(kept, engine, _kept_apart(before, lit, demands))
    routed: Routed = route(engine, demands, notices, taken, kept.carried)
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


def _beside_lit_pairs(kept: AnyPlan, engine: Engine[Any], demands: Sequence[Demand]) -> Sequence[Demand]:
    """An optical demand can fill a lit protected channel between its sites only by taking the same route."""
    pairs = {frozenset((w[0], w[-1])): (w, spare) for hops in kept.spare_hops.values() for w, spare in hops}
    tied = {name for item in (*demands, *kept.carried) for name in item.diverse_from} if pairs else set()

    def beside(demand: Demand) -> Demand:
        pair = (
            pairs.get(frozenset((demand.source, demand.target)), ()) if demand.protection == "optical" else ()
        )
        bound = (
            demand.route or demand.via or demand.diverse_from or demand.id in tied or demand.max_latency_ms
        )
        if pair and not bound and all(engine.fits_one_channel(demand.gbps or 0, half) for half in pair):
            return replace(demand, route=pair[0])
        return demand

    return list(map(beside, demands)) if pairs else demands


def diversity_met(lit: PlanKind, asked: Diversity) -> tuple[Diversity, list[str]]:
    """Return the strictest diversity that the lit routes have, up to that asked. If less, say so."""

    def faults(diversity: Diversity) -> list[str]:
        return protection_faults(
            replace(lit, settings=lit.settings.model_copy(update={"diversity": diversity}))
        )

    if not (short := faults(asked)):
        return asked, []
    met: Diversity = "link" if asked == "site" and not faults("link") else "best"
    more = f" (and {len(short) - 1:,} more like it)" * (len(short) > 1)
    return met, [
        f"live {short[0]}{more}. Nothing live moves, so the plan's diversity is recorded as {met}; "
        f"new routes keep to {asked} now, but in a later `extend` only if you give --diversity {asked}"
    ]


def with_changes(before: PlanKind, kept: PlanKind, plan: PlanKind, fresh: Fresh) -> PlanKind:
    """Return the plan with its `extension`. `kept` is what stayed lit of the plan `before`."""
    stayed = {item.id for item in kept.carried}
    added = tuple(item.id for item in plan.carried if item.id not in stayed)
    dropped = tuple(item.id for item in before.carried if item.id not in stayed)
    if fresh.notices:
        plan = replace(plan, notices=(*plan.notices, *fresh.notices))
    extended: PlanKind = live_model(plan).extended(before, kept, plan, Changes(added, dropped, fresh.cost))
    return extended


def fresh_cost(plan: PlanKind, engine: Engine[PlanKind], added: Routed, effort: Effort) -> Fresh:
    """Plan all that is carried again, round the reservations. Only the `added` may change their routes."""
    model, new = live_model(plan), {request.id: request for request in added.requests}
    requests = [new.get(item.id) or model.request_for(item) for item in plan.carried]
    if not requests:
        return Fresh(plan.cost)
    sized = {(request.size, request.routes[0]) for request in requests}
    if any(engine.beyond_reach(route) or engine.why_too_large(size, route) for size, route in sized):
        return Fresh(None, ("no fresh plan is compared, as new equipment could not carry all that is live",))
    dark = replace(model.dark(plan), rejected=())
    cost = engine.with_settings(budget=None).cost_for(Routed(requests), effort, dark)
    if unpriced := model.missing_prices(plan):
        return Fresh(None, (_estimate(plan.cost, unpriced, cost),))
    return Fresh(plan.cost if cost is None else min(cost, plan.cost))


def _estimate(cost: float, unpriced: list[float], fresh: float | None) -> str:
    why = f"no fresh plan is compared, for want of the mode of {counted(len(unpriced), 'live channel')}"
    if fresh is None:
        return why
    whole = tidy(cost + sum(unpriced))
    saving = f"would save {tidy(whole - fresh):,} of {whole:,}" if fresh < whole else "would save nothing"
    return f"{why}; priced at the cheapest that would do, a fresh plan {saving}"

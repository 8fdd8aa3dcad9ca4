"""What the same traffic would cost if nothing were lit."""

from collections.abc import Iterator
from typing import NamedTuple

from grooming.model.amounts import tidy
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.planning.engine import Engine, PlanKind, Request, Routed
from grooming.planning.live.dropping import asked_for, without
from grooming.solving.effort import Effort
from grooming_topologies.demands import Lightpath
from grooming_topologies.wording import counted


class Fresh(NamedTuple):
    """The cost of a fresh plan, or None with a notice if the plan's own cannot be set beside it."""

    cost: float | None
    notices: tuple[str, ...] = ()


def fresh_cost(plan: PlanKind, engine: Engine[PlanKind], added: Routed, effort: Effort) -> Fresh:
    """Plan all that is carried again, round the reservations. Only the `added` may change their routes."""
    requests = list(_requests(plan, added))
    if not requests:
        return Fresh(plan.cost)
    sized = {(request.size, request.routes[0]) for request in requests}
    if any(engine.beyond_reach(route) or engine.why_too_large(size, route) for size, route in sized):
        return Fresh(None, ("no fresh plan is compared, as new equipment could not carry all that is live",))
    unlimited = engine.with_settings(budget=None)
    dark = without(plan, {item.id for item in asked_for(plan)})
    cost = unlimited.cost_for(Routed(requests), effort, dark)
    if isinstance(plan, EquipmentPlan) and (unpriced := _least_prices(plan)):
        return Fresh(None, (_estimate(plan.cost, unpriced, cost),))
    return Fresh(plan.cost if cost is None else min(cost, plan.cost))


def _requests(plan: AnyPlan, added: Routed) -> Iterator[Request]:
    new = {request.id: request for request in added.requests}
    for item in plan.carried:
        size = item.units if isinstance(item, Lightpath) else item.gbps
        yield new.get(item.id) or Request(
            item.id, size, item.profit, (item.route,), item.demand, item.protects, item.diverse_from, True
        )


def _least_prices(plan: EquipmentPlan) -> list[float]:
    """Return, for each channel in use whose mode is not known, the price of the cheapest that would do."""
    modes, prices = plan.equipment.modes, []
    for channel in plan.optical_channels:
        if channel.mode is None and (riders := plan.riders[channel.id]):
            load, km = sum(rider.gbps for rider in riders), plan.network.length_km(channel.route) or 0
            fast = [mode for mode in modes if mode.gbps >= load] or [max(modes, key=lambda mode: mode.gbps)]
            fitting = [mode for mode in fast if (mode.reach_km or km) >= km] or fast
            prices.append(2 * min(mode.price for mode in fitting))
    return prices


def _estimate(cost: float, unpriced: list[float], fresh: float | None) -> str:
    why = f"no fresh plan is compared, for want of the mode of {counted(len(unpriced), 'live channel')}"
    if fresh is None:
        return why
    whole = tidy(cost + sum(unpriced))
    saving = f"would save {tidy(whole - fresh):,} of {whole:,}" if fresh < whole else "would save nothing"
    return f"{why}; priced at the cheapest that would do, a fresh plan {saving}"

"""Planning over years. Each year builds on the last, and nothing lit moves.

The years are planned twice. Year by year, each is an extension of the one before. Looking ahead, the
last year's traffic is planned at once and then built in phases, each of which buys only what its own
circuits need. Whichever spends less is kept.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.forecast import Forecast, Year, link_room, spend_of
from grooming.planning.engine import Engine, Routed
from grooming.planning.live.dropping import asked_for
from grooming.planning.live.extension import Fresh, extend_plan, with_changes
from grooming.planning.live.phasing import phases
from grooming.planning.pipeline import announce, solved
from grooming.planning.routing.requests import demand_names
from grooming.registry.planners import AUTO
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.demands import Demand
from grooming_topologies.wording import counted


@dataclass(frozen=True)
class ForecastParams:
    """How a time limit is shared."""

    ahead_share: float = 0.5  # for all the years at once; the years on their own share the rest equally


def forecast_plans(
    start: EquipmentPlan,
    engine: Engine[EquipmentPlan],
    added: Sequence[Sequence[Demand]],
    effort: Effort,
    notices: Sequence[str],
    params: ForecastParams = ForecastParams(),
) -> Forecast:
    """Return the forecast in which each year from 1 adds its own demands."""
    if (budget := engine.settings.budget) is not None:
        announce(
            unused := [f"the plan's budget of {budget:,.14g} was for that plan alone, so it was not used"]
        )
        engine, notices = engine.with_settings(budget=None), [*notices, *unused]
    looks_ahead = sum(map(bool, added)) > 1
    share, plans = (1 - params.ahead_share * looks_ahead) / len(added), [start]
    for year, demands in enumerate(added, 1):
        with effort.share(share) as part, stage(f"Planning year {year}"):
            plans.append(extend_plan(plans[-1], engine, demands, (), AUTO, part, notices, compare=False))
    del plans[0]
    year_by_year, said = spend_of(plans), list(notices)
    if looks_ahead:
        with effort.share(params.ahead_share) as part, stage("Planning the years together"):
            ahead = list(_in_phases(start, engine, added, part, notices))
        gains = [len(phase.circuits) - len(plan.circuits) for phase, plan in zip(ahead, plans, strict=True)]
        if min(gains) >= 0 and (spend_of(ahead), -sum(gains)) < (year_by_year, 0):
            plans = ahead
        elif gains[-1] > 0:
            said.append(
                f"planned all at once, the last year would carry {counted(gains[-1], 'more circuit')}, "
                f"for a spend of {spend_of(ahead):,} in all"
            )
            announce(said[-1:])
    years = (Year(year, plan, _full_links(start, plan)) for year, plan in enumerate(plans, 1))
    return Forecast(start, tuple(years), year_by_year, tuple(said))


def _full_links(start: EquipmentPlan, plan: EquipmentPlan) -> tuple[str, ...]:
    rooms = zip(plan.network.links, link_room(start, plan), strict=True)
    return tuple(plan.network.link_label(link.source, link.target) for link, room in rooms if room.full)


def _in_phases(
    start: EquipmentPlan,
    engine: Engine[EquipmentPlan],
    added: Sequence[Sequence[Demand]],
    effort: Effort,
    notices: Sequence[str],
) -> Iterator[EquipmentPlan]:
    """Yield each year's part of one plan for all the demands."""
    dated = [(year, demand) for year, demands in enumerate(added, 1) for demand in demands]
    taken = {item.id for item in asked_for(start)}
    names = demand_names([demand for _, demand in dated], taken)
    by_name = {
        name: replace(demand, id=name, year=year) for name, (year, demand) in zip(names, dated, strict=True)
    }
    demands = [replace(demand, year=0) for demand in by_name.values()]
    last = extend_plan(start, engine, demands, (), AUTO, effort, notices, compare=False)
    lit = {circuit.id for circuit in start.circuits}
    demand_of = {
        item.id: by_name[name]
        for item in asked_for(last)
        if item.id not in lit and (name := item.demand or item.id) in by_name
    }

    engine, before = engine.with_settings(diversity=last.settings.diversity), start
    for year, plan in enumerate(phases(start, last, demand_of, len(added)), 1):
        plan = solved(engine, Routed((), plan.rejected, last.notices), AUTO, Effort(time_limit=0), plan)
        # Nothing is proved of one phase alone.
        bound = last.lower_bound if year == len(added) else None
        plan = replace(plan, lower_bound=bound, muxponder_cost=None, algorithm=last.algorithm)
        yield (before := with_changes(before, before, plan, Fresh(None)))

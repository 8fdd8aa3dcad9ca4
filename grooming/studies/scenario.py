"""Planning one combination of a study."""

import time

from grooming.model.study import Failure, Figures, Outcome, Scenario
from grooming.outputs.view import view_of
from grooming.planning.choice import engine_for
from grooming.planning.pipeline import make_plan
from grooming.planning.verdict import unexcused
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming.studies.growth import grown


def plan_scenario(scenario: Scenario) -> Outcome:
    """Plan on one core. Whatever goes wrong is returned, not raised."""
    began = time.monotonic()
    try:
        engine = engine_for(scenario.network, scenario.settings, scenario.catalogue, scenario.line_system)
        demands = grown(scenario.demands, scenario.growth, engine.rates)
        effort = Effort(scenario.time_limit, scenario.seed, threads=1)
        plan = make_plan(engine, demands, find(scenario.algorithm), effort)
    except (Exception, SystemExit) as error:
        return Failure.of(error)
    return Figures(
        carried=len(plan.carried),
        rejected=len(plan.rejected),
        totals=view_of(plan).figures(),
        cost=plan.cost,
        lower_bound=plan.lower_bound,
        gap=plan.gap,
        seconds=round(time.monotonic() - began, 2),
        rejection=next((rejection.reason for rejection in unexcused(plan)), None),
        notices=list(plan.notices),
    )

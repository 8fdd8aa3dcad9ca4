"""The pipeline that both models share: route, solve with the model's engine, and verify."""

import logging
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from grooming.model.plans import Carried
from grooming.model.settings import STRICTEST_FIRST
from grooming.planning.engine import Engine, PlanKind, Routed
from grooming.planning.routing.demands import route_requests
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming.solving.workers import ended_by_ctrl_c
from grooming.verify.errors import InvalidPlan
from grooming.verify.plans import find_faults
from grooming_topologies.demands import Demand

Result = TypeVar("Result")

_log = logging.getLogger("grooming")


class Trial(NamedTuple, Generic[Result]):
    """The name of an algorithm or an architecture, its verified plan, and how long that took."""

    algorithm: str
    plan: Result
    seconds: float


def make_plan(
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    algorithm: Algorithm,
    effort: Effort,
    notices: Sequence[str] = (),
) -> PlanKind:
    """Return a verified plan for the demands. `notices` are what was assumed before."""
    return solved(engine, route(engine, demands, notices), algorithm, effort)


def route(
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    notices: Sequence[str],
    taken: Collection[str] = (),
    lit: Sequence[Carried] = (),
) -> Routed:
    """Return the routed requests, as `route_requests` does, and say at once what routing assumed."""
    with stage("Routing"):
        routed: Routed = route_requests(engine, demands, taken, lit)
    announce(routed.notices)
    return replace(routed, notices=(*notices, *routed.notices))


def solved(
    engine: Engine[PlanKind],
    routed: Routed,
    algorithm: Algorithm,
    effort: Effort,
    lit: PlanKind | None = None,
) -> PlanKind:
    """Return a verified plan that adds the requests to all that is `lit`."""
    plan = _as_diverse_as(routed, engine).solve(routed, algorithm, effort, lit)
    announce(plan.notices[len(routed.notices) :])
    with ended_by_ctrl_c(effort):
        verified(plan)
    if effort.interrupted:
        _log.info("interrupted; this is the best plan so far")
    return plan


def trials(
    engine: Engine[PlanKind], demands: Sequence[Demand], effort: Effort, notices: Sequence[str] = ()
) -> Iterator[Trial[PlanKind]]:
    """Yield a trial of each of the engine's alternatives, until one is interrupted."""
    routed = route(engine, demands, notices)
    began = time.perf_counter()
    for name, plan in _as_diverse_as(routed, engine).alternatives(routed, effort):
        if effort.progress:  # a search that ends early has not said that it is done
            effort.progress(1.0, plan.cost, plan.lower_bound or 0)
        yield Trial(name, verified(plan), time.perf_counter() - began)
        if effort.interrupted:
            _log.info("interrupted; these are the plans so far")
            return
        began = time.perf_counter()


def _as_diverse_as(routed: Routed, engine: Engine[PlanKind]) -> Engine[PlanKind]:
    """A plan records one diversity, which all its routes must have."""
    loosest = max(engine.settings.diversity, routed.diversity or "site", key=STRICTEST_FIRST.index)
    return engine.with_settings(diversity=loosest)


def verified(plan: PlanKind) -> PlanKind:
    """Return the plan. Raises `InvalidPlan` if it breaks a rule."""
    with stage("Verifying"):
        if faults := find_faults(plan):
            raise InvalidPlan(f"the plan of {plan.algorithm}", faults)
    return plan


def announce(notices: Sequence[str]) -> None:
    """Log notices that arise after reading, so that the command shows them before any long search."""
    for notice in notices:
        _log.info("%s", notice)

"""From jobs and their limits to a verified schedule and its lower bound."""

from dataclasses import replace

from grooming.busytime.flexible.equal_lengths import FEWEST
from grooming.busytime.flexible.machines import folded
from grooming.busytime.jobs import LEAST, NotApplicable, Schedule
from grooming.registry.algorithm import Algorithm
from grooming.scheduling.limits import exhaustive, none_exists, none_found, refuse_overload, trimmed
from grooming.scheduling.running import candidates, proves, run
from grooming.scheduling.spec import ScheduleSpec
from grooming.scheduling.verify import schedule_faults
from grooming.solving.effort import Effort
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted

_TIDIED_UP_TO_JOBS = 500


def solve(spec: ScheduleSpec, algorithm: Algorithm, effort: Effort) -> tuple[Schedule, float]:
    """Return a schedule within the limits, and a lower bound for the jobs that it runs."""
    if not spec.listing.jobs:
        return Schedule(spec.capacity, ()), 0
    refuse_overload(spec)
    schedule, bound = _auto(spec, effort) if algorithm.searches_schedules else _named(spec, algorithm)
    if faults := schedule_faults(schedule, spec):
        raise InvalidPlan(f"the schedule of {algorithm.name}", faults)
    if schedule.rejected:
        bound = spec.lower_bound(without=frozenset(job.id for job in schedule.rejected))
    return schedule, bound


def _named(spec: ScheduleSpec, algorithm: Algorithm) -> tuple[Schedule, float]:
    try:
        own = run(algorithm, spec)
    except NotApplicable as error:
        others = ", ".join(["auto", *(other.name for other, _ in candidates(spec) if other)])
        raise InputError(f"{algorithm.name} does not apply: {error}. These do: {others}") from None
    _refuse_if_too_few(spec, algorithm, own)
    schedule = trimmed(own, spec)
    if len(schedule.rejected) > len(own.rejected):
        if spec.budget is None:
            needed = counted(len(folded(own).machines), "machine")
            raise none_found(spec, f"{algorithm.name} takes {needed}; try --algorithm auto")
        schedule = _retimed(schedule, spec, 0, Effort(time_limit=0))
    return schedule, own.busy_time if proves(algorithm, own, LEAST) else spec.lower_bound()


def _auto(spec: ScheduleSpec, effort: Effort) -> tuple[Schedule, float]:
    """The best of the algorithms that apply, improved by search."""
    bound: float = spec.lower_bound()
    starts = []
    for algorithm, own in candidates(spec):
        _refuse_if_too_few(spec, algorithm, own)
        if proves(algorithm, own, LEAST):
            bound = own.busy_time
        starts.append(trimmed(own, spec))
        if spec.score(starts[-1]) <= (0, bound):
            break
    best = min(starts, key=spec.score)
    if best.rejected and spec.budget is None:
        best = exhaustive(spec) or best
    # Even with no search, placing jobs with windows greedily beats the papers' starts by far.
    if best.rejected or (best.busy_time > bound and (effort.searches or spec.listing.fixed is None)):
        best = _improved(best, spec, bound, effort)
    if best.rejected and spec.budget is None:
        left = counted(len(best.rejected), "job")
        raise none_found(spec, f"the best attempt left out {left}; raise --time-limit or --machines")
    best = _on_fewer_machines(folded(best), spec)
    return replace(best, guarantee=LEAST) if best.busy_time <= bound and not best.rejected else best, bound


def _on_fewer_machines(schedule: Schedule, spec: ScheduleSpec) -> Schedule:
    """Busy time alone does not mind a machine more, where moving a few jobs in time would save it."""
    if spec.listing.fixed is None and len(spec.listing.jobs) <= _TIDIED_UP_TO_JOBS:
        while len(schedule.machines) > 1:
            tighter = replace(spec, max_machines=len(schedule.machines) - 1)
            other = _retimed(trimmed(schedule, tighter), tighter, 0, Effort(time_limit=0))
            if spec.score(other) > spec.score(schedule):
                break
            schedule = folded(other)
    return schedule


def _refuse_if_too_few(spec: ScheduleSpec, algorithm: Algorithm | None, own: Schedule) -> None:
    too_many = spec.max_machines is not None and len(own.machines) > spec.max_machines
    if too_many and spec.budget is None and proves(algorithm, own, FEWEST):
        raise none_exists(spec, f"the fewest that will do is {len(own.machines):,}")


def _improved(start: Schedule, spec: ScheduleSpec, bound: float, effort: Effort) -> Schedule:
    # The planner's search neither moves jobs in time, nor makes room for those that must run and do not.
    if spec.listing.fixed is None or not effort.searches or (start.rejected and spec.budget is None):
        return _retimed(start, spec, bound, effort)
    from grooming.colouring.search.jobs import improve_schedule

    by_id = {job.id: job for job in spec.listing.fixed}  # with their profits
    machines = tuple(tuple(by_id[job.id] for job in machine) for machine in start.machines)
    found = improve_schedule(
        Schedule(spec.capacity, machines, tuple(by_id[job.id] for job in start.rejected)),
        budget=spec.budget,
        max_machines=spec.max_machines,
        lower_bound=bound,
        effort=effort,
    )
    return min(start, found, key=spec.score)


def _retimed(start: Schedule, spec: ScheduleSpec, bound: float, effort: Effort) -> Schedule:
    from grooming.scheduling.retime.search import retime

    return retime(start, spec.workload, spec.listing.profits, bound, effort)

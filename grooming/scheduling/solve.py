"""From jobs and their limits to a verified schedule and its lower bound."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grooming.busytime.first_fit import first_fit
from grooming.busytime.flexible.doubler import doubled
from grooming.busytime.flexible.equal_lengths import FEWEST
from grooming.busytime.flexible.machine_limit import any_schedule, overload, urgent_first
from grooming.busytime.flexible.machines import busy_periods, folded
from grooming.busytime.jobs import LEAST, Job, NotApplicable, Schedule, schedule_of, span
from grooming.busytime.windows import Workload
from grooming.registry import BUILT_IN, algorithms, guarded
from grooming.registry.algorithm import Algorithm
from grooming.scheduling.job_list import ScheduleSpec
from grooming.scheduling.times import time_text
from grooming.scheduling.verify import schedule_faults
from grooming.solving.effort import Effort
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted

_TIDIED_UP_TO_JOBS = 500
_COSTLY_UP_TO_FIXED_JOBS = 200
_COSTLY_UP_TO_WINDOWS = 1000
_EXACT = "least busy time", "most jobs"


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


def candidates(spec: ScheduleSpec) -> Iterator[tuple[Algorithm | None, Schedule]]:
    """Yield the result of each algorithm that applies and is affordable. There is always one."""
    for algorithm in _affordable(spec):
        try:
            yield algorithm, run(algorithm, spec)
        except NotApplicable:
            pass
        except InputError as error:
            warnings.warn(f"auto passed over {algorithm.name}: {error}", stacklevel=2)
    jobs = [job.thriftiest() for job in spec.listing.jobs]
    if spec.max_machines is not None:
        yield None, urgent_first(jobs, spec.capacity, spec.max_machines)
    if spec.listing.fixed is None:
        yield None, replace(first_fit(doubled(jobs), spec.capacity), guarantee=None)


def proves(algorithm: Algorithm | None, schedule: Schedule, claim: str) -> bool:
    """Return whether a schedule's guarantee ends in a claim that can be relied on. A plugin's is not."""
    return algorithm in BUILT_IN and not schedule.rejected and (schedule.guarantee or "").endswith(claim)


def _affordable(spec: ScheduleSpec) -> list[Algorithm]:
    rows = sum(len(job.windows) for job in spec.listing.jobs)
    if spec.listing.fixed is None:
        small = rows <= _COSTLY_UP_TO_WINDOWS
        return [a for a in algorithms() if a.schedule_flexible and (small or not a.costly)]
    # The exact ones are worth their time, and refuse by themselves what they cannot afford.
    small = rows <= _COSTLY_UP_TO_FIXED_JOBS
    return [a for a in algorithms() if a.schedule and (small or not a.costly or a.guarantee in _EXACT)]


def run(algorithm: Algorithm, spec: ScheduleSpec) -> Schedule:
    """Return the algorithm's own result, whatever the limits. Raises `NotApplicable` outside its class."""
    if algorithm in BUILT_IN:
        return _call(algorithm, spec)
    with guarded(algorithm):
        schedule = _call(algorithm, spec)
        faults = schedule_faults(schedule, spec)
    if faults:
        raise InvalidPlan(f"the schedule of {algorithm.name}", faults)
    return _on_ticks(schedule)


def _call(algorithm: Algorithm, spec: ScheduleSpec) -> Schedule:
    fixed = spec.listing.fixed
    if algorithm.budgeted and spec.budget is None:
        raise NotApplicable("it needs --budget")
    if algorithm.schedule and fixed is not None:
        return algorithm.schedule(Workload(tuple(fixed), spec.capacity, spec.budget, spec.max_machines))
    if algorithm.schedule_flexible:
        return algorithm.schedule_flexible(spec.workload)
    if algorithm.schedule:
        raise NotApplicable("it needs fixed starts and ends, and these jobs have windows")
    raise NotApplicable("it does not schedule a table of jobs")


def _on_ticks(schedule: Schedule) -> Schedule:
    """Move each start back to a whole tick. Windows and durations are whole, so no rule breaks."""
    machines = (
        (replace(job, start=math.floor(job.start), end=math.floor(job.end)) for job in machine)
        for machine in schedule.machines
    )
    guarantee = str(schedule.guarantee) if schedule.guarantee else None
    return replace(schedule_of(machines, schedule.capacity, guarantee), rejected=tuple(schedule.rejected))


class NoSchedule(InputError):
    """The jobs were not put on the machines allowed. If `proved`, they cannot be."""

    proved = False


def none_exists(spec: ScheduleSpec, why: str) -> NoSchedule:
    """Return the error for a machine limit that is proved too low."""
    error = NoSchedule(f"no schedule exists {_limit(spec)}: {why}; raise --machines or -g")
    error.proved = True
    return error


def none_found(spec: ScheduleSpec, why: str) -> NoSchedule:
    """Return the error for a machine limit that was not met, and not proved too low."""
    return NoSchedule(f"no schedule was found {_limit(spec)}, though one may exist: {why}")


def refuse_overload(spec: ScheduleSpec) -> None:
    """Raise `NoSchedule` if more work is due by some time than the machines can do."""
    if spec.max_machines is None or spec.budget is not None:
        return
    tick = overload(spec.listing.jobs, spec.capacity, spec.max_machines)
    if tick is not None:
        raise none_exists(spec, f"more is due by {time_text(spec.listing.clock.time(tick))} than fits")


def exhaustive(spec: ScheduleSpec) -> Schedule | None:
    """Return a schedule within the machine limit, or None if there are too many to try."""
    try:
        schedule = any_schedule(spec.listing.jobs, spec.capacity, spec.max_machines or len(spec.listing.jobs))
    except NotApplicable:
        return None
    if schedule is None:
        raise none_exists(spec, "every way to place the jobs was tried")
    return schedule


def trimmed(schedule: Schedule, spec: ScheduleSpec) -> Schedule:
    """Return the schedule, less the busy periods and machines that pay worst, until it keeps the limits."""

    def profit(jobs: Sequence[Job]) -> float:
        return len(jobs) if spec.budget is None else sum(spec.listing.profits[job.id] for job in jobs)

    kept: Sequence[Sequence[Job]] = schedule.machines
    if spec.budget is not None and schedule.busy_time > spec.budget:
        periods = [period for machine in schedule.machines for period in busy_periods(machine)]
        left: float = spec.budget
        kept = affordable = []
        for period in sorted(periods, key=lambda jobs: -profit(jobs) / span(jobs)):
            if span(period) <= left:
                affordable.append(period)
                left -= span(period)
    if spec.max_machines is not None and len(kept) > spec.max_machines:
        kept = folded(Schedule(spec.capacity, tuple(map(tuple, kept)))).machines
        if len(kept) > spec.max_machines:
            kept = sorted(kept, key=profit, reverse=True)[: spec.max_machines]
    running = {job.id for machine in kept for job in machine}
    dropped = [job for machine in schedule.machines for job in machine if job.id not in running]
    guarantee = None if dropped else schedule.guarantee
    return Schedule(spec.capacity, tuple(map(tuple, kept)), (*schedule.rejected, *dropped), guarantee)


def _limit(spec: ScheduleSpec) -> str:
    return f"on {counted(spec.max_machines or 0, 'machine')} of capacity {spec.capacity}"

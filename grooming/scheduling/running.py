"""Running the algorithms of the registry on jobs: one by name, or all from which `auto` may start."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace

from grooming.busytime.first_fit import first_fit
from grooming.busytime.flexible.doubler import doubled
from grooming.busytime.flexible.urgent_first import urgent_first
from grooming.busytime.jobs import NotApplicable, Schedule, schedule_of
from grooming.busytime.windows import Workload
from grooming.registry import BUILT_IN, algorithms, guarded
from grooming.registry.algorithm import Algorithm
from grooming.scheduling.spec import ScheduleSpec
from grooming.scheduling.verify import schedule_faults
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError

_COSTLY_UP_TO_FIXED_JOBS = 200
_COSTLY_UP_TO_WINDOWS = 1000
_EXACT = "least busy time", "most jobs"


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

"""Read, solve and verify: the steps of `grooming schedule`."""

import math
from numbers import Integral, Real
from typing import Any

from grooming.registry import find
from grooming.registry.literature import UNLIMITED
from grooming.scheduling.job_list import ScheduleSpec, job_list
from grooming.scheduling.solve import solve
from grooming.scheduling.sources import JobSource, job_rows
from grooming.scheduling.times import Clock
from grooming.scheduling.timetable import Timetable, timetable_of
from grooming.scheduling.verify import timetable_faults
from grooming.solving.effort import Effort, Progress
from grooming.solving.stages import stage
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_GROOMING_FACTOR

_DEFAULT_CAPACITY = 4


def make_timetable(
    jobs: JobSource,
    g: int | None,
    algorithm: str,
    budget: float | None,
    machines: int | None,
    effort: Effort,
    **hints: Any,
) -> Timetable:
    """Return a verified timetable. `grooming.schedule` describes the arguments; `hints` go to `job_rows`."""
    g, machines = _count("-g", g, MAX_GROOMING_FACTOR), _count("--machines", machines, 10**9)
    if budget is not None and not (isinstance(budget, Real) and 0 <= budget < math.inf):
        raise InputError(f"--budget is {budget!r}; give a busy time of 0 or more")
    chosen = find(algorithm)

    with stage("Reading"):
        source = job_rows(jobs, **hints)
    notices = list(source.notices)
    capacity = g or source.capacity or (None if chosen.input_class == UNLIMITED else _DEFAULT_CAPACITY)
    if source.capacity not in (None, capacity):
        notices.append(f"-g {capacity} was used, where the file gives a capacity of {source.capacity}")
    listing = job_list(source.rows, capacity)
    capacity = capacity or sum(job.envelope.demand for job in listing.jobs) or 1

    spec = ScheduleSpec(
        listing, capacity, None if budget is None else listing.clock.ticks_within(budget), machines
    )
    effort.progress = effort.progress and _in_units(effort.progress, listing.clock)
    found, bound = solve(spec, chosen, effort)
    timetable = timetable_of(found, spec, bound, chosen.name, (*notices, *listing.notices))
    if faults := timetable_faults(timetable):
        raise InvalidPlan(f"the schedule of {chosen.name}", faults)
    return timetable


def _count(flag: str, value: object, most: int) -> int | None:
    if value is None:
        return None
    if not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{flag} is {value!r}; give a whole number from 1 to {most:,}")
    return int(value)


def _in_units(progress: Progress, clock: Clock) -> Progress:
    return lambda done, cost, bound: progress(done, clock.length(cost), clock.length(bound))

"""What algorithms ask of their input: sound jobs, and the classes on which the literature proves more.

Each check of a class names two jobs that break it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from itertools import pairwise
from operator import attrgetter
from typing import Literal, TypeVar, cast

from grooming.busytime.jobs import Job, NotApplicable, Schedule

_Scheduler = TypeVar("_Scheduler", bound=Callable[..., Schedule])

InputClass = Literal["equal", "clique", "one-sided", "proper", "laminar"]


def check_demand(job_id: str, demand: int, capacity: int) -> None:
    """Raise `ValueError` unless a machine can run the job."""
    if not 1 <= demand <= capacity:
        raise ValueError(f"job {job_id} has demand {demand}; give it from 1 to the capacity, {capacity}")


def checked(algorithm: _Scheduler) -> _Scheduler:
    """Refuse impossible jobs, and spare the algorithm those of no length, which fit anywhere for nothing."""

    @wraps(algorithm)
    def run(jobs: Sequence[Job], capacity: int, *args: object, **options: object) -> Schedule:
        if capacity < 1:
            raise ValueError(f"the capacity is {capacity}; give 1 or more")
        lasting: list[Job] = []
        instant: list[Job] = []
        for job in jobs:
            if not -math.inf < job.start <= job.end < math.inf:
                raise ValueError(f"job {job.id} runs from {job.start} to {job.end}; end it after it starts")
            check_demand(job.id, job.demand, capacity)
            (lasting if job.start < job.end else instant).append(job)
        schedule = algorithm(lasting, capacity, *args, **options) if lasting else Schedule(capacity, ())
        if not instant:
            return schedule
        first, *others = schedule.machines or ((),)
        return replace(schedule, machines=((*first, *instant), *others))

    return cast(_Scheduler, run)


_REASONS: dict[InputClass, str] = {
    "equal": "it needs equal demands, and jobs {} and {} differ",
    "clique": "it needs a time at which all jobs run, and jobs {} and {} do not overlap",
    "one-sided": "it needs all jobs to start together or to end together, and jobs {} and {} do neither",
    "proper": "it needs that no job lies within a longer one, and job {} lies within {}",
    "laminar": "it needs any two jobs to be nested or apart, and jobs {} and {} partly overlap",
}


class OutsideClass(NotApplicable):
    """Two jobs show that the input is not of a class. A caller may put that in its own words."""

    def __init__(self, needed: InputClass, one: str, other: str) -> None:
        super().__init__(needed, one, other)
        self.needed, self.witnesses = needed, (one, other)

    def __str__(self) -> str:
        return _REASONS[self.needed].format(*self.witnesses)


def in_time_order(jobs: Sequence[Job]) -> list[Job]:
    """Return the jobs by start, then by end."""
    return sorted(jobs, key=attrgetter("start", "end"))


def jobs_at_once(jobs: Sequence[Job], capacity: int) -> int:
    """Return how many of the jobs a machine runs at once: the papers' g. Demands must be equal."""
    for job in jobs:
        if job.demand != jobs[0].demand:
            raise OutsideClass("equal", jobs[0].id, job.id)
    return capacity // jobs[0].demand


def common_time(jobs: Sequence[Job]) -> float:
    """Return the middle of the time during which all the jobs of a clique run."""
    last_in, first_out = max(jobs, key=attrgetter("start")), min(jobs, key=attrgetter("end"))
    if last_in.start >= first_out.end:
        raise OutsideClass("clique", first_out.id, last_in.id)
    return (last_in.start + first_out.end) / 2


def require_one_sided(jobs: Sequence[Job]) -> None:
    """Raise `OutsideClass` unless the jobs all start together or all end together."""
    first = jobs[0]
    other_start = next((job for job in jobs if job.start != first.start), None)
    other_end = next((job for job in jobs if job.end != first.end), None)
    if other_start and other_end:
        for one, other in (first, other_start), (first, other_end), (other_start, other_end):
            if one.start != other.start and one.end != other.end:
                raise OutsideClass("one-sided", one.id, other.id)


def proper_order(jobs: Sequence[Job]) -> list[Job]:
    """Return the jobs in order of both start and end. None may lie within a longer one."""
    ordered = in_time_order(jobs)
    for earlier, later in pairwise(ordered):
        if earlier.start == later.start and earlier.end < later.end:
            raise OutsideClass("proper", earlier.id, later.id)
        if earlier.start < later.start and later.end <= earlier.end:
            raise OutsideClass("proper", later.id, earlier.id)
    return ordered

"""Online algorithms for jobs that all run at one time."""

import math
from collections.abc import Callable, Hashable, Sequence

from grooming.busytime.classes import checked, common_time, require_one_sided
from grooming.busytime.jobs import Job, NotApplicable, Schedule, schedule_of, within_if_equal

# 1 + φ is both the width of a bucket and the ratio that it gives.
ONE_SIDED_RATIO = (3 + math.sqrt(5)) / 2


@checked
def bucket_greedy(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return an online schedule of a one-sided clique: each bucket of lengths fills one machine at a time.

    With equal demands, busy time is at most 1 + φ < 2.62 times the least. O(n) time.
    Source: Shalom et al. 2014, Algorithm 3.
    """
    require_one_sided(jobs)
    return _next_fit(jobs, capacity, lambda job: _bucket(job.length), ONE_SIDED_RATIO)


@checked
def left_or_right(jobs: Sequence[Job], capacity: int, *, point: float | None = None) -> Schedule:
    """Return an online schedule of a clique: `bucket_greedy` on each job's longer side of a common `point`.

    With no point known, whole lengths choose the buckets. Either way, with equal demands, busy time is at
    most 2(1 + φ) < 5.24 times the least. O(n) time. Source: Shalom et al. 2014, Algorithm 4.
    """
    common_time(jobs)
    if point is None:
        return _next_fit(jobs, capacity, lambda job: _bucket(job.length), 2 * ONE_SIDED_RATIO)
    for job in jobs:
        if not job.start <= point <= job.end:
            raise NotApplicable(f"it needs a time at which all jobs run, and job {job.id} misses {point:g}")

    def side_and_bucket(job: Job) -> tuple[bool, int]:
        left, right = point - job.start, job.end - point
        return left >= right, _bucket(max(left, right))

    return _next_fit(jobs, capacity, side_and_bucket, 2 * ONE_SIDED_RATIO)


def _bucket(length: float) -> int:
    return math.floor(math.log(length, ONE_SIDED_RATIO))


def _next_fit(
    jobs: Sequence[Job], capacity: int, bucket: Callable[[Job], Hashable], ratio: float
) -> Schedule:
    machines: list[list[Job]] = []
    current: dict[Hashable, list[Job]] = {}
    room: dict[Hashable, int] = {}
    for job in jobs:
        key = bucket(job)
        if room.get(key, 0) < job.demand:
            current[key], room[key] = [], capacity
            machines.append(current[key])
        current[key].append(job)
        room[key] -= job.demand
    return schedule_of(machines, capacity, within_if_equal(ratio, (job.demand for job in jobs), capacity))

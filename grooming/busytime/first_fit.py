"""First fit: longest job first, with wide jobs kept apart, and online among jobs of like length."""

import math
from collections import defaultdict
from collections.abc import Sequence

from grooming.busytime.classes import checked
from grooming.busytime.jobs import Job, Schedule, schedule_of, within, within_if_equal
from grooming.busytime.packing import pack_in_order


@checked
def first_fit(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return the schedule that puts each job, longest first, on the first machine with room.

    With equal demands, busy time is at most 4 times the least. O(n × machines) time at worst, and
    near O(n log n) when demands are of few sizes. Source: Flammini et al. 2010, as given by Shalom et al.
    """
    guarantee = within_if_equal(4, (job.demand for job in jobs), capacity)
    return schedule_of(pack_in_order(longest_first(jobs), capacity), capacity, guarantee)


def longest_first(jobs: Sequence[Job]) -> list[Job]:
    """Return the jobs by falling length, then by falling demand."""
    return sorted(jobs, key=lambda job: (job.start - job.end, -job.demand))


@checked
def first_fit_demands(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return first fit's schedule, with jobs wider than a quarter of a machine kept apart from the rest.

    Busy time is at most the span plus 4 × work / capacity, so at most 5 times the least. It takes
    the time of `first_fit`. Source: Khandekar et al. 2010, Theorem 9.
    """
    ordered = longest_first(jobs)
    wide = [job for job in ordered if 4 * job.demand > capacity]
    narrow = [job for job in ordered if 4 * job.demand <= capacity]
    return schedule_of(pack_in_order(wide, capacity) + pack_in_order(narrow, capacity), capacity, within(5))


@checked
def bucket_first_fit(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return an online schedule: first fit within each bucket of lengths [4^k, 4^(k+1)).

    With equal demands and q buckets in use, busy time is at most q + 9 times the least. It takes
    the time of `first_fit`. Source: Shalom et al. 2014, Algorithm 2.
    """
    return bucket_first_fit_around(jobs, capacity, None)


def bucket_first_fit_around(jobs: Sequence[Job], capacity: int, period: float | None) -> Schedule:
    """Like `bucket_first_fit`, where time may be a circle of length `period`. The ratio is the same."""
    buckets = defaultdict(list)
    for job in jobs:
        buckets[_bucket(job)].append(job)
    machines = [machine for alike in buckets.values() for machine in pack_in_order(alike, capacity, period)]
    arrival = {id(job): number for number, job in enumerate(jobs)}
    machines.sort(key=lambda machine: arrival[id(machine[0])])
    guarantee = within_if_equal(bucket_ratio(jobs), (job.demand for job in jobs), capacity)
    return schedule_of(machines, capacity, guarantee)


def bucket_ratio(jobs: Sequence[Job]) -> int:
    """Return the competitive ratio on these jobs.

    Each bucket's first machine costs at most the span, and all the others together at most
    9 × length / g, by the argument of the paper's Lemma 5.
    """
    return len({_bucket(job) for job in jobs}) + 9


def _bucket(job: Job) -> int:
    # The binary exponent is exact where a logarithm might round.
    return (math.frexp(job.end - job.start)[1] - 1) // 2

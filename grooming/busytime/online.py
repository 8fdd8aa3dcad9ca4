"""Online algorithms: for jobs that all run at one time, and for admitting jobs within a budget."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from grooming.busytime.classes import checked, common_time, jobs_at_once, require_one_sided
from grooming.busytime.jobs import Job, NotApplicable, Schedule, schedule_of, within_if_equal
from grooming.busytime.packing import LoadProfile
from grooming.busytime.throughput import MOST, admitting, allowance, prefix_costs

# 1 + φ is both the width of a bucket and the ratio that it gives.
ONE_SIDED_RATIO = (3 + math.sqrt(5)) / 2
# Buckets before this one hold jobs so long that their first g are turned away.
_FIRST_FREE_BUCKET = 3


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


@dataclass
class _Bucket:
    arrivals: int = 0
    spent: float = 0  # on all but the first g arrivals
    machine: list[Job] = field(default_factory=list)
    longest: float = 0  # on that machine


@checked
def balance_budget(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return an online schedule of a one-sided clique that never exceeds the budget.

    Each bucket of lengths may spend 3/4 of what its arrivals are known to cost. If all n jobs could fit
    the budget, it takes at least 2n/9 − 3g. For equal demands, in O(1) time a job.
    Source: Shalom et al. 2014, Algorithm 5.
    """
    require_one_sided(jobs)
    g, limit = jobs_at_once(jobs, capacity), allowance(budget)
    buckets: defaultdict[int, _Bucket] = defaultdict(_Bucket)
    machines: list[list[Job]] = []
    spent = 0.0
    for job in (job for job in jobs if job.length <= limit):
        number = max(0, math.frexp(budget / job.length)[1] - 1)
        bucket = buckets[number]
        bucket.arrivals += 1
        opens = len(bucket.machine) % g == 0
        extra = job.length if opens else max(0, job.length - bucket.longest)
        charged = extra if bucket.arrivals > g else 0
        known_cost = bucket.arrivals // g * math.ldexp(limit, -number - 1)
        if bucket.arrivals <= g and number < _FIRST_FREE_BUCKET:
            continue
        if bucket.spent + charged > 0.75 * known_cost or spent + extra > limit:
            continue
        if opens:
            bucket.machine, bucket.longest = [], 0
            machines.append(bucket.machine)
        bucket.machine.append(job)
        bucket.longest = max(bucket.longest, job.length)
        bucket.spent += charged
        spent += extra
    feasible = prefix_costs(sorted(job.length for job in jobs), g)[-1] <= limit
    guarantee = f"at least 2/9 of the jobs, less {3 * g}, with busy time within the budget"
    return admitting(machines, jobs, capacity, guarantee if feasible else None)


@checked
def simple_greedy(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return the online schedule that puts each job on the first machine where it fits within the budget.

    It takes a job if any can be taken, and no schedule takes more than g × budget / the shortest length.
    No online algorithm has a better ratio. For any demands, in O(n × machines) time.
    Source: Shalom et al. 2014, Propositions 13 and 14.
    """
    limit, spent = allowance(budget), 0.0
    affordable = [job for job in jobs if job.length <= limit]
    machines: list[tuple[LoadProfile[float], list[Job]]] = []
    for job in affordable:
        if not machines or machines[-1][1]:
            machines.append((LoadProfile(-math.inf, math.inf), []))
        for profile, machine in machines:
            has_room = profile.over([(job.start, job.end)], capacity - job.demand) is None
            if has_room and spent + (extra := profile.idle_time(job.start, job.end)) <= limit:
                profile.add(job.start, job.end, job.demand)
                machine.append(job)
                spent += extra
                break
    g = capacity // min(job.demand for job in jobs)
    most = min(len(affordable), g * limit / min(job.length for job in jobs))
    guarantee = f"at least 1/{int(most)} of {MOST}" if most >= 2 else MOST
    return admitting((machine for _, machine in machines), jobs, capacity, guarantee)

"""Online admission of jobs, within a budget of busy time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from grooming.busytime.classes import checked, jobs_at_once, require_one_sided
from grooming.busytime.jobs import Job, Schedule
from grooming.busytime.packing import LoadProfile
from grooming.busytime.throughput import MOST, admitting, allowance, prefix_costs

# Buckets before this one hold jobs so long that their first g are turned away.
_FIRST_FREE_BUCKET = 3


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

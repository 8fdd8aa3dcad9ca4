"""Algorithms for jobs that lie within one another, and for proper inputs, in which none does."""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import pairwise

from grooming.busytime.classes import (
    OutsideClass,
    checked,
    common_time,
    jobs_at_once,
    proper_order,
    require_one_sided,
)
from grooming.busytime.first_fit import longest_first
from grooming.busytime.jobs import LEAST, Job, Schedule, batches, schedule_of, within


@checked
def one_sided(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return a schedule of least busy time for a one-sided clique: the longest g together, then the next g.

    For equal demands, in O(n log n) time. Source: Mertzios et al. 2012, Proposition 3.1.
    """
    require_one_sided(jobs)
    return schedule_of(batches(longest_first(jobs), jobs_at_once(jobs, capacity)), capacity, LEAST)


@checked
def laminar(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return a schedule of least busy time for jobs that are nested or apart: g levels to a machine.

    For equal demands, in O(n log n) time. Source: Khandekar et al. 2010, Theorem 23.
    """
    g = jobs_at_once(jobs, capacity)
    machines = defaultdict(list)
    enclosing: list[Job] = []
    for job in sorted(jobs, key=lambda job: (job.start, -job.end)):
        while enclosing and enclosing[-1].end <= job.start:
            enclosing.pop()
        if enclosing and enclosing[-1].end < job.end:
            raise OutsideClass("laminar", enclosing[-1].id, job.id)
        machines[len(enclosing) // g].append(job)
        enclosing.append(job)
    return schedule_of(machines.values(), capacity, LEAST)


@checked
def proper_greedy(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return the schedule that takes the jobs by start, and opens a machine whenever the last is full.

    For any demands: busy time at most twice the least, in O(n log n) time.
    Source: Khandekar et al. 2010, Theorem 13.
    """
    machines: list[list[Job]] = [[]]
    running: deque[Job] = deque()
    load = 0
    for job in proper_order(jobs):
        while running and running[0].end <= job.start:
            load -= running.popleft().demand
        if load + job.demand > capacity:
            machines.append([])
            running, load = deque(), 0
        machines[-1].append(job)
        running.append(job)
        load += job.demand
    return schedule_of(machines, capacity, within(2))


@checked
def best_cut(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return the best of the g ways to cut the jobs, in order, into runs of g.

    For equal demands: busy time at most 2 − 1/g times the least, in O(n log n) time.
    Source: Mertzios et al. 2012, Theorem 3.1.
    """
    ordered, g = proper_order(jobs), jobs_at_once(jobs, capacity)
    # A cut between two neighbours costs their overlap.
    overlaps = [max(0, earlier.end - later.start) for earlier, later in pairwise(ordered)]
    first = min(range(min(g, len(jobs)), 0, -1), key=lambda size: sum(overlaps[size - 1 :: g]))
    return schedule_of([ordered[:first], *batches(ordered[first:], g)], capacity, within(2 - 1 / g))


@checked
def proper_clique(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return a schedule of least busy time for a proper clique, where each machine takes a run of jobs.

    For equal demands, in O(n log n) time. Source: Mertzios et al. 2012, Theorem 3.2.
    """
    common_time(jobs)
    ordered, g = proper_order(jobs), jobs_at_once(jobs, capacity)
    # A last machine that begins with job k costs least[k] − start[k] + its end. The queue holds
    # the choices of k that are still in reach, cheapest first.
    choices: deque[tuple[float, int]] = deque()
    least, begins = 0.0, []
    for number, job in enumerate(ordered):
        while choices and choices[-1][0] > least - job.start:
            choices.pop()
        choices.append((least - job.start, number))
        if choices[0][1] == number - g:
            choices.popleft()
        least = choices[0][0] + job.end
        begins.append(choices[0][1])
    machines, end = [], len(ordered)
    while end:
        machines.append(ordered[begins[end - 1] : end])
        end = begins[end - 1]
    return schedule_of(reversed(machines), capacity, LEAST)

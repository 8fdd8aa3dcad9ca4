"""Putting jobs on machines, once their start times are fixed."""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from grooming.busytime.bounds import peak_load
from grooming.busytime.jobs import Job, NotApplicable, Schedule
from grooming.busytime.tracks import greedy_tracking

Machines = tuple[tuple[Job, ...], ...]


def on_one_machine(jobs: Sequence[Job], capacity: int, guarantee: str) -> Schedule:
    """Return the schedule with every job on one machine. Raise `NotApplicable` if they overload it."""
    peak = peak_load(jobs)
    if peak > capacity:
        raise NotApplicable(
            f"it is for unlimited capacity, and its start times need {peak} at once, where g is {capacity}"
        )
    return Schedule(capacity, (tuple(jobs),) if jobs else (), guarantee=guarantee)


def tracked_in_batches(jobs: Sequence[Job], capacity: int, longest: float) -> list[tuple[Hashable, Job]]:
    """Name a machine for each job, by greedy tracking on each batch that starts within one `longest`.

    A batch is over before the next but one begins, so they use the same machines. Busy time is at most
    twice the jobs' span plus twice their work over the capacity. Source: Koehler and Khuller, section 7.1.
    """
    batches: defaultdict[float, list[Job]] = defaultdict(list)
    for job in jobs:
        batches[job.start // longest].append(job)
    return [
        (("batch", number % 2, index), job)
        for number, batch in batches.items()
        for index, machine in enumerate(greedy_tracking(batch, capacity).machines)
        for job in machine
    ]


def in_order_of_use(named: Iterable[tuple[Hashable, Job]]) -> Machines:
    """Group jobs by their machine's name. Machines come in order of first use, as they do online."""
    machines: defaultdict[Hashable, list[Job]] = defaultdict(list)
    for name, job in sorted(named, key=lambda pair: (pair[1].start, pair[1].id)):
        machines[name].append(job)
    return tuple(map(tuple, machines.values()))


def busy_periods(machine: Iterable[Job]) -> list[list[Job]]:
    """Return a machine's jobs in order of time, cut wherever none runs on past the cut."""
    periods: list[list[Job]] = []
    reach = -math.inf
    for job in sorted(machine, key=lambda job: job.start):
        if job.start >= reach:
            periods.append([])
        periods[-1].append(job)
        reach = max(reach, job.end)
    return periods


def folded(schedule: Schedule) -> Schedule:
    """Return the same busy periods on the fewest machines. Busy time is unchanged."""
    periods = [
        (jobs[0].start, max(job.end for job in jobs), jobs)
        for machine in schedule.machines
        for jobs in busy_periods(machine)
    ]
    machines: list[list[Job]] = []
    busy: list[tuple[float, int]] = []
    idle: list[int] = []
    for start, end, jobs in sorted(periods, key=lambda period: (period[0], -period[1])):
        while busy and busy[0][0] <= start:
            heapq.heappush(idle, heapq.heappop(busy)[1])
        if not idle:
            idle.append(len(machines))
            machines.append([])
        number = heapq.heappop(idle)
        machines[number] += jobs
        heapq.heappush(busy, (end, number))
    return replace(schedule, machines=tuple(map(tuple, machines)))

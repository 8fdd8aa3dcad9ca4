"""Checking a schedule against what was asked, and a timetable against itself.

Neither shares any logic with the algorithms or the search.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise
from typing import Any

from grooming.busytime.jobs import Schedule
from grooming.busytime.verify import faults as load_faults
from grooming.scheduling.job_list import ScheduleSpec
from grooming.scheduling.times import time_text
from grooming.scheduling.timetable import ScheduledJob, Timetable


def schedule_faults(schedule: Schedule, spec: ScheduleSpec) -> list[str]:
    """Return a sentence for each job that is not run as it was asked for, and each overloaded machine."""
    windows = {job.id: job.windows for job in spec.listing.jobs}
    running = [job for machine in schedule.machines for job in machine]
    given = Counter(job.id for job in (*running, *schedule.rejected))
    found = [f"job {job_id} is missing" for job_id in windows if job_id not in given]
    found += [f"job {job_id} is not one of the jobs given" for job_id in given if job_id not in windows]
    found += [f"job {job_id} appears more than once" for job_id, count in given.items() if count > 1]
    if spec.budget is None:
        found += [f"job {job.id} is rejected, though there is no budget" for job in schedule.rejected]
    found += [
        f"job {job.id} does not keep its times, its duration or its demand"
        for job in running
        if job.id in windows
        and not any(
            (job.end - job.start, job.demand) == (window.duration, window.demand)
            and window.release <= job.start
            and job.end <= window.deadline
            for window in windows[job.id]
        )
    ]
    if schedule.capacity != spec.capacity:
        found.append(f"its capacity is {schedule.capacity}, not {spec.capacity}")
    return found + load_faults(schedule)


def timetable_faults(timetable: Timetable) -> list[str]:
    """Return a sentence for each rule that a timetable breaks, and each total that it misstates."""
    ids = Counter([job.id for job in timetable.jobs] + [job.id for job in timetable.rejected])
    found = [f"job {job_id} appears more than once" for job_id, count in ids.items() if count > 1]
    machines: defaultdict[int, list[ScheduledJob]] = defaultdict(list)
    for job in timetable.jobs:
        machines[job.machine].append(job)
        times: list[Any] = [t for t in (job.release, job.start, job.end, job.deadline) if t is not None]
        if times != sorted(times):
            found.append(f"job {job.id} ends before it starts, or leaves its window")

    lengths = []
    for number, jobs in machines.items():
        loads = list(_loads(jobs))
        lengths += [length for _, load, length in loads if load]
        found += [
            f"machine {number} runs {load} at {time_text(time)}, over its capacity of {timetable.capacity}"
            for time, load, _ in loads
            if load > timetable.capacity
        ][:1]
    return found + list(_total_faults(timetable, math.fsum(lengths), len(machines)))


def _loads(jobs: Sequence[ScheduledJob]) -> Iterator[tuple[Any, int, float]]:
    """Yield each time at which a machine's load changes, the load, and how long that lasts."""
    changes: Counter[Any] = Counter()
    for job in jobs:
        changes[job.start] += job.demand
        changes[job.end] -= job.demand
    load, times = 0, sorted(changes)
    for time, later in pairwise(times):
        load, length = load + changes[time], later - time
        yield time, load, length / timedelta(hours=1) if isinstance(length, timedelta) else length


def _total_faults(timetable: Timetable, busy_time: float, machines: int) -> Iterator[str]:
    # Each time that is a float may be out by its last digit.
    noise = sum(math.ulp(t) for job in timetable.jobs for t in (job.start, job.end) if isinstance(t, float))
    noise += 1e-12 * abs(busy_time)
    if abs(timetable.busy_time - busy_time) > noise:
        yield f"busy_time is given as {timetable.busy_time}, and the jobs take {busy_time:.15g}"
    if timetable.machines != machines:
        yield f"machines is given as {timetable.machines}, and the jobs take {machines}"
    if timetable.lower_bound is not None and timetable.lower_bound > busy_time + noise:
        yield f"lower_bound is {timetable.lower_bound}, above the busy time of {busy_time:.15g}"
    if timetable.budget is not None and busy_time > timetable.budget + noise:
        yield f"the busy time of {busy_time:.15g} is over the budget of {timetable.budget}"
    if timetable.max_machines is not None and machines > timetable.max_machines:
        yield f"it takes {machines} machines, over the limit of {timetable.max_machines}"

"""List scheduling, which keeps a limited number of machines full."""

import heapq
import math
from collections.abc import Sequence
from itertools import islice

from grooming.busytime.flexible.machines import in_order_of_use
from grooming.busytime.jobs import Job, Schedule
from grooming.busytime.windows import FlexibleJob, single_windows

_RECENT = 50


def urgent_first(jobs: Sequence[FlexibleJob], capacity: int, machines: int) -> Schedule:
    """Return the schedule that starts the most urgent job as soon as a machine has room for it.

    A job that can wait no longer takes the place of a recent one that could have, or else is rejected.
    No guarantee; O(n × machines) time.
    """
    windows = single_windows(jobs)
    arrivals = sorted(range(len(jobs)), key=lambda job: -windows[job].release)
    floor = _Floor(capacity, min(machines, len(jobs)))
    waiting: list[tuple[float, int]] = []
    rejected = []
    while arrivals or waiting:
        arrival = windows[arrivals[-1]].release if arrivals else math.inf
        now = floor.advance(min(arrival, waiting[0][0]) if waiting else arrival)
        while arrivals and windows[arrivals[-1]].release <= now:
            heapq.heappush(waiting, (windows[arrivals[-1]].latest_start, arrivals.pop()))
        while waiting:
            latest, index = waiting[0]
            window, job_id = windows[index], jobs[index].id
            machine = floor.tightest(window.demand)
            if machine is None and latest > now:
                break
            heapq.heappop(waiting)
            if machine is not None:
                floor.start(index, machine, window.run(job_id, now))
                continue
            for other, (machine, job) in islice(reversed(floor.running.items()), _RECENT):
                if job.demand >= window.demand and windows[other].latest_start > now:
                    floor.undo(other)
                    floor.start(index, machine, window.run(job_id, max(job.start, window.release)))
                    heapq.heappush(waiting, (windows[other].latest_start, other))
                    break
            else:
                rejected.append(window.run(job_id, now))
    return Schedule(capacity, in_order_of_use([*floor.done, *floor.running.values()]), tuple(rejected))


class _Floor:
    """The machines, and what runs on them now."""

    def __init__(self, capacity: int, machines: int) -> None:
        self.running: dict[int, tuple[int, Job]] = {}
        self.done: list[tuple[int, Job]] = []
        self._room = [capacity] * machines
        self._ends: list[tuple[float, int]] = []
        self._now = -math.inf

    def advance(self, until: float) -> float:
        """Go on to the next end of a job, or to `until` if that is sooner. Return the time."""
        self._now = max(self._now, min(until, self._ends[0][0] if self._ends else math.inf))
        while self._ends and self._ends[0][0] <= self._now:
            end, index = heapq.heappop(self._ends)
            if index in self.running and self.running[index][1].end == end:
                self.done.append(self.undo(index))
        return self._now

    def tightest(self, demand: int) -> int | None:
        """Return the fullest machine that has room."""
        fit = min((room for room in set(self._room) if room >= demand), default=None)
        return None if fit is None else self._room.index(fit)

    def start(self, index: int, machine: int, job: Job) -> None:
        self.running[index] = machine, job
        self._room[machine] -= job.demand
        heapq.heappush(self._ends, (job.end, index))

    def undo(self, index: int) -> tuple[int, Job]:
        machine, job = self.running.pop(index)
        self._room[machine] += job.demand
        return machine, job

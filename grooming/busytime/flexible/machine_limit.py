"""Fitting jobs on a given number of machines, which is NP-hard: by counting, exhaustively, and greedily."""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import islice

from grooming.busytime.flexible.bounds import compulsory_parts, first_missed
from grooming.busytime.flexible.machines import in_order_of_use
from grooming.busytime.jobs import Job, NotApplicable, Schedule
from grooming.busytime.windows import FlexibleJob, Window, independent_parts, single_windows

_Running = tuple[tuple[float, int], ...]  # the end and the demand of each job on a machine, by end
_MOST_JOBS = 200  # in one independent part; the search recurses once for each
_RECENT = 50


def overload(jobs: Sequence[FlexibleJob], capacity: int, machines: int) -> float | None:
    """Return a time by which more work is due than the machines can do, or None if none is seen.

    A time proves that no schedule exists. None proves nothing, except for fixed jobs of one demand.
    """
    windows = [job.envelope for job in jobs]
    forced = [Window(job.start, job.end, job.length, job.demand) for job in compulsory_parts(windows)]
    times = []
    for relaxed in (windows, forced):
        times.append(first_missed(relaxed, [window.work for window in relaxed], machines * capacity))
        # A machine runs at most k of the jobs wider than 1/(k+1) of it.
        for most in {1, 2, capacity // min((window.demand for window in windows), default=1)}:
            wide = [window for window in relaxed if window.demand * (most + 1) > capacity]
            times.append(first_missed(wide, [window.duration for window in wide], machines * most))
    return min((time for time in times if time is not None), default=None)


def any_schedule(
    jobs: Sequence[FlexibleJob], capacity: int, machines: int, steps: int = 1_000_000
) -> Schedule | None:
    """Return some schedule on at most `machines` machines, or None if none exists.

    An exhaustive search, which raises `NotApplicable` once it has taken `steps`. It tries each order of
    starts, and starts each job as soon as its machine has room.
    """
    search = _Search(capacity, steps)
    placed: list[tuple[int, Job]] = []
    for part in sorted(independent_parts([job.envelope for job in jobs]), key=len):
        waiting = sorted((jobs[index] for index in part), key=_last_chance)
        found = search.place(waiting, -math.inf, ((),) * min(machines, len(part)))
        if found is None:
            return None
        placed += found
    return Schedule(capacity, in_order_of_use(placed))


def _last_chance(job: FlexibleJob) -> float:
    return max(window.latest_start for window in job.windows)


class _Search:
    def __init__(self, capacity: int, steps: int) -> None:
        self.capacity = capacity
        self.steps_left = steps
        self.failed: set[tuple[tuple[str, ...], float, tuple[_Running, ...]]] = set()

    def place(
        self, waiting: list[FlexibleJob], now: float, machines: tuple[_Running, ...]
    ) -> list[tuple[int, Job]] | None:
        """Start the waiting jobs, most urgent first in the list, at `now` or later."""
        if not waiting:
            return []
        self.steps_left -= len(waiting) * len(machines)
        if self.steps_left < 0 or len(waiting) > _MOST_JOBS:
            raise NotApplicable("there are too many schedules to try them all")
        state = tuple(job.id for job in waiting), now, tuple(sorted(machines))
        if state in self.failed:
            return None
        for index, machine, job in sorted(
            self._moves(waiting, now, machines), key=lambda move: move[2].start
        ):
            after = [tuple(run for run in running if run[0] > job.start) for running in machines]
            after[machine] = tuple(sorted((*after[machine], (job.end, job.demand))))
            rest = self.place(waiting[:index] + waiting[index + 1 :], job.start, tuple(after))
            if rest is not None:
                return [(machine, job), *rest]
        self.failed.add(state)
        return None

    def _moves(
        self, waiting: list[FlexibleJob], now: float, machines: tuple[_Running, ...]
    ) -> Iterator[tuple[int, int, Job]]:
        last = _last_chance(waiting[0])
        distinct = {running: number for number, running in enumerate(machines)}
        for index, job in enumerate(waiting):
            for window in job.windows:
                for running, number in distinct.items():
                    start = max(now, window.release, self._room_at(running, window.demand))
                    if start <= min(last, window.latest_start):
                        yield index, number, window.run(job.id, start)

    def _room_at(self, running: _Running, demand: int) -> float:
        for end, taken in reversed(running):
            demand += taken
            if demand > self.capacity:
                return end
        return -math.inf


def urgent_first(jobs: Sequence[FlexibleJob], capacity: int, machines: int) -> Schedule:
    """Return the schedule that starts the most urgent job as soon as a machine has room for it.

    A job that can wait no longer takes the place of a recent one that could have, or else is rejected.
    No guarantee; O(n × machines) time.
    """
    windows = single_windows(jobs)
    arrivals = sorted(range(len(jobs)), key=lambda job: -windows[job].release)
    pool = _Machines(capacity, min(machines, len(jobs)))
    waiting: list[tuple[float, int]] = []
    rejected = []
    while arrivals or waiting:
        arrival = windows[arrivals[-1]].release if arrivals else math.inf
        now = pool.advance(min(arrival, waiting[0][0]) if waiting else arrival)
        while arrivals and windows[arrivals[-1]].release <= now:
            heapq.heappush(waiting, (windows[arrivals[-1]].latest_start, arrivals.pop()))
        while waiting:
            latest, index = waiting[0]
            window, job_id = windows[index], jobs[index].id
            machine = pool.tightest(window.demand)
            if machine is None and latest > now:
                break
            heapq.heappop(waiting)
            if machine is not None:
                pool.start(index, machine, window.run(job_id, now))
                continue
            for other, (machine, job) in islice(reversed(pool.running.items()), _RECENT):
                if job.demand >= window.demand and windows[other].latest_start > now:
                    pool.undo(other)
                    pool.start(index, machine, window.run(job_id, max(job.start, window.release)))
                    heapq.heappush(waiting, (windows[other].latest_start, other))
                    break
            else:
                rejected.append(window.run(job_id, now))
    return Schedule(capacity, in_order_of_use([*pool.done, *pool.running.values()]), tuple(rejected))


class _Machines:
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

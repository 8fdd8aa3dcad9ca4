"""Deciding whether jobs fit on a given number of machines, which is NP-hard in general."""

import math
from collections.abc import Iterator, Sequence

from grooming.busytime.flexible.bounds import compulsory_parts, first_missed
from grooming.busytime.flexible.machines import in_order_of_use
from grooming.busytime.jobs import Job, NotApplicable, Schedule
from grooming.busytime.windows import FlexibleJob, Window, independent_parts

_Running = tuple[tuple[float, int], ...]  # the end and the demand of each job on a machine, by end
_MOST_JOBS = 200  # in one independent part; the search recurses once for each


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

"""Jobs of one duration on the fewest machines, and Koehler and Khuller's Compact, which builds on that."""

import heapq
import math
from collections.abc import Sequence
from itertools import accumulate

from grooming.busytime.flexible.bounds import first_missed
from grooming.busytime.flexible.machines import in_order_of_use
from grooming.busytime.jobs import Interval, Job, NotApplicable, Schedule, within
from grooming.busytime.windows import FlexibleJob, Window, jobs_per_machine, single_windows

FEWEST = "the fewest machines"

Starts = list[tuple[int, float]]

_MOST_REDONE = 1_000_000  # places filled again; about two seconds


def compact(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return a schedule on the fewest machines, for jobs of one duration and one demand.

    A scanline pushes the jobs of a left-shifted schedule together, until enough are near it to fill
    every machine or one can wait no longer. Busy time is at most 6 times the least on any number of
    machines. The scan is linear; see `left_shifted` for the rest. Source: Koehler and Khuller, Theorem 2.
    """
    windows = single_windows(jobs)
    per_machine = jobs_per_machine(windows, capacity)
    if len({window.duration for window in windows}) > 1:
        raise NotApplicable("it needs jobs of one duration")
    if not jobs:
        return Schedule(capacity, ())
    duration = windows[0].duration
    machines, initial = fewest_machines([(w.release, w.latest_start) for w in windows], duration, per_machine)
    cluster = machines * per_machine
    # Jobs are run in the order of `initial`, so those that wait are always its tail.
    forced = list(accumulate((windows[job].latest_start for job, _ in reversed(initial)), min))[::-1]

    placed: list[Job] = []
    now = -math.inf
    while (first := len(placed)) < len(jobs):
        last = first + cluster - 1
        clustered = initial[last][1] - 2 * duration if last < len(jobs) else math.inf
        now = max(now, min(clustered, forced[first]))
        until = max(now + 2 * duration, initial[last][1]) if clustered <= now else now + duration
        while len(placed) < len(jobs) and initial[len(placed)][1] <= until:
            job, start = initial[len(placed)]
            placed.append(windows[job].run(jobs[job].id, max(start, now)))
        now = until
    in_turn = ((place // per_machine % machines, job) for place, job in enumerate(placed))
    return Schedule(capacity, in_order_of_use(in_turn), guarantee=f"{within(6)}, on {FEWEST}")


def left_shifted(ranges: Sequence[Interval], duration: float, processors: int) -> Starts | None:
    """Return (job, start) in order of time, or None if no schedule exists. `ranges` bound each start.

    For every k, the k-th start is the earliest that any schedule has. The method is Simons's barriers:
    fill the places in order, most urgent released job first. If a job is late, a less urgent one was
    started just before some urgent ones were released; bar that place until they are, and go on from it.
    Exact, in O(n^3 log n) time at worst, and O(n log n) when no place is barred.
    Raises `NotApplicable` if it takes too long.
    """
    unreleased = sorted((first, job) for job, (first, _) in enumerate(ranges))
    ready: list[tuple[float, int]] = []
    barriers = [-math.inf] * len(ranges)
    starts: Starts = []
    redone = 0
    while len(starts) < len(ranges):
        place = len(starts)
        now = max(barriers[place], starts[-1][1] if starts else -math.inf)
        if place >= processors:
            now = max(now, starts[place - processors][1] + duration)
        # Going back in time leaves jobs in `ready` that are not released yet.
        while ready and ranges[ready[0][1]][0] > now:
            job = heapq.heappop(ready)[1]
            heapq.heappush(unreleased, (ranges[job][0], job))
        if not ready:
            now = max(now, unreleased[0][0])
        while unreleased and unreleased[0][0] <= now:
            job = heapq.heappop(unreleased)[1]
            heapq.heappush(ready, (ranges[job][1], job))
        latest, job = heapq.heappop(ready)
        starts.append((job, now))
        if now > latest:
            barrier = _barrier(starts, ranges, duration, processors)
            # Barriers are slow to prove that processors are far too few.
            if barrier is None or (not redone and _overloaded(ranges, duration, processors)):
                return None
            place, barriers[place] = barrier
            redone += len(starts) - place
            if redone > _MOST_REDONE:
                raise NotApplicable(
                    f"finding the fewest machines would take too long on {len(ranges):,} jobs"
                )
            while len(starts) > place:
                job = starts.pop()[0]
                heapq.heappush(unreleased, (ranges[job][0], job))
    return starts


def fewest_machines(ranges: Sequence[Interval], duration: float, per_machine: int) -> tuple[int, Starts]:
    """Return the fewest machines that can run the jobs, and the left-shifted schedule on them."""
    too_few, enough = 0, 1
    while (starts := left_shifted(ranges, duration, enough * per_machine)) is None:
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if (attempt := left_shifted(ranges, duration, middle * per_machine)) is None:
            too_few = middle
        else:
            enough, starts = middle, attempt
    return enough, starts


def _overloaded(ranges: Sequence[Interval], duration: float, processors: int) -> bool:
    windows = [Window(first, last + duration, duration) for first, last in ranges]
    return first_missed(windows, [duration] * len(windows), processors) is not None


def _barrier(
    starts: Starts, ranges: Sequence[Interval], duration: float, processors: int
) -> tuple[int, float] | None:
    """The place to bar, and until when, because the last job is late. None if nothing can help."""
    latest = ranges[starts[-1][0]][1]
    released = math.inf
    for behind, (job, _) in enumerate(reversed(starts)):
        if ranges[job][1] > latest:
            return len(starts) - 1 - behind, released
        released = min(released, ranges[job][0])
        if released + behind // processors * duration > latest:
            break
    return None

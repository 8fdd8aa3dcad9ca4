"""Lower bounds for jobs with windows: on busy time, and on the machines that their work needs."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress

from grooming.busytime.bounds import lower_bound
from grooming.busytime.flexible.least_span import least_span
from grooming.busytime.jobs import Job, NotApplicable
from grooming.busytime.windows import FlexibleJob, Window, independent_parts

_EXACT_STEPS = 5_000_000  # about half a second, shared among the parts


def flexible_lower_bound(jobs: Sequence[FlexibleJob], capacity: int) -> float:
    """Return a busy time that no schedule is below.

    Each independent part of the input takes the best of: its work over the capacity; the durations of
    the jobs too wide to share a machine; the fixed-interval bound on the stretches that jobs cover
    wherever they start; and the least span, relaxed to allow interruptions if it is too costly.
    """
    total: float = 0
    for part in _parts(jobs):
        bound = _quick_bound(part, capacity)
        # A few wide windows may be all that ties a crowded spell to a quiet one.
        narrow = sorted(part, key=lambda job: job.envelope.deadline - job.envelope.release)
        if len(spells := _parts(narrow[: len(part) * 95 // 100])) > 1:
            bound = max(bound, sum(_quick_bound(spell, capacity) for spell in spells))
        windows = [job.envelope for job in part]
        if bound < max(window.deadline for window in windows) - windows[0].release:
            with suppress(NotApplicable):
                intervals = least_span(windows, steps=_EXACT_STEPS * len(part) // len(jobs))
                bound = max(bound, sum(end - start for start, end in intervals))
        total += bound
    return total


def _parts(jobs: Sequence[FlexibleJob]) -> list[list[FlexibleJob]]:
    return [[jobs[index] for index in part] for part in independent_parts([job.envelope for job in jobs])]


def _quick_bound(jobs: Sequence[FlexibleJob], capacity: int) -> float:
    windows = [job.envelope for job in jobs]
    bound = max(
        _work_bound(jobs, capacity),
        lower_bound(compulsory_parts(windows), capacity),
        preemptive_span(windows),
    )
    return _rounded_up(bound, [window for job in jobs for window in job.windows])


def compulsory_parts(windows: Sequence[Window]) -> list[Job]:
    """Return the stretch of each window, if any, in which its job runs wherever it starts."""
    return [
        Job(str(index), window.latest_start, window.earliest_end, window.demand)
        for index, window in enumerate(windows)
        if window.latest_start < window.earliest_end
    ]


def preemptive_span(windows: Sequence[Window]) -> float:
    """Return the least time of which each window holds its duration, in any number of pieces.

    By deadline, each window takes what it still lacks as late as it can. Exact, in O(n log n) time.
    """
    starts: list[float] = []
    ends: list[float] = []
    totals: list[float] = [0]  # the time taken before each piece, and in all
    for window in sorted(windows, key=lambda window: window.deadline):
        piece = bisect_right(ends, window.release)
        before = totals[piece] + (max(0, window.release - starts[piece]) if piece < len(starts) else 0)
        lacking = window.duration - (totals[-1] - before)
        if lacking <= 0:
            continue
        total, start = totals[-1] + lacking, window.deadline - lacking
        while ends and start <= ends[-1]:
            start -= ends.pop() - starts.pop()
            totals.pop()
        starts.append(start)
        ends.append(window.deadline)
        totals.append(total)
    return totals[-1]


def _rounded_up(bound: float, windows: Sequence[Window]) -> float:
    """Where all times are whole steps apart, some optimum starts each job on a step."""
    first = windows[0].release
    lengths = [n for w in windows for n in (w.release - first, w.deadline - first, w.duration)]
    if any(length % 1 for length in lengths):
        return bound
    step = math.gcd(*map(int, lengths))
    return -(-math.ceil(bound * (1 - 2**-51)) // step) * step


def _work_bound(jobs: Sequence[FlexibleJob], capacity: int) -> float:
    """A machine runs at most its capacity, or k of the jobs wider than 1/(k+1) of it."""
    bound = sum(min(window.work for window in job.windows) for job in jobs) / capacity
    for most in {1, 2, capacity // min(job.envelope.demand for job in jobs)}:
        wide = sum(
            min(window.duration if window.demand * (most + 1) > capacity else 0 for window in job.windows)
            for job in jobs
        )
        bound = max(bound, wide / most)
    return bound


def first_missed(windows: Sequence[Window], works: Sequence[float], rate: int) -> float | None:
    """Return the first deadline missed when work drains at `rate`, most urgent first. O(n log n) time."""
    arrivals = sorted(zip((w.release for w in windows), (w.deadline for w in windows), works, strict=True))
    waiting: list[tuple[float, float]] = []
    now = -math.inf  # time multiplied by the rate, which keeps whole numbers whole
    for release, deadline, work in [*arrivals, (math.inf, math.inf, 0)]:
        while waiting and now < release * rate:
            due, left = heapq.heappop(waiting)
            if now + left > due * rate:
                return due
            now += left
            if now > release * rate:
                heapq.heappush(waiting, (due, now - release * rate))
        now = release * rate
        heapq.heappush(waiting, (deadline, work))
    return None

"""Khandekar et al.: start times that are best for unlimited capacity, then first fit."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from grooming.busytime.first_fit import first_fit_demands
from grooming.busytime.flexible.bounds import flexible_lower_bound
from grooming.busytime.flexible.doubler import doubled
from grooming.busytime.flexible.least_span import least_span
from grooming.busytime.flexible.machines import on_one_machine
from grooming.busytime.jobs import LEAST, Interval, Job, NotApplicable, Schedule, within
from grooming.busytime.windows import FlexibleJob, Window, single_windows


def unbounded_dp(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return a schedule of least busy time, on one machine whose capacity never binds.

    Exact; see `least_span` for the running time. Source: Khandekar et al., Theorem 17.
    """
    return on_one_machine(with_least_span(jobs), capacity, LEAST)


def real_time(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return a schedule with at most 5 times the least busy time, for any demands.

    The running time is that of `least_span`; past what that can afford, see `_certified`.
    Source: Khandekar et al., Theorem 3 and Lemma 16.
    """
    single_windows(jobs)
    return moldable(jobs, capacity)


def moldable(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return a schedule with at most 5 times the least busy time, choosing each job's alternative.

    The running time is that of `real_time`, with each alternative as a job.
    Source: Khandekar et al., Theorem 4.
    """
    for job in jobs:
        if len({(window.release, window.deadline) for window in job.windows}) > 1:
            raise NotApplicable(
                f"it needs a job's alternatives to share one window, and those of {job.id} do not"
            )
    try:
        return replace(first_fit_demands(molded(jobs, capacity), capacity), guarantee=within(5))
    except NotApplicable:
        if schedule := _certified(jobs, capacity):
            return schedule
        raise


def _certified(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule | None:
    """First fit on the Doubler's starts, if the lower bound shows that it keeps the ratio."""
    schedule = first_fit_demands(doubled([job.thriftiest() for job in jobs]), capacity)
    if schedule.busy_time > 5 * flexible_lower_bound(jobs, capacity):
        return None
    why = "by the lower bound; too large for the dynamic program, so the starts are the Doubler's"
    return replace(schedule, guarantee=f"{within(5)} ({why})")


def with_least_span(jobs: Sequence[FlexibleJob]) -> list[Job]:
    """Return the jobs at start times for which the time that any of them runs is least."""
    intervals = least_span(single_windows(jobs))
    return [_fitted(job.id, job.windows, intervals) for job in jobs]


def molded(jobs: Sequence[FlexibleJob], capacity: int) -> list[Job]:
    """Return the jobs with alternatives and starts that minimise span + 4 * work / capacity (Lemma 22).

    Where an alternative fits, so does each shorter one. So a job costs the work of its longest
    alternative, plus the step up in work to the next for each alternative that does not fit.
    """
    ladders = [_ladder(job) for job in jobs]
    penalties = []
    for ladder in ladders:
        penalties += [4 * (shorter.work - longer.work) / capacity for longer, shorter in pairwise(ladder)]
        penalties.append(math.inf)
    intervals = least_span([window for ladder in ladders for window in ladder], penalties)
    return [_fitted(job.id, ladder, intervals) for job, ladder in zip(jobs, ladders, strict=True)]


def _ladder(job: FlexibleJob) -> list[Window]:
    """The alternatives that save work by taking longer, longest first."""
    ladder: list[Window] = []
    for window in sorted(job.windows, key=lambda window: (window.duration, window.demand)):
        if not ladder or window.work < ladder[-1].work:
            ladder.append(window)
    return ladder[::-1]


def _fitted(job_id: str, ladder: Sequence[Window], intervals: Sequence[Interval]) -> Job:
    """Run the first of the alternatives that the intervals hold."""
    fits = [(*_best_fit(window, intervals), window) for window in ladder]
    _, start, window = min(fits, key=lambda fit: fit[0])
    return window.run(job_id, start)


def _best_fit(window: Window, intervals: Sequence[Interval]) -> tuple[float, float]:
    """By how much the job sticks out of the intervals at best, and its start. Rounding is why it may."""
    best = math.inf, window.release
    for index in range(bisect_left(intervals, window.release, key=lambda pair: pair[1]), len(intervals)):
        opens, closes = intervals[index]
        if opens >= window.deadline or best[0] == 0:
            break
        start = min(max(opens, window.release), window.latest_start)
        best = min(best, (max(0, opens - start) + max(0, start + window.duration - closes), start))
    return best

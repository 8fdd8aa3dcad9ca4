"""Koehler and Khuller's Doubler, which chooses start times online, and what is built on it."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace

from grooming.busytime.first_fit import bucket_first_fit, bucket_ratio
from grooming.busytime.flexible.machines import in_order_of_use, on_one_machine, tracked_in_batches
from grooming.busytime.jobs import Job, Schedule, within
from grooming.busytime.tracks import greedy_tracking
from grooming.busytime.windows import FlexibleJob, Window, jobs_per_machine, single_windows, started


def doubler_starts(windows: Sequence[Window]) -> list[float]:
    """Return a start for each window, each chosen knowing only the jobs released by then.

    Jobs wait until one can wait no longer. The machine is then lit for twice that job's duration, and
    runs whatever fits. The span is at most 5 times the least. O(n log n) time.
    Source: Koehler and Khuller, Theorem 1.
    """
    arrivals = sorted(range(len(windows)), key=lambda job: -windows[job].release)
    starts: dict[int, float] = {}
    shortest: list[tuple[float, int]] = []
    most_urgent: list[tuple[float, float, int]] = []
    lit_until = -math.inf

    def run_what_fits(now: float) -> None:
        while shortest and now + shortest[0][0] <= lit_until:
            starts[heapq.heappop(shortest)[1]] = now
        while most_urgent and most_urgent[0][2] in starts:
            heapq.heappop(most_urgent)

    while arrivals or most_urgent:
        now = min(
            windows[arrivals[-1]].release if arrivals else math.inf,
            most_urgent[0][0] if most_urgent else math.inf,
        )
        while arrivals and windows[arrivals[-1]].release == now:
            job = arrivals.pop()
            heapq.heappush(shortest, (windows[job].duration, job))
            heapq.heappush(most_urgent, (windows[job].latest_start, -windows[job].duration, job))
        run_what_fits(now)
        if most_urgent and most_urgent[0][0] == now:
            lit_until = now + 2 * windows[most_urgent[0][2]].duration
            run_what_fits(now)
    return [starts[job] for job in range(len(windows))]


def doubler(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return an online schedule on one machine whose capacity never binds.

    5-competitive, in O(n log n) time. Source: Koehler and Khuller, Theorem 1.
    """
    return on_one_machine(doubled(jobs), capacity, within(5))


def doubler_bucket(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return an online schedule for equal demands: each job goes to bucket first fit as it starts.

    With durations in q buckets of ratio 4, it is (5q + 9)-competitive: each bucket costs at most the
    Doubler's span plus 9 times its work over the capacity. O(n log n) time for each machine.
    Source: Koehler and Khuller, section 2.3.
    """
    jobs_per_machine(single_windows(jobs), capacity)
    in_order = sorted(doubled(jobs), key=lambda job: job.start)
    buckets = bucket_ratio(in_order) - 9
    return replace(bucket_first_fit(in_order, capacity), guarantee=within(5 * buckets + 9))


def doubler_tracking(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return an offline schedule for equal demands: the Doubler's starts, then greedy tracking.

    At most 7 times the least busy time, in O(n) time for each track after sorting.
    Source: Koehler and Khuller, section 2.3.
    """
    jobs_per_machine(single_windows(jobs), capacity)
    return replace(greedy_tracking(doubled(jobs), capacity), guarantee=within(7))


def doubler_lookahead(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return an online schedule for equal demands, which knows the longest duration and looks that far ahead.

    12-competitive, in the time of `doubler_tracking`. Source: Koehler and Khuller, section 7.1.
    """
    windows = single_windows(jobs)
    jobs_per_machine(windows, capacity)
    longest = max((window.duration for window in windows), default=1)
    machines = in_order_of_use(tracked_in_batches(doubled(jobs), capacity, longest))
    return Schedule(capacity, machines, guarantee=within(12))


def doubled(jobs: Sequence[FlexibleJob]) -> list[Job]:
    """Return the jobs at the Doubler's start times."""
    return started(jobs, doubler_starts(single_windows(jobs)))

"""Algorithms that give each machine g tracks. A track is a set of disjoint jobs."""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from grooming.busytime.bounds import peak_load
from grooming.busytime.classes import checked, jobs_at_once
from grooming.busytime.jobs import Interval, Job, NotApplicable, Schedule, batches, schedule_of, within

_MOST_STEPS = 100_000_000


@checked
def min_machines(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return a schedule on the fewest machines: colour the intervals, and give each machine g colours.

    For equal demands, in O(n log n) time. Source: Shalom et al. 2014, section 5.3.
    """
    g = jobs_at_once(jobs, capacity)
    machines = defaultdict(list)
    running: list[tuple[float, int]] = []
    free: list[int] = []
    for job in sorted(jobs, key=lambda job: (job.start, -job.end)):
        while running and running[0][0] <= job.start:
            heapq.heappush(free, heapq.heappop(running)[1])
        colour = heapq.heappop(free) if free else len(running)
        heapq.heappush(running, (job.end, colour))
        machines[colour // g].append(job)
    return schedule_of(machines.values(), capacity, "the fewest machines")


@checked
def greedy_tracking(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return the schedule that takes the longest track again and again, and gives each machine g of them.

    A track is a set of disjoint jobs. For equal demands: busy time at most 3 times the least, on at most
    twice the fewest machines. O(n log n) time a track.
    Source: Chang et al., in Koehler and Khuller's Theorem 3.
    """
    g = jobs_at_once(jobs, capacity)
    waiting: defaultdict[Interval, list[Job]] = defaultdict(list)
    for job in reversed(jobs):
        waiting[job.start, job.end].append(job)
    steps = len(waiting) * min(len(waiting), peak_load(jobs) // jobs[0].demand)
    if steps > _MOST_STEPS:
        raise NotApplicable(f"it would take about {steps:,} steps on these jobs; use first-fit")

    intervals = sorted(waiting, key=lambda interval: interval[::-1])
    tracks: list[list[Job]] = []
    while intervals:
        track = [waiting[interval] for interval in _longest_track(intervals)]
        # A track stays the longest for as long as there are copies of all its jobs.
        tracks += ([copies.pop() for copies in track] for _ in range(min(map(len, track))))
        intervals = [interval for interval in intervals if waiting[interval]]
    return schedule_of((chain(*batch) for batch in batches(tracks, g)), capacity, within(min(3, g)))


def _longest_track(by_end: Sequence[Interval]) -> list[Interval]:
    # The tracks that were the longest so far: when each ends, its length, and its last interval and the rest.
    ends, lengths = [by_end[0][0]], [0.0]
    tails: list[tuple[Interval, int]] = [(by_end[0], 0)]
    for interval in by_end:
        start, end = interval
        before = bisect_right(ends, start, 1) - 1
        if (length := lengths[before] + (end - start)) > lengths[-1]:
            ends.append(end)
            lengths.append(length)
            tails.append((interval, before))
    track, at = [], len(tails) - 1
    while at:
        interval, at = tails[at]
        track.append(interval)
    return track[::-1]

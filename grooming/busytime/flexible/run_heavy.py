"""Koehler and Khuller's offline algorithm for few machines and little busy time at once."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

from grooming.busytime.flexible.doubler import doubled
from grooming.busytime.flexible.equal_lengths import fewest_machines
from grooming.busytime.flexible.machines import in_order_of_use
from grooming.busytime.flexible.real_time import with_least_span
from grooming.busytime.jobs import Job, NotApplicable, Schedule, within
from grooming.busytime.tracks import greedy_tracking
from grooming.busytime.windows import FlexibleJob, jobs_per_machine, single_windows


def run_heavy(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return a schedule for equal demands that bounds both machines and busy time.

    Jobs of like duration run in full groups, and the few left over go to greedy tracking. With durations
    in q buckets of ratio 2, and m the fewest machines possible, it uses at most q(4m + 8). Busy time is at
    most 5 times the least, or 9 times if the leftovers are too many for `least_span` and take the Doubler's
    starts. O(n log^2 n) time for the groups. Source: Koehler and Khuller, Theorems 4 and 5, with α = 2.
    """
    windows = single_windows(jobs)
    per_machine = jobs_per_machine(windows, capacity)
    shortest = min((window.duration for window in windows), default=1)
    buckets: defaultdict[int, list[FlexibleJob]] = defaultdict(list)
    for job, window in zip(jobs, windows, strict=True):
        buckets[int(window.duration // shortest).bit_length()].append(job)

    named: list[tuple[Hashable, Job]] = [
        ((number, machine), job)
        for number, bucket in buckets.items()
        for machine, job in _full_groups(bucket, per_machine)
    ]
    grouped = {job.id for _, job in named}
    leftovers = [job for job in jobs if job.id not in grouped]
    try:
        fixed, ratio = with_least_span(leftovers), 5
    except NotApplicable:
        fixed, ratio = doubled(leftovers), 9
    for number, machine in enumerate(greedy_tracking(fixed, capacity).machines):
        named += ((number, job) for job in machine)
    guarantee = (
        f"{within(ratio)}, on at most {4 * len(buckets)}m + {8 * len(buckets)} machines where m would do"
    )
    return Schedule(capacity, in_order_of_use(named), guarantee=guarantee)


def _full_groups(bucket: Sequence[FlexibleJob], per_machine: int) -> Iterator[tuple[Hashable, Job]]:
    """Yield the jobs that fill a machine for one slot of the bucket's longest duration."""
    windows = single_windows(bucket)
    length = max(window.duration for window in windows)
    slots = [(window.release // length, window.latest_start // length) for window in windows]
    waiting: list[int] = []
    for slot, arrivals in groupby(fewest_machines(slots, 1, per_machine)[1], key=lambda pair: pair[1]):
        due = [job for job, _ in arrivals]
        full = len(due) - len(due) % per_machine
        waiting = sorted(
            [job for job in waiting if slots[job][1] >= slot] + due[full:], key=lambda job: slots[job][1]
        )
        spare = len(waiting) - len(waiting) % per_machine
        for place, job in enumerate(due[:full] + waiting[:spare]):
            # A job may run on into the next slot, so odd and even slots have their own machines.
            start = max(slot * length, windows[job].release)
            yield (slot % 2, place // per_machine), windows[job].run(bucket[job].id, start)
        del waiting[:spare]

"""Koehler and Khuller's algorithms for few machines and little busy time at once, offline and online."""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

from grooming.busytime.flexible.doubler import doubled
from grooming.busytime.flexible.equal_lengths import fewest_machines
from grooming.busytime.flexible.machines import in_order_of_use, tracked_in_batches
from grooming.busytime.flexible.real_time import with_least_span
from grooming.busytime.jobs import Job, NotApplicable, Schedule, within
from grooming.busytime.tracks import greedy_tracking
from grooming.busytime.windows import FlexibleJob, jobs_per_machine, single_windows

UnitJob = tuple[int, int]  # its last slot and its number: the order of urgency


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


def online_bounded(jobs: Sequence[FlexibleJob], capacity: int) -> Schedule:
    """Return an online schedule for equal demands that bounds both machines and busy time.

    It knows the longest duration, and looks at most three times that far ahead. With durations in q
    buckets of ratio 2, and m the fewest machines possible, it uses at most q(16 + 4⌈2e·m⌉) machines and
    104 times the least busy time. O(n^2) time at worst, and nearly linear unless many jobs wait at once.
    Source: Koehler and Khuller, section 9, Theorems 6 and 7, with α = 2.
    """
    windows = single_windows(jobs)
    per_machine = jobs_per_machine(windows, capacity)
    longest = max((window.duration for window in windows), default=1)
    by_length: defaultdict[float, list[FlexibleJob]] = defaultdict(list)
    for job, window in zip(jobs, windows, strict=True):
        by_length[min(longest, _next_power_of_two(window.duration))].append(job)
    buckets = [_Bucket(by_length[length], length, per_machine) for length in sorted(by_length)]

    _fix_start_times(buckets)
    named = [pair for bucket in buckets for pair in bucket.grouped]
    named += tracked_in_batches([job for bucket in buckets for job in bucket.loose], capacity, longest)
    guarantee = f"{within(104)}, on at most {len(buckets)} × (16 + 4⌈2e·m⌉) machines where m would do"
    return Schedule(capacity, in_order_of_use(named), guarantee=guarantee)


def _next_power_of_two(duration: float) -> float:
    mantissa, exponent = math.frexp(duration)
    return duration if mantissa == 0.5 else 2**exponent


def _fix_start_times(buckets: Sequence["_Bucket"]) -> None:
    """FixStartTimes: RunHeavy in each bucket, woven into one Doubler for them all."""
    lit_until = -math.inf
    while (now := min((bucket.next_event for bucket in buckets), default=math.inf)) < math.inf:
        awake = [bucket for bucket in buckets if bucket.next_event == now]
        for bucket in awake:
            bucket.run_full_groups()
            if bucket.is_forced():
                lit_until = max(lit_until, now + 2 * bucket.length)
        for bucket in buckets:
            if bucket.undecided and now + bucket.length <= lit_until:
                bucket.run_while_lit(now)
        for bucket in awake:
            bucket.run_deferred()
            bucket.move_on()


class _Bucket:
    """Jobs of like duration, rounded to unit jobs in slots of `length`. The paper's names are in brackets."""

    def __init__(self, jobs: Sequence[FlexibleJob], length: float, per_machine: int) -> None:
        self.length = length
        self.grouped: list[tuple[Hashable, Job]] = []  # started, on a machine that they fill
        self.loose: list[Job] = []  # started, and still in need of a machine [E]
        self.undecided: set[UnitJob] = set()  # released, and neither started nor deferred [U_t]
        self._due: list[UnitJob] = []  # the undecided that the unit schedule has run [J'_t]
        self._deferred: list[UnitJob] = []  # set aside, in whole groups [D]
        self._jobs = jobs
        self._per_machine = per_machine
        self._unit = UnitScheduler(per_machine)
        self._arrivals: defaultdict[int, list[UnitJob]] = defaultdict(list)
        for number, window in enumerate(single_windows(jobs)):
            self._arrivals[int(window.release // length)].append((int(window.latest_start // length), number))
        self._arrival_slots = sorted(self._arrivals, reverse=True)
        self._slot = self._arrival_slots[-1]
        self.next_event = self._slot * length

    def run_full_groups(self) -> None:
        """Step 2(a): take the slot's arrivals, and start whole groups of the jobs that are due."""
        if self._slot in self._arrivals:
            arrivals = self._arrivals[self._arrival_slots.pop()]
            self._unit.release(self._slot, arrivals)
            self.undecided.update(arrivals)
        fresh = [job for job in self._unit.run_slot() if job in self.undecided]
        full = len(fresh) - len(fresh) % self._per_machine
        self._due = sorted(self._due + fresh[full:])
        spare = len(self._due) - len(self._due) % self._per_machine
        running = fresh[:full] + self._due[:spare]
        del self._due[:spare]
        self.undecided.difference_update(running)
        self._run_groups("due", running)

    def is_forced(self) -> bool:
        """Step 2(c): whether a job can wait no longer."""
        return bool(self._due) and self._due[0][0] == self._slot

    def run_while_lit(self, now: float) -> None:
        """Step 2(d)i: start the due jobs, and enough others to leave whole groups, which are deferred."""
        others = sorted(self.undecided.difference(self._due))
        odd = len(others) % self._per_machine
        self.loose += (self._start(job, now) for job in self._due + others[:odd])
        for job in others[odd:]:
            heapq.heappush(self._deferred, job)
        self.undecided.clear()
        self._due.clear()

    def run_deferred(self) -> None:
        """Step 2(d)ii: start deferred jobs as fast as the unit schedule runs."""
        self._run_groups("deferred", most_urgent(self._deferred, self._unit.places))

    def move_on(self) -> None:
        """Skip to the next slot in which anything can happen."""
        slots = [*self._arrival_slots[-1:], *(last for last, _ in self._due[:1])]
        if self._unit.queue:
            slots.append(self._slot + 1)
        self._slot = min(slots, default=self._slot)
        self.next_event = self._slot * self.length if slots else math.inf

    def _run_groups(self, kind: str, jobs: Sequence[UnitJob]) -> None:
        for place, job in enumerate(jobs):
            machine = kind, self.length, self._slot % 2, place // self._per_machine
            self.grouped.append((machine, self._start(job, self.next_event)))

    def _start(self, unit_job: UnitJob, now: float) -> Job:
        job = self._jobs[unit_job[1]]
        return job.windows[0].run(job.id, max(now, job.windows[0].release))


class UnitScheduler:
    """Runs unit jobs online, most urgent first, and misses no deadline.

    It opens at most ⌈e·m⌉ machines, where m is the fewest that the jobs need offline.
    Source: Koehler and Khuller, section 9, step 3(b).
    """

    def __init__(self, per_machine: int) -> None:
        self.queue: list[UnitJob] = []
        self._per_machine = per_machine
        self._seen: list[tuple[int, int]] = []
        # An offline schedule on `_needed` machines is kept up to date, to tell when they stop sufficing.
        self._needed = 1
        self._backlog: list[int] = []
        self._slot = 0

    @property
    def places(self) -> int:
        """How many jobs the open machines run in one slot."""
        return math.ceil(math.e * self._needed) * self._per_machine

    def release(self, slot: int, jobs: Sequence[UnitJob]) -> None:
        """Learn of the jobs whose first slot this is."""
        for job in jobs:
            heapq.heappush(self.queue, job)
        self._seen += ((slot, last) for last, _ in jobs)
        rate = self._needed * self._per_machine
        done = (slot - self._slot) * rate
        self._backlog = sorted(self._backlog[done:] + [last for last, _ in jobs])
        self._slot = slot
        if any(last < slot + wait for wait, last in enumerate(self._backlog[::rate])):
            self._needed, starts = fewest_machines(self._seen, 1, self._per_machine)
            self._backlog = sorted(self._seen[job][1] for job, start in starts if start >= slot)

    def run_slot(self) -> list[UnitJob]:
        """Return the jobs that run in the current slot."""
        return most_urgent(self.queue, self.places)


def most_urgent(heap: list[UnitJob], count: int) -> list[UnitJob]:
    """Take up to `count` jobs off a heap."""
    return [heapq.heappop(heap) for _ in range(min(count, len(heap)))]

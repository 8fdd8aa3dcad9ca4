"""Finding the first machine with room for a job, without trying them all."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import Generic, TypeVar

from grooming.busytime.jobs import Job

Stretch = tuple[int, int]
Time = TypeVar("Time", int, float)

# Trying a few machines is quicker than indexing them.
_ALWAYS_TRIED = 32
_MACHINES_PER_MASK = 2048
_MOST_INDEXES = 8


def pack_in_order(jobs: Sequence[Job], capacity: int, period: float | None = None) -> list[list[Job]]:
    """Put each job in turn on the first machine that has room for it throughout.

    With a `period`, time is a circle: jobs start in [0, period), and one that ends later wraps round.
    """
    pieces = [
        ((job.start, job.end),) if period is None or job.end <= period else _wrapped(job, period)
        for job in jobs
    ]
    times = sorted({time for whole in pieces for piece in whole for time in piece})
    cell = {time: number for number, time in enumerate(times)}
    pool = _Pool(capacity, len(times), [job.demand for job in jobs])
    machines: defaultdict[int, list[Job]] = defaultdict(list)
    for job, whole in zip(jobs, pieces, strict=True):
        machines[pool.place(tuple([(cell[start], cell[end]) for start, end in whole]), job.demand)].append(
            job
        )
    return list(machines.values())


def _wrapped(job: Job, period: float) -> tuple[tuple[float, float], ...]:
    return (job.start, period), (0, job.end - period)


class LoadProfile(Generic[Time]):
    """One machine's load, which is `loads[k]` from `steps[k]` up to the next step. Time may be in cells."""

    __slots__ = ("loads", "steps")

    def __init__(self, first: Time, last: Time) -> None:
        self.steps: list[Time] = [first, last]
        self.loads = [0, 0]

    def over(self, stretches: Sequence[tuple[Time, Time]], most: int) -> int | None:
        """Return a step within the stretches whose load is above `most`."""
        for start, end in stretches:
            first = bisect_right(self.steps, start) - 1
            loads = self.loads[first : bisect_left(self.steps, end, first)]
            if (peak := max(loads)) > most:
                return first + loads.index(peak)
        return None

    def around(self, step: int, most: int) -> tuple[Time, Time]:
        """Return the whole stretch around a step in which the load stays above `most`."""
        first = last = step
        while first and self.loads[first - 1] > most:
            first -= 1
        while self.loads[last] > most:
            last += 1
        return self.steps[first], self.steps[last]

    def idle_time(self, start: Time, end: Time) -> float:
        """Return for how much of a stretch the machine runs nothing."""
        steps = self.steps
        within = range(bisect_right(steps, start) - 1, bisect_left(steps, end))
        return sum(min(end, steps[k + 1]) - max(start, steps[k]) for k in within if not self.loads[k])

    def add(self, start: Time, end: Time, demand: int) -> None:
        """Raise the load throughout a stretch."""
        for step in range(self._step_at(start), self._step_at(end)):
            self.loads[step] += demand

    def _step_at(self, time: Time) -> int:
        step = bisect_left(self.steps, time)
        if self.steps[step] != time:
            self.steps.insert(step, time)
            self.loads.insert(step, self.loads[step - 1])
        return step


class _FullStretches:
    """Where machines have been found too full for one size of job: segment trees of bit masks.

    Two stretches meet if one covers the other's first cell. Node k holds the machines whose stretch
    covers it, and node -k those whose stretch begins in it.
    """

    def __init__(self, cells: int) -> None:
        self._cells = cells
        self._trees: defaultdict[int, dict[int, int]] = defaultdict(dict)

    def add(self, machine: int, stretch: Stretch) -> None:
        block, place = divmod(machine, _MACHINES_PER_MASK)
        tree, bit = self._trees[block], 1 << place
        for node in self._nodes(stretch):
            tree[node] = tree.get(node, 0) | bit

    def others(self, first: int, stretches: Sequence[Stretch]) -> Iterator[int]:
        """Yield, without end, the machines from `first` on that are not known to be full in the stretches."""
        nodes = [-node for stretch in stretches for node in self._nodes(stretch)]
        for block in count(first // _MACHINES_PER_MASK):
            base, full = block * _MACHINES_PER_MASK, 0
            for mask in filter(None, map(self._trees[block].get, nodes)):
                full |= mask
            free = ((1 << _MACHINES_PER_MASK) - (1 << max(0, first - base))) & ~full
            while free:
                lowest = free & -free
                yield base + lowest.bit_length() - 1
                free ^= lowest

    def _nodes(self, stretch: Stretch) -> list[int]:
        low, high = stretch[0] + self._cells, stretch[1] + self._cells
        nodes = [-(low >> level) for level in range(low.bit_length())]
        while low < high:
            if low & 1:
                nodes.append(low)
            if high & 1:
                nodes.append(high - 1)
            low, high = (low + 1) >> 1, high >> 1
        return nodes


class _Pool:
    """Machines in the order of their opening. Loads only grow, so a refusal holds for good."""

    def __init__(self, capacity: int, cells: int, demands: Sequence[int]) -> None:
        self._capacity, self._cells = capacity, cells
        self._profiles: list[LoadProfile[int]] = []
        # Among many sizes, each would learn too little alone. It shares the index of a smaller size.
        self._sizes = sorted(set(demands))
        if len(self._sizes) > _MOST_INDEXES:
            self._sizes = sorted(set(sorted(demands)[:: len(demands) // _MOST_INDEXES]))
        self._full = {size: _FullStretches(cells) for size in self._sizes}
        self._last_home: dict[tuple[tuple[Stretch, ...], int], int] = {}

    def place(self, stretches: tuple[Stretch, ...], demand: int) -> int:
        """Load the first machine that has room, and return its number."""
        size = self._sizes[bisect_right(self._sizes, demand) - 1]
        most, full = self._capacity - demand, self._full[size]
        first = self._last_home.get((stretches, demand), 0)
        indexed = max(first + 1, _ALWAYS_TRIED)
        for number in chain(range(first, indexed), full.others(indexed, stretches)):
            if number == len(self._profiles):
                self._profiles.append(LoadProfile(0, self._cells))
            profile = self._profiles[number]
            if (step := profile.over(stretches, most)) is None:
                break
            if number >= indexed and profile.loads[step] > self._capacity - size:
                full.add(number, profile.around(step, self._capacity - size))
        for start, end in stretches:
            profile.add(start, end, demand)
        self._last_home[stretches, demand] = number
        return number

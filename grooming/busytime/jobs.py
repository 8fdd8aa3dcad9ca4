"""Jobs, machines and schedules, and the words in which a schedule's guarantee is given."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

Interval = tuple[float, float]
_Item = TypeVar("_Item")

LEAST = "the least busy time"


class NotApplicable(ValueError):
    """The input is outside an algorithm's class, or too large for it. The message says why."""


@dataclass(frozen=True, slots=True)
class Job:
    """Takes `demand` of one machine's capacity during [start, end)."""

    id: str
    start: float
    end: float
    demand: int = 1
    profit: float = 1.0

    @property
    def length(self) -> float:
        """How long the job runs."""
        return self.end - self.start


@dataclass(frozen=True)
class Schedule:
    """Jobs shared among machines, each of which runs at most `capacity` at a time.

    `guarantee` is what the algorithm promises for this input, if anything.
    """

    capacity: int
    machines: tuple[tuple[Job, ...], ...]
    rejected: tuple[Job, ...] = ()
    guarantee: str | None = None

    @property
    def busy_time(self) -> float:
        """The time for which each machine runs any job, summed."""
        return sum(span(machine) for machine in self.machines)


def busy_intervals(jobs: Iterable[Job]) -> list[Interval]:
    """Return the disjoint intervals, in order, during which any of the jobs runs."""
    merged: list[Interval] = []
    for start, end in sorted((job.start, job.end) for job in jobs):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged


def span(jobs: Iterable[Job]) -> float:
    """Return how long any of the jobs runs."""
    return sum(end - start for start, end in busy_intervals(jobs))


def schedule_of(machines: Iterable[Iterable[Job]], capacity: int, guarantee: str | None) -> Schedule:
    """Return the schedule of these machines, less any that are empty."""
    return Schedule(capacity, tuple(filter(None, map(tuple, machines))), guarantee=guarantee)


def batches(items: Sequence[_Item], size: int) -> list[Sequence[_Item]]:
    """Return the items in order, `size` at a time."""
    return [items[first : first + size] for first in range(0, len(items), size)]


def within(ratio: float) -> str:
    """Return the guarantee of an approximation ratio, rounded up."""
    if ratio <= 1:
        return LEAST
    return f"busy time at most {math.ceil(round(100 * ratio, 6)) / 100:g} times the least"


def within_if_equal(ratio: float, demands: Iterable[int], capacity: int) -> str | None:
    """Return the guarantee of a ratio that is proved for equal demands only.

    Where g jobs fit a machine, no schedule is more than g times the least, so that caps the ratio.
    """
    sizes = set(demands)
    return within(min(ratio, capacity // sizes.pop())) if len(sizes) == 1 else None

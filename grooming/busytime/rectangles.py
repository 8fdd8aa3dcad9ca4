"""Jobs that take an interval in each of two dimensions. A machine costs the area that its jobs cover."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from grooming.busytime.classes import check_demand
from grooming.busytime.jobs import Interval, Job, span, within_if_equal

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_BUCKET_WIDTH = 3
_Peak = tuple[float, float, float]  # load, x, y


@dataclass(frozen=True, slots=True)
class Rectangle:
    """Takes `demand` of one machine's capacity over the half-open intervals `x` by `y`."""

    id: str
    x: Interval
    y: Interval
    demand: int = 1

    def __post_init__(self) -> None:
        for start, end in self.x, self.y:
            if not -math.inf < start < end < math.inf:
                raise ValueError(f"job {self.id} runs from {start} to {end}; end it after it starts")


@dataclass(frozen=True)
class RectangleSchedule:
    """Rectangles shared among machines, each of which runs at most `capacity` at any point."""

    capacity: int
    machines: tuple[tuple[Rectangle, ...], ...]
    guarantee: str | None = None

    @property
    def busy_time(self) -> float:
        """The area that each machine's rectangles cover, summed."""
        return sum(width * span(jobs) for machine in self.machines for width, jobs in _slices(machine))


def rectangle_first_fit(rectangles: Sequence[Rectangle], capacity: int) -> RectangleSchedule:
    """Return first fit's schedule, taking the rectangles by falling length in their more varied dimension.

    With equal demands the area is at most 6γ + 4 times the least, where γ is the longest length over the
    shortest in the other dimension. The paper's 3γ + 1 does not hold. O(n²) tests of overlap.
    Source: Mertzios et al. 2012, Algorithm 3.
    """
    return _in_buckets([rectangles], _even_axis(rectangles), capacity)


def rectangle_bucket_first_fit(rectangles: Sequence[Rectangle], capacity: int) -> RectangleSchedule:
    """Return `rectangle_first_fit` on each bucket of rectangles for which γ is under 3.

    With equal demands and q buckets in use, the area is at most q + 21 times the least.
    Source: Mertzios et al. 2012, Algorithm 4.
    """
    axis = _even_axis(rectangles)
    buckets: list[list[Rectangle]] = []
    limit = min((_length(each, axis) for each in rectangles), default=0)
    for rectangle in sorted(rectangles, key=lambda each: _length(each, axis)):
        while _length(rectangle, axis) >= limit:
            limit *= _BUCKET_WIDTH
            buckets.append([])
        buckets[-1].append(rectangle)
    return _in_buckets(buckets, axis, capacity)


def _in_buckets(buckets: Sequence[Sequence[Rectangle]], axis: int, capacity: int) -> RectangleSchedule:
    used = [bucket for bucket in buckets if bucket]
    machines = [
        tuple(machine)
        for bucket in used
        for machine in _first_fit(sorted(bucket, key=lambda each: -_length(each, 1 - axis)), capacity)
    ]
    # A rectangle blocks only others within 3 times its length one way, and 2γ + 1 times the other way.
    ratio = len(used) + 3 * (2 * max((_spread(bucket, axis) for bucket in used), default=1) + 1)
    demands = (rectangle.demand for bucket in used for rectangle in bucket)
    return RectangleSchedule(capacity, tuple(machines), within_if_equal(ratio, demands, capacity))


def _first_fit(ordered: Sequence[Rectangle], capacity: int) -> Iterable[list[Rectangle]]:
    import numpy as np

    table = np.array([(*each.x, *each.y, each.demand) for each in ordered], dtype=float).T.copy()
    left, right, bottom, top, _ = table
    homes = np.zeros(len(ordered), dtype=int)
    machines = defaultdict(list)
    # Loads only grow, so a point found too full refuses later rectangles without another search.
    peaks: defaultdict[int, list[_Peak]] = defaultdict(list)
    for n, new in enumerate(ordered):
        check_demand(new.id, new.demand, capacity)
        (x0, x1), (y0, y1), room = new.x, new.y, capacity - new.demand
        met = np.flatnonzero((left[:n] < x1) & (x0 < right[:n]) & (bottom[:n] < y1) & (y0 < top[:n]))
        met_homes = homes[met]
        # Only a machine that the rectangles met could overload needs a closer look.
        crowded = (np.bincount(met_homes, table[4, met]) > room).tolist()
        home = 0
        while home < len(crowded) and crowded[home]:
            if not any(load > room and x0 <= x < x1 and y0 <= y < y1 for load, x, y in peaks[home]):
                if (peak := _peak(table[:, met[met_homes == home]], x0, y0))[0] <= room:
                    break
                peaks[home].append(peak)
            home += 1
        homes[n] = home
        machines[home].append(new)
    return machines.values()


def _peak(table: "NDArray[np.float64]", least_x: float, least_y: float) -> _Peak:
    """Return the greatest load under a new rectangle, and where it is, from the rectangles that meet it."""
    import numpy as np

    left, right, bottom, top, demand = table
    xs, ys = np.unique(left.clip(least_x))[:, None], np.unique(bottom.clip(least_y))[:, None]
    loads = (((left <= xs) & (xs < right)) * demand) @ ((bottom <= ys) & (ys < top)).T
    row, column = divmod(int(loads.argmax()), len(ys))
    return float(loads[row, column]), float(xs[row, 0]), float(ys[column, 0])


def _slices(rectangles: Sequence[Rectangle]) -> Iterable[tuple[float, list[Job]]]:
    """Cut at every x, and yield each slice's width with its rectangles as jobs along y."""
    waiting = sorted(rectangles, key=lambda each: -each.x[0])
    active: list[tuple[float, Job]] = []
    for left, right in pairwise(sorted({x for each in rectangles for x in each.x})):
        active = [(until, job) for until, job in active if until > left]
        while waiting and waiting[-1].x[0] == left:
            each = waiting.pop()
            active.append((each.x[1], Job(each.id, *each.y, each.demand)))
        yield right - left, [job for _, job in active]


def _even_axis(rectangles: Sequence[Rectangle]) -> int:
    return min(0, 1, key=lambda axis: _spread(rectangles, axis)) if rectangles else 0


def _spread(rectangles: Sequence[Rectangle], axis: int) -> float:
    lengths = [_length(each, axis) for each in rectangles]
    return max(lengths) / min(lengths)


def _length(rectangle: Rectangle, axis: int) -> float:
    start, end = rectangle.y if axis else rectangle.x
    return end - start

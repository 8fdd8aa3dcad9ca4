"""The approximation scheme for cliques."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grooming.busytime.classes import checked, common_time, jobs_at_once
from grooming.busytime.jobs import Job, NotApplicable, Schedule, schedule_of, within

_EPSILONS = (1 / 10, 1 / 5, 1 / 4, 1 / 3, 1 / 2)
_MOST_STEPS = 1_000_000

_Counts = tuple[int, ...]


class _Stretched(NamedTuple):
    """How far a job reaches on each side of the common time, with its short side rounded up."""

    left: float
    right: float
    job: Job | None


@checked
def clique_ptas(jobs: Sequence[Job], capacity: int, *, epsilon: float | None = None) -> Schedule:
    """Return a schedule of a clique whose busy time is at most 1 + `epsilon` times the least.

    Jobs are stretched into 2/ε − 1 shapes, each of which nests, and a dynamic programme deals them out.
    With no `epsilon`, it takes the finest from 0.1 to 0.5 that is quick. For equal demands, in n^O(1/ε)
    time. Source: Khandekar et al. 2010, Theorem 24.
    """
    if epsilon is not None and not 1e-9 <= epsilon <= 1:
        raise ValueError(f"epsilon is {epsilon}; give a number above 0 and at most 1")
    point = common_time(jobs)
    g = min(jobs_at_once(jobs, capacity), len(jobs))
    for tolerance in (epsilon,) if epsilon else _EPSILONS:
        fineness = math.ceil(round(1 / tolerance, 9))
        shapes = _shapes(jobs, point, fineness, g)
        if (steps := _log_steps(shapes, g)) <= math.log10(_MOST_STEPS):
            return schedule_of(_dealt(shapes, g), capacity, within(1 + 1 / fineness))
    raise NotApplicable(
        f"it would take about 10^{steps:.0f} steps to come within {tolerance:.0%} of the least busy time; "
        + ("raise epsilon, or " if epsilon else "")
        + "use first-fit"
    )


def _shapes(jobs: Sequence[Job], point: float, fineness: int, g: int) -> list[list[_Stretched]]:
    """Return the jobs of each shape, longest first, with blanks that bring them to a multiple of g."""
    by_shape = defaultdict(list)
    for job in jobs:
        left, right = point - job.start, job.end - point
        unit = max(left, right) / fineness
        shape = min(fineness, math.ceil(left / unit)), min(fineness, math.ceil(right / unit))
        by_shape[shape].append(_Stretched(shape[0] * unit, shape[1] * unit, job))
    shapes = [sorted(alike, key=lambda each: -each.left - each.right) for alike in by_shape.values()]
    max(shapes, key=len).extend([_Stretched(0, 0, None)] * (-len(jobs) % g))
    return shapes


def _log_steps(shapes: Sequence[Sequence[_Stretched]], g: int) -> float:
    """Estimate, as a power of ten, the states times the ways to fill one machine."""
    if sum(map(len, shapes)) == g:
        return 0
    states = sum(math.log10(len(alike) + 1) for alike in shapes) - math.log10(g)
    capped = sum(math.log10(min(len(alike), g) + 1) for alike in shapes) - math.log10(g)
    uncapped = (math.lgamma(g + len(shapes)) - math.lgamma(g + 1) - math.lgamma(len(shapes))) / math.log(10)
    return states + min(capped, uncapped)


def _dealt(shapes: Sequence[Sequence[_Stretched]], g: int) -> list[list[Job]]:
    """Return the best machines that each take the next jobs of every shape."""
    everything = tuple(map(len, shapes))
    layer: dict[_Counts, float] = {(0,) * len(shapes): 0.0}
    came_from: dict[_Counts, _Counts] = {}
    while everything not in layer:
        following: dict[_Counts, float] = {}
        for before, cost in layer.items():
            for after, busy in _machines(shapes, before, g):
                if cost + busy < following.get(after, math.inf):
                    following[after], came_from[after] = cost + busy, before
        layer = following
    machines, after = [], everything
    while after in came_from:
        before = came_from[after]
        taken = (alike[first:last] for alike, first, last in zip(shapes, before, after, strict=True))
        machines.append([each.job for run in taken for each in run if each.job])
        after = before
    return machines[::-1]


def _machines(
    shapes: Sequence[Sequence[_Stretched]], before: _Counts, g: int
) -> Iterator[tuple[_Counts, float]]:
    """Yield each way to fill the next machine: the counts dealt after it, and its busy time."""
    later = sum(map(len, shapes)) - sum(before)
    partial: list[tuple[_Counts, int, float, float]] = [((), g, 0, 0)]
    for alike, dealt in zip(shapes, before, strict=True):
        rest = len(alike) - dealt
        later -= rest
        longest = alike[min(dealt, len(alike) - 1)]
        partial = [
            ((*counts, dealt + take), room - take, max(left, longest.left), max(right, longest.right))
            if take
            else ((*counts, dealt), room, left, right)
            for counts, room, left, right in partial
            for take in range(max(0, room - later), min(room, rest) + 1)
        ]
    return ((counts, left + right) for counts, _, left, right in partial)

"""Cliques by matching, by set cover, by heads, and by an approximation scheme.

A job's head is the longer of its two sides of the common time.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from grooming.busytime.classes import checked, common_time, jobs_at_once
from grooming.busytime.jobs import (
    LEAST,
    Interval,
    Job,
    NotApplicable,
    Schedule,
    batches,
    schedule_of,
    span,
    within,
)

_MOST_MATCHED = 300
_MOST_SETS = 300_000
_EPSILONS = (1 / 10, 1 / 5, 1 / 4, 1 / 3, 1 / 2)
_MOST_STEPS = 1_000_000

_Counts = tuple[int, ...]


@checked
def clique_matching(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return a schedule of least busy time for a clique with g = 2: the pairs that overlap the most.

    For equal demands, in O(n³) time. Source: Mertzios et al. 2012, Lemma 3.1.
    """
    common_time(jobs)
    if (g := jobs_at_once(jobs, capacity)) != 2:
        raise NotApplicable(f"it needs room for exactly 2 jobs at once, and there is room for {g}")
    # Some best schedule pairs identical jobs, since span is submodular.
    machines: list[tuple[Job, ...]] = []
    odd: dict[Interval, Job] = {}
    for job in jobs:
        if twin := odd.pop((job.start, job.end), None):
            machines.append((twin, job))
        else:
            odd[job.start, job.end] = job
    if len(odd) > _MOST_MATCHED:
        raise NotApplicable(
            f"it would match {len(odd):,} different jobs, and more than {_MOST_MATCHED} take too long; "
            "use first-fit"
        )
    return schedule_of(machines + _matched(list(odd.values())), capacity, LEAST)


def _matched(jobs: Sequence[Job]) -> list[tuple[Job, ...]]:
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    for (i, one), (j, other) in combinations(enumerate(jobs), 2):
        graph.add_edge(i, j, weight=min(one.end, other.end) - max(one.start, other.start))
    pairs = sorted(sorted(pair) for pair in nx.max_weight_matching(graph))
    alone = set(range(len(jobs))).difference(*pairs)
    return [*((jobs[i], jobs[j]) for i, j in pairs), *((jobs[i],) for i in sorted(alone))]


@checked
def clique_set_cover(jobs: Sequence[Job], capacity: int) -> Schedule:
    """Return the best of the paper's two greedy covers, and of grouping the jobs by their heads.

    For equal demands: busy time at most min(H_g, 2) times the least, where H_g = 1 + 1/2 + … + 1/g.
    The paper's smaller ratio does not hold. O(n^g log n) time. Source: Mertzios et al. 2012, Lemma 3.2.
    """
    common_time(jobs)
    g = jobs_at_once(jobs, capacity)
    ratio = min(2, sum(1 / size for size in range(1, min(g, 4) + 1)))
    if len(jobs) <= g:
        return schedule_of([jobs], capacity, within(1))
    sets = 0
    for size in range(1, g + 1):
        if (sets := sets + math.comb(len(jobs), size)) > _MOST_SETS:
            raise NotApplicable(
                f"it would weigh more than {_MOST_SETS:,} sets of up to {g} of the {len(jobs):,} jobs; "
                "use first-fit"
            )
    tried = [*greedy_covers(jobs, g), longest_heads_together(jobs, g)]
    return schedule_of(min(tried, key=lambda machines: sum(map(span, machines))), capacity, within(ratio))


def greedy_covers(jobs: Sequence[Job], g: int) -> Iterator[list[Sequence[Job]]]:
    """Yield the greedy cover when a set weighs its span less length / g, then when it weighs its span."""
    sets = [members for size in range(g, 0, -1) for members in combinations(range(len(jobs)), size)]
    starts, ends, lengths = zip(*((job.start, job.end, job.length) for job in jobs), strict=True)
    spans = [max(map(ends.__getitem__, members)) - min(map(starts.__getitem__, members)) for members in sets]
    excess = [
        whole - sum(map(lengths.__getitem__, members)) / g for whole, members in zip(spans, sets, strict=True)
    ]
    for weights in excess, spans:
        prices = [weight / len(members) for weight, members in zip(weights, sets, strict=True)]
        covered: set[int] = set()
        machines: list[Sequence[Job]] = []
        for number in sorted(range(len(sets)), key=prices.__getitem__):
            if covered.isdisjoint(sets[number]):
                covered.update(sets[number])
                machines.append([jobs[member] for member in sets[number]])
        yield machines


def head(job: Job, point: float) -> float:
    """Return the length of the job's longer side."""
    return max(point - job.start, job.end - point)


def by_side(jobs: Sequence[Job], point: float) -> tuple[list[Job], list[Job]]:
    """Return the jobs whose head is on the left, and the others, each with the shortest heads first."""
    left: list[Job] = []
    right: list[Job] = []
    for job in sorted(jobs, key=lambda job: head(job, point)):
        (left if point - job.start >= job.end - point else right).append(job)
    return left, right


def longest_heads_together(jobs: Sequence[Job], g: int) -> list[Sequence[Job]]:
    """Return machines of g jobs with like heads, whose busy time is at most twice the least.

    Each side's heads are a one-sided clique, scheduled exactly, and the tails at most double the cost.
    """
    return [machine for side in by_side(jobs, common_time(jobs)) for machine in batches(side[::-1], g)]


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

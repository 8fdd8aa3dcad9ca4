"""Cliques by matching, by set cover and by heads.

A job's head is the longer of its two sides of the common time.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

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
        if (sets := sets + comb(len(jobs), size)) > _MOST_SETS:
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

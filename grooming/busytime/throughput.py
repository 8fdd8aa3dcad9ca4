"""The most jobs, or the most profit, within a budget of busy time, for cliques."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from grooming.busytime.classes import checked, common_time, jobs_at_once, proper_order, require_one_sided
from grooming.busytime.cliques import by_side, head, longest_heads_together
from grooming.busytime.jobs import (
    Interval,
    Job,
    NotApplicable,
    Schedule,
    batches,
    busy_intervals,
    schedule_of,
    span,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST = "the most jobs that keep busy time within the budget"
_MOST_CELLS = 16_000_000
_MOST_STEPS = 2_000_000_000
_MOST_ARCS = 200_000


@checked
def one_sided_throughput(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return the most jobs of a one-sided clique that fit the budget: the shortest, scheduled exactly.

    For equal demands, in O(n log n) time. Source: Mertzios et al. 2012, Proposition 4.1.
    """
    require_one_sided(jobs)
    g = jobs_at_once(jobs, capacity)
    rising = sorted(jobs, key=lambda job: (job.length, -job.profit))
    count = bisect_right(prefix_costs((job.length for job in rising), g), allowance(budget)) - 1
    return admitting(batches(rising[:count][::-1], g), jobs, capacity, MOST)


@checked
def clique_throughput(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return at least a sixth of the most jobs of a clique that fit the budget.

    It is the better of the paper's ALG1 and ALG2. For equal demands, in O(n log n) time.
    Source: Mertzios et al. 2012, Theorem 4.1.
    """
    point, g, limit = common_time(jobs), jobs_at_once(jobs, capacity), allowance(budget)
    tried = _shortest_heads(jobs, point, g, limit), [_fullest_interval(jobs, limit)[:g]]
    best = max(tried, key=lambda machines: sum(map(len, machines)))
    return admitting(best, jobs, capacity, f"at least 1/6 of {MOST}")


def _shortest_heads(jobs: Sequence[Job], point: float, g: int, limit: float) -> list[Sequence[Job]]:
    """ALG1: spend half the budget on heads. The tails cannot cost more than the other half."""
    left, right = by_side(jobs, point)
    left_costs, right_costs = (prefix_costs((head(job, point) for job in side), g) for side in (left, right))
    pairs = (
        (count, bisect_right(right_costs, limit / 2 - cost) - 1)
        for count, cost in enumerate(left_costs)
        if cost <= limit / 2
    )
    from_left, from_right = max(pairs, key=sum)
    return batches(left[:from_left][::-1], g) + batches(right[:from_right][::-1], g)


def _fullest_interval(jobs: Sequence[Job], limit: float) -> Sequence[Job]:
    """ALG2: return the most jobs that lie within one interval as long as the budget, shortest first."""
    short = sorted((job for job in jobs if job.length <= limit), key=lambda job: job.length)
    starts, ends = sorted(job.start for job in short), sorted(job.end for job in short)
    # Jobs that start before the interval also end before its end, so they can be subtracted.
    covered = [bisect_right(ends, limit, key=lambda end: end - start) - n for n, start in enumerate(starts)]
    if not covered:
        return []
    best = starts[covered.index(max(covered))]
    return [job for job in short if job.start >= best and job.end - best <= limit]


@checked
def proper_clique_throughput(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return the most jobs of a proper clique that fit the budget. Each machine takes a run of jobs.

    For equal demands, in O(n² g) time. Source: Mertzios et al. 2012, Theorem 4.2, with a mended recurrence.
    """
    common_time(jobs)
    ordered, limit = proper_order(jobs), allowance(budget)
    n, g = len(jobs), min(jobs_at_once(jobs, capacity), len(jobs))
    if n * n > _MOST_CELLS or n * n * g > _MOST_STEPS:
        raise NotApplicable(
            f"it would fill a table of {n * n:,} entries in {n * n * g:,} steps; use clique-throughput"
        )
    least = _least_busy(ordered, g)
    machines, done, skipped = [], n, int((least[n] <= limit).argmax())
    while done > skipped:
        if skipped and least[done, skipped] == least[done - 1, skipped - 1]:
            done, skipped = done - 1, skipped - 1
        else:
            end = ordered[done - 1].end
            costs = {k: least[k, skipped] + (end - ordered[k].start) for k in range(max(0, done - g), done)}
            first = min(costs, key=costs.__getitem__)
            machines.append(ordered[first:done])
            done = first
    return admitting(reversed(machines), jobs, capacity, MOST)


def _least_busy(ordered: Sequence[Job], g: int) -> "NDArray[np.float64]":
    """Return the table whose entry [i, t] is the least busy time of the first i jobs with t left out."""
    import numpy as np

    starts = np.array([job.start for job in ordered], dtype=float)
    least = np.full((len(ordered) + 1, len(ordered) + 1), np.inf)
    least[0, 0] = 0
    for done, job in enumerate(ordered, 1):
        firsts = slice(max(0, done - g), done)
        least[done, :done] = (least[firsts, :done] + (job.end - starts[firsts, None])).min(axis=0)
        least[done, 1:] = np.minimum(least[done, 1:], least[done - 1, :-1])
    return least


def allowance(budget: float) -> float:
    """Return the budget with room for rounding, so that 0.1 + 0.2 is within 0.3."""
    if not 0 <= budget < math.inf:
        raise ValueError(f"the budget is {budget}; give a busy time of 0 or more")
    return budget * (1 + 1e-12)


def prefix_costs(rising: Iterable[float], g: int) -> list[float]:
    """Return the least busy time of the shortest 0, 1, 2, … jobs of a one-sided clique of these lengths."""
    costs = [0.0]
    for length in rising:
        costs.append(length + costs[max(0, len(costs) - g)])
    return costs


def admitting(
    machines: Iterable[Iterable[Job]], jobs: Sequence[Job], capacity: int, guarantee: str | None
) -> Schedule:
    """Return the schedule of these machines, with the other jobs rejected."""
    schedule = schedule_of(machines, capacity, guarantee)
    placed = Counter(id(job) for machine in schedule.machines for job in machine)
    rejected = []
    for job in jobs:
        if placed[id(job)]:
            placed[id(job)] -= 1
        else:
            rejected.append(job)
    return replace(schedule, rejected=tuple(rejected))


@checked
def max_revenue(jobs: Sequence[Job], capacity: int, busy: Sequence[Interval]) -> Schedule:
    """Return the most profitable jobs of a clique that fit machines which are on for the `busy` intervals.

    The machines keep their order, less any that stay empty. For equal demands, by one min-cost flow.
    Source: Khandekar et al. 2010, section 5.2.
    """
    import networkx as nx

    common_time(jobs)
    g = jobs_at_once(jobs, capacity)
    if (arcs := len(jobs) * len(busy)) > _MOST_ARCS:
        raise NotApplicable(f"it would solve a flow of up to {arcs:,} arcs; use clique-throughput")
    # Nodes are the jobs, then the machines, then the sink. A job that flows straight there is rejected.
    sink = len(jobs) + len(busy)
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_node(sink, demand=len(jobs))
    graph.add_edges_from(((machine, sink) for machine in range(len(jobs), sink)), capacity=g)
    for number, (job, worth) in enumerate(zip(jobs, _whole_profits(jobs), strict=True)):
        graph.add_node(number, demand=-1)
        graph.add_edge(number, sink, capacity=1)
        for machine, (start, end) in enumerate(busy, len(jobs)):
            if start <= job.start and job.end <= end:
                graph.add_edge(number, machine, capacity=1, weight=-worth)
    flow = nx.min_cost_flow(graph)
    machines = ([job for k, job in enumerate(jobs) if flow[k].get(node)] for node in range(len(jobs), sink))
    return admitting(machines, jobs, capacity, "the most profit that these busy intervals allow")


@checked
def max_revenue_within(jobs: Sequence[Job], capacity: int, budget: float) -> Schedule:
    """Return `max_revenue` on the better of two choices of busy intervals that fit the budget.

    They are those of `clique_throughput`, and those of a full schedule that earn most for their length.
    """
    choices = clique_throughput(jobs, capacity, budget).machines, _richest(jobs, capacity, allowance(budget))
    tried = [max_revenue(jobs, capacity, [busy_intervals(each)[0] for each in choice]) for choice in choices]
    return min(tried, key=lambda schedule: (_profit(schedule.rejected), len(schedule.rejected)))


def _richest(jobs: Sequence[Job], capacity: int, limit: float) -> list[Sequence[Job]]:
    chosen = []
    offers = longest_heads_together(jobs, jobs_at_once(jobs, capacity))
    for machine in sorted(offers, key=lambda machine: -_profit(machine) / span(machine)):
        if span(machine) <= limit:
            chosen.append(machine)
            limit -= span(machine)
    return chosen


def _profit(jobs: Sequence[Job]) -> float:
    return math.fsum(job.profit for job in jobs)


def _whole_profits(jobs: Sequence[Job]) -> list[int]:
    """Scale profits to integers, on which alone network simplex is exact. More jobs break a tie."""
    profits = [Fraction(job.profit) for job in jobs]
    scale = math.lcm(*(profit.denominator for profit in profits)) * (len(jobs) + 1)
    return [int(profit * scale) + 1 for profit in profits]

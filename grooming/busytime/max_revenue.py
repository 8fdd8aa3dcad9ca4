"""The most profit from a clique, on machines whose busy intervals are given."""

import math
from collections.abc import Sequence
from fractions import Fraction

from grooming.busytime.classes import checked, common_time, jobs_at_once
from grooming.busytime.cliques import longest_heads_together
from grooming.busytime.jobs import Interval, Job, NotApplicable, Schedule, busy_intervals, span
from grooming.busytime.throughput import admitting, allowance, clique_throughput

_MOST_ARCS = 200_000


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

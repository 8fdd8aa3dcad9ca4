"""The literature's algorithms for fixed jobs that take them one at a time, or choose within a budget."""

from collections.abc import Sequence

from grooming import busytime
from grooming.busytime.classes import common_time
from grooming.busytime.max_revenue import max_revenue_within
from grooming.reductions import ring, tree
from grooming.registry.algorithm import Algorithm
from grooming.registry.calls import on_jobs_and_lines, scheduler, within_budget


def _about_common_time(jobs: Sequence[busytime.Job], capacity: int) -> busytime.Schedule:
    lasting = [job for job in jobs if job.length > 0]
    return busytime.left_or_right(jobs, capacity, point=common_time(lasting) if lasting else None)


ONLINE = (
    Algorithm(
        name="bucket-greedy",
        input_class="one-sided clique",
        guarantee="2.62 × least busy time, for equal demands",
        running_time="O(n)",
        source="Shalom et al. 2014, Algorithm 3",
        online=True,
        **on_jobs_and_lines(busytime.bucket_greedy),
    ),
    Algorithm(
        name="no-split-bucket",
        input_class="any topology",
        guarantee="5 × least span, on one-sided tree cliques of equal units",
        running_time="O(hops × sets)",
        source="Shalom et al. 2014, Algorithm 6",
        online=True,
        plan=tree.plan_no_split_bucket,
    ),
    Algorithm(
        name="left-or-right",
        input_class="clique with a known common point, on a line or a ring",
        guarantee="5.24 × least busy time (10.48 × on a ring), for equal demands",
        running_time="O(n)",
        source="Shalom et al. 2014, Algorithm 4 and Lemma 21",
        online=True,
        plan=ring.plan_left_or_right,
        schedule=scheduler(_about_common_time),
    ),
    Algorithm(
        name="left-or-right-blind",
        input_class="clique, on a line or a ring",
        guarantee="5.24 × least busy time, for equal demands",
        running_time="O(n)",
        source="Shalom et al. 2014, section 3.3",
        online=True,
        plan=ring.plan_left_or_right_blind,
        schedule=scheduler(busytime.left_or_right),
    ),
    Algorithm(
        name="bucket-first-fit",
        input_class="line or ring",
        guarantee="(buckets + 9) × least busy time, for equal demands",
        running_time="O(n × machines)",
        source="Shalom et al. 2014, Algorithm 2",
        online=True,
        plan=ring.plan_bucket_first_fit,
        schedule=scheduler(busytime.bucket_first_fit),
    ),
    Algorithm(
        name="ring-decomposition",
        input_class="ring",
        guarantee="(buckets + 19.48) × least span, for equal units",
        running_time="O(n × machines) a cut",
        source="Shalom et al. 2014, Lemmas 21 and 23",
        online=True,
        plan=ring.plan_ring_decomposition,
    ),
)

BUDGETED = (
    Algorithm(
        name="one-sided-throughput",
        input_class="one-sided clique; equal demands",
        guarantee="most jobs",
        running_time="O(n log n)",
        source="Mertzios et al. 2012, Proposition 4.1",
        budgeted=True,
        **within_budget(busytime.one_sided_throughput),
    ),
    Algorithm(
        name="proper-clique-throughput",
        input_class="proper clique; equal demands",
        guarantee="most jobs",
        running_time="O(n² g)",
        source="Mertzios et al. 2012, Theorem 4.2",
        budgeted=True,
        costly=True,
        **within_budget(busytime.proper_clique_throughput),
    ),
    Algorithm(
        name="clique-throughput",
        input_class="clique; equal demands",
        guarantee="1/6 of most jobs",
        running_time="O(n log n)",
        source="Mertzios et al. 2012, Theorem 4.1",
        budgeted=True,
        **within_budget(busytime.clique_throughput),
    ),
    Algorithm(
        name="max-revenue",
        input_class="clique; equal demands",
        guarantee="most profit on its busy intervals",
        running_time="a min-cost flow",
        source="Khandekar et al. 2010, section 5.2",
        budgeted=True,
        costly=True,
        **within_budget(max_revenue_within),
    ),
    Algorithm(
        name="balance-budget",
        input_class="one-sided clique; equal demands",
        guarantee="2/9 of the jobs, less 3g, if all could fit",
        running_time="O(n log n)",
        source="Shalom et al. 2014, Algorithm 5",
        online=True,
        budgeted=True,
        **within_budget(busytime.balance_budget),
    ),
    Algorithm(
        name="simple-greedy",
        input_class="line",
        guarantee="1/(g × budget / shortest length) of most jobs",
        running_time="O(n × machines)",
        source="Shalom et al. 2014, Propositions 13 and 14",
        online=True,
        budgeted=True,
        costly=True,
        **within_budget(busytime.simple_greedy),
    ),
)

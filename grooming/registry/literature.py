"""The literature's algorithms: for fixed jobs and lightpaths, and for jobs with time windows.

Each entry gives the function, its class of input, its guarantee, its running time and its source.
"""

from collections.abc import Callable, Sequence
from typing import Any

from grooming.busytime.classes import common_time
from grooming.busytime.cliques import clique_matching, clique_ptas, clique_set_cover
from grooming.busytime.first_fit import bucket_first_fit, first_fit_demands
from grooming.busytime.flexible.doubler import doubler, doubler_bucket, doubler_lookahead, doubler_tracking
from grooming.busytime.flexible.equal_lengths import compact
from grooming.busytime.flexible.few_machines import online_bounded, run_heavy
from grooming.busytime.flexible.real_time import moldable, real_time, unbounded_dp
from grooming.busytime.jobs import Job, NotApplicable, Schedule
from grooming.busytime.nesting import best_cut, laminar, one_sided, proper_clique, proper_greedy
from grooming.busytime.online import balance_budget, bucket_greedy, left_or_right, simple_greedy
from grooming.busytime.throughput import (
    clique_throughput,
    max_revenue_within,
    one_sided_throughput,
    proper_clique_throughput,
)
from grooming.busytime.tracks import greedy_tracking, min_machines
from grooming.busytime.windows import Workload
from grooming.reductions import ring, tree
from grooming.reductions.grouping import on_line
from grooming.registry.algorithm import Algorithm

_K, _KK = "Khandekar et al. 2010, ", "Koehler and Khuller, "
_M, _S = "Mertzios et al. 2012, ", "Shalom et al. 2014, "
UNLIMITED = "windows, unlimited capacity"  # with no capacity given, these get one that never binds
_EQUAL = "windows, equal demands"
_DP_TIME = "that of unbounded-dp; past that, the Doubler's starts, checked against the lower bound"


def scheduler(function: Callable[..., Schedule]) -> Callable[[Workload[Any]], Schedule]:
    """Return the registry's call of a function that takes jobs and a capacity."""
    return lambda workload: function(workload.jobs, workload.capacity)


def _entry(name: str, input_class: str, guarantee: str, time: str, source: str, **rest: Any) -> Algorithm:
    return Algorithm(
        name=name, input_class=input_class, guarantee=guarantee, running_time=time, source=source, **rest
    )


def _named(function: Callable[..., Schedule], *facts: str, name: str = "", **rest: Any) -> Algorithm:
    return _entry(name or function.__name__.replace("_", "-"), *facts, **rest)


def _fixed(function: Callable[..., Schedule], *facts: str, **rest: Any) -> Algorithm:
    """An algorithm that places every job or, unless it has a `plan` of its own, every lightpath of a line."""
    return _named(
        function, *facts, **{"plan": on_line(scheduler(function)), **rest}, schedule=scheduler(function)
    )


def _budgeted(function: Callable[..., Schedule], *facts: str, **rest: Any) -> Algorithm:
    def schedule(workload: Workload[Job]) -> Schedule:
        if workload.budget is None:
            raise NotApplicable("it needs --budget")
        return function(workload.jobs, workload.capacity, workload.budget)

    return _named(function, *facts, budgeted=True, plan=on_line(schedule), schedule=schedule, **rest)


def _flexible(function: Callable[..., Schedule], *facts: str, **rest: Any) -> Algorithm:
    return _named(function, *facts, schedule_flexible=scheduler(function), **rest)


def _about_common_time(jobs: Sequence[Job], capacity: int) -> Schedule:
    lasting = [job for job in jobs if job.length > 0]
    return left_or_right(jobs, capacity, point=common_time(lasting) if lasting else None)


# Among equal results `auto` keeps the first, so the strongest guarantees lead. No file format holds
# rectangles, so the last two are called from Python.
FOR_FIXED_JOBS = (
    _fixed(one_sided, "one-sided clique, on a line or a tree; equal demands", "least busy time",
        "O(n log n)", _M + "Proposition 3.1", plan=tree.plan_one_sided),
    _fixed(laminar, "laminar; equal demands", "least busy time",
        "O(n log n)", _K + "Theorem 23"),
    _fixed(proper_clique, "proper clique; equal demands", "least busy time",
        "O(n log n)", _M + "Theorem 3.2"),
    _fixed(clique_matching, "clique; equal demands, g = 2", "least busy time",
        "O(n³)", _M + "Lemma 3.1", costly=True),
    _fixed(clique_ptas, "clique; equal demands", "(1 + ε) × least busy time, ε from 0.1 to 0.5",
        "n^O(1/ε)", _K + "Theorem 24", costly=True),
    _fixed(best_cut, "proper; equal demands", "(2 − 1/g) × least busy time",
        "O(n log n)", _M + "Theorem 3.1"),
    _fixed(clique_set_cover, "clique; equal demands", "min(1 + 1/2 + … + 1/g, 2) × least busy time",
        "O(n^g log n)", _M + "Lemma 3.2", costly=True),
    _fixed(proper_greedy, "proper", "2 × least busy time",
        "O(n log n)", _K + "Theorem 13"),
    _fixed(greedy_tracking, "line; equal demands", "3 × least busy time",
        "O(n log n × tracks)", "Chang et al., in Koehler and Khuller, Theorem 3", costly=True),
    _fixed(first_fit_demands, "line", "5 × least busy time",
        "O(n × machines)", _K + "Theorem 9"),
    _fixed(min_machines, "line; equal demands", "fewest machines",
        "O(n log n)", _S + "section 5.3"),
    _fixed(bucket_greedy, "one-sided clique", "2.62 × least busy time, for equal demands",
        "O(n)", _S + "Algorithm 3", online=True),
    _entry("no-split-bucket", "any topology", "5 × least span, on one-sided tree cliques of equal units",
        "O(hops × sets)", _S + "Algorithm 6", online=True, plan=tree.plan_no_split_bucket),
    _fixed(_about_common_time, "clique with a known common point, on a line or a ring",
        "5.24 × least busy time (10.48 × on a ring), for equal demands",
        "O(n)", _S + "Algorithm 4 and Lemma 21", online=True, plan=ring.plan_left_or_right,
        name="left-or-right"),
    _fixed(left_or_right, "clique, on a line or a ring", "5.24 × least busy time, for equal demands",
        "O(n)", _S + "section 3.3", online=True, plan=ring.plan_left_or_right_blind,
        name="left-or-right-blind"),
    _fixed(bucket_first_fit, "line or ring", "(buckets + 9) × least busy time, for equal demands",
        "O(n × machines)", _S + "Algorithm 2", online=True, plan=ring.plan_bucket_first_fit),
    _entry("ring-decomposition", "ring", "(buckets + 19.48) × least span, for equal units",
        "O(n × machines) a cut", _S + "Lemmas 21 and 23", online=True, plan=ring.plan_ring_decomposition),
    _budgeted(one_sided_throughput, "one-sided clique; equal demands", "most jobs",
        "O(n log n)", _M + "Proposition 4.1"),
    _budgeted(proper_clique_throughput, "proper clique; equal demands", "most jobs",
        "O(n² g)", _M + "Theorem 4.2", costly=True),
    _budgeted(clique_throughput, "clique; equal demands", "1/6 of most jobs",
        "O(n log n)", _M + "Theorem 4.1"),
    _budgeted(max_revenue_within, "clique; equal demands", "most profit on its busy intervals",
        "a min-cost flow", _K + "section 5.2", costly=True, name="max-revenue"),
    _budgeted(balance_budget, "one-sided clique; equal demands", "2/9 of the jobs, less 3g, if all could fit",
        "O(n log n)", _S + "Algorithm 5", online=True),
    _budgeted(simple_greedy, "line", "1/(g × budget / shortest length) of most jobs",
        "O(n × machines)", _S + "Propositions 13 and 14", online=True, costly=True),
    _entry("rectangle-first-fit", "rectangles, by grooming.busytime.rectangle_first_fit",
        "(6γ + 4) × least area, for equal demands",
        "O(n²)", _M + "Algorithm 3"),
    _entry("rectangle-bucket-first-fit", "rectangles, by grooming.busytime.rectangle_bucket_first_fit",
        "(buckets + 21) × least area, for equal demands",
        "O(n²)", _M + "Algorithm 4"),
)  # fmt: skip

FOR_WINDOWS = (
    _flexible(unbounded_dp, UNLIMITED, "least busy time",
        "O(n^6) at worst, and far less as a rule; refuses what it cannot afford", _K + "Theorem 17",
        costly=True),
    _flexible(real_time, "windows", "5 × least busy time",
        _DP_TIME, _K + "Theorem 3", costly=True),
    _flexible(moldable, "windows, with alternatives that share a job's window", "5 × least busy time",
        _DP_TIME, _K + "Theorem 4", costly=True),
    _flexible(doubler, UNLIMITED, "5 × least busy time",
        "O(n log n)", _KK + "Theorem 1", online=True),
    _flexible(doubler_bucket, _EQUAL, "(5q + 9) × least busy time, with durations in q buckets of ratio 4",
        "O(n log n + n × machines)", _KK + "section 2.3", online=True),
    _flexible(doubler_tracking, _EQUAL, "7 × least busy time",
        "O(n log n) a track", _KK + "section 2.3", costly=True),
    _flexible(doubler_lookahead, _EQUAL, "12 × least busy time, looking ahead by the longest duration",
        "O(n log n) a track", _KK + "section 7.1", online=True, costly=True),
    _flexible(compact, "windows, equal durations and demands", "the fewest machines, and 6 × least busy time",
        "O(n log^2 n) as a rule, O(n^3 log^2 n) at worst; refuses what it cannot afford", _KK + "Theorem 2"),
    _flexible(run_heavy, _EQUAL,
        "5 × least busy time on q(4m + 8) machines, with q buckets of ratio 2 and m the fewest",
        "O(n log^2 n), and that of unbounded-dp for the leftover jobs", _KK + "Theorems 4 and 5",
        costly=True),
    _flexible(online_bounded, _EQUAL,
        "104 × least busy time on q(16 + 4⌈2e·m⌉) machines, looking ahead by 3 longest durations",
        "O(n log^2 n) as a rule, O(n^2 log^2 n) at worst", _KK + "Theorems 6 and 7", online=True,
        costly=True),
)  # fmt: skip

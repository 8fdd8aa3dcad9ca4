"""Bad input, input outside a class, and work that would explode."""

import math
import random
from functools import partial

import pytest

from grooming import busytime as bt
from grooming.busytime.windows import Workload
from grooming.registry import FOR_FIXED_JOBS as FOR_WINDOWS
from tests.busytime import instances as of

SCHEDULERS = [pytest.param(each.schedule, id=each.name) for each in FOR_WINDOWS if each.schedule]


@pytest.mark.parametrize(
    ("algorithm", "intervals", "reason"),
    [
        (bt.one_sided, [(0, 5), (0, 3), (2, 5)], "jobs 2 and 1 do neither"),
        (bt.bucket_greedy, [(0, 5), (1, 6)], "jobs 0 and 1 do neither"),
        (bt.left_or_right, [(0, 5), (0, 2), (2, 5)], "jobs 1 and 2 do not overlap"),
        (partial(bt.left_or_right, point=4), [(0, 5), (0, 2)], "job 1 misses 4"),
        (bt.best_cut, [(0, 5), (1, 5)], "job 1 lies within 0"),
        (bt.proper_greedy, [(0, 5), (0, 4)], "job 1 lies within 0"),
        (bt.proper_clique, [(0, 2), (1, 3), (2, 4)], "jobs 0 and 2 do not overlap"),
        (bt.laminar, [(0, 9), (1, 4), (3, 6)], "jobs 1 and 2 partly overlap"),
        (bt.clique_matching, [(0, 1)], "exactly 2 jobs at once, and there is room for 3"),
    ],
)
def test_outside_the_class(algorithm, intervals, reason):
    with pytest.raises(bt.NotApplicable, match=reason):
        algorithm(of.jobs_of(intervals), 3)


def test_unequal_demands():
    with pytest.raises(bt.NotApplicable, match="equal demands, and jobs a and b differ"):
        bt.min_machines([bt.Job("a", 0, 1), bt.Job("b", 0, 1, 2)], 4)


@pytest.mark.parametrize(
    ("algorithm", "capacity"),
    [
        (bt.clique_set_cover, 4),
        (bt.clique_set_cover, 10_000),
        (bt.clique_ptas, 4),
        (partial(bt.clique_ptas, epsilon=1e-6), 10_000),
        (bt.clique_matching, 2),
        (bt.greedy_tracking, 2),
        (partial(bt.proper_clique_throughput, budget=10), 2),
        (partial(bt.max_revenue, busy=[(0, 1)] * 50), 2),
    ],
)
def test_exploding_work_is_refused_with_an_alternative(algorithm, capacity):
    jobs = of.jobs_of((start, start + 30_000) for start in range(20_000))
    with pytest.raises(bt.NotApplicable, match=r"it would .* use (first-fit|clique-throughput)"):
        algorithm(jobs, capacity)


def test_the_scheme_coarsens_rather_than_refuse():
    jobs = of.jobs_of(of.clique(random.Random(5), 60))
    schedule = bt.clique_ptas(jobs, 4)
    assert bt.faults(schedule, jobs) == []
    assert schedule.guarantee == "busy time at most 1.5 times the least"
    with pytest.raises(bt.NotApplicable, match="within 10% of the least busy time; raise epsilon"):
        bt.clique_ptas(jobs, 4, epsilon=0.1)


@pytest.mark.parametrize("schedule", SCHEDULERS)
def test_no_jobs_and_jobs_of_no_length(schedule):
    assert schedule(Workload([], 2, 9)).machines == ()
    for jobs in of.jobs_of([(7, 7)]), of.jobs_of([(0, 0.5), (7, 7), (0, 0.5), (0.25, 0.25)]):
        assert bt.faults(schedule(Workload(jobs, 2, 9)), jobs) == []


@pytest.mark.parametrize("schedule", SCHEDULERS)
def test_impossible_jobs_are_named(schedule):
    for job in bt.Job("x", 2, 1), bt.Job("x", 0, math.nan), bt.Job("x", 0, math.inf), bt.Job("x", 0, 1, 3):
        with pytest.raises(ValueError, match=r"job x (runs from|has demand)"):
            schedule(Workload([job], 2, 9))


def test_bad_parameters():
    jobs = of.jobs_of([(0, 1)])
    for call, message in [
        (lambda: bt.first_fit(jobs, 0), "the capacity is 0"),
        (lambda: bt.clique_throughput(jobs, 1, -1), "the budget is -1"),
        (lambda: bt.clique_ptas(jobs, 1, epsilon=0), "epsilon is 0"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()

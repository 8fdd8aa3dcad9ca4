"""The papers' worked example, and counterexamples to their slips. docs/algorithms.md lists the mends."""

import math
from itertools import combinations, permutations, product

import pytest

from grooming import busytime as bt
from grooming.busytime.cliques import greedy_covers
from grooming.busytime.jobs import span
from tests.busytime import instances as of
from tests.busytime.brute_force import claimed_ratio, least_busy_time


@pytest.mark.parametrize("g", [2, 3, 5])
def test_the_least_busy_time_can_need_more_than_the_fewest_machines(g):
    jobs = of.jobs_of([(0, 1)] * g + [(0, 2)] * (g * (g - 1)) + [(1, 2 * g + 1)] * g)
    assert bt.first_fit(jobs, g).busy_time == bt.lower_bound(jobs, g) == 4 * g - 1
    assert len(bt.min_machines(jobs, g).machines) == g


def overlapping_greedy_cover(jobs, g):
    """Lemma 3.2 to the letter: sets may overlap, and a job runs with the first set that covers it."""
    sets = [set(members) for size in range(1, g + 1) for members in combinations(jobs, size)]
    left, machines = set(jobs), []
    while left:
        useful = (members for members in sets if members & left)
        best = min(useful, key=lambda each: (span(each) - sum(j.length for j in each) / g) / len(each & left))
        machines.append(best & left)
        left -= best
    return machines


@pytest.mark.parametrize(
    ("g", "intervals"),
    [(2, [(-6, 2), (-10, 13), (-18, 20)]), (3, [(0, 1), (-1, 11), (-6, 1), (-19, 14)])],
)
def test_greedy_set_cover_misses_the_ratio_of_lemma_3_2(g, intervals):
    jobs, harmonic = of.jobs_of(intervals), sum(1 / k for k in range(1, g + 1))
    least = least_busy_time(jobs, g)
    for machines in overlapping_greedy_cover(jobs, g), next(greedy_covers(jobs, g)):
        assert sum(map(span, machines)) > g * harmonic / (harmonic + g - 1) * least
    assert bt.clique_set_cover(jobs, g).busy_time <= harmonic * least


def test_the_counterexample_to_lemma_3_2_needs_no_tie():
    jobs = of.jobs_of([(-16, 10), (-13, 12), (-16, 7), (-18, 9)])
    costs = {sum(map(span, overlapping_greedy_cover(order, 2))) for order in permutations(jobs)}
    assert (costs, least_busy_time(jobs, 2)) == ({76, 78}, 55)


def test_rectangle_first_fit_misses_the_ratio_of_lemma_3_4():
    """Equal squares, so γ = 1. Each round fills a machine at the corners of one square, and covers nine."""
    g, side = 40, 100
    spots = [(0, 0)] * (g - 4) + list(product((1 - side, 0, side - 1), repeat=2))
    squares = [bt.Rectangle(str(k), (x, x + side), (y, y + side)) for k, (x, y) in enumerate(spots * g)]
    by_spot = sorted(squares, key=lambda square: (square.x, square.y))
    stacked = bt.RectangleSchedule(g, tuple(tuple(by_spot[k : k + g]) for k in range(0, len(squares), g)))
    schedule = bt.rectangle_first_fit(squares, g)
    assert schedule.busy_time > 7.8 * stacked.busy_time
    assert claimed_ratio(schedule.guarantee) == 10


def test_bucket_first_fit_on_unit_lengths_is_not_within_five_log_one():
    jobs = of.jobs_of([(0, 1)] * 50)
    schedule = bt.bucket_first_fit(jobs, 20)
    assert schedule.busy_time == 3 > 5 * math.log2(1)
    assert claimed_ratio(schedule.guarantee) == 10


def test_bucket_first_fit_is_within_theorem_6_once_jobs_are_longer():
    for jobs, capacity in of.cases(of.general, 80):
        ratio = 5 * math.log2(max(2, *(job.length for job in jobs)))
        assert bt.bucket_first_fit(jobs, capacity).busy_time <= ratio * least_busy_time(jobs, capacity)


@pytest.mark.parametrize(
    ("intervals", "budget", "kept"),
    [
        pytest.param([(0, 3)], 3, ["0"], id="the first job costs its length"),
        pytest.param([(-9, 1), (-1, 2), (0, 3)], 4, ["1", "2"], id="the first job is skipped"),
        pytest.param(
            [(-4, 1), (-3, 2), (-2, 3), (-1, 4)], 12, ["0", "1", "2", "3"], id="a machine follows another"
        ),
    ],
)
def test_cases_that_algorithm_7_misses(intervals, budget, kept):
    schedule = bt.proper_clique_throughput(of.jobs_of(intervals), 2, budget)
    assert [job.id for machine in schedule.machines for job in machine] == kept


def test_balance_budget_counts_arrivals():
    """Counting accepted jobs, a bucket's allowance would never grow past its first g."""
    jobs = of.jobs_of([(0, 1)] * 256)
    # 256 arrivals are known to cost 64. Three quarters of that buys 48 machines, after the first.
    assert len(bt.balance_budget(jobs, 2, 128).machines) == 49

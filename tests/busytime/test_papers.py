"""The papers' worked example, and counterexamples to their slips.

docs/algorithms.md lists the slips that change a result, and names the papers. These departures are smaller.

- K, Theorem 9. Wide jobs are placed in any way. Here: They get first fit among themselves.
- K, Theorem 24. t₀ is any common time. Here: It is the middle of the common stretch. At an end of it, a job
  with no short side would be in no class.
- K, section 5.2. The flow for max revenue is not given. Here: Each job flows to a machine whose interval
  holds it, g to a machine. That is exact on cliques only.
- M, Theorem 3.2; ALG1; ALG2. They try all g run lengths, all pairs of prefixes, or all pairs of jobs. Here:
  A queue and binary searches find results of the same value in n log n.
- M, Algorithm 4. There are ⌈log₃ γ⌉ closed buckets. Here: Buckets are half-open, and there is at least one.
  The paper has none at γ = 1, and puts a boundary length in two. The ratio follows from 6γ + 4.
- M, section V. The one-sided algorithm extends to trees, in a way not given. Here: From the leaves up, a
  lightpath joins a group from further out that has room. That meets the chain bound on every link.
- S, Theorem 4. The adversary's jobs shrink with the time left. Here: The test's do not, since that need
  never end.
- S, Algorithm 5. The text counts a bucket's accepted jobs. Here: Arrivals are counted, as in the proof;
  otherwise a bucket's allowance would stop growing. The paper assumes that all jobs could fit, so a job
  that would exceed the budget is also rejected.
- S, Lemma 23. The ring is cut anywhere. Here: It is cut at the best link. The ratio is the same.
- S, Algorithm 6. A machine is full at g jobs. Here: It is full when the next lightpath would overload a
  link, which is the same on the paper's class.
- S, Algorithms 2 to 4. Demands are 1. Here: Mixed demands are placed by load, with no guarantee.
- K, Lemma 21. The range of starts includes its upper end, or a job with no slack has none. The program is
  solved top-down, with pruning, and refuses once it passes a few seconds' work.
- K, Lemma 27. The same program serves, with a penalty for each alternative that does not fit. It minimises
  the same measure.
- `real-time`, `moldable`. Where the program refuses, they take the Doubler's starts, and return the result
  only if it is within 5 times the lower bound. The guarantee says so.
- KK, Theorem 1. The tight example reaches 5 in the time that the Doubler keeps its machine lit. Busy time
  counts only while a job runs, and there it reaches 3.
- KK, section 2.3. The ratio 9·log(longest / shortest) is 0 for equal durations. `doubler-bucket` states 5q
  + 9: each bucket costs at most the Doubler's span plus 9 times its share of the load.
- `compact`. The left-shifted schedule comes from an exact barrier method. It refuses if that needs more
  than a few seconds.
- `run-heavy`. Step 2(b) starts a job in the current slot. The paper's start is the job's slot in the first
  schedule, which may be past. If the leftover jobs are too many for the exact program, they take the
  Doubler's starts and the ratio stated is 9.
- `online-bounded`. The unit rule opens ⌈e·m⌉ machines of g places each, where the paper rounds by the
  duration. A forced job lights the machine for twice its rounded duration, as the proof needs.
"""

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

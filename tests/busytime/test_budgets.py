"""The most jobs, or the most profit, within a budget."""

import random
from dataclasses import replace
from itertools import product

import pytest

from grooming import busytime as bt
from grooming.busytime.throughput import max_revenue_within
from tests.busytime import instances as of
from tests.busytime.brute_force import busy, most_jobs


def carried(schedule):
    return sum(map(len, schedule.machines))


def budgets(jobs):
    rng = random.Random(len(jobs))
    return [0, *(rng.randint(1, sum(job.length for job in jobs)) for _ in range(2))]


@pytest.mark.parametrize(
    ("algorithm", "shape", "ratio"),
    [
        (bt.one_sided_throughput, of.one_sided, 1),
        (bt.proper_clique_throughput, of.proper_clique, 1),
        (bt.clique_throughput, of.clique, 6),
        (max_revenue_within, of.clique, 6),
    ],
)
def test_throughput_against_brute_force(algorithm, shape, ratio):
    for jobs, capacity in of.cases(shape, 100):
        for budget in budgets(jobs):
            schedule = algorithm(jobs, capacity, budget)
            assert bt.faults(schedule, jobs, budget) == []
            assert ratio * carried(schedule) >= most_jobs(jobs, capacity, budget)


def test_clique_throughput_fills_one_machine_as_well_as_can_be():
    for jobs, _ in of.cases(of.clique, 100):
        capacity = sum(job.demand for job in jobs)
        for budget in budgets(jobs):
            assert carried(bt.clique_throughput(jobs, capacity, budget)) == most_jobs(jobs, capacity, budget)


def test_clique_throughput_spreads_over_many_machines():
    for seed in range(20):
        jobs = of.jobs_of(of.proper_clique(random.Random(seed), 28) * 4)
        most, schedule = bt.proper_clique_throughput(jobs, 2, 900), bt.clique_throughput(jobs, 2, 900)
        assert bt.faults(schedule, jobs, 900) == []
        assert 3 * carried(schedule) >= carried(most) > 30


def test_a_budget_is_met_despite_rounding():
    assert carried(bt.one_sided_throughput(of.jobs_of([(0, 0.1), (0, 0.2)]), 1, 0.3)) == 2


def test_balance_budget_keeps_its_promise_when_all_jobs_could_fit():
    for seed in range(60):
        rng = random.Random(seed)
        jobs, g = of.jobs_of(of.one_sided(rng, rng.randint(50, 300))), rng.randint(1, 4)
        if seed % 3:
            jobs.sort(key=lambda job: job.length, reverse=seed % 3 == 1)
        budget = bt.one_sided(jobs, g).busy_time
        schedule = bt.balance_budget(jobs, g, budget)
        assert bt.faults(schedule, jobs, budget) == []
        assert carried(schedule) >= 2 / 9 * len(jobs) - 3 * g
        assert schedule.guarantee


def test_balance_budget_keeps_to_a_budget_that_is_too_small_and_promises_nothing():
    jobs = of.jobs_of([(0, 3)] * 500 + [(0, 50)])
    schedule = bt.balance_budget(jobs, 2, 40)
    assert bt.faults(schedule, jobs, 40) == []
    assert (schedule.busy_time, schedule.guarantee) == (39, None)


@pytest.mark.parametrize("mixed", [False, True])
def test_simple_greedy_keeps_its_ratio_and_rejects_only_what_fits_nowhere(mixed):
    for jobs, capacity in of.cases(of.general, 100, mixed=mixed):
        for budget in budgets(jobs):
            schedule = bt.simple_greedy(jobs, capacity, budget)
            assert bt.faults(schedule, jobs, budget) == []
            ratio = int(schedule.guarantee.split("1/")[1].split()[0]) if "1/" in schedule.guarantee else 1
            assert ratio <= max(1, capacity * budget)
            assert ratio * carried(schedule) >= most_jobs(jobs, capacity, budget)
            if jobs[-1] in schedule.rejected:
                left = budget - schedule.busy_time
                for machine in (*schedule.machines, ()):
                    assert busy([*machine, jobs[-1]], capacity) - busy(machine, capacity) > left


@pytest.mark.parametrize(("g", "budget"), [(1, 5), (3, 8)])
def test_proposition_13_forces_the_ratio_of_simple_greedy(g, budget):
    jobs = of.jobs_of([(0, budget)] + [(t, t + 1) for t in range(budget, 2 * budget) for _ in range(g)])
    schedule = bt.simple_greedy(jobs, g, budget)
    assert (carried(schedule), carried(bt.simple_greedy(jobs[1:], g, budget))) == (1, g * budget)
    assert schedule.guarantee.startswith(f"at least 1/{g * budget} of the most jobs")


@pytest.mark.parametrize("budget", [8, 20, 60])
def test_proposition_14_leaves_simple_greedy_two_groups_of_a_feasible_clique(budget):
    g = budget // 2
    jobs = of.jobs_of(([(0, budget - g)] + [(0, 1)] * (g - 1)) * g)
    assert bt.one_sided(jobs, g).busy_time == budget - 1
    assert len(jobs) / carried(bt.simple_greedy(jobs, g, budget)) == budget / 4


@pytest.mark.parametrize("buckets", [4, 6])
def test_proposition_14_spends_the_budget_of_bucket_greedy_on_one_job_a_bucket(buckets):
    """The paper doubles each length. Buckets here are 2.62 wide, so lengths are trebled."""
    lengths = [3**k for k in range(1, buckets + 1)]
    budget = sum(lengths) + 1
    jobs = of.jobs_of((0, length) for length in lengths + [1] * (budget // 2))
    assert bt.one_sided(jobs, 2).busy_time <= budget
    taken = []
    for job in jobs:
        if bt.bucket_greedy([*taken, job], 2).busy_time <= budget:
            taken.append(job)
    assert len(taken) == buckets + 2


def test_max_revenue_against_every_assignment():
    for seed, (jobs, capacity) in enumerate(of.cases(of.clique, 60)):
        rng, g = random.Random(seed), capacity // jobs[0].demand
        jobs = [replace(job, profit=rng.choice([0, 0.1, 1, 2.5, 7])) for job in jobs]
        on = of.clique(rng, 2)
        homes = [
            [None, *(k for k, (a, b) in enumerate(on) if a <= job.start and job.end <= b)] for job in jobs
        ]
        best = max(
            sum(job.profit for job, home in zip(jobs, choice, strict=True) if home is not None)
            for choice in product(*homes)
            if max(choice.count(0), choice.count(1)) <= g
        )
        schedule = bt.max_revenue(jobs, capacity, on)
        assert bt.faults(schedule, jobs, sum(end - start for start, end in on)) == []
        assert sum(job.profit for machine in schedule.machines for job in machine) == pytest.approx(best)


def test_a_budget_buys_one_rich_job_before_two_poor_ones():
    jobs = [bt.Job("poor", 0, 2), bt.Job("poorer", 0, 2), bt.Job("rich", 0, 4, profit=10)]
    assert max_revenue_within(jobs, 1, 4).machines == ((jobs[2],),)

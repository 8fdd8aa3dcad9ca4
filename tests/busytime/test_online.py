"""The online algorithms never revise, and meet the adversaries of Shalom et al."""

from functools import partial

import pytest

from grooming import busytime as bt
from grooming.busytime.packing import pack_in_order
from tests.busytime import instances as of
from tests.busytime.brute_force import least_busy_time

ONLINE = {
    "bucket_first_fit": (bt.bucket_first_fit, of.general),
    "bucket_greedy": (bt.bucket_greedy, of.one_sided),
    "left_or_right": (partial(bt.left_or_right, point=0), of.clique),
    "left_or_right_blind": (bt.left_or_right, of.clique),
    "balance_budget": (partial(bt.balance_budget, budget=200), of.one_sided),
    "simple_greedy": (partial(bt.simple_greedy, budget=20), of.general),
}


def machine_of(schedule):
    return {job.id: number for number, machine in enumerate(schedule.machines) for job in machine}


@pytest.mark.parametrize("name", ONLINE)
def test_later_jobs_change_no_earlier_choice(name):
    algorithm, shape = ONLINE[name]
    for jobs, capacity in of.cases(shape, 60, mixed=name != "balance_budget"):
        final = machine_of(algorithm(jobs, capacity))
        for count in range(len(jobs)):
            seen = {job.id: final[job.id] for job in jobs[:count] if job.id in final}
            assert machine_of(algorithm(jobs[:count], capacity)) == seen


def theorem_4_jobs(algorithm, g, k):
    """Return the jobs of the paper's Algorithm 1, which keeps g machines busy throughout one long job.

    Under each job that opens a machine it releases ever longer jobs, until one opens another. The paper
    shrinks them with the time that is left, and so need not end; here the first is always of one length.
    """
    jobs = []

    def release(start, end):
        jobs.append(bt.Job(str(len(jobs)), start, end))
        return machine_of(algorithm(jobs, g))[jobs[-1].id]

    def adversary(start, end, busy):
        shortest = (end - start) / k
        while len(busy) < g and start < end:
            length = shortest
            while (machine := release(start, min(end, start + length))) in busy:
                length *= k
            adversary(start, min(end, start + length), {*busy, machine})
            start += length

    adversary(0, 1, {release(0, 1)})
    return jobs


def in_arrival_order(jobs, g):
    return bt.Schedule(g, tuple(map(tuple, pack_in_order(jobs, g))))


@pytest.mark.parametrize(("g", "k"), [(2, 4), (2, 32), (3, 8), (4, 4)])
def test_theorem_4_forces_the_ratio_g_on_bucket_first_fit(g, k):
    jobs = theorem_4_jobs(bt.bucket_first_fit, g, k)
    assert bt.bucket_first_fit(jobs, g).busy_time == g * bt.laminar(jobs, g).busy_time


@pytest.mark.parametrize("k", [8, 64])
def test_theorem_4_on_an_algorithm_that_shares_whenever_it_can(k):
    jobs = theorem_4_jobs(in_arrival_order, 2, k)
    assert in_arrival_order(jobs, 2).busy_time == 2
    assert bt.laminar(jobs, 2).busy_time <= 1 + 2 / (k - 1)


@pytest.mark.parametrize("g", [2, 3, 4, 6])
@pytest.mark.parametrize(
    "algorithm", [bt.bucket_greedy, bt.bucket_first_fit, bt.left_or_right, in_arrival_order]
)
def test_lemma_10_forces_its_ratio_on_one_sided_cliques(algorithm, g):
    low, x = 1, 3
    for _ in range(60):
        middle = (low + x) / 2
        low, x = (middle, x) if middle ** (g - 1) < (middle + 1) / (middle - 1) else (low, middle)
    lengths = []
    for length in [x**power for power in range(g)] + [x ** (g - 1)]:
        lengths.append(length)
        jobs = of.jobs_of((0, length) for length in lengths)
        if len((schedule := algorithm(jobs, g)).machines) > 1:
            break
    assert schedule.busy_time / least_busy_time(jobs, g) == pytest.approx(1 + 1 / x)


def test_left_or_right_keeps_the_sides_apart_only_if_it_knows_the_point():
    jobs = of.jobs_of([(-8, 1), (-1, 8), (-9, 1), (-1, 9)])
    assert machine_of(bt.left_or_right(jobs, 2, point=0)) == {"0": 0, "1": 1, "2": 0, "3": 1}
    assert machine_of(bt.left_or_right(jobs, 2)) == {"0": 0, "1": 0, "2": 1, "3": 1}

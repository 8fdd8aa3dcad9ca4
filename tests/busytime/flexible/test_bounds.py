import math

import pytest

from grooming.busytime.flexible.bounds import flexible_lower_bound, preemptive_span
from grooming.busytime.flexible.machine_limit import any_schedule, overload, urgent_first
from grooming.busytime.flexible.machines import folded
from grooming.busytime.flexible.real_time import real_time
from grooming.busytime.jobs import NotApplicable
from tests.busytime.flexible.brute import Optima, assert_valid, cells, jobs_of, random_jobs, random_moldable


@pytest.fixture(scope="module")
def cases():
    inputs = [
        (random_jobs(seed, 6, horizon=3 + seed % 12, demands=(1, 2, 3, 4)), 4 + seed % 3)
        for seed in range(150)
    ]
    inputs += [(random_jobs(seed, 6, horizon=3 + seed % 12), 2) for seed in range(60)]
    inputs += [(random_moldable(seed, 4), 4) for seed in range(60)]
    return [(jobs, capacity, Optima(jobs, capacity)) for jobs, capacity in inputs]


def test_the_lower_bound_holds_and_is_mostly_met(cases):
    met = 0
    for jobs, capacity, optima in cases:
        bound = flexible_lower_bound(jobs, capacity)
        assert bound <= optima.busy_time()
        met += bound == optima.busy_time()
    assert met > len(cases) / 2


def test_one_wide_window_does_not_hide_the_bounds_of_the_spells_that_it_joins():
    crowded, quiet = [(0, 10, 5)] * 40, [(20 * k, 20 * k + 10, 5) for k in range(1, 11)]
    assert flexible_lower_bound(jobs_of(*crowded, *quiet, (0, 210, 1)), 4) >= 50 + 40


def test_the_preemptive_span_is_exact():
    for seed in range(60):
        windows = [job.envelope for job in random_jobs(seed, 5, horizon=5, longest=3)]
        needs = [(cells(w.release, w.deadline), w.duration) for w in windows]
        enough = (lit for lit in range(2**10) if all((lit & inside).bit_count() >= n for inside, n in needs))
        assert preemptive_span(windows) == min(map(int.bit_count, enough))


def test_a_machine_limit_is_decided_rightly(cases):
    proofs = 0
    for jobs, capacity, optima in cases:
        for machines in (1, 2):
            exists = optima.busy_time(machines) < math.inf
            found = any_schedule(jobs, capacity, machines)
            assert (found is not None) == exists
            if exists:
                assert_valid(found, jobs, capacity)
                assert len(found.machines) <= machines
                assert overload(jobs, capacity, machines) is None
            proofs += overload(jobs, capacity, machines) is not None
    assert proofs > 30


def test_list_scheduling_keeps_the_limit_and_accounts_for_every_job():
    for seed in range(400):
        jobs = random_jobs(seed, 40, horizon=40, slack=9, demands=(1, 2, 3))
        schedule = urgent_first(jobs, 4, 1 + seed % 3)
        rejected = {job.id for job in schedule.rejected}
        assert_valid(schedule, [job for job in jobs if job.id not in rejected], 4)
        assert len(schedule.machines) <= 1 + seed % 3
    assert not urgent_first(jobs_of(*[(0, 50, 5)] * 40), 2, 2).rejected


def test_list_scheduling_holds_a_job_back_for_an_urgent_one():
    (machine,) = urgent_first(jobs_of((0, 20, 5), (1, 3, 2)), 1, 1).machines
    assert [(job.id, job.start) for job in machine] == [("1", 1), ("0", 3)]


def test_the_exhaustive_search_gives_up_rather_than_guess():
    with pytest.raises(NotApplicable):
        any_schedule(jobs_of(*((0, 101, 2 + k % 5) for k in range(60))), 1, 2, steps=5000)


def test_folding_keeps_the_busy_time_and_takes_the_fewest_machines_for_it():
    for seed in range(40):
        jobs = random_jobs(seed, 40, horizon=60, demands=(1, 3, 7))
        before = real_time(jobs, 8)
        after = folded(before)
        assert_valid(after, jobs, 8)
        assert after.busy_time == before.busy_time
        lit = (
            sum(any(j.start <= t < j.end for j in machine) for machine in before.machines) for t in range(70)
        )
        assert len(after.machines) == max(lit)

"""What the online algorithms may know, and that no algorithm walks the clock."""

import random

import pytest

from grooming.busytime.windows import FlexibleJob, Window, Workload
from grooming.registry.literature import FOR_WINDOWS, UNLIMITED
from tests.busytime.flexible.brute import assert_valid, jobs_of, random_jobs

LONGEST = 6
LOOKAHEADS = {"doubler": 0, "doubler-bucket": 0, "doubler-lookahead": LONGEST, "online-bounded": 3 * LONGEST}


def run(algorithm, jobs, capacity):
    capacity = 1000 if algorithm.input_class == UNLIMITED else capacity
    schedule = algorithm.schedule_flexible(Workload(jobs, capacity))
    assert_valid(schedule, jobs, capacity)
    return schedule


def decisions(schedule, until):
    return {(job, n) for n, machine in enumerate(schedule.machines) for job in machine if job.start <= until}


def future(rng, after):
    releases = [after + rng.randint(1, 12) for _ in range(rng.randrange(25))]
    sizes = [(release, rng.randint(1, LONGEST)) for release in releases]
    return [
        FlexibleJob(f"new{k}", (Window(r, r + p + rng.randrange(9), p),)) for k, (r, p) in enumerate(sizes)
    ]


@pytest.mark.parametrize("algorithm", [a for a in FOR_WINDOWS if a.online], ids=lambda a: a.name)
def test_jobs_beyond_the_lookahead_change_no_earlier_decision(algorithm):
    compared = 0
    for seed in range(100):
        rng = random.Random(seed)
        now, capacity = rng.randint(5, 30), rng.randint(1, 4)
        seen_until = now + LOOKAHEADS[algorithm.name]
        known = [FlexibleJob("longest", (Window(0, 9, LONGEST),))]
        known += random_jobs(seed, 40, horizon=seen_until + 1, longest=LONGEST, slack=25)
        one, other = (run(algorithm, future(rng, seen_until) + known, capacity) for _ in range(2))
        assert decisions(one, now) == decisions(other, now), seed
        compared += len(decisions(one, now))
    assert compared > 300


@pytest.mark.parametrize("algorithm", FOR_WINDOWS, ids=lambda a: a.name)
def test_huge_clock_values_cost_nothing(algorithm):
    scale, shift = 10**9 + 7, 10**14
    windows = [job.envelope for job in random_jobs(5, 40, horizon=50, slack=30, duration=3)]
    jobs = jobs_of(*((w.release * scale + shift, w.deadline * scale + shift, 3 * scale) for w in windows))
    assert run(algorithm, jobs, 3).busy_time >= 3 * scale
    # Short jobs in vast windows leave nearly every slot empty.
    run(algorithm, jobs_of((0, 10**15, 1), (10**12, 10**14, 1), (5, 10**13, 1)), 2)


@pytest.mark.parametrize("algorithm", FOR_WINDOWS, ids=lambda a: a.name)
def test_no_jobs_need_no_machines(algorithm):
    assert run(algorithm, [], 2).machines == ()

import math
import random
from itertools import product

import pytest

from grooming.busytime.flexible.equal_lengths import compact, fewest_machines, left_shifted
from grooming.busytime.flexible.few_machines import UnitScheduler, online_bounded, run_heavy
from grooming.busytime.flexible.real_time import unbounded_dp
from grooming.busytime.jobs import NotApplicable
from tests.busytime.flexible.brute import Optima, assert_valid, jobs_of, random_jobs


def test_left_shifted_finds_the_earliest_schedule_if_there_is_one():
    for seed in range(500):
        duration, processors = 2 + seed % 3, 1 + seed // 3 % 2
        jobs = random_jobs(seed, 5, horizon=7, slack=5, duration=duration)
        ranges = [(job.envelope.release, job.envelope.latest_start) for job in jobs]
        orders = map(sorted, product(*(range(first, last + 1) for first, last in ranges)))
        feasible = [
            s for s in orders if all(b - a >= duration for a, b in zip(s, s[processors:], strict=False))
        ]
        found = left_shifted(ranges, duration, processors)
        if feasible:
            assert [start for _, start in found] == [min(kth) for kth in zip(*feasible, strict=True)], seed
            assert all(ranges[job][0] <= start <= ranges[job][1] for job, start in found)
        else:
            assert found is None, seed


def test_left_shifted_finds_a_schedule_that_is_known_to_exist():
    for seed in range(100):
        rng = random.Random(seed)
        processors, ranges = rng.randint(1, 4), []
        for _ in range(processors):
            start = 0
            for _ in range(15):
                start += 7 + rng.choice((0, 0, 1, 3))
                ranges.append((start - rng.choice((0, 2, 20)), start + rng.choice((0, 2, 20))))
        assert left_shifted(ranges, 7, processors) is not None, seed


def test_compact_takes_the_fewest_machines_and_six_times_the_least():
    for seed in range(150):
        jobs, capacity = random_jobs(seed, 6, horizon=8, duration=1 + seed % 4), 1 + seed % 3
        schedule, optima = compact(jobs, capacity), Optima(jobs, capacity)
        assert_valid(schedule, jobs, capacity)
        assert len(schedule.machines) == optima.fewest_machines(), seed
        assert schedule.busy_time <= 6 * optima.busy_time()


def test_compact_on_larger_inputs():
    for seed in range(300):
        duration, capacity = 1 + seed % 7, 1 + seed % 5
        jobs = random_jobs(seed, 60, horizon=5 + seed % 90, slack=seed % 31, duration=duration)
        schedule = compact(jobs, capacity)
        assert_valid(schedule, jobs, capacity)
        ranges = [(job.envelope.release, job.envelope.latest_start) for job in jobs]
        assert len(schedule.machines) == fewest_machines(ranges, duration, capacity)[0]
        assert (
            schedule.busy_time <= 3 * len(jobs) * duration / capacity + 3 * unbounded_dp(jobs, 60).busy_time
        )


def test_compact_refuses_unequal_durations():
    with pytest.raises(NotApplicable, match="one duration"):
        compact(jobs_of((0, 5, 2), (0, 5, 3)), 2)


def buckets_of(jobs):
    return max(job.envelope.duration for job in jobs).bit_length() + 1


@pytest.mark.parametrize(
    ("algorithm", "ratio", "machines"),
    [
        (run_heavy, 5, lambda m: 4 * m + 8),
        (online_bounded, 104, lambda m: 16 + 4 * math.ceil(2 * math.e * m)),
    ],
)
class TestBothBounds:
    def test_against_brute_force(self, algorithm, ratio, machines):
        for seed in range(80):
            jobs, capacity = random_jobs(seed, 5), 1 + seed % 3
            schedule, optima = algorithm(jobs, capacity), Optima(jobs, capacity)
            assert_valid(schedule, jobs, capacity)
            assert schedule.busy_time <= ratio * optima.busy_time()
            assert len(schedule.machines) <= buckets_of(jobs) * machines(optima.fewest_machines())

    def test_many_jobs_that_fit_one_machine(self, algorithm, ratio, machines):
        """Starts that are best for unlimited capacity would need a hundred machines here."""
        jobs = jobs_of(*[(0, 1000, 5)] * 400)
        schedule = algorithm(jobs, 4)
        assert_valid(schedule, jobs, 4)
        assert len(schedule.machines) <= machines(1)
        assert schedule.busy_time == 500

    def test_larger_inputs(self, algorithm, ratio, machines):
        for seed in range(200):
            jobs = random_jobs(seed, 70, horizon=5 + seed, longest=1 + seed % 19, slack=seed % 47)
            capacity = 1 + seed % 6
            schedule = algorithm(jobs, capacity)
            assert_valid(schedule, jobs, capacity)
            load = sum(job.envelope.work for job in jobs) / capacity
            assert schedule.busy_time <= ratio * max(load, unbounded_dp(jobs, 70).busy_time)


def densest(slots):
    spells = [(a, b) for a in {first for first, _ in slots} for b in {last for _, last in slots} if a <= b]
    return max(
        math.ceil(sum(a <= first and last <= b for first, last in slots) / (b - a + 1)) for a, b in spells
    )


def test_the_unit_rule_misses_no_deadline_on_e_times_the_fewest_machines():
    # Arrivals that thicken towards one deadline are the rule's hardest case.
    hardest = [(slot, 59) for slot in range(60) for _ in range(60 // (60 - slot))]
    rng = random.Random(0)
    others = [[(s := rng.randrange(9), s + rng.randrange(6)) for _ in range(60)] for _ in range(50)]
    for slots in (hardest, *others):
        rule, done = UnitScheduler(1), 0
        for slot in range(60):
            rule.release(slot, [(last, job) for job, (first, last) in enumerate(slots) if first == slot])
            running = rule.run_slot()
            assert all(last >= slot for last, _ in running)
            done += len(running)
        assert done == len(slots)
        assert rule.places == math.ceil(math.e * densest(slots))

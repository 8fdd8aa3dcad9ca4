import math
from dataclasses import asdict, replace

import pytest

from grooming import InputError, schedule
from grooming.busytime.jobs import Job, Schedule
from grooming.registry import BUILT_IN
from grooming.registry.algorithm import Algorithm
from grooming.registry.literature import FOR_WINDOWS, UNLIMITED
from grooming.scheduling.retime.profiles import RetimeParams
from grooming.scheduling.solve import NoSchedule
from tests.benchmarks.scheduling import planted, windows
from tests.busytime.flexible.brute import Optima, jobs_of, random_jobs, random_moldable


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr("grooming.scheduling.retime.search.PARAMS", RetimeParams(most_steps=2_000_000))


def small_inputs(count):
    for seed in range(count):
        yield random_jobs(seed, 6, demands=(1, 1, 2, 3)) if seed % 3 else random_moldable(seed, 4)


def test_auto_finds_the_optimum_of_small_inputs():
    for jobs in small_inputs(45):
        found = schedule(jobs, g=4)
        assert found.lower_bound <= found.busy_time == Optima(jobs, 4).busy_time()


def test_fixed_jobs_are_solved_and_bounded():
    for seed in range(10):
        jobs = random_jobs(seed, 8, slack=0, demands=(1, 1, 2, 3))
        found = schedule(jobs, g=4)
        assert found.lower_bound <= found.busy_time == Optima(jobs, 4).busy_time()


def test_an_exact_algorithm_proves_more_than_the_bound():
    jobs = [(0, 10), (2, 12), (4, 14)]
    assert schedule(jobs, g=2, algorithm="first-fit").lower_bound == 20
    found = schedule(jobs, g=2)
    assert (found.busy_time, found.lower_bound, found.guarantee) == (22, 22, "the least busy time")


def test_a_machine_limit_is_met_or_proved_impossible():
    impossible = 0
    for jobs in small_inputs(45):
        least = Optima(jobs, 4).busy_time(machines=1)
        if least < math.inf:
            found = schedule(jobs, g=4, machines=1)
            assert (found.machines, found.busy_time) == (1, least)
        else:
            impossible += 1
            with pytest.raises(NoSchedule, match="no schedule exists on 1 machine") as caught:
                schedule(jobs, g=4, machines=1)
            assert caught.value.proved
    assert impossible > 3


def test_the_search_meets_a_tight_limit_that_no_algorithm_does(monkeypatch):
    monkeypatch.setattr("grooming.scheduling.retime.search.PARAMS", RetimeParams(most_steps=30_000_000))
    jobs = planted(2, 4, 2500, 0.95)
    with pytest.raises(NoSchedule, match=r"no schedule was found .* run-heavy takes") as caught:
        schedule(jobs, g=4, machines=2, algorithm="run-heavy")
    assert not caught.value.proved
    assert schedule(jobs, g=4, machines=2).machines == 2


def test_a_limit_that_is_neither_met_nor_disproved_says_so():
    """Each machine has 601 to fill with even durations, which the fluid bound cannot see."""
    jobs = [{"release": 0, "deadline": 601, "duration": 2}] * 601
    jobs[:2] = [{"release": 0, "deadline": 601, "duration": 4}]
    with pytest.raises(NoSchedule, match=r"no schedule was found .* left out 1 job"):
        schedule(jobs, g=1, machines=2)


def test_compact_proves_the_fewest_machines():
    with pytest.raises(NoSchedule, match=r"exists .* the fewest that will do is 2"):
        schedule([{"release": 0, "deadline": 5, "duration": 2}] * 5, g=2, machines=1)


def test_a_budget_runs_the_most_jobs():
    for jobs in [*small_inputs(30), *(random_jobs(seed, 7, slack=0) for seed in range(4))]:
        optima = Optima(jobs, 4)
        budget = optima.busy_time() * 2 // 3
        found = schedule(jobs, g=4, budget=budget)
        assert found.lower_bound <= found.busy_time <= budget
        assert len(found.jobs) == len(jobs) - len(found.rejected) == optima.most_jobs(budget)


@pytest.mark.parametrize("rules", [{}, {"time_limit": 0}, {"algorithm": "first-fit"}, {"machines": 1}])
def test_a_budget_prefers_profit(rules):
    jobs = [{"id": "rich", "start": 0, "end": 2.5, "profit": 9}, (5, 6), (7, 8)]
    found = schedule(jobs, g=1, budget=2.9, **rules)
    assert [job.id for job in found.jobs] == ["rich"]
    assert [job.id for job in found.rejected] == ["2", "3"]


def test_auto_is_no_worse_than_any_algorithm_and_repeats_itself():
    jobs = windows(120)
    found = schedule(jobs, seed=3)
    assert found == schedule(jobs, seed=3)
    named = [a.name for a in FOR_WINDOWS if a.input_class != UNLIMITED and a.name != "compact"]
    first = schedule(jobs, time_limit=0).busy_time
    assert found.busy_time < first <= min(schedule(jobs, algorithm=name).busy_time for name in named)


def test_the_search_does_not_depend_on_the_size_of_the_clock():
    jobs = windows(60)
    scaled = [{key: value * (1 if key == "demand" else 2**30) for key, value in job.items()} for job in jobs]
    assert schedule(scaled).busy_time == schedule(jobs).busy_time * 2**30


def test_unlimited_capacity_needs_no_g():
    jobs = [{"release": k, "deadline": 20, "duration": 5} for k in range(9)]
    assert schedule(jobs, algorithm="unbounded-dp").busy_time == 5
    with pytest.raises(InputError, match=r"need 9 at once, where g is 2.* These do: auto, real-time"):
        schedule(jobs, g=2, algorithm="unbounded-dp")


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("first-fit", "these jobs have windows"),
        ("exact", "does not schedule"),
        ("balance-budget", "--budget"),
    ],
)
def test_an_algorithm_that_does_not_apply_says_why(name, why):
    with pytest.raises(InputError, match=why):
        schedule(jobs_of((0, 9, 2)), algorithm=name)


@pytest.mark.parametrize("g", [2, 3, 4])
def test_proposition_6_the_fewest_machines_take_g_times_the_least_busy_time(g):
    unit = 1000
    blocked = [start for k in range(g) for start in (k * unit, (k + 1) * unit - 1)]
    jobs = jobs_of(*[(0, g * unit, unit)] * g, *[(start, start + 1, 1) for start in blocked] * (g - 1))
    assert schedule(jobs, g=g, machines=1).busy_time == g * unit
    assert schedule(jobs, g=g).busy_time <= unit + 2 * g


@pytest.mark.parametrize("g", [2, 3])
def test_proposition_7_the_least_busy_time_takes_g_times_the_fewest_machines(g):
    jobs = jobs_of(*[(k, k + g, g) for k in range(g)], *[(0, 2 * g**3, g)] * (g * (g - 1)))
    best = schedule(jobs, g=g)
    assert (best.busy_time, best.optimal, best.machines) == (g * g, True, g)
    assert schedule(jobs, g=g, machines=g - 1).busy_time > best.busy_time
    assert schedule(jobs, g=g, algorithm="compact").machines == 1


class TestPlugins:
    JOBS = ({"id": "a", "release": 0, "deadline": 5, "duration": 2}, {"id": "b", "start": 0, "end": 2})
    A, B = Job("a", 0, 2), Job("b", 0, 2)

    @pytest.fixture
    def install(self, monkeypatch):
        def install(function):
            listed = (*BUILT_IN, Algorithm(name="mine", schedule_flexible=function))
            monkeypatch.setattr("grooming.registry.algorithms", lambda: listed)
            monkeypatch.setattr("grooming.scheduling.solve.algorithms", lambda: listed[::-1])

        return install

    @pytest.mark.parametrize(
        ("result", "fault"),
        [
            (Schedule(1, ((A, B),)), "over its capacity"),
            (Schedule(2, ((A, B),)), "its capacity is 2"),
            (Schedule(1, ((A,),)), "job b is missing"),
            (Schedule(1, ((A,),), (B,)), "there is no budget"),
            (Schedule(1, ((A,), (B,), (B,))), "more than once"),
            (Schedule(1, ((Job("a", 4, 6), B),)), "job a does not keep"),
            (Schedule(1, ((Job("a", 2, 3), B),)), "job a does not keep"),
            (None, "failed"),
        ],
    )
    def test_a_bad_schedule_is_refused_and_auto_goes_on(self, install, result, fault):
        install(lambda _: result)
        with pytest.raises(InputError, match=fault):
            schedule(self.JOBS, g=1, algorithm="mine")
        with pytest.warns(UserWarning, match="auto passed over mine"):
            assert schedule(self.JOBS, g=1).busy_time == 4

    def test_a_claim_of_optimality_is_not_taken_for_a_bound(self, install):
        late = replace(self.A, start=2.5, end=4.5)
        install(lambda _: Schedule(2, ((late, self.B), ()), guarantee="the least busy time"))
        found = schedule(self.JOBS, g=2, algorithm="mine")
        assert (found.busy_time, found.lower_bound, found.machines) == (4, 2, 1)
        assert asdict(found.jobs[0])["start"] == 2

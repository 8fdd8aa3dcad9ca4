import logging
import threading
import time

import pytest

from grooming.colouring.bounds import lower_bound
from grooming.colouring.exact.assignment import AssignmentModel
from grooming.colouring.exact.formulation import COST
from grooming.colouring.exact.proving import solve_exactly
from grooming.colouring.exact.segments import SegmentModel, chains_decide_cost
from grooming.colouring.task import Solution
from grooming.planning.colouring.first_solution import named_solution
from grooming.planning.rules import settings_from
from grooming.registry.planners import FIRST_FIT
from grooming_topologies.demands import Demand
from grooming_topologies.generators import (
    path_network,
    ring_network,
)
from tests.colouring.tasks import RULES, allowance, finish, first_fit, optimum, small_task, task_of


def check_against_brute_force(task):
    solution = named_solution(task, FIRST_FIT)
    found, bound = solve_exactly(solution, lower_bound(solution), allowance())
    assert tuple(found.score) == pytest.approx(optimum(task))
    assert finish(found, bound).optimal
    for asked, path in zip(task.lightpaths, found.lightpaths, strict=True):
        assert path.route in task.choices.get(asked.id, [asked.route])
        assert path == asked or not asked.wavelength


@pytest.mark.parametrize("live", [False, True], ids=["new", "live"])
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_finds_and_proves_the_optimum(rules, live):
    for seed in range(5):
        check_against_brute_force(small_task(rules, 5 * RULES.index(rules) + seed, live=live))


@pytest.mark.parametrize(
    "rules", [{}, {"minimize": "span"}, {"reach_hops": 2}, {"reach_km": 300, "nodes": "roadm"}], ids=str
)
def test_the_segment_model_never_overprices_a_cycle(rules):
    for seed in range(1, 60, 5):
        for task in small_task(rules, seed), small_task(rules, seed + 2):
            solution, least = named_solution(task, FIRST_FIT), optimum(task)[COST]
            if least:
                _, bound = SegmentModel(solution, COST, allowance()).solve(0, allowance())
                assert 0 < bound <= least


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_the_solver_starts_from_the_solution(rules):
    for seed in range(10):
        solution = named_solution(small_task(rules, seed, live=seed > 4), FIRST_FIT)
        models = [AssignmentModel(solution, COST, allowance(), narrow=narrow) for narrow in (True, False)]
        if chains_decide_cost(solution.task):
            models.append(SegmentModel(solution, COST, allowance()))
        for model in models:
            start, highs = model.first_values(), model.model.load()
            highs.setOptionValue("time_limit", 10.0)
            for variable in range(highs.getNumCol()):
                highs.changeColBounds(variable, start[variable], start[variable])
            highs.run()
            assert highs.modelStatusToString(highs.getModelStatus()) in ("Optimal", "Empty")
            cost = sum(price * start[variable] for variable, price in model.sums[COST].items())
            assert cost <= solution.score.cost + 1e-9


@pytest.mark.parametrize("profit", [1, 5])
def test_swaps_in_a_cheaper_lightpath_and_drops_the_old_bound(profit):
    demands = [Demand("n0", "n4", profit=1), Demand("n0", "n2", profit=profit)]
    task = task_of(path_network(5), demands, settings_from({"g": 1, "budget": 3}))
    found, bound = solve_exactly(Solution(task, task.lightpaths).on([1, 0]), 3, allowance())
    assert (found.score, bound) == ((1, 1, 1, 1), 1)


def test_too_few_wavelengths_prove_nothing():
    solution = first_fit(path_network(6), 10, g=2)
    solutions, bound = AssignmentModel(solution, COST, allowance(), narrow=True).solve(0, allowance())
    assert bound == 0 < min(found.score.cost for found in solutions) <= solution.score.cost


def test_proves_a_case_beyond_brute_force():
    solution = first_fit(path_network(10), 40)
    found, bound = solve_exactly(solution, lower_bound(solution), allowance())
    assert lower_bound(solution) < bound == finish(found, bound).cost < solution.score.cost


def test_fixed_work_is_repeatable():
    solution = first_fit(ring_network(10), 30, minimize="adms")
    (one, bound), (other, same) = (solve_exactly(solution, 0, allowance(1.0)) for _ in range(2))
    assert (one.lightpaths, bound) == (other.lightpaths, same)
    assert bound < one.score.cost <= solution.score.cost


@pytest.mark.parametrize("interrupted", [False, True])
def test_ends_early_with_a_sound_plan(interrupted):
    solution = first_fit(ring_network(16), 120)
    clock = allowance(600 if interrupted else 2, timed=True)
    if interrupted:
        threading.Timer(1, clock.stop.set).start()
    began = time.monotonic()
    found, bound = solve_exactly(solution, lower_bound(solution), clock)
    assert time.monotonic() - began < 10
    assert lower_bound(solution) <= bound <= finish(found, bound).cost <= solution.score.cost


@pytest.mark.parametrize("lightpaths", [600, 3000])
def test_a_large_model_is_not_built(lightpaths, caplog):
    solution = first_fit(path_network(40), lightpaths)
    with caplog.at_level(logging.INFO, "grooming"):
        assert solve_exactly(solution, 7, allowance()) == (solution, 7)
    assert "too large" in caplog.text

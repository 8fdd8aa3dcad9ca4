from pathlib import Path

import pytest

import grooming
from grooming.colouring.search import annealing, improve
from grooming.colouring.search.annealing import anneal_bins
from grooming.colouring.search.instance import Encoding
from grooming.planning.colouring.first_solution import named_solution
from grooming.registry.planners import FIRST_FIT
from grooming.solving.effort import Effort
from grooming_topologies.generators import (
    mesh_network,
    path_network,
    random_demands,
    ring_network,
    tree_network,
)
from tests.colouring.tasks import PRICES, RULES, finish, first_fit, optimum, small_task

TIE = 1e-4


def with_ties(solution):
    """Return the cost as brute force ranks ties, and the wavelengths."""
    weights, totals = solution.task.weights, solution.totals
    priced = solution.task.settings.minimize == "cost"
    kinds = [kind for kind in ("regenerators", "oadms", "adms") if not (priced and getattr(weights, kind))]
    return solution.score.cost + TIE * sum(getattr(totals, kind) for kind in kinds), totals.wavelengths


@pytest.fixture
def briefly(monkeypatch):
    def allow(seconds):
        monkeypatch.setattr(improve, "fixed_seconds", lambda _: seconds)
        # Or the exact model would cover for the search.
        monkeypatch.setattr(improve, "PARAMS", improve.TimeParams(tiny_lightpaths=0))

    return allow


@pytest.mark.parametrize("live", [False, True], ids=["new", "live"])
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_small_tasks_reach_the_optimum(rules, live, briefly):
    briefly(0.05)
    missed_ties = 0
    for seed in range(5 * RULES.index(rules), 5 * RULES.index(rules) + 5):
        task = small_task(rules, seed, live=live)
        found, bound = improve.improve(named_solution(task, FIRST_FIT), Effort())
        plan, best = finish(found, bound), optimum(task)
        assert found.score[:3] == pytest.approx(best[:3]), seed
        assert plan.lower_bound <= best[2] + 1e-9
        if not found.left_out and task.settings.budget is None:
            missed_ties += with_ties(found) != pytest.approx(optimum(task, TIE)[2:], abs=TIE / 2)
        for asked, path in zip(task.lightpaths, found.lightpaths, strict=True):
            assert path.route in task.choices.get(asked.id, [asked.route])
            assert path == asked or not asked.wavelength
    assert missed_ties <= 1


@pytest.mark.parametrize(
    "rules", [{"reach_km": 9000}, {"minimize": "span"}, {"minimize": "wavelengths"}], ids=str
)
def test_exact_breaks_ties_as_brute_force_does(rules):
    for seed in range(2):
        task = small_task(rules, seed)
        found, _ = improve.improve(named_solution(task, FIRST_FIT), Effort(), exactly=True)
        assert with_ties(found) == pytest.approx(optimum(task, TIE)[2:], abs=TIE / 2), seed


@pytest.mark.parametrize("nodes", ["oadm", "roadm"])
@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"minimize": "span"},
        {"minimize": "adms"},
        {"reach_km": 300, "routes": 3},
        {"minimize": "cost", "prices": PRICES, "reach_hops": 2},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "network", [ring_network(7), tree_network(14), mesh_network(70)], ids=lambda n: n.name
)
def test_the_kernels_count_what_the_planner_counts(network, rules, nodes):
    solution = first_fit(network, 120, g=3, nodes=nodes, **rules)
    encoding = Encoding(solution.task)
    instance = encoding.on_wavelengths(solution, solution.score.wavelengths + 3)
    instance.paths["penalty"] = 1e6
    paths, tally = anneal_bins(
        instance, instance.paths, instance.bins, slack=1e9, work=10**6, temperature=1, seed=1
    )
    moved = encoding.solution(paths, solution)
    assert moved.lightpaths != solution.lightpaths
    assert tally["cost"] * encoding.unit == pytest.approx(finish(moved).cost)


@pytest.mark.parametrize("rules", [{}, {"routes": 2}, {"max_wavelengths": 14}, {"budget": 60}], ids=str)
def test_fixed_work_gives_one_plan_on_any_number_of_cores(rules, briefly):
    briefly(0.15)
    solution = first_fit(mesh_network(16), 140, **rules)
    one, many = (improve.improve(solution, Effort(seed=5, threads=threads)) for threads in (1, 5))
    assert one == many
    assert one[0].score < solution.score
    assert improve.improve(solution, Effort(seed=6))[0].lightpaths != one[0].lightpaths


@pytest.mark.parametrize("rules", [{"minimize": "adms"}, {"budget": 200}, {"max_wavelengths": 30}], ids=str)
def test_a_large_task_is_dealt_among_threads(rules, briefly, monkeypatch):
    briefly(0.15)
    monkeypatch.setattr(annealing, "PARAMS", annealing.AnnealParams(most_cells=400))
    solution = first_fit(mesh_network(30), 500, **rules)
    found, bound = improve.improve(solution, Effort())
    assert found.score < solution.score
    assert finish(found, bound).cost == found.score.cost


@pytest.mark.parametrize(
    "network, count, g, gap",
    [
        (path_network(24), 300, 4, 0.03),
        (ring_network(24), 400, 6, 0.06),
        (tree_network(30), 300, 4, 0.04),
        (mesh_network(20), 300, 4, 0.05),
    ],
    ids=["path", "ring", "tree", "mesh"],
)
def test_the_proved_gap_is_small(network, count, g, gap, briefly):
    briefly(0.4)
    assert grooming.plan(network, random_demands(network, count), g=g).gap <= gap


def test_a_limit_that_first_fit_misses_is_met(briefly):
    briefly(0.2)
    network = mesh_network(24)
    demands = random_demands(network, 240)
    fewest = grooming.plan(network, demands, minimize="wavelengths").totals.wavelengths
    assert grooming.plan(network, demands, max_wavelengths=fewest, time_limit=0).rejected
    assert not grooming.plan(network, demands, max_wavelengths=fewest).rejected


def test_route_choice_saves_and_its_bound_allows_for_it(briefly):
    briefly(0.25)
    network = mesh_network(16)
    fixed, free = (grooming.plan(network, random_demands(network, 200), routes=k) for k in (1, 3))
    assert free.lower_bound <= free.cost < fixed.lower_bound
    for before, after in zip(fixed.lightpaths, free.lightpaths, strict=True):
        assert network.length_km(after.route) <= 1.5 * network.length_km(before.route) + 1e-6


def test_lightpaths_within_reach_still_share_equipment():
    examples = Path(__file__).parents[2] / "examples"
    files = examples / "mesh.graphml", examples / "mesh-demands.csv"
    fewest_oadms = grooming.plan(*files, time_limit=0).lower_bound
    assert grooming.plan(*files, reach_km=600).totals.oadms <= 1.15 * fewest_oadms

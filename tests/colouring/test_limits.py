"""Limits that do not bind, prices far apart, and inputs of extreme shape."""

import tracemalloc
from dataclasses import replace

import pytest

import grooming
from grooming.colouring.bounds import Bounds
from grooming.colouring.search import improve
from grooming.planning.colouring import solve as solving
from grooming.planning.colouring.solve import solve
from grooming.planning.rules import settings_from
from grooming.registry.planners import AUTO, EXACT
from grooming.solving.effort import Effort
from grooming_topologies.demands import Demand
from grooming_topologies.generators import all_pairs, mesh_network, path_network, random_demands, ring_network
from tests.cases import OBJECTIVES, network, routed
from tests.colouring.tasks import PRICES, optimum, small_task, task_of


@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_limits_that_the_unlimited_plan_meets_change_nothing(objective, time_limit, monkeypatch):
    monkeypatch.setattr(improve, "fixed_seconds", lambda _: 0.02)
    seed = OBJECTIVES.index(objective)
    net = (ring_network, mesh_network, path_network)[seed % 3](9, seed=seed)
    demands = random_demands(net, 45, seed=seed)
    rules = {"minimize": objective, "prices": PRICES, "reach_km": 300, "time_limit": time_limit}
    free = grooming.plan(net, demands, **rules)
    budget, limit = {"budget": free.cost}, {"max_wavelengths": free.totals.wavelengths}
    for limits in [budget, limit, budget | limit] if time_limit == 0 else [budget | limit]:
        assert grooming.plan(net, demands, **rules, **limits).lightpaths == free.lightpaths


@pytest.mark.parametrize("dear", [1e7, 1e9 + 0.5, 1e12])
def test_no_tolerance_lifts_a_bound(dear):
    prices = {"regenerator": dear, "oadm": dear, "adm": 1}
    for seed in range(4):
        task = small_task({"minimize": "cost", "prices": prices, "reach_km": 260, "nodes": "roadm"}, seed)
        plan = solve(task, EXACT if seed else AUTO, Effort())
        assert plan.lower_bound <= optimum(task)[2] == plan.cost, seed


def test_heavy_traffic_is_planned_in_batches_that_waste_little(monkeypatch):
    line = path_network(6)
    demands = [replace(demand, count=64) for demand in all_pairs(line)]
    whole = grooming.plan(line, demands, time_limit=0)
    monkeypatch.setattr(solving, "_WAVELENGTHS_A_BATCH", 36)
    assert len(solving.batches(task_of(line, demands, whole.settings))) == 4
    plan = grooming.plan(line, demands, time_limit=0)
    assert (plan.totals, plan.lower_bound, len(plan.lightpaths)) == (whole.totals, whole.lower_bound, 15 * 64)


def test_long_routes_take_memory_in_proportion():
    sites = 1_500
    task = task_of(path_network(sites), [Demand("n0", f"n{sites - 1}", count=5)], settings_from({}))
    tracemalloc.start()
    bounds = Bounds(task)
    assert (bounds.oadms, bounds.adms) == (2 * (sites - 2), 4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000 * sites


@pytest.mark.parametrize("minimize", ["regenerators", "adms"])
def test_a_lightpath_found_lit_needs_no_regenerator(minimize):
    line = network("ab:100 bc:100 cd:100 de:100")
    lit = grooming.plan(line, routed("abcde"), reach_km=500, time_limit=0)
    lit = replace(lit, lightpaths=(replace(lit.lightpaths[0], live=True),))
    new = [replace(demand, id=str(demand.route)) for demand in routed("abc cde abcd")]
    task = task_of(line, new, settings_from({"reach_km": 250, "minimize": minimize}), lit)
    plan = solve(task, EXACT, Effort())
    assert plan.totals.regenerators == 1
    assert plan.lower_bound <= plan.cost

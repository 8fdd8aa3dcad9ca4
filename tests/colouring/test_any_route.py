"""`--routes any` and the flow bound, against brute force over every route within the stretch."""

import math
import random
import signal
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from scipy.optimize import linprog

import grooming
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.task import Task
from grooming.model.colouring.plan import Reservation
from grooming.planning.colouring import any_route
from grooming.planning.pipeline import verified
from grooming.planning.rules import settings_from
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming_topologies.demands import Demand, Lightpath
from grooming_topologies.generators import mesh_network, random_demands, ring_network
from tests import brute
from tests.cases import network
from tests.colouring.tasks import PRICES, allowance, task_of

FEWEST = {"g": 1, "nodes": "roadm", "minimize": "wavelengths"}
ANY = {"routes": "any", "max_stretch": math.inf}


@pytest.fixture
def short_lists(monkeypatch):
    """Leave small networks with routes that only ejection chains can find."""
    monkeypatch.setattr(any_route, "PARAMS", any_route.AnyRouteParams(listed=1, listed_for_ties=1))


def every_route(task):
    net, settings = task.network, task.settings
    graph = nx.Graph(
        (k.source, k.target) for k in net.links if k.length_km <= (settings.reach_km or math.inf)
    )
    return {
        path.id: [
            tuple(route)
            for route in nx.all_simple_paths(graph, path.route[0], path.route[-1])
            if net.length_km(route) <= net.length_km(path.route) * settings.max_stretch + 1e-6
        ]
        for path in task.lightpaths
    }


def small_task(rules, seed):
    rng, net = random.Random(seed), mesh_network(5, seed=seed)
    demands = random_demands(net, 3, seed=seed)
    demands = [replace(d, id=None, units=rng.randint(1, rules["g"])) for d in [*demands, demands[0]]]
    return task_of(net, demands, settings_from({**ANY, **rules}))


def solved(task):
    free = {path.id for path in task.lightpaths} - task.live
    return verified(any_route.solve_on_any_route(task, free, find("auto"), Effort(work=0.3)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "rules",
    [{}, {"nodes": "oadm"}, {"max_stretch": 1.8}, {"nodes": "oadm", "reach_km": 260, "max_stretch": 3}],
)
def test_ejection_chains_find_the_fewest_wavelengths(rules, seed, short_lists):
    task = small_task(FEWEST | rules, seed)
    routes, plan = every_route(task), solved(task)
    assert (
        plan.lower_bound <= plan.cost == brute.best(task.network, task.lightpaths, task.settings, routes)[2]
    )
    assert all(path.route in routes[path.id] for path in plan.lightpaths)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"minimize": "span"},
        {"minimize": "adms", "nodes": "roadm"},
        {"minimize": "wavelengths", "g": 3},
        {"reach_km": 260, "g": 1},
        {"minimize": "cost", "prices": PRICES, "reach_hops": 1},
    ],
)
def test_the_bound_holds_for_routes_that_were_not_listed(rules, seed, short_lists):
    task = small_task({"g": 2, **rules}, seed)
    least = brute.best(task.network, task.lightpaths, task.settings, every_route(task))[2]
    plan = solved(task)
    assert plan.lower_bound <= least <= plan.cost
    assert any("--routes any" in notice for notice in plan.notices)


@pytest.mark.parametrize("seed", range(12))
def test_the_flow_bound_reaches_the_linear_program_and_no_further(seed):
    net, nodes = mesh_network(7, seed=seed), ("oadm", "roadm")[seed % 2]
    demands = [replace(demand, count=37) for demand in random_demands(net, 7, seed=seed)]
    task = task_of(net, demands, settings_from({"g": 1 + seed % 3, "nodes": nodes, **ANY}))
    routes = every_route(replace(task, lightpaths=task.lightpaths[::37]))
    columns = [(name, route) for name in routes for route in routes[name]]
    rows = [[k in net.links_on(route) for _, route in columns] + [-1] for k in range(len(net.links))]
    for site, around in net.neighbours.items():
        ends, turns = (0.5, 1) if nodes == "oadm" else (0, len(around) // 2)
        rows.append([(site in r[1:-1]) + ends * (site in (r[0], r[-1])) for _, r in columns] + [-turns])
    whole = [[name == own for own, _ in columns] + [0] for name in routes]
    optimum = linprog([0] * len(columns) + [1], rows, [0] * len(rows), whole, [37] * len(whole)).fun
    expected = math.ceil(optimum / task.settings.grooming_factor - 1e-7)
    assert least_wavelengths(task, {path.id for path in task.lightpaths}, clock=allowance()) == expected
    listed = {path.id: routes[task.lightpaths[k // 37 * 37].id] for k, path in enumerate(task.lightpaths)}
    assert least_wavelengths(replace(task, choices=listed), clock=allowance()) == expected


def test_a_rejection_says_when_no_plan_fits():
    # No link is on every route of a demand, but all must cross from a and d to b and c.
    net, demands = network("ab bc cd da"), [Demand("a", "b", count=3), Demand("d", "c", count=3)]
    for routes in 2, "any":
        rules = {"g": 1, "nodes": "roadm", "routes": routes, "max_stretch": 9, "time_limit": 0}
        reasons = [row.reason for row in grooming.plan(net, demands, max_wavelengths=2, **rules).rejected]
        assert reasons and all(r.endswith("no plan carries all on fewer than 3 wavelengths") for r in reasons)
    roomy = grooming.plan(net, [Demand("a", "b", count=4)], max_wavelengths=2, **rules)
    assert roomy.rejected and "no plan" not in roomy.rejected[0].reason


def test_a_limit_is_met_on_routes_that_were_not_listed(short_lists):
    plan = grooming.plan(ring_network(5), [Demand("n0", "n1", count=4)], g=1, max_wavelengths=2, **ANY)
    assert not plan.rejected and plan.totals.wavelengths == 2


def test_given_routes_and_vias_are_kept():
    demands = [Demand("n0", "n1", count=3, route=("n0", "n1")), Demand("n2", "n4", count=3, via=("n3",))]
    plan = grooming.plan(ring_network(5), [*demands, Demand("n1", "n2")], **FEWEST, **ANY)
    assert Counter(path.hops for path in plan.lightpaths) == {1: 4, 2: 3}
    assert plan.cost == plan.lower_bound == 3


def test_live_lightpaths_stay_and_reservations_are_kept(short_lists):
    live = Lightpath("live", ("n0", "n1"), wavelength=5)
    new = [Lightpath(f"{k}", ("n0", "n1")) for k in range(4)]
    reserved = [Reservation("kept", ("n2", "n3"), (5,))]
    plan = solved(Task(ring_network(4), settings_from(FEWEST | ANY), [live, *new], reserved=reserved))
    assert live in plan.lightpaths and plan.cost == 3


def test_a_lifted_stretch_is_saved_and_a_seed_repeats(tmp_path):
    net = mesh_network(8)
    one, again = (grooming.plan(net, random_demands(net, 14), **FEWEST, **ANY) for _ in range(2))
    assert one.lightpaths == again.lightpaths
    assert one.cost < grooming.plan(net, random_demands(net, 14), time_limit=0, **FEWEST).cost
    one.save(tmp_path / "plan.json")
    loaded = grooming.load_plan(tmp_path / "plan.json")
    assert loaded.settings == one.settings and "times the shortest" not in loaded.summary()


def test_ctrl_c_keeps_the_fewest_wavelengths_so_far():
    net, seen = mesh_network(30), []

    def press_once_better(_done, cost, _bound):
        if cost and cost not in seen:
            seen.append(cost)
            if len(seen) == 2:
                signal.raise_signal(signal.SIGINT)

    demands = random_demands(net, 200)
    plan = grooming.plan(net, demands, time_limit=3600, progress=press_once_better, **FEWEST, **ANY)
    assert plan.cost == seen[1] < seen[0]

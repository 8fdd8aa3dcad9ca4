import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from grooming.colouring.bounds import Bounds
from grooming.colouring.lp.chains import Chain, chains_of
from grooming.colouring.lp.columns import Certificate, Root
from grooming.colouring.lp.dive import dive, fix, joined, remainder_of
from grooming.colouring.lp.rows import Rows
from grooming.colouring.lp.solver import SegmentLP
from grooming.colouring.lp.stage import Proof
from grooming.colouring.subpaths import canonical
from grooming.colouring.task import Solution, moved
from grooming.planning.colouring.first_solution import named_solution
from grooming.planning.rules import settings_from
from grooming.registry.planners import FIRST_FIT
from grooming.solving.linear import Model
from grooming_topologies.demands import Demand
from grooming_topologies.generators import (
    mesh_network,
    path_network,
    random_demands,
    ring_network,
    tree_network,
)
from tests.colouring.tasks import PRICES, allowance, finish, first_fit, optimum, small_task, task_of

SEEDS = 20
COST = {"minimize": "cost", "prices": PRICES}


def proved(task, seconds=0.01, cut=()):
    rows = Rows(Bounds(task), task.weights, cut)
    if not rows.demands:
        return 0
    clock = allowance(seconds)
    proof = Proof(rows, 0, allowance())
    proof.go_on(clock, seconds)
    return proof.bound


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"nodes": "roadm"},
        {"minimize": "span"},
        {"reach_km": 250},
        {"reach_hops": 2, "nodes": "roadm"},
        {"routes": 2, "max_stretch": 3},
        {"routes": 3, "max_stretch": 3, "reach_km": 250},
        {"minimize": "adms"},
        {"minimize": "adms", "nodes": "roadm"},
        {**COST},
        {**COST, "reach_km": 250, "routes": 2, "max_stretch": 3},
        {**COST, "reach_hops": 2, "nodes": "roadm"},
        {**COST, "reach_km": 250, "prices": {"regenerator": 5, "oadm": 1}},
    ],
    ids=str,
)
def test_the_bound_never_passes_the_optimum(rules):
    tight = 0
    for seed in range(SEEDS):
        task = small_task(rules, seed)
        least, unfinished, finished = optimum(task)[2], proved(task, 1e-4), proved(task)
        assert max(unfinished, finished) <= least + 1e-9, seed
        tight += finished >= 0.9 * least
    assert tight >= SEEDS / 2


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"minimize": "span"},
        {"reach_hops": 2},
        {"reach_hops": 3},
        {"reach_km": 300},
        {"minimize": "adms"},
        {**COST, "reach_hops": 2},
        {**COST, "reach_km": 300},
    ],
    ids=str,
)
def test_the_bound_holds_where_lightpaths_go_right_round_a_ring(rules):
    for seed in range(SEEDS):
        rng = random.Random(seed)
        sites = rng.randint(5, 9)
        arcs = [(rng.randrange(sites), rng.randint(3, sites - 1)) for _ in range(rng.randint(2, 6))]
        routes = [tuple(f"n{(start + k) % sites}" for k in range(hops + 1)) for start, hops in arcs]
        demands = [Demand(route[0], route[-1], route=route) for route in routes]
        task = task_of(
            ring_network(sites, seed=seed), demands, settings_from({"g": rng.randint(2, 5), **rules})
        )
        assert proved(task) <= optimum(task)[2] + 1e-9, seed


@pytest.mark.parametrize(
    "rules",
    [{}, {"nodes": "roadm"}, {"reach_km": 250, "routes": 2}, {"minimize": "adms"}, {**COST, "reach_km": 250}],
    ids=str,
)
def test_the_pruned_search_misses_no_chain_that_profits(rules):
    """Whatever prices it starts from, listing every chain with every marking lowers them no further."""
    for seed in range(6):
        task = first_fit(mesh_network(6, seed=seed), 30, g=2 + seed % 4, **rules).task
        rows = Rows(Bounds(task), task.weights)
        lp, clock = SegmentLP(rows, seed), allowance()
        lp.master.centre[:] = (lp.master.centre + 0.4) * np.random.default_rng(seed).uniform(
            0, 2, len(lp.need)
        )
        before, searched = lp.value(lp.master.centre), Certificate(lp, clock, sharp=seed % 2 == 0)
        searched.search(clock)
        assert searched.complete and (searched.value < before or not rows.demands)

        marks = [1, *[0] * bool(rows.costs.adm), *[2, 3] * rows.costs.marked]
        trails = chains_of(rows.subpaths, task).all(range(2 * len(task.network.links)))
        lp.add_chains(
            Chain(ports, (1, *inner, 1))
            for ports, _ in trails
            for inner in product(marks, repeat=len(ports) - 1)
        )
        lp.master.centre[:] = searched.prices
        assert Certificate(lp, clock).value == pytest.approx(searched.value, rel=1e-6), seed


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"minimize": "span"},
        {"reach_hops": 2},
        {**COST, "reach_hops": 2, "prices": {"regenerator": 5, "oadm": 1}},
    ],
    ids=str,
)
def test_cutting_turns_only_relaxes_the_bound(rules):
    cuts = 0
    for seed in range(SEEDS):
        task = small_task(rules, seed)
        turns = [canonical(*ports) for _, ports in Bounds(task).subpaths.of_length(2)]
        cut = set(random.Random(seed).sample(turns, (len(turns) + 1) // 2))
        assert proved(task, cut=cut) <= optimum(task)[2], seed
        cuts += len(cut)
    assert cuts >= SEEDS


def test_a_few_light_cuts_let_a_search_of_a_large_mesh_finish():
    task = first_fit(mesh_network(90), 2000).task
    bounds = Bounds(task)
    whole = Proof(Rows(bounds, task.weights), 0, allowance(), longest=0.05)
    whole.go_on(allowance(1), 1)
    assert whole.gave_up and not whole.bound
    cut = whole.turns_to_cut(allowance())
    assert 0 < len(cut) < len(list(bounds.subpaths.of_length(2))) / 10
    assert proved(task, 1.2, cut) > 1.02 * bounds.oadms


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_is_that_of_the_lp_written_out(seed):
    sites, g = 10, 3
    task = first_fit(path_network(sites), 25 + 10 * seed, g=g).task
    spans = [sorted(int(path.route[end][1:]) for end in (0, -1)) for path in task.lightpaths]
    counts = {(a, b): spans.count([a, b]) for a, b in spans}
    model = Model()
    lit = {(a, b): model.variable(cost=b - a - 1) for b in range(sites) for a in range(b)}
    carried = {(c, r): model.variable() for c in lit for r in counts if c[0] <= r[0] and r[1] <= c[1]}
    for route, count in counts.items():
        model.at_least(count, {x: 1 for (_, r), x in carried.items() if r == route})
    for (chain, route), x in carried.items():
        model.at_least(0, {lit[chain]: counts[route], x: -1})
    for chain, y in lit.items():
        for link in range(*chain):
            model.at_least(
                0, {y: g} | {x: -1 for (c, r), x in carried.items() if c == chain and r[0] <= link < r[1]}
            )
    for site in range(sites):
        through = sum(a < site < b for a, b in spans)
        model.at_least(math.ceil(through / g), {y: 1 for (a, b), y in lit.items() if a < site < b})
    assert math.ceil(model.least_cost() - 0.2) <= proved(task, 1.0) <= math.ceil(model.least_cost() - 1e-6)


@pytest.mark.parametrize(
    "network", [ring_network(12), tree_network(25), mesh_network(14)], ids=lambda n: n.name
)
def test_the_bound_is_above_the_chain_bound(network):
    task = first_fit(network, 120).task
    assert proved(task, 0.5) > Bounds(task).oadms


@pytest.mark.parametrize(
    "network, most_units, rules",
    [
        (path_network(20), 1, {}),
        (ring_network(20), 1, {"reach_km": 300}),
        (mesh_network(24), 1, {"nodes": "roadm"}),
        (mesh_network(24), 3, {"g": 8}),
        (mesh_network(16), 1, {"routes": 3, "reach_km": 300}),
        (mesh_network(24), 1, {"minimize": "adms"}),
        (ring_network(12), 2, {"minimize": "adms", "nodes": "roadm"}),
        (mesh_network(16), 2, {**COST, "routes": 2, "reach_km": 300}),
    ],
)
def test_a_dive_gives_a_valid_plan_that_beats_first_fit(network, most_units, rules):
    task = task_of(network, random_demands(network, 200, max_units=most_units), settings_from(rules))
    root = Root(Rows(Bounds(task), task.weights), 0, allowance(), whole=True)
    root.solve(allowance(0.06))
    groups = dive(root.lp, allowance(0.15))
    lightpaths = [moved(path, 1000 + k) for k, path in enumerate(task.lightpaths)]
    for number, group in enumerate(joined(task, groups) if task.weights.adms else groups, 1):
        for position, path in group.items():
            assert path.route in task.routes_of(path)
            lightpaths[position] = moved(path, number)
    dived = Solution(task, lightpaths)
    assert finish(dived).cost < named_solution(task, FIRST_FIT).score.cost


@pytest.mark.parametrize("rules", [{}, {"minimize": "span"}, {"reach_km": 300}], ids=str)
@pytest.mark.parametrize("network", [ring_network(10), mesh_network(14)], ids=lambda n: n.name)
def test_count_rows_follow_the_chain_bound_of_what_a_dive_has_left(network, rules):
    task = task_of(network, random_demands(network, 80, max_units=2), settings_from(rules))
    rows, clock = Rows(Bounds(task), task.weights), allowance()
    lp = Root(rows, 0, clock, whole=True).lp
    rest, left = remainder_of(lp), list(task.lightpaths)
    for _ in range(3):
        lp.step(clock)
        loads = fix(lp, rest, 2, clock)
        assert loads
        for row, units, _ in (entry for load in loads for entry in load):
            alike = [path for path in left if rows.row_of.get(((path.route,), path.units)) == row]
            left = [path for path in left if path not in alike[: units // rows.units[row]]]
        afresh = Bounds(replace(task, lightpaths=left)).subpaths
        expected = {afresh.ports(n): afresh.segments[n] for n in range(1, len(afresh.hops))}
        for n, subpath in enumerate(rows.table[1:], 1):
            for row in rows.rows_at[subpath["first_row"] : subpath["stop_row"]]:
                assert row < rows.demands or lp.need[row] == expected.get(rows.subpaths.ports(n), 0)


def test_the_lp_converges_on_a_ring_that_whole_cycles_suit():
    task = first_fit(ring_network(16, seed=2), 600).task
    assert proved(task, 0.7) > Bounds(task).oadms - 0.5


@pytest.mark.parametrize(
    "network, count, rules",
    [(ring_network(30), 600, {"g": 8}), (ring_network(12), 80, {"minimize": "adms"})],
    ids=["regenerators", "adms"],
)
def test_a_proof_in_short_turns_is_complete_well_before_its_deadline(network, count, rules):
    task = first_fit(network, count, **rules).task
    bounds = Bounds(task)
    proof, clock = Proof(Rows(bounds, task.weights), 0, allowance()), allowance(0.6)
    while clock.done < 0.5 and not proof.finished:
        proof.go_on(clock.part(1.0, most=0.02), clock.left)
    assert proof.bound > bounds.objective()

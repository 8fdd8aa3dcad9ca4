"""Each bound and each "proved optimal" of `plan`, `extend` and `--live`, against exhaustive search.

For a longer run, give the first seed and the last: `python -m tests.colouring.test_claims 0 2000`.
"""

import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import grooming
from tests import brute
from tests.cases import case

STARTS = "plan", "extend", "live"


def allowed_routes(plan, path):
    """Return the routes that the plan's rules leave open to a lightpath, without the planner's router."""
    network, settings = plan.network, plan.settings
    reach = settings.reach_km or float("inf")
    graph = nx.Graph((link.source, link.target) for link in network.links if link.length_km <= reach)
    routes = sorted(
        map(tuple, nx.all_simple_paths(graph, path.route[0], path.route[-1])), key=network.length_km
    )
    longest = settings.max_stretch * network.length_km(routes[0])
    near = [route for route in routes if network.length_km(route) <= longest]
    return near if settings.any_route else near[: settings.routes]


def inventory(plan, rng, folder):
    """Write what a plan lights as an inventory, with gaps between its channels and few regenerators."""
    gap = rng.choice((1, 1, 2))
    rows = ["id,source,target,route,channel,units,regeneration_sites"]
    for path in plan.lightpaths:
        sites = ">".join(site for site in path.route[1:-1] if rng.random() < 0.2)
        thz = plan.channel(gap * path.wavelength).thz
        rows.append(
            f"lit{path.id},{path.route[0]},{path.route[-1]},{'>'.join(path.route)},{thz},{path.units},{sites}"
        )
    (file := folder / "lit.csv").write_text("\n".join(rows), encoding="utf-8")
    return file


def claim_and_optimum(start, seed, folder):
    """Return a plan under seeded rules, and the least cost of what it carries if nothing lit moves."""
    rng = random.Random(f"{start} {seed}")
    network, demands, rules = case(seed, 6)
    demands = [replace(demand, id=f"d{k}") for k, demand in enumerate(demands)]
    old, new = ([], demands[:5]) if start == "plan" else (demands[:3], demands[3:])
    choice = rng.choice([{}, {}, {"routes": 2, "max_stretch": 3}, {"routes": "any", "max_stretch": 2}])
    new = [replace(demand, route=None) if choice else demand for demand in new]
    effort = rng.choice([{"time_limit": 0}, {}, {"algorithm": "exact"}, {"algorithm": "first-fit"}])

    lit = grooming.plan(network, old, time_limit=0, **rules) if old else None
    spent, used = (lit.cost, lit.totals.wavelengths) if lit else (rng.randint(0, 4), 1)
    limit = rng.choice(
        [{}, {}, {"max_wavelengths": 2 * used}, {"budget": 2 * spent + 8 * (start == "live") + 1}]
    )
    if start == "plan":
        plan = grooming.plan(network, new, **rules, **choice, **limit, **effort)
    else:
        if start == "live" and lit.lightpaths:
            file = inventory(lit, rng, folder)
            lit = grooming.plan(network, live=file, time_limit=0, **rules)
            limit = {"budget": lit.cost + spent} if "budget" in limit else limit
        drop = [path.id for path in lit.lightpaths[:1] if rng.random() < 0.4]
        if start == "live" and lit.lightpaths and not drop:
            plan = grooming.plan(network, new, live=file, **rules, **choice, **limit, **effort)
        else:
            plan = grooming.extend(lit, new, drop=drop, **choice, **limit, **effort)

    asked = {demand.id for demand in new}
    paths = [replace(path, wavelength=0) if path.id in asked else path for path in plan.lightpaths]
    choices = {path.id: allowed_routes(plan, path) for path in paths if choice and path.id in asked}
    passed = {
        (p.wavelength, p.route[k], frozenset(p.route[k - 1 : k + 2 : 2]))
        for p in paths
        for k in range(1, p.hops)
    }
    installed = [
        u for u in (lit.regenerators if lit else ()) if (u.wavelength, u.node, frozenset(u.between)) in passed
    ]
    lost, left_out, least, _ = brute.best(network, paths, plan.settings, choices, installed)
    assert (lost, left_out) == (0, 0)
    return plan, least


@pytest.mark.parametrize("start", STARTS)
def test_no_plan_costs_less_than_the_bound(start, tmp_path):
    proved = 0
    for seed in range(30):
        plan, least = claim_and_optimum(start, seed, tmp_path)
        assert plan.lower_bound - 1e-9 <= least <= plan.cost + 1e-9, seed
        proved += plan.optimal
    assert proved >= 10


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(int(sys.argv[1]), int(sys.argv[2])):
            for kind in STARTS:
                found, optimum = claim_and_optimum(kind, number, Path(scratch))
                if not found.lower_bound - 1e-9 <= optimum <= found.cost + 1e-9:
                    print(f"{kind} {number}: bound {found.lower_bound}, optimum {optimum}, cost {found.cost}")

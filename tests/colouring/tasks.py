"""Seeded tasks under every rule, small enough for brute force."""

import random
from dataclasses import replace

from grooming.planning.colouring import solve
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.colouring.first_solution import named_solution
from grooming.planning.pipeline import verified
from grooming.planning.routing.demands import route_requests
from grooming.planning.rules import settings_from
from grooming.registry.planners import FIRST_FIT
from grooming.solving.allowance import Allowance
from grooming_topologies.demands import Demand
from grooming_topologies.generators import (
    mesh_network,
    path_network,
    random_demands,
    ring_network,
    tree_network,
)
from grooming_topologies.network import Link, Network, Site
from tests import brute
from tests.cases import wandering

PRICES = {"regenerator": 9.5, "oadm": 1.25, "adm": 4}
RULES = [
    {},
    {"nodes": "roadm"},
    {"minimize": "span"},
    {"minimize": "oadms", "reach_hops": 2},
    {"minimize": "adms"},
    {"minimize": "adms", "nodes": "roadm"},
    {"minimize": "wavelengths"},
    {"minimize": "wavelengths", "nodes": "roadm", "routes": 2},
    {"minimize": "cost", "prices": PRICES, "reach_km": 250},
    {"minimize": "cost", "prices": {"regenerator": 0.3, "oadm": 0.1}},
    {"reach_km": 250},
    {"reach_hops": 2, "nodes": "roadm"},
    {"routes": 2, "max_stretch": 3},
    {"routes": 2, "max_stretch": 3, "reach_km": 250},
    {"max_wavelengths": 2},
    {"budget": 3},
    {"budget": 1, "reach_hops": 2, "max_wavelengths": 3},
    {"budget": 2, "minimize": "wavelengths"},
    {"budget": 25, "minimize": "cost", "prices": PRICES},
]


def star_network(sites, seed):
    links = [Link("n0", f"n{k}", 130.0 + seed) for k in range(1, sites)]
    return Network([Site(f"n{k}") for k in range(sites)], links)


NETWORKS = path_network, ring_network, tree_network, mesh_network, star_network


def allowance(seconds=20.0, *, timed=False):
    return Allowance(seconds, timed=timed)


def task_of(network, demands, settings, lit=None):
    engine = ColouringEngine(network, settings)
    return engine.task(route_requests(engine, demands), lit)


def finish(solution, bound=None):
    return verified(solve.finish(solution, bound))


def small_task(rules, seed, *, live=False):
    rng = random.Random(seed)
    network = NETWORKS[seed % len(NETWORKS)](rng.randint(5, 7), seed=seed)
    g = rng.randint(1, 4)
    sizes, profits = rng.choice([[1], range(1, g + 1)]), rng.choice([[1], [0, 1 / 3, 1, 2.5]])
    demands = []
    for route in (wandering(rng, network) for _ in range(6)):
        demand = Demand(route[0], route[-1], units=rng.choice(sizes), profit=rng.choice(profits))
        demands.append(demand if "routes" in rules else replace(demand, route=route))
    demands.append(demands[-1])
    settings = settings_from({"g": g, **rules})
    if not live:
        return task_of(network, demands, settings)
    before = finish(named_solution(task_of(network, demands[:4], settings), FIRST_FIT))
    new = [replace(demand, id=f"new {k}") for k, demand in enumerate(demands[4:] + demands[:1])]
    return task_of(network, new, settings, replace(before, lightpaths=before.lightpaths[1:]))


def first_fit(network, lightpaths, **rules):
    return named_solution(
        task_of(network, random_demands(network, lightpaths), settings_from(rules)), FIRST_FIT
    )


def optimum(task, tie=0):
    return brute.best(task.network, task.lightpaths, task.settings, task.choices, task.installed, tie)

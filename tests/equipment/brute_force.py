"""Small seeded tasks, and their optima by trying every design. None of the engine's code is used."""

import math
import random
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise, product

import networkx as nx

from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Link, Network, Site

LEVELS = ["passive", "none", "adm", "otn"]
ARCHITECTURES = LEVELS[1:]
SHAPES = [["ab", "bc", "cd"], ["ab", "bc", "cd", "ce"], ["ab", "bc", "cd", "da"], ["ab", "bc", "bd", "be"]]


def modes(*rows):
    """Return modes from rows of Gb/s, reach, width and price."""
    return tuple(
        Mode(name=f"{gbps}G/{km}/{ghz}", gbps=gbps, reach_km=km, width_ghz=ghz, price=price)
        for gbps, km, ghz, price in rows
    )


def task_on(links, circuits, catalogue, switching="otn", levels=None, **rest):
    """Return a task from links as {"ab": km} and circuits as (route, Gb/s), or as they are."""
    sites = tuple(Site(name, switching=(levels or {}).get(name)) for name in sorted(set("".join(links))))
    network = Network(sites, tuple(Link(*ends, km) for ends, km in links.items()))
    circuits = [
        c if isinstance(c, Circuit) else Circuit(f"c{k}", c[1], tuple(c[0])) for k, c in enumerate(circuits)
    ]
    reach = DistanceReach(network, catalogue.modes)
    return EquipmentTask(network, EquipmentSettings(switching=switching), catalogue, reach, circuits, **rest)


def under(task, switching):
    return replace(task, settings=task.settings.model_copy(update={"switching": switching}))


class PatchyReach:
    """Modes work on any one link, and on longer routes at random."""

    def __init__(self, modes, seed):
        self._modes, self._seed = modes, seed

    def modes(self, route):
        rng = random.Random(f"{self._seed} {min(route, route[::-1])}")
        return [mode for mode in self._modes if len(route) == 2 or rng.random() < 0.5]


def random_task(seed, circuits=4):
    rng = random.Random(seed)
    links = {ends: rng.choice([100, 200, 300]) for ends in rng.choice(SHAPES)}
    rows = (100, 900, 50, rng.choice([30, 50])), (200, 500, 75, rng.choice([55, 70])), (400, 300, 75, 100.5)
    catalogue = Catalogue(modes=modes(*rows), switching_price_per_gbps=rng.choice([0, 0.1, 0.5]))
    graph, sizes = nx.Graph(map(tuple, links)), rng.choice([[10, 100], [40, 100, 400], [10, 40, 65, 130.5]])
    levels = {site: rng.choice(LEVELS[1:]) for site in graph if rng.random() < 0.25}
    wanted, choices = [], {}
    for k in range(circuits):
        routes = [tuple(route) for route in nx.all_simple_paths(graph, *rng.sample(sorted(graph), 2))]
        wanted.append(Circuit(f"c{k}", rng.choice(sizes), rng.choice(routes)))
        if len(routes) > 1 and rng.random() < 0.6:
            choices[f"c{k}"] = routes
    if links["ab"] + links["bc"] <= 300 and graph.degree["b"] == 2 and rng.random() < 0.5:
        levels["b"] = "passive"
    task = task_on(links, wanted, catalogue, levels=levels, choices=choices)
    return (
        replace(task, reach=PatchyReach(catalogue.modes, seed))
        if seed % 4 == 0 and "b" not in levels
        else task
    )


def parting_task(seed):
    """Small circuits under `adm`, which share a link and fork at both its ends. Some are alike."""
    rng = random.Random(seed)
    links = dict.fromkeys(["ac", "bc", "cd", "de", "df", *["ef"] * (seed % 3 == 0)], 100)
    km = 900 if seed % 5 == 0 else rng.choice([100, 200])  # where circuits must regenerate, splitting pays
    rows = (100, km, 50, 50), (200, rng.choice([100, km]), 75, 70)
    catalogue = Catalogue(modes=modes(*rows), switching_price_per_gbps=rng.choice([0, 0.1]))
    routes = ["acde", "bcdf", "acdf", "bcd", "cde", "ac", "bc", "de", "df", "acb"]
    circuits = [(route[:: rng.choice([1, -1])], rng.choice([10, 10, 65])) for route in rng.sample(routes, 4)]
    circuits += circuits[-1:] * (seed % 2)
    route = tuple(circuits[0][0])
    other = {"e": "fe", "f": "ef"}.get(route[-1]) if "ef" in links and len(route) > 2 else None
    choices = {"c0": [route, (*route[:-1], *other)]} if other else {}
    levels = {rng.choice("cd"): rng.choice(["passive", "none"])} if seed % 5 == 0 else {}
    return task_on(links, circuits, catalogue, "adm", levels, choices=choices)


def with_lit(task, design, rng):
    """Return the task with a design's channels lit, most of its circuits in service, some modes unknown."""
    lit = [
        OpticalChannel(
            c.id,
            c.route,
            c.mode.name if rng.random() < 0.9 else None,
            193.1,
            75,
            (1,) * (len(c.route) - 1),
            live=True,
        )
        for c in design.channels
    ]
    kept = [replace(c, id=f"old {c.id}") for c in design.circuits if rng.random() < 0.75]
    return replace(task, circuits=[*kept, *task.circuits], lit=lit)


def recount(task, circuits, routes):
    """Return the cost with the cheapest mode on each new channel, and the lowest level that allows it."""
    riders, handed = defaultdict(dict), defaultdict(float)
    for name, gbps, route, rides in circuits:
        at = 0
        for before, channel in zip([None, *rides], rides, strict=False):
            assert route[at : at + len(routes[channel])] in (routes[channel], routes[channel][::-1])
            riders[channel][name] = gbps
            if before is not None:
                handed[route[at], frozenset((before, channel))] += gbps
            at += len(routes[channel]) - 1
        assert at == len(route) - 1
    lit, cost = {channel.id: task.catalogue.mode.get(channel.mode) for channel in task.lit}, 0
    in_service = {circuit.id for circuit in task.circuits if circuit.rides}
    for channel, route in routes.items():
        if channel in lit and lit[channel] is None:
            cost += 0 if in_service >= riders[channel].keys() else math.inf
        else:
            possible, load = (
                [lit[channel]] if channel in lit else task.reach.modes(route),
                sum(riders[channel].values()),
            )
            cost += min((2 * mode.price for mode in possible if mode.gbps >= load), default=math.inf)
    partners, needed = defaultdict(int), 1
    for site, pair in handed:
        for channel in pair:
            partners[site, channel] += 1
    for (site, (one, other)), gbps in handed.items():
        same = riders[one].keys() == riders[other].keys()
        level = 3 if partners[site, one] + partners[site, other] > 2 else 1 if same else 2
        allowed = level <= LEVELS.index(task.network.site[site].switching or "otn")
        cost += (0 if same else gbps * task.catalogue.switching_price_per_gbps) if allowed else math.inf
        needed = max(needed, level)
    return cost, needed


def check(design):
    """Assert that a design keeps every rule and has the cheapest modes. Return its cost."""
    task = design.task
    assert [(c.id, c.gbps) for c in design.circuits] == [(c.id, c.gbps) for c in task.circuits]
    for asked, placed in zip(task.circuits, design.circuits, strict=True):
        assert placed == asked if asked.rides else placed.route in task.choices.get(asked.id, [asked.route])
    routes = {channel.id: channel.route for channel in (*task.lit, *design.channels)}
    assert len(routes) == len(task.lit) + len(design.channels)
    for channel in design.channels:
        assert channel.mode in task.reach.modes(channel.route)
        assert 0 < sum(c.gbps for c in design.circuits if channel.id in c.rides) <= channel.mode.gbps + 1e-6
    cost, needed = recount(task, [(c.id, c.gbps, c.route, c.rides) for c in design.circuits], routes)
    assert needed <= LEVELS.index(task.settings.switching)
    assert task.spectrum_prices or math.isclose(cost, design.totals.cost)
    assert cost < math.inf
    return design.totals.cost


def optima(task):
    """Return the least cost under each architecture."""
    fixed = [(c.id, c.gbps, c.route, c.rides) for c in task.circuits if c.rides]
    best = dict.fromkeys(ARCHITECTURES, math.inf)

    def place(waiting, placed, routes):
        if not waiting:
            cost, needed = recount(task, placed, routes)
            best.update({level: min(best[level], cost) for level in LEVELS[needed:]})
            return
        circuit = waiting[0]
        for route in task.choices.get(circuit.id, [circuit.route]):
            inner = range(1, len(route) - 1)
            for cuts in (cuts for count in range(len(route) - 1) for cuts in combinations(inner, count)):
                parts = [route[i : j + 1] for i, j in pairwise([0, *cuts, len(route) - 1])]
                ways = [
                    [(circuit.id, part), *(name for name, r in routes.items() if part in (r, r[::-1]))]
                    for part in parts
                ]
                for rides in product(*ways):
                    more = dict(zip(rides, parts, strict=True))
                    place(waiting[1:], [*placed, (circuit.id, circuit.gbps, route, rides)], routes | more)

    place(
        [c for c in task.circuits if not c.rides], fixed, {channel.id: channel.route for channel in task.lit}
    )
    return best

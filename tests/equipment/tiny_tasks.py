"""Seeded tasks that are small enough for exhaustive search."""

import random
from dataclasses import replace
from itertools import pairwise

import networkx as nx

from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Link, Network, Site
from tests.equipment.exhaustive import best_plan

SHAPES = ["ab", "ab bc", "ab bc ca", "ab bc cd", "ab bc bd", "ab bc cd da", "ab bc cd da ac"]
SWITCHINGS = ["none", "adm", "otn"]


def tiny_catalogue(rng, cards):
    rows = (
        (100, 900, rng.choice([30, 50])),
        (200, rng.choice([300, 500]), rng.choice([55, 70])),
        (400, 300, 100.5),
    )
    modes = [
        {"name": f"{g}G", "gbps": g, "reach_km": km, "width_ghz": 75, "price": price} for g, km, price in rows
    ]
    parts = {
        "switching_price_per_gbps": rng.choice([0, 0.1, 0.5]),
        "client_ports": [{"gbps": 10, "price": 1}, {"gbps": 100, "price": 5}, {"gbps": 400, "price": 15}],
        "roadm_degree_price": rng.choice([0, 20]),
        "amplifier_price": rng.choice([0, 4, 10]),
    }
    if cards:
        muxponder = {
            "part": "MXP",
            "price": 60,
            "modes": ["200G", "400G"],
            "line_ports": rng.choice([1, 2, 2]),
        }
        muxponder |= {"cages": [{"count": 2, "gbps": [100, 400]}], "regenerates": rng.random() < 0.7}
        switch = {
            "part": "ADM",
            "price": 90,
            "modes": rng.choice([["200G"], ["100G", "200G"]]),
            "switches": True,
        }
        switch |= {"line_ports": rng.choice([2, 2, 3]), "cages": [{"count": 2, "gbps": [10]}]}
        switch["cages"].append({"count": rng.choice([1, 2]), "gbps": [10, 100]})
        shelves = [{"part": "S1", "price": 10, "slots": 1}, {"part": "S3", "price": 17, "slots": 3}]
        parts |= {"cards": [muxponder, switch], "shelves": shelves[: rng.randrange(3)]}
        if rng.random() < 0.5:
            gbps = rng.choice([100, 400])
            coloured = {
                "name": "ZR",
                "gbps": gbps,
                "reach_km": 300,
                "width_ghz": 75,
                "price": 45,
                "router": True,
            }
            modes.append(coloured | {"clients": [gbps]})
            muxponder["modes"] += ["ZR"] * (rng.random() < 0.3)
    return Catalogue(modes=modes, **parts)


def tiny_network(rng):
    pairs = rng.choice(SHAPES).split()
    links = [
        Link(*ends, rng.choice([100, 130, 200, 300]), price=rng.choice([None, None, 25])) for ends in pairs
    ]
    names = sorted(set("".join(pairs)))
    levels = {name: rng.choice(SWITCHINGS) for name in names if rng.random() < 0.2}
    if len(names) > 2 and links[0].length_km + links[1].length_km <= 300 and rng.random() < 0.4:
        levels["b"] = "passive"
    return Network([Site(name, switching=levels.get(name)) for name in names], links)


def tiny_task(seed, circuits=3, *, switching="otn", minimize="cost", cards=False, lit=0):
    """Return a task of so many new circuits, beside the best plan of `lit` others, less any dropped.

    Some circuits have a choice of routes, and a pair may be protected. It may have no plan.
    """
    rng = random.Random(seed)
    network, catalogue = tiny_network(rng), tiny_catalogue(rng, cards)
    settings = EquipmentSettings(
        switching=switching, minimize=minimize, diversity=rng.choice(["site", "link"])
    )
    task = EquipmentTask(network, settings, catalogue, DistanceReach(network, catalogue.modes), [])
    sizes = rng.choice([[10, 100], [10, 100, 100, 400], [100] if cards else [10, 40, 65, 130.5]])
    before = best_plan(_with_circuits(task, rng, "old", lit, sizes)) if lit else None
    if before:
        dropped = {c.id for c in before.circuits if not c.protection and rng.random() < 0.2} - {
            c.protects for c in before.circuits
        }
        task = replace(task, **_without(before, dropped))
    return _with_circuits(task, rng, "new", circuits, sizes)


def _with_circuits(task, rng, prefix, count, sizes):
    network, circuits, choices, longest = task.network, [], {}, {}
    graph = nx.Graph((link.source, link.target) for link in network.links)
    active = [site.id for site in network.sites if site.switching != "passive"]
    while len(circuits) < count:
        routes = sorted(map(tuple, nx.all_simple_paths(graph, *rng.sample(active, 2))), key=network.length_km)
        new = [Circuit(f"{prefix}{len(circuits)}", rng.choice(sizes), routes[0])]
        apart = [r for r in routes[1:] if _is_diverse(routes[0], r)]
        if apart and len(circuits) + 1 < count and rng.random() < 0.2:
            switched = all(task.switching_at(routes[0][end]) == "otn" for end in (0, -1))
            new[0] = replace(new[0], protection="SNCP" if switched and rng.random() < 0.5 else None)
            new.append(replace(new[0], id=f"{new[0].id} spare", route=apart[0], protects=new[0].id))
        elif rng.random() < 0.2:
            new[0] = replace(new[0], hand_off="port")
        for circuit in new:
            if task.settings.minimize == "order" and rng.random() < 0.8:
                longest[circuit.id] = max(2 * network.length_km(routes[0]), network.length_km(circuit.route))
            elif len(new) == 1 and len(routes) > 1 and rng.random() < 0.5:
                choices[circuit.id] = routes[:2]
        circuits += new
    return replace(task, circuits=[*task.circuits, *circuits], choices=choices, longest_km=longest)


def _is_diverse(one, other):
    return not ({*one[1:-1]} & {*other[1:-1]} or {*pairwise(one)} & {*pairwise(other)})


def _without(plan, dropped):
    """Return what is lit after some circuits are dropped. Their channels and cards stay."""
    kept = [circuit for circuit in plan.circuits if circuit.id not in dropped]
    cards = [
        replace(c, clients=tuple(p for p in c.clients if p.circuit not in dropped))
        for c in plan.hardware.cards
    ]
    return {
        "circuits": kept,
        "lit": plan.optical_channels,
        "hardware": replace(plan.hardware, cards=tuple(cards)),
    }

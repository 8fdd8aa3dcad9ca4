"""Each way of proving a bound, against exhaustive search. On tiny tasks the strongest would hide the rest."""

import math
import random
import threading
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import grooming
from grooming.equipment.bounds import proof, relaxation, traffic
from grooming.equipment.bounds.bundles import Bundles, Division, Multipliers
from grooming.equipment.bounds.ends import EndPrices
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.links import Links
from grooming.equipment.bounds.proof import LowerBound
from grooming.equipment.bounds.traffic import Traffic
from grooming.equipment.muxponders import muxponder_channels
from grooming.model.equipment.catalogue import Card, Shelf
from grooming.model.equipment.channels import Circuit
from grooming.solving.allowance import Allowance
from tests.equipment.exhaustive import optimum
from tests.equipment.tiny_tasks import SWITCHINGS, tiny_task
from tests.equipment_cases import catalogue, task_on, under

EXAMPLES = Path(__file__).parents[2] / "examples"
NOISE = 1e-9


def untimed():
    return Allowance(math.inf, timed=False)


def strengthened(task):
    bound = LowerBound(task)
    bound.strengthen(untimed(), lambda: math.inf)
    assert bound.final
    return bound.value


def for_order(task, **changes):
    return replace(task, settings=task.settings.model_copy(update={"minimize": "order"}), **changes)


@pytest.fixture
def without_network_program(monkeypatch):
    monkeypatch.setattr(proof, "PARAMS", replace(proof.PARAMS, first_arcs=0, network_arcs=0))
    monkeypatch.setattr(relaxation, "PARAMS", relaxation.PARAMS._replace(passes=60))


@pytest.mark.parametrize("lit", [0, 3])
@pytest.mark.parametrize("cards", [False, True])
@pytest.mark.parametrize("minimize", ["cost", "order"])
@pytest.mark.usefixtures("without_network_program")
def test_no_bound_passes_the_optimum_and_each_comes_near(minimize, cards, lit, monkeypatch):
    counted, listed, by_site_pairs, best = [], [], [], []
    for seed in range(12):
        kinds = {"switching": SWITCHINGS[seed % 3], "minimize": minimize, "cards": cards, "lit": lit}
        task = tiny_task(seed, 2 if lit else 3, **kinds)
        best.append(optimum(task))
        counted.append(LowerBound(task).value)
        listed.append(strengthened(task))
        with monkeypatch.context() as patch:
            patch.setattr(traffic, "_MOST_LISTING_STEPS", 0)
            by_site_pairs.append(strengthened(task))
            patch.setattr(relaxation, "PARAMS", relaxation.PARAMS._replace(most_plain_arcs=6))
            assert strengthened(task) <= best[-1] + NOISE, seed
        assert max(counted[-1], listed[-1], by_site_pairs[-1]) <= best[-1] + NOISE, seed
    assert sum(counted) > 0.7 * sum(best)
    assert min(sum(listed), sum(by_site_pairs)) > 0.88 * sum(best)


def parting_task(seed):
    """Small circuits under `adm`, which share a link and fork at both its ends. Some are alike."""
    rng = random.Random(seed)
    links = dict.fromkeys(["ac", "bc", "cd", "de", "df", *["ef"] * (seed % 3 == 0)], 100)
    km = rng.choice([100, 200])  # where circuits must be regenerated, to split them would pay
    parts = catalogue(
        f"100G:100:{km}:50:50 200G:200:{rng.choice([100, km])}:75:70", switching_price=seed % 2 / 10
    )
    routes = ["acde", "bcdf", "acdf", "bcd", "cde", "ac", "bc", "de", "df", "acb"]
    circuits = [(route[:: rng.choice([1, -1])], rng.choice([10, 10, 65])) for route in rng.sample(routes, 4)]
    route = tuple(circuits[0][0])
    other = {"e": "fe", "f": "ef"}.get(route[-1]) if "ef" in links and len(route) > 2 else None
    return task_on(
        links, circuits, parts, "adm", choices={"c0": [route, (*route[:-1], *other)]} if other else {}
    )


def test_the_no_split_rule_holds_and_often_beats_any_bound_for_otn():
    beaten = {"leaders": 0, "first step": 0, "whole hop": 0, "twice": 0}
    for seed in range(24):
        task = parting_task(seed)
        best, switched, carried = optimum(task), optimum(under(task, "otn")), Traffic(task)
        flows = Flows(carried, carried.commodities, EndPrices(carried))
        plain = Bundles.of_hops(flows)
        once = Division(flows, plain, carried.hops.beginnings(9)).bundles()
        ascents = {"leaders": relaxation.Ascent(flows, plain, leaders=True)}
        for name, whole, partners in (
            ("first step", plain, carried.hops.beginnings(1)),
            ("whole hop", plain, carried.hops.beginnings(9)),
            ("twice", once, np.arange(len(once.side))),
        ):
            division = Division(flows, whole, partners)
            start = Multipliers(np.zeros(len(whole.site)), np.zeros(whole.side.max() // 2 + 1))
            ascents[name] = relaxation.Ascent(flows, division.bundles(), division.inherited(start))
        for name, ascent in ascents.items():
            bound = max(ascent.bounds(untimed(), 150))
            assert 0.6 * best < bound <= best + NOISE, (seed, name)
            beaten[name] += bound > switched
    assert min(beaten.values()) >= 2, beaten


@pytest.mark.parametrize("seed", range(12))
def test_the_cheapest_links_are_found_within_every_length_and_with_protection(seed, monkeypatch):
    monkeypatch.setattr(traffic, "_MOST_LISTING_STEPS", seed % 2 * 10**6)
    rng, ring = random.Random(seed), ["ab", "bc", "cd", "de", "ef", "af"]
    links = {
        ends: rng.randint(50, 400) for ends in ring + rng.sample(["ac", "ad", "bd", "be", "ce", "df"], 3)
    }
    graph = nx.Graph((*ends, {"km": km}) for ends, km in links.items())
    routes = [tuple(nx.shortest_path(graph, *rng.sample("abcde", 2), "km")) for _ in range(5)]
    circuits = [Circuit(f"c{k}", 10, route) for k, route in enumerate(routes)]
    longest = {c.id: rng.choice([1.3, 2, 4]) * nx.path_weight(graph, c.route, "km") for c in circuits}
    if protected := seed % 3 == 0:
        circuits.append(replace(circuits[0], id="spare", protects="c0"))
        longest |= {"c0": 10**4, "spare": 10**4}
    parts = catalogue().model_copy(update={"roadm_degree_price": 20, "amplifier_price": 7})
    task = for_order(task_on(links, circuits, parts), longest_km=longest)

    def serves(lit):
        own = graph.edge_subgraph(map(tuple, lit))
        km = dict(nx.all_pairs_dijkstra_path_length(own, weight="km"))
        near = all(km.get(c.route[0], {}).get(c.route[-1], math.inf) <= longest[c.id] for c in circuits)
        return near and (not protected or nx.edge_connectivity(own, routes[0][0], routes[0][-1]) > 1)

    price = {ends: 40 + 14 * math.ceil(km / 80) for ends, km in links.items()}
    subsets = (lit for count in range(1, len(links) + 1) for lit in combinations(links, count))
    least = next(
        sum(map(price.get, lit))
        for lit in sorted(subsets, key=lambda s: sum(map(price.get, s)))
        if serves(lit)
    )
    bound = Links(Traffic(task))
    assert bound.certain + bound.tree_bound() <= least + NOISE
    assert bound.certain + max(bound.bounds(untimed()), default=0) == pytest.approx(least)


@pytest.mark.usefixtures("without_network_program")
def test_the_eleventh_circuit_is_charged_a_second_card_and_a_second_shelf():
    card = Card(part="M", price=100, modes=["200G"], line_ports=2, cages=[{"count": 10, "gbps": [10]}])
    parts = {"cards": (card,), "shelves": (Shelf(part="S", price=30, slots=1),)}
    parts = catalogue("200G:200:900:75:60").model_copy(update=parts)
    ten, eleven = (strengthened(for_order(task_on({"ab": 50}, [("ab", 10)] * n, parts))) for n in (10, 11))
    assert (ten, eleven) == (2 * 190, 4 * 190)


def test_optical_protection_is_charged_both_routes_two_switches_and_one_channel():
    parts = catalogue().model_copy(update={"roadm_degree_price": 20, "protection_switch_price": 7})
    working = Circuit("w", 100, ("a", "b"), protection="optical")
    spare = replace(working, id="s", route=("a", "c", "b"), protects="w")
    task = for_order(task_on(dict.fromkeys(["ab", "bc", "ac"], 50), [working, spare], parts))
    assert strengthened(task) == 6 * 20 + 2 * 7 + 2 * 40


def test_the_amplifiers_through_a_splice_are_counted_as_they_are_ordered():
    parts = catalogue().model_copy(update={"amplifier_price": 10})
    task = for_order(task_on({"ab": 30, "bc": 30}, [("abc", 100)], parts, levels={"b": "passive"}))
    assert LowerBound(task).value == 2 * 40 + 2 * 10


def test_a_bound_repeats_and_stops_when_it_is_told_to_or_meets_the_plan():
    rng, sites = random.Random(0), "abcdefghij"
    spans = (sorted(rng.sample(range(10), 2)) for _ in range(60))
    circuits = [(sites[first : last + 1], rng.choice([10, 100])) for first, last in spans]
    task = task_on({sites[k : k + 2]: 150 for k in range(9)}, circuits, catalogue(), "adm")
    counted, stop = LowerBound(task).value, threading.Event()
    assert strengthened(task) == strengthened(task) > counted
    stop.set()
    for allowance, ceiling in (Allowance(60, timed=True, stop=stop), math.inf), (untimed(), counted):
        bound = LowerBound(task)
        bound.strengthen(allowance, lambda ceiling=ceiling: ceiling)
        assert (bound.value, bound.final, allowance.charged) == (counted, False, 0)


def test_a_circuit_that_no_channel_can_carry_does_not_keep_the_bound_from_ending():
    assert strengthened(task_on({"ab": 500}, [("ab", 10), ("ab", 400)], catalogue())) < math.inf


@pytest.mark.parametrize("seed", range(20))
def test_muxponders_on_fixed_routes_are_the_best_without_switching(seed):
    task = replace(tiny_task(seed, 4, switching="none"), choices={})
    channels = muxponder_channels(task)
    assert sum(2 * mode.price for _, mode, _ in channels) == optimum(task) == LowerBound(task).value
    assert {name for *_, names in channels for name in names} == {circuit.id for circuit in task.circuits}


@pytest.mark.parametrize(("parts", "least"), [("metro", 84_700), ("coherent", 114_000)])
def test_counting_alone_is_near_the_optimum_of_a_ring_whose_channels_are_far_from_full(parts, least):
    files = EXAMPLES / "ring.graphml", EXAMPLES / "ring-demands.csv"
    plan = grooming.plan(*files, equipment=parts, minimize="cost", time_limit=0)
    assert 0.7 * least <= plan.lower_bound <= least

"""The loops and arrays for heavy traffic give what the plain ways give."""

import random
from collections import Counter
from itertools import pairwise

import pytest

import grooming
from grooming.colouring import bulk
from grooming_topologies import hops, mesh_network, random_demands, ring_network, tree_network


@pytest.mark.parametrize("shape", [mesh_network, ring_network, tree_network])
@pytest.mark.parametrize("most_units", [1, 3])
def test_the_compiled_loops_give_the_same_plan_and_bound(shape, most_units, monkeypatch):
    network = shape(14)
    demands = random_demands(network, 1200, max_units=most_units)
    plain = grooming.plan(network, demands, algorithm="first-fit", g=3)
    assert plain.totals.wavelengths > 62  # more than one block
    monkeypatch.setattr(bulk, "HEAVY_FROM_HOPS", 0)
    assert grooming.plan(network, demands, algorithm="first-fit", g=3) == plain


def test_loads_and_turns_match_a_recount_across_chunks(monkeypatch):
    monkeypatch.setattr(hops, "_ROUTES_AT_ONCE", 7)
    rng, network = random.Random(0), mesh_network(12)
    routes = [path.route for path in grooming.plan(network, time_limit=0).lightpaths]
    units, layers = ([rng.randrange(1, 4) for _ in routes] for _ in range(2))
    loads, turns = Counter(), Counter()
    for route, size, layer in zip(routes, units, layers, strict=True):
        loads.update({(layer, link): size for link in network.links_on(route)})
        turns.update({(layer, *sorted((came ^ 1, on))): size for came, on in pairwise(network.ports(route))})
    table = network.hops([*routes, ("n0", "nowhere"), ()])
    assert table.broken() == {len(routes)}
    table = table.take(range(len(routes)))
    for found, counted in (table.loads(units, layers), loads), (table.turns(units, layers), turns):
        assert list(zip(*found, strict=True)) == sorted((*key, load) for key, load in counted.items())

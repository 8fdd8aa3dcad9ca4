"""What `plan` and `extend` claim of their plans, against exhaustive search on tiny cases."""

import random
from dataclasses import replace

import networkx as nx
import pytest

import grooming
from grooming import Demand
from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from tests.equipment.exhaustive import optimum
from tests.equipment.tiny_tasks import SWITCHINGS, tiny_catalogue, tiny_network
from tests.equipment_cases import equipped

SEEDS = 4  # of each kind of case
STRETCH = 2


def demands(rng, network, prefix, count):
    active = [site.id for site in network.sites if site.switching != "passive"]
    rates = rng.choice([[10, 100], [10, 10, 100]])
    return [Demand(*rng.sample(active, 2), gbps=rng.choice(rates), id=f"{prefix}{k}") for k in range(count)]


def best_total(plan, before=None):
    """Return the least total of the plan's circuits on any route within the stretch, beside what was lit."""
    network = plan.network
    graph = nx.Graph((link.source, link.target, {"km": link.length_km}) for link in network.links)
    old = {circuit.id for circuit in before.circuits} if before else set()
    circuits = [c if c.id in old else replace(c, rides=()) for c in plan.circuits]
    longest = {
        c.id: STRETCH * nx.shortest_path_length(graph, c.route[0], c.route[-1], "km") for c in circuits
    }
    lit = {"lit": before.optical_channels, "hardware": before.hardware} if before else {}
    reach = DistanceReach(network, plan.equipment.modes)
    return optimum(
        EquipmentTask(network, plan.settings, plan.equipment, reach, circuits, longest_km=longest, **lit)
    )


def claims(seed, switching, minimize, cards):
    """Yield a plan and then its extension, each with the best total."""
    rng = random.Random(f"{seed} {switching} {minimize} {cards}")
    network, parts = tiny_network(rng), tiny_catalogue(rng, cards)
    rules = {"switching": switching, "minimize": minimize, "max_stretch": STRETCH}
    rules |= {"any_route": True} if minimize == "order" else {"routes": 9}
    plan = equipped(network, demands(rng, network, "old", 3), parts, time_limit=None, **rules)
    yield plan, best_total(plan)
    before = grooming.extend(plan, drop="old0") if seed % 2 else plan
    extended = grooming.extend(before, demands(rng, network, "new", 2))
    yield extended, best_total(extended, before)


@pytest.mark.parametrize("cards", [False, True])
@pytest.mark.parametrize("minimize", ["cost", "order"])
@pytest.mark.parametrize("switching", SWITCHINGS)
def test_every_bound_and_every_proved_optimum_is_true(switching, minimize, cards):
    proved = 0
    for seed in range(SEEDS):
        for plan, best in claims(seed, switching, minimize, cards):
            assert not plan.rejected, seed
            assert plan.lower_bound - 1e-9 <= best <= plan.cost + 1e-9, seed
            proved += plan.lower_bound == plan.cost
    assert proved >= 2 * SEEDS - 1

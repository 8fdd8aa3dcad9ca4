import itertools
import random

import pytest

from grooming import Demand, InputError
from grooming.model.settings import EquipmentSettings
from grooming.planning.engine import Routed
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.planning.verdict import falls_short
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming_topologies import generators
from tests.cases import network, routed
from tests.equipment_cases import catalogue, equipped, limited

ONLY_100G = "100G:100:2000:50:40"
TRIANGLE = network("ab:50 ac:60 cb:60")


def test_a_denser_mode_is_bought_before_anything_is_rejected():
    parts = catalogue(f"{ONLY_100G} dense:200:2000:50:200", band_ghz=100)
    demands = [Demand("a", "b", 4, gbps=100)]
    assert equipped(network("ab:50"), demands, parts).cost == 320
    plan = equipped(limited(network("ab:50"), pairs=1), demands, parts)
    assert (plan.rejected, plan.cost, plan.lower_bound) == ((), 800, 320)


def test_no_more_dense_channels_are_bought_than_the_fibre_needs():
    parts = catalogue(f"{ONLY_100G} dense:200:2000:50:200", band_ghz=200)
    plan = equipped(limited(network("ab:50"), pairs=1), [Demand("a", "b", 5, gbps=100)], parts)
    assert sorted(channel.mode for channel in plan.optical_channels) == ["100G", "100G", "100G", "dense"]


def test_a_detour_is_taken_by_a_circuit_that_is_free_to():
    demands = [Demand("a", "b", gbps=100, id="free", profit=9), Demand("a", "b", gbps=100, route=("a", "b"))]
    plan = equipped(limited(TRIANGLE, pairs=1), demands, catalogue(ONLY_100G, band_ghz=50))
    assert [circuit.route for circuit in plan.circuits] == [tuple("acb"), tuple("ab")]
    assert "1 circuit had to take a detour: free" in plan.notices[-1]


def test_a_regenerator_changes_frequency_where_no_one_is_free_throughout():
    # Each two of these share a link, so they need three frequencies, though no link carries more than two.
    demands = [Demand(d.source, d.target, gbps=100, route=d.route) for d in routed("axb bxc cxa")]
    star, parts = network("ax:50 bx:50 cx:50"), catalogue(ONLY_100G, band_ghz=100)
    plan = equipped(limited(star, pairs=1), demands, parts, switching="none")
    assert (plan.rejected, plan.totals.transponders) == ((), 8)
    assert len(equipped(limited(star, pairs=1, x="passive"), demands, parts).rejected) == 1


def test_the_least_profit_is_rejected_and_the_full_link_is_named():
    demands = [Demand("a", "c", gbps=100, id=str(profit), profit=profit) for profit in (2, 1, 3)]
    line = limited(network("ab:50 bc:50"), pairs={"bc": 1})
    plan = equipped(line, demands, catalogue(ONLY_100G, band_ghz=100))
    [rejection] = plan.rejected
    assert (rejection.id, rejection.gbps) == ("1", 100)
    assert rejection.reason == "link b–c is full, within its limit of 1 fibre pair"
    assert plan.cost == plan.lower_bound == 160


def traffic(seed, count):
    rng, net = random.Random(seed), generators.mesh_network(6, seed=seed)
    pairs = generators.random_demands(net, count, seed=seed)
    rates = 10, 40, 100, 100
    return net, [Demand(d.source, d.target, gbps=rng.choice(rates), profit=rng.randint(1, 5)) for d in pairs]


@pytest.mark.parametrize(("turn", "switching"), list(enumerate(["none", "adm", "otn"])))
def test_every_circuit_is_carried_or_rejected_under_any_limits(turn, switching):
    rejected = 0
    for seed in range(4 * turn, 4 * turn + 4):
        net, demands = traffic(seed, 30)
        budget = 900 if seed % 2 else None
        plan = equipped(
            limited(net, pairs=1), demands, catalogue(band_ghz=150), switching=switching, budget=budget
        )
        assert len(plan.circuits) + len(plan.rejected) == 30
        rejected += len(plan.rejected)
    assert rejected


def test_limits_that_the_unlimited_plan_meets_cost_nothing():
    net, demands = traffic(1, 10)
    free = equipped(net, demands, time_limit=None)
    held = equipped(limited(net, pairs=1), demands, time_limit=None, budget=free.cost)
    assert (held.rejected, held.cost) == ((), free.cost)


def test_a_budget_earns_nearly_what_the_best_choice_of_circuits_does():
    earned = most = 0
    for seed in range(6):
        net, demands = traffic(seed, 6)
        budget = 0.55 * equipped(net, demands, switching="none").cost
        plan = equipped(net, demands, switching="none", budget=budget)
        assert all("within the budget" in rejection.reason for rejection in plan.rejected)
        choices = (chosen for size in range(1, 6) for chosen in itertools.combinations(demands, size))
        by_profit = sorted(choices, key=lambda chosen: -sum(demand.profit for demand in chosen))
        best = next(chosen for chosen in by_profit if equipped(net, chosen, switching="none").cost <= budget)
        earned += sum(circuit.profit for circuit in plan.circuits)
        most += sum(demand.profit for demand in best)
    assert 0.95 * most <= earned <= most


def test_the_shortest_time_limit_still_keeps_a_budget():
    plan = equipped(*traffic(1, 8), budget=300, time_limit=1e-9)
    assert plan.circuits and plan.rejected and plan.cost <= 300


def test_a_budget_of_nothing_carries_nothing():
    plan = equipped(TRIANGLE, [("a", "b")], budget=0)
    assert (plan.circuits, plan.optical_channels, len(plan.rejected)) == ((), (), 1)


def test_a_budget_below_what_is_lit_is_refused():
    lit = equipped(TRIANGLE, [("a", "b")])
    engine = EquipmentEngine(TRIANGLE, EquipmentSettings(budget=79), lit.equipment)
    with pytest.raises(InputError, match="what is lit alone costs 80"):
        engine.solve(Routed([]), find("auto"), Effort(0), lit)


@pytest.mark.parametrize("limit", ["budget", "fibre"])
def test_a_protected_pair_is_carried_whole_or_not_at_all(limit):
    demands = [Demand("a", "b", gbps=100, id=name, protection=True) for name in "xy"]
    net = limited(TRIANGLE, pairs={"ac": 1} if limit == "fibre" else None)
    plan = equipped(
        net, demands, catalogue(ONLY_100G, band_ghz=50), budget=250 if limit == "budget" else None
    )
    working, spare = plan.circuits
    assert (spare.protects, len(plan.rejected)) == (working.id, 2)


def test_a_budget_excuses_only_what_it_leaves_out():
    demands, parts = [Demand("a", "b", 2, gbps=100)], catalogue(ONLY_100G, band_ghz=50)
    assert not falls_short(equipped(network("ab:50"), demands, parts, budget=80))
    assert falls_short(equipped(limited(network("ab:50"), pairs=1), demands, parts, budget=900))

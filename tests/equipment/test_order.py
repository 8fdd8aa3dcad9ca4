"""The whole order, on cases that can be worked out by hand."""

import json
import random
from dataclasses import replace
from itertools import pairwise, product

import pytest

import grooming
from grooming import Demand, Link, Network, Site
from grooming.equipment.prices.shelving import shelved
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import KM_PER_MS
from grooming.model.equipment.hardware import Hardware, InstalledCard
from grooming.planning.verdict import falls_short
from grooming_topologies import generators
from tests.cases import network
from tests.equipment_cases import catalogue, equipped, limited

ORDER = {"minimize": "order", "any_route": True, "max_stretch": 2, "switching": "otn", "time_limit": None}
LINE_PARTS = catalogue("100G:100:2000:50:40").model_copy(
    update={"roadm_degree_price": 100.0, "amplifier_price": 10.0}
)
CARDS = {
    "modes": [{"name": "200G", "gbps": 200, "reach_km": 500, "width_ghz": 50, "price": 30}],
    "client_ports": [{"gbps": 10, "price": 1}, {"gbps": 100, "price": 5}],
    "cards": [
        {
            "part": "MXP",
            "price": 100,
            "modes": ["200G"],
            "line_ports": 1,
            "cages": [{"count": 10, "gbps": [10]}],
        }
    ],
    "shelves": [{"part": "S1", "price": 20, "slots": 1}, {"part": "S4", "price": 50, "slots": 4}],
}


def priced(text, **links):
    """Return a network whose links, by their ends, have these fields."""
    net = network(text)
    return replace(net, links=tuple(replace(k, **links.get(k.source + k.target, {})) for k in net.links))


def routes(plan):
    return ["".join(circuit.route) for circuit in plan.circuits]


def lit(plan):
    return {use.source + use.target: use.fibre_pairs for use in plan.link_use if use.fibre_pairs}


@pytest.mark.parametrize(
    ("stretch", "route", "order"), [(2, "abc", 3 * 80 + 2 * 220), (1.2, "ac", 3 * 80 + 3 * 220)]
)
def test_a_link_stays_dark_if_a_detour_within_the_stretch_is_cheaper(stretch, route, order):
    demands = [Demand(*ends, gbps=100) for ends in ("ab", "bc", "ac")]
    pinned = [replace(demand, route=(demand.source, demand.target)) for demand in demands[:2]]
    plan = equipped(
        network("ab:50 bc:50 ac:70"), [*pinned, demands[2]], LINE_PARTS, **ORDER | {"max_stretch": stretch}
    )
    assert (routes(plan)[2], plan.cost, plan.optimal) == (route, order, True)


@pytest.mark.parametrize(("years", "route", "order"), [(1, "ab", 80 + 220 + 100), (5, "acb", 80 + 440 + 30)])
def test_a_lease_is_paid_for_each_year_and_a_price_once(years, route, order):
    net = priced("ab:50 ac:40 cb:40", ab={"lease_per_year": 100}, ac={"price": 30})
    plan = equipped(net, [Demand("a", "b", gbps=100)], LINE_PARTS, **ORDER, years=years)
    assert (routes(plan), plan.totals.order) == ([route], order)


@pytest.mark.parametrize(("pairs", "used"), [(2, {"ab": 2}), (None, {"ab": 1, "ac": 1, "cb": 1})])
def test_a_second_pair_saves_money_only_where_the_link_lists_it(pairs, used):
    one_channel = LINE_PARTS.model_copy(update={"band_thz": (191.325, 191.375)})
    net = priced("ab:50 ac:40 cb:40", ab={"fibre_pairs": pairs})
    assert lit(equipped(net, [Demand("a", "b", 2, gbps=100)], one_channel, **ORDER)) == used


@pytest.mark.parametrize("seed", range(3))
def test_offering_more_fibre_does_not_raise_the_order(seed):
    mesh = generators.mesh_network(9, seed=seed)
    demands = [replace(d, units=None, gbps=10) for d in generators.random_demands(mesh, 20, seed=seed)]
    rules = ORDER | {"max_stretch": 100}
    offered = equipped(mesh, demands, LINE_PARTS, **rules)
    dark = [link for link, use in zip(mesh.links, offered.link_use, strict=True) if not use.fibre_pairs]
    fewer = replace(mesh, links=tuple(link for link in mesh.links if link not in dark[::2]))
    assert dark and offered.cost <= 1.01 * equipped(fewer, demands, LINE_PARTS, **rules).cost


def test_a_protected_pair_takes_a_detour_and_stays_apart():
    net = priced("ab:50 ac:30 cb:30 ad:40 db:40", ab={"price": 1000})
    plan = equipped(net, [Demand("a", "b", gbps=100, protection=True)], LINE_PARTS, **ORDER)
    assert (sorted(routes(plan)), plan.cost) == (["acb", "adb"], 160 + 4 * 220)


@pytest.mark.parametrize(("km", "route"), [(60, "ab"), (300, "acb")])
def test_a_latency_limit_replaces_the_stretch(km, route):
    net = priced("ab:50 ac:100 cb:100", ab={"price": 1000})
    demand = Demand("a", "b", gbps=100, max_latency_ms=km / KM_PER_MS)
    assert routes(equipped(net, [demand], LINE_PARTS, **ORDER)) == [route]


@pytest.mark.parametrize("rules", [ORDER, {}])
@pytest.mark.parametrize(("protection", "least"), [(False, "0.49 ms"), (True, "1.47 ms")])
def test_a_latency_that_cannot_be_met_is_rejected_with_the_least_possible(rules, protection, least):
    demand = Demand("a", "b", gbps=100, max_latency_ms=0.4, protection=protection)
    plan = equipped(network("ab:100 ac:150 cb:150"), [demand], LINE_PARTS, **rules)
    assert falls_short(plan) and plan.rejected[0].reason.endswith(least)


def test_a_pair_within_its_latency_is_found_though_another_is_shorter_in_all():
    # The shortest pair is of 30 and 110 km. The other is of 80 and 80.
    net = network("ab:10 bc:10 cd:10 ac:70 bd:70 ae:55 ed:55")
    demand = Demand("a", "d", gbps=100, protection=True, max_latency_ms=100 / KM_PER_MS)
    assert sorted(routes(equipped(net, [demand]))) == ["abd", "acd"]


@pytest.mark.parametrize(("km", "amplifiers"), [(5, 2), (22.5, 4)])
def test_a_span_runs_on_through_splices(km, amplifiers):
    line = network(" ".join(f"{a}{b}:{km}" for a, b in pairwise("abcde")))
    plan = equipped(limited(line, b="passive", c="passive", d="passive"), [("a", "e")], LINE_PARTS)
    assert sum(item.quantity for item in plan.bill_of_materials if item.kind == "amplifier") == amplifiers


@pytest.mark.parametrize(
    ("circuits", "at_each_site"), [(10, 130 + 10 + 20), (11, 260 + 11 + 40), (21, 390 + 21 + 50)]
)
def test_one_more_circuit_can_take_another_card_and_another_shelf(circuits, at_each_site):
    plan = equipped(network("ab:50"), [Demand("a", "b", circuits, gbps=10)], Catalogue(**CARDS), **ORDER)
    assert (plan.cost, plan.optimal) == (2 * at_each_site, True)


@pytest.mark.parametrize(("hand_off", "order"), [(None, 2 * 45), ("port", 2 * (30 + 100 + 1 + 20))])
def test_an_optic_sits_in_a_router_unless_the_client_needs_a_port(hand_off, order):
    coloured = {"name": "ZR", "gbps": 10, "reach_km": 80, "width_ghz": 50, "price": 45, "router": True}
    parts = Catalogue(**CARDS | {"modes": [*CARDS["modes"], coloured]})
    assert (
        equipped(network("ab:50"), [Demand("a", "b", gbps=10, hand_off=hand_off)], parts, **ORDER).cost
        == order
    )


def test_a_client_that_no_cage_takes_is_rejected_with_the_mend():
    plan = equipped(network("ab:50"), [Demand("a", "b", gbps=100)], Catalogue(**CARDS), **ORDER)
    assert falls_short(plan) and "has a cage that takes it; add such a card" in plan.rejected[0].reason


@pytest.mark.parametrize("seed", range(20))
def test_shelves_are_the_cheapest_that_hold_the_cards(seed):
    rng = random.Random(seed)
    sizes = rng.choices([1, 2, 3], k=rng.randint(1, 5))
    shelves = [(slots, rng.randint(8, 12) * slots) for slots in (rng.choice([1, 2]), rng.choice([3, 4, 5]))]
    parts = Catalogue(
        modes=CARDS["modes"],
        cards=[CARDS["cards"][0] | {"part": str(size), "slots": size, "price": 0} for size in (1, 2, 3)],
        shelves=[{"part": f"S{slots}", "slots": slots, "price": price} for slots, price in shelves],
    )
    cards = tuple(InstalledCard(f"card-{k}", "a", str(size), (None,)) for k, size in enumerate(sizes))
    empty = equipped(network("ab:50"), [Demand("a", "b", 0)], parts, **ORDER)

    def price(places):
        loads = (
            sum(size for size, place in zip(sizes, places, strict=True) if place == k) for k in set(places)
        )
        return sum(min((price for slots, price in shelves if slots >= load), default=1e9) for load in loads)

    least = min(map(price, product(*(range(k + 1) for k in range(len(sizes))))))
    assert shelved(replace(empty, hardware=Hardware(cards)), Hardware()).cost == least


def test_a_new_circuit_takes_the_room_on_part_of_a_lit_chain(tmp_path):
    (inventory := tmp_path / "lit.csv").write_text(
        "id,route,rate,channel,mode,hand_over_sites\n"
        "long,a>b>c,10G,C30; C31,100ZR,b\nshort,b>c,10G,C31,100ZR,\n"
    )
    plan = grooming.plan(
        network("ab:90 bc:90"), [Demand("b", "a", gbps=10)], live=inventory, equipment="metro"
    )
    assert [item.kind for item in plan.extension.to_buy] == ["client port"] * 2


def test_a_saving_is_against_the_best_plan_without_switching_on_any_allowed_route():
    # Unswitched, the free circuit fills the channel of the pinned one, although that route is longer.
    demands = [Demand("a", "b", gbps=10), Demand("a", "b", gbps=10, route=tuple("acb"))]
    for time_limit in None, 1:
        plan = equipped(network("ab:50 ac:30 cb:30"), demands, routes=2, time_limit=time_limit)
        assert plan.cost == plan.muxponder_cost == 80


def test_the_file_of_an_order_is_of_version_3_and_adds_up(tmp_path):
    sites, links = [Site("a"), Site("b")], [Link("a", "b", 50, lease_per_year=7)]
    grooming.plan(Network(sites, links), [Demand("a", "b", 11, gbps=10)], equipment="cards").save(
        tmp_path / "p.json"
    )
    saved = json.loads((tmp_path / "p.json").read_text())
    assert (saved["version"], saved["settings"]["minimize"]) == (3, "order")
    assert saved["totals"]["order"] == sum(
        row["quantity"] * row["unit_price"] for row in saved["bill_of_materials"]
    )


def test_without_equipment_a_lease_is_mentioned_and_a_latency_limit_still_holds():
    net = priced("ab:50 ac:40 cb:40", ab={"lease_per_year": 100})
    demands = [Demand("a", "b", 4, max_latency_ms=60 / KM_PER_MS)]
    plan = grooming.plan(net, demands, g=1, routes="any", max_stretch=2, minimize="wavelengths")
    assert {lightpath.route for lightpath in plan.lightpaths} == {("a", "b")}
    assert "not used without --equipment: the price or lease of 1 link" in plan.notices

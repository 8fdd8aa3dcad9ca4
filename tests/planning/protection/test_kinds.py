"""SNCP and optical protection, on cases whose orders are worked out by hand."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

import grooming
from grooming import Demand, InputError
from tests.cases import network
from tests.equipment_cases import limited

RING = network("ab:50 bc:50 cd:60 da:60")
COMMON = """roadm_degree_price = 1000
protection_switch_price = 300
client_ports = [{gbps = 10, price = 10}, {gbps = 100, price = 50}]
"""
TRANSPONDERS = """modes = [
  {name = "100G", gbps = 100, reach_km = 500, width_ghz = 50, price = 5000},
  {name = "200G", gbps = 200, reach_km = 110, width_ghz = 75, price = 7000},
]"""
CARDS = """modes = [{name = "200G", gbps = 200, reach_km = 500, width_ghz = 75, price = 4000}]
shelves = [{part = "SHELF", slots = 4, price = 700}]
[[cards]]
part = "MXP"
price = 8000
modes = ["200G"]
line_ports = 2
cages = [{count = 20, gbps = [10, 100]}]
[[cards]]
part = "ADM"
price = 9000
modes = ["200G"]
line_ports = 2
cages = [{count = 20, gbps = [10]}]
switches = true
"""
LINE = 8 * 1000  # the degrees of the whole ring


@pytest.fixture
def planned(tmp_path):
    def plan(demands, parts=TRANSPONDERS, net=RING, common=COMMON, **rules):
        (path := tmp_path / "parts.toml").write_text(common + parts)
        rules = {"minimize": "order", "switching": "otn", **rules}
        found = grooming.plan(net, demands, equipment=path, **rules)
        found.save(tmp_path / "plan.json")
        assert grooming.load_plan(tmp_path / "plan.json") == found
        return found

    return plan


def bought(items):
    counts = Counter()
    for item in items:
        counts[item.part if item.kind == "card" else item.kind] += item.quantity
    return counts


def no_cut_loses_anything(plan):
    return not any(failure.lost for failure in grooming.failures(plan) if failure.kind == "link")


@pytest.mark.parametrize(
    ("kind", "transponders", "ports", "switches"),
    [("1+1", 4, 40, 0), ("SNCP", 4, 20, 0), ("optical", 2, 20, 2)],
)
def test_each_kind_has_its_own_parts(planned, kind, transponders, ports, switches):
    plan = planned([Demand("a", "c", 10, gbps=10, protection=kind)])
    counts = bought(plan.bill_of_materials)
    assert (counts["transponder"], counts["client port"]) == (transponders, ports)
    assert counts["protection switch"] == switches
    assert plan.lower_bound <= plan.totals.order == 5000 * transponders + 10 * ports + 300 * switches + LINE
    assert no_cut_loses_anything(plan) and not plan.rejected


@pytest.mark.parametrize(
    ("kind", "count", "card", "optics", "others"),
    [("1+1", 10, "MXP", 4, 400), ("SNCP", 20, "ADM", 4, 400), ("optical", 20, "MXP", 2, 400 + 600)],
)
def test_each_kind_on_cards(planned, kind, count, card, optics, others):
    plan = planned([Demand("a", "c", count, gbps=10, protection=kind)], CARDS)
    assert bought(plan.bill_of_materials)[card] == 2
    cards = 2 * plan.equipment.card[card].price
    assert plan.lower_bound <= plan.totals.order == cards + 4000 * optics + others + 2 * 700 + LINE
    assert no_cut_loses_anything(plan) and not plan.rejected


def test_sncp_circuits_between_all_sites_share_one_ring_of_cards(planned):
    demands = [Demand(*pair, gbps=10, protection="SNCP") for pair in combinations("abcdef", 2)]
    plan = planned(demands, CARDS, network("ab:50 bc:50 cd:50 de:50 ef:50 fa:50"))
    assert plan.totals.order == 6 * (9000 + 2 * 4000 + 700 + 2 * 1000) + 30 * 10


def test_sncp_circuits_from_a_hub_share_one_ring_of_cards(planned):
    plan = planned([Demand("a", site, 3, gbps=10, protection="SNCP") for site in "bcd"], CARDS)
    assert plan.totals.order == 4 * (9000 + 2 * 4000 + 700) + 18 * 10 + LINE


def test_an_optical_channel_takes_a_mode_that_reaches_on_both_routes(planned):
    plan = planned([Demand("a", "c", 2, gbps=100, protection="optical")])
    assert [channel.mode for channel in plan.optical_channels if not channel.protects] == ["100G"] * 2


def test_an_optical_spare_takes_a_longer_route_that_is_lit_already(planned):
    demands = [Demand("a", "b", protection="optical"), Demand("a", "d"), Demand("d", "b")]
    plan = planned(demands, net=network("ab:50 ac:40 cb:40 ad:50 db:50"))
    assert plan.lower_bound <= plan.totals.order == 6 * 5000 + 2 * 300 + 6 * 10 + 6 * 1000


def test_an_optical_pair_beyond_any_reach_is_rejected(planned):
    plan = planned([Demand("a", "c", protection="optical")], net=network("ab:50 bc:50 cd:300 da:300"))
    assert not plan.circuits and "with no regenerator" in plan.rejected[0].reason


def test_an_optical_channel_needs_spectrum_on_both_routes(planned):
    demands = [Demand("a", "c", 3, gbps=100, protection="optical")]
    plan = planned(demands, net=limited(RING, pairs={"cd": 1}), common=COMMON + "band_thz = [192, 192.1]\n")
    assert (len(plan.circuits), len(plan.rejected)) == (4, 2)


def test_other_circuits_fill_an_optical_channel_and_are_saved_with_it(planned):
    plan = planned([Demand("a", "c", gbps=10, protection="optical"), Demand("a", "c", gbps=10, id="plain")])
    assert plan.totals.transponders == 2 and no_cut_loses_anything(plan)
    assert "plain" in grooming.failures(plan, ["a-b", "c-d"])[0].lost


@pytest.mark.parametrize("parts", [TRANSPONDERS, CARDS], ids=["transponders", "cards"])
@pytest.mark.parametrize("kind", ["SNCP", "optical"])
def test_growth_fills_what_is_protected(planned, kind, parts):
    plan = planned([Demand("a", "c", 4, gbps=10, protection=kind)], parts)
    year = grooming.forecast(plan, growth="50%", years=1, time_limit=0).years[0]
    assert bought(year.plan.extension.to_buy) == {"client port": 4}
    assert {circuit.protection for circuit in year.plan.circuits} == {kind}


@pytest.mark.parametrize("parts", [TRANSPONDERS, CARDS], ids=["transponders", "cards"])
@pytest.mark.parametrize("kind", ["SNCP", "optical"])
def test_the_kind_reads_back_from_the_plans_own_table(planned, kind, parts, tmp_path):
    plan = planned([Demand("a", "c", 2, gbps=10, protection=kind)], parts)
    plan.save(tmp_path / "lit.csv")
    again = planned(None, parts, live=tmp_path / "lit.csv")
    assert again.bill_of_materials == plan.bill_of_materials


def test_an_optical_circuit_fills_a_lit_pair_that_is_not_the_shortest(planned):
    plan = planned([Demand("a", "c", gbps=10, protection="optical", via=("d",))], time_limit=0)
    grown = grooming.extend(plan, [Demand("c", "a", gbps=10, protection="optical")], time_limit=0)
    assert bought(grown.extension.to_buy) == {"client port": 2}


def test_a_comparison_carries_sncp_only_with_otn_switching():
    trials = grooming.compare(RING, [Demand("a", "c", protection="SNCP")], equipment="coherent", time_limit=0)
    assert [(name, len(plan.circuits)) for name, plan, _ in trials] == [("none", 0), ("adm", 0), ("otn", 2)]


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        ("optical", {"common": ""}, "add protection_switch_price"),
        ("SNCP", {"switching": "adm"}, "--switching otn"),
        ("SNCP", {"net": limited(RING, c="none")}, "OTN switch at c"),
        ("SNCP", {"parts": CARDS.replace("switches = true", "")}, "switches = true"),
        ("SNCP", {"parts": CARDS}, "a cage for 100G"),
    ],
)
def test_what_is_missing_is_named(planned, kind, options, words):
    with pytest.raises(InputError, match=words):
        planned([Demand("a", "c", gbps=100, protection=kind)], **options)


def test_the_colouring_model_has_only_one_kind():
    with pytest.raises(InputError, match="give --equipment"):
        grooming.plan(RING, [Demand("a", "c", protection="SNCP")])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"thz": 195.0}, "frequencies or widths differ"),
        ({"protects": "gone"}, "which the plan lacks"),
        ({"protects": None, "live": True}, "does not ride the spare of its channel"),
        ({"mode": "100G"}, "transponders, of its own"),
    ],
)
def test_a_wrong_spare_channel_is_a_fault(planned, changes, words):
    plan = planned([Demand("a", "c", protection="optical")], time_limit=0)
    channels = tuple(replace(each, **changes) if each.protects else each for each in plan.optical_channels)
    assert any(words in fault for fault in grooming.check(replace(plan, optical_channels=channels)))


def test_a_spare_route_beyond_the_reach_is_a_fault(planned):
    plan = planned([Demand("a", "c", protection="optical")], time_limit=0)
    longer = replace(plan, network=network("ab:50 bc:50 cd:300 da:300"))
    assert any("past the 500 km reach" in fault for fault in grooming.check(longer))


def test_sncp_on_a_card_that_does_not_switch_is_a_fault(planned):
    plan = planned([Demand("a", "c", gbps=10, protection="SNCP")], CARDS, time_limit=0)
    cards = tuple(replace(card, part="MXP") for card in plan.hardware.cards)
    faults = grooming.check(replace(plan, hardware=replace(plan.hardware, cards=cards)))
    assert any("not on one card that switches" in fault for fault in faults)

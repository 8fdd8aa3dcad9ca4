"""Lines that are small enough to work out by hand, planned as a user would."""

import re
from collections import Counter
from dataclasses import replace

import pytest

import grooming
from grooming import Demand, InputError, Link, Network, Site
from grooming.verify.line import line_faults
from tests.equipment.line.line_cases import MUX_16, OADM_1, OADM_4, OPTIC, PARTS, chain, write_catalogue

TRANSPONDERS = {"modes": [OPTIC], "switching_price_per_gbps": 0}


@pytest.fixture
def plan(tmp_path):
    def run(network, demands, changes=(), **rules):
        parts = {key: value for key, value in (PARTS | dict(changes)).items() if value is not None}
        return grooming.plan(network, circuits(demands), equipment=write_catalogue(tmp_path, parts), **rules)

    return run


def circuits(demands):
    return [Demand(*each, gbps=10) for each in demands.split()] if isinstance(demands, str) else demands


def parts(items):
    counts = Counter()
    for item in items:
        if item.price:
            counts[item.part] += item.quantity
    return dict(counts)


def line_of(plan):
    return {part: count for part, count in parts(plan.bill_of_materials).items() if part != "10G"}


@pytest.mark.parametrize(
    ("channels", "line", "margin_db"),
    [
        (1, {}, 13),
        (2, {"OADM-1": 4}, 10.5),
        (3, {"OADM-4": 2}, 9),
        (5, {"OADM-1": 2, "OADM-4": 2}, None),
        (9, {"MUX-16": 2}, 5),
    ],
)
def test_a_link_gets_the_cheapest_filters_and_the_order_is_proved(plan, channels, line, margin_db):
    found = plan(chain(10), "AB " * channels)
    assert line_of(found) == line
    assert margin_db in (None, min(channel.margin_db for channel in found.optical_channels))
    assert found.optimal


def test_a_site_that_channels_only_pass_is_a_plain_patch(plan):
    found = plan(chain(5, 5), "AC AC AC")
    assert {item.site for item in found.bill_of_materials} == {"A", "C"}
    assert [end.joined_to for end in found.hardware.fibre_ends if end.site == "B"] == [("C", 1), ("A", 1)]


def test_a_channel_loses_express_in_each_filter_that_it_passes(plan):
    found = plan(chain(5, 6), "AC AB")
    through = next(channel for channel in found.optical_channels if len(channel.route) == 3)
    steps = [(step.element, step.db) for step in found.losses.steps(through) if step.site == "B"]
    assert steps == [("express", 0.5), ("fibre", 6)]
    assert found.cost == 1200 + 3 * 150


def test_dearer_filters_with_less_loss_save_the_amplifiers(plan):
    """17 dB and a four-channel filter at each end just close, and the multiplexer does not."""
    cheap_but_lossy = {"filters": [OADM_4, MUX_16 | {"price": 200}]}
    assert line_of(plan(chain(17), "AB AB AB", cheap_but_lossy)) == {"OADM-4": 2}
    assert line_of(plan(chain(13), "AB AB AB", cheap_but_lossy)) == {"MUX-16": 2}


def test_measured_loss_stands_before_length(plan):
    assert plan(chain(None, km=40), "AB").optical_channels[0].margin_db == 23 - 11
    assert plan(chain(3, km=160), "AB").optical_channels[0].margin_db == 23 - 3


@pytest.mark.parametrize(
    ("loss", "stands"), [(21, []), (21.1, ["preamplifier"]), (23.5, ["hut"]), (50, ["hut", "hut"])]
)
def test_amplifiers_stand_at_sites_unless_only_a_hut_closes_the_link(plan, loss, stands):
    found = plan(chain(loss, km=120), "AB")
    for source in "AB":
        assert [each.stand for each in found.hardware.amplifiers if each.source == source] == stands
    huts = {each.km if each.source == "A" else 120 - each.km for each in found.hardware.amplifiers}
    assert "hut" not in stands or len(huts) == len(stands)
    assert found.optimal


@pytest.mark.parametrize(("price", "order", "channels"), [(300, 1200, 2), (2500, 9000, 1)])
def test_a_regenerator_is_weighed_against_amplifiers(plan, price, order, channels):
    found = plan(chain(15, 15), "AC", TRANSPONDERS | {"modes": [OPTIC | {"price": price}]})
    assert (found.cost, len(found.optical_channels)) == (order, channels)


def test_a_regenerating_card_is_weighed_against_amplifiers(plan):
    card = {"modes": ["10G"], "cages": [{"count": 1, "gbps": [10]}]}
    cards = [
        card | {"part": "ONE", "price": 1000, "line_ports": 1},
        card | {"part": "TWO", "price": 1500, "line_ports": 2, "regenerates": True},
    ]
    found = plan(chain(15, 15), "AC", {"modes": [OPTIC], "cards": cards})
    assert line_of(found) == {"ONE": 2, "TWO": 1}
    assert found.optimal


def test_a_muxponder_is_bought_where_it_saves_the_filters(plan):
    modes = [OPTIC, OPTIC | {"name": "40G", "gbps": 40, "price": 1200}]
    found = plan(chain(5), "AB AB AB", TRANSPONDERS | {"modes": modes})
    assert parts(found.bill_of_materials) == {"40G": 2}
    assert plan(chain(5), "AB AB AB", TRANSPONDERS | {"modes": modes}, minimize="cost").cost == 1800


def test_the_other_way_round_the_ring_saves_filters(plan):
    found = plan(chain(5, 5, 5, ring=True), "AB AB")
    assert sorted(len(circuit.route) for circuit in found.circuits) == [2, 3]
    assert found.cost == 1200


def test_a_second_pair_saves_filters_only_where_the_link_has_one(plan):
    assert line_of(plan(chain(5, pairs=2), "AB AB")) == {}
    assert line_of(plan(chain(5), "AB AB")) == {"OADM-1": 4}


def test_the_node_column_fixes_the_choice(plan):
    cheap = {"roadms": [PARTS["roadms"][0] | {"price": 100}]}
    assert line_of(plan(chain(4), "AB AB", cheap)) == {"DEGREE": 2}
    assert line_of(plan(chain(4, A="filters"), "AB AB", cheap)) == {"OADM-1": 2, "DEGREE": 1}
    assert line_of(plan(chain(4, A="roadm"), "AB AB")) == {"DEGREE": 1, "OADM-1": 2}
    with pytest.raises(InputError, match=r"node of A is roadm.*\[\[roadms\]\]"):
        plan(chain(4, A="roadm"), "AB", {"roadms": None})


def test_filters_and_amplifiers_take_slots(plan):
    slotted = {
        "filters": [OADM_1 | {"slots": 1}, OADM_4 | {"slots": 1}],
        "shelves": [{"part": "SHELF", "price": 500, "slots": 1}],
    }
    assert line_of(plan(chain(5), "AB AB", slotted)) == {"OADM-4": 2, "SHELF": 2}


@pytest.mark.parametrize(
    ("losses", "demands", "words"),
    [
        ((24,), "AB", "A–B loses 24 dB, which leaves mode 10G 3 dB short"),
        ((12, 12.5), "AC", "A–B loses 12 dB and B–C loses 12.5 dB, which leaves mode 10G 3.5 dB short"),
        ((20,), "AB AB", r"dB short: it loses 20 dB in fibre .* runs out on [AB]–[AB]"),
    ],
)
def test_a_circuit_that_cannot_close_is_rejected_with_the_missing_decibels(plan, losses, demands, words):
    found = plan(chain(*losses), demands, {"amplifiers": None}, time_limit=0)
    (rejection,) = found.rejected
    assert rejection.blocked
    assert re.search(words, rejection.reason)


def test_a_budget_holds_for_the_whole_order(plan):
    found = plan(chain(5), "AB AB AB", budget=2000)
    assert (found.cost, len(found.circuits)) == (1800, 2)
    assert "budget of 2,000" in found.rejected[0].reason


def test_both_halves_of_a_protected_circuit_close(plan):
    found = plan(chain(8, 8, 8, 8, ring=True), [Demand("A", "B", gbps=10, protection=True)])
    assert line_of(found) == {"AMP": 2}
    assert found.optimal


def test_growth_takes_a_free_port_and_interrupts_nothing(plan):
    grown = grooming.extend(plan(chain(10), "AB AB AB"), circuits("AB"))
    assert parts(grown.extension.to_buy) == {"10G": 2}
    assert not [notice for notice in grown.notices if "interrupts" in notice]


def test_a_new_filter_in_the_way_of_a_lit_channel_is_announced_and_keeps_its_margin(plan):
    before = plan(chain(10, 10.75), "AC")
    grown = grooming.extend(before, circuits("AB"))
    assert parts(grown.extension.to_buy) == {"10G": 2, "OADM-1": 3, "AMP": 2}
    assert grown.optical_channels[0].thz == before.optical_channels[0].thz
    assert any("at B interrupts 1 lit channel: 1" in notice for notice in grown.notices)
    assert "Warning       Fitting " in grown.summary()


def test_growth_that_would_break_a_lit_channel_is_rejected(plan):
    grown = grooming.extend(plan(chain(10, 10.75), "AC", {"amplifiers": None}), circuits("AB"), time_limit=0)
    assert "the lit channel 1" in grown.rejected[0].reason
    assert not grown.extension.to_buy


def test_filters_stay_until_their_fibre_goes_dark(plan):
    before = plan(chain(10), "AB AB")
    assert parts(grooming.extend(before, drop=["1"]).extension.released) == {"10G": 2}
    assert parts(grooming.extend(before, drop=["1", "2"]).extension.released) == {"10G": 4, "OADM-1": 4}


def test_an_inventory_is_taken_to_have_the_filters_that_it_needs(plan, tmp_path):
    rows = "".join(f"c{k},A,B,10G,10G,193.{k}\n" for k in (1, 2, 3))
    (tmp_path / "lit.csv").write_text(f"id,from,to,rate,mode,frequency\n{rows}")
    found = plan(chain(10), "AB", live=tmp_path / "lit.csv")
    assert parts(found.extension.to_buy) == {"10G": 2}
    assert line_of(found) == {"OADM-4": 2}
    assert any("lists no filters" in notice for notice in found.notices)


def test_roadms_and_amplifiers_alone_serve_a_mesh_on_the_flexible_grid(plan):
    sites = [Site(f"{row}{column}") for row in "abcd" for column in range(4)]
    pairs = [
        (k, k + step) for k in range(16) for step in (1, 4) if k + step < 16 and (step == 4 or k % 4 < 3)
    ]
    network = Network(sites, [Link(sites[a].id, sites[b].id, 30 + 7 * b) for a, b in pairs])
    demands = [Demand(sites[k].id, sites[15 - k].id, count=2, gbps=10) for k in range(8)]
    found = plan(network, demands, {"filters": None, "modes": [OPTIC | {"reach_km": 900}]}, time_limit=0)
    assert (found.settings.grid, len(found.circuits)) == ("flex", 16)
    for amplifier in found.hardware.amplifiers:  # none is spare
        rest = tuple(each for each in found.hardware.amplifiers if each is not amplifier)
        without = replace(found, hardware=replace(found.hardware, amplifiers=rest))
        assert any("needs 2" in fault or "has lost" in fault for fault in line_faults(without))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"roadm_degree_price": 5}, "did not use roadm_degree_price"),
        ({"amplifier_price": 5}, "did not use amplifier_price"),
        ({"fibre_db_per_km": None}, "took 0.25 dB/km for 1 link"),
        (
            {"filters": [OADM_1, MUX_16 | {"channels": 64}], "grid": "dwdm100"},
            "do not fit DWDM 100 GHz: MUX-16",
        ),
        ({"filters": None, "roadms": None}, "a fibre pair carries one channel"),
        ({"modes": [{key: OPTIC[key] for key in OPTIC if key != "budget_db"}]}, "no mode has a budget_db"),
    ],
)
def test_what_is_unused_or_assumed_is_said(plan, changes, words):
    assert any(words in notice for notice in plan(chain(None), "AB", changes, time_limit=0).notices)


def test_nodes_and_losses_are_mentioned_where_nothing_counts_loss():
    for rules in {}, {"equipment": "metro"}:
        notices = grooming.plan(chain(4, A="roadm"), circuits("AB"), time_limit=0, **rules).notices
        assert any("the node of 1 site and the loss of 1 link" in notice for notice in notices)


def test_filters_need_a_fixed_grid(plan):
    assert plan(chain(4), "AB", time_limit=0).settings.grid == "dwdm100"
    with pytest.raises(InputError, match="need a fixed grid"):
        plan(chain(4), "AB", {"roadms": None}, grid="flex")

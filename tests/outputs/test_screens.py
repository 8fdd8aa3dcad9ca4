from dataclasses import replace

import pytest

import grooming
from grooming import Demand, Link, Network, Site
from grooming.model.colouring.plan import Extension
from grooming.model.settings import EquipmentSettings
from grooming.outputs.screens.comparison import comparison_document, comparison_screen
from grooming.planning.pipeline import Trial
from tests.outputs import plans
from tests.outputs.plans import FORMULA, MARKUP, NORDIC


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "words",
    [
        "Circuits 4 planned (including 1 spare), 1 rejected",
        "100G transponder 6 5,000 30,000 =400G transponder 2 10,000 20,000",
        "Switching (Gb/s) 10 10 100 10G client port 4 100 400",
        "is 48,000, so the gap is 4.4%",
        "16.5% against the best plan without switching, whose cost is 60,000",
        "ROADM degree 10 6,000 60,000 Amplifier 36 no price",
        "Whole order 112,500, without 36 amplifiers, for which there is no price",
        "circuits fill 24% of their capacity; 1 only reserved",
        f"Fullest link {FORMULA}–{MARKUP}: 2 channels, 3% of the band, 4,675 GHz free; 1 more pair dark",
        f"More than one fibre pair is needed on 1 link: {NORDIC}–{MARKUP} has 2.",
        "Least margin -0.50 dB",
        "too little signal on 1 channel",
        "Protected 1 of 3 working circuits",
        "loses 2 circuits (140 Gb/s)",
        "Rejected lost: no route",
    ],
)
def test_the_screen_of_an_equipment_plan(words):
    assert words in flat(plans.judged_equipment().summary())


def test_an_extended_plan_shows_only_what_to_buy():
    screen = flat(plans.extended_equipment().summary())
    assert screen.startswith("Whole order 23,000, to add to what is lit")
    assert "would bring cost down by 10,000, to 40,100" in screen
    assert "=400G transponder" not in screen
    assert "Saving" not in screen


def test_muxponders_are_not_compared_with_themselves():
    plan = replace(plans.awkward_equipment(), settings=EquipmentSettings(switching="none"))
    assert "Saving" not in plan.summary()


def test_the_line_under_an_alien_wave_is_neither_bought_nor_released_in_silence(tmp_path):
    line, lit = Network([Site("a"), Site("b")], [Link("a", "b", 200)]), tmp_path / "lit.csv"
    wanted, rules = [Demand("a", "b", gbps=100, id="new")], {"equipment": "coherent", "time_limit": 0}
    lit.write_text("id,route,rate,channel,mode\nalien,a>b,,C21,\n")
    grown = grooming.plan(line, wanted, live=lit, **rules)
    dropped = grooming.extend(grown, drop=["new"], time_limit=0)
    for plan in grown, dropped:
        assert "on a–b, where spectrum is reserved" in flat(plan.summary())
    assert "Algorithm none needed" in flat(dropped.summary())
    lit.write_text(lit.read_text() + "old,a>b,100G,C31,100G\n")
    assert "is reserved" not in flat(grooming.plan(line, wanted, live=lit, **rules).summary())


def test_a_fresh_plan_that_cannot_be_compared_is_not_said_to_save_nothing():
    plan = plans.extended_equipment()
    unknown = replace(plan, extension=replace(plan.extension, fresh_cost=None, to_buy=()))
    assert "To buy nothing" in flat(unknown.summary())
    assert "A fresh plan could not be compared" in flat(unknown.summary())


def test_lighting_a_wavelength_is_never_called_buying_nothing():
    screen = flat(replace(plans.cycle(), extension=Extension(("4",), (), (), (), 4)).summary())
    assert "To buy only the line optics" in screen
    assert "Newly lit H13 on a–b" in screen


def test_optimal_is_said_with_its_measure():
    assert "proved optimal in regenerators" in replace(plans.cycle(), lower_bound=4).summary()
    assert "proved optimal in cost" in replace(plans.awkward_equipment(), lower_bound=50_100).summary()


STAR, RING = ["ha", "hb", "hc"], ["ha", "ab", "bh"]


@pytest.mark.parametrize(
    ("links", "lit", "rules", "named"),
    [
        (STAR, [97], {}, {"--nodes roadm"}),
        (STAR, [97], {"nodes": "roadm"}, {"--minimize wavelengths"}),
        (STAR, range(1, 98), {"minimize": "wavelengths"}, set()),
        (RING, range(1, 98), {}, {"--minimize wavelengths", "--routes 3"}),
        (STAR, range(1, 20), {"grid": "cwdm", "minimize": "wavelengths"}, {"--grid dwdm50"}),
    ],
)
def test_an_overflow_names_only_flags_that_could_help(links, lit, rules, named):
    screen = flat(
        plans.planned(plans.network_of(links), [(str(k), "ha", 1, k) for k in lit], **rules).summary()
    )
    flags = "--nodes roadm", "--minimize wavelengths", "--routes 3", "--grid dwdm50"
    assert {flag for flag in flags if flag in screen} == named
    assert "--max-wavelengths" in screen


def test_the_screen_leads_with_the_order_and_fits():
    screen = plans.on_cards().summary()
    assert screen.splitlines()[:3] == [
        "Whole order   85,200 EUR, with 3 years of leases",
        "Result        order 85,200; the lower bound is 80,000, so the gap is 6.5%",
        "Saving        14.8% against the best plan without switching, whose order is 100,000",
    ]
    for words in (
        "MXP Mux 1 6,000 6,000",
        "Takes 5 slots, 6 U of rack and 670 W",
        f"2 of 3 links lit, 1 leased; dark: {FORMULA}–{NORDIC}",
        "the nearest is tight, at 0.78 of 0.8 ms",
    ):
        assert words in flat(screen)
    assert len(screen.splitlines()) <= 30
    assert "need a hut with power at km 48 of b–c." in plans.on_filters().summary()


def test_an_order_of_many_parts_is_shown_by_kind(monkeypatch):
    monkeypatch.setattr("grooming.outputs.view.order._MOST_ROWS_ON_SCREEN", 5)
    screen = flat(plans.on_cards().summary())
    assert "Card, 2 kinds 4 33,000 DCO Line optic for 200G 6 4,000 24,000" in screen


def without_switching(plan, **parts):
    return replace(plan, settings=plan.settings.model_copy(update={"switching": "none"}), **parts)


def test_the_architectures_are_ranked_by_what_was_minimised_against_the_one_baseline():
    otn = plans.on_cards()
    none = without_switching(otn, totals=replace(otn.totals, order=106_500, cost=1))
    trials = [Trial("none", none, 0.5), Trial("otn", otn, 1.25)]
    screen = flat(comparison_screen(trials))
    assert screen.startswith("--switching none otn order EUR 106,500 85,200 rank by order 2 1")
    assert "saved against none – 20.0%" in screen
    assert "The least order is with --switching otn" in screen
    assert comparison_document(trials)[1] == {
        "algorithm": "otn",
        "switching": "otn",
        "order": 85_200,
        "cost": 85_200,
        "totals": {"transponders": 6, "switched_gbps": 10, "cost": 57_000, "order": 85_200},
        "transponders_by_mode": {"200G": 6},
        "muxponder_cost": 106_500,
        "rejected": 0,
        "lower_bound": 80_000,
        "guarantee": None,
        "seconds": 1.25,
    }


def test_leases_at_different_prices_are_counted_together():
    plan = plans.on_cards()
    first, *rest = plan.network.links
    network = Network(plan.network.sites, [replace(first, lease_per_year=7), *rest])
    screen = comparison_screen([Trial("otn", replace(plan, network=network).recounted(), 0)])
    assert "Lease of a pair for a year 6 " in flat(screen)


def test_plans_that_carry_different_circuits_have_no_saving_and_no_rank():
    adm = plans.awkward_equipment()
    none = without_switching(plans.empty_equipment(), rejected=())
    trials = [Trial("none", none, 0.5), Trial("adm", adm, 1.25)]
    screen = flat(comparison_screen(trials))
    assert all(row in screen for row in ("cost 0 50,100", "=400G transponder 0 2", "rejected 0 1"))
    assert "not like for like" in screen
    assert "saved" not in screen and "rank by" not in screen
    assert comparison_document(trials)[1]["muxponder_cost"] is None

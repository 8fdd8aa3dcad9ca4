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
        "switching (Gb/s) 10 10 100 cost 50,100",
        "is 48,000, so the gap is 4.4%",
        "16.5% against muxponders, which would cost 60,000",
        "8 client ports and 10 ROADM degrees, for 62,400 36 amplifiers, with no price",
        "Whole order 112,500, without what has no price, shelves, power and spare parts",
        "circuits fill 24% of their capacity; 1 only reserved",
        f"Fullest links {FORMULA}–{MARKUP}: 2 channels, 3% of the band",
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
    assert screen.index("To buy 2 transponders, at a cost of 10,000") < screen.index("Result")
    assert "would bring cost down by 10,000, to 40,100" in screen
    assert "=400G transponder" not in screen
    assert "muxponders" not in screen
    assert "Whole order 23,000" in screen
    assert f"{NORDIC}–{MARKUP} 4 amplifiers" in screen  # they stand along the link, and at neither site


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


def test_the_architectures_stand_side_by_side():
    adm = plans.awkward_equipment()
    none = replace(plans.empty_equipment(), settings=EquipmentSettings(switching="none"), rejected=())
    trials = [Trial("none", none, 0.5), Trial("adm", adm, 1.25)]
    screen = flat(comparison_screen(trials))
    for row in (
        "--switching none adm",
        "cost 0 50,100",
        "– 16.5%",
        "gap none 4.4%",
        "=400G 0 2",
        "rejected 0 1",
    ):
        assert row in screen
    assert "not like for like" in screen
    assert comparison_document(trials)[1] == {
        "algorithm": "adm",
        "switching": "adm",
        "cost": 50_100,
        "totals": {"transponders": 8, "switched_gbps": 10, "cost": 50_100},
        "transponders_by_mode": {"100G": 6, "=400G": 2},
        "muxponder_cost": 60_000,
        "rejected": 1,
        "lower_bound": 48_000,
        "guarantee": None,
        "seconds": 1.25,
    }


def test_a_cost_is_not_called_the_whole_order_where_nothing_else_has_a_price():
    plan = plans.awkward_equipment()
    bare = plan.equipment.model_copy(update={"client_ports": (), "roadm_degree_price": None})
    assert "Whole order" not in replace(plan, equipment=bare).summary()

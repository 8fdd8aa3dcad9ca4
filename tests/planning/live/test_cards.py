"""Growth on cards: what is installed is used first, and nothing that is patched moves."""

import random
from itertools import pairwise

import pytest

import grooming
from grooming import Demand
from tests.cases import network
from tests.planning.protection.test_kinds import bought

RING = network("ab:80 bc:80 cd:80 da:90")
CATALOGUE = """client_ports = [{gbps = 10, price = 10}, {gbps = 100, price = 50}]
modes = [{name = "200G", gbps = 200, reach_km = 100, width_ghz = 75, price = 4000}]
shelves = [{part = "SHELF", slots = 2, price = 700}]
[[cards]]
part = "MXP"
price = 8000
modes = ["200G"]
line_ports = 2
cages = [{count = 4, gbps = [100]}]
regenerates = true
[[cards]]
part = "ADM"
price = 9000
modes = ["200G"]
line_ports = 2
cages = [{count = 10, gbps = [10]}]
switches = true
"""


@pytest.fixture
def planned(tmp_path):
    def plan(demands=None, rows=(), **rules):
        (parts := tmp_path / "parts.toml").write_text(CATALOGUE)
        if rows:
            rules["live"] = tmp_path / "lit.csv"
            rules["live"].write_text("\n".join(["id,route,rate,channel,mode", *rows]))
        return grooming.plan(RING, demands, equipment=parts, time_limit=0, **rules)

    return plan


def extend(plan, demands=None, **options):
    return grooming.extend(plan, demands, time_limit=0, **options)


def patched(plan):
    hardware = plan.hardware
    return {
        *((c.id, c.site, c.part) for c in hardware.cards),
        *((c.id, port, name) for c in hardware.cards for port, name in enumerate(c.line_ports) if name),
        *((c.id, plug) for c in hardware.cards for plug in c.clients),
        *((s.site, s.number, s.part, each) for s in hardware.shelves for each in s.contents),
    }


@pytest.mark.parametrize(
    ("count", "parts"),
    [
        (1, {"client port": 2}),
        (3, {"client port": 6, "line optic": 2}),
        (4, {"client port": 8, "line optic": 4, "MXP": 2}),
        (8, {"client port": 16, "line optic": 8, "MXP": 4, "shelf": 2}),
    ],
)
def test_an_inventorys_free_cages_line_ports_and_slots_are_used_first(planned, count, parts):
    plan = planned([Demand("a", "b", count, gbps=100)], ["x,a>b,100G,C21,200G"])
    assert bought(plan.extension.to_buy) == parts and not plan.extension.released


def test_an_inventorys_channels_are_on_the_fewest_cards(planned):
    plan = planned(rows=["x,a>b>c,100G,C21;C21,200G", "y,a>b,4 x 10G,C23,200G", "z,a>d,10G,C23,200G"])
    at = sorted((card.site, card.part, len(card.clients)) for card in plan.hardware.cards)
    assert at == [
        ("a", "ADM", 5),
        ("a", "MXP", 1),
        ("b", "ADM", 4),
        ("b", "MXP", 0),
        ("c", "MXP", 1),
        ("d", "ADM", 1),
    ]
    assert bought(plan.bill_of_materials)["shelf"] == 4


def test_channels_with_more_circuits_than_cages_share_a_card_that_switches(planned):
    rows = ["x,a>b,7 x 10G,C21,200G", "y,d>a>b>c,4 x 10G,C21;C21;C21,200G", "z,d>a>b,10G,C23;C21,200G"]
    plan = planned(rows=rows)
    assert all(channel.mode for channel in plan.optical_channels)


def test_a_channel_that_no_card_could_hold_is_kept_with_no_price(planned):
    plan = planned(rows=["x,a>b,11 x 10G,C21,200G"])
    assert (len(plan.circuits), plan.optical_channels[0].mode, plan.hardware.cards) == (11, None, ())
    assert any("no card of the catalogue takes" in notice for notice in plan.notices)


def test_dropping_frees_ports_and_leaves_the_cards_for_the_next_circuit(planned):
    before = planned([Demand("a", "b", gbps=100, id="x")])
    dark = extend(before, drop="x")
    assert bought(dark.extension.released).keys() == {
        "client port",
        "line optic",
        "ROADM degree",
        "amplifier",
    }
    assert [(card.line_ports, card.clients) for card in dark.hardware.cards] == [((None, None), ())] * 2
    assert not {"MXP", "shelf"} & bought(extend(dark, [Demand("a", "b", gbps=100)]).extension.to_buy).keys()


def test_the_budget_and_the_bound_are_of_the_order_and_the_rules_carry_over(planned):
    before = planned([Demand("a", "b", gbps=100)], years=3, max_stretch=1.7)
    plan = extend(before, [Demand("a", "b", 2, gbps=100)], budget=before.totals.order + 100)
    assert (len(plan.circuits), len(plan.rejected), plan.cost) == (2, 1, before.totals.order + 100)
    assert before.totals.order <= plan.lower_bound <= plan.cost
    assert plan.settings.model_copy(update={"budget": None}) == before.settings


@pytest.mark.parametrize("seed", range(6))
def test_no_patched_port_moves_in_a_forecast_or_when_circuits_are_dropped(planned, seed):
    rng = random.Random(seed)
    demands = [
        Demand(*rng.sample("abcd", 2), rng.randint(1, 3), gbps=rng.choice((10, 100))) for _ in range(6)
    ]
    start = planned(demands)
    found = grooming.forecast(start, growth="60%", years=3, time_limit=0)
    plans = [start, *(year.plan for year in found.years)]
    assert all(patched(before) <= patched(after) for before, after in pairwise(plans))
    assert found.spend == plans[-1].totals.order - start.totals.order <= found.spend_year_by_year
    fewer = extend(plans[-1], drop=rng.sample([circuit.id for circuit in plans[-1].circuits], 20))
    assert patched(fewer) <= patched(plans[-1]) and not fewer.extension.to_buy


def test_the_report_gives_the_year_in_which_a_sites_slots_run_out(planned, tmp_path):
    found = grooming.forecast(planned([Demand("a", "b", 2, gbps=100)]), growth="100%", years=3, time_limit=0)
    found.save(tmp_path / "forecast.html")
    slots = (tmp_path / "forecast.html").read_text().partition('id="slots"')[2]
    assert "year 2" in slots and "4 of 4" in slots

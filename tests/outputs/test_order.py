"""The workbook of an equipment plan, against figures worked out from `plans.awkward_equipment`."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise, takewhile

import networkx as nx
import openpyxl
import pytest

import grooming
from grooming import Demand, Link, Network, Site
from grooming.model.equipment.bill import BillItem, by_part
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.equipment.plan import LineSystem
from grooming.model.settings import EquipmentSettings
from grooming.outputs.view import view_of
from tests.outputs import plans
from tests.outputs.plans import FORMULA, MARKUP, MATHS, NORDIC
from tests.outputs.test_spreadsheets import sheets_of


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    return sheets_of(plans.judged_equipment(), tmp_path_factory.mktemp("order"))


def cells(sheet, *headings):
    """Return these columns, down to the blank row above any sums and notes."""
    return [tuple(row[sheet[0].index(heading)] for heading in headings) for row in takewhile(any, sheet[1:])]


def table_of(plan, title):
    (table,) = [table for table in view_of(plan).sheets() if table.title == title]
    return table


def test_the_order_sums_the_minimised_cost_apart_from_the_rest(sheets):
    assert sheets["Order"][1:8] == [
        ("100G transponder", 6, 5000, 30_000),
        ("=400G transponder", 2, 10_000, 20_000),
        ("Switching (Gb/s)", 10, 10, 100),
        ("10G client port", 4, 100, 400),
        ("100G client port", 4, 500, 2000),  # 40G takes the next port up
        ("ROADM degree", 10, 6000, 60_000),  # none for the reservation on the spur
        ("Amplifier", 36, None, None),
    ]
    sums = {row[0]: row[3] for row in sheets["Order"][9:12]}
    assert sums == {
        "Transponders and switching": plans.judged_equipment().cost,
        "Ports and line": 62_400,
        "Total of what has a price": 112_500,
    }
    notes = " ".join(row[0] for row in sheets["Order"][13:])
    for words in (
        "no price for 36 amplifiers",
        "an estimate",
        "1 rejected circuit",
        "shelves, power, spare parts",
    ):
        assert words in notes


def test_the_sites_add_up_to_the_order(sheets):
    by_site = cells(sheets["Bill of materials"], "Part", "Quantity")
    for part, quantity, *_ in sheets["Order"][1:8]:
        assert sum(count for name, count in by_site if name == part) == quantity
    assert cells(sheets["Links"], "Amplifiers", "Fibre pairs lit") == [
        (4, 1),
        (8, 2),
        (6, 1),
        (0, 1),
        (18, 1),
    ]


def test_each_transponder_faces_its_neighbour_on_its_own_fibre(sheets):
    headings = "Site", "Faces", "Fibre pair", "Mode", "THz", "Far end", "Gb/s to clients here"
    assert cells(sheets["Transponders"], *headings, "Hands over to channels") == [
        (FORMULA, MARKUP, 1, "=400G", 191.3625, NORDIC, 110, None),
        (FORMULA, MARKUP, 1, "100G", 192.1, NORDIC, 40, None),
        (FORMULA, MATHS, 1, "100G", 191.35, MATHS, 10, None),
        (NORDIC, MARKUP, 1, "=400G", 191.3625, FORMULA, 100, "2"),
        (NORDIC, MARKUP, 2, "100G", 192.1, FORMULA, 40, None),
        (NORDIC, MATHS, 1, "100G", 191.35, MATHS, 0, "1"),
        (MATHS, FORMULA, 1, "100G", 191.35, FORMULA, 10, None),
        (MATHS, NORDIC, 1, "100G", 191.35, NORDIC, 10, None),
    ]


def test_a_circuit_lists_its_channels_in_its_own_direction(sheets):
    headings = "Circuit id", "Gb/s", "Channel", "Mode", "Fibre pair", "Handed over at", "Protects", "Status"
    assert cells(sheets["Circuits"], *headings) == [
        ("bank", 10, "191.3625; H13", "=400G; 100G", "1; 1", NORDIC, None, "planned"),
        ("bank.spare", 10, "H13", "100G", "1", None, "bank", "planned"),
        ("@bulk", 100, "191.3625", "=400G", "1", None, None, "planned"),
        ("007", 40, "C21", "100G", "1>2", None, None, "planned"),
        (None, None, "C31", None, "1", None, None, "reserved"),
    ]
    bank, *_ = cells(sheets["Circuits"], "Length (km)", "Latency (ms)", "GSNR (dB)", "Margin (dB)")
    assert bank == (450.5, pytest.approx(450.5 * 0.0049, abs=0.005), 14.5, -0.5)


def test_channels_and_the_links_that_they_light(sheets):
    assert cells(sheets["Channels"], "Channel id", "Circuits", "Fill (%)", "Margin (dB)") == [
        ("1", 2, 27.5, 1.23),
        ("2", 1, 10, -0.5),
        ("3", 1, 10, 4),
        ("4", 1, 40, 9),
        ("5", 0, None, None),
    ]
    assert cells(sheets["Link channels"], "To", "Fibre pair", "Names")[:5] == [
        (MARKUP, 1, "191.3625; C21"),
        (MARKUP, 1, "191.3625"),
        (MARKUP, 2, "C21"),
        (MATHS, 1, "H13"),
        ("Spur", 1, "C31 (reserved)"),
    ]


def test_failures_come_worst_first(sheets):
    rows = cells(sheets["Failures"], "Kind", "What fails", "Gb/s lost", "Ids lost", "Ids saved")
    assert rows[0] == ("site", FORMULA, 150, "bank; @bulk; 007", None)
    assert ("risk", "river", 140, "@bulk; 007", "bank") in rows
    assert len(rows) == 5 + 1 + 6


def test_the_summary_compares_with_muxponders(sheets):
    summary = {row[0]: row[1:] for row in sheets["Summary"]}
    assert summary["Whole order"][0] == 112_500
    assert summary["Total"] == ("Plan", "Muxponders", "Saved")
    assert summary["Cost"] == (50_100, 60_000, pytest.approx(0.165))
    assert (summary["Circuits planned"][0], summary["Circuits rejected"][0]) == (4, 1)


def test_an_extended_plan_orders_only_what_to_buy():
    plan = plans.extended_equipment()
    order = table_of(plan, "Order")
    assert [row[:2] for row in order.rows] == [
        ("100G transponder", 2),
        ("100G client port", 2),
        ("ROADM degree", 2),
        ("Amplifier", 4),
    ]
    assert [row[3] for row in order.sum_rows()] == [10_000, 13_000, 23_000]
    new = [row["channel_id"] for row in table_of(plan, "Transponders").records() if row["new"] == "yes"]
    assert new == ["4", "4"]


def test_the_amplifiers_that_gnpy_placed_replace_the_estimate():
    placed = (BillItem("b", "amplifier", "std_low_gain", 3, towards="c"),)
    order = table_of(replace(plans.awkward_equipment(), line_system=LineSystem({}, {}, placed)), "Order")
    assert [row[:2] for row in order.rows if "mplifier" in row[0]] == [("std_low_gain amplifier", 6)]
    assert not any("estimate" in note for note in order.notes)


def test_a_live_channel_of_unknown_mode_keeps_its_place_in_the_list():
    channels = [
        OpticalChannel("1", "abc", None, 192.1, 50, (1, 1), live=True),
        OpticalChannel("2", "cd", "100G", 192.1, 50, (1,)),
    ]
    plan = plans.equipped(plans.awkward().network, channels, [Circuit("x", 10, "abcd", "12")])
    assert [row["mode"] for row in view_of(plan).carried_table().records()] == ["?; 100G"]
    assert any("1 live channel of unknown mode" in note for note in table_of(plan, "Order").notes)


def test_pairs_that_share_something_are_listed():
    channels = [
        OpticalChannel(name, "ab", "100G", thz, 50, (1,)) for name, thz in (("1", 192.1), ("2", 192.2))
    ]
    circuits = [Circuit("x", 10, "ab", "1"), Circuit("y", 10, "ab", "2", protects="x")]
    best = EquipmentSettings(diversity="best")
    plan = plans.equipped(plans.awkward_equipment().network, channels, circuits, settings=best)
    assert list(table_of(plan, "Not diverse").rows) == [("x", "y", f"link {FORMULA}–{MARKUP}; risk river")]
    assert "x and y share link" in " ".join(plan.summary().split())


def test_parts_go_by_rate():
    items = [BillItem("a", "client port", part, 1) for part in ("100G", "2.5G", "40G", "100G")]
    assert [(item.part, item.quantity) for item in by_part(items)] == [("2.5G", 1), ("40G", 1), ("100G", 2)]


def test_every_sheet_is_fitted_to_the_page_and_wrapped_text_has_room(tmp_path):
    plan = plans.awkward_equipment()
    lost = replace(plan.rejected[0], reason="far too long " * 30)
    replace(plan, rejected=(lost,), network=replace(plan.network, name="R&D")).save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet in book:
        assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
        assert sheet.oddHeader.left.text == "R+D"  # "&D" would print the date
        assert sheet.oddHeader.right.text == "&A"  # the sheet's name
    sheet = book["Rejections"]
    assert sheet.row_dimensions[2].height / 15 * sheet.column_dimensions["F"].width > len(lost.reason)


def test_a_plan_that_carries_nothing_orders_nothing(tmp_path):
    sheets = sheets_of(plans.empty_equipment(), tmp_path)
    assert [row[3] for row in sheets["Order"] if row[0] == "Total"] == [0]
    assert (len(sheets["Circuits"]), len(sheets["Rejections"])) == (1, 2)


def test_an_inventory_orders_nothing_and_is_not_called_optimal():
    plan = plans.awkward_equipment()
    lit = tuple(replace(channel, live=True) for channel in plan.optical_channels)
    plan = replace(plan, optical_channels=lit, lower_bound=plan.cost)
    assert list(table_of(plan, "Order").rows) == []
    assert list(table_of(plan, "Bill of materials").rows)
    assert "nothing to buy" in plan.summary()
    assert "optimal" not in plan.summary()


@pytest.mark.parametrize(
    ("job", "demands", "catalogue"), [("metro", "services", "metro"), ("national", "demands", "coherent")]
)
def test_a_buyer_can_recount_the_order_from_the_circuits_alone(tmp_path, job, demands, catalogue):
    *network, wanted = (plans.EXAMPLES / job / f"{name}.csv" for name in ("sites", "links", demands))
    plan = grooming.plan(network, wanted, equipment=catalogue, time_limit=0)
    sheets = sheets_of(plan, tmp_path)
    parts, modes, lit = Counter(), {}, set()
    for gbps, route, channels, ridden in cells(sheets["Circuits"], "Gb/s", "Route", "Channel id", "Mode"):
        parts[f"{gbps}G client port"] += 2
        modes.update(zip(channels.split("; "), ridden.split("; "), strict=True))
        lit.update(map(frozenset, pairwise(route.split(">"))))
    parts.update(f"{mode} transponder" for mode in modes.values() for _ in "AZ")
    spans = nx.Graph()  # which run on through a passive site where just two lit links meet
    for link in lit:
        spans.add_node(link)
        for site in (site for site in link if plan.network.site[site].switching == "passive"):
            if len(meeting := [each for each in lit if site in each]) == 2:
                spans.add_edge(*meeting)
    for run in nx.connected_components(spans):
        parts["Amplifier"] += 2 * math.ceil(sum(plan.network.link(*link).length_km for link in run) / 80)
    for link in lit:
        parts["ROADM degree"] += sum(plan.network.site[site].switching != "passive" for site in link)
    order = cells(sheets["Order"], "Part", "Quantity", "Unit price")
    assert {part: count for part, count, _ in order if "Switching" not in part} == parts
    assert len(cells(sheets["Transponders"], "Site")) == 2 * len(modes)
    totals = [
        row[-1] for title in ("Order", "Bill of materials") for row in sheets[title] if row[0] == "Total"
    ]
    assert totals == [sum(count * price for _, count, price in order)] * 2


def test_cwdm_channels_have_their_names_and_each_takes_an_eighteenth_of_the_band(tmp_path):
    line = Network([Site("a"), Site("b")], [Link("a", "b", 20)])
    rules = {"equipment": "metro", "grid": "cwdm", "time_limit": 0}
    plan = grooming.plan(line, [Demand("a", "b", 9, gbps=100)], **rules)
    sheets = sheets_of(plan, tmp_path)
    tunings = sorted(cells(sheets["Channels"], "Channel", "nm"))
    assert tunings == [(f"CWDM {nm}", nm) for nm in range(1271, 1451, 20)]
    assert cells(sheets["Links"], "Band in use (%)") == [(50,)]
    assert {item.kind for item in plan.bill_of_materials} == {"transponder", "client port"}
    assert "9 channels, 50% of the band" in plan.summary()
    assert min(block.high - block.low for block in view_of(plan).spectrum.blocks) > 2  # THz, for 20 nm
    assert grooming.plan(line, live=tmp_path / "plan.xlsx", **rules).link_use == plan.link_use

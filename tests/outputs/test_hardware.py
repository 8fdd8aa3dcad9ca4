"""Real parts in the workbook and the patch list, against figures worked out from `plans`."""

import re
from collections import Counter
from dataclasses import replace

import openpyxl
import pytest

import grooming
from grooming.model.equipment.bill import by_part
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.settings import EquipmentSettings
from grooming.outputs.forecast import yearly_paths
from grooming.outputs.view import view_of
from tests.outputs import plans
from tests.outputs.plans import FORMULA, MARKUP, NORDIC
from tests.outputs.test_order import cells, table_of
from tests.outputs.test_spreadsheets import rows_of, sheets_of


@pytest.fixture(scope="module")
def cards(tmp_path_factory):
    return sheets_of(plans.on_cards(), tmp_path_factory.mktemp("cards"))


@pytest.fixture(scope="module")
def filters(tmp_path_factory):
    return sheets_of(plans.on_filters(), tmp_path_factory.mktemp("filters"))


def test_the_order_is_by_part_number_with_each_lease_on_its_own(cards):
    assert list(cards)[:4] == ["Summary", "Order", "Sites", "Patch list"]
    assert cards["Order"][:14] == [
        (
            "Part number",
            "Description",
            "Quantity",
            "Unit price",
            "Total",
            "Currency",
            "Slots",
            "Rack units",
            "Watts",
        ),
        ("=ADM", "Card with 2 line ports and 5 cages", 3, 9000, 27_000, "EUR", 3, None, 300),
        ("MXP", "Mux", 1, 6000, 6000, "EUR", 2, None, 100),
        ("DCO", "Line optic for 200G", 6, 4000, 24_000, "EUR", None, None, 120),
        ("QSFP", "Client port for 100G", 4, 500, 2000, "EUR", None, None, None),
        ("SFP", "Client port for 10G", 2, 100, 200, "EUR", None, None, None),
        ("S4", "Shelf of 4 slots", 3, 3000, 9000, "EUR", None, 6, 150),
        (None, "ROADM degree", 4, 2000, 8000, "EUR", None, None, None),
        (None, "Amplifier", 6, 1000, 6000, "EUR", None, None, None),
        (None, f"Lease of a pair for a year, {MARKUP}–{NORDIC}", 3, 1000, 3000, "EUR", None, None, None),
        (None,) * 9,
        ("Equipment", None, None, None, 82_200, None, None, None, None),
        ("Fibre and leases", None, None, None, 3000, None, None, None, None),
        ("Total", None, None, None, 85_200, "EUR", 5, 6, 670),
    ]


def test_the_sites_and_the_links_add_up_to_the_order(cards):
    assert cells(cards["Sites"], "Site", "Total", "Slots", "Rack units", "Watts") == [
        (FORMULA, 18_600, 1, 2, 170),
        (MARKUP, 35_000, 3, 2, 310),
        (NORDIC, 22_600, 1, 2, 190),
        ("(along the links)", 9000, 0, 0, 0),
    ]
    assert cells(cards["Links"], "In use", "Paid for fibre") == [("lit", None), ("lit", 3000), ("dark", None)]
    assert cells(cards["Circuits"], "Latency (ms)", "Max latency (ms)") == [(0.783, None), (0.783, 0.8)]


@pytest.mark.parametrize("make", [plans.on_cards, plans.on_filters, plans.extended_equipment])
def test_each_total_is_a_formula_that_gives_its_stored_value(tmp_path, make):
    make().save(path := tmp_path / "plan.xlsx")
    formulas, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)

    def worked_out(sheet, text):
        if summed := re.fullmatch(r"=SUM\((\w+):?(\w*)\)", text):
            return sum(cell.value or 0 for (cell,) in sheet[summed[1] : summed[2] or summed[1]])
        if "!" in text:
            return values["Order"][text.partition("!")[2]].value
        one, other = text[1:].split("*")
        return sheet[one].value * sheet[other].value

    for title in "Summary", "Order", "Sites", "Bill of materials":
        found = [cell for row in formulas[title].rows for cell in row if cell.data_type == "f"]
        assert found
        for cell in found:
            assert worked_out(values[title], cell.value) == values[title][cell.coordinate].value
    assert formulas["Summary"]["B4"].data_type == "f"
    assert values["Summary"]["B4"].value == view_of(make()).order.price


def test_the_patch_list_has_both_ends_of_each_circuit_and_channel_and_each_hand_over(cards):
    headings = "Site", "Cord", "Circuit id", "Channel id", "Slot", "Port", "To slot", "To port"
    assert cells(cards["Patch list"], *headings) == [
        (FORMULA, "client", "tight", "1", 1, "client 2", None, None),
        (FORMULA, "client", "far", "1", 1, "client 4", None, None),
        (FORMULA, "line", None, "1", 1, "line 1", None, "191.3625"),
        (MARKUP, "line", None, "3", 1, "line 2", None, "C15"),
        (MARKUP, "hand-over", "far", "1; 3", 3, "client 5", 1, "client 4"),
        (MARKUP, "line", None, "1", 3, "line 1", None, "191.3625"),
        (MARKUP, "cross-connect", "tight", "2; 1", 3, "line 2", 3, "line 1"),
        (MARKUP, "line", None, "2", 3, "line 2", None, "191.3625"),
        (NORDIC, "client", "tight", "2", 2, "client 1", None, None),
        (NORDIC, "client", "far", "3", 2, "client 4", None, None),
        (NORDIC, "line", None, "3", 2, "line 1", None, "C15"),
        (NORDIC, "line", None, "2", 2, "line 2", None, "191.3625"),
    ]
    assert cells(cards["Patch list"], "Far end")[1] == (f"{NORDIC}: =ADM, shelf 1, slot 2, client 4",)


def test_the_patch_list_follows_light_through_filters_and_amplifiers(filters):
    assert cells(filters["Patch list"], "Site", "Cord", "Unit", "Port", "To unit", "To port") == [
        ("a", "line", None, None, "FA", "drop 1"),
        ("a", "line", None, None, "FA", "drop 3"),
        ("a", "link", "FA", "line", "pair 1 to b", None),
        ("b", "line", None, None, "FB", "drop 1"),
        ("b", "link", "FB", "line", "pair 1 to a", None),
        ("b", "express, one way", "FB", "express out", "pair 1 to c", "transmit"),
        ("b", "express, one way", "pair 1 to c", "receive", "P", "in"),
        ("b", "express, one way", "P", "out", "FB", "express in"),
        ("c", "line", None, None, "pair 1 to b", None),
    ]


def test_each_channel_has_its_loss_element_by_element(filters):
    losses = cells(filters["Losses"], "Channel id", "From", "Element", "Where", "Loss (dB)", "Margin (dB)")
    assert [row[2:] for row in losses if row[:2] == ("2", "a")] == [
        ("add", "a", 2, None),
        ("fibre", "a–b", 6, None),
        ("express", "b", 0.5, None),
        ("fibre", "b–c", 12, None),
        ("hut", "b–c", -20, None),
        ("fibre", "b–c", 18, 4.5),
    ]
    assert cells(filters["Filters"], "Site", "Part", "Channels", "Lit", "Ports free") == [
        ("a", "F4", "C14 to C17", "C14; C16", 2),
        ("b", "F1", "C14", "C14", 0),
    ]
    assert cells(filters["Amplifiers"], "Stands as", "Site", "At kilometre")[::2] == [
        ("hut", None, 48),
        ("preamplifier", "b", 120),
    ]


def test_sncp_shares_a_client_port_and_optical_protection_goes_through_a_switch():
    plan = plans.protected_in_each_way()
    patches = [row for row in table_of(plan, "Patch list").records() if row["site"] == "a"]
    assert [
        (row["cord"], row["channel_id"], row["unit"], row["port"], row["to_port"]) for row in patches
    ] == [
        ("client", "1", "channel 1", "client 1", None),
        ("cross-connect", "2", "channel 1", "client 1", "line"),
        ("client", "3", "channel 3", "client 1", None),
        ("line", "1", "channel 1", "line", "C21"),
        ("line", "2", "channel 2", "line", "C21"),
        ("line", "3", "channel 3", "line", "common"),
        ("line", "3", "channel 3", "working", "C22"),
        ("line", "4", "channel 3", "spare", "C22"),
    ]
    screen = " ".join(plan.summary().split())
    assert "Protected 2 of 2 working circuits" in screen and "unknown" not in screen
    assert "the nearest is o.spare, at 0.98 of 1 ms" in screen


@pytest.mark.parametrize("ending", ["xlsx", "csv", "graphml"])
def test_the_kind_of_protection_reads_back(tmp_path, ending):
    plan = plans.protected_in_each_way()
    plan.save(path := tmp_path / f"plan.{ending}")
    demands = (grooming.read(plan.network, path) if ending == "csv" else grooming.read(path)).demands
    assert [(d.id, d.protection) for d in demands] == [("s", "SNCP"), ("o", "optical")]


def test_only_what_an_extension_adds_is_new_in_the_patch_list():
    patches = list(table_of(plans.extended_equipment(), "Patch list").records())
    assert [(row["cord"], row["channel_id"]) for row in patches if row["new"] == "yes"] == [
        ("client", "4"),
        ("line", "4"),
    ] * 2


@pytest.mark.parametrize("name", ["north.patch.csv", "patch.csv", "Patch list.CSV", "north-patch.csv"])
def test_a_file_named_for_the_patch_list_gets_it(tmp_path, name):
    plans.on_cards().save(tmp_path / name)
    first = rows_of(tmp_path / name)[0]
    assert [first[key] for key in ("site", "shelf", "slot", "port")] == [f"'{FORMULA}", "1", "1", "client 2"]
    plans.on_cards().save(yearly := yearly_paths(tmp_path / name, 1)[0])
    assert "1" in yearly.name and rows_of(yearly)[0] == first


def test_other_names_keep_the_table_of_circuits(tmp_path):
    plans.on_cards().save(tmp_path / "dispatch.csv")
    assert [row["id"] for row in rows_of(tmp_path / "dispatch.csv")] == ["far", "tight"]
    with pytest.raises(grooming.InputError, match="only a plan made with --equipment has a patch list"):
        plans.awkward().save(tmp_path / "north.patch.csv")


@pytest.mark.parametrize("ending", ["xlsx", "graphml"])
@pytest.mark.parametrize("make", [plans.on_cards, plans.on_filters])
def test_prices_losses_and_limits_read_back(tmp_path, make, ending):
    plan = make()
    plan.save(path := tmp_path / f"plan.{ending}")
    reading = grooming.read(path)
    given = [[(k.price, k.lease_per_year, k.loss_db) for k in each.network.links] for each in (reading, plan)]
    assert given[0] == given[1]
    assert not any("ignored" in note or "status" in note for note in reading.notices)
    assert [d.max_latency_ms for d in reading.demands] == [c.max_latency_ms for c in plan.circuits]


@pytest.mark.parametrize(
    ("grid", "used", "free"), [("flex", 100, 4700), ("dwdm50", 2, 94), ("dwdm100", 2, 46)]
)
def test_the_room_on_a_link_is_counted_as_its_grid_has_it(grid, used, free):
    channels = [OpticalChannel(str(k), "ab", "100G", 192 + k, 50, (1,)) for k in (1, 2)]
    circuits = [Circuit(c.id, 10, "ab", c.id) for c in channels]
    plan = plans.equipped(plans.awkward().network, channels, circuits, settings=EquipmentSettings(grid=grid))
    ((link, room),) = view_of(plan).spectrum.fullest_links(3)
    assert (link, room.channels, room.used, room.free) == (0, 2, used, free)


def test_the_fullest_link_is_the_one_with_the_least_room_and_not_the_most_channels():
    plan = plans.awkward_equipment()
    third = OpticalChannel("6", ("b", "c"), "100G", 193.1, 50, (2,))
    rooms = view_of(replace(plan, optical_channels=(*plan.optical_channels, third))).spectrum.fullest_links(5)
    assert [(link, room.channels, room.free) for link, room in rooms[:3]] == [
        (0, 2, 4675),
        (3, 1, 4700),
        (1, 3, 9425),
    ]


def test_a_part_whose_id_no_file_can_hold_is_still_drawn(tmp_path):
    plan = plans.on_filters()
    *huts, preamplifier = plan.hardware.amplifiers
    hardware = replace(plan.hardware, amplifiers=(*huts, replace(preamplifier, id="\ud800")))
    replace(plan, hardware=hardware).save(tmp_path / "report.html")
    assert r'data-unit="\ud800"' in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("files", "catalogue"),
    [("metro/links metro/services", "cards"), ("metro-ring/spans metro-ring/circuits", "filters")],
)
def test_a_planned_patch_list_uses_no_port_twice_and_each_optic_that_is_ordered(files, catalogue):
    network, demands = (plans.EXAMPLES / f"{name}.csv" for name in files.split())
    plan = grooming.plan(network, demands, equipment=catalogue, time_limit=0)
    cords = [row for row in table_of(plan, "Patch list").records() if row["cord"] != "cross-connect"]
    ports = [(row["site"], row[f"{end}unit"], row[f"{end}port"]) for row in cords for end in ("", "to_")]
    assert max(Counter(port for port in ports if port[1] and not port[1].startswith("pair")).values()) == 1
    plugged = Counter()
    for row in cords:
        if row["pluggable"]:
            plugged[row["pluggable"]] += 1 + (row["cord"] == "hand-over")
    optics = (item for item in by_part(plan.bill_of_materials) if item.kind in ("line optic", "client port"))
    assert plugged == {item.part: item.quantity for item in optics}


def test_only_a_bundled_catalogues_prices_are_called_illustrative():
    bundled = replace(plans.example_equipment(), notices=())
    own = replace(plans.on_cards(), equipment=plans.on_cards().equipment.model_copy(update={"name": "cards"}))
    assert ["illustrative" in " ".join(table_of(plan, "Order").notes) for plan in (bundled, own)] == [
        True,
        False,
    ]

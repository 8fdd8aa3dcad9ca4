import importlib.util
import re

import pytest

import grooming
from grooming import InputError
from grooming.cli.listings import equipment
from grooming.planning.equipment.catalogues import bundled_names, bundled_text, read_equipment
from grooming_topologies.network import Link, Network, Site

PAIR = Network([Site("a"), Site("b")], [Link("a", "b", 60)])
MODE = '[[modes]]\nname = "100G"\ngbps = 100\nreach_km = 500\nwidth_ghz = 50\nprice = 5\n'
PRICED = "switching_price_per_gbps = 1\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (path := tmp_path / "optics.toml").write_bytes(text.encode(encoding))
        return path

    return save


def planned(catalogue, demands=None, **rules):
    return grooming.plan(PAIR, demands, equipment=catalogue, time_limit=0, **rules)


@pytest.mark.parametrize(("name", "rates"), [("coherent", (100, 800)), ("metro", (10, 100))])
def test_a_bundled_catalogue_prices_every_part_and_says_that_the_prices_are_illustrative(name, rates):
    plan = planned(name)
    speeds = [mode.gbps for mode in plan.equipment.modes]
    assert (min(speeds), max(speeds)) == rates
    assert {item.kind for item in plan.bill_of_materials if item.price} == {
        *("transponder", "client port", "ROADM degree", "amplifier")
    }
    assert any("illustrative" in notice for notice in plan.notices)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", bundled_names())
def test_a_printed_catalogue_reads_back_as_windows_saves_it(name, encoding, saved, capsys):
    equipment(name)
    copy = read_equipment(saved(capsys.readouterr().out.replace("\n", "\r\n"), encoding))
    assert copy.catalogue.model_dump() == read_equipment(name).catalogue.model_dump() | {"name": "optics"}


def test_with_no_name_the_catalogues_are_listed(capsys):
    equipment()
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == bundled_names()
    with pytest.raises(InputError, match="there are cards, coherent, filters and metro"):
        bundled_text("longhaul")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            MODE.replace("reach_km", "reach"),
            "modes[0].reach (mode '100G'): no such key; did you mean reach_km?",
        ),
        (MODE.replace("reach_km = 500\n", ""), "modes[0].reach_km (mode '100G'): this is missing"),
        (MODE.replace("= 100\n", '= "100G"\n'), "modes[0].gbps (mode '100G'): this is '100G'; give a number"),
        (MODE.replace("price = 5", "price = -5"), "modes[0].price (mode '100G'): this is -5"),
        (MODE.replace("= 500", "= nan"), "modes[0].reach_km"),
        (MODE + PRICED, "switching_price_per_gbps (mode '100G'): this is a key of the whole catalogue"),
        (MODE.replace("[[modes]]", "[modes]"), "headed [[modes]]"),
        (MODE + MODE, "2 of the modes have the name '100G'"),
        ("band_thz = [1530, 1565]\n" + MODE, "band_thz[0]: this is 1530; give the two edges in THz"),
        ("band_thz = [196, 191]\n" + MODE, "band_thz must rise"),
        ("client_ports = [{gbps = 1, price = 1}, {gbps = 1, price = 2}]\n" + MODE, "client_ports: 2 have"),
        (PRICED, "modes: this is missing"),
        ("# to do", "holds no catalogue"),
        ("modes = = 3", "not TOML: Invalid value (at line 1"),
        ('gnpy_library = "C:\\gnpy\\eqpt.json"', "write a Windows path with /"),
        ('gnpy_library = "absent.json"', "gnpy_library: there is no file 'absent.json'"),
        ('{"elements": []}', "not a whole GNPy equipment library"),
    ],
)
def test_an_error_names_the_file_and_the_key(text, words, saved):
    with pytest.raises(InputError, match=r"optics\.toml.*" + re.escape(words)):
        read_equipment(saved(text))


@pytest.mark.parametrize(
    ("text", "grid", "words"),
    [
        (MODE, "flex", "switching costs nothing"),
        (PRICED + MODE.replace("= 50\n", "= 40\n"), "flex", "100G from 40 to 50"),
        (PRICED + MODE + MODE.replace("100G", "wide").replace("= 50\n", "= 75\n"), "dwdm50", "wide (75 GHz)"),
    ],
)
def test_what_is_assumed_or_unused_is_mentioned(text, grid, words, saved):
    assert any(words in notice for notice in planned(saved(text), grid=grid).notices)
    assert not any(words in notice for notice in planned(saved(PRICED + MODE), grid=grid).notices)


def test_a_band_may_span_c_and_l(saved):
    demands = [grooming.Demand("a", "b", count=150, gbps=100)]
    plan = planned(saved("band_thz = [186.0, 196.125]\n" + MODE), demands)
    assert {channel.fibres for channel in plan.optical_channels} == {(1,)}
    assert min(channel.thz for channel in plan.optical_channels) == 186.025


def test_a_margin_needs_a_library():
    with pytest.raises(InputError, match="--margin needs a GNPy library"):
        planned("metro", margin_db=1)


def test_without_gnpy_a_library_says_how_to_install_it(saved, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    sections = ", ".join(
        f'"{name}": [{{}}]' for name in ("Transceiver", "Edfa", "Fiber", "Roadm", "Span", "SI")
    )
    with pytest.raises(InputError, match=re.escape('pip install ".[gnpy]"')):
        read_equipment(saved(f"{{{sections}}}"))

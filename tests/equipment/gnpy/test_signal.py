import json
import math
import re
import shutil
import warnings
from itertools import combinations, pairwise

import pytest

import grooming
from grooming import Demand, InputError
from grooming.equipment.gnpy import judge, propagation
from grooming.equipment.gnpy.lines import connections
from grooming.planning.choice import choose
from grooming.planning.inputs import read
from grooming_topologies.network import Link, Network, Site

OPEN_ROADM = "eqpt_config_openroadm_ver5.json"


def chain(*km, passive=""):
    names = "abcdefg"[: len(km) + 1]
    sites = [Site(name, switching="passive" if name in passive else None) for name in names]
    return Network(sites, [Link(*ends, length) for ends, length in zip(pairwise(names), km, strict=True)])


def planned(network, demands, equipment, **rules):
    return grooming.plan(network, demands, equipment=equipment, time_limit=0, **rules)


def assert_gnpy_agrees(plan, answers):
    assert answers.keys() == plan.optical_channel.keys() != set()
    for name, (request, there, back) in answers.items():
        channel = plan.optical_channel[name]
        assert request.blocking_reason is None
        assert f"{request.tsp}/{request.tsp_mode}" == plan.mode_of(channel).name
        slot = round((channel.thz - 193.1) / 0.00625), channel.width_ghz / 12.5
        assert slot in zip(request.N, request.M, strict=True)
        km = sum(getattr(element.params, "length", 0) for element in there) / 1000
        assert km == pytest.approx(plan.network.length_km(channel.route), rel=0.05)
        margin = min(min(path[-1].remaining_margin) for path in (there, back)) - plan.settings.margin_db
        assert 0 <= channel.margin_db <= margin + 1e-9 < channel.margin_db + 0.0101


def own_network(path, lines, **fibre):
    """Write a GNPy network, from (start, end, km) of each fibre."""
    sites = sorted({site for line in lines for site in line[:2]})
    elements = [{"uid": site, "type": "Roadm", "params": {"target_pch_out_db": -23}} for site in sites]
    joins = []
    for number, (start, end, km) in enumerate(lines):
        params = {"length": km, "length_units": "km", "loss_coef": 0.22, "con_in": 0.5, "con_out": 0.5}
        elements.append(
            {"uid": f"f{number}", "type": "Fiber", "type_variety": "SSMF", "params": params} | fibre
        )
        joins += connections([start, f"f{number}", end])
    path.write_text(json.dumps({"metadata": ["refused"], "elements": elements, "connections": joins}))
    return path


def test_gnpy_passes_an_export_with_second_fibre_pairs_and_finds_the_same_margins(library, path_request):
    demands = [Demand("a", "d", gbps=400, count=5), Demand("b", "c", gbps=100, count=3)]
    plan = planned(chain(400, 500, 300), demands, library(), margin_db=1)
    assert max(max(channel.fibres) for channel in plan.optical_channels) > 1
    assert all(len(circuit.rides) > 1 for circuit in plan.circuits if circuit.gbps == 400)
    assert any("auto-design placed the amplifiers" in notice for notice in plan.notices)
    with pytest.warns(UserWarning, match="another fibre pair"):
        assert_gnpy_agrees(plan, path_request(plan))


@pytest.mark.parametrize("minimize", ["cost", "order"])
def test_gnpy_passes_an_optically_protected_channel_on_both_routes(library, tmp_path, path_request, minimize):
    library()
    parts = 'gnpy_library = "eqpt_config.json"\nprotection_switch_price = 1\namplifier_price = 1\n'
    (toml := tmp_path / "prices.toml").write_text(parts)
    ring = Network([*map(Site, "abc")], [Link("a", "b", 80), Link("a", "c", 600), Link("c", "b", 600)])
    plan = planned(ring, [Demand("a", "b", 2, gbps=100, protection="optical")], toml, minimize=minimize)
    working, spare = plan.optical_channels
    assert spare.protects == working.id and 0 <= spare.margin_db < working.margin_db
    assert_gnpy_agrees(plan, path_request(plan))


def test_a_gnpy_workbook_keeps_its_amplifiers(examples, library, path_request, capfd):
    workbook = examples / "meshTopologyExampleV2.xls"
    plan = planned(workbook, [("Brest_KLA", "Vannes_KBE"), ("Lannion_CAS", "Rennes_STA")], library())
    assert capfd.readouterr() == ("", "")
    kinds = {element["type"] for element in plan.line_system.network["elements"]}
    assert "Fused" in kinds
    assert_gnpy_agrees(plan, path_request(plan))


def test_a_gnpy_network_is_judged_as_gnpy_would_judge_the_file_itself(library, tmp_path, path_request):
    from gnpy.tools.json_io import load_equipment, network_from_json
    from gnpy.tools.worker_utils import designed_network, planning

    # The way back is the worse, the first fibre from a is a longer parallel one, and ageing counts once.
    lines = [("a", "b", 330), ("b", "a", 330), ("b", "c", 100), ("c", "b", 104)]
    path = library(edit=lambda data: data["Span"][0].update(EOL=1.5))
    network = own_network(tmp_path / "net.json", [("a", "b", 500), ("b", "a", 500), *lines])
    plan = planned(network, [("a", "c")], path)
    assert_gnpy_agrees(plan, path_request(plan))

    original = json.loads(own_network(tmp_path / "net.json", lines).read_text())
    for site in "ac":
        original["elements"].append({"uid": f"trx {site}", "type": "Transceiver"})
        original["connections"] += connections([f"trx {site}", site, f"trx {site}"])
    equipment = load_equipment(path)
    graph = designed_network(equipment, network_from_json(original, equipment))[0]
    services = json.loads((tmp_path / "export/services.json").read_text())
    del services["path-request"][0]["explicit-route-objects"]
    _, (there,), (back,), *_ = planning(graph, equipment, services)
    assert min(there[-1].snr_01nm) != pytest.approx(min(back[-1].snr_01nm), abs=0.03)
    worst = min(*there[-1].snr_01nm, *back[-1].snr_01nm)
    assert plan.optical_channels[0].gsnr_db == pytest.approx(worst, abs=0.011)


def test_reach_is_just_what_gnpy_allows_with_penalties_and_limits(library):
    engine = choose(read(chain(60, 500, 130, 450)), {"equipment": library(OPEN_ROADM)}).engine
    verdicts = []
    for start, end in combinations(range(5), 2):
        route = tuple("abcde"[start : end + 1])
        offered = {(mode.gbps, mode.width_ghz) for mode in engine.reach.modes(route)}
        closing = [mode for mode in engine.catalogue.modes if engine.reach.spare_db(route, mode.name) >= 0]
        assert offered >= {(mode.gbps, mode.width_ghz) for mode in closing}
        for mode in engine.catalogue.modes:
            verdicts.append(engine.reach.spare_db(route, mode.name))
            assert engine._judge.estimated_margin_db(route, mode.name) == pytest.approx(
                verdicts[-1], abs=0.05
            )
    assert -math.inf in verdicts and max(verdicts) > 0


@pytest.mark.parametrize(("error_db", "switching"), [(6, "adm"), (-0.5, "none")])
def test_a_wrong_estimate_is_mended_to_the_same_cost(error_db, switching, library, monkeypatch):
    network, demands = (
        chain(300, 300, 300, 300, 300),
        [Demand("a", "f", gbps=400), Demand("a", "c", gbps=100)],
    )
    right = planned(network, demands, library(), switching=switching)
    estimate = judge.estimated_gsnr_db
    monkeypatch.setattr(judge, "estimated_gsnr_db", lambda *parts: estimate(*parts) + error_db)
    # Another library, so that no verdict is remembered.
    other = library(edit=lambda data: data["Fiber"].pop())
    mended = planned(network, demands, other, switching=switching)
    assert len(mended.optical_channels) > 2
    assert mended.lower_bound <= mended.cost == right.cost
    assert ("below -0.05 dB" in mended.notices[-1]) == (error_db > 0)


def test_a_gloomy_estimate_rejects_nothing_and_a_passive_site_gets_no_roadm(library, monkeypatch):
    monkeypatch.setattr(judge, "estimated_gsnr_db", lambda *parts: -math.inf)
    plan = planned(chain(30, 30, 30, passive="bc"), [Demand("a", "d", gbps=400)], library())
    assert [channel.route for channel in plan.optical_channels] == [tuple("abcd")]
    assert sum(item.quantity for item in plan.bill_of_materials if item.kind == "amplifier") == 4
    with pytest.raises(InputError, match="no ROADM at b"):
        grooming.extend(plan, [("a", "b")], time_limit=0)
    assert not planned(chain(30, 30, 30, passive="bc"), [("a", "b")], library()).rejected


def test_a_link_that_nothing_crosses_rejects_its_circuits(library, tmp_path):
    (rejection,) = planned(chain(100), None, library(), margin_db=40).rejected
    assert "GNPy" in rejection.reason
    plan = planned(own_network(tmp_path / "net.json", [("a", "b", 80)]), None, library())
    assert plan.rejected and any("a fibre in each direction" in notice for notice in plan.notices)


def test_a_saved_plan_extends_and_compares(library, tmp_path):
    network, path = chain(200, 200), library()
    trials = grooming.compare(network, equipment=path, time_limit=0)
    assert all(channel.margin_db > 0 for trial in trials for channel in trial.plan.optical_channels)
    trials[1].plan.save(tmp_path / "plan.json")
    path.unlink()
    plan = grooming.extend(tmp_path / "plan.json", [Demand("a", "c", gbps=400)], time_limit=0)
    assert plan.line_system == trials[1].plan.line_system
    assert plan.extension.new_channels and all(channel.gsnr_db for channel in plan.optical_channels)


def test_live_channels_get_a_margin_and_a_warning(library, tmp_path):
    rows = ["far,a>b>c,400G,193.1,Voyager/mode 2", "near,a>b,100G,193.2,Voyager/mode 1", "alien,b>c,,193.2,"]
    (live := tmp_path / "lit.csv").write_text("\n".join(["id,route,rate,channel,mode", *rows]))
    with pytest.warns(UserWarning, match="negative margin on 1 live channel"):
        plan = planned(chain(900, 900, passive="b"), None, library(), live=live)
    channel = {channel.mode: channel for channel in plan.optical_channels}
    far, near = channel["Voyager/mode 2"], channel["Voyager/mode 1"]
    assert far.margin_db == pytest.approx(far.gsnr_db - 21 - 2, abs=0.011)
    assert far.margin_db < 0 < near.margin_db and channel[None].margin_db is None


def test_processes_and_shared_starts_change_no_verdict(library, monkeypatch):
    found = choose(read(chain(70, 90, 60, 50)), {"equipment": library(OPEN_ROADM)}).engine._judge
    request = list(found._requests.values())[1]
    paths = [found.lines.path(tuple(route)) for route in ("abc", "abcde", "ab", "abcd", "edc")]
    alone = [found._simulator.receive([path], request)[0] for path in paths]
    monkeypatch.setattr(propagation, "_LEAST_ELEMENTS", {"fork": 0, "spawn": 0})
    monkeypatch.setattr(propagation.multiprocessing, "parent_process", lambda: None)
    together = propagation.receptions(found._simulator, [(paths[:4], request), (paths[4:], request)], 2)
    assert list(together) == [alone[:4], alone[4:]] and len(set(alone)) == 5


def test_listed_parts_price_gnpys_line_and_a_measured_loss_lowers_its_margin(library, tmp_path):
    library()
    (toml := tmp_path / "parts.toml").write_text(
        'gnpy_library = "eqpt_config.json"\n'
        'modes = [{name = "Voyager/mode 1", price = 5}]\n'
        'filters = [{part = "F", price = 1, channels = 4, drop_db = 2}]\n'
        'roadms = [{part = "R", price = 900, drop_db = 7, express_db = 7}]\n'
        'amplifiers = [{part = "A", price = 20, gain_db = 20}]\n'
    )
    clean = chain(80)
    lossy = Network(clean.sites, [Link("a", "b", 80, loss_db=24)])
    one, other = (planned(network, [Demand("a", "b", gbps=100)], toml) for network in (clean, lossy))
    assert one.optical_channels[0].gsnr_db > other.optical_channels[0].gsnr_db + 1
    assert one.cost == 2 * 5 + 2 * 900 + 4 * 20
    assert any("did not use [[filters]]" in notice for notice in one.notices)


def test_a_catalogue_prices_a_librarys_modes(library, tmp_path, examples, path_request):
    def use_own_file(data):
        data["Edfa"][0]["advanced_config_from_json"] = "ours.json"

    library(edit=use_own_file)
    modes = '[[modes]]\nname = "Voyager/mode 1"\nprice = 5\n[[modes]]\nname = "Voyager/mode 2"\nprice = 30\n'
    (toml := tmp_path / "prices.toml").write_text(f'gnpy_library = "eqpt_config.json"\n{modes}')
    with pytest.raises(InputError, match=r"needs the file ours\.json"):
        planned(chain(80), None, toml)
    shutil.copy(examples / "std_medium_gain_advanced_config.json", tmp_path / "ours.json")
    plan = planned(chain(80), [Demand("a", "b", gbps=100, count=2)], toml, grid="dwdm100")
    assert plan.cost == 20 and any("2 unlisted modes" in notice for notice in plan.notices)
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert_gnpy_agrees(plan, path_request(plan))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '[[modes]]\nname = "Voyager/mode1"',
            "modes[0].name: the library has no mode 'Voyager/mode1'; did you",
        ),
        ('[[modes]]\nname = "Voyager/mode 1"\nreach_km = 9', "modes[0].reach_km: GNPy decides"),
        ('[[modes]]\nname = "Voyager/mode 1"\nwidth_ghz = 25', "min_spacing, 37.5"),
        ('modes = [{name = "Voyager/mode 1", price = 9}, {name = "Voyager/mode 2"}]', "price of mode"),
        ("band_thz = [186, 190]", "band_thz: the transceivers cover only"),
    ],
)
def test_errors_in_a_catalogue_that_names_a_library(text, words, library, tmp_path):
    (toml := tmp_path / "prices.toml").write_text(f'gnpy_library = "{library().name}"\n{text}')
    with pytest.raises(InputError, match=re.escape(words)):
        planned(chain(80), None, toml)


def test_gnpys_errors_become_ours_and_it_prints_nothing(library, tmp_path, capfd):
    network = own_network(tmp_path / "net.json", [("a", "b", 80), ("b", "a", 80)], type_variety="glass")
    with pytest.raises(InputError, match=r"net\.json: GNPy cannot use this: .*glass"):
        planned(network, None, library())
    with pytest.raises(InputError, match=r"eqpt_config\.json: GNPy cannot use this: .*colour"):
        planned(chain(80), None, library(edit=lambda data: data["Span"][0].update(colour=1)))
    with pytest.raises(InputError, match="only a plan that GNPy judged"):
        planned(chain(80), None, "metro").save(tmp_path / "plan.gnpy.zip")
    assert capfd.readouterr() == ("", "") and not (tmp_path / "plan.gnpy.zip").exists()


def weak_transmitters(data):
    data["SI"][0]["tx_power_dbm"] = -32


def test_a_weak_transmitter_weakens_only_the_first_line(library):
    judged = choose(read(chain(80, 80, 80)), {"equipment": library(edit=weak_transmitters)}).engine._judge
    for route in tuple("abc"), tuple("abcd"):
        verdict = judged.verdict(route, "Voyager/mode 1")
        assert judged.estimated_margin_db(route, "Voyager/mode 1") == pytest.approx(
            verdict.margin_db, abs=0.05
        )


def test_a_regenerator_is_bought_only_if_gnpy_fails_the_channel_without_it(library, monkeypatch):
    estimate = judge.estimated_gsnr_db
    monkeypatch.setattr(
        judge, "estimated_gsnr_db", lambda parts, to: estimate(parts, to) - 9 * (len(parts) > 3)
    )
    plan = planned(chain(81, 81), [Demand("a", "c", gbps=400)], library())
    assert [channel.route for channel in plan.optical_channels] == [tuple("abc")]


@pytest.mark.parametrize("amplified", [True, False])
def test_gnpy_passes_channels_on_a_line_with_no_amplifier(library, tmp_path, path_request, amplified):
    lines = [("a", "b", 5), ("b", "a", 5), *[("b", "c", 80), ("c", "b", 80)] * amplified]
    topology = json.loads(own_network(path := tmp_path / "net.json", lines).read_text())
    del topology["connections"][:4]
    for number, (start, end, _) in enumerate(lines[:2]):
        topology["elements"] += [{"uid": f"{side}{number}", "type": "Fused"} for side in ("in", "out")]
        topology["connections"] += connections([start, f"in{number}", f"f{number}", f"out{number}", end])
    path.write_text(json.dumps(topology))
    plan = planned(
        path, None, library(edit=lambda data: data["SI"][0].update(f_min=193.1e12, f_max=193.3e12))
    )
    assert not plan.rejected
    with warnings.catch_warnings(action="ignore"):
        assert_gnpy_agrees(plan, path_request(plan))


def test_a_long_raman_span_is_judged_as_built_and_its_pumps_are_billed(library, tmp_path, path_request):
    pump = {"power": 0.22, "frequency": 205e12, "propagation_direction": "counterprop"}
    raman = {"type": "RamanFiber", "operational": {"temperature": 283, "raman_pumps": [pump]}}
    topology = json.loads(
        own_network(path := tmp_path / "net.json", [("a", "b", 152), ("b", "a", 152)], **raman).read_text()
    )
    booster = {
        "type": "Edfa",
        "type_variety": "std_medium_gain",
        "operational": {"gain_target": 23, "delta_p": 0},
    }
    topology["elements"] += [{"uid": f"e{number}"} | booster for number in (0, 1)]
    topology["connections"] = connections(["a", "e0", "f0", "b", "e1", "f1", "a"])
    path.write_text(json.dumps(topology))

    def one_mode(data):
        del data["Transceiver"][0]["mode"][1:]
        data["SI"][0].update(f_min=193.0e12, f_max=193.3e12)

    plan = planned(path, None, library(edit=one_mode))
    spans = [
        each["params"]["length"] for each in plan.line_system.network["elements"] if "Fiber" in each["type"]
    ]
    assert spans == [152, 152]
    assert [item.quantity for item in plan.bill_of_materials if item.part == "Raman pump"] == [2]
    assert_gnpy_agrees(plan, path_request(plan))


def test_the_huts_that_auto_design_needs_are_named(library, tmp_path):
    plan = planned(own_network(tmp_path / "net.json", [("a", "b", 170), ("b", "a", 170)]), None, library())
    assert any("needs a hut: f0 (2 spans) and f1 (2 spans)" in notice for notice in plan.notices)

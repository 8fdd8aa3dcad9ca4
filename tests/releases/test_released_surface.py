"""A program written against a release keeps working. Each file in surfaces/ pins one release."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import grooming
from tests.cases import network
from tests.releases import surface

RELEASES = sorted((Path(__file__).parent / "surfaces").glob("*.json"))
each_release = pytest.mark.parametrize(
    "released", [json.loads(path.read_text()) for path in RELEASES], ids=[path.stem for path in RELEASES]
)


def breaks(before, now):
    """Return the released parameters that a call can no longer rely on, and new ones that it must give."""
    positional = [parameter for parameter in before if not parameter.startswith("*")]
    by_name = {surface.name_of(parameter): parameter.lstrip("*") for parameter in now}
    moved = [
        parameter
        for parameter, present in zip(positional, now + [""] * len(positional), strict=False)
        if parameter.partition("=")[0] != present.partition("=")[0]
    ]
    changed = []
    for parameter in before:
        name, optional, _ = parameter.lstrip("*").partition("=")
        present = by_name.pop(name, None)
        if present is None or (optional and present != parameter.lstrip("*")):
            changed.append(parameter)
    return moved + changed + [parameter for parameter in by_name.values() if "=" not in parameter]


@each_release
def test_names_and_parameters_stay(released):
    for name, before in released["names"].items():
        value = resolve_name(name)
        assert not breaks(before, surface.parameters(value) if callable(value) else []), name


@each_release
def test_commands_and_flags_stay(released):
    now = surface.commands()
    for command, flags in released["commands"].items():
        assert set(flags) <= set(now[command]), command


def test_no_parameter_or_flag_is_added_without_its_entry_in_the_manual():
    first, in_python = json.loads(RELEASES[0].read_text()), ("api.md", "plugins.md", "scheduling.md")
    for name, now in surface.names().items():
        new = set(map(surface.name_of, now)) - set(map(surface.name_of, first["names"].get(name, ())))
        assert new - {"self"} <= surface.documented(*in_python), name
    for command, flags in surface.commands().items():
        new = {flag.split()[0] for flag in set(flags).difference(first["commands"].get(command, ()))}
        assert new - {"argument"} <= surface.documented("cli.md"), command


@pytest.mark.parametrize(
    "now",
    [
        ["b=1", "a", "*c=2"],
        ["a", "*b=1", "*c=2"],
        ["a", "b=1"],
        ["a", "b=1", "*c=3"],
        ["a", "b=1", "*c=2", "*d"],
    ],
)
def test_each_kind_of_break_is_noticed(now):
    assert breaks(["a", "b=1", "*c=2"], now)
    assert not breaks(["a", "b=1", "*c=2"], ["a=0", "b=1", "c=2", "*d=4"])


def test_results_keep_their_attributes():
    line = grooming.Network(map(grooming.Site, "abcd"), [grooming.Link("a", "b"), grooming.Link("b", "c")])
    first = grooming.plan(line, [("a", "c"), ("a", "d")], time_limit=0)
    plan = grooming.extend(first, [("a", "b")], time_limit=0)
    trial = grooming.compare(line, time_limit=0)[0]
    timetable = grooming.schedule([(0, 5), (9, 90)], budget=10, time_limit=0)
    assert all(isinstance(each, grooming.Plan) for each in (first, plan, trial.plan))
    assert tuple(trial) == (trial.algorithm, trial.plan, trial.seconds)
    for value, attributes in [
        (
            plan.settings,
            """grooming_factor nodes minimize reach_km reach_hops max_wavelengths budget prices grid
            line_rate_gbps routes max_stretch""",
        ),
        (plan.totals, "regenerators oadms adms span wavelengths"),
        (plan.rejected[0], "id reason source target units profit"),
        (plan.regenerators[0], "node wavelength between"),
        (plan.extension, "added dropped to_buy released fresh_cost"),
        (plan.bill_of_materials[0], "site regenerators oadms adms"),
        (plan.link_use[0], "source target channels units fibre_pairs"),
        (plan.segments[0], "wavelength sites closed lightpaths"),
        (plan.channel(1), "name thz nm fibre_pair"),
        (
            timetable,
            """capacity budget max_machines busy_time time_unit machines lower_bound jobs rejected algorithm
            guarantee notices optimal gap summary save""",
        ),
        (timetable.jobs[0], "id machine start end demand profit release deadline"),
        (timetable.rejected[0], "id reason profit"),
    ]:
        assert not [name for name in attributes.split() if not hasattr(value, name)]


def test_the_results_of_the_second_release_keep_their_attributes(tmp_path):
    ring = network("ab:80 bc:80 ca:80")
    (inventory := tmp_path / "live.csv").write_text("id,route,rate,channel\nx,a>b,10G,C21\nalien,b>c,,C22")
    plan = grooming.plan(ring, [("a", "c")], live=inventory, equipment="metro", protect=True, time_limit=0)
    colouring = grooming.plan(ring, live=inventory)
    poor = grooming.plan(ring, equipment="metro", budget=0, time_limit=0)
    assert isinstance(plan, grooming.EquipmentPlan)
    for value, attributes in [
        (plan, "network settings equipment circuits optical_channels rejected totals"),
        (plan.settings, "switching diversity grid client_rate_gbps budget routes max_stretch margin_db"),
        (plan.equipment, "name switching_price_per_gbps band_thz modes client_ports"),
        (plan.equipment.modes[0], "name gbps reach_km width_ghz price"),
        (plan.circuits[0], "id gbps route rides protects profit demand diverse_from"),
        (plan.optical_channels[0], "id route mode thz width_ghz fibres live gsnr_db margin_db"),
        (plan.totals, "transponders switched_gbps cost"),
        (plan.extension, "added dropped new_channels to_buy released fresh_cost"),
        (plan.bill_of_materials[0], "site kind part quantity unit_price towards"),
        (plan.link_use[0], "source target channels gbps ghz fibre_pairs"),
        (poor.rejected[0], "id reason source target gbps profit blocked"),
        (colouring.settings, "diversity any_route"),
        (colouring.reservations[0], "id route wavelengths"),
        (grooming.failures(plan)[0], "kind name lost saved lost_gbps"),
        (grooming.read(ring, live=inventory).uses[0], "file section part name taken_for"),
    ]:
        assert not [name for name in attributes.split() if not hasattr(value, name)]

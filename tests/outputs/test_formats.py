import subprocess
import sys
from dataclasses import replace

import pytest

from grooming import InputError, Link, Network, Site, load_plan
from grooming.outputs import Output
from grooming.outputs.formats import BUILT_IN, check_destination, known_outputs
from tests.outputs import plans

ENDINGS = [output.ending for output in BUILT_IN]


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    """Install a package whose module has the given source, with an entry point for each name."""

    def install(source, *names):
        about = tmp_path / "site" / "extra-1.0.dist-info"
        about.mkdir(parents=True)
        (about / "METADATA").write_text("Name: extra\nVersion: 1.0\n")
        (about / "entry_points.txt").write_text(
            "[grooming.outputs]\n" + "".join(f"{n} = extra:{n}\n" for n in names)
        )
        (about.parent / "extra.py").write_text(f"from grooming.outputs import Output\n{source}")
        monkeypatch.syspath_prepend(about.parent)
        known_outputs.cache_clear()

    yield install
    sys.modules.pop("extra", None)
    known_outputs.cache_clear()


def test_the_ending_chooses_the_format_in_any_case(tmp_path):
    plans.awkward().save(tmp_path / "PLAN.JSON")
    plans.awkward().save(tmp_path / "v1.2.Svg")
    assert load_plan(tmp_path / "PLAN.JSON").lightpaths == plans.awkward().lightpaths
    assert "<svg" in (tmp_path / "v1.2.Svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.docx", r"plan\.docx: \.docx is not a known format.* \.html"),
        ("plan", "the ending chooses the format"),
        ("absent/plan.html", "there is no folder"),
        ("folder.html", "this is a folder"),
    ],
)
def test_a_bad_destination_is_refused(tmp_path, name, message):
    (tmp_path / "folder.html").mkdir()
    with pytest.raises(InputError, match=message):
        check_destination(tmp_path / name)


@pytest.mark.parametrize("name", ["map.geojson", "map.gpkg"])
def test_gis_files_need_coordinates(tmp_path, name):
    with pytest.raises(InputError, match=r"no coordinates.*longitude and a latitude"):
        plans.cycle().save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "ending", [ending for ending in ENDINGS if ending not in (".png", ".pdf", ".gnpy.zip", ".patch.csv")]
)
def test_odd_plans_can_be_written(tmp_path, ending):
    names = "bell\x07 \ud800", "x" * 40_000
    network = Network([Site("a", names[0], 1, 50), Site("b", names[1], 1, 50)], [Link("a", "b")])
    odd = replace(plans.planned(network, [("\x00", "ab", 1, 10**6)]), notices=("\x1b[2J",))
    for k, plan in enumerate([plans.empty(), odd]):
        path = tmp_path / f"{k}{ending}"
        if plan is odd and ending == ".xlsx":
            with pytest.warns(UserWarning, match="too long for Excel"):
                plan.save(path)
        else:
            plan.save(path)
        if ending not in (".xlsx", ".gpkg"):
            assert not {"\x00", "\x07", "\x1b"} & set(path.read_text(encoding="utf-8"))
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"0{ending}", f"1{ending}"]


@pytest.mark.parametrize("ending", [".html", ".svg"])
def test_a_network_of_one_site_can_be_drawn(tmp_path, ending):
    plans.planned(plans.network_of([], lone=["Solo"]), []).save(tmp_path / f"plan{ending}")
    assert ">Solo</text>" in (tmp_path / f"plan{ending}").read_text(encoding="utf-8")


def test_a_plugin_adds_a_format(tmp_path, plugins):
    plugins("ids = Output('.IDS.csv', lambda plan, path: path.write_text(plan.lightpaths[0].id))", "ids")
    plans.awkward().save(tmp_path / "plan.ids.csv")
    assert (tmp_path / "plan.ids.csv").read_text() == "long"


def test_broken_plugins_warn_and_stop_nothing(tmp_path, plugins):
    plugins("wrong = 3\ngreedy = Output('.json', print)", "absent", "wrong", "greedy")
    with pytest.warns(UserWarning) as caught:
        plans.awkward().save(tmp_path / "plan.json")
    assert [str(warning.message).count("was skipped") for warning in caught] == [1, 1, 1]
    assert load_plan(tmp_path / "plan.json").totals == plans.awkward().totals


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("path.write_text('half'); 1 / 0", "plugin for .kml failed .ZeroDivisionError"),
        ("raise SystemExit", "plugin for .kml failed"),
        ("pass", "wrote nothing"),
        ("raise OSError(28, 'No space left')", "cannot be written .No space left"),
    ],
)
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, plugins, body, message):
    plugins(f"def write(plan, path): {body}\nkml = Output('.kml', write)", "kml")
    path = tmp_path / "plan.kml"
    path.write_text("earlier")
    with pytest.raises(InputError, match=message):
        plans.awkward().save(path)
    assert path.read_text() == "earlier"
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["plan.kml", "site"]


def test_an_ending_needs_its_dot():
    with pytest.raises(ValueError, match=r"like '\.kml'"):
        Output("kml", print)


def test_checking_a_destination_loads_no_heavy_library(tmp_path):
    code = (
        "import sys, grooming.outputs.formats as o; o.check_destination('plan.pdf');"
        "print(*{'matplotlib', 'numpy', 'jinja2', 'geopandas'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == ""

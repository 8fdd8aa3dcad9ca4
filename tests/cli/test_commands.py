import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import grooming
from grooming.cli.app import app

ROOT = Path(__file__).parents[2]
MESH = "mesh.graphml --demands mesh-demands.csv --time-limit 0"


@pytest.mark.parametrize("shape", ["path", "ring", "tree", "mesh"])
def test_each_example_plans_and_checks(run, shape):
    status, out, err = run(f"plan {shape}.graphml --demands {shape}-demands.csv --time-limit 0 -o p.json")
    assert (status, err) == (0, "wrote: p.json\n")
    for words in f"a {shape} of", "Algorithm", "no grooming", "Turn bound", "Busiest links", "Busiest sites":
        assert words in out
    assert len(out.splitlines()) <= 24
    assert run("check p.json")[1].startswith("p.json is valid")


@pytest.mark.parametrize(
    "line",
    [
        "plan ring.graphml --time-limit 0 -o other.csv",
        "plan ring.graphml --time-limit 0 --max-wavelengths 1",
        "extend p.json --demands mesh-growth.csv --time-limit 0",
        "check p.json",
        "inspect ring.graphml",
        "compare ring.graphml --time-limit 0",
        "algorithms",
    ],
)
def test_json_is_alone_on_standard_output(run, line):
    run(f"plan {MESH} -o p.json")
    status, out, _ = run(f"{line} --json")
    assert json.loads(out)
    assert status == ("--max-wavelengths" in line)


def test_the_printed_json_is_the_plan_file(run):
    assert run(f"plan {MESH} -o p.json --json")[1] == Path("p.json").read_text(encoding="utf-8")


def test_flags_reach_the_settings(run):
    flags = (
        "--client-rate 10G --line-rate 200G --minimize cost --price ADMs=4 --price regenerator=9 "
        "--reach-hops 4 --nodes ROADM --max-wavelengths 40 --budget 9999 --grid dwdm100 --routes 2 "
        "--max-stretch 1.2 --reach 600km"
    )
    _, out, err = run(f"plan {MESH} {flags} --json")
    assert json.loads(out)["settings"] == {
        "grooming_factor": 20,
        "nodes": "roadm",
        "minimize": "cost",
        "reach_km": 600,
        "reach_hops": 4,
        "max_wavelengths": 40,
        "budget": 9999,
        "prices": {"regenerator": 9, "oadm": 0, "adm": 4},
        "grid": "dwdm100",
        "line_rate_gbps": 200,
        "routes": 2,
        "max_stretch": 1.2,
    }
    assert "only the search chooses among --routes" in err


@pytest.mark.parametrize(("flag", "status"), [("--max-wavelengths 2", 1), ("--budget 20", 0)])
def test_a_plan_that_leaves_lightpaths_out_is_still_written(run, flag, status):
    found, out, _ = run(f"plan {MESH} {flag} -o p.json")
    assert found == status
    assert "Rejected" in out
    assert grooming.load_plan("p.json").rejected
    assert run("check p.json")[0] == 0


def test_a_broken_plan_has_status_1_everywhere(run):
    run(f"plan {MESH} -o p.json")
    Path("p.json").write_bytes(Path("p.json").read_bytes().replace(b'_factor": 4', b'_factor": 3'))
    for line in "check p.json", "export p.json -o p.csv", "extend p.json --drop 1":
        status, out, err = run(line)
        assert status == 1
        assert "above g = 3" in out + err
    assert json.loads(run("check p.json --json")[1])["valid"] is False


def test_extend_says_what_to_buy_and_may_replace_its_plan(run):
    run(f"plan {MESH} -o p.json")
    status, out, _ = run("extend p.json --demands mesh-growth.csv --drop 1 --time-limit 0 -o p.json")
    assert status == 0
    for words in "To buy", "Released", "8 added, 10 dropped, none moved", "A fresh plan":
        assert words in out
    assert len(grooming.load_plan("p.json").lightpaths) == 144


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan nowhere.graphml", "nowhere.graphml: cannot be read"),
        ("plan mesh-demands.csv", "give a network"),
        ("plan ring.graphml -g 0", "-g is 0"),
        ("plan ring.graphml -g four", "Invalid value for"),
        ("plan ring.graphml --reach -5", "--reach is -5"),
        ("plan ring.graphml --reach far", "--reach: "),
        ("plan ring.graphml --time-limit -1", "--time-limit is -1"),
        ("plan ring.graphml --minimize money", "'wavelengths' or 'cost'"),
        ("plan ring.graphml --price 900", "regenerator=900"),
        ("plan ring.graphml --client-rate 400G", "--line-rate 100G"),
        ("plan ring.graphml --demands mesh-demands.csv", "mesh-demands.csv, row 2"),
        ("plan ring.graphml --demands huge.csv", "huge.csv, row 2"),
        ("plan ring.graphml -o ring.graphml", "would be lost"),
        ("plan ring.graphml -o missing/p.json", "no folder missing"),
        ("plan ring.graphml -o p.doc", ".doc"),
        ("plan ring.graphml --routes many", "or any"),
        ("plan ring.graphml --column Distance", "ROLE=HEADING"),
        ("plan ring.graphml --margin 2", "--margin needs --equipment"),
        ("plan ring.graphml --equipment metro -g 8", "-g has no meaning"),
        ("plan ring.graphml --time-limit 600 -o p.gnpy.zip", "GNPy library as --equipment"),
        ("plan ring.graphml --equipment metro --time-limit 600 -o p.gnpy.zip", "GNPy library as --equipment"),
        ("plan ring.graphml --live ring-demands.csv -o ring-demands.csv", "would be lost"),
        ("check ring.graphml", "not a plan file"),
        ("export ring.graphml", "add -o FILE"),
    ],
)
def test_mistakes_get_status_2_and_cost_nothing(run, line, message):
    Path("huge.csv").write_text("source,target,count\nWarsaw,Lublin,9000000000\n")
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_a_name_cannot_drive_the_terminal(run):
    nodes = [{"id": "a", "name": "A\x1b[2J"}, {"id": "b"}]
    Path("n.json").write_text(json.dumps({"nodes": nodes, "links": [{"source": "a", "target": "b"}]}))
    for line in "plan n.json --time-limit 0", "inspect n.json":
        status, out, err = run(line)
        assert status == 0
        assert "[2J" in out
        assert "\x1b" not in out + err


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [("--help", {"pydantic", "numpy"}), ("plan ring.graphml --time-limit 0", {"highspy", "scipy"})],
)
def test_heavy_libraries_load_only_when_needed(line, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "grooming", *line.split()]
    done = subprocess.run(command, cwd=ROOT / "examples", capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "typer" in loaded
    assert not loaded & {*unwanted, "networkx", "numba", "matplotlib"}


@pytest.mark.parametrize("command", ["", *typer.main.get_command(app).commands])
def test_help_names_no_python_type(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0 and "-h, --help" in out
    assert not re.search(r"<\w|\b(bool|str|int|float|Path|TEXT|INTEGER)\b|[{}]", out)


def test_the_help_of_extend_names_no_default_that_the_plan_overrules(run):
    rules = run("extend --help")[1].split("Rules of both models:")[1].split("Search:")[0]
    assert "--diversity" in rules and "default" not in rules.replace("model (the default)", "").lower()


def test_a_flag_given_twice_warns_only_if_the_values_differ(run):
    _, out, err = run(f"plan {MESH} -g 8 --grooming-factor 2 --seed 1 --seed 1 --json")
    assert json.loads(out)["settings"]["grooming_factor"] == 2
    assert err == "warning: -g takes one value, not 8 and 2; 2 is used\n"
    assert "gives adm two prices; 2 is used" in run(f"plan {MESH} --price adm=1 --price ADMs=2")[2]


def test_the_manual_names_every_command_and_flag():
    page = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"grooming {name}" in page
        for flag in (flag for option in command.params for flag in option.opts if flag.startswith("-")):
            assert re.search(rf"`{flag}[ `]", page), flag


def test_an_equipment_plan_is_planned_checked_exported_extended_and_compared(run):
    rules = "--equipment coherent --switching OTN --grid flex --client-rate 25G --protect --diversity link"
    ring = "ring.graphml --demands ring-demands.csv --time-limit 0"
    status, out, _ = run(f"plan {ring} {rules} -o p.json --json")
    plan = json.loads(out)
    assert status == 0 and plan["version"] == 2
    assert {"switching": "otn", "grid": "flex", "diversity": "link"}.items() <= plan["settings"].items()
    assert {circuit["gbps"] for circuit in plan["circuits"]} == {25}
    assert sum(bool(circuit["protects"]) for circuit in plan["circuits"]) == 38
    assert f"76 circuits on {len(plan['optical_channels'])} optical channels" in run("check p.json")[1]
    assert run("export p.json -o copy.json")[0] == 0 and json.loads(Path("copy.json").read_bytes()) == plan
    assert run("extend p.json --demands ring-demands.csv --time-limit 0 -o p.json")[0] == 0
    assert len(grooming.load_plan("p.json").circuits) == 76 + 38
    trials = json.loads(run(f"compare {ring} --equipment coherent --json")[1])
    assert [trial["algorithm"] for trial in trials] == ["none", "adm", "otn"]


def test_a_budget_does_not_excuse_a_missing_protection_route(run):
    assert run("plan path.graphml --demands path-demands.csv --protect --budget 999 --time-limit 0")[0] == 1


def test_columns_and_sheets_reach_the_readers(run):
    Path("links.csv").write_text("source,target,planned,built\na,b,10,12\n")
    Path("asked.csv").write_text("source,target,now,later\na,b,2,7\n")
    flags = "links.csv --demands asked.csv --column length_km=built --column count=later --json"
    plan = json.loads(run(f"plan {flags} --time-limit 0")[1])
    assert (plan["network"]["links"][0]["length_km"], len(plan["lightpaths"])) == (12, 7)
    assert "--sheet 'Links': no sheet" in run(f"sweep {flags} --sheet Links")[2]


def test_the_order_of_day_and_month_can_be_given(run):
    Path("j.csv").write_text("start,end\n01/02/2027 10:00,01/03/2027 10:00\n")
    for order, days in ("day-first", 28), ("month-first", 1):
        assert json.loads(run(f"schedule j.csv --date-order {order} --json")[1])["busy_time"] == 24 * days


def test_a_limit_that_cannot_be_read_stops_only_the_model_that_keeps_it(run):
    Path("line.csv").write_text("source,target,km,fibre pairs\na,b,50,plenty\n")
    assert run("plan line.csv --time-limit 0")[0] == 0
    status, _, notices = run("plan line.csv --time-limit 0 --equipment metro")
    assert status == 2 and "plenty" in notices.partition("error: ")[2]

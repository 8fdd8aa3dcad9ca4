import json
from pathlib import Path

RELEASED = Path(__file__).parents[1] / "releases" / "plan-version-1.json"


def test_failures_of_a_released_plan(run):
    Path("old.json").write_bytes(RELEASED.read_bytes())
    status, screen, _ = run("failures old.json")
    assert status == 0
    assert "link Bodø–Fauske, which loses 4 lightpaths (175 Gb/s)" in screen
    worst = json.loads(run("failures old.json --json")[1])[0]
    lost = ["bank.1", "bank.2", "2", "campus"]
    assert worst == {"kind": "link", "name": "Bodø–Fauske", "lost": lost, "saved": [], "lost_gbps": 175}
    assert "bank.1, bank.2, 2 and campus" in run("failures old.json --fail fauske-bodø --fail Bodø")[1]
    assert run("failures old.json --fail Nowhere")[0] == 2


def test_protection_that_cannot_be_had_is_no_success_even_under_a_budget(run):
    Path("line.csv").write_text("source,target\na,b\n")
    assert run("plan line.csv --protect --budget 9 --time-limit 0")[0] == 1
    assert run("plan line.csv --protect --budget 9 --time-limit 0 --diversity best -o p.json")[0] == 0
    assert "1 and 1.spare share link a–b" in run("failures p.json")[1]


def test_a_comparison_in_which_no_plan_has_the_protection_is_no_success(run):
    Path("line.csv").write_text("source,target\na,b\n")
    status, screen, notices = run("compare line.csv --protect --time-limit 0")
    assert status == 1 and "rejected" in screen and "every route shares link a–b" in notices
    assert run("compare line.csv --protect --time-limit 0 --diversity best")[0] == 0


def test_protection_is_not_promised_for_what_is_lit(run):
    Path("line.csv").write_text("source,target\na,b\n")
    Path("lit.csv").write_text("id,route,rate,channel\nbank,a>b,10G,C21\n")
    assert run("plan line.csv --live lit.csv -o lit.json")[0] == 0
    for command in "plan line.csv --live lit.csv", "extend lit.json --drop bank":
        status, _, notices = run(f"{command} --protect")
        assert status == 2 and "--protect is for new demands" in notices


def test_a_live_row_that_stays_apart_from_nothing_is_mentioned(run):
    Path("line.csv").write_text("source,target\na,b\n")
    Path("lit.csv").write_text("id,route,rate,channel,diverse_from\nshop,a>b,10G,C21,bnak\n")
    assert "row 2: diverse_from names 'bnak'" in run("plan line.csv --live lit.csv")[2]

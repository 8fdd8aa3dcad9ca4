import json
from pathlib import Path

import pytest

import grooming
from tests.outputs.browser import CHROMIUM, chromium, rows

FORECAST = "forecast plan.json --growth 100% --years 3 --time-limit 0"


@pytest.fixture
def narrow(run):
    """A plan with one of the four channels that its only link has room for."""
    Path("net.csv").write_text("from,to,km,fibre_pairs\n<i>A</i>,B,80,1\n")
    Path("optics.toml").write_text(
        "band_thz = [191.325, 191.525]\n"
        'modes = [{name = "100G", gbps = 100, reach_km = 99, width_ghz = 50, price = 5}]'
    )
    assert run("plan net.csv --equipment optics.toml --client-rate 100G --time-limit 0 -o plan.json")[0] == 0
    return run


def test_a_row_and_a_plan_for_each_year_and_status_1_for_a_rejection(narrow):
    status, output, _ = narrow(f"{FORECAST} --json -o plan.json -o {{year}}.csv")
    full = ["<i>A</i>–B"]
    assert status == 1
    assert json.loads(output) == [
        {"year": 1, "circuits": 2, "spend": 10, "rejected": 0, "full_links": []},
        {"year": 2, "circuits": 4, "spend": 20, "rejected": 0, "full_links": full},
        {"year": 3, "circuits": 4, "spend": 0, "rejected": 4, "full_links": full},
    ]
    assert [len(grooming.load_plan(f"plan{end}.json").circuits) for end in ("", "-1", "-2")] == [1, 2, 4]
    assert Path("3.csv").exists()
    assert narrow(FORECAST.replace("3", "2"))[0] == 0


def test_no_year_may_replace_the_plan_that_it_builds_on(narrow):
    Path("plan.json").rename("plan-2.json")
    status, _, errors = narrow("forecast plan-2.json --growth 10% --years 2 -o plan.json")
    assert (status, "this is an input" in errors) == (2, True)


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_the_report_shows_the_spend_and_when_a_link_runs_out(narrow):
    narrow(f"{FORECAST} -o report.html")
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 800})
        page.goto(Path("report.html").resolve().as_uri())
        assert [row[2] for row in rows(page, "spend")] == ["10", "20", "0"]
        assert rows(page, "spectrum") == [["<i>A</i>–B", "year 2", "25%", "50%", "100%", "100%"]]
        assert page.evaluate("document.documentElement.scrollWidth") == 390

"""Designing a study, its journal, its table and its chart, all in this process."""

import csv
import shutil
from dataclasses import asdict, replace
from pathlib import Path

import openpyxl
import pytest

import grooming
from grooming.outputs.formats import check_destination, write
from grooming.outputs.studies.chart import study_chart
from grooming.outputs.studies.table import failures, records, rejections, study_screen
from grooming.solving.effort import Effort
from grooming.studies import running
from grooming.studies.design import Lists, design
from grooming.studies.running import Journal
from grooming.studies.scenario import plan_scenario
from tests.plugins.commands import EXAMPLES

DEMANDS = Path("ring-demands.csv")


@pytest.fixture(autouse=True)
def in_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


def ring_study(rules=None, algorithm="first-fit", effort=None, demands=(DEMANDS,), **lists):
    return design(grooming.read("ring.graphml"), Lists(demands, **lists), rules or {}, algorithm, effort)


def planned(study):
    study.outcomes.update({point: plan_scenario(each) for point, each in study.pending.items()})
    return study


def test_each_combination_is_planned_once_as_plan_would():
    rules = {"minimize": "adms", "nodes": "roadm"}
    rows = records(planned(ring_study(rules, g=[2, 8, 2], reach_hops=[None, 2], growth=[1, 2])))
    assert [(row["growth"], row["g"], row["reach_hops"]) for row in rows] == [
        (growth, g, hops) for growth in (1, 2) for g in (2, 8) for hops in (None, 2)
    ]
    for row in rows:
        today = grooming.read("ring.graphml", DEMANDS).demands
        demands = [replace(demand, count=demand.count * row["growth"]) for demand in today]
        flags = {"g": row["g"], "reach_hops": row["reach_hops"], **rules}
        plan = grooming.plan("ring.graphml", demands, algorithm="first-fit", **flags)
        assert asdict(plan.totals).items() <= row.items()
        assert (row["cost"], row["lower_bound"]) == (plan.totals.adms, plan.lower_bound)


def test_bad_rules_and_missing_files_are_refused_before_any_planning():
    with pytest.raises(grooming.InputError, match="-g is 0"):
        ring_study(g=[4, 0])
    with pytest.raises(grooming.InputError, match=r"gone\.csv"):
        ring_study(demands=[DEMANDS, Path("gone.csv")])
    with pytest.raises(grooming.InputError, match="100,000 scenarios"):
        ring_study(g=range(1, 1000), growth=range(1, 1000))
    with pytest.raises(grooming.InputError, match="not a known format for this study"):
        check_destination("study.html", kind="study")


def test_a_broken_demand_file_fails_only_its_own_scenarios():
    with pytest.warns(UserWarning, match="mesh-demands.csv will fail"):
        study = planned(ring_study(demands=[Path("mesh-demands.csv"), DEMANDS], g=[2, 4]))
    assert [point.demands for point in study.planned] == [str(DEMANDS)] * 2
    [sentence] = failures(study)
    assert sentence.startswith("2 scenarios (mesh-demands.csv) failed: mesh-demands.csv, row 2")
    assert study_screen(study).count("failed") == 2


def test_rejections_are_reported_unless_there_is_a_budget():
    assert "(reach 10 km) left out" in rejections(planned(ring_study(reach_km=[10, 5000])))[0]
    within_budget = planned(ring_study({"budget": 2}))
    assert records(within_budget)[0]["rejected"] and not rejections(within_budget)


def recalled(study):
    return Journal(Path("study.resume"), study.scenarios).recall()


@pytest.fixture
def recorded():
    study = planned(ring_study(g=[2, 4]))
    journal = Journal(Path("study.resume"), study.scenarios)
    for point, figures in study.planned.items():
        journal.record(point, figures)
        with journal.path.open("ab") as file:
            file.write(b'\n["cut sh\xff')
    return study


def test_the_journal_serves_a_longer_study_and_survives_cut_lines(recorded):
    assert recalled(ring_study(g=[8, 4, 2], growth=[1, 2])) == recorded.planned


@pytest.mark.parametrize(
    "change",
    [
        {"rules": {"nodes": "roadm"}},
        {"rules": {"prices": {"adm": 1}}},
        {"algorithm": "auto"},
        {"effort": Effort(seed=1)},
        {"effort": Effort(time_limit=3)},
        {"growth": [1.01]},
        {"reach_km": [900]},
    ],
)
def test_the_journal_is_not_used_under_other_rules(recorded, change):
    assert not recalled(ring_study(g=[2, 4], **change))


def test_the_journal_is_not_used_for_other_demands(recorded):
    DEMANDS.write_bytes(b"\n".join(DEMANDS.read_bytes().splitlines()[:-1]))
    assert not recalled(ring_study(g=[2, 4]))


def test_the_journal_is_not_used_for_another_network(recorded):
    first, *rest = recorded.network.links
    network = replace(recorded.network, links=(replace(first, length_km=1.0), *rest))
    assert not recalled(design(grooming.read(network), Lists([DEMANDS], g=[2, 4]), {}, "first-fit"))


def test_the_journal_is_not_used_by_another_version(recorded, monkeypatch):
    monkeypatch.setattr(running, "__version__", "99")
    assert not recalled(recorded)


def test_a_journal_that_cannot_be_written_only_warns(recorded):
    with pytest.warns(UserWarning, match="cannot be resumed"):
        Journal(Path("gone/study.resume"), recorded.scenarios).record(*next(iter(recorded.planned.items())))


def test_files_hold_the_figures_and_names_stay_text():
    name = Path(shutil.copy(DEMANDS, r"=$\x$.csv"))
    study = planned(ring_study(demands=[name, DEMANDS]))
    for file in "study.csv", "study.xlsx", "study.svg":
        write(study, file, "study")
    costs = [row["cost"] for row in records(study)]
    rows = list(csv.DictReader(Path("study.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [int(row["cost"]) for row in rows] == costs and rows[0]["demands"] == f"'{name}"
    columns = {top.value: cells for top, *cells in openpyxl.load_workbook("study.xlsx").active.columns}
    assert [cell.value for cell in columns["Cost"]] == costs and columns["Demands"][0].data_type == "s"
    assert str(name) in Path("study.svg").read_text(encoding="utf-8")


def test_the_chart_has_the_longest_list_across_then_lines_then_panels():
    study = planned(ring_study(g=[2, 4, 8], growth=[2, 1, 1.5, 3], reach_hops=[2, 3]))
    costs = {(p.reach_hops, p.g, p.growth): figures.cost for p, figures in study.planned.items()}
    for hops, ax in zip((2, 3), study_chart(study).axes[:2], strict=True):
        assert ax.get_title("left") == f"reach {hops} links"
        assert [line.get_xydata().tolist() for line in ax.lines] == [
            [[growth, costs[hops, g, growth]] for growth in (1, 1.5, 2, 3)] for g in (2, 4, 8)
        ]

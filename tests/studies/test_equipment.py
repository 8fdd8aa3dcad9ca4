"""Studies in the equipment model."""

import json
import pickle
import shutil
from pathlib import Path

import pytest

import grooming
from grooming.outputs.formats import write
from grooming.outputs.studies.chart import study_chart
from grooming.outputs.studies.table import assumptions, records, study_screen
from grooming.solving.effort import Effort
from grooming.studies.design import Lists, design
from grooming.studies.running import Journal
from grooming.studies.scenario import plan_scenario
from tests.plugins.commands import EXAMPLES

CATALOGUE = '[[modes]]\nname = "100G"\ngbps = 100\nreach_km = 3000\nwidth_ghz = 50\nprice = {}\n'
CHEAP, DEAR, DEMANDS = map(Path, ("cheap.toml", "dear.toml", "ring-demands.csv"))


@pytest.fixture(autouse=True)
def in_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))
    CHEAP.write_text(CATALOGUE.format(1000))
    DEAR.write_text(CATALOGUE.format(3000))


def ring_study(rules=None, equipment=(CHEAP, DEAR), **lists):
    lists = Lists([DEMANDS], equipment=equipment, **lists)
    return design("ring.graphml", lists, rules or {}, effort=Effort(time_limit=0))


def planned(study):
    for point, scenario in study.pending.items():
        study.outcomes[point] = plan_scenario(pickle.loads(pickle.dumps(scenario)))
    return study


def test_each_catalogue_and_switching_is_planned_as_plan_would_with_no_file_at_hand():
    study = ring_study({"client_rate": "25G"}, switching=["none", "OTN"])
    hidden = Path("hidden")
    hidden.mkdir()
    for file in CHEAP, DEAR:
        file.rename(hidden / file)
    rows = records(planned(study))
    assert [(row["equipment"], row["switching"]) for row in rows] == [
        (str(file), switching) for file in (CHEAP, DEAR) for switching in ("none", "otn")
    ]
    for row in rows:
        rules = {"equipment": hidden / row["equipment"], "switching": row["switching"], "client_rate": "25G"}
        plan = grooming.plan("ring.graphml", DEMANDS, time_limit=0, **rules)
        assert (row["cost"], row["lower_bound"]) == (plan.cost, plan.lower_bound)
        assert (row["circuits"], row["transponders"]) == (len(plan.circuits), plan.totals.transponders)
    assert "g" not in rows[0] and "transponders" in study_screen(study)
    assert any("is 25G" in notice for notice in assumptions(study))


def test_vendors_are_ranked_by_what_was_minimised_and_shown_with_their_orders():
    CHEAP.write_text("roadm_degree_price = 90000\n" + CATALOGUE.format(1000))
    for minimize, best in ("cost", CHEAP), ("order", DEAR):
        study = planned(ring_study({"minimize": minimize}))
        cheap, dear = rows = records(study)
        assert cheap["order"] > dear["order"]
        assert [row["rank"] for row in rows] == ([1, 2] if best == CHEAP else [2, 1])
        assert "no price in cheap.toml and dear.toml" in " ".join(study_screen(study).split())
        heading, first, *_ = map(str.split, study_screen(study).splitlines())
        assert (heading[:3], first[:2]) == (["equipment", "rank", "order"], [str(best), "1"])


def test_plans_for_other_circuits_or_in_other_currencies_have_no_rank():
    assert [row["rank"] for row in records(planned(ring_study({"budget": 5000})))] == [None, None]
    for file, currency in (CHEAP, "EUR"), (DEAR, "USD"):
        file.write_text(f'currency = "{currency}"\n' + file.read_text())
    study = planned(ring_study())
    assert [(row["currency"], row["rank"]) for row in records(study)] == [("EUR", None), ("USD", None)]
    assert "different currencies" in " ".join(study_screen(study).split())


def test_protect_reaches_each_scenario():
    plain, protected = (records(planned(ring_study({"protect": on}, [CHEAP])))[0] for on in (False, True))
    assert protected["circuits"] == 2 * plain["circuits"]


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        ({"g": [4, 8]}, "-g has no meaning with --equipment"),
        ({"switching": ["adm", "roadm"]}, "--switching is roadm"),
        ({"switching": ["otn"], "equipment": [None]}, "--switching needs --equipment"),
        ({"equipment": [CHEAP, Path("gone.toml")]}, "gone.toml"),
    ],
)
def test_lists_that_make_no_sense_are_refused_before_any_planning(lists, message):
    with pytest.raises(grooming.InputError, match=message):
        ring_study(**lists)


def test_the_journal_forgets_only_the_catalogue_that_was_edited():
    study = planned(ring_study(switching=["none"]))
    journal = Journal(Path("study.resume"), study.scenarios)
    for point, figures in study.planned.items():
        journal.record(point, figures)
    DEAR.write_text(CATALOGUE.format(3001))
    recalled = Journal(journal.path, ring_study(switching=["none", "adm"]).scenarios).recall()
    assert list(recalled.items()) == list(study.planned.items())[:1]


def test_the_chart_has_growth_across_and_a_line_for_each_switching():
    kinds = ["none", "adm", "otn"]
    study = planned(ring_study(equipment=[CHEAP], switching=kinds, growth=[1, 2]))
    figures = {(point.switching, point.growth): found for point, found in study.planned.items()}
    above, beneath = study_chart(study).axes
    assert (above.get_ylabel(), beneath.get_ylabel()) == ("cost", "transponders")
    assert [line.get_xydata().tolist() for line in above.lines] == [
        [[growth, figures[kind, growth].cost] for growth in (1, 2)] for kind in kinds
    ]
    write(study, "study.csv", "study")
    assert json.dumps(records(study)) and "muxponder_cost" in Path("study.csv").read_text(encoding="utf-8")

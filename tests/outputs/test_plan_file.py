import json
import os
import pickle
import random
import re
from pathlib import Path

import jsonschema
import pytest
from pydantic import TypeAdapter

import grooming
from grooming import Demand, InputError, Link, Network, Site
from grooming.outputs.plan_file import file
from grooming.outputs.plan_file.document import ColouringDocument, EquipmentDocument
from tests.cases import case, network, quick
from tests.equipment_cases import equipped, limited

VERSION_1 = Path(__file__).parents[1] / "releases/plan-version-1.json"
SAVED = sorted(VERSION_1.parent.glob("plan-version-*.json"))
each_saved = pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.stem)
SCHEMA = json.loads((Path(__file__).parents[2] / "docs/schemas/plan-1.json").read_text())
SCHEMA_2 = json.loads((Path(__file__).parents[2] / "docs/schemas/plan-2.json").read_text())
SCHEMA_3 = json.loads((Path(__file__).parents[2] / "docs/schemas/plan-3.json").read_text())
ROUNDS = int(os.environ.get("GROOMING_MUTATIONS", 500))
TOKENS = (
    *("", "0", "-1", "1.5", "1e15", "1e308", "1e999", "NaN", "9" * 30, "9" * 5000, "2000000", "\0", "\ud800"),
    *('"', ",", "null", "true", "[]", "{}", '""', '"a"', '"\\ud800"', '"cost"', "[[]]", '["a"]'),
)


def test_the_published_schema_is_the_one_in_use():
    in_use = TypeAdapter(ColouringDocument | EquipmentDocument).json_schema()
    assert {"$schema": SCHEMA["$schema"], "title": "grooming plan", **in_use} == SCHEMA_3


def test_plans_fit_the_schema_and_load_unchanged(tmp_path):
    validator = jsonschema.Draft202012Validator(SCHEMA)
    validator.validate(json.loads(VERSION_1.read_text(encoding="utf-8")))
    for seed in range(24):
        net, demands, rules = case(seed, 9)
        live = quick(net, demands[:6], **rules, max_wavelengths=2 if seed % 4 == 0 else None)
        for plan in live, grooming.extend(live, demands[6:], drop="1", time_limit=0):
            plan.save(tmp_path / "plan.json")
            validator.validate(json.loads((tmp_path / "plan.json").read_text()))
            assert grooming.load_plan(tmp_path / "plan.json") == plan == pickle.loads(pickle.dumps(plan))


def test_awkward_names_survive(tmp_path):
    ids = 'say "no"\\', "Bodø\n東京", "{}"
    plan = quick(Network(tuple(map(Site, ids)), (Link(*ids[:2]), Link(*ids[1:]))))
    plan.save(tmp_path / "plan.json")
    assert grooming.load_plan(tmp_path / "plan.json") == plan


@each_saved
def test_a_released_file_opens_whole(tmp_path, saved):
    def holds(new, old):
        if isinstance(old, dict):
            return all(key in new and holds(new[key], old[key]) for key in old)
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    grooming.load_plan(saved).save(tmp_path / "again.json")
    old, new = (json.loads(path.read_text(encoding="utf-8")) for path in (saved, tmp_path / "again.json"))
    assert all(old.values()) or saved != VERSION_1
    assert holds(new, old)
    jsonschema.validate(new, SCHEMA_3 if old["version"] == 3 else SCHEMA_2)


def test_an_equipment_plan_loads_unchanged_from_its_core_keys_too(tmp_path):
    demands = [Demand("a", "c", gbps=250, id="7.2", profit=3), Demand("a", "b", protection=True)]
    plan = equipped(limited(network("ab:50 bc:900 ac:990"), pairs=2, b="none"), demands, switching="otn")
    file.write_plan(plan, path := tmp_path / "plan.json")
    assert file.read_plan(path) == plan == pickle.loads(pickle.dumps(plan))
    data = json.loads(path.read_text())
    path.write_text(
        json.dumps({key: data[key] for key in SCHEMA_2["$defs"]["EquipmentDocument"]["required"]})
    )
    assert file.read_plan(path).bill_of_materials == plan.bill_of_materials


def test_a_demand_whose_id_looks_like_a_part_of_another_keeps_it(tmp_path):
    quick(network("ab"), [Demand("a", "b", 2, id="7"), Demand("a", "b", id="7.5")]).save(
        tmp_path / "plan.json"
    )
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 1
    left = grooming.extend(tmp_path / "plan.json", drop="7", time_limit=0).lightpaths
    assert [path.id for path in left] == ["7.5"]


def test_only_the_core_keys_are_needed(tmp_path):
    data = json.loads(VERSION_1.read_text(encoding="utf-8"))
    (tmp_path / "bare.json").write_text(json.dumps({key: data[key] for key in SCHEMA["required"]}))
    assert grooming.load_plan(tmp_path / "bare.json").totals == grooming.load_plan(VERSION_1).totals


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "grooming-plan", "version": 4}', "format version 4.*upgrade"),
        ('{"format": "grooming-plan", "version": 1}', "lower_bound"),
        ('{"format": "grooming-schedule"}', "a schedule"),
        ("[]", "not a plan file"),
        ("", "plan.json"),
        ("[" * 200_000, "limit"),
    ],
    ids=range(6),
)
def test_what_is_not_a_plan_is_refused(tmp_path, text, message):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=message):
        grooming.load_plan(tmp_path / "plan.json")


@pytest.mark.parametrize(
    ("failure", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), InputError)]
)
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch, failure, raised):
    def half(plan):
        yield "{"
        raise failure

    (tmp_path / "plan.json").write_text("earlier")
    monkeypatch.setattr(file, "plan_json", half)
    with pytest.raises(raised):
        quick(network("ab")).save(tmp_path / "plan.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "earlier")]


@each_saved
@pytest.mark.parametrize("derived", [True, False])
def test_a_damaged_file_opens_or_is_refused(tmp_path, saved, derived):
    data = json.loads(saved.read_text(encoding="utf-8"))
    if not derived:
        del data["bill_of_materials"], data["link_use"]
        if data.pop("channels", None):
            data["totals"].pop("cost", None)
    original = re.split(r'("[^"]*"(?!:)|-?[\d.]+|null)', re.sub(r'"(\w+)":', r"'\1':", json.dumps(data)))
    rng, outcomes = random.Random(derived), set()
    for _ in range(ROUNDS if saved == VERSION_1 else ROUNDS // 3):
        pieces = list(original)
        for _ in range(rng.choice((1, 1, 2))):
            at = rng.randrange(len(pieces)) if rng.random() < 0.1 else rng.randrange(1, len(pieces), 2)
            pieces[at] = rng.choice(rng.choice((TOKENS, original[1::2])))
        text = "".join(pieces).replace("'", '"').encode("utf-8", "surrogatepass")
        (tmp_path / "plan.json").write_bytes(
            text[: rng.randrange(len(text))] if rng.random() < 0.03 else text
        )
        try:
            plan = grooming.load_plan(tmp_path / "plan.json")
        except InputError as error:
            assert "plan.json" in str(error)
            outcomes.add(type(error).__name__)
        else:
            assert plan.summary()
            plan.save(tmp_path / "again.json")
            assert grooming.load_plan(tmp_path / "again.json") == plan
            outcomes.add("read")
    assert outcomes == {"read", "InputError", "InvalidPlan"}

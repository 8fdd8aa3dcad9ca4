"""Every command that reads a plan, on files with one value changed or removed.

GROOMING_MUTATIONS sets how many files are tried, for a longer run.
"""

import json
import os
import random
from collections import defaultdict
from pathlib import Path

import pytest

from tests.outputs import plans

ROUNDS = int(os.environ.get("GROOMING_MUTATIONS", 15))
RELEASED = sorted(Path(__file__).parents[1].glob("releases/plan-version-*.json"))
WRITTEN_OUT = plans.awkward, plans.extended_equipment, plans.judged_equipment
VERSION_3 = plans.on_cards, plans.on_filters, plans.protected_in_each_way
REMOVED = object()
ANYTHING = REMOVED, None, True, 0, "", "?", [], {}
LIKE = {
    int: (-1, 0, 1, 2, 97, 10**9, 10**30),
    float: (-1.0, 0.0, 1e-300, 0.5, 1e6, 1e15, 1e308),
    str: ("", "?", "\ud800", "x" * 300),
}
NEW_DEMAND = "source,target\n{source},{target}\n"


def places(value, path=()):
    """Yield the path of every value within another."""
    inner = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, each in inner:
        yield *path, key
        yield from places(each, (*path, key))


def value_at(data, path):
    for key in path:
        data = data[key]
    return data


def damaged(text, rng):
    """Yield (what was done, the file). Each key is as likely as any other, however long its list is."""
    whole, by_key = json.loads(text), defaultdict(list)
    for path in places(whole):
        by_key[tuple(key for key in path if isinstance(key, str))].append(path)
    while True:
        data, alike = json.loads(text), rng.choice(list(by_key.values()))
        *outer, key = path = rng.choice(alike)
        old = value_at(data, path)
        # Values of the right type get past the schema, and so reach the most code.
        new = rng.choice(
            rng.choice([ANYTHING, LIKE.get(type(old), ANYTHING), [value_at(whole, rng.choice(alike))]])
        )
        if new is REMOVED:
            del value_at(data, outer)[key]
        elif new == old:
            continue
        else:
            value_at(data, outer)[key] = new
        yield f"{path} {'removed' if new is REMOVED else f'set to {new!r}'}", json.dumps(data)


def commands_for(text):
    """Return each command that reads a plan, with the statuses that it may give on a valid one."""
    data = json.loads(text)
    link, first = data["network"]["links"][0], (data.get("circuits") or data["lightpaths"])[0]
    Path("new.csv").write_text(NEW_DEMAND.format(**link), encoding="utf-8")
    return [
        ("failures plan.json", {0}),
        ("export plan.json -o out.csv -o out.graphml -o out.json", {0}),
        ("export plan.json -o out.xlsx", {0}),
        ("export plan.json -o out.html", {0}),
        ("export plan.json -o out.geojson", {0, 2}),  # which needs coordinates
        ("extend plan.json --demands new.csv --time-limit 0", {0, 1, 2}),
        (f"extend plan.json --drop {first['id']} --time-limit 0", {0, 1, 2}),
        (f"extend plan.json --add-spare {first['id']} --time-limit 0", {0, 1, 2}),
        ("forecast plan.json --growth 60% --years 2 --time-limit 0 -o years.html", {0, 1, 2}),
        ("export plan.json -o out.patch.csv", {0} if "circuits" in data else {2}),
    ]


@pytest.mark.parametrize(
    "source", [*RELEASED, *WRITTEN_OUT, *VERSION_3], ids=lambda each: getattr(each, "stem", None)
)
def test_a_damaged_plan_gets_a_message_and_its_status(run, source):
    def run_on(change, command):
        try:
            return run(command)
        except Exception as error:
            error.add_note(f"from `grooming {command}`, with {change}")
            raise

    file = Path("plan.json")
    if callable(source):
        source().save(file)
    text = (file if callable(source) else source).read_text(encoding="utf-8")
    commands, rng, seen = commands_for(text), random.Random(ROUNDS), set()
    for _, (change, content) in zip(range(ROUNDS), damaged(text, rng), strict=False):
        file.write_text(content)
        status, out, err = run_on(change, "check plan.json")
        seen.add(status)
        words = {0: "plan.json is valid", 1: "plan.json is not valid", 2: "error: plan.json"}[status]
        assert words in out + err, change
        # A file that is refused goes no further in any command, so one will do.
        for command, on_valid in rng.sample(commands, 1 if status else 2):
            ended, out, err = run_on(change, command)
            assert ended in ({status} if status else on_valid), (change, command, err)
            assert not ended or "error: " in err or "Rejected" in out, (change, command)
            assert not status or "error: plan.json" in err, (change, command)
    assert 2 in seen and len(seen) > 1


@pytest.mark.parametrize(
    ("rows", "key"),
    [("nodes", "latitude"), ("links", "length_km"), ("links", "geometry")],
)
def test_a_number_too_large_to_work_with_is_refused(run, rows, key):
    plans.awkward().save("plan.json")
    data = json.loads(Path("plan.json").read_text(encoding="utf-8"))
    data["network"][rows][0][key] = [[0, 0], [0, 1e308]] if key == "geometry" else 1e308
    Path("plan.json").write_text(json.dumps(data))
    status, _, err = run("export plan.json -o report.html")
    assert (status, err[:25]) == (2, "error: plan.json, network")


def test_a_wavelength_too_high_to_plan_around_is_a_fault(run):
    data = json.loads(RELEASED[1].read_text(encoding="utf-8"))
    data["reservations"][0]["wavelengths"] = [10**30]
    Path("plan.json").write_text(json.dumps(data))
    status, _, err = run("extend plan.json --add-spare old --time-limit 0")
    assert (status, "wavelengths count from 1 to" in err) == (1, True)

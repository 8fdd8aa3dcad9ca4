"""Not run: mypy checks it. A program that was typed against a release must still pass its type check."""

from pathlib import Path
from typing import Any, assert_type

import grooming
from grooming import EquipmentPlan, Plan
from grooming.outputs import plot_map


def written_against_the_first_release(saved: Path, rules: dict[str, Any]) -> list[Plan]:
    plan = assert_type(grooming.plan("ring.graphml", [("a", "b")], g=4, time_limit=0), Plan)
    grown = assert_type(grooming.extend(plan, [("a", "c", 2)], drop=["1"], budget=9), Plan)
    for _, found, _ in grooming.compare("ring.graphml", reach_km=500, seed=1):
        assert_type(found, Plan)
    loaded = grooming.load_plan(saved)
    plot_map(loaded)
    print(loaded.totals.regenerators, grooming.extend(saved, drop=["1"]).lightpaths, grooming.check(loaded))
    print(loaded.no_such_part)  # type: ignore[union-attr]
    return [grown, loaded, grooming.extend(loaded, drop=["1"]), grooming.plan("ring.graphml", **rules)]


def with_equipment(saved: Path, catalogue: str | None) -> None:
    plan = assert_type(grooming.plan("ring.graphml", equipment="metro", live="lit.csv"), EquipmentPlan)
    assert_type(grooming.extend(plan, "more.csv", protect=True), EquipmentPlan)
    assert_type(grooming.compare("ring.graphml", equipment=saved)[0].plan, EquipmentPlan)
    assert_type(grooming.plan("ring.graphml", equipment=catalogue), Plan | EquipmentPlan)
    if isinstance(loaded := grooming.load_plan(saved), EquipmentPlan):
        assert_type(loaded.totals.transponders, int)

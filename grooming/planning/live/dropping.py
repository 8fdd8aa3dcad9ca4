"""Taking lightpaths, circuits and reservations out of a plan."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from grooming.model.plans import AnyPlan, Carried
from grooming.model.result import CarriedKind, Rejection
from grooming.planning.engine import PlanKind
from grooming.planning.live.models import live_model
from grooming_topologies.errors import InputError


def asked_for(plan: AnyPlan) -> list[Carried | Rejection]:
    """Return all that the plan carries or rejects."""
    return [*plan.carried, *plan.rejected]


def named(plan: AnyPlan, names: Collection[str], flag: str) -> set[str]:
    """Return the ids that a flag names. A demand's id names all its parts, and so does a reservation's."""
    known, idle = defaultdict(list), live_model(plan).idle(plan)
    for name in idle:
        known[name.rpartition(".")[0] or name].append(name)
    known.update((name, [name]) for name in idle)
    parts = defaultdict(list)
    for item in asked_for(plan):
        parts[item.demand or item.id].append(item.id)
    known.update(parts)
    known.update((item.id, [item.id]) for item in asked_for(plan))
    found = set()
    for name in _each(names, known):
        if name not in known:
            nearest = difflib.get_close_matches(name, known, 1)
            hint = (
                f"did you mean {nearest[0]}?"
                if nearest
                else "`grooming export PLAN -o plan.csv` lists the ids"
            )
            raise InputError(f"{flag} {name}: the plan has no such {plan.noun} or demand; {hint}")
        found.update(known[name])
    return found


def other_halves(plan: AnyPlan, ids: Collection[str]) -> set[str]:
    """Return the ids of the rest of each protected pair that `ids` has a part of."""
    pairs = [(item.id, item.protects) for item in asked_for(plan) if item.protects is not None]
    working = {working for spare, working in pairs if spare in ids or working in ids}
    return {name for pair in pairs if pair[1] in working for name in pair}.difference(ids)


def without(plan: PlanKind, ids: Collection[str], staying: Collection[str] = ()) -> PlanKind:
    """Return what stays lit once these are dropped. Its totals are not counted again.

    A channel goes with its last circuit, unless it is among those `staying`.
    """
    if not ids:
        return plan
    model, rest = live_model(plan), [item for item in asked_for(plan) if item.id not in ids]
    gone = _names(asked_for(plan)) - _names(rest)
    # Channels and circuits may have the same ids, and then the circuit is meant.
    idle = set(model.idle(plan)) - (set(ids) - _names(asked_for(plan)))
    carried: Sequence[Any] = plan.carried
    kept: PlanKind = model.carrying(plan, _kept(carried, ids, gone), idle.union(staying))
    return replace(kept, rejected=tuple(item for item in plan.rejected if item.id not in ids))


def _each(names: Iterable[str], known: Collection[str]) -> Iterator[str]:
    for name in names:
        yield from [name] if name in known else map(str.strip, name.split(","))


def _names(items: Iterable[Carried | Rejection]) -> set[str]:
    return {name for item in items for name in (item.id, item.demand) if name}


def _kept(items: Iterable[CarriedKind], ids: Collection[str], gone: set[str]) -> tuple[CarriedKind, ...]:
    return tuple(
        item
        if gone.isdisjoint(item.diverse_from)
        else replace(item, diverse_from=tuple(name for name in item.diverse_from if name not in gone))
        for item in items
        if item.id not in ids
    )

"""Taking lightpaths, circuits and reservations out of a plan."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan, Carried
from grooming.model.result import CarriedKind, Rejection
from grooming.planning.engine import PlanKind
from grooming_topologies.errors import InputError


def asked_for(plan: AnyPlan) -> list[Carried | Rejection]:
    """Return all that the plan carries or rejects."""
    return [*plan.carried, *plan.rejected]


def reservation_ids(plan: AnyPlan) -> list[str]:
    """Return the ids of what takes spectrum and carries nothing."""
    if isinstance(plan, EquipmentPlan):
        return [name for name, circuits in plan.riders.items() if not circuits]
    return [reservation.id for reservation in plan.reservations]


def named(plan: AnyPlan, names: Collection[str], flag: str) -> set[str]:
    """Return the ids that a flag names. A demand's id names all its parts, and so does a reservation's."""
    known = defaultdict(list)
    for name in reservation_ids(plan):
        known[name.rpartition(".")[0] or name].append(name)
    known.update((name, [name]) for name in reservation_ids(plan))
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
    rest = [item for item in asked_for(plan) if item.id not in ids]
    gone = _names(asked_for(plan)) - _names(rest)
    rejected = tuple(item for item in plan.rejected if item.id not in ids)
    if isinstance(plan, EquipmentPlan):
        circuits = _kept(plan.circuits, ids, gone)
        needed = {name for circuit in circuits for name in circuit.rides}.union(staying)
        # Channels and circuits may have the same ids, and then the circuit is meant.
        needed |= set(reservation_ids(plan)) - (set(ids) - _names(asked_for(plan)))
        channels = tuple(channel for channel in plan.optical_channels if channel.id in needed)
        return replace(plan, circuits=circuits, optical_channels=channels, rejected=rejected)
    reservations = tuple(each for each in plan.reservations if each.id not in ids)
    lightpaths = _kept(plan.lightpaths, ids, gone)
    return replace(plan, lightpaths=lightpaths, reservations=reservations, rejected=rejected)


def emptied(before: AnyPlan, after: AnyPlan) -> set[str]:
    """Return the ids of the channels with transponders that had circuits, and now have none."""
    if not (isinstance(before, EquipmentPlan) and isinstance(after, EquipmentPlan)):
        return set()
    return {
        channel.id
        for channel in before.optical_channels
        if channel.mode and before.riders[channel.id] and not after.riders.get(channel.id)
    }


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

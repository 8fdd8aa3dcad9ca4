"""Putting a plan's parts in the cheapest shelves that hold them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from grooming.model.equipment.catalogue import Shelf
from grooming.model.equipment.hardware import Hardware, InstalledShelf, Mounted
from grooming.model.equipment.plan import EquipmentPlan

_MOST_STATES = 400  # of the exact packing. Above that, the best shelf for the money is filled first.

# How many parts there are of each size, the largest size first.
_Counts = tuple[int, ...]


def shelved(plan: EquipmentPlan, installed: Hardware) -> EquipmentPlan:
    """Return the plan with its shelves and new totals. What is `installed` stays, and is filled first."""
    kinds = plan.equipment.shelves
    if not kinds:
        return plan.recounted()
    wanted: defaultdict[str, Counter[Mounted]] = defaultdict(Counter)
    for item in plan.parts():
        if item.slots and not item.towards:
            wanted[item.site][Mounted(0, item.slots, item.part, item.unit)] += int(item.quantity)
    shelves: list[InstalledShelf] = []
    for site in plan.network.site:
        here = [_kept(shelf, wanted[site]) for shelf in installed.shelves if shelf.site == site]
        parts = sorted(wanted[site].elements(), key=lambda part: -part.slots)
        rest = [part for part in parts if not _mount(part, here, plan)]
        for kind, contents in _packed(rest, kinds):
            number = 1 + max((shelf.number for shelf in here), default=0)
            here.append(InstalledShelf(site, number, kind.part, tuple(_side_by_side(contents))))
        shelves += here
    return replace(plan, hardware=replace(plan.hardware, shelves=tuple(shelves))).recounted()


def _kept(shelf: InstalledShelf, wanted: Counter[Mounted]) -> InstalledShelf:
    """Return a shelf with those of its parts that are still wanted, and strike them off."""
    kept = []
    for part in shelf.contents:
        if wanted[unmounted := replace(part, slot=0)] > 0:
            wanted[unmounted] -= 1
            kept.append(part)
    return replace(shelf, contents=tuple(kept))


def _mount(part: Mounted, shelves: list[InstalledShelf], plan: EquipmentPlan) -> bool:
    """Put a part in the smallest run of free slots that holds it, and return whether there was one."""
    runs = []
    for k, shelf in enumerate(shelves):
        taken = sorted((each.slot, each.slot + each.slots) for each in shelf.contents)
        starts = [1, *(stop for _, stop in taken)]
        stops = [*(start for start, _ in taken), plan.equipment.shelf[shelf.part].slots + 1]
        runs += [(stop - start, k, start) for start, stop in zip(starts, stops, strict=True)]
    if not (runs := [run for run in runs if run[0] >= part.slots]):
        return False
    _, k, slot = min(runs)
    contents = sorted((*shelves[k].contents, replace(part, slot=slot)), key=lambda each: each.slot)
    shelves[k] = replace(shelves[k], contents=tuple(contents))
    return True


def _side_by_side(parts: Sequence[Mounted]) -> Iterator[Mounted]:
    slot = 1
    for part in parts:
        yield replace(part, slot=slot)
        slot += part.slots


def _packed(parts: Sequence[Mounted], kinds: Sequence[Shelf]) -> Iterator[tuple[Shelf, list[Mounted]]]:
    """Yield each new shelf with its parts, for the least price and then the fewest rack units."""
    sizes = sorted({part.slots for part in parts}, reverse=True)
    waiting = [[part for part in reversed(parts) if part.slots == size] for size in sizes]

    def fillings(counts: _Counts) -> Iterator[tuple[Shelf, _Counts]]:
        return (
            (kind, taken) for kind in kinds for taken in _fillings(sizes, counts, kind.slots) if any(taken)
        )

    @cache
    def least(counts: _Counts) -> tuple[float, float, int]:
        return min((after(counts, *filling) for filling in fillings(counts)), default=(0, 0, 0))

    def after(counts: _Counts, kind: Shelf, taken: _Counts) -> tuple[float, float, int]:
        price, rack_units, shelves = least(tuple(n - k for n, k in zip(counts, taken, strict=True)))
        return price + kind.price, rack_units + kind.rack_units, shelves + 1

    def price_of_a_slot(filling: tuple[Shelf, _Counts]) -> float:
        return filling[0].price / sum(size * k for size, k in zip(sizes, filling[1], strict=True))

    while any(counts := tuple(map(len, waiting))):
        if math.prod(n + 1 for n in counts) > _MOST_STATES or sum(counts) > _MOST_STATES // 4:
            kind, taken = min(fillings(counts), key=price_of_a_slot)
        else:
            kind, taken = min(fillings(counts), key=lambda each: (after(counts, *each), -each[0].slots))
        yield kind, [some.pop() for some, k in zip(waiting, taken, strict=True) for _ in range(k)]


def _fillings(sizes: Sequence[int], counts: _Counts, room: int) -> Iterator[_Counts]:
    """Yield the ways to fill so many slots, each with as many of the smallest parts as fit."""
    most = min(counts[0], room // sizes[0]) if sizes else 0
    if len(sizes) <= 1:
        yield (most,)
        return
    for k in range(most, -1, -1):
        yield from ((k, *rest) for rest in _fillings(sizes[1:], counts[1:], room - k * sizes[0]))

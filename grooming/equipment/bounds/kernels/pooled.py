"""The relaxed problem of each leg: which trunks to buy, when every circuit offers a price to ride."""

import math
from typing import Any, NamedTuple

from grooming.equipment.bounds.kernels.offers import gather, heapify, take_best
from grooming.solving.compiler import entry, inlined
from grooming.solving.intrinsics import by_reference

Array = Any


class LegProblems(NamedTuple):
    """Leg k has arcs[first_arc[k] : first_arc[k + 1]].

    cover[kind[k], n] is no more than the price of n × `unit` Gb/s there. Past the last n, `rate` serves.
    """

    first_arc: Array
    arcs: Array
    spare: Array
    rate: Array
    kind: Array
    cover: Array
    unit: float
    offers: Array  # room for a heap of one leg's offers, and for the arcs that make them
    offering: Array


@entry
def solve_legs(p: LegProblems, potential: Array, surplus: Array) -> float:
    """Return the sum of the legs' optima. Take the Gb/s that they bring to each node off its `surplus`."""
    p = by_reference(p)
    total = 0.0
    for leg in range(len(p.spare)):
        first, end = p.first_arc[leg], p.first_arc[leg + 1]
        count, income = gather(p.arcs, potential, p.offers, p.offering, first, end)
        if income > p.cover[p.kind[leg], 1] or (count and p.spare[leg]):
            value, room = _best_room(p, leg, count)
            total += value
            while room > 0 and count:
                count -= 1
                arc = p.arcs[p.offering[count]]
                surplus[arc.head] -= min(room, arc.volume)
                surplus[arc.tail] += min(room, arc.volume)
                room -= arc.volume
    return total


@inlined
def _best_room(p: LegProblems, leg: int, count: int) -> tuple[float, float]:
    """Return the least price less income, and its Gb/s. The offers taken are left last, in rising order."""
    heapify(p.offers, p.offering, count)
    spare, rate, last = p.spare[leg], p.rate[leg], p.cover.shape[1] - 1
    best, room, volume, income, units = math.inf, 0.0, 0.0, 0.0, 0
    for left in range(count, 0, -1):
        offer, number = p.offers[0], p.offering[0]
        take_best(p.offers, p.offering, left)
        volume, income = volume + p.arcs[number].volume, income + offer * p.arcs[number].volume
        while units <= last and spare + units * p.unit <= volume:
            edge = spare + units * p.unit
            value = p.cover[p.kind[leg], units] - income + offer * (volume - edge)
            if value < best:
                best, room = value, edge
            units += 1
        floor = rate * (volume - spare) - income
        if units > last and floor < best:
            best, room = floor, volume
        if offer <= rate and floor >= best:
            return best, room
    if units <= last and p.cover[p.kind[leg], units] - income < best:
        return p.cover[p.kind[leg], units] - income, volume
    return best, room

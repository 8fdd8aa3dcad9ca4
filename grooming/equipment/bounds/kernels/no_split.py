"""The relaxed problem of each leg under the no-split rule: which circuits lead a trunk, and who joins."""

from typing import Any, NamedTuple

import numpy as np

from grooming.equipment.bounds.kernels.offers import ARC, gather, heapify, take_best
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference

Array = Any

# An arc, on one of its commodity's routes. `size` is the Gb/s of one circuit.
# The route beyond each end of the leg is a range of numbers, which overlaps those that it does not part from.
RIDER = np.dtype(
    [*ARC.descr, ("size", "f8"), *((name, "i4") for name in ("ahead", "past_ahead", "behind", "past_behind"))]
)


class TrunkProblems(NamedTuple):
    """Leg k has riders[first_rider[k] : first_rider[k + 1]]. Each may lead only those after it."""

    first_rider: Array
    riders: Array
    price: Array  # by leg and tier
    capacity: Array
    offers: Array  # room for a heap of one leg's offers, for the riders that make them,
    offering: Array
    joining: Array  # and for the places in it of one trunk's riders
    steps: Array  # one number: how many riders were looked at for a trunk


@entry
def solve_trunks(p: TrunkProblems, potential: Array, surplus: Array) -> float:
    """Return the trunks' price less income. Take the Gb/s that they bring to each node off its `surplus`."""
    p = by_reference(p)
    total, p.steps[0] = 0.0, 0
    for leg in range(len(p.price)):
        first, end = p.first_rider[leg], p.first_rider[leg + 1]
        count, income = gather(p.riders, potential, p.offers, p.offering, first, end)
        if income > p.price[leg, 0]:
            heapify(p.offers, p.offering, count)
            for left in range(count, 0, -1):
                take_best(p.offers, p.offering, left)
            for place in range(count):
                total += _lead(p, leg, place, count, surplus)
    return total


@kernel
def _lead(p: TrunkProblems, leg: int, place: int, count: int, surplus: Array) -> float:
    """Let each circuit of one rider lead its best trunk, if that pays. Return their price less income."""
    number, leader = p.offering[place], p.riders[p.offering[place]]
    joined = _joining(p, number, count)
    volume, income, tier, tiers = leader.size, p.offers[place] * leader.size, 0, len(p.capacity)
    while tier < tiers and p.capacity[tier] < volume:
        tier += 1
    best, room = 0.0, 0.0
    for k in range(joined):
        offer, more = p.offers[p.joining[k]], _volume_beside(p, p.offering[p.joining[k]], number)
        volume, income = volume + more, income + offer * more
        while tier < tiers and p.capacity[tier] <= volume:
            value = p.price[leg, tier] - income + offer * (volume - p.capacity[tier])
            if value < best:
                best, room = value, p.capacity[tier]
            tier += 1
    if tier < tiers and p.price[leg, tier] - income < best:
        best, room = p.price[leg, tier] - income, volume
    if best == 0:
        return 0.0
    trunks, room = leader.volume / leader.size, room - leader.size
    surplus[leader.head] -= leader.volume
    surplus[leader.tail] += leader.volume
    for k in range(joined):
        other = p.offering[p.joining[k]]
        taken = min(room, _volume_beside(p, other, number))
        surplus[p.riders[other].head] -= trunks * taken
        surplus[p.riders[other].tail] += trunks * taken
        room -= taken
    return float(trunks * best)


@inlined
def _joining(p: TrunkProblems, number: int, count: int) -> int:
    """List the places of the best offers that may join a leader, until no trunk has room. Return how many."""
    leader, riders, offering, joining = p.riders[number], p.riders, p.offering, p.joining
    joined, room, place = 0, p.capacity[-1] + leader.size, count
    while place > 0 and room > 0:
        place -= 1
        other = riders[offering[place]]
        # With no branches, since these tests cannot be predicted.
        may = offering[place] >= number
        may &= (other.ahead < leader.past_ahead) & (leader.ahead < other.past_ahead)
        may &= (other.behind < leader.past_behind) & (leader.behind < other.past_behind)
        joining[joined] = place
        joined, room = joined + may, room - may * other.volume
    p.steps[0] += count - place
    return joined


@inlined
def _volume_beside(p: TrunkProblems, number: int, leader: int) -> float:
    return float(p.riders[number].volume - p.riders[number].size * (number == leader))

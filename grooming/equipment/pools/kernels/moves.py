"""Choosing what to lift from the pools, much as from trunks."""

from grooming.equipment.kernels.params import MoveParams
from grooming.equipment.kernels.state import Tables, random_below, random_share
from grooming.equipment.kernels.walks import (
    lift_around,
    part_of,
    random_crossing,
    random_head,
    rides_around,
)
from grooming.equipment.pools.kernels.state import Pools, add_load
from grooming.solving.compiler import inlined, kernel

_DRAWS = 8  # of a leg, before a rider is drawn instead; and the most riders passed over in a ring


@inlined
def lift_some(s: Pools, t: Tables, p: MoveParams) -> None:
    """Draw a leg, and lift riders around it."""
    tally, stop = s.tally[0], 0
    tally.bundle_limit = s.limits[random_below(s, len(s.limits))] if random_share(s) < p.bundled else 0
    for _ in range(_DRAWS if random_share(s) < p.by_leg else 0):
        stop = stop or s.pools[random_below(s, len(s.pools))].first_rider
    while not s.stops[stop].departs:
        stop = random_below(s, len(s.stops))
    seed = s.stops[stop].departs - 1
    lift_around(s, t, p, seed, seed >> 1, _lift_riders, _leg_beside, _leg_within)


@inlined
def _leg_within(s: Pools, t: Tables, whole: int) -> int:
    """Return a part of a leg that has riders, or -1."""
    leg, chosen, seen = random_head(s, t, whole), -1, 0
    for _ in range(t.steps[leg >> 1]):
        if s.pools[leg >> 1].first_rider:
            seen += 1
            if not random_below(s, seen):
                chosen = leg
        leg = t.without_first[leg]
    return chosen


@inlined
def _leg_beside(s: Pools, t: Tables, leg: int) -> int:
    """Return the leg on which a random circuit takes a random step of another, or -1."""
    stop = random_crossing(s, t, leg)
    while stop and not s.stops[stop].departs:
        stop -= 1
    return int(s.stops[stop].departs - 1)


@kernel
def _lift_riders(s: Pools, t: Tables, p: MoveParams, leg: int, count: int) -> None:
    """Lift so many riders of a leg, each with the same number of rides on either side."""
    pool, (one, other) = s.pools[leg >> 1], rides_around(s, p)
    stop = pool.first_rider
    for _ in range(random_below(s, _DRAWS)):
        stop = s.stops[stop].next
    pool.first_rider, count = stop, min(count, p.most_riders)
    size = s.circuits[t.circuit_at[stop]].size if random_share(s) < p.same_size else 0
    for _ in range(2 * p.most_riders):
        circuit = s.circuits[t.circuit_at[stop]]
        s.tally[0].work += 2
        if circuit.lifted != s.tally[0].moves and (not size or circuit.size == size):
            backward = s.stops[stop].departs - 1 & 1
            _lift(s, t, stop, other if backward else one, one if backward else other)
            count -= 1
        stop = s.stops[stop].next
        if not count or stop == pool.first_rider:
            break


@inlined
def _lift(s: Pools, t: Tables, first: int, earlier: int, later: int) -> None:
    """Take one ride off the loads, with so many more on each side."""
    tally, number = s.tally[0], t.circuit_at[first]
    circuit, origin = s.circuits[number], t.first_stop[number]
    if tally.pieces == t.most_pieces:
        return
    rides, stop = 1 + later, first
    while earlier > 0 and stop > origin:
        stop, earlier, rides = s.stops[stop].boarded, earlier - 1, rides + 1
    first = stop
    while rides and s.stops[stop].departs:
        leg = s.stops[stop].departs - 1
        add_load(s, leg, -circuit.size)
        if stop > first:
            tally.change -= circuit.size * s.toll[t.source[leg]]
        stop, rides = stop + t.steps[leg >> 1], rides - 1
    circuit.lifted = tally.moves
    leg = part_of(s, t, circuit.route, first - origin, stop - origin)
    whole, k = 1 + t.group[number] if leg == circuit.route else 0, 0
    while k < tally.bundles:
        if s.bundles[k].leg == leg & ~1 and s.bundles[k].size + circuit.size <= tally.bundle_limit:
            break
        k += 1
    bundle = s.bundles[k]
    if k == tally.bundles:
        tally.bundles += 1
        bundle.first = bundle.size = bundle.largest = 0
        bundle.leg, bundle.whole = leg & ~1, whole
    tally.pieces += 1
    tally.work += 6 + k // 2
    piece = s.pieces[tally.pieces]
    piece.stop, piece.backward, piece.next, bundle.first = first, leg & 1, bundle.first, tally.pieces
    bundle.size, bundle.largest = bundle.size + circuit.size, max(bundle.largest, circuit.size)
    if bundle.whole != whole:
        bundle.whole = 0

"""Choosing what to lift. A move lifts pieces of some circuits, and gathers them in bundles."""

from grooming.equipment.kernels.edits import alight
from grooming.equipment.kernels.params import MoveParams
from grooming.equipment.kernels.state import NONE, OTN, State, Tables, random_below, random_share
from grooming.equipment.kernels.walks import (
    lift_around,
    part_of,
    random_crossing,
    random_head,
    rides_around,
)
from grooming.solving.compiler import inlined, kernel


@inlined
def lift_some(s: State, t: Tables, p: MoveParams) -> None:
    """Draw a trunk, and lift riders around it."""
    tally, stop = s.tally[0], 0
    tally.bundle_limit = t.capacity[random_below(s, len(t.capacity))] if random_share(s) < p.bundled else 0
    if random_share(s) < p.by_leg:
        stop = s.trunks[1 + random_below(s, tally.trunks)].first_rider
    while not s.stops[stop].departs:
        stop = random_below(s, len(s.stops))
    seed = s.stops[stop].departs >> 1
    lift_around(s, t, p, seed, s.trunks[seed].leg, _lift_riders, _trunk_beside, _trunk_within)


@inlined
def _trunk_within(s: State, t: Tables, whole: int) -> int:
    """Return a trunk with riders on a part of a leg, or -1."""
    leg, chosen, seen = random_head(s, t, whole), 0, 0
    for _ in range(t.steps[leg >> 1]):
        if s.first_trunk[leg >> 1]:
            seen += 1
            if not random_below(s, seen):
                chosen = s.first_trunk[leg >> 1]
        leg = t.without_first[leg]
    for _ in range(random_below(s, 6) if chosen else 0):
        chosen = s.trunks[chosen].previous
    return chosen if s.trunks[chosen].first_rider else -1


@inlined
def _trunk_beside(s: State, t: Tables, leg: int) -> int:
    """Return the trunk on which a random circuit takes a random step of a leg, or -1."""
    stop = random_crossing(s, t, leg)
    if not stop or s.circuits[t.circuit_at[stop]].lifted == s.tally[0].moves:
        return -1
    while not s.stops[stop].departs:
        stop -= 1
    return int(s.stops[stop].departs >> 1)


@kernel
def _lift_riders(s: State, t: Tables, p: MoveParams, number: int, count: int) -> None:
    """Lift so many riders of a trunk, each with the same number of rides on either side."""
    trunk, (one, other) = s.trunks[number], rides_around(s, p)
    stop, count = trunk.first_rider, min(count, p.most_riders)
    for _ in range(random_below(s, min(trunk.riders, p.most_riders))):
        stop = s.stops[stop].next or trunk.first_rider
    size = t.size[t.circuit_at[stop]] if random_share(s) < p.same_size else 0
    for _ in range(min(trunk.riders, 2 * p.most_riders)):
        circuit, following = t.circuit_at[stop], s.stops[stop].next
        s.tally[0].work += 2
        if s.circuits[circuit].lifted != s.tally[0].moves and (not size or t.size[circuit] == size):
            backward = s.stops[stop].departs & 1
            _lift(s, t, stop, other if backward else one, one if backward else other)
            count -= 1
        stop = following or trunk.first_rider
        if not count or not stop:
            break


@inlined
def _lift(s: State, t: Tables, first: int, earlier: int, later: int) -> None:
    """Lift a circuit's ride from a stop, with so many more on each side, and any twins that must stay so."""
    tally, circuit, last = s.tally[0], t.circuit_at[first], first
    if tally.pieces == t.most_pieces:
        return
    while s.stops[first].arrives and (earlier > 0 or s.ends[s.stops[first].arrives].level == NONE):
        first, earlier = first - t.steps[s.trunks[s.stops[first].arrives >> 1].leg], earlier - 1
    stop = first
    while s.stops[stop].departs:
        if stop > last:
            if later <= 0 and s.ends[s.stops[stop].departs].level != NONE:
                break
            later -= 1
        stop = alight(s, t, stop)
    s.circuits[circuit].lifted, origin = tally.moves, t.first_stop[circuit]
    leg = part_of(s, t, s.circuits[circuit].route, first - origin, stop - origin)
    before, after = s.stops[first].arrives, s.stops[stop].departs
    if leg & 1:
        before, after = after, before
    tally.pieces += 1
    piece = s.pieces[tally.pieces]
    piece.stop, piece.backward = first, leg & 1
    _bundle(s, t, circuit, leg & ~1, before, after)


@inlined
def _bundle(s: State, t: Tables, circuit: int, leg: int, before: int, after: int) -> None:
    """Add the newest piece to a bundle that it can travel with, or begin one."""
    tally, size = s.tally[0], t.size[circuit]
    whole, k = 0 if before or after else 1 + t.group[circuit], 0
    limit = min(tally.bundle_limit, t.limit[leg >> 1]) - size
    while k < tally.bundles:
        bundle = s.bundles[k]
        alike = bundle.leg == leg and bundle.size <= limit
        if alike and _agree(s, bundle.before, before) and _agree(s, bundle.after, after):
            break
        k += 1
    tally.work += k // 2
    bundle = s.bundles[k]
    if k == tally.bundles:
        tally.bundles += 1
        bundle.first = bundle.size = bundle.before = bundle.after = 0
        bundle.leg, bundle.whole = leg, whole
    s.pieces[tally.pieces].next, bundle.first = bundle.first, tally.pieces
    bundle.before, bundle.after = bundle.before or before, bundle.after or after
    bundle.size += size
    if bundle.whole != whole:
        bundle.whole = 0


@inlined
def _agree(s: State, one: int, other: int) -> bool:
    """Return whether riders of two ends at a site may all be handed to one trunk."""
    return bool(not one or not other or one == other or s.ends[one].level == OTN)

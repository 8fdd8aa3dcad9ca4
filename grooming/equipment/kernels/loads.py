"""Between a loading's rows and the state."""

import math

from grooming.equipment.kernels.edits import alight, board, link
from grooming.equipment.kernels.insertion import insert
from grooming.equipment.kernels.state import NONE, OTN, Array, State, Tables, cost
from grooming.solving.compiler import inlined, kernel


@kernel
def load(s: State, t: Tables, rides: Array, ends: Array) -> None:
    """Board the circuits whose rides break no rule. `ends` is zeros, one for each of the rides' trunks."""
    s.tally[0].trunks = t.lit
    for number in range(1, t.lit + 1):
        ends[number - 1] = 2 * number
        if s.trunks[number].limit:
            link(s, number)
    previous = refused = stop = -1
    for row in range(0, len(rides), 4):
        circuit, name, leg = rides[row], rides[row + 2], rides[row + 3]
        if circuit != previous:
            previous, stop, s.tally[0].edits = circuit, t.first_stop[circuit], 0
            s.circuits[circuit].route = rides[row + 1]
        end = ends[name] and ends[name] | leg & 1
        if circuit == refused or not _may_board(s, t, stop, end, leg):
            refused = circuit
            _leave(s, t, circuit)
            for earlier in range(row - 4, -1, -4):
                if rides[earlier] != circuit:
                    break
                if rides[earlier + 2] >= t.lit and not s.trunks[ends[rides[earlier + 2]] >> 1].riders:
                    ends[rides[earlier + 2]] = 0
        else:
            ends[name] = board(s, t, stop, end, leg) & ~1
            stop += t.steps[leg >> 1]
    # Whether trunks are twins shows only once all are aboard. No circuit's leaving parts any.
    for circuit in range(len(t.size) if s.tally[0].forbidden else 0):
        if _parts_twins(s, t, circuit):
            _leave(s, t, circuit)


@inlined
def _may_board(s: State, t: Tables, stop: int, end: int, leg: int) -> bool:
    size, before = t.size[t.circuit_at[stop]], s.stops[stop].arrives
    if size > (s.trunks[end >> 1].limit - s.trunks[end >> 1].load if end else t.limit[leg >> 1]):
        return False
    if not before or s.ends[before].level == OTN:
        return True
    one, other = s.ends[before].partner, s.ends[end].partner
    return bool((not one or one == end) and (not other or other == before))


@inlined
def _parts_twins(s: State, t: Tables, circuit: int) -> bool:
    """Return whether a circuit rides a trunk that makes a paid hand-over at a site that may not."""
    stop = t.first_stop[circuit]
    while s.stops[stop].departs:
        for side in range(2):
            end = s.ends[s.stops[stop].departs ^ side]
            if end.level == NONE and end.passing and not end.twin:
                return True
        stop += t.steps[s.trunks[s.stops[stop].departs >> 1].leg]
    return False


@kernel
def _leave(s: State, t: Tables, circuit: int) -> None:
    stop, s.tally[0].edits = t.first_stop[circuit], 0
    while s.stops[stop].departs:
        stop = alight(s, t, stop)


@kernel
def complete(s: State, t: Tables, order: Array, foresight: float) -> None:
    """Board each circuit that rides nothing, in this order, and note the result as the best."""
    bundle, piece = s.bundles[0], s.pieces[1]
    s.tally[0].favoured = s.tally[0].barred = -1
    for circuit in order:
        piece.stop = t.first_stop[circuit]
        if not s.stops[piece.stop].departs:
            s.tally[0].edits = 0
            bundle.first, bundle.whole, bundle.size = 1, 1, t.size[circuit]
            bundle.leg = t.choices[t.first_choice[t.group[circuit]]]
            insert(s, t, bundle, math.inf, foresight)
    for circuit in order:
        note_best(s, t, circuit)
    s.tally[0].best_cost = cost(s, t)


@kernel
def note_best(s: State, t: Tables, number: int) -> None:
    """Record a circuit's rides as part of the best loading."""
    circuit, stop = s.circuits[number], t.first_stop[number]
    circuit.best_route, circuit.changed = circuit.route, 0
    while s.stops[stop].departs:
        here = s.stops[stop]
        here.best_departs, here.best_leg = (
            here.departs,
            2 * s.trunks[here.departs >> 1].leg + (here.departs & 1),
        )
        stop += t.steps[here.best_leg >> 1]
    s.stops[stop].best_departs = 0


@kernel
def write_best(s: State, t: Tables, rides: Array) -> int:
    """Write the rows of the best loading, and return how many numbers they are."""
    row = 0
    for circuit in range(len(t.size)):
        stop = t.first_stop[circuit]
        while s.stops[stop].best_departs:
            here = s.stops[stop]
            rides[row], rides[row + 1] = circuit, s.circuits[circuit].best_route
            rides[row + 2], rides[row + 3] = (here.best_departs >> 1) - 1, here.best_leg
            row, stop = row + 4, stop + t.steps[here.best_leg >> 1]
    return row

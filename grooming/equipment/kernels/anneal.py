"""Simulated annealing over the moves, and the other ways into the compiled code."""

import math

from grooming.equipment.kernels.edits import undo
from grooming.equipment.kernels.insertion import insert
from grooming.equipment.kernels.loads import complete, load, note_best, write_best
from grooming.equipment.kernels.moves import lift_some
from grooming.equipment.kernels.params import MoveParams
from grooming.equipment.kernels.state import Array, State, Tables, cost, random_share
from grooming.equipment.kernels.walks import next_bundle
from grooming.solving.compiler import entry, inlined
from grooming.solving.intrinsics import by_reference

LOAD, COMPLETE, ANNEAL, WRITE = range(4)


@entry
def run(
    step: int,
    s: State,
    t: Tables,
    p: MoveParams,
    rides: Array,
    ends: Array,
    order: Array,
    work: int,
    temperature: float,
    foresight: float,
) -> int:
    """Do one step of a search. They share an entry, so that what they all call is compiled once."""
    s, t, p = by_reference(s), by_reference(t), by_reference(p)
    if step == LOAD:
        load(s, t, rides, ends)
    elif step == COMPLETE:
        complete(s, t, order, foresight)
    elif step == ANNEAL:
        work += s.tally[0].work
        while s.tally[0].work < work:
            _move(s, t, p, temperature, foresight)
    else:
        return write_best(s, t, rides)
    return 0


@inlined
def _energy(s: State, t: Tables, foresight: float) -> float:
    return float(cost(s, t) + foresight * (s.tally[0].by_rate - s.tally[0].prices))


@inlined
def _move(s: State, t: Tables, p: MoveParams, temperature: float, foresight: float) -> None:
    tally = s.tally[0]
    tally.moves += 1
    tally.work += 30
    tally.edits = tally.pieces = tally.bundles = 0
    prices, by_rate = tally.prices, tally.by_rate
    threshold = _energy(s, t, foresight) - temperature * math.log(random_share(s))
    lift_some(s, t, p)
    if _put_back(s, t, threshold, foresight):
        _note_changes(s, t)
    else:
        undo(s, t)
        tally.prices, tally.by_rate = prices, by_rate  # without the rounding


@inlined
def _put_back(s: State, t: Tables, threshold: float, foresight: float) -> bool:
    """Insert the bundles by rank. Give up as soon as the energy is above the threshold."""
    for _ in range(s.tally[0].bundles):
        if not insert(s, t, s.bundles[next_bundle(s)], threshold - _energy(s, t, foresight), foresight):
            return False
        if _energy(s, t, foresight) > threshold:
            return False
    return not s.tally[0].forbidden


@inlined
def _note_changes(s: State, t: Tables) -> None:
    """Keep the best loading up to date, copying only the circuits that have moved since."""
    tally = s.tally[0]
    for piece in range(1, tally.pieces + 1):
        circuit = t.circuit_at[s.pieces[piece].stop]
        if not s.circuits[circuit].changed:
            s.circuits[circuit].changed, s.changed[tally.changed] = 1, circuit
            tally.changed += 1
    if cost(s, t) < tally.best_cost * (1 - 1e-12):
        for k in range(tally.changed):
            note_best(s, t, s.changed[k])
        tally.best_cost, tally.changed = cost(s, t), 0

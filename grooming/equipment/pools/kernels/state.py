"""The arrays of the search over pools.

A move is tried on the legs' loads alone, which is quick to undo. The rides change only if it is kept.
"""

from typing import NamedTuple

from grooming.equipment.kernels.state import Array, record
from grooming.solving.compiler import inlined

# Loads are in parts of the unit by which a curve is tabulated.
PART_BITS = 10

# Its curve begins at `row`, and gives its `energy`. `limit` is the largest circuit that may ride.
POOL = record(f8="energy", i8="load", i4="row limit first_rider")
# The circuit leaves by directed leg `departs` - 1, and last boarded at stop `boarded`.
STOP = record(i4="departs boarded next previous")
CIRCUIT = record(i8="lifted size", i4="route")
PIECE = record(i4="stop backward next")
# As in the search over trunks, with its `largest` circuit and the `steps` that were lifted.
# Its new rides are the edits [first_edit, last_edit), from the far end.
BUNDLE = record(f8="rank", i8="size largest", i4="first leg whole steps first_edit last_edit")
# What a pool had before.
EDIT = record(f8="energy", i8="load", i4="leg")
# By stop of a bundle: the cheapest way there, and the leg `ahead` that leads there from the present stop.
LABEL = record(f8="cost toll", i4="ahead start leg")
TALLY = record(f8="change noise", i8="random work moves edits pieces bundles bundle_limit favoured barred")


class Pools(NamedTuple):
    """One loading, which one thread changes.

    A curve is `top` energies, and then its period and what a period costs, by which it goes on for ever.
    """

    tally: Array  # one record
    pools: Array  # by leg
    marks: Array
    circuits: Array
    stops: Array
    pieces: Array
    bundles: Array
    edits: Array
    labels: Array
    toll: Array  # by site, for a part of a unit
    rate: Array  # by leg, likewise
    limits: Array  # of a bundle
    curves: Array
    top: int


@inlined
def energy_at(s: Pools, row: int, load: int) -> float:
    """Return what a curve gives for a load, which is negative while lit channels have room."""
    units = max(load + (1 << PART_BITS) - 1 >> PART_BITS, 0)
    if units < s.top:
        return float(s.curves[row + units])
    period = int(s.curves[row + s.top])
    periods = int((units - s.top) / period) + 1
    return float(s.curves[row + units - periods * period] + periods * s.curves[row + s.top + 1])


@inlined
def add_load(s: Pools, leg: int, load: int) -> None:
    """Change the load of a directed leg's pool, in a way that can be undone."""
    tally, pool = s.tally[0], s.pools[leg >> 1]
    edit = s.edits[tally.edits]
    edit.leg, edit.load, edit.energy = leg, pool.load, pool.energy
    pool.load += load
    pool.energy = energy_at(s, pool.row, pool.load)
    tally.change += pool.energy - edit.energy
    tally.edits += 1
    tally.work += 4

"""The arrays that the search works on.

Trunk t has two *ends*: 2t at the start of its leg, and 2t + 1 at the other. A circuit has a *stop*
record for each stop of its route. Two trunks that meet with exactly the same riders are *twins*, and
their hand-over is free. Trunk 0 and stop 0 are never used, so 0 means none, and all arrays begin as zeros.
"""

from typing import Any, NamedTuple

import numpy as np

from grooming.solving.compiler import inlined

Array = Any  # of numbers or of records; with no compiling, a list or a dictionary

# What a site may do. A passive one is no stop, so it needs no level.
NONE, ADM, OTN = 0, 1, 2
# The share of its price on full trunks at which a favoured leg is offered.
FAVOUR = 0.5


def record(i4: str = "", i8: str = "", f8: str = "") -> np.dtype[np.void]:
    kinds = ("f8", f8), ("i8", i8), ("i4", i4)
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# `capacity` is that of its present tier, and `limit` that of the highest. `riders_key` is the xor of its
# riders' keys. `next` and `previous` make a ring of the trunks on its leg, with the full ones last.
TRUNK = record(
    f8="price", i8="load capacity limit riders_key", i4="leg riders first_rider next previous full"
)
# `passing` riders go on to other ends, whose numbers add up to `partner_sum`. If all go to one, that
# is the `partner`. `label` is the cheapest way found to arrive from there.
END = record(i8="partner_sum", i4="site level passing partner twin label")
# The ends by which the circuit `arrives` and `departs`. `next` and `previous` link a trunk's riders.
STOP = record(i4="arrives departs next previous best_departs best_leg")
# `lifted` is the last move that took it off a trunk.
CIRCUIT = record(i8="lifted", i4="route best_route changed")
# A way to reach a stop: from stop `start`, after label `before`, by `end` or else by a new trunk on `leg`.
LABEL = record(f8="cost", i4="start before end leg onto")
# A circuit's part of a bundle begins at `stop`, and may run `backward` along the bundle's leg.
PIECE = record(i4="stop backward next")
# Pieces along one directed leg that are put back together, between the ends `before` and `after`.
# If they are `whole` circuits of one group, they may change route.
BUNDLE = record(f8="rank", i8="size", i4="first leg before after whole")
# One boarding or alighting, with the route that the circuit had.
EDIT = record(i4="boarded stop end leg route")
# A move may make one leg look cheap, the `favoured`, and have one `barred`; -1 is none.
# `switched` and `forbidden` are the paid hand-overs at sites that may make them and that may not.
TALLY = record(
    f8="prices by_rate best_cost",
    i8="random work moves switched forbidden trunks spare changed"
    " edits pieces bundles labels bundle_limit favoured barred",
)


class Tables(NamedTuple):
    """What a search only reads. Group g's routes are choices[first_choice[g] : first_choice[g + 1]]."""

    without_first: Array  # by directed leg
    without_last: Array
    first_step: Array  # the leg, with no direction, that its first step is
    source: Array
    steps: Array  # by leg
    limit: Array  # the greatest load of a trunk
    rate: Array  # the least price of a bit a second
    price: Array  # by leg × tiers + tier
    capacity: Array  # by tier
    level: Array  # by site
    size: Array  # by circuit
    key: Array
    group: Array
    first_stop: Array
    circuit_at: Array  # by stop
    first_choice: Array
    choices: Array
    first_crossing: Array  # by leg of one step, as `first_choice` is: the circuits that may cross it
    crossing: Array
    switching_price: float
    smallest: int  # of the circuits
    lit: int  # trunks 1 to this are the lit channels
    most_labels: int
    most_pieces: int


class State(NamedTuple):
    """One loading, which one thread changes."""

    tally: Array  # one record
    circuits: Array
    stops: Array
    trunks: Array
    ends: Array
    first_trunk: Array  # by leg
    marks: Array
    spare: Array  # a stack of the trunks that are out of use
    changed: Array  # the circuits that differ from the best loading
    edits: Array  # of the present move
    pieces: Array
    bundles: Array
    labels: Array
    ahead: Array  # by stop of a bundle: the leg that leads there


@inlined
def cost(s: State, t: Tables) -> float:
    """Return what the loading adds to the lit channels' own cost."""
    return float(s.tally[0].prices + s.tally[0].switched * t.switching_price)


@inlined
def random_below(s: Any, limit: int) -> int:
    """Return a number in [0, limit), by Park and Miller's generator, which cannot overflow."""
    tally = s.tally[0]
    tally.random = tally.random * 48271 % 2147483647
    return int(tally.random * limit >> 31)


@inlined
def random_share(s: Any) -> float:
    """Return a number in (0, 1)."""
    return (random_below(s, 1 << 30) + 0.5) / (1 << 30)

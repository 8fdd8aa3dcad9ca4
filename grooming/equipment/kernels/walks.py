"""The shape of a move, and its walks along legs, which the searches over trunks and over pools share."""

from typing import Any

from grooming.equipment.kernels.params import MoveParams
from grooming.equipment.kernels.state import Tables, random_below, random_share
from grooming.solving.compiler import inlined, kernel

WHOLE = 1 << 20  # more rides than any circuit has, and more riders than a move lifts


@inlined
def lift_around(
    s: Any, t: Tables, p: MoveParams, seed: int, seed_leg: int, lift: Any, beside: Any, within: Any
) -> None:
    """Lift riders of a trunk or a pool, and of a few others that could take them or join them.

    `lift` lifts so many riders of one. `beside` and `within` draw another near a leg, or return -1.
    """
    tally, draw = s.tally[0], random_share(s)
    tally.favoured, tally.barred = -1, seed_leg if random_share(s) < p.barred else -1
    lift(s, t, p, seed, WHOLE if draw < p.emptied else 1 if draw > 1 - p.single else 2 + random_below(s, 4))
    seeds = tally.bundles
    for _ in range(random_below(s, p.others + 1)):
        leg, known = s.bundles[random_below(s, tally.bundles)].leg, tally.bundles
        overlaps = random_share(s) < p.beside
        other = beside(s, t, leg) if overlaps else within(s, t, leg)
        if other >= 0:
            lift(s, t, p, other, WHOLE if random_share(s) < p.other_emptied else 1 + random_below(s, 2))
            if overlaps and tally.bundles > known and random_share(s) < p.favoured:
                tally.favoured = _shared_part(s, t, leg, s.bundles[known].leg, p.trimmed)
    _rank_bundles(s, seeds, p.makes_way)


@inlined
def rides_around(s: Any, p: MoveParams) -> tuple[int, int]:
    """Draw how many more rides are lifted with a rider, on one side and on the other."""
    if random_share(s) < p.whole:
        return WHOLE, WHOLE
    return random_below(s, p.widen), random_below(s, p.widen)


@kernel
def part_of(s: Any, t: Tables, leg: int, start: int, stop: int) -> int:
    """Return the part of a directed leg between two of its stops."""
    s.tally[0].work += t.steps[leg >> 1] - stop + start
    for _ in range(t.steps[leg >> 1] - stop):
        leg = t.without_last[leg]
    for _ in range(start):
        leg = t.without_first[leg]
    return leg


@inlined
def random_head(s: Any, t: Tables, leg: int) -> int:
    """Return the part of a leg from one of its ends to a random stop."""
    s.tally[0].work += t.steps[leg >> 1]
    return part_of(s, t, leg ^ random_below(s, 2), 0, 1 + random_below(s, t.steps[leg >> 1]))


@inlined
def random_crossing(s: Any, t: Tables, leg: int) -> int:
    """Return the stop from which a random circuit takes a random step of a leg, or 0 if it goes elsewhere."""
    step = t.first_step[part_of(s, t, leg, random_below(s, t.steps[leg >> 1]), t.steps[leg >> 1])]
    first = t.first_crossing[step]
    circuit = t.crossing[first + random_below(s, t.first_crossing[step + 1] - first)]
    rest = s.circuits[circuit].route
    for stop in range(t.first_stop[circuit], t.first_stop[circuit] + t.steps[rest >> 1]):
        s.tally[0].work += 2
        if t.first_step[rest] == step:
            return int(stop)
        rest = t.without_first[rest]
    return 0


@inlined
def _shared_part(s: Any, t: Tables, one: int, other: int, trimmed: float) -> int:
    """Return the leg, with no direction, that two others share, or -1. Each end is `trimmed` so often."""
    mark, start, stop, leg = s.tally[0].random, -1, -1, other
    s.tally[0].work += t.steps[one >> 1] + t.steps[other >> 1]
    for _ in range(t.steps[one >> 1]):
        s.marks[t.first_step[one]], one = mark, t.without_first[one]
    for k in range(t.steps[other >> 1]):
        if s.marks[t.first_step[leg]] == mark:
            start, stop = k if start < 0 else start, k + 1
        leg = t.without_first[leg]
    if start < 0:
        return -1
    if random_share(s) < trimmed:
        start += random_below(s, stop - start)
    if random_share(s) < trimmed:
        stop -= random_below(s, stop - start)
    return part_of(s, t, other, start, stop) >> 1


@inlined
def next_bundle(s: Any) -> int:
    """Return the waiting bundle of the highest rank, which then waits no more."""
    best = 0
    for k in range(s.tally[0].bundles):
        if s.bundles[k].rank > s.bundles[best].rank:
            best = k
    s.tally[0].work += s.tally[0].bundles // 2
    s.bundles[best].rank = -1.0
    return best


@inlined
def _rank_bundles(s: Any, seeds: int, makes_way: float) -> None:
    """Rank the bundles roughly by size. So often, those after the first `seeds` go last, to make way."""
    late = random_share(s) < makes_way
    for k in range(s.tally[0].bundles):
        s.bundles[k].rank = s.bundles[k].size * (1 + random_share(s)) * (1e-6 if late and k >= seeds else 1.0)

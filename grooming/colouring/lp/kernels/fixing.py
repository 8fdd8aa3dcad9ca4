"""Taking patterns out of the LP in a dive, while the count rows follow the chain bound of what is left."""

import math
from typing import NamedTuple

from grooming.colouring.kernels.state import Floats, Ints, Records, Words, record
from grooming.solving.compiler import entry, inlined, kernel

# For each sub-path. `left` and `right` sum the segments of its extensions by one link at either end.
CHAIN_BOUND = record(
    units="f8", segments="f8", left="f8", right="f8", change="f8", reverse="i4", next_changed="i4"
)
_SPOILT = 0.05  # a pattern that has lost more merit than this since it was appraised is passed over


class Remainder(NamedTuple):
    """What a dive has still to carry. Sub-paths whose units have changed are listed by their hops."""

    g: int
    subpaths: Records
    rows_at: Ints
    sure_ways: Ints  # by demand row: its sub-path, or 0 if it has a choice
    first_side: int
    need: Floats
    bounds: Records
    first_changed: Ints  # by hops
    work: Words


@entry
def count_all(rest: Remainder) -> None:
    """Work out the chain bounds, which start at 0, from the needs of the demand rows."""
    for row in range(len(rest.sure_ways)):
        _change_units(rest, row, rest.need[row])
    _recount(rest)


@entry
def fix_patterns(
    rest: Remainder,
    patterns: Records,
    entries: Records,
    supply: Floats,
    merits: Floats,
    waste: float,
    quota: int,
) -> None:
    """Fix up to `quota` patterns in turn, if they still have their `merits`. Those become infinite.

    The others are only appraised. A merit is a pattern's amount, less `waste` for each segment that the rest
    would need beyond the `supply` that the LP has planned.
    """
    for k in range(len(patterns)):
        own = entries[patterns[k].start : patterns[k].stop]
        merit = patterns[k].amount
        for e in own:
            if e.row < len(rest.sure_ways) and e.weight > rest.need[e.row]:
                merit = -math.inf
        if merit > 0:
            _take(rest, own, 1.0)
            for e in own:
                if len(rest.sure_ways) <= e.row < rest.first_side:
                    merit -= waste * max(0.0, rest.need[e.row] - (supply[e.row] - 1))
            if quota and merit > merits[k] - _SPOILT:
                merit, quota = math.inf, quota - 1
                for e in own:
                    supply[e.row] = max(supply[e.row] - e.weight, rest.need[e.row])
            else:
                _take(rest, own, -1.0)
        merits[k] = merit
        if merit == math.inf and not quota:
            break


@kernel
def _take(rest: Remainder, entries: Records, copies: float) -> None:
    """Lower the needs by a pattern, or raise them again. Its ADM sides stay to be paid for."""
    for e in entries:
        if e.row < len(rest.sure_ways):
            _change_units(rest, e.row, -copies * e.weight)
        if not len(rest.sure_ways) <= e.row < rest.first_side:
            rest.need[e.row] -= copies * e.weight
    _recount(rest)


@kernel
def _change_units(rest: Remainder, row: int, units: float) -> None:
    """Note a change on each start of a row's route, both ways. `_recount` passes it on to their tails."""
    way = rest.sure_ways[row]
    for n in way, rest.bounds[way].reverse:
        while n:
            _note(rest, n, units)
            n = rest.subpaths[n].without_last


@inlined
def _note(rest: Remainder, n: int, units: float) -> None:
    """All the changes before a recount have one sign, so a sub-path is listed once it has any."""
    bound, hops = rest.bounds[n], rest.subpaths[n].hops
    if n and units and not bound.change:
        bound.next_changed, rest.first_changed[hops] = rest.first_changed[hops], n
    bound.change += units
    rest.work[0] += 2


@kernel
def _recount(rest: Remainder) -> None:
    """Bring the changed sub-paths and their count rows up to date, the longest first."""
    for hops in range(len(rest.first_changed) - 1, 0, -1):
        while rest.first_changed[hops]:
            n = rest.first_changed[hops]
            bound, subpath = rest.bounds[n], rest.subpaths[n]
            _note(rest, subpath.without_first, bound.change)
            rest.first_changed[hops] = bound.next_changed
            bound.units, bound.change = bound.units + bound.change, 0.0
            more = max(math.ceil(bound.units / rest.g), bound.left, bound.right) - bound.segments
            bound.segments += more
            rest.bounds[subpath.without_first].left += more
            rest.bounds[subpath.without_last].right += more
            for row in rest.rows_at[subpath.first_row : subpath.stop_row]:
                if row >= len(rest.sure_ways):
                    rest.need[row] = bound.segments
            rest.work[0] += 3

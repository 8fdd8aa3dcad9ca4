"""Boarding and alighting, which keep the cost exact and can be undone."""

from grooming.equipment.kernels.state import NONE, State, Tables
from grooming.solving.compiler import inlined, kernel


@inlined
def tier_for(t: Tables, load: int) -> int:
    """Return the lowest tier that holds a load, which some tier must."""
    tier = 0
    while t.capacity[tier] < load:
        tier += 1
    return tier


@kernel
def board(s: State, t: Tables, stop: int, end: int, leg: int) -> int:
    """Put a circuit on a trunk by one end or, if that is 0, on a new trunk. Return the end."""
    end = end or _open(s, t, leg)
    _note(s, t, 1, stop, end, leg)
    _change(s, t, stop, end, 1)
    return end


@kernel
def alight(s: State, t: Tables, stop: int) -> int:
    """Take a circuit off the trunk by which it leaves a stop. Return the stop that this led to."""
    end = s.stops[stop].departs
    leg = 2 * s.trunks[end >> 1].leg + (end & 1)
    _note(s, t, 0, stop, end, leg)
    _change(s, t, stop, end, -1)
    return int(stop + t.steps[leg >> 1])


@kernel
def undo(s: State, t: Tables) -> None:
    """Take back the edits. Trunks go out of use on a stack, so each comes back under its own number."""
    tally = s.tally[0]
    while tally.edits:
        tally.edits -= 1
        edit = s.edits[tally.edits]
        if not edit.boarded and edit.end >> 1 > t.lit and not s.trunks[edit.end >> 1].riders:
            _open(s, t, edit.leg)
        _change(s, t, edit.stop, edit.end, -1 if edit.boarded else 1)
        s.circuits[t.circuit_at[edit.stop]].route = edit.route


@inlined
def _note(s: State, t: Tables, boarded: int, stop: int, end: int, leg: int) -> None:
    edit = s.edits[s.tally[0].edits]
    s.tally[0].edits += 1
    edit.boarded, edit.stop, edit.end, edit.leg = boarded, stop, end, leg
    edit.route = s.circuits[t.circuit_at[stop]].route


@kernel
def _open(s: State, t: Tables, leg: int) -> int:
    """Return the end by which a directed leg enters a new trunk."""
    tally = s.tally[0]
    if tally.spare:
        tally.spare -= 1
        number = s.spare[tally.spare]
    else:
        tally.trunks += 1
        number = tally.trunks
    trunk = s.trunks[number]
    trunk.leg, trunk.limit, trunk.full = leg >> 1, t.limit[leg >> 1], 0
    for side in range(2):
        end = s.ends[2 * number + side]
        end.site = t.source[leg & ~1 | side]
        end.level = t.level[end.site]
    link(s, number)
    return int(2 * number + (leg & 1))


@kernel
def _change(s: State, t: Tables, stop: int, end: int, sign: int) -> None:
    """Add a rider to a trunk, or with a sign of -1 remove it."""
    number, tally = end >> 1, s.tally[0]
    trunk, here = s.trunks[number], s.stops[stop]
    circuit, there = t.circuit_at[stop], s.stops[stop + t.steps[trunk.leg]]
    tally.work += 12
    _part_twins(s, end, trunk.load)
    _part_twins(s, end ^ 1, trunk.load)
    trunk.load += sign * t.size[circuit]
    tally.by_rate += sign * t.size[circuit] * t.rate[trunk.leg]
    trunk.riders += sign
    trunk.riders_key ^= t.key[circuit]
    if sign > 0:
        here.departs, there.arrives = end, end ^ 1
        here.next, here.previous = trunk.first_rider, 0
        s.stops[here.next].previous = trunk.first_rider = stop
    else:
        here.departs = there.arrives = 0
        s.stops[here.next].previous, s.stops[here.previous].next = here.previous, here.next
        if not here.previous:
            trunk.first_rider = here.next
    for side in range(2):
        own, other = end ^ side, there.departs if side else here.arrives
        if other:
            _pass(s, own, other, sign)
            _pass(s, other, own, sign)
            _pay(s, own, sign * t.size[circuit])
        _find_twin(s, own)
    if number > t.lit:
        tier = tier_for(t, trunk.load)
        price = t.price[trunk.leg * len(t.capacity) + tier] if trunk.riders else 0.0
        tally.prices += price - trunk.price
        trunk.price, trunk.capacity = price, t.capacity[tier]
        if not trunk.riders:
            _unlink(s, number)
            s.spare[tally.spare] = number
            tally.spare += 1
            return
    if trunk.full != (trunk.load + t.smallest > trunk.limit):
        trunk.full ^= 1
        _unlink(s, number)
        link(s, number)


@inlined
def _pay(s: State, end: int, load: int) -> None:
    if s.ends[end].level == NONE:
        s.tally[0].forbidden += load
    else:
        s.tally[0].switched += load


@inlined
def _pass(s: State, own: int, other: int, sign: int) -> None:
    end = s.ends[own]
    end.passing += sign
    end.partner_sum += sign * other
    if not end.passing:
        end.partner = 0
    elif end.partner_sum == end.passing * other:
        end.partner = other
    else:
        end.partner = int(end.partner_sum / end.passing)


@inlined
def _part_twins(s: State, own: int, load: int) -> None:
    end = s.ends[own]
    if end.twin:
        end.twin = s.ends[end.partner].twin = 0
        _pay(s, own, load)


@inlined
def _find_twin(s: State, own: int) -> None:
    end, trunk = s.ends[own], s.trunks[own >> 1]
    if end.passing and end.passing == trunk.riders:
        # Where riders part, `partner` is only their mean, so it is checked in full.
        other = s.ends[end.partner]
        alike = s.trunks[end.partner >> 1].riders_key == trunk.riders_key
        if alike and other.site == end.site and end.partner != own:
            end.twin = other.twin = 1
            _pay(s, own, -trunk.load)


@kernel
def link(s: State, number: int) -> None:
    """Put a trunk in the ring of its leg: first, or last if it is full."""
    trunk = s.trunks[number]
    first = s.first_trunk[trunk.leg]
    trunk.next, trunk.previous = first or number, s.trunks[first].previous if first else number
    s.trunks[trunk.next].previous = s.trunks[trunk.previous].next = number
    if not first or not trunk.full:
        s.first_trunk[trunk.leg] = number


@kernel
def _unlink(s: State, number: int) -> None:
    trunk = s.trunks[number]
    s.trunks[trunk.next].previous, s.trunks[trunk.previous].next = trunk.previous, trunk.next
    if s.first_trunk[trunk.leg] == number:
        s.first_trunk[trunk.leg] = 0 if trunk.next == number else trunk.next

"""Putting bundles back: finding each one's path, lighting its channels, and giving their ends cards."""

import math

from grooming.equipment.search.kernels.cards import (
    ANY_MODE,
    best_card,
    end_card,
    growth_price,
    move_end,
    new_card,
)
from grooming.equipment.search.kernels.channels import (
    add_ride,
    carriage_price,
    mark_channel,
    open_channel,
    remove_ride,
    reprice,
    set_detours,
    set_left_out,
)
from grooming.equipment.search.kernels.insertion import bar_places, cheapest_path
from grooming.equipment.search.kernels.state import (
    BY_LOAD,
    FROM_SCRATCH,
    Problem,
    Row,
    State,
    checkpoint,
    edit,
    energy,
    route_from,
    undo,
)
from grooming.solving.compiler import inlined, kernel


@kernel
def recreate(s: State, p: Problem, threshold: float, as_given: bool) -> bool:
    """Put the bundles back by rank. Give up as soon as the energy must end above the threshold.

    With `as_given`, even a circuit whose route is free tries its given routes first.
    """
    move = s.move[0]
    for _ in range(move.bundles):
        b = s.bundles[_next_bundle(s)]
        circuit, room = s.pieces[b.first_piece].circuit, threshold - energy(s) - move.owed
        move.owed -= b.owed
        if move.may_leave_out:
            if not s.circuits[circuit].left_out and not _put_back_somehow(s, p, b, room, as_given):
                _leave_out(s, p, circuit)
        elif room < 0 or not _put_back(s, p, b, room, not b.free):
            return False
    return energy(s) <= threshold and not s.tally[0].failed


@inlined
def _next_bundle(s: State) -> int:
    best = 0
    for k in range(s.move[0].bundles):
        if s.bundles[k].rank > s.bundles[best].rank:
            best = k
    s.move[0].work += s.move[0].bundles >> 1
    s.bundles[best].rank = -1.0
    return best


@kernel
def _put_back_somehow(s: State, p: Problem, b: Row, room: float, as_given: bool) -> bool:
    """Try a lone circuit on its given routes, on any within its limit, and then on a detour."""
    move, number, route = s.move[0], s.pieces[b.first_piece].circuit, b.route
    demand, penalty = p.demands[number], s.tally[0].penalty
    room = min(room, move.worth * demand.profit * (2 if demand.partner else 1))
    for way in range(0 if as_given or not b.free else 1, 3):
        if (way == 1 and not b.free) or (way == 2 and not demand.detour_km):
            continue
        for careful in range(move.least_care, FROM_SCRATCH + 1):
            point, move.careful, b.route = checkpoint(s), careful, route if way == 0 else 0
            edit(s, s.circuits, number)
            set_detours(s, p, number, way == 2)
            carried = _put_back(s, p, b, room, way == 0)
            move.careful = BY_LOAD
            # A pair that was lit only for want of one frequency all the way may yet be spared.
            if carried and (
                careful or p.by_load or s.tally[0].penalty <= penalty + (way == 2) * p.shortage_penalty
            ):
                return True
            no_path = not carried and not s.tally[0].failed
            undo(s, point)
            if no_path:
                break
    return False


@kernel
def _put_back(s: State, p: Problem, b: Row, room: float, on_given_route: bool) -> bool:
    """Carry a bundle for less than the room in the energy, if a path is found. Return whether all is well."""
    count_ports(s, p, b)
    bar_places(s, p, b, not on_given_route)
    _note_sncp_cards(s, p, b, b.sncp_half > 0)
    route = b.route
    if on_given_route and not route:
        steps = 0
        for choice in range(b.first_choice, b.last_choice):
            found = cheapest_path(s, p, b, route_from(p, p.choices[choice], b.source), room)
            if found:
                steps, route, room = found, b.route, s.move[0].best_total
    else:
        steps = cheapest_path(s, p, b, route, room)
    steps *= s.tally[0].rides + steps * s.move[0].pieces < len(s.rides)
    if steps:
        lay(s, p, b, steps, route)
    _note_sncp_cards(s, p, b, False)
    if not steps:
        return False
    s.tally[0].failed |= not reprice(s, p) or s.tally[0].price > p.budget
    return not s.tally[0].failed


@kernel
def _note_sncp_cards(s: State, p: Problem, b: Row, needed: bool) -> None:
    """Say where half of an SNCP pair must end on a card that switches, or forget that again."""
    partner = p.demands[s.pieces[b.first_piece].circuit].partner
    for side in range(2):
        site, ends_there = b.target if side else b.source, not (b.after if side else b.before)
        here = s.reached[site]
        here.must_switch = needed and ends_there
        here.sncp_card = end_card(s, p, partner, site) if here.must_switch else 0


@inlined
def count_ports(s: State, p: Problem, b: Row) -> None:
    """Note the client ports of each rate that a bundle takes at a card."""
    for rate in range(len(s.bundle_ports) if p.has_cards else 0):
        s.bundle_ports[rate] = 0
    piece = b.first_piece if p.has_cards else 0
    while piece:
        s.bundle_ports[p.demands[s.pieces[piece].circuit].rate] += 1
        piece = s.pieces[piece].next


@kernel
def lay(s: State, p: Problem, b: Row, steps: int, route: int) -> None:
    """Put a bundle on the path in `steps`, which follows a given route unless that is 0."""
    for k in range(steps):
        step = s.steps[k]
        if not step.end:
            step.end = open_channel(s, p, step.route, step.option) ^ 1
            if p.options[step.option].on_card:
                _give_cards(s, p, b, k, steps)
    number = b.first_piece
    while number:
        piece = s.pieces[number]
        ride = piece.before
        if ride:
            edit(s, s.rides, ride)
            mark_channel(s, s.rides[ride].end >> 1)
        for k in range(steps):
            end = s.steps[steps - 1 - k].end if piece.backward else s.steps[k].end ^ 1
            ride = add_ride(s, p, piece.circuit, end, ride)
        s.tally[0].price += carriage_price(p, piece.circuit, steps, (not piece.before) + (not piece.after))
        if piece.after:
            s.rides[ride].after, edit(s, s.rides, piece.after).before = piece.after, ride
            mark_channel(s, s.rides[piece.after].end >> 1)
        elif not piece.before:
            s.circuits[piece.circuit].route = route and route ^ piece.backward
        number = piece.next


@kernel
def _give_cards(s: State, p: Problem, b: Row, k: int, steps: int) -> None:
    """Find a card for each end of the new channel of one step."""
    step, last = s.steps[k], k + 1 == steps
    before = s.steps[k - 1].end if k else b.before
    if step.regenerated and s.ends[before].card:
        move_end(s, step.end ^ 1, s.ends[before].card)
    else:
        _give_card(s, p, b, step.end ^ 1, before, before > 0)
    site, following = s.ends[step.end].site, s.steps[k + 1]
    if not last and not following.end and following.regenerated:
        card, _ = best_card(s, p, site, p.options[step.option].mode, 2, False)
        move_end(s, step.end, card or new_card(s, site))
    else:
        after = b.after if last else following.end and following.end ^ 1
        _give_card(s, p, b, step.end, after, not last or after > 0)


@kernel
def _give_card(s: State, p: Problem, b: Row, end: int, partner: int, passing: bool) -> None:
    option, site, theirs = p.options[s.channels[end >> 1].option], s.ends[end].site, s.ends[partner].card
    if option.in_router and not passing and not b.clients & p.needs_port:
        return
    card, price = best_card(s, p, site, option.mode, 1, True)
    card = s.reached[site].sncp_card or card
    if theirs and s.move[0].careful != FROM_SCRATCH:
        cords = price + 2 * b.ports + growth_price(s, p, site, theirs, ANY_MODE, 0, True)
        within = b.size * p.switching_price + growth_price(s, p, site, theirs, option.mode, 1, False)
        card = theirs if within <= cords and within < math.inf else card
    move_end(s, end, card or new_card(s, site))


@kernel
def _leave_out(s: State, p: Problem, circuit: int) -> None:
    """A pair is carried whole or not at all."""
    for half in range(2):
        each = p.demands[circuit].partner if half else circuit
        if each and not p.demands[each].lit:
            ride, edit(s, s.circuits, each).first_ride = s.circuits[each].first_ride, 0
            rides = 0
            while ride:
                remove_ride(s, ride)
                ride, rides = s.rides[ride].after, rides + 1
            s.tally[0].price -= carriage_price(p, each, rides, 2)
            set_detours(s, p, each, 0)
            set_left_out(s, p, each, True)
    reprice(s, p)

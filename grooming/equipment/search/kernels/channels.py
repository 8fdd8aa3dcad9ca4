"""Putting circuits on channels and taking them off, and the exact price of what that changes."""

import math

from grooming.equipment.search.kernels.cards import (
    CARD_BIT,
    CHANNEL_BIT,
    add_slots,
    handed_to,
    mark_card,
    move_end,
    price_card,
)
from grooming.equipment.search.kernels.fibres import release_spectrum, room_price, take_spectrum
from grooming.equipment.search.kernels.state import ADM, NONE, OTN, SEVERAL, Problem, Row, State, edit
from grooming.solving.compiler import inlined, kernel

# A mode that would need another kind of card is the last choice, and then the present one comes first.
_OTHER_CARD, _OTHER_CARD_AND_MODE = 1e18, 2e18


@kernel
def mark_channel(s: State, channel: int) -> None:
    """Note that a channel must be priced again."""
    if not s.is_changed[channel] & CHANNEL_BIT:
        s.is_changed[channel] |= CHANNEL_BIT
        s.changed_channels[s.move[0].changed_channels] = channel
        s.move[0].changed_channels += 1


@kernel
def open_channel(s: State, p: Problem, route: int, option: int) -> int:
    """Add an empty channel, and return its first end."""
    tally, row = s.tally[0], p.routes[route]
    number = tally.spare_channel or tally.channels + 1
    channel = edit(s, s.channels, number)
    tally.spare_channel = channel.next if tally.spare_channel else 0
    tally.channels = max(tally.channels, number)
    channel.route, channel.option, channel.most_load = route, option, row.most_load
    channel.first_option, channel.last_option = row.first_option, row.last_option
    channel.next = s.first_on_route[route >> 1].number
    edit(s, s.first_on_route, route >> 1).number = number
    for side in range(2):
        end = edit(s, s.ends, 2 * number + side)
        end.route, end.site = route ^ side, p.routes[route ^ side].source
        end.level, end.partner, end.twin = p.site_rules[end.site].level, 0, 0
        site = edit(s, s.sites, end.site)
        end.next_at_site, site.first_end = site.first_end, 2 * number + side
    mark_channel(s, number)
    s.move[0].work += 20
    return int(2 * number)


@kernel
def _close_channel(s: State, p: Problem, number: int) -> None:
    channel, tally = s.channels[number], s.tally[0]
    release_spectrum(s, p, number)
    earlier = s.first_on_route[channel.route >> 1].number
    if earlier == number:
        edit(s, s.first_on_route, channel.route >> 1).number = channel.next
    else:
        while s.channels[earlier].next != number:
            earlier = s.channels[earlier].next
        edit(s, s.channels, earlier).next = channel.next
    for end in range(2 * number, 2 * number + 2):
        if s.ends[end].card:
            move_end(s, end, 0)
        earlier = s.sites[s.ends[end].site].first_end
        if earlier == end:
            edit(s, s.sites, s.ends[end].site).first_end = s.ends[end].next_at_site
        else:
            while s.ends[earlier].next_at_site != end:
                earlier = s.ends[earlier].next_at_site
            edit(s, s.ends, earlier).next_at_site = s.ends[end].next_at_site
    channel.route, channel.next, tally.spare_channel = 0, tally.spare_channel, number
    s.move[0].work += 20


@kernel
def add_ride(s: State, p: Problem, circuit: int, end: int, before: int) -> int:
    """Put a circuit on a channel from one of its ends, after the ride `before`. Return the new ride."""
    tally, channel = s.tally[0], edit(s, s.channels, end >> 1)
    number = tally.spare_ride or tally.rides + 1
    ride = edit(s, s.rides, number)
    tally.spare_ride, tally.rides = ride.next if tally.spare_ride else 0, max(tally.rides, number)
    ride.circuit, ride.end, ride.size = circuit, end, p.demands[circuit].size
    ride.before, ride.after, ride.next = before, 0, channel.first_ride
    channel.first_ride = number
    channel.circuits += 1
    channel.load += ride.size
    if before:
        s.rides[before].after = number
    else:
        edit(s, s.circuits, circuit).first_ride = number
    mark_channel(s, end >> 1)
    s.move[0].work += 5
    return int(number)


@kernel
def remove_ride(s: State, number: int) -> None:
    """Take a ride off its channel. The rides beside it are left to the caller."""
    tally, ride = s.tally[0], edit(s, s.rides, number)
    channel = edit(s, s.channels, ride.end >> 1)
    if channel.first_ride == number:
        channel.first_ride = ride.next
    else:
        earlier = channel.first_ride
        while s.rides[earlier].next != number:
            earlier = s.rides[earlier].next
        edit(s, s.rides, earlier).next = ride.next
    s.move[0].work += 5 + (channel.circuits >> 2)
    channel.circuits -= 1
    channel.load -= ride.size
    ride.next, tally.spare_ride = tally.spare_ride, number
    mark_channel(s, ride.end >> 1)


@inlined
def carriage_price(p: Problem, circuit: int, rides: int, own_ends: int) -> float:
    """Return the switching and client ports of so many rides in a row, if there are no cards to count them.

    So many of their two ends are the circuit's own, and the others are hand-overs.
    """
    demand = p.demands[circuit]
    ports = 0.0 if demand.shares_ports else own_ends * demand.port_price
    return (
        0.0 if p.has_cards or not rides else ports + (rides + 1 - own_ends) * demand.size * p.switching_price
    )


@kernel
def reprice(s: State, p: Problem) -> bool:
    """Price the channels and cards that changed, and return whether they keep every rule."""
    move = s.move[0]
    # Emptied channels go first, so that others can have their spectrum.
    for k in range(move.changed_channels):
        number = s.changed_channels[k]
        if not s.channels[number].circuits and not s.channels[number].lit and s.channels[number].width:
            edit(s, s.channels, number)
            release_spectrum(s, p, number)
    while move.changed_channels:
        move.changed_channels -= 1
        number = s.changed_channels[move.changed_channels]
        s.is_changed[number] &= ~CHANNEL_BIT
        if s.channels[number].route and not s.tally[0].failed:
            _price_channel(s, p, number)
    while move.changed_cards:
        move.changed_cards -= 1
        number = s.changed_cards[move.changed_cards]
        s.is_changed[number] &= ~CARD_BIT
        if not s.tally[0].failed:
            price_card(s, p, number)
    return not s.tally[0].failed


@kernel
def _price_channel(s: State, p: Problem, number: int) -> None:
    channel, tally = edit(s, s.channels, number), s.tally[0]
    s.move[0].work += 14
    price, slack, slots, channel.clients = 0.0, 0.0, 0, 0
    for end in range(2 * number, 2 * number + 2):
        price += _price_end(s, p, end)
    if channel.circuits or channel.lit:
        chosen = option_for(s, p, number, channel.load, channel.clients, False)
        if p.options[chosen].width != channel.width and p.routes[channel.route].tracked and not channel.lit:
            release_spectrum(s, p, number)
            chosen = option_for(s, p, number, channel.load, channel.clients, True)
            if chosen:
                take_spectrum(s, p, number, p.options[chosen].mode, p.options[chosen].width)
        if not chosen:
            tally.failed = 1
            return
        channel.option, option = chosen, p.options[chosen]
        price, slack, slots = price + option.price, unused_worth(option, channel.load), option.slots
    for end in range(2 * number, 2 * number + 2 if slots != channel.slots else 0):
        add_slots(s, p, s.ends[end].site, slots - channel.slots)
    tally.price += price - channel.price
    tally.slack += slack - channel.slack
    channel.price, channel.slack, channel.slots = price, slack, slots
    if not channel.circuits and not channel.lit:
        _close_channel(s, p, number)


@kernel
def _price_end(s: State, p: Problem, number: int) -> float:
    """Find an end's partner. Return the price of its client ports and switching, unless a card counts those.

    With no cards, `carriage_price` has counted them, and only what a twin saves is left.
    """
    twin_only = not p.has_cards and not p.limits_clients and s.ends[number].level == OTN
    channel, partner, passing, switched = s.channels[number >> 1], 0, 0, 0
    ride, ports = channel.first_ride, 0.0
    while ride:
        other, demand = handed_to(s, ride, number), p.demands[s.rides[ride].circuit]
        channel.clients |= demand.client
        if other > 0:
            partner = other if partner == 0 or partner == other else SEVERAL
            passing += 1
        if twin_only and (other <= 0 or partner == SEVERAL):
            partner = 0
            break
        s.move[0].work += 1
        s.tally[0].failed |= demand.one_card and not other and not s.ends[number].card
        if not (other or demand.shares_ports) or (other > 0 and p.has_cards and s.ends[other].card):
            ports += demand.port_price
        elif other > 0:
            switched += demand.size
        ride = s.rides[ride].next
    twin = partner > 0 and passing == channel.circuits == s.channels[partner >> 1].circuits
    end = s.ends[number]
    if (partner and not twin and end.level <= NONE) or (partner == SEVERAL and end.level == ADM):
        s.tally[0].failed = 1
    if end.twin and not (twin and partner == end.partner) and s.ends[end.partner].twin:
        mark_channel(s, end.partner >> 1)
    if twin and not (s.ends[partner].twin and s.ends[partner].partner == number):
        mark_channel(s, partner >> 1)
    saving = 0.0
    if twin and end.card == s.ends[partner].card:
        saving = channel.load * p.switching_price + 2 * ports
    if end.partner != partner or end.twin != twin or end.saving != saving:
        edit(s, s.ends, number)
        end.partner, end.twin, end.saving = partner, twin, saving
    if not p.has_cards:
        return float(-twin * channel.load * p.switching_price / 2)
    if end.card:
        mark_card(s, end.card)
    if end.card or p.options[channel.option].in_router:
        return 0.0
    return float(ports + (0 if twin else switched * p.switching_price / 2))


@inlined
def unused_worth(option: Row, load: int) -> float:
    """Return the part of a mode's step in price that a load leaves unused. It falls fastest at first."""
    fill = max(load - option.below, 0) / (option.capacity - option.below)
    return float(option.step * (1 - math.sqrt(fill)))


@kernel
def option_for(s: State, p: Problem, number: int, load: int, clients: int, careful: bool) -> int:
    """Return the best mode for a channel with this load, on the cards that it has, or 0 if there is none.

    If `careful`, a wider mode pays for the fibre pairs that it would light.
    """
    channel, move, best, least = s.channels[number], s.move[0], 0, math.inf
    tracked = 0 if channel.lit else p.routes[channel.route].tracked
    for each in range(channel.first_option, channel.last_option):
        option = p.options[each]
        if option.price >= least:
            break
        if load > option.capacity or clients & ~option.clients:
            continue
        price = option.price + move.scarcity * option.width * tracked
        if careful and tracked and option.width > channel.width:
            price += room_price(s, p, channel.route, option.mode, option.width, -1)
        for end in range(2 * number, 2 * number + 2 if p.has_cards else 0):
            card = s.ends[end].card
            if card and not p.card_modes[s.cards[card].kind, option.mode]:
                other_card = _OTHER_CARD if each == channel.option else _OTHER_CARD_AND_MODE
                price += other_card if option.on_card else math.inf
            elif not card and not channel.lit:
                in_router = p.options[channel.option].in_router
                if option.in_router != in_router or (option.on_card and not in_router):
                    price = math.inf
            if not card and option.in_router and (s.ends[end].partner or clients & p.needs_port):
                price = math.inf
        if price < least:
            best, least = each, price
    return best


@kernel
def set_left_out(s: State, p: Problem, number: int, left_out: bool) -> None:
    """Record whether a circuit, which has no rides, is left out."""
    tally, circuit = s.tally[0], edit(s, s.circuits, number)
    if left_out and not circuit.left_out:
        tally.left_out += 1
        tally.lost_profit += p.demands[number].profit
        circuit.left_out, edit(s, s.left_out, tally.left_out).number = tally.left_out, number
    elif circuit.left_out and not left_out:
        last = s.left_out[tally.left_out].number
        edit(s, s.left_out, circuit.left_out).number = last
        edit(s, s.circuits, last).left_out = circuit.left_out
        tally.left_out -= 1
        tally.lost_profit = tally.lost_profit - p.demands[number].profit if tally.left_out else 0.0
        circuit.left_out = 0


@inlined
def set_detours(s: State, p: Problem, number: int, detours: int) -> None:
    """Record whether a circuit that is being edited has left its routes for want of fibre."""
    s.tally[0].penalty += (detours - s.circuits[number].detours) * p.shortage_penalty
    s.circuits[number].detours = detours

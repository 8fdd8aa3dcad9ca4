"""Choosing what a move takes out. It takes pieces of circuits off their channels, and bundles like ones."""

from typing import NamedTuple

from grooming.equipment.search.kernels.channels import (
    carriage_price,
    mark_channel,
    remove_ride,
    set_detours,
    set_left_out,
)
from grooming.equipment.search.kernels.state import (
    FROM_SCRATCH,
    GAP,
    OTN,
    Problem,
    Row,
    State,
    edit,
    has,
    random_below,
    random_share,
    route_from,
)
from grooming.solving.compiler import inlined, kernel

ALL = 1 << 20  # more rides than any circuit has, and more circuits than any channel
_CHANNELS_TO_DARKEN = 3  # a link with more is tried less often
_DRAWS = 60  # of a channel or a link, before giving up on finding one of a kind


class MoveParams(NamedTuple):
    """A move takes circuits off one channel, the *seed*, and off a few others. Floats are chances."""

    emptied: float  # that every circuit of the seed is taken
    single: float  # or only one; else a few
    others: int  # the most other channels
    beside: float  # that another only shares a link with a piece; else it starts on the piece
    other_emptied: float
    same_size: float  # that only circuits of one size are taken
    most_circuits: int  # of any one channel
    whole: float  # that circuits are taken from end to end
    bundled: float  # that pieces with the same ends are put back together
    barred: float  # that nothing may go back on the seed's route
    favoured: float  # that a new channel where two pieces overlap looks cheap, so that they share it
    trimmed: float  # that it stops short, at each end
    makes_way: float  # that the others' circuits are put back last
    parts_twins: float  # that a piece may end between twin channels, where the site allows it
    lighter: float  # that the seed is the emptier of two
    fibre: float  # that the move lights or darkens a fibre pair instead
    card: float  # that it moves a channel's end to another card instead
    whole_card: float  # that it empties a card or two of one site instead
    barred_kind: float  # that it may buy no card of one kind, so that others get their turn
    shortage: float  # that it makes room for a circuit that is left out, if there is one
    noise: float  # on each channel's price, as a share of the temperature
    greed: float  # how far the search for a path heads for its target, as a share of `rate_per_km`


@kernel
def ruin_channels(s: State, p: Problem, m: MoveParams) -> None:
    """Take circuits off a channel, and off a few others that could take them or join them."""
    move, seed, draw = s.move[0], random_channel(s), random_share(s)
    if random_share(s) < m.lighter:
        other = random_channel(s)
        seed = other if s.channels[other].slack > s.channels[seed].slack else seed
    if random_share(s) < m.barred:
        move.barred_route = s.channels[seed].route >> 1
    count = ALL if draw < m.emptied else 1 if draw > 1 - m.single else 2 + random_below(s, 4)
    _take_circuits(s, p, m, seed, count)
    seeds = move.bundles
    for _ in range(random_below(s, m.others + 1) if seeds else 0):
        bundle, known, beside = (
            s.bundles[random_below(s, move.bundles)],
            move.bundles,
            random_share(s) < m.beside,
        )
        if beside:
            other = _channel_over(s, p, s.trails[bundle.trail + random_below(s, bundle.hops), 1])
        else:
            other = _channel_within(s, p, bundle)
        _take_circuits(s, p, m, other, ALL if random_share(s) < m.other_emptied else 1 + random_below(s, 2))
        if beside and move.bundles > known and random_share(s) < m.favoured:
            _favour_overlap(s, bundle, s.bundles[known], m.trimmed)
    rank_bundles(s, seeds if random_share(s) < m.makes_way else ALL)


@kernel
def ruin_cards(s: State, p: Problem, m: MoveParams) -> None:
    """Take every circuit off a card, and perhaps off another at its site."""
    end = 2 * random_channel(s) + random_below(s, 2)
    site = s.ends[end].site
    for _ in range(1 + random_below(s, 2)):
        card = s.ends[end].card
        end = s.cards[card].first_end if card else end
        while end > 1:
            _take_circuits(s, p, m, end >> 1, ALL + 1)
            end = s.ends[end].next_on_card if card else 0
        end = 2 * _channel_at(s, site, False)
        end += s.ends[end].site != site
    rank_bundles(s, ALL)


@kernel
def ruin_fibre(s: State, p: Problem, m: MoveParams) -> None:
    """Empty a link, or offer a dark one for nothing, or both. No one circuit would pay for either."""
    move, link = s.move[0], random_below(s, len(s.links))
    fibre = p.fibres[link]
    if not fibre.tracked:
        return
    if not s.links[link].pairs:
        move.favoured_link = link
        for site in fibre.source, fibre.target:
            _take_circuits(s, p, m, _channel_at(s, site, False), ALL)
        link = _lit_link_near(s, p, link)
    if link >= 0 and s.links[link].pairs > 1:
        _relieve(s, p, m, link)
    # A busy link seldom pays to darken, and takes long to try.
    elif link >= 0 and random_below(s, s.links[link].load) < _CHANNELS_TO_DARKEN * p.narrowest:
        move.barred_link = link
        move.work += s.tally[0].channels
        for channel in range(1, s.tally[0].channels + 1):
            if has(p.places, s.channels[channel].route >> 1, len(s.sites) + link):
                _take_circuits(s, p, m, channel, ALL + 1)
    rank_bundles(s, ALL)


@kernel
def ruin_for_left_out(s: State, p: Problem, m: MoveParams) -> None:
    """Take up a circuit that is left out, and whole circuits that may be in its way."""
    move, circuit = s.move[0], 0
    move.may_leave_out, move.bundle_limit = 1, 0
    if random_share(s) < 0.5:
        move.scarcity = p.least_channel_price / p.narrowest * random_share(s) / random_share(s)
    for _ in range(1 + random_below(s, 3)):
        if s.tally[0].left_out:
            circuit = s.left_out[1 + random_below(s, s.tally[0].left_out)].number
            take_service(s, p, circuit)
    if p.demands[circuit].one_card and random_share(s) < 0.25:
        move.least_care = FROM_SCRATCH
    waiting, route = move.bundles, p.choices[p.demands[circuit].first_choice]
    fullest, most = 0, -1.0
    while route:
        link, route = p.routes[route].last_link, p.routes[route].head
        share = s.links[link].load / p.fibres[link].most_pairs * (1 + random_share(s))
        if share > most:
            fullest, most = link, share
    for _ in range(random_below(s, 5)):
        other = _channel_over(s, p, fullest) if most > 0 and random_share(s) < 0.7 else random_channel(s)
        _take_circuits(s, p, m, other, ALL if random_share(s) < 0.5 else 1 + random_below(s, 3))
    rank_bundles(s, waiting if random_share(s) < m.makes_way else ALL)


@kernel
def rank_bundles(s: State, first: int) -> None:
    """Rank the bundles roughly by size, with the `first` so many before all others."""
    spread = 100.0 if s.move[0].may_leave_out else 1.0
    for k in range(s.move[0].bundles):
        s.bundles[k].rank = s.bundles[k].size * (1 + spread * random_share(s)) * (1e-9 if k >= first else 1.0)


@kernel
def random_channel(s: State) -> int:
    """Return a channel that carries something, or 0 if none was found."""
    for _ in range(_DRAWS if s.tally[0].channels else 0):
        channel = 1 + random_below(s, s.tally[0].channels)
        if s.channels[channel].circuits:
            return channel
    return 0


@kernel
def _channel_over(s: State, p: Problem, link: int) -> int:
    count, first = s.tally[0].channels, random_below(s, s.tally[0].channels)
    for k in range(count):
        channel = 1 + (first + k if first + k < count else first + k - count)
        if s.channels[channel].circuits and has(
            p.places, s.channels[channel].route >> 1, len(s.sites) + link
        ):
            s.move[0].work += k >> 1
            return channel
    s.move[0].work += count >> 1
    return 0


@inlined
def _mark_trail(s: State, bundle: Row) -> None:
    s.move[0].search += 1
    for k in range(bundle.trail, bundle.trail + bundle.hops + 1):
        s.reached[s.trails[k, 0]].trail = s.move[0].search


@kernel
def _channel_within(s: State, p: Problem, bundle: Row) -> int:
    """Return a channel from a site that a bundle passed. On a given route, it ends at another such site."""
    _mark_trail(s, bundle)
    site = s.trails[bundle.trail + random_below(s, bundle.hops + 1), 0]
    return _channel_at(s, site, not bundle.free or random_share(s) < 0.5)


@kernel
def _channel_at(s: State, site: int, to_trail: bool) -> int:
    end, chosen, seen = s.sites[site].first_end, 0, 0
    while end:
        s.move[0].work += 1
        on_trail = s.reached[s.ends[end ^ 1].site].trail == s.move[0].search
        if s.channels[end >> 1].circuits and (on_trail or not to_trail):
            seen += 1
            chosen = chosen if random_below(s, seen) else end >> 1
        end = s.ends[end].next_at_site
    return chosen


@kernel
def _favour_overlap(s: State, one: Row, other: Row, trimmed: float) -> None:
    _mark_trail(s, one)
    first, last = -1, -1
    for k in range(other.trail, other.trail + other.hops + 1):
        if s.reached[s.trails[k, 0]].trail == s.move[0].search:
            first, last = k if first < 0 else first, k
    if last > first:
        first += random_below(s, last - first) if random_share(s) < trimmed else 0
        last -= random_below(s, last - first) if random_share(s) < trimmed else 0
        s.move[0].favoured_site, s.move[0].other_favoured_site = s.trails[first, 0], s.trails[last, 0]


@kernel
def _lit_link_near(s: State, p: Problem, dark: int) -> int:
    """Return the nearest of a few lit links, or now and then -1."""
    best, least, here = -1, 1e30, p.fibres[dark]
    for _ in range(random_below(s, 4) * (1 + len(s.links) // 8)):
        link = random_below(s, len(s.links))
        there = p.fibres[link]
        km = p.km_between[here.source, there.source] + p.km_between[here.target, there.target]
        km = min(km, p.km_between[here.source, there.target] + p.km_between[here.target, there.source])
        if s.links[link].pairs and km < least:
            best, least = link, km
    return best


@kernel
def _relieve(s: State, p: Problem, m: MoveParams, link: int) -> None:
    """Empty a few channels of a link that has several pairs, those on its last pairs first."""
    move = s.move[0]
    move.scarcity = p.least_channel_price / p.narrowest * random_share(s)
    move.barred_link = link if random_below(s, 2) else -1
    for _ in range(1 + random_below(s, 3)):
        chosen, last = 0, -1
        for _ in range(1 if p.by_load else _DRAWS // 4):
            channel = _channel_over(s, p, link)
            route, hop = s.channels[channel].route, 0
            while route and p.routes[route].last_link != link:
                route, hop = p.routes[route].head, hop + 1
            if channel and s.pairs_taken[channel, hop] > last:
                chosen, last = channel, s.pairs_taken[channel, hop]
        _take_circuits(s, p, m, chosen, ALL + 1)


@kernel
def _take_circuits(s: State, p: Problem, m: MoveParams, number: int, count: int) -> None:
    """Take so many circuits off a channel, each with the same number of rides on either side.

    A count above `ALL` takes every one, however many and of whatever size.
    """
    channel, move = s.channels[number], s.move[0]
    if not channel.circuits:
        return
    one, other = (ALL, ALL) if random_share(s) < m.whole else (random_below(s, 2), random_below(s, 2))
    ride, most = channel.first_ride, channel.circuits if count > ALL else min(count, m.most_circuits)
    for _ in range(random_below(s, min(channel.circuits, m.most_circuits))):
        ride = s.rides[ride].next
    size = s.rides[ride].size if count <= ALL and random_share(s) < m.same_size else 0
    for _ in range(min(channel.circuits, 2 * max(most, m.most_circuits))):
        row, following = s.rides[ride], s.rides[ride].next
        move.work += 2
        if s.taken_out[row.circuit].move != move.number and (not size or row.size == size):
            most -= 1
            if move.may_leave_out or (p.demands[row.circuit].one_card and move.salt & 4):
                take_service(s, p, row.circuit)
                following = 0
            else:
                _take_piece(
                    s, p, row.circuit, ride, other if row.end & 1 else one, one if row.end & 1 else other
                )
        ride = following or channel.first_ride
        if not most or not ride:
            break


@kernel
def take_service(s: State, p: Problem, circuit: int) -> None:
    """Take a whole circuit, and its spare or its working half, whether carried or left out."""
    if s.move[0].pieces + 3 < len(s.pieces):
        for half in range(2):
            each = p.demands[circuit].partner if half else circuit
            if each and s.taken_out[each].move != s.move[0].number:
                _take_piece(s, p, each, s.circuits[each].first_ride, ALL, ALL)


@kernel
def _take_piece(s: State, p: Problem, number: int, first: int, earlier: int, later: int) -> None:
    """Take a circuit off one ride and so many more on each side. Twin channels may count as one."""
    move, demand, circuit, last = s.move[0], p.demands[number], s.circuits[number], first
    if demand.lit or move.pieces + 1 == len(s.pieces):
        return
    while s.rides[first].before and (earlier > 0 or _goes_with(s, s.rides[first].end)):
        earlier -= not _goes_with(s, s.rides[first].end)
        first = s.rides[first].before
    while s.rides[last].after and (later > 0 or _goes_with(s, s.rides[last].end ^ 1)):
        later -= not _goes_with(s, s.rides[last].end ^ 1)
        last = s.rides[last].after
    move.pieces += 1
    piece, mark = s.pieces[move.pieces], s.taken_out[number]
    piece.circuit, piece.before, piece.after = number, s.rides[first].before, s.rides[last].after
    mark.move, mark.piece = move.number, move.pieces
    edit(s, s.circuits, number)
    if not piece.before and not piece.after:
        set_detours(s, p, number, 0)
        set_left_out(s, p, number, False)
    _bundle(s, p, first, last)
    rides = 0
    while first and first != piece.after:
        remove_ride(s, first)
        first, rides = s.rides[first].after, rides + 1
    s.tally[0].price -= carriage_price(p, number, rides, (not piece.before) + (not piece.after))
    if piece.before:
        edit(s, s.rides, piece.before).after = GAP
        mark_channel(s, s.rides[piece.before].end >> 1)
    else:
        circuit.first_ride = 0
    if piece.after:
        edit(s, s.rides, piece.after).before = GAP
        mark_channel(s, s.rides[piece.after].end >> 1)


@kernel
def _bundle(s: State, p: Problem, first: int, last: int) -> None:
    """Add the newest piece, which has these rides, to a bundle that it can travel with, or begin one."""
    move, piece = s.move[0], s.pieces[s.move[0].pieces]
    demand, whole = p.demands[piece.circuit], not piece.before and not piece.after
    source = s.ends[s.rides[first].end].site if piece.before else demand.source
    target = s.ends[s.rides[last].end ^ 1].site if piece.after else demand.target
    before = _binding(s, p, s.rides[piece.before].end ^ 1) if piece.before else 0
    after = _binding(s, p, s.rides[piece.after].end) if piece.after else 0
    owed, port_price = 0.0, 0.0 if demand.shares_ports else demand.port_price
    sncp_half = demand.one_card * (1 + demand.shares_ports)
    for side in range(2):
        ride, end = piece.after if side else piece.before, after if side else before
        owed += 0.0 if p.has_cards or end else demand.size * p.switching_price if ride else port_price
    free = demand.limit_km > 0 or s.circuits[piece.circuit].detours > 0
    route, choice = 0, demand.first_choice if whole else 0
    if not free and (not whole or demand.last_choice == demand.first_choice + 1):
        route = route_from(p, p.choices[choice], source)
        route, choice = route if whole else _part_of_route(s, p, piece, first, last), 0
    piece.backward = (source > target) != (move.salt >> 1 & 1)
    if piece.backward:
        source, target, before, after, route = target, source, after, before, route and route ^ 1
    k = 0
    while k < move.bundles:
        b = s.bundles[k]
        alike = b.source == source and b.target == target and b.route == route and b.free == free
        alike = alike and b.sncp_half == sncp_half
        if alike and b.size + demand.size <= move.bundle_limit and (free or b.first_choice == choice):
            ends_agree = _agree(p, b.before, before) and _agree(p, b.after, after)
            if ends_agree and not _is_tied_to(s, p, piece.circuit, k):
                break
        k += 1
    move.work += 10 + (k >> 1)
    b = s.bundles[k]
    if k == move.bundles:
        move.bundles += 1
        b.source, b.target, b.route, b.free, b.sncp_half = source, target, route, free, sncp_half
        b.first_choice, b.last_choice = choice, demand.last_choice if choice else 0
        b.first_piece = b.size = b.clients = b.before = b.after = b.ports = b.owed = 0
        _record_trail(s, p, b, first, last)
    s.taken_out[piece.circuit].bundle, piece.next, b.first_piece = k, b.first_piece, move.pieces
    b.before, b.after = b.before or before, b.after or after
    b.size += demand.size
    b.clients |= demand.client
    b.ports += demand.port_price if p.has_cards else port_price
    b.owed += owed
    move.owed += owed


@inlined
def _goes_with(s: State, end: int) -> bool:
    """Return whether a circuit that leaves a channel must leave the one beyond this end too."""
    return bool(s.ends[end].twin and not (s.move[0].parts_twins and s.ends[end].level == OTN))


@inlined
def _binding(s: State, p: Problem, end: int) -> int:
    """Return an end if it matters to what follows it, and 0 if any channel can follow at the same price."""
    return end if p.has_cards or s.ends[end].level < OTN else 0


@inlined
def _agree(p: Problem, one: int, other: int) -> bool:
    return one == other or not (p.has_cards or (one and other))


@inlined
def _is_tied_to(s: State, p: Problem, circuit: int, bundle: int) -> bool:
    for tie in range(p.demands[circuit].first_tie, p.demands[circuit].last_tie):
        if s.taken_out[p.ties[tie]].move == s.move[0].number and s.taken_out[p.ties[tie]].bundle == bundle:
            return True
    return False


@inlined
def _part_of_route(s: State, p: Problem, piece: Row, first: int, last: int) -> int:
    """Return the part of a circuit's route that the rides from `first` to `last` cover."""
    route, source = s.circuits[piece.circuit].route, s.ends[s.rides[first].end].site
    target = s.ends[s.rides[last].end ^ 1].site
    s.move[0].work += p.routes[route].hops
    while p.routes[route].source != source:
        route = p.routes[route].tail
    while p.routes[route].target != target:
        route = p.routes[route].head
    return int(route)


@kernel
def _record_trail(s: State, p: Problem, b: Row, first: int, last: int) -> None:
    move = s.move[0]
    b.trail, b.hops = move.trail, 0
    while last and move.trail + b.hops + 2 * len(s.sites) < len(s.trails):
        route = s.ends[s.rides[last].end].route
        while route:
            row = p.routes[route]
            s.trails[b.trail + b.hops, 0], s.trails[b.trail + b.hops, 1] = row.target, row.last_link
            b.hops += 1
            s.trails[b.trail + b.hops, 0], route = row.source, row.head
        last = 0 if last == first else s.rides[last].before
    move.trail += b.hops + (b.hops > 0)
    move.work += b.hops

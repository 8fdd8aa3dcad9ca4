"""The cheapest way to carry a bundle: a shortest path over lit channels and channels that could be lit.

Prices here are marginal, and at cards only estimates. The move is judged afterwards by its exact price.
A label of each kind stands for a place where the bundle's circuits can be at a site:

- at the `PANEL`, from where they may join any channel;
- `INSIDE` an end, from where they may go on only by its partner, or by another port of its card;
- about to `LAUNCH` a new channel, or doing so from a `REGENERATOR` that is paid for.
"""

import math

from grooming.equipment.search.kernels.cards import ANY_MODE, best_card, growth_price, shelf_price
from grooming.equipment.search.kernels.channels import option_for, unused_worth
from grooming.equipment.search.kernels.fibres import room_price
from grooming.equipment.search.kernels.state import (
    ADM,
    FROM_SCRATCH,
    NONE,
    OTN,
    PASSIVE,
    Problem,
    Row,
    State,
    has,
)
from grooming.solving.compiler import inlined, kernel

PANEL, INSIDE, LAUNCH, REGENERATOR = range(4)
_START = 1  # the row of `visited` with the places that the bundle must keep off
_WORK_FOR_LONG_ROUTES = 30_000  # after which a search of a large network lights only the shortest channels
_FAVOUR = 0.8  # what a favoured channel seems to cost, as a share of its price when full


@kernel
def cheapest_path(s: State, p: Problem, b: Row, route: int, limit: float) -> int:
    """Look for a path that costs less than a limit, along a route, or anywhere if that is 0.

    Return the number of its steps, or 0. `move.best_total` is then its cost.
    """
    move = s.move[0]
    move.search += 1
    move.labels, move.waiting, move.last_label, move.best_total = _START, 0, 0, limit
    fill = math.sqrt(min(1.0, b.size / p.least_capacity))
    move.least_new_channel = (
        (1 - move.expected_fill) * p.least_channel_price * (1 - move.smoothing * (1 - fill))
    )
    move.last_work_for_long_routes = move.work + _WORK_FOR_LONG_ROUTES
    b.route = route
    while route:
        _reached(s, p.routes[route].source).ahead = route
        route = p.routes[route].tail
    move.work += 10 + p.routes[b.route].hops
    if b.before:
        _arrive(s, p, b, _START, 0, b.before, 0, 0.0)
    else:
        _push(s, p, b, PANEL, _START, 0, 0, 0, 0.0)
    while move.waiting and s.waiting[1].key < move.best_total:
        number = _pop(s)
        label = s.labels[number]
        here = _reached(s, label.site)
        if label.kind == PANEL and label.cost <= here.panel:
            _join_channels(s, p, b, number)
        elif label.kind == INSIDE:
            _go_on_inside(s, p, b, number)
        elif (
            label.cost <= (here.launch if label.kind == LAUNCH else here.regenerator) and label.kind != PANEL
        ):
            _light_channels(s, p, b, number)
    steps, number = 0, move.last_label
    while number > _START:
        steps += s.labels[number].route > 0
        number = s.labels[number].previous
    k, number = steps, move.last_label
    while k:
        if s.labels[number].route:
            k -= 1
            s.steps[k] = s.labels[number]
            s.steps[k].regenerated = s.labels[s.labels[number].previous].kind == REGENERATOR
        number = s.labels[number].previous
    return int(steps)


@kernel
def bar_places(s: State, p: Problem, b: Row, anywhere: bool) -> None:
    """Find the places that a bundle must keep off, and the longest path if it may go `anywhere`."""
    barred, sites = s.visited, len(s.sites)
    for word in range(barred.shape[1]):
        barred[_START, word] = 0
    if s.move[0].barred_link >= 0:
        barred[_START, sites + s.move[0].barred_link >> 6] = 1 << (sites + s.move[0].barred_link & 63)
    b.limit_km, number = math.inf, b.first_piece
    while number:
        piece, demand = s.pieces[number], p.demands[s.pieces[number].circuit]
        km = demand.limit_km if not s.circuits[piece.circuit].detours else demand.detour_km
        if anywhere:
            km -= _bar_rides(s, p, piece.circuit, piece.after, False)
        b.limit_km = min(b.limit_km, km)
        for tie in range(demand.first_tie, demand.last_tie):
            other = p.ties[tie]
            pending = s.taken_out[other].move == s.move[0].number
            _bar_rides(s, p, other, s.pieces[s.taken_out[other].piece].after if pending else 0, True)
        number = piece.next
    for site in b.source, b.target:
        barred[_START, site >> 6] &= ~(1 << (site & 63))


@kernel
def _bar_rides(s: State, p: Problem, circuit: int, after_gap: int, tied: bool) -> float:
    """Bar the places of a circuit's rides, or what a circuit `tied` to it may not share. Return their km."""
    barred, km, demand, sites = s.visited, 0.0, p.demands[circuit], len(s.sites)
    ride = s.circuits[circuit].first_ride
    if after_gap and s.rides[after_gap].before > 0:
        after_gap = 0  # it has been put back
    while ride > 0 or after_gap:
        if ride <= 0:
            ride, after_gap = after_gap, 0
        route = s.ends[s.rides[ride].end].route
        km += p.routes[route].km
        s.move[0].work += 3
        for word in range(0 if tied else barred.shape[1]):
            barred[_START, word] |= p.places[route >> 1, word]
        while tied and route:
            row = p.routes[route]
            for word in range(sites >> 6, barred.shape[1]):
                barred[_START, word] |= p.shared_risk[row.last_link, word]
            for site in row.source, row.target:
                if p.sites_apart and site != demand.source and site != demand.target:
                    barred[_START, site >> 6] |= 1 << (site & 63)
            s.move[0].work += 3
            route = row.head
        ride = s.rides[ride].after
    return km


@inlined
def _reached(s: State, site: int) -> Row:
    here = s.reached[site]
    if here.search != s.move[0].search:
        here.search = s.move[0].search
        here.panel = here.inside = here.launch = here.regenerator = math.inf
    return here


@kernel
def _push(
    s: State, p: Problem, b: Row, kind: int, previous: int, route: int, end: int, option: int, cost: float
) -> None:
    """Add a label for a ride from an earlier one, or for the same site if there is no route."""
    move = s.move[0]
    if move.labels + 1 == len(s.labels):
        return
    move.labels += 1
    label, number = s.labels[move.labels], move.labels
    label.kind, label.previous, label.route, label.end, label.option = kind, previous, route, end, option
    label.site = (
        p.routes[route].target if route else s.labels[previous].site if previous > _START else b.source
    )
    label.cost, label.km = cost, s.labels[previous].km + p.routes[route].km
    if label.site == b.target:
        move.last_label, move.best_total = number, cost
        return
    here, key = _reached(s, label.site), cost + move.greed * b.size * p.km_between[b.target, label.site]
    if kind == PANEL:
        here.panel = cost
    elif kind == LAUNCH:
        here.launch = cost
    elif kind == REGENERATOR:
        here.regenerator = cost
    if kind >= LAUNCH and label.site != move.favoured_site and label.site != move.other_favoured_site:
        key = max(key, cost + move.least_new_channel)
    move.work += 5
    if key < move.best_total:
        move.waiting += 1
        place = move.waiting
        while place > 1 and s.waiting[place >> 1].key > key:
            s.waiting[place], place = s.waiting[place >> 1], place >> 1
        s.waiting[place].key, s.waiting[place].label = key, number


@inlined
def _pop(s: State) -> int:
    move, heap = s.move[0], s.waiting
    first, key, last, place = heap[1].label, heap[move.waiting].key, heap[move.waiting].label, 1
    move.waiting -= 1
    move.work += 5
    while 2 * place <= move.waiting:
        child = 2 * place + (2 * place < move.waiting and heap[2 * place + 1].key < heap[2 * place].key)
        if heap[child].key >= key:
            break
        heap[place], place = heap[child], child
    heap[place].key, heap[place].label = key, last
    return int(first)


@kernel
def _visit(s: State, p: Problem, b: Row, number: int) -> None:
    """Note the places behind a label. Those of a bundle on a given route are only the barred ones."""
    label = s.labels[number]
    for word in range(s.visited.shape[1]):
        passed = 0 if b.route else p.places[label.route >> 1, word]
        s.visited[number, word] = s.visited[label.previous, word] | passed
    s.visited[number, label.site >> 6] &= ~(1 << (label.site & 63))


@inlined
def _may_take(s: State, p: Problem, b: Row, label: int, route: int) -> bool:
    """Return whether a route can follow a label, within the bundle's length and off the places behind it."""
    row, shared = p.routes[route], 0
    if not b.route and s.labels[label].km + row.km + p.km_between[b.target, row.target] > b.limit_km:
        return False
    if row.target != b.target and has(p.places, route >> 1, b.target):
        return False
    for word in range(s.visited.shape[1]):
        shared |= s.visited[label, word] & p.places[route >> 1, word]
    return not shared and route >> 1 != s.move[0].barred_route


@kernel
def _join_channels(s: State, p: Problem, b: Row, number: int) -> None:
    """Try each lit channel from a site's panel, and then new ones."""
    label = s.labels[number]
    site, cost, passing = label.site, label.cost, label.route > 0 or b.before > 0
    _visit(s, p, b, number)
    route, end = s.reached[site].ahead if b.route else 0, 0 if b.route else s.sites[site].first_end
    channel = s.first_on_route[route >> 1].number
    while end or route:
        s.move[0].work += 1
        if end:
            chosen, end = end, s.ends[end].next_at_site
        elif channel:
            chosen, channel = 2 * channel + (s.channels[channel].route != route), s.channels[channel].next
        else:
            route = p.routes[route].head
            channel = s.first_on_route[route >> 1].number
            continue
        if s.channels[chosen >> 1].load + b.size <= s.channels[chosen >> 1].most_load:
            _ride(s, p, b, number, chosen, cost + _plug_price(s, p, b, chosen, passing))
    if p.has_cards:
        if cost < s.reached[site].launch:
            _push(s, p, b, LAUNCH, number, 0, 0, 0, cost)
    elif cost + passing * b.size * p.switching_price / 2 < s.reached[site].regenerator:
        _push(s, p, b, REGENERATOR, number, 0, 0, 0, cost + passing * b.size * p.switching_price / 2)


@kernel
def _go_on_inside(s: State, p: Problem, b: Row, number: int) -> None:
    """Try the channels that an arrival can reach with no client port."""
    label = s.labels[number]
    _visit(s, p, b, number)
    end = s.sites[label.site].first_end if p.has_cards else s.ends[label.end].partner
    while end:
        s.move[0].work += 1
        card = s.ends[end].card
        near = end == s.ends[label.end].partner or (
            card and (not label.end or card == s.ends[label.end].card)
        )
        fits = s.channels[end >> 1].load + b.size <= s.channels[end >> 1].most_load
        if near and fits and end != label.end and (not b.route or _is_ahead(s, p, end)):
            _ride(s, p, b, number, end, label.cost + _inside_price(s, p, b, label.end, label.option, end))
        end = s.ends[end].next_at_site if p.has_cards else 0


@inlined
def _is_ahead(s: State, p: Problem, end: int) -> bool:
    route, wanted = s.reached[s.ends[end].site].ahead, s.ends[end].route
    while p.routes[route].hops > p.routes[wanted].hops:
        route = p.routes[route].head
    return bool(route == wanted)


@kernel
def _ride(s: State, p: Problem, b: Row, label: int, end: int, cost: float) -> None:
    """Try a lit channel from one of its ends, in a faster mode if need be."""
    move, channel, route = s.move[0], s.channels[end >> 1], s.ends[end].route
    move.work += 3
    if cost >= move.best_total or move.careful == FROM_SCRATCH or not _may_take(s, p, b, label, route):
        return
    load, now = channel.load + b.size, p.options[channel.option]
    option = now
    if load > now.capacity or b.clients & ~now.clients:
        faster = option_for(s, p, end >> 1, load, channel.clients | b.clients, move.careful > 0)
        if not faster:
            return
        option = p.options[faster]
        for each in range(end & ~1, (end | 1) + 1 if p.has_cards else 0):
            card = s.ends[each].card
            if card and not p.card_modes[s.cards[card].kind, option.mode]:
                cost += growth_price(s, p, s.ends[each].site, card, option.mode, 0, True)
        cost += move.scarcity * (option.width - now.width) * p.routes[route].tracked
    price = option.price - now.price + move.smoothing * (channel.slack - unused_worth(option, load))
    cost += (price if channel.lit else _as_if_filling(s, p, b, route, price)) + _noise(s, route)
    _arrive(s, p, b, label, route, end ^ 1, 0, cost)


@inlined
def _as_if_filling(s: State, p: Problem, b: Row, route: int, price: float) -> float:
    """Return a price, moved towards the bundle's share of a full channel, since more circuits will come."""
    return float(price + s.move[0].expected_fill * (b.size * p.routes[route].rate - price))


@inlined
def _noise(s: State, route: int) -> float:
    """Return one of 256 amounts, which is the same for a route throughout a move."""
    return float(s.move[0].noise / 256 * ((route >> 1) * s.move[0].salt >> 12 & 255))


@kernel
def _light_channels(s: State, p: Problem, b: Row, number: int) -> None:
    """Try a new channel on each route from a site, the shorter first."""
    label, move = s.labels[number], s.move[0]
    _visit(s, p, b, number)
    row, last = p.first_branch[label.site], p.first_branch[label.site + 1]
    if b.route:
        route = s.reached[label.site].ahead
        row, last = 0, p.routes[route].hops
        while route:
            s.path[p.routes[route].hops - 1], route = route, p.routes[route].head
    s.path_prices[0] = label.cost
    while row < last:
        route, beyond = (s.path[row], last) if b.route else (p.branches[row, 0], p.branches[row, 1])
        way = p.routes[route]
        move.work += 2
        cost = s.path_prices[way.hops - 1]
        link = way.last_link
        if link != move.favoured_link and not move.careful:
            cost += s.links[link].next_price
        too_long = not b.route and label.km + way.km + p.km_between[b.target, way.target] > b.limit_km
        barred = has(s.visited, number, way.target) or has(s.visited, number, len(s.sites) + link)
        if cost >= move.best_total or too_long or barred or not way.most_load:
            row = beyond
            continue
        s.path_prices[way.hops] = cost
        if route >> 1 != move.barred_route:
            _light(s, p, b, number, route, cost + _noise(s, route))
        is_late = move.work > move.last_work_for_long_routes and p.site_rules[way.target].level > PASSIVE
        row = beyond if way.target == b.target or is_late else row + 1


@inlined
def _light(s: State, p: Problem, b: Row, number: int, route: int, cost: float) -> None:
    move, way, label = s.move[0], p.routes[route], s.labels[number]
    favoured = (way.source == move.favoured_site and way.target == move.other_favoured_site) or (
        way.target == move.favoured_site and way.source == move.other_favoured_site
    )
    best, least, from_card = 0, move.best_total, label.end > 0 or p.options[label.option].on_card > 0
    for each in range(way.first_option, way.last_option):
        option = p.options[each]
        if b.size > option.capacity or b.clients & ~option.clients:
            continue
        price = _as_if_filling(s, p, b, route, option.price - move.smoothing * unused_worth(option, b.size))
        if favoured:
            price = min(price, _FAVOUR * option.price * b.size / option.capacity)
        price += cost + move.scarcity * option.width * way.tracked
        if move.careful and way.tracked and price < least:
            price += room_price(s, p, route, option.mode, option.width, -1)
        if p.has_cards and price < least:
            if label.kind == LAUNCH:
                price += _new_end_price(s, p, b, way.source, each, way.source != b.source or b.before > 0)
            elif option.on_card != from_card or (option.in_router and not from_card):
                continue
            _arrive(s, p, b, number, route, 0, each, price)
        elif price < least:
            best, least = each, price
            if not (move.scarcity or move.careful or favoured):
                break
    if best:
        _arrive(s, p, b, number, route, 0, best, least)


@kernel
def _arrive(s: State, p: Problem, b: Row, label: int, route: int, end: int, option: int, cost: float) -> None:
    """Add the labels of reaching a site at the `end` of a lit channel, or else on a new one."""
    move, site = s.move[0], p.routes[route].target if route else b.source
    move.work += 3
    if cost >= move.best_total or (p.site_rules[site].level == PASSIVE and (site != b.target or b.after)):
        return
    passing = site != b.target or b.after > 0
    out = cost + (
        _plug_price(s, p, b, end, passing) if end else _new_end_price(s, p, b, site, option, passing)
    )
    if site == b.target:
        if b.after:
            out += _plug_price(s, p, b, b.after, True)
            out = min(out, cost + _inside_price(s, p, b, end, option, b.after))
        if out < move.best_total:
            _push(s, p, b, PANEL, label, route, end, option, out)
        return
    here, row = _reached(s, site), s.ends[end]
    if out < here.panel:
        _push(s, p, b, PANEL, label, route, end, option, out)
    if end:
        inside = row.twin or (row.partner > 0 and row.level == ADM) or _switches(s, p, row.card)
        mark = s.end_marks[end]
        if inside and (mark.search != move.search or cost < mark.cost):
            mark.search, mark.cost = move.search, cost
            _push(s, p, b, INSIDE, label, route, end, 0, cost)
        if (
            _switches(s, p, row.card)
            and s.cards[row.card].ends < p.card_kinds[s.cards[row.card].kind].line_ports
        ):
            cost += b.size * p.switching_price + _parting_price(s, end, True)
        else:
            return
    elif p.options[option].on_card:
        if p.site_rules[site].level > NONE and cost < here.inside:
            here.inside = cost
            _push(s, p, b, INSIDE, label, route, 0, option, cost)
        if cost < here.regenerator:
            cost += best_card(s, p, site, p.options[option].mode, 2, False)[1]
    elif p.options[option].in_router:
        return
    if cost < here.regenerator and not (p.has_cards and move.careful == FROM_SCRATCH):
        _push(s, p, b, REGENERATOR, label, route, end, option, cost)


@inlined
def _switches(s: State, p: Problem, card: int) -> bool:
    return bool(card and p.card_kinds[s.cards[card].kind].switches)


@inlined
def _parting_price(s: State, end: int, passing: bool) -> float:
    """Return the price of an end's no longer having a twin, or infinity if its site allows no such thing."""
    row = s.ends[end]
    if row.level < OTN and (
        (passing and row.partner)
        or (row.level <= NONE and (row.twin or (passing and s.channels[end >> 1].circuits)))
    ):
        return math.inf
    return float(row.saving)


@inlined
def _plug_price(s: State, p: Problem, b: Row, end: int, passing: bool) -> float:
    """Return the price of joining or leaving a lit channel by the site's panel."""
    price = _parting_price(s, end, passing)
    if p.has_cards:
        return price + _port_price(s, p, b, end, passing)
    return float(price + passing * b.size * p.switching_price / 2)


@kernel
def _port_price(s: State, p: Problem, b: Row, end: int, passing: bool) -> float:
    card, here = s.ends[end].card, s.reached[s.ends[end].site]
    if here.sncp_card or (here.must_switch and not card):
        return 0.0 if card and card == here.sncp_card else math.inf
    if card:
        mark = s.card_marks[card]
        if mark.search != s.move[0].search:
            mark.search, mark.cost = (
                s.move[0].search,
                growth_price(s, p, s.ends[end].site, card, ANY_MODE, 0, True),
            )
        return float(b.ports + mark.cost)
    if p.options[s.channels[end >> 1].option].in_router:
        return math.inf if passing or b.clients & p.needs_port else 0.0
    return float(b.size * p.switching_price / 2 if passing else b.ports)


@inlined
def _new_end_price(s: State, p: Problem, b: Row, site: int, option: int, passing: bool) -> float:
    """Return the price of a new channel's end at which the bundle joins or leaves it."""
    if p.has_cards:
        return _housing_price(s, p, b, site, option, passing)
    return float(passing * b.size * p.switching_price / 2)


@kernel
def _housing_price(s: State, p: Problem, b: Row, site: int, number: int, passing: bool) -> float:
    option = p.options[number]
    price, here = shelf_price(s, p, site, option.slots), s.reached[site]
    if here.sncp_card:
        return price + growth_price(s, p, site, here.sncp_card, option.mode, 1, False)
    if here.must_switch and not option.on_card:
        return math.inf
    if option.in_router and not passing and not b.clients & p.needs_port:
        return price
    if not option.on_card:
        return (
            math.inf if option.in_router else price + (b.size * p.switching_price / 2 if passing else b.ports)
        )
    mark = s.site_marks[site, option.mode]
    if mark.search != s.move[0].search:
        mark.search, mark.cost = s.move[0].search, best_card(s, p, site, option.mode, 1, True)[1]
    return float(price + b.ports + mark.cost)


@kernel
def _inside_price(s: State, p: Problem, b: Row, one: int, option: int, other: int) -> float:
    """Return the price of passing to a lit end from its partner or within its card. `one` is 0 if new."""
    row, switching = s.ends[other], b.size * p.switching_price
    if one and row.partner == one:
        if row.card == s.ends[one].card and (not row.card or _switches(s, p, row.card) or row.twin):
            return 0.0 if row.twin else float(switching)
        return _port_price(s, p, b, one, True) + _port_price(s, p, b, other, True)
    if not _switches(s, p, row.card) or (one and s.ends[one].card != row.card):
        return math.inf
    if one:
        return float(switching + _parting_price(s, one, True) + _parting_price(s, other, True))
    grown = growth_price(s, p, row.site, row.card, p.options[option].mode, 1, False)
    return float(switching + grown + _parting_price(s, other, True))

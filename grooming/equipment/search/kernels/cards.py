"""Which card holds each end of a channel, and what cards, client ports and shelves cost.

A new card has no fixed part number: it is always the cheapest kind that holds what is on it.
"""

import math

from grooming.equipment.search.kernels.state import (
    FROM_SCRATCH,
    GAP,
    Problem,
    State,
    edit,
    note_row,
    random_share,
)
from grooming.solving.compiler import inlined, kernel

ANY_MODE = -1
CHANNEL_BIT, CARD_BIT = 1, 2  # of `is_changed`
# The rows of `port_counts`: circuits that leave a card, pass within it all together, or pass otherwise.
_LEAVING, _TOGETHER, _APART, _PLUGGED = range(4)


@inlined
def handed_to(s: State, ride: int, end: int) -> int:
    """Return the end that a ride's circuit goes on to at one of the ride's ends: 0 if none, or `GAP`."""
    row = s.rides[ride]
    other = row.before if row.end == end else row.after
    return int(other if other <= 0 else s.rides[other].end ^ (row.end == end))


@kernel
def end_card(s: State, p: Problem, circuit: int, site: int) -> int:
    """Return the card at one of a circuit's two ends, or 0 while that end is taken out."""
    ride, mark = s.circuits[circuit].first_ride, s.taken_out[circuit]
    if site == p.demands[circuit].source:
        return int(s.ends[s.rides[ride].end].card if ride else 0)
    if mark.move == s.move[0].number and s.pieces[mark.piece].after:
        ride = s.pieces[mark.piece].after
    while ride and s.rides[ride].after > 0:
        ride = s.rides[ride].after
    return int(s.ends[s.rides[ride].end ^ 1].card if ride and not s.rides[ride].after else 0)


@kernel
def mark_card(s: State, card: int) -> None:
    """Note that a card must be priced again."""
    if card and not s.is_changed[card] & CARD_BIT:
        s.is_changed[card] |= CARD_BIT
        s.changed_cards[s.move[0].changed_cards] = card
        s.move[0].changed_cards += 1


@kernel
def new_card(s: State, site: int) -> int:
    """Add an empty card to a site, and return it."""
    tally = s.tally[0]
    number = tally.spare_card or tally.cards + 1
    card = edit(s, s.cards, number)
    tally.spare_card, tally.cards = card.next if tally.spare_card else 0, max(tally.cards, number)
    card.site, card.next = site, s.sites[site].first_card
    edit(s, s.sites, site).first_card = number
    mark_card(s, number)
    return int(number)


@kernel
def move_end(s: State, number: int, to: int) -> None:
    """Move an end from its card to another. Either may be none."""
    end = edit(s, s.ends, number)
    if end.card:
        card = edit(s, s.cards, end.card)
        card.ends -= 1
        if card.first_end == number:
            card.first_end = end.next_on_card
        else:
            earlier = card.first_end
            while s.ends[earlier].next_on_card != number:
                earlier = s.ends[earlier].next_on_card
            edit(s, s.ends, earlier).next_on_card = end.next_on_card
        mark_card(s, end.card)
    end.card = to
    if to:
        card = edit(s, s.cards, to)
        card.ends += 1
        end.next_on_card, card.first_end = card.first_end, number
        mark_card(s, to)


@kernel
def shelf_price(s: State, p: Problem, site: int, slots: int) -> float:
    """Return what so many more slots add to the price of a site's shelves."""
    now, top = s.sites[site].slots - p.site_rules[site].free_slots, len(p.shelf_prices) - 1
    if not slots or not top:
        return 0.0
    before, after = max(now, 0), max(now + slots, 0)
    whole_tables = (after // top - before // top) * p.shelf_prices[top]
    return float(whole_tables + p.shelf_prices[after % top] - p.shelf_prices[before % top])


@kernel
def add_slots(s: State, p: Problem, site: int, slots: int) -> None:
    """Take so many more slots at a site, and pay for its shelves."""
    if slots:
        s.tally[0].price += shelf_price(s, p, site, slots)
        edit(s, s.sites, site).slots += slots


@kernel
def price_card(s: State, p: Problem, number: int) -> None:
    """Make a card the cheapest kind that serves, and pay for it and its client ports."""
    card, tally, counts = edit(s, s.cards, number), s.tally[0], s.port_counts
    together, apart, must_switch = _count_ports(s, p, number)
    old_slots, best, least = p.card_kinds[card.kind].slots, 0, math.inf
    price = slack = 0.0
    for kind in range(_first_kind(s, number), _last_kind(s, p, number) if card.ends or card.installed else 0):
        row = p.card_kinds[kind]
        if row.line_ports < card.ends or must_switch > row.switches or not _takes_modes(s, p, kind, number):
            continue
        passing = apart + (0 if row.regenerates else together)
        total = row.price + row.switches * passing * p.switching_price
        for rate in range(len(p.port_prices)):
            corded = counts[_APART, rate] + (0 if row.regenerates else counts[_TOGETHER, rate])
            counts[_PLUGGED, rate] = counts[_LEAVING, rate] + (0 if row.switches else corded)
            total += counts[_PLUGGED, rate] * p.port_prices[rate]
        with_shelf = total + shelf_price(s, p, card.site, row.slots - old_slots)
        if with_shelf < least and _has_cages(s, p, kind):
            best, least, price, slack = (
                kind,
                with_shelf,
                total,
                row.price * _unused(card.ends, row.line_ports),
            )
            note_row(s, s.card_ports, number)
            for rate in range(len(p.port_prices)):
                s.card_ports[number, rate] = counts[_PLUGGED, rate]
    if card.ends and not best:
        tally.failed = 1
        return
    add_slots(s, p, card.site, p.card_kinds[best].slots - old_slots)
    tally.price += price - card.price
    tally.slack += slack - card.slack
    card.kind, card.price, card.slack = best, price, slack
    if not best:
        _remove_card(s, p, number)


@inlined
def _unused(ends: int, line_ports: int) -> float:
    return 1 - math.sqrt(ends / line_ports)


@inlined
def _first_kind(s: State, card: int) -> int:
    return int(s.cards[card].installed or 1)


@inlined
def _last_kind(s: State, p: Problem, card: int) -> int:
    return int((s.cards[card].installed or p.kinds_on_sale) + 1)


@kernel
def _count_ports(s: State, p: Problem, card: int) -> tuple[float, float, int]:
    """Fill `port_counts` with a card's new circuits.

    Return the traffic that passes together and apart, and whether SNCP needs the card to switch.
    """
    counts, together, apart, must_switch = s.port_counts, 0.0, 0.0, 0
    for rate in range(len(p.port_prices)):
        counts[_LEAVING, rate] = counts[_TOGETHER, rate] = counts[_APART, rate] = 0
    end = s.cards[card].first_end
    while end:
        ride = s.channels[end >> 1].first_ride
        s.move[0].work += 6 + s.channels[end >> 1].circuits
        while ride:
            other, demand, way = handed_to(s, ride, end), p.demands[s.rides[ride].circuit], _LEAVING
            if other > 0 and s.ends[other].card == card:
                way = _TOGETHER if s.ends[end].twin else _APART
                together += demand.size / 2 * (way == _TOGETHER)
                apart += demand.size / 2 * (way == _APART)
            elif not other and demand.one_card:
                must_switch, theirs = 1, end_card(s, p, demand.partner, s.cards[card].site)
                s.tally[0].failed |= theirs > 0 and theirs != card
            counts[way, demand.rate] += (
                other > 0 if demand.shares_ports else other != GAP
            ) and not demand.lit
            ride = s.rides[ride].next
        end = s.ends[end].next_on_card
    return together, apart, must_switch


@kernel
def _takes_modes(s: State, p: Problem, kind: int, card: int) -> bool:
    end = s.cards[card].first_end
    while end and p.card_modes[kind, p.options[s.channels[end >> 1].option].mode]:
        end = s.ends[end].next_on_card
    return not end


@kernel
def _has_cages(s: State, p: Problem, kind: int) -> bool:
    """Return whether a kind of card has a cage for each port in the row `_PLUGGED`, by Hall's theorem."""
    for rule in range(p.card_kinds[kind].first_rule, p.card_kinds[kind].last_rule):
        ports = 0
        for rate in range(len(p.port_prices)):
            ports += s.port_counts[_PLUGGED, rate] * (p.cage_rules[rule].rates >> rate & 1)
        if ports > p.cage_rules[rule].cages:
            return False
    return True


@kernel
def _remove_card(s: State, p: Problem, number: int) -> None:
    card, tally = s.cards[number], s.tally[0]
    earlier = s.sites[card.site].first_card
    if earlier == number:
        edit(s, s.sites, card.site).first_card = card.next
    else:
        while s.cards[earlier].next != number:
            earlier = s.cards[earlier].next
        edit(s, s.cards, earlier).next = card.next
    card.next, tally.spare_card = tally.spare_card, number
    note_row(s, s.card_ports, number)
    for rate in range(len(p.port_prices)):
        s.card_ports[number, rate] = 0


@kernel
def growth_price(s: State, p: Problem, site: int, number: int, mode: int, ends: int, plugs: bool) -> float:
    """Return about what it adds to a card, or to none, to take so many more `ends` in a mode.

    If it `plugs`, the bundle's client ports need cages too. If not, its circuits must pass within the card.
    """
    card, least = s.cards[number], math.inf
    now = p.card_kinds[card.kind]
    s.move[0].work += 6
    for rate in range(len(p.port_prices)):
        s.port_counts[_PLUGGED, rate] = s.card_ports[number, rate] + plugs * s.bundle_ports[rate]
    for kind in range(_first_kind(s, number), _last_kind(s, p, number)):
        row = p.card_kinds[kind]
        if row.line_ports < card.ends + ends or (mode != ANY_MODE and not p.card_modes[kind, mode]):
            continue
        if kind == s.move[0].barred_kind and kind != card.kind:
            continue
        if not (plugs or row.switches or (row.regenerates and ends == 2)):
            continue
        if s.reached[site].must_switch and not (row.switches and row.line_ports > 1):
            continue
        if (kind == card.kind or _takes_modes(s, p, kind, number)) and _has_cages(s, p, kind):
            slack = row.price * _unused(card.ends + ends, row.line_ports) - card.slack
            price = row.price - now.price + shelf_price(s, p, site, row.slots - now.slots)
            least = min(least, max(0.0, price - s.move[0].smoothing * slack))
    return least


@kernel
def best_card(s: State, p: Problem, site: int, mode: int, ends: int, plugs: bool) -> tuple[int, float]:
    """Return the card of a site, or 0 for a new one, whose `growth_price` is about least, with that price."""
    best, least = 0, growth_price(s, p, site, 0, mode, ends, plugs)
    card, noisy_least = 0 if s.move[0].careful == FROM_SCRATCH else s.sites[site].first_card, least
    while card:
        s.move[0].work += 1
        if s.cards[card].ends < p.most_line_ports:
            price = growth_price(s, p, site, card, mode, ends, plugs)
            noisy = price - s.move[0].noise * random_share(s) if price < math.inf else price
            if noisy < math.inf and noisy <= noisy_least:
                best, least, noisy_least = card, price, noisy
        card = s.cards[card].next
    return best, least

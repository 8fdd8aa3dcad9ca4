"""A channel's frequency and fibre pairs, on the links where those have a price or a limit.

Frequencies that are chosen one at a time leave slivers, which would fill a link at two thirds of its band.
So a search first counts each link's load, and places channels only if no packing of its result fits.
"""

import math

from grooming.equipment.search.kernels.state import Problem, State, edit, note_row
from grooming.solving.compiler import inlined, kernel

# Only so much of a pair's load is penalised, or a pair that cannot be spared would distort the whole design.
_PENALISED_SHARE = 0.15
_COMMON, _ON_LINK, _ON_PAIR = range(3)  # the rows of `free_steps`


@inlined
def _next_pair_price(s: State, p: Problem, link: int) -> float:
    """Return what lighting another pair of a link counts as."""
    fibre, pairs = p.fibres[link], s.links[link].pairs
    if pairs >= fibre.most_pairs:
        return math.inf
    return float(fibre.price + (p.shortage_penalty if pairs >= fibre.offered else 0.0))


@kernel
def _pairs_for(s: State, p: Problem, link: int, load: int) -> tuple[int, float]:
    """Return the pairs that a load needs on a link, and the penalty for those that are not offered."""
    pairs, excess = max(s.links[link].lit_pairs, -(-load // p.band)), load - p.fibres[link].offered * p.band
    if excess <= 0:
        return pairs, 0.0
    most = _PENALISED_SHARE * p.band
    return pairs, p.overload_penalty * (excess // p.band * most + min(excess % p.band, most))


@kernel
def load_price(s: State, p: Problem, link: int, width: int) -> float:
    """Return what so many more steps add on a link, by its load alone."""
    row, fibre = s.links[link], p.fibres[link]
    if not fibre.tracked:
        return 0.0
    if not p.by_load:
        return _next_pair_price(s, p, link) if row.load + width > row.pairs * p.band else 0.0
    pairs, penalty = _pairs_for(s, p, link, row.load + width)
    if pairs > fibre.most_pairs:
        return math.inf
    return float((pairs - row.pairs) * fibre.price + penalty - row.penalty)


@kernel
def room_price(s: State, p: Problem, route: int, mode: int, width: int, start: int) -> float:
    """Return the price of the pairs that a new channel would light, and leave its starts in `free_steps`.

    Only one `start` is tried, unless that is -1.
    """
    free, words, price = s.free_steps, s.free_steps.shape[1], 0.0
    while p.by_load and route:
        price += load_price(s, p, p.routes[route].last_link, width)
        route = p.routes[route].head
    for word in range(words if route else 0):
        free[_COMMON, word] = p.starts[mode, word] & (
            -1 if start < 0 else (start >> 6 == word) << (start & 63)
        )
    # The links that can light no more come first, since the others can make room.
    for can_light in range(2):
        rest = route
        while rest:
            link, rest = p.routes[rest].last_link, p.routes[rest].head
            another = _next_pair_price(s, p, link)
            if not p.fibres[link].tracked or (another < p.shortage_penalty) != can_light:
                continue
            if not _narrow(s, p, link, width, True):
                price += another
                if price == math.inf or not _narrow(s, p, link, width, False):
                    return math.inf
    return price


@kernel
def _narrow(s: State, p: Problem, link: int, width: int, lit: bool) -> bool:
    """Keep the starts that have room on the link's lit pairs, or on its dark ones, if there are any."""
    free, words, fibre = s.free_steps, s.free_steps.shape[1], p.fibres[link]
    for word in range(words):
        free[_ON_LINK, word] = 0
    unseen = s.links[link].pairs if lit else fibre.reserved + 1
    for pair in range(fibre.first_pair, fibre.first_pair + fibre.most_pairs):
        if not unseen:
            break
        if (s.pairs[pair].users > 0) == lit:
            unseen -= 1
            _add_starts(s, pair, width)
    found = 0
    for word in range(words):
        found |= free[_COMMON, word] & free[_ON_LINK, word]
    for word in range(words if found else 0):
        free[_COMMON, word] &= free[_ON_LINK, word]
    return found != 0


@inlined
def _add_starts(s: State, pair: int, width: int) -> None:
    """Add the steps that begin a free run on a pair to those of its link. The last word is only padding."""
    free, words, covered = s.free_steps, s.free_steps.shape[1], 1
    s.move[0].work += 2 * words
    for word in range(words):
        free[_ON_PAIR, word] = ~s.taken[pair, word]
    while covered < width:
        shift = min(covered, width - covered, 63)
        for word in range(words - 1):
            lower = free[_ON_PAIR, word] >> shift & (1 << 64 - shift) - 1
            free[_ON_PAIR, word] &= lower | free[_ON_PAIR, word + 1] << 64 - shift
        covered += shift
    for word in range(words):
        free[_ON_LINK, word] |= free[_ON_PAIR, word]


@kernel
def take_spectrum(s: State, p: Problem, number: int, mode: int, width: int) -> None:
    """Place a channel that is being edited as low as it fits. If it does not, the move has failed."""
    channel, start = s.channels[number], 0
    wanted = channel.wanted_start if s.move[0].loading else -1
    if (wanted < 0 or room_price(s, p, channel.route, mode, width, wanted) == math.inf) and room_price(
        s, p, channel.route, mode, width, -1
    ) == math.inf:
        s.tally[0].failed = 1
        return
    if p.by_load:
        channel.width = width
        _count(s, p, number, 1)
        return
    while not s.free_steps[_COMMON, start >> 6]:
        start += 64
    while not s.free_steps[_COMMON, start >> 6] >> (start & 63) & 1:
        start += 1
    channel.start, channel.width = start, width
    note_row(s, s.pairs_taken, number)
    rest = channel.route
    for hop in range(p.routes[rest].hops):
        link, rest = p.routes[rest].last_link, p.routes[rest].head
        if p.fibres[link].tracked:
            s.pairs_taken[number, hop] = _free_pair(s, p, link, start, width)
    _count(s, p, number, 1)


@inlined
def release_spectrum(s: State, p: Problem, number: int) -> None:
    """Free the spectrum of a channel that is being edited, if it has any."""
    if s.channels[number].width:
        _count(s, p, number, -1)
        s.channels[number].width = 0


@inlined
def _free_pair(s: State, p: Problem, link: int, start: int, width: int) -> int:
    """Return the first lit pair of a link on which these steps are free, or else the first dark one."""
    fibre, dark, unseen = p.fibres[link], -1, s.links[link].pairs
    for pair in range(fibre.most_pairs):
        if not unseen and dark >= 0:
            break
        clash, unseen = 0, unseen - (s.pairs[fibre.first_pair + pair].users > 0)
        for word in range(start >> 6, (start + width - 1 >> 6) + 1):
            clash |= s.taken[fibre.first_pair + pair, word] & _steps_in(word, start, width)
        if not clash and s.pairs[fibre.first_pair + pair].users:
            return pair
        if not clash and dark < 0:
            dark = pair
    return dark


@inlined
def _steps_in(word: int, start: int, width: int) -> int:
    low, high = max(start - 64 * word, 0), start + width - 64 * word
    return (-1 if high >= 64 else (1 << high) - 1) & -(1 << low)


@kernel
def _count(s: State, p: Problem, number: int, change: int) -> None:
    """Add a channel to its fibre pairs, or take it off them, and pay for those that are lit."""
    channel, tally = s.channels[number], s.tally[0]
    rest, start, width = channel.route, channel.start, channel.width
    for hop in range(p.routes[rest].hops):
        number_of_link, rest = p.routes[rest].last_link, p.routes[rest].head
        fibre = p.fibres[number_of_link]
        if not fibre.tracked:
            continue
        s.move[0].work += 8
        link, before = edit(s, s.links, number_of_link), s.links[number_of_link].pairs
        link.load += change * width
        if p.by_load:
            link.pairs, penalty = _pairs_for(s, p, number_of_link, link.load)
        else:
            pair = fibre.first_pair + s.pairs_taken[number, hop]
            note_row(s, s.taken, pair)
            for word in range(start >> 6, (start + width - 1 >> 6) + 1):
                s.taken[pair, word] ^= _steps_in(word, start, width)
            edit(s, s.pairs, pair).users += change
            link.pairs += change * (s.pairs[pair].users == (change > 0))
            penalty = max(0, link.pairs - fibre.offered) * p.shortage_penalty
        tally.price += (link.pairs - before) * fibre.price
        tally.penalty += penalty - link.penalty
        link.penalty = penalty
        link.next_price = load_price(s, p, number_of_link, p.narrowest)

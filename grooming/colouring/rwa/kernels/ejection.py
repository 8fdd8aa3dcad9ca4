"""Ejection chains: a waiting piece takes its cheapest place, and those in its way wait in turn."""

import math

from grooming.colouring.kernels.state import Ints
from grooming.colouring.rwa.kernels.state import (
    EMPTY,
    LEAST_WEIGHT,
    NO_SIDES,
    QUEUED,
    RANDOM,
    STAMP,
    WAITING,
    WORK,
    Graph,
    Prices,
    Scratch,
    State,
)
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference


@entry
def eject(state: State, network: Graph, costs: Prices, scratch: Scratch, work: int, growth: float) -> None:
    """Place pieces until none waits, or the work is done."""
    s, graph = by_reference(state), by_reference(network)
    prices, x = by_reference(costs), by_reference(scratch)
    while x.counts[QUEUED] and x.counts[WORK] < work:
        at = _random_below(x, x.counts[QUEUED])
        piece = s.waiting[at]
        row, count = _cheapest(s, graph, prices, x, piece)
        if count:
            x.counts[QUEUED] -= 1
            s.waiting[at] = s.waiting[x.counts[QUEUED]]
            s.penalty[piece] += growth
            _place(s, prices, x, piece, row, count)


@kernel
def _cheapest(s: State, graph: Graph, prices: Prices, x: Scratch, piece: int) -> tuple[int, int]:
    """Put the claims of the cheapest place in `x.chosen`. Return its row and their number, which may be 0."""
    rows, first, options = len(s.holder), graph.pieces[piece].first_option, graph.pieces[piece].options
    below, best_row, best_count, row = math.inf, 0, 0, _random_below(x, rows)
    x.counts[WORK] += 1
    for _ in range(rows):
        row = row + 1 if row + 1 < rows else 0
        for option in range(first, first + max(options, 1)):
            if options:
                claims = graph.claims[graph.claim_start[option] : graph.claim_start[option + 1]]
            else:
                claims = x.trial[: find_route(s, graph, prices, x, piece, row, below)]
            if not len(claims):
                continue
            cost = _cost(s, prices, x, claims, row, below)
            if cost < below:
                below, best_row, best_count = cost - 1e-9, row, len(claims)
                for k in range(best_count):
                    x.chosen[k] = claims[k]
        if below < prices.least[piece]:
            break
    return best_row, best_count


@kernel
def _cost(s: State, prices: Prices, x: Scratch, claims: Ints, row: int, below: float) -> float:
    """Return the price of some claims and the weight of all in their way, as far as `below`."""
    x.counts[STAMP] += 2
    x.counts[WORK] += 2
    stamp, holder, cost = x.counts[STAMP], s.holder[row], 0.0
    for k in range(len(claims)):
        claim = claims[k]
        if claim >= 0:
            held = holder[claim]
            cost += prices.cell[claim]
        else:
            one, other = holder[~claim], holder[~claim + 1]
            held = one if x.counted[one] == stamp or s.weight[one] <= s.weight[other] else other
            held = other if x.counted[other] == stamp else held
        if x.counted[held] != stamp:
            x.counted[held] = stamp
            cost += s.weight[held]
        if cost >= below:
            break
    return cost


@kernel
def _place(s: State, prices: Prices, x: Scratch, piece: int, row: int, count: int) -> None:
    """Give a piece the chosen claims. Those for either side come last, when the others have made room."""
    holder, paid = s.holder[row], 0.0
    for k in range(count):
        cell = x.chosen[k]
        if cell < 0:
            cell = ~cell + (s.weight[holder[~cell]] > s.weight[holder[~cell + 1]])
        held = holder[cell]
        if held != EMPTY:
            _lift(s, held)
            x.counts[WORK] += len(holder) // 32
            s.waiting[x.counts[QUEUED]] = held
            x.counts[QUEUED] += 1
        holder[cell] = piece
        paid += prices.cell[cell]
    s.row[piece] = row
    s.weight[piece] = max(LEAST_WEIGHT, s.penalty[piece] - (paid - prices.least[piece]))


@kernel
def _lift(s: State, piece: int) -> None:
    holder = s.holder[s.row[piece]]
    for cell in range(len(holder)):
        holder[cell] = EMPTY if holder[cell] == piece else holder[cell]
    s.row[piece] = WAITING


@inlined
def _random_below(x: Scratch, limit: int) -> int:
    x.counts[RANDOM] = x.counts[RANDOM] * 6364136223846793005 + 1442695040888963407
    return int((x.counts[RANDOM] >> 33 & 0x7FFFFFFF) * limit >> 31)


@kernel
def find_route(s: State, graph: Graph, prices: Prices, x: Scratch, piece: int, row: int, below: float) -> int:
    """Put the claims of a route that costs less than `below` in `x.trial`. Return their number, or 0.

    This is A* with one label a site, so under a tight stretch it can miss the cheapest route.
    """
    source, target = graph.pieces[piece].source, graph.pieces[piece].target
    longest = graph.pieces[piece].longest
    holder, price_to, length_to = s.holder[row], prices.to[target], graph.length_to[target]
    x.counts[STAMP] += 2
    reached, settled = x.counts[STAMP], x.counts[STAMP] + 1
    x.cost[source] = x.length[source] = 0.0
    x.visit[source] = reached
    size = _push(x, 0, 0.0, source)
    while size:
        site = x.heap_site[0]
        size = _pop(x, size)
        if site == target:
            return _trace(graph, x, source, target)
        if x.visit[site] == settled:
            continue
        x.visit[site] = settled
        x.counts[WORK] += 1 + graph.arc_start[site + 1] - graph.arc_start[site]
        so_far, behind, one, other = x.cost[site], 0, 0, 0
        if site != source:
            behind, side = holder[x.link[site]], graph.sides[site]
            if side != NO_SIDES:
                one, other = holder[side], holder[side + 1]
                so_far += s.weight[one] if one != behind else 0.0
                so_far += s.weight[other] if other != behind and other != one else 0.0
        for arc in range(graph.arc_start[site], graph.arc_start[site + 1]):
            link, head = graph.arc_link[arc], graph.arc_head[arc]
            ahead = holder[link]
            # A piece is ejected once, however far the route runs along it.
            paid_for = (ahead == behind) | (ahead == one) | (ahead == other)
            cost = so_far + prices.cell[link] + (0.0 if paid_for else s.weight[ahead])
            if cost + price_to[head] >= below or x.visit[head] == settled:
                continue
            length = x.length[site] + graph.length[link]
            if length + length_to[head] <= longest and (x.visit[head] != reached or cost < x.cost[head]):
                x.visit[head], x.cost[head], x.length[head] = reached, cost, length
                x.before[head], x.link[head] = site, link
                size = _push(x, size, cost + price_to[head], head)
    return 0


@kernel
def _trace(graph: Graph, x: Scratch, source: int, target: int) -> int:
    count, site = 0, target
    while site != source:
        x.trial[count] = x.link[site]
        count += 1
        site = x.before[site]
        if site != source and graph.sides[site] != NO_SIDES:
            x.trial[count], x.trial[count + 1] = graph.sides[site], graph.sides[site] + 1
            count += 2
    for end in source, target:
        if graph.sides[end] != NO_SIDES:
            x.trial[count] = ~graph.sides[end]
            count += 1
    return count


@inlined
def _push(x: Scratch, size: int, key: float, site: int) -> int:
    at = size
    while at and x.heap_key[(at - 1) >> 1] >= key:
        parent = (at - 1) >> 1
        x.heap_key[at], x.heap_site[at] = x.heap_key[parent], x.heap_site[parent]
        at = parent
    x.heap_key[at], x.heap_site[at] = key, site
    return size + 1


@inlined
def _pop(x: Scratch, size: int) -> int:
    size -= 1
    key, at, child = x.heap_key[size], 0, 1
    while child < size:
        child += (child + 1 < size) & (x.heap_key[child + 1] < x.heap_key[child])
        if key <= x.heap_key[child]:
            break
        x.heap_key[at], x.heap_site[at] = x.heap_key[child], x.heap_site[child]
        at, child = child, 2 * child + 1
    x.heap_key[at], x.heap_site[at] = key, x.heap_site[size]
    return size

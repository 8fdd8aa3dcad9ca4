"""The moves. Each rearranges some lightpaths and lifts others, which `anneal` then puts back.

Every step is journalled, so that a move can be undone.
"""

import math

from grooming.colouring.kernels.bins import put, take
from grooming.colouring.kernels.insertion import (
    CLASH,
    end_clash,
    extra_cost,
    is_lit_with_room,
    missing_adms,
    survey,
    turn_clash,
)
from grooming.colouring.kernels.state import (
    LIFTED,
    NOWHERE,
    Goal,
    Graph,
    State,
    far_end,
    link_of,
    random_below,
    random_share,
    uses,
)
from grooming.solving.compiler import inlined, kernel
from grooming.solving.intrinsics import count_bits

_BINS_TOPPED_UP = 3
_OFFERS = 24


@kernel
def lift_end(s: State, graph: Graph, goal: Goal, p: int) -> None:
    """Lift all that keeps one of p's ends in use: the ADM there, or the emptier of its end links."""
    b, way = s.paths[p].bin, graph.routes[s.paths[p].route]
    if goal.adm and random_below(s, 4):
        site, q = way.source if random_below(s, 2) else way.target, s.bins[b].first
        while q >= 0:
            p, q = q, s.paths[q].next
            if site in (graph.routes[s.paths[p].route].source, graph.routes[s.paths[p].route].target):
                lift(s, graph, goal, p)
    else:
        first, last = link_of(way.source_port), link_of(way.target_port)
        lift_link(s, graph, goal, b, first if s.load[b, first] < s.load[b, last] else last)


@kernel
def lift_link(s: State, graph: Graph, goal: Goal, b: int, link: int) -> None:
    """Lift a bin's lightpaths from a link; with link -1, from all."""
    q = s.bins[b].first
    while q >= 0:
        p, q = q, s.paths[q].next
        if link < 0 or uses(graph, s.paths[p].route, link):
            lift(s, graph, goal, p)


@kernel
def lift_neighbours(s: State, graph: Graph, goal: Goal, p: int, count: int) -> None:
    """Lift lightpaths that end at or beside the ends of one another, starting with p."""
    lift(s, graph, goal, p)
    for _ in range(count):
        if s.tally[0].waiting:
            p = s.waiting[random_below(s, s.tally[0].waiting)]
        lift(s, graph, goal, neighbour(s, graph, p))


@kernel
def neighbour(s: State, graph: Graph, p: int) -> int:
    """Return a lightpath that ends at or beside one end of p."""
    way = graph.routes[s.paths[p].route]
    site = way.source if random_below(s, 2) else way.target
    if random_below(s, 2):
        ports = graph.port_start[site + 1] - graph.port_start[site]
        site = graph.site_of[far_end(graph.ports_at[graph.port_start[site] + random_below(s, ports)])]
    ends = s.end_start[site + 1] - s.end_start[site]
    return int(s.ends_at[s.end_start[site] + random_below(s, ends)]) if ends else p


@kernel
def lift_segments(s: State, graph: Graph, goal: Goal, p: int) -> None:
    """Lift two or three bins through a link of p, either whole or on that link alone."""
    link = random_link(s, graph, p)
    extent = -1 if random_below(s, 2) else link
    if s.paths[p].bin == NOWHERE:
        lift(s, graph, goal, p)
    else:
        lift_link(s, graph, goal, s.paths[p].bin, extent)
    lit, through, count = s.lit[link >> 6], s.fit, 0
    for b in range(len(lit)):
        through[count] = b
        count += lit[b] >> (link & 63) & 1
    s.tally[0].work += len(lit) // 2
    for _ in range(min(count, 1 + random_below(s, 2))):
        lift_link(s, graph, goal, through[random_below(s, count)], extent)


@kernel
def top_up(s: State, graph: Graph, goal: Goal) -> None:
    """Offer the bins that the move changed to some of the lightpaths left out."""
    tally, last = s.tally[0], NOWHERE
    for k in range(2 * min(tally.touched, _BINS_TOPPED_UP)):
        moved = s.paths[s.touched[k // 2]]
        b = moved.old_bin if k & 1 else moved.bin
        if b in (NOWHERE, last):
            continue
        last = b
        for _ in range(min(tally.left_out, _OFFERS)):
            p = s.pool[random_below(s, tally.left_out)]
            path = s.paths[p]
            tally.work += 3
            if (
                is_lit_with_room(s, graph, b, path.route)
                and not (goal.adm and missing_adms(s, graph, b, path.route))
                and extra_cost(s, graph, goal, b, path.route, path.units) <= 0
            ):
                lift(s, graph, goal, p)
                put(s, graph, goal, next_waiting(s, 0), b, path.route)


@kernel
def eject(s: State, graph: Graph, goal: Goal, steps: int, swap: bool) -> None:
    """Push waiting lightpaths into the bins that nearly take them, lifting what is in the way.

    With `swap`, all the pushing is between two bins: a Kempe chain, which can exchange whole tails.
    """
    tally = s.tally[0]
    one = other = NOWHERE
    for _ in range(steps):
        if not tally.waiting:
            return
        place = random_below(s, tally.waiting)
        p = s.waiting[place]
        path = s.paths[p]
        route = path.first_route + random_below(s, path.routes)
        if swap and other != NOWHERE and path.old_bin in (one, other):
            b, route = one + other - path.old_bin, path.route
        else:
            b = _nearly_fits(s, graph, goal, route, path.old_bin if route == path.old_route else NOWHERE)
            if path.old_bin != NOWHERE:
                one, other = path.old_bin, b
        if b == NOWHERE or not make_room(s, graph, goal, b, route, path.units):
            return
        put(s, graph, goal, next_waiting(s, place), b, route)


@inlined
def _nearly_fits(s: State, graph: Graph, goal: Goal, route: int, barred: int) -> int:
    """Return a bin where little of the route is dark and little clashes, with some noise."""
    survey(s, graph, route)
    hops = graph.routes[route].hops
    best, least = NOWHERE, math.inf
    noise = 0.15 * hops
    for b in range(len(s.bins)):
        dark, clashes = s.fit[b] % CLASH, s.fit[b] // CLASH
        misfit = dark + 0.5 * clashes
        if misfit < least and b != barred and (dark < hops or goal.limited):
            misfit += noise * random_share(s)
            if goal.adm:
                misfit += goal.adm * hops * missing_adms(s, graph, b, route)
            if misfit < least:
                best, least = b, misfit
    s.tally[0].work += len(s.bins)
    return best


@kernel
def lift(s: State, graph: Graph, goal: Goal, p: int) -> None:
    """Take a lightpath out to wait for a new place, unless it is live or waiting already."""
    tally, path = s.tally[0], s.paths[p]
    if path.live or path.bin == LIFTED:
        return
    if path.moved != tally.move:
        path.moved, path.old_bin, path.old_route = tally.move, path.bin, path.route
        s.touched[tally.touched] = p
        tally.touched += 1
    take(s, graph, goal, p)
    s.waiting[tally.waiting] = p
    tally.waiting += 1


@inlined
def next_waiting(s: State, place: int) -> int:
    """Remove a lightpath from those waiting, and return it."""
    tally = s.tally[0]
    p = int(s.waiting[place])
    tally.waiting -= 1
    s.waiting[place] = s.waiting[tally.waiting]
    return p


@kernel
def undo(s: State, graph: Graph, goal: Goal) -> None:
    """Put everything back where the move found it."""
    tally = s.tally[0]
    for k in range(tally.touched):
        path = s.paths[s.touched[k]]
        if path.bin != LIFTED and (path.bin != path.old_bin or path.route != path.old_route):
            take(s, graph, goal, s.touched[k])
    for k in range(tally.touched):
        path = s.paths[s.touched[k]]
        if path.bin == LIFTED:
            put(s, graph, goal, s.touched[k], path.old_bin, path.old_route)
    tally.waiting = 0


@kernel
def make_room(s: State, graph: Graph, goal: Goal, b: int, route: int, units: int) -> bool:
    """Lift what keeps a lightpath out of a bin. Fails on meeting only live or freshly moved lightpaths."""
    way = graph.routes[route]
    while True:
        link = _clash(s, graph, goal, b, route, units)
        if link < 0:
            return True
        victim, least = -1, 1e30
        q = s.bins[b].first
        while q >= 0:
            other = s.paths[q]
            if uses(graph, other.route, link) and not other.live and other.moved != s.tally[0].move:
                # Prefer one that clears the most full links and leaves the smallest hole.
                clears = shared = 0
                for word in range(way.low, way.high):
                    both = graph.on_route[route, word] & graph.on_route[other.route, word]
                    clears += count_bits(both & s.full[word, b])
                    shared += count_bits(both)
                hops = graph.routes[other.route].hops
                loss = (hops - shared) - 0.5 * clears + 0.3 * random_share(s) * way.hops
                if loss < least:
                    victim, least = q, loss
            q = other.next
        s.tally[0].work += 3 * s.bins[b].size + way.hops
        if victim < 0:
            return False
        lift(s, graph, goal, victim)


@inlined
def _clash(s: State, graph: Graph, goal: Goal, b: int, route: int, units: int) -> int:
    """Return a link whose lightpaths would fork with the route or overload it, or -1."""
    way = graph.routes[route]
    if goal.roadm:
        for step in range(way.start + 1, way.stop):
            link = turn_clash(s, b, far_end(graph.steps[step - 1]), graph.steps[step])
            if link >= 0:
                return link
    else:
        for word in range(way.low, way.high):
            beside = graph.beside_route[route, word] & s.lit[word, b]
            if beside:
                return 64 * word + count_bits((beside & -beside) - 1)
        for port in way.source_port, way.target_port:
            link = end_clash(s, graph, b, port)
            if link >= 0:
                return link
    for step in range(way.start, way.stop):
        if s.load[b, link_of(graph.steps[step])] + units > goal.g:
            return link_of(graph.steps[step])
    return -1


@inlined
def random_link(s: State, graph: Graph, p: int) -> int:
    """Return a link of a lightpath's route."""
    way = graph.routes[s.paths[p].route]
    return link_of(graph.steps[way.start + random_below(s, way.hops)])

"""Putting a lightpath in a bin and taking it out, with the cost and the regenerators kept up to date."""

from grooming.colouring.kernels.state import LIFTED, NOWHERE, Goal, Graph, Scratch, State, far_end, link_of
from grooming.model.colouring.reach import place_regenerators
from grooming.solving.compiler import inlined, kernel

PLANNED, INSTALLED = 1, 2  # the marks in `State.regenerator`

_place_regenerators = kernel(place_regenerators)


@kernel
def put(s: State, graph: Graph, goal: Goal, p: int, b: int, route: int) -> None:
    """Put a lifted lightpath in a bin that takes it, or leave it out."""
    tally, path = s.tally[0], s.paths[p]
    path.bin, path.route = b, route
    if b == NOWHERE:
        s.pool[tally.left_out], path.next = p, tally.left_out
        tally.left_out += 1
        tally.lost += path.profit
        tally.penalty += path.penalty
        return
    bin_ = s.bins[b]
    path.next, path.previous = bin_.first, -1
    if bin_.first >= 0:
        s.paths[bin_.first].previous = p
    bin_.first = p
    bin_.size += 1
    _carry(s, graph, goal, b, route, path.units)


@kernel
def take(s: State, graph: Graph, goal: Goal, p: int) -> None:
    """Take a lightpath from its bin, or from the pool."""
    tally, path = s.tally[0], s.paths[p]
    b, path.bin = path.bin, LIFTED
    if b == NOWHERE:
        tally.left_out -= 1
        last = s.pool[tally.left_out]
        s.pool[path.next], s.paths[last].next = last, path.next
        tally.lost -= path.profit
        tally.penalty -= path.penalty
        return
    if path.previous >= 0:
        s.paths[path.previous].next = path.next
    else:
        s.bins[b].first = path.next
    if path.next >= 0:
        s.paths[path.next].previous = path.previous
    s.bins[b].size -= 1
    _carry(s, graph, goal, b, path.route, -path.units)


@inlined
def passing(s: State, b: int, port: int) -> int:
    """Return the units that pass through a port, rather than end there."""
    return int(s.load[b, link_of(port)] - s.ending[b, port])


@inlined
def adms_at(s: State, graph: Graph, b: int, site: int) -> int:
    """Return a bin's ADMs at a site. Each faces two ports."""
    faced = 0
    for k in range(graph.port_start[site], graph.port_start[site + 1]):
        port = graph.ports_at[k]
        faced += s.ending[b, port] > 0 or (passing(s, b, port) > 0 and s.ending[b, s.mate[b, port]] > 0)
    return (faced + 1) // 2


@inlined
def _carry(s: State, graph: Graph, goal: Goal, b: int, route: int, units: int) -> None:
    """Add units, or take them away, along a route."""
    tally, way = s.tally[0], graph.routes[route]
    if goal.adm:
        tally.cost -= goal.adm * _adms_on(s, graph, goal, b, route)
    load, ending = s.load[b], s.ending[b]
    sign, emptied = (1, 0) if units > 0 else (-1, -units)
    brim = goal.g - goal.least_units
    turns, lit_cost, lit_links = 0, 0.0, 0
    for step in range(way.start, way.stop):
        port = graph.steps[step]
        link = link_of(port)
        before = load[link]
        load[link] = before + units
        if before - ending[port] == emptied and step > way.start:
            turns += 1
            came = far_end(graph.steps[step - 1])
            s.mate[b, port], s.mate[b, came] = came, port
        if before == emptied:
            lit_cost += graph.link_cost[link]
            lit_links += 1
            s.lit[link >> 6, b] ^= 1 << (link & 63)
        s.full[link >> 6, b] ^= ((before > brim) != (before + units > brim)) << (link & 63)
    ending[way.source_port] += units
    ending[way.target_port] += units

    tally.cost += sign * (goal.oadm * turns + lit_cost)
    tally.guide += sign * goal.guide * lit_links
    tally.work += way.hops + 8
    if goal.adm:
        tally.cost += goal.adm * _adms_on(s, graph, goal, b, route)
    if goal.regenerator and not s.bins[b].stale:
        s.bins[b].stale, s.stale[tally.stale] = 1, b
        tally.stale += 1


@kernel
def _adms_on(s: State, graph: Graph, goal: Goal, b: int, route: int) -> int:
    """Return the ADMs that a route can affect. At a ROADM, passing through re-pairs the links."""
    way = graph.routes[route]
    count = adms_at(s, graph, b, way.target)
    for step in range(way.start, way.stop if goal.roadm else way.start + 1):
        count += adms_at(s, graph, b, graph.site_of[graph.steps[step]])
    return count


@kernel
def recount(s: State, graph: Graph, goal: Goal, scratch: Scratch) -> None:
    """Bring the regenerators of every changed bin, and so the cost, up to date."""
    tally = s.tally[0]
    while tally.stale:
        tally.stale -= 1
        b = s.stale[tally.stale]
        count = _count(s, graph, goal, scratch, b)
        tally.cost += goal.regenerator * (count - s.bins[b].regenerators)
        s.bins[b].regenerators, s.bins[b].stale = count, 0


@inlined
def _count(s: State, graph: Graph, goal: Goal, scratch: Scratch, b: int) -> int:
    """Lay the bin's segments end to end in the scratch arrays, and then place regenerators on each."""
    laid = 0
    p = s.bins[b].first
    while p >= 0:
        way = graph.routes[s.paths[p].route]
        first, last = way.source_port, way.target_port
        at = scratch.position[link_of(first)]
        if at >= laid or link_of(scratch.trail[at]) != link_of(first):
            laid = _lay_out(s, scratch, b, first, laid)
        forwards = scratch.trail[scratch.position[link_of(first)]] == first
        far = scratch.position[link_of(last if forwards else first)]
        if not s.paths[p].any_length:
            scratch.run_up[far] = max(scratch.run_up[far], way.hops - 1)
        p = s.paths[p].next
    s.tally[0].work += 4 * laid + 2 * s.bins[b].size

    count = start = 0
    for stop in range(1, laid + 1):
        onward = far_end(scratch.trail[stop - 1])
        closed = passing(s, b, onward) > 0
        if not closed or s.mate[b, onward] == scratch.trail[start]:
            count += _place(s, graph, goal, scratch, b, start, stop - start, closed)
            start = stop
    return count


@inlined
def _lay_out(s: State, scratch: Scratch, b: int, port: int, laid: int) -> int:
    """Append the segment that leaves by a port, from its beginning."""
    first = port
    while passing(s, b, first) and far_end(s.mate[b, first]) != port:
        first = far_end(s.mate[b, first])
    port = first
    while True:
        scratch.trail[laid], scratch.position[link_of(port)], scratch.run_up[laid] = port, laid, -1
        laid += 1
        if not passing(s, b, far_end(port)) or s.mate[b, far_end(port)] == first:
            return laid
        port = s.mate[b, far_end(port)]


@inlined
def _place(
    s: State, graph: Graph, goal: Goal, scratch: Scratch, b: int, start: int, links: int, closed: bool
) -> int:
    trail, run_up, marks = scratch.trail[start:], scratch.run_up[start:], s.regenerator[b]
    for _lap in range(1 + closed):
        for link in range(links - 1, -1, -1):
            before = link - 1 if link else links - 1
            run_up[before] = max(run_up[before], run_up[link] - 1)
    kept = 0
    for link in range(links):
        port = trail[link]
        marks[port] &= INSTALLED
        marks[far_end(port)] &= INSTALLED
        scratch.installed[link] = marks[port]
        kept += marks[port] > 0
        scratch.at_km[link + 1] = scratch.at_km[link] + graph.km[link_of(port)]
    for link in range(links, 3 * links if closed else 0):
        scratch.at_km[link + 1] = scratch.at_km[link + 1 - links] + scratch.at_km[links]
    at_km, installed, km, hops = scratch.at_km, scratch.installed, goal.reach_km, goal.reach_hops
    added = _place_regenerators(links, closed, at_km, run_up, installed, km, hops, scratch.placed)
    for k in range(added):
        port = trail[scratch.placed[k]]
        marks[port] = marks[s.mate[b, port]] = PLANNED
    return kept + added

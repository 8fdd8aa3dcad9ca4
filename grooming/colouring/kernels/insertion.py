"""Finding the bin in which a lightpath costs least."""

import math

from grooming.colouring.kernels.bins import passing
from grooming.colouring.kernels.state import (
    NOWHERE,
    Goal,
    Graph,
    State,
    far_end,
    link_of,
    random_below,
    travel,
)
from grooming.solving.compiler import inlined, kernel
from grooming.solving.intrinsics import count_bits

CLASH = 1 << 32  # `State.fit` is the links that clash times this, plus the links that are dark
_OVERLOOK = 100  # one better bin in so many is overlooked, so that ties do not always fall alike


@kernel
def survey(s: State, graph: Graph, route: int) -> None:
    """Fill in `fit` for every bin at once."""
    way, fit = graph.routes[route], s.fit
    for b in range(len(fit)):
        fit[b] = 0
    for word in range(way.low, way.high):
        on, beside = graph.on_route[route, word], graph.beside_route[route, word]
        if on | beside:
            lit, full = s.lit[word], s.full[word]
            for b in range(len(fit)):
                fit[b] += count_bits(on & full[b] | beside & lit[b]) * CLASH + count_bits(on & ~lit[b])
    s.tally[0].work += len(fit) * (way.high - way.low + 2) // 8


@inlined
def is_lit_with_room(s: State, graph: Graph, b: int, route: int) -> bool:
    """Return whether one bin's `fit` would be 0."""
    for word in range(graph.routes[route].low, graph.routes[route].high):
        on, lit = graph.on_route[route, word], s.lit[word, b]
        if on & (s.full[word, b] | ~lit) | graph.beside_route[route, word] & lit:
            return False
    return True


@kernel
def cheapest(s: State, graph: Graph, goal: Goal, p: int, ceiling: float) -> tuple[int, int]:
    """Return the best bin and route for a lifted lightpath, or NOWHERE if all add more than `ceiling`."""
    path, fit = s.paths[p], s.fit
    best_bin, best_route, bins = NOWHERE, path.route, len(fit)
    first_bin, first_choice = random_below(s, bins), random_below(s, path.routes)
    per_link = goal.oadm + goal.guide + goal.least_link_cost
    for choice in range(path.routes):
        route = path.first_route + (first_choice + choice) % path.routes
        hops = graph.routes[route].hops
        survey(s, graph, route)
        tried_dark = False
        for k in range(first_bin, first_bin + bins):
            b = k - bins if k >= bins else k
            dark = fit[b]
            if dark > hops or per_link * dark - goal.oadm * (dark == hops) > ceiling:
                continue
            # Bins that share no link with the route all cost the same, unless they share an ADM.
            adms = missing_adms(s, graph, b, route) if goal.adm else 2
            apart = dark == hops and adms == 2
            if goal.adm * adms > ceiling or (
                apart and (tried_dark or (s.bins[b].size > 0 and not goal.limited))
            ):
                continue
            extra = extra_cost(s, graph, goal, b, route, path.units) + goal.adm * adms + goal.guide * dark
            tried_dark |= apart and (extra < math.inf or not goal.limited)
            if extra <= ceiling and (apart or random_below(s, _OVERLOOK)):
                best_bin, best_route, ceiling = b, route, extra - 1e-9
                if ceiling < 0:
                    return best_bin, best_route
    return best_bin, best_route


@kernel
def extra_cost(s: State, graph: Graph, goal: Goal, b: int, route: int, units: int) -> float:
    """Return about what a lightpath adds, ADMs aside, to a bin that `survey` allows; or infinity."""
    way, load, steps = graph.routes[route], s.load[b], graph.steps
    s.tally[0].work += way.hops + 8
    if (
        not goal.roadm
        and max(end_clash(s, graph, b, way.source_port), end_clash(s, graph, b, way.target_port)) >= 0
    ):
        return math.inf
    extra, km, hops = 0.0, 0.0, 0
    for step in range(way.start, way.stop):
        port = steps[step]
        link = link_of(port)
        if load[link] + units > goal.g:
            return math.inf
        if load[link] == 0:
            extra += graph.link_cost[link]
        passed = step > way.start and load[link] > s.ending[b, port]
        if step > way.start:
            if goal.roadm and turn_clash(s, b, far_end(steps[step - 1]), port) >= 0:
                return math.inf
            extra += goal.oadm * (not passed)
        if goal.regenerator:
            if passed and s.regenerator[b, port]:
                km, hops = 0.0, 0
            added, km, hops = travel((0, km, hops), graph.km[link], goal.reach_km, goal.reach_hops)
            extra += added * goal.regenerator
    return extra


@inlined
def end_clash(s: State, graph: Graph, b: int, port: int) -> int:
    """Return a link that stops a lightpath from ending at an OADM's port, or -1."""
    site, others = graph.site_of[port], 0
    if s.load[b, link_of(port)] == 0:
        for k in range(graph.port_start[site], graph.port_start[site + 1]):
            others += s.load[b, link_of(graph.ports_at[k])] > 0
            if others == 2:
                return link_of(graph.ports_at[k])
    return -1


@inlined
def turn_clash(s: State, b: int, came: int, leaves: int) -> int:
    """Return a link that is joined to one of a ROADM's two ports instead of the other, or -1."""
    if passing(s, b, came) and s.mate[b, came] != leaves:
        return link_of(s.mate[b, came])
    if passing(s, b, leaves) and s.mate[b, leaves] != came:
        return link_of(s.mate[b, leaves])
    return -1


@kernel
def missing_adms(s: State, graph: Graph, b: int, route: int) -> int:
    """Return at how many of a route's two ends a bin ends no lightpath yet."""
    missing = 0
    for site in graph.routes[route].source, graph.routes[route].target:
        units = 0
        for k in range(graph.port_start[site], graph.port_start[site + 1]):
            units += s.ending[b, graph.ports_at[k]]
        missing += units == 0
    s.tally[0].work += 4
    return missing

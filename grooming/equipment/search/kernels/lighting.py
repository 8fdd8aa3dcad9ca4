"""Annealing the set of lit links, where a circuit pays a flat price for each km of its route."""

import math
from typing import NamedTuple

import numpy as np

from grooming.equipment.search.kernels.state import Table, has, random_below, random_share
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import tables_by_reference

# Circuits with one route, one limit and one `partner`, which is -1 unless they are protected.
FLOW = np.dtype(
    [(name, np.int64) for name in ("source", "target", "partner", "hops", "moved")]
    + [(name, np.float64) for name in ("gbps", "fastest", "limit_km", "km")]
)
TALLY = np.dtype(
    [(name, np.int64) for name in ("random", "work", "number", "moved", "opened", "closed", "tree")]
    + [(name, np.float64) for name in ("total", "best", "rate", "tree_gbps")]
)
_SWAP = 0.7  # the chance that lighting a link goes with darkening another


class Lighting(NamedTuple):
    """Flows on routes, which are rows of links from the target back to the source."""

    move: Table  # one record
    flows: Table
    routes: Table
    best_routes: Table
    users: Table  # by link
    prices: Table  # by link; 0 if it is lit whatever the flows do
    lengths: Table
    fastest: Table  # the Gb/s of the fastest mode that crosses each link
    link_ends: Table
    first_port: Table  # by site
    ports: Table  # rows of a link and the site at its far end
    shared_risk: Table
    sites_apart: bool
    moved: Table  # the flows that this move changed, with what they were
    old_flows: Table
    old_routes: Table
    km: Table  # two rows, by site
    last_link: Table
    queue: Table
    queued: Table
    barred: Table  # one row of places


@entry
def anneal_lighting(s: Lighting, work: int, temperature: float) -> None:
    """Do so much work. Each move lights a link, darkens one, or does both, and reroutes what that affects."""
    s = tables_by_reference(s)
    move = s.move[0]
    work += move.work
    while move.work < work:
        total, link = move.total, random_below(s, len(s.prices))
        threshold = total - temperature * math.log(random_share(s))
        move.number += 1
        move.work += 10
        move.moved, move.opened, move.closed = 0, -1, link if s.users[link] else -1
        if not s.prices[link]:
            continue
        if not s.users[link]:
            _open(s, link)
        if (move.closed < 0 or _close(s, threshold)) and move.total <= threshold:
            if move.total < move.best:
                move.best = move.total
                for flow in range(len(s.flows)):
                    _copy_route(s.routes, flow, s.best_routes, flow, s.flows[flow].hops)
                move.work += 4 * len(s.flows)
            continue
        for k in range(move.moved):
            flow = s.moved[k]
            _count(s, flow, -1)
            s.flows[flow] = s.old_flows[k]
            _copy_route(s.old_routes, k, s.routes, flow, s.flows[flow].hops)
            _count(s, flow, 1)
        move.total = total


@kernel
def _open(s: Lighting, link: int) -> None:
    """Reroute the flows for which a dark link is a short cut, and perhaps choose a link that they left."""
    move = s.move[0]
    move.opened, move.tree = link, -1
    _bar(s, -1)
    for side in range(2):
        _grow_tree(s, s.link_ends[link, side], 0.0, side)
    gaining = 0
    for flow in range(len(s.flows)):
        row = s.flows[flow]
        km = min(s.km[0, row.source] + s.km[1, row.target], s.km[1, row.source] + s.km[0, row.target])
        if km + s.lengths[link] < row.km * (1 - 1e-9):
            s.moved[len(s.flows) + gaining], gaining = flow, gaining + 1
    move.work += len(s.flows)
    if gaining and random_share(s) < _SWAP:
        flow = s.moved[len(s.flows) + random_below(s, gaining)]
        left = s.routes[flow, random_below(s, s.flows[flow].hops)]
        move.closed = left if s.prices[left] else -1
    for k in range(gaining):
        _reroute(s, s.moved[len(s.flows) + k], True)


@kernel
def _close(s: Lighting, threshold: float) -> bool:
    """Take every flow off the closed link. Give up as soon as that cannot pay."""
    move = s.move[0]
    move.tree = -1
    for flow in range(len(s.flows)):
        crosses = False
        for hop in range(s.flows[flow].hops):
            crosses |= s.routes[flow, hop] == move.closed
        move.work += 1 + (s.flows[flow].hops >> 2)
        if crosses and not _reroute(s, flow, True):
            partner = s.flows[flow].partner
            if partner < 0 or not (_reroute(s, flow, False) and _reroute(s, partner, True)):
                return False
        # Darkening one link of a chain may darken the next as well.
        if move.total - 3 * s.prices[move.closed] > threshold:
            return False
    return True


@kernel
def _reroute(s: Lighting, flow: int, apart: bool) -> bool:
    """Put a flow on its shortest route, `apart` from any partner. Return whether that is within its limit."""
    move, row = s.move[0], s.flows[flow]
    avoids = row.partner if apart else -1
    if avoids >= 0 or move.tree != row.source or move.tree_gbps != row.fastest:
        _bar(s, avoids)
        _grow_tree(s, row.source, row.fastest, 0)
        move.tree, move.tree_gbps = row.source if avoids < 0 else -1, row.fastest
    hops, site = 0, row.target
    while site != row.source and s.km[0, row.target] <= row.limit_km:
        hops, site = hops + 1, _other_end(s, s.last_link[site], site)
    if not 0 < hops < s.routes.shape[1]:
        return False
    if row.moved != move.number:
        s.moved[move.moved], s.old_flows[move.moved] = flow, row
        _copy_route(s.routes, flow, s.old_routes, move.moved, row.hops)
        row.moved, move.moved = move.number, move.moved + 1
    _count(s, flow, -1)
    row.hops, row.km, site = hops, s.km[0, row.target], row.target
    for hop in range(hops):
        s.routes[flow, hop] = s.last_link[site]
        site = _other_end(s, s.last_link[site], site)
    _count(s, flow, 1)
    return True


@inlined
def _other_end(s: Lighting, link: int, site: int) -> int:
    return int(s.link_ends[link, 0] + s.link_ends[link, 1] - site)


@kernel
def _bar(s: Lighting, flow: int) -> None:
    """Bar all that a flow's partner may not share with it, or nothing if that is -1."""
    for word in range(s.barred.shape[1]):
        s.barred[0, word] = 0
    site = s.flows[max(flow, 0)].target
    for hop in range(s.flows[flow].hops if flow >= 0 else 0):
        for word in range(s.barred.shape[1]):
            s.barred[0, word] |= s.shared_risk[s.routes[flow, hop], word]
        if hop and s.sites_apart:
            s.barred[0, site >> 6] |= 1 << (site & 63)
        site = _other_end(s, s.routes[flow, hop], site)


@kernel
def _grow_tree(s: Lighting, source: int, gbps: float, row: int) -> None:
    """Find the shortest routes from a site over the links in use, by Bellman and Ford's queue."""
    move, km, sites = s.move[0], s.km, len(s.queue)
    for site in range(sites):
        km[row, site] = math.inf
    km[row, source], s.queue[0], first, waiting = 0.0, source, 0, 1
    while waiting:
        site = s.queue[first]
        s.queued[site], first, waiting = False, first + 1 if first + 1 < sites else 0, waiting - 1
        move.work += 5
        for port in range(s.first_port[site], s.first_port[site + 1]):
            link, far = s.ports[port, 0], s.ports[port, 1]
            if (
                km[row, site] + s.lengths[link] >= km[row, far]
                or link == move.closed
                or s.fastest[link] < gbps
            ):
                continue
            if s.prices[link] and not s.users[link] and link != move.opened:
                continue
            if not has(s.barred, 0, far) and not has(s.barred, 0, sites + link):
                km[row, far], s.last_link[far] = km[row, site] + s.lengths[link], link
                if not s.queued[far]:
                    s.queue[(first + waiting) % sites], s.queued[far], waiting = far, True, waiting + 1


@kernel
def _count(s: Lighting, flow: int, change: int) -> None:
    """Add a flow to its links and to the total, or take it off."""
    move, row = s.move[0], s.flows[flow]
    move.total += change * move.rate * row.gbps * row.km
    move.work += 2 + row.hops
    for hop in range(row.hops):
        link = s.routes[flow, hop]
        s.users[link] += change
        if s.users[link] == (change > 0):
            move.total += change * s.prices[link]


@inlined
def _copy_route(routes: Table, row: int, to: Table, to_row: int, hops: int) -> None:
    for hop in range(hops):
        to[to_row, hop] = routes[row, hop]

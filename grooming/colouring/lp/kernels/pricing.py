"""Pricing one chain: what it costs, which lightpaths it could carry, and the most that they earn.

That most is a min-cost flow of g units along the chain.
"""

import math

from grooming.colouring.kernels.state import far_end, link_of, travel
from grooming.colouring.lp.kernels.state import ADM, LAPS, REGENERATOR, Layout, Pricing
from grooming.solving.compiler import inlined, kernel

# Profits are whole numbers of grains, rounded up. Rounding error could send a flow round in circles.
GRAINS = 2.0**32


@inlined
def out_of_reach(lp: Pricing, layout: Layout, since: int, at: int) -> bool:
    """Return whether a signal that is fresh at one position cannot cross the link after another."""
    here = layout.places[at]
    signal = 0, here.km - layout.places[since].km, at - since
    return travel(signal, lp.km[link_of(here.port)], lp.costs.reach_km, lp.costs.reach_hops)[0] > 0


@kernel
def extend(lp: Pricing, layout: Layout, at: int, lap: int) -> None:
    """Fill in the next place, given the port and the mark of this one.

    On a cycle of `lap` links, a interval is held to the marked regenerators only until it passes the start.
    """
    costs, subpaths, places = lp.costs, lp.subpaths, layout.places
    here, there = places[at], places[at + 1]
    if costs.marked:
        regenerated = here.mark & REGENERATOR > 0
    else:
        regenerated = costs.regenerator > 0 and out_of_reach(lp, layout, here.since, at)
    equipment = costs.turn + costs.regenerator * regenerated + costs.adm * (here.mark & ADM)
    here.paid = here.cost + equipment * (at > 0)
    there.cost, there.km = here.paid + costs.link, here.km + lp.km[link_of(here.port)]
    there.since, there.regenerators = at if regenerated else here.since, here.regenerators + regenerated
    there.earliest = here.earliest
    while (
        costs.marked
        and there.earliest < at
        and out_of_reach(lp, layout, max(there.earliest, there.since), at)
    ):
        there.earliest += 1

    tail, longer = here.tail, 0
    while tail and not longer:
        longer = subpaths[tail].child
        while longer and subpaths[longer].port != here.port:
            longer = subpaths[longer].sibling
        tail = subpaths[tail].without_first
    tail = there.tail = longer if longer else lp.by_port[here.port]
    count = here.intervals
    while tail:
        start = at + 1 - subpaths[tail].hops
        if start >= places[min(at + 1, start - start % lap + lap) if lap else at + 1].earliest:
            for k in range(subpaths[tail].first_row, subpaths[tail].stop_row):
                row = lp.rows_at[k]
                if row >= lp.first_count or (lp.price[row] > 0 and places[start].mark & ADM):
                    interval = layout.intervals[count]
                    interval.start, interval.end, interval.row, interval.subpath = start, at + 1, row, tail
                    count += 1
        tail = subpaths[tail].shorter
    lp.work[0] += 12 + 4 * (count - here.intervals)
    there.intervals = count


@inlined
def room_of(lp: Pricing, row: int) -> int:
    """Return the most units of a demand that one segment can take."""
    return int(min(int(lp.need[row]), lp.g - lp.g % lp.units[row]))


@inlined
def set_arc(lp: Pricing, k: int, start: int, end: int, row: int, share: float) -> None:
    """Make an arc of the flow problem that earns a share of a row's price for each unit."""
    arc = lp.arcs[k]
    arc.start, arc.end, arc.row, arc.share, arc.price = start, end, row, share, lp.price[row]
    arc.room, arc.flow = room_of(lp, row), 0
    arc.profit = math.ceil(arc.price * share * GRAINS)


@kernel
def lay_out(lp: Pricing, c: int) -> tuple[int, int]:
    """Set a chain's cost, and fill in its `arcs` and its `counted` rows. Return how many of each."""
    chain, places = lp.chains[c], lp.layout.places
    links = chain.links
    # A cycle has a lap to spare at each end, for the intervals that overhang.
    first, last = (links, (LAPS + 1) * links) if chain.closed else (0, links)
    for at in range(last + first + 1):
        k = chain.start + (at % links if chain.closed else at)
        places[at].port, places[at].mark = lp.ports[k], lp.marks[k]
        if at < last + first:
            extend(lp, lp.layout, at, first)
    chain.cost = places[first + links].cost - places[first].cost
    if chain.closed and lp.costs.regenerator and not lp.costs.marked:
        chain.cost = lp.costs.regenerator * math.ceil(places[last + first].regenerators / (LAPS + 2))

    arcs = counted = 0
    for k in range(places[first].intervals, places[last + first].intervals):
        interval = lp.layout.intervals[k]
        if interval.row >= lp.first_count:
            if interval.end <= first + links:
                lp.counted[counted] = interval.row
                counted += 1
        elif places[interval.end].mark & ADM and interval.start < last:
            start, end = max(first, interval.start), min(last, interval.end)
            share = (end - start) / ((interval.end - interval.start) * LAPS) if chain.closed else 1.0
            set_arc(lp, arcs, start - first, end - first, interval.row, share)
            lp.arcs[arcs].subpath = interval.subpath
            arcs += 1
    if lp.costs.adm and not chain.closed:
        for end in range(2):
            if places[end * links].mark & ADM:
                lp.counted[counted] = lp.first_side + (
                    far_end(places[links - 1].port) if end else places[0].port
                )
                counted += 1
    lp.work[0] += 20 + 2 * arcs
    return arcs, counted


@inlined
def length_of(lp: Pricing, c: int) -> int:
    """Return the links of a chain's flow problem."""
    return int(lp.chains[c].links * (LAPS if lp.chains[c].closed else 1))


@kernel
def pack(lp: Pricing, length: int, arcs: int, least: float, most: float) -> float:
    """Set the flows of the first `arcs`, from 0, to earn most, and return that.

    Below `least`, return only an upper bound. Above `most`, return only some value above it.
    """
    for position in range(length + 1):
        lp.nodes[position].idle = 0
    earned, left = 0.0, lp.g
    while left and earned <= most:
        gain = _best_track(lp, arcs, length, left < lp.g) / GRAINS
        # Each track earns no more than the one before.
        if gain <= 0 or earned + gain * left < least:
            return earned + gain * left
        units = _send(lp, length, left, False)
        _send(lp, length, units, True)
        earned, left = earned + gain * units, left - units
    return earned


@kernel
def _best_track(lp: Pricing, count: int, length: int, any_flow: bool) -> int:
    """Find the best way along the chain that the flow so far leaves, by Bellman–Ford in alternate sweeps."""
    nodes, arcs = lp.nodes, lp.arcs
    for position in range(length + 1):
        nodes[position].gain = -1 if position else 0
    stale = 0
    while stale < length:
        lp.work[0] += count + 4 * length
        k = 0
        while k < count and arcs[k].end <= stale:
            k += 1
        for position in range(stale + 1, length + 1):
            best, by = nodes[position - 1].gain, -1
            while k < count and arcs[k].end == position:
                gain = nodes[arcs[k].start].gain + arcs[k].profit
                if gain > best and arcs[k].flow < arcs[k].room:
                    best, by = gain, k
                k += 1
            if best > nodes[position].gain:
                nodes[position].gain, nodes[position].arc, nodes[position].forward = best, by, 1
        stale = _sweep_back(lp, count, length) if any_flow else length
    return int(nodes[length].gain)


@kernel
def _sweep_back(lp: Pricing, count: int, length: int) -> int:
    """Go against the flow where that gains. Return the first position that changed."""
    nodes, arcs = lp.nodes, lp.arcs
    stale, k = length, count - 1
    for position in range(length, 0, -1):
        here, behind = nodes[position], nodes[position - 1]
        if here.idle and here.gain > behind.gain:
            behind.gain, behind.arc, behind.forward = here.gain, -1, 0
            stale = min(stale, position - 1)
        while k >= 0 and arcs[k].end == position:
            if arcs[k].flow and here.gain - arcs[k].profit > nodes[arcs[k].start].gain:
                start = nodes[arcs[k].start]
                start.gain, start.arc, start.forward = here.gain - arcs[k].profit, k, 0
                stale = min(stale, arcs[k].start)
            k -= 1
    return stale


@kernel
def _send(lp: Pricing, position: int, units: int, commit: bool) -> int:
    """Return how many of the units the track found can take. With `commit`, send them."""
    while position:
        node = lp.nodes[position]
        sent = (units if node.forward else -units) * commit
        if node.arc >= 0:
            arc = lp.arcs[node.arc]
            if not commit:
                units = min(units, arc.room - arc.flow if node.forward else arc.flow)
            arc.flow += sent
            position = arc.start if node.forward else arc.end
        elif node.forward:
            node.idle += sent
            position -= 1
        else:
            position += 1
            if not commit:
                units = min(units, lp.nodes[position].idle)
            lp.nodes[position].idle += sent
    return units

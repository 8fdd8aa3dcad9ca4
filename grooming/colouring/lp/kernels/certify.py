"""Lowering prices until no chain at all earns more than it costs. Their total is then a bound.

A mesh has far too many chains to list. But take the shortest one that profits, and drop its first j links
with the lightpaths that start on them. What is left does not profit, so those lightpaths earned more than
was saved. A depth-first search therefore abandons any start of a chain that fails this test for some j.
A cycle that profits passes the same tests from at least one of its sites, so the search gets round it.

Each test is a min-cost flow. Most are spared by keeping a price on each link of the chain in hand: any such
prices give a ceiling on what it earns, and a flow is solved only where that ceiling leaves doubt.

Lowering a price never makes another chain profit, or pass a test, so one search is enough.

A sharper test also refills the room that the dropped lightpaths leave beyond j. That relies on the prices
of the refills, so it holds only if none of them ends up under its `floor`.
"""

import math
from typing import NamedTuple

from grooming.colouring.kernels.state import Floats, Ints, Records, far_end, link_of, record
from grooming.colouring.lp.kernels.ascent import ascend, net_cost
from grooming.colouring.lp.kernels.pricing import (
    GRAINS,
    extend,
    lay_out,
    length_of,
    out_of_reach,
    pack,
    room_of,
    set_arc,
)
from grooming.colouring.lp.kernels.state import ADM, COUNT, DEMAND, REGENERATOR, Layout, Master, Pricing
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference

# For each place of the chain in hand.
STEP = record(
    option="i4",  # the next port and mark to try
    tested="i4",  # the last j that was tested
    lap="i4",  # the length of the cycle, if the chain has come round and overlaps itself
    taken="i4",  # what it took in `Search.taken` to get here
    potential="f8",  # the price of one unit of room from the start to here
    ceiling="f8",  # by those prices, the most that the rows which end here or before can earn
)
CURSOR = record(root="i8", depth="i8", found="i8", filled="i8")
_WORTH_KEEPING = 1e-3  # the profit of a chain that the LP should be told of
_WORTH_A_FLOW = 3.0  # a ceiling that passes a test by more than this is seldom wrong
ASCEND, LOWER, EXPLORE = range(3)


class Search(NamedTuple):
    """A depth-first search that can be paused. The chains that it finds go to `Pricing.chains`."""

    cursor: Records  # one record
    roots: Ints  # the first ports
    layout: Layout
    steps: Records
    taken: Ints  # how often the chain uses each link or, with OADMs, arrives at each site
    roadm: bool
    floor: Floats  # by row; empty for the plain test
    dearest: Floats  # room for g prices


@kernel
def lower(lp: Pricing, c: int) -> float:
    """Lower prices until a chain does not profit. Return what it did."""
    profit = 0.0
    for attempt in range(40):
        arcs, counted = lay_out(lp, c)
        cost = net_cost(lp, c, counted)
        excess = pack(lp, length_of(lp, c), arcs, cost, math.inf) - cost
        if excess <= 0:
            break
        profit, paid = max(profit, excess), lp.chains[c].cost
        for row in lp.counted[:counted]:
            paid += lp.price[row] * (row >= lp.first_side)
        # First only the best pattern pays. In the end, each price on the chain does.
        scale = max(0.0, paid / (paid + excess) * (1 - 1e-7 * 1.55**attempt))
        for row in lp.counted[:counted]:
            lp.price[row] *= scale if row < lp.first_side else 1.0
        for arc in lp.arcs[:arcs]:
            if arc.flow or attempt >= 8:
                lp.price[arc.row] = arc.price * scale
    return profit


@kernel
def note_prices(lp: Pricing) -> None:
    """Fill in which sub-paths lead to a row that has a price."""
    for subpath in lp.subpaths:
        subpath.priced_beyond = 0
    for n in range(len(lp.subpaths) - 1, 0, -1):
        subpath = lp.subpaths[n]
        subpath.priced = subpath.priced_beyond
        for row in lp.rows_at[subpath.first_row : subpath.stop_row]:
            if lp.price[row] > 0:
                subpath.priced |= DEMAND if row < lp.first_count else COUNT
        lp.subpaths[subpath.without_last].priced_beyond |= subpath.priced


@kernel
def explore(lp: Pricing, search: Search, work: int) -> None:
    """Go on with the search until it has done so much work, or has no root left."""
    cursor, places, steps = search.cursor[0], search.layout.places, search.steps
    marks = 4 if lp.costs.marked else 2
    while lp.work[0] < work and cursor.root < len(search.roots):
        at = cursor.depth
        step, here = steps[at], places[at]
        site = lp.site_of[far_end(places[at - 1].port)] if at else 0
        ports = lp.port_start[site + 1] - lp.port_start[site] if at else 1
        if step.option == ports * marks:
            if at:
                search.taken[step.taken] -= 1
                cursor.depth -= 1
            else:
                cursor.root, step.option = cursor.root + 1, 0
            continue
        here.port = (
            lp.ports_at[lp.port_start[site] + step.option // marks] if at else search.roots[cursor.root]
        )
        here.mark = step.option % marks ^ ADM
        step.option += 1
        if (here.mark & ADM or lp.costs.adm) and _goes_on(lp, search, at) and _is_promising(lp, search, at):
            _test_ending(lp, search, at + 1)
            steps[at + 1].option = 0
            search.taken[steps[at + 1].taken] += 1
            cursor.depth += 1


@inlined
def _goes_on(lp: Pricing, search: Search, at: int) -> bool:
    """Lay out the next link, and return whether a wavelength can take it. Test a cycle that it closes."""
    layout, places, steps = search.layout, search.layout.places, search.steps
    here, step = places[at], steps[at + 1]
    step.taken = link_of(here.port) if search.roadm else lp.site_of[far_end(here.port)]
    step.lap = at if at and here.port == places[0].port and not steps[at].lap else steps[at].lap
    if at == 0 and here.mark & REGENERATOR:
        return False
    if step.lap:
        if here.port != places[at - step.lap].port:
            return False
    elif at:
        is_back = not search.roadm and lp.site_of[here.port] == lp.site_of[places[0].port]
        if is_back or search.taken[step.taken] or here.port == far_end(places[at - 1].port):
            return False
    extend(lp, layout, at, 0)
    if not step.lap:
        return True
    if step.lap == at and here.mark == places[0].mark and _first_start(lp, layout, at + 1, False, False) < at:
        _test(lp, search, at, True)
    # A cycle with a gap between its regenerators costs no less than a chain that overlaps itself there.
    overlaps = lp.costs.regenerator > 0 and not lp.costs.marked and at < 2 * step.lap
    return overlaps and not out_of_reach(lp, layout, step.lap, at)


@kernel
def _first_start(lp: Pricing, layout: Layout, end: int, beyond: bool, marked: bool) -> int:
    """Return the first position from which a priced row gets to `end`, or `beyond` it; or else `end`.

    If `marked`, it must have the ADM and the regenerators that it needs so far.
    """
    tail = layout.places[end].tail
    while tail:
        subpath = lp.subpaths[tail]
        start, priced = end - subpath.hops, subpath.priced_beyond if beyond else subpath.priced
        if priced and not marked:
            return int(start)
        if start >= layout.places[end].earliest and priced & (
            COUNT | DEMAND * (layout.places[start].mark & ADM)
        ):
            return int(start)
        tail = subpath.without_first
    return end


@inlined
def _is_promising(lp: Pricing, search: Search, at: int) -> bool:
    """Return whether the shortest chain that profits could start like this, up to the link after `at`."""
    layout, places, steps = search.layout, search.layout.places, search.steps
    start = _first_start(lp, layout, at + 1, False, True)
    if start >= max(at, 1):
        return False  # nothing holds it together
    if places[at].mark & REGENERATOR and not out_of_reach(lp, layout, max(start, places[at].since), at):
        return False  # the regenerator could stand further on
    if at and lp.costs.adm:
        _extend_ceiling(lp, search, at)  # now that its mark is known
    places[at + 1].mark = ADM
    # All that starts before this has ended, and so is known.
    known = steps[at + 1].tested = min(at, _first_start(lp, layout, at + 1, True, True))
    for j in range(known, steps[at].tested, -1):
        if j == 1 or places[j].paid > places[j - 1].paid:
            saved = (
                places[j].paid
                + _side_price(lp, places[0].mark, places[0].port)
                - _side_price(lp, places[j].mark, places[j].port)
            )
            arcs, counted = _arcs(lp, search, j, at + 1, j)
            _reduce(lp, search, arcs, j)
            excess = steps[j].ceiling + counted + _best_units(lp, arcs)[0] - saved
            if excess <= 0:
                return False
            if excess < _WORTH_A_FLOW and j == known:
                arcs, counted = _arcs(lp, search, 0, at + 1, j)
                if counted + pack(lp, at + 1, arcs, saved - counted, saved - counted) <= saved:
                    return False
    return True


@inlined
def _test_ending(lp: Pricing, search: Search, end: int) -> None:
    """Lower prices if the chain would profit by ending here. The ceiling spares most flows."""
    places = search.layout.places
    for mark in range(ADM, -1 if lp.costs.adm else 0, -1):
        places[end].mark = mark
        cost = (
            places[end].cost
            + _side_price(lp, places[0].mark, places[0].port)
            + _side_price(lp, mark, far_end(places[end - 1].port))
        )
        _extend_ceiling(lp, search, end)
        if search.steps[end].ceiling > cost:
            _tighten_ceilings(lp, search, end)
            if search.steps[end].ceiling > cost:
                _test(lp, search, end, False)


@kernel
def _extend_ceiling(lp: Pricing, search: Search, end: int) -> None:
    """Give the link before `end` its best price, and leave those of the others as they are."""
    before, step = search.steps[end - 1], search.steps[end]
    arcs, counted = _arcs(lp, search, end - 1, end, end)
    _reduce(lp, search, arcs, end - 1)
    earned, least = _best_units(lp, arcs)
    step.potential, step.ceiling = before.potential + least, before.ceiling + counted + earned


@kernel
def _tighten_ceilings(lp: Pricing, search: Search, end: int) -> None:
    """Price every link by the best flow, whose dual makes the last ceiling exact."""
    steps, places = search.steps, search.layout.places
    pack(lp, end, _arcs(lp, search, 0, end, end)[0], -math.inf, math.inf)
    for at in range(1, end + 1):
        step, before = steps[at], steps[at - 1]
        step.potential = max(before.potential, lp.nodes[at].gain / GRAINS)
        step.ceiling = before.ceiling + lp.g * (step.potential - before.potential)
        for interval in search.layout.intervals[places[at - 1].intervals : places[at].intervals]:
            if interval.row >= lp.first_count:
                step.ceiling += lp.price[interval.row]
            elif places[at].mark & ADM:
                gain = lp.price[interval.row] - step.potential + steps[interval.start].potential
                if gain > 0:
                    step.ceiling += gain * room_of(lp, interval.row)
    lp.work[0] += places[end].intervals + 2 * end


@kernel
def _arcs(lp: Pricing, search: Search, after: int, end: int, before: int) -> tuple[int, float]:
    """Make arcs of the demands that start `before` one position, and end `after` another and up to `end`.

    Return their number, and what the count rows of the same kind earn.
    """
    layout, arcs, counted, refill, refilled_to = search.layout, 0, 0.0, 0.0, before
    intervals = layout.intervals[layout.places[after].intervals : layout.places[end].intervals]
    for interval in intervals:
        if interval.start < before:
            if interval.row >= lp.first_count:
                counted += lp.price[interval.row]
            elif layout.places[interval.end].mark & ADM:
                if len(search.floor) and interval.end > refilled_to:
                    refill, refilled_to = max(refill, _refill(lp, search, before, interval.end)), interval.end
                set_arc(lp, arcs, interval.start, interval.end, interval.row, 1.0)
                lp.arcs[arcs].profit -= int(refill * GRAINS)
                arcs += lp.arcs[arcs].profit > 0
    lp.work[0] += 10 + len(intervals) + 2 * arcs
    return arcs, counted


@inlined
def _reduce(lp: Pricing, search: Search, arcs: int, at: int) -> None:
    """Take from the price of each arc that of its room up to a position."""
    for arc in lp.arcs[:arcs]:
        arc.price = arc.profit / GRAINS - search.steps[at].potential + search.steps[arc.start].potential


@kernel
def _best_units(lp: Pricing, arcs: int) -> tuple[float, float]:
    """Return the most that g units of the arcs earn, and the price of the best that is left out, or 0."""
    earned, left = 0.0, lp.g
    while True:
        best, price = -1, 0.0
        for k in range(arcs):
            if lp.arcs[k].price > price and lp.arcs[k].room:
                best, price = k, lp.arcs[k].price
        lp.work[0] += arcs
        if best < 0 or not left:
            return earned, price
        units = min(left, lp.arcs[best].room)
        lp.arcs[best].room -= units
        earned, left = earned + units * price, left - units


@inlined
def _refill(lp: Pricing, search: Search, start: int, end: int) -> float:
    """Return a price that is sure to be had for one unit of room between two positions.

    Of the g dearest units that lie between them and cross the middle link, one is not carried yet.
    """
    places, dearest, middle = search.layout.places, search.dearest, (start + end) // 2
    for k in range(len(dearest)):
        dearest[k] = 0.0
    for interval in search.layout.intervals[places[middle].intervals : places[end].intervals]:
        if (
            start <= interval.start <= middle
            and interval.row < lp.first_count
            and places[interval.end].mark & ADM
        ):
            price = search.floor[interval.row]
            for _ in range(room_of(lp, interval.row)):
                k = len(dearest) - 1
                if price <= dearest[k]:
                    break
                while k and dearest[k - 1] < price:
                    dearest[k] = dearest[k - 1]
                    k -= 1
                dearest[k] = price
    lp.work[0] += 4 + places[end].intervals - places[middle].intervals
    return float(dearest[len(dearest) - 1])


@inlined
def _side_price(lp: Pricing, mark: int, port: int) -> float:
    """Return the price of ending a segment at a port."""
    return float(lp.price[lp.first_side + port]) if lp.costs.adm and mark & ADM else 0.0


@kernel
def _test(lp: Pricing, search: Search, links: int, closed: bool) -> None:
    """Lower prices until the chain in hand does not profit. Keep it if it did, and there is room."""
    cursor = search.cursor[0]
    chain = lp.chains[cursor.found]
    chain.start, chain.links, chain.closed = cursor.filled, links, closed
    for at in range(links + 1):
        place = search.layout.places[at]
        lp.ports[chain.start + at], lp.marks[chain.start + at] = place.port, place.mark
    room = cursor.found + 1 < len(lp.chains) and cursor.filled + 2 * len(search.steps) < len(lp.ports)
    if lower(lp, cursor.found) > _WORTH_KEEPING and room:
        cursor.found, cursor.filled = cursor.found + 1, cursor.filled + links + 1


@entry
def work_on(
    job: int, lp: Pricing, master: Master, search: Search, amount: int, sweeps: int, pull: float
) -> None:
    """Do a round with an `amount` of offers; lower prices for the known chains; or do some of the search."""
    lp, master, search = by_reference(lp), by_reference(master), by_reference(search)
    if job == ASCEND:
        ascend(lp, master, amount, sweeps, pull)
    elif job == LOWER:
        for c in master.order:
            lower(lp, c)
        note_prices(lp)
    else:
        explore(lp, search, amount)

"""Raising the segment LP's dual.

The method is an augmented Lagrangian, minimised one pattern at a time (Hildreth's method), while pricing
adds the patterns that earn more than they cost.
"""

import math

from grooming.colouring.lp.kernels.pricing import lay_out, length_of, pack
from grooming.colouring.lp.kernels.state import Master, Pricing
from grooming.solving.compiler import inlined, kernel

_MOST_REPAIRS = 3


@kernel
def ascend(lp: Pricing, master: Master, offers: int, sweeps: int, pull: float) -> None:
    """Price some chains, sweep over the patterns, and pull the centre towards the prices."""
    progress = master.progress[0]
    _set_prices(lp, master)
    for site in range(len(lp.port_start) - 1 if lp.costs.adm else 0):
        _offer_adm(lp, master, site)
    for _ in range(len(master.order)):
        progress.cursor = (progress.cursor + 1) % len(master.order)
        chain = lp.chains[master.order[progress.cursor]]
        chain.rest -= 1
        if chain.rest < 0:
            _offer(lp, master, master.order[progress.cursor])
            offers -= 1
            if not offers:
                break
    for _ in range(sweeps):
        for k in range(progress.patterns):
            _balance(lp, master, k)
    lp.work[0] += (2 + sweeps) * (progress.entries + 8 * progress.patterns) + 4 * len(lp.need)
    for row in range(len(lp.need)):
        master.centre[row] += pull * (lp.price[row] - master.centre[row])


@inlined
def _set_prices(lp: Pricing, master: Master) -> None:
    """Drop the patterns that are idle or carry more than is now needed, and price the rows from the rest."""
    progress, entries, need = master.progress[0], master.entries, lp.need
    for row in range(len(need)):
        master.unclipped[row] = (
            master.centre[row] + master.step[row] * need[row] if need[row] or row >= lp.first_side else -1.0
        )
    kept = filled = 0
    for k in range(progress.patterns):
        pattern = master.patterns[k]
        useful = pattern.amount > 0
        for e in range(pattern.start, pattern.stop if useful else 0):
            useful &= entries[e].row >= lp.first_count or entries[e].weight <= need[entries[e].row] + 0.01
        if useful:
            first = filled
            for e in range(pattern.start, pattern.stop):
                master.unclipped[entries[e].row] -= (
                    master.step[entries[e].row] * entries[e].weight * pattern.amount
                )
                entries[filled] = entries[e]
                master.ways[filled] = master.ways[e]
                filled += 1
            pattern.start, pattern.stop = first, filled
            master.patterns[kept] = pattern
            kept += 1
    progress.patterns, progress.entries = kept, filled
    for row in range(len(need)):
        lp.price[row] = max(0.0, master.unclipped[row])


@inlined
def _offer(lp: Pricing, master: Master, c: int) -> None:
    """Add the chain's best pattern if it profits. A chain far from that rests for some rounds."""
    chain = lp.chains[c]
    arcs, counted = lay_out(lp, c)
    cost = net_cost(lp, c, counted)
    if master.whole:
        earned = _pack_whole(lp, length_of(lp, c), arcs, cost)
    else:
        earned = pack(lp, length_of(lp, c), arcs, cost - 0.5, math.inf)
    chain.rest = int(min(30.0, max(0.0, cost - earned) * 20))
    if earned > cost + 1e-6 and _begin(master, c, chain.cost, arcs + counted):
        for row in lp.counted[:counted]:
            _enter(master, row, 1.0 if row < lp.first_side else -1.0, 0)
        for arc in lp.arcs[:arcs]:
            if arc.flow:
                _enter(master, arc.row, arc.flow * arc.share, arc.subpath)
        _end(lp, master)


@inlined
def _pack_whole(lp: Pricing, length: int, count: int, cost: float) -> float:
    """Like `pack`, with whole lightpaths. An arc that splits one is cut back, and the rest packed again."""
    arcs = lp.arcs[:count]
    earned = 0.0
    for _ in range(_MOST_REPAIRS):
        for arc in arcs:
            arc.flow = 0
        earned = pack(lp, length, count, cost - 0.5, math.inf)
        if earned <= cost:
            break
        lost = 0.0
        for k in range(count):
            arc = arcs[k]
            if arc.flow:
                spare = arc.flow % lp.units[arc.row]
                for other in arcs[: k * lp.choices[arc.row]]:
                    spare = arc.flow if other.flow and other.row == arc.row else spare
                if spare:
                    arc.room = arc.flow = arc.flow - spare
                    lost += spare * arc.price
        earned -= lost
        if not lost:
            break
    return earned


@inlined
def _offer_adm(lp: Pricing, master: Master, site: int) -> None:
    """Add an ADM that faces the two dearest ports of a site, if it profits."""
    best = second = -1
    for port in lp.ports_at[lp.port_start[site] : lp.port_start[site + 1]]:
        row = lp.first_side + port
        if best < 0 or lp.price[row] > lp.price[best]:
            best, second = row, best
        elif second < 0 or lp.price[row] > lp.price[second]:
            second = row
    earned = (lp.price[best] if best >= 0 else 0.0) + (lp.price[second] if second >= 0 else 0.0)
    if earned > lp.costs.adm + 1e-6 and _begin(master, -1, lp.costs.adm, 2):
        for row in best, second:
            if row >= 0:
                _enter(master, row, 1.0, 0)
        _end(lp, master)


@kernel
def _begin(master: Master, chain: int, cost: float, entries: int) -> bool:
    """Start a new pattern, if there is room."""
    progress = master.progress[0]
    if progress.patterns == len(master.patterns) or progress.entries + entries > len(master.entries):
        return False
    pattern = master.patterns[progress.patterns]
    pattern.start, pattern.chain, pattern.cost = progress.entries, chain, cost
    pattern.amount = pattern.stiffness = 0.0
    return True


@inlined
def _end(lp: Pricing, master: Master) -> None:
    progress = master.progress[0]
    master.patterns[progress.patterns].stop = progress.entries
    progress.patterns += 1
    _balance(lp, master, progress.patterns - 1)


@kernel
def _enter(master: Master, row: int, weight: float, way: int) -> None:
    """Add to the newest pattern's entry for a row. The laps of a cycle name a row several times."""
    progress, k = master.progress[0], master.entry_of[row]
    pattern = master.patterns[progress.patterns]
    if not (pattern.start <= k < progress.entries and master.entries[k].row == row):
        k = master.entry_of[row] = progress.entries
        master.entries[k].row, master.entries[k].weight = row, 0.0
        master.ways[k] = way
        progress.entries += 1
    pattern.stiffness += master.step[row] * weight * (weight + 2 * master.entries[k].weight)
    master.entries[k].weight += weight


@kernel
def _balance(lp: Pricing, master: Master, k: int) -> None:
    """Change a pattern's amount until, at the prices that follow, it earns its cost or is not used."""
    pattern, price, unclipped, step = master.patterns[k], lp.price, master.unclipped, master.step
    entries = master.entries[pattern.start : pattern.stop]
    profit = -pattern.cost
    for e in entries:
        profit += e.weight * price[e.row]
    more = max(-pattern.amount, profit / pattern.stiffness)
    if more:
        pattern.amount += more
        for e in entries:
            unclipped[e.row] -= more * e.weight * step[e.row]
            price[e.row] = max(0.0, unclipped[e.row])


@inlined
def net_cost(lp: Pricing, c: int, counted: int) -> float:
    """Return a chain's cost with the ADM sides that it needs, less what its count rows pay."""
    cost = float(lp.chains[c].cost)
    for row in lp.counted[:counted]:
        cost += lp.price[row] if row >= lp.first_side else -lp.price[row]
    return cost

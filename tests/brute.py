"""The best plan for a small task, by trying everything. It shares no logic with the planner.

Eight lightpaths take well under a second; each one more takes three times as long.
"""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, pairwise, product, zip_longest


def best(network, lightpaths, settings, choices=None, installed=(), tie=0):
    """Return the least (lost_profit, left_out, cost, wavelengths), or None if no plan keeps the rules.

    A lightpath that has a wavelength is live, and stays on it. `choices` lists a lightpath's routes by
    its id. An `installed` regenerator stays while a lightpath passes it. Each unit of unpriced
    equipment adds `tie` to the cost, so a small one ranks plans of equal cost.
    """
    paths = list(lightpaths)
    live = defaultdict(int)
    for k, path in enumerate(paths):
        if path.wavelength:
            live[path.wavelength] |= 1 << k
    all_live = sum(live.values())

    @cache
    def cost_together(group):
        members = [path for k, path in enumerate(paths) if group >> k & 1]
        lit = max(path.wavelength for path in members)
        if group & all_live != live.get(lit, 0):
            return math.inf
        kept = {(unit.node, frozenset(unit.between)) for unit in installed if unit.wavelength == lit}
        options = [[p.route] if p.wavelength else (choices or {}).get(p.id, [p.route]) for p in members]
        units = [path.units for path in members]
        exempt = [path.live for path in members]
        return min(_cost(network, routes, units, settings, kept, tie, exempt) for routes in product(*options))

    @cache
    def cost_by_wavelengths(carried):
        if not carried:
            return {0: 0}
        found, first = {}, carried & -carried
        for others in _subsets(carried ^ first):
            if (cost := cost_together(first | others)) < math.inf:
                for count, rest in cost_by_wavelengths(carried ^ first ^ others).items():
                    found[count + 1] = min(found.get(count + 1, math.inf), cost + rest)
        return found

    everything = (1 << len(paths)) - 1
    limit = settings.max_wavelengths or math.inf
    budget = math.inf if settings.budget is None else settings.budget
    scores = []
    for lost in _subsets(everything ^ all_live if min(limit, budget) < math.inf else 0):
        profits = [path.profit for k, path in enumerate(paths) if lost >> k & 1]
        scores += [
            (round(math.fsum(profits), 9), len(profits), round(cost, 9), count)
            for count, cost in cost_by_wavelengths(everything ^ lost).items()
            if count <= limit and round(cost, 9) <= budget
        ]
    return min(scores, default=None)


def fewest_regenerators(network, routes, settings, kept=frozenset(), exempt=()):
    """Return the fewest regenerators for routes on one wavelength. `kept` holds (site, its neighbours).

    `exempt` says of each route whether it was found lit, and so is not held to the reach.
    """
    held = [route for route, free in zip_longest(routes, exempt) if not free]
    turns = {turn for route in routes for turn in _turns(route)}
    if settings.reach_km is None and settings.reach_hops is None:
        return len(turns)
    kept = turns & kept
    for count in range(len(turns - kept) + 1):
        for more in combinations(turns - kept, count):
            if all(_within_reach(network, route, kept.union(more), settings) for route in held):
                return len(kept) + count
    return math.inf


def _cost(network, routes, units, settings, kept, tie, exempt):
    """Return what one wavelength with these routes adds to the minimised total."""
    load, sides, ends, turns = Counter(), defaultdict(set), defaultdict(set), defaultdict(set)
    for route, size in zip(routes, units, strict=True):
        for one, other in pairwise(route):
            load[frozenset((one, other))] += size
            sides[one].add(other)
            sides[other].add(one)
        for site, between in _turns(route):
            turns[site].add(between)
        ends[route[0]].add(route[1])
        ends[route[-1]].add(route[-2])
    if max(load.values()) > settings.grooming_factor:
        return math.inf
    adms = 0
    for site, used in sides.items():
        joined = set().union(*turns[site])
        if len(joined) < 2 * len(turns[site]) or (settings.nodes == "oadm" and len(used) > 2):
            return math.inf
        adms += sum(bool(between & ends[site]) for between in turns[site]) + math.ceil(len(used - joined) / 2)
    regenerators = fewest_regenerators(network, routes, settings, kept, exempt)
    if regenerators == math.inf:
        return math.inf
    oadms, prices = sum(map(len, turns.values())), settings.prices
    if settings.minimize == "cost":
        return (
            (prices.regenerator or tie) * regenerators
            + (prices.oadm or tie) * oadms
            + (prices.adm or tie) * adms
        )
    totals = {"regenerators": regenerators, "oadms": oadms, "adms": adms, "span": len(load), "wavelengths": 1}
    return totals[settings.minimize] + tie * (regenerators + oadms + adms)


def _within_reach(network, route, placed, settings):
    km = hops = 0
    for hop, turn in zip(pairwise(route), [*_turns(route), None], strict=True):
        km, hops = km + (network.link(*hop).length_km or 0), hops + 1
        if km > (settings.reach_km or math.inf) + 1e-7 or hops > (settings.reach_hops or math.inf):
            return False
        if turn in placed:
            km = hops = 0
    return True


def _turns(route):
    return [(route[k], frozenset((route[k - 1], route[k + 1]))) for k in range(1, len(route) - 1)]


def _subsets(mask):
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0

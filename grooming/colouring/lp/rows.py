"""The segment LP's rows: each demand is carried, each costly stretch has its chain bound, each end an ADM."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from functools import reduce
from itertools import chain, pairwise
from statistics import fmean

import numpy as np

from grooming.colouring.bounds import Bounds, Traffic
from grooming.colouring.lp.kernels.state import SUBPATH, Costs
from grooming.colouring.subpaths import Turn, canonical
from grooming.model.colouring.reach import reach_of
from grooming.model.colouring.totals import Weights
from grooming_topologies.network import Route, far_end


class Rows:
    """The rows for a weighted sum of totals. The LP's costs are in multiples of `unit`.

    A `cut` relaxes the LP, if ADMs are free: a segment through one of its turns counts as two. A lightpath
    then has a row for each part that all its routes share, and the parts end at those turns.
    """

    def __init__(self, bounds: Bounds, weights: Weights, cut: Collection[Turn] = ()) -> None:
        self.bounds, self.weights, self.cut = bounds, weights, cut
        self.network, settings = bounds.task.network, bounds.task.settings
        turn = weights.oadms + weights.regenerators * (not settings.has_reach)
        prices = weights.span, turn, weights.regenerators * settings.has_reach, weights.adms
        self.unit = fmean(price for price in prices if price)
        link, turn, regenerator, adm = (price / self.unit for price in prices)
        marked = bool(regenerator and (link or turn or adm))
        self.costs = costs = Costs(link, turn, regenerator, adm, *reach_of(settings), marked)

        self.subpaths = subpaths = bounds.subpaths if cut else bounds.possible_subpaths
        self.reverse = subpaths.reversals()
        regenerators = subpaths.regenerations(self.network, costs.reach_km, costs.reach_hops)
        self.row_of: dict[tuple[tuple[Route, ...], int], int] = {}  # by allowed routes and units
        rows: dict[tuple[frozenset[int], int], int] = {}
        need: Counter[int] = Counter()
        alone: dict[int, float] = {}
        for (routes, units), count in (self._in_parts() if cut else bounds.traffic).items():
            ways = frozenset(min(self.both_ways(route)) for route in routes)
            cost = adm + min(
                regenerator * regenerators[n] + (link + turn) * subpaths.hops[n] - turn for n in ways
            )
            if cost > 0:
                row = self.row_of[routes, units] = rows.setdefault((ways, units), len(rows))
                need[row] += units * count
                alone[row] = cost
        self.demands = len(rows)
        self.ways = [sorted(ways) for ways, _ in rows]
        self.units = np.array([units for _, units in rows], np.int32)
        self.sure = np.array([len(ways) == 1 for ways in self.ways], np.int32)
        self.cost_alone = np.array(list(alone.values()))

        self.at_cuts = 0.0  # the cost of the OADMs at the turns that are cut
        counts = dict(self._counts())
        self.first_side = self.demands + len(counts)
        sides = [0] * len(self.network.port_sites) if adm else []
        self.need = np.array([*need.values(), *counts.values(), *sides], float)
        self._tabulate([*self.ways, *([n] for n in counts)])

    def both_ways(self, route: Route) -> tuple[int, int]:
        """Return a route's sub-path, and that of its reverse."""
        number = reduce(self.subpaths.follow, self.network.ports(route), 0)
        return number, self.reverse[number]

    def _in_parts(self) -> Traffic:
        parts: Counter[tuple[tuple[Route, ...], int]] = Counter()
        cut = {*self.cut, *((far_end(then), far_end(first)) for first, then in self.cut)}
        for (route, units), count in self.bounds.certain.items():
            turns = enumerate(pairwise(self.network.ports(route)), 1)
            for first, last in pairwise([0, *(at for at, turn in turns if turn in cut), len(route) - 1]):
                parts[(route[first : last + 1],), units] += count
        return parts

    def _counts(self) -> Iterator[tuple[int, int]]:
        """Yield each shortest sub-path that costs something, with the segments that it is sure to have."""
        certain, costs = self.bounds.subpaths, self.costs
        costly = {n for n, hops in enumerate(certain.hops) if hops < 3 and (0, costs.link, costs.turn)[hops]}
        if costs.regenerator:
            costly.update(
                certain.stretches(certain.regenerations(self.network, costs.reach_km, costs.reach_hops))
            )
        for number in sorted(costly):
            ports = certain.forward_ports(number)
            if any(canonical(*turn) in self.cut for turn in pairwise(ports)):
                self.at_cuts += costs.turn * certain.segments[number] * (len(ports) == 2)
            elif ports:
                yield reduce(self.subpaths.follow, ports, 0), certain.segments[number]

    def _tabulate(self, ways: list[list[int]]) -> None:
        """Write out the trie for the kernels, given the sub-paths of each row."""
        subpaths = self.subpaths
        rows: defaultdict[int, list[int]] = defaultdict(list)
        for row, numbers in enumerate(ways):
            for number in numbers:
                rows[number].append(row)
                rows[self.reverse[number]].append(row)
        self.table = table = np.zeros(len(subpaths.hops), SUBPATH)
        table["hops"], table["port"] = subpaths.hops, subpaths.last_port
        table["without_first"], table["without_last"] = subpaths.without_first, subpaths.without_last
        child, sibling, shorter, counts = ([0] * len(table) for _ in range(4))
        for n in range(1, len(table)):
            head, tail = subpaths.without_last[n], subpaths.without_first[n]
            sibling[n], child[head] = child[head], n
            shorter[n], counts[n] = tail if tail in rows else shorter[tail], len(rows.get(n, ()))
        table["child"], table["sibling"], table["shorter"] = child, sibling, shorter
        table["stop_row"] = np.cumsum(counts)
        table["first_row"] = table["stop_row"] - counts
        self.rows_at = np.fromiter(chain.from_iterable(rows[n] for n in sorted(rows)), np.int32)
        self.by_port = np.array(
            [subpaths.follow(0, port) for port in range(len(self.network.port_sites))], np.int32
        )

"""A bound on the price of the links that must be lit, whatever the channels on them cost.

A *cut* is a set of links of which a plan must light one, or two for a protected circuit. HiGHS finds the
cheapest links that meet the cuts known so far, and each circuit that those fail gives another cut.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import highspy
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from grooming.equipment.bounds.traffic import SLACK_KM, Traffic
from grooming.equipment.hops import Floats
from grooming.model.equipment.bill import spectrum_use
from grooming.solving.allowance import Allowance
from grooming.solving.branching import branch_and_bound
from grooming.solving.linear import Model

Mask = NDArray[np.bool_]
# Variables, and the least that they add up to. Of n links, k is lit if variable k is 1. The tree that
# joins the sites goes along it from its source if variable n + 2k is 1, and back if n + 2k + 1 is.
Cut = tuple[tuple[int, ...], int]

_MOST_ROUNDS = 60
_STALLED_ROUNDS = 7  # with no gain, after which links are made whole
_CUTS_A_ROUND = 150
_THRESHOLDS = 0.999, 0.7, 0.45, 0.2, 0.001  # above which a link of a fractional solution is taken as lit
_SECONDS_AN_ENTRY = 4e-6  # counted work, in each round
_UNMET = 1e-4  # of a cut, beyond HiGHS's tolerance


class Links:
    """The links that the new circuits may light.

    A plan's total has at least `certain` more than what is in service, and the `price` of each link that
    it lights beyond the `needed` ones.
    """

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, task = traffic, traffic.task
        network = task.network
        uses = spectrum_use(network, task.circuits, task.lit)
        lit = np.array([use.fibre_pairs - use.reserved_pairs for use in uses])
        self.needed, self._usable = lit > 0, lit > 0
        self._listed = {each.routes for each in traffic.routed if each.longest_km is None}
        for routes in self._listed:
            on_routes = [set(network.links_on(route)) for route in routes]
            self.needed[list(set.intersection(*on_routes))] = True
            self._usable[list(set.union(*on_routes))] = True
        self._longest: dict[tuple[int, int], float] = {}
        for each in traffic.routed:
            if each.longest_km is not None:
                km = max(each.longest_km, *(network.length_km(route) or 0 for route in each.routes))
                ends = each.source, each.target
                self._longest[ends] = min(self._longest.get(ends, math.inf), km + SLACK_KM)
                self._usable[:] = True
        prices, optional = np.array(task.prices.least_fibre_pairs, float), self._usable & ~self.needed
        self.price: Floats = np.where(optional, prices, 0)
        self.certain = math.fsum(prices[self.needed & (lit == 0)])
        passive = np.array([site.switching == "passive" for site in network.sites])
        if passive.any():
            # A span runs on through a passive site, so its amplifiers are known only if its links are.
            known = np.maximum(lit, self.needed) * (not passive[traffic.link_ends[optional]].any())
            for pairs, sign in (known, 1), (lit, -1):
                self.certain += sign * task.prices.above_least(
                    dict(zip(network.links, pairs.tolist(), strict=True))
                )
        self._cuts: dict[Cut, None] = {}

    def tree_bound(self) -> float:
        """Return a bound on the price of joining the circuits' sites, by Wong's dual ascent."""
        ends, count = self._traffic.link_ends, len(self.price)
        unpaid, bound = np.repeat(self.price, 2).tolist(), 0.0
        arriving: list[list[tuple[int, int]]] = [[] for _ in self._traffic.position]
        for link in np.flatnonzero(self._usable).tolist():
            one, other = ends[link].tolist()
            arriving[other].append((one, 2 * link))
            arriving[one].append((other, 2 * link + 1))
        root, *others = self._joined_sites
        waiting, unjoined = deque(others if self.price.any() else ()), {root, *others}
        while waiting:
            # The sites from which this one is reached for nothing must be entered, unless they hold another.
            site = waiting.popleft()
            behind, seen = [site], {site}
            unjoined.remove(site)
            for reached in behind:
                new = [tail for tail, arc in arriving[reached] if not unpaid[arc] and tail not in seen]
                if not unjoined.isdisjoint(new):
                    break
                behind += new
                seen.update(new)
            else:
                entering = [arc for reached in behind for tail, arc in arriving[reached] if tail not in seen]
                step = min(unpaid[arc] for arc in entering)
                for arc in entering:
                    unpaid[arc] -= step
                bound += step
                self._cuts[tuple(count + arc for arc in entering), 1] = None
                waiting.append(site)
                unjoined.add(site)
        return bound

    def bounds(self, allowance: Allowance) -> Iterator[float]:
        """Yield a bound after each round of cuts: first with fractions of links, and then with whole ones."""
        whole, values = False, np.zeros(3 * len(self.price))
        found: list[float] = []
        for _ in range(_MOST_ROUNDS):
            unmet = self._unmet_cuts(values)
            if not allowance.left or (whole and not unmet):
                break
            stalled = len(found) >= _STALLED_ROUNDS and found[-1] <= found[-_STALLED_ROUNDS] * (1 + _UNMET)
            whole = whole or stalled or bool(found and not unmet)
            self._cuts.update(dict.fromkeys(unmet))
            model = self._model(whole)
            allowance.charge(_SECONDS_AN_ENTRY * model.entries)
            if whole:
                solved = branch_and_bound(model, None, -math.inf, allowance)
                bound, values = solved.bound, np.zeros(len(values))
                values[list(solved.values or ())] = 1
            else:
                highs = model.load()
                highs.run()
                if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                    break
                bound, values = highs.getObjectiveValue(), np.array(highs.getSolution().col_value)
            found.append(bound)
            yield bound

    @cached_property
    def _joined_sites(self) -> list[int]:
        """The most sites that circuits and needed links join to each other."""
        graph = nx.Graph([(each.source, each.target) for each in self._traffic.routed])
        graph.add_edges_from(self._traffic.link_ends[self.needed].tolist())
        return max((sorted(part) for part in nx.connected_components(graph)), key=len)

    def _model(self, whole: bool) -> Model:
        model, count = Model(), len(self.price)
        for price, usable in zip(self.price.tolist(), self._usable.tolist(), strict=True):
            model.variable(cost=price, upper=usable, whole=whole)
        for link in range(count):
            model.at_most(0, {model.variable(): 1, model.variable(): 1, link: -1})
        for variables, least in self._cuts:
            model.at_least(least, dict.fromkeys(variables, 1))
        return model

    def _unmet_cuts(self, values: Floats) -> list[Cut]:
        """Return the shortest of the cuts that a solution fails."""
        count, cuts = len(self.price), set[Cut]()
        for mask in np.unique([(values[:count] > least) | self.needed for least in _THRESHOLDS], axis=0):
            cuts.update(self._length_cuts(mask), self._route_cuts(mask), self._site_cuts(mask))
        unmet = (cut for cut in cuts - self._cuts.keys() if values[list(cut[0])].sum() < cut[1] - _UNMET)
        return sorted(unmet, key=lambda cut: (len(cut[0]), cut))[:_CUTS_A_ROUND]

    def _length_cuts(self, lit: Mask) -> Iterator[Cut]:
        """For each circuit that the lit links make too long, yield those that could be its first dark one."""
        traffic, dark = self._traffic, np.flatnonzero(~lit)
        if self._longest:
            km, (one, other) = traffic.distances(lit), traffic.link_ends[dark].T
            ends, longest = np.array(list(self._longest)), np.array(list(self._longest.values()))
            failed = km[*ends.T] > longest
            for source, target in ends[failed].T, ends[failed].T[::-1]:
                before, after = km[source], traffic.km[target]
                around = np.minimum(before[:, one] + after[:, other], before[:, other] + after[:, one])
                for row in np.unique(around + traffic.link_km[dark] <= longest[failed, None], axis=0):
                    yield tuple(dark[row].tolist()), 1

    def _route_cuts(self, lit: Mask) -> Iterator[Cut]:
        """For each circuit that has a dark link on each of its listed routes, yield the first of each."""
        network, is_lit = self._traffic.task.network, lit.tolist()
        for routes in self._listed:
            firsts = {next((k for k in network.links_on(route) if not is_lit[k]), -1) for route in routes}
            if -1 not in firsts:
                yield tuple(sorted(firsts)), 1

    def _site_cuts(self, lit: Mask) -> Iterator[Cut]:
        """Yield the links around each part of the lit network that at most one link joins to the rest."""
        graph: nx.Graph[int] = nx.empty_graph(len(self._traffic.position))
        graph.add_edges_from(self._traffic.link_ends[lit].tolist())
        root, *others = self._joined_sites
        for part in nx.connected_components(graph):
            if root not in part and not part.isdisjoint(others):
                yield tuple((len(lit) + self._entering(part)).tolist()), 1
        if protected := self._traffic.protected_pairs:
            parts = list(nx.connected_components(graph))
            bridges: list[Any] = list(nx.bridges(graph))
            for bridge in bridges:
                graph.remove_edge(*bridge)
                parts += (nx.node_connected_component(graph, site) for site in bridge)
                graph.add_edge(*bridge)
            graph.remove_edges_from(bridges)
            for part in (*parts, *nx.connected_components(graph)):
                if any((one in part) != (other in part) for one, other, _ in protected):
                    yield tuple((self._entering(part) >> 1).tolist()), 2

    def _entering(self, sites: Iterable[int]) -> NDArray[np.intp]:
        """Return 2k for each link k that enters these sites from its source, and 2k + 1 from its target."""
        inside = np.isin(self._traffic.link_ends, list(sites))
        return np.flatnonzero(inside[:, ::-1] & ~inside)

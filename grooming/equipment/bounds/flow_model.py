"""The flows as an integer program, whose optimum HiGHS can prove for a small task."""

from collections import defaultdict

import numpy as np

from grooming.equipment.bounds.flows import Flows
from grooming.equipment.kernels.state import ADM
from grooming.solving.linear import Model

Terms = dict[int, float]


class FlowModel:
    """A `model` of how many circuits take each arc, and how many trunks of each tier each leg has.

    With `no_split`, it also has what flows can say of that rule. It is a relaxation either way.
    """

    def __init__(self, flows: Flows, *, no_split: bool) -> None:
        self._flows, self.model = flows, Model()
        arcs = flows.arcs
        self._size, self._count = flows.size[arcs.commodity].tolist(), flows.count[arcs.commodity].tolist()
        balance: defaultdict[int, Terms] = defaultdict(dict)
        on_leg = defaultdict(list)
        for arc, (leg, tail, head, toll) in enumerate(zip(*(a.tolist() for a in arcs[1:5]), strict=True)):
            self.model.variable(cost=toll, upper=self._count[arc], whole=True)
            balance[tail][arc], balance[head][arc] = -1, 1
            on_leg[leg >> 1].append(arc)
        for node, terms in balance.items():
            self.model.between(arcs.demand[node], arcs.demand[node], terms)
        self._trunks = {leg: self._add_trunks(leg, riding) for leg, riding in on_leg.items()}
        if no_split:
            self._add_partners()

    def _add_trunks(self, leg: int, riding: list[int]) -> dict[int, float]:
        """Give a leg room for its arcs. Return the capacity of each of its variables."""
        flows, model, size = self._flows, self.model, self._size
        prices, spare = [*flows.price[leg].tolist(), np.inf], flows.spare[leg]
        trunks = {
            model.variable(cost=prices[tier], whole=True): float(capacity)
            for tier, capacity in enumerate(flows.capacity)
            if prices[tier] < prices[tier + 1] and capacity
        }
        # Circuits of a size or more need trunks that can hold one, and each trunk holds only so many.
        for least in sorted({size[arc] for arc in riding}):
            large = [arc for arc in riding if size[arc] >= least]
            rooms = {y: -capacity for y, capacity in trunks.items() if capacity >= least}
            model.at_most(spare, {arc: size[arc] for arc in large} | rooms)
            places = {y: -_fitting(-room, least) for y, room in rooms.items()}
            model.at_most(_fitting(spare, least), dict.fromkeys(large, 1.0) | places)
        for arc in riding:
            most = self._count[arc]
            places = {
                y: -min(most, _fitting(room, size[arc])) for y, room in trunks.items() if room >= size[arc]
            }
            model.at_most(_fitting(spare, size[arc]), {arc: 1.0} | places)
        return trunks

    def _add_partners(self) -> None:
        """At an add-drop site, a leg needs a trunk for each other leg that it hands circuits to."""
        flows, model, arcs = self._flows, self.model, self._flows.arcs
        traffic, sites, legs = flows.traffic, list(flows.legs.sites), arcs.leg.tolist()
        turning: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for node in np.flatnonzero(arcs.demand == 0):
            arriving, leaving = (np.flatnonzero(ends == node).tolist() for ends in (arcs.head, arcs.tail))
            if not arriving or not leaving:
                continue
            site = flows.legs.source[legs[leaving[0]]]
            if traffic.level(sites[site], traffic.task.settings.switching) != ADM:
                continue
            parts: dict[int, Terms] = {arc: {arc: -1} for arc in arriving + leaving}
            for one in arriving:
                for other in leaving:
                    turn = model.variable()
                    parts[one][turn] = parts[other][turn] = 1
                    ends = legs[one] ^ 1, legs[other]
                    turning[min(ends), max(ends)][turn] = one
            for terms in parts.values():
                model.between(0, 0, terms)
        partners: defaultdict[int, Terms] = defaultdict(dict)
        for ends, turns in turning.items():
            pairs = model.variable(whole=True)
            for turn, arc in turns.items():
                model.at_most(0, {turn: 1, pairs: -self._count[arc]})
            for end in ends:
                partners[end][pairs] = 1
        for end, terms in partners.items():
            lit = sum(1 for channel in traffic.lit if channel.leg in (end, end ^ 1))
            model.at_most(lit, terms | dict.fromkeys(self._trunks[end >> 1], -1))


def _fitting(room: float, size: float) -> float:
    """Return how many circuits of a size fit, never too few for rounding."""
    return float(int(room / size + 1e-9))

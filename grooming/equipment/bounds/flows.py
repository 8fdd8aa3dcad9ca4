"""The problem as flows over legs, which every bound starts from.

In any plan, take each longest chain of channels with the same circuits as one trunk. Every hand-over
between trunks is then paid for, and a trunk costs at least the cheapest of its tier on its leg. What
is left out is the no-split rule, and which trunk of a leg each circuit rides.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from grooming.equipment.legs import Floats, Ints
from grooming.equipment.traffic import Traffic
from grooming.equipment.trunks import BITS_PER_GBPS


class Arcs(NamedTuple):
    """Each directed `leg` that a `commodity` may ride, ordered by leg, from node `tail` to node `head`.

    A node is a commodity at a site. `toll` is what a circuit pays to be handed on at the head. By node,
    `demand` is the circuits that end there less those that begin, and `owner` is the commodity.
    """

    commodity: Ints
    leg: Ints
    tail: Ints
    head: Ints
    toll: Floats
    demand: Floats
    owner: Ints


class Flows:
    """A commodity is the circuits of one group and size: it has a `size` in Gb/s and a `count`.

    By leg: the `spare` Gb/s of its lit channels, and the least `rate` of a Gb/s on a new trunk. By
    tier: the Gb/s of `capacity` that the circuits can fill. By site: the `toll` of a Gb/s.
    """

    def __init__(self, traffic: Traffic) -> None:
        self.traffic, self.legs, self.price = traffic, traffic.legs, traffic.real_trunks.price
        self.routes = [traffic.choices[group] for group, _ in traffic.commodities]
        self.bits = np.array([size for _, size in traffic.commodities])
        self.size = self.bits / BITS_PER_GBPS
        self.count = np.array([len(circuits) for circuits in traffic.commodities.values()], float)
        unit = math.gcd(*self.bits.tolist())
        self.capacity_bits = np.array(traffic.trunks.capacity) // unit * unit
        self.capacity = self.capacity_bits / BITS_PER_GBPS
        self.spare = np.zeros(len(self.legs))
        for lit in traffic.lit:
            if lit.leg is not None:
                self.spare[lit.leg >> 1] += (lit.capacity - lit.load) // unit * unit / BITS_PER_GBPS
        usable = self.capacity > 0
        self.rate = (self.price[:, usable] / self.capacity[usable]).min(axis=1)
        self.rate[np.isinf(self.rate) & (self.spare > 0)] = 0
        self.toll = self._tolls()

    def _tolls(self) -> Floats:
        task = self.traffic.task
        # A trunk that has lit channels is not on the price list, so its hand-overs are made free instead.
        room = {
            c.id: (c, lit) for c, lit in zip(task.lit, self.traffic.lit, strict=True) if lit.leg is not None
        }
        free = {site for c, lit in room.values() if not lit.riders for site in (c.route[0], c.route[-1])}
        free |= {
            h.site for h in self.traffic.lit_hand_overs if not h.switched and room.keys() >= {*h.channels}
        }
        paid = dict.fromkeys(("adm", "otn"), task.catalogue.switching_price_per_gbps)
        return np.array([0 if s in free else paid.get(task.switching_at(s), np.inf) for s in self.legs.sites])

    @cached_property
    def through_rate(self) -> Floats:
        """The least that a Gb/s costs along each leg, if every trunk is full."""
        through: Floats = self.rate.copy()
        for legs, before, after in self.legs.cuts():
            chains = through[before >> 1] + self.toll[self.legs.source[after]] + through[after >> 1]
            through[legs] = np.minimum(through[legs], chains.min(axis=0))
        return through

    def full_trunks_bound(self) -> float:
        """Return what the circuits would cost if every trunk were full, less what spare room could save."""
        through, spare = self.through_rate.tolist(), self.spare > 0
        rates = [min([through[leg >> 1] for leg in routes]) for routes in self.routes]
        return math.fsum(self.size * self.count * rates) - math.fsum(self.spare[spare] * self.rate[spare])

    @cached_property
    def most_arcs(self) -> int:
        """A number that the arcs do not exceed."""
        steps = self.legs.steps[[leg >> 1 for routes in self.routes for leg in routes]].astype(np.int64)
        return int((steps * (steps + 1) // 2).sum())

    def tails(self) -> tuple[Ints, Ints, Ints]:
        """Return the commodity, the whole route and the rest of it, for each stop that a route leaves."""
        commodity = np.repeat(np.arange(len(self.routes)), [len(routes) for routes in self.routes])
        whole = np.array([leg for routes in self.routes for leg in routes], np.int32)
        position, rest = self.legs.tails(whole)
        return commodity[position], whole[position], rest

    @cached_property
    def arcs(self) -> Arcs:
        """The arcs. A commodity's routes share those that they have in common."""
        legs, commodities = self.legs, len(self.routes)
        owner, _, rest = self.tails()
        position, backward = legs.tails(rest ^ 1)
        leg, commodity = np.divmod(
            np.unique((backward ^ 1) * np.int64(commodities) + owner[position]), commodities
        )
        first = np.array([routes[0] for routes in self.routes])
        source, sink, start, end = (
            legs.source[first],
            legs.source[first ^ 1],
            legs.source[leg],
            legs.source[leg ^ 1],
        )
        toll = np.where(end == sink[commodity], 0, self.toll[end] * self.size[commodity])
        boards = (start == source[commodity]) | np.isfinite(self.toll[start])
        tier = np.searchsorted(self.capacity_bits, self.bits).clip(max=len(self.capacity) - 1)[commodity]
        fits = np.isfinite(self.price[leg >> 1, tier]) | (self.spare[leg >> 1] >= self.size[commodity])
        kept = boards & fits & np.isfinite(toll)
        commodity, every = commodity[kept], np.arange(commodities)
        ends = (commodity, start[kept]), (commodity, end[kept]), (every, source), (every, sink)
        nodes, node = np.unique(
            np.concatenate([k * len(legs.sites) + v for k, v in ends]), return_inverse=True
        )
        tail, head, first_node, last_node = np.split(node, np.cumsum([len(k) for k, _ in ends[:3]]))
        demand = np.zeros(len(nodes))
        demand[first_node], demand[last_node] = -self.count, self.count
        return Arcs(commodity, leg[kept], tail, head, toll[kept], demand, nodes // len(legs.sites))

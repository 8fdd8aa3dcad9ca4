"""The task as flows of circuits over hops, each of which buys whole channels.

In any plan, count each longest run of channels with the same circuits as one regenerated channel. Every
hand-over that remains is then paid for, and each channel costs at least the cheapest of its capacity.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.ends import EndPrices
from grooming.equipment.bounds.traffic import SLACK_KM, Commodity, Traffic, least_sums
from grooming.equipment.hops import BITS_PER_GBPS, Floats, HopPrices, Ints, room_in
from grooming.model.equipment.catalogue import Mode

_MOST_UNITS = 40  # in the largest channel


class Arcs(NamedTuple):
    """Each directed `hop` that a `commodity` may ride."""

    commodity: Ints
    hop: Ints


class Flows:
    """The flows of one group of commodities, each of which has a `size` and a `volume`.

    Those are in units, of which each channel's `capacity` has a whole number. A `whole` commodity's
    circuits each take whole units. `price` is by hop and capacity. The lit channels of a hop have
    `spare_units`, and beside those a `spare_rest` that only other commodities can use.

    Where the routes are too many to list, a hop is any way between two sites, priced as the shortest.
    """

    def __init__(self, traffic: Traffic, group: Sequence[Commodity], ends: EndPrices) -> None:
        self.traffic, self.group, self._ends = traffic, group, ends
        self.starts = np.array([each.source for each in group])
        self.stops = np.array([each.target for each in group])
        kinds = {(each.size, each.sample.client): each for each in group}.values()
        modes = [mode for mode in traffic.task.catalogue.modes if any(each.fits(mode) for each in kinds)]
        self._modes = modes
        self.rooms = sorted({room_in(mode) for mode in modes})
        end_prices = ends.of_modes(modes, group)
        if traffic.hops:
            self.source, self.price = traffic.hops.source, HopPrices(traffic.hops, modes, end_prices).price
        else:
            self.source, self.price = self._price_site_pairs(modes, end_prices)

        sizes = np.array([each.size for each in group])
        grain = math.gcd(*sizes.tolist())
        filled = np.array(self.rooms, np.int64) // grain * grain
        unit = math.gcd(*filled.tolist())
        if (finer := math.gcd(unit, int(sizes.max()))) > grain:
            unit = finer  # so that the largest circuits are whole, and some others are not
        # Rounding capacities up to a coarser unit can only lower the bound.
        unit = max(unit, int(filled.max(initial=1)) // _MOST_UNITS)
        self.capacity: Ints = -(-filled // unit)
        self.size: Floats = sizes / unit
        self.volume: Floats = self.size * [each.circuits for each in group]
        self.whole = sizes % unit == 0
        self.spare_units, self.spare_rest = np.zeros(len(self.price), np.int64), np.zeros(len(self.price))
        for room in traffic.rooms:
            hop, spare = self._hop_of(room.channel.route) >> 1, room.spare // grain * grain
            self.spare_units[hop] += spare // unit
            self.spare_rest[hop] += spare % unit / unit
        # The price of a unit on each hop if its channels are full.
        self.unit_price: Floats = (self.price / self.capacity).min(axis=1, initial=np.inf)
        self.unit_price[np.isinf(self.unit_price) & (self.spare_units + self.spare_rest > 0)] = 0

        hand_over = {each.size: ends.hand_over(each.size / BITS_PER_GBPS) for each in kinds}
        self._hand_over = np.array([hand_over[each.size] for each in group]) / self.size

    def small_price(self) -> Floats:
        """Return the `price` of channels for the commodities that are not whole, which few cards may take."""
        small = [each for each, whole in zip(self.group, self.whole, strict=True) if not whole]
        modes = [mode for mode in self._modes if any(each.fits(mode) for each in small)]
        usual, own = self._ends.of_modes(modes, self.group), self._ends.of_modes(modes, small, serving=True)
        served = np.isfinite(own)
        dearer = np.subtract(own, usual, out=np.full(own.shape, np.inf), where=served).min(
            axis=0, initial=np.inf
        )
        largest = max((room_in(m) for m, row in zip(modes, served, strict=True) if row.any()), default=0)
        ends = dearer[self.source[::2], None] + dearer[self.source[1::2], None]
        return np.where(np.array(self.rooms) <= largest, self.price + ends, np.inf) if small else self.price

    @cached_property
    def levels(self) -> np.ndarray:
        """What each site may do. It is "free" where a lit channel may pass a circuit on for nothing."""
        traffic = self.traffic
        rooms = {room.channel.id: room for room in traffic.rooms}
        free = {h.site for h in traffic.lit_hand_overs if not h.switched and rooms.keys() >= {*h.channels}}
        beside_room: set[str] = set()
        for room in rooms.values():
            (beside_room if room.load else free).update((room.channel.route[0], room.channel.route[-1]))
        levels: dict[str, str] = {site: traffic.task.switching_at(site) for site in traffic.position}
        # Partners are counted only among new channels.
        levels |= {site: "otn" for site in beside_room if levels[site] == "adm"}
        return np.array([*(levels | dict.fromkeys(free, "free")).values()])

    def hand_over_price(self, commodity: Ints, site: Ints) -> Floats:
        """Return the price of a unit of each commodity that arrives at each site, to pass on or to end."""
        paid = np.where(np.isin(self.levels, ("adm", "otn"))[site], self._hand_over[commodity], np.inf)
        at_end = (site == self.starts[commodity]) | (site == self.stops[commodity])
        return np.where(at_end | (self.levels == "free")[site], 0, paid)

    @cached_property
    def unit_distances(self) -> Floats:
        """The least that a unit costs between each two sites, on any hops, if every channel is full."""
        # Each hop bears half a hand-over at each end. One that is ruled out is only made dear.
        half = np.minimum(self.passing, self.unit_price[np.isfinite(self.unit_price)].max(initial=0)) / 2
        direct, (one, other) = np.full((len(half),) * 2, np.inf), self.source.reshape(-1, 2).T
        np.minimum.at(direct, (one, other), self.unit_price + half[one] + half[other])
        distances: Floats = np.maximum(0, least_sums(direct) - half - half[:, None])
        return distances

    @cached_property
    def passing(self) -> Floats:
        """The least price of handing a unit over at each site."""
        paid = np.where(np.isin(self.levels, ("adm", "otn")), self._hand_over.min(), np.inf)
        return np.where(self.levels == "free", 0, paid)

    @property
    def most_arcs(self) -> int:
        """About how many arcs there are, before they are listed."""
        return int(self._arcs_of_each.sum())

    def largest(self, arcs: int) -> "Flows":
        """Return the flows of the commodities that weigh most, with about so many arcs. They cost no more."""
        weight = self.volume * self.traffic.km[self.starts, self.stops] / np.maximum(1, self._arcs_of_each)
        order = np.argsort(-weight, kind="stable")
        count = max(1, int(np.searchsorted(self._arcs_of_each[order].cumsum(), arcs, side="right")))
        return Flows(self.traffic, [self.group[k] for k in sorted(order[:count])], self._ends)

    @cached_property
    def _arcs_of_each(self) -> Ints:
        if hops := self.traffic.hops:
            steps = ([hops.steps[hops.along(route) >> 1] for route in each.routes] for each in self.group)
            return np.array([sum(n * (n + 1) // 2 for n in own) for own in steps])
        return np.array(
            [max(len(self._sites_within_reach(each)), len(each.routes[0])) ** 2 // 2 for each in self.group]
        )

    @cached_property
    def arcs(self) -> Arcs:
        """The arcs, in the order of their hops. A commodity's routes share those that they have in common."""
        count = len(self.group)
        if hops := self.traffic.hops:
            owner = np.repeat(np.arange(count), [len(each.routes) for each in self.group])
            route, hop = hops.parts(np.array([hops.along(r) for each in self.group for r in each.routes]))
            keys = np.unique(hop * count + owner[route])
        else:
            keys = np.concatenate([self._site_pairs(each) * count + k for k, each in enumerate(self.group)])
            keys.sort()
        hop, commodity = (each.astype(np.int32) for each in np.divmod(keys, count))
        kept = np.isfinite(self.unit_price)[hop >> 1]
        may_pass = np.isfinite(self.hand_over_price(np.arange(count)[:, None], np.arange(len(self.levels))))
        kept &= may_pass[commodity, self.source[hop]] & may_pass[commodity, self.source[hop ^ 1]]
        return Arcs(commodity[kept], hop[kept])

    def _hop_of(self, route: tuple[str, ...]) -> int:
        traffic = self.traffic
        if traffic.hops:
            return traffic.hops.along(route)
        return int(_hop_between(np.array(traffic.position[route[0]]), np.array(traffic.position[route[-1]])))

    def _price_site_pairs(self, modes: Sequence[Mode], end_prices: Floats) -> tuple[Ints, Floats]:
        """Return the source of each directed hop between two sites, and the prices of its channels."""
        km, sites = self.traffic.km, self.traffic.task.network.sites
        pairs = np.tril_indices(len(sites), -1)
        direct, columns = np.full(km.shape, np.inf), []
        passive = np.array([site.switching == "passive" for site in sites])
        passive[self.starts] = passive[self.stops] = False
        end_prices = np.where(passive, np.inf, end_prices)
        for room in self.rooms[::-1]:
            for mode, at_site in zip(modes, end_prices, strict=True):
                if room_in(mode) == room:
                    reaches = np.isfinite(km) & (km <= (mode.reach_km or math.inf) + SLACK_KM)
                    direct = np.minimum(direct, np.where(reaches, at_site[:, None] + at_site, np.inf))
            columns.append(least_sums(direct)[pairs])
        return np.column_stack(pairs).ravel(), np.array(columns[::-1]).reshape(-1, len(pairs[0])).T

    def _sites_within_reach(self, commodity: Commodity) -> Ints:
        km = self.traffic.km
        longest = -1 if commodity.longest_km is None else commodity.longest_km + SLACK_KM
        return np.flatnonzero(km[commodity.source] + km[commodity.target] <= longest)

    def _site_pairs(self, commodity: Commodity) -> Ints:
        """Return the directed hops between two sites that a commodity may ride."""
        km, near = self.traffic.km, self._sites_within_reach(commodity)
        one, other = near[near != commodity.target, None], near[near != commodity.source]
        length = km[commodity.source, one] + km[one, other] + km[other, commodity.target]
        allowed = (length <= (commodity.longest_km or 0) + SLACK_KM) & (one != other)
        found = [_hop_between(one, other)[allowed]]
        for route in commodity.routes:
            if (self.traffic.task.network.length_km(route) or 0) > (commodity.longest_km or -1):
                sites = np.array([self.traffic.position[site] for site in route])
                found.append(_hop_between(*sites[np.array(np.triu_indices(len(sites), 1))]))
        return np.unique(np.concatenate(found)) if len(found) > 1 else found[0]


def _hop_between(one: Ints, other: Ints) -> Ints:
    """Return the directed hops between sites, numbered as the lower triangle of a table of all pairs."""
    high, low = np.maximum(one, other), np.minimum(one, other)
    hops: Ints = high * (high - 1) + 2 * low + (one < other)
    return hops

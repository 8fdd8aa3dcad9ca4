"""The plan with no switching, in which circuits share a trunk only from end to end."""

import math
from collections.abc import Sequence
from functools import cached_property

from grooming.equipment.bin_packing import Packing
from grooming.equipment.loading import Loading
from grooming.equipment.traffic import Traffic
from grooming.equipment.trunks import Packer, Trunks

_UNEVEN_PACKING_SECONDS = 1.0  # counted work, for all the routes together


class Muxponders:
    """The `loading` that packs each group's circuits on its cheapest routes, and uses no lit channel."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self._packer = Packer(traffic.sizes, traffic.trunks.capacity, _UNEVEN_PACKING_SECONDS)
        self.loading = self._loading()

    def _loading(self) -> Loading:
        traffic, trunks = self._traffic, self._traffic.trunks
        rides, costs, trunk = [], [], len(traffic.lit)
        for routes, circuits in zip(traffic.choices, traffic.members, strict=True):
            packing = self._pack(circuits, routes, trunks)
            for riders, sizes in zip(self._packer.trunks(circuits, packing), packing.contents, strict=True):
                route = routes[0]
                if len(routes) > 1:
                    prices = [trunks.price_of(leg, sum(sizes)) for leg in routes]
                    route = routes[prices.index(min(prices))]
                rides += [(circuit, route, trunk, route) for circuit in riders]
                trunk += 1
            costs.append(packing.cost)
        return Loading.of(rides, math.fsum(costs))

    @cached_property
    def real_cost(self) -> float:
        """What the circuits cost on muxponders at the catalogue's prices alone."""
        traffic = self._traffic
        if not traffic.task.spectrum_prices:
            return self.loading.cost
        groups = zip(traffic.members, traffic.choices, strict=True)
        return math.fsum(
            self._pack(circuits, routes, traffic.real_trunks).cost for circuits, routes in groups
        )

    @cached_property
    def bound(self) -> float:
        """A cost that the new channels of no plan without switching are below."""
        traffic = self._traffic
        helped = self._routes_with_spare_room()
        return math.fsum(
            self._pack(circuits, routes, traffic.real_trunks).bound
            for routes, circuits in self._rivals()
            if helped.isdisjoint(routes)
        )

    @cached_property
    def unbeatable(self) -> bool:
        """Whether no loading without switching costs less, at the prices that the search sees."""
        traffic = self._traffic
        least = (self._pack(circuits, routes, traffic.trunks).bound for routes, circuits in self._rivals())
        return not self._routes_with_spare_room() and math.fsum(least) >= self.loading.cost * (1 - 1e-12)

    def _pack(self, circuits: Sequence[int], routes: Sequence[int], trunks: Trunks) -> Packing:
        rows = [trunks.price[leg >> 1].tolist() for leg in routes]
        return self._packer.packing(circuits, rows[0] if len(rows) == 1 else list(map(min, *rows)))

    def _rivals(self) -> list[tuple[Sequence[int], Sequence[int]]]:
        """Return the groups' routes and circuits, merging groups that could share a trunk."""
        merged: dict[int, tuple[Sequence[int], Sequence[int]]] = {}
        for routes, circuits in zip(self._traffic.choices, self._traffic.members, strict=True):
            both: tuple[Sequence[int], Sequence[int]] = routes, circuits
            for other in {merged[leg][0][0]: merged[leg] for leg in routes if leg in merged}.values():
                both = sorted({*both[0], *other[0]}), [*both[1], *other[1]]
            merged.update(dict.fromkeys(both[0], both))
        return [both for leg, both in merged.items() if leg == both[0][0]]

    def _routes_with_spare_room(self) -> set[int]:
        """Return the routes of circuits in service beside spare room, and those over an empty channel."""
        traffic, legs = self._traffic, self._traffic.legs
        if not traffic.has_spare_room:
            return set()
        roomy = {c.id for c, lit in zip(traffic.task.lit, traffic.lit, strict=True) if lit.leg is not None}
        beside = (legs.find(c.route) for c in traffic.in_service.circuits if roomy.issuperset(c.rides))
        over = {lit.leg & ~1 for lit in traffic.lit if lit.leg is not None and not lit.riders}
        for leg in (2 * legs.steps.argsort()).tolist() if over else ():
            parts = legs.without_last[leg] & ~1, legs.without_first[leg] & ~1
            if legs.steps[leg >> 1] > 1 and not over.isdisjoint(parts):
                over.add(leg)
        return over | {leg & ~1 for leg in beside if leg is not None}

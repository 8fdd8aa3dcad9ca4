"""The cheapest filters or ROADM degrees for the channels that end at a site or pass it.

A fibre end is a number, as `Fibres` defines it. A set of channels on one fibre is a number too, with a
bit for each channel's slot. On a fixed grid, a slot is a channel's position on the grid.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from grooming.model.equipment.catalogue import Filter, Roadm
from grooming_topologies.network import Site

# The channels of a site, by a fibre end and the end that they pass to. For those that end at the site,
# the second number is below 0, and is given by `ending`.
Traffic = frozenset[tuple[tuple[int, int], int]]

_CACHED = 200_000


class Unit(NamedTuple):
    """A filter or a degree, with the slots that it `takes` off the fibre. `id` is set if it is installed."""

    part: str
    price: float
    drop_db: float
    express_db: float | None
    takes: int = 0
    is_degree: bool = False
    id: str = ""
    shelf_slots: int = 0

    @classmethod
    def of(cls, kind: Filter | Roadm, first: int = 0, name: str = "") -> "Unit":
        """Return a degree, or a filter whose block starts at the `first` slot."""
        block = ((1 << kind.channels) - 1) << first if isinstance(kind, Filter) else 0
        return cls(kind.part, kind.price, kind.drop_db, kind.express_db, block, not block, name, kind.slots)


Chain = tuple[Unit, ...]  # from the link inwards


class Choices(NamedTuple):
    """What a site must have, if it can use it: `units` at the head of their ends' chains, and `joins`."""

    units: tuple[tuple[int, Unit], ...] = ()
    joins: tuple[tuple[int, int], ...] = ()


class Node(NamedTuple):
    """The chain of each fibre end, and the ends that are joined. It has no finite price if none will do."""

    price: float
    chains: Mapping[int, Chain]
    joins: tuple[tuple[int, int], ...] = ()


IMPOSSIBLE = Node(math.inf, {})


def ending(hops: int, first: bool) -> int:
    """Return what stands in `Traffic` for the `first` or the last end of a channel of so many hops."""
    return -2 * hops - first


def loss_db(chain: Chain, slot: int) -> float:
    """Return what a channel loses between the link and its port, or the chain's last express port."""
    loss = 0.0
    for unit in chain:
        if unit.takes >> slot & 1:
            return loss + unit.drop_db
        loss += unit.express_db or 0
    return loss


def taken_by(units: Iterable[Unit]) -> int:
    """Return the slots that any of the units takes."""
    slots = 0
    for unit in units:
        slots |= unit.takes
    return slots


class NodeDesigner:
    """Designs nodes from the catalogue's filters and degrees, round what is `installed` at each site."""

    def __init__(
        self,
        filters: Sequence[Filter],
        degrees: Sequence[Roadm],
        slots: int,
        installed: Mapping[str, Choices],
    ) -> None:
        fitting = (Unit.of(kind) for kind in filters if kind.channels <= slots)
        # Of two chains at one price, the first that is found stays, so the larger filters are tried first.
        self.filters = sorted(fitting, key=lambda unit: (-unit.takes, unit.drop_db))
        self.degrees = sorted(map(Unit.of, degrees), key=lambda unit: (unit.price, unit.drop_db))
        self._blocks = [
            (unit.takes.bit_length(), [unit._replace(takes=unit.takes << first) for first in range(slots)])
            for unit in self.filters
        ]
        self.slots, self._installed = slots, installed
        self.node = lru_cache(_CACHED)(self._node)
        self._cover = lru_cache(_CACHED)(self._cheapest_cover)

    def may_have_roadm(self, site: Site) -> bool:
        """Return whether a site may get degrees. A passive one does only for want of filters."""
        unsuited = site.node is None and site.switching == "passive" and self.filters
        return bool(self.degrees) and site.node != "filters" and not unsuited

    def most_ports(self, site: Site) -> float:
        """Return how many channels can end at one fibre end of a site."""
        filters = self.filters if site.node != "roadm" else []
        if self.may_have_roadm(site) or any(unit.express_db is not None for unit in filters):
            return math.inf
        return max((unit.takes.bit_count() for unit in filters), default=1)

    def _node(self, site: Site, traffic: Traffic, choices: Choices) -> Node:
        """Return the cheapest node that has these choices."""
        installed = self._installed.get(site.id, Choices())
        on: defaultdict[int, int] = defaultdict(int)
        for (end, other), slots in traffic:
            on[end] |= slots
            if other >= 0:
                on[other] |= slots
        heads: dict[int, Chain] = dict.fromkeys(sorted(on), ())
        for end, unit in (*installed.units, *choices.units):
            if end in on and (unit.id or unit.is_degree or unit.takes & on[end] & ~taken_by(heads[end])):
                heads[end] += (unit,)
        kinds = {unit.is_degree for head in heads.values() for unit in head}
        filtered = roadm = IMPOSSIBLE
        if site.node != "roadm" and True not in kinds:
            filtered = self._filtered(traffic, on, heads, (*installed.joins, *choices.joins))
        if self.may_have_roadm(site) and False not in kinds and filtered.price > self.degrees[0].price:
            roadm = self._roadm(traffic, on, heads, everywhere=site.node == "roadm")
        return roadm if roadm.price < filtered.price else filtered

    def _roadm(
        self, traffic: Traffic, on: Mapping[int, int], heads: Mapping[int, Chain], *, everywhere: bool
    ) -> Node:
        dropped = {
            end: on[end] for end, head in heads.items() if everywhere or head or on[end].bit_count() > 1
        }
        for (end, other), slots in traffic:
            if end in dropped and other in dropped:
                dropped[end] &= ~slots
                dropped[other] &= ~slots
        degrees = {end: (*heads[end], *self.degrees)[0]._replace(takes=dropped[end]) for end in dropped}
        chains: dict[int, Chain] = {end: (degrees[end],) if end in degrees else () for end in heads}
        return Node(sum(degree.price for degree in degrees.values()), chains)

    def _filtered(
        self,
        traffic: Traffic,
        on: Mapping[int, int],
        heads: Mapping[int, Chain],
        wanted: Sequence[tuple[int, int]],
    ) -> Node:
        """Patch every passing channel from filter to filter, and then join the ends where that saves most."""

        def chain(end: int, express: int) -> tuple[float, Chain]:
            head = heads[end]
            if not head and on[end].bit_count() == 1:
                return 0, ()
            closed = sum(unit.express_db is None for unit in head)
            if closed > (not express):
                return math.inf, ()
            price, rest = self._cover(on[end] & ~express & ~taken_by(head), express, not (closed or express))
            return price + sum(unit.price for unit in head), rest

        chosen = {end: chain(end, 0) for end in heads}
        offers = []
        for (end, other), slots in traffic:
            if other >= 0 and (express := slots & ~taken_by(heads[end] + heads[other])):
                one, two = chain(end, express), chain(other, express)
                extra = one[0] + two[0] - chosen[end][0] - chosen[other][0]
                rank = wanted.index((end, other)) if (end, other) in wanted else len(wanted)
                if one[0] + two[0] < math.inf and (extra <= 0 or rank < len(wanted)):
                    offers.append((rank, extra, end, other, one, two))
        joins: list[tuple[int, int]] = []
        for *_, end, other, one, two in sorted(offers):
            if not any(end in join or other in join for join in joins):
                joins.append((end, other))
                chosen[end], chosen[other] = one, two
        chains = {end: _in_order(heads[end], rest, end, traffic) for end, (_, rest) in chosen.items()}
        return Node(sum(price for price, _ in chosen.values()), chains, tuple(joins))

    def _cheapest_cover(self, dropped: int, express: int, may_close: bool) -> tuple[float, Chain]:
        """Return filters whose blocks hold the `dropped` slots and none that are to pass, with their price.

        If the chain `may_close`, one of them needs no express port.
        """
        if not dropped:
            return 0, ()
        if dropped >> self.slots:
            return math.inf, ()
        lowest = dropped & -dropped
        above = (express | 1 << self.slots) & -lowest
        room = (above & -above).bit_length() - 1  # the first slot above that no block may take
        best: tuple[float, Chain] = math.inf, ()
        for size, blocks in self._blocks:
            first = min(lowest.bit_length() - 1, room - size)
            if first < 0 or (unit := blocks[first]).takes & express or unit.price >= best[0]:
                continue
            if may_close or unit.express_db is not None:
                price, rest = self._cover(
                    dropped & ~unit.takes, express, may_close and unit.express_db is not None
                )
                if unit.price + price < best[0]:
                    best = unit.price + price, (unit, *rest)
        return best


def _in_order(head: Chain, rest: Chain, end: int, traffic: Traffic) -> Chain:
    """Return the chain in which channels that have come furthest are dropped first.

    A channel's two ends go in opposite orders, to even out the loss. A filter with no express port is last.
    """
    if len(rest) > 1:
        ends_here = sorted((other, slots) for (here, other), slots in traffic if here == end and other < 0)

        def place(unit: Unit) -> tuple[float, int]:
            furthest = next((other for other, slots in ends_here if slots & unit.takes), None)
            if furthest is None:
                return -math.inf, 0
            return furthest, unit.takes if furthest % 2 else -unit.takes

        rest = tuple(sorted(rest, key=place))
    chain = head + rest
    return tuple(sorted(chain, key=lambda unit: unit.express_db is None)) if len(chain) > 1 else chain

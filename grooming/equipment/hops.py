"""The hops of some routes, and the least price of a channel on each.

A *hop* is a part of a route between two sites at which a channel may end. Channels that are joined by
regenerators carry the same circuits, so here they count as one regenerated channel on a longer hop.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grooming.equipment.reach import Reach
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Network, Route

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]

# Sizes and loads are whole bits a second, so that they add up exactly.
BITS_PER_GBPS = 10**9
# A regenerator must save more than rounding could, or the fewer channels are kept.
_SAVING = 1 - 1e-12


def bits(gbps: float) -> int:
    """Return a circuit's size."""
    return max(1, round(gbps * BITS_PER_GBPS))


def room_in(mode: Mode) -> int:
    """Return the greatest load of a mode."""
    return bits(mode.gbps + LOAD_SLACK_GBPS / 2)


class Hops:
    """The hops of some routes, which share those that they have in common.

    Hop k is numbered 2k in one direction and 2k + 1 in the other, so `hop >> 1` forgets the direction and
    `hop ^ 1` reverses it. By k there are the `routes`, and the `steps`: how many shortest hops it spans.
    By directed hop there are the `source`, a position in the network's sites, and the hops that are one
    step shorter, `without_last` and `without_first`.
    """

    def __init__(self, network: Network, routes: Iterable[Route], reach: Reach) -> None:
        passive = {site.id for site in network.sites if site.switching == "passive"}
        self.routes: list[Route] = []
        self._numbers: dict[Route, int] = {}
        for route in routes:
            self._add(route)
        shorter: list[int] = []
        steps = []
        for route in self.routes:  # which grows as it is read
            inner: Sequence[int] = range(1, len(route) - 1)
            if passive:
                inner = [k for k in inner if route[k] not in passive]
            steps.append(len(inner) + 1)
            if inner:
                shorter += self._add(route[: inner[-1] + 1]), self._add(route[inner[0] :]) ^ 1
            else:
                shorter += 0, 0
        self.steps: Ints = np.array(steps, np.int64)
        self.without_last: Ints = np.array(shorter, np.int64)
        self.without_first: Ints = self.without_last[np.arange(len(shorter)) ^ 1] ^ 1
        position = {site: k for k, site in enumerate(network.site)}
        self.source: Ints = np.array([position[r[end]] for r in self.routes for end in (0, -1)], np.int64)
        kinds: dict[tuple[str, ...], int] = {}
        names = (tuple([mode.name for mode in reach.modes(route)]) for route in self.routes)
        self._kind_of = np.array([kinds.setdefault(each, len(kinds)) for each in names], np.int64)
        self._kinds = list(kinds)

    def find(self, route: Route) -> int | None:
        """Return the directed hop that runs along a route, if there is one."""
        backward = route[0] > route[-1]
        number = self._numbers.get(route[::-1] if backward else route)
        return None if number is None else 2 * number + backward

    def along(self, route: Route) -> int:
        """Return the directed hop of one of the routes, or of a part of one."""
        return self._add(route)

    def route(self, hop: int) -> Route:
        """Return the sites of a directed hop."""
        return self.routes[hop >> 1][::-1] if hop & 1 else self.routes[hop >> 1]

    def works(self, hop: int, mode: Mode) -> bool:
        """Return whether a mode works on a directed hop, with no regenerator."""
        return mode.name in self._kinds[self._kind_of[hop >> 1]]

    def working(self, mode: Mode) -> NDArray[np.bool_]:
        """Return that for every hop."""
        return np.array([mode.name in names for names in self._kinds], bool)[self._kind_of]

    def cuts(self) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Yield hops of equally many steps, fewest first, with their parts before and after each inner site.

        The parts are directed hops, with a row for each site and a column for each hop.
        """
        for steps in range(2, self.steps.max(initial=0) + 1):
            hops = np.flatnonzero(self.steps == steps)
            before, after = [2 * hops], [2 * hops]
            for _ in range(steps - 1):
                before.append(self.without_last[before[-1]])
                after.append(self.without_first[after[-1]])
            yield hops, np.array(before[:0:-1]), np.array(after[1:])

    def parts(self, hops: Ints) -> tuple[Ints, Ints]:
        """Return every part of these directed hops, after the position in `hops` of the one that it is of."""
        owners, tails = self.tails(hops)
        position, parts = self._shortened(tails, self.without_last)
        return owners[position], parts

    def tails(self, hops: Ints) -> tuple[Ints, Ints]:
        """Like `parts`, but only those that run to the end."""
        return self._shortened(hops, self.without_first)

    @property
    def inner_sites(self) -> Ints:
        """The sites at which a circuit could change channel."""
        return np.unique(self.source[self.without_first[np.repeat(self.steps == 2, 2)]])

    @property
    def branch(self) -> bool:
        """Whether two routes run together and then part."""
        return bool(np.bincount(self.without_last[np.repeat(self.steps > 1, 2)], minlength=1).max() > 1)

    def beginnings(self, steps: int) -> Ints:
        """Return the first so many steps of each directed hop."""
        first = np.arange(len(self.source))
        while (longer := self.steps[first >> 1] > steps).any():
            first[longer] = self.without_last[first[longer]]
        return first

    def _shortened(self, hops: Ints, shorter: Ints) -> tuple[Ints, Ints]:
        owners, parts = [np.arange(len(hops))], [hops]
        while (longer := self.steps[parts[-1] >> 1] > 1).any():
            owners.append(owners[-1][longer])
            parts.append(shorter[parts[-1][longer]])
        return np.concatenate(owners), np.concatenate(parts)

    def _add(self, route: Route) -> int:
        backward = route[0] > route[-1]
        route = route[::-1] if backward else route
        number = self._numbers.setdefault(route, len(self.routes))
        if number == len(self.routes):
            self.routes.append(route)
        return 2 * number + backward


class HopPrices:
    """The cheapest channel of each capacity on each hop, regenerated where that is needed or pays.

    `end_prices` is by mode and site. `capacity` rises. `price` is by hop and capacity, and is infinite
    where no channel can do it.
    """

    def __init__(self, hops: Hops, modes: Sequence[Mode], end_prices: Floats) -> None:
        self._modes = modes
        self.capacity = sorted({room_in(mode) for mode in modes})
        shape = len(hops.routes), len(self.capacity)
        self.price: Floats = np.full(shape, np.inf)
        self._mode = np.zeros(shape, np.int16)
        for number, (mode, at_site) in enumerate(zip(modes, end_prices, strict=True)):
            both_ends = at_site[hops.source[::2]] + at_site[hops.source[1::2]]
            price = np.where(hops.working(mode), both_ends, np.inf)[:, None]
            better = (price < self.price) & (np.array(self.capacity) <= room_in(mode))
            self.price = np.where(better, price, self.price)
            self._mode[better] = number
        # The directed hops on either side of a regenerator, or -1 where there is none.
        self._before, self._after = np.full(shape, -1, np.int32), np.full(shape, -1, np.int32)
        for whole, before, after in hops.cuts():
            columns = np.arange(len(whole))
            for level, price in enumerate(self.price.T):
                regenerated = price[before >> 1] + price[after >> 1]
                site = regenerated.argmin(axis=0)
                pays = regenerated[site, columns] < price[whole] * _SAVING
                best, changed = (site[pays], columns[pays]), whole[pays]
                price[changed] = regenerated[best]
                self._before[changed, level], self._after[changed, level] = before[best], after[best]

    def price_of(self, hop: int, load: int) -> float:
        """Return the price of a channel for a load on a directed hop."""
        return float(self.price[hop >> 1, bisect_left(self.capacity, load)])

    def channels(self, hop: int, load: int) -> Iterator[tuple[int, Mode]]:
        """Yield the directed hop and the mode from each regenerator of that channel to the next, in order."""
        pending, level = [hop], bisect_left(self.capacity, load)
        while pending:
            hop = pending.pop()
            before, after = self._before.item(hop >> 1, level), self._after.item(hop >> 1, level)
            if before < 0:
                yield hop, self._modes[self._mode.item(hop >> 1, level)]
            else:
                pending += (before ^ 1, after ^ 1) if hop & 1 else (after, before)

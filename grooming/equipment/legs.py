"""Every part of a route that a channel could serve.

A *stop* of a route is one of its ends, or a site on it that is not passive. A *leg* runs from one stop
to a later one. Leg k is numbered 2k in one direction and 2k + 1 in the other, so `leg >> 1` forgets
the direction and `leg ^ 1` reverses it. Each leg points to the two that are one stop shorter, so
routes share their legs, and memory grows with the distinct legs alone.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grooming_topologies.network import Route

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]


class Legs:
    """The legs of some routes.

    By k: `routes`, and `steps`, the number of stops after the first. By directed leg: `without_last`
    and `without_first`, which are 0 for a leg of one step, and `source`, a position in `sites`.
    """

    def __init__(self, routes: Iterable[Route], passive: Collection[str]) -> None:
        self.routes: list[Route] = []
        self._numbers: dict[Route, int] = {}
        for route in routes:
            self._add(route)
        shorter: list[int] = []
        for route in self.routes:  # grows as it goes
            first, last = 1, len(route) - 2
            while first <= last and route[first] in passive:
                first += 1
            while first <= last and route[last] in passive:
                last -= 1
            inner = first <= last
            shorter += (self._add(route[: last + 1]), self._add(route[first:]) ^ 1) if inner else (0, 0)
        self.without_last: Ints = np.array(shorter, np.int32)
        self.without_first: Ints = self.without_last[np.arange(len(shorter)) ^ 1] ^ 1
        inner_passive = (sum(site in passive for site in r[1:-1]) if passive else 0 for r in self.routes)
        self.steps: Ints = np.array(
            [len(route) - 1 - skipped for route, skipped in zip(self.routes, inner_passive, strict=True)],
            np.int32,
        )
        self.without_first[np.repeat(self.steps == 1, 2)] = 0
        self.sites: dict[str, int] = {}
        ends = (site for route in self.routes for site in (route[0], route[-1]))
        self.source: Ints = np.array([self.sites.setdefault(s, len(self.sites)) for s in ends], np.int32)

    def __len__(self) -> int:
        return len(self.routes)

    def find(self, route: Route) -> int | None:
        """Return the directed leg that runs along a route, if there is one."""
        backward = route[0] > route[-1]
        number = self._numbers.get(route[::-1] if backward else route)
        return None if number is None else 2 * number + backward

    def route(self, leg: int) -> Route:
        """Return the sites of a directed leg."""
        return self.routes[leg >> 1][::-1] if leg & 1 else self.routes[leg >> 1]

    def cuts(self) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Yield legs with equally many inner stops, fewest first, and their parts before and after each.

        The parts are directed legs, with a row for each stop and a column for each leg.
        """
        for steps in range(2, self.steps.max(initial=0) + 1):
            legs = np.flatnonzero(self.steps == steps)
            before, after = [2 * legs], [2 * legs]
            for _ in range(steps - 1):
                before.append(self.without_last[before[-1]])
                after.append(self.without_first[after[-1]])
            yield legs, np.array(before[:0:-1]), np.array(after[1:])

    @cached_property
    def first_step(self) -> Ints:
        """The leg of one step, with no direction, with which each directed leg begins."""
        first = np.arange(2 * len(self), dtype=np.int32)
        while (longer := self.steps[first >> 1] > 1).any():
            first[longer] = self.without_last[first[longer]]
        return first >> 1

    def tails(self, legs: Ints) -> tuple[Ints, Ints]:
        """Return each part of the directed legs from a stop to the end, after its position in `legs`."""
        owners, tails = [np.arange(len(legs), dtype=np.int32)], [legs]
        while (longer := self.steps[tails[-1] >> 1] > 1).any():
            owners.append(owners[-1][longer])
            tails.append(self.without_first[tails[-1][longer]])
        return np.concatenate(owners), np.concatenate(tails)

    def _add(self, route: Route) -> int:
        backward = route[0] > route[-1]
        route = route[::-1] if backward else route
        number = self._numbers.setdefault(route, len(self.routes))
        if number == len(self.routes):
            self.routes.append(route)
        return 2 * number + backward

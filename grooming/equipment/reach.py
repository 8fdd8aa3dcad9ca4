"""Which modes work on a route."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Protocol

from grooming.model.amounts import REACH_SLACK_KM
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Network, Route


class Reach(Protocol):
    """The judge of whether a channel works."""

    def modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes in which one channel can run the whole route, in either direction."""


class DistanceReach:
    """A mode works on any route no longer than its `reach_km`."""

    def __init__(self, network: Network, modes: Sequence[Mode]) -> None:
        self._network, self._reaches = network, sorted({mode.reach_km or 0.0 for mode in modes})
        self._reaching = [
            [m for m in modes if (m.reach_km or 0.0) >= km] for km in (*self._reaches, math.inf)
        ]

    def modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes that reach as far as the route is long."""
        km = (self._network.length_km(route) or 0.0) - REACH_SLACK_KM
        return self._reaching[bisect_left(self._reaches, km)]


class ShortestHops:
    """Cuts routes at each site that is not passive. That gives the shortest channels that can serve them."""

    def __init__(self, network: Network, reach: Reach) -> None:
        self._passive = {site.id for site in network.sites if site.switching == "passive"}
        # The Gb/s of the fastest mode on one hop, and the least of those on a route. 0 if there is none.
        self.fastest_on = cache(lambda hop: max((mode.gbps for mode in reach.modes(hop)), default=0))
        self.fastest = cache(lambda route: min(map(self.fastest_on, self.of(route))))

    def of(self, route: Route) -> list[Route]:
        """Return the route's shortest hops, in order."""
        if self._passive.isdisjoint(route):
            return list(pairwise(route))
        inner = (k for k in range(1, len(route) - 1) if route[k] not in self._passive)
        return [route[start : end + 1] for start, end in pairwise([0, *inner, len(route) - 1])]

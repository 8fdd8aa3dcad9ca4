"""How fast a circuit a route can carry."""

from functools import cache
from itertools import pairwise

from grooming.equipment.reach import Reach
from grooming_topologies.network import Network, Route


class Stretches:
    """Cuts routes at each site that is not passive. That gives the shortest channels that can serve them."""

    def __init__(self, network: Network, reach: Reach) -> None:
        self._passive = {site.id for site in network.sites if site.switching == "passive"}
        # The Gb/s of the fastest mode on one stretch, and the least of those on a route. 0 if there is none.
        self.fastest_on = cache(lambda stretch: max((mode.gbps for mode in reach.modes(stretch)), default=0))
        self.fastest = cache(lambda route: min(map(self.fastest_on, self.of(route))))

    def of(self, route: Route) -> list[Route]:
        """Return the route's stretches, in order."""
        if self._passive.isdisjoint(route):
            return list(pairwise(route))
        inner = (k for k in range(1, len(route) - 1) if route[k] not in self._passive)
        return [route[start : end + 1] for start, end in pairwise([0, *inner, len(route) - 1])]

"""Which modes work on a route."""

from collections.abc import Sequence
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
        self._network, self._modes = network, modes

    def modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes that reach as far as the route is long."""
        km = (self._network.length_km(route) or 0.0) - REACH_SLACK_KM
        return [mode for mode in self._modes if km <= (mode.reach_km or 0.0)]

"""The routes that one demand may take on its own, or the reason why it has none."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from grooming.model.equipment.channels import KM_PER_MS, latency_km
from grooming.planning.engine import Engine
from grooming_topologies.demands import Demand
from grooming_topologies.network import Route
from grooming_topologies.routing import Router
from grooming_topologies.wording import listed

# Where passive sites put the shortest route out of reach, so many of the next shortest are tried.
_MOST_DETOURS = 50
_ROUNDING = 1e-7  # of the whole numbers by which routes are compared


class Routing(NamedTuple):
    """A demand's `Engine.sizes`, the routes of its working half and of any spare, or `why_none`."""

    sizes: Sequence[tuple[float, int]]
    working: tuple[Route, ...] = ()
    spare: tuple[Route, ...] = ()
    why_none: str = ""


def fixed_route(demand: Demand) -> Route | None:
    """Return the route that a demand gives, from its source."""
    if not demand.route:
        return None
    return demand.route if demand.route[0] == demand.source else demand.route[::-1]


def too_slow(demand: Demand, least_km: float) -> str:
    """Return the reason for rejecting a demand whose latency limit is below that of so many km."""
    least = math.ceil(least_km / KM_PER_MS * 1000) / 1000
    which = "on its given route" if demand.route or demand.via else "on any route"
    which = "for the longer of two diverse routes" if demand.protection else which
    return (
        f"its latency limit is {demand.max_latency_ms:g} ms, and the least possible {which} is {least:g} ms"
    )


class RouteFinder:
    """Finds routes within an engine's reach. No signal can cross the links that are `too_long`."""

    def __init__(self, engine: Engine[Any]) -> None:
        self._engine, self._network, self._settings = engine, engine.network, engine.settings
        self.too_long = {k for k in self._network.links if engine.beyond_reach((k.source, k.target))}
        self._within_reach = Router(self._network, avoid=self.too_long)
        self._choices = cache(self._within_reach.choices)

    @cached_property
    def _anywhere(self) -> Router:
        return Router(self._network)

    def routing(self, demand: Demand) -> Routing:
        """Return the routes that a demand may take if nothing ties it, the shortest first."""
        engine, settings = self._engine, self._settings
        routes = self.shortest(demand)
        sizes = engine.sizes(demand, routes) if demand.count else ()
        if not routes:
            return Routing(sizes, why_none=self.why_none(demand))
        stretch = settings.max_stretch
        if demand.max_latency_ms is not None:
            if (km := self._network.length_km(routes[0]) or 0) > (limit := latency_km(demand.max_latency_ms)):
                return Routing(sizes, why_none=too_slow(demand, km))
            stretch = max(1, limit / km * (1 - _ROUNDING)) if km else stretch
        if settings.routes > 1 and not (demand.route or demand.via):
            choices = self._choices(routes[0], settings.routes, stretch)
            routes = tuple(route for route in choices if not engine.beyond_reach(route))
        return Routing(sizes, routes)

    def shortest(self, demand: Demand) -> tuple[Route, ...]:
        """Return the demand's fixed or shortest route alone, or nothing if it has none."""
        beyond_reach = self._engine.beyond_reach
        if demand.route and (route := fixed_route(demand)):
            return () if beyond_reach(route) else (route,)
        shortest = self._within_reach.shortest(demand.source, demand.target, demand.via)
        if shortest and beyond_reach(shortest):
            detours = () if demand.via else self._choices(shortest, _MOST_DETOURS, float("inf"))
            shortest = next((route for route in detours if not beyond_reach(route)), None)
        return (shortest,) if shortest else ()

    def why_none(self, demand: Demand) -> str:
        """Return why `shortest` finds nothing."""
        network = self._network
        route = demand.route or self._anywhere.shortest(demand.source, demand.target, demand.via)
        if stretches := self._engine.beyond_reach(route) if route else []:
            if not demand.route:
                stretches = [
                    s for s in stretches if not self._within_reach.shortest(s[0], s[-1])
                ] or stretches
            links = [f"{network.link_label(s[0], s[-1])} ({network.length_km(s):,g} km)" for s in stretches]
            detour = "the route is fixed" if demand.route else "there is no way round"
            return f"{self._engine.reach_words()} cannot cross {listed(links)}, and {detour}"
        label = network.label
        through = f" through {listed([label(site) for site in demand.via])}" if demand.via else ""
        return f"no route from {label(demand.source)} to {label(demand.target)}{through}"

"""Turning demands into single lightpaths or circuits, each with its routes or a reason why it has none."""

from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any

from grooming.model.plans import Carried
from grooming.model.result import Rejection
from grooming.planning.engine import Engine, Request, Routed
from grooming.planning.protection.router import route_apart
from grooming.planning.protection.ties import tied_groups
from grooming.planning.routing.finder import RouteFinder, Routing
from grooming.planning.routing.requests import (
    demand_error,
    demand_fault,
    demand_names,
    request_names,
    spare_name,
)
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.limits import MAX_LIGHTPATHS
from grooming_topologies.network import Route
from grooming_topologies.wording import counted


def route_requests(
    engine: Engine[Any], demands: Sequence[Demand], taken: Collection[str] = (), lit: Sequence[Carried] = ()
) -> Routed:
    """Return the demands as routed requests, whose ids differ from each other and from those `taken`.

    A demand may be `diverse_from` what is `lit` already.
    """
    network = engine.network
    for demand in demands:
        if fault := demand_fault(network, demand) or engine.demand_fault(demand):
            raise demand_error(network, demand, fault)
    finder, names = RouteFinder(engine), list(demand_names(demands, taken))
    diverse, diversity, notices = route_apart(
        engine, finder, tied_groups(network, demands, names, taken, lit)
    )
    if later := sum(demand.year > 0 for demand in demands):
        notices.append(
            f"the year of {counted(later, 'demand')} was not used: all are planned for now. "
            "`grooming forecast` plans year by year"
        )
    # A search can keep routes apart only by one rule, and only if that lets them share nothing.
    one_rule = diversity == engine.settings.diversity != "best" and all(
        demands[position].diversity in (None, diversity) for position in diverse
    )
    made = _Requests(engine, taken)
    for position, (demand, name) in enumerate(zip(demands, names, strict=True)):
        pinned, first = bool(demand.route or demand.via), len(made.routed)
        if position in diverse:
            made.add(demand, name, diverse[position], fixed=True)
            made.add_terms(demand, first, pinned=pinned or not one_rule, spare_pinned=not one_rule)
        else:
            made.add(demand, name, finder.routing(demand), fixed=pinned or demand.max_latency_ms is not None)
            if demand.client or demand.hand_off or demand.max_latency_ms is not None:
                made.add_terms(demand, first, pinned=pinned, spare_pinned=pinned)
    return Routed(made.routed, made.rejected, [*engine.size_notices(), *notices], diversity)


class _Requests:
    def __init__(self, engine: Engine[Any], taken: Collection[str]) -> None:
        self._engine, self._used = engine, set(taken)
        self.routed: list[Request] = []
        self.rejected: list[Rejection] = []

    def add(self, demand: Demand, name: str, routing: Routing, *, fixed: bool) -> None:
        engine, (sizes, routes, spare_routes, why_none) = self._engine, routing
        parts = 0
        for _, times in sizes:
            parts += demand.count * times
        ids = self._new_ids(demand, name, parts)  # which refuses a huge demand before it is spelt out
        if parts == demand.count == len(routes) == 1 and not demand.protection:
            # Nearly every demand of a large network is so plain.
            size = max(sizes, key=itemgetter(1))[0]
            if not engine.why_too_large(size, routes[0]):
                self.routed.append(
                    Request(
                        ids[0], size, float(demand.profit), routes, None, None, demand.diverse_from, fixed
                    )
                )
                return
        each: list[float] = []
        for size, times in sizes:
            each += [size] * times
        whole = sum(each)
        of_demand = name if parts > 1 or demand.protection else None
        for request_id, size in zip(ids, each * demand.count, strict=True):
            usable = routes
            for route in routes:
                if engine.why_too_large(size, route):
                    usable = tuple(other for other in usable if other != route)
            profit = demand.profit * (size / whole)
            made = [Request(request_id, size, profit, usable, of_demand, None, demand.diverse_from, fixed)]
            if demand.protection:
                made = _pair(made[0], spare_routes, demand.protection)
            if usable:
                self.routed += made
            else:
                why = why_none or engine.why_too_large(size, routes[0]) or ""
                self.rejected += [engine.rejection(request, demand, why) for request in made]

    def add_terms(self, demand: Demand, first: int, *, pinned: bool, spare_pinned: bool) -> None:
        """Give the requests from the `first` on what else their demand asks for."""
        self.routed[first:] = (
            request._replace(
                reroutable=not (spare_pinned if request.protects else pinned)
                and demand.protection != "optical",
                client=demand.client if request.size == demand.gbps else None,
                max_latency_ms=demand.max_latency_ms,
                hand_off=demand.hand_off,
            )
            for request in self.routed[first:]
        )

    def _new_ids(self, demand: Demand, name: str, parts: int) -> list[str]:
        """Return the ids of a demand's working requests, and set those of any spares aside."""
        engine, used = self._engine, self._used
        if (total := len(used) + parts * (1 + bool(demand.protection))) > MAX_LIGHTPATHS:
            fault = (
                f"this brings the {engine.noun}s to {total:,}, above the limit of "
                f"{MAX_LIGHTPATHS:,}; check its count or rate"
            )
            raise demand_error(engine.network, demand, fault)
        ids = request_names(name, parts)
        every = [*ids, *map(spare_name, ids)] if demand.protection else ids
        if not used.isdisjoint(every):
            fault = f"the id {min(used.intersection(every))!r} is taken; give it another"
            raise demand_error(engine.network, demand, fault)
        used.update(every)
        return ids


def _pair(working: Request, spare_routes: tuple[Route, ...], kind: bool | Protection) -> list[Request]:
    """Return a request and its spare. They share its profit, since neither earns anything alone."""
    half = working._replace(profit=working.profit / 2)
    if kind == "SNCP" or kind == "optical":
        half = half._replace(protection=kind)
    return [
        half,
        half._replace(id=spare_name(half.id), routes=spare_routes, protects=half.id, diverse_from=()),
    ]

"""A search problem in plain numbers, whether it came from lightpaths or from jobs, and the way back."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from statistics import fmean
from typing import Any

import numpy as np

from grooming.colouring.kernels.state import (
    LIGHTPATH,
    NOWHERE,
    ROUTE,
    Floats,
    Goal,
    Graph,
    Ints,
    Records,
    Words,
)
from grooming.colouring.packing import runs
from grooming.colouring.task import Solution, Task, moved
from grooming.model.colouring.reach import reach_of
from grooming.model.colouring.totals import Weights
from grooming_topologies import network
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Route

# They work on arrays of ports too.
far_end: Callable[[Any], Ints] = network.far_end  # type: ignore[assignment]
link_of: Callable[[Any], Ints] = network.link_of  # type: ignore[assignment]


@dataclass(frozen=True)
class Instance:
    """`paths` holds LIGHTPATH records, each in the bin and on the route that the search starts from."""

    graph: Graph
    goal: Goal
    paths: Records
    cost: float  # of that start; only a budget needs it to be exact
    bins: Ints | None = None  # those allowed, if they are wavelengths
    budget: float = math.inf
    installed: Ints = field(default_factory=lambda: np.empty((0, 2), np.int32))  # rows of bin and port

    def penalised(self, penalties: Floats | float, **goal: Any) -> "Instance":
        """Return the instance with these penalties for leaving lightpaths out, and changes to its goal."""
        paths = self.paths.copy()
        paths["penalty"] = penalties
        return replace(self, paths=paths, goal=self.goal._replace(**goal))

    def all_placed(self) -> "Instance":
        """Return the instance with a new bin for each lightpath that is left out."""
        paths = self.paths.copy()
        out = np.flatnonzero(paths["bin"] == NOWHERE)
        paths["bin"][out] = paths["bin"].max() + 1 + np.arange(len(out))
        return replace(self, paths=paths)

    def in_use(self) -> "Instance":
        """Return the instance that allows only the bins that hold something."""
        return replace(self, bins=np.setdiff1d(self.paths["bin"], NOWHERE).astype(np.int32))

    def without_emptiest(self, count: int) -> "Instance | None":
        """Return the instance less so many bins, whose lightpaths are left out. None if there are too few."""
        paths = self.paths.copy()
        fill = np.bincount(paths["bin"], paths["units"] * self.graph.routes["hops"][paths["route"]])
        free = np.setdiff1d(paths["bin"], paths["bin"][paths["live"] > 0])
        paths["bin"][np.isin(paths["bin"], free[np.argsort(fill[free], kind="stable")[:count]])] = NOWHERE
        return replace(self, paths=paths).in_use() if len(free) >= count and paths["bin"].max() >= 0 else None

    def tour(self, start: int) -> Ints:
        """Return each site's place in a breadth-first tour from one site."""
        graph = self.graph
        ports, bounds = graph.site_of[far_end(graph.ports_at)].tolist(), graph.port_start.tolist()
        order, seen = [start], {start}
        for site in order:
            order += (
                fresh := [other for other in ports[bounds[site] : bounds[site + 1]] if other not in seen]
            )
            seen.update(fresh)
        place = np.full(len(bounds), len(bounds), np.int32)
        place[order] = np.arange(len(order))
        return place


def make_graph(
    site_of: Ints, km: Floats, link_cost: Floats, steps: Ints, hops: Ints, *, forks: bool
) -> Graph:
    """Return the graph of routes given as their ports, end to end. With `forks`, sites take two links."""
    routes = np.zeros(len(hops), ROUTE)
    routes["hops"], routes["stop"] = hops, np.cumsum(hops)
    routes["start"] = routes["stop"] - hops
    routes["source_port"], routes["target_port"] = steps[routes["start"]], far_end(steps[routes["stop"] - 1])
    routes["source"], routes["target"] = site_of[routes["source_port"]], site_of[routes["target_port"]]
    port_start, ports_at = grouped(site_of, site_of.max() + 1)

    words = len(km) // 64 + 1
    route_of = np.repeat(np.arange(len(hops), dtype=np.int32), hops)
    on_route = _bits(route_of, link_of(steps), (len(hops), words))
    beside_route = np.zeros_like(on_route)
    if forks:
        passes = np.diff(port_start)[site_of[steps]] > 2
        passes[routes["start"]] = False
        route_of, sites = route_of[passes], site_of[steps[passes]]
        for k in range(np.diff(port_start).max()):
            more = port_start[sites] + k < port_start[sites + 1]
            route_of, sites = route_of[more], sites[more]
            beside_route |= _bits(route_of, link_of(ports_at[port_start[sites] + k]), on_route.shape)
        beside_route &= ~on_route
    used = (on_route | beside_route) != 0
    routes["low"], routes["high"] = used.argmax(axis=1), words - used[:, ::-1].argmax(axis=1)
    return Graph(site_of, port_start, ports_at, km, link_cost, routes, steps, on_route, beside_route)


def grouped(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """Return (start, members): the positions of key k are members[start[k] : start[k + 1]]."""
    start = np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=count))])
    return start.astype(np.int32), np.argsort(keys, kind="stable").astype(np.int32)


def _bits(rows: Ints, links: Ints, shape: tuple[int, ...]) -> Words:
    bits = np.zeros(shape, np.int64)
    np.bitwise_or.at(bits, (rows, links >> 6), np.int64(1) << (links & 63))
    return bits


class Encoding:
    """Numbers a task's routes. Bin b stands for wavelength b + 1. Costs are in multiples of `unit`."""

    def __init__(self, task: Task) -> None:
        self._task = task
        network, settings = task.network, task.settings
        # While wavelengths are cut down, the default objective keeps the equipment sensible.
        weights = Weights(regenerators=1) if task.weights.wavelengths else task.weights
        per_turn = weights.oadms + weights.regenerators * (not settings.has_reach)
        prices = per_turn, weights.regenerators * settings.has_reach, weights.adms, weights.span
        self.unit = 1.0 if task.blend else fmean(price for price in prices if price)
        oadm, regenerator, adm, link = (price / self.unit for price in prices)

        self._allowed = list(map(task.routes_of, task.lightpaths))
        self._routes: list[Route] = []
        first_route: dict[Sequence[Route], int] = {}
        for allowed in dict.fromkeys(self._allowed):
            first_route[allowed] = len(self._routes)
            self._routes += allowed
        self._paths = np.zeros(len(task.lightpaths), LIGHTPATH)
        self._paths["first_route"] = [first_route[allowed] for allowed in self._allowed]
        self._paths["routes"] = list(map(len, self._allowed))
        self._paths["units"] = [path.units for path in task.lightpaths]
        self._paths["profit"] = [path.profit for path in task.lightpaths]
        self._paths["live"] = [path.id in task.live for path in task.lightpaths]
        self._paths["any_length"] = [path.live for path in task.lightpaths]

        site_number = {site: number for number, site in enumerate(network.site)}
        self._graph = make_graph(
            site_of=np.array([site_number[site] for site in network.port_sites], np.int32),
            km=np.array([link.length_km or 0.0 for link in network.links], float),
            link_cost=np.full(len(network.links), link),
            steps=np.fromiter(chain.from_iterable(map(network.ports, self._routes)), np.int32),
            hops=np.array([len(route) - 1 for route in self._routes], np.int32),
            forks=settings.nodes == "oadm",
        )
        reach_km, reach_hops = reach_of(settings)
        self._goal = Goal(
            g=settings.grooming_factor,
            least_units=int(self._paths["units"].min()),
            roadm=settings.nodes == "roadm",
            regenerator=regenerator,
            oadm=oadm,
            adm=adm,
            least_link_cost=link,
            reach_km=reach_km,
            reach_hops=reach_hops,
        )
        port = network.port_index
        installed = [
            (unit.wavelength - 1, port[unit.node, side]) for unit in task.installed for side in unit.between
        ]
        self._installed = np.array(installed, np.int32).reshape(-1, 2)

    def on_wavelengths(self, solution: Solution, limit: int) -> Instance:
        """Return the instance whose bins are the first `limit` wavelengths of a coloured solution."""
        most = len(self._paths) + solution.highest
        return replace(self._instance(solution), bins=np.arange(min(limit, most), dtype=np.int32))

    def in_segments(self, solution: Solution) -> Instance:
        """Return the instance with a bin for each segment. Live lightpaths keep their wavelengths."""
        live = self._task.live
        fresh = max(path.wavelength for path in self._task.lightpaths)
        numbers = {}
        for run in runs(solution):
            ids = [path.id for segment in run for path in segment.lightpaths]
            free = live.isdisjoint(ids)
            fresh += free
            numbers.update(dict.fromkeys(ids, fresh if free else run[0].wavelength))
        instance = self._instance(solution)
        instance.paths["bin"] = [numbers.get(path.id, 0) - 1 for path in solution.lightpaths]
        return instance

    def regrouped(self, instance: Instance, groups: Sequence[Mapping[int, Lightpath]]) -> Instance:
        """Return the instance with a new bin for each group of lightpaths, given by position."""
        paths = instance.paths.copy()
        for number, group in enumerate(groups, paths["bin"].max() + 1):
            members = list(group)
            paths["bin"][members] = number
            choices = [self._allowed[position].index(path.route) for position, path in group.items()]
            paths["route"][members] = paths["first_route"][members] + choices
        return replace(instance, paths=paths)

    def solution(self, paths: Records, like: Solution) -> Solution:
        """Return the solution that has the wavelengths and routes of these records."""
        places = zip(self._task.lightpaths, paths["route"].tolist(), paths["bin"].tolist(), strict=True)
        lightpaths = [moved(path, b + 1, self._routes[route]) for path, route, b in places]
        return Solution(self._task, lightpaths, like.algorithm)

    def _instance(self, solution: Solution) -> Instance:
        paths = self._paths.copy()
        paths["bin"] = [path.wavelength - 1 for path in solution.lightpaths]
        chosen = zip(self._allowed, solution.lightpaths, strict=True)
        paths["route"] = paths["first_route"] + [allowed.index(path.route) for allowed, path in chosen]
        cost = solution.score.cost / self.unit
        return Instance(self._graph, self._goal, paths, cost, installed=self._installed)

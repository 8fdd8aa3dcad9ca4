"""A task as every bound sees it: the new circuits in commodities, their routes, and the room that is lit."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from grooming.equipment.hops import Floats, Hops, bits, room_in
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Mode
from grooming.model.equipment.channels import (
    Circuit,
    HandOver,
    OpticalChannel,
    circuits_by_channel,
    hand_overs,
)
from grooming_topologies.network import Route

_MOST_LISTED_ROUTES = 16  # of a commodity that may take any route
_MOST_LISTING_STEPS = 50_000  # for all of them together
SLACK_KM = 1e-5  # so that no rounding rules out a route


class Commodity(NamedTuple):
    """So many `circuits` that are alike, from the site at position `source` to that at `target`.

    They may take their `routes`, and any other of at most `longest_km`. `sample` is one of them.
    """

    circuits: int
    size: int
    source: int
    target: int
    routes: tuple[Route, ...]
    longest_km: float | None
    sample: Circuit

    def fits(self, mode: Mode) -> bool:
        """Return whether a new channel in this mode may carry one of the circuits."""
        return self.size <= room_in(mode) and mode.takes(self.sample.gbps, self.sample.client)


class Room(NamedTuple):
    """A lit `channel` that carries a `load`, and has so much `spare`."""

    channel: OpticalChannel
    load: int
    spare: int


class Traffic:
    """What is to be carried. The commodities of `routed` need fibre, and `commodities` need channels too.

    They differ by the spares of optical protection, which share their working circuits' transponders.
    `hops` has all that a circuit can ride, or is None if the routes are too many to list.
    """

    def __init__(self, task: EquipmentTask) -> None:
        self.task = task
        self.position = {site: k for k, site in enumerate(task.network.site)}
        self.routed = self._with_routes_listed(list(self._commodities()))
        self.commodities = [
            each
            for each in self.routed
            if not (each.sample.protects is not None and each.sample.protection == "optical")
        ]
        self.hops = None
        if all(each.longest_km is None for each in self.commodities):
            routes = (route for each in self.commodities for route in each.routes)
            self.hops = Hops(task.network, routes, task.reach)

    @cached_property
    def km(self) -> Floats:
        """The length of the shortest route between each two sites."""
        return self.distances(np.ones(len(self.task.network.links), bool))

    @cached_property
    def link_ends(self) -> np.ndarray:
        """The positions of the two sites of each link."""
        ends = [(self.position[link.source], self.position[link.target]) for link in self.task.network.links]
        return np.array(ends, np.int64).reshape(-1, 2)

    @cached_property
    def link_km(self) -> Floats:
        """The length of each link."""
        return np.array([link.length_km or 0.0 for link in self.task.network.links], float)

    def distances(self, links: np.ndarray) -> Floats:
        """Return the least km between each two sites, over the links that a mask allows."""
        direct = np.full((len(self.position),) * 2, np.inf)
        direct[*self.link_ends[links].T] = self.link_km[links]
        return least_sums(direct)

    @cached_property
    def rooms(self) -> list[Room]:
        """The lit channels that could take a new circuit."""
        circuits, rooms = circuits_by_channel(self.task.circuits), []
        smallest = min((each.size for each in self.commodities), default=math.inf)
        for channel in self.task.lit:
            load = sum(bits(circuit.gbps) for circuit in circuits.get(channel.id, ()))
            spare = room_in(self.task.catalogue.mode[channel.mode]) - load if channel.mode else 0
            if spare >= smallest and (self.hops is None or self.hops.find(channel.route) is not None):
                rooms.append(Room(channel, load, spare))
        return rooms

    @cached_property
    def lit_hand_overs(self) -> list[HandOver]:
        """The hand-overs of the circuits in service."""
        return hand_overs(self.task.circuits, {channel.id: channel.route for channel in self.task.lit})

    @cached_property
    def protected_pairs(self) -> Counter[tuple[int, int, int]]:
        """By their two sites and their size, the new circuits that must stay apart from a new spare."""
        task, pairs = self.task, Counter[tuple[int, int, int]]()
        new = {circuit.id: circuit for circuit in task.circuits if not circuit.rides}
        for working in (
            {circuit.protects for circuit in new.values()} if task.settings.diversity != "best" else ()
        ):
            if working in new:
                ends = sorted((new[working].route[0], new[working].route[-1]))
                pairs[self.position[ends[0]], self.position[ends[1]], bits(new[working].gbps)] += 1
        return pairs

    def sharing_groups(self) -> list[list[Commodity]]:
        """Return the commodities in groups, so that no new channel can carry circuits of two groups."""
        alike = defaultdict(list)
        for each in self.commodities:
            alike[each.size, each.sample.client or ""].append(each)
        sharing: nx.Graph[tuple[int, str]] = nx.empty_graph(alike)
        for mode in self.task.catalogue.modes:
            fitting = sorted(kind for kind, members in alike.items() if members[0].fits(mode))
            beside = (kind for kind in fitting if kind[0] + fitting[0][0] <= room_in(mode))
            sharing.add_edges_from((fitting[0], kind) for kind in beside)
        groups = sorted(map(sorted, nx.connected_components(sharing)))
        return [[each for kind in group for each in alike[kind]] for group in groups]

    def _commodities(self) -> Iterator[Commodity]:
        task, samples, counts = self.task, {}, Counter[tuple[object, ...]]()
        for circuit in task.circuits:
            if not circuit.rides:
                given = circuit.route, *task.choices.get(circuit.id, ())
                routes = tuple(sorted({min(route, route[::-1]) for route in given}))
                role = circuit.protection, circuit.shares_client_ports
                longest = task.longest_km.get(circuit.id)
                key = routes, longest, circuit.gbps, circuit.client, circuit.hand_off, role
                counts[key] += 1
                samples[key] = circuit, routes, longest
        for key, (circuit, routes, longest) in samples.items():
            source, target = self.position[routes[0][0]], self.position[routes[0][-1]]
            yield Commodity(counts[key], bits(circuit.gbps), source, target, routes, longest, circuit)

    def _with_routes_listed(self, commodities: Sequence[Commodity]) -> list[Commodity]:
        """Return the commodities with each free choice of route as a list, if all those lists are short."""
        network, listed, steps = self.task.network, [], 0
        for each in commodities:
            routes, (source, *_, target) = set(each.routes), each.routes[0]
            pending: list[tuple[Route, float]] = [] if each.longest_km is None else [((source,), 0.0)]
            while pending:
                route, km = pending.pop()
                steps += 1
                if km + self.km[self.position[route[-1]], each.target] > (each.longest_km or 0) + SLACK_KM:
                    continue
                if route[-1] == target:
                    routes.add(route)
                    continue
                for site in network.neighbours[route[-1]]:
                    if site not in route:
                        pending.append(((*route, site), km + (network.link(route[-1], site).length_km or 0)))
                if len(routes) > _MOST_LISTED_ROUTES or steps > _MOST_LISTING_STEPS:
                    return list(commodities)
            listed.append(each._replace(routes=tuple(sorted(routes)), longest_km=None))
        return listed


def least_sums(direct: Floats) -> Floats:
    """Return the shortest paths between all sites, given the direct ways, which are infinite where absent."""
    return np.asarray(shortest_path(csgraph_from_dense(direct, null_value=np.inf), directed=False), float)

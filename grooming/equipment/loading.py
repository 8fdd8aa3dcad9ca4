"""Which trunks each circuit rides: a design in numbers, and the way between the two."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from grooming.equipment.legs import Ints
from grooming.equipment.task import Design, GroomedChannel
from grooming.equipment.traffic import Traffic


class Loading(NamedTuple):
    """A row of `rides` is a circuit, its whole route, a trunk, and the directed leg that it rides there.

    A circuit's rows are together, in the order of its group's routes. The lit channels are the first
    trunks. `cost` is what the rides add to the lit channels' own, with the prices of spectrum; it is
    infinite for a loading that may leave circuits out or break rules.
    """

    rides: Ints
    cost: float = np.inf

    @classmethod
    def of(cls, rides: list[tuple[int, int, int, int]], cost: float = np.inf) -> "Loading":
        """Return the loading with these rows."""
        return cls(np.array(rides, np.int32).reshape(-1, 4), cost)


NOTHING = Loading.of([])


def cheapest(loadings: Iterable[Loading]) -> Loading:
    """Return the first loading that no other beats by more than rounding."""
    best = NOTHING
    for loading in loadings:
        best = loading if loading.cost < best.cost * (1 - 1e-12) else best
    return best


def loading_of(design: Design, traffic: Traffic) -> Loading:
    """Return the rides, in a design for a similar task, of the circuits whose routes and legs still exist."""
    lit = traffic.task.lit
    trunks = {channel.id: (k, channel.route) for k, channel in enumerate(lit)}
    trunks |= {channel.id: (k, channel.route) for k, channel in enumerate(design.channels, len(lit))}
    before = {circuit.id: circuit for circuit in design.circuits}
    rides: list[tuple[int, int, int, int]] = []
    for number, circuit in enumerate(traffic.circuits):
        if (old := before.get(circuit.id)) is None or (route := traffic.legs.find(old.route)) is None:
            continue
        if route & ~1 not in traffic.choices[traffic.group[number]]:
            continue
        rest, own = traffic.legs.route(route & ~1), []
        for name in old.rides[::-1] if route & 1 else old.rides:
            trunk, sites = trunks.get(name, (0, ()))
            part, rest = rest[: len(sites)], rest[len(sites) - 1 :]
            leg = traffic.legs.find(part) if sites and part in (sites, sites[::-1]) else None
            if leg is None or (len(rest) > 1 and traffic.task.switching_at(rest[0]) == "passive"):
                break
            own.append((number, route & ~1, trunk, leg))
        if len(own) == len(old.rides) and len(rest) == 1:
            rides += own
    return Loading.of(rides)


def design_of(loading: Loading, traffic: Traffic, algorithm: str) -> Design:
    """Return the design in which each trunk is its cheapest chain of channels."""
    task, legs, trunks = traffic.task, traffic.legs, traffic.trunks
    circuit_of, route_of, trunk_of, leg_of = loading.rides.T.tolist()
    loads: defaultdict[tuple[int, int], int] = defaultdict(int)
    for circuit, trunk, leg in zip(circuit_of, trunk_of, leg_of, strict=True):
        loads[trunk, leg & ~1] += traffic.sizes[circuit]

    taken = {channel.id for channel in task.lit}
    names = (name for name in map(str, count(1)) if name not in taken)
    channels: list[GroomedChannel] = []
    chains = {trunk: [channel.id] for trunk, channel in enumerate(task.lit)}
    for (trunk, leg), load in loads.items():
        if trunk not in chains:
            parts = trunks.channels(leg, trunks.tier(load))
            chain = [GroomedChannel(next(names), legs.route(part), mode) for part, mode in parts]
            chains[trunk] = [channel.id for channel in chain]
            channels += chain

    rides: list[list[str]] = [[] for _ in traffic.circuits]
    for circuit, trunk, leg in zip(circuit_of, trunk_of, leg_of, strict=True):
        rides[circuit] += chains[trunk][::-1] if leg & 1 else chains[trunk]
    routes, placed = dict(zip(circuit_of, route_of, strict=True)), {}
    for number, new in enumerate(traffic.circuits):
        route = legs.route(routes[number])
        way = 1 if route[0] == new.route[0] else -1
        placed[new.id] = replace(new, route=route[::way], rides=tuple(rides[number][::way]))
    return Design(task, [placed.get(circuit.id, circuit) for circuit in task.circuits], channels, algorithm)

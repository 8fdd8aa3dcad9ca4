"""Circuits, the optical channels that they ride, and what those cost."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import pairwise
from typing import Literal

from grooming.model.amounts import tidy
from grooming_topologies.network import Route

KM_PER_MS = 299.792458 / 1.468  # the speed of light in standard fibre


def latency_km(ms: float | None) -> float:
    """Return the longest route within a latency limit, if there is one."""
    return math.inf if ms is None else ms * KM_PER_MS


@dataclass(frozen=True, slots=True)
class Circuit:
    """A client's service. `rides` are the ids of its channels, in the order of its route.

    `demand`, `protects` and `diverse_from` are as for a `Lightpath`, and the keywords as for a `Demand`.
    Both halves of a pair have its `protection`, which is None for 1+1.
    """

    id: str
    gbps: float
    route: Route
    rides: tuple[str, ...] = ()
    protects: str | None = None
    profit: float = 1.0
    demand: str | None = field(default=None, compare=False)
    diverse_from: tuple[str, ...] = ()
    _: KW_ONLY
    client: str | None = None
    max_latency_ms: float | None = None
    hand_off: Literal["port"] | None = None
    protection: Literal["SNCP", "optical"] | None = None

    @property
    def shares_client_ports(self) -> bool:
        """Whether it is a spare that starts and ends at the client ports of its working circuit."""
        return self.protects is not None and self.protection is not None


@dataclass(frozen=True, slots=True)
class OpticalChannel:
    """Light between two transponders. `fibres` has the fibre pair on each link, counting from 1.

    A `live` channel was found lit, and is not held to a reach. If its `mode` is not known, it has no
    price and takes no more circuits. `gsnr_db` comes from GNPy. So does `margin_db`, unless the catalogue
    counts loss: then it is what is left of the mode's budget in the worse direction.

    One that `protects` another is that channel's light on a second route. It has no transponders, and so
    no `mode`, of its own.
    """

    id: str
    route: Route
    mode: str | None
    thz: float
    width_ghz: float
    fibres: tuple[int, ...]
    live: bool = False
    gsnr_db: float | None = None
    margin_db: float | None = None
    protects: str | None = None


@dataclass(frozen=True, slots=True)
class HandOver:
    """Circuits that pass between two channels at a site.

    It is `switched` unless both channels carry exactly the same circuits.
    """

    site: str
    channels: tuple[str, str]
    gbps: float
    switched: bool


@dataclass(frozen=True, slots=True)
class EquipmentTotals:
    """What a plan pays for. docs/equipment.md defines each."""

    transponders: int = 0
    switched_gbps: float = 0
    cost: float = 0
    order: float = field(default=0, compare=False)


def circuits_by_channel(circuits: Iterable[Circuit]) -> dict[str, list[Circuit]]:
    """Return the circuits on each channel that has any, by the channel's id."""
    carried = defaultdict(list)
    for circuit in circuits:
        for channel in circuit.rides:
            carried[channel].append(circuit)
    return dict(carried)


def spare_routes(channels: Sequence[OpticalChannel]) -> dict[str, Route]:
    """Return the spare route of each optically protected channel by its id, running that channel's way."""
    starts = {channel.id: channel.route[0] for channel in channels}
    return {
        c.protects: c.route if c.route[0] == starts[c.protects] else c.route[::-1]
        for c in channels
        if c.protects is not None
    }


def hand_overs(circuits: Iterable[Circuit], routes: Mapping[str, Route]) -> list[HandOver]:
    """Return the hand-overs, given the route of each channel by its id."""
    carried: defaultdict[str, int] = defaultdict(int)
    passing = defaultdict(list)
    for circuit in circuits:
        position = 0
        for channel in circuit.rides:
            carried[channel] += 1
        for pair in pairwise(circuit.rides):
            position += len(routes[pair[0]]) - 1
            passing[circuit.route[position], min(pair), max(pair)].append(circuit.gbps)
    return [
        HandOver(site, (one, other), tidy(math.fsum(rates)), not len(rates) == carried[one] == carried[other])
        for (site, one, other), rates in passing.items()
    ]

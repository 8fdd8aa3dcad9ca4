"""A task in numbers: its new circuits, their legs, and the room on its lit channels."""

from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from grooming.equipment.legs import Floats, Ints, Legs
from grooming.equipment.task import Design, EquipmentTask
from grooming.equipment.trunks import BITS_PER_GBPS, LegModes, Trunks, bits, room_in
from grooming.model.equipment.channels import HandOver, hand_overs, riders_of
from grooming_topologies.network import SWITCHING_LEVELS, Switching


class LitChannel(NamedTuple):
    """A lit channel with so many `riders` in service. `leg` is directed, or None if nothing new can ride."""

    leg: int | None
    riders: int
    load: int
    capacity: int


class Traffic:
    """The circuits to place, which are known by their position in `circuits`.

    Circuits that may take the same routes are of one *group*. `choices` lists each group's routes as
    legs, all from the same end, whichever way its circuits are written. `trunks` has the prices that
    the search sees, which include those of spectrum.
    """

    def __init__(self, task: EquipmentTask) -> None:
        self.task = task
        self.circuits = [circuit for circuit in task.circuits if not circuit.rides]
        self.sizes = [bits(circuit.gbps) for circuit in self.circuits]
        self.switching_price = task.catalogue.switching_price_per_gbps / BITS_PER_GBPS
        routes = [task.choices.get(circuit.id) or (circuit.route,) for circuit in self.circuits]
        passive = {site.id for site in task.network.sites if site.switching == "passive"}
        self.legs = Legs((route for choices in routes for route in choices), passive)
        groups: dict[tuple[int, ...], int] = {}
        self.group = [
            groups.setdefault(tuple([(self.legs.find(route) or 0) & ~1 for route in choices]), len(groups))
            for choices in routes
        ]
        self.choices = list(groups)
        self._working = LegModes(self.legs, task.reach)
        self.trunks = Trunks(self._working, self._ghz_prices() if task.spectrum_prices else None)

    @cached_property
    def real_trunks(self) -> Trunks:
        """The trunks at the catalogue's prices alone."""
        return Trunks(self._working) if self.task.spectrum_prices else self.trunks

    @cached_property
    def members(self) -> list[list[int]]:
        """The circuits of each group."""
        members: list[list[int]] = [[] for _ in self.choices]
        for circuit, group in enumerate(self.group):
            members[group].append(circuit)
        return members

    @cached_property
    def commodities(self) -> dict[tuple[int, int], list[int]]:
        """The circuits of each group and size."""
        alike = defaultdict(list)
        for circuit, key in enumerate(zip(self.group, self.sizes, strict=True)):
            alike[key].append(circuit)
        return dict(alike)

    @cached_property
    def steps(self) -> Ints:
        """The most steps that each circuit's route can have."""
        steps = self.legs.steps.tolist()
        return np.array([max([steps[leg >> 1] for leg in legs]) for legs in self.choices])[self.group]

    @cached_property
    def in_service(self) -> Design:
        """The circuits that are in service, on the lit channels."""
        return Design(self.task, [circuit for circuit in self.task.circuits if circuit.rides], ())

    @cached_property
    def lit(self) -> list[LitChannel]:
        """The task's lit channels, in its order."""
        riders, smallest, lit = riders_of(self.in_service.circuits), min(self.sizes, default=0), []
        for channel in self.task.lit:
            aboard = riders.get(channel.id, [])
            load = sum(bits(circuit.gbps) for circuit in aboard)
            capacity = room_in(self.task.catalogue.mode[channel.mode]) if channel.mode else 0
            leg = self.legs.find(channel.route) if load + smallest <= capacity else None
            lit.append(LitChannel(leg, len(aboard), load, capacity))
        return lit

    @cached_property
    def lit_hand_overs(self) -> list[HandOver]:
        """The hand-overs of the circuits in service."""
        return hand_overs(self.in_service.circuits, {channel.id: channel.route for channel in self.task.lit})

    def level(self, site: str, switching: Switching) -> int:
        """Return what a site may do when none does more than `switching`: 0, 1 or 2 for none, adm or otn."""
        levels = self.task.switching_at(site), switching
        return max(0, min(map(SWITCHING_LEVELS.index, levels)) - SWITCHING_LEVELS.index("none"))

    @cached_property
    def inner_sites(self) -> list[str]:
        """The sites at which a new circuit could change trunk, or make a free hand-over a paid one."""
        seconds = self.legs.source[self.legs.without_first[np.repeat(self.legs.steps == 2, 2)]]
        names = list(self.legs.sites)
        free = {h.site for h in self.lit_hand_overs if not h.switched} if self.has_spare_room else set()
        return sorted({names[site] for site in np.unique(seconds)} | free.intersection(names))

    def switches(self, switching: Switching) -> int:
        """Return the highest `level` of the `inner_sites`."""
        return max((self.level(site, switching) for site in self.inner_sites), default=0)

    @cached_property
    def arcs(self) -> int:
        """How many legs are parts of the circuits' routes, counted once for each circuit and route."""
        steps = self.legs.steps.tolist()
        parts = [sum([steps[leg >> 1] * (steps[leg >> 1] + 1) // 2 for leg in legs]) for legs in self.choices]
        return sum([parts[group] for group in self.group])

    @property
    def has_spare_room(self) -> bool:
        """Whether a lit channel could take a new circuit."""
        return any(channel.leg is not None for channel in self.lit)

    def _ghz_prices(self) -> Floats:
        by_hop = {}
        for position, price in self.task.spectrum_prices.items():
            link = self.task.network.links[position]
            by_hop[link.source, link.target] = by_hop[link.target, link.source] = price
        return np.array([sum([by_hop.get(hop, 0.0) for hop in pairwise(r)]) for r in self.legs.routes])

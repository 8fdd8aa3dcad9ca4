"""What the engine is given, and what grooming makes of it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from grooming.equipment.prices.price_list import PriceList
from grooming.equipment.reach import Reach
from grooming.model.equipment.bill import BillItem
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import (
    Circuit,
    EquipmentTotals,
    OpticalChannel,
)
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan, LineSystem
from grooming.model.settings import EquipmentSettings
from grooming_topologies.errors import InputError
from grooming_topologies.network import SWITCHING_LEVELS, Network, Route, Switching


@dataclass(frozen=True)
class EquipmentTask:
    """Routed circuits to carry.

    Circuits that have `rides` are in service on the `lit` channels, and neither moves. A lit channel
    with a mode may take more circuits. `choices` lists, by id, all the routes of each circuit that may
    take more than one. On each route of a new circuit, some chain of channels can carry it.

    A circuit in `longest_km` may take any simple route of at most that length, besides those. `hardware`
    is installed already. `designed` are the amplifiers of a pair on each link, if GNPy placed them.

    One in `detour_km` may take a route of up to that length if its own are short of fibre.
    """

    network: Network
    settings: EquipmentSettings
    catalogue: Catalogue
    reach: Reach
    circuits: Sequence[Circuit]
    choices: Mapping[str, Sequence[Route]] = field(default_factory=dict)
    lit: Sequence[OpticalChannel] = ()
    longest_km: Mapping[str, float] = field(default_factory=dict)
    hardware: Hardware = field(default_factory=Hardware)
    designed: Sequence[BillItem] | None = None
    detour_km: Mapping[str, float] = field(default_factory=dict)
    # Only for the search: the routes that an optically protected circuit's spare may take. See `optical.py`.
    spare_routes: Mapping[str, Sequence[Route]] = field(default_factory=dict)

    @cached_property
    def prices(self) -> PriceList:
        """What each resource adds to the minimised total."""
        return PriceList(self.network, self.catalogue, self.settings, self.designed)

    @cached_property
    def limits_fibre(self) -> bool:
        """Whether any link says how many fibre pairs it has."""
        return any(link.fibre_pairs for link in self.network.links)

    @cached_property
    def lit_total(self) -> float:
        """The minimised total of what is in service already."""
        in_service = [circuit for circuit in self.circuits if circuit.rides]
        return self.plan(in_service, self.lit, self.hardware).cost

    @cached_property
    def tied(self) -> Mapping[str, Sequence[str]]:
        """By id, the circuits that each must stay apart from, if the route of either is free."""
        named, pairs = defaultdict(list), []
        for circuit in self.circuits:
            if circuit.protects:
                pairs.append((circuit.id, circuit.protects))
            for name in () if circuit.protects else {circuit.id, circuit.demand}:
                named[name].append(circuit.id)
        pairs += [(c.id, other) for c in self.circuits for name in c.diverse_from for other in named[name]]
        tied, free = defaultdict(list), self.longest_km.keys() | self.detour_km.keys()
        for one, other in pairs:
            if one in free or other in free:
                tied[one].append(other)
                tied[other].append(one)
        return dict(tied)

    def check_budget(self) -> None:
        """Raise `InputError` if what is lit is over the budget already."""
        if (budget := self.settings.budget) is not None and self.lit_total > budget:
            raise InputError(
                f"--budget is {budget:,.14g}, but what is lit alone costs {self.lit_total:,.14g}; raise it"
            )

    def allows(self, circuit: Circuit, route: Route) -> bool:
        """Return whether a new circuit may take a route, with no detour and whatever others take."""
        if route in self.choices.get(circuit.id, (circuit.route,)):
            return True
        return (self.network.length_km(route) or 0) <= self.longest_km.get(circuit.id, -1)

    def may_detour(self, circuit: Circuit, route: Route) -> bool:
        """Return whether a new circuit may take a route for want of fibre."""
        return (self.network.length_km(route) or 0) <= self.detour_km.get(circuit.id, -1)

    def carrying(self, circuits: Iterable[Circuit]) -> Self:
        """Return the task of only these circuits, each of which may also take the route that it has here."""
        taken = {circuit.id: circuit.route for circuit in circuits}
        kept, choices = [circuit for circuit in self.circuits if circuit.id in taken], {}
        for circuit in kept:
            routes = tuple(self.choices.get(circuit.id, (circuit.route,)))
            routes += () if self.allows(circuit, taken[circuit.id]) else (taken[circuit.id],)
            choices.update({circuit.id: routes} if len(routes) > 1 else {})
        longest, detours = (
            {k: km for k, km in d.items() if k in taken} for d in (self.longest_km, self.detour_km)
        )
        return replace(self, circuits=kept, choices=choices, longest_km=longest, detour_km=detours)

    def plan(
        self, circuits: Iterable[Circuit], channels: Iterable[OpticalChannel], hardware: Hardware
    ) -> EquipmentPlan:
        """Return a plan of these, with its totals. Of GNPy's line system it has only the amplifiers."""
        return self.unpriced_plan(circuits, channels, hardware).recounted()

    def unpriced_plan(
        self, circuits: Iterable[Circuit], channels: Iterable[OpticalChannel], hardware: Hardware
    ) -> EquipmentPlan:
        """Like `plan`, with its totals still to count."""
        return EquipmentPlan(
            self.network,
            self.settings,
            self.catalogue,
            tuple(circuits),
            tuple(channels),
            rejected=(),
            totals=EquipmentTotals(),
            line_system=None if self.designed is None else LineSystem({}, {}, tuple(self.designed)),
            hardware=hardware,
        )

    def switching_at(self, site: str) -> Switching:
        """Return what a site may do: the lower of its own level and the plan's."""
        return min(
            self.network.site[site].switching or "otn", self.settings.switching, key=SWITCHING_LEVELS.index
        )

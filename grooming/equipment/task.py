"""What the engine is given, and what grooming makes of it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grooming.equipment.prices.price_list import PriceList
from grooming.equipment.reach import Reach
from grooming.model.equipment.bill import BillItem
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import (
    Circuit,
    EquipmentTotals,
    OpticalChannel,
    count_totals,
    hand_overs,
)
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan, LineSystem
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import SWITCHING_LEVELS, Network, Route, Switching


@dataclass(frozen=True)
class EquipmentTask:
    """Routed circuits to carry.

    Circuits that have `rides` are in service on the `lit` channels, and neither moves. A lit channel
    with a mode may take more circuits. `choices` lists, by id, all the routes of each circuit that may
    take more than one. On each route of a new circuit, some chain of channels can carry it.

    A circuit in `longest_km` may take any simple route of at most that length, besides those. `hardware`
    is installed already. `designed` are the amplifiers of a pair on each link, if GNPy placed them.

    `spectrum_prices` make the search spare scarce fibre: by a link's position, what each GHz there
    counts as. They are no part of the cost or of its bound.
    """

    network: Network
    settings: EquipmentSettings
    catalogue: Catalogue
    reach: Reach
    circuits: Sequence[Circuit]
    choices: Mapping[str, Sequence[Route]] = field(default_factory=dict)
    lit: Sequence[OpticalChannel] = ()
    spectrum_prices: Mapping[int, float] = field(default_factory=dict)
    longest_km: Mapping[str, float] = field(default_factory=dict)
    hardware: Hardware = field(default_factory=Hardware)
    designed: Sequence[BillItem] | None = None

    @cached_property
    def prices(self) -> PriceList:
        """What each resource adds to the minimised total."""
        return PriceList(self.network, self.catalogue, self.settings, self.designed)

    @cached_property
    def lit_total(self) -> float:
        """The minimised total of what is in service already."""
        in_service = [circuit for circuit in self.circuits if circuit.rides]
        return self.plan(in_service, self.lit, self.hardware).cost

    def plan(
        self, circuits: Iterable[Circuit], channels: Iterable[OpticalChannel], hardware: Hardware
    ) -> EquipmentPlan:
        """Return a plan of these, with its totals. Of GNPy's line system it has only the amplifiers."""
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
        ).recounted()

    def switching_at(self, site: str) -> Switching:
        """Return what a site may do: the lower of its own level and the plan's."""
        return min(
            self.network.site[site].switching or "otn", self.settings.switching, key=SWITCHING_LEVELS.index
        )


class GroomedChannel(NamedTuple):
    """A new channel that has no frequency yet."""

    id: str
    route: Route
    mode: Mode


@dataclass(frozen=True)
class Design:
    """The task's circuits, in its order, each riding lit channels or the new `channels`."""

    task: EquipmentTask
    circuits: Sequence[Circuit]
    channels: Sequence[GroomedChannel]
    algorithm: str = ""

    @cached_property
    def totals(self) -> EquipmentTotals:
        """What the design pays for, the lit channels included."""
        catalogue, lit = self.task.catalogue, self.task.lit
        modes = [catalogue.mode[channel.mode] for channel in lit if channel.mode]
        modes += [channel.mode for channel in self.channels]
        routes = {c.id: c.route for c in lit} | {c.id: c.route for c in self.channels}
        return count_totals(modes, hand_overs(self.circuits, routes), catalogue)


class Groomed(NamedTuple):
    """A design, a proved bound on its cost, and the cost of the same circuits on muxponders if known."""

    design: Design
    lower_bound: float
    muxponder_cost: float | None

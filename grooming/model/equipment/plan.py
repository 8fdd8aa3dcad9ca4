"""The plan of the equipment model: a plain value, with the views that engineers read it by."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import chain
from typing import Any, ClassVar

from grooming.model.equipment import bill
from grooming.model.equipment.bill import BillItem, SpectrumUse
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import (
    Circuit,
    EquipmentTotals,
    HandOver,
    OpticalChannel,
    hand_overs,
    riders_of,
)
from grooming.model.result import Bounded, Rejection
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Network


@dataclass(frozen=True, slots=True)
class EquipmentExtension:
    """How a plan differs from the lit network that it adds to.

    `added` and `dropped` are circuits' ids, and `new_channels` channels'. `fresh_cost` is with every
    circuit free to move, or None if that cannot be compared.
    """

    added: tuple[str, ...]
    dropped: tuple[str, ...]
    new_channels: tuple[str, ...]
    to_buy: tuple[BillItem, ...]
    released: tuple[BillItem, ...]
    fresh_cost: float | None


@dataclass(frozen=True)
class LineSystem:
    """What GNPy judged a plan on: its equipment `library` and its `network`, each as GNPy's own JSON.

    `amplifiers` are those of one fibre pair on each link.
    """

    library: dict[str, Any]
    network: dict[str, Any]
    amplifiers: tuple[BillItem, ...]


@dataclass(frozen=True, repr=False)
class EquipmentPlan(Bounded):
    """Optical channels with their modes and frequencies, and the channels that each circuit rides.

    `lower_bound` is proved for the cost of these circuits, on any route that they were allowed.
    `muxponder_cost` is what they cost with no switching, if that is known.
    """

    noun: ClassVar[str] = "circuit"

    network: Network
    settings: EquipmentSettings
    equipment: Catalogue
    circuits: tuple[Circuit, ...]
    optical_channels: tuple[OpticalChannel, ...]
    rejected: tuple[Rejection, ...]
    totals: EquipmentTotals
    _: KW_ONLY
    lower_bound: float | None = None
    muxponder_cost: float | None = None
    algorithm: str = ""
    notices: tuple[str, ...] = ()
    extension: EquipmentExtension | None = None
    line_system: LineSystem | None = None

    @property
    def cost(self) -> float:
        """The price of the transponders and the switching."""
        return self.totals.cost

    @property
    def carried(self) -> tuple[Circuit, ...]:
        """The circuits, under the name that the plans of both models share."""
        return self.circuits

    @cached_property
    def optical_channel(self) -> Mapping[str, OpticalChannel]:
        """Channels by id."""
        return {channel.id: channel for channel in self.optical_channels}

    @cached_property
    def riders(self) -> Mapping[str, Sequence[Circuit]]:
        """The circuits on each channel, by its id."""
        return {**dict.fromkeys(self.optical_channel, ()), **riders_of(self.circuits)}

    @cached_property
    def hand_overs(self) -> Sequence[HandOver]:
        """Where circuits pass from one channel to the next."""
        return hand_overs(self.circuits, {channel.id: channel.route for channel in self.optical_channels})

    @cached_property
    def link_use(self) -> tuple[SpectrumUse, ...]:
        """What is lit on each link, in the order of `network.links`."""
        return bill.spectrum_use(self.network, self.circuits, self.optical_channels)

    @cached_property
    def bill_of_materials(self) -> tuple[BillItem, ...]:
        """Every part, by site."""
        amplifiers = self.line_system.amplifiers if self.line_system else None
        amplified = self.settings.grid != "cwdm"  # whose line has only passive filters
        items = chain(
            bill.terminal_items(self.equipment, self.circuits, self.optical_channels, self.hand_overs),
            bill.line_items(self.network, self.equipment, self.link_use, amplifiers) if amplified else (),
        )
        return bill.summed(self.network, items)

    def __repr__(self) -> str:
        return f"<EquipmentPlan: {len(self.circuits)} circuits, cost {self.cost}>"

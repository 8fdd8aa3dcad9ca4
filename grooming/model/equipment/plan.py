"""The plan of the equipment model: a plain value, with the views that engineers read it by."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from grooming.model.equipment import bill
from grooming.model.equipment.bill import BillItem, SpectrumUse
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import (
    Circuit,
    EquipmentTotals,
    HandOver,
    OpticalChannel,
    circuits_by_channel,
    hand_overs,
)
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.line import Losses
from grooming.model.result import Bounded, Rejection
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Network, Route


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

    `lower_bound` is proved for the minimised total of these circuits, on any route that they were allowed.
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
    hardware: Hardware = field(default_factory=Hardware)
    # In some files of version 2, a span ends at every splice. Such a plan keeps the bill that it had.
    spans_end_at_splices: bool = False

    @property
    def cost(self) -> float:
        """The minimised total: the whole order, or only the transponders and the switching."""
        return self.totals.order if self.settings.minimize == "order" else self.totals.cost

    @property
    def carried(self) -> tuple[Circuit, ...]:
        """The circuits, under the name that the plans of both models share."""
        return self.circuits

    @property
    def carried_gbps(self) -> list[float]:
        """The rate of each circuit."""
        return [circuit.gbps for circuit in self.circuits]

    @cached_property
    def spare_hops(self) -> Mapping[str, Sequence[tuple[Route, Route]]]:
        """By a circuit's id, both routes of each optically protected channel that it rides."""
        hops = defaultdict(list)
        for spare in self.optical_channels:
            for circuit in self.circuits_on.get(spare.protects or "", ()):
                hops[circuit.id].append((self.optical_channel[spare.protects or ""].route, spare.route))
        return dict(hops)

    @cached_property
    def optical_channel(self) -> Mapping[str, OpticalChannel]:
        """Channels by id."""
        return {channel.id: channel for channel in self.optical_channels}

    def mode_of(self, channel: OpticalChannel) -> Mode | None:
        """Return the mode of a channel's light, if it is known. A spare's is that of its working channel."""
        name = self.optical_channel.get(channel.protects or "", channel).mode
        return None if name is None else self.equipment.mode[name]

    @cached_property
    def circuits_on(self) -> Mapping[str, Sequence[Circuit]]:
        """The circuits on each channel, by its id."""
        return {**dict.fromkeys(self.optical_channel, ()), **circuits_by_channel(self.circuits)}

    @cached_property
    def hand_overs(self) -> Sequence[HandOver]:
        """Where circuits pass from one channel to the next."""
        return hand_overs(self.circuits, {channel.id: channel.route for channel in self.optical_channels})

    @cached_property
    def link_use(self) -> tuple[SpectrumUse, ...]:
        """What is lit on each link, in the order of `network.links`."""
        return bill.spectrum_use(self.network, self.circuits, self.optical_channels)

    @cached_property
    def losses(self) -> Losses:
        """Each channel's loss, element by element, if the catalogue `counts_loss`."""
        return Losses(self.network, self.equipment, self.hardware.fibre_ends, self.hardware.amplifiers)

    @cached_property
    def bill_of_materials(self) -> tuple[BillItem, ...]:
        """Every part, by site."""
        return bill.summed(self.network, self.parts())

    def parts(self) -> Iterator[BillItem]:
        """Yield the items of the bill before they are summed, so that each names its `unit`."""
        catalogue, designed = self.equipment, self.line_system.amplifiers if self.line_system else None
        channels, handed = self.optical_channels, self.hand_overs
        yield from bill.terminal_items(catalogue, self.circuits, channels, handed, self.hardware)
        yield from bill.placed_line_items(self.network, catalogue, self.hardware)
        lit = (use.fibre_pairs - use.reserved_pairs for use in self.link_use)
        pairs = dict(zip(self.network.links, lit, strict=True))
        for some in ({k: n} for k, n in pairs.items()) if self.spans_end_at_splices else [pairs]:
            for items in bill.line_items(self.network, catalogue, self.settings, some, designed).values():
                yield from items

    def recounted(self) -> Self:
        """Return the plan with the totals of its bill."""
        return replace(self, totals=bill.totals_of(self.bill_of_materials))

    def __repr__(self) -> str:
        return f"<EquipmentPlan: {len(self.circuits)} circuits, cost {self.cost}>"

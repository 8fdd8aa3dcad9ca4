"""What the screen, the tables and the drawings all ask of an equipment plan."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from grooming.model.equipment.bill import KINDS, BillItem, SpectrumUse, by_part
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, Channel, channel_of, frequency_name
from grooming.outputs.screens.phrases import is_inventory
from grooming.outputs.screens.terminal import number
from grooming_topologies.wording import counted, listed

# Light's speed in a vacuum, over the group index of standard single-mode fibre at 1550 nm.
KM_PER_MS = 299.792458 / 1.468
_CWDM = {each.thz: each for each in (channel_of(k + 1, "cwdm") for k in range(CHANNELS["cwdm"]))}


def part_name(item: BillItem) -> str:
    """Return "400G transponder", "amplifier" or "switching (Gb/s)"."""
    return "switching (Gb/s)" if item.kind == "switching" else f"{item.part} {item.kind}".lstrip()


def bill_words(items: Iterable[BillItem]) -> str:
    """Return "4 transponders and 20 Gb/s of switching", or "nothing"."""
    parts = []
    for kind, of_kind in groupby(by_part(items), lambda item: item.kind):
        quantity = math.fsum(item.quantity for item in of_kind)
        parts.append(
            f"{number(quantity)} Gb/s of {kind}" if kind == "switching" else counted(round(quantity), kind)
        )
    return listed(parts, len(KINDS)) or "nothing"


def to_order(plan: EquipmentPlan) -> Sequence[BillItem]:
    """Return what must be bought: the whole bill, less what is already lit."""
    if is_inventory(plan):
        return ()
    return plan.extension.to_buy if plan.extension else plan.bill_of_materials


def ridden(plan: EquipmentPlan, circuit: Circuit) -> Iterator[tuple[OpticalChannel, int]]:
    """Yield the circuit's channels, each with 1 if its route runs the circuit's way, and else -1."""
    position = 0
    for channel in map(plan.optical_channel.__getitem__, circuit.rides):
        yield channel, 1 if channel.route[0] == circuit.route[position] else -1
        position += len(channel.fibres)


def of_unknown_mode(plan: EquipmentPlan) -> int:
    """Return how many channels carry circuits though their mode is not known."""
    return sum(each.mode is None and bool(plan.riders[each.id]) for each in plan.optical_channels)


def by_margin(plan: EquipmentPlan) -> list[OpticalChannel]:
    """Return the channels that GNPy judged, the least margin first."""
    judged = (channel for channel in plan.optical_channels if channel.margin_db is not None)
    return sorted(judged, key=lambda channel: channel.margin_db or 0)


def cwdm_channel(plan: EquipmentPlan, channel: OpticalChannel) -> Channel | None:
    """Return the CWDM channel that it takes whole, however narrow it is, if the plan is on that grid."""
    return _CWDM.get(round(channel.thz, 2)) if plan.settings.grid == "cwdm" else None


def channel_name(plan: EquipmentPlan, channel: OpticalChannel) -> str:
    """Return "C21", "191.3625" or "CWDM 1551"."""
    return place.name if (place := cwdm_channel(plan, channel)) else frequency_name(channel.thz)


def bands_used(plan: EquipmentPlan, use: SpectrumUse) -> float:
    """Return the spectrum that a link's channels take, as a share of one fibre pair's."""
    low, high = plan.equipment.band_thz
    return use.channels / len(_CWDM) if plan.settings.grid == "cwdm" else use.ghz / (1000 * (high - low))


def line_beside_reservations(plan: EquipmentPlan) -> list[str]:
    """Return the links whose line an extension buys or releases, though a reservation is on it."""
    if not (extension := plan.extension):
        return []
    network, new = plan.network, set(extension.new_channels)
    reserved: set[tuple[int, int]] = set()
    equipped: set[tuple[int, int]] = set()
    for channel in plan.optical_channels:
        if channel.id not in new:
            pairs = zip(network.links_on(channel.route), channel.fibres, strict=True)
            (equipped if channel.mode or plan.riders[channel.id] else reserved).update(pairs)
    changed = {frozenset((item.site, item.towards)) for item in (*extension.to_buy, *extension.released)}
    ends = (
        (network.links[k].source, network.links[k].target)
        for k in sorted({k for k, _ in reserved - equipped})
    )
    return [network.link_label(*pair) for pair in ends if frozenset(pair) in changed]

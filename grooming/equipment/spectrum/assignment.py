"""Giving each channel a frequency, and a fibre pair on each of its links.

Most designs fit at once, with each channel placed as low as it goes. Where that lights more pairs than
the links' loads need, `levelling.py` looks for better frequencies. Those of the search compete with both.
"""

from collections.abc import Sequence

from grooming.equipment.design import NewChannel
from grooming.equipment.slots import Slots
from grooming.equipment.spectrum.levelling import level
from grooming.equipment.spectrum.packing import ChannelToPlace, Packing
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.channels import OpticalChannel


def assign_spectrum(
    task: EquipmentTask, channels: Sequence[NewChannel], *, levelled: bool = True
) -> list[OpticalChannel]:
    """Return the new channels, placed round the lit ones on as few fibre pairs as were found.

    Any for which no room was found within a link's limit are missing.
    """
    slots = Slots(task.settings, task.catalogue)
    links_on = task.network.links_on
    order = [ChannelToPlace(c, links_on(c.route) + links_on(c.spare), slots.width(c.mode)) for c in channels]
    # Channels of one width, placed together, line up and leave no slivers between them.
    order.sort(key=lambda channel: (-channel.width, -len(channel.links), channel.links))
    packings = [Packing(task, slots, order)]
    if searched := {channel.id: channel.start for channel in channels if channel.start is not None}:
        packings.append(Packing(task, slots, order, searched, as_searched=True))
    settled = all(channel.new.fibres.keys() >= set(channel.links) for channel in order)
    if packings[0].misfits and levelled and not settled:
        starts = level(task, slots, order)
        # From left to right, overlapping channels take no more pairs than they must.
        packings.append(Packing(task, slots, sorted(order, key=lambda c: starts[c.new.id]), starts))
    placed = min(packings, key=Packing.score).placed
    return [placed[channel.id] for channel in channels if channel.id in placed]

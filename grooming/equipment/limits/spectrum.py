"""Giving each channel a frequency, and a fibre pair on each of its links.

Most designs fit at once, with each channel placed as low as it goes. Where that lights more pairs than
the links' loads need, `levelling.py` looks for better frequencies.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from grooming.equipment.limits.levelling import level
from grooming.equipment.limits.packing import ChannelToPlace, Packing
from grooming.equipment.slots import Slots
from grooming.equipment.task import Design
from grooming.model.equipment.channels import OpticalChannel, riders_of


class Assignment(NamedTuple):
    """A design's new channels that were placed, and for each other, by its id, the link that is full.

    `regenerate_at` has, for a blocked channel that would fit if it changed frequency on the way, the
    positions on its route at which to do so.
    """

    design: Design
    channels: list[OpticalChannel]
    blocked: dict[str, int]
    regenerate_at: dict[str, list[int]]


def assign_spectrum(design: Design, movable: Collection[str] = ()) -> Assignment:
    """Place the design's new channels round the lit ones, on as few fibre pairs as were found.

    Where some must be blocked, those of least profit are. `movable` circuits have another way, so they
    count as no loss.
    """
    task = design.task
    slots, riders = Slots(task.settings, task.catalogue), riders_of(design.circuits)
    order = [
        ChannelToPlace(
            channel,
            task.network.links_on(channel.route),
            slots.width(channel.mode),
            math.fsum(circuit.profit for circuit in riders[channel.id] if circuit.id not in movable),
        )
        for channel in design.channels
    ]
    # Channels of one width, placed together, line up and leave no slivers between them.
    order.sort(key=lambda channel: (-channel.width, -len(channel.links), channel.links))
    best = Packing(design, slots, order)
    if overloaded := best.overloaded:
        order.sort(key=lambda c: -c.profit / (c.width * (len(overloaded.intersection(c.links)) or 1e-9)))
        best = min(best, Packing(design, slots, order), key=Packing.score)
    elif best.misfits:
        starts = level(task, slots, order)
        # From left to right, overlapping channels take no more pairs than they must.
        order.sort(key=lambda channel: starts[channel.groomed.id])
        best = min(best, Packing(design, slots, order, starts), key=Packing.score)
    placed = [best.placed[channel.id] for channel in design.channels if channel.id in best.placed]
    return Assignment(design, placed, best.blocked, best.regenerate_at)


def still_placed(channels: Sequence[OpticalChannel], design: Design) -> list[OpticalChannel]:
    """Return the placed channels that a trimmed design still has, each in its present mode."""
    slots = Slots(design.task.settings, design.task.catalogue)
    modes = {channel.id: channel.mode for channel in design.channels}
    return [
        replace(channel, mode=mode.name, width_ghz=slots.width_ghz(mode))
        for channel in channels
        if (mode := modes.get(channel.id))
    ]

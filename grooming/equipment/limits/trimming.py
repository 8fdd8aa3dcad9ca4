"""Taking circuits out of a design. That breaks no rule and never raises the cost."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from grooming.equipment.task import Design, EquipmentTask, GroomedChannel
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.channels import Circuit, riders_of


def profit_of(circuits: Iterable[Circuit]) -> float:
    """Return what the circuits earn."""
    return math.fsum(circuit.profit for circuit in circuits)


def merit(design: Design) -> tuple[float, int, float]:
    """More is better: the profit carried, then the circuits carried, then the money left."""
    return profit_of(design.circuits), len(design.circuits), -design.totals.cost


def limited_to(task: EquipmentTask, ids: Collection[str]) -> EquipmentTask:
    """Return the task with only these circuits, and those in service."""
    circuits = [circuit for circuit in task.circuits if circuit.rides or circuit.id in ids]
    choices = {name: routes for name, routes in task.choices.items() if name in ids}
    return replace(task, circuits=circuits, choices=choices)


def without(design: Design, ids: Collection[str]) -> Design:
    """Return the design without these new circuits. Their channels go dark, or take a cheaper mode."""
    circuits = [circuit for circuit in design.circuits if circuit.id not in ids]
    riders = riders_of(circuits)
    lighter = {name for circuit in design.circuits if circuit.id in ids for name in circuit.rides}
    channels = [
        _cheapest(design.task, channel, riders[channel.id]) if channel.id in lighter else channel
        for channel in design.channels
        if channel.id in riders
    ]
    task = limited_to(design.task, {circuit.id for circuit in circuits})
    return replace(design, task=task, circuits=circuits, channels=channels)


def _cheapest(task: EquipmentTask, channel: GroomedChannel, riders: Sequence[Circuit]) -> GroomedChannel:
    """A mode no wider than before still fits wherever the channel was placed."""
    load = math.fsum(circuit.gbps for circuit in riders) - LOAD_SLACK_GBPS
    widest = channel.mode.width_ghz
    modes = [
        mode for mode in task.reach.modes(channel.route) if mode.gbps >= load and mode.width_ghz <= widest
    ]
    return channel._replace(mode=min([channel.mode, *modes], key=lambda m: (m.price, m.width_ghz)))

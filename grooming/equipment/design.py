"""Circuits on channels, and channels on cards: what the search finds, before ports and frequencies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple, Self

from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Mode
from grooming.model.equipment.channels import Circuit, spare_routes
from grooming.model.equipment.hardware import InstalledCard
from grooming.model.equipment.plan import EquipmentPlan
from grooming_topologies.network import Route


class NewChannel(NamedTuple):
    """A channel to light. If the search placed it, it has a `start` step and a pair on some of its links.

    An optically protected one also takes a `spare` route, which runs the same way.
    """

    id: str
    route: Route
    mode: Mode
    start: int | None = None
    fibres: Mapping[int, int] = {}
    spare: Route = ()


@dataclass(frozen=True)
class Design:
    """The circuits that are carried, each riding lit channels or the new `channels`.

    `cards` are the installed ones and the new, with their line ports taken but no new client port.
    """

    circuits: Sequence[Circuit]
    channels: Sequence[NewChannel]
    cards: Sequence[InstalledCard] = ()
    algorithm: str = ""

    @classmethod
    def of_plan(cls, plan: EquipmentPlan, task: EquipmentTask) -> Self:
        """Return the circuits and new channels of a plan for a similar task, as a start for a search."""
        lit, modes = {channel.id for channel in task.lit}, plan.equipment.mode
        new = [c for c in plan.optical_channels if c.id not in lit]
        spares = spare_routes(plan.optical_channels)
        channels = [
            NewChannel(c.id, c.route, modes[c.mode], spare=spares.get(c.id, ())) for c in new if c.mode
        ]
        return cls(plan.circuits, channels)

    @classmethod
    def of_channels(cls, channels: Iterable[tuple[Route, Mode, Sequence[str]]], task: EquipmentTask) -> Self:
        """Return the design with these channels, each with the ids of its circuits. Some may be left out."""
        new, names = [], unused_names(channel.id for channel in task.lit)
        leaving: defaultdict[tuple[str, str], list[NewChannel]] = defaultdict(list)
        for route, mode, circuits in channels:
            new.append(NewChannel(next(names), route, mode))
            for name in circuits:
                leaving[name, route[0]].append(new[-1])
                leaving[name, route[-1]].append(new[-1]._replace(route=route[::-1]))

        def on_channels(circuit: Circuit) -> Circuit:
            route, rides = circuit.route[:1], list[str]()
            while route[-1] != circuit.route[-1]:
                onward = [channel for channel in leaving[circuit.id, route[-1]] if channel.id not in rides]
                if not onward:
                    return circuit
                channel = onward[0]
                route += channel.route[1:]
                rides.append(channel.id)
            return replace(circuit, route=route, rides=tuple(rides))

        return cls([circuit if circuit.rides else on_channels(circuit) for circuit in task.circuits], new)


def unused_names(taken: Iterable[str], prefix: str = "") -> Iterator[str]:
    """Return the names 1, 2, 3 and so on, after a prefix, that are not taken."""
    used = set(taken)
    return (name for k in count(1) if (name := f"{prefix}{k}") not in used)

"""Cutting channels at regenerators. The parts carry the same circuits, so no hand-over is paid for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise

from grooming.equipment.task import Design, GroomedChannel
from grooming.model.equipment.channels import Circuit
from grooming_topologies.network import Route


def with_regenerators(design: Design, positions: Mapping[str, Sequence[int]]) -> Design:
    """Return the design with each channel named cut at these positions on its route, if its mode allows."""
    routes = {c.id: c.route for c in design.task.lit} | {c.id: c.route for c in design.channels}
    names = (name for name in map(str, count(1)) if name not in routes)
    parts: dict[str, list[GroomedChannel]] = {}
    for name, route, mode in design.channels:
        cuts = pairwise([0, *positions.get(name, ()), len(route) - 1])
        pieces = [route[start : end + 1] for start, end in cuts]
        if len(pieces) > 1 and all(mode in design.task.reach.modes(piece) for piece in pieces):
            parts[name] = [GroomedChannel(next(names) if k else name, p, mode) for k, p in enumerate(pieces)]
    if not parts:
        return design
    return replace(
        design,
        circuits=[
            replace(circuit, rides=tuple(_rides(circuit, routes, parts))) for circuit in design.circuits
        ],
        channels=[part for channel in design.channels for part in parts.get(channel.id, [channel])],
    )


def _rides(
    circuit: Circuit, routes: Mapping[str, Route], parts: Mapping[str, Sequence[GroomedChannel]]
) -> Iterator[str]:
    position = 0
    for name in circuit.rides:
        ids = [part.id for part in parts[name]] if name in parts else [name]
        yield from ids if routes[name][0] == circuit.route[position] else reversed(ids)
        position += len(routes[name]) - 1

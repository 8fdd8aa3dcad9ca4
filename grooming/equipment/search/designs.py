"""A design as the numbers that the kernels load, and as read back from their state."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from grooming.equipment.design import Design, NewChannel, unused_names
from grooming.equipment.search.kernels.anneal import DETOUR
from grooming.equipment.search.kernels.state import Problem, State, Table
from grooming.equipment.search.memory import MOST_PIECES
from grooming.equipment.search.problem import Tables
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import InstalledCard
from grooming_topologies.network import Route


def bundles_of(tables: Tables, design: Design, order: Iterable[Circuit]) -> Table:
    """Return the numbers that load a design's circuits, but for those that the task no longer allows."""
    task = tables.task
    carried = {circuit.id: circuit for circuit in design.circuits}
    together: defaultdict[tuple[tuple[str, ...], Route, bool], list[Circuit]] = defaultdict(list)
    for wanted in order:
        if (circuit := carried.get(wanted.id)) and circuit.rides:
            detours = not (wanted.rides or task.allows(wanted, circuit.route))
            if not detours or (task.limits_fibre and task.may_detour(wanted, circuit.route)):
                way = 1 if circuit.route < circuit.route[::-1] else -1
                together[circuit.rides[::way], circuit.route[::way], detours].append(wanted)
    lit = (
        NewChannel(c.id, c.route, tables.modes[0], spare=tables.lit_spares.get(c.id, ())) for c in task.lit
    )
    channels = {channel.id: (k, channel) for k, channel in enumerate((*lit, *design.channels))}
    numbers: list[int] = []
    for (rides, route, detours), wanting in together.items():
        steps = (
            _steps(tables, route, [channels[name] for name in rides]) if channels.keys() >= {*rides} else []
        )
        circuits = [tables.number[c.id] for c in wanting if steps and tables.may_ride(c, steps[::4])]
        for first in range(0, len(circuits), MOST_PIECES):
            some = circuits[first : first + MOST_PIECES]
            numbers += (
                DETOUR if detours else tables.routes.find(route),
                len(rides),
                len(some),
                *steps,
                *some,
            )
    return np.array(numbers, np.int32)


def _steps(tables: Tables, route: Route, channels: Iterable[tuple[int, NewChannel]]) -> list[int]:
    """Return the numbers of each step along a route, or none if a channel no longer works."""
    steps: list[int] = []
    for label, channel in channels:
        sites, is_lit = len(channel.route), label < len(tables.task.lit)
        part = tables.routes.find(route[:sites], channel.spare[:: 1 if channel.route[0] == route[0] else -1])
        option = 0 if is_lit else tables.option_of(part, channel.mode)
        if not part or not (is_lit or option):
            return []
        steps += part, label, option, -1 if channel.start is None else channel.start
        route = route[sites - 1 :]
    return steps


def design_of(tables: Tables, p: Problem, s: State, lit_ends: Table) -> Design:
    """Return the state's design. Its new channels are numbered in the order of their first circuits."""
    task, sites, tally = tables.task, tables.routes.sites, s.tally[0]
    ends, after = (s.rides[name][: tally["rides"] + 1].tolist() for name in ("end", "after"))
    routes = s.ends["route"][: 2 * tally["channels"] + 2].tolist()
    names = {end >> 1: channel.id for end, channel in zip(lit_ends.tolist(), task.lit, strict=True)}
    unused, circuits, new = unused_names(names.values()), [], []
    for circuit, ride in zip(task.circuits, s.circuits["first_ride"][1:].tolist(), strict=True):
        route, rides = circuit.route[:1], []
        while ride and not circuit.rides:
            if (number := ends[ride] >> 1) not in names:
                names[number] = next(unused)
                new.append(_channel(tables, p, s, ends[ride], names[number]))
            route += sites[routes[ends[ride]]][1:]
            rides.append(names[number])
            ride = after[ride]
        if circuit.rides or rides:
            circuits.append(replace(circuit, route=route, rides=tuple(rides)) if rides else circuit)
    # A channel that no optically protected circuit took needs no spare.
    protected = {circuit.rides[0] for circuit in circuits if circuit.id in task.spare_routes}
    new = [each._replace(spare=()) if each.spare and each.id not in protected else each for each in new]
    return Design(circuits, new, list(_cards(tables, s, names)))


def _channel(tables: Tables, p: Problem, s: State, end: int, name: str) -> NewChannel:
    """Return a channel as it runs from one of its ends."""
    number, backward, channel = end >> 1, end & 1, s.channels[end >> 1]
    routes, route = tables.routes, int(channel["route"])
    mode = tables.modes[int(tables.option_rows[channel["option"]]["mode"])]
    new = NewChannel(
        name, routes.sites[route ^ backward], mode, spare=routes.spares.get(route ^ backward, ())
    )
    if p.by_load or not channel["width"]:
        return new
    pairs = zip(routes.links_backwards(route), s.pairs_taken[number].tolist(), strict=False)
    tracked = p.fibres["tracked"]
    return new._replace(start=int(channel["start"]), fibres={k: pair + 1 for k, pair in pairs if tracked[k]})


def _cards(tables: Tables, s: State, names: dict[int, str]) -> Iterator[InstalledCard]:
    """Yield the installed cards, and then the new ones by site. Channels take the first free ports."""
    task = tables.task
    on_card = defaultdict(list)
    for number, name in names.items():
        for end in () if s.channels[number]["lit"] else (2 * number, 2 * number + 1):
            on_card[int(s.ends[end]["card"])].append(name)
    for number, card in enumerate(task.hardware.cards, 1):
        waiting = iter(on_card.pop(number, ()))
        yield replace(card, line_ports=tuple(name or next(waiting, None) for name in card.line_ports))
    ids, sites = unused_names((card.id for card in task.hardware.cards), "card-"), list(task.network.site)
    for number in sorted(filter(None, on_card), key=lambda k: (s.cards[k]["site"], s.cards[k]["kind"])):
        kind = task.catalogue.cards[s.cards[number]["kind"] - 1]
        ports = (*on_card[number], *[None] * (kind.line_ports - len(on_card[number])))
        yield InstalledCard(next(ids), sites[s.cards[number]["site"]], kind.part, ports)

"""A fibre pair and a frequency for a channel, chosen to suit the filters that are there."""

from collections.abc import Sequence
from random import Random

from grooming.equipment.line.layout import Layout
from grooming.equipment.line.nodes import taken_by
from grooming.equipment.line.problem import Light, bits
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Route

_HEEDED = 0.9  # how often each preference among the free slots is followed
_OTHER_PAIR = 0.3  # how often a link's pairs are tried in a random order
_ROOM_FOR = 4  # channels, beside one that starts a new block


def tuned(layout: Layout, routes: Sequence[Route], mode: Mode, rng: Random) -> list[Light] | None:
    """Return a channel on each route, all on one frequency, or None if none is free."""
    spectrum, taken, ways = layout.problem.spectrum, 0, []
    for route in routes:
        ends = []
        for place, port in enumerate(layout.problem.network.ports(route)):
            end = _end_with_room(layout, port, mode, taken, (place == 0, place == len(route) - 2), rng)
            if end is None:
                return None
            ends.append(end)
            taken |= layout.taken.get(end >> 1, 0)
        ways.append(tuple(ends))
    slot = _slot(layout, ways[0], spectrum.free(mode, taken), rng)
    steps = spectrum.steps(slot, mode)
    return [Light(route, mode, ends, slot, steps) for route, ends in zip(routes, ways, strict=True)]


def tuned_on_its_pairs(layout: Layout, light: Light, rng: Random) -> Light | None:
    """Return a channel in a free slot of its own fibre pairs, if there is one."""
    spectrum, taken = layout.problem.spectrum, 0
    for end in light.ends:
        taken |= layout.taken.get(end >> 1, 0)
    if light.mode is None or not (free := spectrum.free(light.mode, taken)):
        return None
    slot = _slot(layout, light.ends, free, rng)
    return light._replace(slot=slot, steps=spectrum.steps(slot, light.mode))


def _end_with_room(
    layout: Layout, port: int, mode: Mode, taken: int, stops: tuple[bool, bool], rng: Random
) -> int | None:
    """Return a link's end on a pair that leaves a slot free. The channel `stops` at its two sites or not."""
    problem = layout.problem
    fibres, link = problem.fibres, problem.fibres.link(port)
    ends = [port + fibres.ports * fibre for fibre in range(problem.pairs[link])]
    if len(ends) > 1 and rng.random() < _OTHER_PAIR:
        rng.shuffle(ends)
    if problem.network.links[link].fibre_pairs is None:
        while not ends[problem.pairs[link] :] or layout.taken.get(ends[-1] >> 1):
            ends.append(port + fibres.ports * len(ends))
    ports = (problem.most_ports[fibres.site(port ^ side)] for side in (0, 1) if stops[side])
    most = min(ports, default=None)
    for end in ends:
        crowded = most is not None and layout.users.get(end >> 1, 0).bit_count() >= most
        if not crowded and problem.spectrum.free(mode, taken | layout.taken.get(end >> 1, 0)):
            return end
    return None


def _slot(layout: Layout, ends: tuple[int, ...], free: int, rng: Random) -> int:
    """Prefer a slot that passes the filters on the way, and that has a port or could share a new filter."""
    if not layout.problem.nodes.filters:
        return next(bits(free))
    layout.work[0] += 8 + 2 * len(ends)
    inner = [*ends[1:], *(end ^ 1 for end in ends[:-1])]
    passing = ~taken_by(unit for end in inner for unit in layout.chains.get(end, ()))
    with_port, beside = [], []
    for end in ends[0], ends[-1] ^ 1:
        with_port.append(taken_by(layout.chains.get(end, ())))
        here = layout.slots_ending(end)
        beside.append(here << 1 | here >> 1)
    side = rng.getrandbits(1)
    roomy = free
    for _ in range(_ROOM_FOR - 1):
        roomy &= roomy >> 1
    nearby = [with_port[side], with_port[1 - side], beside[side], beside[1 - side]]
    if rng.getrandbits(1):
        nearby = [beside[0] & beside[1], with_port[side], beside[side], with_port[1 - side], beside[1 - side]]
    for preferred in passing, *nearby, roomy:
        if free & preferred and rng.random() < _HEEDED:
            free &= preferred
    return rng.choice([*bits(free)])

"""Spending no more on scarce fibre than it takes.

A price on spectrum moves every channel on a link to a denser mode at once, where a few would do. So
parts of the cheaper design that did not fit are put back, for as long as there is room.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from grooming.equipment.limits.spectrum import Assignment, assign_spectrum
from grooming.equipment.slots import Slots
from grooming.equipment.task import Design


def blended(fitting: Assignment, cheap: Design) -> Assignment:
    """Return an assignment that fits and is no dearer. Both designs are of the same circuits."""
    dear = fitting.design
    swaps = list(_swaps_with_room(dear, _renumbered(cheap, dear)))

    def after(number: int) -> Assignment:
        return assign_spectrum(_swapped(dear, swaps[:number])) if number else fitting

    # Room on each link is not enough, since a channel needs the same frequency on all of its own.
    if not (everything := after(len(swaps))).blocked:
        return everything
    found = after(bisect_left(range(1, len(swaps)), True, key=lambda number: bool(after(number).blocked)))
    return fitting if found.blocked else found


def _swaps_with_room(dear: Design, cheap: Design) -> Iterator[tuple[Design, Design]]:
    """Yield a part of each design, for the same circuits, where the cheap one saves money and has room."""
    task = dear.task
    slots = Slots(task.settings, task.catalogue)

    def steps(design: Design) -> Counter[int]:
        taken: Counter[int] = Counter()
        for channel in design.channels:
            taken.update(dict.fromkeys(task.network.links_on(channel.route), slots.width(channel.mode)))
        return taken

    used = steps(dear)
    for lit in task.lit:
        width = slots.covered(lit.thz, lit.width_ghz).bit_count()
        used.update(dict.fromkeys(task.network.links_on(lit.route), width))
    room = {
        k: link.fibre_pairs * slots.steps - used[k]
        for k, link in enumerate(task.network.links)
        if link.fibre_pairs
    }

    offers = []
    for old, new in _independent_parts(dear, cheap):
        if (saving := old.totals.cost - new.totals.cost) > 0:
            more = steps(new)
            more.subtract(steps(old))
            scarce = {link: extra for link, extra in more.items() if link in room}
            offers.append((sum(max(0, extra) for extra in scarce.values()) / saving, scarce, old, new))
    for _, scarce, old, new in sorted(offers, key=lambda offer: offer[0]):
        if all(extra <= room[link] for link, extra in scarce.items()):
            room.update({link: room[link] - extra for link, extra in scarce.items()})
            yield old, new


def _independent_parts(one: Design, other: Design) -> Iterator[tuple[Design, Design]]:
    """Yield the two designs of each least set of circuits that shares no channel with the rest in either."""
    from networkx.utils import UnionFind

    sets: UnionFind[object] = UnionFind()
    for circuit in (*one.circuits, *other.circuits):
        sets.union((circuit.id,), *circuit.rides)  # the tuple keeps circuits' ids apart from channels'

    def parts(design: Design) -> dict[object, Design]:
        circuits, channels = defaultdict(list), defaultdict(list)
        for circuit in design.circuits:
            circuits[sets[circuit.id,]].append(circuit)
        for channel in design.channels:
            channels[sets[channel.id]].append(channel)
        return {key: replace(design, circuits=circuits[key], channels=channels[key]) for key in circuits}

    others = parts(other)
    return ((part, others[key]) for key, part in parts(one).items())


def _swapped(design: Design, swaps: Sequence[tuple[Design, Design]]) -> Design:
    circuits = {circuit.id: circuit for _, new in swaps for circuit in new.circuits}
    dark = {channel.id for old, _ in swaps for channel in old.channels}
    kept = [channel for channel in design.channels if channel.id not in dark]
    return replace(
        design,
        circuits=[circuits.get(circuit.id, circuit) for circuit in design.circuits],
        channels=kept + [channel for _, new in swaps for channel in new.channels],
    )


def _renumbered(design: Design, other: Design) -> Design:
    """Return the design with ids for its new channels that the other does not use."""
    taken = {channel.id for channel in other.channels} | {channel.id for channel in other.task.lit}
    free = (name for name in map(str, count(1)) if name not in taken)
    ids = {channel.id: next(free) for channel in design.channels}
    return replace(
        design,
        circuits=[replace(c, rides=tuple(ids.get(name, name) for name in c.rides)) for c in design.circuits],
        channels=[channel._replace(id=ids[channel.id]) for channel in design.channels],
    )

"""Placing channels in the spectrum, in a given order, each as low as it fits."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, islice
from typing import NamedTuple

from grooming.equipment.design import NewChannel
from grooming.equipment.slots import Slots
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.channels import OpticalChannel


class ChannelToPlace(NamedTuple):
    """A channel with the positions of its links, and its width in steps."""

    new: NewChannel
    links: list[int]
    width: int

    def steps_from(self, start: int) -> int:
        """Return the steps that it takes from a start, as bits."""
        return ((1 << self.width) - 1) << start


class Packing:
    """The channels, placed. One keeps its place in `starts`, if it has one and that is free.

    With `as_searched`, the pairs that the search chose are kept too. `misfits` counts the channels that
    did not fit the fewest pairs that the loads need, and `blocked` those that a limit kept out.
    """

    def __init__(
        self,
        task: EquipmentTask,
        slots: Slots,
        order: Sequence[ChannelToPlace],
        starts: Mapping[str, int] | None = None,
        *,
        as_searched: bool = False,
    ) -> None:
        network = task.network
        self._slots, self._prices = slots, task.prices.fibre_pairs
        self._limits = [link.fibre_pairs or math.inf for link in network.links]
        self._taken: list[dict[int, int]] = [{} for _ in network.links]  # by link, then fibre pair
        self._room: dict[tuple[int, int], dict[int, int]] = {}  # by link and pair, then width; a cache
        # These two spare a look at every pair of a busy link for every channel.
        self._last_room: list[dict[int, int]] = [{} for _ in network.links]  # by width; some may be gone
        self._pairs_passed: list[dict[int, int]] = [{} for _ in network.links]  # by the steps they lack
        for lit in task.lit:
            for link, fibre in zip(network.links_on(lit.route), lit.fibres, strict=True):
                self._take(link, fibre, slots.covered(lit.thz, lit.width_ghz))
        load: Counter[int] = Counter()
        for channel in order:
            load.update(dict.fromkeys(channel.links, channel.width))
        for link, steps in load.items():
            steps += sum(taken.bit_count() for taken in self._taken[link].values())
            while len(self._taken[link]) < min(steps / slots.steps, self._limits[link]):
                self._light_another(link)

        self.placed: dict[str, OpticalChannel] = {}
        self.misfits = self.blocked = 0
        later = [
            channel
            for channel in order
            if not (starts and channel.new.id in starts)
            or not self._place_at(channel, starts[channel.new.id], channel.new.fibres if as_searched else {})
        ]
        for channel in later:
            if not self._place(channel):
                self.misfits += 1
                if self._make_room(channel):
                    self._place(channel)

    def score(self) -> tuple[int, float, int, int]:
        """Less is better: channels left out, then the price, then links with a second pair, then pairs."""
        pairs = [sum(map(bool, fibres.values())) for fibres in self._taken]
        price = math.fsum(count * price for count, price in zip(pairs, self._prices, strict=True))
        return self.blocked, price, sum(count > 1 for count in pairs), sum(pairs)

    def _place(self, channel: ChannelToPlace) -> bool:
        """Place a channel as low as it fits on the pairs that are lit, and return whether it did."""
        starts = self._slots.starts(channel.width)
        for link in channel.links:
            starts &= self._last_room[link].get(channel.width, starts)
        while starts:
            steps = channel.steps_from(_lowest(starts))
            if not (full := [link for link in channel.links if self._free_pair(link, steps) is None]):
                return self._place_at(channel, _lowest(starts), {})
            for link in full:
                starts &= self._starts_on(link, channel.width)
        return False

    def _place_at(self, channel: ChannelToPlace, start: int, pairs: Mapping[int, int]) -> bool:
        """Place a channel at a step: on the given `pairs`, or the first that is free, or else a new one."""
        steps = channel.steps_from(start)
        fibres = []
        for link in channel.links:
            fibre = pairs.get(link) or self._free_pair(link, steps)
            if fibre is None and len(self._taken[link]) >= self._limits[link]:
                return False
            fibres.append(fibre or self._unlit_pair(link))
        for link, fibre in zip(channel.links, fibres, strict=True):
            self._take(link, fibre, steps)
        name, route, mode, *_ = channel.new
        thz, width_ghz = self._slots.thz(start, channel.width), self._slots.width_ghz(mode)
        self.placed[name] = OpticalChannel(name, route, mode.name, thz, width_ghz, tuple(fibres))
        return True

    def _make_room(self, channel: ChannelToPlace) -> bool:
        """Light the fewest more pairs that let the channel in, and return whether the limits allowed that."""
        room = {link: self._starts_on(link, channel.width) for link in channel.links}
        full = [link for link in channel.links if len(self._taken[link]) >= self._limits[link]]
        starts = self._slots.starts(channel.width)
        for link in full:
            starts &= room[link]
        if not starts:
            self.blocked += 1
            return False

        single = [link for link in channel.links if len(self._taken[link]) == 1]
        for links in single, channel.links:
            starts = _lacking_in_fewest(starts, (room[link] for link in links))
        for link in channel.links:
            if not room[link] >> _lowest(starts) & 1:
                self._light_another(link)
        return True

    def _starts_on(self, link: int, width: int) -> int:
        """Return the steps from which some fibre pair of the link has room for a channel so wide."""
        starts, everything = 0, (1 << self._slots.steps) - 1
        for fibre, taken in self._taken[link].items():
            known = self._room.setdefault((link, fibre), {})
            if width not in known:
                known[width] = _runs(everything & ~taken, width)
            starts |= known[width]
        self._last_room[link][width] = starts
        return starts

    def _free_pair(self, link: int, steps: int) -> int | None:
        """Return the first lit pair of a link on which these steps are free."""
        passed = self._pairs_passed[link]
        for fibre, taken in islice(self._taken[link].items(), passed.setdefault(steps, 0), None):
            if not taken & steps:
                return fibre
            passed[steps] += 1
        return None

    def _take(self, link: int, fibre: int, steps: int) -> None:
        if fibre not in self._taken[link]:
            self._last_room[link].clear()
        self._taken[link][fibre] = self._taken[link].get(fibre, 0) | steps
        self._room.pop((link, fibre), None)

    def _light_another(self, link: int) -> None:
        self._take(link, self._unlit_pair(link), 0)

    def _unlit_pair(self, link: int) -> int:
        return next(fibre for fibre in count(1) if fibre not in self._taken[link])


def _lacking_in_fewest(starts: int, rooms: Iterable[int]) -> int:
    """Return those of the starts that the fewest of the rooms lack."""
    at_most = [starts]  # by the number of rooms that lack them
    for room in rooms:
        at_most = [now & room | fewer for now, fewer in zip([*at_most, starts], [0, *at_most], strict=True)]
    return next(filter(None, at_most))


def _runs(bits: int, length: int) -> int:
    """Return the bits that start a run of so many set bits."""
    covered = 1
    while covered < length:
        shift = min(covered, length - covered)
        bits &= bits >> shift
        covered += shift
    return bits


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1

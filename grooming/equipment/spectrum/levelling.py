"""Choosing frequencies so that few fibre pairs are needed.

A channel may take any pair on each link, so a link needs as many pairs as the most channels that
overlap at one frequency. Each link is allowed the pairs that its load needs. Channels that crowd a
link beyond that move to where they crowd least, and places that stay crowded count for more and more
(the breakout method). Now and then, the links that are still worst off are allowed another pair.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grooming.equipment.slots import Slots
from grooming.equipment.spectrum.packing import ChannelToPlace
from grooming.equipment.task import EquipmentTask


@dataclass(frozen=True)
class LevellingParams:
    """How long to look for a tighter packing. A move takes about 50 µs."""

    most_moves: int = 16_000
    moves_a_channel: int = 300
    # The moves are spent in phases. After each, this share of the crowded links gets another pair.
    phases: int = 8
    relieved: float = 0.3
    # Crowding a link counts so many times more if that would take its second pair, or break its limit.
    second_pair_weight: int = 4
    limit_weight: int = 16


PARAMS = LevellingParams()


def level(task: EquipmentTask, slots: Slots, order: Sequence[ChannelToPlace]) -> dict[str, int]:
    """Return the step at which each channel should start, by its id."""
    levelling = _Levelling(task, slots, order)
    moves = min(PARAMS.most_moves, PARAMS.moves_a_channel * len(order)) // PARAMS.phases
    for _ in range(PARAMS.phases):
        if levelling.spread(moves):
            break
        levelling.relieve()
    return {channel.new.id: start for channel, start in zip(order, levelling.starts, strict=True)}


class _Levelling:
    def __init__(self, task: EquipmentTask, slots: Slots, order: Sequence[ChannelToPlace]) -> None:
        network = task.network
        self._links = [np.array(channel.links) for channel in order]
        self._widths = [channel.width for channel in order]
        self._overlap = np.zeros((len(network.links), slots.steps), np.int32)
        for lit in task.lit:
            self._overlap[network.links_on(lit.route)] += _bits(
                slots.covered(lit.thz, lit.width_ghz), slots.steps
            )
        load = self._overlap.sum(axis=1)
        for links, width in zip(self._links, self._widths, strict=True):
            load[links] += width
        self._limit = np.array([link.fibre_pairs or len(order) + len(task.lit) for link in network.links])
        needed = np.maximum(-(-load // slots.steps), self._overlap.max(axis=1))
        self._pairs = np.clip(needed, 1, self._limit)[:, np.newaxis]
        self._weights = self._first_weights()

        # Starts that are not a whole number of the common width apart would only leave slivers.
        common = 1 if task.lit else math.gcd(*self._widths)
        self._allowed = {}
        for width in set(self._widths):
            allowed = np.flatnonzero(_bits(slots.starts(width), slots.steps))
            self._allowed[width] = allowed[(allowed - allowed[0]) % common == 0]
        self._rng = np.random.default_rng(0)
        self._sums = np.zeros(slots.steps + 1, np.int64)
        self.starts = [self._place(channel) for channel in range(len(order))]

    def spread(self, moves: int) -> bool:
        """Move channels off crowded places, and return whether none is left."""
        while moves > 0:
            crowded = self._overlap > self._pairs
            if not crowded.any():
                return True
            self._weights += crowded
            links, steps = crowded.any(axis=1), crowded.any(axis=0).tolist()
            movers = [
                channel
                for channel, (start, width) in enumerate(zip(self.starts, self._widths, strict=True))
                if any(steps[start : start + width]) and links[self._links[channel]].any()
            ]
            moves -= 1 + len(self.starts) // 20  # what that search cost
            for channel in self._rng.permutation(movers).tolist():
                on, start = self._links[channel], self.starts[channel]
                place = on, slice(start, start + self._widths[channel])
                if moves > 0 and (self._overlap[place] > self._pairs[on]).any():
                    self._overlap[place] -= 1
                    self.starts[channel] = self._place(channel)
                    moves -= 1
        return False

    def relieve(self) -> None:
        """Allow another pair on the links where crowding has been hardest to clear."""
        first = self._first_weights()
        hardship = (self._weights - first).sum(axis=1) / first[:, 0]
        crowded = np.flatnonzero(
            (self._overlap > self._pairs).any(axis=1) & (self._pairs[:, 0] < self._limit)
        )
        worst = crowded[np.argsort(-hardship[crowded], kind="stable")]
        self._pairs[worst[: math.ceil(PARAMS.relieved * len(worst))]] += 1
        self._weights = self._first_weights()

    def _place(self, channel: int) -> int:
        """Put a channel at the lowest start at which it crowds least, and return that."""
        links, width = self._links[channel], self._widths[channel]
        full = self._overlap[links] >= self._pairs[links]
        np.cumsum((self._weights[links] * full).sum(axis=0), out=self._sums[1:])
        allowed = self._allowed[width]
        start = int(allowed[(self._sums[allowed + width] - self._sums[allowed]).argmin()])
        self._overlap[links, start : start + width] += 1
        return start

    def _first_weights(self) -> np.ndarray:
        weights = np.where(self._pairs == 1, PARAMS.second_pair_weight, 1)
        weights = np.where(self._pairs == self._limit[:, np.newaxis], PARAMS.limit_weight, weights)
        return np.repeat(weights.astype(np.int32), self._overlap.shape[1], axis=1)


def _bits(mask: int, length: int) -> np.ndarray:
    octets = np.frombuffer(mask.to_bytes(length // 8 + 1, "little"), np.uint8)
    return np.unpackbits(octets, count=length, bitorder="little")

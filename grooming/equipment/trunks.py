"""What it costs to carry a load along a leg.

A *trunk* is a chain of channels that all carry the same circuits: one channel, or several joined by
regenerators. Its hand-overs are free, so its price follows from its leg and its load alone. A *tier*
is one of the rates that the modes have.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from grooming.equipment.bin_packing import Bin, Packing, pack
from grooming.equipment.legs import Floats, Legs
from grooming.equipment.reach import Reach
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.equipment.catalogue import Mode
from grooming.solving.allowance import Allowance

# Sizes and loads are whole bits a second, so that they add up exactly.
BITS_PER_GBPS = 10**9
# A chain must save more than rounding could, or the fewer channels are kept.
_SAVING = 1 - 1e-12


def bits(gbps: float) -> int:
    """Return a circuit's size."""
    return max(1, round(gbps * BITS_PER_GBPS))


def room_in(mode: Mode) -> int:
    """Return the greatest load of a mode."""
    return bits(mode.gbps + LOAD_SLACK_GBPS / 2)


class LegModes:
    """The `modes` that work on some leg, the narrowest first, and whether each `works` on each leg."""

    def __init__(self, legs: Legs, reach: Reach) -> None:
        self.legs = legs
        kinds: dict[tuple[str, ...], int] = {}
        named: dict[str, Mode] = {}
        kind_of = []
        for route in legs.routes:
            modes = reach.modes(route)
            if (names := tuple([mode.name for mode in modes])) not in kinds:
                kinds[names] = len(kinds)
                named.update(zip(names, modes, strict=True))
            kind_of.append(kinds[names])
        self.modes = sorted(named.values(), key=lambda mode: (mode.width_ghz, -mode.gbps, mode.name))
        table = [[mode.name in names for mode in self.modes] for names in kinds]
        self.works = np.array(table, bool).reshape(len(kinds), len(self.modes))[kind_of]


class Trunks:
    """The cheapest trunk of each tier on each leg, where each GHz on a leg adds its `ghz_prices`.

    `capacity` is by tier, and rises. `price` is by leg and tier, never falls with the tier, and is
    infinite where no chain of channels can do it.
    """

    def __init__(self, working: LegModes, ghz_prices: Floats | None = None) -> None:
        self.legs, self._modes = working.legs, working.modes
        self.capacity = sorted({room_in(mode) for mode in self._modes})
        shape = len(self.legs), len(self.capacity)
        self.price: Floats = np.full(shape, np.inf)
        self._mode = np.zeros(shape, np.int16)
        for number, mode in enumerate(self._modes):
            spectrum = 0.0 if ghz_prices is None else ghz_prices * mode.width_ghz
            price = np.where(working.works[:, number], 2 * mode.price + spectrum, np.inf)[:, None]
            better = (price < self.price) & (np.array(self.capacity) <= room_in(mode))
            self.price, self._mode[better] = np.where(better, price, self.price), number
        # The directed legs on either side of a regenerator, or -1 for a single channel.
        self._before, self._after = np.full(shape, -1, np.int32), np.full(shape, -1, np.int32)
        for legs, before, after in self.legs.cuts():
            columns = np.arange(len(legs))
            for tier, price in enumerate(self.price.T):
                chains = price[before >> 1] + price[after >> 1]
                stop = chains.argmin(axis=0)
                cut = chains[stop, columns] < price[legs] * _SAVING
                best, changed = (stop[cut], columns[cut]), legs[cut]
                price[changed] = chains[best]
                self._before[changed, tier], self._after[changed, tier] = before[best], after[best]

    def tier(self, load: int) -> int:
        """Return the lowest tier that holds a load, which is past the last if none does."""
        return bisect_left(self.capacity, load)

    def price_of(self, leg: int, load: int) -> float:
        """Return the price of a trunk on a directed leg."""
        tier = self.tier(load)
        return float(self.price[leg >> 1, tier]) if tier < len(self.capacity) else np.inf

    def channels(self, leg: int, tier: int) -> Iterator[tuple[int, Mode]]:
        """Yield the directed leg and the mode of each channel of a trunk, in order."""
        pending = [leg]
        while pending:
            leg = pending.pop()
            before, after = self._before.item(leg >> 1, tier), self._after.item(leg >> 1, tier)
            if before < 0:
                yield leg, self._modes[self._mode.item(leg >> 1, tier)]
            else:
                pending += (before ^ 1, after ^ 1) if leg & 1 else (after, before)

    @cached_property
    def mode_prices(self) -> Sequence[float]:
        """What a channel can cost."""
        return [2 * mode.price for mode in self._modes]


class Packer:
    """Packs circuits, which have these `sizes`, into trunks of these capacities. Like cases are solved once.

    `seconds` is the counted work that HiGHS may spend on all the cases that do not pack evenly.
    """

    def __init__(self, sizes: Sequence[int], capacity: Sequence[int], seconds: float = 0.0) -> None:
        self._sizes, self._capacity = sizes, capacity
        self._allowance = Allowance(seconds, timed=False)
        self._known: dict[tuple[tuple[int, ...], tuple[float, ...]], Packing] = {}

    def packing(self, circuits: Sequence[int], prices: Sequence[float]) -> Packing:
        """Return the packing of some circuits' sizes, given the price of each capacity."""
        sizes = tuple(sorted([self._sizes[circuit] for circuit in circuits], reverse=True))
        if (case := (sizes, tuple(prices))) not in self._known:
            tiers = zip(self._capacity, prices, [*prices[1:], math.inf], strict=True)
            bins = [Bin(room, price) for room, price, above in tiers if price < above]
            self._known[case] = pack(sizes, bins, self._allowance)
        return self._known[case]

    def trunks(self, circuits: Sequence[int], packing: Packing) -> list[list[int]]:
        """Return the circuits in each trunk of their packing."""
        if len(packing.contents) == 1:
            return [list(circuits)]
        waiting = defaultdict(list)
        for circuit in reversed(circuits):
            waiting[self._sizes[circuit]].append(circuit)
        return [[waiting[size].pop() for size in sizes] for sizes in packing.contents]

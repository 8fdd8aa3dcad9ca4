"""The spectrum of a plan of either model: a row for each fibre pair of each link, and frequency across."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from grooming.model.grid import CHANNELS, DWDM_SPACING_GHZ, Channel, channel_of
from grooming.model.settings import Grid
from grooming.outputs import palette
from grooming.outputs.text import number
from grooming_topologies.wording import counted

Fibre = tuple[int, int]  # a position in `Network.links`, and a fibre pair on that link

_CWDM_SPACING_NM = 20
_LEAST_SHOWN_THZ = 0.4
_NOISE_THZ = 1e-6
_DARK = 135  # the mean of red, green and blue below which lettering is white


class Style(NamedTuple):
    """How one kind of channel is drawn, and its name in the key."""

    name: str
    colour: str
    hatched: bool = False

    @property
    def ink(self) -> str:
        """The colour of lettering on it."""
        return "#ffffff" if fmean(_rgb(self.colour)) < _DARK else palette.INK


LIVE, RESERVED = Style("Live", palette.LIVE), Style("Reserved", "#ffffff", hatched=True)


class Block(NamedTuple):
    """The frequencies from `low` to `high` THz, taken on some fibres.

    `light` is the position of its optical channel or segment in the plan, if it is one.
    """

    light: int | None
    name: str
    low: float
    high: float
    style: Style
    fibres: Sequence[Fibre]


class Room(NamedTuple):
    """How full some fibre pairs are. Amounts are in GHz, or on a `fixed` grid in its channels."""

    channels: int
    used: float
    whole: float
    widest_gap: float
    fixed: bool

    @property
    def free(self) -> float:
        """What is not used."""
        return round(self.whole - self.used, 3)

    @property
    def share(self) -> float:
        """The share that is used."""
        return self.used / self.whole if self.whole else 1.0

    @property
    def free_words(self) -> str:
        """What is free: "4,225 GHz free" or "41 channels free"."""
        return f"{counted(int(self.free), 'channel')} free" if self.fixed else f"{number(self.free)} GHz free"

    @property
    def words(self) -> str:
        """All of it: "7 channels, 12% of the band, 4,225 GHz free"."""
        return f"{counted(self.channels, 'channel')}, {self.share:.0%} of the band, {self.free_words}"


@dataclass(frozen=True)
class Spectrum:
    """`rows` are numbered in the network's order. `shown` is the part of the `band` in use, in THz.

    A fixed grid has `slots`: the edges of its channels, rising.
    """

    rows: dict[Fibre, int]
    blocks: Sequence[Block]
    styles: Sequence[Style]
    band: tuple[float, float]
    shown: tuple[float, float]
    slots: Sequence[tuple[float, float]]

    @cached_property
    def pair_rooms(self) -> dict[Fibre, Room]:
        """The room in each row. Every figure for how full a link is comes from these."""
        on_fibre: dict[Fibre, list[tuple[float, float]]] = {fibre: [] for fibre in self.rows}
        channels = dict.fromkeys(self.rows, 0)
        lows, highs = [low for low, _ in self.slots], [high for _, high in self.slots]
        for block in self.blocks:
            taken = 1000 * block.low, 1000 * block.high
            if self.slots:  # of which it takes each that it touches
                noise = max(_NOISE_THZ, (block.high - block.low) / 100)  # CWDM's centres are rounded
                taken = bisect_right(highs, block.low + noise), bisect_left(lows, block.high - noise)
            for fibre in block.fibres:
                on_fibre[fibre].append(taken)
                channels[fibre] += block.light is not None
        first, last = (0, len(self.slots)) if self.slots else (1000 * self.band[0], 1000 * self.band[1])
        whole, rooms = round(last - first, 3), {}
        for fibre, spans in on_fibre.items():
            edges = pairwise([(first, first), *sorted(spans), (last, last)])
            gaps = [max(0, above - below) for (_, below), (above, _) in edges]
            used = round(whole - math.fsum(gaps), 3)
            rooms[fibre] = Room(channels[fibre], used, whole, round(max(gaps), 3), bool(self.slots))
        return rooms

    @cached_property
    def link_rooms(self) -> list[Room]:
        """The room on each link, in the network's order: on its pairs in use, or on one if it is dark."""
        on_link = defaultdict(list)
        for (link, _), room in self.pair_rooms.items():
            on_link[link].append(room)
        return [
            Room(sum(channels), math.fsum(used), math.fsum(whole), max(gaps), any(fixed))
            for channels, used, whole, gaps, fixed in (zip(*rooms, strict=True) for rooms in on_link.values())
        ]

    def fullest_links(self, most: int) -> list[tuple[int, Room]]:
        """Return the positions and the room of so many links in use, the fullest first."""
        lit = [(link, room) for link, room in enumerate(self.link_rooms) if room.used]
        return sorted(lit, key=lambda each: -each[1].share)[:most]


def spectrum_of(
    blocks: Sequence[Block],
    styles: Sequence[Style],
    edges: Sequence[float],
    slots: Sequence[tuple[float, float]],
    links: int,
) -> Spectrum:
    """Return the spectrum of a band with these `edges`. A link with nothing on it has one empty row."""
    fibres = {fibre for block in blocks for fibre in block.fibres}
    lit = {link for link, _ in fibres}
    fibres.update((link, 1) for link in range(links) if link not in lit)
    taken = [thz for block in blocks for thz in (block.low, block.high)] or edges
    band = min(*edges, *taken), max(*edges, *taken)
    shown = min(taken), min(band[1], max(*taken, min(taken) + _LEAST_SHOWN_THZ))
    used = {block.style for block in blocks}
    rows = {fibre: row for row, fibre in enumerate(sorted(fibres))}
    in_key = [each for each in (*styles, LIVE, RESERVED) if each in used]
    return Spectrum(rows, blocks, in_key, band, shown, slots)


def mode_shade(place: float) -> str:
    """Return the colour at a place from 0 to 1 along the modes' shades."""
    at = place * (len(palette.MODE_SHADES) - 1)
    below, above = (_rgb(palette.MODE_SHADES[k]) for k in (math.floor(at), math.ceil(at)))
    return "#" + bytes(round(a + (b - a) * (at % 1)) for a, b in zip(below, above, strict=True)).hex()


def grid_slots(grid: Grid) -> list[tuple[float, float]]:
    """Return the edges of each channel of a fixed grid, rising."""
    return sorted(channel_edges(grid, channel_of(k + 1, grid)) for k in range(CHANNELS[grid]))


def channel_edges(grid: Grid, channel: Channel) -> tuple[float, float]:
    """Return the lowest and the highest frequency of a channel of a fixed grid, in THz."""
    if spacing := DWDM_SPACING_GHZ.get(grid):
        return channel.thz - spacing / 2000, channel.thz + spacing / 2000
    nm_times_thz, half = channel.nm * channel.thz, _CWDM_SPACING_NM / 2
    return nm_times_thz / (channel.nm + half), nm_times_thz / (channel.nm - half)


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))

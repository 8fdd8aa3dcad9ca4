"""The spectrum of a plan of either model: a row for each fibre pair of each link, and frequency across."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from grooming.model.grid import CHANNELS, DWDM_SPACING_GHZ, Channel, channel_of
from grooming.model.settings import Grid
from grooming.outputs import palette

Fibre = tuple[int, int]  # a position in `Network.links`, and a fibre pair on that link

_CWDM_SPACING_NM = 20
_LEAST_SHOWN_THZ = 0.4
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


@dataclass(frozen=True)
class Spectrum:
    """`rows` are numbered in the network's order. `shown` is the part of the `band` in use, in THz."""

    rows: dict[Fibre, int]
    blocks: Sequence[Block]
    styles: Sequence[Style]
    band: tuple[float, float]
    shown: tuple[float, float]


def spectrum_of(
    blocks: Sequence[Block], styles: Sequence[Style], edges: Sequence[float], links: int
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
    return Spectrum(rows, blocks, [each for each in (*styles, LIVE, RESERVED) if each in used], band, shown)


def mode_shade(place: float) -> str:
    """Return the colour at a place from 0 to 1 along the modes' shades."""
    at = place * (len(palette.MODE_SHADES) - 1)
    below, above = (_rgb(palette.MODE_SHADES[k]) for k in (math.floor(at), math.ceil(at)))
    return "#" + bytes(round(a + (b - a) * (at % 1)) for a, b in zip(below, above, strict=True)).hex()


def grid_edges(grid: Grid) -> list[float]:
    """Return the edges of a fixed grid's first and last channels, in THz."""
    return [thz for k in (1, CHANNELS[grid]) for thz in channel_edges(grid, channel_of(k, grid))]


def channel_edges(grid: Grid, channel: Channel) -> tuple[float, float]:
    """Return the lowest and the highest frequency of a channel of a fixed grid, in THz."""
    if spacing := DWDM_SPACING_GHZ.get(grid):
        return channel.thz - spacing / 2000, channel.thz + spacing / 2000
    nm_times_thz, half = channel.nm * channel.thz, _CWDM_SPACING_NM / 2
    return nm_times_thz / (channel.nm + half), nm_times_thz / (channel.nm - half)


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))

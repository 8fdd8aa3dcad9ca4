"""The spectrum of a plan of either model: a row for each fibre pair of each link, and frequency across."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from grooming.model.colouring.plan import Plan
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, DWDM_SPACING_GHZ, Channel, channel_of
from grooming.model.plans import AnyPlan
from grooming.model.settings import Grid
from grooming.outputs.drawing import palette
from grooming.outputs.equipment import channel_name, cwdm_channel
from grooming.outputs.text import shortened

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


def draw_spectrum(plan: AnyPlan) -> Spectrum:
    """Return the spectrum. A link with nothing on it has one empty row."""
    if isinstance(plan, EquipmentPlan):
        modes = _mode_styles(plan)
        styles, blocks = list(modes.values()), list(_channels(plan, modes))
    else:
        styles = [Style("New" if plan.extension else "Planned", palette.MODE_SHADES[2])]
        blocks = [*_segments(plan, styles[0]), *_reservations(plan)]
    fibres = {fibre for block in blocks for fibre in block.fibres}
    lit = {link for link, _ in fibres}
    fibres.update((link, 1) for link in range(len(plan.network.links)) if link not in lit)
    edges = _band_edges(plan)
    taken = [thz for block in blocks for thz in (block.low, block.high)] or edges
    band = min(edges + taken), max(edges + taken)
    shown = min(taken), min(band[1], max(*taken, min(taken) + _LEAST_SHOWN_THZ))
    used = {block.style for block in blocks}
    rows = {fibre: row for row, fibre in enumerate(sorted(fibres))}
    return Spectrum(rows, blocks, [each for each in (*styles, LIVE, RESERVED) if each in used], band, shown)


def _mode_styles(plan: EquipmentPlan) -> dict[str | None, Style]:
    """Return a style for each mode in use: the faster, the darker."""
    used = {channel.mode for channel in plan.optical_channels}
    modes = sorted((mode for mode in plan.equipment.modes if mode.name in used), key=lambda mode: mode.gbps)
    places = [k / (len(modes) - 1) for k in range(len(modes))] if len(modes) > 2 else (0.25, 0.75)
    return {
        mode.name: Style("New " * bool(plan.extension) + shortened(mode.name, 40), _shade(place))
        for mode, place in zip(modes, places, strict=False)
    }


def _shade(place: float) -> str:
    """Return the colour at a place from 0 to 1 along the modes' shades."""
    at = place * (len(palette.MODE_SHADES) - 1)
    below, above = (_rgb(palette.MODE_SHADES[k]) for k in (math.floor(at), math.ceil(at)))
    return "#" + bytes(round(a + (b - a) * (at % 1)) for a, b in zip(below, above, strict=True)).hex()


def _channels(plan: EquipmentPlan, styles: dict[str | None, Style]) -> Iterator[Block]:
    new = set(plan.extension.new_channels if plan.extension else plan.optical_channel)
    for k, channel in enumerate(plan.optical_channels):
        live = channel.live or channel.id not in new
        style = RESERVED if not plan.riders[channel.id] else LIVE if live else styles[channel.mode]
        fibres = list(zip(plan.network.links_on(channel.route), channel.fibres, strict=True))
        half = channel.width_ghz / 2000
        place = cwdm_channel(plan, channel)
        low, high = _edges("cwdm", place) if place else (channel.thz - half, channel.thz + half)
        yield Block(k, channel_name(plan, channel), low, high, style, fibres)


def _segments(plan: Plan, new: Style) -> Iterator[Block]:
    """A segment that an extension lengthens is live on some links and new on others."""
    newly_lit = set(plan.newly_lit)
    for k, segment in enumerate(plan.segments):
        channel, fibres = plan.channel(segment.wavelength), defaultdict(list)
        planned = not plan.extension and not all(path.live for path in segment.lightpaths)
        for link in plan.network.links_on(segment.sites):
            style = new if planned or (segment.wavelength, link) in newly_lit else LIVE
            fibres[style].append((link, channel.fibre_pair))
        for style, taken in fibres.items():
            yield Block(k, channel.name, *_edges(plan.settings.grid, channel), style, taken)


def _reservations(plan: Plan) -> Iterator[Block]:
    for reservation in plan.reservations:
        for channel in map(plan.channel, reservation.wavelengths):
            fibres = [(link, channel.fibre_pair) for link in plan.network.links_on(reservation.route)]
            yield Block(None, channel.name, *_edges(plan.settings.grid, channel), RESERVED, fibres)


def _band_edges(plan: AnyPlan) -> list[float]:
    if isinstance(plan, EquipmentPlan) and plan.settings.grid != "cwdm":
        return list(plan.equipment.band_thz)
    grid = plan.settings.grid if isinstance(plan, Plan) else "cwdm"
    return [thz for k in (1, CHANNELS[grid]) for thz in _edges(grid, channel_of(k, grid))]


def _edges(grid: Grid, channel: Channel) -> tuple[float, float]:
    if spacing := DWDM_SPACING_GHZ.get(grid):
        return channel.thz - spacing / 2000, channel.thz + spacing / 2000
    nm_times_thz, half = channel.nm * channel.thz, _CWDM_SPACING_NM / 2
    return nm_times_thz / (channel.nm + half), nm_times_thz / (channel.nm - half)


def _rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))

"""The spectrum, on Matplotlib axes."""

import math
from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from grooming.outputs import palette
from grooming.outputs.drawing.labels import FONT_SIZE, text_width
from grooming.outputs.plots.canvas import legend_below, lettering, new_axes, say_only, size_of
from grooming.outputs.text import number, shortened
from grooming.outputs.view.spectrum import Spectrum, Style
from grooming_topologies.network import Network, Point

AXIS_HEIGHT = 32  # points, as are all lengths here
_LABEL_SIZE, _NAME_SIZE = 7, 6
_LABEL_PITCH = 8
_BAR = 0.4  # half the height of a channel, in rows
_MOST_NAMED = 600
_MOST_AS_SHAPES = 20_000  # more would make an SVG or a PDF slow to open


def spectrum_axes(network: Network, spectrum: Spectrum) -> Axes:
    """Return axes that suit the spectrum, on a new pyplot figure."""
    left = row_label_width(network, spectrum) + 10
    return new_axes(640, natural_height(spectrum), left=left, top=AXIS_HEIGHT + 8, right=24, bottom=60)


def natural_height(spectrum: Spectrum) -> float:
    """Return a height for the axes at which every row has its name, if any page could hold that."""
    rows = len(spectrum.rows)
    return min(max(min(20 * rows, 440), 8.5 * rows, 60), 2400)


def row_label_width(network: Network, spectrum: Spectrum) -> float:
    """Return the room that the names of links take beside the axes."""
    return 8 + max(map(text_width, _row_names(network, spectrum)), default=0) * 1.12 * _LABEL_SIZE / FONT_SIZE


def paint_spectrum(network: Network, spectrum: Spectrum, ax: Axes) -> None:
    """Draw the spectrum to fill the axes."""
    ax.spines[:].set_visible(False)
    if not spectrum.blocks:
        say_only(ax, "No channel is lit.")
        return
    (width, height), (low, high), rows = size_of(ax), spectrum.shown, len(spectrum.rows)
    row = height / rows
    ax.set(xlim=(low, high), ylim=(rows - 0.5, -0.5), axisbelow=True)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ticks = MaxNLocator(max(2, int(width / 55)), steps=[1, 2, 5, 10]).tick_values(low, high)
    within = [round(float(thz), 4) for thz in ticks if low <= thz <= high]
    ax.set_xticks(within, list(map(number, within)), **lettering(7.5))
    ax.grid(axis="x", color=palette.RULE, linewidth=0.5)
    ax.xaxis.set_label_position("top")
    band = " to ".join(number(round(thz, 3)) for thz in spectrum.band)
    ax.set_xlabel(
        f"The part in use of a band from {band} THz. Each link has its share of the whole band.",
        loc="left",
        **lettering(7.5, palette.MUTED),
    )
    named = range(0, rows, math.ceil(_LABEL_PITCH / row))
    ax.set_yticks(named, _row_names(network, spectrum)[:: named.step], **lettering(_LABEL_SIZE))

    lanes = [_box(low, high, y) for y in range(rows)]
    ax.add_collection(PolyCollection(lanes, facecolors=palette.BAND, linewidths=0, zorder=0))
    _blocks(ax, spectrum, row)
    if row >= 2 * _NAME_SIZE and sum(len(block.fibres) for block in spectrum.blocks) <= _MOST_NAMED:
        _names(ax, spectrum, width / (high - low))
    keys = [Patch(label=style.name, **_paint(style, 0.5)) for style in spectrum.styles]  # type: ignore[arg-type]
    legend_below(ax, keys)


def _blocks(ax: Axes, spectrum: Spectrum, row: float) -> None:
    boxes: defaultdict[Style, list[list[Point]]] = defaultdict(list)
    for block in spectrum.blocks:
        boxes[block.style] += [_box(block.low, block.high, spectrum.rows[fibre]) for fibre in block.fibres]
    many = sum(map(len, boxes.values())) > _MOST_AS_SHAPES
    for style, shapes in boxes.items():
        paint = _paint(style, min(0.7, row / 14))
        ax.add_collection(PolyCollection(shapes, label=style.name, rasterized=many, **paint))  # type: ignore[arg-type]


def _names(ax: Axes, spectrum: Spectrum, points_per_thz: float) -> None:
    for block in spectrum.blocks:
        fits = (
            text_width(block.name) * 1.2 * _NAME_SIZE / FONT_SIZE < (block.high - block.low) * points_per_thz
        )
        for fibre in block.fibres if fits and not block.style.hatched else ():
            at = (block.low + block.high) / 2, spectrum.rows[fibre]
            ax.text(
                *at, block.name, ha="center", va="center_baseline", **lettering(_NAME_SIZE, block.style.ink)
            )


def _paint(style: Style, edge: float) -> dict[str, object]:
    return {
        "facecolor": style.colour,
        "edgecolor": palette.MUTED if style.hatched else "white",
        "hatch": "/////" if style.hatched else None,
        "linewidth": edge,
    }


def _box(low: float, high: float, row: int) -> list[Point]:
    return [(low, row - _BAR), (high, row - _BAR), (high, row + _BAR), (low, row + _BAR)]


def _row_names(network: Network, spectrum: Spectrum) -> list[str]:
    doubled = {link for link, pair in spectrum.rows if pair > 1}
    names = [
        "–".join(shortened(network.label(end), 20) for end in (k.source, k.target)) for k in network.links
    ]
    return [
        names[link] + f", pair {pair}" * (link in doubled) + f" ({room.share:.0%})"
        for (link, pair), room in spectrum.pair_rooms.items()
    ]

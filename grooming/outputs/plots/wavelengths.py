"""The wavelength chart, on Matplotlib axes."""

import math
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from grooming.outputs import palette
from grooming.outputs.drawing.labels import FONT_SIZE, text_width
from grooming.outputs.palette import Mark
from grooming.outputs.plots.canvas import (
    MARKERS,
    legend_below,
    lettering,
    mark_key,
    new_axes,
    say_only,
    size_of,
)
from grooming.outputs.text import shortened
from grooming.outputs.view.wavelengths import Chart, Trace
from grooming_topologies.network import Network, Point

ROW_LABEL_WIDTH = 104  # points, as are all lengths here
_SMALLEST_CELL = 4.5
_NAME_PITCH = 6
_LABEL_PITCH = 8
_BAR = 0.31  # half the height of a segment, in rows
_MOST_PIXELS = 1500  # each way, in the picture of a chart too large for its marks


def chart_axes(network: Network, chart: Chart) -> Axes:
    """Return axes that suit the chart, on a new pyplot figure."""
    top = site_label_height(network, chart) + 10
    return new_axes(*natural_size(chart), left=ROW_LABEL_WIDTH, top=top, right=60, bottom=50)


def natural_size(chart: Chart) -> tuple[float, float]:
    """Return a size for the axes at which the chart is legible, if any page could hold that."""
    width, rows = min(max(11 * chart.width, 560), 1500), len(chart.rows)
    height = min(max(min(24 * rows, 420), 9 * rows, 60), 1400)
    return (width, height) if rows * _SMALLEST_CELL <= height else (width, 700)


def site_label_height(network: Network, chart: Chart) -> float:
    """Return the room that the names of sites take above the axes."""
    widths = [text_width(shortened(network.label(site), 22)) for _, site in chart.stops]
    return 8 + max(widths, default=0) * 7.5 / FONT_SIZE


def paint_wavelengths(network: Network, chart: Chart, ax: Axes) -> None:
    """Draw the chart to fill the axes."""
    ax.spines[:].set_visible(False)
    if not chart.rows:
        say_only(ax, "No wavelength is lit.")
        return
    width, height = size_of(ax)
    margin = max(0.45, 6 * chart.width / width) if chart.width > 20 else 12 * chart.width / width
    column, row = width / (chart.width + 2 * margin), height / len(chart.rows)
    if min(column, row) >= _SMALLEST_CELL:
        _segments(ax, chart, chart.g, column, row)
    else:
        _fill_only(ax, chart, chart.g)
    ax.set(xlim=(-margin, chart.width + margin), ylim=(len(chart.rows) - 0.5, -0.5))

    stops = chart.stops[:: math.ceil(_NAME_PITCH / column)]
    names = [shortened(network.label(site), 22) for _, site in stops]
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    slant: dict[str, Any] = {
        "rotation": 60 if column > 9 else 90,
        "rotation_mode": "anchor",
        "ha": "left",
        "va": "center",
    }
    ax.set_xticks([x for x, _ in stops], names, **slant, **lettering(min(7.5, max(5.5, 0.75 * column))))
    rows = range(
        0, len(chart.rows), math.ceil(_LABEL_PITCH / row) if row >= _SMALLEST_CELL else math.ceil(24 / row)
    )
    several = chart.rows[-1].fibre_pair > 1
    channels = [
        f"λ{c.wavelength}  {c.name}  " + (f"pair {c.fibre_pair}" if several else f"{c.thz:.2f}")
        for c in map(chart.rows.__getitem__, rows)
    ]
    ax.set_yticks(rows, channels, **lettering(7))


def _segments(ax: Axes, chart: Chart, g: int, column: float, row: float) -> None:
    for left, right in chart.trails:
        ax.axvspan(left, right, color=palette.BAND, linewidth=0, zorder=0)
    bars: list[list[Point]] = []
    fills: list[list[Point]] = []
    marks: dict[Mark, list[Point]] = {"regenerator": [], "adm": []}
    size = min(1.0, row / 15, column / 11)
    inset, tip = min(3.5 * size / column, 0.2), min(7 / column, 0.42)
    for trace in chart.traces:
        y = trace.row
        for start, step, loads, from_elsewhere, goes_on in _runs(chart, trace):
            edges = [start + step * k + 0.0 for k in range(len(loads) + 1)]
            edges[0] += 0 if from_elsewhere else step * inset
            edges[-1] -= 0 if goes_on else step * inset
            first, last = edges[0], edges[-1]
            bars.append(
                [
                    *[(first, y + _BAR), (first - step * tip * from_elsewhere, y), (first, y - _BAR)],
                    *[(last, y - _BAR), (last + step * tip * goes_on, y), (last, y + _BAR)],
                ]
            )
            level = [
                (x, y + _BAR - 2 * _BAR * load / g) for k, load in enumerate(loads) for x in edges[k : k + 2]
            ]
            fills.append([(first, y + _BAR), *level, (last, y + _BAR)])
        xs = [chart.x[port] for port in (*trace.ports, trace.ports[-1] ^ 1)]
        marks["regenerator"] += [(xs[at], y) for at in trace.regenerators]
        marks["adm"] += [(xs[at], y) for at in trace.adms]
    ax.vlines(
        [x for x, _ in chart.stops], -0.5, len(chart.rows), colors=palette.RULE, linewidth=0.5, zorder=0
    )
    ax.add_collection(PolyCollection(bars, facecolors=palette.SEGMENT_FREE, linewidths=0))
    ax.add_collection(PolyCollection(fills, facecolors=palette.SEGMENT_FILL, linewidths=0))
    ax.add_collection(
        PolyCollection(bars, facecolors="none", edgecolors=palette.SEGMENT_EDGE, linewidths=0.5 * size)
    )
    for (mark, spots), across in zip(marks.items(), (9.5, 4.6), strict=True):
        if spots:
            xs_at, ys_at = np.transpose(spots)
            ax.scatter(xs_at, ys_at, s=(across * size) ** 2, lw=0.5 * size, zorder=3, **MARKERS[mark])
    edge = {"markeredgecolor": palette.SEGMENT_EDGE, "markerfacecolor": palette.SEGMENT_FREE, "mew": 0.6}
    keys: list[Artist] = [
        Patch(facecolor=palette.SEGMENT_FILL, edgecolor=palette.SEGMENT_EDGE, lw=0.5, label="Units in use"),
        Patch(facecolor=palette.SEGMENT_FREE, edgecolor=palette.SEGMENT_EDGE, lw=0.5, label="Units free"),
        mark_key("regenerator", "Regenerator"),
        mark_key("adm", "ADM"),
        Line2D([], [], linestyle="", marker=">", label="Goes on in its row", **edge),  # type: ignore[arg-type]
    ]
    legend_below(ax, keys)


def _runs(chart: Chart, trace: Trace) -> list[tuple[int, int, list[int], bool, bool]]:
    """Return (start, direction, loads, comes from elsewhere, goes on) for each run of adjacent columns."""
    x, ports = chart.x, trace.ports

    def line_of(k: int) -> tuple[int, int]:
        step = x[ports[k] ^ 1] - x[ports[k]]
        return step, x[ports[k]] - step * k

    runs = []
    for (step, _), group in groupby(range(len(ports)), line_of):
        links = list(group)
        open_ends = trace.closed or links[0] > 0, trace.closed or links[-1] < len(ports) - 1
        runs.append((x[ports[links[0]]], step, [trace.loads[k] for k in links], *open_ends))
    return runs


def _fill_only(ax: Axes, chart: Chart, g: int) -> None:
    """Shade each cell by its fill. Where cells are smaller than pixels, show their mean."""
    x = np.array(chart.x)
    ports = np.concatenate([trace.ports for trace in chart.traces])
    rows = np.repeat([trace.row for trace in chart.traces], [len(trace.ports) for trace in chart.traces])
    fill = np.concatenate([trace.loads for trace in chart.traces]) / g
    size = len(chart.rows), chart.width
    down, across = (math.ceil(cells / _MOST_PIXELS) for cells in size)
    depth = np.zeros((math.ceil(size[0] / down), math.ceil(size[1] / across)))
    np.add.at(depth, (rows // down, np.minimum(x[ports], x[ports ^ 1]) // across), _depth(fill))
    extent = 0, depth.shape[1] * across, depth.shape[0] * down - 0.5, -0.5
    darkest = 1 - np.array(to_rgb(palette.LINK_SHADES[3]))
    ax.imshow(
        1 - depth[..., None] / (down * across) * darkest,
        extent=extent,
        aspect="auto",
        interpolation="nearest",
    )
    keys = [
        Patch(facecolor=tuple(1 - _depth(np.array(share)) * darkest), label=f"{share:.0%} full")
        for share in (0.25, 0.5, 0.75, 1.0)
    ]
    legend_below(ax, keys, "Too large to mark equipment; the .html report shows it all.")


def _depth(fill: NDArray[np.float64]) -> NDArray[np.float64]:
    """Even a nearly empty channel must stand out from an unlit one."""
    return 0.15 + 0.85 * fill

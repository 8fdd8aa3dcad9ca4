"""The map, on Matplotlib axes."""

import textwrap

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from grooming.outputs import palette
from grooming.outputs.drawing.labels import FONT_SIZE, LINE_HEIGHT
from grooming.outputs.drawing.layout import Layout, Outline
from grooming.outputs.drawing.map import DrawnSite, Map, draw_map
from grooming.outputs.plots.canvas import MARKERS, legend_below, lettering, mark_key, new_axes, size_of
from grooming.outputs.view.base import View

LEGEND_HEIGHT = 62  # points
_POINTS_PER_PIXEL = 0.75
# Labels are placed for a narrower face than Matplotlib's.
_NAME_SIZE = 0.9 * FONT_SIZE * _POINTS_PER_PIXEL


def map_axes() -> Axes:
    """Return axes for a map, on a new pyplot figure."""
    return new_axes(700, 480, left=10, top=10, right=10, bottom=LEGEND_HEIGHT)


def paint_map(view: View, outline: Outline, ax: Axes) -> None:
    """Draw the map to fill the axes."""
    width, height = (size / _POINTS_PER_PIXEL for size in size_of(ax))
    drawn = draw_map(view, outline.fitted(width, height))
    ax.set(xlim=(0, width), ylim=(height, 0), aspect="equal", facecolor=palette.PAPER, xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    _graticule(ax, drawn.layout)
    _links(ax, drawn)
    for mark in drawn.marks:
        spots = [(*site.at, radius) for site in drawn.sites for kind, radius in site.marks if kind == mark]
        x, y, radii = np.transpose(spots)
        ax.scatter(
            x,
            y,
            s=(2 * _POINTS_PER_PIXEL * radii) ** 2,
            linewidths=0.7 * drawn.size,
            zorder=4,
            **MARKERS[mark],
        )
    if guessed := [(*site.at, site.marks[0][1] + 2.5) for site in drawn.sites if site.guessed]:
        x, y, radii = np.transpose(guessed)
        sizes = (2 * _POINTS_PER_PIXEL * radii) ** 2
        ax.scatter(x, y, s=sizes, facecolor="none", edgecolor=palette.INK, lw=0.6, linestyle=":", zorder=4)
    for site in drawn.sites:
        _name(ax, site)
    legend_below(ax, _keys(view, drawn), textwrap.fill(drawn.layout.caption, max(20, int(width / 5.6))))


def _graticule(ax: Axes, layout: Layout) -> None:
    style = lettering(6, palette.UNLIT)
    for meridian, at, name in layout.graticule:
        (ax.axvline if meridian else ax.axhline)(at, color=palette.RULE, linewidth=0.5, zorder=0)
        if meridian and 30 < at < layout.width - 40:
            ax.text(at + 3, layout.height - 4, name, **style)
        elif not meridian and 14 < at < layout.height - 14:
            ax.text(4, at - 3, name, **style)


def _links(ax: Axes, drawn: Map) -> None:
    strokes = [
        (part, colour, width * _POINTS_PER_PIXEL, "solid" if link.shade.most else "dashed")
        for link in sorted(drawn.links, key=lambda link: link.shade)
        for colour, width in ((link.shade.colour, link.width), ("white", link.stripe))
        for part in link.line
        if width
    ]
    if strokes:
        lines, colours, widths, styles = map(list, zip(*strokes, strict=True))
        ax.add_collection(
            LineCollection(lines, colors=colours, linewidths=widths, linestyles=styles, joinstyle="round")
        )
    for link in drawn.links:
        if link.badge:
            pill = {
                "boxstyle": "round,pad=0.25,rounding_size=0.6",
                "fc": "white",
                "ec": link.shade.colour,
                "lw": 0.6,
            }
            ax.text(
                *link.badge,
                str(link.use.channels),
                ha="center",
                va="center_baseline",
                bbox=pill,
                **lettering(6.5),
            )


def _name(ax: Axes, site: DrawnSite) -> None:
    if site.label is None:
        return
    (x, y), align = site.label.offset, ("center", "left", "right")[site.label.side[0]]
    for k, line in enumerate(site.text[: site.label.lines]):
        ax.annotate(
            line,
            site.at,
            (x * _POINTS_PER_PIXEL, -(y + k * LINE_HEIGHT) * _POINTS_PER_PIXEL),
            textcoords="offset points",
            ha=align,
            va="center",
            zorder=5,
            # A halo would turn the letters into outlines, which cannot be searched or edited.
            bbox={"boxstyle": "round,pad=0.08", "fc": palette.PAPER, "ec": "none", "alpha": 0.75},
            **(lettering(0.85 * _NAME_SIZE, palette.MUTED) if k else lettering(_NAME_SIZE)),
        )


def _keys(view: View, drawn: Map) -> list[Artist]:
    keys: list[Artist] = [
        Line2D(
            [],
            [],
            color=shade.colour,
            linewidth=shade.width * _POINTS_PER_PIXEL,
            linestyle="solid" if shade.most else "dashed",
            solid_capstyle="butt",
            label=f"{shade.name} channel{'s' * (shade.name != '1')}" if shade.most else "Unlit",
        )
        for shade in drawn.shades
    ]
    if any(link.stripe for link in drawn.links):
        twin = {"marker": "$=$", "markersize": 13, "markeredgewidth": 0}
        keys.append(Line2D([], [], color=palette.LINK_SHADES[3], ls="", label="2+ fibre pairs", **twin))  # type: ignore[arg-type]
    keys += [mark_key(mark, view.mark_names[mark]) for mark in drawn.marks]
    if drawn.layout.guessed:
        keys.append(
            Line2D([], [], color=palette.INK, ls="", marker="$◌$", ms=8, mew=0, label="Place guessed")
        )
    return keys

"""What the plots share: axes, type, marks and legends."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from grooming.outputs import palette
from grooming.outputs.palette import Mark

MARKERS: dict[Mark, dict[str, Any]] = {
    # Matplotlib's "D" is wider than its size says; (4, 0, 0) is a diamond of just that width.
    "regenerator": {"marker": (4, 0, 0), "facecolor": palette.REGENERATOR, "edgecolor": palette.INK},
    "transponder": {"marker": (4, 0, 45), "facecolor": palette.INK, "edgecolor": "white"},
    "adm": {"marker": "o", "facecolor": palette.INK, "edgecolor": "white"},
    "oadm": {"marker": "o", "facecolor": "white", "edgecolor": palette.INK},
    "roadm": {"marker": "o", "facecolor": "white", "edgecolor": palette.INK},
    "passive": {"marker": "X", "facecolor": palette.MUTED, "edgecolor": "white"},
    "bare": {"marker": "o", "facecolor": palette.UNLIT, "edgecolor": "white"},
}

# For names in scripts that Matplotlib's own font lacks.
_FALLBACKS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Noto Sans Devanagari",
    "Noto Sans Thai",
    "Arial Unicode MS",
    "Hiragino Sans",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Nirmala UI",
)


def new_axes(width: float, height: float, *, left: float, top: float, right: float, bottom: float) -> Axes:
    """Return axes of a size in points, with margins, on a new pyplot figure."""
    from matplotlib import pyplot

    across, down = left + width + right, top + height + bottom
    figure = pyplot.figure(figsize=(across / 72, down / 72))
    return figure.add_axes((left / across, bottom / down, width / across, height / down))


def size_of(ax: Axes) -> tuple[float, float]:
    """Return the width and height of the axes, in points."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


def lettering(size: float, colour: str = palette.INK) -> dict[str, Any]:
    """Return the properties of text that is set as written, even with a $ in it."""
    return {"fontsize": size, "color": colour, "fontfamily": _fonts(), "parse_math": False, "usetex": False}


def say_only(ax: Axes, text: str) -> None:
    """Put one sentence in place of a drawing."""
    ax.set(xticks=[], yticks=[], facecolor=palette.PAPER)
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", **lettering(10, palette.MUTED))


def mark_key(mark: Mark, label: str) -> Line2D:
    """Return a legend's entry for a mark."""
    style = MARKERS[mark]
    return Line2D(
        [],
        [],
        linestyle="",
        marker=style["marker"],
        markersize=9 if mark in ("regenerator", "transponder") else 7 if mark == "passive" else 6,
        markerfacecolor=style["facecolor"],
        markeredgecolor=style["edgecolor"],
        markeredgewidth=0.6,
        label=label,
    )


def legend_below(ax: Axes, keys: Sequence[Artist], note: str = "") -> None:
    """Put a legend under the axes, in as many columns as fit, with a note above it."""
    if not keys:
        return
    widths = [34 + 4.6 * len(str(key.get_label())) for key in keys]
    room = size_of(ax)[0]
    legend = ax.legend(
        handles=keys,
        title=note or None,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        ncols=len(keys) if sum(widths) < room else max(1, int(room / max(widths))),
        alignment="left",
        frameon=False,
        fontsize=8,
        borderpad=0,
        borderaxespad=0.9,
        columnspacing=1.4,
        labelspacing=0.7,
    )
    legend.get_title().set(**lettering(7.5, palette.MUTED))
    for text in legend.get_texts():
        text.set(**lettering(8))


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed), "sans-serif"]

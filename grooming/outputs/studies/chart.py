"""A study as a chart: the minimised total and the wavelengths or transponders, against one of the lists."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from grooming.model.study import Figures, Point, Study
from grooming.outputs import palette
from grooming.outputs.plots.canvas import lettering
from grooming.outputs.plots.picture import STYLE, UNDATED
from grooming.outputs.studies.table import phrase
from grooming.outputs.text import number, shortened, total_noun
from grooming_topologies.wording import counted

# Okabe and Ito's colours, each with a shape of its own.
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#14283c"
_SHAPES = "osD^vPX"
_TITLES = {
    "growth": "traffic, as a multiple of today's",
    "reach_km": "reach (km)",
    "g": "grooming factor g",
    "reach_hops": "reach (links)",
    "demands": "demands",
    "switching": "switching",
    "equipment": "catalogue",
}
_FILES = "demands", "equipment"
_MOST_PANELS = 24
_MOST_COLUMNS = 5
_MOST_TICKS = 9


class _Axis(NamedTuple):
    """A field of `Point`, and its values."""

    name: str
    values: Sequence[Any]

    @property
    def numeric(self) -> bool:
        return all(isinstance(value, int | float) for value in self.values)

    def place(self, point: Point) -> float:
        value = getattr(point, self.name)
        return float(value if self.numeric else self.values.index(value))


def write_chart(study: Study, path: Path) -> None:
    """Write the chart as SVG, PNG or PDF, by the path's ending."""
    ending = path.name[-4:].lower()
    with matplotlib.style.context(["default", STYLE]):
        study_chart(study).savefig(path, format=ending[1:], dpi=144, metadata=UNDATED[ending])


def study_chart(study: Study) -> Figure:
    """Return the chart. One list runs across, another gives lines, and the others panels."""
    across, lines, others = _roles(study)
    panels = list(product(*(axis.values for axis in others)))
    series: dict[tuple[Any, ...], dict[Point, Figures | None]] = defaultdict(dict)
    planned = study.planned
    for point in sorted(study.points, key=across.place):
        series[tuple(getattr(point, axis.name, None) for axis in (lines, *others))][point] = planned.get(
            point
        )

    shown = panels[:_MOST_PANELS]
    columns = len(others[-1].values) if others else 1
    columns = columns if columns <= _MOST_COLUMNS else math.ceil(columns / math.ceil(columns / _MOST_COLUMNS))
    rows = math.ceil(len(shown) / columns)
    beneath = "wavelengths" if study.noun == "lightpath" else "transponders"
    heights = [3, 1.6][: 1 if study.minimize == beneath else 2]
    size = max(7.5, 1 + 3.3 * columns), 1.3 + rows * (sum(heights) if rows == 1 else 0.8 * sum(heights))
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(rows * len(heights), columns, height_ratios=heights * rows, squeeze=False)
    for k in range(rows * columns):
        stack = grid[k // columns * len(heights) :, k % columns][: len(heights)]
        for level, ax in enumerate(stack):
            if k >= len(shown):
                ax.remove()
                continue
            if k:
                ax.sharey(grid[level, 0])
            for style, value in enumerate(lines.values):
                _draw_line(ax, across, series[value, *shown[k]], style, beneath if level else None)
            title = beneath if level else total_noun(study.minimize)
            _dress(ax, across, title if k % columns == 0 else "", lowest=ax is stack[-1])
        if k < len(shown):
            names = (shortened(phrase(axis.name, v), 40) for axis, v in zip(others, shown[k], strict=True))
            stack[0].set_title("\n".join(names), loc="left", **lettering(10))
    for ax in grid[: len(heights), 0]:
        ax.set_ylim(0, max(1, 1.04 * ax.get_ylim()[1]))
    figure.align_ylabels()
    _caption(figure, study, lines, left_out=len(panels) - len(shown))
    return figure


def _roles(study: Study) -> tuple[_Axis, _Axis, list[_Axis]]:
    varied = study.varied
    if len({(point.equipment, point.switching) for point in study.points}) == len(
        varied.get("equipment", ())
    ):
        varied.pop("switching", None)  # which is only each catalogue's default
    # With no reach a signal runs only to the next site, so that comes before the shortest.
    axes = [_Axis(name, sorted(varied[name], key=_rank)) for name in _TITLES if name in varied]
    # Architectures and catalogues are alternatives, which are best compared as lines.
    axes.sort(key=lambda axis: (axis.name in ("switching", "equipment"), -len(axis.values)))
    alone = "g" if study.noun == "lightpath" else "switching"
    across = axes.pop(0) if axes else _Axis(alone, [getattr(study.points[0], alone)])
    one_line = _Axis("", [None])
    lines = next((axis for axis in axes if len(axis.values) <= len(_COLOURS)), one_line)
    return across, lines, [axis for axis in reversed(axes) if axis is not lines]


def _rank(value: str | float | None) -> float:
    return value if isinstance(value, int | float) else 0


def _draw_line(
    ax: Axes, across: _Axis, series: Mapping[Point, Figures | None], style: int, total: str | None
) -> None:
    """Draw one of the totals, or with none the cost above its bound."""

    def height(found: Figures | None) -> float:
        return math.nan if found is None else found.totals[total] or 0 if total else found.cost

    colour, figures = _COLOURS[style], list(series.values())
    xs, ys = list(map(across.place, series)), list(map(height, figures))
    ax.plot(xs, ys, color=colour, linewidth=1.6)
    fills = ["white" if found and found.rejected else colour for found in figures]
    ax.scatter(
        xs, ys, 26, marker=_SHAPES[style], facecolors=fills, edgecolors=colour, zorder=3, clip_on=False
    )
    if not total:
        bounds = [
            math.nan if not found or found.lower_bound is None else found.lower_bound for found in figures
        ]
        ax.fill_between(xs, bounds, ys, color=colour, alpha=0.14, linewidth=0)


def _dress(ax: Axes, across: _Axis, title: str, *, lowest: bool) -> None:
    places = list(across.values if across.numeric else range(len(across.values)))
    if across.name == "g" and max(places) >= 8 * min(places):
        ax.set_xscale("log")
        ax.minorticks_off()
    ax.update_datalim([(place, 0) for place in places])  # a panel keeps room for its failed scenarios
    ax.autoscale_view()
    step = math.ceil(len(places) / _MOST_TICKS) if across.numeric else 1
    ticks = sorted(zip(places, map(_tick, across.values), strict=True))[::step]
    slant: dict[str, Any] = {"rotation": 25, "ha": "right"} if across.name in _FILES else {}
    ax.set_xticks([at for at, _ in ticks], [text * lowest for _, text in ticks], **slant, **lettering(8.5))
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
    ax.tick_params(length=0, labelsize=8.5, labelcolor=palette.MUTED, labelleft=bool(title))
    ax.grid(color=palette.RULE, linewidth=0.7)
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(palette.UNLIT)
    ax.set_ylabel(title, **lettering(9.5))
    ax.set_xlabel(_TITLES[across.name] * lowest, **lettering(9.5))


def _tick(value: str | float | None) -> str:
    return "not given" if value is None else shortened(value, 22) if isinstance(value, str) else number(value)


def _caption(figure: Figure, study: Study, lines: _Axis, left_out: int) -> None:
    first = study.points[0]._asdict()
    first["growth"] = None if first["growth"] == 1 else first["growth"]
    fixed = [phrase(name, value) for name, value in first.items() if value and name not in study.varied]
    notes = [", ".join([counted(len(study.points), "scenario"), *map(shortened, fixed)])]
    notes += [f"{len(study.failed):,} failed"] * bool(study.failed)
    notes += [f"the table has {counted(left_out, 'more panel')}"] * bool(left_out)
    title = f"{shortened(study.network.name or 'Study', 50)}: {'; '.join(notes)}"
    width = figure.get_figwidth()
    figure.suptitle(textwrap.fill(title, int(11 * width)), x=0.1 / width, ha="left", **lettering(11.5))

    keys: list[Line2D | Patch] = [
        Line2D([], [], color=colour, marker=shape, markersize=5, label=shortened(phrase(lines.name, value)))
        for value, colour, shape in zip(lines.values, _COLOURS, _SHAPES, strict=False)
        if lines.name
    ]
    keys.append(Patch(color=palette.MUTED, alpha=0.2, linewidth=0, label="gap to the lower bound"))
    if any(figures.rejected for figures in study.planned.values()):
        hollow: dict[str, Any] = {"marker": "o", "linestyle": "", "markerfacecolor": "white"}
        keys.append(Line2D([], [], color=palette.MUTED, label=f"some {study.noun}s rejected", **hollow))
    widths = [0.65 + 0.07 * len(str(key.get_label())) for key in keys]
    across = len(keys) if sum(widths) < width else int(width / max(widths))
    legend = figure.legend(handles=keys, loc="outside lower center", ncols=across, frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set(**lettering(9))

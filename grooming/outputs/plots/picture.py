"""One sheet for a design review: the headline, the map, and the wavelength chart or the spectrum."""

import textwrap
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grooming.outputs import palette
from grooming.outputs.drawing.layout import Outline
from grooming.outputs.plots.canvas import lettering
from grooming.outputs.plots.map import LEGEND_HEIGHT, paint_map
from grooming.outputs.plots.spectrum import AXIS_HEIGHT, natural_height, paint_spectrum, row_label_width
from grooming.outputs.plots.wavelengths import (
    ROW_LABEL_WIDTH,
    natural_size,
    paint_wavelengths,
    site_label_height,
)
from grooming.outputs.text import shortened
from grooming.outputs.view.base import View
from grooming.outputs.view.spectrum import LIVE, RESERVED
from grooming_topologies.wording import counted

# Text stays text, and the same plan gives the same bytes.
STYLE = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "grooming"}
UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}, ".png": {}}

_MOST_NOTES = 4

# In points.
_MARGIN = 28
_LINE = 14
_PANEL_LEGEND = 46
_OVERHANG = 26  # of the last slanted name


def write_picture(view: View, path: Path) -> None:
    """Write the sheet as SVG, PNG or PDF, by the path's ending."""
    ending = path.name[-4:].lower()
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _sheet(view).savefig(path, format=ending[1:], dpi=144, metadata=UNDATED[ending])
    # Matplotlib warns of each missing letter. An SVG is set in its viewer's fonts, so it loses none.
    if ending != ".svg" and any("missing from" in str(warning.message) for warning in caught):
        warnings.warn(
            f"{path.name}: no installed font has all the letters of the names; install the Noto fonts, "
            "or write .svg or .html",
            stacklevel=1,
        )


class _Panel(NamedTuple):
    """Axes of a size that suits them, with room for names to the `left` and `above`."""

    paint: Callable[[Axes], None]
    width: float
    height: float
    left: float
    above: float


def _panels(view: View) -> Iterator[_Panel]:
    """A colouring plan also gets the spectrum if its chart is in pieces, or cannot show what was there."""
    network, spectrum = view.network, view.spectrum
    if chart := view.chart:
        paint = partial(paint_wavelengths, network, chart)
        yield _Panel(paint, *natural_size(chart), ROW_LABEL_WIDTH - 14, site_label_height(network, chart))
        if len(chart.trails) <= 1 and not {LIVE, RESERVED}.intersection(spectrum.styles):
            return
    width = min(max(220 * (spectrum.shown[1] - spectrum.shown[0]), 440), 900)
    paint = partial(paint_spectrum, network, spectrum)
    yield _Panel(paint, width, natural_height(spectrum), row_label_width(network, spectrum), AXIS_HEIGHT)


def _sheet(view: View) -> Figure:
    outline, panels = Outline(view.network), list(_panels(view))
    first, few_sites = panels[0], len(view.network.sites) <= 40
    small = len(panels) == 1 and first.width <= 620 and 300 <= first.height <= 460 and few_sites
    beside = small and outline.aspect < 1.5
    left = _MARGIN + max(panel.left for panel in panels)
    if beside:
        map_width, map_height = 500.0, max(460, first.above + first.height)
        left, across = left + map_width + 14, first.width
        width = left + across + _OVERHANG + _MARGIN
    else:
        across = max(*(panel.width for panel in panels), 620 if few_sites else 800)
        width = left + across + _OVERHANG + _MARGIN
        map_width = width - 2 * _MARGIN
        map_height = min(max(map_width / outline.aspect + 60, 150), 0.62 * map_width)

    lines = [line for text in _headline(view) for line in textwrap.wrap(text, int(width / 5.8))]
    map_top = _MARGIN + 34 + _LINE * len(lines)
    map_bottom = map_top + map_height + LEGEND_HEIGHT
    rooms = (panel.above + panel.height + _PANEL_LEGEND for panel in panels)
    tops = list(accumulate(rooms, initial=map_top if beside else map_bottom))
    height = max(map_bottom, tops[-1])

    figure = Figure(figsize=(width / 72, height / 72))

    def axes(left: float, top: float, across: float, down: float) -> Axes:
        return figure.add_axes((left / width, 1 - (top + down) / height, across / width, down / height))

    title = shortened(view.title, 70)
    figure.text(_MARGIN / width, 1 - (_MARGIN + 12) / height, title, weight="bold", **lettering(17))
    for k, line in enumerate(lines):
        figure.text(
            _MARGIN / width, 1 - (_MARGIN + 32 + k * _LINE) / height, line, **lettering(9.5, palette.MUTED)
        )
    paint_map(view, outline, axes(_MARGIN, map_top, map_width, map_height))
    for panel, top in zip(panels, tops, strict=False):
        panel.paint(axes(left, top + panel.above, across, panel.height))
    return figure


def _headline(view: View) -> Iterator[str]:
    stated = dict([*view.changes, *view.facts, *view.details])
    if "To buy" in stated and not view.order:
        yield f"To buy: {stated['To buy']}."
    yield from view.caption()
    yield f"Proved gap: {view.verdict.lower()}. {view.proof}"
    yield from (f"{label}: {stated[label]}." for label in ("Guarantee", "Worst cut") if label in stated)
    yield from view.attention
    yield from (f"Note: {shortened(notice, 300)}" for notice in view.notices[:_MOST_NOTES])
    if len(view.notices) > _MOST_NOTES:
        yield f"The .html report has {counted(len(view.notices) - _MOST_NOTES, 'more note')}."

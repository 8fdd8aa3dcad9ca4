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

from grooming.model.colouring.plan import Plan
from grooming.model.equipment.bill import KINDS_IN_COST
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.drawing import palette
from grooming.outputs.drawing.chart import draw_chart
from grooming.outputs.drawing.layout import Outline
from grooming.outputs.drawing.spectrum import LIVE, RESERVED, draw_spectrum
from grooming.outputs.equipment import bill_words
from grooming.outputs.overview import Overview, overview
from grooming.outputs.plots.canvas import lettering
from grooming.outputs.plots.map import LEGEND_HEIGHT, paint_map
from grooming.outputs.plots.spectrum import AXIS_HEIGHT, natural_height, paint_spectrum, row_label_width
from grooming.outputs.plots.wavelengths import (
    ROW_LABEL_WIDTH,
    natural_size,
    paint_wavelengths,
    site_label_height,
)
from grooming.outputs.screens.phrases import carried_on
from grooming.outputs.screens.terminal import number
from grooming.outputs.text import shortened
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


def write_picture(plan: AnyPlan, path: Path) -> None:
    """Write the sheet as SVG, PNG or PDF, by the path's ending."""
    ending = path.name[-4:].lower()
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _sheet(plan).savefig(path, format=ending[1:], dpi=144, metadata=UNDATED[ending])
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


def _panels(plan: AnyPlan) -> Iterator[_Panel]:
    """A colouring plan also gets the spectrum if its chart is in pieces, or cannot show what was there."""
    spectrum = draw_spectrum(plan)
    if isinstance(plan, Plan):
        chart = draw_chart(plan)
        paint = partial(paint_wavelengths, plan, chart)
        yield _Panel(paint, *natural_size(chart), ROW_LABEL_WIDTH - 14, site_label_height(plan, chart))
        if len(chart.trails) <= 1 and not {LIVE, RESERVED}.intersection(spectrum.styles):
            return
    width = min(max(220 * (spectrum.shown[1] - spectrum.shown[0]), 440), 900)
    paint = partial(paint_spectrum, plan, spectrum)
    yield _Panel(paint, width, natural_height(spectrum), row_label_width(plan, spectrum), AXIS_HEIGHT)


def _sheet(plan: AnyPlan) -> Figure:
    about, outline, panels = overview(plan), Outline(plan.network), list(_panels(plan))
    first, few_sites = panels[0], len(plan.network.sites) <= 40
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

    lines = [line for text in _headline(plan, about) for line in textwrap.wrap(text, int(width / 5.8))]
    map_top = _MARGIN + 34 + _LINE * len(lines)
    map_bottom = map_top + map_height + LEGEND_HEIGHT
    rooms = (panel.above + panel.height + _PANEL_LEGEND for panel in panels)
    tops = list(accumulate(rooms, initial=map_top if beside else map_bottom))
    height = max(map_bottom, tops[-1])

    figure = Figure(figsize=(width / 72, height / 72))

    def axes(left: float, top: float, across: float, down: float) -> Axes:
        return figure.add_axes((left / width, 1 - (top + down) / height, across / width, down / height))

    title = shortened(about.title, 70)
    figure.text(_MARGIN / width, 1 - (_MARGIN + 12) / height, title, weight="bold", **lettering(17))
    for k, line in enumerate(lines):
        figure.text(
            _MARGIN / width, 1 - (_MARGIN + 32 + k * _LINE) / height, line, **lettering(9.5, palette.MUTED)
        )
    paint_map(plan, outline, axes(_MARGIN, map_top, map_width, map_height))
    for panel, top in zip(panels, tops, strict=False):
        panel.paint(axes(left, top + panel.above, across, panel.height))
    return figure


def _colouring_totals(plan: Plan, about: Overview) -> Iterator[str]:
    totals, total = plan.totals, about.minimised
    reach = f" and a reach of {dict(about.facts)['Reach']}" * plan.settings.has_reach
    cost = "".join(f", at a cost of {number(each.used)}" for each in about.totals if each.key == "cost")
    yield (
        f"{counted(len(plan.lightpaths), 'lightpath')} on {carried_on(plan)}, with "
        f"g = {plan.settings.grooming_factor:,}{reach}: {counted(totals.regenerators, 'regenerator')}, "
        f"{counted(totals.oadms, 'OADM')} and {counted(totals.adms, 'ADM')}{cost}."
    )
    if total.saving:
        yield f"Grooming saves {'at least ' * total.at_least}{total.saving:.0%} on {total.noun}."


def _equipment_totals(plan: EquipmentPlan, about: Overview) -> Iterator[str]:
    parts = bill_words(item for item in plan.bill_of_materials if item.kind in KINDS_IN_COST)
    saving = about.minimised.saving_words
    saved = f" That is {saving} less than with {about.baseline}." if saving else ""
    carried = f"{counted(len(plan.circuits), 'circuit')} on {carried_on(plan)}"
    yield f"{carried}: {parts}, at a cost of {number(plan.cost)}.{saved}"
    if about.order:
        yield f"Whole order: {number(about.order.price)}, {about.order.scope}."


def _headline(plan: AnyPlan, about: Overview) -> Iterator[str]:
    stated = dict([*about.changes, *about.facts, *about.details])
    if "To buy" in stated:
        yield f"To buy: {stated['To buy']}."
    yield from _colouring_totals(plan, about) if isinstance(plan, Plan) else _equipment_totals(plan, about)
    yield f"Proved gap: {about.verdict.lower()}. {about.proof}"
    yield from (f"{label}: {stated[label]}." for label in ("Guarantee", "Worst cut") if label in stated)
    yield from about.warnings
    yield from (f"Note: {shortened(notice, 300)}" for notice in about.notices[:_MOST_NOTES])
    if len(about.notices) > _MOST_NOTES:
        yield f"The .html report has {counted(len(about.notices) - _MOST_NOTES, 'more note')}."

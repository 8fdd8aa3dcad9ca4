"""A plan as a report, a picture, a table or a GIS file. docs/outputs.md describes the public names."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from grooming.model.plans import AnyPlan

__all__ = ["Output", "plot_map", "plot_wavelengths"]


@dataclass(frozen=True)
class Output:
    """A format that `-o` chooses by a file's `ending`, such as ".kml".

    `write` puts the plan in one file at the path that it is given; that file replaces the user's
    only if `write` returns. With `needs_coordinates`, a network with none is refused before planning.
    Only with `equipment_plans` is `write` ever given an `EquipmentPlan`.
    """

    ending: str
    write: Callable[[Any, Path], None]
    needs_coordinates: bool = False
    equipment_plans: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"(\.[\w-]+)+", self.ending):
            raise ValueError(f"{self.ending!r} is not a file's ending; write it like '.kml'")


def plot_map(plan: "AnyPlan", ax: "Axes | None" = None) -> "Axes":
    """Draw the network, with links shaded by channels lit and equipment marked at sites.

    Draws on `ax`, or on a new pyplot figure, and returns the axes.
    """
    from grooming.outputs.drawing.layout import Outline
    from grooming.outputs.plots.map import map_axes, paint_map
    from grooming.outputs.view import view_of

    ax = map_axes() if ax is None else ax
    paint_map(view_of(plan), Outline(plan.network), ax)
    return ax


def plot_wavelengths(plan: "AnyPlan", ax: "Axes | None" = None) -> "Axes":
    """Draw wavelengths against links, each segment with its fill, ADMs and regenerators.

    For an equipment plan, draw its spectrum: a row for each fibre pair, and frequency across.
    Draws on `ax`, or on a new pyplot figure, and returns the axes.
    """
    from grooming.outputs.plots.spectrum import paint_spectrum, spectrum_axes
    from grooming.outputs.plots.wavelengths import chart_axes, paint_wavelengths
    from grooming.outputs.view import view_of

    view = view_of(plan)
    if chart := view.chart:
        ax = chart_axes(view.network, chart) if ax is None else ax
        paint_wavelengths(view.network, chart, ax)
    else:
        ax = spectrum_axes(view.network, view.spectrum) if ax is None else ax
        paint_spectrum(view.network, view.spectrum, ax)
    return ax

"""Choosing a writer by a file's ending, for plans, schedules and studies, and running it."""

import re
import warnings
from collections.abc import Mapping
from contextlib import nullcontext
from functools import cache
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal

from grooming.model.plans import AnyPlan
from grooming.outputs import Output
from grooming.outputs.files import check_folder, replacing
from grooming.outputs.table import write_csv
from grooming.outputs.view import view_of
from grooming.outputs.view.base import View
from grooming.solving.stages import stage
from grooming_adapters.plugins import guard, load_plugins
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network

Kind = Literal["plan", "equipment plan", "GNPy plan", "schedule", "study", "forecast"]
GNPY_ENDING, PATCH_ENDING = ".gnpy.zip", ".patch.csv"
# Whoever names a file so wants the patch list, whatever stands before the word.
PATCH_NAME = re.compile(r"(^|[-_. ])patch([-_ ]?list)?\.csv$", re.IGNORECASE)


def _built_in(
    endings: str, writer: str, *, of_view: bool = False, needs_coordinates: bool = False
) -> list[Output]:
    """Name the writer, so that its libraries load only when it is used."""

    def write(result: Any, path: Path) -> None:
        resolve_name(f"grooming.outputs.{writer}")(view_of(result) if of_view else result, path)

    return [Output(ending, write, needs_coordinates, equipment_plans=True) for ending in endings.split()]


BUILT_IN = (
    *_built_in(".json", "plan_file.file:write_plan"),
    *_built_in(".html", "report.page:write_report", of_view=True),
    *_built_in(".svg .png .pdf", "plots.picture:write_picture", of_view=True),
    *_built_in(".csv", "formats:write_requests", of_view=True),
    *_built_in(PATCH_ENDING, "formats:write_patch_list", of_view=True),
    *_built_in(".xlsx", "workbook:write_workbook", of_view=True),
    *_built_in(".geojson", "gis:write_geojson", of_view=True, needs_coordinates=True),
    *_built_in(".gpkg", "gis:write_geopackage", of_view=True, needs_coordinates=True),
    *_built_in(".graphml", "graphml:write_graphml", of_view=True),
    *_built_in(GNPY_ENDING, "gnpy:write_gnpy"),
)
_NOT_FOR_PLANS = {
    "schedule": (
        *_built_in(".json", "schedules.file:write_schedule"),
        *_built_in(".csv", "schedules.screen:write_jobs"),
        *_built_in(".svg .png .pdf", "schedules.gantt:write_gantt"),
    ),
    "forecast": (*_built_in(".html", "forecast:write_forecast"),),
    "study": (
        *_built_in(".csv", "studies.table:write_rows"),
        *_built_in(".xlsx", "studies.table:write_sheet"),
        *_built_in(".svg .png .pdf", "studies.chart:write_chart"),
    ),
}


def kind_of(plan: AnyPlan) -> Kind:
    """Return the kind of result that a plan is, which decides the formats that it can take."""
    view = view_of(plan)
    return "plan" if view.model == "colouring" else "GNPy plan" if view.judged_by_gnpy else "equipment plan"


def write_requests(view: View, path: Path) -> None:
    """Write a row of CSV for each lightpath or circuit that was asked for."""
    table = view.request_table()
    write_csv(path, table.keys, table.rows)


def write_patch_list(view: View, path: Path) -> None:
    """Write a row of CSV for each cord."""
    table = view.patch_table()
    assert table  # `check_destination` refuses any other plan
    write_csv(path, table.keys, table.rows)


@cache
def known_outputs(kind: Kind = "plan") -> Mapping[str, Output]:
    """Return the formats by ending, in lower case. Plugins add to those of plans, at endings not in use."""
    if kind in _NOT_FOR_PLANS:
        return {output.ending: output for output in _NOT_FOR_PLANS[kind]}
    known = {output.ending: output for output in BUILT_IN}
    for plugin in load_plugins("grooming.outputs", Output):
        if known.setdefault(plugin.ending.lower(), plugin) is not plugin:
            warnings.warn(
                f"a plugin in grooming.outputs was skipped: {plugin.ending} is already taken", stacklevel=2
            )
    return known


def check_destination(
    path: str | PathLike[str], network: Network | None = None, kind: Kind = "plan"
) -> Output:
    """Return the format that a path asks for. Raises `InputError` if it could not be written there.

    What depends on the plan is checked only once its `network` is given.
    """
    path, known = Path(path), known_outputs(kind if kind in _NOT_FOR_PLANS else "plan")
    check_folder(path)
    endings = [ending for ending in known if path.name.lower().endswith(ending)]
    if not endings:
        fault = f"{path.suffix} is not a known format for this {kind}"
        raise InputError(
            f"{path}: {fault if path.suffix else 'the ending chooses the format'}; "
            f"end the name with one of {' '.join(known)}"
        )
    output = known[max(endings, key=len)]
    has_equipment = kind in ("equipment plan", "GNPy plan")
    if has_equipment and PATCH_NAME.search(path.name):
        output = known[PATCH_ENDING]
    if network and not has_equipment and output.ending == PATCH_ENDING:
        raise InputError(f"{path}: only a plan made with --equipment has a patch list; give another name")
    if has_equipment and not output.equipment_plans:
        raise InputError(
            f"{path}: the plugin for {output.ending} writes only plans made without --equipment; "
            "write another format, or ask its author to support equipment plans"
        )
    if network and kind != "GNPy plan" and output.ending == GNPY_ENDING:
        raise InputError(
            f"{path}: only a plan that GNPy judged can be written for it; "
            "plan with a GNPy library as --equipment"
        )
    if output.needs_coordinates and network and not any(site.coordinates for site in network.sites):
        raise InputError(
            f"{path}: the network has no coordinates, so it has no place on a GIS map; give its sites "
            "a longitude and a latitude, or write .html or .svg, which lay the network out themselves"
        )
    return output


def write(result: object, path: str | PathLike[str], kind: Kind = "plan") -> None:
    """Write a result in the format that the path's ending names. A failure leaves an earlier file whole."""
    output = check_destination(path, getattr(result, "network", None), kind)
    plugin = f"{path}: the plugin for {output.ending}"
    ours = kind in _NOT_FOR_PLANS or output in BUILT_IN
    with stage(f"Writing {Path(path).name}"), replacing(Path(path)) as scratch:
        mend = "tell its author, or write another format"
        with nullcontext() if ours else guard(plugin, mend, InputError, OSError):
            output.write(result, scratch)
        if not scratch.is_file():
            raise InputError(f"{plugin} wrote nothing; tell its author")

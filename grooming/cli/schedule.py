"""`grooming schedule`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, notice, show, show_json
from grooming.cli.delivery import check_outputs, write_all
from grooming.cli.flags import Flag, Keywords
from grooming.cli.progress import search_progress

_JOBS = typer.Argument(
    metavar="JOBS", help="A table with start and end, or with release, deadline and duration."
)
# The flags of `grooming plan`, in the words of scheduling.
_RULES = (
    Flag("-g --grooming-factor N", "Units that a machine runs at once. Default: 4.", "Rules", int, "g"),
    Flag("--budget N", "Run the most profit in at most N of busy time (hours, for dates).", "Rules", float),
    Flag("--machines M", "Use at most M machines. Default: any number.", "Rules", int),
)
_SOURCES = (
    *options.only(options.READING_FLAGS, "columns", "sheet"),
    Flag("--date-order ORDER", "day-first or month-first, where the dates do not settle it.", options.INPUT),
)
_OUTPUTS = options.output_flag(".json (the schedule), .csv, or a Gantt chart as .svg, .png or .pdf")


def schedule(
    jobs: Annotated[Path, _JOBS],
    sources: Annotated[Keywords, _SOURCES],
    rules: Annotated[Keywords, _RULES],
    search: options.Search,
    outputs: Annotated[Sequence[Path], _OUTPUTS] = (),
    json: options.Json = False,
) -> None:
    """Put jobs or transfers on machines, so that the machines are busy for the least time."""
    from grooming.outputs.schedules.file import schedule_json
    from grooming.scheduling.solve import NoSchedule

    check_outputs(outputs, "schedule", [jobs])
    try:
        with search_progress() as progress:
            found = grooming.schedule(jobs, progress=progress, **sources, **search, **rules)
    except NoSchedule as error:
        notice(str(error), kind="error")
        raise typer.Exit(INCOMPLETE) from None
    notice(*found.notices)
    try:
        write_all(found.save, outputs)
    finally:
        if json:
            show_json(schedule_json(found))
        else:
            show(found.summary())

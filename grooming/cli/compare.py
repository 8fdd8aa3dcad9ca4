"""`grooming compare`."""

from typing import Annotated

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, notice, show, show_value
from grooming.cli.flags import Keywords
from grooming.cli.progress import search_progress


def compare(
    network: options.NetworkFiles,
    sources: Annotated[Keywords, options.READING_FLAGS],
    rules: options.Rules,
    search: Annotated[Keywords, options.without(options.SEARCH_FLAGS, "algorithm")],
    json: options.Json = False,
) -> None:
    """Show every algorithm that applies side by side, or with --equipment each kind of switching."""
    from grooming.outputs.screens.comparison import comparison_document, comparison_screen

    reading = grooming.read(network, **sources)
    notice(*reading.notices, *reading.demand_notices)
    with search_progress() as progress:
        trials = grooming.compare(reading, progress=progress, **search, **rules)
    if json:
        show_value(comparison_document(trials))
    else:
        show(comparison_screen(trials))
    blocked = [[rejection for rejection in trial.plan.rejected if rejection.blocked] for trial in trials]
    if all(blocked):
        first = min(blocked, key=len)[0]
        notice(f"every plan leaves something out, such as {first.id}: {first.reason}", kind="warning")
        raise typer.Exit(INCOMPLETE)

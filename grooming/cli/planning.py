"""The commands that plan: `plan`, `extend` and `compare`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, notice, show, show_value
from grooming.cli.delivery import check_outputs, deliver
from grooming.cli.flags import Flag, Keywords
from grooming.cli.progress import search_progress
from grooming_topologies.wording import listed

# The flags of `extend`.
_SOURCES = (
    Flag("--demands FILE", "The demands to add.", options.INPUT, Path),
    *options.without(options.READING_FLAGS, "demands", "format", "snap_m"),
)
_DROP = Flag(
    "--drop ID",
    "Release a lightpath or circuit, or all of a demand's. Repeat it, or use commas.",
    options.INPUT,
    repeats=True,
)
_REPLACEABLE = "routes max_stretch protect diversity budget minimize prices max_wavelengths"
# Their defaults are the plan's own, so the help names no others.
_RULES = tuple(
    replace(flag, help=re.sub(r" Default: .*| \(default\)", "", flag.help))
    for flag in options.only(options.RULE_FLAGS, *_REPLACEABLE.split())
)


def plan(
    network: options.NetworkFiles,
    sources: options.Reading,
    rules: options.Rules,
    search: options.Search,
    outputs: options.Outputs = (),
    json: options.Json = False,
) -> None:
    """Route the demands, give them wavelengths, and place the equipment."""
    from grooming.outputs.formats import GNPY_ENDING, Kind
    from grooming.planning.equipment.catalogues import read_equipment
    from grooming.registry import find

    kind: Kind = "equipment plan" if "equipment" in rules else "plan"
    check_outputs(
        outputs, kind, [*network, sources.get("demands"), sources.get("live"), rules.get("equipment")]
    )
    reading = grooming.read(network, **sources)
    notice(*reading.notices, *reading.demand_notices)
    for_gnpy = any(path.name.lower().endswith(GNPY_ENDING) for path in outputs)
    if for_gnpy and "equipment" in rules and read_equipment(rules["equipment"]).library:
        kind = "GNPy plan"
    check_outputs(outputs, kind, (), reading.network)
    searches = search.get("time_limit") != 0 and find(search.get("algorithm", "auto")).searches
    if rules.get("routes", 1) != 1 and not searches:
        notice("only the search chooses among --routes, so each demand takes its shortest")
    with search_progress() as progress:
        found = grooming.plan(reading, progress=progress, **search, **rules)
    deliver(found, outputs, as_json=json)


def extend(
    plan: options.PlanFile,
    sources: Annotated[Keywords, _SOURCES],
    rules: Annotated[Keywords, _RULES],
    search: options.Search,
    drop: Annotated[Sequence[str], _DROP] = (),
    outputs: options.Outputs = (),
    json: options.Json = False,
) -> None:
    """Add to a live network, moving nothing, and show what to buy.

    The plan's own rules still apply, except those given here.
    """
    from grooming.outputs.formats import kind_of

    check_outputs(outputs, "plan", [sources.get("demands")])
    live = grooming.load_plan(plan)
    check_outputs(outputs, kind_of(live), (), live.network)
    added = None
    if "demands" in sources:
        reading = grooming.read(live.network, **sources)
        notice(*reading.notices, *reading.demand_notices)
        added = reading.demands
    with search_progress() as progress:
        found = grooming.extend(live, added, drop=drop, progress=progress, **search, **rules)
    if earlier := [entry.id for entry in set(live.rejected).intersection(found.rejected)]:
        notice(f"still rejected from before: {listed(sorted(earlier))}; ask for them again, or --drop them")
    if not outputs and not json:
        notice("nothing is saved; add -o FILE.json to keep the extended plan")
    deliver(found, outputs, as_json=json)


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

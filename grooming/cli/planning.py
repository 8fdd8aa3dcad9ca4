"""The commands that plan: `plan`, `extend`, `forecast` and `compare`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, notice, show, show_value
from grooming.cli.delivery import check_outputs, deliver, write_all
from grooming.cli.flags import Flag, Keywords
from grooming.cli.progress import search_progress
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network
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
_ADD_SPARE = Flag(
    "--add-spare ID",
    "Protect a lit lightpath or circuit, or all of a demand's, where it is. Repeat it, or use commas.",
    options.INPUT,
    repeats=True,
)
_REPLACEABLE = "routes max_stretch protect diversity budget minimize prices max_wavelengths"
# Their defaults are the plan's own, so the help names no others.
_RULES = tuple(
    replace(flag, help=re.sub(r" Default: .*| \(default\)", "", flag.help))
    for flag in options.only(options.RULE_FLAGS, *_REPLACEABLE.split())
)

# The flags of `forecast`.
_GROWTH = Flag("--growth RATE", "How much all traffic grows in a year, such as 30%.", options.INPUT)
_YEARS = Flag("--years N", "How many years to plan. Default: up to the demands' last.", options.INPUT, int)
_YEARLY = options.output_flag(
    "the report as .html, or each year's plan in any other format: order.xlsx gives order-1.xlsx and so on"
)


def plan(
    network: options.NetworkFiles,
    sources: options.Reading,
    rules: options.Rules,
    search: options.Search,
    outputs: options.Outputs = (),
    json: options.Json = False,
) -> None:
    """Route the demands, give them channels, and show what to buy."""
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
    add_spare: Annotated[Sequence[str], _ADD_SPARE] = (),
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
    added = _demands_to_add(live.network, sources)
    with search_progress() as progress:
        found = grooming.extend(
            live, added, drop=drop, add_spare=add_spare, progress=progress, **search, **rules
        )
    if earlier := [entry.id for entry in set(live.rejected).intersection(found.rejected)]:
        notice(f"still rejected from before: {listed(sorted(earlier))}; ask for them again, or --drop them")
    if not outputs and not json:
        notice("nothing is saved; add -o FILE.json to keep the extended plan")
    deliver(found, outputs, as_json=json)


def forecast(
    plan: options.PlanFile,
    sources: Annotated[Keywords, _SOURCES],
    rules: Annotated[Keywords, options.only(_RULES, "routes", "max_stretch", "protect", "diversity")],
    search: Annotated[Keywords, options.without(options.SEARCH_FLAGS, "algorithm")],
    growth: Annotated[str | None, _GROWTH] = None,
    years: Annotated[int | None, _YEARS] = None,
    outputs: Annotated[Sequence[Path], _YEARLY] = (),
    json: options.Json = False,
) -> None:
    """Plan the years ahead on top of a saved plan, and show what each spends.

    Traffic grows by --growth, or as the year column of --demands says, or both.
    """
    from grooming.outputs.forecast import forecast_rows, yearly_paths
    from grooming.outputs.formats import kind_of, write
    from grooming.planning.live.growth import MOST_YEARS

    start: Any = grooming.load_plan(plan)
    added = _demands_to_add(start.network, sources)
    last = min(years or max((demand.year for demand in added or ()), default=0), MOST_YEARS)
    yearly = {path: yearly_paths(path, max(last, 1)) for path in outputs}
    for path, paths in yearly.items():
        inputs = plan, sources.get("demands")
        check_outputs(paths or [path], kind_of(start) if paths else "forecast", inputs, start.network)
    with search_progress() as progress:
        found = grooming.forecast(
            start, added, growth=growth, years=years, progress=progress, **search, **rules
        )
    plans = {
        each: year.plan for paths in yearly.values() for each, year in zip(paths, found.years, strict=False)
    }
    try:
        write_all(
            lambda path: write(plans[path], path, kind_of(start)) if path in plans else found.save(path),
            [each for path, paths in yearly.items() for each in paths or [path]],
        )
    finally:
        if json:
            show_value(forecast_rows(found))
        else:
            show(found.summary())
    if any(year.rejected for year in found.years):
        raise typer.Exit(INCOMPLETE)


def _demands_to_add(network: Network, sources: Keywords) -> Sequence[Demand] | None:
    if "demands" not in sources:
        return None
    reading = grooming.read(network, **sources)
    notice(*reading.notices, *reading.demand_notices)
    return reading.demands


def compare(
    network: options.NetworkFiles,
    sources: Annotated[Keywords, options.READING_FLAGS],
    rules: options.Rules,
    search: Annotated[Keywords, options.without(options.SEARCH_FLAGS, "algorithm")],
    json: options.Json = False,
) -> None:
    """Rank the kinds of switching or, without --equipment, show every algorithm that applies."""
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

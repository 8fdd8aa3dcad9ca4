"""`grooming extend`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import grooming
from grooming.cli import options
from grooming.cli.console import notice
from grooming.cli.delivery import check_outputs, deliver
from grooming.cli.flags import Flag, Keywords
from grooming.cli.progress import search_progress
from grooming_topologies.wording import listed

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

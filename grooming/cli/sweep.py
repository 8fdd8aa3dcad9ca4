"""`grooming sweep`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from grooming.cli import options, values
from grooming.cli.console import BAD_INPUT, INCOMPLETE, INTERRUPTED, notice, show, show_value
from grooming.cli.delivery import check_outputs, write_all
from grooming.cli.flags import Flag, Keywords
from grooming.solving.effort import Effort

if TYPE_CHECKING:
    from grooming.model.study import Study


def _list(usage: str, keyword: str, parse: Callable[[Sequence[str]], object], text: str) -> Flag:
    panel = "Lists (with commas, or repeat the flag)"
    return Flag(f"{usage},...", text, panel, keyword=keyword, repeats=True, parse=parse)


_LISTS = (
    _list(
        "--demands FILE",
        "demands",
        partial(values.files, "--demands"),
        "Demand files. Default: those in the network's file, or all pairs.",
    ),
    _list("--growth X", "growth", values.growths, "Multiples of the traffic: 1.5, or +50%. Default: 1."),
    _list(
        "-g --grooming-factor N",
        "g",
        partial(values.whole_numbers, "-g"),
        "Units that a wavelength carries. Default: 4.",
    ),
    _list("--reach KM", "reach_km", values.reaches, "The reach, or none, which is to the next site."),
    _list(
        "--reach-hops N", "reach_hops", partial(values.whole_numbers, "--reach-hops"), "The same in links."
    ),
    _list(
        "--equipment CATALOGUE",
        "equipment",
        partial(values.files, "--equipment"),
        "Catalogues, to plan in the equipment model: bundled ones, or files.",
    ),
    _list(
        "--switching KIND", "switching", values.architectures, "With --equipment: none, adm (default) or otn."
    ),
)
_LISTED = [flag.name for flag in _LISTS]
_SCHEDULER = Flag("--scheduler ADDRESS", "Plan on a Dask cluster. Default: on this machine.", options.SEARCH)
_OUTPUTS = options.output_flag("the table as .csv or .xlsx, or the chart as .svg, .png or .pdf")


def sweep(
    network: options.NetworkFiles,
    lists: Annotated[Keywords, _LISTS],
    sources: Annotated[Keywords, options.without(options.READING_FLAGS, *_LISTED)],
    rules: Annotated[Keywords, options.without(options.RULE_FLAGS, *_LISTED)],
    search: options.Search,
    scheduler: Annotated[str | None, _SCHEDULER] = None,
    outputs: Annotated[Sequence[Path], _OUTPUTS] = (),
    json: options.Json = False,
) -> None:
    """Plan every combination of some lists, and give one table and one chart."""
    from grooming.outputs.studies.table import rejections
    from grooming.planning.rules import Rules
    from grooming.studies.design import Lists, design
    from grooming.studies.running import Journal, run

    check_outputs(outputs, "study", [*network, *lists.get("demands", ()), *lists.get("equipment", ())])
    algorithm = search.pop("algorithm", "auto")
    study = design(network, Lists(**lists), cast(Rules, rules), algorithm, Effort(**search), **sources)
    notice(*study.notices)

    journal = Journal(Path(f"{outputs[0] if outputs else 'grooming-sweep'}.resume"), study.scenarios)
    try:
        run(study, journal, scheduler)
    except KeyboardInterrupt:
        resume = "; the same command resumes from there" * journal.writable
        notice(f"interrupted, with {len(study.planned):,} of {len(study.points):,} scenarios done{resume}")
        raise typer.Exit(INTERRUPTED) from None
    _deliver(study, outputs, as_json=json)
    if not study.failed:
        journal.discard()
    elif journal.writable:
        notice(f"{journal.path} keeps the rest, so the same command plans only what failed")
    if study.failed or rejections(study):
        raise typer.Exit(INCOMPLETE)


def _deliver(study: "Study", outputs: Sequence[Path], *, as_json: bool) -> None:
    from grooming.outputs.formats import write
    from grooming.outputs.studies.table import assumptions, failures, records, rejections, study_screen

    if not study.planned:
        notice(*failures(study), kind="error")
        raise typer.Exit(BAD_INPUT)
    notice(*assumptions(study))
    try:
        write_all(partial(write, study, kind="study"), outputs)
    finally:
        if as_json:
            show_value(records(study))
        else:
            show(study_screen(study))
        notice(*rejections(study), kind="warning")
        notice(*failures(study), kind="error")

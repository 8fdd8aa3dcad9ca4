"""The commands that read a saved plan: `check`, `failures` and `export`."""

from collections.abc import Sequence
from typing import Annotated

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, show, show_value
from grooming.cli.delivery import check_outputs, write_all
from grooming.cli.flags import Flag
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted

_FAIL = Flag(
    "--fail NAME",
    "A link (A-B), risk group or site. Repeatable: all fail at once. Default: each in turn.",
    options.INPUT,
    repeats=True,
)


def failures(
    plan: options.PlanFile, fail: Annotated[Sequence[str], _FAIL] = (), json: options.Json = False
) -> None:
    """Show what the failure of each link, risk group and site loses, the worst first."""
    from grooming.outputs.screens.failures import failure_screen, failures_document, failures_screen
    from grooming.planning.protection.failing import plan_failures

    saved = grooming.load_plan(plan)
    found = plan_failures(saved, fail)
    if json:
        show_value(failures_document(found))
    else:
        show(failure_screen(saved, found[0]) if fail else failures_screen(saved, found))


def check(plan: options.PlanFile, json: options.Json = False) -> None:
    """Verify a saved or edited plan, and list each rule that it breaks."""
    from grooming.outputs.view import view_of

    try:
        found = grooming.load_plan(plan)
    except grooming.InvalidPlan as error:
        faults = error.faults
        verdict = "\n  ".join([f"{plan} is not valid. It has {counted(len(faults), 'fault')}:", *faults])
    else:
        faults = ()
        verdict = f"{plan} is valid: {counted(len(found.carried), found.noun)} on {view_of(found).carried_on}"
        verdict += f", and {len(found.rejected):,} rejected." if found.rejected else "."
    if json:
        show_value({"valid": not faults, "faults": faults})
    else:
        show(verdict)
    if faults:
        raise typer.Exit(INCOMPLETE)


def export(plan: options.PlanFile, outputs: options.Outputs = ()) -> None:
    """Write a saved plan as a report, a map, a spreadsheet or a GIS file."""
    from grooming.outputs.formats import kind_of

    if not outputs:
        raise InputError("there is nothing to write; add -o FILE, such as -o report.html")
    check_outputs(outputs, "plan")
    found = grooming.load_plan(plan)
    check_outputs(outputs, kind_of(found), (), found.network)
    write_all(found.save, outputs)

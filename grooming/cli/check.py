"""`grooming check`."""

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import INCOMPLETE, show, show_value
from grooming_topologies.wording import counted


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

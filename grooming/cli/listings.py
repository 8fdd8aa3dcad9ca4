"""The commands that only show what there is: `inspect`, `equipment` and `algorithms`."""

from typing import Annotated

import typer

import grooming
from grooming.cli import options
from grooming.cli.console import notice, show, show_value


def inspect(
    network: options.NetworkFiles,
    sources: options.Reading,
    json: options.Json = False,
) -> None:
    """Show what is read from a network and its demands, without planning."""
    from grooming.outputs.screens.reading import reading_document, reading_screen
    from grooming.planning.live.findings import Findings

    reading = grooming.read(network, **sources)
    notice(*reading.notices, *reading.demand_notices)
    if reading.inventory:
        findings = Findings(reading.inventory)
        notice(*findings.notices())
        findings.raise_faults()
    if json:
        show_value(reading_document(reading))
    else:
        show(reading_screen(reading))


def equipment(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A bundled catalogue.", show_default=False)
    ] = None,
) -> None:
    """Print a bundled catalogue, to save and edit for --equipment. With no name, list them."""
    from grooming.planning.equipment.catalogues import bundled_names, bundled_text

    if name is not None:
        show(bundled_text(name).rstrip())
        return
    for known in bundled_names():
        show(f"{known:<10}{bundled_text(known).splitlines()[0].removeprefix('# ')}")


def algorithms(json: options.Json = False) -> None:
    """List the algorithms, each with its class of input, guarantee and source."""
    from grooming.outputs.screens.algorithms import algorithm_document, algorithm_screen

    if json:
        show_value(list(map(algorithm_document, grooming.algorithms())))
    else:
        show("\n\n".join(map(algorithm_screen, grooming.algorithms())))

"""`grooming equipment`."""

from typing import Annotated

import typer

from grooming.cli.console import show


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

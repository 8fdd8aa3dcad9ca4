"""The `grooming` command. Commands import the planner when they run, so that help is quick."""

import atexit
import gc
import sys
import warnings
from typing import Annotated

import typer

from grooming import __version__
from grooming.cli import listings, planning, saved_plans, schedule, sweep
from grooming.cli.console import BAD_INPUT, INTERRUPTED, complain, notice, prepare_streams
from grooming.cli.flags import Command, Program, with_flags
from grooming.cli.progress import showing_stages
from grooming_topologies.errors import InputError

app = typer.Typer(
    name="grooming",
    cls=Program,
    rich_markup_mode=None,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)
for command in (
    planning.plan,
    planning.extend,
    planning.forecast,
    saved_plans.check,
    saved_plans.failures,
    saved_plans.export,
    listings.inspect,
    planning.compare,
    listings.equipment,
    listings.algorithms,
    schedule.schedule,
    sweep.sweep,
):
    app.command(cls=Command)(with_flags(command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"grooming {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Plan a WDM optical network: routes, channels and the parts to order, with a proved gap.

    \b
    Start with:
      grooming plan network.graphml --demands demands.csv \\
          --equipment cards -o report.html -o order.xlsx
    Without --equipment, it counts regenerators, OADMs and ADMs.
    """


def main() -> None:
    """Run the command in `sys.argv`, and exit with its status."""
    prepare_streams()
    atexit.register(gc.freeze)
    # A large plan is millions of objects in no cycles, which the collector would scan again and again.
    gc.set_threshold(5_000_000, 100)
    try:
        with warnings.catch_warnings(), showing_stages():
            warnings.showwarning = lambda message, *_: notice(str(message), kind="warning")
            app(prog_name="grooming")
    except InputError as error:
        sys.exit(complain(error))
    except MemoryError:
        notice("out of memory; plan fewer lightpaths at a time, or use a larger machine", kind="error")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)

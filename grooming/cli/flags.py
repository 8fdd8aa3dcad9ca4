"""How a flag is declared, and how declarations become a command's parameters and its help.

A command's parameter is `Annotated[type, Flag(...)]` for one flag's value, or `Annotated[Keywords, flags]`
for the keywords that several flags give to the Python API. So a new flag is one entry in `options`.
"""

import inspect
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

from grooming.cli.console import notice
from grooming.solving.stages import stage

Keywords = dict[str, Any]


@dataclass(frozen=True)
class Flag:
    """One flag. `usage` is as the help shows it, like "-g --grooming-factor N"; with no value it is a switch.

    Typer reads a value as `type`, and `parse` then gets it, or the list of them if the flag `repeats`.
    The API's `keyword` is by default the flag's own name.
    """

    usage: str
    help: str
    panel: str
    type: Any = str
    keyword: str = ""
    repeats: bool = False
    parse: Callable[[Any], Any] = lambda value: value

    @property
    def spellings(self) -> list[str]:
        """The ways to write it, the short one first."""
        return [word for word in self.usage.split() if word.startswith("-")]

    @property
    def name(self) -> str:
        """The keyword that takes its value."""
        return self.keyword or self.spellings[-1].lstrip("-").replace("-", "_")

    def parameter(self) -> inspect.Parameter:
        """Return the parameter for Typer. It collects every value, so that none is lost in silence."""
        metavar = " ".join(self.usage.split()[len(self.spellings) :]) or None
        option = typer.Option(*self.spellings, metavar=metavar, help=self.help, rich_help_panel=self.panel)
        values: Any = list
        kind, default = (values[self.type] | None, None) if metavar else (bool, False)
        return inspect.Parameter(
            self.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
        )

    def value(self, given: Any) -> Any:
        """Return what the command gets, for what Typer collected from a flag that was given."""
        if given is True or self.repeats:
            return self.parse(given)
        if len(set(given)) > 1:
            values = " and ".join(map(str, dict.fromkeys(given)))
            notice(f"{self.spellings[0]} takes one value, not {values}; {given[-1]} is used", kind="warning")
        return self.parse(given[-1])


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with a parameter for each of its flags, as Typer needs."""
    parameters = inspect.signature(command).parameters
    declared = {name: get_args(parameter.annotation)[1] for name, parameter in parameters.items()}
    flat: list[inspect.Parameter] = []
    for name, each in declared.items():
        flags = [each] if isinstance(each, Flag) else each if isinstance(each, tuple) else None
        flat += [parameters[name]] if flags is None else [flag.parameter() for flag in flags]

    @wraps(command)
    def run(**given: Any) -> None:
        arguments = {}
        for name, each in declared.items():
            if isinstance(each, tuple):
                arguments[name] = {
                    flag.name: flag.value(given[flag.name]) for flag in each if given[flag.name]
                }
            elif not isinstance(each, Flag):
                arguments[name] = given[name]
            elif given[each.name]:
                arguments[name] = each.value(given[each.name])
        with stage("Working"):  # shown where no step within has a name of its own
            command(**arguments)

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def _write_panels(command: TyperCommand | TyperGroup, context: Any, formatter: Any) -> None:
    """Typer's own help names Python's types, and its plain help has no panels."""
    panels = defaultdict(list)
    for each in command.get_params(context):
        argument = each.param_type_name == "argument"
        spellings = "" if argument else ", ".join(sorted(each.opts, key=len))
        panel = getattr(each, "rich_help_panel", None) or ("Arguments" if argument else "Options")
        panels[panel].append((f"{spellings} {each.metavar or ''}".strip(), getattr(each, "help", None) or ""))
    width = max(len(usage) for rows in panels.values() for usage, _ in rows)
    for panel, rows in panels.items():
        with formatter.section(panel):
            formatter.write_dl([(usage.ljust(width), text) for usage, text in rows])


class Command(TyperCommand):
    """A command whose help lists its flags by panel."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write_panels(self, ctx, formatter)


class Program(TyperGroup):
    """The same for the program, whose commands come first."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):  # whole, where Typer would cut each to one line
            formatter.write_dl(
                [(name, (each.help or "").split("\n")[0]) for name, each in self.commands.items()]
            )
        _write_panels(self, ctx, formatter)

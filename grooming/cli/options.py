"""The arguments and flags that commands share, so that each means the same everywhere."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument

from grooming.cli import values
from grooming.cli.flags import Flag, Keywords

INPUT, RULES, SEARCH, OUTPUT = "Input", "Rules of both models", "Search", "Output"
COLOURING = "The colouring model (the default), in regenerators, OADMs and ADMs"
EQUIPMENT = "The equipment model, in parts to order"

# The keywords of `grooming.read`.
READING_FLAGS = (
    Flag("--demands FILE", "The demands. Default: those in the network's file, or all pairs.", INPUT, Path),
    Flag("--format NAME", "The network's format. Default: found from the content.", INPUT),
    Flag(
        "--snap METRES", "How near a GIS line must pass to join a site. Default: 250.", INPUT, float, "snap_m"
    ),
    Flag("--demand-unit VOLUME", "What one lightpath carries, if volumes have no unit.", INPUT, float),
    Flag(
        "--column ROLE=HEADING",
        "Take a column for a role, as in source=From. Repeatable.",
        INPUT,
        keyword="columns",
        repeats=True,
        parse=values.columns,
    ),
    Flag(
        "--sheet NAME",
        "Read this sheet or layer, where several could serve. Repeatable.",
        INPUT,
        repeats=True,
    ),
)

# The keywords of `grooming.plan` that say what a plan must keep to.
RULE_FLAGS = (
    Flag(
        "--routes K",
        "Let the search choose among K short routes, or any. Default: 1, or any for the order.",
        RULES,
        parse=values.routes,
    ),
    Flag(
        "--max-stretch X",
        "Those routes are at most X times the shortest, or inf. Default: 1.5, or 2 for the order.",
        RULES,
        float,
    ),
    Flag(
        "--minimize WHAT",
        "regenerators (default), oadms, adms, span, wavelengths or cost. With --equipment, order or cost.",
        RULES,
    ),
    Flag("--protect", "Protect every new demand with a second, diverse route.", RULES),
    Flag("--diversity KIND", "What a protected pair may not share: site (default), link, or best.", RULES),
    Flag("--budget N", "Carry the most profit with the minimised total at most N.", RULES, float),
    Flag("--grid NAME", "dwdm50 (default), dwdm100 or cwdm. With --equipment also flex, its default.", RULES),
    Flag(
        "--client-rate RATE",
        "One unit's rate: another way to give -g, or with --equipment a circuit's (default 10G).",
        RULES,
    ),
    Flag(
        "--equipment CATALOGUE",
        "Plan in this model, from one of `grooming equipment`, a TOML file or a GNPy library.",
        EQUIPMENT,
    ),
    Flag(
        "--switching KIND",
        "What a site may do: none (muxponders), adm (default) or otn (default with cards).",
        EQUIPMENT,
    ),
    Flag("--years N", "For how many years leased fibre is paid. Default: 5.", EQUIPMENT, float),
    Flag("--margin DB", "Signal margin to keep, above a GNPy library's own.", EQUIPMENT, float, "margin_db"),
    Flag("-g --grooming-factor N", "Units that a wavelength carries. Default: 4.", COLOURING, int, "g"),
    Flag("--line-rate RATE", "A wavelength's rate. Default: 100G.", COLOURING),
    Flag(
        "--price KIND=N",
        "The price of a regenerator, an oadm or an adm. Repeatable.",
        COLOURING,
        keyword="prices",
        repeats=True,
        parse=values.prices,
    ),
    Flag(
        "--reach KM",
        "How far a signal runs unregenerated. Default: to the next site.",
        COLOURING,
        keyword="reach_km",
        parse=values.reach_km,
    ),
    Flag("--reach-hops N", "The reach, in links.", COLOURING, int),
    Flag("--nodes KIND", "oadm (default), or roadm, where a wavelength may cross itself.", COLOURING),
    Flag("--max-wavelengths N", "A hard limit. What does not fit is rejected.", COLOURING, int),
)

SEARCH_FLAGS = (
    Flag("--algorithm NAME", "One of `grooming algorithms`. Default: auto.", SEARCH),
    Flag("--time-limit SECONDS", "0 does not search. Default: a fixed, repeatable effort.", SEARCH, float),
    Flag("--seed N", "The search's random seed. Default: 0.", SEARCH, int),
)


def only(flags: Sequence[Flag], *names: str) -> tuple[Flag, ...]:
    """Return the flags with these keywords."""
    return tuple(flag for flag in flags if flag.name in names)


def without(flags: Sequence[Flag], *names: str) -> tuple[Flag, ...]:
    """Return the flags with other keywords than these."""
    return tuple(flag for flag in flags if flag.name not in names)


def output_flag(formats: str) -> Flag:
    """Return `-o`, for a command that writes these formats."""
    return Flag("-o --output FILE", f"Write {formats}. Repeatable.", OUTPUT, Path, repeats=True)


NetworkFiles = Annotated[
    list[Path], Argument(metavar="NETWORK", help="The topology, in one file or several.")
]
PlanFile = Annotated[Path, Argument(metavar="PLAN", help="A saved plan (.json).")]
_LIVE = Flag("--live FILE", "A table of the circuits that are lit already. Nothing in it moves.", INPUT, Path)
Reading = Annotated[Keywords, (*READING_FLAGS, _LIVE)]
Rules = Annotated[Keywords, RULE_FLAGS]
Search = Annotated[Keywords, SEARCH_FLAGS]
Outputs = Annotated[
    Sequence[Path],
    output_flag(
        ".json (the plan), .html, .xlsx, .csv, .patch.csv (the patch list), .svg, .png, .pdf, .geojson, "
        ".gpkg, .graphml or .gnpy.zip"
    ),
]
Json = Annotated[bool, Flag("--json", "Print the result as JSON, and nothing else.", OUTPUT)]

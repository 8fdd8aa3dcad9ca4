"""Reading the values of flags. A list is written with commas, or by repeating the flag."""

import math
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from grooming.cli.console import notice
from grooming_topologies.errors import InputError

T = TypeVar("T")
Texts = Sequence[str]


def reach_km(text: str) -> float:
    """Return the kilometres in "500" or "500 km"."""
    from grooming_adapters.values.units import parse_length

    try:
        return float(text)
    except ValueError:
        try:
            return parse_length(text)
        except ValueError as error:
            raise InputError(f"--reach: {error}") from None


def routes(text: str) -> int | str:
    """Return a number of routes, or "any"."""
    try:
        return "any" if text.lower() == "any" else int(text)
    except ValueError:
        raise InputError(f"--routes is {text!r}; give a whole number, such as 3, or any") from None


def columns(texts: Sequence[str]) -> dict[str, list[str]]:
    """Return the headings of each role, from texts like "source=From". A role may differ between files."""
    found: dict[str, list[str]] = {}
    for text in texts:
        role, equals, heading = text.partition("=")
        if not equals or not role.strip():
            raise InputError(f"--column is {text!r}; write it as ROLE=HEADING, such as length_km=Distance")
        found.setdefault(role, []).append(heading)
    return found


def prices(texts: Sequence[str]) -> dict[str, float]:
    """Return the price of each kind of equipment, from texts like "adm=400"."""
    found: dict[str, float] = {}
    for text in texts:
        name, _, amount = text.partition("=")
        try:
            kind, price = name.strip().lower().removesuffix("s"), float(amount)
        except ValueError:
            raise InputError(
                f"--price is {text!r}; write it as regenerator=900, oadm=150 or adm=400"
            ) from None
        if found.get(kind, price) != price:
            notice(f"--price gives {kind} two prices; {price:g} is used", kind="warning")
        found[kind] = price
    return found


def files(flag: str, texts: Texts) -> Sequence[Path | None]:
    """Return the files named. One whose own name has a comma is found too."""
    return [
        path
        for text in texts
        for path in ([Path(text)] if os.path.isfile(text) else _values(flag, [text], Path, "files"))  # noqa: PTH113
    ]


def architectures(texts: Texts) -> Sequence[str]:
    """Return the kinds of switching, as they were written."""
    return _values("--switching", texts, str, "none, adm or otn")


def whole_numbers(flag: str, texts: Texts) -> Sequence[int | None]:
    """Return the numbers, with None for "none"."""
    return _values(flag, texts, _or_none(int), "whole numbers, such as 2,4,8")


def reaches(texts: Texts) -> Sequence[float | None]:
    """Return the kilometres, with None for "none"."""
    for text in texts:
        if found := re.search(r"(?<![\d.])(\d),(\d{3})(?![\d.])", text):
            raise InputError(
                f"--reach is {text!r}, where {found[0]} may be one reach or two; write {found[1]}{found[2]}, "
                "or repeat the flag"
            )
    return _values("--reach", texts, _or_none(reach_km), "kilometres, such as 600,1200")


def growths(texts: Texts) -> Sequence[float]:
    """Return the multiples of the traffic."""
    mend = "multiples above 0, such as 1,1.5,2, or percentages, such as 0%,+50%"
    return _values("--growth", texts, _growth, mend)


def _values(flag: str, texts: Texts, parse: Callable[[str], T], mend: str) -> list[T]:
    values: list[T] = []
    for text in texts:
        try:
            items = [item.strip() for item in text.split(",") if item.strip()]
            if not items:
                raise ValueError
            values += map(parse, items)
        except ValueError:
            raise InputError(f"{flag} is {text!r}; give {mend}") from None
    return values


def _or_none(parse: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: None if text.lower() == "none" else parse(text)


def _growth(text: str) -> float:
    percent = text.endswith("%")
    factor = round(1 + float(text[:-1]) / 100, 12) if percent else float(text.strip("xX×"))
    if not 0 < factor < math.inf:
        raise ValueError
    if factor < 1 and not percent:
        notice(f"--growth {text} is less traffic than today's; for more, write +{100 * factor:g}%")
    return factor

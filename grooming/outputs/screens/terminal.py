"""Plain text for a terminal."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

WIDTH = 100
NO_BREAK = "\N{NO-BREAK SPACE}"

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Return the text with control characters spelt out, so that a name cannot drive the terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: float) -> str:
    """Return "1,200" or "1,200.5"."""
    return f"{value:,.12g}"


def fields(rows: Iterable[tuple[str, str]]) -> str:
    """Return labelled lines, with long ones wrapped beside their label."""
    return "\n".join(
        textwrap.fill(
            text, WIDTH, initial_indent=f"{label:<14}", subsequent_indent=" " * 14, break_on_hyphens=False
        )
        for label, text in rows
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: Sequence[int] = (0,)) -> str:
    """Return aligned columns. Those in `left` are set to the left, and the rest to the right."""
    lines = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(cell: str, column: int) -> str:
        gap = " " * (widths[column] - _width(cell))
        return cell + gap if column in left else gap + cell

    return "\n".join("  ".join(map(padded, line, range(len(line)))).rstrip() for line in lines)


def _cell(value: object) -> str:
    return number(value) if isinstance(value, int | float) else " ".join(str(value).splitlines())


def _width(cell: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in cell if not unicodedata.combining(c))

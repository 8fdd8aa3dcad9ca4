"""Words, numbers and users' text, made fit for a file or a terminal."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

Line = tuple[str, str]  # a label and its text

MOST_NAMED = 3  # links, sites or channels, where only the worst are named
WIDTH = 100

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# XML has no way to hold these, and UTF-8 has none for a lone surrogate.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Return the text with control characters spelt out, so that a name cannot drive the terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def number(value: float) -> str:
    """Return "1,200" or "1,200.5"."""
    return f"{value:,.12g}"


def fields(rows: Iterable[Line]) -> str:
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


def writable(text: str) -> str:
    """Return the text, with each character that a file cannot hold spelt out, as in "\\x1b"."""
    return text if text.isprintable() else _UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def shortened(text: str, most: int = 28) -> str:
    """Return the text on one line of at most `most` characters, for a drawing. The end is kept."""
    text = " ".join(writable(text).split())
    return text if len(text) <= most else f"{text[: most - 8]}…{text[-7:]}"


def total_noun(key: str) -> str:
    """Return a total's name within a sentence: "span", or "OADMs"."""
    return f"{key[:-1].upper()}s" if key.endswith("adms") else key.replace("_gbps", " Gb/s")


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def gap_words(gap: float) -> str:
    """Return "2.5%". A gap that is not closed never reads as 0."""
    return f"{max(gap, 0.001):.1%}"


def under(label: str, texts: Iterable[str]) -> Iterator[Line]:
    """Yield a line for each text. Only the first has the label."""
    return (("" if k else label, text) for k, text in enumerate(texts))

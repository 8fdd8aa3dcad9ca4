"""A grid of cells, before anything is known of its meaning."""

import datetime
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from pathlib import PurePath

from grooming_adapters.usage import Usage
from grooming_adapters.values.units import decimal_mark

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_REMARK = re.compile(r"^\*|: |( \S+){3}|^\w+( \w+)+\.$")
_SAMPLE = 20_000
# What people write for "does not apply", and for that or "not known".
BLANK = frozenset(
    {"", "-", "--", "–", "—", "[]", "nan", "null", "nil", "none"}
    | {"n/a", "n.a.", "n.a", "na", "k.a.", "not applicable"}
)
NO_VALUE = BLANK | {"?", "#n/a", "unknown", "tbd"}
NOT_AVAILABLE = "#N/A"  # the one error value that may just mean "not known"
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value
ERRORS = frozenset(
    (
        UNCALCULATED,
        NOT_AVAILABLE,
        "#NAME?",
        *(f"#{name}!" for name in ["REF", "DIV/0", "VALUE", "NUM", "NULL", "SPILL", "CALC", "ERROR"]),
        *(f"#{name}!" for name in ["BEZUG", "WERT", "ZAHL", "VALEUR", "¡REF", "¡VALOR", "RIF", "VALORE"]),
    )
)


class Numeral(str):
    """A cell that was stored as a number, so that its point is surely a decimal point."""


class Listed(str):
    """A value that was stored as a list, whose `items` may hold any character."""

    items: tuple[str, ...]

    @classmethod
    def of(cls, items: Iterable[object]) -> "Listed":
        """Return the items as one cell."""
        texts = tuple(map(str, items))
        cell = cls("; ".join(texts))
        cell.items = texts
        return cell


class Lines(str):
    """Text that was typed on several `lines`, which may each be an item of a list."""

    lines: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> str:
        """Return the text on one line, with nothing invisible in it."""
        lines = [" ".join(line.split()) for line in _INVISIBLE.sub("", text).splitlines() if line.strip()]
        if len(lines) < 2:
            return "".join(lines)
        cell = cls(" ".join(lines))
        cell.lines = tuple(lines)
        return cell


def cell_text(value: object) -> str:
    """Return any value as the text of a cell: trimmed, on one line, and "" for a missing one."""
    if isinstance(value, str):
        if type(value) in (Listed, Lines):
            return value
        return value.strip() if value.isprintable() else Lines.of(value)
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return Numeral(int(value) if value.is_integer() and abs(value) < 1e16 else float(value))
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, blank ones included, so that `rows[k]` is what a spreadsheet calls row k + 1.

    `name` and `delimiter` are "" for delimited text and for a workbook's sheet respectively.
    `merged` has, by a row's index, the columns that it shares with a cell merged down from above.
    One of several tables on a sheet is a sheet too, with a `caption` and so many `rows_above` it.
    """

    file: str
    name: str
    rows: list[list[str]]
    delimiter: str = ""
    hidden: bool = False
    merged: Mapping[int, Collection[int]] = field(default_factory=dict)
    caption: str = ""
    rows_above: int = 0

    @cached_property
    def place(self) -> str:
        """The file and the sheet, for messages."""
        return f"{self.file}, sheet {self.name!r}" if self.name else self.file

    def row_place(self, index: int) -> str:
        """Return the place of `rows[index]`, for messages."""
        return f"{self.place}, row {self.rows_above + index + 1}"

    @property
    def title(self) -> str:
        """The caption or the sheet's name, or the file's if it has none but such as "Sheet1"."""
        is_named = self.name and not re.fullmatch(r"\D+\d", self.name)
        return self.caption or (self.name if is_named else PurePath(self.file).stem)

    @property
    def section(self) -> str:
        """The sheet, or the table on it, as a part of its file."""
        if self.caption:
            return f"table {self.caption[:60]!r}"
        return f"sheet {self.name!r}" if self.name else ""

    @cached_property
    def end(self) -> int:
        """The index past the last row of data. Below may stand remarks: sentences, each alone in its row."""
        end = len(self.rows)
        while end and sum(map(bool, cells := self.rows[end - 1])) < 2:
            if any(cells) and not _REMARK.search("".join(cells)):
                break
            end -= 1
        return end

    @property
    def remarks(self) -> str:
        """The text below the data."""
        return " ".join(filter(None, chain.from_iterable(self.rows[self.end :])))

    def record(self, usage: Usage, taken_for: str = "") -> None:
        """Record what the sheet, or a file's one table, was taken for."""
        whole = "several tables" if self.caption and taken_for else taken_for
        usage.record(self.file, "", "sheet" if self.name else "table", self.name, whole)
        if self.caption:
            usage.record(self.file, "", "table", self.caption, taken_for)

    def decimal(self, cells: Iterable[str]) -> str | None:
        """Return how to read "1,234" and "1.234" among `cells`, as `parse_quantity` takes it.

        The cells themselves decide if they can, then the rest of the sheet, then the delimiter.
        """
        sample = [cell for cell in islice(cells, _SAMPLE) if not isinstance(cell, Numeral)]
        if marks := _marks(sample) or self._marks:
            return next(iter(marks)) if len(marks) == 1 else None
        among_whole_numbers = any(map(str.isdigit, sample))
        return None if self.delimiter == ";" or (self.delimiter != "," and among_whole_numbers) else ""

    @cached_property
    def _marks(self) -> set[str]:
        return _marks(islice(chain.from_iterable(self.rows), _SAMPLE))


def error_in(cell: str) -> str:
    """Return what is wrong with a cell that is among the `ERRORS`, and the mend."""
    if cell == UNCALCULATED:
        return "a formula with no saved value; open the workbook in a spreadsheet program, and save it"
    return f"{cell!r} is an error value; mend the formula, or empty the cell"


def _marks(cells: Iterable[str]) -> set[str]:
    marked = {cell for cell in cells if ("." in cell or "," in cell) and not isinstance(cell, Numeral)}
    return {mark for cell in marked if (mark := decimal_mark(cell))}

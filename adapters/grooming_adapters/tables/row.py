"""One record, read by field: a table's row, or the attributes of a node, an edge or a feature."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from grooming_adapters.files.sheet import (
    BLANK,
    NO_VALUE,
    NOT_AVAILABLE,
    Lines,
    Listed,
    Numeral,
    cell_text,
    error_in,
)
from grooming_adapters.tables.columns import Column, Fields
from grooming_adapters.values.units import KM_PER, parse_degrees, parse_quantity, unit_key
from grooming_adapters.values.words import YES_NO, key_of
from grooming_topologies.errors import InputError

T = TypeVar("T")

_NEGATION = re.compile(r"(?<![a-z/])(un(?=protect)|(no|not|non|without)(?![a-z/)]))", re.IGNORECASE)
_SEPARATOR = re.compile(r"[;|]")
_WRITTEN_LIST = re.compile(
    r"""[\[({]((?:'[^']*+'|"[^"]*+"|[\d, ])++)[\])}]"""
)  # as Python or JSON prints one


@dataclass(slots=True)
class Row:
    """Cells, the column of each field, and the `place` that errors name: "demands.csv, row 4".

    `merged` are the indexes of the cells that it shares with the row above.
    """

    cells: Sequence[str]
    columns: Mapping[str, Column]
    place: str
    merged: Collection[int] = ()

    @classmethod
    def of(cls, attributes: Mapping[Any, object], fields: Fields, place: str) -> "Row":
        """Return named attributes as a row. Those that are empty, or are lists or mappings, do not count."""
        known = {
            str(name): text
            for name, value in attributes.items()
            if not isinstance(value, dict | list | tuple) and (text := cell_text(value))
        }
        return cls(list(known.values()), fields.match(tuple(known)), place)

    def text(self, field: str) -> str:
        """Return a field's trimmed text; "" if the cell is empty or there is no such column."""
        column = self.columns.get(field)
        return self.cells[column.index] if column and column.index < len(self.cells) else ""

    def with_text(self, field: str, text: str) -> "Row":
        """Return the row with other text in a field, as if its cell held that."""
        if text == self.text(field):
            return self
        column = replace(self.columns[field], index=len(self.cells))
        return replace(self, cells=[*self.cells, text], columns={**self.columns, field: column})

    def each(self, field: str) -> list["Row"]:
        """Return a row for each of a field's columns, in which that column alone has the field."""
        column = self.columns.get(field)
        if column is None or not column.others:
            return [self] if column else []
        return [Row(self.cells, {field: each}, self.place) for each in (column, *column.others)]

    def required(self, field: str) -> str:
        """Return a field's text, which must not be empty."""
        if (text := self.text(field)) and text != NOT_AVAILABLE:
            return text
        raise self.error(field, error_in(text) if text else "is missing; fill it in")

    def has(self, field: str) -> bool:
        """Return whether a field holds anything but a placeholder such as "n/a" or "-"."""
        return field in self.columns and self.text(field).lower() not in NO_VALUE

    def is_filled(self, field: str) -> bool:
        """Return whether a field holds anything but a blank such as "n/a". What is "unknown" is not blank."""
        return field in self.columns and self.text(field).lower() not in BLANK

    def items(self, field: str) -> tuple[str, ...]:
        """Return the names that a field lists, such as "river; bridge", from all of its columns."""
        names = (name.strip() for row in self.each(field) for name in _listed(row.text(field)))
        return tuple(dict.fromkeys(name for name in names if name.lower() not in NO_VALUE))

    def word(self, field: str, meanings: Mapping[str, T], choices: str) -> T | None:
        """Return what a field's word means, or None if it is blank. An error offers the `choices`."""
        text = self.text(field)
        if (key := key_of(text)) in meanings:
            return meanings[key]
        if text.lower() in BLANK:
            return None
        raise self.error(field, f"{text[:60]!r} is not known; write {choices}, or leave it empty")

    def answer(self, field: str, meanings: Mapping[str, T], choices: str) -> T | bool | None:
        """Return a `word`. Under a heading such as "Unprotected" or "No regeneration", yes means no."""
        answer = self.word(field, meanings, choices)
        is_negated = answer is not None and _NEGATION.search(self.columns[field].heading)
        return not answer if is_negated and key_of(self.text(field)) in YES_NO else answer

    def quantity(self, field: str) -> tuple[float, str] | None:
        """Return a field's number and its unit, the cell's or else the heading's; None if it is empty."""
        text = self.text(field)
        if not text:
            return None
        column = self.columns[field]
        try:
            number, unit = parse_quantity(text, "." if isinstance(text, Numeral) else column.decimal)
        except InputError as error:
            raise self.error(field, error_in(text) if text == NOT_AVAILABLE else str(error)) from None
        return number, unit or column.unit

    def number(self, field: str) -> float | None:
        """Return a field's finite number, whatever its decimal mark; None if it is empty."""
        quantity = self.quantity(field)
        if quantity and quantity[1] != self.columns[field].unit:
            raise self.error(field, f"{self.text(field)!r} is not a plain number; write just the number")
        return quantity[0] if quantity else None

    def whole(self, field: str, least: int = 0) -> int | None:
        """Return a field's whole number, which must be `least` or more; None if it is empty."""
        number = self.number(field)
        if number is not None and (number < least or not number.is_integer()):
            raise self.error(field, f"is {self.text(field)}; give a whole number, {least} or more")
        return None if number is None else int(number)

    def degrees(self, field: str) -> float | None:
        """Return a field's angle; None if it has no value."""
        try:
            return parse_degrees(self.text(field)) if self.has(field) else None
        except InputError as error:
            raise self.error(field, str(error)) from None

    def length(self, field: str) -> tuple[float | None, bool]:
        """Return a field's kilometres, or None if it has no value, and whether a unit was stated."""
        quantity = self.quantity(field) if self.has(field) else None
        if quantity is None:
            return None, True
        number, unit = quantity
        unit = self.unit_beside(field, unit, KM_PER)
        if unit and unit not in KM_PER:
            raise self.error(field, f"{unit!r} is not a unit of length; use km, m, mi or ft")
        return number * KM_PER.get(unit, 1.0), bool(unit)

    def unit_beside(self, field: str, unit: str, scale: Mapping[str, float]) -> str:
        """Return a field's own `unit`, or else that in the field "unit". The two must agree on a `scale`."""
        if "unit" not in self.columns or not self.has("unit"):
            return unit
        beside = unit_key(self.text("unit"))
        if beside not in scale or scale.get(unit, scale[beside]) != scale[beside]:
            heading = self.columns[field].heading
            raise self.error(
                "unit", f"{self.text('unit')!r} is not the unit of {heading!r}; mend it, or empty it"
            )
        return beside if unit in scale or not unit else unit

    def error(self, field: str, problem: str) -> InputError:
        """Return an error that names this row and a field's heading."""
        heading = self.columns[field].heading if field in self.columns else field
        joint = " " if problem.startswith("is ") else ": "
        return InputError(f"{self.place}: {heading}{joint}{problem}")


def _listed(cell: str) -> Sequence[str]:
    if isinstance(cell, Listed):
        return cell.items
    if isinstance(cell, Lines) and not _WRITTEN_LIST.fullmatch(cell):
        return [name for line in cell.lines for name in _listed(re.sub(r"^[-*•] |,$", "", line))]
    if match := _WRITTEN_LIST.fullmatch(cell):
        return [name.strip("'\"") for name in re.findall(r"""'[^']*'|"[^"]*"|\d+""", match[1])]
    # A data frame writes the id 7 as 7.0 if its column has gaps.
    return [cell[:-2]] if cell.endswith(".0") and cell[:-2].isdecimal() else _SEPARATOR.split(cell)

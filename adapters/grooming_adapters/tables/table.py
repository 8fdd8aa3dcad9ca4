"""The rows of data below a header."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from grooming_adapters.files.sheet import ERRORS, NOT_AVAILABLE, Numeral, Sheet, error_in
from grooming_adapters.tables.choice import Choice
from grooming_adapters.tables.columns import Column, Fields
from grooming_adapters.tables.row import Row
from grooming_adapters.usage import Usage
from grooming_adapters.values.headings import labels_of
from grooming_topologies.errors import InputError
from grooming_topologies.wording import listed

TOTAL = re.compile(r"(grand |sub)?totals?( \w+)?:?|sum(me)?:?|gesamt:?", re.IGNORECASE)


@dataclass
class Table:
    """The part of a sheet below a header. `notices` is complete once `rows` has been run through."""

    sheet: Sheet
    header: list[str]
    first: int
    columns: dict[str, Column]
    required: Sequence[str]
    fields: Fields
    choice: Choice
    notices: list[str]

    def __len__(self) -> int:
        return sum(map(any, self.sheet.rows[self.first :]))

    def record(self, usage: Usage, taken_for: str) -> None:
        """Record what the sheet was `taken_for`, and the field, if any, of each column that holds data."""
        sheet, used = self.sheet, self._used()
        self.choice.record(usage)
        sheet.record(usage, taken_for)
        # A title has a cell or two. More than that may be another table.
        if sum(sum(map(bool, row)) > 1 for row in sheet.rows[: self.first - 1]) > 2 and any(self.header):
            usage.record(sheet.file, sheet.section, "rows above the header", "")
        for index, label in enumerate(labels_of(self.header)):
            if index in used or any(
                index < len(row) and row[index] for row in islice(sheet.rows, self.first, None)
            ):
                usage.record(sheet.file, sheet.section, "column", label, used.get(index, ""))

    def cells(self, field: str) -> Iterator[str]:
        """Yield all the text below a field's heading: much quicker than `rows`, for checking limits."""
        if column := self.columns.get(field):
            yield from (row[column.index] for row in self.sheet.rows[self.first :] if column.index < len(row))

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data: not blank rows, comments, remarks, totals or a repeated header."""
        width = len(self.header)
        used = self._used().keys() - {
            c.index for n, c in self.columns.items() if self.fields.roles[n].is_limit
        }
        unknown: list[str] = []
        repeated: list[str] = []
        for index, cells in enumerate(self.sheet.rows[self.first :], self.first):
            if not any(cells) or cells == self.header:
                continue
            row = Row(cells, self.columns, self.sheet.row_place(index), self.sheet.merged.get(index, ()))
            if row.merged:
                shared = [cells[k] for k in used if k in row.merged]
                if shared and not any(cells[k] for k in self._used() if k not in row.merged):
                    continue  # only the row above, drawn taller to hold a remark
                if any(isinstance(cell, Numeral) for cell in shared):
                    repeated.append(row.place)
            if self.choice.fallbacks:
                self._fill_gaps(row)
            lead = cells[0] or next(filter(None, cells))
            if (
                lead[0] in "#%"
                and lead not in ERRORS
                and (self._is_incomplete(row) or lead[1:2] == " " or lead == "%")
            ):
                continue
            if TOTAL.fullmatch(lead) and (self._is_incomplete(row) or len(self.required) == 1):
                self.notices.append(f"{row.place} is a total, and was skipped")
                continue
            if index >= self.sheet.end and len(self.required) > 1:
                self.notices.append(f"{row.place} is a remark, and was skipped")
                continue
            if len(cells) > width and any(cells[width:]):
                raise InputError(
                    f"{row.place}: has more cells than the header; put quotes round any value with "
                    f"{self.sheet.delimiter!r} in it, such as a number with a decimal comma"
                )
            if not ERRORS.isdisjoint(cells):
                unknown += self._unknown_cells(row, sorted(used))
            yield row
        if repeated:
            self.notices.append(f"took a merged number to hold for each of its rows in {listed(repeated, 1)}")
        if unknown:
            self.notices.append(f"took {NOT_AVAILABLE} as not known in {listed(unknown, 1)}")

    def _unknown_cells(self, row: Row, used: Iterable[int]) -> list[str]:
        """Return the places of #N/A, which a field may do without. Raise for any other error value."""
        labels = labels_of(self.header)
        errors = [
            (f"{row.place}: {labels[k]}", row.cells[k])
            for k in used
            if ERRORS.intersection(row.cells[k : k + 1])
        ]
        for place, cell in errors:
            if cell != NOT_AVAILABLE:
                raise InputError(f"{place}: {error_in(cell)}")
        return [place for place, _ in errors]

    def _used(self) -> dict[int, str]:
        return {
            each.index: role_of(name, each, self.fields)
            for name, column in self.columns.items()
            if not self.fields.roles[name].unused
            for each in (column, *column.others, *self.choice.fallbacks.get(name, ()))
        }

    def _fill_gaps(self, row: Row) -> None:
        for name, fallbacks in self.choice.fallbacks.items():
            for fallback in fallbacks:
                if name in self.columns and not row.has(name):
                    row.columns = {**row.columns, name: fallback}

    def _is_incomplete(self, row: Row) -> bool:
        return not all(map(row.text, self.required))


def role_of(name: str, column: Column, fields: Fields) -> str:
    """Return what a column was taken for, as in "length (km)"."""
    return f"{name} ({column.unit})" if column.unit and fields.roles[name].units else name

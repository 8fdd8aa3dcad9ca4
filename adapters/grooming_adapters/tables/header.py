"""Where a sheet's table is: its row of headings, and the table that this makes with some fields."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice, pairwise

from grooming_adapters.files.sheet import Sheet
from grooming_adapters.tables.choice import Choice, choose
from grooming_adapters.tables.columns import NO_EVIDENCE, SAMPLE, Column, Evidence, Fields, Hints
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.table import Table
from grooming_adapters.usage import AmbiguityError, Usage, is_headed
from grooming_adapters.values.headings import YEAR, is_unit, labels_of, split_heading, words_of
from grooming_topologies.errors import InputError
from grooming_topologies.wording import listed

_TITLE_CELLS = 10
_TITLE_WORDS = 500
MOST_HEADINGS = 1000  # that are looked at, from the left
HEADER_WITHIN = 50  # rows from the top


@dataclass(frozen=True)
class Header:
    """A sheet's headings, which may all be empty, the index of the row below, and any columns settled."""

    sheet: Sheet
    cells: list[str]
    first: int
    given: Mapping[str, Column] = field(default_factory=dict)

    def evidence(self, hints: Hints) -> Evidence:
        """Return the headings with samples of the cells below."""

        @cache
        def cells(index: int) -> dict[int, str]:
            filled = (
                (number, row[index])
                for number, row in enumerate(islice(self.sheet.rows, self.first, None))
                if index < len(row) and row[index] and row[index].lower() not in NO_EVIDENCE
                if row != self.cells and not row[0].startswith("# ")
            )
            return dict(islice(filled, SAMPLE))

        return Evidence(self.sheet.place, self.cells[:MOST_HEADINGS], cells, hints)

    def table(self, fields: Fields, required: Sequence[str], hints: Hints) -> Table | None:
        """Return the table below, or None if it lacks a `required` field."""
        headed = {**fields.match(tuple(self.cells[:MOST_HEADINGS])), **self.given}
        below = self.sheet.rows[self.first : self.first + 1] if any(self.cells) else []
        units = _units_row(below, [headed[name] for name in required if name in headed])
        first = self.first + (units is not None)
        choice = choose(fields, replace(self, first=first).evidence(hints), self.given)
        if not all(name in choice.columns for name in required):
            return None
        body = self.sheet.rows[first:]

        def completed(column: Column) -> Column:
            return replace(
                column,
                unit=column.unit or (units or {}).get(column.index, ""),
                decimal=self.sheet.decimal(row[column.index] for row in body if column.index < len(row)),
                others=tuple(map(completed, column.others)),
            )

        columns = {name: c if name in ENDS else completed(c) for name, c in choice.columns.items()}
        notices = _guesses(choice, self.sheet.place)
        title_words = self._title_words()
        for name, column in columns.items():
            units_above = title_words.intersection(fields.roles[name].units)
            if len(units_above) == 1 and not column.unit and "unit" not in columns:
                columns[name] = replace(column, unit=min(units_above))
                notices.append(
                    f"{self.sheet.place}: took {column.heading!r} in {min(units_above)}, as the title says"
                )
        choice.fallbacks = {
            name: list(map(completed, fallbacks)) for name, fallbacks in choice.fallbacks.items()
        }
        return Table(self.sheet, self.cells, first, columns, required, fields, choice, notices)

    @property
    def title(self) -> str:
        """The text above the header, and any remarks below the data."""
        above = self.sheet.rows[: self.first - any(self.cells)]
        return " ".join((*(cell for row in above for cell in row[:_TITLE_CELLS]), self.sheet.remarks))

    def _title_words(self) -> set[str]:
        """Return the words of the title that may be units: not those after a number, as in "10 Gb/s"."""
        words = [word for text in self.title.split()[:_TITLE_WORDS] for word in words_of(text)]
        return {
            word
            for before, word in pairwise(["", *words])
            if len(word) > 3
            or word in ("km", "mi", "ft")
            or (word == "m" and before in ("in", "unit", "units"))
            if not before.isdigit() or YEAR.fullmatch(before)
        }


def _guesses(choice: Choice, place: str) -> list[str]:
    """Return a notice for each column that was known by its cells alone."""
    return [
        f"{place}: took {choice.columns[name].heading!r} for the {name}, by its values; see --column"
        for name in choice.guessed
        if choice.columns[name].heading.lower() != name
    ]


def _units_row(below: list[list[str]], required: list[Column]) -> dict[int, str] | None:
    """Return the units by column, if the row below the header gives units and no data."""
    cells = dict(enumerate(below[0][:MOST_HEADINGS])) if below else {}
    units = {index: split_heading(cell)[1] for index, cell in cells.items() if is_unit(cell)}
    others = [cell for index, cell in cells.items() if index not in units]
    is_data = any(re.search(r"\w", cells.get(c.index, "")) and c.index not in units for c in required)
    # Sites may well be called M and FT, so a bare unit counts only beside an empty required cell.
    is_bare = all(cells.get(column.index, "").isalnum() for column in required)
    has_values = any(re.search(r"\d" if units else r"\w", cell) for cell in others)
    return None if is_data or is_bare or has_values or not any(cells.values()) else units


def headers(sheet: Sheet, fields: Fields, required: Sequence[str], usage: Usage) -> Iterator[Header]:
    """Yield each row near the top whose headings may name all the `required` fields."""
    for index, cells in enumerate(sheet.rows[:HEADER_WITHIN]):
        if fields_named(cells, fields, usage).issuperset(required):
            yield Header(sheet, cells, index + 1)


def fields_named(cells: Sequence[str], fields: Fields, usage: Usage) -> set[str]:
    """Return the fields that a header surely names, or that the user gave one of its headings."""
    named = set(fields.match(tuple(cells[:MOST_HEADINGS])))
    for role, heading in usage.columns:
        labels = (label for label, cell in zip(labels_of(cells), cells, strict=True) if cell)
        if (meant := fields.named(role)) and any(is_headed(label, heading) for label in labels):
            named.add(meant.field)
    return named


def find_table(
    sheet: Sheet, fields: Fields, required: Sequence[str], hints: Hints | None = None
) -> Table | None:
    """Return the table under the first row that names all the `required` fields, or None."""
    hints = hints or Hints()
    tables = (
        header.table(fields, required, hints) for header in headers(sheet, fields, required, hints.usage)
    )
    return next((table for table in tables if table is not None), None)


def readable(sheets: Sequence[Sheet], usage: Usage) -> list[Sheet]:
    """Return the sheets that hold something, and are visible or named by the user. Record all as not used."""
    filled = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    for sheet in filled:
        sheet.record(usage)
    return [sheet for sheet in filled if not sheet.hidden or usage.chose(sheet.name)]


def chosen_tables(tables: Sequence[Table], usage: Usage, things: str) -> list[Table]:
    """Return the tables on the sheets that the user named, or else the only one with rows."""
    if named := [table for table in tables if usage.chose(table.sheet.name)]:
        return named
    filled = [table for table in tables if len(table)] or list(tables[:1])
    if len(filled) > 1:
        raise rivals([table.sheet for table in filled], things)
    return filled


def rivals(sheets: Sequence[Sheet], things: str) -> AmbiguityError:
    """Return the error for tables that may be versions of one another."""
    names = [sheet.name for sheet in sheets]
    if together := [sheet for sheet in sheets if names.count(sheet.name) > 1]:
        captions = listed([repr(sheet.caption) for sheet in together], 8)
        return AmbiguityError(
            f"{together[0].place}: has several tables of {things}, {captions}, which may be versions of one; "
            "give each a file or a sheet of its own, or put them under one header"
        )
    return AmbiguityError(
        f"{sheets[0].file}: the sheets {listed(list(map(repr, names)), 8)} each hold {things}; "
        f'choose with --sheet "{names[0]}", or give --sheet for each one to read'
    )


def no_table(place: str, sheets: Sequence[Sheet], fields: Fields, required: Sequence[str]) -> InputError:
    """Return the error for a file in which no row names the `required` fields."""
    rows = [(sheet, row) for sheet in sheets for row in sheet.rows[:HEADER_WITHIN] if any(row)]
    if not rows:
        return InputError(f"{place}: holds no table; give CSV, TSV or a workbook")
    sheet, header = max(
        rows,
        key=lambda entry: len(
            fields.match(tuple(cell for cell in entry[1][:MOST_HEADINGS] if len(cell) > 1))
        ),
    )
    number, headed = sheet.rows.index(header) + 1, fields.match(tuple(header[:MOST_HEADINGS]))
    missing, place = [name for name in required if name not in headed], sheet.row_place(number - 1)
    if not missing and not any(map(any, sheet.rows[number:])):
        return InputError(f"{sheet.place}: has a header but no rows; add some below it")
    if not missing:
        headings = listed([repr(headed[name].heading) for name in required])
        return InputError(
            f"{place}: the cells under {headings} are not what those headings mean; "
            f"name the right columns, as in --column {required[0]}=HEADING"
        )
    doubt = "the format is not recognised, and as a table it has " if sheet.delimiter == " " else ""
    return InputError(
        f"{place}: {doubt}no column for {listed(missing)} among "
        f"{listed([repr(cell[:30]) for cell in header if cell], 6)}; "
        f"name one with --column {missing[0]}=HEADING, "
        f"or else the table needs a header row with {listed([repr(name) for name in required], 9)}"
    )

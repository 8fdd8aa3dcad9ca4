"""What a table is, the columns that many tables share, and a table as CSV."""

import csv
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from grooming.outputs.text import writable
from grooming_topologies.network import Route

Cell = str | int | float | None
Record = Mapping[str, Cell]
Thing = tuple[str, int]  # "path", "channel", "site", "link" or "risk", and its position in the plan

# What a spreadsheet would run as a formula. A signed number is not one.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@＝＋－＠]|[\t\r]")


class Column(NamedTuple):
    """`key` names the column for a program, and `heading` for a person.

    A workbook has a formula in a column that is the `product` of others, which are given by their keys.
    """

    key: str
    heading: str
    type: type = int
    product: tuple[str, ...] = ()


class Sum(NamedTuple):
    """A row beneath a table. Each number in `cells` adds up its column, over some `rows` or else all."""

    name: str
    cells: Record
    rows: range | None = None


class Table(NamedTuple):
    """Columns, and rows that can be read once. An empty cell is None.

    `places` has the site ids on which each row lies, if rows have a place: one site, a link's two, a
    route, or none. `things` says what each row stands for, so that the report can choose it, and
    `carries` which circuits or channels mark it when they are chosen. `notes` go beneath the `sums`.
    """

    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    places: Sequence[Route] = ()
    things: Sequence[Thing] = ()
    carries: Sequence[Sequence[Thing]] = ()
    sums: Sequence[Sum] = ()
    notes: Sequence[str] = ()

    @property
    def keys(self) -> list[str]:
        """The columns' keys."""
        return [column.key for column in self.columns]

    def records(self) -> Iterable[Record]:
        """Return the rows, each with its cells by key."""
        keys = self.keys
        return (dict(zip(keys, row, strict=True)) for row in self.rows)

    def sum_rows(self) -> list[list[Cell]]:
        """Return the sums as rows, each with its name in the first column."""
        return [[each.name, *map(each.cells.get, self.keys[1:])] for each in self.sums]

    def without(self, keys: Collection[str]) -> "Table":
        """Return the table less these columns."""
        columns = [column for column in self.columns if column.key not in keys]
        return self._replace(columns=columns, rows=tabulated(self.title, columns, self.records()).rows)


def tabulated(title: str, columns: Sequence[Column], records: Iterable[Record], **rest: Any) -> Table:
    """Return a table of the records' cells. A key that is no column's is left out."""
    keys = [column.key for column in columns]
    return Table(title, columns, (tuple(map(record.get, keys)) for record in records), **rest)


ENDS = Column("source", "From", str), Column("target", "To", str)
ROUTE, HOPS = Column("route", "Route", str), Column("hops", "Hops")
LENGTH = Column("length_km", "Length (km)", float)
SITE = Column("name", "Site", str)
CHANNEL, THZ, NM = Column("channel", "Channel", str), Column("thz", "THz", float), Column("nm", "nm", float)
FIBRE_PAIR = Column("fibre_pair", "Fibre pair")
FILL = Column("fill_percent", "Fill (%)", float)
UNITS, GBPS = Column("units", "Units"), Column("gbps", "Gb/s", float)
PROFIT, COST = Column("profit", "Profit", float), Column("cost", "Cost", float)
PROTECTS, NEW = Column("protects", "Protects", str), Column("new", "New", str)
CHANNEL_ID = Column("channel_id", "Channel id", str)
STATUS, REASON = Column("status", "Status", str), Column("reason", "Reason", str)


def numbered(kind: str, count: int) -> list[Thing]:
    """Return the `things` of a table that has a row for each thing of a kind, in the plan's order."""
    return [(kind, position) for position in range(count)]


def joined(texts: Iterable[str]) -> str | None:
    """Return several texts as one cell."""
    return writable("; ".join(texts)) or None


def yes_or_no(fact: bool) -> str:
    """Return a fact as a cell."""
    return "yes" if fact else "no"


def percent(part: float, whole: float | None) -> float | None:
    """Return a share to one decimal, if there is a whole."""
    return round(100 * part / whole, 1) if whole else None


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. Text that would be run as a formula gets a leading apostrophe."""
    # Without the byte-order mark, Excel takes the file for a local code page and garbles "Tromsø".
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_text, header))
        writer.writerows(map(_as_text, row) for row in rows)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

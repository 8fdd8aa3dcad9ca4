"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from grooming_adapters.files.sheet import Sheet, cell_text
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_COLUMNS, MAX_ROWS, MAX_VALUES, check_limit

_DELIMITERS = ",;\t|"
_STATED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_LEFT_UNSPLIT = re.compile(r"[;\t|]|(?<!\d),|,(?!\d)")
_COMMENT = re.compile(r"^[#%][ \xa0][^\r\n]*", re.MULTILINE)
_GUARD = re.compile(r"'\s*[=+@＝＋＠－-]")  # keeps a spreadsheet from running text as a formula
_LONE_COLUMN = re.compile(
    r"\s*(route|path|span|link)s?\r?\n[^\d\n]+ [-–>→]+ [^\d\n]+$", re.IGNORECASE | re.MULTILINE
)
_SAMPLE = 100_000
_END = "\uffff"


def delimited_sheet(text: str, place: str) -> Sheet:
    """Return text as a sheet, split at the delimiter that it states or that suits it best."""
    check_limit(max(text.count("\n"), text.count("\r")), MAX_ROWS, "rows", place)
    if stated := _STATED.match(text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        data = _COMMENT.sub("", text[:_SAMPLE]) or text[:_SAMPLE]
        may_be_spaces = not re.search("[,;\t|]", data) and not _LONE_COLUMN.match(data)
        delimiter = max(_DELIMITERS + " " * may_be_spaces, key=lambda d: _fit(data, d))
        if delimiter == " ":
            text = _COMMENT.sub("", text)
    check_limit(text.count(delimiter), MAX_VALUES, "cells", place)
    rows: list[list[str]] = []
    try:
        for row in _split(text, delimiter):
            if len(row) > MAX_COLUMNS:
                check_limit(len(row), MAX_COLUMNS, "columns", f"{place}, row {len(rows) + 1}")
            rows.append(list(map(str.strip if "".join(row).isprintable() else cell_text, row)))
    except csv.Error:
        rows.append([])
    if rows[-1] != [_END]:
        raise InputError(f"{place}, row {len(rows)}: a quote is never closed, or a cell is too long; mend it")
    if _GUARD.search(text):
        rows = [[cell[1:] if _GUARD.match(cell) else cell for cell in row] for row in rows]
    return Sheet(place, "", rows[:-1], delimiter)


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    # StringIO would take four bytes a character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8")
    # The mark comes out as a row of its own unless an open quote has swallowed it.
    lines = chain(stream, [_END])
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> int:
    """Count the cells near the top that hold no other delimiter, a decimal comma aside."""
    rows = islice(_split(text, delimiter), 100)
    return sum(not _LEFT_UNSPLIT.search(cell) for row in rows if len(row) > 1 for cell in row)

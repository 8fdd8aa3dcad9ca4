"""Sheets that are laid out for the eye, made into plain tables: one to a sheet, under one row of headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from grooming_adapters.files.sheet import NO_VALUE, Sheet
from grooming_adapters.tables.columns import SAMPLE, Fields
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.header import HEADER_WITHIN
from grooming_adapters.tables.vocabulary import DEMAND, LINK, SITE
from grooming_adapters.values.headings import YEAR, is_unit
from grooming_adapters.values.signs import protection_counted
from grooming_adapters.values.units import is_quantity

_NUMBER = re.compile(r"[-+]?[\d.,]+")
_SITE_LIKE = re.compile(r"((site|node|pop|city|station|office) ?)?\w", re.IGNORECASE)  # "Site A", or just "A"
_MOST_COLUMNS = 200  # of a table that shares its sheet
_ROWS_ABOVE = 200  # in which the words of a header must be new
_KINDS = (LINK, DEMAND, SITE)


def plain_tables(sheets: Sequence[Sheet], kinds: Sequence[Fields] = _KINDS) -> list[Sheet]:
    """Return each table as a sheet of its own. `kinds` are the fields that the headings may name."""
    return [
        _with_one_header(table, kinds)
        for sheet in sheets
        for columns in _side_by_side(sheet)
        for table in _stacked(columns)
    ]


def _is_header(cells: Sequence[str], *, is_apart: bool) -> bool:
    """Return whether a row surely heads a list. It takes less where it `is_apart` from the rows above."""
    if not 1 < sum(map(bool, cells)) <= _MOST_COLUMNS or any(map(_NUMBER.fullmatch, cells)):
        return False
    links, demands, sites = (fields.match(tuple(cells)) for fields in _KINDS)
    if links.keys() >= set(ENDS):
        may_be_sites = all(_SITE_LIKE.fullmatch(links[end].heading) for end in ENDS)
        return len(links | demands) > len(ENDS) or (is_apart and not may_be_sites)
    is_named = bool(sites.keys() & {"id", "name"})
    return is_named and (sites.keys() >= {"latitude", "longitude"} or (is_apart and len(sites) > 1))


def _heads_another(rows: Sequence[Sequence[str]], index: int, header: Sequence[str]) -> bool:
    """Return whether a row after a gap heads a matrix, or a table of other things than the one above."""
    cells, names = rows[index], list(filter(None, rows[index][1:]))
    if len(set(names)) > 1 and names == [
        below[0] for below in rows[index + 1 : index + 1 + len(names)] if below
    ]:
        return True
    above = [row for row in rows[max(index - _ROWS_ABOVE, 0) : index] if sum(map(bool, row)) > 1]
    below = rows[index + 1] if index + 1 < len(rows) else ()
    if not (header and above and any(below)) or any(map(is_quantity, cells)) or above[-1] == header:
        return False
    words = set(filter(None, cells))
    is_new = all(words.isdisjoint(row) for row in (*above, below)) and NO_VALUE.isdisjoint(
        map(str.lower, words)
    )
    return is_new and any(
        heading and last and (is_quantity(last) or is_quantity(first))
        for last, heading, first in zip(above[-1], cells, below, strict=False)
    )


def _side_by_side(sheet: Sheet) -> list[Sheet]:
    """Cut a sheet at its empty columns, if there is a header on both sides."""
    filled = {k for cells in sheet.rows[:SAMPLE] for k, cell in enumerate(cells[:_MOST_COLUMNS]) if cell}
    runs = groupby(range(max(filled, default=0) + 1), filled.__contains__)
    blocks = [list(columns) for is_filled, columns in runs if is_filled]
    starts = [
        block[0]
        for block in (blocks if len(blocks) > 1 else ())
        if any(
            _is_header(cells[block[0] : block[-1] + 1], is_apart=False)
            for cells in sheet.rows[:HEADER_WITHIN]
        )
    ]
    if len(starts) < 2:
        return [sheet]
    tables = []
    for left, right in pairwise([0, *starts[1:], max(map(len, sheet.rows))]):
        rows = [cells[left:right] for cells in sheet.rows]
        merged = {row: {k - left for k in columns} for row, columns in sheet.merged.items()}
        caption = _title(next(filter(any, rows))) or f"from column {left + 1}"
        tables.append(replace(sheet, rows=rows, merged=merged, caption=caption))
    return tables


def _stacked(sheet: Sheet) -> list[Sheet]:
    """Cut a sheet above the title or the header of each further table."""
    starts = list(_starts(sheet.rows))
    if len(starts) < 2:
        return [sheet]
    tables = []
    for top, bottom in pairwise([0, *starts[1:], len(sheet.rows)]):
        start = top or starts[0]
        caption = _title(sheet.rows[start]) or f"from row {start + 1}"
        merged = {row - top: columns for row, columns in sheet.merged.items() if top <= row < bottom}
        tables.append(
            replace(sheet, rows=sheet.rows[top:bottom], merged=merged, caption=caption, rows_above=top)
        )
    return tables


def _starts(rows: list[list[str]]) -> Iterator[int]:
    """Yield the index of each table's title, or else of its header."""
    header: list[str] = []
    title, is_apart, has_rows = None, True, True
    for index, cells in enumerate(rows):
        if len(cells) - cells.count("") < 2:
            # Any other lone cell is a row of the table above, such as an empty one of a matrix.
            is_after_gap = not index or not any(rows[index - 1])
            is_over_row = sum(map(bool, next(iter(rows[index + 1 : index + 2]), ()))) > 1
            title = index if any(cells) and (is_after_gap or is_over_row) else title
            is_apart = not any(cells) or title is not None
            continue
        # Far down a long table, only a gap makes a row worth a look.
        is_new = has_rows and (is_apart or index < SAMPLE) and (cells != header or _is_title(rows, title))
        if is_new and (
            _is_header(cells, is_apart=is_apart) or (is_apart and _heads_another(rows, index, header))
        ):
            yield index if title is None else title
            header, has_rows = cells, False
        else:
            has_rows = True
        title, is_apart = None, False


def _is_title(rows: list[list[str]], index: int | None) -> bool:
    """A header comes again on each page, or after a comment. Under a title, it starts another table."""
    return index is not None and not re.match(r"[#%]|page \d", _title(rows[index]), re.IGNORECASE)


def _title(cells: Sequence[str]) -> str:
    filled = list(filter(None, cells))
    return filled[0] if len(filled) == 1 else ""


def _with_one_header(sheet: Sheet, kinds: Sequence[Fields]) -> Sheet:
    """Join a row of groups, such as "Services", with the row of headings below it."""
    for index, (upper, lower) in enumerate(pairwise(sheet.rows[:HEADER_WITHIN])):
        if len(upper) > _MOST_COLUMNS or not any(upper) or any(map(_NUMBER.fullmatch, lower)):
            continue
        if _are_one_header(upper, lower, joined := _joined(upper, lower, kinds)):
            return replace(
                sheet, rows=[*sheet.rows[:index], [""] * len(joined), joined, *sheet.rows[index + 2 :]]
            )
        if _is_header(upper, is_apart=True):
            break
    return sheet


def _are_one_header(upper: list[str], lower: list[str], joined: list[str]) -> bool:
    ends, named = (LINK.match(tuple(cells)) for cells in (upper, joined))
    if not named.keys() >= set(ENDS) and not SITE.match(tuple(joined)).keys() >= {"latitude", "longitude"}:
        return False
    columns = list(zip_longest(upper, lower, fillvalue=""))
    if all(below in ("", above) for above, below in columns):
        return False
    has_group = any(
        below and left_below and above in ("", left_above) and left_above
        for (left_above, left_below), (above, below) in pairwise(columns)
    )
    # Either the upper row has the ends, or the site's name, with nothing of their own below them,
    keys = [ends[end] for end in ENDS if end in ends] or [
        c for n, c in SITE.match(tuple(upper)).items() if n in ("id", "name")
    ]
    below_keys = [columns[key.index][1] for key in keys]
    if keys and (below_keys == [key.heading for key in keys] or (has_group and not any(below_keys))):
        return True
    # or it says what the lower one leaves open.
    headings, groups = list(filter(None, lower)), list(filter(None, upper))
    is_repeated = len(set(headings)) < len(headings) and len(groups) > 1
    is_of_protection = not upper[0] and any(protection_counted(group) is not None for group in groups)
    return has_group and (is_repeated or is_of_protection or (len(ends.keys() & ENDS) == 2 and named != ends))


def _joined(upper: list[str], lower: list[str], kinds: Sequence[Fields]) -> list[str]:
    """A group stands over each column up to the next group. It is left out where it only gets in the way."""
    joined, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or (group if below else "")
        whole = f"{group} ({below})" if is_unit(below) else f"{group} {below}"
        is_clear = lower.count(below) == 1 and not YEAR.search(group) and any(k.meaning(below) for k in kinds)
        if not group or below in ("", group):
            joined.append(below or group)
        else:
            joined.append(below if is_clear and not any(k.meaning(whole) for k in kinds) else whole)
    return joined

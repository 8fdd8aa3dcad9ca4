"""Tables as an Excel workbook, laid out for the screen and for A4 paper."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import quote_sheetname, xl_range, xl_rowcol_to_cell

from grooming.outputs.table import Cell, Column, Table
from grooming.outputs.text import capitalised, shortened
from grooming.outputs.view.base import View

# Excel's own limits.
_MOST_ROWS = 1_048_575
_MOST_CHARACTERS = 32_767
_MOST_LINES = 27

_A4 = 9  # XlsxWriter's number for it
_LINE_POINTS = 15
# Widths are in characters. They are judged by a sheet's first rows, and longer text wraps.
_SAMPLED_ROWS = 2000
_WIDEST_PAGE = 280  # any more would print too small to read
_WIDEST_SHEET, _WIDEST_UPRIGHT, _WIDEST_COLUMN, _NARROWEST_WRAPPED = 170, 110, 90, 56
_PADDING = 2
_SUMMARY_WIDTHS = 22, 28, 28, 28
_LONGEST_THZ = "191.33125"
_LOST_TO_WRAPPING = 0.1  # of each line, since words are not broken

_NUMBER_FORMATS = {
    "length_km": "#,##0.0",
    "thz": "0.00###",
    **dict.fromkeys(["nm", "latency_ms", "gsnr_db", "margin_db", "budget_db", "db", "sum_db"], "0.00"),
    **dict.fromkeys(["fill_percent", "band_percent"], "0.0"),
}
_GROUPED = {"unit_price", "price", "cost", "quantity", "load", "lost_gbps", "watts", "paid", "lease_per_year"}
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#17324D", "text_wrap": True, "valign": "top"}
_TEXT = {"num_format": "@", "text_wrap": True, "valign": "top"}


class _Formula(NamedTuple):
    """A formula of our own, with its value for readers that do not calculate."""

    text: str
    value: float


def write_workbook(view: View, path: Path) -> None:
    """Write a sheet for the summary, and one for each of the plan's tables."""
    with new_workbook(path) as book:
        summary = book.add_worksheet("Summary")
        totals = {table.title: add_table(book, table) for table in view.sheets()}
        _fill_summary(book, summary, view, totals.get("Order"))
        for sheet in book.worksheets():
            # In a header, & starts a command. &A is the sheet's name.
            sheet.set_header(f"&L{shortened(view.title, 80).replace('&', '+')}&R&A")


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """Yield an empty workbook, which is written to `path` when the block ends."""
    book = Workbook(path, {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True})
    yield book
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError behind it


def _fill_summary(book: Any, sheet: Any, view: View, order_cell: str | None) -> None:
    _lay_out(sheet, _SUMMARY_WIDTHS)
    sheet.hide_gridlines(2)
    bold, share = book.add_format({"bold": True, "valign": "top"}), book.add_format({"num_format": "0.0%"})
    heading, over_figures = book.add_format(_HEADING), book.add_format({**_HEADING, "align": "right"})
    floor = book.add_format({"num_format": '"≥ "0'}), book.add_format({"num_format": '"≥ "0.0%'})
    text = book.add_format(_TEXT)

    def figures(*amounts: Cell, bold: bool = False) -> Any:
        return book.add_format({"num_format": _grouped(amounts), "bold": bold})

    _write_row(sheet, 0, [view.title], [book.add_format({"bold": True, "font_size": 16})])
    _write_row(sheet, 1, [view.network_words], [None])
    number = 3
    if order := view.order:
        cells = "Whole order", _Formula(f"={order_cell}", order.price)
        _write_row(sheet, number, cells, [bold, figures(order.price, bold=True)])
        sheet.write_string(number, 2, f"  {', '.join(filter(None, (order.currency, order.scope)))}")
        number += 2
    compared = [capitalised(view.baseline), "Saved"] * (view.minimised.baseline is not None)
    whose = "Plan, with what was lit" if view.plan.extension and view.order else "Plan"
    _write_row(sheet, number, ["Total", whose, *compared], [heading, *[over_figures] * 3])
    for total in view.totals.values():
        number += 1
        amounts = figures(total.used, total.baseline)
        styles = [bold, amounts, *(floor if total.at_least else (amounts, share))]
        _write_row(sheet, number, [total.name, total.used, total.baseline, total.saving], styles)
    for block in filter(None, _summary_blocks(view)):
        number += 1
        for label, cell in block:
            number += 1
            if isinstance(cell, str):
                _make_room(sheet, number, 1, _SUMMARY_WIDTHS, cell, text)
            style = text if isinstance(cell, str) else share if label == "Proved gap" else figures(cell)
            _write_row(sheet, number, [label or None, cell], [bold, style])


def _summary_blocks(view: View) -> Iterator[Sequence[tuple[str, Cell]]]:
    many = f"{capitalised(view.noun)}s"
    yield [
        (f"{many} planned", len(view.plan.carried)),
        (f"{many} rejected", len(view.plan.rejected)),
        *(
            []
            if view.is_inventory
            else [("Lower bound", view.plan.lower_bound), ("Proved gap", view.plan.gap)]
        ),
    ]
    yield [("Warning", text) for text in view.attention]
    yield [("Minimised", view.minimised.noun), ("Proof", view.proof)]
    yield from (view.changes, view.details, view.facts)
    yield [("Note", text) for text in view.notices]


def add_table(book: Any, table: Table) -> str | None:
    """Add the table as one sheet, or as "Lightpaths", "Lightpaths 2" and so on if one cannot hold it.

    Returns the address of its total price, if it has one.
    """
    columns, rows, sums, part = table.columns, iter(table.rows), table.sum_rows(), 1
    products = {k: list(map(table.keys.index, c.product)) for k, c in enumerate(columns) if c.product}
    while (first := list(islice(rows, min(_SAMPLED_ROWS, _MOST_ROWS)))) or part == 1:
        sheet = book.add_worksheet(table.title if part == 1 else f"{table.title} {part}")
        samples = [[row[k] for row in (*first, *sums)] for k in range(len(columns))]
        styles, widths = list(map(_style, columns, samples)), _widths(columns, samples)
        formats = list(map(book.add_format, styles))
        _lay_out(sheet, widths)
        _add_headings(book, sheet, columns, widths)
        texts = [(k, widths[k]) for k, column in enumerate(columns) if column.type is str]
        number = 0
        for number, row in enumerate(islice(chain(first, rows), _MOST_ROWS), 1):
            if lines := [
                _lines(str(row[k]), width) for k, width in texts if len(str(row[k])) > width - _PADDING
            ]:
                _set_height(sheet, number, max(lines))
            cells: list[Cell | _Formula] = list(row)
            for k, factors in products.items():
                text = "*".join(xl_rowcol_to_cell(number, factor) for factor in factors)
                cells[k] = _Formula(f"={text}", float(row[k] or 0)) if row[k] is not None else None
            _write_row(sheet, number, cells, formats)
        sheet.autofilter(0, 0, number, len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.hide_gridlines(0)  # which prints them
        part += 1
    # A blank row keeps the sums and the notes out of the filter, so that sorting leaves them in place.
    everything, total = range(number), None
    for k, (each, row) in enumerate(zip(table.sums, sums, strict=True)):
        number += 1 if k else 2
        cells, over = list(row), each.rows or everything
        for column, cell in enumerate(row):
            if isinstance(cell, int | float) and over and part == 2:  # or else the rows are on several sheets
                cells[column] = _Formula(f"=SUM({xl_range(over.start + 1, column, over.stop, column)})", cell)
        _write_row(sheet, number, cells, [book.add_format({**style, "bold": True}) for style in styles])
        total = f"{quote_sheetname(sheet.name)}!{xl_rowcol_to_cell(number, table.keys.index('price'))}"
    for k, note in enumerate(table.notes):
        number += 1 if k else 2
        _make_room(sheet, number, 0, widths, note, text := book.add_format(_TEXT))
        _write_row(sheet, number, [note], [text])
    return total


def _lay_out(sheet: Any, widths: Sequence[int]) -> None:
    """Set the columns' widths, and fit them across a page, or across two if they are many."""
    for k, width in enumerate(widths):
        sheet.set_column(k, k, width)
    if sum(widths) > _WIDEST_UPRIGHT:
        sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4)
    sheet.fit_to_pages(math.ceil(sum(widths) / _WIDEST_PAGE), 0)
    sheet.print_across()
    sheet.repeat_columns(0)
    sheet.set_footer("&RPage &P of &N")


def _make_room(sheet: Any, number: int, first: int, widths: Sequence[int], text: str, style: Any) -> None:
    """Merge a row's cells from `first` on, and make them tall enough for the text."""
    _set_height(sheet, number, _lines(text, sum(widths[first:])))
    sheet.merge_range(number, first, number, len(widths) - 1, "", style)


def _grouped(amounts: Sequence[Cell]) -> str:
    """Return a number format with thousands marked, and with decimals only if some amount has them."""
    return "#,##0.00##" if any(isinstance(each, float) and each % 1 for each in amounts) else "#,##0"


def _write_row(sheet: Any, number: int, cells: Sequence[Cell | _Formula], formats: Sequence[Any]) -> None:
    """Each cell is written by its type, since `sheet.write` would turn text into formulas and links."""
    for k, cell in enumerate(cells):
        if cell is None:
            continue
        if isinstance(cell, _Formula):
            sheet.write_formula(number, k, cell.text, formats[k], cell.value)
        elif not isinstance(cell, str):
            sheet.write_number(number, k, cell, formats[k])
        elif len(cell) > _MOST_CHARACTERS:
            warnings.warn(
                f"text too long for Excel was cut in {sheet.name}; .csv keeps it whole", stacklevel=1
            )
            _write_row(sheet, number, [*[None] * k, shortened(cell, _MOST_CHARACTERS)], formats)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
            sheet.write_rich_string(number, k, cell[0], cell[1], cell[2:])
        else:
            sheet.write_string(number, k, cell, formats[k])


def _add_headings(book: Any, sheet: Any, columns: Sequence[Column], widths: Sequence[int]) -> None:
    lines = (len(_heading_lines(c, width - _PADDING)) for c, width in zip(columns, widths, strict=True))
    _set_height(sheet, 0, max(lines) + 1)  # the last line is for the filter's buttons
    formats = [book.add_format({**_HEADING, **_alignment(column)}) for column in columns]
    _write_row(sheet, 0, [column.heading for column in columns], formats)


def _alignment(column: Column) -> dict[str, object]:
    return {"align": "left", "indent": 1} if column.type is str else {"align": "right"}


def _style(column: Column, sample: Sequence[Cell]) -> dict[str, object]:
    if column.type is str:
        return {**_TEXT, **_alignment(column)}
    usual = _grouped(sample) if column.key in _GROUPED else "General"
    return {"num_format": _NUMBER_FORMATS.get(column.key, usual), "valign": "top"}


def _widths(columns: Sequence[Column], samples: Sequence[Sequence[Cell]]) -> list[int]:
    """Return widths that fit the cells. The widest columns give way if the print would be too small."""
    widths = list(map(_width, columns, samples))
    most = _WIDEST_COLUMN
    while most > _NARROWEST_WRAPPED and sum(min(width, most) for width in widths) > _WIDEST_SHEET:
        most -= 1
    return [min(width, most) for width in widths]


def _width(column: Column, sample: Sequence[Cell]) -> int:
    """A heading may take two lines. A number that does not fit shows as ###, so it gets spare digits."""
    heading = next(width for width in count(1) if len(_heading_lines(column, width)) <= 2)
    words = (f"{word} " for word in column.heading.split())  # bold takes more room
    cells = [cell for cell in sample if cell is not None] + [_LONGEST_THZ] * (column.key == "thz")
    texts = (cell if isinstance(cell, str) else f"{cell:,.10g}0" for cell in cells)
    return max(heading, *map(len, (*words, *texts))) + _PADDING


def _heading_lines(column: Column, width: int) -> list[str]:
    return textwrap.wrap(column.heading, width, break_long_words=False)


def _lines(text: str, width: int) -> int:
    room = width - _PADDING
    return 1 if len(text) <= room else math.ceil(len(text) / (room * (1 - _LOST_TO_WRAPPING)))


def _set_height(sheet: Any, number: int, lines: int) -> None:
    """LibreOffice does not fit a row to its wrapped text when it opens a workbook."""
    sheet.set_row(number, _LINE_POINTS * min(lines, _MOST_LINES))

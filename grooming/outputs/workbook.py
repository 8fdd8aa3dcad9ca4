"""The plan as an Excel workbook."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from grooming.model.plans import AnyPlan
from grooming.outputs.overview import Overview, overview
from grooming.outputs.screens.phrases import capitalised, is_inventory
from grooming.outputs.tables import sheets
from grooming.outputs.tables.table import Cell
from grooming.outputs.text import shortened
from grooming.outputs.worksheet import HEADING, TEXT, add_table, grouped, lay_out, make_room, write_row

_SUMMARY_WIDTHS = 22, 28, 28, 28


def write_workbook(plan: AnyPlan, path: Path) -> None:
    """Write a sheet for the summary, and one for each of the plan's tables."""
    book = Workbook(path, {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True})
    about = overview(plan)
    _add_summary(book, plan, about)
    for table in sheets(plan):
        add_table(book, table)
    for sheet in book.worksheets():
        # In a header, & starts a command. &A is the sheet's name.
        sheet.set_header(f"&L{shortened(about.title, 80).replace('&', '+')}&R&A")
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError behind it


def _add_summary(book: Any, plan: AnyPlan, about: Overview) -> None:
    sheet = book.add_worksheet("Summary")
    lay_out(sheet, _SUMMARY_WIDTHS)
    sheet.hide_gridlines(2)
    bold, share = book.add_format({"bold": True, "valign": "top"}), book.add_format({"num_format": "0.0%"})
    heading, over_figures = book.add_format(HEADING), book.add_format({**HEADING, "align": "right"})
    floor = book.add_format({"num_format": '"≥ "0'}), book.add_format({"num_format": '"≥ "0.0%'})
    text = book.add_format(TEXT)

    def figures(*amounts: Cell, bold: bool = False) -> Any:
        return book.add_format({"num_format": grouped(amounts), "bold": bold})

    write_row(sheet, 0, [about.title], [book.add_format({"bold": True, "font_size": 16})])
    write_row(sheet, 1, [about.network], [None])
    number = 3
    if order := about.order:
        write_row(sheet, number, ["Whole order", order.price], [bold, figures(order.price, bold=True)])
        sheet.write_string(number, 2, f"  {order.scope}")
        number += 2
    compared = [capitalised(about.baseline), "Saved"] * (about.minimised.baseline is not None)
    whose = "Plan, with what was lit" if plan.extension and about.order else "Plan"
    write_row(sheet, number, ["Total", whose, *compared], [heading, *[over_figures] * 3])
    for total in about.totals:
        number += 1
        amounts = figures(total.used, total.baseline)
        styles = [bold, amounts, *(floor if total.at_least else (amounts, share))]
        write_row(sheet, number, [total.name, total.used, total.baseline, total.saving], styles)
    for block in filter(None, _summary_blocks(plan, about)):
        number += 1
        for label, cell in block:
            number += 1
            if isinstance(cell, str):
                make_room(sheet, number, 1, _SUMMARY_WIDTHS, cell, text)
            style = text if isinstance(cell, str) else share if label == "Proved gap" else figures(cell)
            write_row(sheet, number, [label or None, cell], [bold, style])


def _summary_blocks(plan: AnyPlan, about: Overview) -> Iterator[Sequence[tuple[str, Cell]]]:
    many = f"{capitalised(plan.noun)}s"
    yield [
        (f"{many} planned", len(plan.carried)),
        (f"{many} rejected", len(plan.rejected)),
        *([] if is_inventory(plan) else [("Lower bound", plan.lower_bound), ("Proved gap", plan.gap)]),
    ]
    yield [("Warning", text) for text in about.warnings]
    yield [("Minimised", about.minimised.noun), ("Proof", about.proof)]
    yield from (about.changes, about.details, about.facts)
    yield [("Note", text) for text in about.notices]

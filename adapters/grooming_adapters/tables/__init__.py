"""Tables as people save them: CSV, TSV and workbooks, with titles, blank rows and any heading.

Say what each field may be called, then read rows by field:

    FIELDS = Fields(start="start, from, begin", end="end, to, finish", id="id, job")
    found = [find_table(sheet, FIELDS, ("start", "end"), hints) for sheet in readable(sheets, hints.usage)]
    for table in chosen_tables([table for table in found if table is not None], hints.usage, "jobs"):
        table.record(hints.usage, "jobs")
        for row in table.rows():
            row.text("id"), row.number("start"), row.place

A `Role` in place of the headings lets the cells count as evidence too. Every cell is text. A workbook's
numbers are written out in full and its dates and times in ISO form.
"""

from grooming_adapters.files.sheet import Sheet
from grooming_adapters.tables.columns import Column, Fields, Hints, Role
from grooming_adapters.tables.header import chosen_tables, find_table, no_table, readable
from grooming_adapters.tables.row import Row
from grooming_adapters.tables.table import Table

__all__ = [
    "Column",
    "Fields",
    "Hints",
    "Role",
    "Row",
    "Sheet",
    "Table",
    "chosen_tables",
    "find_table",
    "no_table",
    "readable",
]

"""CSV that a spreadsheet opens as it was meant."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from grooming.model.plans import AnyPlan
from grooming.outputs.tables import request_table

# What a spreadsheet would run as a formula. A signed number is not one.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@＝＋－＠]|[\t\r]")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. Text that would be run as a formula gets a leading apostrophe."""
    # Without the byte-order mark, Excel takes the file for a local code page and garbles "Tromsø".
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_text, header))
        writer.writerows(map(_as_text, row) for row in rows)


def write_requests(plan: AnyPlan, path: Path) -> None:
    """Write a row for each lightpath or circuit that was asked for."""
    table = request_table(plan)
    write_csv(path, table.keys, table.rows)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

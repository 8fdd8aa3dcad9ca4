"""A script: a workbook on standard input, its sheets as JSON on standard output."""

import contextlib
import datetime
import io
import json
import re
import sys
from typing import Any

_MEMORY = 900 * 2**20
# In .xls, a cell's record of an error (BOOLERR), and that of a formula whose result is one (FORMULA).
_XLS_ERROR = re.compile(rb"(\x05\x02\x08\x00.{6})[\x00-\x2b]\x01", re.DOTALL)
_XLS_FAILED = re.compile(rb"(\x06\x00.[\x00-\x1f].{6})\x02.[\x00-\x2b].{3}\xff\xff", re.DOTALL)

_Sheet = tuple[str, bool, list[list[Any]], list[tuple[int, int, int]]]


def main(most_cells: int) -> None:
    """Write [name, whether hidden, rows, merged cells] for each sheet, or exit with the reason why not."""
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    data = sys.stdin.buffer.read()
    sheets = _sheets(data, most_cells)
    if not data.startswith(b"PK"):
        _mark_errors(sheets, data, most_cells)
    sys.stdout.write(json.dumps(sheets, default=_iso))


def _sheets(data: bytes, most_cells: int) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                raise ValueError(f"with sheet {about.name!r} it has more cells than the limit")
            hidden = about.visible != SheetVisibleEnum.Visible
            merges = [(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            sheets.append((about.name, hidden, sheet.to_python(skip_empty_area=False), merges))
    return sheets


def _mark_errors(sheets: list[_Sheet], data: bytes, most_cells: int) -> None:
    """Calamine gives an error as empty. In a copy with TRUE for each error, those cells stand out."""
    copy = _XLS_ERROR.sub(lambda record: record[1] + b"\x01\x00", data)
    copy = _XLS_FAILED.sub(lambda record: record[1] + b"\x01\x00\x01\x00\x00\x00\xff\xff", copy)
    for (*_, rows, _), (*_, copied, _) in zip(
        sheets, _sheets(copy, most_cells) if copy != data else (), strict=False
    ):
        for row, other in zip(rows, copied, strict=False):
            row[:] = ["#ERROR!" if a == "" and b is True else a for a, b in zip(row, other, strict=True)]


def _iso(value: datetime.date | datetime.time | datetime.timedelta) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat()


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]))
    except BaseException as error:  # a panic in calamine is not an Exception
        sys.exit(" ".join(str(error).split()) or type(error).__name__)

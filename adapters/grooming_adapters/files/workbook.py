"""Excel and OpenDocument workbooks."""

import io
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from grooming_adapters.files.decoding import OLD_EXCEL
from grooming_adapters.files.documents import Element, parse_xml
from grooming_adapters.files.sheet import ERRORS, UNCALCULATED, Sheet, cell_text
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_VALUES

_ERROR_CELL = b' t="e"'
_ODS_CELL = re.compile(
    rb"<table:table-cell\b([^<>]*?)(?:/>|>((?:[^<]++|<(?!/?table:))*+)</table:table-cell>)"
)
_ODS_EXTENT = re.compile(rb' table:number-[a-z-]+="\d+"')
_ODS_SPANNED = re.compile(rb'number-rows-spanned="(?!1")')
_FORMULA = rb'<c( r="\w+")[^<>]*>(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)'
_VALUE = re.compile(_FORMULA + rb"<v>([^<]+)</v></c>")
# A text result may be empty, and then the cell has the type "str".
_NO_VALUE = re.compile(rb'(?!<c[^<>]* t="str")' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")


def is_workbook(data: bytes, members: Mapping[str, bytes]) -> bool:
    """Return whether a file, with these members if it is an archive, is a workbook."""
    zipped = "content.xml" in members or any(name.startswith("xl/") for name in members)
    return zipped or data.startswith(OLD_EXCEL)


def workbook_sheets(data: bytes, members: Mapping[str, bytes], place: str) -> list[Sheet]:
    """Return the sheets, hidden ones too.

    Another process reads them, because calamine aborts its process on some damaged or sparse files.
    """
    import subprocess

    script = Path(__file__).with_name("workbook_process.py")
    result = subprocess.run(
        [sys.executable, "-P", script, str(MAX_VALUES)],
        input=_with_errors_as_text(data, members),
        capture_output=True,
        check=False,
    )
    if result.returncode:
        last_words = result.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        reason = last_words if result.returncode == 1 else "it needs more memory than the limit"
        raise InputError(f"{place}: the workbook cannot be read ({reason}); save it again, or as CSV")
    content = members.get("content.xml", b"")
    tables = parse_xml(content.decode(errors="replace"), place) if _ODS_SPANNED.search(content) else None
    ods = {t.attributes.get("table:name"): t for t in tables.below("table")} if tables else {}
    sheets = []
    for name, hidden, values, merges in json.loads(result.stdout):
        rows = [list(map(cell_text, row)) for row in values]
        merged = _fill_down(rows, _ods_merges(ods[name]) if name in ods else merges)
        sheets.append(Sheet(place, name, rows, hidden=hidden, merged=merged))
    return sheets


def _fill_down(rows: list[list[str]], merges: Iterable[Sequence[int]]) -> dict[int, set[int]]:
    """Copy each merged cell, given as (column, first row, last row), down its rows. Return where it went.

    A row with nothing of its own only makes the one above taller, and stays empty.
    """
    merged: dict[int, set[int]] = defaultdict(set)
    for column, first, last in merges:
        for index in range(first + 1, min(last + 1, len(rows))):
            if column in merged.get(index, ()):  # merges overlap only in a damaged file
                break
            if column < len(rows[index]) and rows[first][column] and any(rows[index]):
                rows[index][column] = rows[first][column]
                merged[index].add(column)
    return dict(merged)


def _ods_merges(table: Element) -> Iterator[tuple[int, int, int]]:
    """Yield the cells that are merged down, which calamine gives only for Excel's workbooks."""

    def number(element: Element, name: str) -> int:
        text = element.attributes.get(f"table:number-{name}", "")[:9]
        return int(text) if text.isdecimal() else 1

    index = 0
    for row in table.below("table-row"):
        column = 0
        for cell in row.children:
            if (height := number(cell, "rows-spanned")) > 1:
                yield column, index, index + height - 1
            column += number(cell, "columns-repeated")
        index += number(row, "rows-repeated")


def _ods_error_as_text(cell: re.Match[bytes]) -> bytes:
    """Programs mark an error in several ways, but all show it as the cell's text."""
    attributes, body = cell[1], cell[2] or b""
    is_marked = b'value-type="error"' in attributes
    if not (is_marked or b"table:formula" in attributes or b"#" in body):
        return cell[0]
    shown = re.sub(rb"<[^<>]*>", b"", body).decode(errors="replace").strip()
    if shown not in ERRORS:
        if is_marked or re.fullmatch(r"Err:\d+", shown):
            shown = "#ERROR!"
        elif b"table:formula" in attributes and not body and b"value-type" not in attributes:
            shown = UNCALCULATED
        else:
            return cell[0]
    extent = b"".join(_ODS_EXTENT.findall(attributes))
    start = b'<table:table-cell%b office:value-type="string">' % extent
    return start + f"<text:p>{shown}</text:p></table:table-cell>".encode()


def _with_errors_as_text(data: bytes, members: Mapping[str, bytes]) -> bytes:
    """Calamine gives "#REF!", or a formula with no saved value, as empty: as if left out on purpose."""
    import zipfile

    sheets = {name: content for name, content in members.items() if name.startswith("xl/worksheets/")}
    # XlsxWriter saves 0 for every formula, and asks for them to be worked out on opening.
    is_pending = b'fullCalcOnLoad="1"' in members.get("xl/workbook.xml", b"") and all(
        value == b"0"
        for content in sheets.values()
        if b"<f" in content
        for _, value in _VALUE.findall(content)
    )
    marked = rb'<c\1 t="str"><v>' + UNCALCULATED.encode() + b"</v></c>"
    mended = dict(members)
    for name, content in sheets.items():
        if b"</f>" in content:
            content = _NO_VALUE.sub(marked, _VALUE.sub(marked, content) if is_pending else content)
        mended[name] = content.replace(_ERROR_CELL, b' t="str"')
    if content := members.get("content.xml", b""):
        mended["content.xml"] = _ODS_CELL.sub(_ods_error_as_text, content)
    if mended == members:
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in mended.items():
            archive.writestr(name, content)
    return packed.getvalue()

"""Excel and OpenDocument workbooks."""

import io
import json
import re
import sys
from collections.abc import Mapping
from pathlib import Path

from grooming_adapters.files.decoding import OLD_EXCEL
from grooming_adapters.files.sheet import UNCALCULATED, Sheet, cell_text
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_VALUES

_ERROR_CELL = b' t="e"'
_ODS_ERROR = re.compile(rb'office:string-value=""(?= calcext:value-type="error")')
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
    return [
        Sheet(place, name, [list(map(cell_text, row)) for row in rows], hidden=hidden)
        for name, hidden, rows in json.loads(result.stdout)
    ]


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
    if "content.xml" in members:
        mended["content.xml"] = _ODS_ERROR.sub(b'office:string-value="#ERROR!"', members["content.xml"])
    if mended == members:
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in mended.items():
            archive.writestr(name, content)
    return packed.getvalue()

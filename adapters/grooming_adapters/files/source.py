"""A file being read."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from grooming_adapters.files.decoding import GEOPACKAGE, OLD_EXCEL, SHAPEFILE, ZIP, decode, read_bytes, unzip
from grooming_adapters.files.delimited import delimited_sheet
from grooming_adapters.files.documents import Element, parse_json, parse_xml
from grooming_adapters.files.sheet import Sheet
from grooming_adapters.files.workbook import is_workbook, workbook_sheets
from grooming_topologies.limits import MAX_LINKS, MAX_SITES, check_limit

_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")
_MAC_EXTRA = re.compile(r"(^|/)(__MACOSX/|\._)")  # what macOS packs beside each file
_FENCE = re.compile(r"\s*```\w*")


class Source:
    """A file's content in each form that a reader may want. Each is made once, within the limits."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = str(path)
        self.data = read_bytes(path)
        self.notices: list[str] = []

    @cached_property
    def text(self) -> str:
        """The decoded text, or "" for a workbook, an archive or a binary GIS file."""
        if self.data.startswith((ZIP, OLD_EXCEL, GEOPACKAGE, SHAPEFILE)):
            return ""
        text, notices = decode(self.data, self.name)
        self.notices += notices
        if fence := _FENCE.match(text):  # pasted from a chat or a README
            return text[fence.end() :].rstrip().removesuffix("```")
        return text

    @cached_property
    def json(self) -> Any:
        """The JSON value, or None if the text does not start like an object or a list."""
        starts_like_json = re.match(r'\s*(?:(?://.*|/\*.*\*/)\s*+)*+(\{|\[\s*[\[{"\]\d])', self.text)
        return parse_json(self.text, self.name) if starts_like_json else None

    @cached_property
    def xml_root(self) -> str:
        """The tag of the root element, or "" if the text is not XML."""
        if not re.match(r"\s*<", self.text):
            return ""
        root = _XML_ROOT.search(re.sub(r"<!--.*?(-->|$)", "", self.text[:100_000], flags=re.DOTALL))
        return root[1] if root else ""

    @property
    def is_document(self) -> bool:
        """Whether the text is XML or JSON."""
        return bool(self.xml_root) or self.json is not None

    @cached_property
    def xml(self) -> Element:
        """The root element."""
        # Counting tags refuses an oversized network before its tree is built.
        check_limit(self.text.count("<node "), MAX_SITES, "sites", self.name)
        if "demand" not in self.text:
            check_limit(self.text.count("<edge ") + self.text.count("<link "), MAX_LINKS, "links", self.name)
        return parse_xml(self.text, self.name)

    @cached_property
    def members(self) -> dict[str, bytes]:
        """The files in a zip archive by name; none if this is not one."""
        members = unzip(self.data, self.name) if self.data.startswith(ZIP) else {}
        return {name: data for name, data in members.items() if not _MAC_EXTRA.search(name)}

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The visible sheets of a workbook, or delimited text as one sheet."""
        return [sheet for sheet in self.all_sheets if not sheet.hidden]

    @cached_property
    def all_sheets(self) -> list[Sheet]:
        """The `sheets` with the hidden ones."""
        if is_workbook(self.data, self.members):
            return workbook_sheets(self.data, self.members, self.name)
        return [delimited_sheet(self.text, self.name)] if self.text else []

"""OFDS's CSV form: a table of nodes and one of spans, with headings such as `spans/0/start`."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from grooming_adapters.files.documents import line_of
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis.features import Feature
from grooming_adapters.tables import Sheet
from grooming_adapters.tables.header import HEADER_WITHIN, MOST_HEADINGS
from grooming_adapters.usage import Usage
from grooming_topologies.errors import InputError

_SHAPES = {"nodes": "location", "spans": "route"}
_HEADING = re.compile(r"(?:networks/0/)?(\w+)/0/(.+)", re.IGNORECASE)
_SPELLING = {
    name.lower(): name
    for name in (
        *_SHAPES.values(),
        "id",
        "name",
        "type",
        "status",
        "start",
        "end",
        "fibreLength",
        "accessPoint",
    )
}
_NUMBER = re.compile(r"[-+]?[\d.]+(?:e[-+]?\d+)?", re.IGNORECASE)


def recognises(source: Source) -> bool:
    """Return whether a file is one of the standard's tables, or a workbook of them."""
    return not source.is_document and any(_table_of(sheet)[0] for sheet in source.sheets)


def features(sheets: Iterable[Sheet], usage: Usage) -> Iterator[Feature]:
    """Yield the nodes and spans, with their properties as in the standard's GeoJSON."""
    for sheet in sheets:
        table, top = _table_of(sheet)
        if table not in _SHAPES:
            continue
        sheet.record(usage, table)
        names = [_name(cell) for cell in sheet.rows[top]]
        for number, cells in enumerate(sheet.rows[top + 1 :], top + 2):
            if not any(cells) or cells == sheet.rows[top] or cells[0].startswith("#"):
                continue
            place = f"{sheet.place}, row {number}"
            if any(cells[len(names) :]):
                raise InputError(f"{place}: has more cells than the header; put quotes round the route")
            properties: dict[str, Any] = dict(zip(names, cells, strict=False))
            properties["network"] = {"id": properties.pop("network", "")}
            shape = _SHAPES[table]
            properties.pop(f"{shape}/type", None)
            drawn = properties.pop(shape, "") or properties.pop(f"{shape}/coordinates", "")
            # Early versions write "x;y" and "x,y;x,y". Later ones write well-known text.
            points = [drawn] if table == "nodes" else drawn.split(";" if ";" in drawn else ",")
            line = line_of([_NUMBER.findall(point) for point in points] if drawn else (), place)
            found = Feature(properties, place)
            found.points, found.lines = (
                (list(line), []) if table == "nodes" else ([], [line] * (len(line) > 1))
            )
            yield found


def _name(heading: str) -> str:
    """Return a heading's last part, as the standard spells it. The bare `id` is the network's."""
    if match := _HEADING.fullmatch(heading):
        return _SPELLING.get(match[2].lower(), match[2])
    return "network" if heading.lower() == "id" else heading


def _table_of(sheet: Sheet) -> tuple[str, int]:
    """Return "nodes", "spans", "other" for the standard's other tables, or "", and the header's index."""
    for top, cells in enumerate(sheet.rows[:HEADER_WITHIN]):
        header = [cell.lower() for cell in cells[:MOST_HEADINGS]]
        paths = {match.groups() for match in map(_HEADING.fullmatch, header) if match}
        if ("spans", "start") in paths:
            return "spans", top
        if {("nodes", "name"), ("nodes", "location"), ("nodes", "location/coordinates")} & paths:
            return "nodes", top
        if header[:1] == ["id"] and (paths or "publisher/name" in header):
            return "other", top
    return "", 0

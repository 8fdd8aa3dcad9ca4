"""GNPy's networks and service requests: JSON in its legacy and YANG forms, and its workbook."""

from typing import Any

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.documents import dig
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gnpy.services import add_requests
from grooming_adapters.formats.gnpy.topology import add_topology
from grooming_adapters.formats.gnpy.workbook import add_workbook, is_gnpy_workbook
from grooming_topologies.errors import InputError


def _recognises(source: Source) -> bool:
    if source.json is None:
        return not source.text and is_gnpy_workbook(source.all_sheets)
    return bool(holding(source.json, "connections", "elements") or holding(source.json, "path-request"))


def _read(source: Source, draft: Draft) -> None:
    if not source.text:
        add_workbook(source.all_sheets, source.name, draft)
        return
    topology, services = holding(source.json, "elements"), holding(source.json, "path-request")
    if not topology and not services:
        raise InputError(
            f'{source.name}: has no "elements" and no "path-request"; give a GNPy network or services'
        )
    used = {
        "elements": "sites and links",
        "connections": "links",
        "network_name": "name",
        "path-request": "demands",
        "synchronization": "diverse_from",
    }
    draft.usage.record_all(source.name, "", "key", (*topology, *services), used)
    if topology:
        add_topology(topology, source.name, draft)
    if services:
        draft.postpone(lambda: add_requests(services, source.name, draft))


def holding(value: Any, *keys: str, depth: int = 2) -> dict[str, Any]:
    """Return the object with these keys. YANG wraps it in its module's name, and the API wraps that."""
    if not isinstance(value, dict):
        return {}
    if all(dig(value, key) is not None for key in keys):
        return value
    inner = (
        holding(part, *keys, depth=depth - 1) for name, part in value.items() if depth and "gnpy" in name
    )
    return next(filter(None, inner), {})


READER = Reader("gnpy", _recognises, _read)

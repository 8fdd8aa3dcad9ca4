"""A saved plan, as a network and demands to plan afresh. Routes are kept, and wavelengths are not."""

from collections import defaultdict
from typing import Any

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.graphs import Edge, Node, add_demands, add_edges, add_nodes
from grooming_adapters.files.documents import dig, entries, identifier, line_of, point_of, section, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.usage import Usage
from grooming_adapters.values.headings import split_heading
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted

PLAN_SHEETS = {"Summary", "Bill of materials", "Links"}  # by which the workbook of a plan is known

_FORMAT = "grooming-plan"
_VERSIONS = ("1", "2", "3")
_OWN = ("source", "target", "position", "geometry", "wavelength", "rides", "reason", "live")  # no attributes
# Our own table of lightpaths or circuits has all the columns of one of these.
_EXPORT_SIGNS = (
    *({"route", "fibrepair", "thz", sign} for sign in ("hops", "regenerationsites", "channelid")),
    {"route", "fibrepair", "channelid", "latency"},
)
_RESULTS = {
    *(name for signs in _EXPORT_SIGNS for name in signs),
    *("length", "latency", "latencyms", "wavelength", "channel", "nm", "mode", "width", "widthghz", "new"),
    *("regeneratedat", "handedoverat", "handoversites", "gsnr", "gsnrdb", "margin", "margindb"),
    *("status", "reason"),
}


def _read(source: Source, draft: Draft) -> None:
    plan, file = source.json, source.name
    if dig(plan, "format") != _FORMAT:
        raise InputError(
            f'{file}: not a plan file (no "format": "{_FORMAT}"); make one with `grooming plan -o`'
        )
    if text_at(plan, "version") not in _VERSIONS:
        raise InputError(
            f"{file}: this plan has format version {text_at(plan, 'version') or 'none'}, and this grooming "
            f"reads up to version {_VERSIONS[-1]}; upgrade grooming to open it"
        )
    network = section(plan, "network")
    draft.name = draft.name or text_at(network, "name")
    nodes = entries(network, "nodes", file)
    add_nodes(
        draft,
        file,
        [Node(identifier(n, "id", at), n, at, point_of(n.get("position"))) for n, at in nodes],
        ("id", *_OWN),
    )
    links = [
        Edge(*_ends(link, place), link, place, geometry=line_of(link.get("geometry"), place) or None)
        for link, place in entries(network, "links", file)
    ]
    add_edges(draft, file, links, _OWN)
    demands = []
    for path, place in entries(plan, "circuits" if "circuits" in plan else "lightpaths", file):
        route = path.get("route")
        if not isinstance(route, list) or len(route) < 2 or not all(isinstance(site, str) for site in route):
            raise InputError(f"{place}: the route is not a list of two or more site ids; mend it")
        demands.append(Edge(route[0], route[-1], _renamed(path), place))
    lost = 0
    for path, place in entries(plan, "rejected", file):
        if path.get("source") and path.get("target"):
            demands.append(Edge(*_ends(path, place), {**_renamed(path), "route": None}, place))
        else:
            lost += 1
    add_demands(draft, file, demands, _OWN)
    used = {"network": "sites and links", **dict.fromkeys(("lightpaths", "circuits", "rejected"), "demands")}
    draft.usage.record_all(
        file, "", "key", (k for k in plan if k not in ("format", "version")), used, minor=True
    )
    if lost:
        draft.demand_notices.append(
            f"left out {counted(lost, 'rejected lightpath')} whose ends are not given"
        )
    note_settings(draft, file, text_at(plan, "settings", "grooming_factor"))


def _renamed(circuit: dict[str, Any]) -> dict[str, Any]:
    """Give a circuit its `demand_id`: elsewhere `demand` is a volume. By default, 7.2 is of demand 7."""
    implied, _, serial = text_at(circuit, "id").rpartition(".")
    demand = circuit.get("demand") or (implied if serial.isdecimal() else None)
    return {**circuit, "demand": None, "demand_id": demand}


def excuse_results(usage: Usage) -> None:
    """Keep out of the note what a plan's own exports carry, which is worked out afresh.

    People add columns to the table of circuits, so there only the known ones are excused.
    """
    named = [(use, split_heading(use.name)[0]) for use in usage.uses]
    sections: dict[tuple[str, str], set[str]] = defaultdict(set)
    for use, name in named:
        sections[use.file, use.section].add(name)
    lists = {at for at, names in sections.items() if any(names >= signs for signs in _EXPORT_SIGNS)}
    exports = {file for file, _ in lists}
    for use, name in named:
        is_listed = use.part == "column" and (use.file, use.section) in lists
        if use.file in exports and (not is_listed or name in _RESULTS):
            usage.record(use.file, use.section, use.part, use.name, minor=True)


def _ends(entry: dict[str, Any], place: str) -> tuple[str, str]:
    return identifier(entry, "source", place), identifier(entry, "target", place)


def note_settings(draft: Draft, file: str, g: str) -> None:
    """Say that a file which holds a plan does not bring that plan's settings with it."""
    draft.demand_notices.append(
        f"{file} is a plan: kept its lightpaths and routes, but not its wavelengths or settings"
        + (f" (it had -g {g})" if g else "")
    )


READER = Reader("plan", lambda source: dig(source.json, "format") == _FORMAT, _read)

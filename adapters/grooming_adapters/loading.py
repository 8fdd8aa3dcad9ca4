"""Reading files into a network and its demands."""

import gc
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grooming_adapters.assembly.demands import build_demands
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.network import build_network
from grooming_adapters.files.source import Source
from grooming_adapters.formats.node_link import add_graph
from grooming_adapters.formats.plan import excuse_results
from grooming_adapters.formats.recognition import read_with, reader_named, reader_of, readers
from grooming_adapters.reading import Reading
from grooming_adapters.usage import ColumnChoice, SheetChoice, Usage
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed

if TYPE_CHECKING:
    import networkx as nx

_PART_NAME = re.compile(
    r"sites|nodes|links|edges|spans|routes|fib(re|er)s|circuits|demands|traffic", re.IGNORECASE
)
_MAX_SNAP_M = 100_000
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd")


@contextmanager
def _no_collection() -> Iterator[None]:
    """Reading makes many objects and no garbage, and the collector would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_network(
    paths: Sequence[Path],
    *,
    format: str | None = None,
    snap_m: float | None = None,
    demand_unit: float | None = None,
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
) -> Reading:
    """Return the network that some files describe together, with any demands that they hold.

    `format` names a reader, in place of finding it from the content. `snap_m` is how near a
    drawn route must come to a site. `demand_unit` is the volume that one lightpath carries.
    `columns` gives the heading of any role, and `sheet` the sheets or layers to prefer.
    """
    usage = Usage(columns, sheet)
    return accounted(load_network(paths, usage, format=format, snap_m=snap_m, demand_unit=demand_unit), usage)


def read_demands(
    path: Path,
    network: Network,
    *,
    demand_unit: float | None = None,
    aliases: Mapping[str, str] | None = None,
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
) -> Reading:
    """Return `network` with the demands in a file. All notices are in `demand_notices`.

    `aliases` are those of the network's `Reading`.
    """
    usage = Usage(columns, sheet)
    reading = accounted(load_demands(path, network, usage, demand_unit=demand_unit, aliases=aliases), usage)
    return replace(reading, notices=(), demand_notices=reading.demand_notices + reading.notices)


def from_networkx(
    graph: "nx.Graph[Any]", *, demand_unit: float | None = None, columns: ColumnChoice | None = None
) -> Reading:
    """Return the network in a NetworkX graph, whose attributes mean what they do in GraphML."""
    usage = Usage(columns)
    return accounted(load_graph(graph, usage, demand_unit=demand_unit), usage)


def accounted(reading: Reading, usage: Usage) -> Reading:
    """Return a reading with the record of its files and the note of what was not used, once all are read."""
    usage.check()
    excuse_results(usage)
    return replace(reading, uses=reading.uses + usage.uses, notices=reading.notices + usage.note())


@_no_collection()
def load_network(
    paths: Sequence[Path],
    usage: Usage,
    *,
    format: str | None = None,
    snap_m: float | None = None,
    demand_unit: float | None = None,
    demands_replaced: bool = False,
) -> Reading:
    """Do the work of `read_network`, with a `usage` that further files may share."""
    paths = list(dict.fromkeys(map(Path, paths)))
    shapefiles = {path.with_suffix("") for path in paths if path.suffix.lower() == ".shp"}
    paths = [
        p for p in paths if p.suffix.lower() not in _SHAPEFILE_PARTS or p.with_suffix("") not in shapefiles
    ]
    if not paths:
        raise InputError("no network was given; name a file")
    if snap_m is not None and not 0 <= snap_m <= _MAX_SNAP_M:
        raise InputError(f"--snap is {snap_m:g}; give 0 to {_MAX_SNAP_M:,} metres")
    files = [(reader_named(format) if format else reader_of(source), source) for source in map(Source, paths)]
    # Tables refer to what other files define, and their reader is listed last.
    files.sort(key=lambda file: readers().index(file[0]))
    draft = Draft(usage=usage, demands_replaced=demands_replaced)
    for reader, source in files:
        read_with(reader, source, draft)
        draft.notices += source.notices
    draft.catch_up()
    draft.name = draft.name or _name_of([source.path for _, source in files])
    formats = " + ".join(dict.fromkeys(reader.name for reader, _ in files))
    reading = _finish(draft, listed([str(path) for path in paths]), formats, snap_m, demand_unit)
    return replace(reading, files=tuple(paths))


@_no_collection()
def load_demands(
    path: Path,
    network: Network,
    usage: Usage,
    *,
    demand_unit: float | None = None,
    aliases: Mapping[str, str] | None = None,
) -> Reading:
    """Do the work of `read_demands`, with a `usage` that further files may share."""
    source = Source(Path(path))
    reader = reader_of(source)
    draft = Draft(network=network, aliases=dict(aliases or {}), usage=usage)
    read_with(reader, source, draft)
    draft.catch_up()
    demands = build_demands(draft, network, demand_unit)
    if not demands:
        raise InputError(
            f"{path}: asks for no lightpaths; {_why(draft.demand_notices)}"
            "add demands with a source and a target"
        )
    return Reading(network, demands, (), reader.name, (*source.notices, *draft.demand_notices))


def load_graph(graph: "nx.Graph[Any]", usage: Usage, *, demand_unit: float | None = None) -> Reading:
    """Do the work of `from_networkx`, with a `usage` that further files may share."""
    draft = Draft(usage=usage)
    add_graph(draft, graph)
    draft.catch_up()
    return _finish(draft, "the graph", "networkx", None, demand_unit)


def _finish(draft: Draft, place: str, format: str, snap_m: float | None, unit: float | None) -> Reading:
    if not draft.spans:
        if draft.requests or draft.flows:
            raise InputError(f"{place}: holds demands but no links; give a network, and this with --demands")
        raise InputError(
            f"{place}: holds no links; {_why(draft.notices)}give the file of links or routes as well"
        )
    network, parallel_routes = build_network(draft, snap_m)
    if not network.links:
        raise InputError(f"{place}: no link joins two sites: {'; '.join(draft.notices)}")
    demands = build_demands(draft, network, unit)
    if unread := draft.usage.unread_limits:
        draft.notices.append(f"could not read {counted(len(unread), 'limit')} for --equipment: {unread[0]}")
    return Reading(
        network,
        demands,
        tuple(draft.notices),
        format,
        tuple(draft.demand_notices),
        draft.aliases,
        parallel_routes=parallel_routes,
        unread_limits=tuple(unread),
    )


def _why(notices: Sequence[str]) -> str:
    """Return the notices that explain why nothing is left, for the middle of a message."""
    return "".join(f"{notice}; " for notice in notices if notice.startswith("left out"))


def _name_of(paths: Sequence[Path]) -> str:
    """Return the first file's name, or its folder's where files have names like sites.csv and links.csv."""
    folders = {path.absolute().parent.name for path in paths}
    if len(paths) > 1 and len(folders) == 1 and all(_PART_NAME.fullmatch(path.stem) for path in paths):
        return folders.pop().strip(".") or paths[0].stem
    return paths[0].stem

"""NetworkX graphs: live, as node-link JSON (which TopoHub and D3 use too), or as an edge list."""

import ast
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.graphs import (
    Edge,
    Node,
    add_about,
    add_demands,
    add_edges,
    add_nodes,
    apply_unit,
    is_demand,
)
from grooming_adapters.assembly.merging import mark_directions
from grooming_adapters.assembly.network import settle_positions
from grooming_adapters.files.documents import dig, entries, identifier, point_of, section, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.tables import Fields, Row
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.columns import SAMPLE
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.vocabulary import END_FIELDS, SITE
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LIGHTPATHS, MAX_LINKS, MAX_SITES, check_limit

if TYPE_CHECKING:
    import networkx as nx

_VOLUME = Fields(volume="volume")
_NODE_KEYS = ("nodes", "sites", "vertices")
_LINK_KEYS = ("edges", "links", "fibres", "fibers", "spans")
_DEMAND_KEYS = ("demands", "traffic", "services", "requests", "circuits", "lightpaths")
_WRAPPERS = ("elements", "network", "topology")  # round the lists
_HOLDERS = ("data", "properties", "attributes")  # of an entry's attributes
_BOTH_ENDS = re.compile(r"ends|end_?points|nodes|sites|between|connects|pair|terminations", re.IGNORECASE)
_END_NAMES = ("site", "node", "id", "name", "device")  # in an end that is an object
_AXES = {"latlon": (0, 1), "latlng": (0, 1), "latlong": (0, 1), "lonlat": (1, 0), "lnglat": (1, 0)}
_STRUCTURE = ("graph", "directed", "multigraph", "data")
_EDGE_LINE = re.compile(r"(\S+) (\S+) (\{.{0,10000}\})")


def add_graph(draft: Draft, graph: "nx.Graph[Any]") -> None:
    """Add a NetworkX graph to a draft."""
    nodes: dict[str, Node] = {}
    for node, attributes in graph.nodes(data=True):
        if str(node) in nodes:
            raise InputError(f"the graph has two nodes that are both written {str(node)!r}; rename one")
        nodes[str(node)] = Node(str(node), attributes, f"node {node!r}", point_of(attributes.get("pos")))
    add_nodes(draft, "the graph", list(nodes.values()), ("pos",))
    edges = [
        Edge(str(one), str(other), attributes, f"edge {one!r}–{other!r}", graph.is_directed())
        for one, other, attributes in graph.edges(data=True)
    ]
    add_edges(draft, "the graph", edges)
    _add_graph_attributes(draft, graph.graph, "the graph", 0)


def _document(source: Source, bare: str = "links") -> dict[str, Any]:
    """Return the object that holds the lists. A file that is just a list gets the key `bare`."""
    if isinstance(source.json, list):
        return {bare: source.json} if source.json and isinstance(source.json[0], dict) else {}
    document = section(source.json)
    if _are_keyed_pairs(document):
        return {bare: document}
    wrapper = next((key for key in _WRAPPERS if _key(section(document, key), _NODE_KEYS)), None)
    return {key: value for key, value in document.items() if key != wrapper} | section(
        document, wrapper or ""
    )


def _are_keyed_pairs(records: Any) -> bool:
    """Return whether a value is an object of links or demands, each under its id."""
    first = next(iter(records.values()), None) if isinstance(records, dict) else None
    if not isinstance(first, dict) or _key(records, _NODE_KEYS + _LINK_KEYS + _DEMAND_KEYS):
        return False
    flat = _flat(first)
    ends = END_FIELDS.match(tuple(map(str, flat)))
    # Volumes by source and target may well be those of sites called A and B.
    return len(ends) == len(ENDS) and any(
        isinstance(flat[c.heading], str) or len(c.heading) > 1 for c in ends.values()
    )


def _key(document: dict[str, Any], names: Sequence[str]) -> str:
    """Return the first of some keys that a document has, as it spells it, or ""."""
    keys = [key for name in names for key in document if key.lower() == name]
    return next((key for key in keys if document[key]), keys[0] if keys else "")


def _recognises(source: Source) -> bool:
    document = _document(source)
    is_graph = "nodes" in document and "adjacency" in document
    return is_graph or bool(_key(document, _LINK_KEYS + _DEMAND_KEYS)) or _is_edge_list(source)


def _read(source: Source, draft: Draft) -> None:
    if _is_edge_list(source):
        _add_edge_list(source, draft)
        return
    document, file = _document(source, "demands" if draft.demands_only else "links"), source.name
    node_key, key, asked = (_key(document, names) for names in (_NODE_KEYS, _LINK_KEYS, _DEMAND_KEYS))
    if isinstance(names := document.get(node_key), list) and all(isinstance(name, str) for name in names):
        document[node_key] = [{"id": name} for name in names]
    for name, most, things in ((node_key, MAX_SITES, "sites"), (key, MAX_LINKS + MAX_LIGHTPATHS, "links")):
        check_limit(
            len(document[name]) if isinstance(document.get(name), list | dict) else 0, most, things, file
        )
    listed = _flattened(document, node_key, file)
    nodes = [
        Node(
            identifier(node, "name" if "id" not in node and "name" in node else "id", place),
            node,
            place,
            point_of(node.get("pos")),
        )
        for node, place in listed
    ]
    add_nodes(draft, file, nodes, ("id", "pos"))
    ids = [node.id for node in nodes]
    if dig(document, "graph", "stats"):  # TopoHub's lengths are kilometres
        for edge, _ in entries(document, key, file):
            edge["dist (km)"] = edge.pop("dist", None)
    edges, ends = _edges(
        document, key, ids if all("id" not in node for node, _ in listed) else [], file, draft
    )
    edges += _adjacent(document, ids, file)
    first = len(draft.spans)
    add_edges(draft, file, [edge._replace(one_way=document.get("directed") is True) for edge in edges], ends)
    if "directed" not in document:
        mark_directions(draft, first)
    _add_graph_attributes(draft, section(document, "graph"), file, first)
    _add_traffic(draft, document, asked, file)
    used = {node_key: "sites", key: "links", "adjacency": "links", asked: "demands"}
    used[apply_unit(draft, document, first)] = "unit"
    draft.usage.record_all(file, "", "key", (k for k in document if k not in _STRUCTURE), used)


def _flattened(document: dict[str, Any], key: str, file: str) -> list[tuple[dict[str, Any], str]]:
    """Return the records under a key, with their places. They may be listed, or each be under its id."""
    records = document.get(key)
    if isinstance(records, dict) and all(isinstance(r, dict | None) for r in records.values()):
        return [({"id": name} | _flat(r or {}), f"{file}, {key}[{name!r}]") for name, r in records.items()]
    if isinstance(records, list):
        document = {key: [_from_list(r) if isinstance(r, list) and len(r) in (2, 3) else r for r in records]}
    return [(_flat(record), place) for record, place in entries(document, key, file)]


def _from_list(edge: list[Any]) -> dict[str, Any]:
    """Return ["A", "B"] as an object. As in NetworkX, a third item is the attributes or a weight."""
    rest = {} if len(edge) == 2 else edge[2] if isinstance(edge[2], dict) else {"weight": edge[2]}
    return rest | dict(zip(ENDS, edge, strict=False))


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """Return a record with the attributes, ends, place and amounts that it nests brought to the top."""
    if holder := next((name for name in _HOLDERS if section(record, name)), None):
        outer = {name: value for name, value in record.items() if name != holder}
        record = outer | record[holder] if holder == "data" else record[holder] | outer
    flat: dict[str, Any] = {}
    for name, value in record.items():
        if not isinstance(value, dict | list):
            flat[name] = value
        elif isinstance(value, list) and len(value) == len(ENDS) and _BOTH_ENDS.fullmatch(name):
            flat = dict(zip(ENDS, map(_end_name, value), strict=True)) | flat
        elif (
            isinstance(value, dict)
            and _BOTH_ENDS.fullmatch(name)
            and len(END_FIELDS.match(tuple(value))) == len(ENDS)
        ):
            flat = {end: _end_name(site) for end, site in value.items()} | flat
        elif isinstance(value, dict) and END_FIELDS.meaning(name):
            flat[name] = _end_name(value)
        elif isinstance(value, dict) and value.keys() in ({"value", "unit"}, {"value", "units"}):
            flat[name] = f"{text_at(value, 'value')} {text_at(value, 'unit') or text_at(value, 'units')}"
        else:
            flat |= {
                key: inner
                for key, inner in (_place_in(name, value) or {name: value}).items()
                if key not in flat
            }
    return flat


def _end_name(end: Any) -> Any:
    return next((end[key] for key in _END_NAMES if key in end), end) if isinstance(end, dict) else end


def _place_in(name: str, value: Any) -> dict[str, Any]:
    """Return the coordinates in a nested value. A bare pair of numbers does not say which comes first."""
    if text_at(value, "type") == "Point":
        name, value = "lonlat", value.get("coordinates")
    if isinstance(value, list):
        axes = _AXES.get(name.lower().replace("_", ""))
        return {"latitude": value[axes[0]], "longitude": value[axes[1]]} if axes and len(value) > 1 else {}
    if not isinstance(value, dict):
        return {}
    axes_named = SITE.match(tuple(value))
    if axes_named.keys() >= {"latitude", "longitude"} or axes_named.keys() == {"x", "y"}:
        own = {
            column.heading: axis
            for axis, column in axes_named.items()
            if axis in ("latitude", "longitude", "x", "y")
        }
        return {own.get(key, f"{name}.{key}"): inner for key, inner in value.items()}
    return next(filter(None, (_place_in(key, inner) for key, inner in value.items())), {})


def _edges(
    document: dict[str, Any], key: str, counted: list[str], file: str, draft: Draft
) -> tuple[list[Edge], list[str]]:
    """Return the edges in a list, and the keys of their ends. An end may be an index into `counted`."""
    records = _flattened(document, key, file)
    ends, things = list(ENDS), "demands" if key.lower() in _DEMAND_KEYS else "links"
    sample = [record for record in records[:SAMPLE] if things == "demands" or not is_demand(record[0])]
    for row in attribute_rows(sample, END_FIELDS, draft.hints(sites=True), file, things)[:1]:
        ends = [row.columns[end].heading if end in row.columns else end for end in ENDS]

    def site(edge: dict[str, Any], end: str, place: str) -> str:
        index = edge.get(end)
        return (
            counted[index]
            if isinstance(index, int) and 0 <= index < len(counted)
            else identifier(edge, end, place)
        )

    return [Edge(site(edge, ends[0], at), site(edge, ends[1], at), edge, at) for edge, at in records], ends


def _adjacent(document: dict[str, Any], ids: list[str], file: str) -> list[Edge]:
    """In this form, an undirected graph lists each edge under both of its ends."""
    adjacency = document.get("adjacency")
    done, edges = set(), []
    for site_id, around in zip(ids, adjacency if isinstance(adjacency, list) else (), strict=False):
        for edge, place in entries({site_id: around}, site_id, f"{file}, adjacency"):
            neighbour = identifier(edge, "id", place)
            if document.get("directed") or neighbour not in done:
                edges.append(Edge(site_id, neighbour, {**edge, "id": None}, place))
        done.add(site_id)
    return edges


def _add_graph_attributes(draft: Draft, attributes: dict[str, Any], file: str, first: int) -> None:
    draft.name = draft.name or text_at(attributes, "name")
    add_about(draft, file, attributes, first, {"name": "name", "demands": "demands"})
    settle_positions(draft)
    _add_traffic(draft, attributes, "demands", file)


def _add_traffic(draft: Draft, parent: dict[str, Any], key: str, file: str) -> None:
    """Add a list of demands, or one-way volumes by source and target."""
    if isinstance(parent.get(key), list) or _are_keyed_pairs(parent.get(key)):
        add_demands(draft, file, *_edges(parent, key, [], file, draft))
        return
    for source, volumes in section(parent, key).items():
        if not isinstance(volumes, dict):
            raise InputError(f"{file}, {key}[{source!r}]: is not an object of volumes by target; mend it")
        for target, volume in volumes.items():
            row = Row.of({"volume": volume}, _VOLUME, f"{file}, {key}[{source!r}][{target!r}]")
            row.required("volume")
            draft.add_flow(str(source), str(target), row.number("volume") or 0, row.place)


def _is_edge_list(source: Source) -> bool:
    lines = (line.strip() for line in source.text[:20_000].splitlines() if line.strip() and line[0] != "#")
    return not source.is_document and bool(_EDGE_LINE.fullmatch(next(lines, "")))


def _add_edge_list(source: Source, draft: Draft) -> None:
    """Add what `nx.write_edgelist` writes: two nodes and a dictionary on each line."""
    edges = []
    check_limit(source.text.count("\n"), MAX_LINKS, "links", source.name)
    for number, line in enumerate(source.text.splitlines(), 1):
        if not line.strip() or line[0] == "#":
            continue
        place, match = f"{source.name}, line {number}", _EDGE_LINE.fullmatch(line.strip())
        try:
            attributes = ast.literal_eval(match[3]) if match else None
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            attributes = None
        if not match or not isinstance(attributes, dict):
            raise InputError(f"{place}: is not an edge; write it like A B {{'length_km': 80}}")
        edges.append(Edge(match[1], match[2], attributes, place))
    first = len(draft.spans)
    add_edges(draft, source.name, edges)
    mark_directions(draft, first)


READER = Reader("node-link", _recognises, _read)

"""From a graph's nodes and edges, with their attributes and drawn labels, to sites, links and demands."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from grooming_adapters.assembly.demand_rows import add_request
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.network_rows import add_link, site_of
from grooming_adapters.files.sheet import cell_text
from grooming_adapters.tables import Column
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.vocabulary import EDGE, REQUEST, SITE
from grooming_adapters.values.units import KM_PER, unit_key
from grooming_topologies.errors import InputError
from grooming_topologies.network import Point
from grooming_topologies.wording import counted

_NODE = SITE.plus(id="")  # a node has its id already
_OF_A_PLAN = ("circuit", "protection", "reserved")
_NUMBERED = re.compile(r"n\d+")
_LENGTH_LABEL = re.compile(r"\d[\d.,]* ?(km|mi|miles)", re.IGNORECASE)


class Node(NamedTuple):
    """A node. `position` and `name` serve if the attributes give none."""

    id: str
    attributes: Mapping[Any, Any]
    origin: str
    position: Point | None = None
    name: str = ""


class Edge(NamedTuple):
    """An edge between two node ids. `length` serves if the attributes give none."""

    source: str
    target: str
    attributes: Mapping[Any, Any]
    origin: str
    one_way: bool = False
    length: str = ""
    geometry: tuple[Point, ...] | None = None


def kind_of(attributes: Mapping[Any, Any]) -> str:
    """Return the attribute `kind`, in lower case."""
    return (
        str(attributes.get("kind") or attributes.get("Kind") or attributes.get("KIND") or "").strip().lower()
    )


def is_demand(attributes: Mapping[Any, Any]) -> bool:
    """Return whether an edge or a feature is a demand, or one of the other routed things in a plan."""
    kind = kind_of(attributes)
    if kind in _OF_A_PLAN:
        return bool(attributes.get("route")) or attributes.get("status") == "rejected"
    return kind in ("demand", "lightpath")


def add_nodes(draft: Draft, file: str, nodes: Sequence[Node], skip: Collection[str] = ()) -> None:
    """Add nodes as sites. The attributes in `skip` are the format's own."""
    rows = attribute_rows(
        ((n.attributes, n.origin) for n in nodes), _NODE, draft.hints(), file, "nodes", skip
    )
    for node, row in zip(nodes, rows, strict=True):
        draft.add_site(site_of(draft, row, node.id, node.name, node.position), node.origin)


def add_edges(draft: Draft, file: str, edges: Sequence[Edge], skip: Collection[str] = ()) -> None:
    """Add edges: as demands if their `kind` says so, and otherwise as links."""
    links = [edge for edge in edges if not is_demand(edge.attributes)]
    rows = attribute_rows(((e.attributes, e.origin) for e in links), EDGE, draft.hints(), file, "links", skip)
    for edge, row in zip(links, rows, strict=True):
        if edge.length and not row.has("length"):
            row.columns = {**row.columns, "length": Column(len(row.cells), "its label")}
            row.cells = [*row.cells, edge.length]
        add_link(draft, row, edge.source, edge.target, geometry=edge.geometry, one_way=edge.one_way)
    add_demands(draft, file, [edge for edge in edges if is_demand(edge.attributes)], skip)


def add_about(draft: Draft, file: str, about: Mapping[Any, Any], first: int, used: Mapping[str, str]) -> None:
    """Record a graph's own attributes, and apply any unit among them."""
    used = {**used, apply_unit(draft, about, first): "unit"}
    draft.usage.record_all(file, "graph", "attribute", about, used, minor=True)


def apply_unit(draft: Draft, about: Mapping[Any, Any], first: int) -> str:
    """Give bare lengths, from span `first` on, any unit among a graph's attributes. Return its key, or ""."""
    for key, value in about.items():
        meant = EDGE.meaning(str(key))
        if meant and meant.field == "unit" and (km := KM_PER.get(unit_key(str(value)))):
            for span in draft.spans[first:]:
                if span.length_km and not span.unit_stated:
                    span.length_km, span.unit_stated = span.length_km * km, True
            return str(key)
    return ""


def add_demands(draft: Draft, file: str, edges: Sequence[Edge], skip: Collection[str] = ()) -> None:
    """Add edges as demands."""
    rows = attribute_rows(
        ((e.attributes, e.origin) for e in edges), REQUEST, draft.hints(), file, "demands", skip
    )
    for edge, row in zip(edges, rows, strict=True):
        add_request(draft, row, edge.source, edge.target, by_id=True)


class Drawing:
    """Adds the first of a file's `graphs` to a draft. Give it the nodes and groups before the edges."""

    def __init__(self, draft: Draft, file: str, graphs: int, about: Mapping[str, str]) -> None:
        self._draft, self._file = draft, file
        self._is_group: dict[str, bool] = {}
        self._nodes: list[Node] = []
        self._edges: list[Edge] = []
        self._edges_to_groups = 0
        draft.name = draft.name or cell_text(about.get("name") or about.get("label") or about.get("Network"))
        self._about = {key: value for key, value in about.items() if value}
        if graphs > 1:
            draft.notices.append(f"{file} holds {graphs} graphs; read the first")

    def add_group(self, node: str, line: int) -> None:
        """Note a node that only holds others."""
        self._claim(node, line, is_group=True)

    def add_node(
        self, node: str, values: Mapping[str, str], line: int, labels: Sequence[str], position: Point | None
    ) -> None:
        """Add a site. Its first drawn label is its name, unless the `values` give one."""
        self._claim(node, line, is_group=False)
        # igraph numbers its nodes n0, n1, ... and keeps the ids that it was given among the values.
        earlier_id = values.get("_nx_name") or values.get("id") if _NUMBERED.fullmatch(node) else None
        label = next(filter(None, labels), cell_text(earlier_id))
        self._nodes.append(Node(node, values, f"{self._file}, line {line}", position, label))

    def add_edge(
        self,
        source: str,
        target: str,
        values: Mapping[str, str],
        line: int,
        labels: Sequence[str],
        *,
        one_way: bool,
    ) -> None:
        """Add a link or a demand. A label such as "70 km" is a length, unless the `values` give one."""
        if self._is_group.get(source) or self._is_group.get(target):
            self._edges_to_groups += 1
            return
        labels = (*labels, values.get("label", ""), values.get("Edge Label", ""))
        length = next(filter(_LENGTH_LABEL.fullmatch, labels), "")
        self._edges.append(Edge(source, target, values, f"{self._file}, line {line}", one_way, length))

    def finish(self, skip: Collection[str] = ()) -> None:
        """Add it all to the draft. The attributes in `skip` are the format's own."""
        first = len(self._draft.spans)
        add_nodes(self._draft, self._file, self._nodes, skip)
        add_edges(self._draft, self._file, self._edges, skip)
        named_by = next((key for key in ("name", "label", "Network") if key in self._about), "")
        add_about(self._draft, self._file, self._about, first, {named_by: "name"})
        if self._edges_to_groups:
            self._draft.notices.append(
                f"ignored {counted(self._edges_to_groups, 'edge')} drawn to a group, which is not a site"
            )

    def _claim(self, node: str, line: int, *, is_group: bool) -> None:
        if node in self._is_group:
            raise InputError(
                f"{self._file}, line {line}: another node has the id {node!r}; give each its own"
            )
        self._is_group[node] = is_group

"""GEXF, as Gephi and NetworkX save it."""

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.graphs import Drawing
from grooming_adapters.files.documents import Element, point_of
from grooming_adapters.files.source import Source
from grooming_topologies.errors import InputError

_STRUCTURE = ("id", "source", "target", "type", "pid")


class _Attributes:
    """The titles and defaults of the attributes of nodes, or of edges."""

    def __init__(self, graph: Element, kind: str) -> None:
        groups = (group for group in graph.all("attributes") if group.attributes.get("class") == kind)
        declared = {one.attributes.get("id", ""): one for group in groups for one in group.all("attribute")}
        self._titles = {key: one.attributes.get("title", key) for key, one in declared.items()}
        self._defaults = {self._titles[key]: one.text_of("default") for key, one in declared.items()}

    def values(self, element: Element) -> dict[str, str]:
        values = {**self._defaults, **{k: v for k, v in element.attributes.items() if k not in _STRUCTURE}}
        for value in (value for group in element.all("attvalues") for value in group.all("attvalue")):
            key = value.attributes.get("for") or value.attributes.get("id", "")
            values[self._titles.get(key, key)] = value.attributes.get("value", "")
        return values


def _read(source: Source, draft: Draft) -> None:
    graphs = source.xml.all("graph")
    if source.xml_root != "gexf" or not graphs:
        raise InputError(
            f"{source.name}, line {source.xml.line}: there is no GEXF <graph>; export it as GEXF"
        )
    graph = graphs[0]
    drawing = Drawing(draft, source.name, len(graphs), {"name": graph.attributes.get("name", "")})
    of_nodes, of_edges = _Attributes(graph, "node"), _Attributes(graph, "edge")
    parents = {node.attributes.get("pid") for node in graph.below("node")}
    for node in graph.below("node"):
        site_id = node.required("id", source.name)
        if site_id in parents or any(node.below("node")):
            drawing.add_group(site_id, node.line)
            continue
        drawn = next((position.attributes for position in node.all("position")), {})
        drawing.add_node(
            site_id, of_nodes.values(node), node.line, (), point_of((drawn.get("x"), drawn.get("y")))
        )
    for edge in graph.below("edge"):
        ends = edge.required("source", source.name), edge.required("target", source.name)
        one_way = edge.attributes.get("type", graph.attributes.get("defaultedgetype")) == "directed"
        drawing.add_edge(*ends, of_edges.values(edge), edge.line, (), one_way=one_way)
    drawing.finish()


READER = Reader("gexf", lambda source: source.xml_root == "gexf", _read)

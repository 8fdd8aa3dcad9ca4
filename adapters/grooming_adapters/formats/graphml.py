"""GraphML, as NetworkX, yEd, Gephi, Cytoscape and igraph save it."""

from collections.abc import Iterator

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.graphs import Drawing
from grooming_adapters.files.documents import Element, point_of
from grooming_adapters.files.sheet import cell_text
from grooming_adapters.files.source import Source
from grooming_adapters.formats.plan import note_settings
from grooming_topologies.errors import InputError
from grooming_topologies.network import Point
from grooming_topologies.wording import counted


class _Keys:
    """The names and defaults of attributes. Cytoscape declares them for the wrong kind of element."""

    def __init__(self, root: Element) -> None:
        self._names: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.all("key"):
            key_id, kind = key.attributes.get("id", ""), key.attributes.get("for", "all")
            name = key.attributes.get("attr.name", key_id)
            self._names[kind, key_id] = self._names["", key_id] = name
            for tag, defaults in self._defaults.items():
                if kind in (tag, "all") and (default := key.text_of("default")):
                    defaults[name] = default

    def values(self, element: Element) -> dict[str, str]:
        values = dict(self._defaults[element.tag])
        for data in element.all("data"):
            key = data.attributes.get("key", "")
            if data.text:
                values[self._names.get((element.tag, key)) or self._names.get(("", key), key)] = data.text
        return values


def _read(source: Source, draft: Draft) -> None:
    graphs = source.xml.all("graph")
    if not graphs:
        raise InputError(f"{source.name}, line {source.xml.line}: there is no <graph>; export it as GraphML")
    graph, keys = graphs[0], _Keys(source.xml)
    about = keys.values(graph)
    drawing = Drawing(draft, source.name, len(graphs), about)
    for node in graph.below("node"):
        site_id = node.required("id", source.name)
        if node.all("graph") or "yfiles.foldertype" in node.attributes:
            drawing.add_group(site_id, node.line)
        else:
            drawing.add_node(
                site_id, keys.values(node), node.line, [*_drawn_labels(node)], _drawn_position(node)
            )
    for edge in graph.below("edge"):
        ends = edge.required("source", source.name), edge.required("target", source.name)
        directed = edge.attributes.get("directed") or graph.attributes.get("edgedefault")
        one_way = directed in ("directed", "true")
        drawing.add_edge(*ends, keys.values(edge), edge.line, [*_drawn_labels(edge)], one_way=one_way)
    drawing.finish()
    if "grooming_factor" in about and draft.requests:
        note_settings(draft, source.name, about["grooming_factor"])
    if hyperedges := sum(1 for _ in graph.below("hyperedge")):
        draft.notices.append(f"ignored {counted(hyperedges, 'hyperedge')}: a link has two ends")


def _drawn_labels(element: Element) -> Iterator[str]:
    """yEd's desktop editor has NodeLabel and EdgeLabel; its web editor has Label."""
    for data in element.children:
        if data.children:
            for tag in ("NodeLabel", "EdgeLabel", "Label"):
                for label in data.below(tag):
                    if text := label.text or label.attributes.get("Text") or label.text_of("Label.Text"):
                        yield cell_text(text)


def _drawn_position(node: Element) -> Point | None:
    for box in (*node.below("Geometry"), *node.below("RectD")):
        sizes = {name.lower(): value for name, value in box.attributes.items()}
        if corner := point_of((sizes.get("x"), sizes.get("y"))):
            width, height = point_of((sizes.get("width"), sizes.get("height"))) or (0, 0)
            return point_of((corner[0] + width / 2, -corner[1] - height / 2))  # a screen's y points down
    return None


READER = Reader("graphml", lambda source: source.xml_root == "graphml", _read)

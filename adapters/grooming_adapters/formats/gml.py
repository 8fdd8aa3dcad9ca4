"""GML, as the Topology Zoo, yEd, Gephi, igraph and NetworkX save it. Labels and edges may repeat."""

import html
import re
from itertools import islice

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.assembly.graphs import Drawing
from grooming_adapters.files.documents import Element, point_of
from grooming_adapters.files.sheet import Listed, cell_text
from grooming_adapters.files.source import Source
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_ELEMENTS, MAX_LINKS, MAX_NESTING, MAX_SITES, check_limit

_START = re.compile(r"(?:^|[\s\"])graph\s*+(?:#.*\s*+)*+\[", re.IGNORECASE)
_GAP = r"(?:\s++|#.*+)*+"
_WORD = r'([^\s\[\]"]++)'
# GML has no escapes, but some tools write \" all the same. One before a key or a line's end closes the text.
_QUOTED = r'"((?:[^"\\]++|\\"(?![ \t]*[\r\n\]]|\s+\w+\s+["\d\[-])|\\)*+)"'
# A key with its value, or else one character that closes a list or is out of place.
_ENTRY = re.compile(rf"{_GAP}(?:{_WORD}{_GAP}(?:(\[)|{_QUOTED}|{_WORD})|(\S)|\Z)")
_KEY = re.compile(r"[^\W\d][^\s]*")
_ENTITY = re.compile(r"&#?\w{1,10};")
_ENDS = ("source", "target")
_LIST_START = "_networkx_list_start"
_MOST_ITEMS = 1000


def _recognises(source: Source) -> bool:
    return not source.is_document and bool(_START.search(source.text, 0, 20_000))


def _read(source: Source, draft: Draft) -> None:
    graphs = _parse(source.text, source.name).all("graph")
    if not graphs:
        raise InputError(f"{source.name}, line 1: there is no `graph [`; export it as GML")
    drawing = Drawing(draft, source.name, len(graphs), graphs[0].attributes)
    for node in graphs[0].all("node"):
        site_id = node.required("id", source.name)
        if node.attributes.get("isGroup") == "1":
            drawing.add_group(site_id, node.line)
            continue
        shape = next((box.attributes for box in node.all("graphics")), {})
        centre = point_of((shape.get("x"), shape.get("y")))
        position = centre and (centre[0], -centre[1])  # a screen's y points down
        drawing.add_node(site_id, node.attributes, node.line, _drawn_labels(node), position)
    for edge in graphs[0].all("edge"):
        ends = edge.required("source", source.name), edge.required("target", source.name)
        one_way = graphs[0].attributes.get("directed") == "1"
        drawing.add_edge(*ends, edge.attributes, edge.line, _drawn_labels(edge), one_way=one_way)
    drawing.finish(_ENDS)
    draft.usage.record(source.name, "nodes", "attribute", "id", "id")
    for tag, things in (("node", "nodes"), ("edge", "links")):
        nested = (child.tag for element in graphs[0].all(tag) for child in element.children)
        draft.usage.record_all(
            source.name, things, "attribute", (t for t in nested if "graphics" not in t), {}
        )


def _drawn_labels(element: Element) -> list[str]:
    return [cell_text(label.attributes.get("text")) for label in element.all("labelgraphics")]


def _parse(text: str, place: str) -> Element:
    """Return GML as elements: a list is a child, and any other value an attribute."""
    if "\n" not in text:
        text = text.replace("\r", "\n")
    check_limit(text.count("["), MAX_ELEMENTS, "lists", place)
    check_limit(_count("node", text, MAX_SITES), MAX_SITES, "sites", place)
    if "demand" not in text:
        check_limit(_count("edge", text, MAX_LINKS), MAX_LINKS, "links", place)
    open_lists = [Element("", {}, 1)]
    line, counted_to = 1, 0
    for entry in _ENTRY.finditer(text):
        key, opens, quoted, bare, other = entry.groups()
        if other == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif other or (key and not _KEY.fullmatch(key)):
            start = entry.start(5 if other else 1)
            raise InputError(
                f"{place}, line {text.count(chr(10), 0, start) + 1}: not valid GML at "
                f"{text[start : start + 30].splitlines()[0]!r}; check the quotes and brackets up to there"
            )
        elif opens:
            line += text.count("\n", counted_to, entry.start(1))
            counted_to = entry.start(1)
            check_limit(len(open_lists), MAX_NESTING, "levels of nesting", f"{place}, line {line}")
            open_lists[-1].children.append(element := Element(key.lower(), {}, line))
            open_lists.append(element)
        elif key:
            _set(open_lists[-1].attributes, key, bare or _unescaped(quoted))
    if len(open_lists) > 1:
        last = open_lists[-1]
        raise InputError(f"{place}, line {last.line}: `{last.tag} [` is never closed; export the file again")
    return open_lists[0]


def _set(attributes: dict[str, str], key: str, value: str) -> None:
    """Set an attribute. NetworkX writes a list by repeating its key."""
    known = attributes.get(key)
    if known is None or known == _LIST_START:
        attributes[key] = value if known is None else Listed.of([value])
    elif key not in ("id", "label", "name", *_ENDS) and value != known:
        items = known.items if isinstance(known, Listed) else (known,)
        attributes[key] = Listed.of((*items[:_MOST_ITEMS], value))


def _count(key: str, text: str, most: int) -> int:
    """Count the lists under a key, to refuse an oversized network before it is parsed."""
    return sum(1 for _ in islice(re.finditer(key + r"\s*+\[", text), most + 1))


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text).replace('\\"', '"')


READER = Reader("gml", _recognises, _read)

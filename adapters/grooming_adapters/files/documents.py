"""JSON and XML, parsed within the limits and taken apart. No entity is expanded and nothing is fetched."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any

from grooming_adapters.files.decoding import decode, read_bytes
from grooming_adapters.files.sheet import cell_text
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_ELEMENTS, MAX_NESTING, MAX_OBJECTS, MAX_VALUES, check_limit
from grooming_topologies.network import Point

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH_CHANGE = dict(zip(b'[{]}"', (1, 1, -1, -1, 0), strict=True))


def read_json(path: Path, *, scale: int = 1) -> Any:
    """Return the value in a JSON file, or raise `InputError`. `scale` widens the limits."""
    return parse_json(decode(read_bytes(path, scale), str(path))[0], str(path), scale)


def parse_json(text: str, place: str, scale: int = 1) -> Any:
    """Return the value in JSON text. `place` names the file in errors."""
    check_limit(text.count(","), scale * MAX_VALUES, "values", place)
    check_limit(objects := text.count("{"), scale * MAX_OBJECTS, "objects", place)
    check_limit(text.count("[") + objects, scale * MAX_ELEMENTS, "lists and objects", place)
    depths = accumulate(map(_DEPTH_CHANGE.__getitem__, _brackets(text)))
    check_limit(max(depths, default=0), MAX_NESTING, "levels of nesting", place)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{place}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}); "
            "mend it there, or export it again"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{place}: holds a number too long or a list too deep to read; mend it") from None


def _brackets(text: str) -> bytes:
    """Return the brackets that are outside strings, with no loop in Python: plans run to many megabytes."""
    data = text.encode("ascii", "ignore").replace(b"\\\\", b"").replace(b'\\"', b"")
    return re.sub(rb'"[^"]*"', b"", data.translate(None, _NOT_STRUCTURE).replace(b'""', b""))


@dataclass(slots=True)
class Element:
    """An XML element. Its tag has no namespace, since tools differ on that."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, tag: str) -> list["Element"]:
        """Return the children with a tag."""
        return [child for child in self.children if child.tag == tag]

    def below(self, tag: str) -> Iterator["Element"]:
        """Yield the elements with a tag at any depth, in the order of the file."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.below(tag)

    def text_of(self, tag: str) -> str:
        """Return the trimmed text of the first child with a tag, or ""."""
        return next((child.text.strip() for child in self.children if child.tag == tag), "")

    def required(self, name: str, place: str) -> str:
        """Return an attribute or a child's text, or raise `InputError`. `place` names the file."""
        if value := self.attributes.get(name) or self.text_of(name):
            return value
        raise InputError(f"{place}, line {self.line}: this {self.tag} has no {name}; add one")


def parse_xml(text: str, place: str) -> Element:
    """Return the root element of XML text. `place` names the file in errors."""
    from xml.parsers.expat import ErrorString, ExpatError, ParserCreate

    check_limit(text.count("<") - text.count("</"), MAX_ELEMENTS, "elements", place)
    parser = ParserCreate()
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    open_elements = [Element("", {}, 0)]
    open_texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + blank_lines)
        if len(open_elements) > MAX_NESTING:
            check_limit(len(open_elements), MAX_NESTING, "levels of nesting", f"{place}, line {element.line}")
        open_elements[-1].children.append(element)
        open_elements.append(element)
        open_texts.append([])

    def end(_tag: str) -> None:
        open_elements.pop().text = "".join(open_texts.pop()).strip()

    def refuse(*_declaration: object) -> None:
        raise InputError(
            f"{place}, line {parser.CurrentLineNumber + blank_lines}: XML entities and attribute defaults "
            "are never expanded; remove the DOCTYPE and write the values out"
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: open_texts[-1].append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(body, True)
    except ExpatError as error:
        raise InputError(
            f"{place}, line {error.lineno + blank_lines}, column {error.offset + 1}: not valid XML "
            f"({ErrorString(error.code)}); mend it there, or export it again"
        ) from None
    return open_elements[0].children[0]


def entries(parent: Any, key: str, place: str) -> Iterator[tuple[dict[str, Any], str]]:
    """Yield each object in the list `parent[key]`, if there is one, with its place: "a.json, nodes[3]"."""
    found = dig(parent, key)
    if found is not None and not isinstance(found, list):
        raise InputError(f"{place}: {key!r} is not a list; export the file again")
    for index, entry in enumerate(found or ()):
        if not isinstance(entry, dict):
            raise InputError(f"{place}, {key}[{index}]: is not an object; mend or remove it")
        yield entry, f"{place}, {key}[{index}]"


def dig(value: Any, *keys: str) -> Any:
    """Return `value[keys[0]][keys[1]]...`, or None if the way there is missing."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def section(value: Any, *keys: str) -> dict[str, Any]:
    """Return the object that `dig` finds, or an empty one."""
    found = dig(value, *keys)
    return found if isinstance(found, dict) else {}


def text_at(value: Any, *keys: str) -> str:
    """Return the text or number that `dig` finds, as text, or ""."""
    found = dig(value, *keys)
    return "" if isinstance(found, dict | list) else cell_text(found)


def identifier(entry: dict[str, Any], key: str, place: str) -> str:
    """Return an id exactly as written. NetworkX writes a tuple as a list, and that is an id too."""
    value = entry.get(key)
    if value is None or value == "" or isinstance(value, dict):
        raise InputError(f"{place}: has no {key!r}; add one")
    text = (
        str(tuple(value))
        if isinstance(value, list)
        else value
        if isinstance(value, str)
        else cell_text(value)
    )
    return text.encode(errors="replace").decode()


def point_of(value: Any) -> Point | None:
    """Return the first two numbers of a sequence, or None if it does not start with two finite ones."""
    try:
        x, y = float(value[0]), float(value[1])
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return (x, y) if math.isfinite(x + y) and not isinstance(value, str) else None


def line_of(value: Any, place: str) -> tuple[Point, ...]:
    """Return the points in a list of positions, if there is one. A height is dropped."""
    points = tuple(map(point_of, value)) if isinstance(value, list | tuple) else (None,) if value else ()
    if None in points:
        raise InputError(f"{place}: the coordinates are not pairs of numbers; mend them, or export it again")
    return tuple(filter(None, points))

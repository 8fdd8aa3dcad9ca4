"""SNDlib networks and demand matrices, in the native format or as XML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.source import Source
from grooming_adapters.values.units import GBPS_PER, number_in, unit_key
from grooming_topologies.errors import InputError
from grooming_topologies.geometry import on_earth
from grooming_topologies.limits import MAX_LINKS, MAX_ROWS, MAX_SITES, check_limit
from grooming_topologies.network import Point, Site
from grooming_topologies.wording import counted, listed

_NATIVE = re.compile(r"^[ \t]*(\?SNDlib native format|NODES[ \t]*\([ \t\r]*(#|$))", re.MULTILINE)
_KIND = re.compile(r"\?SNDlib native format; *type: *(\w+)")
_NAME = re.compile(r"^# network +(\S+)", re.MULTILINE)
_SECTION = re.compile(r"([A-Z_]+)\s*\(\s*(\))?")
_COMMENT = re.compile(r"(?<=[\s()])#")
_ENDS = r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)"
_ENTRIES = {
    "NODES": (
        re.compile(r"([^\s()]+)(?:\s*\(\s*(?:([^\s()]+)\s+([^\s()]+)\s*)?\))?(?:\s*\(\s*\))*"),
        "id ( x y )",
    ),
    "LINKS": (re.compile(_ENDS + ".*"), "id ( source target ) ..."),
    "DEMANDS": (re.compile(_ENDS + r"\s*\S+\s+(\S+)\s+(\S+)"), "id ( source target ) unit value max_length"),
}


@dataclass
class _Instance:
    """What both forms hold. Each entry ends with its place in the file."""

    nodes: list[tuple[str, Point | None, str]] = field(default_factory=list)
    links: list[tuple[str, str, str]] = field(default_factory=list)
    demands: list[tuple[str, str, str, float, str]] = field(default_factory=list)
    unused: set[str] = field(default_factory=set)
    sections: dict[str, None] = field(default_factory=dict)
    coordinates: str = ""
    unit: str = ""
    name: str = ""


def _recognises(source: Source) -> bool:
    if source.xml_root:
        return source.xml_root == "network" and bool(source.xml.all("networkStructure"))
    return not source.is_document and bool(_NATIVE.search(source.text, 0, 20_000))


def _read(source: Source, draft: Draft) -> None:
    instance = _from_xml(source) if source.xml_root else _from_native(source)
    draft.name = draft.name or instance.name
    in_degrees = _in_degrees(instance)
    for node, point, origin in instance.nodes:
        if point and in_degrees:
            draft.add_site(Site(node, node, *point), origin)
        else:
            draft.add_site(Site(node, position=point and (point[0], -point[1])), origin)
    if not in_degrees and any(point for _, point, _ in instance.nodes):
        draft.notices.append("the coordinates are a drawing's, not degrees, so the links have no lengths")
    for one, other, origin in instance.links:
        draft.add_link(one, other, None, origin)
    # Some published instances repeat whole entries. An id names one demand, so those do not add up.
    demands = {entry[:4]: entry for entry in reversed(instance.demands)}
    for _, one, other, volume, origin in filter(lambda d: demands[d[:4]] is d, instance.demands):
        draft.add_flow(one, other, volume, origin, gbps_each=GBPS_PER.get(unit_key(instance.unit)))
    if repeats := len(instance.demands) - len(demands):
        draft.demand_notices.append(f"ignored {counted(repeats, 'exact repeat')} of a demand and its id")
    used = {name: name.lower() for name in (*_ENTRIES, "META")}
    draft.usage.record_all(source.name, "", "section", instance.sections, used)
    if instance.links:
        draft.usage.record_all(source.name, "links", "attribute", ("capacities", "costs", "modules"), {})
    if instance.unused:
        draft.demand_notices.append(f"did not use the demands' {listed(sorted(instance.unused))}")


def _in_degrees(instance: _Instance) -> bool:
    """The native form does not say. Its pixels are whole numbers, and its degrees are not."""
    points = [point for _, point, _ in instance.nodes if point]
    if instance.coordinates:
        return instance.coordinates == "geographical"
    return all(map(on_earth, points)) and not all(value.is_integer() for p in points for value in p)


def _from_xml(source: Source) -> _Instance:
    instance = _Instance(unit=next((meta.text_of("unit") for meta in source.xml.all("meta")), ""))
    for nodes in source.xml.below("nodes"):
        instance.coordinates = nodes.attributes.get("coordinatesType", "")
        for node in nodes.all("node"):
            origin = f"{source.name}, line {node.line}"
            points = (_point(at.text_of("x"), at.text_of("y"), origin) for at in node.all("coordinates"))
            instance.nodes.append((node.required("id", source.name), next(points, None), origin))
    for link in (link for links in source.xml.below("links") for link in links.all("link")):
        one, other = (link.required(end, source.name) for end in ("source", "target"))
        instance.links.append((one, other, f"{source.name}, line {link.line}"))
    for demand in source.xml.below("demand"):
        origin = f"{source.name}, line {demand.line}"
        one, other, value = (demand.required(tag, source.name) for tag in ("source", "target", "demandValue"))
        volume = number_in(value, "demandValue", origin)
        instance.demands.append((demand.attributes.get("id", origin), one, other, volume, origin))
        if any(demand.below("admissiblePath")):
            instance.unused.add("admissible paths")
        if demand.text_of("maxPathLength") not in ("", "UNLIMITED"):
            instance.unused.add("hop limits")
    held = {"NODES": instance.nodes, "LINKS": instance.links, "DEMANDS": instance.demands}
    instance.sections = {name: None for name, entries in held.items() if entries}
    return instance


def _from_native(source: Source) -> _Instance:
    if (kind := _KIND.search(source.text, 0, 1000)) and kind[1] != "network":
        raise InputError(f"{source.name}, line 1: this is an SNDlib {kind[1]}; give the network file")
    name = _NAME.search(source.text, 0, 1000)
    instance = _Instance(name=name[1] if name else "")
    for section, line, origin in _lines(source):
        instance.sections[section] = None
        if section == "META" and line.partition("=")[0].strip() == "unit":
            instance.unit = line.partition("=")[2]
        elif section == "ADMISSIBLE_PATHS":
            instance.unused.add("admissible paths")
        elif section in _ENTRIES:
            pattern, form = _ENTRIES[section]
            if not (entry := pattern.fullmatch(line)):
                raise InputError(f"{origin}: not an entry of {section}; write it as `{form}`")
            if section == "NODES":
                instance.nodes.append((entry[1], _point(entry[2], entry[3], origin), origin))
                check_limit(len(instance.nodes), MAX_SITES, "sites", origin)
            elif section == "LINKS":
                instance.links.append((entry[2], entry[3], origin))
                check_limit(len(instance.links), MAX_LINKS, "links", origin)
            else:
                volume = number_in(entry[4], "the demand value", origin)
                instance.demands.append((entry[1], entry[2], entry[3], volume, origin))
                if entry[5] != "UNLIMITED":
                    instance.unused.add("hop limits")
    return instance


def _lines(source: Source) -> Iterator[tuple[str, str, str]]:
    """Yield each line inside a section, with the section's name and the line's place."""
    check_limit(max(map(source.text.count, "\r\n")), MAX_ROWS, "lines", source.name)
    section, opened, depth = "", "", 0
    for number, whole in enumerate(source.text.splitlines(), 1):
        line, origin = whole.strip(), f"{source.name}, line {number}"
        if not line or line[0] in "#?":
            continue
        line = _COMMENT.split(line)[0].rstrip()
        if not section:
            if not (head := _SECTION.fullmatch(line)):
                raise InputError(f"{origin}: expected a section such as `NODES (`; mend or remove the line")
            section, opened, depth = "" if head[2] else head[1], origin, 0
        elif line == ")" and not depth:
            section = ""
        else:
            depth += line.count("(") - line.count(")") if section == "ADMISSIBLE_PATHS" else 0
            yield section, line, origin
    if section:
        raise InputError(f"{opened}: `{section} (` is never closed; the file may be cut short")


def _point(x: str | None, y: str | None, origin: str) -> Point | None:
    return (number_in(x, "x", origin), number_in(y, "y", origin)) if x and y else None


READER = Reader("sndlib", _recognises, _read)

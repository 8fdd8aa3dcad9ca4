"""KML and KMZ. They are parsed here, not by GDAL, so that no entity is expanded and no link followed."""

import posixpath
import re
from collections.abc import Iterator

from grooming_adapters.files.decoding import decode
from grooming_adapters.files.documents import Element, line_of, parse_xml
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis.features import Feature, Line
from grooming_topologies.limits import MAX_SITES, check_limit
from grooming_topologies.wording import listed


def recognises(source: Source) -> bool:
    """Return whether a file is KML, or an archive with KML in it."""
    return source.xml_root == "kml" or bool(_packed(source))


def features(source: Source) -> list[Feature]:
    """Return the placemarks of every folder."""
    check_limit(source.text.count("<Point"), MAX_SITES, "sites", source.name)
    documents = {"": source.xml} if source.xml_root else {}
    for member in _packed(source):
        place = f"{source.name}, {member}"
        documents[member] = parse_xml(decode(source.members[member], place)[0], place)
    linked = [
        href.text
        for member, root in documents.items()
        for link in root.below("NetworkLink")
        for href in link.below("href")
        if posixpath.normpath(posixpath.join(posixpath.dirname(member), href.text)) not in documents
    ]
    if linked:
        source.notices.append(
            f"{source.name} has a NetworkLink to {listed(linked)}, which was not fetched; name that file too"
        )
    return [
        _feature(
            placemark, f"{', '.join(filter(None, (source.name, member)))}, line {placemark.line}", folder
        )
        for member, root in documents.items()
        for placemark, folder in _placemarks(root, "")
    ]


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[Element, str]]:
    for child in parent.children:
        if child.tag == "Placemark":
            yield child, folder
        elif child.children:
            yield from _placemarks(child, child.text_of("name") if child.tag == "Folder" else folder)


def _packed(source: Source) -> list[str]:
    return [name for name in source.members if name.lower().endswith(".kml")]


def _feature(placemark: Element, origin: str, folder: str) -> Feature:
    properties = {data.attributes.get("name", ""): data.text_of("value") for data in placemark.below("Data")}
    properties |= {data.attributes.get("name", ""): data.text for data in placemark.below("SimpleData")}
    properties.setdefault("description", placemark.text_of("description"))
    if name := placemark.text_of("name"):
        properties = {key: value for key, value in properties.items() if key.lower() != "name"} | {
            "name": name
        }
    points = [point for shape in placemark.below("Point") for point in _coordinates(shape, origin)]
    lines = [_coordinates(shape, origin) for shape in placemark.below("LineString")]
    lines += [line_of([at.text.split() for at in t.all("coord")], origin) for t in placemark.below("Track")]
    return Feature(
        properties, origin, points=points, lines=[line for line in lines if len(line) > 1], layer=folder
    )


def _coordinates(shape: Element, origin: str) -> Line:
    tuples = re.sub(" ?, ?", ",", " ".join(shape.text_of("coordinates").split())).split()
    return line_of([text.split(",") for text in tuples], origin)

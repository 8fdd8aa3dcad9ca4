"""GeoJSON, with the coordinate system that its older specification allows."""

import re
from collections import Counter
from typing import Any

from grooming_adapters.files.documents import dig, entries, line_of, section, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis.features import Feature, in_degrees
from grooming_adapters.usage import Usage
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LINKS, MAX_SITES, check_limit

_BARE = ("LineString", "MultiLineString", "GeometryCollection")
_MEMBERS = ("type", "features", "crs", "bbox", "properties", "geometry", "geometries", "coordinates")
_EPSG = re.compile(r"EPSG\b[^,+&]*?(\d+)(?:$|[,+&])", re.IGNORECASE)  # any second system is of heights


def recognises(source: Source) -> bool:
    """Return whether a file is GeoJSON."""
    return text_at(source.json, "type") in ("FeatureCollection", "Feature", *_BARE)


def features(source: Source) -> list[Feature]:
    """Return the features, in degrees."""
    document = source.json
    if document["type"] == "FeatureCollection":
        listed = document.get("features")
        shapes = (
            Counter(text_at(f, "geometry", "type") for f in listed) if isinstance(listed, list) else Counter()
        )
        check_limit(shapes["Point"], MAX_SITES, "sites", source.name)
        if '"lightpath"' not in source.text:
            check_limit(shapes["LineString"], MAX_LINKS, "links", source.name)
        found = [feature_of(entry, place) for entry, place in entries(document, "features", source.name)]
    else:
        found = [feature_of({"geometry": document} if document["type"] in _BARE else document, source.name)]
    crs = section(document, "crs", "properties")
    name = text_at(crs, "name") or (text_at(crs, "code") and f"EPSG:{text_at(crs, 'code')}")
    if not crs or name.endswith(("CRS84", "CRS84h", ":4326")):
        return found
    if not (code := _EPSG.search(name[:200])):
        raise InputError(f'{source.name}, crs: is not an EPSG code; name it like "EPSG:25832", or use WGS 84')
    return in_degrees(found, f"EPSG:{code[1]}", f"{source.name}, crs")


def record_keys(source: Source, usage: Usage) -> None:
    """Record any members that stand beside GeoJSON's own."""
    usage.record_all(source.name, "", "key", (key for key in source.json if key not in _MEMBERS), {})


def feature_of(entry: dict[str, Any], place: str, layer: str = "") -> Feature:
    """Return a GeoJSON feature, in its own coordinates."""
    feature = Feature(section(entry, "properties"), place, text_at(entry, "id"), layer=layer)
    _add_geometry(entry.get("geometry"), feature)
    return feature


def _add_geometry(geometry: Any, feature: Feature) -> None:
    kind, coordinates = text_at(geometry, "type").lower(), dig(geometry, "coordinates")
    for part, _ in entries(geometry, "geometries", feature.origin):
        _add_geometry(part, feature)
    if not coordinates:
        return
    if kind in ("point", "multipoint"):
        feature.points += line_of([coordinates] if kind == "point" else coordinates, feature.origin)
    elif kind in ("linestring", "multilinestring"):
        is_several = kind == "multilinestring" and isinstance(coordinates, list | tuple)
        lines = (line_of(part, feature.origin) for part in (coordinates if is_several else [coordinates]))
        feature.lines += [line for line in lines if len(line) > 1]
    elif kind not in ("polygon", "multipolygon"):
        raise InputError(
            f"{feature.origin}: the geometry's type {kind[:30]!r} is not known; use Point or LineString"
        )

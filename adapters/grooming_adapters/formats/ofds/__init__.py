"""The Open Fibre Data Standard: a JSON package, or its nodes and spans as GeoJSON or CSV."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.documents import dig, entries, point_of, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis import geojson
from grooming_adapters.formats.gis.features import Feature, add_features
from grooming_adapters.formats.ofds import flat
from grooming_adapters.tables import readable
from grooming_adapters.values.words import is_passive_type
from grooming_topologies.errors import InputError
from grooming_topologies.geometry import geodesic_km, on_earth
from grooming_topologies.network import Site

_METRES_NOTICE = "fibreLength should be in kilometres, but the routes show it to be metres"
_FORK = re.compile(r"(network[ _-])?(fork|junction|joint)[ _#-]*\d*|.*\bsplice\b.*", re.IGNORECASE)
_TELLING_KM = 2.0  # a shorter route may be a sketch, so it says nothing of the unit
_METRES_FROM = 100  # times the route's kilometres
_OWN = ("network", "featureType", "location", "route", "fibreLength", "status", "directed", "accessPoint")


def _recognises(source: Source) -> bool:
    first = _first(source.json, "features")
    if first is not None:
        properties = dig(first, "properties")
        nested = (dig(properties, key, "id") for key in ("network", "start"))
        return geojson.recognises(source) and (
            any(nested) or dig(properties, "featureType") in ("node", "span")
        )
    is_package = _first(source.json, "networks") is not None or _first(source.json, "spans") is not None
    return is_package or (("/" in source.text[:20_000] or not source.text) and flat.recognises(source))


def _first(document: Any, key: str) -> Any:
    found = dig(document, key)
    return found[0] if isinstance(found, list) and found else None


def _read(source: Source, draft: Draft) -> None:
    if geojson.recognises(source):
        features = geojson.features(source)
        geojson.record_keys(source, draft.usage)
    elif not _recognises(source):
        raise InputError(
            f'{source.name}: has no "networks" and no "features"; give OFDS JSON, GeoJSON or CSV'
        )
    elif source.is_document:
        features = list(_package(source, draft))
    else:
        if not (features := list(flat.features(readable(source.all_sheets, draft.usage), draft.usage))):
            return
    names = {text_at(feature.properties, "network", "name") for feature in features}
    draft.name = draft.name or (names.pop() if len(names) == 1 else "")
    is_span = [not f.points and bool(f.lines or {"start", "end"} & f.properties.keys()) for f in features]
    spans = [feature for feature, span in zip(features, is_span, strict=True) if span]
    units = iter(_length_units(spans, draft))
    mapped = [
        _span(f, next(units), draft) if span else _node(f, draft)
        for f, span in zip(features, is_span, strict=True)
    ]
    add_features(mapped, source.name, draft, trust_ids=True)


def _node(node: Feature, draft: Draft) -> Feature:
    site_id = _site_id(text_at(node.properties, "id") or node.id, node, draft)
    properties = {**_attributes(node), "id": site_id}
    if _is_passive(node.properties):
        properties["passive"] = "yes"
    if site_id and not node.points:  # a node need not say where it is
        properties["kind"] = "site"
    return replace(node, properties=properties)


def _span(span: Feature, unit: str, draft: Draft) -> Feature:
    """An end is a node's id, or in GeoJSON a copy of the node."""
    properties = {**_attributes(span), f"fibreLength{unit}": span.properties.get("fibreLength")}
    properties["status"] = span.properties.get("status")
    for end in ("start", "end"):
        node = span.properties.get(end)
        properties[end] = node_id = _site_id(text_at(node, "id") or text_at(node), span, draft)
        point = point_of(dig(node, "location", "coordinates"))
        if point and on_earth(point) and isinstance(node, dict):
            site = Site(node_id, text_at(node, "name"), *point)
            draft.described_ends[node_id] = replace(site, switching="passive") if _is_passive(node) else site
    return replace(
        span, properties=properties, one_way=text_at(span.properties, "directed").lower() == "true"
    )


def _attributes(feature: Feature) -> dict[str, Any]:
    return {key: value for key, value in feature.properties.items() if key not in _OWN}


def _is_passive(node: Mapping[str, Any]) -> bool:
    """Return whether a node is where a span forks or crosses a border. Published data says so by its name."""
    types = node.get("type") or []
    kinds = [str(kind) for kind in types] if isinstance(types, list) else str(types).split(";")
    is_bare = all(kind == "borderCrossing" or is_passive_type(kind) for kind in kinds)
    access = text_at(node, "accessPoint").lower()
    return is_bare and (access == "false" or (not access and bool(_FORK.fullmatch(text_at(node, "name")))))


def _site_id(node_id: str, feature: Feature, draft: Draft) -> str:
    """A node's id need only be unique in its network. The first network to use one keeps it as it is."""
    network = text_at(feature.properties, "network", "id")
    is_first = not node_id or not network or draft.id_owners.setdefault(node_id, network) == network
    return node_id if is_first else f"{network}/{node_id}"


def _length_units(spans: list[Feature], draft: Draft) -> list[str]:
    """Return the unit of each `fibreLength`. The schema says km, but its own examples are in metres."""
    stated = [point_of((span.properties.get("fibreLength"), 0)) for span in spans]
    drawn = [
        sum(map(geodesic_km, span.lines)) if length else 0 for span, length in zip(spans, stated, strict=True)
    ]
    ratios = [length[0] / km if length and km else 0 for length, km in zip(stated, drawn, strict=True)]
    votes = [ratio > _METRES_FROM for ratio, km in zip(ratios, drawn, strict=True) if km >= _TELLING_KM]
    votes = votes or [700 < ratio < 5000 for ratio in ratios if ratio]
    usually = sum(votes) > len(votes) / 2
    in_metres = [
        ratio > _METRES_FROM if km >= _TELLING_KM else usually
        for ratio, km in zip(ratios, drawn, strict=True)
    ]
    if any(in_metres) and _METRES_NOTICE not in draft.notices:
        draft.notices.append(_METRES_NOTICE)
    # With no routes, the nodes' coordinates may yet tell.
    return [" (m)" if metres else " (km)" if votes else "" for metres in in_metres]


def _package(source: Source, draft: Draft) -> Iterator[Feature]:
    """Yield the nodes and spans of every network. An id that several use gets the network's number."""
    networks = list(entries(source.json, "networks", source.name)) or [(source.json, source.name)]
    uses = Counter(
        node_id
        for network, place in networks
        for node_id in {text_at(node, "id") for node, _ in entries(network, "nodes", place)}
    )
    for number, (network, place) in enumerate(networks, 1):
        draft.usage.record_all(
            source.name, "", "key", network, {"nodes": "sites", "spans": "links", "name": "name"}, minor=True
        )
        for link, _ in entries(network, "links", place):
            if (relation := text_at(link, "rel")) != "describedby":
                draft.notices.append(
                    f"{place} links to {text_at(link, 'href')[:100]} ({relation[:40]}), which was not fetched"
                )
        for key, shape, references in (("nodes", "location", ("id",)), ("spans", "route", ("start", "end"))):
            for entry, origin in entries(network, key, place):
                own = {r: f"{number}/{text_at(entry, r)}" for r in references if uses[text_at(entry, r)] > 1}
                about = {"name": network.get("name"), "id": networks[0][0].get("id")}
                properties = {**entry, **own, "network": about}
                yield geojson.feature_of({"properties": properties, "geometry": entry.get(shape)}, origin)


READER = Reader("ofds", _recognises, _read)

"""From a map's features to a draft: points are sites, and lines are fibre routes."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from grooming_adapters.assembly.demand_rows import add_request
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.graphs import is_demand, kind_of
from grooming_adapters.assembly.network_rows import add_link, with_limits
from grooming_adapters.assembly.snapping import DEFAULT_SNAP_M
from grooming_adapters.tables import Fields, Row
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.vocabulary import DEMAND, EDGE, END_FIELDS, SITE
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.geometry import chord_m, geodesic_km, on_earth
from grooming_topologies.network import Point, Site
from grooming_topologies.wording import counted, listed

Line = tuple[Point, ...]

_MOST_NAMESAKES = 20  # with which a point is compared

_ROUTE = EDGE.plus(name=SITE.roles["name"], **END_FIELDS.roles)
_POINT = SITE.plus(
    kind="kind", **dict.fromkeys(("longitude", "latitude", "x", "y"), "")
)  # the shape says where


@dataclass
class Feature:
    """Properties, with the points and lines that they describe. `id` is the one outside the properties."""

    properties: Mapping[str, Any]
    origin: str
    id: str = ""
    points: list[Point] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    layer: str = ""
    one_way: bool = False


def add_features(features: Iterable[Feature], file: str, draft: Draft, *, trust_ids: bool = False) -> None:
    """Add features whose coordinates are WGS 84 degrees. With `trust_ids`, each id is a site of its own."""
    groups: dict[str, dict[str, list[Feature]]] = {"sites": {}, "links": {}, "demands": {}}
    for feature in features:
        _check_degrees(feature)
        if kind_of(feature.properties) == "channel" and feature.properties.get("route"):
            draft.usage.record(
                file, "", "features of kind", "channel", minor=True
            )  # a plan's, over its links
            continue
        is_site = not feature.lines and (feature.points or kind_of(feature.properties) == "site")
        things = "demands" if is_demand(feature.properties) else "sites" if is_site else "links"
        groups[things].setdefault(feature.layer, []).append(feature)

    def rows(things: str, fields: Fields) -> Iterator[tuple[Feature, Row]]:
        """Yield the features of the layers that the user named, or else of all."""
        layers = groups[things]
        draft.usage.record_all(file, "", "layer", filter(None, layers), {})
        for layer in [layer for layer in layers if draft.usage.chose(layer)] or layers:
            records = ((feature.properties, feature.origin) for feature in layers[layer])
            section = f"layer {layer!r}" if layer else things
            found = attribute_rows(records, fields, draft.hints(sites=things != "sites"), file, section)
            if layer and (things != "links" or any(map(_is_route, layers[layer], found))):
                draft.usage.record(file, "", "layer", layer, things)
            yield from zip(layers[layer], found, strict=True)

    _add_sites(list(rows("sites", _POINT)), draft, trust_ids)
    shapeless = []
    for feature, row in rows("links", _ROUTE):
        if _is_route(feature, row):
            _add_route(feature, row, draft)
        else:
            shapeless.append(feature.origin)
    for _, row in rows("demands", DEMAND):
        add_request(draft, row, row.required("source"), row.required("target"))
    if shapeless:
        draft.notices.append(
            f"ignored {counted(len(shapeless), 'feature')} with no point or line: {listed(shapeless, 1)}"
        )
    if not (draft.sites or draft.spans or draft.requests):
        raise InputError(f"{file}: holds no points and no lines; export the layers of sites and routes")


def _is_route(feature: Feature, row: Row) -> bool:
    return bool(feature.lines) or any(map(row.has, ENDS))


def _check_degrees(feature: Feature) -> None:
    for line in (feature.points, *feature.lines):
        if stray := next((point for point in line if not on_earth(point)), None):
            raise InputError(
                f"{feature.origin}: {stray[0]:.10g}, {stray[1]:.10g} is not a longitude and a latitude; "
                "save the file with its coordinate system, or in WGS 84"
            )


def _add_sites(features: Sequence[tuple[Feature, Row]], draft: Draft, trust_ids: bool) -> None:
    """Maps often repeat a name and have no ids, so a repeat in another place is numbered: "Hut #2"."""
    found: dict[tuple[str, Point], tuple[str, Feature, Row]] = {}
    by_name: dict[str, list[tuple[str, Point]]] = defaultdict(list)
    repeats: dict[str, tuple[str, Point]] = {}
    for feature, row in features:
        if not feature.points:
            site_id = row.text("id") or row.required("name")
            draft.add_site(with_limits(Site(site_id, row.text("name")), draft, row), feature.origin)
        for point in feature.points:
            key = row.text("id") or row.text("name") or feature.id or "site"
            # Our own maps say that each point is a site.
            name = key if trust_ids or kind_of(feature.properties) == "site" else row.text("name") or key
            earlier = by_name[folded(name)][-_MOST_NAMESAKES:] if name != "site" else []
            if same := next((other for other in earlier if chord_m(other[1], point) <= DEFAULT_SNAP_M), None):
                repeats |= dict.fromkeys(filter(None, (key, feature.id)), same)
                draft.tally.add("merged", "point", "with an earlier one nearby, named", feature.origin, name)
            else:
                by_name[folded(name)].append((key, point))
                found.setdefault((key, point), (row.text("name") or key, feature, row))
    uses = Counter(key for key, _ in found)
    numbers: Counter[str] = Counter()
    ids = {}
    for (key, point), (name, feature, row) in found.items():
        site_id = key
        while (site_id == key and uses[key] > 1) or _elsewhere(draft.sites.get(site_id), point):
            numbers[key] += 1
            site_id = f"{key} #{numbers[key]}"
        site = with_limits(Site(site_id, site_id if name == "site" else name, *point), draft, row)
        draft.add_site(site, feature.origin)
        ids[key, point] = site_id
        if feature.id:
            draft.link_aliases[feature.id] = site_id
    for alias, same in repeats.items():
        draft.aliases[alias] = draft.link_aliases.setdefault(alias, ids[same])


def _elsewhere(site: Site | None, point: Point) -> bool:
    return site is not None and site.coordinates is not None and math.dist(site.coordinates, point) > 1e-4


def _add_route(feature: Feature, row: Row, draft: Draft) -> None:
    ends = [row.text(end) if row.has(end) else "" for end in ENDS]
    named = replace(row, place=f"{row.place} ({row.text('name')})") if row.text("name") else row
    parts = feature.lines if len(feature.lines) == 1 or not any(ends) else [tuple(_end_to_end(feature.lines))]
    drawn_km = [geodesic_km(part) for part in parts] if len(parts) > 1 else [1.0] * len(parts)
    for part, km in zip(parts, drawn_km, strict=True):
        if not add_link(draft, named, *ends, geometry=part, one_way=feature.one_way):
            return
        span, share = draft.spans[-1], km / (sum(drawn_km) or 1)
        # A length of 0 is how a database says that nobody filled it in.
        span.length_km, span.amounts = (span.length_km or 0) * share or None, span.amounts.part(share)


def _end_to_end(parts: Sequence[Line]) -> Iterator[Point]:
    """Yield the points of one route whose parts may be drawn in any order and direction."""
    if len(parts) > 500:  # too many to match up each with each, so trust their order
        yield from (point for part in parts for point in part)
        return
    chain, rest = list(parts[:1]), list(parts[1:])
    while rest:
        _, at_front, flip, index = min(
            (chord_m(tip, part[0 if flip == at_front else -1]), at_front, flip, index)
            for index, part in enumerate(rest)
            for at_front, tip in ((False, chain[-1][-1]), (True, chain[0][0]))
            for flip in (False, True)
        )
        chain.insert(0 if at_front else len(chain), rest.pop(index)[:: -1 if flip else 1])
    yield from (point for part in chain for point in part)


def in_degrees(features: Sequence[Feature], crs: Any, place: str) -> list[Feature]:
    """Return features moved to WGS 84 from a coordinate system, given in any form that PROJ takes."""
    from pyproj import Transformer, network
    from pyproj.exceptions import ProjError

    # PROJ can be set to download its grids.
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        transformer = Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
    except ProjError:
        raise InputError(f"{place}: its coordinate system is not known; save the file in WGS 84") from None

    def moved(line: Sequence[Point]) -> Line:
        x, y = transformer.transform([point[0] for point in line], [point[1] for point in line])
        return tuple(zip(x, y, strict=True))

    return [
        replace(f, points=list(moved(f.points)) if f.points else [], lines=list(map(moved, f.lines)))
        for f in features
    ]

"""Drawn routes, turned into links between sites.

A route that names its ends joins those sites. One that does not is snapped to the sites near its
ends, and cut at those that it passes. Its loose ends are junctions, where routes may join up.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count

from grooming_adapters.assembly.draft import NO_AMOUNTS, Amounts, Draft, Span
from grooming_topologies.finder import folded
from grooming_topologies.geometry import chord_m, geodesic_km
from grooming_topologies.network import Point, Site
from grooming_topologies.wording import counted, listed

DEFAULT_SNAP_M = 250.0
_JUNCTION = "junction"


def place_routes(draft: Draft, snap_m: float | None, *, sites_listed: bool) -> None:
    """Give both ends of each drawn span a site id, and add notices of what joins nothing.

    Unless `sites_listed`, every loose end becomes a site.
    """
    snap_m = DEFAULT_SNAP_M if snap_m is None else snap_m
    spans = _with_site_ids(draft)
    draft.spans = [span for span in spans if span.source and span.target]
    loose = [span for span in spans if not (span.source and span.target)]
    if undrawn := [span.origin for span in loose if not span.geometry]:
        draft.notices.append(
            f"left out {counted(len(undrawn), 'span')} with no route and no two known ends: {listed(undrawn)}"
        )
    if not (drawn := [span for span in loose if span.geometry]):
        return
    if sites_listed and any(site.coordinates for site in draft.sites.values()):
        _join_sites(drawn, draft, snap_m)
    else:
        pieces, loose_ends = _cut(drawn, draft, snap_m)
        _add(pieces, loose_ends, draft, "site", "routes end, since no sites were given")


def add_named_sites(draft: Draft) -> None:
    """Add a site for each name that a span gives an end, where its routes meet."""
    spans_at: dict[str, list[Span]] = defaultdict(list)
    spelling: dict[str, str] = {}
    for span in draft.spans:
        for end in filter(None, (span.source, span.target)):
            spans_at[spelling.setdefault(folded(end), end)].append(span)
    located: dict[str, Point | None] = {}
    # Routes may be drawn backwards, so a site on one route is placed last: away from its neighbour.
    for name, spans in sorted(spans_at.items(), key=lambda entry: -len(entry[1])):
        located[folded(name)] = _meeting_point(folded(name), [s for s in spans if s.geometry][:8], located)
    for name, spans in spans_at.items():
        longitude, latitude = located[folded(name)] or (None, None)
        draft.add_site(draft.described_ends.get(name) or Site(name, "", longitude, latitude), spans[0].origin)


def _meeting_point(name: str, spans: list[Span], located: dict[str, Point | None]) -> Point | None:
    tips = []
    for span in spans:
        assert span.geometry
        near, far = span.geometry[0], span.geometry[-1]
        is_source = folded(span.source) == name
        near, far = (near, far) if is_source else (far, near)
        neighbour = located.get(folded(span.target if is_source else span.source))
        tips.append(
            (far, near) if neighbour and chord_m(neighbour, near) < chord_m(neighbour, far) else (near, far)
        )
    return min(
        (point for pair in tips for point in pair),
        key=lambda point: sum(min(chord_m(point, tip) for tip in pair) for pair in tips),
        default=None,
    )


def _with_site_ids(draft: Draft) -> list[Span]:
    """Return the spans with each drawn one's ends as site ids, or "" where no site has the name."""
    finder = draft.finder()
    namesakes = defaultdict(list)
    for site_id in draft.sites:
        namesakes[site_id.partition(" #")[0]].append(site_id)

    def site_at(end: str, line: tuple[Point, ...], taken: str = "") -> str:
        alias = [draft.link_aliases[end]] if end in draft.link_aliases else []
        found = (namesakes.get(end) or finder.matches(end) or alias) if end else []
        if len(found) > 1 and line:
            others = (site for site in found if site != taken)
            return min(others, key=lambda site: min(_gap(draft.sites[site], line[k]) for k in (0, -1)))
        return found[0] if len(found) == 1 else ""

    spans, unknown = [], []
    for span in draft.spans:
        if span.geometry is not None:
            source = site_at(span.source, span.geometry)
            target = site_at(span.target, span.geometry, source)
            if span.geometry and ((span.source and not source) or (span.target and not target)):
                unknown.append(span.origin)
            span = _facing_forward(replace(span, source=source, target=target), draft)
        spans.append(span)
    if unknown:
        draft.notices.append(
            f"went by the drawn route for {counted(len(unknown), 'span')} naming an end that is not among "
            f"the sites: {listed(unknown, 1)}"
        )
    return spans


def _facing_forward(span: Span, draft: Draft) -> Span:
    if not span.geometry:
        return span
    ends = [(draft.sites.get(span.source), 0), (draft.sites.get(span.target), -1)]

    def misfit(line: tuple[Point, ...]) -> float:
        return sum(_gap(site, line[tip]) for site, tip in ends if site and site.coordinates)

    return replace(span, geometry=min(span.geometry, span.geometry[::-1], key=misfit))


def _gap(site: Site, point: Point) -> float:
    return chord_m(site.coordinates, point) if site.coordinates else math.inf


def _join_sites(spans: list[Span], draft: Draft, snap_m: float) -> None:
    pieces, loose_ends = _cut(_joined_where_touching(spans), draft, snap_m)
    pieces, strays, joints = _without_junctions(pieces, loose_ends.keys())
    if strays:
        origins = list(dict.fromkeys(span.origin for span in strays))
        km = sum(geodesic_km(span.geometry or ()) for span in strays)
        draft.notices.append(
            f"left out {km:,.1f} km of {counted(len(origins), 'span')} that joins nothing, ending over "
            f"{snap_m:g} m from any site (see --snap): {listed(origins)}"
        )
    if joints:
        draft.notices.append(f"joined routes at {counted(joints, 'place')} where they meet with no site")
    _add(pieces, loose_ends, draft, _JUNCTION, "routes fork away from any site")
    linked = {end for span in draft.spans for end in (span.source, span.target)}
    if apart := [site.name for site in draft.sites.values() if site.coordinates and site.id not in linked]:
        draft.notices.append(f"no link reaches {listed(apart)}, with --snap at {snap_m:g} m")


def _cut(spans: list[Span], draft: Draft, snap_m: float) -> tuple[list[Span], dict[str, Point]]:
    """Return the pieces between sites and loose ends, and where each loose end is."""
    from grooming_adapters.assembly.cutting import Cutter, Places

    sites, loose_ends = Places(snap_m), Places(snap_m)
    for site in draft.sites.values():
        if site.coordinates:
            sites.add(site.id, site.coordinates)
    free_ids = _free_ids("loose end", draft)

    def place_at(point: Point) -> str:
        return sites.nearest(point) or loose_ends.nearest(point) or loose_ends.add(next(free_ids), point)

    ended = [
        replace(span, source=span.source or place_at(line[0]), target=span.target or place_at(line[-1]))
        for span in spans
        if (line := span.geometry)
    ]
    cutter = Cutter({**sites.points, **loose_ends.points}, snap_m)
    pieces = [piece for span in ended for piece in cutter.pieces(span) if piece.source != piece.target]
    return pieces, loose_ends.points


def _add(pieces: list[Span], loose_ends: Mapping[str, Point], draft: Draft, noun: str, where: str) -> None:
    """Add the pieces as links, and a site called `noun` and a number for each loose end that they have."""
    origins = {end: piece.origin for piece in pieces for end in (piece.source, piece.target)}
    ids = dict(zip(filter(origins.__contains__, loose_ends), _free_ids(noun, draft), strict=False))
    for end, site_id in ids.items():
        draft.add_site(
            Site(site_id, "", *loose_ends[end], switching="passive" if noun == _JUNCTION else None),
            origins[end],
        )
    if ids:
        draft.notices.append(f"made {counted(len(ids), 'site')} where {where}: {listed(list(ids.values()))}")
    for piece in pieces:
        source, target = (ids.get(end, end) for end in (piece.source, piece.target))
        draft.spans.append(replace(piece, source=source, target=target))


def _free_ids(noun: str, draft: Draft) -> Iterator[str]:
    return (key for number in count(1) if (key := f"{noun} {number}") not in draft.sites)


def _joined_where_touching(spans: list[Span]) -> list[Span]:
    """Return the spans with bare ones that touch end to end as one, so that snapping loses no short piece."""
    import shapely

    kept, lines, origins = [], [], {}
    for span in spans:
        is_described = span.length_km is not None or span.fibre_pairs is not None or span.risks
        if span.source or span.target or is_described or span.amounts != NO_AMOUNTS or not span.geometry:
            kept.append(span)
        else:
            lines.append(shapely.LineString(span.geometry))
            origins[span.geometry[:2]] = origins[span.geometry[:-3:-1]] = span
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))):
        geometry = tuple(line.coords)
        first = origins.get(geometry[:2]) or origins.get(geometry[:-3:-1]) or next(iter(origins.values()))
        kept.append(replace(first, geometry=geometry))
    return kept


def _without_junctions(spans: list[Span], junctions: Collection[str]) -> tuple[list[Span], list[Span], int]:
    """Return the spans joined through junctions, those that lead nowhere, and how many joints were made.

    A junction where three or more ways meet is left in.
    """
    kept = [span for span in spans if span.source not in junctions and span.target not in junctions]
    parallel: list[Span] = []
    leaving: dict[str, dict[str, Span]] = defaultdict(dict)

    def connect(span: Span) -> None:
        rival = leaving[span.source].get(span.target)
        if rival and span.source not in junctions and span.target not in junctions:
            parallel.append(max(span, rival, key=_length_km))
        if rival is None or _length_km(span) < _length_km(rival):
            leaving[span.source][span.target], leaving[span.target][span.source] = span, _reversed(span)

    for span in spans:
        if span.source in junctions or span.target in junctions:
            connect(span)
    strays = []
    joints = 0
    waiting = list(junctions)
    while waiting:
        junction = waiting.pop()
        if junction not in junctions or len(leaving[junction]) > 2:
            continue
        ways = list(leaving.pop(junction).values())
        for way in ways:
            del leaving[way.target][junction]
            waiting.append(way.target)
        if len(ways) == 2:
            connect(_joined(_reversed(ways[0]), ways[1]))
            joints += ways[0].origin != ways[1].origin
        else:
            strays += ways
    kept += [span for ways in leaving.values() for span in ways.values() if span.source < span.target]
    return kept + parallel, strays, joints


def _length_km(span: Span) -> float:
    return geodesic_km(span.geometry or ()) if span.length_km is None else span.length_km


def _reversed(span: Span) -> Span:
    return replace(span, source=span.target, target=span.source, geometry=(span.geometry or ())[::-1])


def _joined(first: Span, second: Span) -> Span:
    is_stated = first.length_km is not None or second.length_km is not None
    geometry = (*(first.geometry or ()), *(second.geometry or ()))
    km = _length_km(first) + _length_km(second) if is_stated else None
    pairs = min((span.fibre_pairs for span in (first, second) if span.fibre_pairs is not None), default=None)
    risks = tuple(dict.fromkeys(first.risks + second.risks))
    return replace(
        first,
        target=second.target,
        length_km=km,
        geometry=geometry,
        fibre_pairs=pairs,
        risks=risks,
        amounts=Amounts.in_series((first.amounts, second.amounts)),
    )

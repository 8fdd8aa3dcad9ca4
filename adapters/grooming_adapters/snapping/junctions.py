"""Routes that are drawn in pieces, joined up where they meet away from any site."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from grooming_adapters.draft import NO_AMOUNTS, Amounts, Span
from grooming_topologies.geometry import geodesic_km


def joined_where_touching(spans: list[Span]) -> list[Span]:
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


def without_junctions(spans: list[Span], junctions: Collection[str]) -> tuple[list[Span], list[Span], int]:
    """Return the spans joined through junctions, those that lead nowhere, and how many joints were made.

    A junction where three or more ways meet is left in.
    """
    kept = [span for span in spans if span.source not in junctions and span.target not in junctions]
    parallel: list[Span] = []
    leaving: dict[str, dict[str, Span]] = defaultdict(dict)

    def connect(span: Span) -> None:
        rival = leaving[span.source].get(span.target)
        if rival and span.source not in junctions and span.target not in junctions:
            parallel.append(max(span, rival, key=_km))
        if rival is None or _km(span) < _km(rival):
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


def _km(span: Span) -> float:
    return geodesic_km(span.geometry or ()) if span.length_km is None else span.length_km


def _reversed(span: Span) -> Span:
    return replace(span, source=span.target, target=span.source, geometry=(span.geometry or ())[::-1])


def _joined(first: Span, second: Span) -> Span:
    is_stated = first.length_km is not None or second.length_km is not None
    geometry = (*(first.geometry or ()), *(second.geometry or ()))
    km = _km(first) + _km(second) if is_stated else None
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

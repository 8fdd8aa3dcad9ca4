"""Routes that name their ends. The name says which site; the drawing only settles doubts."""

import math
from collections import defaultdict
from dataclasses import replace

from grooming_adapters.assembly.draft import Draft, Span
from grooming_topologies.finder import folded
from grooming_topologies.geometry import chord_m
from grooming_topologies.network import Point, Site
from grooming_topologies.wording import counted, listed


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


def with_site_ids(draft: Draft) -> list[Span]:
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

"""From fibres as files list them to one duplex link between two sites."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from grooming_adapters.assembly.draft import Amounts, Draft, Span
from grooming_topologies.geometry import geodesic_km, on_earth
from grooming_topologies.network import Link, Network, Point, Site
from grooming_topologies.wording import counted

_DIGITS = 6  # of a length in km, past which two differ only by rounding
_BOW = 0.08  # of a link's length, by which a second route is drawn to its side


def mark_directions(draft: Draft, first: int) -> None:
    """Take the spans from index `first` as one-way, if most of them are listed in both directions."""
    spans = draft.spans[first:]
    times = Counter((span.source, span.target, (span.risks, span.fibre_pairs)) for span in spans)
    both_ways = sum(n for (one, other, kind), n in times.items() if times.get((other, one, kind)) == n)
    if both_ways > len(spans) / 2:
        for span in spans:
            span.one_way = True


def duplex_fibres(links: Iterable[tuple[Link, Span]], notices: list[str]) -> list[list[Link]]:
    """Return the duplex fibres between each pair of sites, and add notices of what will be merged."""
    by_pair: dict[frozenset[str], list[tuple[Link, Span]]] = defaultdict(list)
    for link, span in links:
        by_pair[frozenset((link.source, link.target))].append((link, span))
    loops = sum(len(found) for pair, found in by_pair.items() if len(pair) == 1)
    groups: list[list[Link]] = []
    directions: list[tuple[Link, Link]] = []
    for found in (_with_limits(found) for pair, found in by_pair.items() if len(pair) == 2):
        group = [link for link, span in found if not span.one_way]
        groups.append(group)
        if len(group) == len(found):
            continue
        start = found[0][0].source
        out = [link for link, span in found if span.one_way and link.source == start]
        back = [link for link, span in found if span.one_way and link.source != start]
        paired = list(_paired(out, back)) if out and back else []
        group += [_both_ways(*pair) for pair in paired] or out + back
        directions += paired[: min(len(out), len(back))]
    if parallel := [group for group in groups if len(group) > 1]:
        notice = f"merged {counted(sum(len(group) - 1 for group in parallel), 'parallel link')}"
        notice += ", keeping the shortest length" * _differ(parallel)
        if any(len({frozenset(link.risks) for link in group}) > 1 for group in parallel):
            notice += "; a merged link has the risks of all, but --equipment keeps such routes apart"
        if any(len({_terms(link)[1:] for link in group}) > 1 for group in parallel):
            notice += "; a merged link has the highest prices, but --equipment keeps such routes apart"
        if any(len({link.loss_db for link in group}) > 1 for group in parallel):
            notice += "; a merged link has the highest loss"
        notices.append(notice)
    if directions:
        longer = ", keeping the longer length, as reach must hold both ways" * _differ(directions)
        notices.append(f"merged {counted(len(directions), 'opposite link')}{longer}")
    if loops:
        notices.append(f"dropped {counted(loops, 'loop')} from a site to itself")
    return groups


def _with_limits(found: list[tuple[Link, Span]]) -> list[tuple[Link, Span]]:
    """Fold the rows of a table of risks or fibre pairs into the links that they describe, if any."""
    limits = [link for link, span in found if span.only_limits]
    if len(limits) in (0, len(found)):
        return found
    pairs = min((link.fibre_pairs for link in limits if link.fibre_pairs), default=None)
    return [
        (_with_all(link, (link, *limits), pairs or link.fibre_pairs), span)
        for link, span in found
        if not span.only_limits
    ]


def merged(parallel: Sequence[Link]) -> Link:
    """Return parallel links as one: the shortest, with all their fibre pairs and all their risks."""
    if len(parallel) == 1:
        return parallel[0]
    pairs = [link.fibre_pairs for link in parallel if link.fibre_pairs is not None]
    total = sum(pairs) if len(pairs) == len(parallel) else None
    return _with_all(min(parallel, key=_km), parallel, total)


def kept_apart(network: Network, groups: Sequence[Sequence[Link]]) -> Network | None:
    """Return the network with parallel links of different risks or prices apart, or None if it has none.

    `groups` has the fibres of each of its links. Each route but the shortest passes a passive site.
    """
    sites, links = dict(network.site), list(network.links)
    for index, group in enumerate(groups):
        by_terms: dict[object, list[Link]] = defaultdict(list)
        for link in group if len(group) > 1 else ():
            by_terms[_terms(link)].append(link)
        if len(by_terms) < 2:
            continue
        routes = sorted(map(merged, by_terms.values()), key=_km)
        shortest_km = links[index].length_km
        routes = [replace(r, length_km=shortest_km) if r.length_km is None else r for r in routes]
        links[index] = routes[0]
        for number, route in enumerate(routes[1:], 2):
            site, halves = _halved(route, number, sites)
            sites[site.id] = site
            links += halves
    return Network(tuple(sites.values()), tuple(links), network.name) if len(links) > len(groups) else None


def _halved(link: Link, number: int, sites: Mapping[str, Site]) -> tuple[Site, list[Link]]:
    """Return a passive site half way along the `number`th route between two sites, and the two halves."""
    one, other = sites[link.source], sites[link.target]
    site_id = f"{one.id}–{other.id} route {number}"
    while site_id in sites:
        site_id += "'"
    line, share = link.geometry or (), 0.5
    parts: list[tuple[Point, ...] | None] = [None, None]
    place = _beside(one.coordinates, other.coordinates, number)
    if len(line) > 2:
        middle = len(line) // 2
        place, parts = line[middle], [line[: middle + 1], line[middle:]]
        share = geodesic_km(line[: middle + 1]) / (geodesic_km(line) or 1)
    longitude, latitude = place if place and on_earth(place) else one.coordinates or (None, None)
    position = _beside(one.position, other.position, number)
    site = Site(site_id, f"{one.name}–{other.name} route {number}", longitude, latitude, position, "passive")
    km = link.length_km and round(link.length_km * share, 3)
    rest_km = link.length_km and round(link.length_km - (km or 0), 6)
    first, second = (Amounts.of(link).part(part)._asdict() for part in (share, 1 - share))
    return site, [
        replace(link, target=site_id, length_km=km, geometry=parts[0], **first),
        replace(link, source=site_id, length_km=rest_km and max(rest_km, 0), geometry=parts[1], **second),
    ]


def _beside(one: Point | None, other: Point | None, number: int) -> Point | None:
    if one is None or other is None:
        return None
    (x, y), (dx, dy) = one, (other[0] - one[0], other[1] - one[1])
    bow = _BOW * (number // 2) * (-1) ** number
    return x + dx / 2 - dy * bow, y + dy / 2 + dx * bow


def _paired(out: list[Link], back: list[Link]) -> Iterator[tuple[Link, Link]]:
    """Yield each fibre with one of the other direction. A spare one comes last, with the longest of those."""
    by_risks = Counter(link.risks for link in out) == Counter(link.risks for link in back)
    out, back = (
        sorted(way, key=lambda link: (link.risks if by_risks else (), _km(link))) for way in (out, back)
    )
    for index in range(max(len(out), len(back))):
        yield out[min(index, len(out) - 1)], back[min(index, len(back) - 1)]


def _both_ways(one: Link, other: Link) -> Link:
    longer = max(one, other, key=lambda link: round(link.length_km or 0, _DIGITS))
    pairs = [link.fibre_pairs for link in (one, other) if link.fibre_pairs is not None]
    return _with_all(longer, (one, other), min(pairs, default=None))


def _with_all(link: Link, links: Sequence[Link], fibre_pairs: int | None) -> Link:
    """Return a link with all the risks of some links, and the highest of their prices and losses."""
    risks = tuple(dict.fromkeys(risk for each in links for risk in each.risks))
    amounts = Amounts.highest(list(map(Amounts.of, links)))
    return replace(link, fibre_pairs=fibre_pairs, risks=risks, **amounts._asdict())


def _terms(link: Link) -> tuple[object, ...]:
    return frozenset(link.risks), link.price, link.lease_per_year


def _km(link: Link) -> float:
    return math.inf if link.length_km is None else link.length_km


def _differ(groups: Iterable[Sequence[Link]]) -> bool:
    return any(len({round(_km(link), _DIGITS) for link in group} - {math.inf}) > 1 for group in groups)

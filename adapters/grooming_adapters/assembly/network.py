"""From a draft to a network: link ends found, lengths measured, and links merged."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from grooming_adapters.assembly.draft import Draft, Span, check_length
from grooming_adapters.assembly.merging import duplex_fibres, kept_apart, merged
from grooming_adapters.assembly.snapping import add_named_sites, place_routes
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.geometry import geodesic_km, on_earth
from grooming_topologies.network import Link, Network, Point, Site
from grooming_topologies.wording import counted, listed

_PLAIN_LETTERS = str.maketrans("øłđı", "oldi")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_BETWEEN_RISKS = re.compile(r"[,/+&]| and ")
_CODES = re.compile(r"[\w-]*\d(?:(?:, ?| [/+&] )[\w-]*\d)+|\d+(?: \d+)+")  # "D1, D2" or "101 102"


def build_network(draft: Draft, snap_m: float | None = None) -> tuple[Network, Network | None]:
    """Return the draft's network and its `Reading.parallel_routes`. Add a notice for each kind of mend."""
    is_map = any(span.geometry is not None for span in draft.spans)
    sites_listed = bool(draft.sites)
    if not sites_listed:
        (add_named_sites if is_map else _add_ends_as_sites)(draft)
    elif draft.partial_sites:
        _complete_sites(draft)
    _check_coordinates(draft)
    _settle_unit(draft)
    if is_map:
        place_routes(draft, snap_m, sites_listed=sites_listed)
    _tidy_risks(draft)
    fibres = duplex_fibres(_without_gone_sites(list(_between_ids(draft)), draft), draft.notices)
    links = list(map(merged, fibres))
    network = Network(tuple(draft.sites.values()), tuple(_measured(draft, links)), draft.name)
    if repeats := [name for name, times in Counter(s.name for s in network.sites).items() if times > 1]:
        draft.notices.append(
            f"several sites share a name ({listed([repr(name) for name in repeats])}); "
            "their ids tell them apart"
        )
    if sites_listed and (alike := _alike(list(dict.fromkeys(site.name for site in network.sites)))):
        draft.notices.append(f"kept apart {listed(alike)}; if that is one site, spell it in one way")
    return network, kept_apart(network, fibres)


def _alike(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    return [
        f"{name!r} from {one!r}" for name in names if (one := first.setdefault(_plain(name), name)) != name
    ]


def _plain(name: str) -> str:
    """Return a name without its accents, dots and dashes, which people leave out. Numbers stay apart."""
    text = unicodedata.normalize("NFD", folded(name)).translate(_PLAIN_LETTERS)
    text = re.sub(r"\b(saint|sankt)\b", "st", text)
    return (
        re.sub(r"(?<=[a-z])[\u0300-\u036f]+|(?<=\w)['’](?=\w)|(?<!\d)[ ._–-]+|[ ._–-]+(?!\d)", "", text)
        or name
    )


def settle_positions(draft: Draft, *, called_degrees: bool = False) -> None:
    """Turn the sites' positions into longitudes and latitudes if the links' lengths bear that out.

    Even where a format calls them degrees, people fill in a sketch, whose links are too short.
    """
    points = {site.id: site.position for site in draft.sites.values() if site.position}
    if not all(map(on_earth, points.values())):
        return
    if 0.7 < (_stretch(draft.spans, points) or 0) < (math.inf if called_degrees else 2.5):
        for site_id, point in points.items():
            if not draft.sites[site_id].coordinates:
                draft.sites[site_id] = replace(
                    draft.sites[site_id], longitude=point[0], latitude=point[1], position=None
                )


def _stretch(spans: list[Span], points: dict[str, Point]) -> float | None:
    """Return the usual ratio of a stated length to the measured one."""
    ratios = []
    for span in spans[:1000]:
        line = span.geometry or [points[end] for end in (span.source, span.target) if end in points]
        if span.length_km and (measured := geodesic_km(line)):
            ratios.append(span.length_km / measured)
    return median(ratios) if ratios else None


def _check_coordinates(draft: Draft) -> None:
    if len(draft.sites) > 1 and len({site.position for site in draft.sites.values()}) == 1:
        draft.sites = {key: replace(site, position=None) for key, site in draft.sites.items()}
    located = {site.id: point for site in draft.sites.values() if (point := site.coordinates)}
    if stray := [draft.sites[site].name for site, point in located.items() if not on_earth(point)]:
        draft.notices.append(
            f"the coordinates of {listed(stray)} are not degrees, so all coordinates serve only for drawing; "
            "check that latitude and longitude are not swapped"
        )
        for site, point in located.items():
            draft.sites[site] = replace(draft.sites[site], longitude=None, latitude=None, position=point)
        return
    # Tools write 0, 0 for "not known", and no fibre ends in that part of the Atlantic.
    zeros = [site for site, point in located.items() if point == (0, 0)]
    if zeros and not any(0 < max(map(abs, point)) < 4 for point in located.values()):
        draft.notices.append(f"took the coordinates 0, 0 of {counted(len(zeros), 'site')} as unknown")
        for site in zeros:
            draft.sites[site] = replace(draft.sites[site], longitude=None, latitude=None)


def _settle_unit(draft: Draft) -> None:
    """Lengths with no unit are kilometres, unless the map shows otherwise."""
    bare = [span for span in draft.spans if span.length_km is not None and not span.unit_stated]
    if not bare:
        return
    points = {key: s.coordinates for s in draft.sites.values() if s.coordinates for key in (s.name, s.id)}
    stretch = _stretch(bare, points) or 1.0
    if 700 < stretch < 2500:
        scale, notice = 0.001, "lengths have no unit; the coordinates show them to be metres"
    elif 0.9 < stretch < 5:
        scale, notice = 1.0, "lengths have no unit; took them as kilometres"
    else:
        drawn = all(span.geometry for span in bare)
        scale, outcome = (0.0, "measured the routes instead") if drawn else (1.0, "took them as kilometres")
        notice = (
            f"lengths have no unit, and are about {stretch:.2g} times the kilometres on the map; {outcome}. "
            "Put the unit in the name, as in length_km or length_mi"
        )
    draft.notices.append(notice)
    for span in bare:
        span.length_km = (span.length_km or 0) * scale if scale else None
        check_length(span.length_km, span.origin)


def _between_ids(draft: Draft) -> Iterator[tuple[Link, Span]]:
    finder = None
    for span in draft.spans:
        ends = [span.source, span.target]
        if span.source not in draft.sites or span.target not in draft.sites:
            finder = finder or draft.finder()
            try:
                ends = [end if end in draft.sites else finder.find(end) for end in ends]
            except InputError as error:
                raise InputError(f"{span.origin}: {error}") from None
        length_km = span.length_km
        if length_km is None and span.geometry:
            length_km = round(geodesic_km(span.geometry), 3)
        route, amounts = span.geometry or None, span.amounts._asdict()
        yield Link(ends[0], ends[1], length_km, route, span.fibre_pairs, span.risks, **amounts), span


def _without_gone_sites(links: list[tuple[Link, Span]], draft: Draft) -> list[tuple[Link, Span]]:
    for site in draft.gone_sites:
        draft.sites.pop(site, None)
    draft.aliases = {name: site for name, site in draft.aliases.items() if site not in draft.gone_sites}
    kept = []
    for link, span in links:
        if draft.gone_sites.isdisjoint((link.source, link.target)):
            kept.append((link, span))
        else:
            draft.tally.add("left out", "link", "to a site that was left out", span.origin)
    draft.notices += draft.tally.take_notices()
    return kept


def _measured(draft: Draft, links: list[Link]) -> list[Link]:
    measured = 0
    for index, link in enumerate(links):
        one, other = draft.sites[link.source].coordinates, draft.sites[link.target].coordinates
        if link.length_km is None and one and other:
            links[index] = replace(link, length_km=round(geodesic_km((one, other)), 3))
            measured += 1
    if measured:
        draft.notices.append(
            f"measured {counted(measured, 'link')} from coordinates, as the crow flies; real fibre is longer"
        )
    if 0 < (unknown := sum(link.length_km is None for link in links)) < len(links):
        draft.notices.append(f"no length for {unknown:,} of {len(links):,} links, so routes go by hops")
    return links


def _add_ends_as_sites(draft: Draft) -> None:
    """Make a site of each end, where no file lists sites."""
    _add_sites(_ends(draft), draft)


def _complete_sites(draft: Draft) -> None:
    """Add the ends that a table of only some sites' limits leaves out."""
    ends, finder = _ends(draft), draft.finder()
    linked = {site for end in ends for site in finder.matches(end)}
    strays = [site for site in draft.partial_sites if site not in linked]
    missing = {end: origin for end, origin in ends.items() if end and not finder.matches(end)}
    if missing and len(draft.partial_sites) == len(draft.sites):
        if strays:  # most likely two spellings of one site
            raise InputError(
                f"{draft.partial_sites[strays[0]]}: no link names {strays[0]!r}, while links name "
                f"{listed(list(map(repr, missing)))}; spell each site in one way"
            )
        _add_sites(missing, draft)
        draft.notices.append(
            f"the list of sites leaves out {counted(len(missing), 'site')}, which may have any equipment: "
            + listed(list(missing))
        )
    elif strays:
        draft.notices.append(f"no link ends at {listed(list(map(repr, strays)))}; check the spelling")


def _ends(draft: Draft) -> dict[str, str]:
    """Return each end with the place where it is first named."""
    ends: dict[str, str] = {}
    for span in draft.spans:
        ends.setdefault(span.source, span.origin)
        ends.setdefault(span.target, span.origin)
    return ends


def _add_sites(ends: dict[str, str], draft: Draft) -> None:
    """Add a site for each end, under the first of its spellings. The two ends of a link are never one."""
    first: dict[str, str] = {}
    written_out = {_plain(folded(end).translate(_UMLAUTS)): _plain(end) for end in ends if not end.isascii()}
    spelling = {end: first.setdefault(written_out.get(plain := _plain(end), plain), end) for end in ends}
    for span in draft.spans:
        one, other = span.source, span.target
        if spelling.get(one, one) == spelling.get(other, other) and folded(one) != folded(other):
            spelling |= {end: end for end in (one, other) if end in ends}
    variants = {end: site for end, site in spelling.items() if end != site}
    for end, origin in ends.items():
        if end not in variants:
            draft.add_site(draft.described_ends.get(end) or Site(end), origin)
    for span in draft.spans if variants else ():
        span.source, span.target = (variants.get(end, end) for end in (span.source, span.target))
    draft.aliases |= variants
    if variants:
        pairs = [f"{end!r} as {site!r}" for end, site in variants.items()]
        draft.notices.append(
            f"read {listed(pairs, 8)}: they differ only in case, spacing, accents or punctuation"
        )


def _tidy_risks(draft: Draft) -> None:
    """Part the lists that have commas or spaces in place of `;`, and unify case and spacing."""
    written = dict.fromkeys(risk for span in draft.spans for risk in span.risks)
    alone = set(map(folded, written))
    spelling: dict[str, str] = {}
    names = {risk: [spelling.setdefault(folded(p), p) for p in _parts(risk, alone)] for risk in written}
    for span in draft.spans if written else ():
        span.risks = tuple(dict.fromkeys(name for risk in span.risks for name in names[risk]))
    if whole := [name for name in spelling.values() if re.search(",| [/+&] ", name)]:
        draft.notices.append(f"took {whole[0]!r} for one risk; put `;` between several")


def _parts(risk: str, alone: set[str]) -> list[str]:
    if _CODES.fullmatch(risk[:1000]):
        return re.split(", ?| [/+&] | ", risk)
    parts = [part.strip() for part in _BETWEEN_RISKS.split(risk) if part.strip()]
    return parts if len(parts) > 1 and not alone.isdisjoint(map(folded, parts)) else [risk]

"""An inventory as a plan of the colouring model, held to that model's rules of load and no split."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from grooming.model.amounts import REACH_SLACK_KM
from grooming.model.colouring.plan import Plan, Reservation
from grooming.model.colouring.segments import find_segments
from grooming.model.colouring.totals import Regenerator, count_totals, regenerators_on
from grooming.model.grid import CHANNELS, DWDM_SPACING_GHZ, GRID_NAMES, channel_of
from grooming.model.settings import Settings
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.live.findings import RESERVED, Findings
from grooming.planning.live.laying import (
    CWDM_PASSBAND_NM,
    LEAST_WIDTH_GHZ,
    USUAL_WIDTH_GHZ,
    Hop,
    Laid,
    Occupant,
    record_overlaps,
)
from grooming_adapters.inventory.entries import Entry, Place
from grooming_topologies.demands import Demand, Lightpath
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import counted, listed


def lit_wavelengths(laid: Sequence[Laid], engine: ColouringEngine, findings: Findings) -> Plan:
    """Return the plan of what is lit. Raises `InputError` with all the faults so far, if there are any."""
    lit = _Lit(engine, findings)
    for each in laid:
        lit.add(each)
    record_overlaps(engine.network, lit.occupants.values(), findings)
    lightpaths = _with_whole_pairs(lit.lightpaths, lit.places, findings)
    settings = check_sharing(engine.network, engine.settings, lightpaths, lit.places, findings)
    findings.raise_faults()
    plan = _equipped(engine.network, settings, lightpaths, lit.regenerators, lit.places, findings)
    return replace(plan, reservations=tuple(lit.reservations))


class _Lit:
    """Turns entries into lightpaths, and what no lightpath can stand for into reservations."""

    def __init__(self, engine: ColouringEngine, findings: Findings) -> None:
        self._engine, self._findings, self._grid = engine, findings, engine.settings.grid
        channels = [channel_of(number + 1, self._grid) for number in range(CHANNELS[self._grid])]
        self._numbers = {round(1000 * channel.thz, 3): channel.wavelength for channel in channels}
        self._spacings = [
            DWDM_SPACING_GHZ.get(self._grid) or 1000 * c.thz * CWDM_PASSBAND_NM / c.nm for c in channels
        ]
        self.lightpaths: list[Lightpath] = []
        self.reservations: list[Reservation] = []
        self.regenerators: set[Regenerator] = set()
        self.occupants: dict[object, Occupant] = {}
        self.places: dict[str, Place] = {}  # by lightpath

    def add(self, laid: Laid) -> None:
        entry, _, hops = laid
        on_grid = not entry.reserves and all(hop.ghz in self._numbers for hop in hops)
        for hop in () if entry.rounded else hops:
            family = hop.ghz if on_grid else (hop.key, entry.reserves)
            occupant = Occupant(hop, hop.width_ghz or LEAST_WIDTH_GHZ, [], entry.reserves, family)
            self.occupants.setdefault((hop.key, family, hop.width_ghz), occupant).places.append(entry.place)
        if on_grid:
            self._add_lightpaths(entry, hops)
        elif entry.reserves:
            self._findings.note(RESERVED, [entry.place])
        else:
            self._findings.note(
                f"not on {GRID_NAMES[self._grid]}, so kept only as reserved spectrum; "
                "see --grid and --equipment",
                [entry.place],
            )
        self._reserve(entry, hops, beside=on_grid)
        if any(hop.mode for hop in hops):
            rate = self._engine.settings.line_rate_gbps
            self._findings.note(
                f"modes are not used without --equipment, so each wavelength is of {rate:g}G", [entry.place]
            )

    def _add_lightpaths(self, entry: Entry, hops: Sequence[Hop]) -> None:
        route = (hops[0].route[0], *(site for hop in hops for site in hop.route[1:]))
        numbers = [self._wavelength(self._numbers[hop.ghz], fibre) for hop in hops for fibre in hop.fibres]
        runs, junctions = list(_runs(route, numbers)), {*entry.stops, *(hop.route[0] for hop in hops[1:])}
        if len(runs) > 1:
            assumed = (
                "a lightpath keeps one wavelength of one fibre pair, so the circuit is several, end to end"
            )
            self._findings.note(assumed, [entry.place])
        units, demand = self._units(entry), entry.demand or (entry.id if len(runs) > 1 else None)
        for serial, (stretch, number) in enumerate(runs, 1):
            name = entry.id if len(runs) == 1 else f"{entry.id}.{serial}"
            self.places[name] = entry.place
            self.lightpaths.append(
                Lightpath(
                    name,
                    stretch,
                    units,
                    number,
                    entry.profit / len(runs),
                    demand,
                    entry.protects,
                    entry.diverse_from,
                )
            )
            for before, site, after in zip(stretch, stretch[1:], stretch[2:], strict=False):
                if site in junctions:
                    self.regenerators.add(Regenerator(site, number, (min(before, after), max(before, after))))

    def _units(self, entry: Entry) -> int:
        sizes = self._engine.sizes(Demand(entry.ends[0], entry.ends[1], gbps=entry.gbps), ())
        return entry.units or int(sum(size * times for size, times in sizes))

    def _reserve(self, entry: Entry, hops: Sequence[Hop], *, beside: bool) -> None:
        """Reserve the wavelengths that the hops touch or, `beside` lightpaths, the others that they touch."""
        reserved: dict[tuple[Route, int], set[int]] = {}
        for hop in hops:
            if beside and not hop.width_ghz:
                continue
            width = hop.width_ghz or USUAL_WIDTH_GHZ
            touched = [
                number
                for (ghz, number), spacing in zip(self._numbers.items(), self._spacings, strict=True)
                if 2 * abs(ghz - hop.ghz) < width + spacing - 0.01 and not (beside and ghz == hop.ghz)
            ]
            for stretch, fibre in _runs(hop.route, hop.fibres) if touched or not beside else ():
                reserved.setdefault((stretch, fibre), set()).update(
                    self._wavelength(n, fibre) for n in touched
                )
        name = f"{entry.id}.width" if beside else entry.id
        if beside and reserved:
            self._findings.note(
                "wider than the grid, so the wavelengths beside it are reserved", [entry.place]
            )
        for serial, ((stretch, _), numbers) in enumerate(reserved.items(), 1):
            each = name if len(reserved) == 1 else f"{name}.{serial}"
            self.reservations.append(Reservation(each, stretch, tuple(sorted(numbers))))

    def _wavelength(self, number: int, fibre: int) -> int:
        return number + CHANNELS[self._grid] * (fibre - 1)


def _runs(route: Route, values: Sequence[int]) -> Iterator[tuple[Route, int]]:
    """Yield each stretch of a route whose links have one value."""
    start = 0
    for value, run in groupby(values):
        end = start + len(list(run))
        yield route[start : end + 1], value
        start = end


def _with_whole_pairs(
    paths: Sequence[Lightpath], places: dict[str, Place], findings: Findings
) -> list[Lightpath]:
    """Only one lightpath can protect another, so a circuit that became several, or none, has no pair."""
    ends = {path.id: {path.route[0], path.route[-1]} for path in paths}
    broken = {path.id for path in paths if path.protects and ends.get(path.protects) != ends[path.id]}
    if broken:
        assumed = (
            "the plan cannot show the protection of a circuit that is not one lightpath; see --equipment"
        )
        findings.note(assumed, [places[name] for name in broken])
    return [replace(path, protects=None) if path.id in broken else path for path in paths]


def _equipped(
    network: Network,
    settings: Settings,
    paths: Sequence[Lightpath],
    stated: set[Regenerator],
    places: dict[str, Place],
    findings: Findings,
) -> Plan:
    """Count in the regenerators that the reach calls for, so that none is ordered for what is lit."""
    reach_km = settings.reach_km or math.inf
    # No regenerator can help on a link that is longer than the reach.
    too_long = {
        k for k, link in enumerate(network.links) if (link.length_km or 0) > reach_km + REACH_SLACK_KM
    }
    links = (
        replace(link, length_km=reach_km) if k in too_long else link for k, link in enumerate(network.links)
    )
    shortened = replace(network, links=tuple(links))
    if beyond := [places[path.id] for path in paths if not too_long.isdisjoint(network.links_on(path.route))]:
        findings.note(f"kept, though on a link longer than the reach of {reach_km:,g} km", beyond)
    segments, regenerators, assumed = find_segments(network, paths), [], 0
    short_of_reach: list[Place] = []
    for segment in segments:
        found = regenerators_on([segment], shortened, settings, stated)
        regenerators += found
        if settings.has_reach and (sites := {unit.node for unit in found if unit not in stated}):
            assumed += len(set(found) - stated)
            short_of_reach += [places[p.id] for p in segment.lightpaths if sites.intersection(p.route[1:-1])]
    if assumed:
        findings.note(
            f"kept, though beyond the reach with the regenerators listed; the plan counts "
            f"{counted(assumed, 'more regenerator')} as installed, and orders none. To say where they are, "
            "add a column `regeneration_sites`",
            short_of_reach,
        )
    totals = count_totals(segments, shortened, settings, frozenset(regenerators))
    live = tuple(replace(path, live=True) for path in paths)
    return Plan(network, settings, live, (), tuple(regenerators), totals)


def check_sharing(
    network: Network,
    settings: Settings,
    paths: Sequence[Lightpath],
    places: Mapping[str, Place],
    findings: Findings,
) -> Settings:
    """Record each fault. Return the settings, with ROADM nodes if only those fit and none were asked for."""
    by_wavelength = defaultdict(list)
    for path in paths:
        by_wavelength[path.wavelength].append(path)
    crossings: list[tuple[str, list[Place]]] = []
    for number, sharers in sorted(by_wavelength.items()):
        channel = channel_of(number, settings.grid)
        name = channel.name + f" of fibre pair {channel.fibre_pair}" * (channel.fibre_pair > 1)
        for problem, culprits in [*_overloads(network, settings, sharers), *_forks(network, sharers)]:
            findings.fault(f"{name} {problem}", [places[path.id] for path in culprits])
        if number > (limit := settings.max_wavelengths or number):
            problem = f"is wavelength {number} of the grid, above the limit of {limit}"
            findings.fault(
                f"{name} {problem}; raise --max-wavelengths", [places[path.id] for path in sharers]
            )
        for problem, culprits in _crossings(network, sharers) if settings.nodes == "oadm" else ():
            crossings.append((f"{name} {problem}", [places[path.id] for path in culprits]))
    if not crossings:
        return settings
    if "nodes" in settings.model_fields_set:
        for problem, rows in crossings:
            findings.fault(f"{problem}, and an OADM takes two; give --nodes roadm", rows)
    findings.note(f"{crossings[0][0]}, which OADMs cannot do, so the plan has --nodes roadm", crossings[0][1])
    return settings.model_copy(update={"nodes": "roadm"})


_Found = list[tuple[str, list[Lightpath]]]


def _overloads(network: Network, settings: Settings, paths: Sequence[Lightpath]) -> _Found:
    g, on_link = settings.grooming_factor, defaultdict(list)
    for path in paths:
        for link in network.links_on(path.route):
            on_link[link].append(path)
    overfull = defaultdict(list)
    for link, sharing in on_link.items():
        if sum(path.units for path in sharing) > g:
            overfull[tuple(sharing)].append(
                network.link_label(network.links[link].source, network.links[link].target)
            )
    return [
        (
            f"is overfull on {listed(links)}: it carries {sum(path.units for path in sharing):,} units of "
            f"{settings.line_rate_gbps / g:g}G, and has room for {g}; mend a rate or a channel, or give "
            "--client-rate, --line-rate or --equipment",
            list(sharing),
        )
        for sharing, links in overfull.items()
    ]


def _forks(network: Network, paths: Sequence[Lightpath]) -> _Found:
    """Light that arrives on one link can leave by only one other."""
    onward: defaultdict[tuple[str, str], dict[str, list[Lightpath]]] = defaultdict(lambda: defaultdict(list))
    for path in paths:
        for before, site, after in zip(path.route, path.route[1:], path.route[2:], strict=False):
            onward[site, before][after].append(path)
            onward[site, after][before].append(path)
    label = network.label
    return [
        (
            f"is two channels on {network.link_label(side, site)}: at {label(site)} they part for "
            f"{listed([label(way) for way in ways])}; mend a channel or a route, or give a fibre pair",
            [path for found in ways.values() for path in found],
        )
        for (site, side), ways in onward.items()
        if len(ways) > 1
    ]


def _crossings(network: Network, paths: Sequence[Lightpath]) -> _Found:
    sides = defaultdict(set)
    for path in paths:
        for one, other in zip(path.route, path.route[1:], strict=False):
            sides[one].add(other)
            sides[other].add(one)
    return [
        (f"uses {len(used)} links at {network.label(site)}", [path for path in paths if site in path.route])
        for site, used in sides.items()
        if len(used) > 2
    ]

"""What the files say, before it is merged, measured and checked, and the readers that collect it."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grooming_adapters.assembly.status import Tally
from grooming_adapters.files.source import Source
from grooming_adapters.tables import Hints
from grooming_adapters.usage import Usage
from grooming_topologies.demands import Demand, Protection
from grooming_topologies.errors import InputError
from grooming_topologies.finder import SiteFinder, folded
from grooming_topologies.geometry import on_earth
from grooming_topologies.limits import MAX_LIGHTPATHS, MAX_LINK_KM, MAX_LINKS, MAX_SITES, check_limit
from grooming_topologies.network import Link, Network, Point, Site


class Amounts(NamedTuple):
    """What adds up along a fibre, under the names that `Link` has. None is not known."""

    price: float | None = None
    lease_per_year: float | None = None
    loss_db: float | None = None

    @classmethod
    def of(cls, link: Link) -> "Amounts":
        """Return those of a link."""
        return cls(link.price, link.lease_per_year, link.loss_db)

    @classmethod
    def in_series(cls, parts: Sequence["Amounts"]) -> "Amounts":
        """Return those of fibres laid end to end. A loss is known only if it is known for every part."""
        price, lease, loss = ([part[k] for part in parts if part[k] is not None] for k in range(3))
        known = price, lease, loss if len(loss) == len(parts) else []
        return cls(*(round(sum(filter(None, values)), 6) if values else None for values in known))

    @classmethod
    def highest(cls, parts: Sequence["Amounts"]) -> "Amounts":
        """Return the highest of each, which holds whichever fibre or direction is used."""
        return cls(
            *(max((v for v in each if v is not None), default=None) for each in zip(*parts, strict=True))
        )

    def part(self, share: float) -> "Amounts":
        """Return those of a share of the fibre."""
        return Amounts(*(value and round(value * share, 6) for value in self))


NO_AMOUNTS = Amounts()


@dataclass(slots=True)
class Span:
    """A link as written. An end is a site's id or name, or "" if only the `geometry` tells.

    A span from a map has a `geometry`, though it may be empty. One that is `one_way` may have its other
    direction listed too. One with `only_limits` gives its risks and fibre pairs to any others of its ends.
    """

    source: str
    target: str
    length_km: float | None
    geometry: tuple[Point, ...] | None
    unit_stated: bool
    origin: str
    fibre_pairs: int | None = None
    risks: tuple[str, ...] = ()
    one_way: bool = False
    only_limits: bool = False
    amounts: Amounts = NO_AMOUNTS


@dataclass(slots=True)
class Request:
    """A demand as written. `route` and `via` are text like "A>B>C", and `volume` has no known unit.

    If `loose`, the sites to pass are given up when no route passes them.
    """

    demand: Demand
    by_id: bool
    route: str = ""
    via: str = ""
    volume: float | None = None
    loose: bool = False


@dataclass(frozen=True, slots=True)
class Flow:
    """One-way traffic. `gbps_each` is the rate that one of its `volume` stands for, if that is known.

    With `circuits`, the volume is a count of circuits, which stay apart. Under `--demand-unit` they add
    up after all, by the volume that was `written` if that is not their count.
    """

    source: str
    target: str
    volume: float
    gbps_each: float | None
    by_id: bool
    origin: str
    circuits: bool = False
    protection: bool | Protection = False
    written: float | None = None


@dataclass
class Draft:
    """Collects sites, links and demands from all the files that are read together.

    Each `origin` names the file and the place in it, for messages. When only demands are wanted,
    `network` is the one that they are for. `aliases` are other names by which demands may call a
    site id, and `link_aliases` those by which spans may. `described_ends` are sites that spans
    describe, which count only if no file lists sites. `protected` has the ids of the demands whose
    second circuit was listed, with its origin and profit, and `demand_parts` the ids that a row's id became.
    `partial_sites` has the origin of each site from a table that need not list them all.
    `id_owners` has the first network to use each node id, where files hold several networks.
    `gone_sites` are those whose status rules them out, and the links to them too.
    """

    name: str = ""
    network: Network | None = None
    sites: dict[str, Site] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)
    requests: list[Request] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    link_aliases: dict[str, str] = field(default_factory=dict)
    described_ends: dict[str, Site] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    demand_notices: list[str] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    demand_tally: Tally = field(default_factory=Tally)
    usage: Usage = field(default_factory=Usage)
    demands_replaced: bool = False
    protected: dict[str, tuple[str, float]] = field(default_factory=dict)
    id_owners: dict[str, str] = field(default_factory=dict)
    demand_parts: dict[str, list[str]] = field(default_factory=dict)
    partial_sites: dict[str, str] = field(default_factory=dict)
    gone_sites: set[str] = field(default_factory=set)
    _postponed: list[Callable[[], None]] = field(default_factory=list)

    def postpone(self, step: Callable[[], None]) -> None:
        """Leave a step until every file has added its sites."""
        self._postponed.append(step)

    def catch_up(self) -> None:
        """Take the postponed steps, and turn the tallies into notices."""
        while self._postponed:
            self._postponed.pop(0)()
        self.notices += self.tally.take_notices()
        self.demand_notices += self.demand_tally.take_notices()

    @property
    def demands_only(self) -> bool:
        """Whether the network is already known."""
        return self.network is not None

    @property
    def known_sites(self) -> Collection[Site]:
        """The sites that demands may name, as far as has been read."""
        return self.network.sites if self.network else self.sites.values()

    def finder(self) -> SiteFinder:
        """Return a finder of the sites that have been added so far."""
        return SiteFinder(Network(tuple(self.sites.values()), ()))

    def hints(self, *, sites: bool = False) -> Hints:
        """Return the user's overrules and, if asked, the sites that are known so far."""
        if not sites:
            return Hints(self.usage)
        are_listed = len(self.known_sites) > len(self.partial_sites)
        ends = () if are_listed else (end for span in self.spans for end in (span.source, span.target))
        named = {end: folded(end) for end in dict.fromkeys(ends)}
        named |= {**self.link_aliases, **self.aliases, **{site.name: site.id for site in self.known_sites}}
        named |= {site.id: site.id for site in self.known_sites}
        return Hints(self.usage, {folded(name): site for name, site in named.items() if name})

    def add_site(self, site: Site, origin: str = "") -> None:
        """Add a site. A second one with its id may fill in what the first lacks, and must not differ."""
        known = self.sites.get(site.id, site)
        if known is not site:
            names = {known.name, site.name} - {site.id}
            if len(names) > 1 or _far_apart(known.coordinates, site.coordinates):
                raise InputError(f"{origin}: another site has the id {site.id!r}; give each its own")
            if known.switching and site.switching and known.switching != site.switching:
                raise InputError(
                    f"{origin}: {site.name!r} is listed before as {known.switching}; give it one switching"
                )
            if known.node and site.node and known.node != site.node:
                raise InputError(
                    f"{origin}: {site.name!r} is listed before as {known.node}; give it one node"
                )
            located = known if known.coordinates else site
            site = replace(
                located,
                name=min(names, default=""),
                position=known.position or site.position,
                switching=known.switching or site.switching,
                node=known.node or site.node,
            )
        self.sites[site.id] = site
        check_limit(len(self.sites), MAX_SITES, "sites", origin)

    def add_link(
        self,
        source: str,
        target: str,
        length_km: float | None = None,
        origin: str = "",
        *,
        geometry: tuple[Point, ...] | None = None,
        unit_stated: bool = True,
        fibre_pairs: int | None = None,
        risks: Sequence[str] = (),
        one_way: bool = False,
        price: float | None = None,
        lease_per_year: float | None = None,
        loss_db: float | None = None,
    ) -> None:
        """Add a link, in either direction or both. If no sites are added, the ends become the sites.

        Two `one_way` links in opposite directions make one link, of the longer length.
        """
        check_length(length_km, origin, scale=1 if unit_stated else 1000)
        if geometry and not all(map(on_earth, geometry)):
            raise InputError(f"{origin}: the route is not in degrees; give longitudes and latitudes")
        span = Span(
            source, target, length_km, geometry, unit_stated, origin, fibre_pairs, tuple(risks), one_way
        )
        span.amounts = Amounts(price, lease_per_year, loss_db)
        self.spans.append(span)
        check_limit(len(self.spans), MAX_LINKS, "links", origin)

    def fill_lengths(self, lengths: Mapping[tuple[str, str], tuple[float | None, bool]]) -> bool:
        """Give each link with no length the (km, unit_stated) of its ends. Return whether any took one."""
        site = self.hints(sites=True).sites.get
        stated = sorted((km, unit, ends) for ends, (km, unit) in lengths.items() if km is not None)
        known = {frozenset(site(folded(end)) for end in ends): (km, unit) for km, unit, ends in stated}
        filled = False
        for span in self.spans:
            pair = frozenset(site(folded(end)) for end in (span.source, span.target))
            if span.length_km is None and None not in pair and pair in known:
                span.length_km, span.unit_stated = known[pair]
                filled = True
        return filled

    def add_demand(self, demand: Demand, *, by_id: bool = False) -> None:
        """Add a duplex demand. It names sites by name or id; with `by_id`, an id is never ambiguous."""
        self.requests.append(Request(demand, by_id))

    def add_flow(
        self,
        source: str,
        target: str,
        volume: float,
        origin: str = "",
        *,
        gbps_each: float | None = None,
        by_id: bool = True,
    ) -> None:
        """Add one-way traffic. The two directions of a pair become one demand, of the larger volume."""
        self.add(Flow(source, target, volume, gbps_each, by_id, origin))

    def add(self, flow: Flow) -> None:
        """Add one-way traffic, or one-way circuits."""
        if not 0 <= flow.volume < math.inf:
            raise InputError(f"{flow.origin}: the volume is {flow.volume:g}; give 0 or more")
        self.flows.append(flow)
        check_limit(len(self.flows), 2 * MAX_LIGHTPATHS, "demands", flow.origin)


def notice_once(notices: list[str], notice: str) -> None:
    """Add a notice, unless it is there already."""
    if notice not in notices:
        notices.append(notice)


def check_length(km: float | None, origin: str, scale: int = 1) -> None:
    """Raise `InputError` for a length that no link has. `scale` allows for one that may be in metres."""
    if km is not None and not 0 <= km <= MAX_LINK_KM * scale:
        raise InputError(f"{origin}: the length is {km:g} km; give 0 to {MAX_LINK_KM:,} km")


def _far_apart(one: Point | None, other: Point | None) -> bool:
    return one is not None and other is not None and math.dist(one, other) > 0.01


@dataclass(frozen=True)
class Reader:
    """A format, under the `name` that `--format` takes.

    `recognises` says from a file's content whether it is in this format. `read` adds the file's
    sites, links and demands to the draft, and raises `InputError` if the file is broken.
    """

    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Draft], None]

"""Sites joined by duplex links."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import chain, pairwise
from operator import getitem
from typing import TYPE_CHECKING, Literal, get_args

from grooming_topologies.errors import InputError

if TYPE_CHECKING:
    from grooming_topologies.hops import Hops

Point = tuple[float, float]
Route = tuple[str, ...]

# What a site can do with circuits on their way through, least first. docs/equipment.md defines each.
Switching = Literal["passive", "none", "adm", "otn"]
SWITCHING_LEVELS: tuple[Switching, ...] = get_args(Switching)
# What adds and drops light at a site.
Node = Literal["roadm", "filters"]

_MOST_KNOWN_ROUTES = 1_000_000
_LARGEST_AMOUNT = 1e12


def link_of(port: int) -> int:
    """Return the position in `Network.links` of a port's link. Link k has ports 2k and 2k + 1."""
    return port >> 1


def far_end(port: int) -> int:
    """Return the port at the other end of a port's link."""
    return port ^ 1


def _is_far_out(coordinates: Iterable[float | None]) -> bool:
    return any(abs(each or 0) > _LARGEST_AMOUNT for each in coordinates)


@dataclass(frozen=True, slots=True)
class Site:
    """A place where lightpaths end or pass.

    `longitude` and `latitude` are WGS 84 degrees. `position` is where a drawing put the site,
    in no particular unit, with y pointing up. `switching` limits what the equipment model may do there, and
    `node` fixes whether it gets a ROADM or fixed filters.
    """

    id: str
    name: str = ""
    longitude: float | None = None
    latitude: float | None = None
    position: Point | None = None
    switching: Switching | None = None
    _: KW_ONLY
    node: Node | None = None

    def __post_init__(self) -> None:
        if not self.name:
            object.__setattr__(self, "name", self.id)
        if self.switching not in (None, *SWITCHING_LEVELS):
            levels = ", ".join(SWITCHING_LEVELS)
            raise InputError(f"site {self.id} has a switching of {self.switching!r}; give one of {levels}")
        if self.node not in (None, *get_args(Node)):
            raise InputError(f"site {self.id} has a node of {self.node!r}; give roadm or filters")
        if _is_far_out((self.longitude, self.latitude)):
            raise InputError(f"site {self.id} has a place that is on no map; mend its coordinates")

    @property
    def coordinates(self) -> Point | None:
        """(longitude, latitude), if both are known."""
        if self.longitude is None or self.latitude is None:
            return None
        return self.longitude, self.latitude


@dataclass(frozen=True, slots=True)
class Link:
    """Fibre between two site ids. `geometry` runs from `source` to `target`, in degrees.

    `fibre_pairs` is the most that may be lit. Links that share one of their `risks` can fail together.
    Each fibre pair that is lit costs `price` once and `lease_per_year` each year. `loss_db` is the
    measured loss from end to end.
    """

    source: str
    target: str
    length_km: float | None = None
    geometry: tuple[Point, ...] | None = None
    fibre_pairs: int | None = None
    risks: tuple[str, ...] = ()
    _: KW_ONLY
    price: float | None = None
    lease_per_year: float | None = None
    loss_db: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.risks, tuple):
            object.__setattr__(
                self, "risks", (self.risks,) if isinstance(self.risks, str) else (*self.risks,)
            )


@dataclass(frozen=True)
class Network:
    """A simple undirected graph: no loops, and at most one link between two sites."""

    sites: tuple[Site, ...]
    links: tuple[Link, ...]
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sites", tuple(self.sites))
        object.__setattr__(self, "links", tuple(self.links))
        for site_id, times in Counter(site.id for site in self.sites).items():
            if times > 1:
                raise InputError(f"{times} sites have the id {site_id!r}; give each its own")
        for number, link in enumerate(self.links):
            ends = f"link {link.source}–{link.target}"
            if link.source not in self.site or link.target not in self.site:
                raise InputError(f"{ends} names a site that the network lacks; add the site")
            if link.source == link.target or self.link_index[link.source, link.target] != number:
                raise InputError(f"{ends} is a loop or is listed twice; remove it")
            if link.length_km is not None and not 0 <= link.length_km <= _LARGEST_AMOUNT:
                raise InputError(
                    f"{ends} is {link.length_km} km long; give a length of 0 or more, up to 10¹²"
                )
            if _is_far_out(chain.from_iterable(link.geometry or ())):
                raise InputError(f"{ends} has a point that is on no map; give its geometry in degrees")
            if link.fibre_pairs is not None and not 1 <= link.fibre_pairs == link.fibre_pairs // 1:
                raise InputError(f"{ends} has {link.fibre_pairs} fibre pairs; give a whole number from 1")
            for name in "price", "lease_per_year", "loss_db":
                if not 0 <= (amount := getattr(link, name) or 0) <= _LARGEST_AMOUNT:
                    raise InputError(f"{ends} has a {name} of {amount}; give 0 or more, up to 10¹²")

    @cached_property
    def site(self) -> Mapping[str, Site]:
        """Sites by id."""
        return {site.id: site for site in self.sites}

    @cached_property
    def link_index(self) -> Mapping[tuple[str, str], int]:
        """Positions in `links`, by the two site ids in either order."""
        index = {}
        for number, link in enumerate(self.links):
            index[link.source, link.target] = index[link.target, link.source] = number
        return index

    @cached_property
    def port_index(self) -> Mapping[tuple[str, str], int]:
        """Ports by (site, neighbour). Link k has port 2k at its source and 2k + 1 at its target."""
        return {hop: 2 * k + (hop[0] != self.links[k].source) for hop, k in self.link_index.items()}

    @cached_property
    def port_sites(self) -> Sequence[str]:
        """The site id of each port."""
        return [site for link in self.links for site in (link.source, link.target)]

    @cached_property
    def neighbours(self) -> Mapping[str, Sequence[str]]:
        """The site ids one link away from each site id, in the order of `links`."""
        around: dict[str, list[str]] = {site.id: [] for site in self.sites}
        for one, other in self.link_index:
            around[one].append(other)
        return around

    @cached_property
    def _name_uses(self) -> Counter[str]:
        return Counter(site.name for site in self.sites)

    @cached_property
    def _exits(self) -> dict[str, dict[str, int]]:
        """The ports by site and then neighbour, which is quicker to follow than by pairs."""
        return {
            site: {to: self.port_index[site, to] for to in near} for site, near in self.neighbours.items()
        }

    @cached_property
    def _hop_km(self) -> dict[tuple[str, str], float]:
        """Lengths by the two site ids. One that is unknown is NaN, and so is any sum with it."""
        km = [math.nan if link.length_km is None else link.length_km for link in self.links]
        return {hop: km[number] for hop, number in self.link_index.items()}

    @cached_property
    def _port_links(self) -> list[int]:
        return list(map(link_of, range(2 * len(self.links))))

    @cached_property
    def _known_ports(self) -> dict[Route, tuple[int, ...]]:
        return {}

    @cached_property
    def _largest_hops(self) -> list[tuple[list[Route], "Hops"]]:
        """The largest table so far, if any, with its routes. Each step of a plan asks for it again."""
        return []

    def __reduce__(self) -> tuple[object, ...]:
        # The indexes can be far larger than the network, so a pickle leaves them out.
        return Network, (self.sites, self.links, self.name)

    def link(self, one: str, other: str) -> Link:
        """Return the link between two site ids."""
        return self.links[self.link_index[one, other]]

    def ports(self, route: Route) -> tuple[int, ...]:
        """Return the port by which a route leaves each site. It reaches the next by `far_end(port)`."""
        known = self._known_ports
        ports = known.get(route)
        if ports is None:
            if len(known) >= _MOST_KNOWN_ROUTES:
                known.clear()
            ports = known[route] = tuple(map(getitem, map(self._exits.__getitem__, route), route[1:]))
        return ports

    def hops(self, routes: list[Route]) -> "Hops":
        """Return the `ports` of many routes, as flat arrays."""
        from grooming_topologies.hops import hops_of  # which loads NumPy

        kept = self._largest_hops
        for known, hops in kept:
            if routes == known:
                return hops
        hops = hops_of(routes, self._exits)
        if all(len(routes) >= len(known) for known, _ in kept):
            kept[:] = [(routes.copy(), hops)]
        return hops

    def links_on(self, route: Route) -> list[int]:
        """Return the positions in `links` of a route's links, in order."""
        links = self._port_links
        return [links[port] for port in self.ports(route)]

    def label(self, site_id: str) -> str:
        """Return a site's name, with its id where the name alone would be ambiguous."""
        name = self.site[site_id].name
        return name if self._name_uses[name] == 1 else f"{name} ({site_id})"

    def link_label(self, one: str, other: str) -> str:
        """Return "Oslo–Bergen" for two site ids."""
        return f"{self.label(one)}–{self.label(other)}"

    def length_km(self, route: Sequence[str]) -> float | None:
        """Return a route's length, or None if that of any of its links is unknown."""
        km = math.fsum(map(self._hop_km.__getitem__, pairwise(route)))
        return None if math.isnan(km) else km

"""The bill of materials: equipment at each site, and channels lit on each link."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter, itemgetter
from typing import NamedTuple

from grooming.model.colouring.segments import Segment
from grooming.model.colouring.totals import Regenerator, Slot, adms_on, oadms_on
from grooming.model.grid import CHANNELS
from grooming.model.settings import Grid
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network


@dataclass(frozen=True, slots=True)
class SiteEquipment:
    """What one site, given by its id, needs."""

    site: str
    regenerators: int
    oadms: int
    adms: int


@dataclass(frozen=True, slots=True)
class LinkUse:
    """What one link carries, and the fibre pairs that its channels take."""

    source: str
    target: str
    channels: int
    units: int
    fibre_pairs: int


class Stock(NamedTuple):
    """Equipment counted by site and wavelength, since a unit for one wavelength may not suit another."""

    regenerators: Counter[Slot]
    oadms: Counter[Slot]
    adms: Counter[Slot]

    @classmethod
    def of(cls, segments: Sequence[Segment], regenerators: Iterable[Regenerator]) -> "Stock":
        """Count the equipment of a plan."""
        placed = Counter((regenerator.node, regenerator.wavelength) for regenerator in regenerators)
        return cls(placed, Counter(oadms_on(segments)), Counter(adms_on(segments)))

    def beyond(self, other: "Stock") -> "Stock":
        """Return what this stock has and the other lacks."""
        return Stock(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))

    def by_site(self, network: Network) -> tuple[SiteEquipment, ...]:
        """Return a row for each site that has anything, in the network's order."""
        return _by_site(network, *(map(itemgetter(0), slots.elements()) for slots in self))


def bill_of_materials(
    network: Network, segments: Sequence[Segment], regenerators: Iterable[Regenerator]
) -> tuple[SiteEquipment, ...]:
    """Return a row for each site that has anything, in the network's order."""
    oadms = chain.from_iterable(segment.passed_sites() for segment in segments)
    adms = map(itemgetter(0), adms_on(segments))
    return _by_site(network, map(attrgetter("node"), regenerators), oadms, adms)


def _by_site(network: Network, *kinds: Iterable[str]) -> tuple[SiteEquipment, ...]:
    counted = list(map(Counter, kinds))
    rows = ((site, [kind[site] for kind in counted]) for site in network.site)
    return tuple(SiteEquipment(site, *counts) for site, counts in rows if any(counts))


def link_use(
    network: Network, segments: Sequence[Segment], lightpaths: Sequence[Lightpath], grid: Grid
) -> tuple[LinkUse, ...]:
    """Return a row for each link, in the network's order."""
    _, used, loads = network.hops([path.route for path in lightpaths]).loads(
        [path.units for path in lightpaths]
    )
    units = dict(zip(used.tolist(), loads.tolist(), strict=True))
    pairs: defaultdict[int, Counter[int]] = defaultdict(Counter)  # the channels on each link, by fibre pair
    for segment in segments:
        pairs[(segment.wavelength - 1) // CHANNELS[grid]].update(network.links_on(segment.sites))
    channels, lit_pairs = Counter[int](), Counter(chain.from_iterable(pairs.values()))
    for on_pair in pairs.values():
        channels.update(on_pair)
    return tuple(
        LinkUse(link.source, link.target, channels[k], units.get(k, 0), lit_pairs[k])
        for k, link in enumerate(network.links)
    )

"""Which wavelengths can still take a lightpath.

Sets of wavelengths are bit masks, so one operation on a link covers all of them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from operator import or_

from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network, far_end, link_of


def lowest_outside(mask: int) -> int:
    """Return the lowest wavelength that is not in the mask."""
    mask |= 1
    return (mask ^ (mask + 1)).bit_length() - 1


class OadmRule:
    """The no-split rule at OADMs: a wavelength lights at most two of a site's links."""

    def __init__(self, network: Network, settings: Settings) -> None:
        # By port: the other links at its site, if there are enough for a wavelength to fork.
        self.others: list[Sequence[int]] = [()] * len(network.port_sites)
        for site, around in network.neighbours.items():
            if settings.nodes == "oadm" and len(around) > 2:
                ports = [network.port_index[site, other] for other in around]
                for port in ports:
                    self.others[port] = [link_of(other) for other in ports if other != port]

    def forks(self, lit: Sequence[int], turns: Iterable[tuple[int, int]], ends: Iterable[int]) -> int:
        """Return the wavelengths that would fork, given those `lit` on each link.

        A turn is the link of arrival and the port of departure. An end is a port.
        """
        mask, others = 0, self.others
        for arrival, port in turns:
            for link in others[port]:
                if link != arrival:
                    mask |= lit[link]
        for port in ends:
            once = 0
            for link in others[port]:
                mask |= once & lit[link]
                once |= lit[link]
        return mask


class Spectrum:
    """The load and no-split rules, for the given lightpaths.

    Those with a wavelength start out placed. `barred` wavelengths, by link, count as full.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings,
        lightpaths: Sequence[Lightpath],
        barred: Mapping[int, int] | None = None,
    ) -> None:
        self._network = network
        self._g = settings.grooming_factor
        self._roadm = settings.nodes == "roadm"
        self._load: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by wavelength, then link
        self._lit = [0] * len(network.links)
        full = [(barred or {}).get(link, 0) for link in range(len(network.links))]
        self._too_full = {units: full.copy() for units in {path.units for path in lightpaths}}
        self._roomy = self._g - max(self._too_full, default=0)  # up to this load, any lightpath still fits
        self._oadms = OadmRule(network, settings)
        self._joined: defaultdict[int, int] = defaultdict(int)  # by the port that leads into a turn
        self._turn: defaultdict[tuple[int, int], int] = defaultdict(int)
        for path in lightpaths:
            if path.wavelength:
                self.add(path, path.wavelength)

    def blocked(self, path: Lightpath) -> int:
        """Return the wavelengths on which the lightpath would overload a link or cause a fork."""
        ports, links = self._network.ports(path.route), self._network.links_on(path.route)
        turns, ends = zip(links, ports[1:], strict=False), (ports[0], far_end(ports[-1]))
        mask = self._roadm_forks(ports) if self._roadm else self._oadms.forks(self._lit, turns, ends)
        return reduce(or_, map(self._too_full[path.units].__getitem__, links), mask)

    def too_full(self, link: int, units: int) -> int:
        """Return the wavelengths that have no room for so many units on a link."""
        return self._too_full[units][link]

    def lit(self, link: int) -> int:
        """Return the wavelengths in use on a link."""
        return self._lit[link]

    def add(self, path: Lightpath, wavelength: int) -> None:
        """Put the lightpath on a wavelength that is not blocked."""
        units, bit = path.units, 1 << wavelength
        load, roomy = self._load[wavelength], self._roomy
        for link in self._network.links_on(path.route):
            before = load.get(link, 0)
            load[link] = before + units
            if not before:
                self._lit[link] |= bit
            if before + units > roomy:
                room = self._g - before
                for size, too_full in self._too_full.items():
                    if room - units < size <= room:
                        too_full[link] |= bit
        if self._roadm:
            for first, then in pairwise(self._network.ports(path.route)):
                if not self._turn[first, then] & bit:
                    for turn in (first, then), (far_end(then), far_end(first)):
                        self._turn[turn] |= bit
                        self._joined[turn[0]] |= bit

    def first_fit(self, paths: Iterable[Lightpath], limit: int | None = None) -> dict[str, int]:
        """Put each lightpath in turn on the lowest wavelength that takes it, and return those by id."""
        placed = {}
        for path in paths:
            wavelength = lowest_outside(self.blocked(path))
            if limit is None or wavelength <= limit:
                self.add(path, wavelength)
                placed[path.id] = wavelength
        return placed

    def _roadm_forks(self, ports: Sequence[int]) -> int:
        mask = 0
        for first, then in pairwise(ports):
            mask |= (self._joined[first] | self._joined[far_end(then)]) ^ self._turn[first, then]
        return mask

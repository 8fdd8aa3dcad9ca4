"""The chains and cycles of links that a wavelength's lightpaths form."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, count, pairwise, repeat
from operator import add

from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network, Route, far_end


@dataclass(frozen=True, slots=True)
class Segment:
    """Links of one wavelength, joined by the lightpaths that pass between them.

    Link i joins `sites[i]` to `sites[i + 1]`. It is `closed` if lightpaths also pass from the last
    link to the first. Lightpath k takes its links from number `offsets[k]` on, round the join if need be.
    """

    wavelength: int
    sites: Route
    closed: bool
    lightpaths: tuple[Lightpath, ...]
    offsets: tuple[int, ...]

    @property
    def links(self) -> int:
        """The number of links."""
        return len(self.sites) - 1

    @property
    def turns(self) -> range:
        """The positions in `sites` at which lightpaths pass."""
        return range(0 if self.closed else 1, self.links)

    def between(self, position: int) -> tuple[str, str]:
        """Return the sites on either side of a turn, sorted."""
        return _sorted_pair(self.sites[position - 1 if position else -2], self.sites[position + 1])

    def passed_sites(self) -> Sequence[str]:
        """Return the site of each of the `turns`."""
        return self.sites[self.turns.start : -1]

    def passed_between(self) -> Sequence[tuple[str, str]]:
        """Return the sites on either side of each of the `turns`, sorted."""
        sites = (self.sites[-2], *self.sites) if self.closed else self.sites
        return list(map(_sorted_pair, sites, sites[2:]))

    def ends(self) -> set[int]:
        """Return the positions in `sites` at which a lightpath ends."""
        found = {at + len(path.route) - 1 for at, path in zip(self.offsets, self.lightpaths, strict=True)}
        found.update(self.offsets)
        return {position % self.links for position in found} if self.closed else found

    def loads(self) -> list[int]:
        """Return the units carried on each link."""
        links = self.links
        steps = [0] * (2 * links if self.closed else links + 1)
        for offset, path in zip(self.offsets, self.lightpaths, strict=True):
            steps[offset] += path.units
            steps[offset + path.hops] -= path.units
        laps = list(accumulate(steps))
        return list(map(add, laps, laps[links:])) if self.closed else laps[:links]


@lru_cache(maxsize=2**16)  # so that the regenerators of a turn share one tuple
def _sorted_pair(one: str, other: str) -> tuple[str, str]:
    return (one, other) if one < other else (other, one)


def find_segments(network: Network, lightpaths: Sequence[Lightpath]) -> list[Segment]:
    """Return the segments of every wavelength, in order. No wavelength may fork; 0 is passed over."""
    paths = [path for path in lightpaths if path.wavelength]
    layer_of = {number: k for k, number in enumerate(sorted({path.wavelength for path in paths}))}
    layers = [layer_of[path.wavelength] for path in paths]
    hops = network.hops([path.route for path in paths])
    turn_layers, lesser, greater, _ = hops.turns([1] * len(paths), layers)
    on_layer: list[list[tuple[Lightpath, int, int]]] = [[] for _ in layer_of]
    for layer, entry in zip(
        layers, zip(paths, *(ports.data for ports in hops.ends()), strict=True), strict=True
    ):
        on_layer[layer].append(entry)
    segments: list[Segment] = []
    bounds = turn_layers.searchsorted(range(len(on_layer) + 1)).tolist()
    for entries, (start, stop) in zip(on_layer, pairwise(bounds), strict=True):
        one, other = lesser[start:stop].tolist(), greater[start:stop].tolist()
        segments += _segments(network, entries, dict(zip(one + other, other + one, strict=True)))
    return segments


def _segments(
    network: Network, paths: list[tuple[Lightpath, int, int]], across: dict[int, int]
) -> Iterator[Segment]:
    """Each lightpath comes with the ports at its two ends. `across` gives the other port of each turn."""
    trails: list[list[int]] = []
    place: dict[int, tuple[int, int]] = {}  # port -> trail, position; for the trail's own direction
    members = defaultdict(list)
    for path, first, last in paths:
        if first not in place and far_end(first) not in place:
            trail = _trace(across, first)
            place.update(zip(trail, zip(repeat(len(trails)), count()), strict=False))
            trails.append(trail)
        number, offset = place.get(first) or place[last]
        members[number].append((path, offset))

    site_of = network.port_sites
    for number, trail in enumerate(trails):
        sites = (*map(site_of.__getitem__, trail), site_of[far_end(trail[-1])])
        carried, offsets = zip(*members[number], strict=True)
        yield Segment(carried[0].wavelength, sites, trail[0] in across, carried, offsets)


def _trace(across: dict[int, int], port: int) -> list[int]:
    """Return the whole trail through a port, in that port's direction. `port ^ 1` is its far end."""
    first = port
    while first in across and (before := across[first] ^ 1) != port:
        first = before
    trail = [first]
    while (onward := across.get(trail[-1] ^ 1, first)) != first:
        trail.append(onward)
    return trail

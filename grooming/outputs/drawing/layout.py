"""A network's sites and links in a frame. Units are pixels, and y points down."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from grooming.outputs.drawing.placing import Places, filled_in, parted, schematic
from grooming_topologies.network import Link, Network, Point, Site
from grooming_topologies.shapes import components
from grooming_topologies.wording import counted

Line = Sequence[Sequence[Point]]  # in several parts only if it runs off the edge of the world

_MARGIN = np.array([72.0, 56.0])  # room for names
_FARTHEST = 1e100  # a position beyond this would overflow, and is taken as unknown
_NARROW = 400  # a frame up to this wide cannot spare as much


@dataclass(frozen=True)
class Layout:
    """`lines` follow `network.links`. `guessed` sites have no place of their own, where others do."""

    width: float
    height: float
    points: Mapping[str, Point]
    lines: Sequence[Line]
    guessed: frozenset[str]
    graticule: Sequence[tuple[bool, float, str]]
    caption: str


class Outline:
    """The network's shape at any size: from coordinates, or else a drawing's positions, or else its links."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._projection: Projection | None = None
        if known := _known(network, lambda site: site.coordinates):
            bends = [point for link in network.links for point in link.geometry or ()]
            self._projection = project = Projection.around([*known.values(), *bends])
            known = {site: project(point) for site, point in known.items()}
            self._caption = "Links follow their routes." if bends else "Links are drawn straight."
        elif known := _known(network, lambda site: site.position):
            known = {site: (x, -y) for site, (x, y) in known.items()}
            self._caption = "Sites are where the network's file draws them."
        else:
            known = schematic(network, components(network)) if network.sites else {}
            self._caption = "A schematic, not to scale."
        self._guessed = frozenset(network.site.keys() - known.keys())
        if self._guessed:
            self._caption += (
                f" The place of {counted(len(self._guessed), 'site')} is not known, and was guessed."
            )
        self._places = filled_in(network, known)
        self._lines = [self._line(link) for link in network.links]
        everything = [*self._places.values(), *(p for line in self._lines for part in line for p in part)]
        corners = np.array(everything or [(0.0, 0.0)])
        self._corner, self._size = corners.min(axis=0), np.maximum(np.ptp(corners, axis=0), 1e-9)

    @property
    def aspect(self) -> float:
        """The width over the height."""
        return float(self._size[0] / self._size[1])

    def fitted(self, width: float, height: float, *, trim: bool = False) -> Layout:
        """Return the layout in a frame. With `trim`, the frame loses the height that it does not need."""
        frame = np.array([width, height])
        margin = np.minimum(_MARGIN, frame / (6 if width > _NARROW else 10))
        scale = ((frame - 2 * margin) / self._size).min()
        if trim:
            frame[1] = min(height, max(self._size[1] * scale + 2 * margin[1], 180))
        shift = (frame - self._size * scale) / 2 - self._corner * scale

        true = np.array(list(self._places.values())).reshape(-1, 2) * scale + shift
        gap = min(26, 0.16 * math.sqrt(frame.prod() / max(len(true), 1)))
        if any(link.geometry for link in self._network.links):
            gap /= 3  # real routes would end in kinks
        shown = np.clip(parted(true, gap), 8, frame - 8)
        points = {site: (x, y) for site, (x, y) in zip(self._places, shown.tolist(), strict=True)}
        lines = []
        for link, line in zip(self._network.links, self._lines, strict=True):
            parts = [[(x, y) for x, y in (np.array(part) * scale + shift).tolist()] for part in line]
            parts[0][0], parts[-1][-1] = points[link.source], points[link.target]
            lines.append(parts)

        graticule = []
        if self._projection:
            (left, top), (right, bottom) = -shift / scale, (frame - shift) / scale
            for meridian, at, name in self._projection.graticule((left, top), (right, bottom)):
                graticule.append((meridian, float(at * scale + shift[0 if meridian else 1]), name))
        moved = " Sites that would overlap are moved apart." * bool((abs(shown - true) > 2).any())
        return Layout(width, float(frame[1]), points, lines, self._guessed, graticule, self._caption + moved)

    def _line(self, link: Link) -> Line:
        start, end = self._places[link.source], self._places[link.target]
        if self._projection is None:
            return [[start, end]]
        return self._projection.cut([start, *map(self._projection, link.geometry or ()), end])


def _known(network: Network, place_of: Callable[[Site], Point | None]) -> Places:
    """Return the sites' places, unless too few have one to hang the others on."""
    known = {site.id: place for site in network.sites if (place := place_of(site))}
    known = {site: place for site, place in known.items() if math.hypot(*place) < _FARTHEST}
    return known if len(set(known.values())) > 1 and 3 * len(known) >= len(network.sites) else {}


@dataclass(frozen=True)
class Projection:
    """An equirectangular projection whose left edge is the meridian `west`. A degree north is 1 up."""

    west: float
    squeeze: float

    @classmethod
    def around(cls, points: Sequence[Point]) -> "Projection":
        """Return the one that is true at the points' middle latitude, and cut where they are sparsest."""
        east = sorted(longitude % 360 for longitude, _ in points)
        widest = max(pairwise([*east, east[0] + 360]), key=lambda gap: gap[1] - gap[0])
        latitudes = [latitude for _, latitude in points]
        middle = (min(latitudes) + max(latitudes)) / 2
        return cls(sum(widest) / 2 % 360, max(math.cos(math.radians(middle)), 0.1))

    def __call__(self, point: Point) -> Point:
        """Return where a point goes. y points down."""
        return (point[0] - self.west) % 360 * self.squeeze, -point[1]

    def cut(self, line: Sequence[Point]) -> list[list[Point]]:
        """Return a projected line in parts, so that it leaves by one edge and comes back by the other."""
        world, parts = 360 * self.squeeze, [[line[0]]]
        for (x0, y0), (x1, y1) in pairwise(line):
            if abs(x1 - x0) > world / 2:
                edge = world if x0 > x1 else 0.0
                y = y0 + (y1 - y0) * abs(edge - x0) / max(world - abs(x1 - x0), 1e-9)
                parts[-1].append((edge, y))
                parts.append([(world - edge, y)])
            parts[-1].append((x1, y1))
        return parts

    def graticule(self, corner: Point, opposite: Point) -> Iterator[tuple[bool, float, str]]:
        """Yield (is a meridian, x or y, name) for a few round lines between two projected corners."""
        west, east = (self.west + x / self.squeeze for x in (corner[0], opposite[0]))
        south, north = max(-opposite[1], -90), min(-corner[1], 90)
        steps = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30)
        step = next((step for step in steps if max(east - west, north - south) / step <= 9), 45)
        for k in range(math.ceil(west / step), math.floor(east / step) + 1):
            yield True, (k * step - self.west) * self.squeeze, _degrees((k * step + 180) % 360 - 180, "EW")
        for k in range(math.ceil(south / step), math.floor(north / step) + 1):
            yield False, -k * step, _degrees(k * step, "NS")


def _degrees(angle: float, sides: str) -> str:
    angle = round(angle, 3)
    return f"{abs(angle):g}°{sides[angle < 0] if angle % 180 else ''}"

"""A plan's map: links shaded by the channels lit, and equipment marked at sites."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from grooming.model.colouring.bill import LinkUse
from grooming.model.equipment.bill import SpectrumUse
from grooming.outputs import palette
from grooming.outputs.drawing.labels import Label, Spot, place_labels, text_width
from grooming.outputs.drawing.layout import Layout, Line
from grooming.outputs.palette import MARK_NAMES, Mark
from grooming.outputs.text import shortened
from grooming.outputs.view.base import View
from grooming.outputs.view.figures import SiteStock
from grooming_topologies.network import Point

# Past these, figures on the map would bury it; the tables have them.
_MOST_SITES_WITH_COUNTS = 32
_MOST_LINKS_WITH_COUNTS = 64
_LEAST_AREA_FOR_COUNTS = 9000  # square pixels for each site
_MOST_NAMES = 1500

_SIGNS = {"regenerator": "◆", "transponder": "■", "adm": "●"}
_RADII = {"adm": 5.8, "oadm": 5.2, "roadm": 5.2, "passive": 4.6, "bare": 3.2}


class Shade(NamedTuple):
    """How links with up to `most` channels lit are drawn."""

    most: int
    name: str
    colour: str
    width: float


class DrawnLink(NamedTuple):
    """`badge` is where its count of channels is written, if there is room."""

    use: LinkUse | SpectrumUse
    line: Line
    shade: Shade
    badge: Point | None = None

    @property
    def stripe(self) -> float:
        """The width of the white stripe that doubles a link with more than one fibre pair."""
        return 0.8 if self.use.fibre_pairs > 1 else 0.0

    @property
    def width(self) -> float:
        """The whole width."""
        return self.shade.width + 2 * self.stripe


class DrawnSite(NamedTuple):
    """`marks` are shapes with their radii, the largest first. `text` is its name, and perhaps its counts."""

    equipment: SiteStock
    at: Point
    marks: Sequence[tuple[Mark, float]]
    guessed: bool
    text: Sequence[str]
    label: Label | None


@dataclass(frozen=True)
class Map:
    """`links` and `sites` are in the network's order, and `shades` and `marks` are those in use.

    `size` is the scale of marks: 1, or less where sites lie close together.
    """

    layout: Layout
    size: float
    links: Sequence[DrawnLink]
    sites: Sequence[DrawnSite]
    shades: Sequence[Shade]
    marks: Sequence[Mark]


def draw_map(view: View, layout: Layout, zooms: Sequence[int] = (1,)) -> Map:
    """Return the map. A name that has no room at first is tried again at each of the `zooms`."""
    size = _size(layout)
    uses: Sequence[LinkUse | SpectrumUse] = view.plan.link_use
    shades = _shades(max((use.channels for use in uses), default=0), max(size, 0.55))
    tops = [shade.most for shade in shades]
    links = [
        DrawnLink(use, line, shades[bisect_left(tops, use.channels)])
        for use, line in zip(uses, layout.lines, strict=True)
    ]
    sites = _sites(view, layout, links, size, zooms)
    if len(links) <= _MOST_LINKS_WITH_COUNTS and _has_room(layout):
        links = list(_with_badges(links, sites))
    used = {mark for site in sites for mark, _ in site.marks}
    marks = [mark for mark in MARK_NAMES if mark in used]
    return Map(layout, size, links, sites, sorted({link.shade for link in links}), marks)


def _sites(
    view: View, layout: Layout, links: Sequence[DrawnLink], size: float, zooms: Sequence[int]
) -> list[DrawnSite]:
    equipment = view.stock
    most = max((row.regenerators for row in equipment), default=0)
    most_terminals = max((row.terminals for row in equipment), default=0)
    marks = [_marks(row, most, most_terminals, size) for row in equipment]
    with_counts = len(equipment) <= _MOST_SITES_WITH_COUNTS and _has_room(layout)
    texts = [[shortened(view.network.label(row.site)), *_counts(row) * with_counts] for row in equipment]
    busiest = sorted(range(len(equipment)), key=lambda k: -equipment[k].regenerators - equipment[k].terminals)
    spots = [
        Spot(layout.points[equipment[k].site], marks[k][0][1], texts[k] if rank < _MOST_NAMES else ())
        for rank, k in enumerate(busiest)
    ]
    widths = [link.width for link in links]
    placed = place_labels(layout, widths, spots, zooms)
    if with_counts and sum(label.zoom == 1 for label in placed.values()) < len(spots):
        # The counts crowded out a name.
        placed = place_labels(layout, widths, [spot._replace(lines=spot.lines[:1]) for spot in spots], zooms)
    labels = {busiest[rank]: label for rank, label in placed.items()}
    return [
        DrawnSite(row, layout.points[row.site], marks[k], row.site in layout.guessed, texts[k], labels.get(k))
        for k, row in enumerate(equipment)
    ]


def _has_room(layout: Layout) -> bool:
    return float(layout.width * layout.height) >= _LEAST_AREA_FOR_COUNTS * len(layout.points)


def _size(layout: Layout) -> float:
    if len(layout.points) < 2:
        return 1.0
    points = np.array(list(layout.points.values()))
    to_nearest = KDTree(points).query(points, k=[2])[0]
    return min(1.0, max(0.3, (float(np.median(to_nearest)) / 34) ** 0.75))


def _marks(
    row: SiteStock, most_regenerators: int, most_terminals: int, size: float
) -> list[tuple[Mark, float]]:
    if row.regenerators:
        radius = 7.5 + 6.5 * math.sqrt(row.regenerators / most_regenerators)
        return [("regenerator", size * radius), *[(row.mark, size * 3.4)] * bool(row.terminals)]
    if row.mark == "transponder":
        return [(row.mark, size * (4.5 + 5 * math.sqrt(row.terminals / most_terminals)))]
    return [(row.mark, size * _RADII[row.mark])]


def _counts(row: SiteStock) -> list[str]:
    kinds = ("regenerator", row.regenerators), (row.mark, row.terminals)
    counts = [f"{_SIGNS[mark]} {count:,}" for mark, count in kinds if count]
    return ["  ".join(counts)] if counts else []


def _shades(most: int, size: float) -> list[Shade]:
    """Return a shade for unlit links, and up to five for round, equal steps up to `most` channels."""
    colours = palette.LINK_SHADES
    step = math.ceil(most / len(colours)) or 1
    unit = 10 ** len(str(step)) // 20 if step > 10 else 1
    step = math.ceil(step / unit) * unit
    count = math.ceil(most / step)
    shades = [Shade(0, "0 (dark)", palette.UNLIT, 1.1)]
    for k in range(count):
        low, high = k * step + 1, min((k + 1) * step, most)
        level = round(k * (len(colours) - 1) / (count - 1)) if count > 1 else 2
        name = f"{low:,}–{high:,}" if low < high else f"{low:,}"
        shades.append(Shade(high, name, colours[level], size * (2 + 1.4 * level)))
    return shades


def _with_badges(links: Sequence[DrawnLink], sites: Sequence[DrawnSite]) -> Iterator[DrawnLink]:
    """Give each lit link a badge near its middle, clear of sites, names and other badges."""
    taken: list[shapely.Geometry] = [shapely.Point(site.at).buffer(site.marks[0][1] + 2) for site in sites]
    taken += [
        shapely.box(*np.add(site.label.box, site.at * 2))
        for site in sites
        if site.label and site.label.zoom == 1
    ]
    for link in links:
        line, radius = shapely.LineString(link.line[0]), 0.42 * text_width(str(link.use.channels)) + 5
        spots = (line.interpolate(share, normalized=True) for share in (0.5, 0.6, 0.4, 0.7, 0.3))
        spot = next((spot for spot in spots if shapely.distance(spot, taken).min() > radius), None)
        if spot and link.use.channels:
            taken.append(spot.buffer(radius))
            link = link._replace(badge=(spot.x, spot.y))
        yield link

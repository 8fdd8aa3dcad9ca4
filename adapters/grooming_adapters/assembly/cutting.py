"""Which places are near a point or a route, anywhere on Earth."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import shapely
from numpy.typing import NDArray

from grooming_adapters.assembly.draft import Span
from grooming_topologies.geometry import EARTH_RADIUS_M, chord_m, geodesic_km, in_space
from grooming_topologies.network import Point

_METRES_PER_DEGREE = math.radians(EARTH_RADIUS_M)
_SLACK_M = 0.05  # for rounding, so that a snap of 0 still finds a site that is on the route


class Places:
    """Named points, added one by one, that are found from within `snap_m` metres."""

    def __init__(self, snap_m: float) -> None:
        self.points: dict[str, Point] = {}
        self._reach = snap_m + _SLACK_M
        self._cells: dict[tuple[int, ...], list[str]] = defaultdict(list)

    def add(self, name: str, point: Point) -> str:
        """Add a point, and return its name."""
        self.points[name] = point
        self._cells[tuple(int(axis // self._reach) for axis in in_space(point))].append(name)
        return name

    def nearest(self, point: Point) -> str:
        """Return the name of the nearest point within reach, or ""."""
        around = product(
            *(range(k - 1, k + 2) for k in (int(axis // self._reach) for axis in in_space(point)))
        )
        gaps = [(chord_m(point, self.points[name]), name) for c in around for name in self._cells.get(c, ())]
        gap, name = min(gaps, default=(math.inf, ""))
        return name if gap <= self._reach else ""


class Cutter:
    """Cuts routes at the places that they pass within `snap_m` metres."""

    def __init__(self, places: Mapping[str, Point], snap_m: float) -> None:
        self._names, self._points = list(places), np.array(list(places.values()))
        self._reach = snap_m + _SLACK_M
        # A copy of each place a turn to either side serves routes that cross the date line.
        copies = [self._points + np.array([turn, 0]) for turn in (0, -360, 360)]
        self._tree = shapely.STRtree(np.asarray(shapely.points(np.concatenate(copies))))

    def pieces(self, span: Span) -> Iterator[Span]:
        """Yield a span's pieces from place to place. They share its length, prices and loss."""
        line = span.geometry or ()
        stops = [(0.0, span.source), *sorted(self._passed(span)), (len(line) - 1.0, span.target)]
        whole_km = geodesic_km(line)
        for (start, source), (end, target) in pairwise(stops):
            part = (_at(line, start), *line[math.floor(start) + 1 : math.ceil(end)], _at(line, end))
            share = geodesic_km(part) / whole_km if len(stops) > 2 and whole_km else 1
            km, amounts = span.length_km and round(span.length_km * share, 6), span.amounts.part(share)
            yield replace(span, source=source, target=target, length_km=km, geometry=part, amounts=amounts)

    def _passed(self, span: Span) -> Iterator[tuple[float, str]]:
        """Yield how far along each place is passed, counted in vertices, and its name."""
        line = np.array(span.geometry)
        line[:, 0] = np.unwrap(line[:, 0], period=360)
        narrowest = max(math.cos(math.radians(np.abs(line[:, 1]).max())), 0.01)
        degrees = 1.1 * self._reach / _METRES_PER_DEGREE / narrowest
        last = len(line) - 1
        for found in self._tree.query(shapely.LineString(line), "dwithin", degrees):
            turn, index = divmod(int(found), len(self._names))
            name, (x, y) = self._names[index], self._points[index]
            offsets = line - np.array([x + (0, -360, 360)[turn], y])
            metres = offsets * np.array([math.cos(math.radians(y)), 1]) * _METRES_PER_DEGREE
            for along, from_start, to_end in _approaches(metres, self._reach):
                is_own_end = (from_start and name == span.source) or (to_end and name == span.target)
                if 0 < along < last and not is_own_end:
                    yield along, name


def _approaches(line: NDArray[np.float64], reach: float) -> Iterator[tuple[float, bool, bool]]:
    """Yield the nearest position of each stretch within `reach` of (0, 0), and if it includes either end."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    shares = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12), 0, 1)
    gaps = np.hypot(*(starts + shares[:, None] * steps).T)
    inside = np.hypot(*line.T) <= reach
    near = np.flatnonzero(gaps <= reach)
    for stretch in np.split(near, np.flatnonzero(~inside[near[1:]]) + 1) if len(near) else ():
        best = stretch[gaps[stretch].argmin()]
        from_start, to_end = stretch[0] == 0 and inside[0], stretch[-1] == len(steps) - 1 and inside[-1]
        yield float(best + shares[best]), bool(from_start), bool(to_end)


def _at(line: tuple[Point, ...], along: float) -> Point:
    index, share = int(along), along % 1
    if not share:
        return line[index]
    (x, y), (next_x, next_y) = line[index : index + 2]
    return math.remainder(x + share * math.remainder(next_x - x, 360), 360), y + share * (next_y - y)

"""Sites, links, and what they carry, as GIS layers, in WGS 84."""

import errno
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from grooming.outputs.table import Table
from grooming.outputs.view.base import View
from grooming_topologies.network import Point, Route
from grooming_topologies.wording import counted, listed

# Each route repeats every bend of its links, which on a surveyed network can run to gigabytes.
_MOST_POINTS = 10_000_000

_Shape = list[list[Point]]  # the parts of a line, or one part with one point; empty if the place is unknown


class _Layer(NamedTuple):
    kind: str
    table: Table
    shapes: Iterable[_Shape]


def write_geojson(view: View, path: Path) -> None:
    """Write one collection, in which each feature's `kind` says what it is: a site, a link, and so on."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        lead = "\n"
        for kind, table, shapes in _layers(view):
            for record, shape in zip(table.records(), shapes, strict=True):
                properties = {"kind": kind, **record}
                file.write(
                    lead + encode({"type": "Feature", "properties": properties, "geometry": _json(shape)})
                )
                lead = ",\n"
        file.write("\n]}\n")


def write_geopackage(view: View, path: Path) -> None:
    """Write a layer for each kind of feature."""
    import geopandas
    import pyogrio
    import shapely

    def geometry(shape: _Shape) -> shapely.Geometry | None:
        if not shape:
            return None
        return shapely.Point(shape[0][0]) if len(shape[0]) == 1 else shapely.MultiLineString(shape)

    types = {str: object, int: "Int64", float: "float64"}
    for kind, table, shapes in _layers(view):
        frame = geopandas.GeoDataFrame(list(table.rows), columns=table.keys, dtype=object).astype(
            {column.key: types[column.type] for column in table.columns}
        )
        frame.insert(0, "kind", kind)
        frame = frame.set_geometry(geopandas.GeoSeries(list(map(geometry, shapes)), crs="EPSG:4326"))
        try:
            pyogrio.write_dataframe(
                frame,
                path,
                layer=f"{kind}s",
                driver="GPKG",
                geometry_type="Point" if kind == "site" else "MultiLineString",
                dataset_options={"VERSION": "1.2"},  # older QGIS releases warn of anything later
            )
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise _plain(error) from error


def _plain(error: Exception) -> OSError:
    """GDAL's message quotes the SQL that failed, which tells the user nothing."""
    if any(words in str(error) for words in ("disk is full", "disk I/O error", "No space left")):
        return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    return OSError("the GeoPackage could not be completed; check the disk, or write .geojson")


def _layers(view: View) -> Iterator[_Layer]:
    network = view.network
    places = {site.id: _wrapped(site.coordinates) for site in network.sites if site.coordinates}
    if unplaced := [network.label(site) for site in network.site if site not in places]:
        warnings.warn(
            f"no coordinates for {counted(len(unplaced), 'site')} ({listed(unplaced)}): in the GIS file, "
            f"they and their links have no geometry, and {view.noun}s are drawn past them",
            stacklevel=1,
        )
    bends: dict[tuple[str, str], Sequence[Point]] = {}
    for link in network.links:
        if link.geometry:
            line = list(map(_wrapped, link.geometry))
            bends[link.source, link.target], bends[link.target, link.source] = line, line[::-1]

    def along(route: Route, bends: Mapping[tuple[str, str], Sequence[Point]]) -> _Shape:
        points: list[Point] = []
        for site, onward in pairwise((*route, "")):
            if site in places:
                points.append(places[site])
            points += bends.get((site, onward), ())
        return _parts(points)

    for kind, table in view.layers().items():
        if kind == "site":
            yield _Layer(kind, table, ([[places[site]]] if site in places else [] for site in network.site))
            continue
        hops = (hop for route in table.places for hop in pairwise(route))
        if kind != "link" and bends and sum(len(bends.get(hop, ())) for hop in hops) > _MOST_POINTS:
            warnings.warn(
                f"to keep the GIS file small, {kind}s run straight from site to site; "
                "links keep their routes",
                stacklevel=1,
            )
            yield _Layer(kind, table, (along(route, {}) for route in table.places))
        else:
            yield _Layer(kind, table, (along(route, bends) for route in table.places))


def _wrapped(point: Point) -> Point:
    return (round(point[0] - 360, 9), point[1]) if point[0] > 180 else point


def _parts(points: Sequence[Point]) -> _Shape:
    """Return a line, cut where it crosses the 180th meridian, lest it be drawn the long way round."""
    if len(points) < 2:
        return []
    parts = [[points[0]]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge, width = (180.0 if x0 > 0 else -180.0), 360 - abs(x1 - x0)
            crossing = y0 + (y1 - y0) * abs(edge - x0) / width if width else y0
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        if (x1, y1) != parts[-1][-1]:
            parts[-1].append((x1, y1))
    # Two sites in one building still have a link between them.
    return [part for part in parts if len(part) > 1] or [[points[0]] * 2]


def _json(shape: _Shape) -> dict[str, object] | None:
    if not shape:
        return None
    if len(shape) > 1:
        return {"type": "MultiLineString", "coordinates": shape}
    if len(shape[0]) > 1:
        return {"type": "LineString", "coordinates": shape[0]}
    return {"type": "Point", "coordinates": shape[0][0]}

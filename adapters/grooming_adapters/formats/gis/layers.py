"""GeoPackages and Shapefiles, zipped or not, through GeoPandas."""

import warnings
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from grooming_adapters.files.decoding import GEOPACKAGE, SHAPEFILE, code_page, read_bytes
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis.features import Feature, in_degrees
from grooming_adapters.formats.gis.geojson import feature_of
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LINKS, MAX_SITES, check_limit

_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_SAMPLE = 1_000_000
_LANGUAGE_DRIVER = 29  # the byte of a .dbf that names its code page; 0 and "W" name none


def recognises(source: Source) -> bool:
    """Return whether a file is a GeoPackage or a Shapefile, or an archive with one in it."""
    return any(data.startswith((GEOPACKAGE, SHAPEFILE)) for data in (source.data, *source.members.values()))


def features(source: Source) -> list[Feature]:
    """Return the features of every layer, in degrees."""
    from tempfile import TemporaryDirectory

    found: list[Feature] = []
    for place, parts in _datasets(source):
        # GDAL gives meaning to some paths, URLs among them, so it sees only a copy under a plain name.
        with TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for suffix, data in parts.items():
                Path(folder, "map" + suffix).write_bytes(data)
            try:
                found += _layers(Path(folder, "map" + next(iter(parts))), place, source.notices)
            except InputError:
                raise
            except Exception as error:  # GDAL, SQLite and GEOS raise many kinds
                reason = " ".join(str(error).replace(folder, "").split())[:200]
                raise InputError(f"{place}: cannot be read ({reason}); export it again") from None
    return found


def _datasets(source: Source) -> Iterator[tuple[str, dict[str, bytes]]]:
    """Yield the place of each data set, and its files by suffix, the main one first."""
    for name, data in (source.members or {"": source.data}).items():
        place = f"{source.name}, {name}" if name else source.name
        if data.startswith(GEOPACKAGE):
            yield place, {".gpkg": data}
        elif data.startswith(SHAPEFILE) and not name.lower().endswith(".shx"):
            parts = {".shp": data, **(_packed_parts(source, name) if name else _parts_beside(source.path))}
            if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
                raise InputError(f"{place}: its {missing[0]} file is missing; keep it beside the .shp")
            yield place, _with_encoding(parts, place, source.notices)


def _with_encoding(parts: dict[str, bytes], place: str, notices: list[str]) -> dict[str, bytes]:
    """Add a .cpg if there is none. GDAL would take Latin-1, whatever the text looks like."""
    table = parts[".dbf"]
    records = table[int.from_bytes(table[8:10], "little") :][:_SAMPLE]
    if ".cpg" in parts or records.isascii():
        return parts
    # A long name may be cut in the middle of a letter.
    if len(records.decode("utf-8", "ignore").encode()) > len(records) - sum(b > 127 for b in records) / 10:
        return {**parts, ".cpg": b"UTF-8"}
    if table[_LANGUAGE_DRIVER : _LANGUAGE_DRIVER + 1] not in (b"\0", b"W") or not (
        page := code_page(records)
    ):
        return parts
    notices.append(f"{place} has no .cpg file, so its names were read as Windows-{page[2:]}; check them")
    return {**parts, ".cpg": page.upper().encode()}


def _parts_beside(path: Path) -> dict[str, bytes]:
    beside = (path.with_suffix(case(suffix)) for suffix in _PARTS for case in (str.upper, str.lower))
    return {
        part.suffix.lower(): read_bytes(part) for part in beside if part.is_file() and part.stat().st_size
    }


def _packed_parts(source: Source, name: str) -> dict[str, bytes]:
    stem = name.lower().removesuffix(".shp")
    return {
        suffix: data
        for member, data in source.members.items()
        if (suffix := PurePosixPath(member).suffix.lower()) in _PARTS and member.lower() == stem + suffix
    }


def _layers(path: Path, file: str, notices: list[str]) -> Iterator[Feature]:
    import geopandas
    import pyogrio

    for layer, geometry_type in pyogrio.list_layers(path):
        if geometry_type is None:
            notices.append(
                f"{file}: ignored the table {layer!r}, which has no geometry; export it as CSV to use it"
            )
            continue
        place = f"{file}, layer {layer!r}" if path.suffix == ".gpkg" else file
        about = pyogrio.read_info(path, layer=layer)
        is_sites = "Point" in geometry_type
        check_limit(about["features"], MAX_SITES if is_sites else MAX_LINKS, "features", place)
        frame = geopandas.read_file(path, layer=layer, fid_as_index=True, max_features=MAX_LINKS + 1)
        if about["fid_column"] == "id":
            frame["id"] = frame.index
        found = [
            feature_of(
                entry,
                f"{place}, feature {number}",
                layer if path.suffix == ".gpkg" else Path(file).stem.rpartition(", ")[2],
            )
            for number, entry in enumerate(frame.iterfeatures(na="drop", drop_id=True), 1)
        ]
        if frame.crs is None or "undefined" in frame.crs.name.lower():
            notices.append(f"{place} names no coordinate system; took it as WGS 84 degrees")
            yield from found
        else:
            yield from in_degrees(found, frame.crs, place)

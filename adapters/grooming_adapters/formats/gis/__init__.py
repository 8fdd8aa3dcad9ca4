"""Maps of fibre routes and sites: OFDS, GeoJSON, KML, GeoPackage and Shapefile."""

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gis import geojson, kml, layers
from grooming_adapters.formats.gis.features import add_features
from grooming_topologies.errors import InputError

_KINDS = (geojson, kml, layers)


def _read(source: Source, draft: Draft) -> None:
    kind = next((kind for kind in _KINDS if kind.recognises(source)), None)
    if kind is None:
        raise InputError(f"{source.name}: not GeoJSON, KML, a GeoPackage or a Shapefile; export it as one")
    if kind is geojson:
        geojson.record_keys(source, draft.usage)
    add_features(kind.features(source), source.name, draft)


READER = Reader("gis", lambda source: any(kind.recognises(source) for kind in _KINDS), _read)

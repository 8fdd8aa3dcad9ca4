"""The readers, and which of them a file needs."""

import re
from contextlib import suppress
from functools import cache

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.source import Source
from grooming_adapters.formats import (
    gexf,
    gis,
    gml,
    gnpy,
    graphml,
    net2plan,
    node_link,
    ofds,
    plan,
    sheets,
    sndlib,
)
from grooming_adapters.formats.records import netbox, openroadm, tapi
from grooming_adapters.plugins import guard, load_plugins, skipping
from grooming_topologies.errors import InputError
from grooming_topologies.wording import listed

# In the order in which they are asked: the particular before the general.
BUILT_IN: tuple[Reader, ...] = tuple(
    module.READER
    for module in (
        graphml,
        gexf,
        gml,
        plan,
        sndlib,
        net2plan,
        openroadm,
        tapi,
        netbox,
        ofds,
        gis,
        gnpy,
        node_link,
        sheets,
    )
)
OTHER_NAMES = {
    **dict.fromkeys(("csv", "tsv", "xls", "xlsx", "ods"), "table"),
    **dict.fromkeys(("geojson", "geopackage", "gpkg", "shapefile", "shp", "kml", "kmz"), "gis"),
    "n2p": "net2plan",
    "topohub": "node-link",
}
_GROUP = "grooming.readers"
_UNREAD_FORMATS = {
    r"(?:(?://|#).*\s*+|/\*[\s\S]*?\*/\s*+)*+(?:strict\s+)?(?:di)?graph(?:\s*\"[^\"]*\"|\s+[\w.]+)?\s*\{": (
        "Graphviz's DOT",
        "convert it with Graphviz's gv2gml",
    ),
    r"(?:%.*\s*+)*+\*(?:network|vertices)\b": (
        "Pajek's",
        "open it in Gephi or NetworkX, and save it as GraphML",
    ),
    r"(?=[\s\S]*^NODE \S+\s)(?=[\s\S]*^\s*NODES \S+ \S+)(?=[\s\S]*^LINK \S)": (
        "Network Weathermap's",
        "list its links in a table with the columns from, to and km",
    ),
    r"(?:#.*\s*+)*+\[\[?[\w. \"-]+\]\]?\s+(?:#.*\s*+)*+[\w-]+ *=": (
        "TOML or INI",
        "convert it to JSON or CSV",
    ),
    r"%PDF-": ("PDF", "export the table itself, as CSV or a workbook"),
}
_YAML_LINE = re.compile(r"\s*(-( |$)|---|[\w\"'][\w\"' .-]*:( |$))")
_YAML_SHARE = 0.8  # of the lines, above which a file is not a table with a few remarks


@cache
def readers() -> tuple[Reader, ...]:
    """Return every reader, in the order in which they are asked: plugins first."""
    return (*load_plugins(_GROUP, Reader), *BUILT_IN)


def reader_named(format: str) -> Reader:
    """Return the reader that `--format` names."""
    for reader in readers():
        if reader.name.lower() in (format.lower(), OTHER_NAMES.get(format.lower())):
            return reader
    raise InputError(f"there is no format {format!r}; use one of {_format_names()}")


def reader_of(source: Source) -> Reader:
    """Return the first reader that recognises a file."""
    for plugin in (reader for reader in readers() if reader not in BUILT_IN):
        # An InputError means that the file is at fault, as a built-in reader will say.
        with skipping(plugin.name, _GROUP), suppress(InputError):
            if plugin.recognises(source):
                return plugin
    refuse_unread_format(source)
    for reader in BUILT_IN:
        if reader.recognises(source):
            return reader
    raise InputError(
        f"{source.name}: the format is not recognised; those that can be read are {_format_names()}"
    )


def read_with(reader: Reader, source: Source, draft: Draft) -> None:
    """Add a file to a draft. A plugin that fails gives an `InputError`."""
    if reader in BUILT_IN:
        reader.read(source, draft)
        return
    mend = "check the file, or choose another reader with --format"
    with guard(f"{source.name}: the plugin reader {reader.name!r}", mend, InputError):
        reader.read(source, draft)


def _format_names() -> str:
    return listed(sorted({reader.name for reader in readers()}), 99)


def refuse_unread_format(source: Source) -> None:
    """Raise `InputError` if a file is in a format that is known, but not read."""
    top = source.text[:20_000].lstrip()
    found = [
        kind for start, kind in _UNREAD_FORMATS.items() if re.match(start, top, re.IGNORECASE | re.MULTILINE)
    ]
    lines = [line for line in top.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    if (
        sum(bool(_YAML_LINE.match(line)) for line in lines) > _YAML_SHARE * len(lines) > 1
        and top[0] not in "{[<"
    ):
        found.append(("YAML", "convert it to JSON, as with `yq -o json`"))
    for name, mend in found:
        raise InputError(f"{source.name}: is in {name} format, which is not read; {mend}")

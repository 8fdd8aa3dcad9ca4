"""A sheet that lists sites, one a row."""

import re
from dataclasses import replace

from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.network_rows import site_of
from grooming_adapters.tables import Column, Hints, Sheet, Table
from grooming_adapters.tables.header import MOST_HEADINGS, Header, headers
from grooming_adapters.tables.vocabulary import ANGLE_PARTS, SITE, SWITCHING_FIELDS
from grooming_adapters.values.words import YES_NO, key_of
from grooming_topologies.finder import SiteFinder
from grooming_topologies.limits import MAX_SITES, check_limit
from grooming_topologies.network import Network

_SITE_WORDS = re.compile(r"site|node|location|cities|pops?\b", re.IGNORECASE)
_ANGLE_PARTS = {word: part for part, words in ANGLE_PARTS.items() for word in words.split(", ")}
_ANGLE_PARTS |= {**dict.fromkeys("'′", "minutes"), **dict.fromkeys('"″', "seconds")}
_SIDES = {"latitude_side": {"N", "S", "NORTH", "SOUTH"}, "longitude_side": {"E", "W", "EAST", "WEST"}}
_AXIS = re.compile(r"^(lat|long?|lng)(itude)?|[\s_/()\[\].]", re.IGNORECASE)


def find_sites(sheet: Sheet, hints: Hints) -> Table | None:
    """Return the list of sites in a sheet, or None."""
    keys = ("id", "name")
    shapes: list[tuple[str, ...]] = [
        (key, *at) for at in (("latitude", "longitude"), ("x", "y")) for key in keys
    ]
    for shape in (*shapes, keys, *((key,) for key in keys)):
        for header in headers(sheet, SITE, shape, hints.usage):
            table = _with_angle_parts(header).table(SITE, shape, hints)
            if table is not None and (len(shape) > 1 or _is_of_sites(table)):
                return table
    return None


def add_sites(table: Table, draft: Draft) -> None:
    """Add the sites in a list. One with limits and no coordinates need not have every site."""
    if draft.demands_only:
        return
    check_limit(len(table), MAX_SITES, "sites", table.sheet.place)
    table.record(draft.usage, "sites")
    table.required = table.required[:1]
    is_partial = _has_limits(table) and not table.columns.keys() & {"latitude", "x"}
    earlier = SiteFinder(Network(tuple(draft.sites.values()), ()))
    for row in table.rows():
        site = site_of(draft, row, row.text("id") or row.required("name"))
        may_be_name = "id" not in table.columns or (is_partial and site.id not in draft.sites)
        if may_be_name and len(same := earlier.matches(site.id)) == 1:
            site = replace(site, id=same[0], name=draft.sites[same[0]].name)
        if not is_partial:
            draft.partial_sites.pop(site.id, None)
        elif site.id not in draft.sites:
            draft.partial_sites[site.id] = row.place
        draft.add_site(site, row.place)
    draft.notices += table.notices
    answers = {key_of(cell) for cell in table.cells("regeneration")}
    if "" in answers and all(map(YES_NO.get, answers - {""})):  # ticks, where a gap may mean no
        heading = table.columns["regeneration"].heading
        draft.notices.append(
            f"{table.sheet.place}: an empty cell under {heading!r} sets no limit; fill in any that does"
        )
    if table.columns.keys() & {"x", "y"} and "latitude" not in table.columns:
        draft.notices.append(
            f"{table.sheet.place}: x and y serve only for drawing; head degrees longitude and latitude"
        )


def _is_of_sites(table: Table) -> bool:
    """Names alone may be those of anything, as may names and types on one of a workbook's sheets."""
    has_only_types = table.columns.keys() & SWITCHING_FIELDS.roles.keys() == {"site_type"}
    is_telling = _has_limits(table) and not (has_only_types and table.sheet.name)
    return is_telling or bool(_SITE_WORDS.search(table.sheet.title))


def _has_limits(table: Table) -> bool:
    return not SWITCHING_FIELDS.roles.keys().isdisjoint(table.columns)


def _with_angle_parts(header: Header) -> Header:
    """Give a latitude or a longitude the columns that follow it, headed like "Min", "Lat '" or "N/S"."""
    given, axis = {}, ""
    for index, heading in enumerate(header.cells[:MOST_HEADINGS]):
        meant = SITE.meaning(heading)
        field = meant.field if meant else axis
        part = _ANGLE_PARTS.get(_AXIS.sub("", heading).lower())
        if axis and part and field.startswith(axis):
            given[f"{axis}_{part}"] = Column(index, heading)
        else:
            axis = field if meant and field in ("latitude", "longitude") else ""
    # Other columns are headed "M" or "Ref" too, and may follow the coordinates by chance.
    has_minutes = {"latitude_minutes", "longitude_minutes"} <= given.keys()
    cells = header.evidence(Hints()).cells
    return replace(
        header,
        given={
            field: column
            for field, column in given.items()
            if (
                set(map(str.upper, cells(column.index).values())) <= _SIDES[field]
                if field in _SIDES
                else has_minutes
            )
        },
    )

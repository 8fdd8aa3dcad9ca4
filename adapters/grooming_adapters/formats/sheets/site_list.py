"""The sheets that list sites, one a row, and sites that share a name."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.network_rows import site_of
from grooming_adapters.tables import Column, Hints, Row, Sheet, Table
from grooming_adapters.tables.header import MOST_HEADINGS, Header, headers
from grooming_adapters.tables.vocabulary import ANGLE_PARTS, SITE, SWITCHING_FIELDS
from grooming_adapters.usage import Usage
from grooming_adapters.values.words import YES_NO, key_of
from grooming_topologies.finder import folded
from grooming_topologies.limits import MAX_SITES, check_limit
from grooming_topologies.wording import listed

_SITE_WORDS = re.compile(
    r"site|node|location|cities|pops?\b|standort|knoten|\borte\b|siti|nodo|nodi|n(oe|œ)ud|sed[ei]",
    re.IGNORECASE,
)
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


def lists_in_use(tables: Sequence[Table], named: Collection[str], usage: Usage) -> list[Table]:
    """Return the lists that are of the network's sites, where the file's other tables have `named` some.

    Customers and contracts have ids and names too. So a list that is not called one of sites must add a site
    that is named, or else be the only kind there is.
    """
    if chosen := [table for table in tables if usage.chose(table.sheet.name)]:
        return chosen
    keys = [
        {folded(cell) for field in ("id", "name") for cell in table.cells(field)} - {""} for table in tables
    ]
    kept = {k for k, table in enumerate(tables) if _SITE_WORDS.search(table.sheet.title)}
    located = {k for k, table in enumerate(tables) if table.columns.keys() & {"latitude", "x"}}
    if not named:
        kept |= located or (set() if kept else set(range(len(tables))))
    missing = set(named).difference(*(keys[k] for k in kept))
    for k in sorted(range(len(tables)), key=lambda k: (k not in located, -len(keys[k] & missing))):
        is_mostly_named = len(keys[k].intersection(named)) >= len(tables[k]) / 2
        says_more = _has_limits(tables[k]) or (k in located and not kept & located)
        if (keys[k] & missing and (is_mostly_named or k in located)) or (
            says_more and not keys[k].isdisjoint(named)
        ):
            kept.add(k)
            missing -= keys[k]
    return [table for k, table in enumerate(tables) if k in kept]


def add_sites(table: Table, draft: Draft) -> None:
    """Add the sites in a list. One with limits and no coordinates need not have every site."""
    if draft.demands_only:
        return
    check_limit(len(table), MAX_SITES, "sites", table.sheet.place)
    table.record(draft.usage, "sites")
    table.required = table.required[:1]
    is_partial = _has_limits(table) and not table.columns.keys() & {"latitude", "x"}
    earlier = draft.finder()
    namesakes = Namesakes(table, {"name": "region"})
    namesakes.record(draft.usage, draft.notices)
    for row in table.rows():
        if namesakes.shared and row.text("name"):
            row = row.with_text("name", namesakes.name(row, "name"))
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


class Namesakes:
    """Tells apart the towns of one name in a table, by the state or the country that stands beside each.

    `regions` gives, for each field that names a site, the field of its region. `known` are folded names.
    """

    def __init__(self, table: Table, regions: Mapping[str, str], known: Collection[str] = ()) -> None:
        self._table, self._regions, self._known = table, regions, known
        spellings: dict[str, dict[str, str]] = defaultdict(dict)
        for cells in table.sheet.rows[table.first :] if table.columns.keys() & regions.values() else ():
            row = Row(cells, table.columns, "")
            for field in regions:
                if row.text(field) and (full := self._in_full(row, field)) != row.text(field):
                    spellings[folded(row.text(field))].setdefault(folded(full), full)
        self.shared = {name: list(found.values()) for name, found in spellings.items() if len(found) > 1}

    def name(self, row: Row, field: str) -> str:
        """Return "Portland, OR" where "Portland" would not do."""
        name, full = row.required(field), self._in_full(row, field)
        if folded(name) in self.shared and full == name:
            raise row.error(field, f"{name!r} may be {listed(self.shared[folded(name)])}; fill in which")
        return full if folded(name) in self.shared or folded(full) in self._known else name

    def record(self, usage: Usage, notices: list[str]) -> None:
        """Say which sites were told apart, and by which columns."""
        if not self.shared:
            return
        sheet, row = self._table.sheet, Row((), self._table.columns, "")
        for field in self._regions.values():
            for cell in row.each(field):
                usage.record(sheet.file, sheet.section, "column", cell.columns[field].heading, "region")
        names = [repr(full) for found in self.shared.values() for full in found]
        notices.append(f"{sheet.place}: took {listed(names, 6)} for different sites")

    def _in_full(self, row: Row, field: str) -> str:
        region = self._regions[field]
        return ", ".join(
            (row.text(field), *(cell.text(region) for cell in row.each(region) if cell.has(region)))
        )


def _is_of_sites(table: Table) -> bool:
    """Names alone may be those of anything, as may names and types on one of a workbook's sheets."""
    has_only_types = table.columns.keys() & SWITCHING_FIELDS.roles.keys() == {"site_type"}
    is_telling = _has_limits(table) and not (has_only_types and table.sheet.name)
    is_netbox = "status" in table.columns and "facility" in map(str.lower, table.header)
    return is_telling or is_netbox or bool(_SITE_WORDS.search(table.sheet.title))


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

"""GNPy's workbook: the sheets Nodes, Links and Service."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grooming_adapters.assembly.demand_rows import hand_off_of, max_latency_of, protection_of, year_of
from grooming_adapters.assembly.draft import Amounts, Draft
from grooming_adapters.assembly.network import settle_positions
from grooming_adapters.assembly.network_rows import amounts_of, fibre_pairs_of, with_limits
from grooming_adapters.formats.gnpy.services import Services
from grooming_adapters.formats.gnpy.topology import LineSystem
from grooming_adapters.tables import Fields, Hints, Role, Row, Sheet, Table, find_table, no_table, readable
from grooming_adapters.tables.vocabulary import DEMAND, EDGE, SWITCHING_FIELDS
from grooming_adapters.values.headings import labels_of
from grooming_adapters.values.units import KM_PER
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site
from grooming_topologies.wording import counted, listed

_DEFAULT_KM = 80.0  # GNPy's, for an empty distance
# These columns, and the sheets Eqpt and Roadms, are for GNPy itself, when it checks the signal.
_OPTICAL = re.compile(r"fiber type|lineic att|con_in|con_out|pmd|(booster|preamp)_restriction", re.IGNORECASE)
_SHEETS = {
    "Nodes": (
        Fields(
            name="city",
            latitude="latitude",
            longitude="longitude",
            type="type",
            **{n: SWITCHING_FIELDS.roles[n] for n in ("switching", "regeneration", "passive", "node")},
        ),
        ("name",),
    ),
    "Links": (
        Fields(
            source="node a",
            target="node z",
            length=Role("distance", units=KM_PER, several=True),  # east, then west
            fibre=Role("fiber type", several=True, unused=True),
            **{name: EDGE.roles[name] for name in ("fibre_pairs", "risks", *Amounts._fields)},
        ),
        ("source", "target"),
    ),
    "Service": (
        Fields(
            id="route id",
            source="source",
            target="destination",
            transceiver=Role("trx type", unused=True),
            **{name: DEMAND.roles[name] for name in ("protection", "max_latency_ms", "hand_off", "year")},
            diverse_from="routing disjoint from",
            path="routing path",
            loose="routing is loose",
            gbps="path bandwidth",
        ),
        ("id", "source", "target"),
    ),
}


def is_gnpy_workbook(sheets: Sequence[Sheet]) -> bool:
    """Return whether sheets have GNPy's own names and headings, not just those of any list of links."""
    nodes, links, service = (_table(sheets, name) for name in _SHEETS)
    if nodes is None or links is None:
        return service is not None and "transceiver" in service.columns
    roles = set(map(str.upper, nodes.cells("type")))
    return "fibre" in links.columns or bool(roles & {"ROADM", "ILA", "FUSED"})


def add_workbook(sheets: Sequence[Sheet], file: str, draft: Draft) -> None:
    """Add the ROADMs as sites, the lines between them as links, and the services as demands."""
    readable(sheets, draft.usage)  # GNPy reads its own sheets even if they are hidden
    for sheet in (*_named(sheets, "Eqpt"), *_named(sheets, "Roadms")):
        draft.usage.record(file, "", "sheet", sheet.name, minor=True)
    service = _table(sheets, "Service")
    if not draft.demands_only and (service is None or _named(sheets, "Links")):
        _add_network(_required(sheets, "Nodes", file, draft), _required(sheets, "Links", file, draft), draft)
    if draft.demands_only or _named(sheets, "Service"):
        draft.postpone(lambda: _add_services(_required(sheets, "Service", file, draft), draft))


def _named(sheets: Sequence[Sheet], name: str) -> list[Sheet]:
    return [
        sheet for sheet in sheets if sheet.name.strip().lower() == name.lower() and any(map(any, sheet.rows))
    ]


def _table(sheets: Sequence[Sheet], name: str, hints: Hints | None = None) -> Table | None:
    return next((find_table(sheet, *_SHEETS[name], hints) for sheet in _named(sheets, name)), None)


def _required(sheets: Sequence[Sheet], name: str, file: str, draft: Draft) -> Table:
    if not _named(sheets, name):
        raise InputError(f"{file}: has no sheet {name!r}; add one, as GNPy's examples have it")
    if (table := _table(sheets, name, draft.hints())) is None:
        raise no_table(file, _named(sheets, name), *_SHEETS[name])
    table.record(draft.usage, {"Nodes": "sites", "Links": "links", "Service": "demands"}[name])
    optical = (label for label in labels_of(table.header) if _OPTICAL.match(label))
    draft.usage.record_all(file, table.sheet.section, "column", optical, {}, minor=True)
    if table.sheet.hidden:
        draft.notices.append(f"{table.sheet.place} is hidden, and was read as GNPy reads it")
    return table


def _rows(table: Table, notices: list[str]) -> Iterator[Row]:
    """Yield the rows that GNPy reads: those whose first cell is filled."""
    skipped = []
    for row in table.rows():
        if row.text(table.required[0]):
            yield row
        else:
            skipped.append(row.place)
    if skipped:
        notices.append(
            f"skipped {counted(len(skipped), 'row')} with an empty first cell, as GNPy does: "
            + listed(skipped, 1)
        )


def _add_network(nodes: Table, links: Table, draft: Draft) -> None:
    cities: dict[str, Row] = {}
    for row in _rows(nodes, draft.notices):
        if cities.setdefault(row.required("name"), row) is not row:
            raise row.error("name", f"{row.text('name')!r} is listed twice; give each its own name")
    lines, degree = _lines(links, cities, draft)
    # As in GNPy, a place is passed through if it has two links and is not said to be a ROADM.
    sites = [city for city, row in cities.items() if degree[city] != 2 or row.text("type").upper() == "ROADM"]
    for city in sites:
        x, y = cities[city].degrees("longitude"), cities[city].degrees("latitude")
        position = None if x is None or y is None else (x, y)
        draft.add_site(with_limits(Site(city, position=position), draft, cities[city]), cities[city].place)
    if untyped := [city for city, row in cities.items() if degree[city] == 2 and not row.text("type")]:
        draft.notices.append(
            f"took {listed(untyped)} for amplifiers, as GNPy does with two links and no Type; "
            "write ROADM there to make a site"
        )
    lines.add_links(dict.fromkeys(sites), draft)
    settle_positions(draft, called_degrees=True)


def _lines(links: Table, cities: dict[str, Row], draft: Draft) -> tuple[LineSystem, Counter[str]]:
    """Return both fibres of each row, and the number of rows at each city."""
    distance = links.columns.get("length")
    west = {"length": distance.others[0]} if distance and distance.others else {}
    lines = LineSystem()
    degree: Counter[str] = Counter()
    assumed = []
    for row in _rows(links, draft.notices):
        for end in links.required:
            if row.required(end) not in cities:
                raise row.error(
                    end, f"{row.text(end)!r} is not on the sheet 'Nodes'; add it, or mend the name"
                )
        a, z = row.text("source"), row.text("target")
        degree.update((a, z))
        east_km, west_km = row.length("length")[0], replace(row, columns=west).length("length")[0]
        if min(east_km or 0, west_km or 0) < 0:
            raise InputError(f"{row.place}: the distance is below 0; give 0 or more")
        if east_km is None:
            east_km = _DEFAULT_KM
            assumed.append(row.place)
        pairs, amounts = fibre_pairs_of(draft, row), amounts_of(draft, row, east_km)
        for way, start, end, km in (("east", a, z, east_km), ("west", z, a, west_km or east_km)):
            fibre = f"{row.place}, {way}"
            lines.km[fibre], lines.origin[fibre] = km, row.place
            lines.risks[fibre], lines.amounts[fibre] = row.items("risks"), amounts
            if pairs:
                lines.pairs[fibre] = pairs
            lines.next[start].append(fibre)
            lines.next[fibre].append(end)
    if assumed:
        draft.notices.append(
            f"{counted(len(assumed), 'span')} with no distance got GNPy's {_DEFAULT_KM:g} km: "
            + listed(assumed, 1)
        )
    return lines, degree


def _add_services(table: Table, draft: Draft) -> None:
    services = Services(draft)
    for row in _rows(table, draft.demand_notices):
        name = row.required("id")
        demand = Demand(
            row.required("source"),
            row.required("target"),
            gbps=row.number("gbps"),
            id=name,
            origin=row.place,
            protection=protection_of(row),
            diverse_from=row.items("diverse_from"),
            max_latency_ms=max_latency_of(row),
            hand_off=hand_off_of(row),
            year=year_of(row),
        )
        hops = [hop.strip() for hop in row.text("path").split("|") if hop.strip()]
        services.add(demand, hops, loose=row.text("loose").lower() != "no")
        if row.text("transceiver"):
            services.note("transceiver, spacing and power", name)
    services.finish()

"""From an inventory's rows to its entries."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from grooming_adapters.assembly.demand_rows import protection_of
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.sizes import Size, sizes_of
from grooming_adapters.assembly.status import Tally, status_of
from grooming_adapters.files.source import Source
from grooming_adapters.inventory.columns import SPECTRUM_FIELDS, inventory_tables
from grooming_adapters.inventory.entries import Entry, Fault, Inventory, Place
from grooming_adapters.inventory.identities import Part, Written, identified
from grooming_adapters.inventory.listings import ChannelCells
from grooming_adapters.reading import Reading
from grooming_adapters.tables import Row
from grooming_adapters.usage import AmbiguityError, Usage, column_flag
from grooming_adapters.values.units import USUAL_GBPS
from grooming_adapters.values.words import key_of
from grooming_topologies.clients import client_at
from grooming_topologies.errors import InputError
from grooming_topologies.finder import SiteFinder
from grooming_topologies.limits import MAX_LIGHTPATHS, check_limit
from grooming_topologies.network import Network, Route
from grooming_topologies.wording import counted

_UNLIT = {"dark", "unlit", "notlit", "released"}
_UNUSED = {"free", "available", "unused", "unassigned", "vacant"}
_PARTS: dict[str, Part] = {
    **dict.fromkeys(("working", "work", "worker", "primary", "main", "w"), "working"),
    **dict.fromkeys(("protection", "protect", "protecting", "backup", "standby", "secondary", "p"), "spare"),
}
_EVERYWHERE = {"", "*", "all", "any"}
_ONLY_OF_WORKING = {
    *SPECTRUM_FIELDS,
    "via",
    "mode",
    "width",
    "fibre_pair",
    "channel_id",
    "hand_over",
    "regenerated",
}


def with_inventory(reading: Reading, path: Path, usage: Usage, *, keep_demands: bool) -> Reading:
    """Return the reading with what is lit. Demands in the network's own file may be lit too, so they go."""
    inventory = read_inventory(path, reading.parallel_routes or reading.network, usage, reading.aliases)
    if reading.demands and not keep_demands:
        notice = (
            f"set aside {counted(len(reading.demands), 'demand')} in the network's own file; see --demands"
        )
        reading = replace(reading, demands=(), demand_notices=(notice,))
    return replace(reading, inventory=inventory)


def read_inventory(path: Path, network: Network, usage: Usage, aliases: Mapping[str, str]) -> Inventory:
    """Return the circuits in a table. A row that cannot be read is a fault, and does not stop the rest."""
    source, rows = Source(path), _Rows(network, aliases)
    if source.is_document:
        raise InputError(f"{path}: an inventory is a table; for a saved plan, use `grooming extend {path}`")
    written: list[Written] = []
    faults, notices, circuits = [], [], 0
    for table in inventory_tables(
        source, Draft(network=network, aliases=dict(aliases), usage=usage).hints(sites=True)
    ):
        check_limit(len(table), MAX_LIGHTPATHS, "live circuits", table.sheet.place)
        rows.cells = ChannelCells(table.columns)
        for row in table.rows():
            place = Place(table.sheet.place, int(row.place.rpartition(" ")[2]))
            try:
                found = list(rows.read(row, place))
            except AmbiguityError:
                raise
            except InputError as error:
                faults.append(Fault(str(error).removeprefix(f"{row.place}: "), (place,)))
            else:
                written += found
                circuits += sum(each.times for each in found)
                check_limit(circuits, MAX_LIGHTPATHS, "live circuits", row.place)
        notices += table.notices
    if not written and not faults:
        raise InputError(f"{path}: lists nothing that is lit; add its circuits, or leave out --live")
    notices += rows.tally.take_notices()
    entries = identified(written, notices)
    return Inventory(str(path), tuple(entries), tuple(faults), (*source.notices, *notices))


class _Rows:
    """Reads rows, and keeps count of what that assumed."""

    def __init__(self, network: Network, aliases: Mapping[str, str]) -> None:
        self._finder = SiteFinder(network, aliases)
        self._site, self._route = cache(self._finder.find), cache(self._finder.route)
        self.cells = ChannelCells({})
        self.tally = Tally()

    def read(self, row: Row, place: Place) -> Iterator[Written]:
        status = status_of(row)
        if key_of(status) in _UNLIT or (key_of(status) in _UNUSED and not row.has("volume")):
            self.tally.add("left out", "live row", "with the status", row.place, status)
            return
        if self.tally.leaves_out("live row", status, row.place):
            return
        is_rejected = key_of(status) == "rejected" or row.columns.keys().isdisjoint(SPECTRUM_FIELDS)
        name = row.text("id") or row.text("name") or row.text("demand_id")
        part = _PARTS.get(key_of(row.text("protection"))) or ("either" if protection_of(row) else None)
        for size in (self._as_client(row, size) for size in sizes_of(row)):
            entry = self._entry(row, place, name, size, is_rejected)
            if not size.number:
                self.tally.add("skipped", "live row", "with a count of 0", row.place)
            elif is_rejected or not (row.has("spare_route") or row.has("spare_channel")):
                yield Written(entry, 1 if entry.reserves else size.number, part, row.has("id"))
            else:
                yield Written(entry, size.number, "working", False)
                yield Written(self._entry(_spare(row), place, name, size, False), size.number, "spare", False)

    def _entry(self, row: Row, place: Place, name: str, size: Size, is_rejected: bool) -> Entry:
        units = row.whole("units", least=1) if row.is_filled("units") else None
        carries = size.gbps is not None or units is not None
        profit = row.number("profit") if row.is_filled("profit") else None
        if profit is not None and not 0 <= profit <= 1e15:
            raise row.error("profit", f"is {profit:g}; give 0 or more")
        ends, route = self._ends_and_route(row, carries or is_rejected)
        stops = self._sites(row, "hand_over") or self._sites(row, "regenerated")
        demand = row.text("demand_id")
        if "units" in row.columns and "demand_id" not in row.columns:  # in our own tables, 7.2 is of demand 7
            demand = name.rpartition(".")[0] if name.rpartition(".")[2].isdecimal() else ""
        kind = None if key_of(row.text("protection")) in _PARTS else protection_of(row)
        return Entry(
            place,
            name or ("" if carries else row.text("channel_id")),
            ends,
            () if is_rejected else self.cells.listings(row, carries=carries, stops=len(stops)),
            size.gbps,
            units,
            route,
            self._sites(row, "via"),
            stops,
            profit=1.0 if profit is None else profit,
            demand=(demand or None) if row.text("id") else None,
            protects=row.text("protects") if row.has("protects") else None,
            diverse_from=row.items("diverse_from"),
            rejection=(row.text("reason") or "rejected in the inventory") if is_rejected else None,
            rounded=not carries
            and row.text("status") == "reserved"
            and {"units", "regenerated"} <= row.columns.keys(),
            # Our own tables, which name each channel, give this status to one that is lit but empty too.
            held=key_of(row.text("status")) == "reserved" and not row.has("channel_id"),
            protection=kind if kind == "SNCP" or kind == "optical" else None,
            client=size.client,
        )

    def _as_client(self, row: Row, size: Size) -> Size:
        """Return a size in nominal Gb/s. A bare number is in Gb/s only if it is a rate that clients have."""
        gbps = size.gbps or size.volume or None
        client = client_at(gbps) if gbps and not size.client else None
        if size.volume:
            heading = (row.columns.get("volume") or row.columns["total"]).heading
            if size.volume not in USUAL_GBPS and not client:
                raise AmbiguityError(
                    f"{row.place}: {heading}: {size.volume:g} has no unit; write it like 10G, or give "
                    f"{column_flag('gbps', heading)} or {column_flag('mbps', heading)}"
                )
            self.tally.add(f"took {heading!r} to be in Gb/s in", "live row", "", row.place)
        if client is None:
            return size._replace(gbps=gbps)
        self.tally.add(f"took {gbps:g} Gb/s for the line rate of {client.name} in", "live row", "", row.place)
        return size._replace(gbps=client.gbps, client=None if client.is_ethernet else client.name)

    def _ends_and_route(self, row: Row, needs_ends: bool) -> tuple[Route, Route | None]:
        texts = row.text("source"), row.text("target")
        route = self._sites(row, "route")
        has_no_ends = all(text.lower() in _EVERYWHERE and not self._finder.matches(text) for text in texts)
        if has_no_ends and (route or not needs_ends):
            return route[:1] + route[-1:], route or None
        ends = self._site(row.required("source")), self._site(row.required("target"))
        if ends[0] == ends[1]:
            raise InputError(f"both ends are {texts[0]}; give two different sites")
        if route and set(ends).isdisjoint(route):  # only the sites on the way
            route = (ends[0], *route, ends[1])
        if route and {route[0], route[-1]} != set(ends):
            raise row.error("route", f"does not run from {texts[0]} to {texts[1]}; list both ends in it")
        return ends, route or None

    def _sites(self, row: Row, field: str) -> Route:
        try:
            return self._route(row.text(field)) if row.has(field) else ()
        except InputError as error:
            raise row.error(field, str(error)) from None


def _spare(row: Row) -> Row:
    """Return the spare of a row that describes a pair. With no channel of its own, it has the other's."""
    own = {
        name.removeprefix("spare_"): row.columns[name]
        for name in ("spare_route", "spare_channel")
        if row.has(name)
    }
    unwanted = {"route", *_ONLY_OF_WORKING} - (set() if "channel" in own else set(SPECTRUM_FIELDS))
    return replace(row, columns={name: c for name, c in row.columns.items() if name not in unwanted} | own)

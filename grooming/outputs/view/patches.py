"""The patch list: each cord at each site, with the shelf, slot and port at both of its ends."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from grooming.model.equipment.bill import client_port_item, optic_item
from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.equipment.line import (
    EndKey,
    FibreEnd,
    InstalledAmplifier,
    InstalledDegree,
    InstalledFilter,
)
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.table import CHANNEL, CHANNEL_ID, NEW, SITE, Column, Record, Table, joined, yes_or_no
from grooming.outputs.text import capitalised, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.channels import channel_name
from grooming.outputs.view.hardware import Slots

_CORD, _CIRCUIT = Column("cord", "Cord", str), Column("circuit", "Circuit id", str)
_PLUG, _FAR_END = Column("pluggable", "Pluggable", str), Column("far_end", "Far end", str)
_PORT = (
    Column("shelf", "Shelf"),
    Column("slot", "Slot"),
    Column("part", "Part", str),
    Column("unit", "Unit", str),
    Column("port", "Port", str),
)
_TO_PORT = tuple(column._replace(key=f"to_{column.key}", heading=f"To {column.key}") for column in _PORT)
_NOTE = (
    "Each cord is a duplex pair, except one that is one way. A cross-connect needs no cord: it is set up in "
    "the equipment. Shelves, slots and ports count from 1."
)
_NOTE_ON_NEW = "New is empty where new filters or amplifiers at the site may move the cord."


class Port(NamedTuple):
    """One end of a cord. `unit` tells the part from others like it."""

    shelf: int | None
    slot: int | None
    part: str
    unit: str | None = None
    name: str | None = None

    @property
    def place(self) -> tuple[bool, int, int, str]:
        """Where it comes in a site's list: by shelf, by slot, and by its name with 2 before 10."""
        name = re.sub(r"\d+", lambda digits: digits[0].zfill(5), self.name or "") if self.shelf else ""
        return not self.shelf, self.shelf or 0, self.slot or 0, name

    def __str__(self) -> str:
        place = f"shelf {self.shelf}, slot {self.slot}" if self.shelf else self.unit
        return ", ".join(filter(None, (self.part, place, self.name)))


_CLIENT = Port(None, None, "client equipment")


class Cord(NamedTuple):
    """A connection at a `site`. One that serves no `channels` of its own joins two parts of the line."""

    site: str
    kind: str
    one: Port
    other: Port
    channels: Sequence[OpticalChannel] = ()
    circuits: Sequence[Circuit] = ()
    pluggable: str | None = None
    far_end: tuple[str, Port] | None = None


def patch_table(view: View, plan: EquipmentPlan, *, in_words: bool = False) -> Table:
    """Return a row for each cord, by site, shelf and slot. `in_words` gives each end one column, not five."""
    cords = sorted(_Patching(plan).cords(), key=lambda c: (view.site_number[c.site], c.one.place))
    ends = (Column("one", "From", str), Column("other", "To", str)) if in_words else (*_PORT, *_TO_PORT)
    columns = [SITE._replace(key="site"), _CORD, _CIRCUIT, CHANNEL_ID, CHANNEL, *ends, _PLUG]
    columns += [Column("mode", "Mode", str), _FAR_END] * (not in_words) + [NEW] * bool(plan.extension)
    extension = plan.extension
    added, lit = (set(extension.added), set(extension.new_channels)) if extension else (set(), set())
    line_kinds = ("filter", "ROADM degree", "amplifier") if plan.equipment.counts_loss else ()
    rebuilt = {item.site for item in extension.to_buy if item.kind in line_kinds} if extension else set()

    def cells(cord: Cord) -> Record:
        new = any(c.id in added for c in cord.circuits) or any(c.id in lit for c in cord.channels)
        may_move = cord.site in rebuilt and cord.kind not in ("client", "hand-over", "cross-connect")
        ports = zip((*_PORT, *_TO_PORT), (*cord.one, *cord.other), strict=True)
        return {
            "site": view.labels[cord.site],
            "cord": cord.kind,
            "circuit": joined(circuit.id for circuit in cord.circuits),
            "channel_id": joined(channel.id for channel in cord.channels),
            "channel": joined(channel_name(plan, channel) for channel in cord.channels),
            **{column.key: writable(cell) if isinstance(cell, str) else cell for column, cell in ports},
            "one": writable(capitalised(str(cord.one))),
            "other": writable(capitalised(str(cord.other))),
            "pluggable": cord.pluggable and writable(cord.pluggable),
            "mode": joined(channel.mode for channel in cord.channels if channel.mode),
            "far_end": cord.far_end and writable(f"{view.labels[cord.far_end[0]]}: {cord.far_end[1]}"),
            "new": None if may_move and not new else yes_or_no(new),
        }

    table = view.by_site("Patch list", columns, map(cells, cords), [cord.site for cord in cords])
    circuits = {circuit.id: k for k, circuit in enumerate(plan.circuits)}
    channels = {name: k for k, name in enumerate(plan.optical_channel)}
    carries = [
        [("path", circuits[c.id]) for c in cord.circuits]
        or [("channel", channels[c.id]) for c in cord.channels]
        for cord in cords
    ]
    return table._replace(carries=carries, notes=[_NOTE, *[_NOTE_ON_NEW] * bool(rebuilt)])


class _Patching:
    """Works out the cords from what the plan says is plugged where."""

    def __init__(self, plan: EquipmentPlan) -> None:
        self._plan, self._hardware, self._slots = plan, plan.hardware, Slots(plan)
        self._cages = {
            (card.site, plug.circuit, plug.channel): plug.cage
            for card in plan.hardware.cards
            for plug in card.clients
        }
        self._numbers: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
        self._circuits = {circuit.id: circuit for circuit in plan.circuits}
        self._switched = {channel.protects for channel in plan.optical_channels}
        self._ends = {end.key: end for end in plan.hardware.fibre_ends}
        self._amplifiers = {(a.source, a.target, a.fibre, a.stand): a for a in plan.hardware.amplifiers}

    def cords(self) -> Iterator[Cord]:
        for circuit in self._plan.circuits:
            if not (circuit.protects and circuit.protection == "optical"):  # which has only light of its own
                yield from self._of_circuit(circuit)
        meshed: dict[tuple[EndKey, ...], None] = {}
        for channel in self._plan.optical_channels:
            if channel.mode or self._plan.circuits_on[channel.id]:
                yield from self._of_channel(channel, meshed)
        for keys in meshed:
            one, other = (
                self._on(keys[0][0], end.degree, "express") for end in self._fibre_ends(keys) if end.degree
            )
            yield Cord(keys[0][0], "express", one, other)
        for end in self._ends.values():
            yield from self._of_fibre_end(end)

    def _of_circuit(self, circuit: Circuit) -> Iterator[Cord]:
        channels = [self._plan.optical_channel[name] for name in circuit.rides]
        plug = client_port_item(self._plan.equipment, circuit.gbps).part
        ends = [self._client_end(circuit, k) for k in (0, -1)]
        for (site, port), far_end, channel in zip(ends, ends[::-1], (channels[0], channels[-1]), strict=True):
            if circuit.shares_client_ports:
                yield Cord(site, "cross-connect", port, self._line_port(site, channel), [channel], [circuit])
            elif port != _CLIENT:  # or else its line cord is all that it has there
                yield Cord(site, "client", port, _CLIENT, [channel], [circuit], plug, far_end)
        position = 0
        for pair in pairwise(channels):
            position += len(pair[0].fibres)
            site = circuit.route[position]
            if self._hardware.card_of.get((site, pair[0].id)) is self._hardware.card_of.get(
                (site, pair[1].id)
            ) and ((site, circuit.id, pair[0].id) not in self._cages):
                one, other = (self._line_port(site, channel) for channel in pair)
                yield Cord(site, "cross-connect", one, other, pair, [circuit])
            else:
                one, other = (self._client_port(site, circuit, channel) for channel in pair)
                yield Cord(site, "hand-over", one, other, pair, [circuit], plug)

    def _client_end(self, circuit: Circuit, end: int) -> tuple[str, Port]:
        """Return the site and the client port at a circuit's first end (0) or its last (-1)."""
        site = circuit.route[end]
        if circuit.shares_client_ports:
            circuit = self._circuits[circuit.protects or ""]
            end = 0 if circuit.route[0] == site else -1
        return site, self._client_port(site, circuit, self._plan.optical_channel[circuit.rides[end]])

    def _of_channel(self, channel: OpticalChannel, meshed: dict[tuple[EndKey, ...], None]) -> Iterator[Cord]:
        """Yield its own cords, and add to `meshed` each two ROADM degrees that it passes between."""
        route, fibres, catalogue = channel.route, channel.fibres, self._plan.equipment
        plug = optic_item(catalogue, catalogue.mode[channel.mode]).part if channel.mode else None
        for sites, fibre in (route, fibres[0]), (route[::-1], fibres[-1]):
            site, far = sites[0], sites[-1]
            port, cord = self._line_port(site, channel), Cord(site, "line", _CLIENT, _CLIENT, [channel])
            optic = cord._replace(
                circuits=self._plan.circuits_on[channel.id] if port == _CLIENT else (),
                pluggable=plug,
                far_end=(far, self._line_port(far, channel)),
            )
            switch = Port(None, None, "protection switch", f"channel {channel.protects or channel.id}")
            if channel.protects:
                port = switch._replace(name="spare")
            elif channel.id in self._switched:
                yield optic._replace(one=port, other=switch._replace(name="common"))
                port = switch._replace(name="working")
            else:
                cord = optic
            if access := self._access(channel, (site, sites[1], fibre)):
                yield from self._between(cord, port, access)
        for k, site in enumerate(route[1:-1] if catalogue.counts_loss else (), 1):
            keys = (site, route[k - 1], fibres[k - 1]), (site, route[k + 1], fibres[k])
            one, other = (self._access(channel, key) for key in keys)
            if one and other:
                yield from self._between(Cord(site, "through", _CLIENT, _CLIENT, [channel]), one, other)
            elif all(end.degree for end in self._fibre_ends(keys)):
                meshed[tuple(sorted(keys))] = None

    def _of_fibre_end(self, end: FibreEnd) -> Iterator[Cord]:
        site, cord = end.site, Cord(end.site, "link", _CLIENT, _CLIENT)
        if first := end.degree or next(iter(end.filters), None):
            yield from self._between(cord, self._on(site, first, "line"), end)
        for before, after in pairwise(end.filters):
            yield Cord(site, "express", self._on(site, before, "express"), self._on(site, after, "line"))
        if end.joined_to and end.joined_to > (end.towards, end.fibre):  # so that each join is listed once
            one, other = (
                self._on(site, each.filters[-1], "express") if each.filters else each
                for each in self._fibre_ends([end.key, (site, *end.joined_to)])
            )
            yield from self._between(cord._replace(kind="express"), one, other)

    def _between(self, cord: Cord, one: Port | FibreEnd, other: Port | FibreEnd) -> Iterator[Cord]:
        """Yield a duplex cord or, if a fibre's amplifiers stand in between, the cords of each direction."""
        ways = [self._inwards(a) + self._outwards(b) for a, b in ((one, other), (other, one))]
        if all(len(way) == 2 for way in ways):
            yield cord._replace(one=ways[0][0], other=ways[0][1])
            return
        for way in ways:
            for sending, receiving in pairwise(way):
                kind = f"{cord.kind}, one way"
                yield cord._replace(kind=kind, one=_named(sending, "out"), other=_named(receiving, "in"))
                cord = cord._replace(pluggable=None)  # which is listed once, where it sends

    def _inwards(self, end: Port | FibreEnd) -> list[Port]:
        if isinstance(end, Port):
            return [end]
        unit = self._amplifiers.get((end.towards, end.site, end.fibre, "preamplifier"))
        return [self._fibre(end), *([self._on(end.site, unit)] if unit else [])]

    def _outwards(self, end: Port | FibreEnd) -> list[Port]:
        if isinstance(end, Port):
            return [end]
        unit = self._amplifiers.get((end.site, end.towards, end.fibre, "booster"))
        return [*([self._on(end.site, unit)] if unit else []), self._fibre(end)]

    def _access(self, channel: OpticalChannel, key: EndKey) -> Port | FibreEnd | None:
        """Return where a channel gets on a fibre: a port, the bare fibre, or None if it only passes."""
        (end,) = self._fibre_ends([key])
        if not self._plan.equipment.counts_loss:
            part = "multiplexer" if self._plan.settings.grid == "cwdm" else "ROADM degree"
            return Port(None, None, part, self._fibre(end).unit, channel_name(self._plan, channel))
        units: Sequence[InstalledDegree | InstalledFilter] = [end.degree] if end.degree else end.filters
        for unit in units:
            if channel.id in unit.ports:
                return self._on(end.site, unit, f"drop {unit.ports.index(channel.id) + 1}")
        return None if units or end.joined_to else end

    def _fibre_ends(self, keys: Sequence[EndKey]) -> list[FibreEnd]:
        return [self._ends.get(key) or FibreEnd(*key) for key in keys]

    def _fibre(self, end: FibreEnd) -> Port:
        return Port(None, None, "fibre", f"pair {end.fibre} to {self._plan.network.label(end.towards)}")

    def _on(
        self, site: str, unit: InstalledDegree | InstalledFilter | InstalledAmplifier, name: str | None = None
    ) -> Port:
        return Port(*self._slots.of(site, unit.part, unit.id), unit.part, unit.id, name)

    def _line_port(self, site: str, channel: OpticalChannel) -> Port:
        if card := self._hardware.card_of.get((site, channel.id)):
            name = f"line {card.line_ports.index(channel.id) + 1}"
            return Port(*self._slots.of(site, card.part, card.id), card.part, card.id, name)
        catalogue = self._plan.equipment
        mode = catalogue.mode[channel.mode] if channel.mode else None
        if mode and mode.router:
            return _CLIENT
        slot = self._slots.of(site, optic_item(catalogue, mode).part if mode else "", channel.id)
        return Port(*slot, (mode and mode.part) or "transponder", f"channel {channel.id}", "line")

    def _client_port(self, site: str, circuit: Circuit, channel: OpticalChannel) -> Port:
        """A transponder's client ports are not on record, so they are numbered in the circuits' order."""
        if (port := self._line_port(site, channel)) == _CLIENT:
            return port
        numbers = self._numbers[site, channel.id]
        cage = self._cages.get(
            (site, circuit.id, channel.id), numbers.setdefault(circuit.id, len(numbers) + 1)
        )
        return port._replace(name=f"client {cage}")


def _named(port: Port, way: str) -> Port:
    """Light comes in from a fibre's receive strand, and goes out on its transmit strand."""
    if port.part == "fibre":
        return port._replace(name="receive" if way == "out" else "transmit")
    return port._replace(name=f"{port.name or ''} {way}".strip())

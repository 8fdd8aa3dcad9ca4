"""A layout as a plan: its channels with their margins, and the parts of its line under their ids."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, pairwise

from grooming.equipment.line.layout import Layout
from grooming.equipment.line.nodes import Unit
from grooming.equipment.line.problem import bits
from grooming.equipment.line.terminals import end_of
from grooming.equipment.prices.cabling import cabled
from grooming.equipment.prices.shelving import shelved
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.hardware import Hardware, InstalledCard
from grooming.model.equipment.line import (
    FibreEnd,
    InstalledAmplifier,
    InstalledDegree,
    InstalledFilter,
    Stand,
)
from grooming.model.equipment.plan import EquipmentPlan

_STANDS: dict[float, Stand] = {0.0: "booster", 1.0: "preamplifier"}


def plan_of(layout: Layout) -> EquipmentPlan:
    """Return the groomed plan with the layout's circuits, channels and hardware, and with its totals."""
    problem, names = layout.problem, _channel_ids(layout)
    circuits = []
    for number, circuit in enumerate(problem.circuits):
        if layout.rides[number]:
            route, channels = layout.way_of(number)
            circuits.append(replace(circuit, route=route, rides=tuple(names[k] for k in channels)))
    parts = _Parts(layout, names)
    plan = replace(
        problem.groomed,
        circuits=tuple(circuits),
        optical_channels=(*problem.task.lit, *_new_channels(layout, names)),
        hardware=Hardware(fibre_ends=tuple(parts.fibre_ends()), amplifiers=tuple(parts.amplifiers())),
    )
    plan = cabled(plan, parts.cards())
    margins = (plan.losses.margin_db(channel, plan.mode_of(channel)) for channel in plan.optical_channels)
    pairs = zip(plan.optical_channels, margins, strict=True)
    plan = replace(plan, optical_channels=tuple(replace(channel, margin_db=db) for channel, db in pairs))
    return shelved(plan, problem.task.hardware)


def _unused(prefix: str, used: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in used)


def _channel_ids(layout: Layout) -> dict[int, str]:
    """New channels are numbered in the order of the circuits that ride them."""
    fresh = _unused("", {channel.id for channel in layout.problem.task.lit})
    names = {number: light.id for number, light in layout.lights.items() if light.id}
    for circuit in layout.problem.new:
        for number in layout.way_of(circuit)[1]:
            names[number] = names.get(number) or next(fresh)
    return names


def _new_channels(layout: Layout, names: dict[int, str]) -> Iterator[OpticalChannel]:
    problem, spectrum = layout.problem, layout.problem.spectrum
    for number, name in names.items():
        light = layout.lights[number]
        if light.id or light.mode is None:
            continue
        fibres = tuple(problem.fibres.key(end)[2] for end in light.ends)
        thz, width = spectrum.thz(light.slot, light.mode), spectrum.width_ghz(light.mode)
        channel = OpticalChannel(name, light.route, light.mode.name, thz, width, fibres)
        if spares := light.circuits & problem.optical_spares:
            working = problem.number[problem.circuits[next(bits(spares))].protects or ""]
            channel = replace(channel, mode=None, protects=names[next(bits(layout.rides[working]))])
        yield channel


class _Parts:
    """Filters are F1, F2 and so on, degrees R1 and amplifiers A1. Those that are installed keep their ids."""

    def __init__(self, layout: Layout, channel_ids: dict[int, str]) -> None:
        self._layout, self._problem, self._channel_ids = layout, layout.problem, channel_ids
        hardware = layout.problem.task.hardware
        used = _part_ids(hardware) | {card.id for card in hardware.cards}
        self._ids = {prefix: _unused(prefix, used) for prefix in ("card-", "F", "R", "A")}
        self._installed = {unit.id: unit for unit in hardware.amplifiers}

    def cards(self) -> Iterator[InstalledCard]:
        """Yield the cards with their line ports taken, but with no new client port."""
        layout = self._layout
        for site in filter(layout.site_terminals.__contains__, self._problem.network.site):
            numbers = sorted(bits(layout.ending.get(site, 0)), key=lambda k: end_of(layout.lights[k]))
            for _, kind, ends, card in layout.site_terminals[site].cards:
                assert kind is not None
                card = card or InstalledCard(
                    next(self._ids["card-"]), site, kind.part, (None,) * kind.line_ports
                )
                new = iter([self._channel_ids[numbers[k]] for k in ends if not layout.lights[numbers[k]].id])
                yield replace(card, line_ports=tuple(name or next(new, None) for name in card.line_ports))

    def fibre_ends(self) -> Iterator[FibreEnd]:
        layout, fibres = self._layout, self._problem.fibres
        for site in filter(layout.nodes.__contains__, self._problem.network.site):
            node = layout.nodes[site]
            joined = {one: other for join in node.joins for one, other in (join, join[::-1])}
            for end, chain in node.chains.items():
                ports = {layout.lights[k].slot: self._channel_ids[k] for k in bits(layout.users[end >> 1])}
                record = FibreEnd(
                    *fibres.key(end), joined_to=fibres.key(joined[end])[1:] if end in joined else None
                )
                for unit in chain:
                    record = self._with(record, unit, ports)
                if chain or end in joined:
                    yield record

    def _with(self, record: FibreEnd, unit: Unit, ports: dict[int, str]) -> FibreEnd:
        """Return an end with one more unit, which takes its channels out of `ports`."""
        plugged = tuple(ports.pop(slot, None) for slot in bits(unit.takes))
        name = unit.id or next(self._ids["R" if unit.is_degree else "F"])
        if unit.is_degree:
            return replace(record, degree=InstalledDegree(name, unit.part, tuple(filter(None, plugged))))
        first_thz = self._problem.spectrum.centres[next(bits(unit.takes))]
        return replace(
            record, filters=(*record.filters, InstalledFilter(name, unit.part, first_thz, plugged))
        )

    def amplifiers(self) -> Iterator[InstalledAmplifier]:
        for end, placed in sorted(self._layout.amplifiers.items()):
            source, target, fibre = self._problem.fibres.key(end)
            whole = self._problem.network.link(source, target).length_km or 0
            for share, kind, name in placed:
                km = round(share * whole, 9) if share < 1 else whole
                yield self._installed.get(name) or InstalledAmplifier(
                    next(self._ids["A"]), kind.part, source, target, fibre, _STANDS.get(share, "hut"), km
                )


def on_lit_fibre(plan: EquipmentPlan) -> EquipmentPlan:
    """Return the plan without the parts of fibre pairs that have gone dark."""
    hardware, lit = plan.hardware, set()
    for channel in plan.optical_channels:
        if channel.mode or plan.circuits_on[channel.id]:
            for (one, other), fibre in zip(pairwise(channel.route), channel.fibres, strict=True):
                lit |= {(one, other, fibre), (other, one, fibre)}
    ends = (
        end if end.joined_to is None or (end.site, *end.joined_to) in lit else replace(end, joined_to=None)
        for end in hardware.fibre_ends
        if end.key in lit
    )
    amplifiers = (each for each in hardware.amplifiers if (each.source, each.target, each.fibre) in lit)
    return replace(plan, hardware=replace(hardware, fibre_ends=tuple(ends), amplifiers=tuple(amplifiers)))


def _part_ids(hardware: Hardware) -> set[str]:
    units = (unit for end in hardware.fibre_ends for unit in (*end.filters, end.degree) if unit)
    return {unit.id for unit in units} | {unit.id for unit in hardware.amplifiers}


def interruptions(lit: EquipmentPlan, plan: EquipmentPlan) -> Iterator[tuple[str, list[str], list[str]]]:
    """Yield each place where channels in service pass through new parts, with those parts and channels."""
    had = _part_ids(lit.hardware)
    parts: defaultdict[str, dict[str, None]] = defaultdict(dict)
    channels: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for channel in (channel for channel in lit.optical_channels if lit.circuits_on[channel.id]):
        for step in (*plan.losses.steps(channel), *plan.losses.steps(channel, backwards=True)):
            if step.unit and step.unit not in had:
                place = f"at {plan.network.label(step.site)}"
                if step.element == "hut":
                    link = plan.network.link(step.site, step.towards)
                    place = f"along {plan.network.link_label(link.source, link.target)}"
                parts[place][f"{step.part} {step.unit}"] = channels[place][channel.id] = None
    return ((place, [*parts[place]], [*channels[place]]) for place in parts)

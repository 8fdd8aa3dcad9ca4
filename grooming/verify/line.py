"""Filters, ROADM degrees and amplifiers: every port and every margin, recounted from the plan alone."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.line import USUAL_DB_PER_KM, EndKey, FibreEnd, InstalledFilter
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, channel_of
from grooming.verify.shared import repeated
from grooming_topologies.wording import counted

_TOLERANCE_DB = 1e-4
_ROUNDING_DB = 0.0051  # a margin is stated to two decimals


def unreadable_line(plan: EquipmentPlan) -> Iterator[str]:
    """Yield a sentence for each link or part that the line's records name and the plan lacks."""
    catalogue, ends, amplifiers = plan.equipment, plan.hardware.fibre_ends, plan.hardware.amplifiers
    filters = [unit for end in ends for unit in end.filters]
    degrees = [end.degree for end in ends if end.degree]
    if (ends or amplifiers) and not catalogue.counts_loss:
        yield "the plan has `fibre_ends` or `amplifiers`, but its catalogue counts no loss"
    yield from repeated("part", [unit.id for units in (filters, degrees, amplifiers) for unit in units])
    yield from repeated("the end of", [f"pair {end.fibre} from {end.site} to {end.towards}" for end in ends])
    for hop in [(end.site, end.towards) for end in ends] + [(a.source, a.target) for a in amplifiers]:
        if hop not in plan.network.link_index:
            yield f"a part of the line is on {hop[0]}–{hop[1]}, which is not a link"
    for units, parts in (
        (filters, catalogue.filter),
        (degrees, catalogue.degree),
        (amplifiers, catalogue.amplifier),
    ):
        yield from (f"{u.id} is a {u.part!r}, which `equipment` lacks" for u in units if u.part not in parts)


def line_parts_price(plan: EquipmentPlan) -> float:
    """Return the price of the filters, the degrees and the amplifiers on record."""
    catalogue, ends = plan.equipment, plan.hardware.fibre_ends
    return math.fsum(
        [catalogue.filter[unit.part].price for end in ends for unit in end.filters]
        + [catalogue.degree[end.degree.part].price for end in ends if end.degree]
        + [catalogue.amplifier[unit.part].price for unit in plan.hardware.amplifiers]
    )


def line_faults(plan: EquipmentPlan) -> list[str]:
    """Return a sentence for each part that is misplaced, and each channel that is cut off or too weak."""
    if not plan.equipment.counts_loss:
        return []
    line = _Line(plan)
    faults = [*line.end_faults(), *line.node_faults(), *line.amplifier_faults()]
    return faults or [f"channel {c.id} {fault}" for c in line.lit for fault in line.channel_faults(c)]


class _Line:
    """The line as light finds it: a filter takes a channel for its frequency, whatever `ports` says."""

    def __init__(self, plan: EquipmentPlan) -> None:
        self._plan, self._network, self._catalogue = plan, plan.network, plan.equipment
        grid = plan.settings.grid
        self._centres = [] if grid == "flex" else [channel_of(k + 1, grid).thz for k in range(CHANNELS[grid])]
        carrying = {name for circuit in plan.circuits for name in circuit.rides}
        self.lit = [c for c in plan.optical_channels if c.mode or c.id in carrying]
        self._nearest = {
            channel.id: min((abs(thz - channel.thz), k) for k, thz in enumerate(self._centres or [0]))[1]
            for channel in self.lit
        }
        self._on: defaultdict[EndKey, list[OpticalChannel]] = defaultdict(list)
        for channel in self.lit:
            for source, target, fibre in _hops(channel):
                self._on[source, target, fibre].append(channel)
                self._on[target, source, fibre].append(channel)
        self._ends = {key: FibreEnd(*key) for key in self._on}
        self._ends |= {end.key: end for end in plan.hardware.fibre_ends}
        self._amplifiers = defaultdict(list)
        for each in plan.hardware.amplifiers:
            self._amplifiers[each.source, each.target, each.fibre].append(each)

    def end_faults(self) -> Iterator[str]:
        for end in self._ends.values():
            yield from (f"{self._name(end)} {fault}" for fault in self._end_faults(end))

    def _end_faults(self, end: FibreEnd) -> Iterator[str]:
        if end.degree and (end.filters or end.joined_to):
            yield "has a ROADM degree, so it can have neither filters nor a join"
        if end.joined_to:
            other = self._ends.get((end.site, *end.joined_to))
            if not other or other is end or other.joined_to != (end.towards, end.fibre):
                yield "is joined to an end that is not joined to it"
        for place, unit in enumerate(end.filters, 1):
            kind = self._catalogue.filter[unit.part]
            if kind.express_db is None and (place < len(end.filters) or end.joined_to):
                yield f"goes on from {unit.id}, but {unit.part} has no express port"
            if unit.first_thz not in self._centres[: max(0, len(self._centres) - kind.channels + 1)]:
                yield f"has {unit.id}, whose block from {unit.first_thz:.8g} THz is not on the fixed grid"
                return
        plugged: dict[str, list[str | None]] = {
            unit.id: [None] * self._catalogue.filter[unit.part].channels for unit in end.filters
        }
        for channel in self._on[end.key]:
            if found := self._port(end, channel):
                if sharing := plugged[found[0].id][found[1]]:
                    yield f"has both {sharing} and {channel.id} on one port of {found[0].id}"
                plugged[found[0].id][found[1]] = channel.id
        for unit in end.filters:
            if list(unit.ports) != plugged[unit.id]:
                yield f"has {unit.id}, whose `ports` are not the channels that its block takes"
        if end.degree:
            dropped = [c.id for c in self._on[end.key] if not self._passes_roadm(end, c)]
            if sorted(end.degree.ports) != sorted(dropped):
                yield f"has {end.degree.id}, whose `ports` are not the channels that it adds and drops"

    def node_faults(self) -> Iterator[str]:
        roadms = {end.site for end in self._ends.values() if end.degree}
        for end in self._ends.values():
            node = self._network.site[end.site].node
            if end.degree and node == "filters":
                yield f"{self._name(end)} has a ROADM degree, but the site's node is filters"
            elif node == "roadm" and self._on[end.key] and not end.degree:
                yield f"{self._name(end)} has no ROADM degree, but the site's node is roadm"
            elif end.site in roadms and (end.filters or end.joined_to):
                yield f"{self._name(end)} has filters or a join, but the site has a ROADM"

    def amplifier_faults(self) -> Iterator[str]:
        for (source, target, _), units in self._amplifiers.items():
            km = self._network.link(source, target).length_km or 0
            for stand in "booster", "preamplifier":
                if (count := sum(unit.stand == stand for unit in units)) > 1:
                    yield f"a fibre of {self._network.link_label(source, target)} has {counted(count, stand)}"
            for unit in units:
                sound = {
                    "booster": unit.km == 0,
                    "hut": 0 <= unit.km <= km > 0,
                    "preamplifier": unit.km == km,
                }
                if not sound[unit.stand]:
                    yield f"{unit.id} is a {unit.stand} at kilometre {unit.km:g} of a link of {km:g} km"

    def channel_faults(self, channel: OpticalChannel) -> Iterator[str]:
        hops = _hops(channel)
        entering = [None, *(self._ends[target, source, fibre] for source, target, fibre in hops)]
        leaving = [*(self._ends[hop] for hop in hops), None]
        for one, other in zip(entering, leaving, strict=True):
            for end, onward in (one, other), (other, one):
                if end and (fault := self._way_fault(channel, end, onward)):
                    yield f"{fault} at {self._name(end)}"
                    return
        mode = self._plan.mode_of(channel)
        budget = mode.budget_db if mode else None
        if budget is None:
            if channel.margin_db is not None:
                yield "states a `margin_db`, but has no budget"
            return
        back = [(target, source, fibre) for source, target, fibre in reversed(hops)]
        faults: list[str] = []
        left = budget - max(self._received(channel, way, budget, faults) for way in (hops, back))
        if left < (needed := self._catalogue.margin_db or 0) - _TOLERANCE_DB:
            faults.append(f"has a margin of {left:.2f} dB, and needs {needed:g}")
        if not channel.live:  # which is known to work
            yield from faults
        if channel.margin_db is None or abs(channel.margin_db - left) > _ROUNDING_DB:
            yield f"states a `margin_db` of {channel.margin_db}, but has {left:.2f}"

    def _way_fault(self, channel: OpticalChannel, end: FibreEnd, onward: FibreEnd | None) -> str | None:
        """Return why a channel does not get from a fibre to its optic, or to the `onward` fibre."""
        if end.degree or self._port(end, channel):
            return None
        if end.joined_to:
            through = onward and end.joined_to == (onward.towards, onward.fibre)
            return None if onward and through and not self._port(onward, channel) else "is sent the wrong way"
        return None if len(self._on[end.key]) == 1 and not end.filters else "has no port"

    def _received(
        self, channel: OpticalChannel, hops: list[EndKey], budget: float, faults: list[str]
    ) -> float:
        """Return the sum of loss at the receiver, and add a fault for each amplifier that gets too little."""
        catalogue, total = self._catalogue, 0.0
        for source, target, fibre in hops:
            link = self._network.link(source, target)
            per_km = USUAL_DB_PER_KM if catalogue.fibre_db_per_km is None else catalogue.fibre_db_per_km
            estimate = (link.length_km or 0) * per_km + (catalogue.link_loss_db or 0)
            loss = estimate if link.loss_db is None else link.loss_db
            total += self._end_loss(self._ends[source, target, fibre], channel)
            ahead = {
                unit: loss * unit.km / link.length_km if link.length_km else loss * (unit.stand != "booster")
                for unit in self._amplifiers[source, target, fibre]
            }
            passed = 0.0
            for unit in sorted(ahead, key=lambda unit: (ahead[unit], unit.stand)):
                total, passed = total + ahead[unit] - passed, ahead[unit]
                gain = catalogue.amplifier[unit.part].gain_db
                if total > max(gain, budget) + _TOLERANCE_DB:
                    faults.append(f"has lost {total:.2f} dB at {unit.id}, which takes {max(gain, budget):g}")
                total = max(0.0, total - gain)
            total += loss - passed + self._end_loss(self._ends[target, source, fibre], channel)
        return total

    def _end_loss(self, end: FibreEnd, channel: OpticalChannel) -> float:
        if end.degree:
            degree = self._catalogue.degree[end.degree.part]
            return degree.express_db if self._passes_roadm(end, channel) else degree.drop_db
        kinds = [self._catalogue.filter[unit.part] for unit in end.filters]
        own = end.filters.index(found[0]) if (found := self._port(end, channel)) else len(kinds)
        return math.fsum([k.express_db or 0 for k in kinds[:own]] + [k.drop_db for k in kinds[own : own + 1]])

    def _passes_roadm(self, end: FibreEnd, channel: OpticalChannel) -> bool:
        """Return whether a channel goes from this end's degree to another."""
        keys = [key for s, t, fibre in _hops(channel) for key in ((s, t, fibre), (t, s, fibre))]
        return sum(key[0] == end.site and self._ends[key].degree is not None for key in keys) == 2

    def _port(self, end: FibreEnd, channel: OpticalChannel) -> tuple[InstalledFilter, int] | None:
        """Return the first filter whose block holds a channel, and the port's position."""
        for unit in end.filters:
            port = self._nearest[channel.id] - self._centres.index(unit.first_thz)
            if 0 <= port < self._catalogue.filter[unit.part].channels:
                return unit, port
        return None

    def _name(self, end: FibreEnd) -> str:
        pair = f" on pair {end.fibre}" if end.fibre != 1 else ""
        return f"{self._network.label(end.site)} towards {self._network.label(end.towards)}{pair}"


def _hops(channel: OpticalChannel) -> list[EndKey]:
    return [(*hop, fibre) for hop, fibre in zip(pairwise(channel.route), channel.fibres, strict=True)]

"""The rules of the equipment model, recounted from circuits and channels alone."""

import math
from collections import defaultdict
from collections.abc import Iterator

from grooming.model.equipment.channels import KM_PER_MS, Circuit, OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.verify.hardware import Terminals, line_price, shelf_faults, unreadable_hardware
from grooming.verify.line import line_faults, line_parts_price, unreadable_line
from grooming.verify.protection import switch_faults
from grooming.verify.shared import TOLERANCE, cost_faults, repeated, route_fault
from grooming.verify.spectrum import spectrum_faults
from grooming_topologies.network import SWITCHING_LEVELS
from grooming_topologies.wording import listed


def equipment_faults(plan: EquipmentPlan) -> list[str]:
    """Return a sentence for each rule that the plan breaks."""
    traffic = _Traffic(plan)
    if faults := traffic.follow_all():
        return faults
    for channel in plan.optical_channels:
        faults += (f"channel {channel.id} {fault}" for fault in traffic.channel_faults(channel))
    terminals = Terminals(plan, traffic.differ)
    faults += (
        *_circuit_faults(plan),
        *spectrum_faults(plan),
        *traffic.hand_over_faults(),
        *line_faults(plan),
        *switch_faults(plan),
    )
    return [*faults, *terminals.faults(), *shelf_faults(plan), *_total_faults(plan, terminals)]


def unreadable(plan: EquipmentPlan) -> list[str]:
    """Return a sentence for each id or route that means nothing. With any, the plan has no bill."""
    return _Traffic(plan).follow_all()


def _unknown_names(plan: EquipmentPlan) -> Iterator[str]:
    yield from repeated("circuit", [circuit.id for circuit in plan.circuits] + [r.id for r in plan.rejected])
    yield from repeated("channel", [channel.id for channel in plan.optical_channels])
    for circuit in plan.circuits:
        if fault := route_fault(plan.network, circuit.route):
            yield f"circuit {circuit.id}: {fault}"
        if not circuit.gbps > 0:
            yield f"circuit {circuit.id} is of {circuit.gbps:g} Gb/s; a rate is above 0"
    for channel in plan.optical_channels:
        if fault := route_fault(plan.network, channel.route):
            yield f"channel {channel.id}: {fault}"
        elif len(channel.fibres) != len(channel.route) - 1:
            yield f"channel {channel.id}: `fibres` needs one entry for each link of its route"
        if channel.protects is not None and channel.protects not in plan.optical_channel:
            yield f"channel {channel.id} protects channel {channel.protects}, which the plan lacks"
        if channel.mode is None and not channel.live and channel.protects is None:
            yield f"channel {channel.id} has no mode; only a live channel may lack one"
        elif channel.mode is not None and channel.mode not in plan.equipment.mode:
            yield f"channel {channel.id} is in mode {channel.mode!r}, which `equipment` lacks"
    for item in plan.line_system.amplifiers if plan.line_system else ():
        if (item.site, item.towards) not in plan.network.link_index:
            yield f"`line_system` has amplifiers from {item.site!r} to {item.towards!r}, which is not a link"


def _circuit_faults(plan: EquipmentPlan) -> Iterator[str]:
    for circuit in plan.circuits:
        if circuit.max_latency_ms is not None:
            km = plan.network.length_km(circuit.route) or 0
            if km > circuit.max_latency_ms * KM_PER_MS + TOLERANCE:
                yield (
                    f"circuit {circuit.id} takes {km / KM_PER_MS:.3f} ms, "
                    f"above its limit of {circuit.max_latency_ms:g}"
                )
        for channel in map(plan.optical_channel.__getitem__, circuit.rides):
            mode = plan.equipment.mode.get(channel.mode or "")
            if mode and not channel.live and not mode.takes(circuit.gbps, circuit.client):
                yield f"circuit {circuit.id} rides channel {channel.id}, whose mode takes no such client"


def _total_faults(plan: EquipmentPlan, terminals: Terminals) -> Iterator[str]:
    counts = {
        "transponders": 2 * sum(channel.mode is not None for channel in plan.optical_channels),
        "switched_gbps": math.fsum(terminals.switched),
        "cost": terminals.cost,
        "order": terminals.cost + terminals.besides + line_price(plan) + line_parts_price(plan),
    }
    for name, count in counts.items():
        if not math.isclose(stated := getattr(plan.totals, name), count, rel_tol=1e-11):
            yield f"the totals give {name} as {stated:,.14g}, but the plan has {count:,.14g}"
    minimised = plan.settings.minimize
    yield from cost_faults(minimised, counts[minimised], plan.lower_bound, plan.settings.budget)


class _Traffic:
    """What each channel carries, and what passes between channels."""

    def __init__(self, plan: EquipmentPlan) -> None:
        self.plan = plan
        self.routes = {channel.id: channel.route for channel in plan.optical_channels}
        self.carried: defaultdict[str, dict[str, float]] = defaultdict(dict)  # by channel, then circuit
        self.passing: defaultdict[tuple[str, str, str], float] = defaultdict(float)  # site and two channels
        self.added = set(plan.extension.added if plan.extension else ())

    def follow_all(self) -> list[str]:
        """Count every circuit on its channels. Return the faults that keep anything from being counted."""
        faults = [*_unknown_names(self.plan), *unreadable_hardware(self.plan), *unreadable_line(self.plan)]
        return faults or [fault for circuit in self.plan.circuits if (fault := self._follow(circuit))]

    def _follow(self, circuit: Circuit) -> str | None:
        """Count the circuit on its channels. Return a fault if they do not join up to its route."""
        at, previous = 0, None
        for name in circuit.rides:
            if (route := self.routes.get(name)) is None:
                return f"circuit {circuit.id} rides channel {name}, which the plan lacks"
            if circuit.route[at : at + len(route)] not in (route, route[::-1]):
                site = self.plan.network.label(circuit.route[at])
                return (
                    f"circuit {circuit.id} rides channel {name}, which does not follow its route from {site}"
                )
            if previous is not None:
                self.passing[circuit.route[at], min(previous, name), max(previous, name)] += circuit.gbps
            self.carried[name][circuit.id] = circuit.gbps
            at, previous = at + len(route) - 1, name
        if at < len(circuit.route) - 1:
            return f"circuit {circuit.id} has no channel beyond {self.plan.network.label(circuit.route[at])}"
        return None

    def channel_faults(self, channel: OpticalChannel) -> Iterator[str]:
        carried = self.carried[channel.id]
        if (mode := self.plan.mode_of(channel)) is None:
            if new := [name for name in carried if name in self.added]:
                yield f"is of no known mode, so it cannot take {listed(new)}"
            return
        if (load := math.fsum(carried.values())) > mode.gbps + TOLERANCE:
            yield (
                f"carries {load:,g} Gb/s, above the {mode.gbps:,g} of mode {mode.name} "
                f"(circuits {listed(list(carried), 6)})"
            )
        if channel.width_ghz < mode.width_ghz:
            yield f"is {channel.width_ghz:g} GHz wide, and mode {mode.name} needs {mode.width_ghz:g}"
        if channel.live:
            return
        if mode.reach_km is None:
            if channel.margin_db is None or channel.margin_db < 0:
                yield f"is in mode {mode.name}, which has no reach, so it needs a `margin_db` of 0 or more"
        elif (km := self.plan.network.length_km(channel.route)) is None:
            yield "takes a link whose length is unknown"
        elif km > mode.reach_km + TOLERANCE:
            yield f"runs {km:,.1f} km, past the {mode.reach_km:,g} km reach of mode {mode.name}"

    def hand_over_faults(self) -> Iterator[str]:
        network = self.plan.network
        partners = defaultdict(list)
        for site, one, other in self.passing:
            partners[site, one].append(other)
            partners[site, other].append(one)
        for (site, name), others in partners.items():
            levels = network.site[site].switching or "otn", self.plan.settings.switching
            level = min(levels, key=SWITCHING_LEVELS.index)
            if level == "passive" and name < max(others):
                rule = "the site is passive"
            elif level == "none" and any(name < other and self.differ(name, other) for other in others):
                rule = "with no switching, both must carry exactly the same circuits"
            elif level == "adm" and len(others) > 1:
                rule = "an add-drop card faces only one other channel"
            else:
                continue
            yield f"channel {name} hands circuits to {listed(others)} at {network.label(site)}, but {rule}"

    def differ(self, one: str, other: str) -> bool:
        return self.carried[one].keys() != self.carried[other].keys()

"""An inventory as a plan of the equipment model: the channels that its rows share, and their circuits."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from grooming.equipment.prices.shelving import shelved
from grooming.model.amounts import LOAD_SLACK_GBPS, REACH_SLACK_KM, tidy
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import Circuit, EquipmentTotals, OpticalChannel
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import ANCHOR_GHZ, CENTRE_STEP_GHZ, DWDM_SPACING_GHZ, SLOT_GHZ, frequency_name
from grooming.model.settings import AnyGrid, EquipmentSettings
from grooming.planning.live.cards import assumed_cards
from grooming.planning.live.findings import RESERVED, Findings
from grooming.planning.live.laying import (
    LEAST_WIDTH_GHZ,
    USUAL_WIDTH_GHZ,
    Hop,
    Laid,
    Occupant,
    neighbours,
    record_overlaps,
)
from grooming_adapters.inventory.entries import Entry, Place
from grooming_adapters.values.units import stated_rate
from grooming_adapters.values.words import key_of
from grooming_topologies.network import SWITCHING_LEVELS, Network, Switching
from grooming_topologies.wording import counted, listed

_NOISE_STEPS = 1e-6
_WIDEST_SPACING_GHZ = max(DWDM_SPACING_GHZ.values())


def lit_channels(
    laid: Sequence[Laid],
    network: Network,
    settings: EquipmentSettings,
    catalogue: Catalogue,
    findings: Findings,
) -> EquipmentPlan:
    """Return the plan of what is lit. It has these rules, but for those that must give way.

    Raises `InputError` with all the faults so far, if there are any.
    """
    sized = []
    for each in laid:
        if each.entry.gbps is None and each.entry.units is not None:
            rate = settings.client_rate_gbps
            findings.note(f"each unit is {rate:g}G; see --client-rate", [each.entry.place])
            each = each._replace(entry=replace(each.entry, gbps=each.entry.units * rate))
        sized.append(each)
    channels = LiveChannels(network, catalogue, settings.grid, findings).of(sized)
    findings.raise_faults()
    circuits = tuple(
        Circuit(
            entry.id,
            tidy(entry.gbps),
            route,
            tuple(channels[hop.key, False].id for hop in hops),
            entry.protects,
            entry.profit,
            entry.demand,
            entry.diverse_from,
            client=entry.client,
        )
        for entry, route, hops in sized
        if entry.gbps is not None
    )
    plan = EquipmentPlan(
        network, settings, catalogue, circuits, tuple(channels.values()), (), EquipmentTotals()
    )
    entries = {each.entry.id: each.entry for each in sized}
    plan = _with_cards(_with_kinds_of_protection(plan, entries, findings), entries, findings)
    return shelved(_with_live_band(_with_live_switching(plan, findings), findings), Hardware())


def _with_kinds_of_protection(
    plan: EquipmentPlan, entries: Mapping[str, Entry], findings: Findings
) -> EquipmentPlan:
    """Mark the SNCP and optical pairs, and take the spare channel of an optical pair for its light alone."""
    circuits, channels = {circuit.id: circuit for circuit in plan.circuits}, dict(plan.optical_channel)
    for spare in plan.circuits:
        if working := circuits.get(spare.protects or ""):
            kind = entries[spare.id].protection or entries[working.id].protection
            circuits.update((half.id, replace(half, protection=kind)) for half in (working, spare))
    behind = defaultdict(set)  # by channel: how the working halves of its circuits run
    for circuit in circuits.values():
        is_spare = circuit.protection == "optical" and circuit.protects and len(circuit.rides) == 1
        for name in circuit.rides:
            behind[name].add(circuits[circuit.protects or ""].rides if is_spare else ())
    covered = set()
    for name, (rides, *others) in behind.items():
        if len(rides) == 1 and not others and rides[0] not in covered:
            own, other = channels[name], channels[rides[0]]
            if own.thz == other.thz and own.width_ghz >= other.width_ghz:
                channels[name] = replace(own, mode=None, width_ghz=other.width_ghz, protects=other.id)
                covered.add(other.id)
    for spare in list(circuits.values()):
        if spare.protection == "optical" and spare.protects and not channels[spare.rides[0]].protects:
            pair = spare.id, spare.protects
            circuits.update((name, replace(circuits[name], protection=None)) for name in pair)
            findings.note(
                "taken for 1+1, since optical protection is one channel, alike on both routes",
                [entries[name].place for name in pair],
            )
    return replace(plan, circuits=tuple(circuits.values()), optical_channels=tuple(channels.values()))


def _with_cards(plan: EquipmentPlan, entries: Mapping[str, Entry], findings: Findings) -> EquipmentPlan:
    """A channel that no card could hold is on equipment that the catalogue lacks, so its mode is unknown."""
    cards, unheld = assumed_cards(plan)
    if unheld:
        channels = (replace(c, mode=None) if c.id in unheld else c for c in plan.optical_channels)
        findings.note(
            "no card of the catalogue takes the channel with its circuits, so it has no price and its "
            "spare room is not used",
            [entries[circuit.id].place for name in unheld for circuit in plan.circuits_on[name]],
        )
        return _with_cards(replace(plan, optical_channels=tuple(channels)), entries, findings)
    if cards:
        findings.note(
            f"an inventory lists no cards, so its channels are taken to be on {counted(len(cards), 'card')}, "
            "whose free ports and slots count as installed; check them against the patch list"
        )
    return replace(plan, hardware=Hardware(cards))


def _with_live_switching(plan: EquipmentPlan, findings: Findings) -> EquipmentPlan:
    """A site that hands live circuits over has the hardware for that. Every other site keeps its level."""
    network, asked, rank = plan.network, plan.settings.switching, SWITCHING_LEVELS.index
    levels = {site.id: min(site.switching or asked, asked, key=rank) for site in network.sites}
    partners = Counter((each.site, name) for each in plan.hand_overs for name in each.channels)
    raised: dict[str, Switching] = {}
    for each in plan.hand_overs:
        forks = any(partners[each.site, name] > 1 for name in each.channels)
        needed: Switching = "otn" if forks else "adm" if each.switched else "none"
        if rank(needed) > rank(levels[each.site]):
            levels[each.site] = raised[each.site] = needed
    for circuit in (circuit for circuit in plan.circuits if circuit.protection == "SNCP"):
        for site in circuit.route[0], circuit.route[-1]:
            if levels[site] != "otn":
                levels[site] = raised[site] = "otn"
    if not raised:
        return plan
    top = max([asked, *raised.values()], key=rank)
    sites = [
        replace(site, switching=levels[site.id])
        if min(site.switching or top, top, key=rank) != levels[site.id]
        else site
        for site in network.sites
    ]
    where = listed([f"{network.label(site)} ({level})" for site, level in raised.items()], 6)
    others = f"; the plan's switching is therefore {top}, with every other site held to {asked}" * (
        top != asked
    )
    findings.note(
        f"live circuits need more switching than was allowed, so it is taken to exist at {where}{others}"
    )
    settings = plan.settings.model_copy(update={"switching": top})
    return replace(plan, network=replace(network, sites=tuple(sites)), settings=settings)


def _with_live_band(plan: EquipmentPlan, findings: Findings) -> EquipmentPlan:
    """The plan's band covers every live channel, and new ones keep to the catalogue's."""
    band = low, high = plan.equipment.band_thz
    outside = []
    for channel in plan.optical_channels if plan.settings.grid != "cwdm" else ():
        edges = [round(channel.thz + side * channel.width_ghz / 2000, 6) for side in (-1, 1)]
        if edges[0] < band[0] or edges[1] > band[1]:
            low, high = min(low, edges[0]), max(high, edges[1])
            outside.append(frequency_name(channel.thz))
    if not outside:
        return plan
    findings.note(
        f"kept the live channels outside the catalogue's band, {band[0]:g} to {band[1]:g} THz, "
        f"where new ones stay: {listed(list(dict.fromkeys(outside)))}"
    )
    return replace(
        plan,
        settings=plan.settings.model_copy(update={"new_channels_thz": band}),
        equipment=plan.equipment.model_copy(update={"band_thz": (low, high)}),
    )


@dataclass
class _Shared:
    """The rows on one channel. `hop` has all that any of them says of it."""

    hop: Hop
    reserves: bool
    entries: list[Entry] = field(default_factory=list)
    mode: Mode | None = None

    @property
    def places(self) -> list[Place]:
        return [entry.place for entry in self.entries]

    @property
    def load(self) -> float:
        return math.fsum(entry.gbps or 0 for entry in self.entries)


class LiveChannels:
    """Makes the channels of some laid entries, whose sizes are in Gb/s."""

    def __init__(self, network: Network, catalogue: Catalogue, grid: AnyGrid, findings: Findings) -> None:
        self._network, self._catalogue, self._grid, self._findings = network, catalogue, grid, findings

    def of(self, laid: Sequence[Laid]) -> dict[Hashable, OpticalChannel]:
        """Return each channel, by its hops' key and whether it is a reservation."""
        shared: dict[Hashable, _Shared] = {}
        for entry, _, hops in laid:
            for hop in hops:
                reserves = entry.reserves and not self._is_empty_channel(entry, hop)
                self._join(shared.setdefault((hop.key, reserves), _Shared(hop, reserves)), hop, entry)
        for each in shared.values():
            self._settle_mode(each)
            self._check_fibres(each)
        occupants = [self._occupant(key, each) for key, each in shared.items()]
        record_overlaps(self._network, occupants, self._findings)
        widths = self._widths(shared, occupants)
        return {
            key: OpticalChannel(
                name,
                each.hop.route,
                each.mode.name if each.mode and not each.reserves else None,
                round(occupant.hop.ghz / 1000, 6),
                tidy(widths[key]),
                each.hop.fibres,
                live=True,
            )
            for (key, each), occupant, name in zip(
                shared.items(), occupants, _ids([*shared.values()]), strict=True
            )
        }

    def _is_empty_channel(self, entry: Entry, hop: Hop) -> bool:
        """A row with a mode and no rate has transponders, unless it says that it only holds spectrum."""
        if not hop.mode or not entry.ends or entry.held:
            return False
        mode = _mode_called(self._catalogue, hop.mode, hop.width_ghz)
        if mode is None:
            assumed = f"the catalogue has no mode {hop.mode!r}, so the channel's transponders are not known"
        elif (hop.width_ghz or 0) >= 2 * max(mode.width_ghz, _WIDEST_SPACING_GHZ) and self._grid != "cwdm":
            assumed = f"{hop.width_ghz:g} GHz is a band, not one channel of mode {mode.name}"
        else:
            self._findings.note(
                "a mode but no rate is given, so the channel has room for more", [entry.place]
            )
            return True
        self._findings.note(assumed, [entry.place])
        return False

    def _join(self, shared: _Shared, hop: Hop, entry: Entry) -> None:
        shared.entries.append(entry)
        known = shared.hop
        if hop[3:] == known[3:]:
            return
        for what, ours, theirs in ("mode", known.mode, hop.mode), ("width", known.width_ghz, hop.width_ghz):
            if ours and theirs and key_of(str(ours)) != key_of(str(theirs)):
                problem = f"{self._words(shared)} has the {what} {ours} and also {theirs}; give it one"
                self._findings.fault(problem, shared.places)
        shared.hop = known._replace(
            width_ghz=known.width_ghz or hop.width_ghz, mode=known.mode or hop.mode, id=known.id or hop.id
        )

    def _settle_mode(self, shared: _Shared) -> None:
        findings, hop, places = self._findings, shared.hop, shared.places
        mode = shared.mode = _mode_called(self._catalogue, hop.mode, hop.width_ghz) if hop.mode else None
        if shared.reserves:
            findings.note(RESERVED, places)
            return
        gbps = mode.gbps if mode else stated_rate(hop.mode)
        if gbps and shared.load > gbps + LOAD_SLACK_GBPS:
            problem = (
                f"carries {shared.load:,g} Gb/s, above the {gbps:,g} of its mode; mend a rate or the mode"
            )
            findings.fault(f"{self._words(shared)} is overfull: it {problem}", places)
        if mode is None and all(entry.protects and entry.protection == "optical" for entry in shared.entries):
            return
        if mode is None:
            names = listed([repr(each.name) for each in self._catalogue.modes], 8)
            why = f"the mode {hop.mode!r} is not one of {names}" if hop.mode else "no mode is given"
            findings.note(f"{why}, so the channel has no price and its spare room is not used", places)
            if shared.load > max(each.gbps for each in self._catalogue.modes) + LOAD_SLACK_GBPS and not gbps:
                problem = f"carries {shared.load:,g} Gb/s, more than any mode; mend a rate, or give its mode"
                findings.fault(f"{self._words(shared)} is overfull: it {problem}", places)
            return
        if key_of(mode.name) != key_of(hop.mode):
            findings.note(f"took the mode {hop.mode!r} for {mode.name!r}", places)
        if hop.width_ghz and _whole_slots(hop.width_ghz) < mode.width_ghz:
            problem = (
                f"is {hop.width_ghz:g} GHz wide, and mode {mode.name} needs {mode.width_ghz:g}; mend one"
            )
            findings.fault(f"{self._words(shared)} {problem}", places)
        if (self._network.length_km(hop.route) or 0) > (mode.reach_km or math.inf) + REACH_SLACK_KM:
            findings.note(f"kept, though beyond the {mode.reach_km:,g} km reach of mode {mode.name}", places)

    def _check_fibres(self, shared: _Shared) -> None:
        for ends, fibre in zip(pairwise(shared.hop.route), shared.hop.fibres, strict=True):
            if fibre > (most := self._network.link(*ends).fibre_pairs or fibre):
                link = self._network.link_label(*ends)
                problem = (
                    f"{link} has no fibre pair {fibre}, as the network gives it {most}; mend one of them"
                )
                self._findings.fault(problem, shared.places)

    def _occupant(self, key: Hashable, shared: _Shared) -> Occupant:
        """Return the narrowest slot of the flexible grid that holds the channel."""
        hop = shared.hop
        width = hop.width_ghz or (shared.mode.width_ghz if shared.mode else LEAST_WIDTH_GHZ)
        steps = (hop.ghz - ANCHOR_GHZ) / CENTRE_STEP_GHZ
        if self._grid != "cwdm" and abs(steps - round(steps)) > _NOISE_STEPS:
            ghz = ANCHOR_GHZ + CENTRE_STEP_GHZ * round(steps)
            hop, width = hop._replace(ghz=ghz), width + 2 * abs(ghz - hop.ghz)
            self._findings.note("off the grid, so recorded as the nearest slot that holds it", shared.places)
        return Occupant(hop, _whole_slots(width), shared.places, shared.reserves, key)

    def _widths(
        self, shared: dict[Hashable, _Shared], occupants: Sequence[Occupant]
    ) -> dict[Hashable, float]:
        """A width that is not given is the likeliest, as far as the neighbours leave room for that."""
        least = {each.family: each.width_ghz for each in occupants}
        wanted = {key: max(least[key], self._likely_width(each)) for key, each in shared.items()}
        growth: defaultdict[Hashable, float] = defaultdict(lambda: math.inf)
        for _, _, found in neighbours(self._network, occupants):
            for low, high in pairwise(found):
                gap = max(0, high.hop.ghz - low.hop.ghz - (low.width_ghz + high.width_ghz) / 2)
                growing = [each.family for each in (low, high) if wanted[each.family] > each.width_ghz]
                for key in growing:
                    growth[key] = min(growth[key], 2 * gap / len(growing) // SLOT_GHZ * SLOT_GHZ)
        widths = {key: min(wanted[key], least[key] + growth[key]) for key in shared}
        for key, each in shared.items():
            if not each.hop.width_ghz and not each.mode:
                self._findings.note(f"no width is given, so {widths[key]:g} GHz was taken", each.places)
        return widths

    def _likely_width(self, shared: _Shared) -> float:
        if shared.hop.width_ghz:
            return 0
        spacing = DWDM_SPACING_GHZ.get(self._grid, 0)
        if shared.mode:
            return spacing
        fast_enough = [mode.width_ghz for mode in self._catalogue.modes if mode.gbps >= shared.load]
        return _whole_slots(max(spacing, USUAL_WIDTH_GHZ, min(fast_enough, default=0)))

    def _words(self, shared: _Shared) -> str:
        return f"{shared.hop.name} ({self._network.link_label(shared.hop.route[0], shared.hop.route[-1])})"


def _mode_called(catalogue: Catalogue, name: str, width_ghz: float | None) -> Mode | None:
    """Return the mode of a name, however it is spaced, or the only one of a rate such as "400G" that fits."""
    if name in catalogue.mode:
        return catalogue.mode[name]
    found = [mode for mode in catalogue.modes if key_of(mode.name) == key_of(name)]
    if not found:
        gbps = stated_rate(name)
        found = [m for m in catalogue.modes if m.gbps == gbps and m.width_ghz <= (width_ghz or m.width_ghz)]
    return found[0] if len(found) == 1 else None


def _whole_slots(ghz: float) -> float:
    return SLOT_GHZ * math.ceil(ghz / SLOT_GHZ - _NOISE_STEPS)


def _ids(channels: Sequence[_Shared]) -> list[str]:
    """A channel keeps the id that its rows give it, and a reservation its row's. Others are numbered."""
    given = [each.hop.id or (each.entries[0].id if each.reserves else "") for each in channels]
    times = Counter(given)
    serial: Counter[str] = Counter()
    ids = []
    for name in given:
        found = name
        while not found or (found in times and (found != name or times[name] > 1)):
            serial[name] += 1
            found = f"{name}.{serial[name]}" if name else str(serial[name])
        ids.append(found)
    return ids

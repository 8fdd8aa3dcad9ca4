"""The optical channels that an inventory's rows share, each with its mode and its place in the spectrum."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from grooming.model.amounts import LOAD_SLACK_GBPS, REACH_SLACK_KM, tidy
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.grid import ANCHOR_GHZ, CENTRE_STEP_GHZ, DWDM_SPACING_GHZ, SLOT_GHZ
from grooming.model.settings import AnyGrid
from grooming.planning.live.findings import Findings
from grooming.planning.live.legs import Laid, Leg
from grooming.planning.live.overlaps import (
    LEAST_WIDTH_GHZ,
    USUAL_WIDTH_GHZ,
    Occupant,
    neighbours,
    record_overlaps,
)
from grooming_adapters.inventory.entries import Entry, Place
from grooming_adapters.values.units import stated_rate
from grooming_adapters.values.words import key_of
from grooming_topologies.network import Network
from grooming_topologies.wording import listed

_NOISE_STEPS = 1e-6


@dataclass
class _Shared:
    """The rows on one channel. `leg` has all that any of them says of it."""

    leg: Leg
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
        """Return each channel, by its legs' key and whether it is a reservation."""
        shared: dict[Hashable, _Shared] = {}
        for entry, _, legs in laid:
            for leg in legs:
                self._join(
                    shared.setdefault((leg.key, entry.reserves), _Shared(leg, entry.reserves)), leg, entry
                )
        for each in shared.values():
            self._settle_mode(each)
            self._check_fibres(each)
        occupants = [self._occupant(key, each) for key, each in shared.items()]
        record_overlaps(self._network, occupants, self._findings)
        widths = self._widths(shared, occupants)
        return {
            key: OpticalChannel(
                name,
                each.leg.route,
                each.mode.name if each.mode and not each.reserves else None,
                round(occupant.leg.ghz / 1000, 6),
                tidy(widths[key]),
                each.leg.fibres,
                live=True,
            )
            for (key, each), occupant, name in zip(
                shared.items(), occupants, _ids([*shared.values()]), strict=True
            )
        }

    def _join(self, shared: _Shared, leg: Leg, entry: Entry) -> None:
        shared.entries.append(entry)
        known = shared.leg
        if leg[3:] == known[3:]:
            return
        for what, ours, theirs in ("mode", known.mode, leg.mode), ("width", known.width_ghz, leg.width_ghz):
            if ours and theirs and key_of(str(ours)) != key_of(str(theirs)):
                problem = f"{self._words(shared)} has the {what} {ours} and also {theirs}; give it one"
                self._findings.fault(problem, shared.places)
        shared.leg = known._replace(
            width_ghz=known.width_ghz or leg.width_ghz, mode=known.mode or leg.mode, id=known.id or leg.id
        )

    def _settle_mode(self, shared: _Shared) -> None:
        findings, leg, places = self._findings, shared.leg, shared.places
        mode = shared.mode = _mode_called(self._catalogue, leg.mode, leg.width_ghz) if leg.mode else None
        if shared.reserves:
            return
        gbps = mode.gbps if mode else stated_rate(leg.mode)
        if gbps and shared.load > gbps + LOAD_SLACK_GBPS:
            problem = (
                f"carries {shared.load:,g} Gb/s, above the {gbps:,g} of its mode; mend a rate or the mode"
            )
            findings.fault(f"{self._words(shared)} is overfull: it {problem}", places)
        if mode is None:
            names = listed([repr(each.name) for each in self._catalogue.modes], 8)
            why = f"the mode {leg.mode!r} is not one of {names}" if leg.mode else "no mode is given"
            findings.note(f"{why}, so the channel has no price and its spare room is not used", places)
            if shared.load > max(each.gbps for each in self._catalogue.modes) + LOAD_SLACK_GBPS and not gbps:
                problem = f"carries {shared.load:,g} Gb/s, more than any mode; mend a rate, or give its mode"
                findings.fault(f"{self._words(shared)} is overfull: it {problem}", places)
            return
        if key_of(mode.name) != key_of(leg.mode):
            findings.note(f"took the mode {leg.mode!r} for {mode.name!r}", places)
        if leg.width_ghz and _whole_slots(leg.width_ghz) < mode.width_ghz:
            problem = (
                f"is {leg.width_ghz:g} GHz wide, and mode {mode.name} needs {mode.width_ghz:g}; mend one"
            )
            findings.fault(f"{self._words(shared)} {problem}", places)
        if (self._network.length_km(leg.route) or 0) > (mode.reach_km or math.inf) + REACH_SLACK_KM:
            findings.note(f"kept, though beyond the {mode.reach_km:,g} km reach of mode {mode.name}", places)

    def _check_fibres(self, shared: _Shared) -> None:
        for hop, fibre in zip(pairwise(shared.leg.route), shared.leg.fibres, strict=True):
            if fibre > (most := self._network.link(*hop).fibre_pairs or fibre):
                link = self._network.link_label(*hop)
                problem = (
                    f"{link} has no fibre pair {fibre}, as the network gives it {most}; mend one of them"
                )
                self._findings.fault(problem, shared.places)

    def _occupant(self, key: Hashable, shared: _Shared) -> Occupant:
        """Return the narrowest slot of the flexible grid that holds the channel."""
        leg = shared.leg
        width = leg.width_ghz or (shared.mode.width_ghz if shared.mode else LEAST_WIDTH_GHZ)
        steps = (leg.ghz - ANCHOR_GHZ) / CENTRE_STEP_GHZ
        if self._grid != "cwdm" and abs(steps - round(steps)) > _NOISE_STEPS:
            ghz = ANCHOR_GHZ + CENTRE_STEP_GHZ * round(steps)
            leg, width = leg._replace(ghz=ghz), width + 2 * abs(ghz - leg.ghz)
            self._findings.note("off the grid, so recorded as the nearest slot that holds it", shared.places)
        return Occupant(leg, _whole_slots(width), shared.places, shared.reserves, key)

    def _widths(
        self, shared: dict[Hashable, _Shared], occupants: Sequence[Occupant]
    ) -> dict[Hashable, float]:
        """A width that is not given is the likeliest, as far as the neighbours leave room for that."""
        least = {each.family: each.width_ghz for each in occupants}
        wanted = {key: max(least[key], self._likely_width(each)) for key, each in shared.items()}
        growth: defaultdict[Hashable, float] = defaultdict(lambda: math.inf)
        for _, _, found in neighbours(self._network, occupants):
            for low, high in pairwise(found):
                gap = max(0, high.leg.ghz - low.leg.ghz - (low.width_ghz + high.width_ghz) / 2)
                growing = [each.family for each in (low, high) if wanted[each.family] > each.width_ghz]
                for key in growing:
                    growth[key] = min(growth[key], 2 * gap / len(growing) // SLOT_GHZ * SLOT_GHZ)
        widths = {key: min(wanted[key], least[key] + growth[key]) for key in shared}
        for key, each in shared.items():
            if not each.leg.width_ghz and not each.mode:
                self._findings.note(f"no width is given, so {widths[key]:g} GHz was taken", each.places)
        return widths

    def _likely_width(self, shared: _Shared) -> float:
        if shared.leg.width_ghz:
            return 0
        spacing = DWDM_SPACING_GHZ.get(self._grid, 0)
        if shared.mode:
            return spacing
        fast_enough = [mode.width_ghz for mode in self._catalogue.modes if mode.gbps >= shared.load]
        return _whole_slots(max(spacing, USUAL_WIDTH_GHZ, min(fast_enough, default=0)))

    def _words(self, shared: _Shared) -> str:
        return f"{shared.leg.name} ({self._network.link_label(shared.leg.route[0], shared.leg.route[-1])})"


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
    given = [each.leg.id or (each.entries[0].id if each.reserves else "") for each in channels]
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

"""GNPy's verdict on a channel, and a quick estimate of it from the verdicts on single lines."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import cache
from typing import NamedTuple

from grooming.equipment.gnpy.library import library_modes
from grooming.equipment.gnpy.lines import Lines
from grooming.equipment.gnpy.propagation import Reception, Simulator, estimated_gsnr_db, receptions
from grooming.equipment.slots import Slots
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.plan import LineSystem
from grooming.model.settings import EquipmentSettings
from grooming.solving.stages import stage
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network, Route

Candidate = tuple[Route, str]  # a channel's route, and the name of its mode

_AMPLE_WATTS = 1.0  # more than any ROADM needs to reach its target power

# Modes whose requests agree in these send the same light, and so share their propagations.
_SIGNAL = (
    *("f_min", "f_max", "baud_rate", "spacing", "roll_off", "tx_osnr", "tx_power", "offset_db"),
    *("penalties", "detailed_rx", "rx_channel_power_min_dbm", "rx_channel_power_max_dbm"),
)


class Verdict(NamedTuple):
    """The worse direction's GSNR less penalties, and what is left of it after the library's margin."""

    gsnr_db: float
    margin_db: float


def spacings_ghz(catalogue: Catalogue, settings: EquipmentSettings) -> dict[str, float]:
    """Return, by mode, how far apart its channels lie in a fully loaded band."""
    slots, flexible = Slots(settings, catalogue), Slots(EquipmentSettings(), catalogue)
    return {mode.name: max(slots.width_ghz(mode), flexible.width_ghz(mode)) for mode in catalogue.modes}


class Judge:
    """Judges channels in the modes of `spacings`, each in a band that is full of its like."""

    def __init__(self, network: Network, line_system: LineSystem, spacings: Mapping[str, float]) -> None:
        modes = library_modes(line_system.library)
        if unknown := spacings.keys() - modes.keys():
            raise InputError(f"the plan's GNPy library has no mode {min(unknown)!r}; plan it again")
        self._simulator = simulator = Simulator(line_system)
        self.lines = Lines(network, line_system.network)
        self._requests = {
            name: simulator.request(modes[name].request(name, "", "", ghz)) for name, ghz in spacings.items()
        }
        first: dict[str, str] = {}
        self._sent_as = {
            name: first.setdefault(repr([getattr(request, key) for key in _SIGNAL]), name)
            for name, request in self._requests.items()
        }
        self._received: dict[Candidate, Reception] = {}
        self._onward = cache(self._measure_onward)
        self._through = cache(simulator.through)
        self._estimated_gsnr_db = cache(self._estimate)

    def propagate(self, candidates: Iterable[Candidate], cores: int, doing: str) -> None:
        """Have GNPy judge those that it has not, as a stage with the name `doing`."""
        wanted = (
            way for route, mode in candidates if self.lines.along(route) for way in self._ways(route, mode)
        )
        by_start = defaultdict(list)
        for route, mode in dict.fromkeys(way for way in wanted if way not in self._received):
            by_start[route[:2], mode].append(route)
        if not by_start:
            return
        jobs = [([*map(self.lines.path, routes)], self._requests[m]) for (_, m), routes in by_start.items()]
        total = sum(map(len, by_start.values()))
        with stage(doing, total) as step, closing(receptions(self._simulator, jobs, cores)) as found:
            for ((_, mode), routes), received in zip(by_start.items(), found, strict=True):
                self._received.update(zip([(route, mode) for route in routes], received, strict=True))
                step.advance(len(routes))

    def has_judged(self, route: Route, mode: str) -> bool:
        """Return whether the verdict is known."""
        return all(way in self._received for way in self._ways(route, mode))

    def verdict(self, route: Route, mode: str) -> Verdict:
        """Return GNPy's verdict. Both figures are -inf where the light cannot be received at all."""
        if not self.lines.along(route):
            return Verdict(-math.inf, -math.inf)
        self.propagate([(route, mode)], 1, "Judging a channel")
        ways = [self._received[way] for way in self._ways(route, mode)]
        needed = self._requests[mode].required_osnr_db_01nm
        margins = (min(way.gsnr_db - needed - way.system_margin_db, way.q_margin_db) for way in ways)
        return Verdict(min(way.gsnr_db for way in ways), min(margins))

    def estimated_margin_db(self, route: Route, mode: str) -> float:
        """Return about the verdict's margin, for a route whose lines have each been judged."""
        gsnr_db = min(self._estimated_gsnr_db(*way) for way in self._ways(route, mode))
        needed: float = self._requests[mode].required_osnr_db_01nm
        return gsnr_db - needed - self._simulator.system_margin_db

    def _ways(self, route: Route, mode: str) -> tuple[Candidate, Candidate]:
        return (route, self._sent_as[mode]), (route[::-1], self._sent_as[mode])

    def _measure_onward(self, line: Route, mode: str) -> Reception:
        """Light that comes from another line has been amplified, however weak its transmitter was."""
        if not (added := self._received[line, mode]).underpowered:
            return added
        request = copy.copy(self._requests[mode])
        request.tx_power = _AMPLE_WATTS
        return self._simulator.receive([self.lines.path(line)], request)[0]

    def _estimate(self, route: Route, mode: str) -> float:
        lines, request = self.lines.along(route), self._requests[mode]
        if not lines:
            return -math.inf
        received = [self._received[lines[0].route, mode], *(self._onward(k.route, mode) for k in lines[1:])]
        if not received[-1].power_in_range:
            return -math.inf
        parts = [each.gathered for each in received]
        sites = [route[0], *(line.route[-1] for line in lines)]
        before = [self.lines.transceiver(route[0]), *(line.elements[-1] for line in lines)]
        after = [*(line.elements[0] for line in lines), self.lines.transceiver(route[-1])]
        for site, one, other in zip(sites, before, after, strict=True):
            parts.append(self._through(one, self.lines.terminal[site], other, request))
        return estimated_gsnr_db(parts, request)

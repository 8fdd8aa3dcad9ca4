"""The equipment model with GNPy as the judge of reach: plan, confirm each channel, and mend."""

import json
import math
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, pairwise

from grooming.equipment.gnpy.judge import Candidate, Judge, spacings_ghz
from grooming.equipment.gnpy.reach import SignalReach
from grooming.equipment.slots import modes_on_grid
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan, LineSystem
from grooming.model.settings import EquipmentSettings
from grooming.planning.engine import Routed
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort, usable_cores
from grooming.solving.stages import stage
from grooming.solving.workers import workers_for
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed


@dataclass(frozen=True)
class MendingParams:
    """How much to search again when GNPy fails a channel."""

    searches: int = 2  # later mends do not search
    share: float = 0.2  # of the time limit, for each


class GnpyEngine(EquipmentEngine):
    """Plans on estimates of signal quality, until GNPy confirms every channel."""

    reach: SignalReach

    def __init__(
        self,
        network: Network,
        settings: EquipmentSettings,
        catalogue: Catalogue,
        line_system: LineSystem,
        params: MendingParams = MendingParams(),
    ) -> None:
        if settings.grid == "cwdm":
            raise InputError("--grid cwdm has no meaning with a GNPy library, whose lines are amplified")
        modes = modes_on_grid(catalogue, settings.grid)
        spacings = tuple(spacings_ghz(catalogue, settings).items())
        self.line_system, self._params = line_system, params
        self.designed_amplifiers = line_system.amplifiers
        self._judge = _judge(network, json.dumps([line_system.library, line_system.network]), spacings)
        each_line = [(line.route, mode.name) for line in self._judge.lines.all for mode in modes]
        self._judge.propagate(each_line, usable_cores(), "Measuring each link with GNPy")
        reach = SignalReach(network, self._judge, modes, settings.margin_db)
        super().__init__(network, settings, catalogue, reach)

    def demand_fault(self, demand: Demand) -> str | None:
        for site in demand.source, demand.target:
            if site in self.network.site and site not in self._judge.lines.terminal:
                return f"the line system has no ROADM at {self.network.label(site)}; end it at another site"
        return super().demand_fault(demand)

    def reach_words(self) -> str:
        return "by GNPy's verdict, the library's modes"

    def plan_for(
        self,
        routed: Routed,
        algorithm: Algorithm,
        effort: Effort,
        lit: EquipmentPlan | None,
        start: EquipmentPlan | None,
    ) -> EquipmentPlan:
        routes = {route for request in routed.requests for route in request.routes}
        kept = {channel.id for channel in lit.optical_channels} if lit else set()
        plan = start
        for mends in count():
            self.reach.settle_doubts(routes, effort.cores)
            with effort.share(self._params.share if mends else 1) as part:
                if mends > self._params.searches:
                    part.time_limit = 0
                plan = super().plan_for(routed, algorithm, part, lit, plan)
            new = {candidate: None for name, candidate in _candidates(plan).items() if name not in kept}
            # No plan can be given unconfirmed, so a first Ctrl-C here only ends all later search.
            with workers_for(effort, 0):
                if self.reach.confirm(new, _without_hand_overs(plan, kept), effort.cores):
                    break
        assert plan is not None
        if routed.requests:
            plan = replace(plan, notices=(*plan.notices, self._assumption()))
        return self._with_margins(plan, effort.cores)

    def _with_margins(self, plan: EquipmentPlan, cores: int) -> EquipmentPlan:
        """Return the plan with the line system, and GNPy's figures on each channel of a known mode."""
        unjudged = {n: c for n, c in _candidates(plan).items() if plan.optical_channel[n].margin_db is None}
        self._judge.propagate(list(unjudged.values()), cores, "Judging live channels with GNPy")
        channels = tuple(
            self._with_figures(c, unjudged[c.id]) if c.id in unjudged else c for c in plan.optical_channels
        )
        for warning in _live_warnings(channels):
            warnings.warn(warning, stacklevel=1)
        return replace(plan, optical_channels=channels, line_system=self.line_system).recounted()

    def _with_figures(self, channel: OpticalChannel, candidate: Candidate) -> OpticalChannel:
        gsnr_db, spare_db = self._judge.verdict(*candidate).gsnr_db, self.reach.spare_db(*candidate)
        return replace(channel, gsnr_db=_rounded_down(gsnr_db), margin_db=_rounded_down(spare_db))

    def _assumption(self) -> str:
        return (
            "GNPy confirmed each new channel; the lower bound assumes that it would fail any whose "
            f"margin, summed from its links, is below -{self.reach.hope_db:.2g} dB"
        )


@lru_cache(maxsize=1)
@stage("Loading the line system")
def _judge(network: Network, line_system: str, spacings: tuple[tuple[str, float], ...]) -> Judge:
    """Keep the last judge with its verdicts, since a study makes many plans on one line system."""
    library, topology = json.loads(line_system)
    return Judge(network, LineSystem(library, topology, ()), dict(spacings))


def _candidates(plan: EquipmentPlan) -> dict[str, Candidate]:
    """Return the route and the mode of each channel whose mode is known, by its id."""
    return {c.id: (c.route, mode.name) for c in plan.optical_channels if (mode := plan.mode_of(c))}


def _without_hand_overs(plan: EquipmentPlan, kept: Collection[str]) -> set[Candidate]:
    """Return each two channels that hand circuits over as one, in the mode of either that is new."""
    joined: set[Candidate] = set()
    for circuit in plan.circuits:
        start = 0
        for one, other in pairwise(plan.optical_channel[name] for name in circuit.rides):
            route = circuit.route[start : start + len(one.route) + len(other.route) - 1]
            joined.update((route, c.mode) for c in (one, other) if c.mode and c.id not in kept)
            start += len(one.route) - 1
    return joined


def _rounded_down(decibels: float) -> float | None:
    return math.floor(100 * decibels) / 100 if math.isfinite(decibels) else None


def _live_warnings(channels: tuple[OpticalChannel, ...]) -> Iterator[str]:
    short = sorted((c.margin_db, c.id) for c in channels if c.margin_db is not None and c.margin_db < 0)
    if short:
        worst = listed([f"{name} ({margin:g} dB)" for margin, name in short])
        yield f"GNPy finds a negative margin on {counted(len(short), 'live channel')}: {worst}"
    if dark := [channel.id for channel in channels if channel.mode and channel.margin_db is None]:
        yield (
            f"GNPy finds no margin at all on {counted(len(dark), 'live channel')}, past a limit of the "
            f"receiver or off the line system: {listed(dark)}"
        )

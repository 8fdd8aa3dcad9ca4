"""Which modes close on a route: by GNPy's verdict where that is known, and else by a hopeful estimate.

Reach errs only on the hopeful side, so that a bound on cost holds for all that GNPy would allow. What
a plan then uses is confirmed, and a verdict that belies its estimate widens the doubt about the rest.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from grooming.equipment.gnpy.judge import Candidate, Judge
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Network, Route


@dataclass(frozen=True)
class SignalParams:
    """How far an estimate is trusted."""

    # A channel whose estimate falls short by less than this may yet close.
    hope_db: float = 0.05
    # A channel whose estimate passes by less than this may yet fail.
    doubt_db: float = 0.01
    # The most channels in doubt that GNPy judges before a search. The rest are taken to close.
    most_doubts: int = 300
    # The most channels that GNPy judges only to check that their estimates were right to rule them out.
    most_checks: int = 20


class SignalReach:
    """A mode works where it has `margin_db` to spare. `hope_db` is what a bound on cost assumes."""

    def __init__(
        self,
        network: Network,
        judge: Judge,
        modes: Sequence[Mode],
        margin_db: float,
        params: SignalParams = SignalParams(),
    ) -> None:
        self._network, self._judge, self._modes = network, judge, modes
        self._margin_db, self._params = margin_db, params
        self.hope_db = params.hope_db
        self._doubt_db = {mode.name: params.doubt_db for mode in modes}
        self._known: dict[Route, Sequence[Mode]] = {}

    def modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes that close on the route, or may. Of those alike, just the one with most margin."""
        # Routing asks about each link, though no channel ends within a line.
        route = self._judge.lines.whole(route)
        route = min(route, route[::-1])
        if route not in self._known:
            # Where no regenerator can stand, a circuit's fate hangs on the answer, so it must be exact.
            if all(self._network.site[site].switching == "passive" for site in route[1:-1]):
                modes = [mode for mode in self._modes if self.spare_db(route, mode.name) >= 0]
            else:
                modes = [mode for some in self._sure_and_doubtful(route) for mode in some]
            modes.sort(key=lambda mode: self._estimate_db(route, mode.name))
            best = {(mode.gbps, mode.price, mode.width_ghz): mode for mode in modes}
            self._known[route] = [mode for mode in self._modes if mode in best.values()]
        return self._known[route]

    def spare_db(self, route: Route, mode: str) -> float:
        """Return what GNPy finds left after every margin."""
        return self._judge.verdict(route, mode).margin_db - self._margin_db

    def settle_doubts(self, routes: Iterable[Route], cores: int) -> None:
        """Have GNPy judge the channels in doubt on any part of these routes, the shortest first."""
        terminals = self._judge.lines.terminal
        parts = {
            min(part := route[start : end + 1], part[::-1])
            for route in routes
            for start, end in combinations([k for k, site in enumerate(route) if site in terminals], 2)
        }
        doubts = [(part, mode.name) for part in parts for mode in self._sure_and_doubtful(part)[1]]
        doubts.sort(key=lambda doubt: (self._network.length_km(doubt[0]), doubt))
        self._judge.propagate(doubts[: self._params.most_doubts], cores, "Judging close calls with GNPy")
        self._known.clear()

    def confirm(self, channels: Collection[Candidate], longer: Iterable[Candidate], cores: int) -> bool:
        """Have GNPy judge the channels. Return False if one fails, or an estimate was far too gloomy.

        `longer` are channels that would have spared a hand-over. The nearest misses are judged too.
        """
        unjudged = {channel for channel in channels if not self._judge.has_judged(*channel)}
        misses = sorted((-self._estimate_db(*each), each) for each in longer)
        checks = [each for short_db, each in misses if self.hope_db < short_db < math.inf]
        channels = [*channels, *checks[: self._params.most_checks]]
        self._judge.propagate(channels, cores, "Confirming channels with GNPy")
        self._known.clear()
        confirmed = True
        for route, mode in channels:
            spare, estimate = self.spare_db(route, mode), self._estimate_db(route, mode)
            if spare < 0 and (route, mode) in unjudged:
                self._doubt_db[mode] = max(self._doubt_db[mode], estimate + self._params.doubt_db)
                confirmed = False
            elif self.hope_db < spare - estimate < math.inf:
                self.hope_db = spare - estimate + self._params.hope_db
                confirmed = False
        return confirmed

    def _estimate_db(self, route: Route, mode: str) -> float:
        return self._judge.estimated_margin_db(route, mode) - self._margin_db

    def _sure_and_doubtful(self, route: Route) -> tuple[list[Mode], list[Mode]]:
        """A mode in doubt is dropped where a sure one is as fast, as cheap and as narrow."""
        sure, doubtful = [], []
        for mode in self._modes:
            if self._judge.has_judged(route, mode.name):
                sure += [mode] * (self.spare_db(route, mode.name) >= 0)
            elif (estimate := self._estimate_db(route, mode.name)) >= self._doubt_db[mode.name]:
                sure.append(mode)
            elif estimate >= -self.hope_db:
                doubtful.append(mode)
        return sure, [mode for mode in doubtful if not any(_as_good(other, mode) for other in sure)]


def _as_good(one: Mode, other: Mode) -> bool:
    return one.gbps >= other.gbps and one.price <= other.price and one.width_ghz <= other.width_ghz

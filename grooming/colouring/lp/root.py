"""The segment LP of a whole task, solved over all chains: the source of bounds, and the start of dives."""

from typing import NamedTuple

from grooming.colouring.bounds.rounding import round_up_to_prices
from grooming.colouring.lp.certificate import Certificate
from grooming.colouring.lp.growth import Growth
from grooming.colouring.lp.rows import Rows
from grooming.colouring.lp.solver import SegmentLP
from grooming.solving.allowance import Allowance


class RootParams(NamedTuple):
    """How solving on the known chains alternates with searching for others."""

    rounds_a_batch: int = 8
    settled: float = 0.015  # searches pay once a batch changes the value by less than this share
    rounds_between: float = 1.0  # times what the last search took, before the next
    least_probe_seconds: float = 0.02  # a probe is the start of a search, which shows how long it will be
    probe_share: float = 0.4  # of the time of a batch
    last_chance: float = 2.5  # times what a search seems to need; with less time left, it cannot wait
    hopeless: float = 1.2  # times the time left; searches that need more are given up,
    probes: int = 3  # after so many probes,
    far_beyond: float = 3.0  # or after one that says so many times
    steady_batches: int = 3  # the LP is solved once its value has stood still for half of them, and so many
    tolerance: float = 1e-4  # as a share of that value
    least_tolerance: float = 0.03


PARAMS = RootParams()


class Root:
    """`bound` is the best proved for the rows' weighted totals, and is final once `finished`."""

    def __init__(self, rows: Rows, seed: int, clock: Allowance, *, whole: bool) -> None:
        self.lp = SegmentLP(rows, seed, whole=whole)
        self.bound, self.finished, self.gave_up = 0.0, False, False
        self._grow = Growth(self.lp, clock)
        self._values: list[float] = []  # after each batch
        self._needs: list[float] = []  # how long each search took, or seemed to need
        self._batch_seconds = 0.0  # of the last batch
        self._round_seconds = 0.0  # since the last complete search
        self._complete_seconds = 0.0  # that the last complete search took
        self._owed_seconds = 0.0  # to rounds, before the next probe
        self._search: Certificate | None = None

    def solve(self, clock: Allowance) -> None:
        """Go on for a while, with probes for the chains that growth misses."""
        while clock.left and not self._steady:
            self._improve(clock)
            if clock.left and self._is_due:
                self._learn(self._probe(clock))

    def prove(self, clock: Allowance, seconds_in_all: float, known: float = 0.0) -> None:
        """Go on for a while, to beat a `known` bound.

        A search may run over several calls, which have `seconds_in_all` left.
        """
        deadline = clock.used + seconds_in_all
        while clock.left and not self.finished:
            if search := self._search:
                search.search(clock, PARAMS.hopeless * (deadline - clock.used) + search.seconds)
                if search.complete or clock.left:
                    self._end(search, deadline - clock.used)
                continue
            # The last rounds leave time for the search that turns them into a bound.
            spare = deadline - clock.used - self._complete_seconds
            if spare < self._batch_seconds / PARAMS.rounds_a_batch and self.bound:
                self.finished = True
                break
            self._improve(clock.part(1.0, most=spare))
            left = deadline - clock.used
            if self._values[-1] - max(known, self.bound) / self.lp.rows.unit < self._margin:
                self.finished = self._steady
            # The first probe comes at once, since a hopeless LP is best left early.
            elif not self._needs or self._is_ripe(self._need, left) or self._is_due:
                self._search = search = self._probe(clock)
                if search.complete or not self._is_ripe(search.seconds_in_all, left):
                    self._end(search, left)

    def _is_ripe(self, need: float, left: float) -> bool:
        """Return whether to run a search of so many seconds to its end, rather than do more rounds first."""
        if left - self._batch_seconds < PARAMS.last_chance * need:
            return self._settled or left < PARAMS.last_chance * self._batch_seconds
        return self._steady or (self._settled and self._round_seconds >= PARAMS.rounds_between * need)

    def _end(self, search: Certificate, left: float) -> None:
        """Learn from a search, and give up if none would finish in the time left."""
        self._search = None
        self._learn(search)
        self._needs.append(search.seconds_in_all)
        if search.complete:
            self._round_seconds, self._complete_seconds = 0.0, search.starting_seconds + search.seconds
        else:
            doubt = PARAMS.hopeless if len(self._needs) >= PARAMS.probes else PARAMS.far_beyond
            self.finished = self.gave_up = self._need > doubt * left

    def _improve(self, clock: Allowance) -> None:
        """Solve on the known chains, and add their neighbours."""
        began = clock.used
        values = [self.lp.step(clock) for k in range(PARAMS.rounds_a_batch) if clock.left or not k]
        self._values.append(values[-1])
        if clock.left:
            self._grow(clock)
        self._batch_seconds = clock.used - began
        self._round_seconds += self._batch_seconds
        self._owed_seconds -= self._batch_seconds

    def _probe(self, clock: Allowance) -> Certificate:
        """Start a search. It may overrun the clock a little, since it is what turns rounds into a bound."""
        search = Certificate(self.lp, clock, sharp=self._is_slow_to_search)
        seconds = max(PARAMS.least_probe_seconds, PARAMS.probe_share * self._batch_seconds)
        search.search(Allowance(seconds, timed=clock.timed, stop=clock.stop, whole=clock))
        return search

    def _learn(self, search: Certificate) -> None:
        """Take a search's chains, and its bound if it is complete."""
        lp, rows = self.lp, self.lp.rows
        # A cycle's patterns are never whole.
        lp.add_chains(chain for chain in search.found() if not (lp.master.whole and chain.is_cycle))
        if search.complete:
            self.bound = max(self.bound, round_up_to_prices(search.value * rows.unit, rows.weights))
        self._owed_seconds = PARAMS.rounds_between * (search.starting_seconds + search.seconds)

    @property
    def _is_due(self) -> bool:
        return self._settled and self._owed_seconds <= 0

    @property
    def _is_slow_to_search(self) -> bool:
        return bool(self._needs) and self._needs[-1] > self._batch_seconds

    @property
    def _need(self) -> float:
        """Prices that are still far off make a search longer, so the best recent guess counts."""
        return min(self._needs[-PARAMS.probes :])

    @property
    def _margin(self) -> float:
        return PARAMS.least_tolerance + PARAMS.tolerance * self._values[-1]

    @property
    def _settled(self) -> bool:
        recent = self._values[-2:]
        return len(recent) > 1 and max(recent) - min(recent) < PARAMS.settled * recent[-1]

    @property
    def _steady(self) -> bool:
        recent = self._values[len(self._values) // 2 :]
        return len(recent) >= PARAMS.steady_batches and max(recent) - min(recent) < self._margin

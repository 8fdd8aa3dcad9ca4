"""The segment LP of a whole task, with the chains that it needs: the start of dives and of proofs."""

from typing import NamedTuple

from grooming.colouring.lp.certificate import Certificate
from grooming.colouring.lp.growth import Growth
from grooming.colouring.lp.rows import Rows
from grooming.colouring.lp.solver import SegmentLP
from grooming.solving.allowance import Allowance


class RootParams(NamedTuple):
    """How batches of rounds on the known chains alternate with probes: the starts of searches for others."""

    rounds_a_batch: int = 8
    settled: float = 0.015  # searches pay once a batch changes the value by less than this share
    least_probe_seconds: float = 0.02
    probe_share: float = 0.4  # of the time of a batch
    steady_batches: int = 3  # the LP is solved once its value has stood still for half of them, and so many
    tolerance: float = 1e-4  # as a share of that value
    least_tolerance: float = 0.03


PARAMS = RootParams()


class Root:
    """An LP, and how its `values` have gone from batch to batch."""

    def __init__(self, rows: Rows, seed: int, clock: Allowance, *, whole: bool) -> None:
        self.lp = SegmentLP(rows, seed, whole=whole)
        self.values: list[float] = []
        self.batch_seconds = 0.0
        self._grow = Growth(self.lp, clock)
        self._owed_seconds = 0.0  # rounds get as long as the last search took, before the next

    def solve(self, clock: Allowance) -> None:
        """Go on for a while, with probes for the chains that growth misses."""
        while clock.left and not self.steady:
            self.improve(clock)
            if clock.left and self.probe_is_due:
                self.learn(self.probe(clock))

    def improve(self, clock: Allowance) -> None:
        """Do a batch of rounds, and add the neighbours of the chains in use."""
        began = clock.used
        values = [self.lp.step(clock) for k in range(PARAMS.rounds_a_batch) if clock.left or not k]
        self.values.append(values[-1])
        if clock.left:
            self._grow(clock)
        self.batch_seconds = clock.used - began
        self._owed_seconds -= self.batch_seconds

    def probe(self, clock: Allowance, *, sharp: bool = False) -> Certificate:
        """Start a search. It may overrun the clock a little, since it is what turns rounds into a bound."""
        search = Certificate(self.lp, clock, sharp=sharp)
        seconds = max(PARAMS.least_probe_seconds, PARAMS.probe_share * self.batch_seconds)
        search.search(Allowance(seconds, timed=clock.timed, stop=clock.stop, whole=clock))
        return search

    def learn(self, search: Certificate) -> None:
        """Take the chains that a search has found. A cycle's patterns are never whole."""
        self.lp.add_chains(chain for chain in search.found() if not (self.lp.master.whole and chain.is_cycle))
        self._owed_seconds = search.starting_seconds + search.seconds

    @property
    def margin(self) -> float:
        """The least change in the value that matters."""
        return PARAMS.least_tolerance + PARAMS.tolerance * self.values[-1]

    @property
    def settled(self) -> bool:
        """Whether the prices are near enough to the best for a search to be of use."""
        recent = self.values[-2:]
        return len(recent) > 1 and max(recent) - min(recent) < PARAMS.settled * recent[-1]

    @property
    def steady(self) -> bool:
        """Whether more rounds would gain nothing."""
        recent = self.values[len(self.values) // 2 :]
        return len(recent) >= PARAMS.steady_batches and max(recent) - min(recent) < self.margin

    @property
    def probe_is_due(self) -> bool:
        """Whether to look for chains now."""
        return self.settled and self._owed_seconds <= 0

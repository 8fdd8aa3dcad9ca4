"""The LP's stage of the search: one thread proves a bound while the others dive."""

import math
from functools import partial
from typing import NamedTuple

from grooming.colouring.bounds.counting import Bounds
from grooming.colouring.lp.dive import Segments, dive
from grooming.colouring.lp.joining import joined
from grooming.colouring.lp.proof import Proof
from grooming.colouring.lp.root import Root
from grooming.colouring.lp.rows import Rows
from grooming.model.amounts import tidy
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers


class StageParams(NamedTuple):
    """In less than the least seconds, annealing does better than the LP."""

    root_share: float = 0.3  # of a dive's time, for solving the LP first
    longest_search: float = 0.22  # of the time left, if turns can be cut instead: a bound takes several
    sampling_share: float = 0.1  # of a turn, at most, for finding the turns to cut
    least_seconds_to_cut: float = 0.9  # with less, so many would be cut that counting does as well
    least_seconds_a_lightpath: float = 8e-5
    least_seconds_a_hop: float = 4e-6
    least_seconds_a_subpath: float = 6e-6


PARAMS = StageParams()


class LpStage:
    """Keeps each thread's LP from one turn to the next. `bound` is on the task's objective."""

    def __init__(self, bounds: Bounds, workers: Workers) -> None:
        self.bound = bounds.objective()
        self._bounds, self._workers = bounds, workers
        self._rows: Rows | None = None
        self._roots: dict[int, Root] = {}  # by thread
        self._proof: Proof | None = None
        self._proving, self._seconds_in_all = True, 0.0

    def least_seconds(self, left: float) -> float:
        """Return how long a turn must be to beat annealing, or infinity if that is more than is `left`."""
        bounds, slowness = self._bounds, self._workers.slowness
        least = slowness * sum(
            PARAMS.least_seconds_a_lightpath + PARAMS.least_seconds_a_hop * path.hops
            for path in bounds.task.lightpaths
        )
        # Listing the sub-paths takes time too.
        if left < least or not (subpaths := bounds.possible_subpaths).complete:
            return math.inf
        least += slowness * PARAMS.least_seconds_a_subpath * len(subpaths.hops)
        return least if least <= left else math.inf

    def run(self, clock: Allowance, seconds_in_all: float) -> list[Segments]:
        """Take a turn, of several that have so long left. Return the result of each dive."""
        self._seconds_in_all = seconds_in_all
        bounds, workers = self._bounds, self._workers
        if not self._rows:
            clock.charge(5e-6 * len(bounds.possible_subpaths.hops))
            self._rows = Rows(bounds, bounds.task.weights)
        if not self._rows.demands:
            return []
        # The LP knows of no live wavelengths.
        divers = 0 if bounds.task.live else max(2, workers.count)
        jobs = [
            partial(self._job, self._rows, k, divers > 0, workers.seed())
            for k in range(divers or self._proving)
        ]
        results = workers.together(jobs, clock) if jobs else []
        return [segments for segments in results if segments]

    @property
    def busy(self) -> bool:
        """Whether another turn would do anything."""
        return bool(self._rows and self._rows.demands and (self._proving or not self._bounds.task.live))

    def _job(self, rows: Rows, thread: int, diving: bool, seed: int, clock: Allowance) -> Segments:
        if thread == 0 and self._proving:
            self._prove(rows, seed, clock)
        if not diving or clock.left < clock.seconds / 2:
            return []
        if thread not in self._roots:
            self._roots[thread] = Root(rows, seed, clock, whole=True)
        self._roots[thread].solve(clock.part(PARAMS.root_share))
        segments = dive(self._roots[thread].lp, clock)
        return joined(rows.bounds.task, segments) if rows.tariff.adm else segments

    def _prove(self, rows: Rows, seed: int, clock: Allowance) -> None:
        adm = self._bounds.task.weights.adms
        while clock.left and self._proving:
            proof = self._proof = self._proof or self._new_proof(rows, seed, clock)
            counted = adm * self._bounds.adms if adm and not proof.rows.tariff.adm else 0
            proof.go_on(clock, max(1e-3, self._seconds_in_all - clock.used), self.bound - counted)
            self.bound = max(self.bound, tidy(proof.bound + counted))
            if proof.finished:
                relaxed = self._relaxed(proof, clock) if proof.gave_up and not proof.bound else None
                self._proof = self._new_proof(relaxed, seed, clock) if relaxed and relaxed.demands else None
                self._proving = self._proof is not None

    def _new_proof(self, rows: Rows, seed: int, clock: Allowance) -> Proof:
        can_cut = not rows.tariff.adm and self._work_left(clock) > 2 * PARAMS.least_seconds_to_cut
        longest = PARAMS.longest_search * (self._seconds_in_all - clock.used) if can_cut else math.inf
        return Proof(rows, seed, clock, longest)

    def _work_left(self, clock: Allowance) -> float:
        """Return the nominal seconds that the proof has left."""
        return (self._seconds_in_all - clock.used) / self._workers.slowness

    def _relaxed(self, proof: Proof, clock: Allowance) -> Rows | None:
        """Return an LP with fewer chains: without ADMs, which are then counted, or with turns cut."""
        bounds, rows = self._bounds, proof.rows
        if rows.tariff.adm:
            rest = rows.weights._replace(adms=0)
            return Rows(bounds, rest) if any(rest) else None
        if self._work_left(clock) < PARAMS.least_seconds_to_cut:
            return None
        cut = {*rows.cut, *proof.turns_to_cut(clock.part(PARAMS.sampling_share))}
        clock.charge(5e-6 * len(bounds.subpaths.hops))
        return Rows(bounds, rows.weights, cut) if len(cut) > len(rows.cut) else None

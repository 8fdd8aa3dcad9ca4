"""The LP's stage of the search: one thread proves a bound by a deadline, while the others dive.

Rounds raise the LP's value, but only a complete search of the chains proves it.
"""

import math
from collections import Counter
from functools import partial
from itertools import chain, pairwise, starmap
from typing import NamedTuple

from grooming.colouring.bounds import Bounds, round_up_to_prices
from grooming.colouring.lp.columns import Certificate, Root
from grooming.colouring.lp.dive import Segments, dive, joined
from grooming.colouring.lp.rows import Rows
from grooming.colouring.subpaths import Turn, canonical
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

    # When a search is run to its end, and when searches are given up.
    last_chance: float = 2.5  # times what a search seems to need; with less time left, it cannot wait
    rounds_first: float = 0.4  # times what a search seems to need is spent on rounds before it
    least_batch: float = 0.12  # of a whole one; with less time than that for rounds, the proof ends
    hopeless: float = 1.2  # times the time left; searches that need more are given up,
    probes: int = 3  # after so many probes,
    far_beyond: float = 3.0  # or after one that says so many times
    overrun: float = 2.0  # times the longest allowed, for a search that has been started in earnest
    uncut: float = 0.45  # of the chains that slow a search are left whole; less, the more it overran,
    least_uncut: float = 0.05  # down to this share
    weight_of_units: float = 0.6  # the power of its load that cutting a turn is taken to cost the bound


PARAMS = StageParams()


class Proof:
    """`bound` is the best proved for the rows' weighted totals, and is final once `finished`.

    Until it has proved anything, it gives up if a search seems to need more than `longest` seconds.
    """

    def __init__(self, rows: Rows, seed: int, clock: Allowance, longest: float = math.inf) -> None:
        self.rows, self._longest = rows, longest
        self.bound, self.finished, self.gave_up = 0.0, False, False
        self._root = Root(rows, seed, clock, whole=False)
        self._search: Certificate | None = None  # one that is being run to its end
        self._needs: list[float] = []  # how long each search took, or seemed to need
        self._search_seconds = 0.0  # of the last complete search
        self._round_seconds = 0.0  # since then

    def go_on(self, clock: Allowance, seconds_in_all: float, known: float = 0.0) -> None:
        """Work for a while at beating a `known` bound. This and later calls have `seconds_in_all` left."""
        deadline = clock.used + seconds_in_all
        while clock.left and not self.finished:
            if search := self._search:
                most = min(deadline - clock.used + search.seconds, PARAMS.overrun * self._longest)
                search.search(clock, PARAMS.hopeless * most)
                if search.complete or clock.left:
                    self._end(search, deadline - clock.used)
            else:
                self._raise(clock, deadline, max(known, self.bound))

    def turns_to_cut(self, clock: Allowance) -> set[Turn]:
        """Return few and light turns, without which the searches that were given up would be short enough."""
        subpaths, cut = self.rows.bounds.subpaths, set[Turn]()
        units = {canonical(*ports): subpaths.units[number] for number, ports in subpaths.of_length(2)}
        samples = Certificate(self._root.lp, clock).samples(clock)
        passed = (units.keys() & starmap(canonical, pairwise(ports)) for ports in samples)
        chains = list(filter(None, passed))
        enough = len(chains) * max(PARAMS.least_uncut, PARAMS.uncut * min(1, self._longest / self._need))
        while len(chains) > enough:
            through = Counter(chain.from_iterable(map(sorted, chains)))
            turn = max(through, key=lambda turn: through[turn] / units[turn] ** PARAMS.weight_of_units)
            cut.add(turn)
            chains = [turns for turns in chains if turn not in turns]
        return cut

    def _raise(self, clock: Allowance, deadline: float, known: float) -> None:
        """Do a batch of rounds that leaves time for a search, and start one if it is due."""
        root, spare = self._root, deadline - clock.used - self._search_seconds
        if self.bound and spare < PARAMS.least_batch * root.batch_seconds:
            self.finished = True
            return
        root.improve(clock.part(1.0, most=spare))
        self._round_seconds += root.batch_seconds
        left = deadline - clock.used
        if root.values[-1] - known / self.rows.unit < root.margin:
            self.finished = root.steady
        # The first probe comes at once, since a hopeless LP is best left early.
        elif not self._needs or root.probe_is_due or self._is_worth_finishing(self._need, left):
            slow = bool(self._needs) and self._needs[-1] > root.batch_seconds
            # The sharper test halves a search that places ADMs, and only slows any other.
            self._search = search = root.probe(clock, sharp=slow and self.rows.costs.adm > 0)
            if search.complete or not self._is_worth_finishing(search.seconds_in_all, left):
                self._end(search, left)

    def _is_worth_finishing(self, need: float, left: float) -> bool:
        """Return whether to run a search of so many seconds now, rather than do more rounds first."""
        root = self._root
        if need > PARAMS.hopeless * self._longest:
            return False
        if left - root.batch_seconds < PARAMS.last_chance * need:
            return root.settled or left < PARAMS.last_chance * root.batch_seconds
        return root.steady or (root.settled and self._round_seconds >= PARAMS.rounds_first * need)

    def _end(self, search: Certificate, left: float) -> None:
        """Take a complete search's bound. After any other, give up if none would finish in the time left."""
        self._search = None
        self._root.learn(search)
        self._needs.append(search.seconds_in_all)
        if search.complete:
            self.bound = max(self.bound, round_up_to_prices(search.value * self.rows.unit, self.rows.weights))
            self._longest = math.inf
            self._round_seconds, self._search_seconds = 0.0, search.starting_seconds + search.seconds
        else:
            doubt = PARAMS.hopeless if len(self._needs) >= PARAMS.probes else PARAMS.far_beyond
            self.finished = self.gave_up = self._need > doubt * min(left, self._longest)

    @property
    def _need(self) -> float:
        """Prices that are still far off make a search longer, so the best recent guess counts."""
        return min(self._needs[-PARAMS.probes :])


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
        dives = 0 if bounds.task.live else max(2, workers.count)
        jobs = [
            partial(self._job, self._rows, k, dives > 0, workers.seed())
            for k in range(dives or self._proving)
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
        return joined(rows.bounds.task, segments) if rows.costs.adm else segments

    def _prove(self, rows: Rows, seed: int, clock: Allowance) -> None:
        adm = self._bounds.task.weights.adms
        while clock.left and self._proving:
            proof = self._proof = self._proof or self._new_proof(rows, seed, clock)
            counted = adm * self._bounds.adms if adm and not proof.rows.costs.adm else 0
            proof.go_on(clock, max(1e-3, self._seconds_in_all - clock.used), self.bound - counted)
            self.bound = max(self.bound, tidy(proof.bound + counted))
            if proof.finished:
                relaxed = self._relaxed(proof, clock) if proof.gave_up and not proof.bound else None
                self._proof = self._new_proof(relaxed, seed, clock) if relaxed and relaxed.demands else None
                self._proving = self._proof is not None

    def _new_proof(self, rows: Rows, seed: int, clock: Allowance) -> Proof:
        can_cut = not rows.costs.adm and self._work_left(clock) > 2 * PARAMS.least_seconds_to_cut
        longest = PARAMS.longest_search * (self._seconds_in_all - clock.used) if can_cut else math.inf
        return Proof(rows, seed, clock, longest)

    def _work_left(self, clock: Allowance) -> float:
        """Return the nominal seconds that the proof has left."""
        return (self._seconds_in_all - clock.used) / self._workers.slowness

    def _relaxed(self, proof: Proof, clock: Allowance) -> Rows | None:
        """Return an LP with fewer chains: without ADMs, which are then counted, or with turns cut."""
        bounds, rows = self._bounds, proof.rows
        if rows.costs.adm:
            rest = rows.weights._replace(adms=0)
            return Rows(bounds, rest) if any(rest) else None
        if self._work_left(clock) < PARAMS.least_seconds_to_cut:
            return None
        cut = {*rows.cut, *proof.turns_to_cut(clock.part(PARAMS.sampling_share))}
        clock.charge(5e-6 * len(bounds.subpaths.hops))
        return Rows(bounds, rows.weights, cut) if len(cut) > len(rows.cut) else None

"""A bound from the segment LP, by a deadline. Rounds raise it, but only a complete search proves it."""

import math
from collections import Counter
from itertools import chain, pairwise, starmap
from typing import NamedTuple

from grooming.colouring.bounds.rounding import round_up_to_prices
from grooming.colouring.bounds.subpaths import Turn, canonical
from grooming.colouring.lp.certificate import Certificate
from grooming.colouring.lp.root import Root
from grooming.colouring.lp.rows import Rows
from grooming.solving.allowance import Allowance


class ProofParams(NamedTuple):
    """When a search is run to its end, and when searches are given up."""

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


PARAMS = ProofParams()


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
            self._search = search = root.probe(clock, sharp=slow)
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

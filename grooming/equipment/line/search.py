"""The search for the cheapest layout in which every channel closes: simulated annealing, in rounds.

A channel that is short of budget is allowed on the way, at a price for each decibel. That price rises
while any is short, and falls while none is.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from random import Random

from grooming.equipment.line.bound import Candidate, can_try_every_grooming, candidates
from grooming.equipment.line.first_layout import Builder
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.moves import MoveParams, Moves
from grooming.equipment.line.problem import Problem, bits
from grooming.solving.allowance import Allowance

_MOVES_A_REPORT = 200


@dataclass(frozen=True)
class SearchParams:
    """The tuning of the search. Temperatures are shares of the price of a part."""

    moves: MoveParams = field(default_factory=MoveParams)
    seconds_per_step: float = 2.5e-6  # of counted work
    steps_per_move: int = 25  # besides those that the layout counts
    round_seconds: float = 0.012  # times a power of the circuits
    round_exponent: float = 1.6
    hottest: float = 0.1  # of the dearest part
    coldest: float = 0.15  # of the cheapest
    focus: float = 0.6  # the chance that a move is made round a channel that is short
    amplify: float = 0.15  # the chance that amplifiers are fitted anew after a move
    penalty_step: float = 1.01  # by which the price of a missing decibel rises with each move
    retry_left_out: float = 0.15  # the share of the moves, while any circuit is left out
    closing_share: float = 0.4  # of the time, to close every channel before any circuit is given up
    most_starts: int = 20  # for one round from another grooming
    first_proof_share: float = 0.2  # each of these three is a share of the time that is left
    share_between_proofs: float = 0.4
    last_proof_share: float = 0.6
    candidates_a_round: int = 3  # short rounds from other groomings, for each round from the best layout


class LineSearch:
    """`best` is a layout in which every channel closes. No total of all the circuits is below `bound`."""

    def __init__(self, problem: Problem, seed: int, params: SearchParams = SearchParams()) -> None:
        self._problem, self._params, self._rng = problem, params, Random(seed)
        self._moves = Moves(problem, self._rng, params.moves)
        self._amplifiers, self._builder = self._moves.amplifiers, Builder(problem, self._moves, self._rng)
        self._round_seconds = params.round_seconds * max(2, len(problem.new)) ** params.round_exponent
        self._budget = math.inf if problem.task.settings.budget is None else problem.task.settings.budget
        self._nearest = self._builder.first_layout()  # the nearest to closing every channel
        self.best = self._builder.within(self._budget, self._builder.without_failures(self._nearest))
        self.reasons, self.bound = self._builder.reasons, 0.0
        self._charged = self.best.work[0]

    def improve(self, allowance: Allowance, report: Callable[[], bool]) -> None:
        """Search until the allowance ends. It calls `report` often, and a reply of True ends it too."""
        params = self._params

        def check() -> None:
            if report():
                allowance.stop.set()

        check()
        self._close(allowance.part(params.closing_share), check)
        self._anneal(self.best, self._round(allowance), check)
        if not can_try_every_grooming(self.best):
            self._rounds([], allowance, check)
            return
        others = self._prove(allowance.part(params.first_proof_share))
        check()
        self._rounds(others or [], allowance.part(params.share_between_proofs), check)
        if others is None or any(each.fittings is None for each in others):
            # A cheaper layout leaves less to try.
            others = self._prove(allowance.part(params.last_proof_share)) or others
            check()
        self._rounds(others or [], allowance, check)

    def _close(self, allowance: Allowance, check: Callable[[], None]) -> None:
        """Try to close the channels of the first layout, and give up only those that are still short."""
        while allowance.left and self._nearest.short:
            self._anneal(self._nearest, allowance.part(1, most=self._round_seconds), check)
        if self.best.left_out:
            nearest = self._builder.within(self._budget, self._builder.without_failures(self._nearest))
            # Even if it is dearer, since its reasons give the fewest decibels that are missing.
            self._offer(nearest, dearer_by=nearest.weights.extra_pair * bool(self._nearest.short))

    def _rounds(self, others: Sequence[Candidate], allowance: Allowance, check: Callable[[], None]) -> None:
        """Anneal from the best layout, and between times from other groomings that might beat it."""
        for turn in count(1):
            if not allowance.left:
                return
            others = [each for each in others if self.best.left_out or each.least < self.best.total]
            if not (others and turn % (self._params.candidates_a_round + 1)):
                self._anneal(self.best, self._round(allowance), check)
            else:  # Those with the lowest bounds are drawn most often.
                self._try(others[int(len(others) * self._rng.random() ** 3)], allowance, check)

    def _try(self, candidate: Candidate, allowance: Allowance, check: Callable[[], None]) -> None:
        """Look for the best line of one grooming, from the best of a few starts with its bound's parts."""
        starts, weights = [], self.best.weights
        for _ in range(self._rng.randint(1, self._params.most_starts)):
            if start := self._builder.layout_of(candidate.lights, candidate.fittings or ()):
                self._amplifiers.close(start)
                starts.append(start)
        start = min(starts, key=lambda each: each.price + weights.dearest * len(each.short), default=None)
        start = start or self._builder.layout_of(candidate.lights, ())
        self._charge(allowance)
        if start:
            part = allowance.part(1, most=self._round_seconds / self._params.candidates_a_round)
            self._anneal(start, part, check, regrooms=False)

    def _charge(self, allowance: Allowance) -> None:
        """Count the work done since the last time, and that of one more move."""
        work = self.best.work
        work[0] += self._params.steps_per_move + len(self.best.lights) // 8
        allowance.charge((work[0] - self._charged) * self._params.seconds_per_step)
        self._charged = work[0]

    def lower_budget(self, budget: float) -> None:
        """Leave circuits out of the best layout until its total is at most so much."""
        self._budget = budget
        self.best = self._builder.within(budget, self.best)

    def result(self) -> Layout:
        """Return the best layout, with the two directions of each link in the same huts if they can be."""
        return self._amplifiers.with_shared_huts(self.best)

    def _round(self, allowance: Allowance) -> Allowance:
        return allowance.part(1 / max(1, int(allowance.left / self._round_seconds)))

    def _prove(self, allowance: Allowance) -> list[Candidate] | None:
        """Raise the bound by trying every grooming, and return those that might beat the best layout."""
        best = self.best
        ceiling = self._budget if best.left_out else best.total
        if (found := candidates(best, ceiling, allowance)) is None:
            return None
        if self._problem.has_every_route and not best.has_extra_pairs:
            self.bound = max(self.bound, min([ceiling, *(each.least for each in found)]))
        return found

    def _anneal(
        self, layout: Layout, allowance: Allowance, check: Callable[[], None], *, regrooms: bool = True
    ) -> None:
        params, rng, weights = self._params, self._rng, layout.weights
        cold = params.coldest * weights.cheapest
        # A round that is too short to cool down again starts cooler.
        heat = rng.uniform(1 / 3, 1) * min(1, allowance.seconds / self._round_seconds)
        hot = cold * max(1, params.hottest * weights.dearest / cold) ** heat
        per_db, price, short = weights.cheapest, layout.price, sum(layout.short.values())
        if not short and self._offer(layout):
            check()
        for move in count(1):
            if not allowance.left:
                return
            if not move % _MOVES_A_REPORT:
                check()
            self._charge(allowance)
            per_db *= params.penalty_step if short else params.penalty_step**-2
            per_db = min(max(per_db, cold), weights.terminals * weights.dearest)
            temperature = hot * (cold / hot) ** allowance.done
            limit = price + per_db * short - temperature * math.log(1 - rng.random())
            if (trial := self._trial(layout, limit, regrooms)) is None:
                continue
            if not trial.short and self._offer(trial):
                check()
            if trial.price + per_db * sum(trial.short.values()) <= limit:
                layout, price, short = trial, trial.price, sum(trial.short.values())
                if self._nearest.short and _shortfall(layout) < _shortfall(self._nearest):
                    self._nearest = layout

    def _trial(self, layout: Layout, limit: float, regrooms: bool) -> Layout | None:
        """Return a layout one move away, unless it cannot be built or is sure to cost more than `limit`."""
        params, rng, trial = self._params, self._rng, layout.copy()
        if layout.left_out and (not layout.lights or rng.random() < params.retry_left_out):
            return self._with_one_more(trial)
        among = layout.short if layout.short and rng.random() < params.focus else layout.lights
        move = self._moves.draw(regrooms=regrooms)
        if not (among and move(trial, rng.choice([*among])) and trial.fit_nodes()):
            return None
        if self._problem.amplifiers and rng.random() < params.amplify:
            changed = [end for end in trial.directions_changed(layout) if end in trial.amplifiers]
            for end in rng.sample(changed, len(changed)):
                self._amplifiers.refit(trial, end)
            if trial.settle() and trial.price <= limit:
                self._amplifiers.close(trial)
        if trial.price > limit or trial.total > max(self._budget, layout.total):
            return None
        return trial if trial.settle() else None

    def _with_one_more(self, trial: Layout) -> Layout | None:
        """Return the layout with a circuit that was left out, if no channel is the worse for it."""
        before = sum(trial.short.values())
        circuits = self._problem.service[self._rng.choice([*bits(trial.left_out)])]
        if circuits & self._problem.held or not (self._moves.insert(trial, circuits) and trial.settle()):
            return None
        self._amplifiers.close(trial)
        return trial if sum(trial.short.values()) <= before and trial.total <= self._budget else None

    def _offer(self, layout: Layout, dearer_by: float = 0) -> bool:
        """Keep a layout in which no channel is short if it is the best so far, and return whether it is."""
        least = self.best.price + dearer_by - layout.weights.interruption / 2
        if layout.price >= least or layout.total > self._budget:
            return False
        if needless := self._amplifiers.needless(layout):
            layout = layout.copy()
            for end in needless:
                self._amplifiers.clear(layout, end)
            layout.settle()
            self._amplifiers.close(layout)
            return not (layout.short or self._amplifiers.needless(layout)) and self._offer(layout, dearer_by)
        self.best = layout
        return True


def _shortfall(layout: Layout) -> tuple[int, int, float]:
    return layout.left_out.bit_count(), len(layout.short), sum(layout.short.values())

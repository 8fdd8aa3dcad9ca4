"""Taking each part of the score in turn to its optimum, with whichever models suit the task."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from grooming.colouring.bounds import Bounds, lower_bound
from grooming.colouring.exact.assignment import AssignmentModel
from grooming.colouring.exact.formulation import (
    COST,
    LEFT_OUT,
    LOST_PROFIT,
    WAVELENGTHS,
    Formulation,
    TooLarge,
)
from grooming.colouring.exact.segments import SegmentModel, chains_decide_cost
from grooming.colouring.task import Score, Solution
from grooming.model.amounts import tidy
from grooming.solving.allowance import Allowance

Builder = Callable[[Solution, int, Allowance], Formulation]

_MOST_HOPS = 20_000
_NARROW_FROM_LIGHTPATHS = 25
_MOST_SECONDS_ON_TIES = 1.0


def solve_exactly(
    solution: Solution, bound: float, clock: Allowance, *, quiet: bool = False
) -> tuple[Solution, float]:
    """Return a solution that is no worse, and a lower bound for the lightpaths that it carries.

    `bound` is one for those of the given solution. Live lightpaths and the wavelength limit count as given.
    """
    task = solution.task
    routes = (route for path in task.lightpaths for route in task.routes_of(path))
    if sum(len(route) - 1 for route in routes) > _MOST_HOPS:
        _say_too_large(f"the routes have over {_MOST_HOPS:,} hops", quiet=quiet)
        return solution, bound
    if len(task.live) == len(task.lightpaths):
        return solution, solution.score.cost
    if task.beyond_reach:
        _log(quiet, "The exact model was not tried, since it cannot keep live lightpaths beyond the reach.")
        return solution, bound
    proof = Proof(solution, bound, quiet=quiet)
    proof.improve(LOST_PROFIT, 0, clock.part(0.7))
    profits = {path.profit for path in task.lightpaths}
    if len(profits) > 1 or 0 in profits:
        proof.improve(LEFT_OUT, 0, clock.part(0.3))
    # Where some are left out, others of the same profit may cost less than the bound for these.
    proof.improve(COST, 0 if proof.best.score.left_out else proof.bound, clock)
    # Cost matters far more than its ties, which are often harder.
    if proof.bound >= proof.best.score.cost and not task.weights.wavelengths and clock.left:
        least = 1 if proof.best.score.left_out else Bounds(task).wavelengths
        proof.improve(WAVELENGTHS, least, clock.part(1.0, most=_MOST_SECONDS_ON_TIES))
    return proof.best, proof.bound


class Proof:
    """The `best` solution so far, and the bounds on cost that have been proved."""

    def __init__(self, solution: Solution, bound: float, *, quiet: bool) -> None:
        self._quiet = quiet
        self.best = self._first = solution
        self._first_bound = bound
        self._proved: list[tuple[Score, float]] = []  # each holds for whatever carries as much

    @property
    def bound(self) -> float:
        """The best bound for the lightpaths that `best` carries."""
        best, score = self.best, self.best.score
        pairs = zip(self._first.lightpaths, best.lightpaths, strict=True)
        kept = all(now.wavelength for before, now in pairs if before.wavelength)
        bounds = [self._first_bound * kept, 0 if best is self._first else lower_bound(best)]
        bounds += [
            bound
            for then, bound in self._proved
            if score.lost_profit <= then.lost_profit and score.left_out <= then.left_out
        ]
        return tidy(max(bounds))

    def improve(self, goal: int, floor: float, clock: Allowance) -> float:
        """Lower one part of the score, keeping those before it. Return a bound on it, `floor` or better."""
        refusals = []
        builders = self._builders(goal)
        for build in builders:
            if _met(self.best.score[goal], floor) or not clock.left:
                return floor
            try:
                formulation = build(self.best, goal, clock)
            except TooLarge as error:
                refusals.append(str(error))
                continue
            solutions, bound = formulation.solve(floor, clock.part(formulation.share))
            floor = max(floor, bound)
            if goal == COST:
                self._proved.append((self.best.score, bound))
            for found in solutions:
                self._offer(found)
        if len(refusals) == len(builders) and goal in (LOST_PROFIT, COST) and not clock.stop.is_set():
            _say_too_large(refusals[0], quiet=self._quiet)
        return floor

    def _builders(self, goal: int) -> list[Builder]:
        """Return the models to try, in order."""
        task = self.best.task
        builders: list[Builder] = []
        if chains_decide_cost(task) and (goal == COST or (goal < COST and task.settings.budget is not None)):
            builders.append(SegmentModel)
        if len(task.lightpaths) - len(task.live) >= _NARROW_FROM_LIGHTPATHS and goal != WAVELENGTHS:
            builders.append(partial(AssignmentModel, narrow=True))
        return [*builders, partial(AssignmentModel, narrow=False)]

    def _offer(self, found: Solution) -> None:
        budget = found.task.settings.budget
        # The solver's tolerance can let a solution past the budget by a hair.
        if found.score < self.best.score and (budget is None or found.score.cost <= budget):
            self.best = replace(found.unguaranteed(), algorithm=self._first.algorithm).after("exact")


def _met(value: float, floor: float) -> bool:
    return value <= tidy(floor)


def _say_too_large(why: str, *, quiet: bool) -> None:
    _log(quiet, f"The exact model is too large for the time allowed, so it was not tried: {why}.")


def _log(quiet: bool, message: str) -> None:
    logging.getLogger("grooming").log(logging.DEBUG if quiet else logging.INFO, "%s", message)

"""The main stage of the search: carrying every lightpath for the least, with no limit or budget."""

import math
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import NamedTuple

from grooming.colouring.bounds.counting import Bounds
from grooming.colouring.lp.stage import LpStage
from grooming.colouring.search.annealing import Outcome
from grooming.colouring.search.encoding import Encoding
from grooming.colouring.search.instance import Instance
from grooming.colouring.search.stages import light_less, resumed, spend_less
from grooming.colouring.task import Solution
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers


class CostParams(NamedTuple):
    """Shares of the time, and seconds. More time makes a dive no better, but the best of several is."""

    searching: float = 0.95  # the rest is for tidying
    choosing_routes: float = 0.1  # for the first anneal, if there are routes to choose
    first_anneal: float = 0.04  # if there are none
    diving: float = 0.88
    main_dive: float = 0.92  # of that
    unpaused: float = 0.6  # of the rest
    least_dive_seconds: float = 0.06  # added to each of the next two
    main_dive_seconds: float = 8e-4  # for each lightpath
    later_dive_seconds: float = 4e-4
    ample: float = 2.0  # times the least that the LP needs, which is more where routes are many or long
    polishing: float = 0.3  # of a later dive's time
    tidying_seconds: float = 1e-4
    long_to_wait_seconds: float = 12.0  # a longer main dive has a brief one before it


PARAMS = CostParams()


def _turns(main: float, later: float, clock: Allowance) -> Iterator[float]:
    """Yield the seconds for each turn at the LP. The first has all there is, unless another would fit."""
    if (planned := min(main, PARAMS.main_dive * clock.left)) > PARAMS.long_to_wait_seconds:
        yield planned / 5  # so that there is something to show, and to keep on Ctrl-C
    yield main if main + later < PARAMS.main_dive * clock.left else clock.left
    yield from repeat(later)


class CostSearch:
    """Anneals a little, dives and polishes for as long as there is time, and anneals the best result.

    `bound` rises if the LP proves more. `report` is told the cost of each better state, and the bound.
    """

    def __init__(
        self,
        encoding: Encoding,
        bounds: Bounds,
        workers: Workers,
        report: Callable[[float, float], None] = lambda *_: None,
    ) -> None:
        self.bound = bounds.objective()
        self._encoding, self._bounds, self._workers, self._report = encoding, bounds, workers, report
        self._size = len(bounds.task.lightpaths)

    def run(self, start: Solution, clock: Allowance) -> Outcome:
        """Return the best state found, with a bin for each segment."""
        instance, main = self._encoding.in_segments(start).all_placed(), clock.part(PARAMS.searching)
        first = (
            main.part(PARAMS.choosing_routes)
            if start.task.choices
            else main.part(PARAMS.first_anneal, most=0.15)
        )
        best = self._anneal(instance, first)
        if best.cost > self._enough:
            dived = self._dive(resumed(instance, best), best, main.part(PARAMS.diving))
            best = self._anneal(resumed(instance, dived), main, gently=dived is not best)
        # An objective that counts turns or links has left little to tidy.
        tidying = (0.02 + PARAMS.tidying_seconds * self._size) * (
            1 if instance.goal.oadm or instance.goal.least_link_cost else 5
        )
        return light_less(resumed(instance, best), self._workers, clock.part(1.0, most=tidying))

    def _dive(self, instance: Instance, best: Outcome, clock: Allowance) -> Outcome:
        lp, slowness = LpStage(self._bounds, self._workers), self._workers.slowness
        if (least := lp.least_seconds(PARAMS.main_dive * clock.left)) == math.inf:
            return best
        main, later = (
            max(PARAMS.ample * least, slowness * (PARAMS.least_dive_seconds + each * self._size))
            for each in (PARAMS.main_dive_seconds, PARAMS.later_dive_seconds)
        )
        for seconds in _turns(main, later, clock):
            if best.cost <= self._enough or clock.left <= seconds / 2:
                break
            # The proof pauses while dives are polished.
            this = clock.part(PARAMS.main_dive, most=seconds)
            dives = lp.run(this, this.seconds + PARAMS.unpaused * (clock.left - this.seconds))
            self.bound = lp.bound
            if not lp.busy:
                break
            for done, segments in enumerate(dives):
                gently = clock.part(1 / (len(dives) - done), most=PARAMS.polishing * later / len(dives))
                polished = self._anneal(self._encoding.regrouped(instance, segments), gently, gently=True)
                best = min(polished, best, key=lambda outcome: outcome.score)
        return best

    def _anneal(self, instance: Instance, clock: Allowance, *, gently: bool = False) -> Outcome:
        def report(outcome: Outcome) -> None:
            self._report(outcome.cost * self._encoding.unit, self.bound)

        return spend_less(
            instance, self._workers, clock, enough=self._enough, gently=gently, on_better=report
        )

    @property
    def _enough(self) -> float:
        return self.bound / self._encoding.unit + 1e-6

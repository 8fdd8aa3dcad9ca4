"""The steps that improve the best solution so far: in cost, in what it carries, and in wavelengths."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from grooming.colouring.assignment import assign_wavelengths
from grooming.colouring.bounds import Bounds
from grooming.colouring.lp.stage import LpStage
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.search.annealing import (
    Outcome,
    carry_all,
    carry_more,
    light_fewer_links,
    resumed,
    spend_less,
)
from grooming.colouring.search.instance import Encoding, Instance
from grooming.colouring.task import Bounded, Solution
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers


class SearchParams(NamedTuple):
    """How the time is spent. Shares are of what is left when a step starts."""

    unlimited: float = 0.95  # for carrying everything at least cost, if there is no limit
    mending: float = 0.3  # for fitting such a result within the limit, and again for making it cheaper
    carrying: float = 0.85  # for lightpaths that are still left out
    carrying_all: float = 0.5  # of that, for trying to carry them all
    spending_less: float = 0.7  # within the limit and the budget

    # The search for least cost. More time makes a dive no better, but the best of several is.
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

    # The search for fewer wavelengths. Seconds are the most for each lightpath.
    carrying_first: float = 0.8
    bounding: float = 0.2
    first_drop: float = 0.15
    regrouping: float = 0.5
    second_drop: float = 0.9
    emptying: float = 0.7  # of a drop; the rest is for gathering what that scatters
    attempt: float = 0.4  # of that, for one try, if it is not the last resort
    least_seconds: float = 0.1  # added to each of the following
    equipment_seconds: float = 1e-3
    tie_seconds: float = 6e-4
    gathering_seconds: float = 1e-4
    most_fibre_cells: int = 1_000_000  # wavelengths × links, beyond which fibre pairs are left as they are


PARAMS = SearchParams()


class Search:
    """Holds the `best` solution so far, and a `bound` on any plan that carries every lightpath."""

    def __init__(self, solution: Solution, bounds: Bounds, workers: Workers) -> None:
        self.best, self.bound = solution, bounds.objective()
        self.task = task = solution.task
        self.bounds, self.workers, self.encoding = bounds, workers, Encoding(task)
        self._limit = task.wavelength_limit
        # A budget on wavelengths is their limit.
        self._budget = None if task.weights.wavelengths else task.settings.budget
        self._show_best()

    def minimise_equipment(self, clock: Allowance, unlimited: Bounded | None = None) -> None:
        """Carry the most, and then spend the least. `unlimited` is a result that ignores the limits."""
        if self._limit is None and self._budget is None:
            stage = CostSearch(self.encoding, self.bounds, self.workers, self._show)
            outcome = stage.run(self.best, clock.part(PARAMS.unlimited))
            self.bound = stage.bound
            self.offer(outcome)
            return
        if unlimited:
            self.bound = max(self.bound, unlimited[1])
            self._mend(assign_wavelengths(unlimited[0]), clock)
        self.carry(clock.part(PARAMS.carrying))
        if self._limit != 0:
            self._spend_less(self._instance(self.best), clock.part(PARAMS.spending_less))

    def polish(self, clock: Allowance) -> None:
        """Spend less, by annealing alone. Far below the limit, each segment can move freely."""
        roomy = self._limit is None or 2 * self.best.score.wavelengths <= self._limit
        instance = self.encoding.in_segments(self.best) if roomy else self._instance(self.best)
        enough = self.bound / self.encoding.unit + 1e-6
        outcome = spend_less(instance, self.workers, clock.part(PARAMS.unlimited), enough=enough)
        self.offer(
            light_fewer_links(resumed(instance, outcome), self.workers, clock.part(1.0, most=clock.used / 8))
        )

    def carry(self, clock: Allowance) -> None:
        """Fit in lightpaths that the wavelength limit or the budget has left out."""
        if not self.best.left_out or self._limit == 0:
            return
        instance = self._instance(self.best)
        if self._budget is None and self.bounds.wavelengths <= (self._limit or 0):
            instance = resumed(instance, carry_all(instance, self.workers, clock.part(PARAMS.carrying_all)))
        self.offer(carry_more(instance, self.workers, clock))

    def offer(self, outcome: Outcome, *, wins_ties: bool = False) -> Solution:
        """Return an outcome as a solution within the limits, and keep that if it is better."""
        found = assign_wavelengths(self.encoding.solution(outcome.paths, self.best))
        if found.score < self.best.score or (wins_ties and found.score == self.best.score):
            self.best = found
        self._show_best()
        return found

    def as_lit(self) -> Instance:
        """Return the best solution as an instance whose bins are its wavelengths."""
        return self.encoding.on_wavelengths(self.best, self.best.highest)

    def _mend(self, found: Solution, clock: Allowance) -> None:
        """Fit into the limit what it cut from a cheap plan, since annealing alone seldom finds the like."""
        mendable = self._limit is not None and found.left_out and not self.best.left_out
        self.best = min(self.best, found, key=lambda solution: solution.score)
        if mendable:
            instance = self._instance(found)
            mended = carry_all(instance, self.workers, clock.part(PARAMS.mending))
            self._spend_less(resumed(instance, mended), clock.part(PARAMS.mending))

    def _spend_less(self, instance: Instance, clock: Allowance) -> None:
        unit = self.encoding.unit

        def show(outcome: Outcome) -> None:
            if not outcome.left_out:
                self._show(outcome.cost * unit, self.bound)

        self.offer(spend_less(instance, self.workers, clock, enough=self.bound / unit + 1e-6, on_better=show))

    def _instance(self, solution: Solution) -> Instance:
        """Return the instance that keeps to the limit and the budget."""
        if self._limit is None:
            instance = self.encoding.in_segments(solution)
        else:
            instance = self.encoding.on_wavelengths(solution, self._limit)
        return (
            instance if self._budget is None else replace(instance, budget=self._budget / self.encoding.unit)
        )

    def _show_best(self) -> None:
        if not self.task.blend:
            self.workers.show(self.best.score.cost, self.bound)

    def _show(self, cost: float, bound: float) -> None:
        """Report progress, unless lightpaths are left out: `cost` is for carrying them all."""
        if not self.best.left_out:
            self.workers.show(min(self.workers.cost, round(cost, 6)), bound)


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
        return light_fewer_links(resumed(instance, best), self._workers, clock.part(1.0, most=tidying))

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


def minimise_wavelengths(search: Search, clock: Allowance) -> None:
    """Carry the most, then light the fewest wavelengths, then use little equipment on them."""
    search.carry(clock.part(PARAMS.carrying_first))
    if not search.best.left_out:
        bounding, enough = clock.part(PARAMS.bounding), search.best.score.cost
        search.bound = max(search.bound, least_wavelengths(search.task, clock=bounding, enough=enough))
    _drop_wavelengths(search, clock.part(PARAMS.first_drop))
    if not search.best.left_out and search.best.score.cost > search.bound:
        # Fewer, fuller segments need fewer wavelengths, and the LP knows how to find those.
        lean = replace(search.task, settings=search.task.settings.model_copy(update={"minimize": "oadms"}))
        stage = CostSearch(Encoding(lean), Bounds(lean), search.workers)
        search.offer(stage.run(Solution(lean, search.best.lightpaths), clock.part(PARAMS.regrouping)))
        _drop_wavelengths(search, clock.part(PARAMS.second_drop))
    if search.best.carried:
        clock = _capped(search, clock, PARAMS.equipment_seconds)
        search.offer(spend_less(search.as_lit().in_use(), search.workers, clock), wins_ties=True)


def save_wavelengths(search: Search, clock: Allowance) -> None:
    """Carry the same lightpaths on fewer wavelengths, at no more cost."""
    _drop_wavelengths(search, _capped(search, clock, PARAMS.tie_seconds))


def save_fibre(solution: Solution, workers: Workers, fixed_seconds: float) -> Solution:
    """Return the solution on fewer extra fibre pairs, if it has any. Colouring it again would undo that.

    It takes what is left of a time limit, or else so many seconds more.
    """
    clock = workers.allowance
    too_large = solution.score.wavelengths * len(solution.task.network.links) > PARAMS.most_fibre_cells
    # Compiling does not count against a time limit.
    seconds = clock.left if clock.timed else fixed_seconds
    if solution.fibre_pairs <= 1 or too_large or clock.stop.is_set() or not seconds:
        return solution
    from grooming.colouring.rwa.chains import load_kernel
    from grooming.colouring.rwa.fibre import on_fewer_pairs

    load_kernel()
    return on_fewer_pairs(solution, workers, Allowance(seconds, timed=clock.timed, stop=clock.stop))


def _capped(search: Search, clock: Allowance, seconds_each: float) -> Allowance:
    return clock.part(1.0, most=PARAMS.least_seconds + seconds_each * len(search.task.lightpaths))


def _drop_wavelengths(search: Search, clock: Allowance) -> None:
    best = search.best
    if not best.carried or not clock.left:
        return
    bounds = Bounds(replace(search.task, lightpaths=best.carried)) if best.left_out else search.bounds
    proved = int(search.bound) if search.task.weights.wavelengths and not best.left_out else 0
    whole, spare = search.as_lit(), best.score.wavelengths - max(bounds.wavelengths, proved)
    most_cost = math.inf if search.task.weights.wavelengths else whole.cost + 1e-6
    carried = whole.paths["bin"] >= 0
    instance = replace(whole, paths=whole.paths[carried])
    if outcome := _empty_bins(instance, spare, most_cost, search.workers, clock.part(PARAMS.emptying)):
        # Making room scatters lightpaths that cost nothing.
        gathering = _capped(search, clock, PARAMS.gathering_seconds)
        outcome = light_fewer_links(resumed(instance, outcome).in_use(), search.workers, gathering)
        whole.paths[carried] = outcome.paths
        search.offer(outcome._replace(paths=whole.paths))


def _empty_bins(
    instance: Instance, most: int, most_cost: float, workers: Workers, clock: Allowance
) -> Outcome | None:
    """Empty up to so many bins, within a cost. Return the last state that carried everything, if any."""
    found, step = None, 1
    while clock.left and most and (fewer := instance.without_emptiest(step)):
        began = clock.used
        outcome = carry_all(
            fewer, workers, clock.part(PARAMS.attempt if step > 1 or most_cost < math.inf else 1)
        )
        if not outcome.left_out and outcome.cost > most_cost:
            outcome = spend_less(resumed(fewer, outcome), workers, clock, enough=most_cost)
        if outcome.left_out or outcome.cost > most_cost:
            step = 1
            continue
        instance, found, most, took = resumed(fewer, outcome), outcome, most - step, clock.used - began
        # Empty twice as many next, if that try was quick and the present pace would not finish in time.
        step = min(most, 2 * step) if took * most / step > clock.left > 20 * took else 1
    return found

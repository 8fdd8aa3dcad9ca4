"""The search for fewer wavelengths: as the objective, or among plans of equal cost."""

import math
from dataclasses import replace
from typing import NamedTuple

from grooming.colouring.bounds.counting import Bounds
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.search.annealing import Outcome
from grooming.colouring.search.cost import CostSearch
from grooming.colouring.search.encoding import Encoding
from grooming.colouring.search.instance import Instance
from grooming.colouring.search.search import Search
from grooming.colouring.search.stages import carry_all, light_less, resumed, spend_less
from grooming.colouring.task import Solution
from grooming.colouring.ties import fibre_pairs
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers


class WavelengthParams(NamedTuple):
    """Shares of the time that is left when a step starts, and the most seconds for each lightpath."""

    carrying: float = 0.8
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


PARAMS = WavelengthParams()


def minimise_wavelengths(search: Search, clock: Allowance) -> None:
    """Carry the most, then light the fewest wavelengths, then use little equipment on them."""
    search.carry(clock.part(PARAMS.carrying))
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


def spare_wavelengths(search: Search, clock: Allowance) -> None:
    """Carry the same lightpaths on fewer wavelengths, at no more cost."""
    _drop_wavelengths(search, _capped(search, clock, PARAMS.tie_seconds))


def spare_fibre(solution: Solution, workers: Workers, fixed_seconds: float) -> Solution:
    """Return the solution on fewer extra fibre pairs, if it has any. Settling it again would undo that.

    It takes what is left of a time limit, or else so many seconds more.
    """
    clock = workers.allowance
    too_large = solution.score.wavelengths * len(solution.task.network.links) > PARAMS.most_fibre_cells
    # Compiling does not count against a time limit.
    seconds = clock.left if clock.timed else fixed_seconds
    if fibre_pairs(solution) <= 1 or too_large or clock.stop.is_set() or not seconds:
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
        outcome = light_less(resumed(instance, outcome).in_use(), search.workers, gathering)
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

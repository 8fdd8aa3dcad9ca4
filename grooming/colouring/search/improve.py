"""Improving a first solution, proving a bound, and choosing among plans of equal cost.

Numba and HiGHS are imported only once they are needed.
"""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from grooming.colouring.bounds import Bounds, lower_bound
from grooming.colouring.task import Bounded, Solution
from grooming.model.colouring.totals import Weights, price_list
from grooming.model.grid import CHANNELS
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort

if TYPE_CHECKING:
    from grooming.colouring.search.search import Search
    from grooming.solving.workers import Workers
_EQUIPMENT = "regenerators", "oadms", "adms"
_OUTWEIGHS = 1000.0  # what the cheapest part of the minimised total weighs, against a unit of other equipment
_NEGLIGIBLE = 1e-4  # the search cannot see a price that is a smaller share of the highest


class TimeParams(NamedTuple):
    """How long the optimiser takes, in seconds."""

    most_fixed: float = 4.0  # for the search, with no time limit
    fixed_for_exact: float = 30.0  # for the integer program then, if it was asked for
    fixed_for_tiny: float = 0.4  # and if it was not
    tiny_lightpaths: int = 40  # so few are searched out at once, and time is better spent on a proof
    colouring_a_hop: float = 3e-6  # kept back from a time limit
    most_to_load: float = 1.0  # of a time limit, for loading the kernels
    ties_share: float = 0.12  # of the time is kept for ties, which also get what the search leaves
    ties_seconds: float = 3e-3  # for each lightpath, at most
    ties_equipment_share: float = 0.75  # of their time; the rest is for wavelengths
    fibre_share: float = 0.15  # of the time, for a plan that overflows its grid
    few_pairs: int = 3  # with more, that gains less than the search would
    exact_ties_seconds: float = 1.0


PARAMS = TimeParams()


def improve(
    solution: Solution, effort: Effort, *, exactly: bool = False, unlimited: Bounded | None = None
) -> Bounded:
    """Return a solution that is no worse, and a lower bound for the lightpaths that it carries.

    `unlimited` is the result of a search without the task's limits, if there has been one.
    """
    task = solution.task
    if not effort.searches or len(task.live) == len(task.lightpaths):
        return solution, lower_bound(solution)
    clock = Allowance(effort.time_limit or 0, timed=True)
    bounds = Bounds(task)
    if _unbeatable(solution, bounds) and (
        effort.cost_only or not (tie := as_tie(solution)) or _unbeatable(tie, Bounds(tie.task))
    ):
        return solution, bounds.objective()
    seconds = effort.work * fixed_seconds(len(task.lightpaths) - len(task.live))
    if effort.time_limit is not None:
        colourings = 2 if task.wavelength_limit is None and task.settings.budget is None else 4
        finishing = colourings * PARAMS.colouring_a_hop * sum(path.hops for path in task.lightpaths)
        seconds = clock.left - finishing

    if seconds > 0:
        loading = clock.part(1.0)
        from grooming.colouring.search.search import Search
        from grooming.colouring.search.warm_up import warm_up
        from grooming.solving.workers import workers_for

        warm_up(effort)
        if effort.time_limit is not None:
            # Loading the kernels counts as far as the limit can afford it. Compiling them does not.
            seconds -= min(loading.used, 0.2 * seconds, PARAMS.most_to_load)
        if not effort.interrupted:
            with workers_for(effort, seconds) as workers:
                search = Search(solution, bounds, workers)
                if effort.cost_only:
                    return _minimise(search, workers.allowance, unlimited)
                return _optimise(search, exactly=exactly, unlimited=unlimited)
    return solution, lower_bound(solution) if solution.score.left_out else bounds.objective()


def fixed_seconds(size: int) -> float:
    """Return the nominal length of a search with no time limit, for so many lightpaths or jobs."""
    return min(PARAMS.most_fixed, 0.2 * math.sqrt(size), 0.05 + 0.012 * size)


def _unbeatable(solution: Solution, bounds: Bounds) -> bool:
    return solution.fibre_pairs <= 1 and solution.score <= (0, 0, bounds.objective(), bounds.wavelengths)


def _minimise(search: "Search", clock: Allowance, unlimited: Bounded | None) -> Bounded:
    from grooming.colouring.search.search import minimise_wavelengths

    first = search.best
    if first.task.weights.wavelengths:
        minimise_wavelengths(search, clock)
    else:
        search.minimise_equipment(clock, unlimited)
    found = _labelled(search.best, first)
    return found, lower_bound(found) if found.left_out else search.bound


def _optimise(search: "Search", *, exactly: bool, unlimited: Bounded | None) -> Bounded:
    """Search, then prove what can be proved, then break ties."""
    from grooming.colouring.search.search import save_fibre, save_wavelengths

    first, workers = search.best, search.workers
    task, size, whole = first.task, len(first.lightpaths), workers.allowance
    whole = whole.part(1 - PARAMS.fibre_share * (whole.timed and 1 < first.fibre_pairs <= PARAMS.few_pairs))
    has_ties = as_tie(first) is not None
    searching = clock = whole.part(1 - PARAMS.ties_share * has_ties)
    # With live lightpaths, the exact bound would hold only for plans that leave those in place.
    tiny = size <= PARAMS.tiny_lightpaths and not task.live
    proving = exactly or (tiny and (not clock.timed or clock.left > 1.5))
    if proving and clock.timed:
        searching = clock.part(0.8, most=min(max(2.0, 0.3 * clock.left), 3 * fixed_seconds(size)))
    found, bound = _minimise(search, searching, unlimited)
    if not task.weights.wavelengths and (not has_ties or found.fibre_pairs > 1):
        save_wavelengths(search, searching)
        found = _labelled(search.best, first)
    if proving and (exactly or found.left_out or found.score.cost > bound):
        seconds = PARAMS.fixed_for_exact if exactly else PARAMS.fixed_for_tiny
        found, bound = _proved(
            found, bound, workers, clock if clock.timed else workers.restart(seconds), quiet=not exactly
        )
    most = min(fixed_seconds(size), PARAMS.ties_seconds * (size + 10)) + exactly * PARAMS.exact_ties_seconds
    found = break_ties(found, workers, whole.part(1.0, most=most), exactly=exactly)
    return save_fibre(found, workers, PARAMS.fibre_share * workers.allowance.seconds), bound


def _proved(found: Solution, bound: float, workers: "Workers", clock: Allowance, *, quiet: bool) -> Bounded:
    if clock.stop.is_set():
        return found, bound
    from grooming.colouring.exact.proving import solve_exactly

    return workers.together([partial(solve_exactly, found, bound, quiet=quiet)], clock)[0]


def break_ties(found: Solution, workers: "Workers", clock: Allowance, *, exactly: bool = False) -> Solution:
    """Return a solution of no more cost, with less other equipment or fewer wavelengths if that is found."""
    from grooming.colouring.search.search import Search, save_wavelengths

    if not clock.left or not (tie := as_tie(found)):
        return found
    search = Search(tie, Bounds(tie.task), workers)
    search.polish(clock.part(PARAMS.ties_equipment_share, most=fixed_seconds(len(tie.lightpaths))))
    save_wavelengths(search, clock)
    best = search.best
    if exactly:
        clock = clock if clock.timed else workers.restart(PARAMS.exact_ties_seconds)
        best, _ = _proved(best, search.bound, workers, clock, quiet=True)
    return found if best is tie else _labelled(preferred(found, best), found)


def _labelled(found: Solution, first: Solution) -> Solution:
    """Name the search. A guarantee is about span or wavelengths, and holds if those did not rise."""
    if found is first:
        return first
    holds = found.task.settings.budget is None and not found.task.choices
    holds &= found.totals.span <= first.totals.span and found.totals.wavelengths <= first.totals.wavelengths
    guarantee = first.guarantee if holds else None
    return replace(first, lightpaths=found.lightpaths, traced=found.segments, guarantee=guarantee).after(
        "search"
    )


def as_tie(solution: Solution) -> Solution | None:
    """Return what is carried as a solution of the task that breaks ties, or None if all equipment has a cost.

    That task keeps to the fibre pairs in use. It minimises the other equipment, by price if each kind has
    one and else by count, beside a weight on the minimised total that no saving outweighs.
    """
    task = solution.task
    minimised = {name: weight for name, weight in task.weights._asdict().items() if weight}
    minimised = {name: w for name, w in minimised.items() if w > _NEGLIGIBLE * max(minimised.values())}
    others = {name: getattr(price_list(task.settings), name) for name in _EQUIPMENT if name not in minimised}
    if not others or not solution.carried:
        return None
    blend = {
        name: price / max(others.values()) if all(others.values()) else 1.0 for name, price in others.items()
    }
    limit = min(solution.fibre_pairs * CHANNELS[task.settings.grid], task.wavelength_limit or math.inf)
    if minimised.pop("wavelengths", 0):
        limit = solution.highest
    blend |= {name: _OUTWEIGHS * weight / min(minimised.values()) for name, weight in minimised.items()}
    carried = {path.id for path in solution.carried}
    tie = replace(
        task,
        settings=task.settings.model_copy(update={"max_wavelengths": int(limit), "budget": None}),
        lightpaths=[path for path in task.lightpaths if path.id in carried],
        blend=Weights(**blend),
    )
    return Solution(tie, solution.carried, traced=solution.segments)


def preferred(solution: Solution, tie: Solution) -> Solution:
    """Return the solution rearranged as a better result of `as_tie`'s task has it, unless that costs more."""
    by_id = {path.id: path for path in tie.lightpaths}
    lightpaths = [by_id.get(path.id, path) for path in solution.lightpaths]
    found = Solution(solution.task, lightpaths, solution.algorithm, traced=tie.segments)
    return found if found.score[:3] <= solution.score[:3] else solution

"""The first solution: a named algorithm's, or the best of those that apply."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.assignment import settle
from grooming.colouring.assignment.packing import colour
from grooming.colouring.bounds.counting import Bounds
from grooming.colouring.task import Score, Solution, Task
from grooming.planning.colouring.grouping import join, run, run_on, split
from grooming.registry import algorithms
from grooming.registry.algorithm import Algorithm
from grooming.registry.planners import FIRST_FIT
from grooming_topologies.errors import InputError
from grooming_topologies.shapes import Component

_COSTLY_UP_TO_LIGHTPATHS = 150
_ONLINE_UP_TO_HOPS = 200_000  # each takes as long as first fit, and seldom beats it
# Beside so many live lightpaths, and such a share of all, a rival spends its time regrouping those.
_MANY_LIVE, _MOSTLY_LIVE = 1_000, 0.9


def first_solution(task: Task, algorithm: Algorithm, *, searching: bool = False) -> Solution:
    """Return a coloured solution that keeps to the wavelength limit and the budget."""
    if algorithm.searches:
        return _best(task, searching)
    try:
        return named_solution(task, algorithm)
    except NotApplicable as error:
        others = ", ".join(other.name for other in applicable(task))
        raise InputError(f"{algorithm.name} does not apply: {error}. These do: {others}") from None


def named_solution(task: Task, algorithm: Algorithm) -> Solution:
    """Return one algorithm's own result, settled. Raises `NotApplicable` outside its class."""
    return settle(run(algorithm, task), refill=not algorithm.budgeted)


def applicable(task: Task) -> Iterator[Algorithm]:
    """Yield the algorithms that can plan the task in reasonable time."""
    yield from (algorithm for algorithm in algorithms() if algorithm.searches)
    for algorithm in _affordable(task):
        with suppress(NotApplicable, InputError):
            run(algorithm, task)
            yield algorithm


def _affordable(task: Task) -> list[Algorithm]:
    small = len(task.lightpaths) <= _COSTLY_UP_TO_LIGHTPATHS
    return [algorithm for algorithm in algorithms() if algorithm.plan and (small or not algorithm.costly)]


def _best(task: Task, searching: bool) -> Solution:
    parts = split(task)
    if len(parts) == 1:
        return _best_on(*parts[0], settle, searching)
    # Limits and budgets are shared, so components are compared without them.
    best = join(task, [_best_on(component, part, colour, searching) for component, part in parts])
    if best.algorithm == FIRST_FIT.name and not _settling_matters(task):
        return settle(best)
    return min(settle(best), named_solution(task, FIRST_FIT), key=_rank)


def _best_on(component: Component, task: Task, finish: Callable[..., Solution], searching: bool) -> Solution:
    """Return the best solution of one component, which is never worse than first fit's."""
    best = first_fit = finish(run_on(FIRST_FIT, component, task))
    bounds = cache(lambda: Bounds(task))
    for algorithm in _rivals(task, searching=searching):
        if algorithm.budgeted and finish is not settle:
            continue
        if algorithm.costly and (best.least_span or best.score[:3] <= (0, 0, bounds().objective())):
            continue
        try:
            found = run_on(algorithm, component, task)
        except NotApplicable:
            continue
        except InputError as error:
            warnings.warn(f"auto passed over {algorithm.name}: {error}", stacklevel=2)
            continue
        # Settling takes most of the time, and often cannot change which solution costs less.
        if _settling_matters(task) or found.score[:3] <= best.score[:3]:
            best = min(best, finish(found, quick=True), key=_rank)
        # Bounds take time too. A tie with first fit is the sign that they may be met.
        tie = found.score[:3] == first_fit.score[:3]
        if tie and best.score <= (0, 0, bounds().objective(), bounds().wavelengths):
            break
    return best if best is first_fit else min(finish(best), best, key=_rank)


def _rivals(task: Task, *, searching: bool) -> list[Algorithm]:
    """Return the algorithms worth trying after first fit, the costly ones last."""
    if len(task.live) > max(_MANY_LIVE, _MOSTLY_LIVE * len(task.lightpaths)):
        return []
    needless = {FIRST_FIT.name}
    if len({path.units for path in task.lightpaths}) == 1:
        needless.add("first-fit-demands")  # then the same as first fit
    if searching:
        needless.update(("clique-ptas", "clique-set-cover"))  # the search makes better use of their time
    large = sum(path.hops for path in task.lightpaths) > _ONLINE_UP_TO_HOPS
    rivals = [a for a in _affordable(task) if a.name not in needless and not (large and a.online)]
    return sorted(rivals, key=lambda algorithm: algorithm.costly)


def _settling_matters(task: Task) -> bool:
    limited = task.settings.max_wavelengths is not None or task.settings.budget is not None
    return limited or bool(task.weights.adms or task.weights.wavelengths or task.live)


def _rank(solution: Solution) -> tuple[Score, bool, bool]:
    return solution.score, not solution.least_span, not solution.guarantee

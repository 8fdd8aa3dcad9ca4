"""What ejection chains do with routes: carry more within a limit, and light fewer wavelengths."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from grooming.colouring.assignment import fit_wavelengths
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.rwa.chains import EjectionSearch, load_kernel
from grooming.colouring.rwa.pieces import Pieces
from grooming.colouring.search.improve import break_ties, fixed_seconds
from grooming.colouring.search.search import save_fibre
from grooming.colouring.search.warm_up import warm_up
from grooming.colouring.task import Solution
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.workers import Workers, workers_for


class RerouteParams(NamedTuple):
    """Shares of the time that is left when a step starts."""

    bounding: float = 0.2
    ejecting: float = 0.88
    ties: float = 0.7
    fibre: float = 0.15  # with no time limit, this share is added for a plan that overflows its grid


PARAMS = RerouteParams()


def reroute(solution: Solution, free: Collection[str], known: int, effort: Effort) -> tuple[Solution, int]:
    """Return a solution that is no worse, and the wavelengths, `known` or more, that carrying all needs.

    The lightpaths that are `free` may take any route within the stretch, and the result's task lists those
    that were found. A protected pair is never parted.
    """
    task = solution.task
    warm_up(effort)
    try:
        if not effort.interrupted:
            load_kernel()
    except KeyboardInterrupt:
        effort.interrupted = True
    if effort.interrupted:
        return solution, known
    fixed = effort.work * fixed_seconds(len(task.lightpaths) - len(task.live))
    with workers_for(effort, effort.time_limit or fixed) as workers:
        clock = workers.allowance
        enough = (task.wavelength_limit or 0) + 1 if solution.left_out else solution.score.wavelengths
        least = max(known, least_wavelengths(task, free, clock=clock.part(PARAMS.bounding), enough=enough))
        found = _searched(solution, free, least, workers, clock.part(PARAMS.ejecting))
        if task.weights.wavelengths and not found.left_out:
            found = break_ties(found, workers, clock.part(PARAMS.ties, most=fixed))
            found = save_fibre(found, workers, PARAMS.fibre * fixed)
        return found, least


def _searched(
    solution: Solution, free: Collection[str], least: int, workers: Workers, clock: Allowance
) -> Solution:
    task = solution.task
    pieces = Pieces(solution, reroute=True, free=free)
    search = EjectionSearch(pieces, workers, lambda count: workers.show(count, least))
    if solution.left_out:
        layout = search.fit(pieces.layout(range(1, (task.wavelength_limit or 0) + 1)), clock)
    else:
        workers.show(solution.score.cost, least)
        layout = pieces.layout(sorted({path.wavelength for path in solution.lightpaths}))
    if len(layout.waiting):
        if any(path.protects for path in task.lightpaths):
            return solution
    elif task.weights.wavelengths:
        layout = search.fewest(layout, least, clock)
    found = _with_routes_listed(fit_wavelengths(pieces.solution(layout)))
    return found.unguaranteed().after("search") if found.score < solution.score else solution


def _with_routes_listed(solution: Solution) -> Solution:
    task = solution.task
    found = {
        new.id: (*task.routes_of(old), new.route)
        for old, new in zip(task.lightpaths, solution.lightpaths, strict=True)
        if new.route not in task.routes_of(old)
    }
    return replace(solution, task=replace(task, choices={**task.choices, **found}), traced=solution.segments)

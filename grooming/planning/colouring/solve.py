"""The steps of the colouring model: a first plan, a search, and the equipment."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from grooming.colouring.assignment import assign_wavelengths, why_blocked
from grooming.colouring.bounds import Bounds, lower_bound
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.search.improve import improve
from grooming.colouring.task import Bounded, Solution, Task, moved
from grooming.model.colouring.plan import Plan
from grooming.model.colouring.segments import Segment
from grooming.model.colouring.totals import regenerators_on
from grooming.model.result import Rejection, over_budget
from grooming.planning.colouring.first_solution import first_solution
from grooming.registry.algorithm import Algorithm
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage

_SHARE_WITHOUT_LIMITS = 0.65  # of a time limit
_first_solution = stage("Making a first plan")(first_solution)
_WAVELENGTHS_A_BATCH = 8_000


def solve(task: Task, algorithm: Algorithm, effort: Effort, notices: Sequence[str] = ()) -> Plan:
    """Return a plan for the task, not yet verified."""
    if not algorithm.searches:
        return finish(_first_solution(task, algorithm), notices=notices)
    return finish(*optimise(task, algorithm, effort), notices)


def optimise(task: Task, algorithm: Algorithm, effort: Effort) -> Bounded:
    """Return the best solution found, and its bound.

    A task with limits is first planned just as it would be without them. So a limit that such a plan
    meets changes nothing.
    """
    if parts := batches(task):
        return _in_batches(task, parts, algorithm, effort)
    unlimited, share = None, 1.0
    if looser := _loosened(task):
        clock = Allowance(effort.time_limit or 0, timed=True)
        with effort.share(_SHARE_WITHOUT_LIMITS) as part:
            found, bound = optimise(looser, algorithm, part)
        solution = replace(found, task=task, traced=found.segments)
        if _within_limits(solution):
            return solution, bound
        unlimited = None if solution.left_out else (solution.unguaranteed(), bound)
        # The limits get their share even if the first part overran, as it does when it has to compile.
        share = max(1 - clock.done, 1 - _SHARE_WITHOUT_LIMITS)
    with effort.share(share) as part:
        first = _first_solution(task, algorithm, searching=effort.searches)
        if unlimited:
            first = min(first, assign_wavelengths(unlimited[0]), key=lambda solution: solution.score)
        return improve(first, part, exactly=algorithm.proves, unlimited=unlimited)


def _in_batches(task: Task, parts: Sequence[Task], algorithm: Algorithm, effort: Effort) -> Bounded:
    solutions = []
    with stage("Planning in batches", total=len(parts)) as progress:
        for part in parts:
            with effort.share(1 / len(parts)) as share:
                share.work, share.progress = share.work / len(parts), None
                solutions.append(optimise(part, algorithm, share)[0])
            progress.advance()
    return stacked(task, solutions), Bounds(task).objective()


def _loosened(task: Task) -> Task | None:
    """Return the task without its budget or, having none, its wavelength limit. None if that is no use."""
    settings = task.settings
    if settings.budget is not None:
        # A plan for everything is also worth having when a good part of it is within the budget.
        useful, dropped = Bounds(task).objective() <= 2 * settings.budget, "budget"
    else:
        limit = settings.max_wavelengths
        useful = limit is not None and least_wavelengths(task, enough=limit + 1) <= limit
        dropped = "max_wavelengths"
    return replace(task, settings=settings.model_copy(update={dropped: None})) if useful else None


def _within_limits(solution: Solution) -> bool:
    limit, budget = solution.task.wavelength_limit, solution.task.settings.budget
    return (budget is None or solution.score.cost <= budget) and (
        limit is None or all(path.wavelength <= limit for path in solution.lightpaths)
    )


@stage("Equipping")
def finish(solution: Solution, bound: float | None = None, notices: Sequence[str] = ()) -> Plan:
    """Equip a solution that is within its limits."""
    task = solution.task
    network, settings = task.network, task.settings
    return Plan(
        network,
        settings,
        lightpaths=tuple(solution.carried),
        rejected=(*task.unroutable, *_rejections(solution)),
        regenerators=tuple(regenerators_on(solution.segments, network, settings, task.installed)),
        totals=solution.totals,
        lower_bound=lower_bound(solution) if bound is None else bound,
        algorithm=solution.algorithm,
        guarantee=solution.guarantee,
        notices=tuple(notices),
        reservations=tuple(task.reserved),
    ).knowing(solution.segments)


def with_shortfall(plan: Plan, task: Task, free: Collection[str] = ()) -> Plan:
    """Return the plan, whose rejections say so if no plan could carry everything within the limit."""
    limit = task.wavelength_limit
    if limit is None or len(plan.lightpaths) == len(task.lightpaths):
        return plan
    if (least := least_wavelengths(task, free)) <= limit:
        return plan
    asked, why = (
        {path.id for path in task.lightpaths},
        f"no plan carries all on fewer than {least:,} wavelengths",
    )
    rows = (replace(row, reason=f"{row.reason}; {why}") if row.id in asked else row for row in plan.rejected)
    return replace(plan, rejected=tuple(rows)).knowing(plan.segments)


def _rejections(solution: Solution) -> Iterator[Rejection]:
    task = solution.task
    if solution.left_out:
        spectrum = task.spectrum(solution.lightpaths)
        unaffordable = over_budget(task.settings.minimize, task.settings.budget)
        for path in solution.left_out:
            yield Rejection.of(path, why_blocked(task, spectrum, path) or unaffordable)


def batches(task: Task) -> list[Task]:
    """Return tasks that share out the lightpaths evenly, or none if there is no need or the rules forbid.

    Placing a lightpath looks at every wavelength, so with very many the work would grow as their square.
    """
    g, paths = task.settings.grooming_factor, task.lightpaths
    tied = task.live or task.reserved or task.wavelength_limit is not None or task.settings.budget is not None
    if tied or len(paths) < 2 * _WAVELENGTHS_A_BATCH:
        return []
    *_, loads = task.network.hops([path.route for path in paths]).loads([path.units for path in paths])
    count = int(loads.max()) // (g * _WAVELENGTHS_A_BATCH)
    # Lightpaths of one demand follow each other, so runs of g stay together.
    starts = (range(first * g, len(paths), count * g) for first in range(count if count > 1 else 0))
    return [replace(task, lightpaths=[path for at in each for path in paths[at : at + g]]) for each in starts]


def stacked(task: Task, solutions: Sequence[Solution]) -> Solution:
    """Return the solutions of a task's batches as one, each above the wavelengths of the one before."""
    segments: list[Segment] = []
    for solution in solutions:
        below = segments[-1].wavelength if segments else 0
        for old in solution.segments:
            paths = tuple(moved(path, below + old.wavelength) for path in old.lightpaths)
            segments.append(Segment(below + old.wavelength, old.sites, old.closed, paths, old.offsets))
    by_id = {path.id: path for segment in segments for path in segment.lightpaths}
    return Solution(
        task, [by_id[path.id] for path in task.lightpaths], solutions[0].algorithm, traced=segments
    )

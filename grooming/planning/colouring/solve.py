"""The steps of the colouring model: a first plan, a search, and the equipment."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from grooming.colouring.assignment import settle
from grooming.colouring.assignment.wavelength_limit import why_blocked
from grooming.colouring.bounds.counting import Bounds, lower_bound
from grooming.colouring.rwa.bounds import least_wavelengths
from grooming.colouring.search.improve import improve
from grooming.colouring.task import Bounded, Solution, Task
from grooming.model.colouring.hardware import regenerators_on
from grooming.model.colouring.plan import Plan
from grooming.model.result import Rejection, over_budget
from grooming.planning.colouring.batches import batches, stacked
from grooming.planning.colouring.first_solution import first_solution
from grooming.registry.algorithm import Algorithm
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage

_SHARE_WITHOUT_LIMITS = 0.65  # of a time limit
_first_solution = stage("Making a first plan")(first_solution)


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
            first = min(first, settle(unlimited[0]), key=lambda solution: solution.score)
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
    """Equip a settled solution."""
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

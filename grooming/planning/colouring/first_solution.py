"""The first solution: that of one algorithm of the registry, or the best of those that apply."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.assignment import assign_wavelengths
from grooming.colouring.bounds import Bounds
from grooming.colouring.packing import colour
from grooming.colouring.task import Score, Solution, Task, moved
from grooming.model.colouring.plan import Grouping, Problem
from grooming.reductions.grouping import LeastSpan
from grooming.registry import BUILT_IN, algorithms, guarded
from grooming.registry.algorithm import Algorithm
from grooming.registry.planners import FIRST_FIT
from grooming.verify.colouring import sharing_faults
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.shapes import Component, components

_COSTLY_UP_TO_LIGHTPATHS = 150
_ONLINE_UP_TO_HOPS = 200_000  # each takes as long as first fit, and seldom beats it
# Beside so many live lightpaths, and such a share of all, another algorithm only regroups those.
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
    """Return one algorithm's result, within the limits. Raises `NotApplicable` outside its class."""
    return assign_wavelengths(run(algorithm, task), refill=not algorithm.budgeted)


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
        return _best_on(*parts[0], assign_wavelengths, searching)
    # Limits and budgets are shared, so components are compared without them.
    best = join(task, [_best_on(component, part, colour, searching) for component, part in parts])
    if best.algorithm == FIRST_FIT.name and not _assigning_matters(task):
        return assign_wavelengths(best)
    return min(assign_wavelengths(best), named_solution(task, FIRST_FIT), key=_rank)


def _best_on(component: Component, task: Task, finish: Callable[..., Solution], searching: bool) -> Solution:
    """Return the best solution of one component, which is never worse than first fit's."""
    best = first_fit = finish(run_on(FIRST_FIT, component, task))
    bounds = cache(lambda: Bounds(task))
    for algorithm in _others(task, searching=searching):
        if algorithm.budgeted and finish is not assign_wavelengths:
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
        # Colouring takes most of the time, and often cannot change which solution costs less.
        if _assigning_matters(task) or found.score[:3] <= best.score[:3]:
            best = min(best, finish(found, quick=True), key=_rank)
        # Bounds take time too. A tie with first fit is the sign that they may be met.
        tie = found.score[:3] == first_fit.score[:3]
        if tie and best.score <= (0, 0, bounds().objective(), bounds().wavelengths):
            break
    return best if best is first_fit else min(finish(best), best, key=_rank)


def _others(task: Task, *, searching: bool) -> list[Algorithm]:
    """Return the algorithms worth trying after first fit, the costly ones last."""
    if len(task.live) > max(_MANY_LIVE, _MOSTLY_LIVE * len(task.lightpaths)):
        return []
    needless = {FIRST_FIT.name}
    if len({path.units for path in task.lightpaths}) == 1:
        needless.add("first-fit-demands")  # then the same as first fit
    if searching:
        needless.update(("clique-ptas", "clique-set-cover"))  # the search makes better use of their time
    large = sum(path.hops for path in task.lightpaths) > _ONLINE_UP_TO_HOPS
    others = [a for a in _affordable(task) if a.name not in needless and not (large and a.online)]
    return sorted(others, key=lambda algorithm: algorithm.costly)


def _assigning_matters(task: Task) -> bool:
    limited = task.settings.max_wavelengths is not None or task.settings.budget is not None
    return limited or bool(task.weights.adms or task.weights.wavelengths or task.live)


def _rank(solution: Solution) -> tuple[Score, bool, bool]:
    return solution.score, not solution.least_span, not solution.guarantee


def split(task: Task) -> list[tuple[Component, Task]]:
    """Return a task for each component that has lightpaths."""
    parts = components(task.network)
    part_of = {site: number for number, part in enumerate(parts) for site in part.sites}
    members = defaultdict(list)
    for path in task.lightpaths:
        members[part_of[path.route[0]]].append(path)
    if len(members) == 1:
        return [(parts[number], task) for number in members]
    # Each gets a network of its own, or the work would grow as components times sites.
    sites, links = defaultdict(list), defaultdict(list)
    for site in task.network.sites:
        sites[part_of[site.id]].append(site)
    for link in task.network.links:
        links[part_of[link.source]].append(link)
    return [
        (parts[k], replace(task, network=Network(tuple(sites[k]), tuple(links[k])), lightpaths=paths))
        for k, paths in sorted(members.items())
    ]


def join(task: Task, solutions: Sequence[Solution]) -> Solution:
    """Return the components' solutions as one. A guarantee holds only if every component has one."""
    if len(solutions) == 1:
        return solutions[0]
    by_id = {path.id: path for solution in solutions for path in solution.lightpaths}
    guarantees = dict.fromkeys(solution.guarantee or "" for solution in solutions)
    return Solution(
        task,
        [by_id[path.id] for path in task.lightpaths],
        ", ".join(dict.fromkeys(solution.algorithm for solution in solutions)),
        "; on other components, ".join(guarantees) if guarantees and all(guarantees) else None,
        all(solution.least_span for solution in solutions),
    )


def run(algorithm: Algorithm, task: Task) -> Solution:
    """Return the algorithm's own result, not yet packed. Raises `NotApplicable` outside its class."""
    parts = split(task)
    if algorithm.budgeted and len(parts) > 1:
        raise NotApplicable("it cannot share one budget among the network's separate components")
    return join(task, [run_on(algorithm, component, part) for component, part in parts])


def run_on(algorithm: Algorithm, component: Component, task: Task) -> Solution:
    """Like `run`, for a task that lies within one component."""
    if algorithm.plan is None:
        schedules = algorithm.schedule or algorithm.schedule_flexible
        use = "for `grooming schedule`" if schedules else "called from Python only"
        raise NotApplicable(f"it is {use}, and does not plan lightpaths")
    if algorithm.budgeted and task.settings.budget is None:
        raise NotApplicable("it needs --budget")
    problem = Problem(task.network, component, task.lightpaths, task.settings)
    with guarded(algorithm):
        grouping = algorithm.plan(problem)
        faults = [] if algorithm in BUILT_IN else _faults(problem, grouping)
    if faults:
        raise InvalidPlan(f"the plan of {algorithm.name}", faults)
    found = Solution(
        task, task.lightpaths, algorithm.name, grouping.guarantee, isinstance(grouping, LeastSpan)
    )
    return (found.unguaranteed() if task.live else found).on(_wavelengths(task, grouping))


def _faults(problem: Problem, grouping: Grouping) -> list[str]:
    """The later stages take the rules for granted, so a plugin's groups are verified first."""
    paths = problem.lightpaths
    placed = [position for group in grouping.groups for position in group]
    if len(set(placed).intersection(range(len(paths)))) < len(placed):
        return ["its groups repeat a lightpath, or name one that does not exist"]
    if len(placed) < len(paths) and problem.settings.budget is None:
        return ["its groups leave out lightpaths, though there is no budget"]
    on_groups = [moved(paths[k], number) for number, group in enumerate(grouping.groups, 1) for k in group]
    return sharing_faults(problem.network, problem.settings, on_groups)


def _wavelengths(task: Task, grouping: Grouping) -> list[int]:
    """Give each group a wavelength of its own. A lightpath grouped with live ones joins them if it fits."""
    paths = task.lightpaths
    numbers = [path.wavelength for path in paths]
    spectrum = cache(lambda: task.spectrum(paths))
    for fresh, group in enumerate(grouping.groups, max(numbers) + 1):
        lit = sorted({numbers[position] for position in group} - {0})
        for position in group:
            if not numbers[position]:
                numbers[position] = fresh
                if lit and (room := [n for n in lit if not spectrum().blocked(paths[position]) >> n & 1]):
                    numbers[position] = room[0]
                    spectrum().add(paths[position], room[0])
    return numbers

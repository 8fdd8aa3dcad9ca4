"""Running one algorithm of the registry on a task."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.task import Solution, Task, moved
from grooming.model.colouring.problem import Grouping, Problem
from grooming.reductions.grouping import LeastSpan
from grooming.registry import BUILT_IN, guarded
from grooming.registry.algorithm import Algorithm
from grooming.verify.colouring import sharing_faults
from grooming.verify.errors import InvalidPlan
from grooming_topologies.network import Network
from grooming_topologies.shapes import Component, components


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

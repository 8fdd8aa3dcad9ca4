"""`--routes any`: the lightpaths that are `free` may take any route within the stretch.

The annealer gets a list of each one's shortest routes, and ejection chains then look beyond the lists. What
the annealer proves holds only for the lists, so the bound is made anew.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from grooming.colouring.rwa.bounds import any_route_bound
from grooming.colouring.search.improve import improve
from grooming.colouring.task import Solution, Task, moved
from grooming.model.colouring.plan import Plan
from grooming.model.colouring.reach import reach_of
from grooming.planning.colouring.first_solution import first_solution
from grooming.planning.colouring.solve import finish
from grooming.planning.protection.whole_pairs import finish_in_pairs, solve_in_pairs
from grooming.registry.algorithm import Algorithm
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.routing import Router


class AnyRouteParams(NamedTuple):
    """How many routes are listed, and how a time limit is shared."""

    listed: int = 8
    listed_for_ties: int = 3  # where ejection chains are the whole search
    annealing: float = 0.6
    ejecting: float = 0.7  # of the rest, if equipment is minimised on the routes that they find


PARAMS = AnyRouteParams()


def solve_on_any_route(
    task: Task, free: Collection[str], algorithm: Algorithm, effort: Effort, notices: Sequence[str] = ()
) -> Plan:
    """Return a plan as `solve_in_pairs` does, with a bound that holds for every route."""
    if not (algorithm.searches and effort.searches):
        return for_any_route(solve_in_pairs(task, algorithm, effort, notices), task, free)
    fewest, limited = bool(task.weights.wavelengths), task.wavelength_limit is not None
    unshared = all(2 * path.units > task.settings.grooming_factor for path in task.lightpaths)
    if fewest and unshared and not (limited or algorithm.proves):
        task, free = _with_lists(task, free, PARAMS.listed_for_ties)
        return _ejected(first_solution(task, algorithm, searching=True), 0, free, effort, notices)

    task, free = _with_lists(task, free, PARAMS.listed)
    if free and not (fewest and unshared):
        shortest = f"the {PARAMS.listed} shortest routes of each demand"
        notices = [
            *notices,
            f"--routes any: lightpaths are groomed on {shortest}; the bound is for any route",
        ]
    ejects = fewest or (limited and task.settings.budget is None)
    clock = Allowance(effort.time_limit or 0, timed=True)
    with effort.share(PARAMS.annealing if ejects else 1) as part:
        if free and (progress := effort.progress):
            floor = any_route_bound(task, free)
            part.progress = lambda done, cost, _: progress(done, cost, min(floor, cost))
        plan = for_any_route(solve_in_pairs(task, algorithm, part, notices), task, free)
    solution = _solution_of(plan, task)
    known = 0 if solution.left_out else int(plan.lower_bound or 0)
    may_gain = solution.left_out or (fewest and solution.score.cost > known)
    if effort.interrupted or not (ejects and may_gain):
        return plan
    with effort.share(max(1 - clock.done, 1 - PARAMS.annealing)) as part:
        return _ejected(solution, known, free, part, notices)


def for_any_route(plan: Plan, task: Task, free: Collection[str], wavelengths: int = 0) -> Plan:
    """Return a plan with only the claims that hold for any route. It is known to need some `wavelengths`."""
    if not free:
        return plan
    carried = {path.id for path in plan.lightpaths}
    part = replace(task, lightpaths=[path for path in task.lightpaths if path.id in carried])
    bound = any_route_bound(part, free, wavelengths)
    return replace(plan, lower_bound=bound, guarantee=None).knowing(plan.segments)


@stage("Routing")
def _with_lists(task: Task, free: Collection[str], most: int) -> tuple[Task, set[str]]:
    """Return the task with each free lightpath's shortest routes, and the ids of those that have more."""
    network, (reach_km, _) = task.network, reach_of(task.settings)
    too_long = {link for link in network.links if (link.length_km or 0.0) > reach_km}
    routes_for = cache(Router(network, avoid=too_long).choices)
    choices, unlisted = dict(task.choices), set()
    for path in (path for path in task.lightpaths if path.id in free):
        routes = routes_for(path.route, most + 1, task.settings.max_stretch)
        if len(routes) > 1:
            choices[path.id] = routes[:most]
        # No multiple of 0 km reaches a longer route, but a stretch that is lifted does.
        if len(routes) > most or network.length_km(path.route) == 0:
            unlisted.add(path.id)
    return replace(task, choices=choices), unlisted


def _solution_of(plan: Plan, task: Task) -> Solution:
    carried = {path.id: path for path in plan.lightpaths}
    lightpaths = [carried.get(path.id) or moved(path, 0) for path in task.lightpaths]
    return Solution(task, lightpaths, plan.algorithm)


def _ejected(
    start: Solution, known: int, free: Collection[str], effort: Effort, notices: Sequence[str]
) -> Plan:
    """Return the plan after ejection chains. No plan for everything has fewer than `known` wavelengths."""
    from grooming.colouring.rwa.search import reroute

    fewest = bool(start.task.weights.wavelengths)
    with effort.share(1 if fewest else PARAMS.ejecting) as part:
        found, least = reroute(start, free, known, part)
    if found.left_out:
        return for_any_route(finish_in_pairs(found, notices), start.task, free)
    bound: float = least
    if not fewest:
        with effort.share(1 - PARAMS.ejecting) as part:
            found, bound = improve(found, part)
    return for_any_route(finish(found, bound, notices), start.task, free, least)

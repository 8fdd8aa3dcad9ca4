"""Carrying both halves of a protected pair or neither, under the colouring model's limit or budget.

The engine knows nothing of pairs. So the halves that it leaves are taken out, the room is filled a
pair at a time, and it searches again among what is carried and a few pairs more.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from grooming.colouring.assignment import fit_budget, why_blocked
from grooming.colouring.search.improve import improve
from grooming.colouring.task import Solution, Task, moved
from grooming.model.colouring.plan import Plan
from grooming.model.result import services
from grooming.planning.colouring.first_solution import first_solution
from grooming.planning.colouring.solve import finish, solve
from grooming.planning.protection.refill import Service, best_first, refilled
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming_topologies.wording import counted


@dataclass(frozen=True)
class PairParams:
    """How the search for whole pairs spends its effort."""

    first_share: float = 0.3  # of the time limit, on all the lightpaths, which may turn out to fit
    last_share: float = 0.2  # on what is carried alone, to lower its cost and prove a bound
    rounds: int = 2  # between those, each with an equal part of the rest
    offered: float = 0.15  # the services that a round adds, as a share of those carried
    offer_worth: float = 1e-3  # their profit then, as a share of their own, so that they displace nothing


PARAMS = PairParams()


def solve_in_pairs(task: Task, algorithm: Algorithm, effort: Effort, notices: Sequence[str] = ()) -> Plan:
    """Return a plan as `solve` does, with no half of a pair."""
    if not _may_part_pairs(task):
        return solve(task, algorithm, effort, notices)
    first = first_solution(task, algorithm, searching=effort.searches)
    if not (algorithm.searches and effort.searches):
        return finish_in_pairs(first, notices)
    if not first.left_out:
        return finish(*improve(first, effort, exactly=algorithm.proves), notices)
    with effort.share(PARAMS.first_share) as part:
        searched, _ = improve(first, part)
    best = _best_whole(searched)
    for _ in range(PARAMS.rounds if best.left_out else 0):
        waiting = best_first(best.left_out)[: 1 + int(PARAMS.offered * len(services(best.carried)))]
        with effort.share((1 - PARAMS.first_share - PARAMS.last_share) / PARAMS.rounds) as part:
            found, _ = _searched(best, waiting, part)
        best = min(best, refilled(_without_halves(found)), key=lambda solution: solution.score)
    with effort.share(PARAMS.last_share) as part:
        found, bound = _searched(best, [], part, exactly=algorithm.proves)
    best = replace(refilled(found), algorithm=searched.algorithm)
    # The bound holds only for the lightpaths that were searched.
    return _finished(best, bound if len(best.carried) == len(found.carried) else None, notices)


def finish_in_pairs(solution: Solution, notices: Sequence[str] = ()) -> Plan:
    """Return a plan as `finish` does, with no half of a pair."""
    if not (_may_part_pairs(solution.task) and solution.left_out):
        return finish(solution, notices=notices)
    return _finished(_best_whole(solution), None, notices)


def _may_part_pairs(task: Task) -> bool:
    limited = task.settings.max_wavelengths is not None or task.settings.budget is not None
    return limited and any(path.protects and not path.wavelength for path in task.lightpaths)


def _best_whole(solution: Solution) -> Solution:
    """Mend the solution, or start again: an engine that prefers short halves can leave few whole pairs."""
    mended = refilled(_without_halves(solution))
    if not mended.left_out:
        return mended
    anew = refilled(Solution(solution.task, solution.task.lightpaths, solution.algorithm), thorough=True)
    return min(mended, anew, key=lambda each: each.score)


def _without_halves(solution: Solution) -> Solution:
    while True:
        pairs = services(solution.lightpaths)
        halves = {p.id for pair in pairs if not all(p.wavelength for p in pair) for p in pair if p.wavelength}
        if not halves:
            return solution
        kept = (0 if path.id in halves else path.wavelength for path in solution.lightpaths)
        # Taking a lightpath out of a segment can part it in two, which takes more ADMs.
        solution = fit_budget(solution.unguaranteed().on(kept), refill=False)


def _searched(
    solution: Solution, offered: Collection[Service], effort: Effort, *, exactly: bool = False
) -> tuple[Solution, float]:
    """Return what the search makes of the carried lightpaths and those offered, and its bound."""
    task, offers = solution.task, {path.id for service in offered for path in service}
    now = {path.id: path for path in solution.carried}
    asked = [
        replace(path, profit=path.profit * PARAMS.offer_worth) if path.id in offers else path
        for path in task.lightpaths
        if path.id in now or path.id in offers
    ]
    choices = {path.id: task.choices[path.id] for path in asked if path.id in task.choices}
    part = replace(task, lightpaths=asked, choices=choices)
    found, bound = improve(
        Solution(part, [now.get(path.id, path) for path in asked]), effort, exactly=exactly
    )
    now = {path.id: path for path in found.carried}
    lightpaths = [
        moved(path, now[path.id].wavelength, now[path.id].route) if path.id in now else path
        for path in task.lightpaths
    ]
    return Solution(task, lightpaths, solution.algorithm), bound


def _finished(solution: Solution, bound: float | None, notices: Sequence[str]) -> Plan:
    """Return the plan, with one reason for both halves of each pair that is left out."""
    task, plan = solution.task, finish(solution, bound, notices)
    spectrum = task.spectrum(solution.lightpaths)
    reasons: dict[str, str] = {}
    for pair in (service for service in services(solution.left_out) if len(service) > 1):
        whys = [f"{why}, for {path.id}" for path in pair if (why := why_blocked(task, spectrum, path))]
        if task.settings.budget is None or task.settings.minimize == "wavelengths":
            limit = counted(task.wavelength_limit or 0, "wavelength")
            whys.append(f"within the limit of {limit}, its halves do not fit together")
        reasons.update(
            (path.id, f"{whys[0]}; a pair is carried whole or not at all") for path in pair if whys
        )
    rejected = (replace(row, reason=reasons[row.id]) if row.id in reasons else row for row in plan.rejected)
    return replace(plan, rejected=tuple(rejected)).knowing(plan.segments)

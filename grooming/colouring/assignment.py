"""From groups of lightpaths to wavelengths: beside live ones, within the limit, and within the budget."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from functools import reduce
from itertools import pairwise
from operator import and_, le

from grooming.colouring.packing import colour, runs
from grooming.colouring.spectrum import Spectrum, lowest_outside
from grooming.colouring.task import Solution, Task, moved
from grooming.model.amounts import tidy
from grooming.model.colouring.segments import find_segments
from grooming_topologies.demands import Lightpath
from grooming_topologies.errors import InputError
from grooming_topologies.shapes import site_order
from grooming_topologies.wording import counted

_MOST_REFILLS = 2_000


def assign_wavelengths(solution: Solution, *, quick: bool = False, refill: bool = True) -> Solution:
    """Colour a solution, and bring it within the wavelength limit and the budget."""
    solution = use_spare_room(clear_reservations(solution))
    return fit_budget(fit_wavelengths(colour(solution, quick=quick)), refill=refill)


def clear_reservations(solution: Solution) -> Solution:
    """Move to unused wavelengths the new lightpaths that joined live ones and cross a reservation.

    Packing keeps the others clear, but cannot move anything that shares a segment with a live lightpath.
    """
    task = solution.task
    if not (task.barred and task.live):
        return solution
    crossing = set()
    for run in runs(solution):
        paths = [path for segment in run for path in segment.lightpaths]
        new = [path for path in paths if path.id not in task.live]
        for path in new if len(new) < len(paths) else ():
            masks = (task.barred.get(link, 0) for link in task.network.links_on(path.route))
            if any(mask >> path.wavelength & 1 for mask in masks):
                crossing.add(path.id)
    highest = solution.highest
    return solution.on(path.wavelength + highest * (path.id in crossing) for path in solution.lightpaths)


def use_spare_room(solution: Solution) -> Solution:
    """Move each new lightpath that needs anything to a live wavelength where it needs nothing, if any."""
    task = solution.task
    if not task.live:
        return solution
    spectrum = task.spectrum(solution.lightpaths)
    live = sum({1 << path.wavelength for path in task.lightpaths if path.id in task.live})
    on: defaultdict[int, list[Lightpath]] = defaultdict(list)
    for path in solution.carried:
        on[path.wavelength].append(path)
    targets = {}
    for path in (path for path in solution.carried if path.id not in task.live):
        lit_throughout = reduce(and_, map(spectrum.lit, task.network.links_on(path.route)), live)
        if not (roomy := lit_throughout & ~spectrum.blocked(path) & ~(1 << path.wavelength)):
            continue
        others = [other for other in on[path.wavelength] if other is not path]
        if live >> path.wavelength & 1 and _needs_nothing(task, path, others):
            continue
        while roomy:
            target = lowest_outside(~roomy)
            roomy ^= 1 << target
            if _needs_nothing(task, there := moved(path, target), on[target]):
                spectrum.add(there, target)
                on[target].append(there)
                on[path.wavelength], targets[path.id] = others, target
                break
    return solution.on(targets.get(path.id, path.wavelength) for path in solution.lightpaths)


def _needs_nothing(task: Task, path: Lightpath, others: list[Lightpath]) -> bool:
    with_it, without = (astuple(Solution(task, paths).totals) for paths in ([*others, path], others))
    return all(map(le, with_it, without))


def fit_wavelengths(solution: Solution) -> Solution:
    """Return the coloured solution within the limit, leaving out only lightpaths that fit nowhere."""
    limit = solution.task.wavelength_limit
    if limit is None:
        return solution
    # Under a budget on equipment, what was left out was left out on purpose.
    retry = solution.task.settings.budget is None or solution.task.settings.minimize == "wavelengths"
    waiting = [
        path for path in solution.lightpaths if path.wavelength > limit or (retry and not path.wavelength)
    ]
    if not waiting:
        return solution
    attempts = []
    for attempt in _attempts(solution.unguaranteed(), waiting, limit):
        attempts.append(attempt)
        if not attempt.score.left_out:
            break
    return min(attempts, key=lambda attempt: attempt.score)


def why_blocked(task: Task, spectrum: Spectrum, path: Lightpath) -> str | None:
    """Return why no wavelength within the limit takes the lightpath, or None if one does."""
    limit = task.wavelength_limit
    if limit is None or lowest_outside(spectrum.blocked(path)) <= limit:
        return None

    def crowding(hop: tuple[str, str]) -> tuple[int, int]:
        link = task.network.link_index[hop]
        return (spectrum.too_full(link, path.units) % (2 << limit)).bit_count(), spectrum.lit(
            link
        ).bit_count()

    hop = max(pairwise(path.route), key=crowding)
    link, (full, _), allowed = task.network.link_label(*hop), crowding(hop), counted(limit, "wavelength")
    if full == limit:
        return f"link {link} is full within the limit of {allowed}"
    return (
        f"within the limit of {allowed}, each is full somewhere on the route or would fork; "
        f"the fullest link is {link}"
    )


def _attempts(solution: Solution, waiting: Sequence[Lightpath], limit: int) -> Iterator[Solution]:
    def worth(path: Lightpath) -> float:
        return -path.profit / (path.hops * path.units)

    yield _refilled(solution, sorted(waiting, key=worth), limit)
    task = solution.task
    movable = [path for path in solution.lightpaths if path.id not in task.live]
    # On a path, unit lightpaths taken from left to right fit whenever the heaviest load does.
    order = site_order(task.network).__getitem__
    yield _refilled(
        solution, sorted(movable, key=lambda path: (min(map(order, path.route)), -path.hops)), limit
    )
    yield _refilled(solution, sorted(movable, key=worth), limit)


def _refilled(solution: Solution, waiting: Sequence[Lightpath], limit: int) -> Solution:
    moving = {path.id for path in waiting}
    rest = solution.on(0 if path.id in moving else path.wavelength for path in solution.lightpaths)
    placed = solution.task.spectrum(rest.lightpaths).first_fit(waiting, limit)
    return rest.on(placed.get(path.id, path.wavelength) for path in rest.lightpaths)


def fit_budget(solution: Solution, *, refill: bool = True) -> Solution:
    """Keep the segments that earn most for their cost. With `refill`, spend the rest on single lightpaths."""
    budget = solution.task.settings.budget
    if budget is None or solution.score.cost <= budget:
        return solution
    trimmed = _best_segments(solution.unguaranteed(), budget)
    return _with_rest_spent(trimmed, budget) if refill else trimmed


def _best_segments(solution: Solution, budget: float) -> Solution:
    task = solution.task
    live = Solution(task, task.lightpaths).score.cost
    if live > budget:
        name = task.settings.minimize
        raise InputError(
            f"--budget is {budget:g}, but the live lightpaths alone take {live:g} ({name}); raise it"
        )
    offers = [
        (task.cost_of([segment]), sum(path.profit for path in segment.lightpaths), segment)
        for segment in solution.segments
        if task.live.isdisjoint(path.id for path in segment.lightpaths)
    ]
    # Segments can share an ADM, so together they cost at most this sum.
    spent, kept = live, set(task.live)
    for cost, _, segment in sorted(offers, key=lambda offer: offer[0] / (offer[1] or 1e-300)):
        if tidy(spent + cost) <= budget:
            spent += cost
            kept.update(path.id for path in segment.lightpaths)
    return solution.on(path.wavelength if path.id in kept else 0 for path in solution.lightpaths)


def _with_rest_spent(solution: Solution, budget: float) -> Solution:
    task = solution.task
    spectrum = task.spectrum(solution.lightpaths)
    on: defaultdict[int, list[Lightpath]] = defaultdict(list)
    for path in solution.carried:
        on[path.wavelength].append(path)

    def extra(path: Lightpath) -> float:
        before, after = on[path.wavelength], [*on[path.wavelength], path]
        return task.cost_of(find_segments(task.network, after)) - task.cost_of(
            find_segments(task.network, before)
        )

    spent, placed = solution.score.cost, {}
    for path in sorted(solution.left_out, key=lambda path: -path.profit / path.hops)[:_MOST_REFILLS]:
        blocked = spectrum.blocked(path)
        # The likeliest targets: a wavelength already lit on the whole route, on any of it, or the lowest.
        everywhere, anywhere = -1, 0
        for lit in map(spectrum.lit, task.network.links_on(path.route)):
            everywhere, anywhere = everywhere & lit, anywhere | lit
        targets = {lowest_outside(blocked | ~lit) for lit in (everywhere, anywhere, -1) if lit & ~blocked}
        options = [moved(path, n) for n in sorted(targets) if n <= (task.wavelength_limit or n)]
        if options and tidy(spent + (cost := extra(best := min(options, key=extra)))) <= budget:
            spent += cost
            spectrum.add(best, best.wavelength)
            on[best.wavelength].append(best)
            placed[best.id] = best.wavelength
    return solution.on(placed.get(path.id, path.wavelength) for path in solution.lightpaths)

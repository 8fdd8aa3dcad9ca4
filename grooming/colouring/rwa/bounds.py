"""Lower bounds that hold whichever routes are taken. Those that are `free` may take any within reach."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from grooming.colouring.bounds import Bounds, adms_by_pair, round_up
from grooming.colouring.task import Task
from grooming.model.colouring.reach import reach_of, regenerations
from grooming.model.colouring.totals import Totals
from grooming.solving.allowance import Allowance
from grooming.solving.stages import stage


class BoundParams(NamedTuple):
    """The counted seconds that the flow bound gets, where no search gives it a share of its own."""

    least_seconds: float = 0.05
    seconds_a_lightpath: float = 5e-4
    most_seconds: float = 1.0


PARAMS = BoundParams()


@stage("Bounding")
def least_wavelengths(
    task: Task, free: Collection[str] = (), *, clock: Allowance | None = None, enough: float = math.inf
) -> int:
    """Return a number of wavelengths that no plan for every lightpath beats. Stop once it is `enough`."""
    counted = counted_bounds(task, free)["wavelengths"] if free else Bounds(task).wavelengths
    # On fixed routes, the flow proves no more than counting does.
    if not (free or task.choices) or counted >= enough:
        return counted
    from grooming.colouring.rwa.flow import flow_bound

    seconds = PARAMS.least_seconds + PARAMS.seconds_a_lightpath * len(task.lightpaths)
    clock = clock or Allowance(min(seconds, PARAMS.most_seconds), timed=False)
    return flow_bound(task, free, clock, counted, enough)


def any_route_bound(task: Task, free: Collection[str], wavelengths: int = 0) -> float:
    """Return a bound from counting on the minimised total, given any better one on `wavelengths`."""
    proved = counted_bounds(task, free)
    proved["wavelengths"] = max(proved["wavelengths"], wavelengths)
    listed, used = _listed(task, free), (name for name, weight in task.weights._asdict().items() if weight)
    return task.weights.of(Totals(**{name: max(proved[name], getattr(listed, name)) for name in used}))


def counted_bounds(task: Task, free: Collection[str]) -> dict[str, int]:
    """Return a bound on each total. Each lightpath needs so much, and at most g units share an item."""
    network, g = task.network, task.settings.grooming_factor
    traffic = Counter((task.routes_of(path), path.units) for path in task.lightpaths)
    ending: Counter[str] = Counter()
    for (routes, units), count in traffic.items():
        ending.update(dict.fromkeys((routes[0][0], routes[0][-1]), units * count))
    hops, regenerated = _least_needs(task, free)
    span = round_up(hops / g)
    most_sides = 2 if task.settings.nodes == "oadm" else math.inf
    at_ends = (units / (g * min(len(network.neighbours[site]), most_sides)) for site, units in ending.items())
    return {
        "span": span,
        "oadms": round_up((hops - ending.total() // 2) / g),
        "regenerators": round_up(regenerated / g),
        "adms": max(sum(round_up(units / (2 * g)) for units in ending.values()), adms_by_pair(traffic, g)),
        "wavelengths": max(
            _listed(task, free).wavelengths, round_up(max([span / (len(network.links) or 1), *at_ends]))
        ),
    }


def _listed(task: Task, free: Collection[str]) -> Bounds:
    """Return the bounds for the lightpaths whose routes are all listed. Fewer lightpaths need no more."""
    return Bounds(replace(task, lightpaths=[path for path in task.lightpaths if path.id not in free]))


def _least_needs(task: Task, free: Collection[str]) -> tuple[int, int]:
    """Return the fewest hops and the fewest regenerations of the lightpaths, each times its units."""
    import numpy as np

    from grooming.colouring.rwa.mesh import Mesh

    mesh, (reach_km, reach_hops) = Mesh(task), reach_of(task.settings)
    sources = sorted({path.route[0] for path in task.lightpaths if path.id in free})
    numbers = np.array([mesh.number[site] for site in sources], int)
    hops_from = dict(zip(sources, mesh.distances(np.ones(len(mesh.km)), numbers), strict=True))
    km_from = dict(zip(sources, mesh.distances(mesh.km, numbers), strict=True))
    all_hops = all_regenerations = 0
    for path in task.lightpaths:
        if path.id in free:
            source, target = path.route[0], mesh.number[path.route[-1]]
            hops = int(hops_from[source][target])
            regenerated = round_up(max(km_from[source][target] / reach_km, hops / reach_hops, 1)) - 1
        else:
            routes = task.routes_of(path)
            hops = min(map(len, routes)) - 1
            regenerated = min(regenerations(task.network, route, task.settings) for route in routes)
        all_hops += hops * path.units
        all_regenerations += regenerated * path.units * (path.id not in task.beyond_reach)
    return all_hops, all_regenerations

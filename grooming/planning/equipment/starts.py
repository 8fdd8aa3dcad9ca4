"""The colouring model's algorithms as designs: `adm` is their no-split problem, at its real price."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.task import Task
from grooming.equipment.design import Design
from grooming.equipment.hops import bits
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import LOAD_SLACK_GBPS
from grooming.model.colouring.segments import Segment
from grooming.model.equipment.catalogue import Mode
from grooming.model.settings import Settings
from grooming.planning.colouring.first_solution import run
from grooming.registry import algorithms, find
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming_topologies.demands import Lightpath
from grooming_topologies.errors import InputError
from grooming_topologies.network import Route

_FINEST_GROOMING_FACTOR = 400  # sizes with no coarser common unit are rounded up
_GROUP_UP_TO_CIRCUITS = 1_000


def grouped_designs(task: EquipmentTask, effort: Effort) -> list[Design]:
    """Return first fit's designs as starts for a search under `adm`, where they are affordable."""
    switching, circuits = task.settings.switching, sum(not circuit.rides for circuit in task.circuits)
    # With no time limit, `otn` repeats the search under `adm`, which must have the same starts.
    useful = switching == "adm" or (switching == "otn" and effort.time_limit is None)
    if useful and effort.searches and circuits <= _GROUP_UP_TO_CIRCUITS and not task.longest_km:
        return named_designs(task, find("first-fit"))
    return []


def named_designs(task: EquipmentTask, algorithm: Algorithm) -> list[Design]:
    """Return an algorithm's result with each of the modes' rates as that of a wavelength."""
    designs, reasons = [], []
    for colouring in colouring_tasks(task):
        try:
            designs.append(cut_into_channels(task, run(algorithm, colouring).segments))
        except NotApplicable as error:
            reasons.append(error)
    if reasons and not designs:
        raise InputError(f"{algorithm.name} does not apply: {reasons[-1]}. Try first-fit, or auto")
    return designs


def check_algorithm(algorithm: Algorithm, switching: str) -> None:
    """Raise `InputError` unless an algorithm can serve the equipment model with this switching."""
    if algorithm.proves:
        raise InputError(
            f"--algorithm {algorithm.name} is for the colouring model. With --equipment, auto proves "
            "small plans optimal, and larger ones with a longer --time-limit"
        )
    if algorithm.budgeted:
        others = ", ".join(
            each.name for each in algorithms() if each.plan and each.online and not each.budgeted
        )
        raise InputError(
            f"--algorithm {algorithm.name} spends a budget of regenerators, which --equipment does not "
            f"count; use auto, first-fit or {others}"
        )
    if not algorithm.searches and switching != "adm":
        raise InputError(
            f"--algorithm {algorithm.name} groups circuits under the no-split rule, so it needs "
            f"--switching adm, not {switching}; change that, or leave out --algorithm"
        )


def colouring_tasks(task: EquipmentTask) -> Iterator[Task]:
    """Yield the new circuits as lightpaths, once for each rate of a wavelength. A faster one fills it."""
    new = [(circuit, bits(circuit.gbps)) for circuit in task.circuits if not circuit.rides]
    for capacity in sorted({bits(mode.gbps) for mode in task.catalogue.modes}):
        if fitting := [size for _, size in new if size <= capacity]:
            unit = max(math.gcd(*fitting), -(-capacity // _FINEST_GROOMING_FACTOR))
            g = capacity // unit
            lightpaths = [
                Lightpath(id=c.id, route=c.route, units=min(g, -(-size // unit))) for c, size in new
            ]
            yield Task(task.network, Settings(grooming_factor=g), lightpaths)


def cut_into_channels(task: EquipmentTask, segments: Sequence[Segment]) -> Design:
    """Return a start in which each segment is cut wherever a circuit joins or leaves it, and for reach."""
    rates, channels = {circuit.id: circuit.gbps for circuit in task.circuits}, []
    for segment in segments:
        paths = list(zip(segment.lightpaths, segment.offsets, strict=True))
        # Positions run on past the join of a closed segment.
        lap = segment.links if segment.closed else segment.links + 1
        cuts = {position % lap for path, start in paths for position in (start, start + path.hops)}
        between: defaultdict[Route, list[str]] = defaultdict(list)
        for path, start in paths:
            for first, last in pairwise(k for k in range(start, start + path.hops + 1) if k % lap in cuts):
                between[tuple(segment.sites[k % lap] for k in range(first, last + 1))].append(path.id)
        for route, names in between.items():
            chain = _cheapest_chain(task, route, math.fsum(rates[name] for name in names))
            channels += [(part, mode, names) for part, mode in chain]
    return Design.of_channels(channels, task)


def _cheapest_chain(task: EquipmentTask, route: Route, gbps: float) -> list[tuple[Route, Mode]]:
    """Return the cheapest channels that carry a load along a route, or nothing if none do."""
    best: dict[int, tuple[float, list[tuple[Route, Mode]]]] = {0: (0, [])}
    for first, last in combinations(range(len(route)), 2):
        part = route[first : last + 1]
        if first in best and not (first and task.switching_at(route[first]) == "passive"):
            for mode in (mode for mode in task.reach.modes(part) if gbps <= mode.gbps + LOAD_SLACK_GBPS):
                if (price := best[first][0] + mode.price) < best.get(last, (math.inf,))[0]:
                    best[last] = price, [*best[first][1], (part, mode)]
    return best.get(len(route) - 1, (0, []))[1]

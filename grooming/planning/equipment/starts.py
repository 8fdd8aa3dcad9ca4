"""The colouring model's algorithms as designs: `adm` is their no-split problem, at its real price."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from grooming.busytime.jobs import NotApplicable
from grooming.colouring.search.improve import improve
from grooming.colouring.task import Task
from grooming.equipment.groom import groom
from grooming.equipment.loading import cheapest, design_of, loading_of
from grooming.equipment.task import Design, EquipmentTask, Groomed, GroomedChannel
from grooming.equipment.traffic import Traffic
from grooming.model.colouring.segments import Segment
from grooming.model.settings import Settings
from grooming.planning.colouring.first_solution import first_solution, run
from grooming.registry import algorithms, find
from grooming.registry.algorithm import Algorithm
from grooming.solving.effort import Effort
from grooming_topologies.demands import Lightpath
from grooming_topologies.errors import InputError

_FINEST_GROOMING_FACTOR = 400  # sizes with no coarser common unit are rounded up
_GROUP_UP_TO_CIRCUITS = 1_000
# The colouring search has to be compiled too, and counts regenerators, not prices.
_SEARCH_FROM_SECONDS, _SEARCH_SHARE = 60, 0.05


def searched(task: EquipmentTask, effort: Effort, starts: Sequence[Design]) -> Groomed:
    """Groom, with the colouring model's results among the first plans where they are affordable."""
    switching, limit = task.settings.switching, effort.time_limit
    # With no time limit, `otn` repeats the search under `adm`, which must have the same first plans.
    useful = switching == "adm" or (switching == "otn" and limit is None)
    circuits = sum(not circuit.rides for circuit in task.circuits)
    if not (useful and effort.searches and 0 < circuits <= _GROUP_UP_TO_CIRCUITS):
        return groom(task, effort, starts)
    share = _SEARCH_SHARE if (limit or 0) >= _SEARCH_FROM_SECONDS else 0
    groupings, tasks = [], list(colouring_tasks(Traffic(task)))
    for colouring in tasks:
        if share:
            with effort.share(share / len(tasks)) as part:
                solution, _ = improve(first_solution(colouring, find("auto"), searching=True), part)
        else:
            solution = run(find("first-fit"), colouring)
        groupings.append(cut_into_channels(task, solution.segments))
    with effort.share(1 - share) as part:
        return groom(task, part, starts, groupings=groupings)


def named_design(task: EquipmentTask, algorithm: Algorithm) -> Design:
    """Return an algorithm's own result, at whichever of the modes' rates makes it cheapest.

    A circuit that the result cannot carry, for a site's own switching or a mode's reach, is put where
    it costs least.
    """
    from grooming.equipment.construction import constructed  # which loads numba

    traffic = Traffic(task)
    if not traffic.circuits:
        return replace(traffic.in_service, algorithm=algorithm.name)
    loadings, reasons = [], []
    for colouring in colouring_tasks(traffic):
        try:
            design = cut_into_channels(task, run(algorithm, colouring).segments)
        except NotApplicable as error:
            reasons.append(error)
        else:
            loadings.append(constructed(traffic, ["adm"], [loading_of(design, traffic)]))
    if not loadings:
        raise InputError(f"{algorithm.name} does not apply: {reasons[-1]}. Try first-fit, or auto")
    return design_of(cheapest(loadings), traffic, algorithm.name)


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


def colouring_tasks(traffic: Traffic) -> Iterator[Task]:
    """Yield the new circuits as lightpaths, once for each rate of a wavelength. A faster one fills it."""
    for capacity in traffic.trunks.capacity:
        if fitting := [size for size in traffic.sizes if size <= capacity]:
            unit = max(math.gcd(*fitting), -(-capacity // _FINEST_GROOMING_FACTOR))
            g = capacity // unit
            lightpaths = [
                Lightpath(id=circuit.id, route=circuit.route, units=min(g, -(-size // unit)))
                for circuit, size in zip(traffic.circuits, traffic.sizes, strict=True)
            ]
            yield Task(traffic.task.network, Settings(grooming_factor=g), lightpaths)


def cut_into_channels(task: EquipmentTask, segments: Sequence[Segment]) -> Design:
    """Return a start in which each segment is cut wherever a circuit joins or leaves it.

    Its modes are only placeholders: mending a start chooses them, and adds the regenerators.
    """
    channels, rides = {}, {}
    for number, segment in enumerate(segments):
        spans = [
            (start, start + path.hops)
            for path, start in zip(segment.lightpaths, segment.offsets, strict=True)
        ]
        # Positions run on past the join of a closed segment.
        lap = segment.links if segment.closed else segment.links + 1
        cuts = {position % lap for span in spans for position in span}
        for path, (start, end) in zip(segment.lightpaths, spans, strict=True):
            names = []
            for first, last in pairwise(k for k in range(start, end + 1) if k % lap in cuts):
                names.append(name := f"segment {number} from {first % lap}")
                route = tuple(segment.sites[k % lap] for k in range(first, last + 1))
                channels[name] = GroomedChannel(name, route, task.catalogue.modes[0])
            rides[path.id] = tuple(names if segment.sites[start % lap] == path.route[0] else names[::-1])
    circuits = [replace(circuit, rides=rides.get(circuit.id, circuit.rides)) for circuit in task.circuits]
    return Design(task, circuits, list(channels.values()))

"""Lagrangian relaxation of the flows, by a subgradient method.

Each commodity has a potential at each stop, in place of the rule that what arrives there leaves. Then
each leg is a problem of its own, in which a circuit offers the rise in its potential to ride. Any
potentials give a bound.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.equipment.bounds.flows import Flows
from grooming.equipment.legs import Floats, Ints
from grooming.solving.allowance import Allowance

_ROUNDING = 1e-10  # far more, as a share of the terms, than their sums can be out by

# From the potentials, returns the sum of the legs' optima. Takes what they bring off what each node lacks.
SolveLegs = Callable[[Floats, Floats], float]


class AscentParams(NamedTuple):
    """A step is a share of the usual price of a Gb/s on a leg."""

    first_step: float = 0.3
    last_step: float = 0.003
    memory: float = 0.8  # the share of each direction that the next one keeps
    most_surplus: float = math.inf  # that a step follows, as a multiple of the commodity's Gb/s


def ascend(flows: Flows, solve: SolveLegs, rounds: int, allowance: Allowance, p: AscentParams) -> float:
    """Return the best bound of so many rounds, or of those that the allowance has room for."""
    arcs = flows.arcs
    demand, volume = arcs.demand * flows.size[arcs.owner], (flows.size * flows.count)[arcs.owner]
    scale, most = np.median(flows.rate[np.isfinite(flows.rate)]) / volume, p.most_surplus * volume
    potential, direction, bound = _first_potential(flows), np.zeros(len(demand)), -math.inf
    for done in range(rounds):
        lacking, terms = demand.copy(), potential * demand
        legs = solve(potential, lacking)
        bound = max(bound, float(terms.sum() + legs - _ROUNDING * (np.abs(terms).sum() - legs)))
        if not allowance.left:
            break
        step = p.first_step * (p.last_step / p.first_step) ** max(allowance.done, done / rounds)
        direction *= p.memory
        direction += np.clip(lacking, -most, most) * scale
        potential += direction * ((1 - p.memory) * step)
    return bound


def arc_records(flows: Flows, kind: np.dtype[Any]) -> NDArray[Any]:
    """Return a record for each arc, with the fields of `ARC` filled in and any others zero."""
    arcs = flows.arcs
    records = np.zeros(len(arcs.leg), kind)
    records["volume"] = (flows.size * flows.count)[arcs.commodity]
    records["toll"] = arcs.toll / flows.size[arcs.commodity]
    records["tail"], records["head"] = arcs.tail, arcs.head
    return records


def by_leg(legs: Ints) -> tuple[Ints, Ints, int]:
    """Group arcs by their directed `legs`, which are in order.

    Return the legs used, the position where each one's arcs begin and then the end, and the room that a
    heap of any one's offers needs.
    """
    used, first = np.unique(legs >> 1, return_index=True)
    first = np.append(first, len(legs))
    return used, first, int(np.diff(first).max()) + 1


def _first_potential(flows: Flows) -> Floats:
    """Return potentials that rise as the cost does with full trunks: the mean of those from each end."""
    arcs = flows.arcs
    length = flows.rate[arcs.leg >> 1] + arcs.toll / flows.size[arcs.commodity]
    both: list[Floats] = []
    for tail, head, sign in (arcs.tail, arcs.head, -1), (arcs.head, arcs.tail, 1):
        distance = np.where(sign * arcs.demand > 0, 0, np.inf)
        while (shorter := distance[tail] + length < distance[head]).any():
            np.minimum.at(distance, head[shorter], distance[tail[shorter]] + length[shorter])
        both.append(np.where(np.isfinite(distance), distance, 0))
    return (both[0] - both[1]) / 2

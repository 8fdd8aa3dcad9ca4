"""A Lagrangian bound in which each leg buys whole trunks, and pools them for the circuits that offer most.

At its best, it is at least as strong as pricing the legs' capacity, and also counts that a circuit
needs a whole trunk on each leg that it rides.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.ascent import AscentParams, arc_records, ascend, by_leg
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.kernels.offers import ARC
from grooming.equipment.bounds.kernels.pooled import LegProblems, solve_legs
from grooming.equipment.trunks import BITS_PER_GBPS
from grooming.solving.allowance import Allowance


class PooledParams(NamedTuple):
    """How many rounds the ascent has, and how finely a leg is priced."""

    ascent: AscentParams = AscentParams()
    rounds: int = 600  # with no time limit
    most_seconds: float = 1.6  # of counted work, with no time limit, for every `arcs_a_share` arcs or fewer
    arcs_a_share: int = 600_000
    timed_rounds: int = 1_000
    seconds_an_arc: float = 2e-8  # in each round
    cover_units: int = 256  # a leg's price is exact up to so many units of capacity, and linear beyond
    finest_unit: int = 40  # of those in the largest tier


PARAMS = PooledParams()


def pooled_bound(flows: Flows, allowance: Allowance, work: float = 1.0) -> float:
    """Return a bound for any switching. With no time limit, `work` scales the effort."""
    p = PARAMS
    affordable = p.most_seconds / (p.seconds_an_arc * min(len(flows.arcs.leg), p.arcs_a_share))
    rounds = p.timed_rounds if allowance.timed else math.ceil(work * min(p.rounds, affordable))
    return ascend(flows, partial(solve_legs, _leg_problems(flows)), rounds, allowance, p.ascent)


def compile_kernel() -> None:
    """Run the kernel on nothing, so that it is ready for other threads."""
    numbers, floats = np.zeros(0, np.int64), np.zeros(0)
    empty = LegProblems(
        numbers, np.zeros(0, ARC), floats, floats, numbers, np.zeros((0, 1)), 1.0, floats, numbers
    )
    solve_legs(empty, floats, floats)


def _leg_problems(flows: Flows) -> LegProblems:
    records, (used, first_arc, room) = arc_records(flows, ARC), by_leg(flows.arcs.leg)

    # Rounding capacities up to a coarser unit can only lower the bound.
    capacity = flows.capacity_bits
    unit = max(math.gcd(*capacity.tolist()), int(capacity[-1]) // PARAMS.finest_unit)
    units = -(-capacity // unit)
    prices, kind = np.unique(flows.price[used][:, units > 0], axis=0, return_inverse=True)
    units = units[units > 0]
    cover = np.zeros((len(prices), PARAMS.cover_units + 1))
    for n in range(1, PARAMS.cover_units + 1):
        cover[:, n] = (cover[:, np.maximum(n - units, 0)] + prices).min(axis=1)
    rate = (prices / units).min(axis=1)
    cover[:, -1] = rate * PARAMS.cover_units
    kind, gbps = kind.ravel(), unit / BITS_PER_GBPS
    scratch = np.zeros(room), np.zeros(room, np.int64)
    return LegProblems(first_arc, records, flows.spare[used], rate[kind] / gbps, kind, cover, gbps, *scratch)

"""A Lagrangian bound that knows of the no-split rule.

Two circuits on one trunk stay together until one of them ends, so their routes cannot part. Order the
circuits of a leg, and call a trunk's first circuit its *leader*. Each circuit leads at most one trunk
there, and only later circuits that do not part from it can join. What is left out is that those must
not part from each other, and that they all take the same next trunk.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.ascent import AscentParams, arc_records, ascend, by_leg
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.kernels.no_split import RIDER, TrunkProblems, solve_trunks
from grooming.equipment.kernels.state import ADM
from grooming.equipment.legs import Floats, Ints, Legs
from grooming.solving.allowance import Allowance


class NoSplitParams(NamedTuple):
    """How many rounds the ascent has, and what they cost."""

    # Many leaders can take one circuit at once, so the surplus that a step follows is capped.
    ascent: AscentParams = AscentParams(first_step=0.7, last_step=0.03, memory=0.75, most_surplus=2.0)
    rounds: int = 200  # with no time limit
    most_seconds: float = 3.0  # of counted work, with no time limit
    timed_rounds: int = 600
    least_rounds: int = 20  # with fewer, the pooled bound is better
    seconds_a_rider: float = 1e-7  # in each round
    seconds_a_step: float = 5e-9
    steps_a_pair: float = 0.125  # of arcs on one leg, roughly


PARAMS = NoSplitParams()


def applies(flows: Flows) -> bool:
    """Return whether all new circuits ride new channels under the no-split rule, and some routes part."""
    traffic, legs = flows.traffic, flows.legs
    if traffic.switches(traffic.task.settings.switching) != ADM or traffic.has_spare_room:
        return False
    return bool(np.bincount(legs.without_last[np.repeat(legs.steps > 1, 2)], minlength=1).max() > 1)


def is_affordable(flows: Flows, allowance: Allowance, work: float) -> bool:
    """Return whether there is time for enough rounds."""
    p, on_leg = PARAMS, np.bincount(flows.arcs.leg >> 1)
    seconds = p.seconds_a_rider * on_leg.sum() + p.seconds_a_step * p.steps_a_pair * (on_leg**2).sum()
    return bool(p.least_rounds * seconds < _clock(allowance, work).left)


def no_split_bound(flows: Flows, allowance: Allowance, work: float = 1.0) -> float:
    """Return a bound for a task to which it `applies`. With no time limit, `work` scales the effort."""
    p, problems, clock = PARAMS, _trunk_problems(flows), _clock(allowance, work)

    def solve(potential: Floats, lacking: Floats) -> float:
        value = solve_trunks(problems, potential, lacking)
        clock.charge(p.seconds_a_rider * len(problems.riders) + p.seconds_a_step * problems.steps[0])
        return value

    rounds = p.timed_rounds if clock.timed else math.ceil(work * p.rounds)
    return ascend(flows, solve, rounds, clock, p.ascent)


def compile_kernel() -> None:
    """Run the kernel on nothing, so that it is ready for other threads."""
    numbers, floats = np.zeros(1, np.int64), np.zeros(0)
    riders, price = np.zeros(0, RIDER), np.zeros((0, 1))
    solve_trunks(
        TrunkProblems(numbers, riders, price, floats, floats, numbers, numbers, numbers), floats, floats
    )


def _clock(allowance: Allowance, work: float) -> Allowance:
    return allowance.part(1, most=math.inf if allowance.timed else work * PARAMS.most_seconds)


def _trunk_problems(flows: Flows) -> TrunkProblems:
    arcs, legs = flows.arcs, flows.legs
    arc, whole, ahead, behind = _arcs_by_route(flows)
    leg, size = arcs.leg[arc], flows.size[arcs.commodity[arc]]
    riders = arc_records(flows, RIDER)[arc]
    riders["size"] = size
    ranges = _ranges(legs)
    riders["ahead"], riders["past_ahead"] = ranges[:, np.where(leg & 1, behind, ahead)]
    riders["behind"], riders["past_behind"] = ranges[:, np.where(leg & 1, ahead, behind)]
    # The longest route leads, since the most others part from it.
    order = np.lexsort((-size, -legs.steps[whole >> 1], leg >> 1))
    used, first, room = by_leg(leg[order])
    scratch = np.zeros(room), np.zeros(room, np.int64), np.zeros(room, np.int64), np.zeros(1, np.int64)
    return TrunkProblems(first, riders[order], flows.price[used], flows.capacity, *scratch)


def _arcs_by_route(flows: Flows) -> tuple[Ints, Ints, Ints, Ints]:
    """Return each arc once for each route that has it: with the route, and its legs on to each end."""
    arcs, legs, commodities, sites = flows.arcs, flows.legs, len(flows.routes), len(flows.legs.sites)
    owner, whole, rest = flows.tails()
    position, backward = legs.tails(rest ^ 1)
    keys = arcs.leg.astype(np.int64) * commodities + arcs.commodity
    wanted = (backward ^ 1) * np.int64(commodities) + owner[position]
    kept = np.isin(wanted, keys)
    position, backward = position[kept], backward[kept]
    routes = np.unique(whole)
    route, back = legs.tails(routes ^ 1)
    starts = routes[route] * np.int64(sites) + legs.source[back]
    order = np.argsort(starts)
    found = np.searchsorted(starts[order], whole[position] * np.int64(sites) + legs.source[backward])
    return np.searchsorted(keys, wanted[kept]), whole[position], rest[position], back[order[found]]


def _ranges(legs: Legs) -> Ints:
    """Return each directed leg's rank in alphabetical order, and the rank after all that begin with it."""
    routes = [legs.route(leg) for leg in range(2 * len(legs))]
    ranked = sorted(routes)
    after = [(*route[:-1], route[-1] + "\0") for route in routes]
    return np.array([[bisect_left(ranked, route) for route in row] for row in (routes, after)], np.int32)

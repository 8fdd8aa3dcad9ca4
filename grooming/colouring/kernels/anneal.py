"""Simulated annealing over the moves: the one entry point of the search."""

import math
from typing import NamedTuple

from grooming.colouring.kernels.bins import put, recount
from grooming.colouring.kernels.insertion import cheapest
from grooming.colouring.kernels.moves import (
    eject,
    lift,
    lift_end,
    lift_neighbours,
    lift_segments,
    next_waiting,
    top_up,
    undo,
)
from grooming.colouring.kernels.state import NOWHERE, Goal, Graph, Scratch, State, random_below, random_share
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference


class MoveParams(NamedTuple):
    """A draw from 0 to 1 picks the first move that it is below, and otherwise a swap between two bins."""

    neighbours: float = 0.06
    segments: float = 0.24
    end: float = 0.54
    push: float = 0.72
    from_pool: float = 0.3  # the share of moves that start from a lightpath left out
    from_pool_if_all_needed: float = 0.6


PARAMS = MoveParams()


@entry
def make_moves(s: State, graph: Graph, goal: Goal, scratch: Scratch, work: int, temperature: float) -> None:
    """Load the lightpaths into their bins and do so much work, noting the best state met on the way."""
    s, graph, goal, scratch = by_reference(s), by_reference(graph), by_reference(goal), by_reference(scratch)
    tally = s.tally[0]
    for p in range(len(s.paths)):
        put(s, graph, goal, p, s.paths[p].bin, s.paths[p].route)
    recount(s, graph, goal, scratch)
    tally.first_cost = tally.cost
    _note_best(s)
    work += tally.work
    while tally.work < work and (tally.left_out or not goal.penalty_growth):
        tally.move += 1
        tally.work += 20
        tally.touched = 0
        if goal.penalty_growth:
            _raise_penalty(s, goal)
        threshold = _energy(s, goal) - temperature * math.log(random_share(s))
        _disturb(s, graph, goal)
        if not _refill(s, graph, goal, scratch, threshold):
            undo(s, graph, goal)
            recount(s, graph, goal, scratch)
        elif _is_best(s):
            _note_best(s)


@inlined
def _energy(s: State, goal: Goal) -> float:
    tally = s.tally[0]
    return float(goal.cost_weight * (tally.cost + tally.guide) + tally.penalty)


@inlined
def _raise_penalty(s: State, goal: Goal) -> None:
    """Raise the penalty of a lightpath that is left out, so that in time it displaces others."""
    tally = s.tally[0]
    s.paths[s.pool[random_below(s, tally.left_out)]].penalty += goal.penalty_growth
    tally.penalty += goal.penalty_growth


@inlined
def _disturb(s: State, graph: Graph, goal: Goal) -> None:
    """Make one move, chosen at random."""
    tally = s.tally[0]
    p = random_below(s, len(s.paths))
    from_pool = PARAMS.from_pool_if_all_needed if goal.penalty_growth else PARAMS.from_pool
    if tally.left_out and random_share(s) < from_pool:
        p = s.pool[random_below(s, tally.left_out)]
    draw = random_share(s)
    pushes, swap = 0, draw > PARAMS.push
    if draw < PARAMS.neighbours:
        lift_neighbours(s, graph, goal, p, 1 + random_below(s, 6))
    elif draw < PARAMS.segments:
        lift_segments(s, graph, goal, p)
    elif draw < PARAMS.end and s.paths[p].bin != NOWHERE:
        lift_end(s, graph, goal, p)
        pushes = random_below(s, 3)
    else:
        lift(s, graph, goal, p)
        pushes = 2 + random_below(s, 8) if swap else 1 + random_below(s, 3)
    eject(s, graph, goal, pushes, swap)


@inlined
def _refill(s: State, graph: Graph, goal: Goal, scratch: Scratch, threshold: float) -> bool:
    """Put the waiting lightpaths where they cost least. Give up as soon as the move is sure to be refused."""
    tally = s.tally[0]
    budget = tally.first_cost + goal.slack + 1e-7
    # Lightpaths that are left out may yet take the room that the move makes.
    clock = 1.5 * tally.penalty / tally.left_out if tally.left_out else 0.0
    noise = 0.5 * random_share(s)
    while True:
        if tally.stale:
            recount(s, graph, goal, scratch)
        spare = threshold + clock - _energy(s, goal)
        if spare < 0 or tally.cost > budget:
            return False
        if not tally.waiting:
            break
        p = next_waiting(s, _largest_waiting(s, graph, noise))
        # The estimate of regenerators can be one too high.
        ceiling = min(spare / goal.cost_weight + goal.regenerator, budget - tally.cost)
        b, route = cheapest(s, graph, goal, p, ceiling)
        put(s, graph, goal, p, b, route)
    if tally.left_out:
        top_up(s, graph, goal)
        recount(s, graph, goal, scratch)
    return bool(_energy(s, goal) <= threshold and tally.cost <= budget)


@inlined
def _largest_waiting(s: State, graph: Graph, noise: float) -> int:
    place, largest = 0, -1.0
    for k in range(s.tally[0].waiting):
        path = s.paths[s.waiting[k]]
        size = graph.routes[path.route].hops * path.units * (1 + noise * random_share(s))
        if size > largest:
            place, largest = k, size
    s.tally[0].work += s.tally[0].waiting
    return place


@inlined
def _is_best(s: State) -> bool:
    tally = s.tally[0]
    if abs(tally.lost - tally.best_lost) > 1e-9 * (1 + tally.best_lost):
        return bool(tally.lost < tally.best_lost)
    if tally.left_out != tally.best_left_out:
        return bool(tally.left_out < tally.best_left_out)
    if abs(tally.cost - tally.best_cost) > 1e-7:
        return bool(tally.cost < tally.best_cost)
    return bool(tally.guide < tally.best_guide - 1e-7)


@kernel
def _note_best(s: State) -> None:
    tally = s.tally[0]
    tally.best_lost, tally.best_left_out, tally.best_cost = tally.lost, tally.left_out, tally.cost
    tally.best_guide = tally.guide
    for p in range(len(s.paths)):
        path = s.paths[p]
        path.best_bin, path.best_route = path.bin, path.route
    tally.work += len(s.paths) // 4

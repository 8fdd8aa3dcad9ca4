"""The arrays that the search works on, and the small helpers that read them.

A *bin* is a set of lightpaths that may share a wavelength. With a limit on wavelengths each bin is
one; without, each starts as a segment and new ones open freely. Sets of links are rows of 64-bit words.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.model.colouring import reach
from grooming.solving.compiler import inlined
from grooming_topologies import network

Ints = NDArray[np.signedinteger[Any]]  # of 32 bits, wherever a kernel takes them
Words = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = Any  # a structured array, whose fields kernels read as attributes

NOWHERE = -1  # the bin of a lightpath that is left out
LIFTED = -2  # and of one that the current move has yet to put back
link_of, far_end, travel = inlined(network.link_of), inlined(network.far_end), inlined(reach.travel)


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# Its ports are steps[start:stop], and its bits lie in words [low, high).
ROUTE = record(
    start="i4",
    stop="i4",
    low="i4",
    high="i4",
    hops="i4",
    source="i4",
    target="i4",
    source_port="i4",
    target_port="i4",
)
LIGHTPATH = record(
    bin="i4",
    route="i4",
    units="i4",
    first_route="i4",
    routes="i4",
    live="i2",
    any_length="i2",  # whether it was found lit, and so is not held to the reach
    next="i4",  # in its bin; if left out, its place in the pool
    previous="i4",
    moved="i8",  # the last move that touched it, and where that move found it
    old_bin="i4",
    old_route="i4",
    best_bin="i4",
    best_route="i4",
    profit="f8",
    penalty="f8",  # what leaving it out adds to the energy
)
BIN = record(first="i4", size="i4", regenerators="i4", stale="i4")
# Running totals, those of the best state met, and how much of each list in `State` is filled.
TALLY = record(
    random="u8",
    move="i8",
    work="i8",
    cost="f8",
    guide="f8",
    lost="f8",
    penalty="f8",
    first_cost="f8",
    best_cost="f8",
    best_guide="f8",
    best_lost="f8",
    best_left_out="i8",
    left_out="i8",
    waiting="i8",
    touched="i8",
    stale="i8",
)


class Graph(NamedTuple):
    """The network and every allowed route. Link k has ports 2k and 2k + 1."""

    site_of: Ints  # by port
    port_start: Ints  # site v has ports ports_at[port_start[v] : port_start[v + 1]]
    ports_at: Ints
    km: Floats
    link_cost: Floats
    routes: Records
    steps: Ints
    on_route: Words  # route, word
    beside_route: Words  # the other links at the sites that the route passes


class Goal(NamedTuple):
    """The rules, and the price of each total."""

    g: int
    least_units: int
    roadm: bool = False
    regenerator: float = 0.0  # 0 with no reach: each OADM then includes its regenerator
    oadm: float = 0.0
    adm: float = 0.0
    least_link_cost: float = 0.0
    guide: float = 0.0  # a small price on lit links, which gives flat objectives a slope
    reach_km: float = math.inf
    reach_hops: int = 1
    limited: bool = False  # whether bins are wavelengths
    slack: float = math.inf  # how much more may be spent
    cost_weight: float = 1.0  # energy is this times the cost, plus the penalties of those left out
    penalty_growth: float = 0.0  # added to the penalty of one that is left out, at each move


class Scratch(NamedTuple):
    """Room to lay out one segment."""

    trail: Ints
    position: Ints  # by link
    run_up: Ints
    installed: Ints
    placed: Ints
    at_km: Floats


class State(NamedTuple):
    """Some bins and their lightpaths, which one thread improves."""

    tally: Records  # one record
    paths: Records
    bins: Records
    load: Ints  # bin, link
    ending: Ints  # bin, port: the units that end there. The rest of the link's load passes through.
    mate: Ints  # bin, port: the other port of the turn, while any load passes
    regenerator: NDArray[np.int8]  # bin, port
    lit: Words  # word, bin
    full: Words
    fit: Words  # by bin: how well a route would fit
    end_start: Ints  # the lightpaths that end at site v are ends_at[end_start[v] : end_start[v + 1]]
    ends_at: Ints
    pool: Ints  # those left out
    waiting: Ints  # those lifted
    touched: Ints
    stale: Ints  # bins whose regenerators need recounting


@inlined
def random_below(s: State, limit: int) -> int:
    """Return a number in [0, limit), by a 64-bit linear congruential generator."""
    tally = s.tally[0]
    tally.random = tally.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(tally.random >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]


@inlined
def random_share(s: State) -> float:
    """Return a number in (0, 1)."""
    return (random_below(s, 1 << 30) + 0.5) / (1 << 30)


@inlined
def uses(graph: Graph, route: int, link: int) -> bool:
    """Return whether a route takes a link."""
    return bool(graph.on_route[route, link >> 6] >> (link & 63) & 1)

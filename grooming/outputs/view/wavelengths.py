"""The wavelength chart: a row for each wavelength, and a column for each lit link.

Links are set out in trails, so that neighbouring columns meet at a site. Trails follow the turns that
most segments take; a segment that takes another turn carries on elsewhere in its row.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from grooming.model.colouring.plan import Plan
from grooming.model.grid import Channel
from grooming_topologies.network import Network
from grooming_topologies.shapes import site_order


class Trace(NamedTuple):
    """A segment, by the port at which it enters each link. `adms` and `regenerators` are positions on it."""

    row: int
    closed: bool
    ports: Sequence[int]
    loads: Sequence[int]
    adms: Sequence[int]
    regenerators: Sequence[int]


@dataclass(frozen=True)
class Chart:
    """Places across are counted in columns, and each trail runs from one place to another.

    `x` is the place of each port, or -1 if its link is unlit, and `stops` are the places of sites.
    `traces` follow `plan.segments`, and a full one carries `g` units.
    """

    width: int
    x: Sequence[int]
    trails: Sequence[tuple[int, int]]
    stops: Sequence[tuple[int, str]]
    rows: Sequence[Channel]
    traces: Sequence[Trace]
    g: int


def draw_chart(plan: Plan) -> Chart:
    """Return the chart."""
    network = plan.network
    rows = {wavelength: k for k, wavelength in enumerate(sorted({s.wavelength for s in plan.segments}))}
    placed = {
        (unit.wavelength, unit.node, min(unit.between), max(unit.between)) for unit in plan.regenerators
    }
    traces = [
        Trace(
            rows[s.wavelength],
            s.closed,
            network.ports(s.sites),
            s.loads(),
            sorted(s.ends()),
            [at for at in s.turns if (s.wavelength, s.sites[at], *s.between(at)) in placed],
        )
        for s in plan.segments
    ]
    x, trails, stops, left = [-1] * len(network.port_sites), [], [], 0
    for trail in _trails(network, traces):
        for k, port in enumerate(trail, left):
            x[port], x[port ^ 1] = k, k + 1
        stops += [(x[port], network.port_sites[port]) for port in (*trail, trail[-1] ^ 1)]
        trails.append((left, left + len(trail)))
        left += len(trail) + 1
    return Chart(
        max(left - 1, 0),
        x,
        trails,
        stops,
        list(map(plan.channel, rows)),
        traces,
        plan.settings.grooming_factor,
    )


def _trails(network: Network, traces: Sequence[Trace]) -> list[list[int]]:
    """Return the lit links as trails of ports, the longest first."""
    from networkx.utils import UnionFind

    passes: Counter[tuple[int, int]] = Counter()
    for trace in traces:
        passes.update(pairwise([*trace.ports, *trace.ports[: trace.closed]]))
    turns: Counter[tuple[int, int]] = Counter()
    for (first, then), count in passes.items():
        turns[min(first ^ 1, then), max(first ^ 1, then)] += count
    order, site_of = site_order(network), network.port_sites
    lit = {port for trace in traces for port in trace.ports}
    ports = sorted(lit | {port ^ 1 for port in lit}, key=lambda port: (order[site_of[port]], port))

    joined: dict[int, int] = {}
    trail_of: UnionFind[int] = UnionFind()

    def loose_ends() -> Iterator[tuple[int, int]]:
        free = [port for port in ports if port not in joined]
        yield from (pair for pair in pairwise(free) if site_of[pair[0]] == site_of[pair[1]])

    for one, other in chain((turn for turn, _ in turns.most_common()), loose_ends()):
        if one not in joined and other not in joined and trail_of[one // 2] != trail_of[other // 2]:
            joined[one], joined[other] = other, one
            trail_of.union(one // 2, other // 2)

    trails, ends = [], set()
    for port in ports:
        if port not in joined and port not in ends:
            trail = [port]
            while trail[-1] ^ 1 in joined:
                trail.append(joined[trail[-1] ^ 1])
            ends.add(trail[-1] ^ 1)
            trails.append(trail)
    return sorted(trails, key=lambda trail: -len(trail))

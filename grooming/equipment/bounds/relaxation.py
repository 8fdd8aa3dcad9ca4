"""A Lagrangian relaxation of the flows, which also knows the no-split rule of an add-drop site.

Each commodity has a value at each node, in place of the rule that what arrives there leaves. A circuit
then gains the rise in its value along an arc, and each bundle buys whole channels for the best gains.
Any values give a bound, and a subgradient method looks for the best.

The no-split rule comes in by dividing the bundles. Where routes are too long for that, *leaders* stand in
for it. Two circuits on one channel stay together until one ends, so their routes cannot part. Each circuit
leads at most one channel of a hop, and only later circuits that do not part from it can join.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.bundles import Bundles, Division, Multipliers, courses_of
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.kernels.ascent import (
    BUNDLE,
    COURSE,
    MOST_RESERVED,
    NODE,
    Relaxation,
    Steps,
    ascend,
)
from grooming.equipment.hops import Floats, Ints
from grooming.solving.allowance import Allowance


class Schedule(NamedTuple):
    """The steps of an ascent, as shares of the least price of a channel. `Steps` explains the rest."""

    first_step: float = 0.06
    last_step: float = 0.0007
    rounds: int = 8
    memory: float = 0.85
    least_spread: float = 0.003
    most_imbalance: float = math.inf


class AscentParams(NamedTuple):
    """How long an ascent runs, and which relaxation it is of."""

    schedule: Schedule = Schedule()
    # Many leaders can take one circuit at once, so the imbalance that their steps follow is capped.
    leading: Schedule = Schedule(3.0, 0.1, rounds=1, memory=0.75, least_spread=100.0, most_imbalance=2.0)
    passes: int = 250
    size_power: float = 0.65  # by which the step for a unit shrinks with the size of a circuit
    neglect: float = 0.03  # of the least price of a channel
    neglect_steps: float = 2.5  # and so many steps more
    seconds_an_arc: float = 2e-8  # counted work, in each round
    most_plain_arcs: int = 5_000_000  # beyond which some circuits are left out

    # The rest is for add-drop sites.
    most_arcs: int = 8_000_000
    divisions: int = 2
    least_growth: float = 8  # of the arcs, when bundles are divided again
    start_share: float = 0.12  # of the time, for the multipliers from which a division starts
    arcs_a_second: float = 120_000  # that an ascent can deal with, up to `longest_seconds`
    longest_seconds: float = 60
    arcs_at_one_step: float = 1.7  # for each plain arc, if a partner is known by its first step
    arcs_growth: float = 1.3  # the power of those steps by which they grow
    least_steps: int = 3  # with fewer of them, leaders are stronger
    least_for_leaders: float = 0.3  # of the plain arcs, that there must be time for


PARAMS = AscentParams()
_ROUNDING = 1e-11  # far more, as a share of the terms, than their sum can be out by
# The fields of a `Relaxation` from `bundles` to `capacity`.
_Problem = tuple[np.ndarray, Ints, Ints, np.ndarray, np.ndarray, Floats, Ints]


def bounds(flows: Flows, allowance: Allowance) -> Iterator[float]:
    """Yield bounds, which rise as a rule, until the ascent or the allowance ends."""
    p, hops = PARAMS, flows.traffic.hops
    if flows.most_arcs > p.most_plain_arcs:
        flows = flows.largest(p.most_plain_arcs)
    if not len(flows.arcs.hop):
        return
    ascent = Ascent(flows, Bundles.of_hops(flows))
    if hops and "adm" in (levels := set(flows.levels[hops.inner_sites])):
        affordable = p.arcs_a_second * min(allowance.left, p.longest_seconds)
        # To know partners by more of their steps makes the bound stronger, and the arcs more.
        times_plain = affordable / len(flows.arcs.hop)
        steps = int((times_plain / p.arcs_at_one_step) ** (1 / p.arcs_growth))
        may_lead = hops.branch and levels.isdisjoint(("otn", "free")) and not flows.traffic.rooms
        if may_lead and steps < p.least_steps and times_plain > p.least_for_leaders:
            ascent = Ascent(flows, ascent.bundles, leaders=True)
        elif steps:
            partners, most = hops.beginnings(steps), p.most_arcs
            for _ in range(p.divisions):
                division = Division(flows, ascent.bundles, partners) if ascent.bundles.turns < most else None
                if not division or division.arcs > most:
                    break
                yield from ascent.bounds(allowance.part(p.start_share), p.passes // 3)
                ascent = Ascent(flows, division.bundles(), division.inherited(ascent.multipliers))
                partners, most = np.arange(len(ascent.bundles.side)), int(affordable)
                if division.arcs * p.least_growth > affordable:
                    break
    yield from ascent.bounds(allowance, p.passes)


def compile_kernel() -> None:
    """Run the kernel on nothing, so that it is ready for other threads."""
    arcs, floats, ints = np.zeros(0, np.int32), np.zeros(0), np.zeros(0, np.int64)
    problem = (
        np.zeros(0, BUNDLE),
        arcs,
        arcs,
        np.zeros(0, COURSE),
        np.zeros(0, NODE),
        np.zeros((0, 2, 1)),
        ints,
    )
    ascend(_started(problem, floats, floats, floats, 0), Steps(0, 0.0, 0.0, 0.0, 0.0, 0.0))


class Ascent:
    """The search for the best `multipliers` of some bundles, from a `start` if one is known."""

    def __init__(
        self, flows: Flows, bundles: Bundles, start: Multipliers | None = None, *, leaders: bool = False
    ) -> None:
        self._flows, self.bundles, self._leaders = flows, bundles, leaders
        self.multipliers = start or Multipliers(self._first_values(), np.zeros(1))
        prices = flows.price[np.isfinite(flows.price) & (flows.price > 0)]
        self._least_price = float(prices.min()) if len(prices) else 0.0

    def bounds(self, allowance: Allowance, passes: int) -> Iterator[float]:
        """Yield a bound after each pass."""
        p, r = PARAMS, self._relaxation()
        self.multipliers = Multipliers(*np.split(r.multiplier, [len(r.nodes)]))
        first, last, rounds, *moves = p.leading if self._leaders else p.schedule
        for done in range(passes):
            if not allowance.left:
                break
            length = first * (last / first) ** max(allowance.done, done / passes)
            error = _ROUNDING * float(np.abs(r.demand * r.multiplier).sum())
            neglect = self._least_price * (p.neglect + p.neglect_steps * length * (rounds > 1))
            bound = ascend(r, Steps(rounds, length, neglect, *moves))
            allowance.charge(p.seconds_an_arc * (r.looked_at[0] + rounds * len(r.multiplier)))
            yield bound - error

    def _relaxation(self) -> Relaxation:
        flows, own = self._flows, self.bundles
        courses, tail, head = np.zeros(0, COURSE), own.tail, own.head
        if self._leaders:
            courses, order = courses_of(flows)
            tail, head = tail[order], head[order]
        nodes = np.zeros(len(own.site), NODE)
        nodes["hand_over"] = flows.hand_over_price(own.commodity, own.site)
        nodes["volume"] = flows.volume[own.commodity]
        nodes["kind"] = flows.whole[own.commodity] & (not self._leaders)
        multiplier = np.concatenate(self.multipliers)
        demand, scale = np.zeros(len(multiplier)), np.full(len(multiplier), self._least_price)
        demand[own.first], demand[own.last] = -flows.volume, flows.volume
        scale[: len(nodes)] *= flows.size[own.commodity] ** -PARAMS.size_power
        prices = np.ascontiguousarray(np.stack([flows.small_price(), flows.price], axis=1))
        units = math.ceil(flows.volume.sum()) + (MOST_RESERVED + 2) * int(flows.capacity[-1]) + 2
        problem = self._bundle_records(), tail, head, courses, nodes, prices, flows.capacity
        return _started(problem, multiplier, demand, scale, units)

    def _bundle_records(self) -> np.ndarray:
        flows, own = self._flows, self.bundles
        first = np.flatnonzero(np.diff(own.bundle >> 1, prepend=-1))
        number, records = own.bundle[first] >> 1, np.zeros(len(first), BUNDLE)
        records["first_arc"], records["end_arc"] = first, np.append(first[1:], len(own.bundle))
        records["hop"] = hop = own.hop[number]
        records["one"], records["other"] = own.side[2 * number], own.side[2 * number + 1]
        records["spare_units"], records["spare_rest"] = flows.spare_units[hop], flows.spare_rest[hop]
        circuits = np.array([each.circuits for each in flows.group], np.int32)[own.commodity]
        records["circuits"] = np.add.reduceat(circuits[own.head], first)
        return records

    def _first_values(self) -> Floats:
        """Return values that rise as the cost does with full channels: the mean of those from each end."""
        flows, own = self._flows, self.bundles
        distances = np.nan_to_num(flows.unit_distances, posinf=0)
        start, stop = flows.starts[own.commodity], flows.stops[own.commodity]
        values: Floats = (distances[start, own.site] - distances[stop, own.site]) / 2
        return values


def _started(problem: _Problem, multiplier: Floats, demand: Floats, scale: Floats, units: int) -> Relaxation:
    """Return a relaxation with these first fields, and room to work on so many units."""
    bundles = problem[0]
    widest = int((bundles["end_arc"] - bundles["first_arc"]).max(initial=0)) + 1
    return Relaxation(
        *problem,
        multiplier=multiplier,
        demand=demand,
        imbalance=np.zeros(len(multiplier)),
        direction=np.zeros(len(multiplier)),
        spread=np.ones(len(multiplier)),
        scale=scale,
        gain=np.zeros((2, widest)),
        arc=np.zeros((2, widest), np.int64),
        waiting=np.zeros(2, np.int64),
        left=np.zeros(2),
        income=np.zeros((2, units)),
        cover=np.zeros((2, units)),
        channels=np.zeros((2, units), np.int64),
        listed=np.zeros(2, np.int64),
        covered=np.zeros(2, np.int64),
        looked_at=np.zeros(1, np.int64),
    )

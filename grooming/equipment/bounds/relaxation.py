"""A Lagrangian relaxation of the flows, which also knows the no-split rule of an add-drop site.

Each commodity has a value at each node, in place of the rule that what arrives there leaves. A circuit
then gains the rise in its value by riding a hop, and each hop buys whole channels for the best gains.
Any values give a bound, and a subgradient method looks for the best.

At an add-drop site a channel has only one partner. There the channels of a hop are divided into *bundles*
by their partners' hops. Two hops meet at a *joint*, whose multiplier stands for the rule that it has as
many channels on one side as on the other, and a commodity has a node of its own at each joint.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.kernels.ascent import BUNDLE, NODE, Relaxation, Steps, ascend
from grooming.equipment.hops import Floats, Ints
from grooming.solving.allowance import Allowance


class AscentParams(NamedTuple):
    """The schedule of the steps, each of which is a share of the usual price of a channel."""

    first_step: float = 0.07
    last_step: float = 0.0005
    size_power: float = 0.65
    joint_step: float = 1.0
    memory: float = 0.85
    spread_memory: float = 0.95
    least_spread: float = 0.003
    neglect: float = 0.03
    neglect_steps: float = 2.5
    rounds_a_pass: int = 8  # of which only the first looks at every bundle
    passes: int = 300
    seconds_an_arc: float = 2e-8  # counted work, in each round
    most_arcs: int = 8_000_000
    # With add-drop sites: the share of the time for finding first values as if they were switches,
    plain_share: float = 0.12
    # the arcs for which a second is enough, and how their number grows with the steps of a partner.
    arcs_a_second: float = 120_000
    longest_seconds: float = 60
    arcs_at_one_step: float = 1.7
    arcs_growth: float = 1.3


PARAMS = AscentParams()
_ROUNDING = 1e-11  # far more, as a share of the terms, than their sum can be out by


class _Sides(NamedTuple):
    """Each way in which one end of an `arc` may lie: on the `side` of a joint, where it has a `node`."""

    arc: Ints
    side: Ints
    node: Ints


def bounds(flows: Flows, allowance: Allowance) -> Iterator[float]:
    """Yield ever better bounds, as a rule, until the ascent or the allowance ends."""
    p, hops = PARAMS, flows.traffic.hops
    if flows.most_arcs > p.most_arcs or not len(flows.arcs.hop):
        return
    plain, divided = Ascent(flows), None
    if hops and (flows.levels == "adm").any():
        steps = hops.steps[flows.arcs.hop >> 1]
        affordable = p.arcs_a_second * min(allowance.left, p.longest_seconds)
        # Knowing partners by more of their steps makes the bound stronger, and the bundles more.
        depth = int((affordable / len(steps) / p.arcs_at_one_step) ** (1 / p.arcs_growth))
        if depth and steps.sum() <= p.most_arcs:
            divided = Ascent(flows, hops.beginnings(depth))
    if divided is None or not plain.arcs < divided.arcs <= p.most_arcs:
        yield from plain.bounds(allowance, None)
    else:
        yield from plain.bounds(allowance.part(p.plain_share), None, p._replace(passes=p.passes // 4))
        yield from divided.bounds(allowance, plain.site_values)


def compile_kernel() -> None:
    """Run the kernel on nothing, so that it is ready for other threads."""
    arcs, floats, ints = np.zeros(0, np.int32), np.zeros(0), np.zeros(0, np.int64)
    problem = np.zeros(0, BUNDLE), arcs, arcs, np.zeros(0, NODE), np.zeros((0, 1)), ints
    ascend(_started(*problem, floats, floats, floats, 0), Steps(0, 0.0, 0.0, 0.0, 0.0, 0.0))


class Ascent:
    """The relaxation of some flows.

    `partners` gives, for each directed hop, the part of it by which it is known as a partner. Without it,
    every site that may hand circuits over is taken to be an OTN switch.
    """

    def __init__(self, flows: Flows, partners: Ints | None = None) -> None:
        self._flows, (commodity, hop), sites = flows, flows.arcs, len(flows.levels)
        everyone = np.arange(len(flows.group))
        used = np.zeros((sites, len(everyone)), bool)
        ends = (flows.source[hop], commodity), (flows.source[hop ^ 1], commodity)
        for place in *ends, (flows.starts, everyone), (flows.stops, everyone):
            used[place] = True
        node_at = (np.cumsum(used, dtype=np.int32) - 1).reshape(used.shape)
        self._site, self._owner = np.nonzero(used)
        self._tail, self._head = (node_at[place] for place in ends)
        self._first, self._last = node_at[flows.starts, everyone], node_at[flows.stops, everyone]
        # By node, that of its commodity at its site. By joint there is only a count.
        self._site_node, self._joints = np.arange(len(self._site)), 1
        self._sides = None if partners is None else self._divide(partners)
        self.site_values: Floats | None = None
        prices = flows.price[np.isfinite(flows.price) & (flows.price > 0)]
        self._usual_price = float(prices.min()) if len(prices) else 0.0

    @property
    def arcs(self) -> int:
        """How many arcs all the bundles have."""
        if self._sides is None:
            return len(self._tail)
        leaving, arriving = (np.bincount(each.arc, minlength=len(self._tail)) for each in self._sides)
        return int(leaving @ arriving)

    def bounds(self, allowance: Allowance, start: Floats | None, p: AscentParams = PARAMS) -> Iterator[float]:
        """Yield a bound after each pass. `start` is the `site_values` of an earlier ascent, if any."""
        r = self._relaxation(self._first_values() if start is None else start, p)
        for done in range(p.passes):
            if not allowance.left:
                break
            length = p.first_step * (p.last_step / p.first_step) ** max(allowance.done, done / p.passes)
            error = _ROUNDING * float(np.abs(r.demand * r.multiplier).sum())
            neglect = self._usual_price * (p.neglect + p.neglect_steps * length)
            steps = Steps(p.rounds_a_pass, length, p.memory, p.spread_memory, p.least_spread, neglect)
            bound, looked_at = ascend(r, steps)
            allowance.charge(p.seconds_an_arc * (looked_at + steps.rounds * len(r.multiplier)))
            self.site_values = r.multiplier[: len(self._site)]
            yield bound - error

    def _divide(self, partners: Ints) -> tuple[_Sides, _Sides]:
        """Add the joints and their nodes. Return the ways in which arcs may leave, and may arrive."""
        flows, hop, span = self._flows, self._flows.arcs.hop.astype(np.int64), len(partners)
        inner = flows.levels[self._site] == "adm"
        inner[self._first] = inner[self._last] = False
        passing = np.flatnonzero(inner[self._head])
        position, onward = _matches(self._head[passing], self._tail)
        inward = passing[position]
        behind, ahead = partners[hop[inward] ^ 1], partners[hop[onward]]
        inward, onward, behind, ahead = (each[behind != ahead] for each in (inward, onward, behind, ahead))
        joints, joint = np.unique(
            np.minimum(behind, ahead) * span + np.maximum(behind, ahead), return_inverse=True
        )
        side = 2 * (joint + 1) + (behind > ahead)  # that of the hop by which the circuit arrives
        nodes, node = np.unique(side * len(self._site) + self._head[inward], return_inverse=True)
        node += len(self._site)
        self._site_node = np.concatenate([self._site_node, nodes % len(self._site)])
        self._joints += len(joints)
        turns = _distinct(onward, side ^ 1, node), _distinct(inward, side, node)

        # A circuit that begins or ends at a site may do so whatever partner its channel has there.
        at_end = np.concatenate([hop[turns[0].arc], hop[turns[1].arc] ^ 1, np.arange(span)])
        sides = np.concatenate([turns[0].side, turns[1].side, np.zeros(span, np.int64)])
        at_end, sides = np.divmod(np.unique(at_end * 2 * self._joints + sides), 2 * self._joints)
        both = []
        for turn, site_node, end in (turns[0], self._tail, hop), (turns[1], self._head, hop ^ 1):
            plain = np.flatnonzero(~inner[site_node])
            position, way = _matches(end[plain], at_end)
            arc = plain[position]
            both.append(
                _Sides(*map(np.concatenate, zip(turn, (arc, sides[way], site_node[arc]), strict=True)))
            )
        return both[0], both[1]

    def _bundled(self) -> tuple[np.ndarray, Ints, Ints]:
        """Return the bundles, and the tail and the head of each of their arcs."""
        flows, (commodity, hop), tail, head = self._flows, self._flows.arcs, self._tail, self._head
        key, span = hop >> 1, 2 * self._joints
        if self._sides:
            leaving, arriving = self._sides
            one, other = _matches(leaving.arc, arriving.arc)
            arc, first, second = leaving.arc[one], leaving.side[one], arriving.side[other]
            sides = np.where(hop[arc] & 1, second * span + first, first * span + second)
            key = key[arc].astype(np.int64) * span**2 + sides
            order = np.argsort(key, kind="stable")
            key, commodity = key[order], commodity[arc[order]]
            tail, head = leaving.node[one[order]], arriving.node[other[order]]
        first = np.flatnonzero(np.diff(key, prepend=-1))
        bundles = np.zeros(len(first), BUNDLE)
        bundles["first_arc"], bundles["end_arc"] = first, np.append(first[1:], len(key))
        bundles["hop"], sides = np.divmod(key[first], span**2 if self._sides else 1)
        bundles["one"], bundles["other"] = np.divmod(sides, span)
        circuits = np.array([each.circuits for each in flows.group], np.int32)
        bundles["circuits"] = np.add.reduceat(circuits[commodity], first)
        bundles["spare_units"] = flows.spare_units[bundles["hop"]]
        bundles["spare_rest"] = flows.spare_rest[bundles["hop"]]
        return bundles, tail.astype(np.int32, copy=False), head.astype(np.int32, copy=False)

    def _relaxation(self, site_values: Floats, p: AscentParams) -> Relaxation:
        flows, (bundles, tail, head) = self._flows, self._bundled()
        owner, nodes = self._owner[self._site_node], np.zeros(len(self._site_node), NODE)
        nodes["hand_over"] = flows.hand_over_price(owner, self._site[self._site_node])
        nodes["volume"], nodes["kind"] = flows.volume[owner], flows.whole[owner]
        multiplier = np.append(site_values[self._site_node], np.zeros(self._joints))
        demand = np.zeros(len(multiplier))
        demand[self._first], demand[self._last] = -flows.volume, flows.volume
        scale = self._usual_price * np.append(
            flows.size[owner] ** -p.size_power, np.full(self._joints, p.joint_step)
        )
        problem = bundles, tail, head, nodes, np.ascontiguousarray(flows.price), flows.capacity
        return _started(*problem, multiplier, demand, scale, math.ceil(flows.volume.sum()))

    def _first_values(self) -> Floats:
        """Return values that rise as the cost does with full channels: the mean of those from each end."""
        flows = self._flows
        distances = np.nan_to_num(flows.unit_distances, posinf=0)
        start, stop = flows.starts[self._owner], flows.stops[self._owner]
        values: Floats = (distances[start, self._site] - distances[stop, self._site]) / 2
        return values


def _started(
    bundles: np.ndarray,
    tail: Ints,
    head: Ints,
    nodes: np.ndarray,
    price: Floats,
    capacity: Ints,
    multiplier: Floats,
    demand: Floats,
    scale: Floats,
    units: int,
) -> Relaxation:
    """Return a relaxation with room to work in, for circuits of so many units in all."""
    widest = int((bundles["end_arc"] - bundles["first_arc"]).max(initial=0)) + 1
    return Relaxation(
        *(bundles, tail, head, nodes, price, capacity, multiplier, demand),
        imbalance=np.zeros(len(multiplier)),
        direction=np.zeros(len(multiplier)),
        spread=np.ones(len(multiplier)),
        scale=scale,
        gain=np.zeros((2, widest)),
        arc=np.zeros((2, widest), np.int64),
        waiting=np.zeros(2, np.int64),
        left=np.zeros(2),
        cover=np.zeros(units + 4),
        channels=np.zeros(units + 4, np.int64),
    )


def _matches(these: Ints, those: Ints) -> tuple[Ints, Ints]:
    """Return the positions in each array of every two keys that are equal."""
    order = np.argsort(those, kind="stable")
    first, end = np.searchsorted(those[order], these), np.searchsorted(those[order], these, side="right")
    one = np.repeat(np.arange(len(these)), end - first)
    return one, order[np.arange(len(one)) + (end - np.cumsum(end - first))[one]]


def _distinct(arc: Ints, side: Ints, node: Ints) -> _Sides:
    _, kept = np.unique(arc * (side.max(initial=0) + 1) + side, return_index=True)
    return _Sides(arc[kept], side[kept], node[kept])

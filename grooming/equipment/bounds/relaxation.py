"""A Lagrangian relaxation of the flows, which also knows the no-split rule of an add-drop site.

Each commodity has a value at each node, in place of the rule that what arrives there leaves. A circuit
then gains the rise in its value by riding a hop, and each hop buys whole channels for the best gains.
Any values give a bound, and a subgradient method looks for the best.

At an add-drop site a channel has only one partner. There the channels of a hop are divided into *bundles*
by their partners' hops. Two hops meet at a *joint*, whose multiplier stands for the rule that it has as
many channels on one side as on the other, and a commodity has a node of its own at each joint.

Where routes are too long for that, *leaders* stand in for it. Two circuits on one channel stay together
until one ends, so their routes cannot part. Each circuit leads at most one channel of a hop, and only later
circuits that do not part from it can join.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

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
    most_arcs: int = 8_000_000

    # The rest is for add-drop sites.
    plain_share: float = 0.12  # of the time, for first values, found as if those sites were switches
    arcs_a_second: float = 120_000  # that an ascent can deal with, up to `longest_seconds`
    longest_seconds: float = 60
    arcs_at_one_step: float = 1.7  # for each plain arc, if a partner is known by its first step
    arcs_growth: float = 1.3  # the power of those steps by which they grow
    least_depth: int = 3  # with fewer of them, leaders are stronger
    least_for_leaders: float = 0.3  # of the plain arcs, that there must be time for


PARAMS = AscentParams()
_ROUNDING = 1e-11  # far more, as a share of the terms, than their sum can be out by
# The fields of a `Relaxation` from `bundles` to `capacity`.
_Problem = tuple[np.ndarray, Ints, Ints, np.ndarray, np.ndarray, Floats, Ints]


class _Sides(NamedTuple):
    """Each way in which one end of an `arc` may lie: on the `side` of a joint, where it has a `node`."""

    arc: Ints
    side: Ints
    node: Ints


def bounds(flows: Flows, allowance: Allowance) -> Iterator[float]:
    """Yield bounds, which rise as a rule, until the ascent or the allowance ends."""
    p = PARAMS
    if flows.most_arcs > p.most_arcs or not len(flows.arcs.hop):
        return
    hops, ascent, start = flows.traffic.hops, Ascent(flows), None
    if hops and "adm" in (levels := set(flows.levels[hops.inner_sites])):
        # How many times its plain arcs there is time for. To know partners by more steps takes more.
        affordable = p.arcs_a_second * min(allowance.left, p.longest_seconds) / ascent.arcs
        depth = int((affordable / p.arcs_at_one_step) ** (1 / p.arcs_growth))
        may_lead = hops.branch and levels.isdisjoint(("otn", "free")) and not flows.traffic.rooms
        if may_lead and depth < p.least_depth and affordable > p.least_for_leaders:
            ascent = Ascent(flows, leaders=True)
        elif depth and hops.steps[flows.arcs.hop >> 1].sum() <= p.most_arcs:
            divided = Ascent(flows, partners=hops.beginnings(depth))
            if divided.arcs <= p.most_arcs:
                yield from ascent.bounds(allowance.part(p.plain_share), p.passes // 4)
                ascent, start = divided, ascent.site_values
    yield from ascent.bounds(allowance, p.passes, start)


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
    """The relaxation of some flows.

    `partners` gives, for each directed hop, the part of it by which it is known as a partner. With neither
    that nor `leaders`, every site that may hand circuits over is taken to be an OTN switch.
    """

    def __init__(self, flows: Flows, *, partners: Ints | None = None, leaders: bool = False) -> None:
        self._flows, self._leaders = flows, leaders
        (commodity, hop), sites = flows.arcs, len(flows.levels)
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

    def bounds(self, allowance: Allowance, passes: int, start: Floats | None = None) -> Iterator[float]:
        """Yield a bound after each pass. `start` is the `site_values` of an earlier ascent, if any."""
        p, r = PARAMS, self._relaxation(self._first_values() if start is None else start)
        first, last, rounds, *moves = p.leading if self._leaders else p.schedule
        for done in range(passes):
            if not allowance.left:
                break
            length = first * (last / first) ** max(allowance.done, done / passes)
            error = _ROUNDING * float(np.abs(r.demand * r.multiplier).sum())
            neglect = self._usual_price * (p.neglect + p.neglect_steps * length * (rounds > 1))
            bound = ascend(r, Steps(rounds, length, neglect, *moves))
            allowance.charge(p.seconds_an_arc * (r.looked_at[0] + rounds * len(r.multiplier)))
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
            ending = _Sides(arc, sides[way], site_node[arc])
            both.append(_Sides._make(map(np.concatenate, zip(turn, ending, strict=True))))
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

    def _relaxation(self, site_values: Floats) -> Relaxation:
        p, flows, (bundles, tail, head) = PARAMS, self._flows, self._bundled()
        courses = np.zeros(0, COURSE)
        if self._leaders:
            courses, order = _courses(flows)
            tail, head = tail[order], head[order]
        owner, nodes = self._owner[self._site_node], np.zeros(len(self._site_node), NODE)
        nodes["hand_over"] = flows.hand_over_price(owner, self._site[self._site_node])
        nodes["volume"], nodes["kind"] = flows.volume[owner], flows.whole[owner] & (not self._leaders)
        multiplier = np.append(site_values[self._site_node], np.zeros(self._joints))
        demand = np.zeros(len(multiplier))
        demand[self._first], demand[self._last] = -flows.volume, flows.volume
        scale = self._usual_price * np.append(flows.size[owner] ** -p.size_power, np.ones(self._joints))
        prices = np.ascontiguousarray(np.stack([flows.small_price(), flows.price], axis=1))
        problem = bundles, tail, head, courses, nodes, prices, flows.capacity
        units = math.ceil(flows.volume.sum()) + (MOST_RESERVED + 2) * int(flows.capacity[-1]) + 2
        return _started(problem, multiplier, demand, scale, units)

    def _first_values(self) -> Floats:
        """Return values that rise as the cost does with full channels: the mean of those from each end."""
        flows = self._flows
        distances = np.nan_to_num(flows.unit_distances, posinf=0)
        start, stop = flows.starts[self._owner], flows.stops[self._owner]
        values: Floats = (distances[start, self._site] - distances[stop, self._site]) / 2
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


def _courses(flows: Flows) -> tuple[np.ndarray, Ints]:
    """Return the courses of the arcs, in an order in which each may lead those after it, and that order."""
    hops, (commodity, hop) = flows.traffic.hops, flows.arcs
    assert hops
    # A route's range is that of all the routes that begin with it, in alphabetical order.
    routes = [hops.route(each) for each in range(len(hops.source))]
    ranked, past = sorted(routes), [(*route[:-1], route[-1] + "\0") for route in routes]
    ranges = np.array([[bisect_left(ranked, route) for route in row] for row in (routes, past)])
    whole = np.array([hops.along(each.routes[0]) for each in flows.group])
    onward, back = np.zeros((2, len(whole), len(flows.levels)), np.int32)
    for table, direction in (onward, whole), (back, whole ^ 1):
        owner, rest = hops.tails(direction)
        table[owner, hops.source[rest]] = rest
    ahead, behind = onward[commodity, hops.source[hop]], back[commodity, hops.source[hop ^ 1]]
    # A commodity that has a choice of routes is taken to part from none.
    single, every = np.array([len(each.routes) == 1 for each in flows.group])[commodity], [[0], [len(routes)]]
    courses = np.zeros(len(hop), COURSE)
    courses["size"] = flows.size[commodity]
    courses["ahead"], courses["past_ahead"] = np.where(
        single, ranges[:, np.where(hop & 1, behind, ahead)], every
    )
    courses["behind"], courses["past_behind"] = np.where(
        single, ranges[:, np.where(hop & 1, ahead, behind)], every
    )
    # The longest route leads, since the most others part from it.
    order = np.lexsort((-courses["size"], -hops.steps[whole >> 1][commodity] * single, hop >> 1))
    return courses[order], order


def _matches(these: Ints, those: Ints) -> tuple[Ints, Ints]:
    """Return the positions in each array of every two keys that are equal."""
    order = np.argsort(those, kind="stable")
    first, end = np.searchsorted(those[order], these), np.searchsorted(those[order], these, side="right")
    one = np.repeat(np.arange(len(these)), end - first)
    return one, order[np.arange(len(one)) + (end - np.cumsum(end - first))[one]]


def _distinct(arc: Ints, side: Ints, node: Ints) -> _Sides:
    _, kept = np.unique(arc * (side.max(initial=0) + 1) + side, return_index=True)
    return _Sides(arc[kept], side[kept], node[kept])

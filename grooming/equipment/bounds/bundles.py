"""The flows as the relaxation sees them: arcs between nodes, in bundles that each buy their own channels.

At first a bundle is all the channels of a hop. At an add-drop site a channel has only one partner, so a
bundle can be divided by the bundles of its partners. Two bundles meet at a *joint*, which has as many
channels on one side as on the other, and at which each commodity that passes has a node of its own. To
divide again keeps apart the channels whose partners have different partners.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.kernels.ascent import COURSE
from grooming.equipment.hops import Floats, Ints


class Multipliers(NamedTuple):
    """The value of a unit at each node, and what a channel pays on the even side of each joint."""

    nodes: Floats
    joints: Floats


class Bundles(NamedTuple):
    """Arcs in the order of their bundles, which are numbered in each direction as hops are.

    Joint j has the sides 2j and 2j + 1. Side 0 is that of a channel with no partner.
    """

    # By arc.
    bundle: Ints
    tail: Ints
    head: Ints
    # By bundle, its hop, and by directed bundle, the side of a joint at which it begins.
    hop: Ints
    side: Ints
    # By node.
    site: Ints
    commodity: Ints
    # By commodity, the nodes at which it starts and stops.
    first: Ints
    last: Ints

    @classmethod
    def of_hops(cls, flows: Flows) -> "Bundles":
        """Return one bundle for each hop, with a node for each commodity at each site."""
        (commodity, hop), everyone = flows.arcs, np.arange(len(flows.group))
        places = (flows.source[hop], commodity), (flows.source[hop ^ 1], commodity)
        places_of_ends = (flows.starts, everyone), (flows.stops, everyone)
        used = np.zeros((len(flows.levels), len(everyone)), bool)
        for place in *places, *places_of_ends:
            used[place] = True
        node_at = (np.cumsum(used, dtype=np.int32) - 1).reshape(used.shape)
        tail, head, first, last = (node_at[place] for place in (*places, *places_of_ends))
        (site, owner), sides = np.nonzero(used), np.zeros(len(flows.source), np.int64)
        return cls(hop, tail, head, np.arange(len(flows.price)), sides, site, owner, first, last)

    @property
    def turns(self) -> int:
        """How many pairs of arcs follow each other."""
        arriving, leaving = (np.bincount(end, minlength=len(self.site)) for end in (self.head, self.tail))
        return int(arriving @ leaving)


class _Ends(NamedTuple):
    """Each way in which one end of an `arc` may lie: on the `side` of a joint, where it has a `node`."""

    arc: Ints
    side: Ints
    node: Ints


class Division:
    """Bundles, divided at the add-drop sites. The result has so many `arcs`.

    `partners` gives, for each directed bundle, the number by which it is known as a partner.
    """

    def __init__(self, flows: Flows, whole: Bundles, partners: Ints) -> None:
        self._whole, bundle, known = whole, whole.bundle.astype(np.int64), len(whole.site)
        inner = flows.levels[whole.site] == "adm"
        inner[whole.first] = inner[whole.last] = False
        passing = np.flatnonzero(inner[whole.head])
        position, onward = _matches(whole.head[passing], whole.tail)
        inward = passing[position]
        behind, ahead = partners[bundle[inward] ^ 1], partners[bundle[onward]]
        inward, onward, behind, ahead = (each[behind != ahead] for each in (inward, onward, behind, ahead))
        meetings = np.minimum(behind, ahead) * len(partners) + np.maximum(behind, ahead)
        _, sample, joint = np.unique(meetings, return_index=True, return_inverse=True)
        side = 2 * (joint + 1) + (behind > ahead)  # that of the bundle by which the circuit arrives
        nodes, node = np.unique(side * known + whole.head[inward], return_inverse=True)
        # The node of the whole that each node lies within, and the side that each joint's even side does.
        self._old_node = np.concatenate([np.arange(known), nodes % known])
        self._old_side = np.append(
            0, whole.side[np.where(side & 1, bundle[onward], bundle[inward] ^ 1)[sample]]
        )
        self._sides = 2 * len(self._old_side)
        leaving, arriving = _distinct(onward, side ^ 1, node + known), _distinct(inward, side, node + known)

        # A circuit that starts or stops at a site may do so whatever partner its channel has there.
        alone = np.flatnonzero(whole.side == 0)
        ways = [bundle[leaving.arc] * self._sides + leaving.side, alone * self._sides]
        ways.append((bundle[arriving.arc] ^ 1) * self._sides + arriving.side)
        way_bundle, way_side = np.divmod(np.unique(np.concatenate(ways)), self._sides)

        def with_stopping(turning: _Ends, nodes: Ints, away: Ints) -> _Ends:
            stopping = np.flatnonzero(~inner[nodes])
            position, way = _matches(away[stopping], way_bundle)
            others = stopping[position], way_side[way], nodes[stopping[position]]
            return _Ends._make(map(np.concatenate, zip(turning, others, strict=True)))

        self._leaving = with_stopping(leaving, whole.tail, bundle)
        self._arriving = with_stopping(arriving, whole.head, bundle ^ 1)
        counts = [np.bincount(ends.arc, minlength=len(bundle)) for ends in (self._leaving, self._arriving)]
        self.arcs = int(counts[0] @ counts[1])

    def bundles(self) -> Bundles:
        """Return the divided bundles."""
        whole, leaving, arriving = self._whole, self._leaving, self._arriving
        one, other = _matches(leaving.arc, arriving.arc)
        old = whole.bundle[leaving.arc[one]].astype(np.int64)
        sides = np.array([leaving.side[one], arriving.side[other]])
        first, second = np.where(old & 1, sides[::-1], sides)
        order = np.lexsort((first * self._sides + second, old >> 1))
        old, first, second = old[order], first[order], second[order]
        begins = np.any([np.diff(each, prepend=-1) != 0 for each in (old >> 1, first, second)], axis=0)
        return whole._replace(
            bundle=2 * (np.cumsum(begins) - 1) + (old & 1),
            tail=leaving.node[one[order]].astype(np.int32),
            head=arriving.node[other[order]].astype(np.int32),
            hop=whole.hop[old[begins] >> 1],
            side=np.column_stack([first[begins], second[begins]]).ravel(),
            site=whole.site[self._old_node],
            commodity=whole.commodity[self._old_node],
        )

    def inherited(self, old: Multipliers) -> Multipliers:
        """Return multipliers for the divided bundles, from those of the whole ones."""
        signs = 1 - 2 * (self._old_side & 1)
        return Multipliers(old.nodes[self._old_node], old.joints[self._old_side >> 1] * signs)


def courses_of(flows: Flows) -> tuple[np.ndarray, Ints]:
    """Return the courses of the arcs, in an order in which each may lead later ones, and that order."""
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


def _distinct(arc: Ints, side: Ints, node: Ints) -> _Ends:
    _, kept = np.unique(arc * (side.max(initial=0) + 1) + side, return_index=True)
    return _Ends(arc[kept], side[kept], node[kept])

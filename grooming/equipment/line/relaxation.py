"""A lower bound on the line of given channels, which is met whenever the frequencies can be made to suit.

Filters take any channels, adjacent or not. In a chain, one channel has the worst port and the rest the best.
Each channel has the huts where they suit it best. All else is as the rules have it, and is tried in full.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from grooming.equipment.line.floors import NOISE_DB
from grooming.equipment.line.nodes import Chain
from grooming.equipment.line.problem import Light, Problem
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Site

_SECONDS_PER_STEP = 4e-6  # of counted work
_SUM_ERROR = 1e-9
_MOST_PASSING = 8  # channels at one site, each of which may be patched or not

_Losses = dict[tuple[int, int], float]  # by a channel's number and a fibre end
_Hop = tuple[int, float, float]  # a direction, with the loss in the chains at its near end and its far one
_Way = tuple[tuple[_Hop, ...], float]  # of a channel in one direction, with its budget


class _Chain(NamedTuple):
    price: float
    best_db: float
    worst_db: float
    express_db: float
    units: Chain = ()


class Fitting(NamedTuple):
    """The filters or the degree at a fibre `end`, and the numbers of the channels that they drop."""

    end: int
    units: Chain
    dropped: Sequence[int] = ()


class _Node(NamedTuple):
    """A way to fit a site or a fibre end. With `ends` still to choose, it has their lowest figures."""

    price: float
    losses: _Losses
    fittings: Sequence[Fitting] = ()
    ends: Sequence["_Choice"] = ()


class _Choice(NamedTuple):
    """Nodes of which one must be taken, the cheapest first, and each channel's lowest loss in any."""

    nodes: Sequence[_Node]
    losses: _Losses

    @classmethod
    def among(cls, nodes: Iterable[_Node]) -> "_Choice":
        by_price = sorted(nodes, key=lambda node: node.price)
        keys = by_price[0].losses if by_price else {}
        return cls(by_price, {key: min(node.losses[key] for node in by_price) for key in keys})

    @property
    def price(self) -> float:
        return self.nodes[0].price if self.nodes else math.inf


class _Gains(NamedTuple):
    """The amplifiers of one direction. A gain of 0 is none."""

    price: float
    booster: float
    huts: int
    preamplifier: float


class OutOfTimeError(Exception):
    """The allowance ended before everything was tried."""


class Relaxation:
    """Bounds the price of filters, degrees and amplifiers, where nothing is installed.

    `fittings` are those of the last bound that was below its ceiling.
    """

    def __init__(self, problem: Problem, allowance: Allowance) -> None:
        self._problem, self._allowance = problem, allowance
        self.fittings: Sequence[Fitting] = ()
        self._known: dict[Sequence[_Way], tuple[float, float]] = {}  # amplifiers' price, and its ceiling
        self._gain_db = max((kind.gain_db for kind in problem.amplifiers), default=0.0)
        self._chains, self._gains = cache(self._unbeaten_chains), cache(self._gains_by_price)

    def least_price(self, lights: Sequence[Light], ceiling: float, *, in_full: bool) -> float:
        """Return the bound, or the `ceiling` if it is no lower. Raises `OutOfTimeError`.

        Unless it is found `in_full`, every site has its lowest price and its lowest losses at once.
        """
        choices = [_Choice.among(self._nodes(site, lights)) for site in self._problem.network.sites]
        return self._least(lights, choices, ceiling, in_full)

    def _least(
        self, lights: Sequence[Light], choices: Sequence[_Choice], ceiling: float, in_full: bool
    ) -> float:
        """Make one choice after another. Until its turn, each has the best of all its affordable nodes."""
        price = sum(choice.price for choice in choices)
        if price >= ceiling:
            return ceiling
        choices = [self._affordable(choice, ceiling - price) for choice in choices]
        losses = {key: db for choice in choices for key, db in choice.losses.items()}
        self._charge(len(losses))
        floor = min(ceiling, price + self._amplifiers(lights, losses, ceiling - price))
        undecided = [k for k, choice in enumerate(choices) if len(choice.nodes) > 1 or choice.nodes[0].ends]
        if floor < ceiling and not undecided:
            self.fittings = [each for choice in choices for each in choice.nodes[0].fittings]
        if not (undecided and in_full):
            return floor
        # The choice whose cheapest node is furthest from its lowest losses tightens the bound most.
        at = max(undecided, key=lambda k: _doubt(choices[k]))
        for node in choices[at].nodes:
            if floor >= ceiling:
                break
            made = node.ends or [_Choice([node], node.losses)]
            ceiling = self._least(lights, [*choices[:at], *made, *choices[at + 1 :]], ceiling, in_full)
        return ceiling

    def _affordable(self, choice: _Choice, spare: float) -> _Choice:
        if choice.nodes[-1].price - choice.price < spare:
            return choice
        self._charge(len(choice.nodes) * len(choice.losses) // 16)
        return _Choice.among(node for node in choice.nodes if node.price - choice.price < spare)

    def _nodes(self, site: Site, lights: Sequence[Light]) -> Iterator[_Node]:
        on, passing = defaultdict(list), defaultdict(list)
        for number, light in enumerate(lights):
            ends = [e for way in light.ways for e in way if self._problem.fibres.site(e) == site.id]
            for end in ends:
                on[end].append(number)
            if len(ends) == 2:
                passing[min(ends), max(ends)].append(number)
        if self._problem.nodes.may_have_roadm(site):
            yield from self._roadms(site, on, passing)
        if sum(map(len, passing.values())) > _MOST_PASSING:
            raise OutOfTimeError
        ways = [
            [some for k in range(len(each) + 1) for some in combinations(each, k)]
            for each in passing.values()
        ]
        for express in product(*ways) if site.node != "roadm" else ():
            joined = [
                (end, some) for ends, some in zip(passing, express, strict=True) if some for end in ends
            ]
            if len(dict(joined)) == len(joined):
                sides = [_Choice.among(self._ends(lights, e, on[e], dict(joined).get(e, ()))) for e in on]
                self._charge(sum(len(side.nodes) for side in sides))
                if (price := sum(side.price for side in sides)) < math.inf:
                    yield _Node(
                        price, {key: db for side in sides for key, db in side.losses.items()}, (), sides
                    )

    def _roadms(
        self, site: Site, on: Mapping[int, list[int]], passing: Mapping[tuple[int, int], list[int]]
    ) -> Iterator[_Node]:
        degrees = self._problem.nodes.degrees
        choices = ([*degrees, None] if len(on[end]) == 1 and site.node is None else degrees for end in on)
        for chosen in product(*choices):
            self._charge(len(on))
            at = {end: degree for end, degree in zip(on, chosen, strict=True) if degree}
            losses = {(number, end): at[end].drop_db if end in at else 0 for end in on for number in on[end]}
            for ends, numbers in passing.items():
                if all(end in at for end in ends):
                    losses |= {(number, end): at[end].express_db or 0 for end in ends for number in numbers}
            fittings = [Fitting(end, (degree,)) for end, degree in at.items()]
            yield _Node(sum(degree.price for degree in at.values()), losses, fittings)

    def _ends(
        self, lights: Sequence[Light], end: int, on: list[int], express: Sequence[int]
    ) -> Iterator[_Node]:
        """Yield the ways to fit one fibre end with filters."""
        if len(on) == 1:
            yield _Node(0, {(on[0], end): 0})
            return
        dropped = [number for number in on if number not in express]
        # Of like channels on a single link, two are enough for the two chains to pick different ones.
        seen: Counter[object] = Counter()
        worst = []
        for number in dropped:
            seen[kind := (lights[number].ends, lights[number].budget_db)] += 1
            if seen[kind] <= 2 or len(lights[number].ends) > 1:
                worst.append(number)
        for chain in self._chains(len(dropped), bool(express)):
            losses = {
                (number, end): chain.express_db if number in express else chain.best_db for number in on
            }
            fittings = [Fitting(end, chain.units, dropped)]
            if chain.worst_db == chain.best_db:
                yield _Node(chain.price, losses, fittings)
            else:
                yield from (
                    _Node(chain.price, losses | {(number, end): chain.worst_db}, fittings) for number in worst
                )

    def _unbeaten_chains(self, ports: int, is_open: bool) -> list[_Chain]:
        """Return the chains with so many ports that no other beats in every way."""
        if not ports:
            return [_Chain(0, math.inf, math.inf, 0)]
        found = []
        for unit in self._problem.nodes.filters:
            size, drop, express = unit.takes.bit_count(), unit.drop_db, unit.express_db or 0
            has_express = unit.express_db is not None
            if size >= ports and (has_express or not is_open):
                found.append(_Chain(unit.price, drop, drop, express * is_open, (unit,)))
            for taken in range(1, min(size + 1, ports)) if has_express else ():
                for price, best, worst, onward, units in self._chains(ports - taken, is_open):
                    self._charge(1)
                    losses = (
                        min(drop, best + express),
                        max(drop, worst + express),
                        (onward + express) * is_open,
                    )
                    found.append(_Chain(unit.price + price, *losses, (unit, *units)))
        kept: list[_Chain] = []
        for chain in sorted(found, key=lambda each: each[:4]):
            if not any(all(a <= b + _SUM_ERROR for a, b in zip(k[:4], chain[:4], strict=True)) for k in kept):
                kept.append(chain)
        return kept

    def _amplifiers(self, lights: Sequence[Light], losses: _Losses, ceiling: float) -> float:
        """Return the least price of amplifiers, which is not finite if it reaches the ceiling."""
        ways = {
            (tuple((end, losses[k, end], losses[k, end ^ 1]) for end in way), light.budget_db)
            for k, light in enumerate(lights)
            for way in light.ways
        }
        bare = {hop[0]: _Gains(0, 0, 0, 0) for hops, _ in ways for hop in hops}
        failing = _hardest([way for way in ways if not self._closes(*way, bare)])
        price = 0.0
        for ends in _connected([[hop[0] for hop in hops] for hops, _ in failing]):
            tied = tuple(way for way in failing if way[0][0][0] in ends)
            left = ceiling - price
            least, tried_below = self._known.get(tied, (0.0, 0.0))
            if tried_below <= least < left:
                least = self._least_gains(tied, ends, {}, left)
                self._known[tied] = least, left
            if least >= left:
                return math.inf
            price += least
        return price

    def _least_gains(
        self, ways: Sequence[_Way], ends: Sequence[int], chosen: dict[int, _Gains], ceiling: float
    ) -> float:
        if len(chosen) == len(ends):
            return 0
        end = ends[len(chosen)]
        touched = [way for way in ways if any(hop[0] == end for hop in way[0])]
        for gains in self._gains(self._problem.fibres.loss_db(end)):
            if gains.price >= ceiling:
                break
            more = chosen | {end: gains}
            if all(self._closes(*way, more) for way in touched):
                left = ceiling - gains.price
                if (least := self._least_gains(ways, ends, more, left)) < left:
                    ceiling = gains.price + least
        return ceiling

    def _closes(self, hops: Sequence[_Hop], budget: float, chosen: Mapping[int, _Gains]) -> bool:
        """A direction that has not had its turn is taken to clear all loss."""
        self._charge(len(hops))
        total, hut_db = 0.0, self._gain_db
        for end, near, far in hops:
            if (gains := chosen.get(end)) is None:
                total = far
                continue
            total, ahead = _after(total + near, gains.booster, budget), self._problem.fibres.loss_db(end)
            for _ in range(gains.huts):
                span = min(ahead, max(0.0, max(hut_db, budget) - total))
                total, ahead = _after(total + span, hut_db, budget), ahead - span
            total = _after(total + ahead, gains.preamplifier, budget) + far
            if total == math.inf:
                return False
        return total + self._problem.margin_db <= budget + NOISE_DB

    def _gains_by_price(self, loss_db: float) -> list[_Gains]:
        kinds = [(0.0, 0.0), *((kind.price, kind.gain_db) for kind in self._problem.amplifiers)]
        cheapest = min((kind.price for kind in self._problem.amplifiers), default=0)
        most = math.ceil(loss_db / self._gain_db) + 1 if 0 < self._gain_db < loss_db else 0
        return sorted(
            _Gains(booster[0] + huts * cheapest + last[0], booster[1], huts, last[1])
            for booster, huts, last in product(kinds, range(most + 1), kinds)
        )

    def _charge(self, steps: int) -> None:
        self._allowance.charge((1 + steps) * _SECONDS_PER_STEP)
        if not self._allowance.left:
            raise OutOfTimeError


def _after(total: float, gain_db: float, budget: float) -> float:
    """Return a sum of loss after an amplifier. It is not finite if the amplifier gets too little."""
    return math.inf if gain_db and total > max(gain_db, budget) + NOISE_DB else max(0.0, total - gain_db)


def _hardest(ways: Sequence[_Way]) -> list[_Way]:
    """Return the ways for which no other on the same links has as much loss and as little budget."""

    def is_harder(one: _Way, other: _Way) -> bool:
        if one == other or len(one[0]) != len(other[0]) or one[1] > other[1]:
            return False
        return all(
            a[0] == b[0] and a[1] >= b[1] and a[2] >= b[2] for a, b in zip(one[0], other[0], strict=True)
        )

    return sorted(way for way in ways if not any(is_harder(other, way) for other in ways))


def _doubt(choice: _Choice) -> float:
    cheapest = choice.nodes[0]
    own = sum(cheapest.losses.values()) - sum(choice.losses.values())
    return own + sum(map(_doubt, cheapest.ends))


def _connected(ways: Iterable[Sequence[int]]) -> list[list[int]]:
    """Return the directions in groups that no way joins."""
    groups: list[list[int]] = []
    for way in ways:
        met = [group for group in groups if not set(way).isdisjoint(group)]
        groups = [group for group in groups if group not in met]
        groups.append([*dict.fromkeys([*(end for group in met for end in group), *way])])
    return groups

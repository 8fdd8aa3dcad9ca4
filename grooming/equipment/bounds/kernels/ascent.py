"""The rounds of the Lagrangian relaxation: each bundle buys the channels that pay, and the prices move."""

import math
from typing import Any, NamedTuple

import numpy as np

from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference

Array = Any

# The kinds of commodity: the circuits of a whole one each take whole units of a channel.
SMALL, WHOLE = 0, 1
_LEVEL = 0.7  # of the price of a unit

# A place at which a commodity's flow must balance. Its `value` and `hand_over` price are for a unit.
NODE = np.dtype([("value", "f8"), ("hand_over", "f8"), ("volume", "f8"), ("kind", "i8")])
# The channels of one hop that have the same partners. `one` and `other` are its ends' sides of two joints.
BUNDLE = np.dtype(
    [
        *(
            (name, "i8")
            for name in ("first_arc", "end_arc", "hop", "one", "other", "circuits", "spare_units")
        ),
        ("spare_rest", "f8"),
        ("loss", "f8"),  # at least this much, if it had last bought any channel
    ]
)


class Relaxation(NamedTuple):
    """The bundles, the arcs of each from `tail` to `head`, and the multipliers.

    There is a multiplier for each node, and then one for each joint. Side 2j of joint j pays it for each
    channel, and side 2j + 1 earns it.
    """

    bundles: Array
    tail: Array
    head: Array
    nodes: Array
    price: Array  # by hop and capacity
    capacity: Array
    multiplier: Array
    demand: Array
    imbalance: Array
    direction: Array
    spread: Array
    scale: Array
    # Room for one bundle. By kind, a heap of so many `waiting` arcs, and what is `left` of the last taken.
    gain: Array
    arc: Array
    waiting: Array
    left: Array
    # By units, their least price and the number of channels that it buys.
    cover: Array
    channels: Array


class Steps(NamedTuple):
    """How the multipliers move. Bundles that would lose more than `neglect` count in one round only."""

    rounds: int
    length: float
    memory: float
    spread_memory: float
    least_spread: float
    neglect: float


@entry
def ascend(r: Relaxation, steps: Steps) -> tuple[float, int]:
    """Run some rounds. Return the bound that the first proves, and how many arcs they all looked at."""
    r = by_reference(r)
    bound, looked_at = 0.0, 0
    for round_ in range(steps.rounds):
        total = 0.0
        for k in range(len(r.multiplier)):
            r.imbalance[k] = r.demand[k]
            total += r.demand[k] * r.multiplier[k]
        for k in range(len(r.nodes)):
            r.nodes[k].value = r.multiplier[k]
        for number in range(len(r.bundles)):
            bundle = r.bundles[number]
            if round_ == 0 or bundle.loss < steps.neglect:
                total += _buy(r, number, steps.neglect)
                looked_at += bundle.end_arc - bundle.first_arc
        if round_ == 0:
            bound = total
        _move(r, steps)
    return bound, looked_at


@kernel
def _move(r: Relaxation, steps: Steps) -> None:
    """Move each multiplier by its mean imbalance, as a share of how widely that imbalance swings."""
    for k in range(len(r.multiplier)):
        volume = r.nodes[k].volume if k < len(r.nodes) else 1.0
        imbalance = r.imbalance[k] / volume
        r.direction[k] += (1 - steps.memory) * (imbalance - r.direction[k]) + 1e-30
        r.spread[k] += (1 - steps.spread_memory) * (imbalance * imbalance - r.spread[k]) + 1e-30
        r.multiplier[k] += (
            steps.length * r.scale[k] * r.direction[k] / math.sqrt(r.spread[k] + steps.least_spread)
        )


@kernel
def _buy(r: Relaxation, number: int, neglect: float) -> float:
    """Buy a bundle's best channels, and note what they carry. Return their price less their income."""
    bundle, nodes = r.bundles[number], r.nodes
    prices = r.price[bundle.hop]
    extra = _joint_price(r, bundle.one) + _joint_price(r, bundle.other)
    # Where the joints pay more than a channel costs, there may be a channel for each circuit.
    total, channels = 0.0, 0
    if extra < -prices[0]:
        total, channels, extra = bundle.circuits * (prices[0] + extra), bundle.circuits, -prices[0]
    unit_price = math.inf
    for level in range(len(prices)):
        unit_price = min(unit_price, (prices[level] + extra) / r.capacity[level])

    # Most bundles are seen not to pay from their income, or from the part of it that is above a level.
    income, above, level_gain, small, whole = 0.0, 0.0, _LEVEL * unit_price, 0, 0
    for arc in range(bundle.first_arc, bundle.end_arc):
        head = nodes[r.head[arc]]
        gain = max(head.value - head.hand_over - nodes[r.tail[arc]].value, 0.0)
        income += gain * head.volume
        above += max(gain - level_gain, 0.0) * head.volume
        r.gain[SMALL, small], r.arc[SMALL, small] = gain, arc
        r.gain[WHOLE, whole], r.arc[WHOLE, whole] = gain, arc
        small += (gain > 0) & (head.kind == SMALL)
        whole += (gain > 0) & (head.kind == WHOLE)
    least_loss = math.inf
    for level in range(len(prices)):
        least_loss = min(least_loss, prices[level] + extra - level_gain * r.capacity[level] - above)
    bundle.loss = max(least_loss, prices[0] + extra - income)
    if bundle.loss < neglect or bundle.spare_units or bundle.spare_rest:
        r.waiting[SMALL], r.waiting[WHOLE] = small, whole
        value, bought = _fill(r, number, extra, unit_price)
        total += value
        channels += bought
    for side in (bundle.one, bundle.other):
        if side:
            r.imbalance[len(nodes) + (side >> 1)] += -channels if side & 1 else channels
    return total


@inlined
def _joint_price(r: Relaxation, side: int) -> float:
    price = float(r.multiplier[len(r.nodes) + (side >> 1)])
    return -price if side & 1 else price


@kernel
def _fill(r: Relaxation, number: int, extra: float, unit_price: float) -> tuple[float, int]:
    """Choose how many units to buy for the best gains. Return price less income, and the channels bought.

    A unit holds either a share of a whole circuit or the small circuits, which may be cut to fit.
    """
    bundle, cover, counts = r.bundles[number], r.cover, (r.waiting[SMALL], r.waiting[WHOLE])
    prices = r.price[bundle.hop]
    for kind in (SMALL, WHOLE):
        r.left[kind] = 0
        for place in range(counts[kind] // 2 - 1, -1, -1):
            _sift(r, kind, place)
    earned = _next_income(r, SMALL, bundle.spare_rest)
    next_small, next_whole = _next_income(r, SMALL, 1.0), _next_income(r, WHOLE, 1.0)
    best, best_small, best_whole, channels, least_loss = -earned, 0, 0, 0, math.inf
    small = whole = 0
    while next_small or next_whole:
        if next_small > next_whole:
            earned += next_small
            small += 1
            next_small = _next_income(r, SMALL, 1.0)
        else:
            earned += next_whole
            whole += 1
            next_whole = _next_income(r, WHOLE, 1.0)
        units = max(0, small + whole - bundle.spare_units)
        if units:
            _cover(r, prices, extra, units)
        least_loss = min(least_loss, cover[units] - earned)
        if cover[units] - earned < best:
            best, best_small, best_whole, channels = cover[units] - earned, small, whole, r.channels[units]
        if units and max(next_small, next_whole) <= unit_price and unit_price * units - earned >= least_loss:
            break
    if bundle.spare_units or bundle.spare_rest:
        bundle.loss = 0
    elif small or whole:
        bundle.loss = least_loss
    for kind, room in ((SMALL, best_small + bundle.spare_rest), (WHOLE, float(best_whole))):
        for place in range(counts[kind] - 1, r.waiting[kind] - 1, -1):
            arc = r.arc[kind, place]
            taken = min(room, r.nodes[r.head[arc]].volume)
            r.imbalance[r.head[arc]] -= taken
            r.imbalance[r.tail[arc]] += taken
            room -= taken
    return best, channels


@inlined
def _cover(r: Relaxation, prices: Array, extra: float, units: int) -> None:
    """Find the cheapest channels for so many units, from those for fewer."""
    r.cover[units] = math.inf
    for level in range(len(prices)):
        rest = max(0, units - r.capacity[level])
        if r.cover[rest] + prices[level] + extra < r.cover[units]:
            r.cover[units] = r.cover[rest] + prices[level] + extra
            r.channels[units] = r.channels[rest] + 1


@kernel
def _next_income(r: Relaxation, kind: int, room: float) -> float:
    """Return what some room earns from the best gains left in a heap. Those taken go after it, best last."""
    gain, arcs, income = r.gain[kind], r.arc[kind], 0.0
    while room > 0 and (r.left[kind] or r.waiting[kind]):
        if not r.left[kind]:
            last = r.waiting[kind] = r.waiting[kind] - 1
            gain[0], gain[last] = gain[last], gain[0]
            arcs[0], arcs[last] = arcs[last], arcs[0]
            _sift(r, kind, 0)
            r.left[kind] = r.nodes[r.head[arcs[last]]].volume
        taken = min(room, r.left[kind])
        income += taken * gain[r.waiting[kind]]
        r.left[kind] -= taken
        room -= taken
    return income


@inlined
def _sift(r: Relaxation, kind: int, place: int) -> None:
    """Move a gain down its heap to where it belongs."""
    gain, arcs, count = r.gain[kind], r.arc[kind], r.waiting[kind]
    moving, arc = gain[place], arcs[place]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and gain[child + 1] > gain[child]
        if gain[child] <= moving:
            break
        gain[place], arcs[place], place = gain[child], arcs[child], child
    gain[place], arcs[place] = moving, arc

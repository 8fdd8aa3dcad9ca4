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
MOST_RESERVED = 3  # times the largest capacity. Within one of that, small circuits may take any channel.
_SPREAD_RATE = 0.05  # the weight of the latest imbalance
_TINY = 1e-30  # keeps fading numbers from becoming subnormal, which is slow

# A place at which a commodity's flow must balance. Its `value` and `hand_over` price are for a unit.
NODE = np.dtype([("value", "f8"), ("hand_over", "f8"), ("volume", "f8"), ("kind", "i8")])
# The channels of one hop that have the same partners. `one` and `other` are its ends' sides of two joints.
# Its `loss` is the least that it would have made in its last round, had it bought any channel.
BUNDLE = np.dtype(
    [(name, "i8") for name in ("first_arc", "end_arc", "hop", "one", "other", "circuits", "spare_units")]
    + [("spare_rest", "f8"), ("loss", "f8")]
)
# How an arc's route goes on past each end of its hop, as ranges that overlap unless two routes part there.
COURSE = np.dtype(
    [("size", "f8")] + [(name, "i4") for name in ("ahead", "past_ahead", "behind", "past_behind")]
)


class Relaxation(NamedTuple):
    """The bundles, the arcs of each from `tail` to `head`, and the multipliers.

    There is a multiplier for each node, and then one for each joint. Side 2j of joint j pays it for each
    channel, and side 2j + 1 earns it. If the arcs have `courses`, each channel is led by one circuit.
    """

    bundles: Array
    tail: Array
    head: Array
    courses: Array
    nodes: Array
    price: Array  # by hop, kind and capacity. Whole circuits may take any channel.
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
    # By kind and units: the `income` of the last, their least price, and the channels that it buys.
    income: Array
    cover: Array
    channels: Array
    listed: Array  # by kind, how far those are worked out
    covered: Array
    looked_at: Array  # one number, which counts the work in arcs


class Steps(NamedTuple):
    """So many `rounds`, in each of which a multiplier moves by about `length` times its scale."""

    rounds: int
    length: float
    neglect: float  # a bundle that would lose more than this is looked at in the first round only
    memory: float  # the share of each direction that the next one keeps
    least_spread: float  # the larger it is, the more a step follows the size of the imbalance
    most_imbalance: float


@entry
def ascend(r: Relaxation, steps: Steps) -> float:
    """Run some rounds. Return the bound that the first proves."""
    r = by_reference(r)
    bound, r.looked_at[0] = 0.0, 0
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
                r.looked_at[0] += bundle.end_arc - bundle.first_arc
        if round_ == 0:
            bound = total
        _move(r, steps)
    return bound


@kernel
def _move(r: Relaxation, steps: Steps) -> None:
    """Move each multiplier by its mean imbalance, as a share of how widely that imbalance swings."""
    for k in range(len(r.multiplier)):
        volume = r.nodes[k].volume if k < len(r.nodes) else 1.0
        imbalance = min(max(r.imbalance[k] / volume, -steps.most_imbalance), steps.most_imbalance)
        r.direction[k] += (1 - steps.memory) * (imbalance - r.direction[k]) + _TINY
        r.spread[k] += _SPREAD_RATE * (imbalance * imbalance - r.spread[k]) + _TINY
        r.multiplier[k] += (
            steps.length * r.scale[k] * r.direction[k] / math.sqrt(r.spread[k] + steps.least_spread)
        )


@kernel
def _buy(r: Relaxation, number: int, neglect: float) -> float:
    """Buy a bundle's best channels, and note what they carry. Return their price less their income."""
    bundle, nodes = r.bundles[number], r.nodes
    prices = r.price[bundle.hop, WHOLE]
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
        for kind in (SMALL, WHOLE):
            r.left[kind] = r.listed[kind] = r.covered[kind] = 0
            for place in range(r.waiting[kind] // 2 - 1, -1, -1):
                _sift(r, kind, place)
        if len(r.courses):
            return _lead_channels(r, prices)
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

    A unit holds either a share of a whole circuit or the small circuits, which may be cut to fit. Where
    those need dearer channels, each number of `reserved` units of such channels is tried.
    """
    bundle, counts = r.bundles[number], (r.waiting[SMALL], r.waiting[WHOLE])
    prices, spare = r.price[bundle.hop], bundle.spare_units
    most_reserved = MOST_RESERVED * r.capacity[-1] if prices[SMALL, -1] > prices[WHOLE, -1] else 0
    in_rest = _next_income(r, SMALL, bundle.spare_rest)
    best, best_small, best_whole, channels, least_loss = -in_rest, 0, 0, 0, math.inf
    for reserved in range(most_reserved + 1):
        paid = _cover(r, SMALL, prices, extra, reserved)
        if reserved < most_reserved and paid == _cover(r, SMALL, prices, extra, reserved + 1):
            continue
        small, whole, earned = 0, 0, in_rest
        while True:
            has_room = reserved + r.capacity[-1] > most_reserved or small < spare + reserved
            next_small, next_whole = _unit_income(r, SMALL, small) * has_room, _unit_income(r, WHOLE, whole)
            units, gain = max(0, small + whole - spare - reserved), max(next_small, next_whole)
            if not gain or (
                units and gain <= unit_price and paid + unit_price * units - earned >= least_loss
            ):
                break
            earned += gain
            small += next_small > next_whole
            whole += next_small <= next_whole
            units = max(0, small + whole - spare - reserved)
            loss = paid + _cover(r, WHOLE, prices, extra, units) - earned
            least_loss = min(least_loss, loss)
            if loss < best:
                best, best_small, best_whole = loss, small, whole
                channels = r.channels[SMALL, reserved] + r.channels[WHOLE, units]
        if not _unit_income(r, SMALL, small) and reserved >= small + r.capacity[-1]:
            break
    if spare or bundle.spare_rest:
        bundle.loss = 0
    elif least_loss < math.inf:
        bundle.loss = least_loss
    for kind, room in ((SMALL, best_small + bundle.spare_rest), (WHOLE, float(best_whole))):
        for place in range(counts[kind] - 1, r.waiting[kind] - 1, -1):
            arc = r.arc[kind, place]
            taken = min(room, r.nodes[r.head[arc]].volume)
            _carry(r, arc, taken)
            room -= taken
    return best, channels


@kernel
def _lead_channels(r: Relaxation, prices: Array) -> float:
    """Let each circuit lead its best channel, if that pays. Return their price less their income."""
    count, gains, arcs, joining, total = r.waiting[SMALL], r.gain[SMALL], r.arc[SMALL], r.arc[WHOLE], 0.0
    _next_income(r, SMALL, math.inf)  # which puts the gains in rising order
    for place in range(count):
        leader = arcs[place]
        size, joined = r.courses[leader].size, _list_joining(r, leader, count)
        volume, income, level, best, room = size, gains[place] * size, 0, 0.0, 0.0
        while level < len(prices) and r.capacity[level] < size:
            level += 1
        for k in range(joined):
            gain, more = gains[joining[k]], _volume_beside(r, arcs[joining[k]], leader)
            volume += more
            income += gain * more
            while level < len(prices) and r.capacity[level] <= volume:
                loss = prices[level] - income + gain * (volume - r.capacity[level])
                if loss < best:
                    best, room = loss, r.capacity[level] - size
                level += 1
        if level < len(prices) and prices[level] - income < best:
            best, room = prices[level] - income, volume - size
        if best < 0:
            channels = r.nodes[r.head[leader]].volume / size
            total += channels * best
            _carry(r, leader, channels * size)
            for k in range(joined):
                taken = min(room, _volume_beside(r, arcs[joining[k]], leader))
                _carry(r, arcs[joining[k]], channels * taken)
                room -= taken
    return total


@inlined
def _list_joining(r: Relaxation, leader: int, count: int) -> int:
    """List the places of the best gains that may join a leader, while there is room. Return how many."""
    own, arcs, joining = r.courses[leader], r.arc[SMALL], r.arc[WHOLE]
    joined, room, place = 0, r.capacity[-1] + own.size, count
    while place > 0 and room > 0:
        place -= 1
        other = r.courses[arcs[place]]
        may = arcs[place] >= leader
        may &= (other.ahead < own.past_ahead) & (own.ahead < other.past_ahead)
        may &= (other.behind < own.past_behind) & (own.behind < other.past_behind)
        if may:
            joining[joined] = place
            joined += 1
            room -= r.nodes[r.head[arcs[place]]].volume
    r.looked_at[0] += (count - place) // 4
    return joined


@inlined
def _volume_beside(r: Relaxation, arc: int, leader: int) -> float:
    return float(r.nodes[r.head[arc]].volume - r.courses[arc].size * (arc == leader))


@inlined
def _carry(r: Relaxation, arc: int, volume: float) -> None:
    r.imbalance[r.head[arc]] -= volume
    r.imbalance[r.tail[arc]] += volume


@inlined
def _cover(r: Relaxation, kind: int, prices: Array, extra: float, units: int) -> float:
    """Return the least price of so many units for a kind. It follows from that of one fewer."""
    cover = r.cover[kind]
    if units > r.covered[kind]:
        r.covered[kind], cover[units] = units, math.inf
        for level in range(len(r.capacity)):
            rest = max(0, units - r.capacity[level])
            if cover[rest] + prices[kind, level] + extra < cover[units]:
                cover[units] = cover[rest] + prices[kind, level] + extra
                r.channels[kind, units] = r.channels[kind, rest] + 1
    return float(cover[units])


@inlined
def _unit_income(r: Relaxation, kind: int, unit: int) -> float:
    """Return what a unit earns from one kind, after the better ones. Each is first asked for in its turn."""
    if unit == r.listed[kind]:
        r.income[kind, unit] = _next_income(r, kind, 1.0)
        r.listed[kind] += 1
    return float(r.income[kind, unit])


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

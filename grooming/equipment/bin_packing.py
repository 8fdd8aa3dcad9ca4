"""Packing the circuits of one route into the cheapest channels: bin packing, with bins of several sizes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from grooming.solving.allowance import Allowance

_MOST_BRANCHES = 5_000
_MOST_PATTERNS = 400
_UNEVEN_SECONDS = 1.0  # counted work that HiGHS may spend on all the cases that do not pack evenly


class Bin(NamedTuple):
    """A kind of channel."""

    capacity: int
    price: float


class Packing(NamedTuple):
    """The sizes that go in each channel, what the channels cost, and a cost that no packing is below."""

    contents: list[list[int]]
    cost: float
    bound: float


class Packer:
    """Packs circuits into channels of these capacities. Like cases are solved once."""

    def __init__(self, capacity: Sequence[int]) -> None:
        self._capacity = capacity
        self._allowance = Allowance(_UNEVEN_SECONDS, timed=False)
        self._known: dict[tuple[tuple[int, ...], tuple[float, ...]], Packing] = {}

    def packing(self, sizes: Iterable[int], prices: Sequence[float]) -> Packing:
        """Return the packing of some circuits' sizes, given the price of each capacity. It may be inf."""
        case = tuple(sorted(sizes, reverse=True)), tuple(prices)
        if case not in self._known:
            levels = zip(self._capacity, prices, [*prices[1:], math.inf], strict=True)
            bins = [Bin(room, price) for room, price, above in levels if price < above]
            fits = bins and case[0][0] <= bins[-1].capacity
            self._known[case] = (
                pack(case[0], bins, self._allowance) if fits else Packing([], math.inf, math.inf)
            )
        return self._known[case]


def pack(sizes: Sequence[int], bins: Sequence[Bin], allowance: Allowance) -> Packing:
    """Return a packing of the sizes, the largest first, into `bins` of rising capacity and price.

    It is the optimum if each size divides the next, or if the allowance lets HiGHS try every way to
    fill a bin.
    """
    counts = Counter(sizes)
    chosen, bound = _cover(counts, bins)
    contents, left = _fill(counts, chosen)
    while left:
        more, left = _fill(left, _cover(left, bins)[0])
        contents += more
    best = _priced(contents, bins, bound)
    if best.cost > bound:
        for kind in bins:
            if kind.capacity >= sizes[0]:
                alike = _priced(_fill(counts, [kind] * len(sizes))[0], bins, bound)
                best = min(best, alike, key=lambda packing: packing.cost)
    return _by_patterns(counts, bins, best, allowance) if best.cost > bound and allowance.left else best


def _priced(contents: list[list[int]], bins: Sequence[Bin], bound: float) -> Packing:
    prices = (next(kind.price for kind in bins if kind.capacity >= load) for load in map(sum, contents))
    return Packing(contents, math.fsum(prices), bound)


def _cover(counts: Counter[int], bins: Sequence[Bin]) -> tuple[list[Bin], float]:
    """Return the cheapest bins, largest first, with room for all circuits of each size and above.

    Any packing has such room, so their price, or a lower one if the search is cut short, is a bound.
    """
    needs, units, volume, unit = [], [], 0, 0
    for size in sorted(counts, reverse=True):
        volume, unit = volume + size * counts[size], math.gcd(unit, size)
        needs.append(volume)
        units.append((size, unit))
    rooms = [[k.capacity // unit * unit * (k.capacity >= size) for size, unit in units] for k in bins]

    def least(kinds: int, needs: list[int]) -> float:
        """Return a bound on the price of meeting the needs with the smallest so many kinds."""
        most = 0.0
        for row, need in enumerate(needs):
            if need > 0:
                usable = [(bins[k].price, rooms[k][row]) for k in range(kinds) if rooms[k][row]]
                step = math.gcd(*(room for _, room in usable)) or 1
                need = -(-need // step) * step
                most = max(most, min((price * need / room for price, room in usable), default=math.inf))
        return most

    best: list[Bin] = []
    best_price, branches = math.inf, 0
    pending: list[tuple[float, float, int, list[int], tuple[int, ...]]] = [(0.0, 0.0, len(bins), needs, ())]
    while pending and (branches < _MOST_BRANCHES or not best):
        bound, price, kinds, unmet, numbers = pending.pop()
        if bound >= best_price:
            continue
        if max(unmet) <= 0:
            best = [kind for kind, n in zip(bins[::-1], numbers, strict=False) for _ in range(n)]
            best_price = price
            continue
        room, options = rooms[kinds - 1], []
        most = max((-(-need // r) for need, r in zip(unmet, room, strict=True) if r), default=0)
        for n in range(max(most, 0) + 1):
            rest = [need - n * r for need, r in zip(unmet, room, strict=True)]
            paid = price + n * bins[kinds - 1].price
            options.append((paid + least(kinds - 1, rest), paid, kinds - 1, rest, (*numbers, n)))
        branches += len(options)
        pending += sorted(options, key=lambda option: -option[0])
    return best, min([best_price, *(option[0] for option in pending)])


def _fill(counts: Counter[int], bins: Sequence[Bin]) -> tuple[list[list[int]], Counter[int]]:
    """Fill each bin in turn with the largest circuits that fit. Return the contents, and what is left."""
    left, contents = Counter(dict(sorted(counts.items(), reverse=True))), []
    for room, _ in bins:
        content: list[int] = []
        for size in left:
            taken = min(left[size], room // size)
            content += [size] * taken
            left[size], room = left[size] - taken, room - taken * size
        if content:
            contents.append(content)
            left = +left
    return contents, left


def _patterns(wanted: Sequence[tuple[int, int]], room: int) -> Iterator[tuple[int, ...]]:
    """Yield how many of each size a bin can take, always with as many of the last as fit."""
    (size, count), rest = wanted[0], wanted[1:]
    most = min(count, room // size)
    if not rest:
        yield (most,)
        return
    for taken in range(most, -1, -1):
        yield from ((taken, *others) for others in _patterns(rest, room - taken * size))


def _by_patterns(counts: Counter[int], bins: Sequence[Bin], known: Packing, allowance: Allowance) -> Packing:
    """Return the better of a known packing and that of Gilmore and Gomory's model, if that is small."""
    from grooming.solving.branching import branch_and_bound
    from grooming.solving.linear import Model

    wanted = sorted(counts.items(), reverse=True)
    every = ((kind, pattern) for kind in bins for pattern in _patterns(wanted, kind.capacity))
    if len(wanted) > _MOST_PATTERNS or len(ways := list(islice(every, _MOST_PATTERNS))) == _MOST_PATTERNS:
        return known
    model = Model()
    for kind, _ in ways:
        model.variable(cost=kind.price, whole=True)
    for row, (_, count) in enumerate(wanted):
        model.at_least(count, {k: pattern[row] for k, (_, pattern) in enumerate(ways) if pattern[row]})
    found = branch_and_bound(model, None, -math.inf, allowance)
    left, contents = counts.copy(), []
    for way, times in (found.values or {}).items():
        for _ in range(times):
            taken = Counter({size: n for (size, _), n in zip(wanted, ways[way][1], strict=True)}) & left
            left -= taken
            contents += [list(taken.elements())] if taken else []
    bound = max(known.bound, found.bound)
    packing = known if left else min(known, _priced(contents, bins, bound), key=lambda each: each.cost)
    return packing._replace(bound=min(bound, packing.cost))

"""Putting a bundle back by the cheapest chain of trunks: a shortest path over its stops.

Stop j has two labels. Label 2j arrives on a trunk with no other rider, so it can go on to another such
for nothing. Label 2j + 1 has paid to be handed to any trunk that is free to take it. An end that is
tied to a partner gets a label of its own, which leads only there.
"""

import math

from grooming.equipment.kernels.edits import board, tier_for
from grooming.equipment.kernels.state import FAVOUR, NONE, OTN, Array, State, Tables
from grooming.solving.compiler import inlined, kernel

# Ties go to the chain of fewer trunks, whatever the rounding.
_TIE = 1 + 1e-12
_FINITE = 1e300
_MOST_TRUNKS_A_LEG = 24  # that are looked at, the newest first: under adm, a busy leg has thousands with room
_NEXT_TO_NOTHING = 1e-6  # a factor that leaves an infinite price infinite


@kernel
def insert(s: State, t: Tables, bundle: Array, ceiling: float, foresight: float) -> bool:
    """Board a bundle, unless that costs more than `ceiling`. Return whether it was done.

    `foresight` is the share of a trunk's price that is judged by the Gb/s, as if others will fill it.
    """
    leg, group = bundle.leg, t.group[t.circuit_at[s.pieces[bundle.first].stop]]
    first, last = t.first_choice[group], t.first_choice[group + 1]
    if bundle.whole and last > first + 1:
        least = math.inf
        for choice in range(first, last):
            label = _cheapest(s, t, bundle, t.choices[choice], min(ceiling, least), foresight)
            if label and s.labels[label].cost * _TIE < least:
                leg, least = t.choices[choice], s.labels[label].cost
    label = _cheapest(s, t, bundle, leg, ceiling, foresight)
    if not label:
        return False
    steps = reached = t.steps[leg >> 1]
    while reached:
        step, number = s.labels[label], bundle.first
        end = step.end
        while number:
            piece = s.pieces[number]
            stop = piece.stop + (steps - reached if piece.backward else step.start)
            end = board(s, t, stop, end and end ^ piece.backward, step.leg ^ piece.backward) ^ piece.backward
            if bundle.whole:
                s.circuits[t.circuit_at[stop]].route = leg
            number = piece.next
        label, reached = step.before, step.start
    return True


@kernel
def _cheapest(s: State, t: Tables, bundle: Array, whole: int, ceiling: float, foresight: float) -> int:
    """Return the last label of the cheapest chain along a leg, or 0 if none is within the ceiling."""
    size, steps, tally = bundle.size, t.steps[whole >> 1], s.tally[0]
    tiers, tier, ceiling = len(t.capacity), tier_for(t, size), min(ceiling, _FINITE)
    tally.labels = 2 * steps + 2
    tally.work += 10 + steps * (steps + 5) // 2
    leg = whole
    for j in range(steps, 0, -1):
        s.ahead[j], leg = leg, t.without_last[leg]
        s.labels[2 * j].cost = s.labels[2 * j + 1].cost = math.inf
    s.labels[0].cost, s.labels[1].cost = math.inf, math.inf if bundle.before else 0.0
    if bundle.before:
        _arrive(s, t, bundle.before, 0, size, 0.0, 0, 0, 0)
    for i in range(steps):
        alone = 2 * i if s.labels[2 * i].cost < s.labels[2 * i + 1].cost else 2 * i + 1
        so_far, handed = s.labels[alone].cost * _TIE, i > 0 or bundle.before > 0
        for j in range(i + 1, steps + 1):
            leg = s.ahead[j]
            s.ahead[j] = t.without_first[leg]
            if leg >> 1 == tally.barred:
                continue
            onward = size if j < steps or bundle.after else 0
            by_rate, by_price = foresight * size * t.rate[leg >> 1], 1 - foresight
            if leg >> 1 == tally.favoured:
                by_rate, by_price = FAVOUR * size * t.rate[leg >> 1], _NEXT_TO_NOTHING
            total = so_far + by_price * t.price[(leg >> 1) * tiers + tier] + by_rate
            if total < s.labels[2 * j].cost and total <= ceiling:
                _arrive_alone(s, t, 0, j, onward, total, i, alone, leg)
            first = number = s.first_trunk[leg >> 1]
            for _ in range(_MOST_TRUNKS_A_LEG):
                if not number or s.trunks[number].full:
                    break
                trunk, end = s.trunks[number], 2 * number + (leg & 1)
                number = 0 if trunk.next == first else trunk.next
                tally.work += 3
                if trunk.load + size > trunk.limit:
                    continue
                if not trunk.riders:
                    if so_far <= min(s.labels[2 * j].cost, ceiling):
                        _arrive_alone(s, t, end, j, onward, so_far, i, alone, leg)
                    continue
                label, total = _enter(s, t, end, i, handed)
                total += by_rate
                if trunk.load + size > trunk.capacity:
                    dearer = t.price[(leg >> 1) * tiers + tier_for(t, trunk.load + size)]
                    total += by_price * (dearer - trunk.price)
                if total <= ceiling:
                    _arrive(s, t, end ^ 1, j, onward, total, i, label, leg)
    label, total = 2 * steps + 1, s.labels[2 * steps + 1].cost
    if bundle.after:
        label, total = _enter(s, t, bundle.after, steps, True)
    return int(label) if total <= ceiling else 0


@inlined
def _toll(t: Tables, level: int, load: int) -> float:
    """Return the price of switching a load at a site."""
    return 0.0 if not load else math.inf if level == NONE else load * t.switching_price


@inlined
def _enter(s: State, t: Tables, own: int, stop: int, handed: int) -> tuple[int, float]:
    """Return the best label from which to board a trunk that has riders, and the cost once aboard."""
    end = s.ends[own]
    label, total = 2 * stop + 1, s.labels[2 * stop + 1].cost
    if end.partner:
        if handed and end.level != OTN:
            total = math.inf
        elif end.twin:
            total += _toll(t, end.level, s.trunks[own >> 1].load)
        tied = s.labels[end.label]
        if end.label < s.tally[0].labels and tied.onto == own and tied.cost <= total:
            label, total = end.label, tied.cost
    return label, total


@inlined
def _arrive(
    s: State, t: Tables, own: int, stop: int, onward: int, total: float, start: int, before: int, leg: int
) -> None:
    """Label the ways on from the end of a trunk that has riders. `onward` is 0 where the circuit ends."""
    end, tally = s.ends[own], s.tally[0]
    tied = onward > 0 and end.partner > 0 and end.level != OTN
    if onward and (tied or end.twin) and tally.labels < t.most_labels:
        toll = 0.0 if end.twin else _toll(t, end.level, onward)
        _label(s, tally.labels, total + toll, start, before, own ^ 1, leg)
        s.labels[tally.labels].onto, s.ends[end.partner].label = end.partner, tally.labels
        tally.labels += 1
    if not tied:
        total += _toll(t, end.level, onward + (s.trunks[own >> 1].load if end.twin else 0))
        if total < s.labels[2 * stop + 1].cost:
            _label(s, 2 * stop + 1, total, start, before, own ^ 1, leg)


@inlined
def _arrive_alone(
    s: State, t: Tables, end: int, stop: int, onward: int, total: float, start: int, before: int, leg: int
) -> None:
    _label(s, 2 * stop, total, start, before, end, leg)
    total += _toll(t, t.level[t.source[leg ^ 1]], onward)
    if total < s.labels[2 * stop + 1].cost:
        _label(s, 2 * stop + 1, total, start, before, end, leg)


@inlined
def _label(s: State, number: int, total: float, start: int, before: int, end: int, leg: int) -> None:
    label = s.labels[number]
    label.cost, label.start, label.before, label.end, label.leg, label.onto = (
        total,
        start,
        before,
        end,
        leg,
        0,
    )

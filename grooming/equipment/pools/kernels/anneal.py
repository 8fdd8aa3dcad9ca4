"""Simulated annealing over pools."""

import math

from grooming.equipment.kernels.params import MoveParams
from grooming.equipment.kernels.state import FAVOUR, Array, Tables, random_share
from grooming.equipment.kernels.walks import next_bundle
from grooming.equipment.pools.kernels.moves import lift_some
from grooming.equipment.pools.kernels.state import Pools, add_load, energy_at
from grooming.solving.compiler import entry, inlined, kernel
from grooming.solving.intrinsics import by_reference


@entry
def anneal_pools(s: Pools, t: Tables, p: MoveParams, work: int, temperature: float) -> None:
    """Do so much work under the present curves."""
    s, t, p = by_reference(s), by_reference(t), by_reference(p)
    tally = s.tally[0]
    for stop in range(0 if tally.work else len(s.stops)):  # the first call links the riders
        if s.stops[stop].departs:
            _board(s, t, stop, s.stops[stop].departs - 1)
    for leg in range(len(s.pools)):
        s.pools[leg].energy = energy_at(s, s.pools[leg].row, s.pools[leg].load)
    work += tally.work
    while tally.work < work:
        tally.moves += 1
        tally.work += 40
        tally.change = tally.edits = tally.pieces = tally.bundles = 0
        tally.noise = p.noise * temperature / 256
        lift_some(s, t, p)
        if _put_back(s, t, -temperature * math.log(random_share(s))):
            _keep(s, t)
        else:
            for k in range(tally.edits - 1, -1, -1):
                edit = s.edits[k]
                s.pools[edit.leg >> 1].load, s.pools[edit.leg >> 1].energy = edit.load, edit.energy


@inlined
def _put_back(s: Pools, t: Tables, threshold: float) -> bool:
    """Add the bundles to the loads by rank. Give up as soon as the energy has risen past the threshold."""
    tally = s.tally[0]
    for _ in range(tally.bundles):
        bundle = s.bundles[next_bundle(s)]
        bundle.steps = t.steps[bundle.leg >> 1]
        if bundle.whole and t.first_choice[bundle.whole] > t.first_choice[bundle.whole - 1] + 1:
            least = math.inf
            for choice in range(t.first_choice[bundle.whole - 1], t.first_choice[bundle.whole]):
                total = _cheapest(s, t, bundle, t.choices[choice])
                if total < least:
                    bundle.leg, least = t.choices[choice], total
        if _cheapest(s, t, bundle, bundle.leg) == math.inf:
            return False
        stop, bundle.first_edit = t.steps[bundle.leg >> 1], tally.edits
        while stop:
            add_load(s, s.labels[stop].leg, bundle.size)
            stop = s.labels[stop].start
            tally.change += s.labels[stop].toll
        bundle.last_edit = tally.edits
        if tally.change > threshold:
            return False
    return True


@kernel
def _cheapest(s: Pools, t: Tables, bundle: Array, leg: int) -> float:
    """Label the cheapest chain of pools along a leg, and return what it seems to cost."""
    tally, labels = s.tally[0], s.labels
    size, largest, steps = bundle.size, bundle.largest, t.steps[leg >> 1]
    favoured, barred, noise, salt = tally.favoured, tally.barred, tally.noise, tally.random | 1
    tally.work += 6 + steps * (steps + 5) // 2
    for j in range(steps, 0, -1):
        label = labels[j]
        label.ahead, label.cost, label.toll = leg, math.inf, size * s.toll[t.source[leg ^ 1]]
        leg = t.without_last[leg]
    for i in range(steps):
        so_far = labels[i].cost + labels[i].toll
        for j in range(i + 1, steps + 1):
            label = labels[j]
            leg = label.ahead
            label.ahead, pool = t.without_first[leg], s.pools[leg >> 1]
            price = energy_at(s, pool.row, pool.load + size) - pool.energy
            if leg >> 1 == favoured:
                price = min(price, FAVOUR * size * s.rate[leg >> 1])
            # The noise is one of 256 amounts, the same for a leg throughout a move.
            total = so_far + price + noise * ((leg >> 1) * salt >> 12 & 255)
            if total < label.cost and largest <= pool.limit and leg >> 1 != barred:
                label.cost, label.start, label.leg = total, i, leg
    return float(labels[steps].cost)


@inlined
def _keep(s: Pools, t: Tables) -> None:
    """Move each piece from its old rides to its bundle's new ones."""
    for k in range(s.tally[0].bundles):
        bundle = s.bundles[k]
        number, steps = bundle.first, t.steps[bundle.leg >> 1]
        while number:
            piece = s.pieces[number]
            stop, number = piece.stop, piece.next
            while stop < piece.stop + bundle.steps:
                stop = _alight(s, t, stop)
            if bundle.whole:
                s.circuits[t.circuit_at[piece.stop]].route = bundle.leg
            reached = steps
            for edit in range(bundle.first_edit, bundle.last_edit):
                leg = s.edits[edit].leg
                start = reached - t.steps[leg >> 1]
                _board(
                    s, t, piece.stop + (steps - reached if piece.backward else start), leg ^ piece.backward
                )
                reached = start


@kernel
def _board(s: Pools, t: Tables, stop: int, leg: int) -> None:
    """Put a stop in the ring of a leg's riders."""
    here, pool = s.stops[stop], s.pools[leg >> 1]
    here.departs, s.stops[stop + t.steps[leg >> 1]].boarded = leg + 1, stop
    here.next, here.previous = pool.first_rider or stop, s.stops[pool.first_rider].previous or stop
    s.stops[here.next].previous = s.stops[here.previous].next = pool.first_rider = stop
    s.tally[0].work += 8


@inlined
def _alight(s: Pools, t: Tables, stop: int) -> int:
    """Take a stop out of its ring, and return the stop that it led to."""
    here = s.stops[stop]
    leg, here.departs = here.departs - 1 >> 1, 0
    s.stops[here.next].previous, s.stops[here.previous].next = here.previous, here.next
    s.pools[leg].first_rider = 0 if here.next == stop else here.next
    return int(stop + t.steps[leg])

"""A heap of one leg's `offers`, with the number of the arc that is `offering` each."""

from typing import Any

import numpy as np

from grooming.solving.compiler import inlined, kernel

Array = Any

# `volume` is the Gb/s of all the commodity's circuits, and `toll` is by the Gb/s.
ARC = np.dtype([("volume", "f8"), ("toll", "f8"), ("tail", "i4"), ("head", "i4")])


@inlined
def gather(
    arcs: Array, potential: Array, offers: Array, offering: Array, first: int, end: int
) -> tuple[int, float]:
    """List the offers above zero of some arcs. Return how many, and the income if all were taken.

    An arc offers, for each Gb/s, the rise in potential along it less its toll.
    """
    count, income = 0, 0.0
    for number in range(first, end):
        arc = arcs[number]
        offer = max(potential[arc.head] - potential[arc.tail] - arc.toll, 0.0)
        offers[count], offering[count] = offer, number
        count, income = count + (offer > 0), income + offer * arc.volume
    return count, income


@inlined
def heapify(offers: Array, offering: Array, count: int) -> None:
    """Make a heap of the first so many offers."""
    for place in range(count // 2 - 1, -1, -1):
        _sift(offers, offering, place, count)


@inlined
def take_best(offers: Array, offering: Array, count: int) -> None:
    """Move the best of a heap of so many to its last place, and leave a heap of the rest."""
    last = count - 1
    offers[0], offers[last] = offers[last], offers[0]
    offering[0], offering[last] = offering[last], offering[0]
    _sift(offers, offering, 0, last)


@kernel
def _sift(offers: Array, offering: Array, place: int, count: int) -> None:
    """Move an offer down the heap to where it belongs."""
    offer, number = offers[place], offering[place]
    while 2 * place + 1 < count:
        left = 2 * place + 1
        child = left + 1 if left + 1 < count and offers[left + 1] > offers[left] else left
        if offers[child] <= offer:
            break
        offers[place], offering[place], place = offers[child], offering[child], child
    offers[place], offering[place] = offer, number

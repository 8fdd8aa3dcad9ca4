"""Packing one route's circuits, against every possible packing."""

import random
from itertools import product

import pytest

from grooming.equipment.bin_packing import Bin, pack
from grooming.solving.allowance import Allowance


@pytest.mark.parametrize("seed", range(60))
def test_packing_one_route(seed):
    rng = random.Random(seed)
    sizes = sorted(rng.choices(rng.choice([[10, 50, 100, 400], [40, 65, 100, 130]]), k=rng.randint(1, 6)))[
        ::-1
    ]
    bins = [
        Bin(100, rng.randint(40, 60)),
        Bin(rng.choice([150, 200]), rng.randint(61, 110)),
        Bin(400, rng.randint(111, 220)),
    ]

    def cost(places):
        loads = [
            sum(size for size, place in zip(sizes, places, strict=True) if place == k) for k in set(places)
        ]
        return sum(next((kind.price for kind in bins if kind.capacity >= load), 1e9) for load in loads)

    optimum = min(map(cost, product(*(range(k + 1) for k in range(len(sizes))))))
    quick, exact = (pack(sizes, bins, Allowance(seconds, timed=False)) for seconds in (0, 1))
    assert sorted(size for content in exact.contents for size in content) == sizes[::-1]
    assert exact.bound == pytest.approx(optimum) == exact.cost
    assert quick.bound <= optimum <= quick.cost
    if all(400 % size == 0 and size != 40 for size in sizes):
        assert quick.bound == quick.cost

"""Designs and bounds against every possible design, on small seeded tasks."""

import random
from dataclasses import replace
from itertools import product

import pytest

from grooming.equipment.bin_packing import Bin, pack
from grooming.equipment.groom import groom, improve
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from tests.equipment.brute_force import (
    ARCHITECTURES,
    check,
    optima,
    random_task,
    under,
    with_lit,
)

QUICK = Effort(time_limit=0)


def assert_optimal_and_bounded(task, switching, optimum):
    task = under(task, switching)
    quick, searched = groom(task, QUICK), groom(task, Effort())
    assert quick.lower_bound <= optimum + 1e-9 <= check(quick.design) + 2e-9
    assert check(searched.design) == pytest.approx(optimum)
    assert searched.lower_bound <= optimum + 1e-9
    return searched


@pytest.mark.parametrize("seed", range(24))
def test_new_networks(seed):
    task = random_task(seed)
    best = optima(task)
    for switching in ARCHITECTURES:
        searched = assert_optimal_and_bounded(task, switching, best[switching])
        assert searched.muxponder_cost >= best["none"] - 1e-9
        assert searched.lower_bound >= 0.75 * best[switching]


@pytest.mark.parametrize("seed", range(36))
def test_beside_lit_channels(seed):
    rng, switching = random.Random(seed), ARCHITECTURES[seed % 3]
    task = under(random_task(seed, circuits=6), switching)
    before = improve(replace(task, circuits=task.circuits[2:]), QUICK)
    again = replace(rng.choice(before.circuits), id="again", rides=())
    task = with_lit(replace(task, circuits=[*task.circuits[:2], again]), before, rng)
    assert_optimal_and_bounded(task, switching, optima(task)[switching])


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

"""With a line that is free and loses nothing, the line's own choice of cards must match the grooming's."""

import random

import pytest

import grooming
from grooming import Demand
from tests.equipment.line.line_cases import chain, write_catalogue


def random_cards(rng):
    def card(part, price, line_ports, cages, **abilities):
        cages = [{"count": cages, "gbps": [10]}]
        prices = {"price": price + 100 * rng.randrange(5), "line_ports": line_ports}
        return {"part": part, "modes": ["slow", "fast"], "cages": cages, **prices, **abilities}

    mode = {"reach_km": rng.choice((50, 90)), "width_ghz": 50}
    return {
        "grid": "dwdm100",
        "switching_price_per_gbps": rng.choice((0, 5)),
        "client_ports": [{"gbps": 10, "price": rng.choice((20, 150))}],
        "modes": [
            mode | {"name": "slow", "gbps": 10, "price": 300, "router": rng.random() < 0.3},
            mode | {"name": "fast", "gbps": 20, "price": rng.choice((400, 700))},
        ],
        "cards": [
            card("ONE", 400, 1, 2),
            card("TWO", 700, 2, rng.choice((1, 3)), regenerates=True),
            card("SWITCH", 1000, 3, 2, switches=True, slots=rng.choice((1, 2))),
        ],
        "shelves": [{"part": "SHELF", "price": 300, "slots": 2}] * rng.getrandbits(1),
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_free_line_adds_nothing_to_the_order_or_to_its_bound(seed, tmp_path):
    rng = random.Random(seed)
    parts, network = random_cards(rng), chain(*[None] * 3, ring=rng.random() < 0.5)
    demands = [Demand(*rng.sample(list(network.site), 2), gbps=10) for _ in range(rng.randint(2, 3))]
    free = {"roadms": [{"part": "DEGREE", "price": 0, "drop_db": 0, "express_db": 0}]}
    without, on_line = (
        grooming.plan(network, demands, equipment=write_catalogue(tmp_path, each))
        for each in (parts, parts | free)
    )
    assert max(without.lower_bound, on_line.lower_bound) <= on_line.cost <= without.cost

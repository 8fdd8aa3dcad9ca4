"""Random networks and catalogues with everything at once. The verifier judges each plan and each bound."""

import random
from dataclasses import replace

import pytest

import grooming
from grooming import Demand, Link, Network, Site
from grooming.equipment.line.search import LineSearch
from tests.equipment.line.line_cases import write_catalogue


def random_catalogue(rng):
    def mode(name, gbps, price):
        budget = {"budget_db": rng.choice((18, 22, 26))} if rng.random() < 0.9 else {}
        reach, width = rng.choice((90, 400)), rng.choice((50, 75))
        return {"name": name, "gbps": gbps, "reach_km": reach, "width_ghz": width, "price": price, **budget}

    def some(*entries):
        return [entry | {"slots": rng.choice((0, 1))} for entry in entries if rng.random() < 0.7]

    parts = {
        "margin_db": rng.choice((0, 2)),
        "protection_switch_price": 250,
        "switching_price_per_gbps": rng.choice((0, 5)),
        "client_ports": [{"gbps": 10, "price": 40}, {"gbps": 100, "price": 200}],
        "modes": [mode("10G", 10, 300) | {"router": rng.random() < 0.5}, mode("100G", 100, 1500)],
        "filters": some(
            {"part": "F1", "price": 150, "channels": 1, "drop_db": 1, "express_db": 0.7},
            {"part": "F4", "price": 400, "channels": 4, "drop_db": 2, "express_db": 1.2},
            {"part": "F8", "price": 600, "channels": 8, "drop_db": 3},
        ),
        "roadms": some({"part": "R", "price": rng.choice((700, 9000)), "drop_db": 5, "express_db": 4}),
        "amplifiers": some(
            {"part": "A15", "price": 900, "gain_db": 15}, {"part": "A25", "price": 1600, "gain_db": 25}
        ),
    }
    if rng.random() < 0.5:
        cages = [{"count": 4, "gbps": [10]}, {"count": 2, "gbps": [10, 100]}]
        card = {"modes": ["10G", "100G"], "cages": cages}
        parts["cards"] = [
            card | {"part": "C1", "price": 800, "line_ports": 1},
            card | {"part": "C2", "price": 1300, "line_ports": 2, "regenerates": True},
            card | {"part": "C4", "price": 2500, "line_ports": 4, "switches": True, "slots": 2},
        ]
    if rng.random() < 0.5:
        parts["shelves"] = [
            {"part": "S2", "price": 300, "slots": 2},
            {"part": "S6", "price": 700, "slots": 6},
        ]
    return parts


def random_network(rng, has_roadms):
    names = "ABCDEF"[: rng.randint(3, 6)]
    hops = {*zip(names, names[1:] + "A", strict=True), ("A", rng.choice(names[1:-1]))}
    nodes = [None] * 6 + ["filters"] + ["roadm"] * has_roadms
    return Network(
        [Site(name, node=rng.choice(nodes)) for name in names],
        [
            Link(
                *hop,
                rng.choice((5, 20, 40, 80)),
                fibre_pairs=rng.choice((None, 1, 2)),
                loss_db=rng.choice((None, None, 4, 12, 33)),
                price=rng.choice((None, 300)),
            )
            for hop in sorted(hops)
        ],
    )


def random_demands(rng, network, kinds):
    return [
        Demand(
            *rng.sample(list(network.site), 2),
            count=rng.choice((1, 1, 3)),
            gbps=rng.choice((10, 10, 100)),
            protection=rng.choice((False,) * 8 + kinds),
            hand_off=rng.choice((None, None, None, "port")),
        )
        for _ in range(rng.randint(1, 6))
    ]


@pytest.mark.parametrize("seed", range(12))
def test_any_line_is_valid_and_grows_without_moving_anything(seed, tmp_path, monkeypatch):
    totals, result = [], LineSearch.result
    monkeypatch.setattr(
        LineSearch, "result", lambda search: totals.append(search.best.total) or result(search)
    )
    rng = random.Random(seed)
    parts = random_catalogue(rng)
    network, switching = random_network(rng, bool(parts["roadms"])), rng.choice(("none", "adm", "otn"))
    kinds = (True, "optical", *["SNCP"] * (switching == "otn"))
    rules = {"switching": switching, "minimize": rng.choice(("order", "order", "cost")), "time_limit": 0.2}
    if rng.random() < 0.2:
        rules["budget"] = 9000
    catalogue = write_catalogue(tmp_path, parts)
    plan = grooming.plan(network, random_demands(rng, network, kinds), equipment=catalogue, **rules)
    if plan.equipment.counts_loss and not plan.equipment.shelves:
        assert totals[-1] == pytest.approx(plan.cost)

    plan.save(tmp_path / "plan.json")
    assert grooming.load_plan(tmp_path / "plan.json").hardware == plan.hardware
    drop = [circuit.id for circuit in plan.circuits[:1] if rng.random() < 0.4]
    grown = grooming.extend(plan, random_demands(rng, network, kinds), drop=drop, time_limit=0.2)
    for channel in grown.optical_channels:
        if channel.id in plan.optical_channel:
            assert replace(channel, margin_db=None) == replace(
                plan.optical_channel[channel.id], margin_db=None
            )
    assert drop or not [item for item in grown.extension.released if item.kind != "switching"]

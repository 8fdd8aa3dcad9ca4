import random

import pytest

import grooming
from grooming import Demand
from tests.cases import case, network, quick, wandering
from tests.equipment_cases import equipped

RING = network("ab:80 bc:80 cd:80 da:90")


def extend(plan, demands=None, **options):
    return grooming.extend(plan, demands, time_limit=0, **options)


def quantities(items, sign=1):
    return [((item.site, item.kind, item.part, item.towards), sign * item.quantity) for item in items]


@pytest.fixture(params=[quick, equipped])
def planned(request):
    return request.param


def test_nothing_moves_and_the_order_adds_up_with_equipment():
    for seed in range(12):
        rng, net = random.Random(seed), case(seed)[0]
        routes = [wandering(rng, net) for _ in range(12)]
        demands = [Demand(r[0], r[-1], gbps=rng.choice((10, 40, 100)), route=r) for r in routes]
        before = equipped(net, demands[:8], switching=("none", "adm", "otn")[seed % 3])
        drop = rng.sample([circuit.id for circuit in before.circuits], seed % 4)
        plan = extend(before, demands[8:], drop=drop)

        kept = [circuit for circuit in before.circuits if circuit.id not in drop]
        assert list(plan.circuits[: len(kept)]) == kept
        still_ridden = {before.optical_channel[name] for circuit in kept for name in circuit.rides}
        stayed = {c for c in plan.optical_channels if c.id in before.optical_channel}
        assert still_ridden <= stayed <= set(before.optical_channels) and all(plan.circuits_on.values())
        change, balance = plan.extension, {}
        for part, quantity in [
            *quantities([*before.bill_of_materials, *change.to_buy]),
            *quantities([*plan.bill_of_materials, *change.released], -1),
        ]:
            balance[part] = balance.get(part, 0) + quantity
        assert not any(balance.values()), seed
        assert change.fresh_cost <= plan.cost


def test_a_channel_is_released_with_its_last_rider():
    plan = extend(equipped(RING, [Demand("a", "b", id="x"), ("c", "d")]), drop="x")
    assert [channel.route for channel in plan.optical_channels] == [("c", "d")]
    assert [item.site for item in plan.extension.released if item.kind == "transponder"] == ["a", "b"]


@pytest.mark.parametrize("half", [0, 1])
def test_a_protected_pair_is_dropped_whole(planned, half):
    before = planned(RING, [Demand("a", "c", 2, id="x", protection=True)])
    spare = next(item for item in before.carried if item.protects)
    plan = extend(before, drop=(spare.id, spare.protects)[half])
    assert set(plan.extension.dropped) == {spare.id, spare.protects}
    assert len(plan.carried) == 2


def test_nothing_stays_apart_from_what_is_dropped_unless_it_comes_back(planned):
    before = planned(RING, [Demand("a", "b", id="x"), Demand("a", "b", id="y", diverse_from="x")])
    assert extend(before, drop="x").carried[0].diverse_from == ()
    before = extend(before, [Demand("a", "b", id="z", diverse_from="y")])
    plan = extend(before, [Demand("a", "b", id="y")], drop="y")
    routes = {item.id: item.route for item in plan.carried}
    assert routes["y"] != routes["z"]

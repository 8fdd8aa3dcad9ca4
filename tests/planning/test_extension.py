from dataclasses import replace

import pytest

import grooming
from grooming import Demand, InputError
from grooming_topologies import random_demands, ring_network
from tests.brute import best
from tests.cases import case, network, quick

LINE = network("ab:80 bc:80 cd:80")


def extend(plan, demands=None, **options):
    return grooming.extend(plan, demands, time_limit=0, **options)


def count(rows):
    return [sum(getattr(row, kind) for row in rows) for kind in ("regenerators", "oadms", "adms")]


@pytest.mark.parametrize(("turn", "algorithm"), list(enumerate(["auto", "first-fit", "no-split-bucket"])))
def test_nothing_moves_and_the_order_list_adds_up(turn, algorithm):
    for seed in range(36 * turn, 36 * turn + 36):
        net, demands, rules = case(seed, 7)
        live = quick(net, demands[:4], **rules)
        drop = ["2"] * (seed % 5 < 2)
        limit = live.totals.wavelengths if seed % 7 < 2 else None
        plan = extend(live, demands[4:], drop=drop, algorithm=algorithm, max_wavelengths=limit)

        kept = [path for path in live.lightpaths if path.id not in drop]
        assert list(plan.lightpaths[: len(kept)]) == kept
        assert sorted(p.id for p in plan.lightpaths[len(kept) :] + plan.rejected) == ["5", "6", "7"]
        for unit in set(live.regenerators) - set(plan.regenerators):
            passing = unit.node.join(unit.between), unit.node.join(unit.between[::-1])
            on_it = ["".join(path.route) for path in kept if path.wavelength == unit.wavelength]
            assert not any(turn in route for turn in passing for route in on_it), seed
        change = plan.extension
        sums = zip(*map(count, (live.bill_of_materials, change.to_buy, change.released)), strict=True)
        assert [had + bought - freed for had, bought, freed in sums] == count(plan.bill_of_materials)

        new = [replace(path, wavelength=0) for path in plan.lightpaths[len(kept) :]]
        optimum = best(net, kept + new, plan.settings, installed=live.regenerators)[2]
        assert plan.lower_bound - 1e-9 <= optimum <= plan.cost + 1e-9, seed
        assert change.fresh_cost <= plan.cost


@pytest.mark.parametrize("algorithm", ["auto", "first-fit", "bucket-first-fit", "no-split-bucket"])
def test_spare_capacity_costs_nothing(algorithm):
    plan = extend(quick(LINE, [("a", "d")]), [("a", "d", 3)], algorithm=algorithm)
    assert (plan.extension.to_buy, plan.totals.wavelengths) == ((), 1)


def test_a_demands_id_drops_all_its_lightpaths():
    plan = extend(quick(LINE, [Demand("a", "d", 2, id="bank"), ("a", "b")]), drop="bank")
    assert plan.extension.dropped == ("bank.1", "bank.2")
    assert count(plan.extension.released) == [2, 2, 1]
    assert extend(plan, drop="1").lightpaths == ()


def test_ids_to_drop_may_be_listed_with_commas():
    live = quick(LINE, [Demand("a", "b", id=name) for name in ("1", "2", "12", "x,y")])
    assert extend(live, drop=["1, 2", "x,y"]).extension.dropped == ("1", "2", "x,y")


def test_a_rejected_demand_is_remembered_until_it_is_asked_for_again():
    live = quick(LINE, [Demand("a", "d", id=name) for name in "xy"], g=1, max_wavelengths=1)
    assert [r.id for r in extend(live, [("a", "b")], max_wavelengths=3).rejected] == ["y"]
    assert extend(live, [Demand("a", "d", id="y")], max_wavelengths=2).rejected == ()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to change"),
        ({"drop": ["bnak"]}, "did you mean bank"),
        ({"demands": [Demand("a", "b", id="bank")]}, "'bank' is taken"),
        ({"demands": [("a", "b")], "max_wavelengths": 1}, "on wavelength 2"),
        ({"demands": [("a", "b")], "budget": 1}, "live lightpaths alone take 4"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        extend(quick(LINE, [Demand("a", "d", 2, id="bank")], g=1), **options)


def test_a_live_wavelength_fills_before_a_released_one_is_lit():
    line = grooming.Network(
        [grooming.Site(name) for name in "abc"], [grooming.Link(*ends) for ends in ("ab", "bc")]
    )
    live = grooming.plan(line, [("a", "b", 2)], g=1, time_limit=0)
    first = next(path.id for path in live.lightpaths if path.wavelength == 1)
    plan = grooming.extend(live, [("b", "c")], drop=[first], time_limit=0)
    assert [path.wavelength for path in plan.lightpaths] == [2, 2]


def test_a_tenth_full_channel_on_the_route_is_used_at_any_effort():
    live = quick(LINE, [Demand("a", "b", units=10), Demand("a", "b", units=10), Demand("a", "b")], g=10)
    live = extend(live, drop="1")
    for limit in 0, None:
        plan = grooming.extend(live, [("a", "b")], time_limit=limit)
        assert (plan.extension.to_buy, plan.newly_lit) == ((), ())


def test_a_wavelength_lit_on_a_dark_link_is_said_even_where_the_adms_are_there():
    live = quick(network("ab:80 bc:80 ca:80"), [("a", "b"), ("b", "c")], minimize="adms")
    plan = extend(live, [("c", "a")])
    assert (plan.extension.to_buy, plan.newly_lit) == ((), ((1, 2),))


def test_the_objective_and_the_prices_may_change():
    plan = extend(quick(LINE, [("a", "b")]), [("b", "d")], minimize="cost", prices={"adm": 7})
    assert (plan.settings.minimize, plan.cost) == ("cost", 21)


def test_the_progress_never_offers_the_fresh_plan_as_the_best_so_far():
    ring, costs = ring_network(10), []
    live = grooming.plan(ring, random_demands(ring, 60), algorithm="first-fit")
    new = [Demand(ring.sites[0].id, ring.sites[4].id, id="new")]
    plan = grooming.extend(live, new, progress=lambda _, cost, __: costs.append(cost))
    assert plan.extension.fresh_cost < plan.cost <= min(costs)

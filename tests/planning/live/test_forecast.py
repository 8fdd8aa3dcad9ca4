import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

import grooming
from grooming import Demand, InputError
from grooming.planning.live.growth import yearly_demands
from tests.cases import case, network, quick
from tests.equipment_cases import catalogue, equipped, limited

RING = network("ab:80 bc:80 cd:80 da:90")
LINK = network("ab:80")


def forecast(plan, demands=None, **options):
    return grooming.forecast(plan, demands, time_limit=0, **options)


def order(plan):
    return sum(item.price or 0 for item in plan.bill_of_materials)


def test_a_hundred_circuits_become_130_169_and_220():
    found = forecast(equipped(LINK, [Demand("a", "b", 100, gbps=10)]), growth="30%", years=3)
    assert [(year.year, year.circuits) for year in found.years] == [(1, 130), (2, 169), (3, 220)]


def test_each_rate_and_each_pair_of_sites_grows_in_proportion():
    demands = [
        Demand(*pair, k + 1, gbps=rate)
        for k, pair in enumerate(combinations("abcd", 2))
        for rate in (10, 100)
    ]
    counts = Counter({(d.source, d.target, d.gbps): d.count for d in demands})
    start = dict(counts)
    for year, added in enumerate(yearly_demands(equipped(RING, demands), [], 0.1, 6)[0], 1):
        counts.update({(d.source, d.target, d.gbps): d.count for d in added})
        assert all(abs(counts[kind] - start[kind] * 1.1**year) < 1 for kind in counts)
        assert counts.total() == 2 * round(21 * 1.1**year)


def test_protected_circuits_grow_as_protected_ones_and_dated_ones_grow_from_their_year():
    start = equipped(RING, [Demand("a", "c", gbps=10, protection=True)])
    found = forecast(start, [Demand("b", "d", gbps=100, year=2)], growth=1, years=3)
    assert [Counter((c.gbps, bool(c.protects)) for c in year.plan.circuits) for year in found.years] == [
        {(10, False): 2, (10, True): 2},
        {(10, False): 4, (10, True): 4, (100, False): 1},
        {(10, False): 8, (10, True): 8, (100, False): 2},
    ]


def test_it_buys_a_larger_transponder_now_and_leaves_the_next_for_later():
    demands = [Demand("a", "b", count, gbps=100, year=year) for year, count in enumerate((1, 3, 4), 1)]
    found = forecast(equipped(RING, [("c", "d")]), demands)
    assert [year.spend for year in found.years] == [180, 0, 180]
    assert found.spend_year_by_year > found.spend == 360


@pytest.mark.parametrize("seed", range(9))
def test_nothing_moves_and_it_never_spends_more_than_extend(seed):
    rng, net = random.Random(seed), case(seed)[0]
    sites = [site.id for site in net.sites]
    demands = [
        Demand(
            *rng.sample(sites, 2),
            rng.randint(1, 3),
            gbps=rng.choice((10, 100)),
            year=k % 4,
            protection=k % 5 == 0,
        )
        for k in range(24)
    ]
    plan = start = equipped(net, demands[::4], switching=("none", "adm", "otn")[seed % 3], diversity="best")
    found = forecast(start, [demand for demand in demands if demand.year])
    spent = 0
    for year in found.years:
        plan = grooming.extend(
            plan, [replace(d, year=0) for d in demands if d.year == year.year], time_limit=0
        )
        spent += sum(item.price or 0 for item in plan.extension.to_buy)
        assert (year.circuits, grooming.check(year.plan)) == (len(plan.circuits), [])
    assert found.spend <= found.spend_year_by_year == pytest.approx(spent)
    for before, after in pairwise([start, *(year.plan for year in found.years)]):
        assert set(before.circuits) <= set(after.circuits)
        assert set(before.optical_channels) <= set(after.optical_channels)
    assert found.spend == pytest.approx(order(found.years[-1].plan) - order(start))


def test_a_demand_may_stay_apart_from_one_of_a_later_year():
    demands = [Demand("a", "b", id="x", year=1, diverse_from="y"), Demand("a", "b", id="y", year=2)]
    routes = {c.id: c.route for c in forecast(equipped(RING, [("c", "d")]), demands).years[-1].plan.circuits}
    assert routes["x"] != routes["y"]


@pytest.mark.parametrize(("pairs", "rejected"), [(1, [0, 0, 4]), (None, [0, 0, 0])])
def test_a_link_is_full_when_its_fibre_is(pairs, rejected):
    parts = catalogue("100G:100:2000:50:40", band_ghz=200)
    found = forecast(
        equipped(limited(LINK, pairs=pairs), [Demand("a", "b", gbps=100)], parts), growth=1, years=3
    )
    assert [year.full_links for year in found.years] == [(), ("a–b",), ("a–b",)]
    assert [year.rejected for year in found.years] == rejected


def test_demands_that_are_moved_or_left_out_are_mentioned():
    demands = [Demand("a", "b", year=year) for year in (0, 1, 5)]
    found = forecast(equipped(RING, [("c", "d")]), demands, years=2)
    assert [year.circuits for year in found.years] == [3, 3]
    assert ["year 0" in found.notices[0], "after year 2" in found.notices[1]] == [True, True]
    assert any("the year of 2 demands was not used" in notice for notice in quick(RING, demands).notices)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"years": 3}, "nothing to forecast"),
        ({"growth": "30%"}, "give --years"),
        ({"growth": "1.3", "years": 3}, "such as 30%"),
        ({"growth": "-5%", "years": 3}, "from 0%"),
        ({"growth": "30%", "years": 0}, "from 1 to 50"),
        ({"growth": "9000%", "years": 9}, "which is the limit"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        forecast(equipped(LINK, [("a", "b")]), **options)


def test_the_budget_of_the_first_plan_does_not_hold_back_growth():
    found = forecast(equipped(LINK, [Demand("a", "b", gbps=100)], budget=80), growth=1, years=2)
    assert [year.circuits for year in found.years] == [2, 4] and "budget of 80" in found.notices[0]


def test_a_plan_with_no_catalogue_has_no_forecast():
    with pytest.raises(InputError, match="made with --equipment"):
        forecast(quick(LINK), growth=0.3, years=1)

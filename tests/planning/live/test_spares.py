from dataclasses import replace

import pytest

import grooming
from grooming import Demand, InputError, Network
from tests.cases import network, quick
from tests.equipment_cases import catalogue, equipped

RING = network("ab:80 bc:80 cd:80 da:90")


def extend(plan, **options):
    return grooming.extend(plan, time_limit=0, **options)


@pytest.fixture(params=[quick, equipped])
def planned(request):
    return request.param


def test_a_lit_circuit_gets_a_diverse_spare_and_stays_where_it_is(planned, tmp_path):
    before = planned(RING, [Demand("a", "c", 2, id="x", via=("d",)), ("a", "b")])
    plan = extend(before, add_spare="x")
    assert plan.carried[:3] == before.carried
    spares = [(item.id, item.protects, item.route) for item in plan.carried[3:]]
    assert spares == [(f"x.{k}.spare", f"x.{k}", tuple("abc")) for k in (1, 2)]
    assert grooming.failures(plan, "a-d")[0].saved == ("x.1", "x.2")
    plan.save(tmp_path / "plan.json")
    assert len(extend(tmp_path / "plan.json", drop="x").carried) == 1


@pytest.mark.parametrize(
    ("links", "route", "words"),
    [
        ("ab:80 bc:80 cd:80 db:80", "abc", "every route shares link a–b"),
        ("ab:10 bc:10 cd:10 ac:90 bd:90", "abcd", "share link a–b and site b;|share link c–d and site c;"),
    ],
)
def test_what_stands_in_the_way_is_named(planned, links, route, words):
    before = planned(network(links), [Demand(route[0], route[-1], id="x", route=tuple(route))])
    plan = extend(before, add_spare="x")
    assert (plan.carried, plan.rejected[0].blocked) == (before.carried, True)
    assert any(each in plan.rejected[0].reason for each in words.split("|"))
    again = extend(plan, add_spare="x", diversity="best")
    assert (again.rejected, again.carried[1].protects) == ((), "x")


def test_a_risk_group_in_the_way_is_named(planned):
    ducted = Network(
        RING.sites, [replace(k, risks=("duct",) * ("a" in (k.source, k.target))) for k in RING.links]
    )
    assert "risk duct" in extend(planned(ducted, [("a", "b")]), add_spare="1").rejected[0].reason


def test_a_spare_is_never_cut_into_slower_circuits():
    before = equipped(network("ab:80 bc:400 ca:400"), [Demand("a", "b", gbps=400)], catalogue())
    plan = extend(before, add_spare="1")
    assert [(entry.id, entry.gbps) for entry in plan.rejected] == [("1.spare", 400)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"add_spare": "bnak"}, "--add-spare bnak: .* did you mean bank"),
        ({"add_spare": "safe.spare"}, "protected already"),
        ({"add_spare": "bank", "drop": "bank"}, "is not dropped"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        extend(
            quick(RING, [Demand("a", "b", id="bank"), Demand("a", "c", id="safe", protection=True)]),
            **options,
        )

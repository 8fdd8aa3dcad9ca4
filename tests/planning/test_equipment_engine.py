import pytest

import grooming
from grooming import Demand, InputError
from tests.cases import network
from tests.equipment_cases import catalogue, equipped, limited

LINE = network("ab:200 bc:800 cd:1900")


@pytest.mark.parametrize(
    ("demand", "rates", "note"),
    [
        (Demand("a", "b", 2), [10, 10], "no size"),
        (Demand("a", "b", units=3), [30], "each unit is 10G"),
        (Demand("a", "b", gbps=2.5), [2.5], None),
        (Demand("a", "b", gbps=400), [400], None),
        (Demand("a", "b", gbps=250.1), [100, 100, 50.1], "no standard rate"),
        (Demand("a", "b", gbps=300), [100] * 3, "no standard rate"),
        (Demand("a", "c", gbps=400), [100] * 4, "too fast for every mode"),
        (Demand("a", "c", gbps=200), [200], None),
        (Demand("a", "b", gbps=0), [], None),
    ],
)
def test_a_demands_circuits(demand, rates, note):
    plan = equipped(LINE, [demand])
    assert [circuit.gbps for circuit in plan.circuits] == rates
    assert sum(circuit.profit for circuit in plan.circuits) == pytest.approx(demand.count * bool(rates))
    assert [note in notice for notice in plan.notices] == [True] * bool(note)


def test_a_passive_site_cannot_regenerate():
    assert equipped(LINE, [("b", "d")]).totals.transponders == 4
    [rejection] = equipped(limited(LINE, c="passive"), [("b", "d")]).rejected
    assert "cannot cross b–d (2,700 km), and there is no way round" in rejection.reason


def test_a_route_goes_round_passive_sites_that_put_it_out_of_reach():
    square = limited(network("ab:1100 bc:1100 ad:1200 dc:1200"), b="passive")
    assert equipped(square, [("a", "c")]).circuits[0].route == tuple("adc")


def test_a_circuit_that_no_mode_carries_is_rejected_with_the_link():
    plan = equipped(LINE, [Demand("a", "c", gbps=40)], catalogue("10G:10:900:50:1 100G:100:300:50:4"))
    assert "no mode of 40 Gb/s or more can cross b–c (800 km)" in plan.rejected[0].reason


def test_passive_sites_get_no_demands_of_their_own_with_equipment_and_a_note_without():
    line = limited(network("ab:20 bc:20"), pairs={"ab": 2}, b="passive")
    assert [c.route for c in grooming.plan(line, equipment="coherent", time_limit=0).circuits] == [
        tuple("abc")
    ]
    plan = grooming.plan(line, time_limit=0)
    assert len(plan.lightpaths) == 3
    assert (
        "not used without --equipment: the switching of 1 site and the fibre pairs of 1 link" in plan.notices
    )


def test_compare_gives_the_three_architectures():
    trials = grooming.compare(network("ab:50 bc:50 bd:50"), equipment="coherent", time_limit=0)
    assert [(name, plan.settings.switching) for name, plan, _ in trials] == [
        (s, s) for s in ("none", "adm", "otn")
    ]
    costs = [trial.plan.cost for trial in trials]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize("switching", ["otn", None])
def test_compare_says_that_it_has_no_use_for_a_switching(switching):
    trials = grooming.compare(network("ab:50"), equipment="coherent", switching=switching, time_limit=0)
    said = {"--switching was not used" in " ".join(trial.plan.notices) for trial in trials}
    assert said == {switching is not None}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"g": 4}, "-g has no meaning with --equipment"),
        ({"reach_km": 500}, "--reach has no meaning"),
        ({"reach_hops": 2}, "--reach-hops has no meaning"),
        ({"minimize": "adms"}, "--minimize adms has no meaning"),
        ({"prices": {"adm": 1}}, "--price has no meaning"),
        ({"nodes": "roadm"}, "--nodes has no meaning"),
        ({"line_rate": "400G"}, "--line-rate has no meaning"),
        ({"max_wavelengths": 9}, "--max-wavelengths has no meaning"),
        ({"switching": "passive"}, "--switching is passive; it should be 'none', 'adm' or 'otn'"),
        ({"equipment": None, "switching": "otn"}, "--switching needs --equipment"),
        ({"equipment": None, "grid": "flex"}, "--grid flex needs --equipment"),
        ({"equipment": None, "margin_db": 1}, "--margin needs --equipment"),
    ],
)
def test_a_rule_of_the_other_model_is_refused(rules, message):
    with pytest.raises(InputError, match=message):
        grooming.plan(LINE, **{"equipment": "coherent", **rules})


def test_every_length_is_needed():
    with pytest.raises(InputError, match=r"--equipment needs the length of every link.*b–c"):
        equipped(network("ab:50 bc"), [("a", "b")])


@pytest.mark.parametrize(("max_stretch", "route", "bought"), [(1.5, "acb", 0), (1.1, "ab", 1)])
def test_spare_room_on_a_longer_lit_route_comes_first(max_stretch, route, bought):
    lit = equipped(network("ab:100 ac:60 cb:60"), [Demand("b", "a", route=tuple("bca"))])
    plan = grooming.extend(lit, [("a", "b")], max_stretch=max_stretch, time_limit=0)
    assert (plan.circuits[-1].route, len(plan.extension.new_channels)) == (tuple(route), bought)

import math
import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import pytest

import grooming
from grooming import Demand, InputError
from grooming.planning.colouring import first_solution
from grooming_topologies.generators import path_network, random_demands
from tests.cases import network, quick, routed

LINE = network("ab:80 bc:80 cd:80")


@pytest.mark.parametrize(("nodes", "wavelengths"), [("oadm", 15), ("roadm", 5)])
@pytest.mark.parametrize("minimize", ["regenerators", "wavelengths"])
def test_all_pairs_of_a_six_leaf_star(nodes, wavelengths, minimize):
    star = network("ah bh ch dh eh fh")
    pairs = list(combinations("abcdef", 2))
    for seed in range(20):
        assert quick(star, pairs, g=1, nodes=nodes, minimize=minimize).totals.wavelengths == wavelengths
        random.Random(seed).shuffle(pairs)


@pytest.mark.parametrize("seed", range(25))
def test_on_a_path_the_heaviest_load_decides_the_wavelengths(seed):
    rng = random.Random(seed)
    net, g = path_network(rng.randint(3, 25)), rng.randint(1, 6)
    demands = random_demands(net, rng.randint(1, 120), seed=seed)
    plan = quick(net, demands, g=g, minimize="wavelengths")
    load = Counter(frozenset(hop) for path in plan.lightpaths for hop in pairwise(path.route))
    least = math.ceil(max(load.values()) / g)
    assert plan.cost == plan.lower_bound == least
    for algorithm in "auto", "first-fit", "bucket-first-fit":
        assert not quick(net, demands, g=g, max_wavelengths=least, algorithm=algorithm).rejected


def test_auto_skips_slow_algorithms_once_the_bound_is_met(monkeypatch):
    tried = []
    real = first_solution.run_on
    monkeypatch.setattr(
        first_solution, "run_on", lambda which, *rest: tried.append(which) or real(which, *rest)
    )
    assert quick(LINE, routed("abc bcd abc bcd"), g=2).optimal
    assert tried
    assert not any(algorithm.costly for algorithm in tried)
    net = path_network(20)
    assert not quick(net, random_demands(net, 40)).optimal
    assert any(algorithm.costly for algorithm in tried)


def test_capacity_is_on_links():
    assert quick(LINE, routed("abc bcd"), g=1).totals.wavelengths == 2
    assert quick(LINE, routed("ab ab"), g=1).totals.wavelengths == 2


def test_what_does_not_fit_names_the_full_link():
    plan = quick(LINE, routed("abc bcd"), g=1, max_wavelengths=1)
    assert [r.reason for r in plan.rejected] == [
        "link b–c is full within the limit of 1 wavelength; no plan carries all on fewer than 2 wavelengths"
    ]


def test_a_link_past_the_reach_is_avoided_or_named():
    net = network("ab:500 ac:300 cb:300 bd:450")
    plan = quick(net, [("a", "b"), ("a", "d"), *routed("ab")], reach_km=400)
    assert [path.route for path in plan.lightpaths] == [("a", "c", "b")]
    no_way, fixed = (r.reason for r in plan.rejected)
    assert no_way == "the reach of 400 km cannot cross b–d (450 km), and there is no way round"
    assert fixed == "the reach of 400 km cannot cross a–b (500 km), and the route is fixed"


def test_a_reach_needs_lengths():
    with pytest.raises(InputError, match=r"b–c\. Give each a length_km"):
        quick(network("ab:10 bc"), reach_km=100)
    assert quick(network("ab bc cd"), [("a", "d")], reach_hops=2).totals.regenerators == 1


def test_separate_components_share_wavelengths():
    plan = quick(network("ab bc de ef fd"), [("a", "c"), ("d", "e"), ("a", "f")])
    assert plan.totals.wavelengths == 1
    assert [r.reason for r in plan.rejected] == ["no route from a to f"]


def test_a_plan_may_carry_nothing():
    plan = quick(network("ab cd"), [("a", "d")])
    assert (plan.lightpaths, plan.cost) == ((), 0)
    assert "0 planned, 1 rejected" in plan.summary()


@pytest.mark.parametrize(
    ("gbps", "rules", "units"),
    [
        (10, {"client_rate": "10G"}, [1]),
        (25, {"client_rate": "2.5 Gb/s", "line_rate": "40G"}, [10]),
        (26, {}, [2]),
        (250, {}, [4, 4, 2]),
        (0.3, {"line_rate": 1, "g": 10}, [3]),
    ],
)
def test_rates_become_units(gbps, rules, units):
    assert [p.units for p in quick(LINE, [Demand("a", "d", gbps=gbps)], **rules).lightpaths] == units


@pytest.mark.parametrize(
    ("demand", "rules", "message"),
    [
        (Demand("a", "b", units=5), {}, "units is 5.*g = 4"),
        (Demand("a", "b", count=9_000_000_000), {}, "above the limit of 2,000,000"),
        (Demand("a", "b", gbps=1e300), {}, "above the limit"),
        (Demand("a", "b", count=-1), {}, "count is -1"),
        (Demand("a", "b", count=1.5), {}, "count is 1.5"),
        (Demand("a", "b", count="2"), {}, "count is '2'"),
        (Demand("a", "b", units=1.5), {}, "units is 1.5"),
        (Demand("a", "a"), {}, "both ends"),
        (Demand("a", "z"), {}, "no site is called 'z'"),
        (Demand("a", "c", route=("a", "c")), {}, "not a link"),
        (Demand("a", "c", route=("a", "b")), {}, "does not run from a to c"),
        ("a", {}, r"\(source, target\)"),
        (("a", "b"), {"reach_km": -1}, "--reach is -1"),
        (("a", "b"), {"client_rate": "400G"}, "--client-rate 400G and --line-rate 100G"),
        (("a", "b"), {"client_rate": "10G", "g": 4}, "g = 10, but -g is 4"),
        (("a", "b"), {"minimize": "cost"}, "needs prices"),
        (("a", "b"), {"prices": {"laser": 1}}, "no such equipment"),
        (("a", "b"), {"algorithm": "firstfit"}, "did you mean first-fit"),
        (("a", "b"), {"algorithm": "ring-decomposition"}, "needs a ring.*These do: auto"),
        (("a", "b"), {"algorithm": "rectangle-first-fit"}, "Python only"),
    ],
)
def test_what_cannot_hold_is_refused(demand, rules, message):
    with pytest.raises(InputError, match=message):
        quick(LINE, [demand], **rules)


def test_whole_numbers_of_any_type_count():
    plan = quick(LINE, [Demand("a", "d", count=2.0, units=2.0, id=7)])
    assert [(p.id, repr(p.units)) for p in plan.lightpaths] == [("7.1", "2"), ("7.2", "2")]


def test_ids_never_collide():
    plan = quick(LINE, [("a", "b"), Demand("a", "c", id="1"), ("b", "d", 2)])
    assert [path.id for path in plan.lightpaths] == ["2", "1", "3.1", "3.2"]
    with pytest.raises(InputError, match="'x' is taken"):
        quick(LINE, [Demand("a", "b", id="x")] * 2)


def test_a_networkx_graph_plans_all_pairs_and_says_so():
    plan = grooming.plan(nx.path_graph(4), time_limit=0)
    assert len(plan.lightpaths) == 6
    assert any("each connected pair" in notice for notice in plan.notices)

import json
import random
from itertools import pairwise, product

import pytest

import grooming
from grooming import Demand, InputError
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.failures import overlaps
from grooming.model.settings import EquipmentSettings, Settings
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.planning.protection import search
from grooming.planning.routing.demands import route_requests
from grooming.planning.verdict import falls_short
from grooming_topologies import Lightpath
from tests.cases import network, quick
from tests.planning.protection.graphs import all_routes, network_of, random_network, shared

DIVERSITIES = ["link", "site", "best"]
# The shortest route, a-b-c-z, meets every other one.
TRAP = "ab1 bc1 cz1 ad2 dc2 be2 ez2"


def routed(network, demands, lit=(), **settings):
    return route_requests(ColouringEngine(network, Settings(**settings)), demands, [p.id for p in lit], lit)


def equipped(network, demands, *modes, **settings):
    catalogue = Catalogue(
        modes=[Mode(name=f"{gbps}G", gbps=gbps, reach_km=km, width_ghz=50, price=1) for gbps, km in modes]
    )
    return route_requests(EquipmentEngine(network, EquipmentSettings(**settings), catalogue), demands)


def routes(found):
    return {request.id: "".join(request.routes[0]) for request in found.requests}


def assert_best(network, found, options, ties, diversity):
    """Check the requests against every combination of their options."""

    def cost(chosen):
        counts = [shared(network, chosen[a], chosen[b], diversity) for a, b in ties]
        return (*map(sum, zip(*counts, strict=True)), sum(map(network.length_km, chosen)))

    best = min(map(cost, product(*options)), default=None)
    if best is None or (diversity != "best" and best[:2] != (0, 0)):
        assert found.rejected
        assert all("work limit" not in row.reason for row in found.rejected)
    else:
        assert not found.rejected
        assert cost([request.routes[0] for request in found.requests]) == best
        assert all(r.routes[0] in allowed for r, allowed in zip(found.requests, options, strict=True))


@pytest.mark.parametrize("diversity", DIVERSITIES)
def test_a_pair_is_the_best_of_all_pairs(diversity):
    rng = random.Random(1)
    for _ in range(50):
        network = random_network(rng, rng.randint(4, 7))
        source, target = rng.sample(list(network.site), 2)
        every = all_routes(network, source, target)
        fixed = rng.choice(every) if rng.random() < 0.2 else None
        found = routed(network, [Demand(source, target, route=fixed, protection=True)], diversity=diversity)
        assert_best(network, found, [[fixed] if fixed else every, every], [(0, 1)], diversity)
        if found.requests and not fixed:
            working, spare = (network.length_km(request.routes[0]) for request in found.requests)
            assert working <= spare


@pytest.mark.parametrize("diversity", DIVERSITIES)
def test_a_pair_is_the_best_within_reach_past_passive_sites(diversity):
    rng = random.Random(2)
    for _ in range(30):
        network = random_network(rng, passive=0.4)
        active = [site.id for site in network.sites if site.switching is None]
        if len(active) < 2:
            continue

        def in_reach(route, network=network, active=active):
            stops = [k for k, site in enumerate(route) if site in active]
            return all(network.length_km(route[a : b + 1]) <= 10 for a, b in pairwise(stops))

        every = list(filter(in_reach, all_routes(network, *active[:2])))
        demands = [Demand(*active[:2], gbps=100, protection=True)]
        found = equipped(network, demands, (10, 14), (100, 10), diversity=diversity)
        assert_best(network, found, [every, every], [(0, 1)], diversity)


@pytest.mark.parametrize("diversity", DIVERSITIES)
def test_tied_demands_are_routed_together(diversity):
    rng = random.Random(3)
    for _ in range(20):
        network = random_network(rng, 5)
        ends = [rng.sample(list(network.site), 2) for _ in range(3)]
        if rng.random() < 0.5:
            demands = [Demand(*ends[0], id="A", protection=True), Demand(*ends[2], diverse_from="A")]
            ends[1], ties = ends[0], [(0, 1), (0, 2)]
        else:
            demands = [
                Demand(*ends[0], id="A", diverse_from="B"),
                Demand(*ends[1], id="B", diverse_from=("A", "C")),
                Demand(*ends[2], id="C"),
            ]
            ties = [(0, 1), (1, 2)]
        options = [all_routes(network, *each) for each in ends]
        assert_best(network, routed(network, demands, diversity=diversity), options, ties, diversity)


@pytest.mark.parametrize("diversity", DIVERSITIES)
def test_any_combination_of_route_choices_is_as_diverse(diversity):
    rng, further = random.Random(4), 0
    for _ in range(20):
        network = random_network(rng, 8)
        demands = [Demand("a", "h", protection=True, id="A"), Demand("b", "g", diverse_from="A")]
        found = routed(network, demands, diversity=diversity, routes=3, max_stretch=2)
        for request in found.requests:
            lengths = list(map(network.length_km, request.routes))
            assert request.fixed
            assert len(set(request.routes)) == len(lengths) <= 3
            assert max(lengths) <= 2 * lengths[0]
            further += len(lengths) - 1
        working, *others = [request.routes for request in found.requests] or [()]
        for choices in others:
            first = shared(network, working[0], choices[0], diversity)
            assert all(shared(network, *pair, diversity) <= first for pair in product(working, choices))
    assert further > 5


def test_a_demand_may_end_where_the_one_that_it_stays_apart_from_passes():
    demands = [Demand("a", "c", id="through"), Demand("d", "b", id="ending", diverse_from="through")]
    plan = grooming.plan(network_of("ab bc db"), demands, time_limit=0)
    assert len(plan.carried) == 2 and not overlaps(plan)


def test_the_shortest_route_is_given_up_where_it_blocks_every_other():
    pair = routes(routed(network_of(TRAP), [Demand("a", "z", protection=True)]))
    assert sorted(pair) == ["1", "1.spare"]
    assert sorted(pair.values()) == ["abez", "adcz"]
    apart = routes(routed(network_of(TRAP), [Demand("a", "z"), Demand("z", "a", diverse_from="1")]))
    assert {apart["1"], apart["2"][::-1]} == {"abez", "adcz"}


def test_the_working_route_takes_the_via_sites():
    found = routed(network_of("az1 ab1 bz1 ac5 cz5"), [Demand("a", "z", via=("c",), protection=True)])
    assert routes(found) == {"1": "acz", "1.spare": "az"}


def test_each_part_of_a_demand_gets_a_spare_and_the_profit_is_kept():
    found = routed(network_of("ab bc ca"), [Demand("a", "b", 2, gbps=125, profit=5, id="x", protection=True)])
    working, spares = found.requests[::2], found.requests[1::2]
    assert [(s.protects, s.size, s.demand) for s in spares] == [(w.id, w.size, "x") for w in working]
    assert [w.size for w in working] == [4, 1, 4, 1]
    assert sum(request.profit for request in found.requests) == pytest.approx(10)


def test_a_rate_is_cut_to_suit_the_longer_half():
    demands = [Demand("a", "b", gbps=400, protection=True)]
    found = equipped(network_of("ab5 ac50 cb5"), demands, (400, 10), (100, 100))
    assert [request.size for request in found.requests] == [100] * 8


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (network_of("ab bc ca cz"), "every route shares link c–z"),
        (network_of("ab bc ca cd dz zc"), "every route shares site c; --diversity link"),
        (network_of("ab bz ac cz", duct="ab ac"), "every route shares risk duct"),
        (
            network_of("ab bz ac cz az", X="ab ac", Y="ac az", Z="az ab"),
            "the closest found share risk",
        ),
        (network_of("az1 ab1 bz500"), "every route within reach shares link a–z"),
    ],
)
def test_a_rejection_names_what_is_shared(network, words):
    demands = [Demand("a", "z", protection=True)]
    plan = grooming.plan(network, demands, reach_km=100, budget=100, time_limit=0)
    assert not plan.carried
    assert [row.protects for row in plan.rejected] == [None, "1"]
    assert all(words in row.reason and "--diversity best" in row.reason for row in plan.rejected)
    assert falls_short(plan)
    best = grooming.plan(network, demands, reach_km=100, diversity="best", time_limit=0)
    assert [(overlap.one, overlap.other) for overlap in overlaps(best)] == [("1", "1.spare")]
    assert not falls_short(best)


def test_the_work_limit_is_admitted(monkeypatch):
    monkeypatch.setattr(search, "PARAMS", search.SearchParams(exact_steps=0, greedy_steps=0))
    network = network_of("ab bz ac cz az", X="ab ac", Y="ac az", Z="az ab")
    demands = [Demand("a", "z", protection=True)]
    assert "work limit, so some may exist" in routed(network, demands).rejected[0].reason
    assert "work limit for 1 demand" in routed(network, demands, diversity="best").notices[0]


def test_the_demand_that_asks_for_a_tie_gives_way():
    found = routed(
        network_of("ab bc"), [Demand("a", "c", id="x", diverse_from="y"), Demand("a", "b", id="y")]
    )
    assert list(routes(found)) == ["y"]
    assert "to stay apart from y, every route shares link a–b" in found.rejected[0].reason


def test_a_tie_to_what_is_lit_binds_whichever_names_the_other():
    network = network_of("ab bc ca")
    asking, named = Lightpath("x", ("a", "b"), diverse_from=("y",)), Lightpath("x.1", ("a", "b"), demand="x")
    assert routes(routed(network, [Demand("a", "b", id="y")], [asking])) == {"y": "acb"}
    assert routes(routed(network, [Demand("a", "b", id="y", diverse_from="x")], [named])) == {"y": "acb"}


@pytest.mark.parametrize(("name", "words"), [("bnak", "did you mean 'bank'"), ("shop", "the demand itself")])
def test_diverse_from_must_name_another_demand(name, words):
    demands = [Demand("a", "b", id="bank"), Demand("a", "b", id="shop", diverse_from=name, origin="d.csv:3")]
    with pytest.raises(InputError, match=f"d.csv:3: .*{words}"):
        routed(network_of("ab bc ca"), demands)


def test_a_spare_may_not_take_a_demands_id():
    with pytest.raises(InputError, match=r"'x\.spare' is taken"):
        routed(
            network_of("ab bc ca"),
            [Demand("a", "b", id="x.spare"), Demand("a", "b", id="x", protection=True)],
        )


def test_gnpy_requests_stay_as_far_apart_as_their_own_group_asks(tmp_path):
    ends = {"source": "a", "destination": "b"}
    groups = {"link": "12", "node link": "34"}
    services = {
        "path-request": [{"request-id": name, **ends} for name in "1234"],
        "synchronization": [
            {"svec": {"disjointness": kind, "request-id-number": [*names]}} for kind, names in groups.items()
        ],
    }
    (path := tmp_path / "services.json").write_text(json.dumps(services))
    bow_tie = network("ax:50 ap:50 px:50 xb:50 xq:50 qb:50")
    plan = quick(bow_tie, path)
    assert ([path.id for path in plan.carried], plan.settings.diversity) == (["1", "2", "3"], "link")
    assert "site x" in plan.rejected[0].reason
    assert [entry.id for entry in quick(bow_tie, path, diversity="site").rejected] == ["2", "4"]

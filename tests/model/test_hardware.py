import random
from collections import Counter

import pytest

from grooming.colouring import subpaths
from grooming.colouring.packing import fewer_colours
from grooming.model.colouring.segments import find_segments
from grooming.model.colouring.totals import Regenerator, regenerators_on, turn_bound
from grooming.model.grid import channel_of
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.generators import ring_network
from tests.brute import _within_reach, fewest_regenerators
from tests.cases import case, network, quick, routed


def test_regenerators_are_the_fewest_on_chains_and_cycles():
    cycles = 0
    for seed in range(1500):
        rng = random.Random(seed)
        size = rng.randint(3, 9)
        net = ring_network(size, seed=seed)
        arcs = [(rng.randrange(size), rng.randint(2, size)) for _ in range(rng.randint(1, 6))]
        routes = [tuple(f"n{(at + k) % size}" for k in range(n))[:: rng.choice((1, -1))] for at, n in arcs]
        km, hops = rng.choice(((rng.uniform(160, 500), None), (None, rng.randint(1, 4)), (300, 3)))
        settings = Settings(reach_km=km, reach_hops=hops)
        installed = {
            Regenerator(site, 1, tuple(sorted(net.neighbours[site])))
            for site in rng.sample(list(net.site), rng.choice((0, 0, 1, 2)))
        }
        segments = find_segments(net, [Lightpath(str(k), route, 1, 1) for k, route in enumerate(routes)])
        units = regenerators_on(segments, net, settings, installed)
        kept, placed = ({(u.node, frozenset(u.between)) for u in some} for some in (installed, units))
        assert len(units) == fewest_regenerators(net, routes, settings, kept), seed
        assert all(_within_reach(net, route, placed, settings) for route in routes), seed
        cycles += segments[0].closed
    assert cycles > 300


def test_evictions_keep_the_rules_and_what_is_fixed():
    gains = 0
    for seed in range(200):
        rng = random.Random(seed)
        sides = [{place: rng.choice((1, 2)) for place in rng.sample(range(8), 2)} for _ in range(12)]
        colours = fewer_colours(sides, list(range(1, 13)), fixed={0, 2}, least=3, work=10**5)
        taken = Counter()
        for colour, needs in zip(colours, sides, strict=True):
            taken.update({(colour, place): need for place, need in needs.items()})
        assert max(taken.values()) <= 2
        assert (colours[0], colours[2]) == (1, 3)
        gains += max(colours) <= 6
    assert gains > 180


def test_a_run_of_exactly_the_reach_needs_nothing():
    assert quick(network("ab:0.1 bc:0.2"), [("a", "c")], reach_km=0.3).regenerators == ()


def test_the_bill_the_links_and_the_turn_bound_match_a_recount():
    for seed in range(150):
        net, demands, rules = case(seed, 12)
        plan = quick(net, demands, **rules, algorithm="first-fit")
        for kind in "regenerators", "oadms", "adms":
            assert sum(getattr(row, kind) for row in plan.bill_of_materials) == getattr(plan.totals, kind)
        for use in plan.link_use:
            hop = {(use.source, use.target), (use.target, use.source)}
            on_it = [p for p in plan.lightpaths if any(p.route[k : k + 2] in hop for k in range(p.hops))]
            assert use.units == sum(path.units for path in on_it)
            assert use.channels == len({path.wavelength for path in on_it})
        through = Counter()
        for path in plan.lightpaths:
            for k in range(1, path.hops):
                through[path.route[k], frozenset(path.route[k - 1 : k + 2])] += path.units
        assert turn_bound(plan.network, plan.lightpaths, rules["g"]) == sum(
            -(-n // rules["g"]) for n in through.values()
        )


@pytest.mark.parametrize("depth", [2**30, 3, 2])
def test_subpaths_count_the_units_through_them(monkeypatch, depth):
    monkeypatch.setattr(subpaths, "_DEPTHS", (depth,))
    for seed in range(40):
        net, demands, rules = case(seed, 15)
        found = subpaths.Subpaths(net, rules["g"], Counter((d.route, d.units) for d in demands))
        through = Counter()
        for demand in demands:
            for ports in net.ports(demand.route), net.ports(demand.route[::-1]):
                for start in range(len(ports)):
                    for stop in range(start + 1, min(start + depth, len(ports)) + 1):
                        through[ports[start:stop]] += demand.units
        assert {found.ports(n): found.units[n] for n in range(1, len(found.hops))} == through


@pytest.mark.parametrize(
    ("wavelength", "grid", "expected"),
    [
        (1, "dwdm50", ("H13", 191.35, 1566.72, 1)),
        (36, "dwdm50", ("C31", 193.1, 1552.52, 1)),
        (96, "dwdm50", ("C61", 196.1, 1528.77, 1)),
        (97, "dwdm50", ("H13", 191.35, 1566.72, 2)),
        (48, "dwdm100", ("C61", 196.1, 1528.77, 1)),
        (18, "cwdm", ("CWDM 1611", 186.09, 1611, 1)),
    ],
)
def test_channels(wavelength, grid, expected):
    channel = channel_of(wavelength, grid)
    assert (channel.name, channel.thz, channel.nm, channel.fibre_pair) == expected


def test_overflow_names_the_links_and_their_fibre_pairs():
    plan = quick(network("ab bc"), routed("ab " * 37 + "bc"), g=1, grid="cwdm")
    assert [use.fibre_pairs for use in plan.link_use] == [3, 1]
    screen = " ".join(plan.summary().split())
    assert "needs 3 fibre pairs" in screen
    assert "1 link: a–b has 3" in screen


def test_without_grooming_a_busy_oadm_site_needs_a_wavelength_for_each_lightpath_through_it():
    star, crossing = network("ha hb hc hd"), routed("ahb chd ahc bhd")
    assert quick(star, crossing).ungroomed.wavelengths == 4
    assert quick(star, crossing, nodes="roadm").ungroomed.wavelengths == 2

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from grooming import Link, Network, Site
from grooming.outputs.drawing.layout import Outline
from grooming.outputs.drawing.map import _shades, draw_map
from grooming.outputs.view import view_of
from grooming.outputs.view.wavelengths import draw_chart
from grooming_topologies import generators
from tests.outputs import plans


def bare(network):
    return Network([Site(site.id) for site in network.sites], network.links)


def laid_out(network):
    return Outline(network).fitted(900, 600)


@pytest.mark.parametrize("sites", [5, 18, 70])
@pytest.mark.parametrize("make", [generators.path_network, generators.ring_network, generators.tree_network])
def test_paths_rings_and_trees_are_drawn_without_crossings(make, sites):
    lines = [shapely.LineString(line[0]) for line in laid_out(bare(make(sites))).lines]
    assert not any(one.crosses(other) for one, other in combinations(lines, 2))


def test_a_ring_is_a_circle():
    points = np.array(list(laid_out(bare(generators.ring_network(9))).points.values()))
    assert np.ptp(np.hypot(*(points - points.mean(axis=0)).T)) < 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_any_network_gets_distinct_places_within_the_frame(seed):
    rng = random.Random(seed)
    count, located = rng.randint(1, 25), rng.choice([0, 0.5, 0.8, 1])
    spots = [(rng.uniform(-180, 180), rng.uniform(-90, 90)) for _ in range(rng.randint(1, 12))]
    sites = [Site(str(k), "", *rng.choice(spots) * (rng.random() < located)) for k in range(count)]
    pairs = [pair for pair in combinations(map(str, range(count)), 2) if rng.random() < 2 / count]
    points = laid_out(Network(sites, [Link(*pair) for pair in pairs])).points
    assert len(points) == count
    assert all(0 < x < 900 and 0 < y < 600 for x, y in points.values())
    assert all(math.dist(*pair) > 10 for pair in combinations(points.values(), 2))


def test_north_is_up_and_links_follow_their_routes():
    layout = laid_out(plans.awkward().network)
    (ax, ay), (bx, by), (cx, _) = map(layout.points.get, "abc")
    assert ax < bx < cx
    assert (bx - ax) / (ay - by) == pytest.approx(math.cos(math.radians(60)))
    assert layout.lines[1][0][2] == pytest.approx((bx + 0.2 * (cx - bx), ay + 0.1 * (by - ay)))


def test_a_site_with_no_coordinates_goes_among_its_neighbours():
    network = Network(
        [Site("a", "", 0, 50), Site("b"), Site("c", "", 4, 52)], [Link("a", "b"), Link("b", "c")]
    )
    layout = laid_out(network)
    assert layout.points["b"] == pytest.approx(np.mean([layout.points["a"], layout.points["c"]], axis=0))
    assert layout.guessed == {"b"}
    assert "1 site" in layout.caption


def test_a_pacific_network_is_not_torn_in_two():
    network = Network([Site("fiji", "", 178, -18), Site("samoa", "", -172, -14)], [Link("fiji", "samoa")])
    (((fiji, samoa),),) = laid_out(network).lines
    assert fiji[0] < samoa[0]


def test_a_ring_round_the_world_leaves_by_one_edge_and_returns_by_the_other():
    sites = [Site(site, "", longitude, 10) for site, longitude in zip("abc", (-100, 0, 120), strict=True)]
    lines = laid_out(Network(sites, [Link(*pair) for pair in ("ab", "bc", "ca")])).lines
    assert list(map(len, lines)) == [1, 1, 2]


@pytest.mark.parametrize("name", ["path", "ring", "tree", "mesh"])
def test_every_site_of_an_example_is_named_and_no_names_overlap(name):
    plan = plans.example(name)
    sites = draw_map(view_of(plan), laid_out(plan.network)).sites
    boxes = [shapely.box(*np.add(site.label.box, site.at * 2)) for site in sites]
    assert all(one.intersection(other).area < 1e-6 for one, other in combinations(boxes, 2))


def test_marks_show_the_equipment():
    plan = plans.awkward()
    marks = [
        [mark for mark, _ in site.marks] for site in draw_map(view_of(plan), laid_out(plan.network)).sites
    ]
    assert marks == [["adm"], ["adm"], ["regenerator", "adm"], ["adm"], ["bare"], ["bare"]]
    passing = plans.planned(plan.network, [("1", "abc", 1, 1)], reach_km=300)
    assert draw_map(view_of(passing), laid_out(plan.network)).sites[1].marks[0][0] == "oadm"


@pytest.mark.parametrize("most", [0, 1, 2, 5, 6, 13, 54, 96, 1325, 70_001])
def test_shades_reach_the_busiest_link_and_differ_in_width(most):
    shades = _shades(most, 1)
    assert shades[-1].most == most
    assert all(a.most < b.most and a.width < b.width for a, b in pairwise(shades))


@pytest.mark.parametrize("make", [plans.awkward, plans.cycle, plans.crossing, plans.example, plans.empty])
def test_the_chart_has_a_column_for_each_lit_link_and_a_mark_for_each_regenerator(make):
    plan = make()
    chart, stops = draw_chart(plan), dict(draw_chart(plan).stops)
    lit = [(k, use) for k, use in enumerate(plan.link_use) if use.channels]
    for k, use in lit:
        one, other = chart.x[2 * k : 2 * k + 2]
        assert (abs(one - other), stops[one], stops[other]) == (1, use.source, use.target)
    assert len({min(chart.x[2 * k : 2 * k + 2]) for k, _ in lit}) == len(lit)
    marked = [
        (stops[chart.x[t.ports[at]]], chart.rows[t.row].wavelength)
        for t in chart.traces
        for at in t.regenerators
    ]
    assert sorted(marked) == sorted((unit.node, unit.wavelength) for unit in plan.regenerators)


def test_columns_follow_the_turn_that_most_segments_take():
    lightpaths = [("1", "ahb", 1, 1), ("2", "ahc", 1, 2), ("3", "cha", 1, 3)]
    plan = plans.planned(plans.network_of(["ha", "hb", "hc"]), lightpaths)
    assert draw_chart(plan).trails == [(0, 2), (3, 4)]
    assert {site for x, site in draw_chart(plan).stops if x <= 2} == set("ahc")


def test_a_regenerator_is_marked_whichever_way_its_neighbours_are_listed():
    plan = plans.awkward()
    turned = replace(plan, regenerators=tuple(replace(r, between=r.between[::-1]) for r in plan.regenerators))
    assert draw_chart(turned) == draw_chart(plan)

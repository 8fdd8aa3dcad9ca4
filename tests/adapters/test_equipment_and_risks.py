"""What the equipment model and protection need: switching, fibre pairs, risks, and protected demands."""

import random

import networkx as nx
import pytest

import grooming
from grooming_adapters import from_networkx
from grooming_topologies import Demand
from grooming_topologies.errors import InputError
from tests.adapters.samples import NET2PLAN, NET2PLAN_FIRST, PLAN, asked, collection, feature, lengths, said


def switching(reading):
    return {site.name: site.switching for site in reading.network.sites if site.switching}


@pytest.mark.parametrize(
    ("heading", "cells", "levels"),
    [
        ("Switching", ("OTN", "none", ""), {"X": "otn", "Y": "none"}),
        ("Regeneration allowed", ("yes", "No", "n/a"), {"Y": "passive"}),
        ("Type", ("PoP", "ILA", "splice"), {"Y": "passive", "Z": "passive"}),
        ("Type", ("core", "edge", "edge"), {}),
    ],
)
def test_a_site_has_its_switching(read, heading, cells, levels):
    sites = f"Code,Name,{heading}\n" + "".join(
        f"{n},{n},{cell}\n" for n, cell in zip("XYZ", cells, strict=True)
    )
    reading = read(sites, "from,to\nX,Y\nY,Z")
    assert switching(reading) == levels
    assert (heading in said(reading)) == (not levels)


@pytest.mark.parametrize(
    "written",
    [
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: nx.node_link_data(graph, edges="links"),
        lambda graph: "\n".join(nx.generate_graphml(as_text(graph))),
        lambda graph: "\n".join(nx.generate_gexf(as_text(graph))),
    ],
)
def test_every_graph_format_holds_them(read, written):
    graph = nx.MultiGraph()
    graph.add_node("a", switching="adm")
    graph.add_edge("a", "b", km=8.5, fibre_pairs=2, risks=["river", "A4 bridge"])
    graph.add_edge("a", "b", kind="demand", protection="1+1", diverse_from=["other"])
    for reading in (read(written(graph)), from_networkx(graph)):
        (link,) = reading.network.links
        assert (link.length_km, link.fibre_pairs, link.risks) == (8.5, 2, ("river", "A4 bridge"))
        assert switching(reading) == {"a": "adm"}
        assert asked(reading, "protection", "diverse_from") == [("a", "b", True, ("other",))]


def as_text(graph):
    graph = graph.copy()
    for *_, values in graph.edges(data=True):
        values.update({key: ";".join(value) for key, value in values.items() if isinstance(value, list)})
    return graph


def test_risks_come_from_every_such_column_and_cores_are_not_pairs(read):
    reading = read("from,to,SRLG,Duct,Fibres\nX,Y,7; 9,North,48\nY,Z,,north,24")
    assert [(k.risks, k.fibre_pairs) for k in reading.network.links] == [
        (("7", "9", "North"), None),
        (("North",), None),
    ]
    assert read("from,to,km,Duct\nX,Y,1,yes\nY,Z,1,yes").network.links[0].risks == ()


def test_the_pairs_that_a_plan_lit_are_no_limit(read):
    lit = "From,To,Channels lit,Units carried,Fibre pairs,Fibre pairs available\nX,Y,0,0,0,\nY,Z,4,9,1,3"
    assert [link.fibre_pairs for link in read(lit).network.links] == [None, 3]


def test_parallel_links_with_different_risks_are_also_kept_apart(read):
    reading = read("from,to,km,Fibre pairs,Duct\nX,Y,90,1,south\nX,Y,70,2,north\nY,X,75,4,north")
    (link,) = reading.network.links
    assert (link.length_km, link.fibre_pairs, set(link.risks)) == (70, 7, {"north", "south"})
    assert [(k.length_km, k.fibre_pairs, k.risks) for k in reading.parallel_routes.links] == [
        (70, 6, ("north",)),
        *[(45, 1, ("south",))] * 2,
    ]
    assert [site.switching for site in reading.parallel_routes.sites] == [None, None, "passive"]
    assert read("from,to,km,Duct\nX,Y,90,north\nX,Y,70,north").parallel_routes is None


@pytest.mark.parametrize("seed", range(20))
def test_a_directed_link_is_the_shortest_fibre_of_its_longer_direction(seed):
    rng = random.Random(seed)
    out, back = ([rng.randint(1, 9) for _ in range(rng.randint(1, 3))] for _ in "ab")
    graph = nx.MultiDiGraph(
        [*(("a", "b", {"km": km}) for km in out), *(("b", "a", {"km": km}) for km in back)]
    )
    assert from_networkx(graph).network.links[0].length_km == max(min(out), min(back))
    undirected = nx.MultiGraph([("a", "b", {"km": km}) for km in out + back])
    assert from_networkx(undirected).network.links[0].length_km == min(out + back)


def test_a_list_of_both_directions_takes_the_longer_and_says_so_only_if_they_differ(read):
    reading = read("from,to,km,fibre_pairs\nX,Y,70,2\nY,X,130,2")
    assert (lengths(reading), reading.network.links[0].fibre_pairs) == ({frozenset("XY"): 130}, 2)
    assert "longer" in said(reading)
    assert said(read("from,to,km\nX,Y,70\nY,X,70")) == "merged 1 opposite link"


def test_a_junction_is_passive_and_joined_pieces_keep_their_risks(read):
    sites = [feature("Point", at, name=name) for name, at in (("A", [10, 0]), ("B", [13, 0]), ("C", [11, 2]))]
    routes = [
        feature("LineString", [[10, 0], [13, 0]]),
        feature("LineString", [[11, 0], [11, 1]], duct="d1", fibre_pairs=4),
        feature("LineString", [[11, 1], [11, 2]], duct="d2", fibre_pairs=2),
    ]
    reading = read(collection(*sites, *routes))
    spur = reading.network.link("C", "junction 1")
    assert (set(spur.risks), spur.fibre_pairs, switching(reading)) == (
        {"d1", "d2"},
        2,
        {"junction 1": "passive"},
    )


def test_protection_is_never_guessed(demands):
    words = ("1+1", "Yes", "protected", "SNCP", "none", "no", "")
    reading = demands("From,To,Protection\n" + "".join(f"Wien,Linz,{word}\n" for word in words))
    assert [demand.protection for demand in reading.demands] == [True] * 3 + ["SNCP"] + [False] * 3
    for columns in ("Needs path protection\nWien,Linz,yes", "Class\nWien,Linz,1+1"):
        assert demands(f"From,To,{columns}").demands[0].protection
    for word in ("gold", "tbd"):
        with pytest.raises(InputError, match=f"row 2: Protection: '{word}' is not known"):
            demands(f"From,To,Protection\nWien,Linz,{word}")


def test_a_row_of_several_rates_is_avoided_whole(demands):
    reading = demands("id,From,To,10G,100G,Diverse from\na,Wien,Linz,1,2,\nb,Graz,Linz,1,,a")
    assert [(d.id, d.diverse_from) for d in reading.demands] == [
        ("a/10G", ()),
        ("a/100G", ()),
        ("b", ("a/10G", "a/100G")),
    ]


def test_demands_from_python_keep_their_protection():
    wanted = [Demand("a", "b", protection=True, diverse_from=("x",))]
    assert grooming.read(nx.Graph([("a", "b")]), wanted).demands == tuple(wanted)


@pytest.mark.parametrize(
    "group",
    [
        '<srg id="4" links="20 23"/>',
        '<srg id="4"><link layerId="2" linkId="21"/><link id="23"/></srg>',
    ],
)
def test_net2plan_risk_groups(read, group):
    reading = read(NET2PLAN.replace("</network>", f"{group}</network>"))
    assert [link.risks for link in reading.network.links] == [("SRG 4",), (), ("SRG 4",)]


def test_the_first_version_of_net2plan_counts_its_links(read):
    group = '<srgInfo><srg mttf="9"><linkEntry id="1"/></srg></srgInfo></network>'
    design = NET2PLAN_FIRST.replace("</network>", group).replace(
        'name="Graz"', 'name="Graz" switching="none"'
    )
    reading = read(design)
    assert [link.risks for link in reading.network.links] == [(), ("SRG 0",), ()]
    assert switching(reading) == {"Graz": "none"}


def test_net2plan_lightpath_requests_stay_apart_and_keep_their_protection(read):
    design = NET2PLAN.replace("</network>", '<tag value="$$$isNiwDesign"/></network>')
    protected = '"100"><attribute key="$$$LightpathRequest_isToBe11Protected" value="true"/></demand>'
    assert asked(
        read(design.replace('"150"/>\n  </layer>', f"{protected}</layer>")), "count", "gbps", "protection"
    ) == [
        ("Wien", "Linz", 1, 100, False),
        ("Wien", "Linz", 1, 100, True),
    ]


def test_a_plan_of_circuits_asks_again_for_each_pair_once(read):
    circuits = [
        {"id": "bank", "gbps": 10, "route": ["W", "S", "L"], "rides": ["1"], "protects": None},
        {"id": "bank'", "gbps": 10, "route": ["W", "S", "L"], "rides": ["2"], "protects": "bank"},
    ]
    network = {
        "nodes": [{**node, "switching": "none"} for node in PLAN["network"]["nodes"]],
        "links": [{**link, "fibre_pairs": 2, "risks": ["a;b"]} for link in PLAN["network"]["links"]],
    }
    reading = read({"format": PLAN["format"], "version": 2, "network": network, "circuits": circuits})
    assert asked(reading, "id", "gbps", "protection", "route") == [
        ("Wien", "Linz", "bank", 10, True, ("W", "S", "L"))
    ]
    assert {(k.fibre_pairs, k.risks) for k in reading.network.links} == {(2, ("a;b",))}
    assert set(switching(reading).values()) == {"none"}

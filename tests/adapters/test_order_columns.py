"""The columns that price an order: leases, losses, nodes, latency limits, years and named clients."""

import networkx as nx
import pytest

from grooming_adapters import from_networkx
from grooming_topologies.clients import client_at, client_named
from grooming_topologies.errors import InputError
from tests.adapters.samples import collection, feature, said


def amounts(network):
    return [(link.price, link.lease_per_year, link.loss_db) for link in network.links]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("price,lease_per_year,loss_db", "500,1200,11.5", (500, 1200, 11.5)),
        ("Price (EUR),Monthly rent,Measured loss (dB)", '"€1,500.00",100,9 dB', (1500, 1200, 9)),
        ("Price (k€),Price (per year),Loss (dB/km)", "2,300,0.25", (2000, 300, 10)),
        ("NRC,Lease per km per year,Attenuation", "$70,10,0.2", (70, 400, None)),
        ("cost,Lease term (years),loss_db", "10,5,", (None, None, None)),
    ],
)
def test_a_link_has_its_prices_and_loss(read, headings, cells, expected):
    assert amounts(read(f"from,to,km,{headings}\nX,Y,40,{cells}").network) == [expected]


def test_a_price_that_cannot_be_read_is_kept_for_the_equipment_model(read):
    assert "row 3: price" in read("from,to,km,price\nX,Y,40,5\nY,Z,40,-5").unread_limits[0]


def test_merging_loses_no_price(read):
    reading = read("from,to,km,price,loss_db\nX,Y,40,100,9\nX,Y,50,300,12\nY,Z,5,,\nX,Z,5,,")
    assert amounts(reading.network)[0] == (300, None, 12)
    assert "highest prices" in said(reading)
    apart = amounts(reading.parallel_routes)
    assert [apart[0], *apart[3:]] == [(100, None, 9), (150, None, 6), (150, None, 6)]
    beside = read("from,to,km\nX,Y,40\nY,Z,5", "from,to,lease_per_year\nY,X,70")
    assert amounts(beside.network) == [(None, 70, None), (None, None, None)]


def test_a_drawn_route_shares_its_price_among_its_pieces(read):
    sites = [feature("Point", [10 + k, 50], name=name, node="roadm") for k, name in enumerate("XYZ")]
    route = feature("LineString", [[10, 50], [11, 50], [12, 50]], price=100, loss_db=30)
    network = read(collection(*sites, route)).network
    assert amounts(network) == [(50, None, 15)] * 2
    assert {site.node for site in network.sites} == {"roadm"}


@pytest.mark.parametrize("heading", ["id", "name", "site"])
def test_node_is_a_kind_of_site_or_else_its_name(read, heading):
    reading = read(f"{heading},node\nX,ROADM\nY,filters\nZ,", "from,to,km\nX,Y,1\nY,Z,1")
    assert [(s.name, s.node) for s in reading.network.sites] == [
        ("X", "roadm"),
        ("Y", "filters"),
        ("Z", None),
    ]
    assert not reading.notices
    assert read("id,node\nX,Ely\nY,Rye", "from,to\nX,Y").network.site["X"].name == "Ely"


def test_a_graph_has_them_as_attributes():
    graph = nx.MultiGraph()
    graph.add_node("X", node="filters")
    graph.add_edge("X", "Y", length_km=4, price=7, lease_per_year=8, loss_db=2)
    graph.add_edge("X", "Y", kind="demand", gbps=10, client="OTU2", max_latency_ms=3, hand_off="port", year=2)
    reading = from_networkx(graph)
    (demand,) = reading.demands
    assert (reading.network.site["X"].node, amounts(reading.network)) == ("filters", [(7, 8, 2)])
    assert (demand.client, demand.max_latency_ms, demand.hand_off, demand.year) == ("OTU2", 3, "port", 2)


@pytest.mark.parametrize(
    ("heading", "cells", "field", "expected"),
    [
        ("max_latency_ms", ("2.5", "", "<800 us"), "max_latency_ms", [2.5, None, 0.8]),
        ("Max RTT (ms)", ("10",), "max_latency_ms", [5]),
        ("Hand-off", ("Port", ""), "hand_off", ["port", None]),
        ("Year", ("", "Year 2", "1"), "year", [0, 2, 1]),
        ("year", ("2028", "2027"), "year", [1, 0]),
        ("protection", ("1+1", "sncp", "Optical", "yes"), "protection", [True, "SNCP", "optical", True]),
        ("rate", ("100GE", "OC-192", "2 x 16GFC", "10G"), "client", [None, "STM-64", "FC-16G", None]),
        ("Interface", ("OTU2", "10G"), "gbps", [10, 10]),
        ("gbps", ("10.3125", "10.709", "103.125", "12.5"), "gbps", [10, 10, 100, 12.5]),
        ("Mbps", ("9953.28", "10312.5"), "client", ["STM-64", None]),
    ],
)
def test_a_demand_has_its_terms(demands, heading, cells, field, expected):
    reading = demands(f"from,to,{heading}\n" + "".join(f"wien,linz,{cell}\n" for cell in cells))
    assert [getattr(demand, field) for demand in reading.demands] == expected


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("max_latency_ms", "1", "0"), ("hand_off", "port", "prot"), ("year", "1", "-1")],
)
def test_a_wrong_term_names_its_cell(demands, heading, good, bad):
    with pytest.raises(InputError, match=f"row 3: {heading}"):
        demands(f"from,to,{heading}\nWien,Linz,{good}\nWien,Linz,{bad}")


def test_clients_are_known_by_name_and_by_line_rate():
    assert client_named("100GbE") == client_named("100GBASE-LR4") == ("100GE", 100, True)
    assert client_named("oc-192") == client_at(9.953) == ("STM-64", 10, False)
    assert client_named("10G") is client_named("gold") is None
    rates = {10.3: "10GE", 1.25: "1GE", 425: "400GE", 111.81: "OTU4", 14.025: "FC-16G", 2.488: "STM-16"}
    assert {rate: client_at(rate).name for rate in rates} == rates
    assert not any(map(client_at, (1, 2.5, 10, 10.2, 40, 43, 100, 103, 400)))

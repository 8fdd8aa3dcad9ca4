import json

import pytest

from grooming_adapters import read_demands
from grooming_topologies.errors import InputError
from tests.adapters.samples import (
    GNPY_SERVICES,
    HUB,
    STAR,
    asked,
    gnpy,
    gnpy_request,
    lengths,
    said,
    workbook,
)

NODES = [
    ["A title"],
    [],
    ["City", "State", "Latitude", "Longitude", "Type"],
    ["Wien", "", 48.21, 16.37, "ROADM"],
    [HUB, "", 48.2, 15.62, "ILA"],  # three links make it a ROADM all the same
    ["Melk", "", None, None, None],
    ["Enns", "", None, None, "FUSED"],
    ["Linz", "", 48.31, 14.29, None],
    ["Graz", "", 47.07, 15.44, "ROADM"],
]
LINKS = [
    [None, None, "east", None, "west"],
    ["Node A", "Node Z", "Distance (km)", "Fiber type", "Distance (km)"],
    ["Wien", HUB, 60, "SSMF", 62.5],
    [HUB, "Melk", 25],
    ["Enns", "Melk", None],
    ["Enns", "Linz", 15],
    [HUB, "Graz", 150],
]
SERVICE = [
    [
        "route id",
        "Source",
        "Destination",
        "TRX type",
        "routing: path",
        "routing: is loose?",
        "path bandwidth",
    ],
    [7, "Wien", "Linz", "Voyager", f"roadm {HUB} | Melk", "no", 200],
]


def test_a_workbook_joins_spans_through_amplifiers(read, demands):
    book = workbook(Nodes=NODES, Links=LINKS, Service=SERVICE)
    reading = read(book)
    assert (reading.format, lengths(reading)) == ("gnpy", STAR)
    assert "took Melk for amplifiers" in said(reading) and "GNPy's 80 km" in said(reading)
    assert asked(reading, "id", "gbps", "via") == [("Wien", "Linz", "7", 200, (HUB,))]
    assert asked(demands(book, gnpy()), "via") == [("Wien", "Linz", (f"roadm {HUB}",))]


def test_a_workbook_fault_names_the_sheet_and_row(read):
    with pytest.raises(InputError, match="sheet 'Links', row 8: Node Z: 'Steyr' is not on the sheet 'Nodes'"):
        read(workbook(Nodes=NODES, Links=[*LINKS, ["Linz", "Steyr", 40]]))


def test_an_ordinary_workbook_with_the_same_sheet_names_loses_no_site(read):
    nodes = [["City", "Type"], ["A", "core"], ["B", "edge"], ["C", "core"]]
    reading = read(workbook(Nodes=nodes, Links=[["Node A", "Node Z", "km"], ["A", "B", 1], ["B", "C", 2]]))
    assert (reading.format, len(reading.network.sites)) == ("table", 3)


def test_requests_are_demands_and_unused_constraints_are_named(read, demands):
    for reading in (demands(GNPY_SERVICES, gnpy()), read(GNPY_SERVICES, gnpy())):
        assert asked(reading, "id", "gbps", "via") == [
            ("Wien", "Linz", "a", 100, (f"roadm {HUB}",)),
            ("Linz", "Wien", "b", 40, ()),
        ]
        assert [demand.diverse_from for demand in reading.demands] == [("b",), ("a",)]
        assert "hops that are not ROADMs (request a)" in said(reading)


def test_requests_find_their_sites_in_a_network_of_any_format(demands):
    assert asked(demands(GNPY_SERVICES), "via")[0] == ("Wien", "Linz", (HUB,))


def test_a_transceiver_is_found_by_its_connection_whatever_its_name(demands):
    network, services = (json.dumps(d).replace("trx Wien", "shelf-17") for d in (gnpy(), GNPY_SERVICES))
    assert asked(demands(services, network)) == [("Wien", "Linz"), ("Linz", "Wien")]


def test_the_api_wraps_network_and_services_together(read):
    api = {"gnpy-network-topology:topology": gnpy(str), "gnpy-path-computation:services": GNPY_SERVICES}
    reading = read({"gnpy-api:api": api})
    assert (lengths(reading), len(reading.demands)) == (STAR, 2)


@pytest.mark.parametrize(("hop_type", "via"), [("STRICT", ("roadm Graz",)), ("LOOSE", ())])
def test_only_loose_hops_give_way(demands, hop_type, via):
    request = gnpy_request("a", "trx Wien", "trx Linz", 10, ["roadm Graz"], hop_type)
    reading = demands({"path-request": [request]}, gnpy())
    assert reading.demands[0].via == via
    assert ("loose hops" in said(reading)) == (not via)


def test_an_unknown_end_names_the_request(save, read):
    services = save({"path-request": [gnpy_request("a", "trx Wein", "trx Linz", 10)]})
    with pytest.raises(InputError, match=r"request 'a': .*did you mean 'Wien'"):
        read_demands(services, read(gnpy()).network)


def test_transceivers_with_no_roadm_are_the_sites(read):
    fibre = {"uid": "span", "type": "RamanFiber", "params": {"length": 80, "length_units": "km"}}
    ends = [{"uid": uid, "type": "Transceiver"} for uid in "AB"]
    connections = [{"from_node": "A", "to_node": "span"}, {"from_node": "span", "to_node": "B"}]
    assert lengths(read({"elements": [*ends, fibre], "connections": connections})) == {frozenset("AB"): 80}


def test_a_line_that_leads_nowhere_is_reported(read):
    network = gnpy()
    network["elements"].append({"uid": "stub", "type": "Fiber", "params": {"length": 3}})
    network["connections"].append({"from_node": "roadm Graz", "to_node": "stub"})
    reading = read(network)
    assert lengths(reading) == STAR
    assert "1 line reaching no other ROADM" in said(reading) and "'stub'" in said(reading)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"m"', '"furlong"', "element 'patch Wien-.*length_units is 'furlong'"),
        ('"length": 62.0', '"length": null', "element 'fiber Wien-.*length is missing"),
        ('"to_node": "roadm Linz"', '"to_node": "Linz"', r"connections\[4\]: no element has the uid 'Linz'"),
        ('"Edfa"', '"Kettle"', "the type 'kettle' is not known"),
    ],
)
def test_a_fault_names_its_element(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(json.dumps(gnpy()).replace(old, new))


def test_a_workbook_is_read_as_gnpy_reads_it(read):
    service = [[*SERVICE[0], "routing: disjoint from"], [*SERVICE[1], "8 | 9"]]
    links = [*LINKS, [], [None, None, None, "surveyed in May"]]
    reading = read(workbook(hidden={"Service"}, Nodes=NODES, Links=links, Service=service))
    assert (lengths(reading), asked(reading, "diverse_from")) == (STAR, [("Wien", "Linz", ("8", "9"))])
    assert "is hidden" in said(reading) and "row 9" in said(reading)


def test_a_transceiver_with_no_connection_is_no_site(read):
    network = gnpy()
    network["elements"] += [{"uid": uid, "type": "Transceiver"} for uid in ("Graz", "spare")]
    reading = read(json.dumps(network).replace('"km"', '"gnpy-network-topology:km"'))
    assert (len(reading.network.sites), lengths(reading), reading.aliases["Graz"]) == (4, STAR, "roadm Graz")
    assert "ignored 1 transceiver with no connection: 'spare'" in said(reading)


def test_requests_stay_link_disjoint_when_their_sites_are_found_by_name(demands):
    services = {
        "path-request": [gnpy_request(name, "wien", "linz", 100) for name in "ab"],
        "synchronization": [{"svec": {"disjointness": "link", "request-id-number": ["a", "b"]}}],
    }
    assert [demand.diversity for demand in demands(services).demands] == ["link", "link"]

"""NetBox, OpenROADM and TAPI, in files that follow each system's published schema."""

import json
import re

import pytest

import grooming
from grooming_adapters import read_network
from grooming_topologies.errors import InputError
from tests.adapters.samples import lengths, said
from tests.adapters.test_mutations import ROUNDS, count_refusals

CHAIN = {frozenset(("Ash", "Birch")): 40, frozenset(("Birch", "Cedar")): 60}


def reply(*records, **more):
    return {"count": len(records), "next": None, "previous": None, "results": list(records)} | more


def site(name, latitude, status="Active"):
    return {
        "id": len(name),
        "url": "http://netbox.test/api/dcim/sites/1/",
        "name": name,
        "slug": f"{name.lower()}-1",
        "status": {"value": status.lower(), "label": status},
        "region": {"id": 1, "name": "North"},
        "latitude": latitude,
        "longitude": 1.0,
    }


def circuit(a, z, distance=None, unit="km", kind="Dark Fibre", status="Active", old=False, **more):
    def end(at):
        if not isinstance(at, str):
            return at
        return (
            {"site": {"name": at}} if old else {"termination_type": "dcim.site", "termination": {"name": at}}
        )

    return {
        "cid": f"{a}/{z}",
        "type": {"name": kind},
        "status": {"value": status.lower(), "label": status},
        "distance": distance,
        "distance_unit": distance and {"value": unit},
        "termination_a": end(a),
        "termination_z": end(z),
    } | more


SITES = reply(site("Ash", 50.0), site("Birch", 50.3), site("Cedar", 50.8))
CIRCUITS = reply(
    circuit("Ash", "Birch", 40, custom_fields={"loss_db": 9.5, "srlg": ["weir"]}),
    circuit("Birch", "Cedar", 60_000, "m", old=True),
    circuit("Ash", "Cedar", 5, status="Deprovisioning"),
    circuit("Ash", "Cedar", kind="Wavelength", commit_rate=100_000_000),
    circuit("Ash", None),
    circuit("Ash", {"termination_type": "circuits.providernetwork", "termination": {"name": "Cloud"}}),
)
CIRCUITS_CSV = """ID,Circuit ID,Provider,Type,Status,Side A,Side Z,Commit Rate,Distance
1,F1,Telco,Dark Fiber,Active,Ash,Birch,,40 km
2,F2,Telco,Dark Fiber,Active,Birch,Cedar,,60000 m
3,F3,Telco,Dark Fiber,Decommissioned,Ash,Cedar,,5 km
4,W1,Telco,Fibre Ethernet,Active,Ash,Cedar,100000000,
5,F4,Telco,Dark Fiber,Active,Ash,,,
6,F5,Telco,Dark Fiber,Active,,Cedar,,
"""
SITES_CSV = "Name,Status,Facility,Region,Tenant\nAsh,Active,,North,\nBirch,Active,,North,\nCedar,Active,,,"


@pytest.mark.parametrize("sites", [[], [SITES], [SITES["results"]], [SITES_CSV]])
@pytest.mark.parametrize("circuits", [CIRCUITS, CIRCUITS_CSV])
def test_netbox_gives_its_dark_fibre_and_counts_the_rest(read, sites, circuits):
    reading = read(circuits, *sites)
    assert (lengths(reading), len(reading.network.sites)) == (CHAIN, 3)
    for words in "1 link with the status", "1 circuit not of dark fibre", "2 circuits without a site at each":
        assert f"left out {words}" in said(reading)


def test_netbox_gives_coordinates_and_custom_fields(read):
    network = read(SITES, CIRCUITS).network
    assert network.site["Birch"].coordinates == (1, 50.3)
    assert (network.links[0].loss_db, network.links[0].risks) == (9.5, ("weir",))


@pytest.mark.parametrize(("distance", "unit", "km"), [(10, "mi", 16.09344), ("5000.00", "ft", 1.524)])
def test_netbox_distances_are_in_their_own_unit(read, distance, unit, km):
    assert read([circuit("Ash", "Birch", distance, unit)]).network.links[0].length_km == pytest.approx(km)


@pytest.mark.parametrize("page", [{"next": "http://netbox.test/?offset=6"}, {"count": 56}])
def test_one_page_of_netbox_is_refused(read, page):
    with pytest.raises(InputError, match=r"one page of a longer reply.*\?limit=0"):
        read(CIRCUITS | page)


def test_a_retired_site_takes_its_links_with_it(read):
    reading = read(reply(*SITES["results"][:2], site("Cedar", 51, "Retired")), CIRCUITS)
    assert [site.id for site in reading.network.sites] == ["Ash", "Birch"]
    assert "left out 1 link to a site that was left out" in said(reading)


def test_a_circuit_to_a_location_needs_the_locations(read):
    room = {"id": 7, "url": "http://netbox.test/api/dcim/locations/7/", "name": "Hall 2"}
    circuits = [circuit("Ash", {"termination_type": "dcim.location", "termination": room}, 40)]
    with pytest.raises(InputError, match="/api/dcim/locations/"):
        read(circuits)
    assert lengths(read(circuits, [room | {"site": {"name": "Birch"}}])) == {frozenset(("Ash", "Birch")): 40}


def test_another_type_of_circuit_can_be_named(read):
    circuits = [circuit("Ash", "Birch", 40, kind="Own plant")]
    with pytest.raises(InputError, match=r"holds no links.*--sheet.*'Own plant'"):
        read(circuits)
    assert len(read(circuits, sheet="Own plant").network.links) == 1


def test_netbox_gives_its_lit_circuits_as_demands(demands, read):
    waves = "\n".join(line for line in CIRCUITS_CSV.splitlines() if "Dark" not in line)
    both = (
        demands(CIRCUITS, CIRCUITS),
        demands(CIRCUITS_CSV, CIRCUITS),
        read("from,to,km\nAsh,Cedar,4", waves),
    )
    for reading in both:
        assert [(d.source, d.target, d.gbps) for d in reading.demands] == [("Ash", "Cedar", 100)]


def span(loss, *sections):
    parts = [{"SRLG-Id": risk, "SRLG-length": str(metres)} for risk, metres in sections]
    return {"span": {"spanloss-current": loss, "engineered-spanloss": 30, "link-concatenation": parts}}


def line(source, target, oms=None, kind="ROADM-TO-ROADM", **more):
    return {
        "link-id": f"{source}to{target}",
        "source": {"source-node": source},
        "destination": {"dest-node": target},
        "org-openroadm-common-network:link-type": kind,
        "org-openroadm-network-topology:OMS-attributes": oms or {},
    } | more


def part(node_id, kind):
    device = node_id.partition("-")[0]
    supports = {"clli-network": device.upper() + "01", "openroadm-network": device}
    return {
        "node-id": node_id,
        "org-openroadm-common-network:node-type": kind,
        "supporting-node": [{"network-ref": network, "node-ref": node} for network, node in supports.items()],
    }


def openroadm(*links):
    degrees = [part(name, "DEGREE") for name in ("Ash-DEG1", "Birch-DEG1", "Birch-DEG2", "Cedar-DEG1")]
    nodes = [*degrees, part("Ash-SRG1", "SRG"), part("Mux-XPDR1", "XPONDER")]
    networks = [
        {"network-id": "clli-network", "node": [{"node-id": "ASH01"}]},
        {"network-id": "openroadm-topology", "node": nodes, "ietf-network-topology:link": list(links)},
    ]
    return {"ietf-network:networks": {"network": networks}}


SECTIONS = span(7, (3, 25_000)), {"ila": {"node-id": "hut"}}, span(8, (2, 35_000))
AMPLIFIED = {"amplified-link": {"amplified-link": [{"section-element": each} for each in SECTIONS]}}
OPENROADM = openroadm(
    line("Ash-DEG1", "Birch-DEG1", span("9.5", (1, 10_000), (2, 30_000))),
    line("Birch-DEG1", "Ash-DEG1", span("10.1", (2, 30_000), (1, 10_000))),
    line("Birch-DEG2", "Cedar-DEG1", AMPLIFIED),
    line("Birch-DEG1", "Birch-DEG2", kind="EXPRESS-LINK"),
    line("Mux-XPDR1", "Ash-SRG1", kind="XPONDER-OUTPUT"),
    line("Ash-DEG1", "Cedar-DEG1", span(1, (9, 5)), **{"lifecycle-state": "undeployed"}),
)


def xml(tag, value):
    tag = tag.rpartition(":")[2]
    if isinstance(value, list):
        return "".join(xml(tag, item) for item in value)
    inner = "".join(xml(*item) for item in value.items()) if isinstance(value, dict) else value
    return f"<{tag}>{inner}</{tag}>"


@pytest.mark.parametrize("content", [OPENROADM, xml("data", OPENROADM)])
def test_openroadm(read, demands, content):
    reading = read(content)
    assert (reading.format, lengths(reading)) == ("openroadm", CHAIN)
    assert [(link.loss_db, set(link.risks)) for link in reading.network.links] == [
        (10.1, {"1", "2"}),
        (15, {"2", "3"}),
    ]
    assert "left out 2 links inside a site" in said(reading)
    assert "left out 1 link with the status" in said(reading)
    (demand,) = demands("from,to\nMux,CEDAR01", content).demands
    assert (demand.source, demand.target) == ("Ash", "Cedar")


def test_openroadm_lengths_that_are_missing_and_risks_that_are_placeholders(read):
    unmeasured = {"span": {"link-concatenation": [{"SRLG-Id": 0}]}}
    links = line("Ash-DEG1", "Birch-DEG1", unmeasured), line("Birch-DEG2", "Cedar-DEG1", unmeasured)
    reading = read(openroadm(links[0], links[1] | {"org-openroadm-common-network:link-length": "60.00"}))
    assert [(link.length_km, link.risks) for link in reading.network.links] == [(None, ()), (60, ())]
    assert "found no length for 1 span" in said(reading)
    assert "placeholder" in said(reading)


def port(uuid, layer, km=None, *, new=True):
    qualifier = f"tapi-photonic-media:PHOTONIC_LAYER_QUALIFIER_{layer}"
    found = {"uuid": uuid, "layer-protocol-name": "ODU" if layer == "ODU" else "PHOTONIC_MEDIA"}
    found["name"] = [{"value-name": "name", "value": uuid}]
    if not new:
        return found | {"supported-cep-layer-protocol-qualifier": [qualifier]}
    entries = [
        {"ots-concentrated-loss": {"concentrated-loss": "0.5"}},
        {"ots-fiber-span-impairments": {"length": str(km), "total-loss": "9.0"}},
    ]
    impairments = [{"ingress-direction": way, "impairment-route-entry": entries} for way in (True, False)]
    spec = {"tapi-photonic-media:ots-media-connection-end-point-spec": {"ots-impairments": impairments}}
    return found | {
        "supported-cep-layer-protocol-qualifier-instances": [{"layer-protocol-qualifier": qualifier}],
        "tapi-connectivity:cep-list": {"connection-end-point": [spec] if km else []},
    }


def tapi(*links, new=True):
    """A link is two nodes, a layer, a length and any other keys."""
    nodes, listed = {}, []
    for k, (one, other, layer, km, more) in enumerate(links):
        ends = []
        for name in one, other:
            names = [
                {"value-name": "Node Type", "value": "ROADM"},
                {"value-name": "NODE_NAME", "value": name},
            ]
            node = nodes.setdefault(name, {"uuid": f"u-{name}", "name": names, "owned-node-edge-point": []})
            node["owned-node-edge-point"].append(port(f"p{k}", layer, km, new=new))
            ends.append({"topology-uuid": "t", "node-uuid": node["uuid"], "node-edge-point-uuid": f"p{k}"})
        listed.append({"uuid": f"l{k}", "direction": "BIDIRECTIONAL", "node-edge-point": ends} | more)
    topology = {"uuid": "t", "node": list(nodes.values()), "link": listed}
    return {"tapi-common:context": {"tapi-topology:topology-context": {"topology": [topology]}}}


RISK = {"risk-characteristic": [{"risk-characteristic-name": "SRLG", "risk-identifier-list": ["weir"]}]}
LAYERS = (
    ("Ash", "Birch", "OTS", 40, RISK),
    ("Birch", "Cedar", "OTS", 60, {"operational-state": "DISABLED", "administrative-state": "UNLOCKED"}),
    ("Ash", "Birch", "OMS", None, {}),
    ("Birch", "Cedar", "OMS", None, {}),
    ("Ash", "Cedar", "MC", None, {}),
    ("Ash", "Cedar", "OTSi", None, {}),
    ("Switch", "Cedar", "ODU", None, {}),
    ("XPDR-1", "Ash", "OTS", None, {}),
    ("Ash", "Cedar", "OTS", 5, {"lifecycle-state": "PENDING_REMOVAL"}),
)
TAPI = tapi(*LAYERS)


def camel_case(document):
    return re.sub(
        r'"[\w:-]+":', lambda key: re.sub(r"-(\w)", lambda m: m[1].upper(), key[0]), json.dumps(document)
    )


@pytest.mark.parametrize("content", [TAPI, camel_case(TAPI), xml("data", TAPI)])
def test_tapi_gives_the_fibre_layer(read, demands, content):
    reading = read(content)
    assert (reading.format, lengths(reading), len(reading.network.sites)) == ("tapi", CHAIN, 3)
    assert [(link.loss_db, link.risks) for link in reading.network.links] == [(9.5, ("weir",)), (9.5, ())]
    for words in "5 links of the layers above", "1 link from a transponder", "1 node with no fibre":
        assert f"left out {words}" in said(reading)
    assert "kept 1 link that the controller has out of service" in said(reading)
    assert demands("from,to\nXPDR-1,Cedar", content).demands[0].source == "u-Ash"


def test_early_tapi_has_no_lengths_and_says_so(read, save):
    document = tapi(*LAYERS, new=False)
    for link in document["tapi-common:context"]["tapi-topology:topology-context"]["topology"][0]["link"]:
        link["node-edge-point"] = [
            "/context/topology/t/node/{node-uuid}/owned-node-edge-point/{node-edge-point-uuid}".format(**end)
            for end in link["node-edge-point"]
        ]
    reading = read(document)
    assert lengths(reading) == dict.fromkeys(CHAIN)
    assert "found no length for 2 spans" in said(reading)
    distances = save("from,to,km\nAsh,Birch,40\nBirch,Cedar,60", "distances.csv")
    completed = read_network([save(document), distances])
    assert (lengths(completed), completed.parallel_routes) == (CHAIN, None)


def test_a_node_that_a_multiplex_section_passes_is_passive(read):
    spans = ("Ash", "Hut", "OTS", 40, {}), ("Hut", "Birch", "OTS", 9999, {})
    network = read(
        tapi(*spans, ("Ash", "Birch", "OMS", None, {}), ("Birch", "Cedar", "OMS", None, {}))
    ).network
    assert [site.name for site in network.sites if site.switching == "passive"] == ["Hut"]
    assert [link.length_km for link in network.links] == [40, None, None]


def test_tapi_with_no_fibre_is_refused(read):
    with pytest.raises(InputError, match="holds no links; left out 1 link of the layers above"):
        read(tapi(("Ash", "Birch", "ODU", None, {})))


@pytest.mark.parametrize("content", [CIRCUITS, CIRCUITS_CSV, OPENROADM, TAPI, tapi(*LAYERS, new=False)])
def test_each_kind_is_planned_with_no_flag(save, content):
    plan = grooming.plan(save(content), demands=save("from,to\nAsh,Cedar"))
    assert [[plan.network.label(site) for site in path.route] for path in plan.lightpaths] == [
        ["Ash", "Birch", "Cedar"]
    ]


@pytest.mark.parametrize("content", [CIRCUITS, CIRCUITS_CSV, OPENROADM, TAPI], ids=range(4))
def test_a_damaged_file_is_read_or_refused(tmp_path, content):
    text = content if isinstance(content, str) else json.dumps(content)
    assert 0 < count_refusals(text, tmp_path / "damaged", lambda path: read_network([path])) < ROUNDS

"""OFDS and other GIS files. Routes along the equator make lengths easy to state."""

import copy
import io
import json
import random
import zipfile
from itertools import pairwise

import pytest

from grooming_adapters import read_network
from grooming_topologies.errors import InputError
from tests.adapters.samples import GEOJSON, KML, OFDS, PLACES, STAR, collection, feature, lengths, said

DEGREE = 111.3195
METRE = 1 / 111_195


def site(name, x, y=0):
    return feature("Point", [x, y], name=name)


def route(*points, **properties):
    return feature("LineString", [p if isinstance(p, tuple) else (p, 0) for p in points], **properties)


def degrees(reading):
    return {"-".join(sorted(ends)): round(km / DEGREE, 2) for ends, km in lengths(reading).items()}


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_a_route_is_measured_along_its_bends(read):
    reading = read(collection(site("A", 10), site("B", 11), route(10, (10, 1), (11, 1), 11)))
    assert degrees(reading) == {"A-B": 2.99}
    assert len(reading.network.links[0].geometry) == 4


def test_a_route_is_cut_at_sites_within_the_snap(read):
    drawn = collection(site("A", 10), site("B", 11, 200 * METRE), site("C", 13), route(13, 10))
    assert degrees(read(drawn)) == {"A-B": 1, "B-C": 2}
    reading = read(drawn, snap_m=190)
    assert degrees(reading) == {"A-C": 3}
    assert "no link reaches B" in said(reading)


def test_pieces_share_a_stated_length(read):
    reading = read(collection(site("A", 10), site("B", 11), site("C", 14), route(10, 14, length_km=600)))
    assert lengths(reading) == {frozenset("AB"): 150, frozenset("BC"): 450}


def test_a_route_that_names_its_ends_is_not_cut_and_runs_from_its_source(read):
    sites = site("A", 10), site("B", 11), site("C", 13)
    (link,) = read(collection(*sites, route(13, 10, from_site="A", to_site="C"))).network.links
    assert (link.source, link.target, link.geometry) == ("A", "C", ((10, 0), (13, 0)))


def test_a_ring_drawn_as_one_line_from_anywhere(read):
    sites = site("A", 10), site("B", 11), site("C", 11, 1)
    ring = route(10.5, 11, (11, 1), (10, 1), 10, 10.5)
    assert degrees(read(collection(*sites, ring))) == {"A-B": 1, "B-C": 0.99, "A-C": 1.99}


def test_a_route_that_passes_a_site_twice_is_cut_twice(read):
    sites = site("A", 10), site("B", 11), site("Spur", 11, 1), site("C", 12)
    reading = read(collection(*sites, route(10, 11, (11, 1), 11, 12)))
    assert degrees(reading) == {"A-B": 1, "B-Spur": 0.99, "B-C": 1}


def test_with_no_sites_the_ends_become_sites(read):
    reading = read(collection(route(10, 12), route((12, 50 * METRE), 15), route(11, (11, 1))))
    assert len(reading.network.sites) == 5
    assert sorted(degrees(reading).values()) == [0.99, 1, 1, 3]


def test_names_on_routes_become_sites_whichever_way_they_are_drawn(read):
    reading = read(collection(route(11, 10, start="A", end="B"), route(11, 13, start="B", end="C")))
    assert {s.name: s.longitude for s in reading.network.sites} == {"A": 10, "B": 11, "C": 13}


def test_a_fork_away_from_any_site_is_a_junction(read):
    sites = site("A", 10), site("B", 13), site("C", 11, 1)
    reading = read(collection(*sites, route(10, 13), route((11, 1), (11, 30 * METRE))))
    assert degrees(reading) == {"A-junction 1": 1, "B-junction 1": 2, "C-junction 1": 0.99}


def test_what_joins_nothing_is_reported(read):
    stray = route((20, 5), (21, 5), name="Old duct")
    reading = read(collection(site("A", 10), site("B", 11), route(10, 11.5), stray))
    assert degrees(reading) == {"A-B": 1}
    assert "2 spans" in said(reading) and "features[3] (Old duct)" in said(reading)


def test_routes_cross_the_date_line(read):
    reading = read(collection(site("A", 179), site("B", -179.5), site("C", -178), route(179, -178)))
    assert degrees(reading) == {"A-B": 1.5, "B-C": 1.5}


@pytest.mark.parametrize("seed", range(20))
def test_the_links_do_not_depend_on_how_a_route_is_drawn_in_pieces(read, seed):
    rng = random.Random(seed)
    stops = sorted(rng.sample(range(10, 20), 4))
    joints = sorted(
        {stops[0], stops[-1], *(rng.uniform(stops[0], stops[-1]) for _ in range(rng.randrange(60)))}
    )
    pieces = [route(*rng.sample(ends, 2)) for ends in pairwise(joints)]
    rng.shuffle(pieces)
    reading = read(collection(*(site(str(x), x) for x in stops), *pieces))
    assert degrees(reading) == {f"{a}-{b}": b - a for a, b in pairwise(stops)}


def test_the_parts_of_a_named_route_are_put_end_to_end(read):
    parts = [[(11, 0), (12, 0)], [(13, 0), (12, 0)], [(10, 0), (11, 0)]]
    drawn = feature("MultiLineString", parts, source="A", target="B")
    assert degrees(read(collection(site("A", 10), site("B", 13), drawn))) == {"A-B": 3}


def test_sites_with_one_name_stay_apart(read):
    reading = read(collection(site("Hut", 10), site("Hut", 11), route(10, 11, source="Hut", target="Hut")))
    assert [(link.source, link.target) for link in reading.network.links] == [("Hut #1", "Hut #2")]


def test_sites_may_come_from_a_table(read):
    assert degrees(read(collection(route(10, 12)), "Site;Lon;Lat\nA;10;0\nB;10,5;0\nC;12;0")) == {
        "A-B": 0.5,
        "B-C": 1.5,
    }


def test_a_length_in_no_likely_unit_gives_way_to_the_map(read):
    reading = read(collection(site("A", 10), site("B", 11), route(10, 11, length=1.0)))
    assert degrees(reading) == {"A-B": 1}
    assert "measured the routes instead" in said(reading)


@pytest.fixture(scope="module")
def layers():
    import geopandas

    frame = geopandas.GeoDataFrame.from_features(GEOJSON, crs=4326).to_crs(31287)  # northing first
    is_site = frame.geom_type == "Point"
    return {
        "sites": frame[is_site][["name", "geometry"]],
        "routes": frame[~is_site][["length_km", "geometry"]],
    }


def assert_is_the_star(reading):
    assert lengths(reading) == STAR
    for place in reading.network.sites:
        assert place.coordinates == pytest.approx(PLACES[place.name], abs=1e-6)


def test_a_geopackage_in_a_national_grid(tmp_path, layers):
    for name, frame in layers.items():
        frame.to_file(tmp_path / "map.gpkg", layer=name)
    assert_is_the_star(read_network([tmp_path / "map.gpkg"]))
    (tmp_path / "cut.gpkg").write_bytes((tmp_path / "map.gpkg").read_bytes()[:5000])
    with pytest.raises(InputError, match=r"cut\.gpkg: cannot be read"):
        read_network([tmp_path / "cut.gpkg"])


def test_shapefiles_loose_or_zipped(tmp_path, read, layers):
    for name, frame in layers.items():
        frame.to_file(tmp_path / f"{name}.shp")
    files = sorted(tmp_path.iterdir())
    assert_is_the_star(read_network(files))
    assert_is_the_star(read(zipped({f"map/{file.name}": file.read_bytes() for file in files})))
    (tmp_path / "routes.prj").unlink()
    with pytest.raises(InputError, match="save the file with its coordinate system"):
        read_network([tmp_path / "routes.shp"])
    (tmp_path / "routes.dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file is missing"):
        read_network([tmp_path / "routes.shp"])


def test_geojson_with_a_coordinate_system(read, layers):
    documents = [json.loads(frame.to_json()) for frame in layers.values()]
    assert_is_the_star(read(*documents))
    with pytest.raises(InputError, match="is not an EPSG code"):
        read({**documents[1], "crs": {"type": "link", "properties": {"href": "grid.wkt"}}})


def test_a_misspelt_geometry_is_not_passed_over(read):
    assert lengths(read(json.dumps(GEOJSON).replace("Point", "POINT"))) == STAR
    with pytest.raises(InputError, match=r"features\[0\]: the geometry's type 'piont'"):
        read(json.dumps(GEOJSON).replace("Point", "Piont"))


def test_kmz(read):
    assert_is_the_star(read(zipped({"doc.kml": KML})))


def test_ofds_lengths_may_be_kilometres_or_metres(read):
    in_km = copy.deepcopy(OFDS)
    for span in in_km["networks"][0]["spans"]:
        span["fibreLength"] /= 1000
    assert lengths(read(in_km)) == STAR
    assert "metres" in said(read(OFDS)) and said(read(in_km)) == ""


def test_ofds_node_ids_belong_to_their_network(read):
    network = read({"networks": OFDS["networks"] * 2}).network
    assert (len(network.sites), len(network.links)) == (8, 6)


def test_ofds_geojson_with_spans_that_name_unknown_nodes(read):
    def node(name, x):
        return {"id": name.lower(), "name": name, "location": {"type": "Point", "coordinates": [x, 0]}}

    a, b, c = node("A", 10), node("B", 11), node("C", 13)
    nodes = collection(
        *({"properties": {**n, "featureType": "node"}, "geometry": n["location"]} for n in (a, b, c))
    )
    spans = collection(
        route(10, 11, start=a, end=b, status="planned"),
        route(11, 13, start="b", end=node("Lost", 13)),
        route(13, 14, start=c, end=node("Far", 14)),
        {"properties": {"start": a, "name": "Undrawn"}, "geometry": None},
    )
    reading = read(spans, nodes)
    assert (reading.format, degrees(reading)) == ("ofds", {"A-B": 1, "B-C": 2})
    for words in (
        "kept 1 link with the status 'planned'",
        "2 spans naming an end",
        "111.3 km of 1 span",
        "(Undrawn)",
    ):
        assert words in said(reading)
    assert [place.name for place in read(spans).network.sites] == ["A", "B", "Lost", "C", "Far"]


@pytest.mark.parametrize("snap_m", [-1, float("nan"), 1e9])
def test_the_snap_is_checked(read, snap_m):
    with pytest.raises(InputError, match="--snap is"):
        read(GEOJSON, snap_m=snap_m)


def test_a_named_route_that_is_cut_at_the_date_line(read):
    parts = [[(179, 0), (180, 0)], [(-180, 0), (-178, 0)]]
    drawn = feature("MultiLineString", parts, source="A", target="B")
    assert degrees(read(collection(site("A", 179), site("B", -178), drawn))) == {"A-B": 3}


def test_a_coordinate_system_with_heights(read, layers):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs,crs:EPSG::31287,crs:EPSG::5778"}}
    assert_is_the_star(read(*({**json.loads(frame.to_json()), "crs": crs} for frame in layers.values())))


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1250"])
def test_a_shapefile_that_does_not_name_its_encoding(tmp_path, encoding):
    import geopandas

    drawn = collection(route(10, 11, **{"from": "Łódź", "to": "Kraków", "fibre_length_km": 120}))
    with pytest.warns(Warning, match="fibre_leng|truncated"):
        geopandas.GeoDataFrame.from_features(drawn, crs=4326).to_file(tmp_path / "a.shp", encoding=encoding)
    (tmp_path / "a.cpg").unlink()
    assert lengths(read_network([tmp_path / "a.shp"])) == {frozenset(("Łódź", "Kraków")): 120}


def test_a_kmz_from_a_mac_with_links_inside_and_out(read):
    link = "<NetworkLink><Link><href>{}</href></Link></NetworkLink>"
    index = f"<kml>{link.format('files/net.kml')}{link.format('../east.kml')}</kml>"
    reading = read(zipped({"doc.kml": index, "files/net.kml": KML, "__MACOSX/._doc.kml": b"\0\5\x16\7"}))
    assert_is_the_star(reading)
    assert "NetworkLink to ../east.kml, which" in said(reading)


def test_the_user_may_choose_among_layers(read):
    road = (
        "<Placemark><LineString><coordinates>16.37,48.21 15.44,47.07</coordinates></LineString></Placemark>"
    )
    both = KML.replace("<Folder>", f"<Folder><name>Roads</name>{road}</Folder><Folder><name>Fibre</name>")
    assert len(read(both).network.links) == 4
    reading = read(both, sheet="Fibre")
    assert lengths(reading) == STAR and "ignored layer 'Roads'" in said(reading)


def test_a_sketched_ofds_span_takes_the_unit_of_the_others(read):
    spans = [
        route(10, 10.001, start="a", end="b", fibreLength=12),
        route(10.001, 11, start="b", end="c", fibreLength=120),
    ]
    assert sorted(lengths(read(collection(*spans), format="ofds")).values()) == [12, 120]


def test_ofds_geojson_keeps_the_nodes_of_two_networks_apart(read):
    def span(network, x):
        ends = {
            end: {"id": end, "location": {"coordinates": [at, 0]}}
            for end, at in (("start", x), ("end", x + 1))
        }
        return route(x, x + 1, network={"id": network}, **ends)

    assert len(read(collection(span("north", 10), span("south", 20))).network.sites) == 4


def test_ofds_as_csv_with_its_passive_nodes(read):
    nodes = (
        "id,nodes/0/id,nodes/0/name,nodes/0/location,nodes/0/type,nodes/0/accessPoint\n"
        "n,1,A,POINT (10 0),pop,False\nn,2,network fork,POINT (11 0),,\nn,3,Grand Forks,POINT (13 0),,\n"
        "n,4,D,POINT (14 0),aggregationPoint,\n"
    )
    spans = (
        "id,spans/0/id,spans/0/start,spans/0/end,spans/0/route,spans/0/fibreLength,spans/0/fibreCount\n"
        'n,1,1,2,"LINESTRING (10 0, 11 0)",120000,24\nn,2,2,3,"LINESTRING (11 0, 13 0)",,\n'
    )
    network = read(spans, "id,phases/0/id,phases/0/name\nn,1,First\n", nodes).network
    assert [(round(k.length_km), k.fibre_pairs) for k in network.links] == [(120, None), (223, None)]
    assert [place.switching for place in network.sites] == [None, "passive", None, "passive"]

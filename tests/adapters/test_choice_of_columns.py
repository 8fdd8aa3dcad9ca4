"""Which column is taken for what: by evidence, on the record, and as the user overrules."""

import pytest

import grooming
from grooming_adapters.values.units import parse_rate
from grooming_topologies.errors import InputError
from tests.adapters.samples import LINKS, asked, collection, feature, lengths, said, uses

PATH = {frozenset("XY"): 5, frozenset("YZ"): 6}
BARE = dict.fromkeys(PATH)


@pytest.mark.parametrize(
    "text",
    [
        "source,from_site,to_site,km\nsurvey,X,Y,5\nas-built,Y,Z,6",
        "Start,End,Site A,Site B,km\n2020-01-01,2030-01-01,X,Y,5\n2 Mar 2021,1/2/2031,Y,Z,6",
        "From,To,From code,To code,km\nOld town,Old town,X,Y,5\nOld town,Port,Y,Z,6",
        "Start,End,Site A,Site B,km\n0,5,X,Y,5\n5,11,Y,Z,6",
        "from,to,source,target,km\nX,Y,,,5\n,,Y,Z,6",
        "Hier,Dort,km\nX,Y,5\nY,Z,6",
        "X,Y,5\nY,Z,6",
        "# by hand, in May\n3 2\nX Y 5\nY  Z  6",
        "L1;X;Y;5\nL2;Y;Z;6",
        "X Y {'km': 5}\nY Z {'km': 6, 'owner': 'us'}",
        "from,to,Wavelengths,Span distance [km]\nX,Y,80,5\nY,Z,80,6",
        "from,to,Length,UOM\nX,Y,5000,m\nY,Z,6,km",
        "from,to,Length,Measured in\nX,Y,5000,m\nY,Z,6,km",
        "Lengths in metres\nfrom,to,Length\nX,Y,5000\nY,Z,6000",
        "from,to,km,Length (m)\nX,Y,5,5000\nY,Z,,6000",
        "from,to,Route km,Fibre km\nX,Y,4,5\nY,Z,5,6",
        "from,to,lengthm\nX,Y,5000\nY,Z,6000",
        "from,to,fibre_leng\nX,Y,5\nY,Z,6",
        "X,Y,Z\n0,5,0\n5,0,6\n0,6,0",
    ],
)
def test_the_evidence_finds_the_links(read, text):
    assert lengths(read(text)) == PATH


@pytest.mark.parametrize(
    "text",
    [
        ",X,Y,Z\nX,0,1,0\nY,1,0,1\nZ,0,1,0",
        ",X,Y,Z\nX,,x,\nY,,,x\nZ,,,",
        "X,0,1,0\nY,1,0,1\nZ,0,1,0",
        "X,Y\nY,Z",
    ],
)
def test_links_with_no_lengths(read, text):
    assert lengths(read(text)) == BARE


def test_a_first_row_that_recurs_is_a_link_unless_it_heads_numbers(read):
    assert len(read("A,B\nB,C\nC,A").network.links) == 3
    assert len(read("A,B,km\nA,B,1\nB,C,2").network.links) == 2
    assert lengths(read("0 1 0\n1 0 1\n0 1 0")) == dict.fromkeys(map(frozenset, ("12", "23")))


def test_rates_and_years_may_head_columns_of_numbers(demands):
    assert asked(demands("A,B,10GE\nB,C,2", "from,to\nA,B\nB,C"), "count", "gbps") == [("B", "C", 2, 10)]
    assert asked(demands("Src,Dst,2027\nLON,PAR,2", "from,to\nLON,PAR")) == [("LON", "PAR")]


def test_known_sites_show_the_ends_of_demands(demands):
    reading = demands("Source,Destination,A End,Z End\nr1,r2,Wien,Linz\nr3,r2,Graz,Linz")
    assert asked(reading) == asked(demands("Wien,Linz\nGraz,Linz")) == [("Wien", "Linz"), ("Graz", "Linz")]


@pytest.mark.parametrize(
    ("text", "flag", "columns"),
    [
        ("from,to,Length (km),Route km\nX,Y,4,5\nY,Z,6,6", '"length=Route km"', {"length_km": "route KM"}),
        ("from,to,km,km\nX,Y,4,5\nY,Z,6,6", '"length=km #2"', {"length": "km #2"}),
        ("X Y 9 5\nY Z 9 6", "length_km=4", {"length_km": 4}),
        (
            "Source,Destination,A End,Z End,km\np,q,X,Y,5\nr,p,Y,Z,6",
            "source=Source",
            {"source": "A End", "target": "Z End"},
        ),
    ],
)
def test_two_readings_are_refused_with_the_flag_that_settles_it(read, text, flag, columns):
    with pytest.raises(InputError, match=f"--column {flag}"):
        read(text)
    assert lengths(read(text, columns=columns)) == PATH


def test_an_overrule_may_give_a_unit_or_take_a_role_away(read):
    assert lengths(read("a,b,weight\nX,Y,100", columns={"miles": "weight"})) == {frozenset("XY"): 160.9344}
    assert lengths(read("a,b,km\nX,Y,5\nY,Z,6", columns={"length": ""})) == BARE
    weighted = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 7 ] ]"
    assert lengths(read(weighted, columns={"length_km": "weight"})) == {frozenset("12"): 7}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"length": "far"}}, "--column length=far: no column or attribute is headed 'far'"),
        ({"columns": {"colour": "km"}}, "'colour' is not a role"),
        ({"columns": ["km"]}, "give a heading for each role"),
        ({"sheet": "Links"}, "--sheet 'Links': no sheet or layer has that name"),
    ],
)
def test_an_overrule_that_matches_nothing_is_an_error(read, options, message):
    with pytest.raises(InputError, match=message):
        read("from,to,km\nX,Y,5", **options)


def test_an_overrule_need_match_only_one_file_and_one_note_covers_all(save):
    links, wanted = save("from,to,far,Owner\nX,Y,5,us", "l.csv"), save("from,to,n,Who\nX,Y,3,me", "d.csv")
    reading = grooming.read(links, wanted, columns={"length_km": "far", "count": "n"})
    assert (lengths(reading), asked(reading, "count")) == ({frozenset("XY"): 5}, [("X", "Y", 3)])
    assert said(reading) == "ignored 'Owner' in l.csv; 'Who' in d.csv (see `grooming inspect`, and --column)"
    assert uses(reading).items() >= {"far": "length (km)", "n": "count", "Owner": "", "Who": ""}.items()
    assert reading.files == (links,)


def test_attributes_are_chosen_and_recorded_as_columns_are(read):
    lines = [feature("LineString", [[x, 0], [x + 1, 0]], source="survey", owner={"id": 1}) for x in (10, 11)]
    reading = read(collection(*lines))
    assert (len(reading.network.sites), uses(reading)) == (3, {"source": "", "owner": ""})
    edges = [
        {"source": "survey", "src": a, "dst": b, "km": km} for a, b, km in (("X", "Y", 5), ("Y", "Z", 6))
    ]
    reading = read({"nodes": [{"id": n} for n in "XYZ"], "links": edges, "notes": "new"})
    assert lengths(reading) == PATH
    assert "ignored key 'notes' and 'source'" in said(reading)


def test_a_graph_may_state_its_unit_once(read):
    reading = read(
        'graph [ units "miles" node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 length 100 ] ]'
    )
    assert reading.network.links[0].length_km == 160.9344


def test_an_angle_in_several_columns(read):
    sites = "name,Lat (deg),Lat (min),Lat (sec),lonDeg,lonMin,lonDir\nX,-0,30,36,8,15,W\nY,50,,,9,0,E"
    assert [s.coordinates for s in read(sites, "from,to\nX,Y").network.sites] == [(-8.25, -0.51), (9, 50)]


@pytest.mark.parametrize(
    ("columns", "cells", "sizes"),
    [
        ("Wavelengths", "3", [(3, None)]),
        ("Wavelengths", "1550", [(1, None)]),
        ("10GE,No. of 100G waves,STM-16,Total (Gb/s)", "4,1,,140", [(4, 10), (1, 100)]),
        ("Circuits (10G),Wavelengths (100G)", "4,1", [(4, 10), (1, 100)]),
        ("Rate,Qty", "OC-48c,2", [(2, 2.5)]),
        ("Rate,Qty", "4 x 10G,2", [(8, 10)]),
        ("Interface", "100GBASE-LR4", [(1, 100)]),
        ("Volume,Units", "500,Mb/s", [(1, 0.5)]),
        ("Rate,Bandwidth", "1200,10G", [(1, 10)]),
        ("Traffic 2027 (Gb/s)", "40", [(1, 40)]),
        ("Demand,Count", "D7,n/a", [(1, None)]),
    ],
)
def test_the_size_of_a_demand(demands, columns, cells, sizes):
    assert [(d.count, d.gbps) for d in demands(f"From,To,{columns}\nWien,Linz,{cells}").demands] == sizes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,To,Volume (TB)\nWien,Linz,5", "TB counts bytes"),
        ("From,To,volume_gb\nWien,Linz,5", "GB counts bytes"),
        ("From,To,Rate\nWien,Linz,50 MB/s", "MB/s counts bytes"),
        ("TB a month,Wien,Linz\nWien,,5\nLinz,,", "TB counts bytes"),
        ("From,To,2027 (Gb/s),2028 (Gb/s)\nWien,Linz,5,9", "may be '2027 .Gb/s.' or '2028 .Gb/s.'"),
        ("From,To,Rate (Gb/s),Unit\nWien,Linz,5,Mb/s", "'Mb/s' is not the unit of 'Rate"),
        ("Wien,Linz,10", "--column count=3 or --column gbps=3"),
        ("From,To,Count\nWien,Linz,#REF!", "row 2: Count: '#REF!' is an error value"),
    ],
)
def test_a_doubtful_size_is_refused(demands, text, message):
    with pytest.raises(InputError, match=message):
        demands(text)


def test_bytes_are_rates_if_the_user_says_so(demands):
    assert demands("From,To,Rate\nWien,Linz,10GB", columns={"gbps": "Rate"}).demands[0].gbps == 10


def test_netbox_commits_kilobits(demands):
    reading = demands("Circuit ID,Side A,Side Z,Commit Rate\nW-1,Wien,Linz,10000000", LINKS)
    assert asked(reading, "id", "gbps") == [("Wien", "Linz", "W-1", 10)]


def test_standard_rates():
    names = {"STM-64": 10, "oc3": 0.155, "OC-48/STM-16": 2.5, "ODU0": 1.25, "OTU4": 100, "ODUC4": 400}
    names |= {"GE": 1, "1000BASE-LX": 1, "10GE LAN PHY": 10, "32GFC": 32, "FC-800": 8}
    assert {name: parse_rate(name) for name in names} == names


def test_a_channel_column_points_to_the_flag_for_live_circuits(demands):
    assert "--live" in said(demands("From,To,Channel\nWien,Linz,C21"))
    assert "--live" not in said(demands("From,To,Channel\nWien,Linz,"))

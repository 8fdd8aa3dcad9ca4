"""Tables as engineers write them: other words, titles and remarks, partial lists, and odd limits."""

import pytest

from grooming_adapters import read_network
from grooming_adapters.values.units import parse_rate
from grooming_topologies.errors import InputError
from tests.adapters.samples import NET2PLAN, asked, collection, feature, lengths, said, workbook

LINKS = "from,to,km\nX,Y,5\nY,Z,6"
PATH = {frozenset("XY"): 5, frozenset("YZ"): 6}
EDGES = [{"a_end": "X", "z_end": "Y", "km": 5}, {"a_end": "Y", "z_end": "Z", "km": 6}]


def limits(reading):
    return {site.id: site.switching for site in reading.network.sites if site.switching}


@pytest.mark.parametrize(
    "content",
    [
        "Van,Naar,Afstand (km)\nX,Y,5\nY,Z,6",
        "from,to,Metres of fibre,Depth (m)\nX,Y,5000,1\nY,Z,6000,1",
        "from,to,Longueur (mètres)\nX,Y,5000\nY,Z,6000",
        "Units: m\nfrom,to,length\nX,Y,5000\nY,Z,6000",
        "from,to,length\nX,Y,5000\nY,Z,6000\n\nAll lengths in metres",
        "Source,Target,Site 1,Site 2,km\nGIS,2027,X,Y,5\nOTDR,2028,Y,Z,6",
        "From,To,A,B,km\nX,Y,0.2,0.21,5\nY,Z,0.22,0.2,6",
        "Source,West,East,End,km\nGIS,X,Y,open,5\nOTDR,Y,Z,closed,6",
        "1,X,Y,5\n2,Y,Z,6",
        "from,to,km,Miles\nX,Y,5,3\nY,Z,6,4",
        EDGES,
        {"network": {"Sites": ["X", "Y", "Z"], "fibers": EDGES}},
        {"links": [{**e, "km": None, "properties": {"len": 1000 * e["km"]}} for e in EDGES], "unit": "m"},
    ],
)
def test_the_links_are_found(read, content):
    assert lengths(read(content)) == PATH


@pytest.mark.parametrize("heading", ["Slack loop length (m)", "Reach km", "Loss (dB/km)", "Depth (m)"])
def test_other_distances_are_not_lengths(read, heading):
    assert lengths(read(f"from,to,{heading}\nX,Y,5\nY,Z,6")) == dict.fromkeys(PATH)


def test_not_available_is_an_unknown_length_but_no_site_and_no_count(read, demands):
    reading = read(LINKS.replace("5", "#N/A"))
    assert lengths(reading) == {**PATH, frozenset("XY"): None}
    assert "row 2: km" in said(reading)
    for row in ("#N/A,Y,1", "X,Y,#N/A"):
        with pytest.raises(InputError, match="'#N/A' is an error value"):
            demands(f"from,to,count\nX,Z,1\n{row}", LINKS)


@pytest.mark.parametrize(
    "sites",
    [
        "name,lat_d,lat_m,lon_d,lon_m,E/W\nX,50,30,8,15,W",
        "name,Latitude,Min,Sec,Longitude,Min,Hemisphere\nX,50,30,0,8,15,W",
        "name,Lat °,Lat ',Long °,Long '\nX,50,30,-8,15",
        "name,lat,lon\nX,50-30-00N,008-15-00W",
    ],
)
def test_the_parts_of_an_angle_follow_it(read, sites):
    assert read(sites + "\nY", "from,to\nX,Y").network.site["X"].coordinates == (-8.25, 50.5)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("from,to,Wavelengths required\nX,Z,3", (3, None)),
        ("from,to,Free channels\nX,Z,3", (1, None)),
        ("from,to,Circuit number\nX,Z,3", (1, None)),
        ("from,to,Traffic in units of 100 Gb/s\nX,Z,3", (3, 100)),
        ("Number of 100G waves\nfrom,to,Demand\nX,Z,3", (3, 100)),
        ("The 100G network\nfrom,to,Demand\nX,Z,3", (1, None)),
        ("from,to,Rate\nX,Z,10GB", (1, 10)),
        ("FROM,TO,TRAFFIC (GB/S)\nX,Z,10", (1, 10)),
        ("from,to,Rate\nX,Z,10G x 2", (2, 10)),
        (",X,Y,Z\nX,,,3\nY,,,\nZ,3,,\n\nValues are 100G waves", (3, 100)),
        ([{"from": "X", "to": "Z", "count": 2}], (2, None)),
    ],
)
def test_the_size_is_found(demands, text, size):
    assert asked(demands(text, LINKS), "count", "gbps") == [("X", "Z", *size)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,traffic_tb\nX,Z,3", "TB counts bytes"),
        ("from,to,Bandwidth (GB per month)\nX,Z,3", "GB counts bytes"),
        (
            "2027,X,Y,Z\nX,,,3\nY,,,\nZ,,,\n\n2028,X,Y,Z\nX,,,5\nY,,,\nZ,,,",
            "several tables of demands, 'from row 1' and 'from row 6'",
        ),
        (
            "2027,X,Y,Z\nX,,,3\nY,,,\nZ,1,,\n2028,X,Y,Z\nX,,,5\nY,,,\nZ,,,",
            "rows 1 and 5 each start a matrix",
        ),
        ("from,to,Protected,Protection type\nX,Z,no,SNCP", "says the opposite"),
        ("from,to,Needs protection\nX,Z,1:1", "'1:1' is not known"),
        ("from,to,Protection\nX,Z,#N/A", "'#N/A' is not known"),
    ],
)
def test_doubtful_demands_are_refused(demands, text, message):
    with pytest.raises(InputError, match=message):
        demands(text, LINKS)


def test_a_rate_may_say_more():
    rates = {"100GE-LR4": 100, "Ethernet 10G": 10, "ODU2 (10G)": 10, "SDH STM-16": 2.5, "VC-4-4c": 0.622}
    assert {name: parse_rate(name) for name in rates} == rates
    with pytest.raises(InputError):
        parse_rate("ODU2 (100G)")


@pytest.mark.parametrize(
    ("headings", "cells", "protected"),
    [
        ("Unprotected", "yes", False),
        ("Unprotected", "no", True),
        ("Protected (yes/no)", "yes", True),
        ("Protected,Protection type", "yes,SNCP", "SNCP"),
        ("Data protection", "yes", False),
    ],
)
def test_the_heading_says_what_yes_means(demands, headings, cells, protected):
    assert demands(f"from,to,{headings}\nX,Z,{cells}", LINKS).demands[0].protection is protected


def test_commas_may_part_the_demands_to_avoid(demands):
    reading = demands('id,from,to,diverse_from\n1,X,Z,\n2,X,Z,1.0\n3,X,Z,"1, 2"', LINKS)
    assert [demand.diverse_from for demand in reading.demands] == [(), ("1",), ("1", "2")]


@pytest.mark.parametrize(
    ("heading", "cells", "risks"),
    [
        ("SRLG", ("1, 2", "2 3"), [("1", "2"), ("2", "3")]),
        ("risks", ("river, bridge", "River"), [("river", "bridge"), ("river",)]),
        ("Duct", ("High St, north", "Low St, north"), [("High St, north",), ("Low St, north",)]),
        ("Ducts", ("2", "2"), [(), ()]),
        ("Risk", ("very high", "0.2"), [(), ()]),
    ],
)
def test_risks_are_names(read, heading, cells, risks):
    reading = read(f'from,to,km,{heading}\nX,Y,5,"{cells[0]}"\nY,Z,6,"{cells[1]}"')
    assert [link.risks for link in reading.network.links] == risks


MAP = collection(
    *(feature("Point", [x, 0], name=name) for x, name in enumerate("XYZ", 10)),
    *(feature("LineString", [[x, 0], [x + 1, 0]], km=x - 5) for x in (10, 11)),
)


@pytest.mark.parametrize("links", [LINKS, MAP])
def test_a_table_of_risks_adds_no_links(read, links):
    reading = read("SRLG,from,to\nriver,X,Y\nriver,Z,Y\nbridge,X,Y", links)
    assert [link.risks for link in reading.network.links] == [("river", "bridge"), ("river",)]
    assert (lengths(reading), reading.parallel_routes) == (PATH, None)


@pytest.mark.parametrize(("members", "at_risk"), [('nodes="7"', 0), ('nodes="7" links="20 21 23"', 3)])
def test_a_net2plan_risk_group_of_one_site_is_left_to_site_diversity(read, members, at_risk):
    reading = read(NET2PLAN.replace("</network>", f'<srg id="4" {members}/></network>'))
    assert sum(bool(link.risks) for link in reading.network.links) == at_risk
    assert "1 risk group" in said(reading)


def test_a_limit_that_cannot_be_read_is_kept_for_the_equipment_model(read):
    links = "from,to,Fibre pairs\nW,X,0\nX,Y,unlimited\nY,Z,2 pairs"
    reading = read("Site,Switching\nX,ROADM\nY,passive", links)
    assert [link.fibre_pairs for link in reading.network.links] == [None, None, 2]
    assert limits(reading) == {"Y": "passive"}
    assert "'ROADM' is not known" in reading.unread_limits[0]
    assert "Fibre pairs is 0" in reading.unread_limits[1]
    assert "2 limits" in said(reading)


@pytest.mark.parametrize(
    "table", ["Type\nY,Amplifier (ILA)", "Space for regen\nY,N", "Regen not allowed\nY,x"]
)
def test_a_table_of_limits_need_not_list_every_site(read, table):
    reading = read(f"Site,{table}", LINKS)
    assert (lengths(reading), limits(reading)) == (PATH, {"Y": "passive"})
    with pytest.raises(InputError, match="row 2: no link names 'Why'"):
        read(f"Site,{table}".replace("\nY", "\nWhy"), LINKS)


def test_sheets_of_other_things_are_neither_links_nor_traffic(read):
    def rows(text):
        return [line.split(",") for line in text.splitlines()]

    book = workbook(
        Spans=rows(LINKS),
        Latency=rows(",X,Y,Z\nX,,1,2\nY,1,,1\nZ,2,1,"),
        **{"End to end": rows("from,to,km\nX,Z,11")},
        **{rate: rows(f"from,to,count\nX,Z,{n}") for rate, n in (("10G", 2), ("100G", 3))},
    )
    reading = read(book)
    assert lengths(reading) == PATH
    assert asked(reading, "count", "gbps") == [("X", "Z", 2, 10), ("X", "Z", 3, 100)]
    assert "ignored sheet 'Latency' and sheet 'End to end'" in said(reading)


def test_files_named_for_their_parts_take_the_name_of_their_folder(save, tmp_path):
    (tmp_path / "metro").mkdir()
    sites, links = save("site\nX\nY\nZ", "metro/sites.csv"), save(LINKS, "metro/links.csv")
    assert read_network([sites, links]).network.name == "metro"
    assert read_network([save(LINKS, "metro/north.csv")]).network.name == "north"


def test_ticks_with_gaps_get_a_note(read):
    assert "an empty cell under 'Regen' sets no limit" in said(read("Site,Regen\nX,\nY,x\nZ,", LINKS))


def test_rival_columns_of_limits_stop_only_the_equipment_model(read):
    reading = read("from,to,km,Free pairs,Max pairs\nX,Y,5,1,2\nY,Z,6,#REF!,3")
    assert lengths(reading) == PATH
    assert "may be 'Free pairs' or 'Max pairs'" in reading.unread_limits[0]
    assert "row 3: Free pairs" in reading.unread_limits[1]


@pytest.mark.parametrize("heading", ["Backup size (TB)", "5G", "T1"])
def test_a_count_is_not_displaced_by_a_lookalike(demands, heading):
    assert asked(demands(f"from,to,Count,{heading}\nX,Z,2,1", LINKS), "count", "gbps") == [
        ("X", "Z", 2, None)
    ]


@pytest.mark.parametrize("extra", ["M\nX,50,8,12", "Ref\nX,50,8,W12"])
def test_a_column_after_the_coordinates_need_not_be_part_of_them(read, extra):
    assert read(f"name,lat,lon,{extra}\nY", "from,to\nX,Y").network.site["X"].coordinates == (8, 50)


def test_a_sheet_of_parts_is_no_list_of_sites(read):
    links = [line.split(",") for line in LINKS.splitlines()]
    assert lengths(read(workbook(Links=links, Parts=[["Name", "Type"], ["EDFA", "Amplifier"]]))) == PATH

"""What holds for every format."""

import subprocess
import sys
from pathlib import Path

import pytest

from grooming_adapters import read_demands, read_network, readers
from grooming_topologies.errors import InputError
from grooming_topologies.shapes import components
from tests.adapters.samples import GML, LINKS, PLAN, STAR, STARS, asked, lengths, said

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", STARS)
def test_the_format_is_found_from_the_content(read, name):
    reading = read(STARS[name])
    assert (reading.format, len(reading.network.sites)) == (name.partition("/")[0], 4)
    assert lengths(reading) == STAR


@pytest.mark.parametrize("name", STARS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_windows_text_reads_the_same(read, name, encoding):
    assert lengths(read(STARS[name].replace("\n", "\r\n").encode(encoding))) == STAR


@pytest.mark.parametrize("name", STARS)
def test_a_wrong_format_is_refused_by_name(save, name):
    path = save(STARS[name])
    for reader in readers():
        if reader.name == name.partition("/")[0]:
            assert lengths(read_network([path], format=reader.name.upper())) == STAR
        elif (name, reader.name) != ("gis/geojson", "ofds"):
            with pytest.raises(InputError, match=path.name):
                read_network([path], format=reader.name)


def test_a_format_may_be_named_by_its_suffix(read):
    assert read(LINKS, format="csv").format == "table"
    with pytest.raises(InputError, match="use one of gexf, gis, gml"):
        read(LINKS, format="visio")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ('{"weather": "fine"}', "not recognised"),
        ("<html><body>Sign in</body></html>", "not recognised"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        ('{"nodes": [],\n "links": [,]}', "line 2, column 12: not valid JSON"),
        ('// saved today\n{"nodes": []}', "line 1, column 1: not valid JSON"),
        ("<graphml>\n<graph>\n</graphml>", "line 3, column 3: not valid XML"),
        ("source,target,count\nA,B,2\n", "holds demands but no links"),
    ],
)
def test_an_unusable_file_is_named_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"file1\.dat.*{message}"):
        read(content)


def test_a_missing_file_or_a_folder_is_an_input_error(tmp_path):
    for path in (tmp_path / "gone.gml", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_network([path])


def test_each_kind_of_mend_has_one_notice(read):
    reading = read("from,to,km\nA,B,9\nA,B,7\nA,B,8\nB,A,6\nB,C,1\nC,C,1\n")
    assert lengths(reading) == {frozenset("AB"): 6, frozenset("BC"): 1}
    assert [notice.split(",")[0] for notice in reading.notices] == [
        "merged 3 parallel links",
        "dropped 1 loop from a site to itself",
    ]


def test_a_few_missing_lengths_get_a_notice(read):
    assert said(read("from,to,km\nA,B,9\nB,C,n/a\n")) == "no length for 1 of 2 links, so routes go by hops"


def test_a_plan_keeps_its_routes_and_asks_again_for_what_it_rejected(read):
    reading = read(PLAN)
    assert asked(reading, "id", "units", "profit", "route") == [
        ("Wien", "Linz", "p", 5, 2.5, ("W", "S", "L")),
        ("Graz", "Linz", "q", 2, 1.0, None),
    ]
    assert reading.network.link("S", "W").geometry == ((15.62, 48.2), (16.37, 48.21))
    assert "-g 8" in said(reading)


def test_a_plan_from_a_later_version_asks_for_an_upgrade(read):
    with pytest.raises(InputError, match=r"version 99.*upgrade"):
        read({**PLAN, "version": 99})


def test_demands_with_their_own_numbering_go_by_name(demands):
    renumbered = """graph [ node [ id 0 label "Graz" ] node [ id 1 label "Wien" ]
        edge [ source 0 target 1 kind "demand" ] ]"""
    assert asked(demands(renumbered, GML)) == [("Graz", "Wien")]


@pytest.mark.parametrize("shape", ["path", "ring", "tree", "mesh"])
def test_the_examples_read_with_nothing_to_mend(shape):
    reading = read_network([EXAMPLES / f"{shape}.graphml"])
    assert [part.kind for part in components(reading.network)] == [shape]
    assert all(site.coordinates for site in reading.network.sites)
    assert said(reading) == said(read_demands(EXAMPLES / f"{shape}-demands.csv", reading.network)) == ""


def test_graphml_and_csv_import_nothing_heavy():
    script = (
        "import sys, grooming_adapters as a;"
        "a.read_demands('ring-demands.csv', a.read_network(['ring.graphml']).network);"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=EXAMPLES, text=True).split()
    assert "grooming_adapters.formats.graphml" in loaded
    assert not {"geopandas", "pandas", "networkx", "numpy", "pyproj", "shapely"} & set(loaded)

"""Sheets as planners keep them: each gives what its clean form gives, or a message that names the cause."""

import io
import zipfile

import openpyxl
import pytest

from grooming_topologies.errors import InputError
from tests.adapters.samples import SNDLIB, collection, feature, lengths, said, workbook

RING = "from,to,km\nAsh,Birch,40\nBirch,Cedar,60\nCedar,Elm-on-Sea,30\nElm-on-Sea,Ash,70\n"
CHAIN = {frozenset(("Ash", "Birch")): 40, frozenset(("Birch", "Cedar")): 60}


@pytest.fixture
def sizes(demands):
    return lambda content, **options: [(d.count, d.gbps) for d in demands(content, RING, **options).demands]


def xlsx(rows, *merges):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(*rows):
    """A cell is text, or else its own XML."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        return text if text.startswith("<") else plain

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet1">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Waves,Total Gb/s", "3,300", "2,20"),
        ("Waves,Total Gb/s", "3.00E+00,3.00E+02", "2.00E+00,2.00E+01"),
        ("Qty,Aggregate bandwidth", "3,300G", "2,20G"),
        ("Circuits,Gbps total", "3,300", "2,20"),
        ("Anzahl,Gesamtkapazität (Mbit/s)", "3,300000", "2,20000"),
        ("Wavelengths,Capacity (Gbps)", "3,300", "2,20"),
        ("Qty,Rate,Total Gbps", "3,100G,300", "2,10G,20"),
        ("Qty,Gbps per wave,Total Gbps", "3,100,300", "2,10,20"),
        ("Rate,Total Gbps", "100G,300", "10G,20"),
        ("Qty,Capacity (Gbps)", "3,100", "2,10"),
        ("Qty,Traffic (bits per second)", "3,1e11", "2,10000000000"),
        ("Qty,Rate (b/s)", "3,1e11", "2,1e10"),
        ("Qty,Rate", "3,100000000000 bit/s", "2,10 Gigabit/s"),
        ("Qty,commit_rate", "3,100000000", "2,10000000"),
        ("Qty,cid,port_speed", "3,a,100000000", "2,b,10000000"),
        ("Qty,Rate", "3,103.125", "2,10.3125"),
        ("Qty,Line rate (Gb/s)", "3,111.81", "2,9.953"),
    ],
)
def test_the_size_of_each_circuit(sizes, headings, first, second):
    assert sizes(f"From,To,{headings}\nAsh,Cedar,{first}\nBirch,Cedar,{second}") == [(3, 100), (2, 10)]


def test_a_size_that_may_be_a_total_gets_a_note_and_can_be_overruled(demands, sizes):
    table = "From,To,Waves,Capacity (Gbps)\nAsh,Cedar,4,400"
    assert 'give --column "total=Capacity (Gbps)"' in said(demands(table, RING))
    assert sizes(table, columns={"total": "Capacity (Gbps)"}) == [(4, 100)]
    assert sizes("From,To,count,gbps\nAsh,Cedar,3,30") == [(3, 30)]
    assert sizes("From,To,Total traffic (Gb/s)\nAsh,Cedar,30") == [(1, 30)]


@pytest.mark.parametrize(
    "cell", ["2x100G + 10G", "2 × 100GE, 1 × 10GE", "100G x2 & 10G", "2x100G / 1x10G", "2x100G\n1x10G"]
)
def test_a_sum_of_rates(sizes, cell):
    assert sizes(f'From,To,Rate\nAsh,Cedar,"{cell}"') == [(2, 100), (1, 10)]
    assert sizes(f',Ash,Cedar\nAsh,,"{cell}"\nCedar,,') == [(2, 100), (1, 10)]


@pytest.mark.parametrize(
    "table",
    [
        "From,To,10G protected,10G unprotected\nAsh,Cedar,1,3",
        "From,To,10GE (1+1),10GE\nAsh,Cedar,1,3",
        "From,To,Protected 10G,Non-protected 10G\nAsh,Cedar,1,3",
        "From,To,Rate,Protected,Unprotected\nAsh,Cedar,10G,1,3",
        "From,To,10G,\n,,Protected,Unprotected\nAsh,Cedar,1,3",
        ",,Protected,,Unprotected,\nFrom,To,10G,100G,10G,100G\nAsh,Cedar,1,,3,0",
    ],
)
def test_counts_by_protection(demands, table):
    found = [(d.count, d.gbps, d.protection) for d in demands(table, RING).demands]
    assert found == [(1, 10, True), (3, 10, False)]


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ("Protected (1+1)|Yes - 1+1|1 + 1 path protection|geschützt|Yes (diverse)|protégé", True),
        ("non-protected|Not protected|Unprotected (1+0)|No (single path)|sans protection|ungeschützt", False),
        ("Protected (SNCP)|yes, SNC/N|SNCP protected", "SNCP"),
        ("1+1 optical protection|Protected (optical)", "optical"),
    ],
)
def test_plain_words_for_protection(demands, words, meant):
    rows = "".join(f'Ash,Cedar,"{word}"\n' for word in words.split("|"))
    assert {d.protection for d in demands(f"From,To,Protection\n{rows}", RING).demands} == {meant}


@pytest.mark.parametrize("word", ["1:1", "Protected (1:N)", "shared", "Unprotected (1+1)", "not SNCP"])
def test_other_protection_is_refused(sizes, word):
    with pytest.raises(InputError, match=r"row 2: Protection: .* is not known"):
        sizes(f"From,To,Protection\nAsh,Cedar,{word}")


@pytest.mark.parametrize(
    ("heading", "live", "dead"),
    [
        ("Status", "In service", "Decommissioned"),
        ("Order status", "Active (old route removed)", "Cancelled 2024"),
        ("State", "active", "terminated"),
        ("Lifecycle", "", "To be ceased"),
        ("Zustand", "in Betrieb", "gekündigt"),
        ("Statut", "en service", "résilié"),
        ("Stage", "Live", "Retired"),
        ("In service?", "yes", "no"),
        ("Ceased", "N", "Y"),
    ],
)
def test_what_is_gone_is_left_out_and_counted(read, demands, heading, live, dead):
    links = read(f"From,To,km,{heading}\nAsh,Birch,40,{live}\nBirch,Cedar,60,{live}\nAsh,Cedar,5,{dead}")
    assert lengths(links) == CHAIN
    assert "left out 1 link with the status" in said(links)
    asked = demands(f"From,To,Rate,{heading}\nAsh,Cedar,10G,{live}\nAsh,Birch,100G,{dead}", RING)
    assert [d.gbps for d in asked.demands] == [10]
    assert "left out 1 demand with the status" in said(asked)


def test_a_doubtful_status_is_kept_with_a_note(read):
    reading = read("From,To,km,Status\nAsh,Birch,40,Planned\nBirch,Cedar,60,Not ceased")
    assert lengths(reading) == CHAIN
    assert "kept 2 links with the status 'Planned' and 'Not ceased'" in said(reading)
    assert "kept" not in said(read("From,To,km,State\nAsh,Birch,40,Ohio\nBirch,Cedar,60,Iowa"))


def test_a_link_that_is_gone_is_left_out_of_a_map(read):
    routes = [
        feature("LineString", [[0, k], [1, k]], source="A", target=end, status=status)
        for k, end, status in ((50, "B", "active"), (51, "C", "abandoned"))
    ]
    assert list(lengths(read(collection(*routes)))) == [frozenset("AB")]


@pytest.mark.parametrize(
    "table",
    [
        "From,To,Route km,Fibres,Fibre km\nAsh,Birch,40,48,1920\nBirch,Cedar,60,24,1440",
        "From,To,Fibre length (km),Length (km)\nAsh,Birch,80,40\nBirch,Cedar,120,60",
        "From,To,Strand length (km),Sheath km\nAsh,Birch,1920,40\nBirch,Cedar,1440,60",
        "From,To,Route km,Fibre km\nAsh,Birch,38,40\nBirch,Cedar,55,60",
        "From,To,Fibre km,Fibres\nAsh,Birch,40,8\nBirch,Cedar,60,12",
        "From,To,Sheath km,Fiber km\nAsh,Birch,40,960\nBirch,Cedar,60,720",
        "From,To,Trassenlänge (km),Faser-km\nAsh,Birch,40,960\nBirch,Cedar,60,720",
        "From,To,Ducted km,Fiber km\nAsh,Birch,7,40\nBirch,Cedar,11,60",
        "From,To,km,Comment\nAsh,Birch,40,replaces ceased span\nBirch,Cedar,60,",
        "From,To,km\nAsh,Birch,40\nBirch,Cedar,60\n\nItem,Price\nCard,400\nShelf,300",
        "From,To,km\nAsh,Birch,40\n\nBirch,Cedar,60",
        "Span,km\nAsh - Birch,40\nBirch – Cedar,60",
        "Spans of 2026\n\nNo,Link,km\n1,Ash-Birch,40\n2,Birch-Cedar,60\nTotal,,100",
        "Strecke;Länge (km)\nAsh <-> Birch;40\nBirch to Cedar;60",
        "ID,Name,km\nL-1,Ash/Birch,40\nL-2,Birch/Cedar,60",
        "Sitio A,Sitio B,Longitud (km)\nAsh,Birch,40\nBirch,Cedar,60",
        "A end,,Z end,,Length\nSite,Port,Site,Port,km\nAsh,1,Birch,1,40\nBirch,2,Cedar,1,60",
        "km,Ash,Birch,Cedar\nAsh,-1,40,-1\nBirch,40,-1,60\nCedar,-1,60,-1",
        ",Ash,Birch,Cedar\nAsh,0,40,9999\nBirch,40,0,60\nCedar,9999,60,0",
        "Ash,0,40,inf\nBirch,40,0,60\nCedar,inf,60,0",
    ],
)
def test_lengths_of_links(read, table):
    assert lengths(read(table)) == CHAIN


@pytest.mark.parametrize("cell", ["Ash", "Ash - Elm - Birch"])
def test_a_span_without_two_ends_is_refused_in_its_row(read, cell):
    with pytest.raises(InputError, match="row 2: Span: first site is missing"):
        read(f"Span,km\n{cell},40\nBirch - Cedar,60\nCedar - Ash,70")


def test_strand_miles_alone_are_refused(read):
    with pytest.raises(InputError, match="'Fiber Miles' looks like each route's length times its 'Strands'"):
        read("From,To,Strands,Fiber Miles\nAsh,Birch,48,960\nBirch,Cedar,144,4392")


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Time", ("09:00", "10:00")),
        ("Month", ("Jan", "Feb")),
        ("Busy hour", ("1", "2")),
        ("Taken", ("2026-01-05", "2026-01-06")),
    ],
)
def test_measured_traffic_is_planned_for_its_peak(demands, sizes, heading, times):
    early, late = times
    table = f"{heading},From,To,Gbps\n{early},Ash,Cedar,7\n{early},Ash,Birch,3"
    table += f"\n{late},Ash,Cedar,6\n{late},Ash,Birch,5"
    assert sizes(table) == [(1, 7), (1, 5)]
    assert f"2 periods under {heading!r}" in said(demands(table, RING))
    assert len(sizes(table, columns={"period": ""})) == 4


def test_circuits_of_several_dates(sizes):
    assert len(sizes("ID,Date,From,To,Rate\na,2026-01-05,Ash,Cedar,10G\nb,2026-03-02,Ash,Cedar,10G")) == 2
    table = "Quarter,From,To,Rate,Qty\nQ1,Ash,Cedar,10G,2\nQ2,Ash,Cedar,10G,3"
    with pytest.raises(InputError, match="several values of 'Quarter'"):
        sizes(table)
    assert sizes(table, columns={"period": "Quarter"}) == [(3, 10)]


def test_towns_of_one_name(read, demands):
    links = "From,From Country,To,To Country,km\nPerth,UK,Ash,UK,40\nAsh,UK,Perth,AU,900"
    sites = "Name,Country,Lat,Lon\nPerth,UK,56.4,-3.4\nPerth,AU,-31.9,115.9\nAsh,UK,51.2,1.3"
    for files in (links,), (sites, links):
        assert {site.name for site in read(*files).network.sites} == {"Perth, UK", "Perth, AU", "Ash"}
    assert (
        demands("A City,A Country,Z City,Z Country\nAsh,UK,Perth,AU", links).demands[0].target == "Perth, AU"
    )
    assert (
        len(read(links.replace("From Country", "Country").replace("To Country", "Country")).network.sites)
        == 3
    )
    with pytest.raises(InputError, match=r"row 3: 'Perth' is [\d,]+ km from"):
        read("From,From Lat,From Lon,To,To Lat,To Lon\nPerth,56,-3,Ash,51,1\nAsh,51,1,Perth,-32,116")


@pytest.mark.parametrize(
    ("one", "other"),
    [("Orléans", "Orleans"), ("St. Ives", "St Ives"), ("Le Puy", "Le-Puy"), ("Köln", "Koeln")],
)
def test_two_spellings_are_one_site(demands, read, one, other):
    links = f"From,To,km\nAsh,{one},4\n{other},Birch,5"
    assert len(read(links).network.sites) == 3
    assert f"read {other!r} as {one!r}" in said(read(links))
    assert demands(f"From,To\nAsh,{other}", links).demands[0].target == one


def test_names_that_are_only_alike_stay_apart(read):
    assert len(read("From,To\nMünster,Munster\n1-11,Ash\n11-1,Ash\nR1,Ash\nR1',Ash").network.sites) == 7


@pytest.mark.parametrize("mark", ["-", " - ", "–", ", ", ";", "/", " ", "\n", " <-> ", " to "])
def test_routes_however_written(demands, mark):
    route = ("Ash", "Elm-on-Sea", "Cedar")
    for table in 'From,To,Path\nAsh,Cedar,"{}"', 'ID,Route,Rate\nr-1,"{}",10G':
        (demand,) = demands(table.format(mark.join(route)), RING).demands
        assert (demand.source, demand.target, demand.route) == ("Ash", "Cedar", route)


def test_a_lone_column_of_routes(demands):
    assert demands("Route\nAsh > Birch > Cedar\nAsh > Birch", RING).demands[0].route == (
        "Ash",
        "Birch",
        "Cedar",
    )


def test_a_sum_in_the_unit_of_its_heading(sizes):
    assert sizes("From,To,Gbps\nAsh,Cedar,2x100 + 4x10") == [(2, 100), (4, 10)]


def test_a_wrong_site_in_a_route_is_named(sizes):
    with pytest.raises(InputError, match="no site is called 'Brich'"):
        sizes("From,To,Route\nAsh,Cedar,Ash - Brich - Cedar")


def test_merged_cells_hold_for_each_row(demands, read):
    rows = [["From", "To", "Rate", "Protection"], ["Ash", "Cedar", "100G", "1+1"], [None, "Birch"]]
    spanned = '<table:table-cell office:value-type="string" table:number-rows-spanned="2">'
    spanned += "<text:p>{}</text:p></table:table-cell>"
    covered = "<table:covered-table-cell/>"
    first = [spanned.format("Ash"), "Cedar", spanned.format("100G"), spanned.format("1+1")]
    for book in (
        xlsx(rows, "A2:A3", "C2:C3", "D2:D3"),
        ods(rows[0], first, [covered, "Birch", covered, covered]),
    ):
        found = [(d.source, d.target, d.gbps, d.protection) for d in demands(book, RING).demands]
        assert found == [("Ash", "Cedar", 100, True), ("Ash", "Birch", 100, True)]


def test_a_row_that_is_only_drawn_taller_counts_once(sizes, read):
    merges = "A2:A3", "B2:B3", "C2:C3"
    for last in "call first", None:
        rows = [["From", "To", "Rate", "Remark"], ["Ash", "Cedar", "10G", "urgent"], [None, None, None, last]]
        assert sizes(xlsx(rows, *merges)) == [(1, 10)]
    rows = [["From", "To", "km", "SRLG"], ["Ash", "Birch", 40, "weir"], [None, None, None, "bridge"]]
    reading = read(xlsx(rows, *merges))
    assert (reading.network.links[0].risks, reading.parallel_routes) == (("weir", "bridge"), None)


def test_a_header_of_two_rows(sizes, read):
    rows = [["From", "To", "Wanted by March", None], [None, None, "10G", "100G"], ["Ash", "Cedar", 4, 2]]
    assert sizes(xlsx(rows, "A1:A2", "B1:B2", "C1:D1")) == [(4, 10), (2, 100)]
    assert sizes("From,To,Services,\n,,10G,100G\nAsh,Cedar,4,2") == [(4, 10), (2, 100)]
    rows = [["From", "To", "Length"], [None, None, "m"], ["Ash", "Birch", 40000], ["Birch", "Cedar", 60000]]
    assert lengths(read(xlsx(rows, "A1:A2", "B1:B2"))) == CHAIN
    sites = read("Site,Position,\n,Lat,Lon\nAsh,50,1\nBirch,51,2", "From,To\nAsh,Birch").network.sites
    assert sites[1].coordinates == (2, 51)


@pytest.mark.parametrize(
    "table",
    [
        "Sites\nName,Lat,Lon\nAsh,50,1\nBirch,50,2\nCedar,51,2\n\nLinks\nFrom,To,km\nAsh,Birch,40\nBirch,Cedar,60\n"
        "\nDemands\nFrom,To,Gbps\nAsh,Cedar,100",
        "From,To,km\nAsh,Birch,40\nBirch,Cedar,60\nFrom,To,Rate\nAsh,Cedar,100G",
        "From,To,km\nAsh,Birch,40\nBirch,Cedar,60\n\nGb/s,Ash,Cedar\nAsh,,100\nCedar,,",
        "Links,,,,Traffic,,\nFrom,To,km,,From,To,Gbps\nAsh,Birch,40,,Ash,Cedar,100\nBirch,Cedar,60,,,,",
    ],
)
def test_several_tables_on_a_sheet(read, table):
    for content in table, workbook(Network=[line.split(",") for line in table.splitlines()]):
        reading = read(content)
        assert lengths(reading) == CHAIN
        assert [(d.source, d.target, d.gbps) for d in reading.demands] == [("Ash", "Cedar", 100)]


def test_stacked_tables_keep_their_row_numbers_and_are_not_added_up(read, sizes):
    with pytest.raises(InputError, match="row 6: Rate"):
        read("From,To,km\nAsh,Birch,40\n\nDemands\nFrom,To,Rate\nAsh,Birch,fast")
    with pytest.raises(InputError, match="several tables of demands, 'Low' and 'High'"):
        sizes("Low\nFrom,To,Rate\nAsh,Cedar,10G\n\nHigh\nFrom,To,Rate\nAsh,Cedar,100G")


@pytest.mark.parametrize(
    "stray",
    [
        [["ID", "Name", "Sector"], [1, "First Bank", "finance"], [2, "Radio Two", "media"]],
        [["Name", "Lat", "Lon"], ["First Bank", 50.1, 1.1]],
        [["ID", "Name", "City"], ["c1", "First Bank", "Ash"]],
    ],
)
@pytest.mark.parametrize("title", ["Sites", "Lugares", None])
def test_a_stray_sheet_is_no_list_of_sites(read, stray, title):
    sites = {title: [["ID", "Name"], ["Ash", "Ash"], ["Birch", "Birch"], ["Cedar", "Cedar"]]} if title else {}
    links = [["Desde", "Hasta", "km"], ["Ash", "Birch", 40], ["Birch", "Cedar", 60]]
    reading = read(workbook(Customers=stray, **sites, Tramos=links))
    assert (len(reading.network.sites), lengths(reading)) == (3, CHAIN)
    assert "ignored sheet 'Customers'" in said(reading)


@pytest.mark.parametrize("cell", ["weir\nring road", "- weir\r\n- ring road", "weir / ring road"])
def test_several_risks_in_a_cell(read, cell):
    rows = [["From", "To", "SRLG"], ["Ash", "Birch", cell], ["Birch", "Cedar", "weir"]]
    for content in workbook(Links=rows), "\n".join(",".join(f'"{c}"' for c in row) for row in rows):
        assert read(content).network.links[0].risks == ("weir", "ring road")


@pytest.mark.parametrize(
    "cell",
    [
        'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p>',
        'table:formula="of:=[.#REF!]" office:value-type="float" office:value="0"><text:p>#REF!</text:p>',
        'office:value-type="error" office:string-value="#REF!"><text:p>#REF!</text:p>',
        'table:formula="of:=[.Z9]"><text:p>Err:522</text:p>',
        'table:formula="of:=1+1">',
    ],
)
def test_an_error_in_an_open_document(sizes, cell):
    with pytest.raises(InputError, match=r"row 2: Qty: .*(error value|no saved value)"):
        sizes(ods(["From", "To", "Qty"], ["Ash", "Cedar", f"<table:table-cell {cell}</table:table-cell>"]))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("---\nsites: [Ash, Birch]\nlinks:\n- {from: Ash, to: Birch}\n", "YAML"),
        ("NODE a\n POSITION 1 2\nNODE b\n POSITION 3 4\nLINK x\n NODES a b\n", "Weathermap"),
        ('[[links]]\nfrom = "Ash"\nto = "Birch"\n', "TOML"),
        ("hostname core\ninterface eth0\n", "not recognised"),
    ],
)
def test_other_formats_are_refused_by_name(read, text, name):
    with pytest.raises(InputError, match=name):
        read(text)


@pytest.mark.parametrize(
    "document",
    [
        {"x": {"from": "Ash", "to": "Birch", "km": 40}, "y": {"from": "Birch", "to": "Cedar", "km": 60}},
        {
            "nodes": {"Ash": {}, "Birch": {}, "Cedar": None},
            "links": {"x": {"ends": ["Ash", "Birch"], "km": 40}, "y": {"ends": ["Birch", "Cedar"], "km": 60}},
        },
        [
            {"endpoints": [{"site": "Ash"}, {"site": "Birch"}], "length": {"value": 40000, "unit": "m"}},
            {"endpoints": [{"site": "Birch"}, {"site": "Cedar"}], "length": {"value": 60, "unit": "km"}},
        ],
        {"edges": [["Ash", "Birch", {"km": 40}], ["Birch", "Cedar", {"km": 60}]]},
        [{"a": {"name": "Ash"}, "z": {"name": "Birch"}, "km": 40}, {"a": "Birch", "z": "Cedar", "km": 60}],
    ],
)
def test_shapes_of_json(read, document):
    assert lengths(read(document)) == CHAIN


@pytest.mark.parametrize(
    "place",
    [
        {"position": {"lat": 50, "lng": 1}},
        {"metadata": {"location": {"latitude": 50, "longitude": 1, "city": "Ashford"}}},
        {"geometry": {"type": "Point", "coordinates": [1, 50]}},
        {"latlng": [50, 1]},
    ],
)
def test_nested_coordinates(read, place):
    document = {"nodes": [{"id": "Ash", **place}, {"id": "Birch"}], "links": [["Ash", "Birch"]]}
    site = read(document).network.sites[0]
    assert (site.name, site.coordinates) == ("Ash", (1, 50))


@pytest.mark.parametrize("again", [{"name": "Ash"}, {"name": "ASH"}, {"name": "Ash", "id": "7"}])
def test_a_site_that_a_map_lists_twice(read, again):
    points = [feature("Point", [1, 50], name="Ash"), feature("Point", [1.0003, 50], **again)]
    rest = [feature("Point", [2, 50], name="Birch"), feature("LineString", [[1, 50], [2, 50]])]
    reading = read(collection(*points, *rest))
    assert [site.name for site in reading.network.sites] == ["Ash", "Birch"]
    assert "merged 1 point" in said(reading)


def test_sndlib_with_comments_after_tabs(read):
    commented = "\n".join(line + "\t# checked" for line in SNDLIB.splitlines())
    assert (read(commented).network.links, read(commented).demands) == (
        read(SNDLIB).network.links,
        read(SNDLIB).demands,
    )

import pytest

from grooming_adapters import read_network
from grooming_adapters.values.units import parse_degrees, parse_length, parse_rate
from grooming_topologies.errors import InputError
from tests.adapters.samples import (
    DEMANDS,
    GML,
    HUB,
    LINKS,
    MATRIX,
    PLACES,
    STAR,
    asked,
    lengths,
    said,
    workbook,
)


@pytest.mark.parametrize(
    "text",
    [
        "Survey;;\n\nSite A;Site Z;Distance (km)\nWien ;St. Pölten;62,5\n;;\nSt. Pölten;Linz;120\n"
        "st. pölten;Graz;150\nTotal;;332,5\n",
        "A END\tZ END\tLENGTH_M\nWien\tSt. Pölten\t62500\nSt. Pölten\tLinz\t120000\nSt. Pölten\tGraz\t150000",
        'sep=;\rFrom;To;Length\r;;km\rWien;"St. Pölten";62.5\rSt. Pölten;Linz;120\rSt. Pölten;Graz;150\r',
        '# export\n#,to,from,note,km\n1,Wien, St. Pölten,"a, b","62,5"\n2,Linz,St. Pölten,,120 km\n'
        "3,Graz,St.\xa0Pölten,,150000 m\n",
        "Distances (km),St. Pölten,Wien,Linz,Graz\nSt. Pölten,0,62.5,120,150\n"
        "Wien,62.5,0,,\nLinz,,,0,\nGraz,,,,0",
    ],
)
def test_an_untidy_list_of_links_reads_as_the_clean_one(read, text):
    assert lengths(read(text)) == STAR


@pytest.mark.parametrize("heading", ["Miles", "Distance (mi)", "length_miles", "Route Miles"])
def test_miles(read, heading):
    assert lengths(read(f"From,To,{heading}\nA,B,100\n")) == {frozenset("AB"): 160.9344}


@pytest.mark.parametrize(
    ("name", "encoding"), [("Zürich", "cp1252"), ("Łódź", "cp1250"), ("Москва", "cp1251"), ("東京", "utf-16")]
)
def test_code_pages(read, name, encoding):
    assert read(f"from;to;km\n{name};B;1\n".encode(encoding)).network.sites[0].name == name


@pytest.mark.parametrize(
    ("rows", "km"),
    [
        ("A;B;1.250\nB;C;60,5", 1250),
        ("A;B;1,250\nB;C;60,5", 1.25),
        ("A;B;1 250,5", 1250.5),
        ("A;B;1'250", 1250),
    ],
)
def test_a_number_is_read_as_the_rest_of_its_file_is_written(read, rows, km):
    assert read(f"from;to;km\n{rows}").network.links[0].length_km == km


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from;to;km\nA;B;1.250\nB;C;60", "row 2: km: '1.250' is ambiguous.*write 1250 or 1.25$"),
        ("from,to,km\nA,B,60,5\nB,C,7", "row 2: has more cells than the header"),
        ("from,to,km\n", "has a header but no rows"),
        ("from,to,km\n,,far\nA,B,6", "row 2: from is missing"),
        ("from,to,km\nA,,6", "row 2: to is missing"),
        ("from,to,km,km\nA,B,6,7", "two columns are headed 'km'"),
        ('from,to,km\nA,"B,6\nB,C,7\n', "row 2: a quote is never closed"),
        ("from,whither,km\nA,B,6", "row 1: no column for target among 'from', 'whither' and 'km'"),
        ("from,to,length (parsecs)\nA,B,6", "'parsecs' is not a unit of length"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_sites_links_and_demands_as_three_files_in_any_order(save):
    sites = "Name,Lat,Lon\n" + "".join(f"{name},{y},{x}\n" for name, (x, y) in PLACES.items())
    reading = read_network([save(DEMANDS), save(LINKS), save(sites)])
    assert (lengths(reading), len(reading.demands)) == (STAR, 2)
    assert {site.name: site.coordinates for site in reading.network.sites} == PLACES


def test_a_unit_may_have_a_column_of_its_own(read, demands):
    assert read("From,To,Length,Unit\nA,B,100,mi\n").network.links[0].length_km == 160.9344
    assert demands("From,To,Volume,Unit\nWien,Linz,200,Mb/s\n").demands[0].gbps == 0.2
    assert "ignored 'Unit'" in said(demands("From,To,Unit\nWien,Linz,2\n"))


def test_a_list_of_links_may_place_its_ends(read):
    reading = read("From,From Lat,From Lon,To,To Lat,To Lon\nA,0,10,B,0,11\n")
    assert lengths(reading) == {frozenset("AB"): 111.319}


def test_a_workbook_holds_the_network_and_its_demands(read, demands):
    book = workbook(
        Notes=[["Read me"]],
        Traffic=[["From", "To", "Qty"], [101, 102, 2.0]],
        Links=[["Fibre plant"], [], ["Site A", "Site B", "km"], [101, 102, 1.234]],
        Sites=[["Site ID", "Site name"], [101, "Alta"], [102, "Bodø"]],
    )
    reading = read(book)
    assert lengths(reading) == {frozenset(("Alta", "Bodø")): 1.234}
    assert asked(reading, "count") == asked(demands(book, book), "count") == [("Alta", "Bodø", 2)]


def test_a_formula_error_in_a_workbook_is_not_an_empty_cell(read):
    with pytest.raises(InputError, match="sheet 'Links', row 2: km: '#REF!'"):
        read(workbook(Links=[["From", "To", "km"], ["A", "B", "#REF!"]]))


def test_the_columns_of_a_demand(demands):
    assert asked(demands(DEMANDS), "id", "count", "gbps", "profit", "route") == [
        ("Wien", "Linz", "a", 3, None, 2, ("Wien", HUB, "Linz")),
        ("Graz", "Wien", "b", 1, 2.5, 1, None),
    ]


def test_rows_add_up_whatever_their_direction(demands):
    assert asked(demands("source,target\nWien,Linz\nlinz,WIEN\nWien,Linz\n"), "count") == [
        ("Wien", "Linz", 1),
        ("Linz", "Wien", 1),
        ("Wien", "Linz", 1),
    ]


def test_a_row_of_symbols_below_the_header_is_no_demand(demands):
    assert asked(demands("source,target,count,profit\n,,-,£\nWien,Linz,2,5\n"), "count") == [
        ("Wien", "Linz", 2)
    ]


def test_an_unknown_column_gets_a_notice(demands):
    assert "ignored 'cuont'" in said(demands("source,target,cuont\nWien,Linz,3\n"))


@pytest.mark.parametrize(
    ("heading", "cell"), [("Rate (Mb/s)", "2500"), ("Bandwidth", "2.5G"), ("Gbit/s", "2.5")]
)
def test_rates(demands, heading, cell):
    assert demands(f"source,target,{heading}\nWien,Linz,{cell}\n").demands[0].gbps == 2.5


def test_the_demand_unit_rounds_up_but_not_for_rounding_errors(demands):
    reading = demands("source,target,volume\nWien,Linz,2.1\nWien,Graz,2.2\n", demand_unit=0.7)
    assert [demand.count for demand in reading.demands] == [3, 4]


def test_a_matrix_gives_each_pair_its_larger_direction(demands):
    assert asked(demands(MATRIX), "gbps") == [("Wien", "Linz", 100), ("Graz", "Wien", 2.5)]
    bare = MATRIX.partition("\n")[2]
    assert asked(demands(bare, demand_unit=30), "count") == [("Wien", "Linz", 4), ("Graz", "Wien", 1)]


def test_a_matrix_of_sites_called_a_and_b_is_not_a_list(demands):
    reading = demands(",A,B,Z\nA,0,2,0\nB,1,0,0\nZ,3,0,0", "from,to\nA,B\nB,Z", demand_unit=1)
    assert asked(reading, "count") == [("A", "B", 2), ("Z", "A", 3)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Wein,Linz,1,", "no site is called 'Wein'; did you mean 'Wien'"),
        ("Wien,Wien,1,", "both ends are Wien"),
        ("Wien,Linz,1.5,", "count is 1.5; give a whole number"),
        ("Wien,Linz,-1,", "count is -1"),
        ("Wien,Linz,1,Wien>Melk>Linz", "in the route.*'Melk'"),
    ],
)
def test_a_wrong_demand_is_named_with_its_row(demands, row, message):
    with pytest.raises(InputError, match=f"row 3.*{message}"):
        demands(f"source,target,count,route\nGraz,Linz,1,\n{row}\n")


def test_an_ambiguous_site_is_never_guessed(demands):
    twins = GML.replace('"Graz"', '"Wien"').replace('"Linz"', '"1"')
    with pytest.raises(
        InputError, match=r"'Wien' could mean 2 sites; write one of 'Wien \(0\)' and 'Wien \(3\)'"
    ):
        demands("source,target\nWien,2\n", twins)
    with pytest.raises(InputError, match="'1' could mean 2 sites"):
        demands("source,target\n0,1\n", twins)
    (demand,) = demands("source,target\nWien (3),0\n", twins).demands
    assert (demand.source, demand.target) == ("3", "0")


def test_a_route_through_a_name_with_an_arrow_in_it(demands):
    reading = demands("source,target,route\nA,C,A>B>1>C\n", "from,to\nA,B>1\nB>1,C\n")
    assert reading.demands[0].route == ("A", "B>1", "C")


def test_units():
    assert [parse_rate(text) for text in ("10G", "2.5 Gb/s", "100GbE", "1.2T", "400")] == [
        10,
        2.5,
        100,
        1200,
        400,
    ]
    assert [parse_length(text) for text in ("80 km", "1200 m", "600")] == [80, 1.2, 600]
    assert [parse_degrees(text) for text in ("47,5", "8.5 W", "47°30'00\"S")] == [47.5, -8.5, -47.5]
    for text in ("fast", "10 km", "0", "nan", "1,200"):
        with pytest.raises(InputError):
            parse_rate(text)

"""Which sheet holds what, what a matrix counts, and cells that only look empty."""

import io
import struct

import pytest

import grooming
from grooming_adapters.files import workbook_process
from grooming_topologies.errors import InputError
from tests.adapters.samples import asked, lengths, said, uses, workbook

LINKS = [["from", "to", "km"], ["X", "Y", 5], ["Y", "Z", 6]]
PATH = {frozenset("XY"): 5, frozenset("YZ"): 6}


def matrix(corner, value):
    return [[corner, "X", "Y", "Z"], ["X", "n/a", None, value], ["Y", None, "n/a"], ["Z", None, None, "n/a"]]


@pytest.mark.parametrize(
    ("caption", "cell", "size"),
    [
        ("Wavelengths", 3, (3, None)),
        ("Number of 100 Gb/s waves", 3, (3, 100)),
        ("STM-16", 3, (3, 2.5)),
        ("Traffic 2027 Gb/s", 3, (1, 3)),
        ("Long-distance circuits in Mb/s", 300, (1, 0.3)),
        ("", "2 x 10GE", (2, 10)),
    ],
)
def test_a_caption_says_what_a_matrix_counts(demands, caption, cell, size):
    reading = demands(f"{caption},Wien,Linz\nWien,n/a,{cell}\nLinz,,n/a")
    assert asked(reading, "count", "gbps") == [("Wien", "Linz", *size)]


def test_counts_take_the_busier_direction(demands):
    assert asked(demands("10G circuits,Wien,Linz\nWien,,2\nLinz,5,"), "count") == [("Wien", "Linz", 5)]


def test_versions_of_the_traffic_are_not_added_up_unasked(save):
    book = save(
        workbook(Links=LINKS, Low=matrix("Gb/s", 10), High=matrix("Gb/s", 40), Notes=[["a", "b"], ["b", "c"]])
    )
    with pytest.raises(InputError, match="'Low' and 'High' each hold demands; choose with --sheet"):
        grooming.read(book)
    reading = grooming.read(book, sheet="high")
    assert (lengths(reading), asked(reading, "gbps")) == (PATH, [("X", "Z", 40)])
    assert "ignored sheet 'Low' and sheet 'Notes'" in said(reading)
    assert asked(grooming.read(book, sheet=["Low", "High"]), "gbps") == [("X", "Z", 50)]
    assert asked(grooming.read(book, [("X", "Y")])) == [("X", "Y")]


def test_sheets_that_share_no_pair_are_parts_of_one_network(read):
    assert lengths(read(workbook(North=LINKS[:2], South=LINKS[::2]))) == PATH


def test_distances_are_not_fibres_but_give_them_their_lengths(read):
    distances = "km,X,Y,Z\nX,0,5,11\nY,5,0,6\nZ,11,6,0"
    assert lengths(read(distances, "from,to,SRLG\nX,Y,a\nY,Z,b")) == PATH
    reading = read(distances, "from,to,km\nX,Y,7")
    assert lengths(reading) == {frozenset("XY"): 7}
    assert "ignored the table in" in said(reading)


def test_a_hidden_sheet_is_mentioned_and_read_only_if_named(read):
    book = workbook(hidden={"Traffic"}, Links=LINKS, Traffic=matrix("Gb/s", 10))
    reading = read(book)
    assert (reading.demands, uses(reading)["Traffic"]) == ((), "")
    assert asked(read(book, sheet="Traffic"), "gbps") == [("X", "Z", 10)]


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(read):
    import xlsxwriter

    rows = [*LINKS[:2], ["Y", "Z", "=C2+1"]]
    with xlsxwriter.Workbook(zeros := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    for data in (workbook(Links=rows), zeros.getvalue()):
        with pytest.raises(InputError, match="row 3: km: a formula with no saved value"):
            read(data)


def test_the_errors_of_an_old_workbook_are_found_in_its_records(monkeypatch):
    def record(value, is_error):
        return struct.pack("<5H2B", 0x205, 8, 0, 0, 15, value, is_error)

    as_read = {record(0x17, 1): "", record(1, 0): True}
    monkeypatch.setattr(
        workbook_process, "_sheets", lambda data, _: [("S", False, [[as_read[data], ""]], [])]
    )
    sheets = workbook_process._sheets(record(0x17, 1), 9)
    workbook_process._mark_errors(sheets, record(0x17, 1), 9)
    assert sheets[0][2] == [["#ERROR!", ""]]

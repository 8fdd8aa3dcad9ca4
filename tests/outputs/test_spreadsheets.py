import csv
import re
from dataclasses import replace

import openpyxl
import pytest

import grooming
from grooming.model.colouring.plan import Reservation
from grooming.outputs import workbook
from grooming.outputs.table import write_csv
from tests.outputs import plans
from tests.outputs.plans import FORMULA, MARKUP, MATHS, NORDIC

OUR_FORMULAS = re.compile(r"=([A-Z]\d+\*[A-Z]\d+|SUM\([A-Z]\d+(:[A-Z]\d+)?\)|Order![A-Z]\d+)")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheets_of(plan, folder):
    plan.save(folder / "plan.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(folder / "plan.xlsx") for row in sheet.rows for cell in row
    ]
    assert not any(cell.hyperlink for cell in cells)
    assert all(OUR_FORMULAS.fullmatch(cell.value) for cell in cells if cell.data_type == "f")
    return {
        sheet.title: list(sheet.values)
        for sheet in openpyxl.load_workbook(folder / "plan.xlsx", data_only=True)
    }


def test_csv_has_a_row_for_each_lightpath_asked_for(tmp_path):
    plans.awkward().save(tmp_path / "plan.csv")
    long, back, short, lost = rows_of(tmp_path / "plan.csv")
    assert long == {
        "id": "long",
        "source": f"'{FORMULA}",
        "target": MATHS,
        "route": f"'{FORMULA}>{MARKUP}>{NORDIC}>{MATHS}",
        "hops": "3",
        "length_km": "450.5",
        "units": "3",
        "wavelength": "1",
        "channel": "H13",
        "thz": "191.35",
        "nm": "1566.72",
        "fibre_pair": "1",
        "regeneration_sites": NORDIC,
        "profit": "2.5",
        "status": "planned",
        "reason": "",
    }
    # It ends at the regenerator's site, so it does not pass through the regenerator.
    assert (back["id"], back["regeneration_sites"], short["id"]) == ("'@back", "", "007")
    assert (lost["status"], lost["reason"], lost["wavelength"]) == ("rejected", f"no route from {MARKUP}", "")
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_csv_serves_as_demands(tmp_path):
    plan = plans.example("ring")
    plan.save(tmp_path / "plan.csv")
    demands = grooming.read(plan.network, tmp_path / "plan.csv").demands
    assert [(d.id, d.route, d.units) for d in demands] == [(p.id, p.route, p.units) for p in plan.lightpaths]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1", "\r1", "＝1", "-1\n+2"])
def test_csv_marks_as_text_what_would_be_run(tmp_path, text):
    write_csv(tmp_path / "t.csv", [text], [[text]])
    assert rows_of(tmp_path / "t.csv") == [{f"'{text}": f"'{text}"}]


@pytest.mark.parametrize("cell", [-2, "-2.5", "a=b", 'say "a, b"\nagain', "Tromsø"])
def test_csv_leaves_the_rest_alone(tmp_path, cell):
    write_csv(tmp_path / "t.csv", ["cell"], [[cell]])
    assert rows_of(tmp_path / "t.csv") == [{"cell": str(cell)}]


def test_workbook(tmp_path):
    sheets = sheets_of(plans.awkward(), tmp_path)
    released = ["Summary", "Lightpaths", "Bill of materials", "Links", "Rejections"]
    assert list(sheets) == [*released, "Link channels", "Failures"]
    assert sheets["Link channels"][2] == (NORDIC, MARKUP, 1, 2, "H13; C14")
    summary = {row[0]: row[1:] for row in sheets["Summary"]}
    assert summary["Cost"] == (2900, 3300, pytest.approx(400 / 3300))
    assert (summary["Proved gap"][0], summary["Note"][0]) == (0, "took <i>care</i>")
    assert [row[:2] for row in sheets["Lightpaths"][1:]] == [
        ("long", FORMULA),
        ("@back", NORDIC),
        ("007", MARKUP),
    ]
    assert sheets["Bill of materials"] == [
        ("Site", "Regenerators", "OADMs", "ADMs", "Cost"),
        (FORMULA, 0, 0, 1, 400),
        (MARKUP, 0, 1, 1, 400),
        (NORDIC, 1, 1, 2, 1700),
        (MATHS, 0, 0, 1, 400),
    ]
    assert sheets["Links"][2] == (NORDIC, MARKUP, 150.5, 2, 6, 75, 1)
    assert sheets["Links"][4] == (NORDIC, "Spur", 50, 0, 0, None, 0)
    assert sheets["Rejections"][1] == ("lost", MARKUP, "Isle", 2, 4, f"no route from {MARKUP}")


def test_workbook_keeps_text_that_looks_like_its_own_markup(tmp_path):
    ids = ["<r><t>x</r>", "{=1}", "https://example.org", "1e5"]
    plan = plans.planned(plans.network_of(["ab"]), [(name, "ab", 1, 1) for name in ids])
    assert [row[0] for row in sheets_of(plan, tmp_path)["Lightpaths"][1:]] == ids


def test_workbook_says_what_to_buy(tmp_path):
    plan = plans.extended()
    bought = sheets_of(plan, tmp_path)["To buy"][1:]
    assert bought
    assert bought == [
        (plan.network.label(r.site), r.regenerators, r.oadms, r.adms) for r in plan.extension.to_buy
    ]


def test_rows_past_the_end_of_a_sheet_go_on_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    sheets = sheets_of(plans.awkward(), tmp_path)
    ids = [[row[0] for row in sheets[name][1:]] for name in ("Lightpaths", "Lightpaths 2")]
    assert ids == [["long", "@back"], ["007"]]
    assert "Links 3" not in sheets


def test_a_reservation_is_a_row_with_no_units(tmp_path):
    reservations = Reservation("alien", ("c", "e"), (5,)), Reservation("band", ("a", "b"), (7, 8))
    replace(plans.awkward(), reservations=reservations).save(tmp_path / "plan.csv")
    rows = [
        (r["id"], r["units"], r["channel"], r["thz"], r["status"]) for r in rows_of(tmp_path / "plan.csv")
    ]
    assert rows[3:5] == [
        ("alien", "", "H15", "191.55", "reserved"),
        ("band", "", "H16 + C17", "", "reserved"),
    ]
    assert [row[-1] for row in rows] == [*["planned"] * 3, *["reserved"] * 2, "rejected"]

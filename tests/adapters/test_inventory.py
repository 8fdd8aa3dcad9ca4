import openpyxl
import pytest

import grooming
from grooming import InputError
from grooming_adapters.inventory.entries import Ordinal, Tuning
from grooming_adapters.inventory.tunings import BareNumber, parse_tunings
from tests.cases import network

RING = network("ab:80 bc:80 cd:80 da:90")


def read(tmp_path, text, **options):
    (path := tmp_path / "live.csv").write_text(text, encoding="utf-8")
    return grooming.read(RING, live=path, **options)


def entries(tmp_path, text, **options):
    inventory = read(tmp_path, text, **options).inventory
    assert inventory.faults == ()
    return inventory.entries


@pytest.mark.parametrize(
    ("spellings", "ghz"),
    [
        ("C21|c 21|C-21|ch 21|Ch.21|CH21|channel 21|ITU 21|ITU C21|C21 (192.1 THz)|21 (1560.61 nm)", 192_100),
        ("192.1|192,1|192.100|192,100|192.1THz|192100 GHz|192 100|192100000 MHz", 192_100),
        ("1560.61 nm|1560.61|1560,61nm|1,560.61 nm|1.560,61|1560.6|1560.606|1560.60 nm", 192_100),
        ("H34|ch 34.5|193.45|1549.72 nm", 193_450),
        ("192.1375|192137.5|192.14|192.138|1560.30 nm", 192_137.5),
        ("193|C30|193.0 THz", 193_000),
        ("188.4|1591.26 nm", 188_400),
        ("192.111", 192_111),
    ],
)
def test_every_spelling_of_a_channel(spellings, ghz):
    for text in spellings.split("|"):
        assert parse_tunings(text) == (Tuning(ghz),), text


def test_every_wavelength_of_the_grid_is_read_back_from_its_nanometres():
    for step in range(-280, 500):
        ghz = 193_100 + 6.25 * step
        assert parse_tunings(f"{299_792_458 / ghz:.2f} nm") == (Tuning(ghz),)


@pytest.mark.parametrize("text", ["C21;H22", "C21, H22", "C21,H22", "C21 > H22", "192.1,192.25", "C21 H22"])
def test_channels_in_turn(text):
    assert parse_tunings(text) == (Tuning(192_100), Tuning(192_250))


def test_bands_and_cwdm():
    assert parse_tunings("C50-C52") == parse_tunings("C50 to C52") == (Tuning(195_100, 250),)
    assert parse_tunings("195.0–195.2 THz") == parse_tunings("195000..195200") == (Tuning(195_100, 200),)
    assert [parse_tunings(text)[0].cwdm_nm for text in ("CWDM 1551", "1470", "1611 nm")] == [1551, 1471, 1611]


@pytest.mark.parametrize(
    "text", ["blue", "1550 nm", "C21 (192.2)", "19.21", "192.1 nm", "0", "C21/C22", "1e9"]
)
def test_what_is_no_one_channel_is_refused(text):
    with pytest.raises(InputError):
        parse_tunings(text)


def test_a_bare_number_is_asked_about_until_something_settles_it(tmp_path):
    text = "from,to,rate,Channel\na,b,10G,21\n"
    with pytest.raises(
        BareNumber, match=r"row 2.*--column itu=Channel or --column wavelength_number=Channel"
    ):
        read(tmp_path, text)
    for table, columns, tuning in [
        (text, {"itu": "Channel"}, Tuning(192_100)),
        (text, {"wavelength_number": "Channel"}, Ordinal(21)),
        (text.replace("Channel", "ITU channel"), None, Tuning(192_100)),
        ("from,to,rate,Channel,Frequency\na,b,10G,3,192.1\n", None, Tuning(192_100)),
    ]:
        assert entries(tmp_path, table, columns=columns)[0].channels[0].tuning == tuning


def test_a_rate_with_no_unit_is_gigabits_only_if_that_is_a_usual_one(tmp_path):
    reading = read(tmp_path, "from,to,rate,channel\na,b,10,C21\n")
    assert reading.inventory.entries[0].gbps == 10
    assert "in Gb/s" in reading.inventory.notices[0]
    with pytest.raises(InputError, match="10000 has no unit"):
        read(tmp_path, "from,to,rate,channel\na,b,10000,C21\n")


@pytest.mark.parametrize("route", ["a>b>c", "a - b - c", "a-b-c", '"a, b, c"', "a;b;c", "b"])
def test_spellings_of_a_route(tmp_path, route):
    assert entries(tmp_path, f"from,to,rate,route,channel\na,c,10G,{route},C21\n")[0].route == tuple("abc")


def test_each_channel_has_its_own_mode_width_and_fibre(tmp_path):
    text = "route,rate,channel,mode,Bandwidth (GHz),fibre pair\na>b>c>d,STM-64,C21; C22,?; 200G,75,1>2; 1\n"
    [entry] = entries(tmp_path, text)
    assert (entry.ends, entry.gbps) == (("a", "d"), 10)
    assert [c[1:4] for c in entry.channels] == [("", 75, (1, 2)), ("200G", 75, (1,))]


def test_every_unreadable_row_is_a_fault(tmp_path):
    rows = (
        "a,x,10G,C21,",
        "a,b,fast,C21,",
        "a,b,10G,,",
        "a,b,10G,C21,192.2",
        "a,b,10G,C21-C22,",
        "a,b,10G,C21,",
    )
    inventory = read(tmp_path, "\n".join(["from,to,rate,channel,THz", *rows])).inventory
    assert [fault.places[0].row for fault in inventory.faults] == [2, 3, 4, 5, 6]
    assert len(inventory.entries) == 1


@pytest.mark.parametrize(
    "text",
    [
        "id,route,rate,channel,protection\nx,a>b,10G,C21,1+1\nx,a>d>c>b,10G,C21,1+1",
        "id,route,rate,channel,protection\nx,a>d>c>b,10G,C21,protect\nx,a>b,10G,C21,working",
        "id,route,rate,channel,protects\nx,a>b,10G,C21,\ny,a>d>c>b,10G,C21,x",
        "id,route,rate,channel,protection route\nx,a>b,10G,C21,a>d>c>b",
    ],
)
def test_ways_to_write_a_protected_pair(tmp_path, text):
    working, spare = sorted(entries(tmp_path, text), key=lambda entry: len(entry.route))
    assert (working.protects, spare.protects, spare.route) == (None, working.id, tuple("adcb"))


def test_repeats_counts_and_ceased_circuits(tmp_path):
    rows = "x,a,b,10G,C21,", "x,b,a,10G,C21,", "y,a,b,2x10G,C21,", "z,a,b,10G,C21,Ceased", ",a,b,10G,C21,"
    inventory = read(tmp_path, "\n".join(["id,from,to,rate,channel,status", *rows])).inventory
    assert [entry.id for entry in inventory.entries] == ["x", "y.1", "y.2", "live-6"]
    assert len(inventory.notices) == 2


def test_the_inventory_is_found_in_a_workbook_and_the_rest_is_mentioned(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Lit")
    for row in (
        ["Live circuits"],
        [],
        ["A end", "Z end", "Rate", "Freq", "Owner"],
        ["a", "b", "10G", 192.1, "Al"],
    ):
        sheet.append(row)
    book.save(tmp_path / "live.xlsx")
    reading = grooming.read(RING, live=tmp_path / "live.xlsx")
    assert reading.inventory.entries[0].channels[0].tuning == Tuning(192_100)
    assert "'Owner'" in reading.notices[0]


@pytest.mark.parametrize("heading", ["Circuit", "Circuit ref", "CID", "Service", "Service no."])
def test_a_circuit_keeps_its_id_under_any_usual_heading(tmp_path, heading):
    assert [entry.id for entry in entries(tmp_path, f"{heading},From,To,Channel\nW-7,a,b,C21")] == ["W-7"]


def test_a_service_that_is_a_rate_is_no_id(tmp_path):
    assert [entry.gbps for entry in entries(tmp_path, "Service,From,To,Channel\n10GE,a,b,C21")] == [10]


@pytest.mark.parametrize(
    ("spellings", "ghz"),
    [
        ("C34+|ch 34+|DWDM-C34+|C34+ (193.45 THz)", [193_450]),
        ("C34 / 1550.12nm|C34 1550.12|1550.12 nm/C34|C34 = 193.4 THz|C34 - 193.40|C34, 193.4", [193_400]),
        ("DWDM-C34|ITU-T 34|DWDM-1550.12|OCh 34|C34 [193.4]|C34 / 193.4 THz / 1550.12 nm", [193_400]),
        ("193400000000000|1.934E+14 Hz|1.934e+02", [193_400]),
        ("C34+C36|C34 + C36|C34 / 1550.12; C36", [193_400, 193_600]),
        ("C34 + H34|C34; C34+", [193_400, 193_450]),
        ("C34+; C36+|C34+ + C36+|C34+>C36+", [193_450, 193_650]),
    ],
)
def test_channels_with_more_than_a_name(spellings, ghz):
    for spelling in spellings.split("|"):
        assert [tuning.ghz for tuning in parse_tunings(spelling)] == ghz, spelling


@pytest.mark.parametrize(
    "text", ["H34+", "193.4+", "C34++", "C34-", "C34 / 1549.32 nm", "C34+ C36", "C34+50GHz"]
)
def test_a_doubtful_channel_is_refused(text):
    with pytest.raises(InputError):
        parse_tunings(text)


@pytest.mark.parametrize(
    "table",
    [
        "from,to,Start frequency (THz),End frequency (THz)\na,b,193.0625,193.1375",
        "from,to,f_min,f_max,channel\na,b,193062.5,193137.5,C31",
        "from,to,Lower edge (nm),Upper edge (nm)\na,b,1552.22,1552.83",
        "from,to,Frequency,\n,,Start,End\na,b,193.0625,193.1375",
        "from,to,n,m\na,b,0,6",
    ],
)
def test_a_channel_by_its_edges(tmp_path, table):
    assert entries(tmp_path, table)[0].channels[0].tuning == Tuning(193_100, 75)


@pytest.mark.parametrize("heading", ["Status", "Circuit status", "Service state", "Lifecycle", "Estado"])
def test_only_what_is_still_lit_counts(tmp_path, heading):
    statuses = ["In service", "Pending disconnect", "Terminated", "Ceased 2023", "decom", "Out of service"]
    rows = "".join(f"\nc{k},a,b,10G,C2{k},{status}" for k, status in enumerate(statuses))
    inventory = read(tmp_path, f"id,from,to,rate,channel,{heading}{rows}").inventory
    assert [entry.id for entry in inventory.entries] == ["c0", "c1"]
    assert "left out 4 live rows" in "".join(inventory.notices)
    assert "kept 1 live row with the status 'Pending disconnect'" in "".join(inventory.notices)


def test_a_merged_route_holds_for_each_row(tmp_path):
    book = openpyxl.Workbook()
    for row in ["From", "To", "Channel", "Route"], ["a", "c", "C21", "a-d-c"], ["a", "c", "C22"]:
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.save(path := tmp_path / "live.xlsx")
    assert [entry.route for entry in grooming.read(RING, live=path).inventory.entries] == [
        ("a", "d", "c")
    ] * 2


@pytest.mark.parametrize(
    ("line_rate", "gbps", "client"),
    [
        ("10.3125", 10, None),
        ("25.78125", 25, None),
        ("41.25", 40, None),
        ("103.125", 100, None),
        ("425", 400, None),
        ("2.488", 2.5, "STM-16"),
        ("9.953", 10, "STM-64"),
        ("10.709", 10, "OTU2"),
        ("11.1", 10, "OTU2e"),
        ("111.81", 100, "OTU4"),
        ("8.5", 8, "FC-8G"),
        ("10.52", 10, "FC-10G"),
        ("14.025", 16, "FC-16G"),
        ("28.05", 32, "FC-32G"),
        ("10.1376", 10, "CPRI-8"),
    ],
)
def test_a_line_rate_is_its_client(tmp_path, line_rate, gbps, client):
    for heading, cell in (
        ("gbps", line_rate),
        ("rate", f"{line_rate}G"),
        ("mbps", f"{float(line_rate) * 1e3:.2f}"),
    ):
        (entry,) = entries(tmp_path, f"from,to,{heading},channel\na,b,{cell},C21")
        (demand,) = grooming.read(RING, demands=tmp_path / "live.csv").demands
        assert (entry.gbps, entry.client) == (demand.gbps, demand.client) == (gbps, client)

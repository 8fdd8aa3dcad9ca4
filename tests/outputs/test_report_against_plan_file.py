"""The report in a real browser, at a laptop's and a phone's width, against nothing but the plan file."""

import json
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

from tests.outputs import plans
from tests.outputs.browser import rows

LAPTOP, PHONE = 1366, 375
QUESTIONS = (
    "What to buy",
    "Where it goes",
    "How each circuit runs",
    "What is nearly full",
    "What a cut takes down",
)


def amount(text):
    return 0 if text == "–" else float(text.replace(",", ""))


def records(page, table):
    """Return every row, from all of the table's pages, by its headings."""
    headings, *found = page.locator(f"#{table}").evaluate("""section => {
        const texts = part => [...section.querySelectorAll(`${part} tr`)]
            .map(row => [...row.cells].map(c => c.textContent));
        const next = section.querySelector("[data-turn='1']"), found = [...texts("thead"), ...texts("tbody")];
        while (next.ariaDisabled === "false") next.click(), found.push(...texts("tbody"));
        return found;
    }""")
    return [dict(zip(headings, row, strict=True)) for row in found]


def check_order(page, file):
    bill = [item for item in file["bill_of_materials"] if item["unit_price"]]
    total = sum(item["quantity"] * item["unit_price"] for item in bill)
    assert amount(page.locator(".figures strong").first.text_content()) == total == file["totals"]["order"]
    wanted, shown = Counter(), Counter()
    for item in bill:
        wanted[item["unit_price"]] += item["quantity"]
    for row in records(page, "order"):
        shown[amount(row["Unit price"])] += amount(row["Quantity"])
    assert {price: count for price, count in shown.items() if price} == wanted
    assert sum(amount(row["Total"]) for row in records(page, "sites")) == total


def check_circuits(page, file, names):
    shown = [(row["Circuit id"], row["Route"]) for row in records(page, "circuits")]
    assert shown == [(c["id"], " › ".join(map(names.get, c["route"]))) for c in file["circuits"]]
    ends = Counter(
        (row["Site"], row["Channel id"]) for row in records(page, "patch-list") if row["Cord"] == "line"
    )
    lit = [channel for channel in file["optical_channels"] if channel["mode"]]
    assert ends == Counter((names[c["route"][end]], c["id"]) for c in lit for end in (0, -1))


def check_fullest_link(page, file, names):
    widths, pairs = defaultdict(list), defaultdict(set)
    for channel in file["optical_channels"]:
        for hop, fibre in zip(pairwise(channel["route"]), channel["fibres"], strict=True):
            widths[frozenset(map(names.get, hop))].append(channel["width_ghz"])
            pairs[frozenset(map(names.get, hop))].add(fibre)
    # The band is 4,800 GHz, in which 47 whole channels of the 100 GHz grid lie.
    band, size = (47, len) if file["settings"]["grid"] == "dwdm100" else (4800, sum)
    shares = {link: size(widths[link]) / (band * len(pairs[link])) for link in widths}
    row = records(page, "fullest")[0]
    link = frozenset(row["Where"].split("–"))
    free = band * len(pairs[link]) - size(widths[link])
    assert shares[link] == max(shares.values())
    assert (amount(row["Channels lit"]), amount(row["Free"])) == (len(widths[link]), free)

    page.locator("#fullest tbody button").first.click()
    words = f"{len(widths[link])} channels, {shares[link]:.0%} of the band, {free:,g} "
    assert words in page.locator("#chosen .bar").text_content()
    assert words in page.locator("#totals").text_content()
    lane = page.locator(".fibre-pair[aria-selected=true]")
    blocks = [block.bounding_box()["width"] for block in lane.locator("rect").all()]
    assert len(blocks) == len(widths[link])
    assert sum(blocks) / lane.locator(".band").bounding_box()["width"] == pytest.approx(
        shares[link], abs=0.025
    )
    page.keyboard.press("Escape")


def check_hardware(page, file):
    drawn = page.locator(".shelf .unit").evaluate_all(
        "all => all.map(u => [u.dataset.unit, +u.style.gridRowStart])"
    )
    assert drawn == [
        [each["unit"], each["slot"]] for shelf in file.get("shelves", ()) for each in shelf["contents"]
    ]
    for card in file.get("cards", ()):
        cages = page.locator(f".unit[data-unit='{card['id']}'] .client i").evaluate_all(
            "all => all.map(i => i.title)"
        )
        taken = {
            k: title.partition(": ")[2] for k, title in enumerate(cages, 1) if not title.endswith("free")
        }
        assert taken == {plug["cage"]: plug["circuit"] for plug in card["clients"]}
    if file.get("fibre_ends"):
        margins = defaultdict(list)
        for row in records(page, "losses"):
            margins[row["Channel id"]].append(amount(row["Margin (dB)"]))
        assert {k: min(both) for k, both in margins.items()} == {
            c["id"]: c["margin_db"] for c in file["optical_channels"]
        }


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
@pytest.mark.parametrize("make", [plans.on_cards, plans.on_filters, plans.example_equipment])
def test_the_page_says_what_the_plan_file_says(report, tmp_path, make, width):
    make().save(tmp_path / "plan.json")
    file = json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))
    names = {site["id"]: site.get("name") or site["id"] for site in file["network"]["nodes"]}
    page = report(make(), width)
    assert tuple(page.locator(".question h2").all_text_contents()[:5]) == QUESTIONS
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.locator("#order .rows, #sites .rows, #patch-list .rows, #fullest .rows").evaluate_all(
        "all => all.every(box => box.scrollWidth <= box.clientWidth)"
    )
    check_order(page, file)
    check_circuits(page, file, names)
    check_fullest_link(page, file, names)
    check_hardware(page, file)


def test_a_port_traces_what_is_in_it(report):
    page = report(plans.on_cards())
    page.locator(".unit[data-unit=B2] .client i[data-kind]").click()
    assert page.locator("#chosen .bar strong").text_content() == "Circuit far"
    assert page.locator(".client i.chosen").count() == 4
    assert Counter(row[1] for row in rows(page, "patch-list", ".chosen")) == {
        "client": 2,
        "hand-over": 1,
        "line": 4,
    }

    page = report(plans.on_filters())
    page.locator(".unit[data-unit=FA] i[data-kind]").last.click()
    way = "a to c, 18.50 dB add FA at a (2) › fibre a–b (6) › express FB at b (0.5) › fibre b–c (12)"
    way += " › hut H at b–c (-20) › fibre b–c (18)"
    assert way in page.locator(".detail h3").all_text_contents()

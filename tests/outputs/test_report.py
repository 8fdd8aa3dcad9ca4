"""The report, in a real browser."""

import pytest
from playwright.sync_api import expect

from grooming.outputs.view import view_of
from tests.outputs import plans
from tests.outputs.browser import firsts, rows
from tests.outputs.plans import FORMULA, MARKUP, MATHS, NORDIC


def highlighted(page):
    def numbers(selector, key):
        return sorted(page.locator(selector).evaluate_all(f"all => all.map(one => +one.dataset.{key})"))

    return {
        "sites": numbers(".site.chosen", "site"),
        "links": numbers(".link.chosen", "link"),
        "wavelengths": numbers(".wavelength[aria-selected=true]", "row"),
        "lightpath rows": firsts(page, "lightpaths", ".chosen"),
        "site rows": firsts(page, "bill-of-materials", ".chosen"),
        "link rows": numbers("#links tr.chosen", "key"),
    }


def test_the_summary_comes_first_and_names_stay_text(report):
    page = report(plans.awkward())
    assert page.locator("main > section").evaluate_all("all => all.map(one => one.id)") == (
        [
            "summary",
            "bill-of-materials",
            "map",
            "lightpaths",
            "rejections",
            "wavelengths",
            "fullest",
            "spectrum",
            "links",
            "failures",
            "totals",
        ]
    )
    assert page.locator(".figures strong").all_text_contents() == ["1", "None", "Optimal", "3"]
    summary = " ".join(page.locator("#summary, #totals").all_text_contents())
    for words in "2,900", "regenerator 900", "twice the least", "took <i>care</i>", "leaves out 1 of the 4":
        assert words in summary
    assert page.locator("h1").text_content() == "<b>North</b>"
    assert page.locator("script").count() == 2
    assert set(plans.NAMES) <= set(page.locator(".name text").all_text_contents())
    assert firsts(page, "bill-of-materials") == list(plans.NAMES)
    assert page.locator("#bill-of-materials tfoot td").all_text_contents() == ["1", "2", "5", "2,900"]
    assert rows(page, "rejections") == [["lost", MARKUP, "Isle", "2", "4", f"no route from {MARKUP}"]]


@pytest.mark.parametrize("make", [plans.awkward, plans.cycle, plans.crossing, plans.example])
def test_printing_shows_every_lightpath_and_regenerator_of_the_plan(report, make):
    plan = make()
    page = report(plan)
    page.emulate_media(media="print")
    expect(page.locator(".printed figure").first).to_be_visible()
    expect(page.locator("nav")).to_be_hidden()
    expected = [
        (r[0], r[1], r[2], r[3], f"λ{r[7]}", r[12] or "–") for r in view_of(plan).carried_table().rows
    ]
    assert [(*r[:3], r[3].replace(" › ", ">"), r[6], r[-1]) for r in rows(page, "lightpaths")] == expected
    shapes = page.locator(".printed .regenerator").evaluate_all("all => all.map(p => p.getAttribute('d'))")
    assert "".join(shapes).count("M") == plan.totals.regenerators


def test_a_choice_shows_in_every_view(report):
    page = report(plans.awkward())
    page.get_by_role("button", name="@back").click()
    assert highlighted(page) == {
        "sites": [0, 1, 2],
        "links": [0, 1],
        "wavelengths": [0],
        "lightpath rows": ["@back"],
        "site rows": [FORMULA, MARKUP, NORDIC],
        "link rows": [0, 1],
    }
    assert page.locator(".strip .place b").all_text_contents() == [NORDIC, MARKUP, FORMULA]
    assert page.locator(".taken").count() == 1

    page.get_by_role("option", name="λ2").click()
    assert highlighted(page) == {
        "sites": [1, 2],
        "links": [1],
        "wavelengths": [1],
        "lightpath rows": ["007"],
        "site rows": [MARKUP, NORDIC],
        "link rows": [1],
    }

    page.locator(".site[data-site='3']").click()
    assert highlighted(page) == {
        "sites": [3],
        "links": [2],
        "wavelengths": [0],
        "lightpath rows": ["long"],
        "site rows": [MATHS],
        "link rows": [2],
    }
    page.locator("#lightpaths").get_by_label("Only what is chosen").check()
    assert firsts(page, "lightpaths") == ["long"]

    page.keyboard.press("Escape")
    assert not any(highlighted(page).values())
    assert len(rows(page, "lightpaths")) == 3


def test_the_keyboard_reaches_the_map_the_chart_and_the_tables(report):
    page = report(plans.awkward())
    chosen = page.locator("#chosen .bar strong")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    page.get_by_role("button", name="Show the whole map").focus()
    press("Tab", "ArrowRight", "Enter")
    assert chosen.text_content() == NORDIC
    whole = page.locator(".map").get_attribute("viewBox")
    press("+")
    assert page.locator(".map").get_attribute("viewBox") != whole
    page.locator("#lightpaths").get_by_role("searchbox").focus()
    press(*["Tab"] * (1 + page.locator("#lightpaths thead th").count()), "Enter")
    assert chosen.text_content() == "Lightpath long"
    page.locator("#rejections thead button").last.focus()
    press("Tab", "ArrowDown", "ArrowDown")
    assert chosen.text_content() == "Wavelength 2"
    page.get_by_label("Only the part in use").focus()
    press("Tab", "Home")
    assert chosen.text_content() == f"{FORMULA}–{MARKUP}"
    press("ArrowDown", "ArrowRight")
    assert chosen.text_content() == "Wavelength 1"


def test_dragging_a_zoomed_map_pans_it_and_keeps_the_choice(report):
    page = report(plans.awkward())
    sheet = page.locator(".map")

    def view():
        return list(map(float, sheet.get_attribute("viewBox").split()))

    whole = view()
    page.locator(".site[data-site='2']").click()
    page.get_by_role("button", name="Zoom in").click()
    zoomed = view()
    assert zoomed[2] == whole[2] / 2
    sheet.hover(position={"x": 300, "y": 200})
    page.mouse.down()
    sheet.hover(position={"x": 200, "y": 200})
    page.mouse.up()
    assert view()[0] - zoomed[0] == pytest.approx(100 * zoomed[2] / sheet.bounding_box()["width"], abs=1)
    assert page.locator("#chosen .bar strong").text_content() == NORDIC
    page.get_by_role("button", name="Show the whole map").click()
    assert view() == whole


def test_tables_search_sort_and_turn_their_pages(report):
    plan = plans.example()
    page = report(plan)
    table = page.locator("#lightpaths")
    table.get_by_role("button", name="Next").click()
    assert firsts(page, "lightpaths") == [path.id for path in plan.lightpaths[25:50]]

    lengths = sorted(plan.network.length_km(path.route) for path in plan.lightpaths)
    for expected in lengths, lengths[::-1]:
        table.get_by_role("button", name="Length (km)").click()
        assert [float(row[4].replace(",", "")) for row in rows(page, "lightpaths")] == expected[:25]

    table.get_by_role("searchbox").fill("ORLEANS limoges")
    routes = ({plan.network.label(site) for site in path.route} for path in plan.lightpaths)
    count = sum({"Orléans", "Limoges"} <= route for route in routes)
    assert count
    assert f"{count} found in {len(plan.lightpaths)} rows" in table.get_by_role("status").text_content()


def test_an_extended_plan_says_what_to_buy(report):
    plan = plans.extended()
    page = report(plan)
    assert "1 dropped, none moved" in page.locator("#summary").text_content()
    assert firsts(page, "to-buy") == [plan.network.label(row.site) for row in plan.extension.to_buy]


def test_a_plan_with_no_lightpaths(report):
    page = report(plans.empty())
    assert "No wavelength is lit" in page.locator("#wavelengths").text_content()
    page.locator(".site[data-site='2']").click()
    assert "0 lightpaths" in page.locator("#chosen").text_content()


def test_a_large_plan_keeps_the_page_small_and_all_of_it_within_reach(report):
    page = report(plans.large())
    assert page.locator("*").count() < 8000
    page.locator("#wavelengths .chart").press("End")
    expect(page.get_by_role("option", name="λ5000")).to_be_in_viewport()
    assert firsts(page, "lightpaths", ".chosen") == ["4999"]

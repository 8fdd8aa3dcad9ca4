"""What the report shows of one circuit, one failure and the spectrum, in a real browser."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest
import shapely

import grooming
from grooming import Network
from grooming.model.equipment.channels import Circuit, OpticalChannel
from tests.outputs import plans
from tests.outputs.browser import firsts, rows
from tests.outputs.plans import FORMULA, MARKUP, MATHS, NORDIC

PHONE = 390


@cache
def protected_lightpaths():
    network, demands = plans.EXAMPLES / "ring.graphml", plans.EXAMPLES / "ring-demands.csv"
    return grooming.plan(network, demands, protect=True, reach_km=500, algorithm="first-fit", time_limit=0)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_an_equipment_plan_starts_with_its_cost_and_its_order(report):
    page = report(plans.awkward_equipment())
    assert texts(page, ".figures strong") == ["112,500", "50,100", "4.4%", "16.5%", "4"]
    assert "without switching, whose cost is 60,000" in page.locator(".figures").text_content()
    assert rows(page, "order")[1] == ["=400G transponder", "2", "10,000", "20,000"]
    assert texts(page, "#order tfoot tr:last-child > *") == ["Total of what has a price", "", "", "112,500"]
    assert "Left out: shelves" in page.locator("#order").text_content()
    assert page.locator("script").count() == 2
    assert page.locator("#totals i:not([style])").count() == 0


def test_a_circuit_is_drawn_from_end_to_end_with_its_protection(report):
    page = report(plans.judged_equipment())
    page.locator("#circuits").get_by_role("button", name="bank.spare").click()
    working, spare = page.locator(".strip").all()
    assert texts(working, ".place") == [
        f"{FORMULA} transponder",
        f"{MARKUP} ROADM",
        f"{NORDIC} hand-over",
        f"{MATHS} transponder",
    ]
    assert texts(working, ".light") == [
        "=400G 191.3625 THz 28% full margin 1.23 dB",
        "100G H13 191.35 THz 10% full margin -0.50 dB",
    ]
    assert texts(spare, ".hop") == ["700 km"]
    assert page.locator(".link.chosen:not(.spare)").count() == 3
    assert page.locator(".link.spare").get_attribute("data-link") == "4"
    assert page.locator("#spectrum .block.chosen").count() == 4
    assert firsts(page, "thinnest-margins") == ["2", "1", "3", "4"]

    working.locator(".light").first.click()
    assert texts(page, ".ids button") == ["bank", "@bulk"]


def test_a_regenerator_and_a_passive_site_are_named_as_such(report):
    old = plans.awkward().network
    sites = [replace(site, switching="passive") if site.id == "b" else site for site in old.sites]
    channels = [
        OpticalChannel("1", "abc", "100G", 191.35, 50, (1, 1)),
        OpticalChannel("2", "cd", "100G", 191.4, 50, (1,)),
    ]
    page = report(plans.equipped(Network(sites, old.links), channels, [Circuit("x", 10, "dcba", "21")]))
    finder = page.get_by_label("Find a circuit")
    finder.fill("tromso")
    finder.press("Enter")
    assert texts(page, ".place")[1:3] == [f"{NORDIC} regenerator", f"{MARKUP} passive"]
    assert page.locator(".site:has(.passive)").get_attribute("data-site") == "1"
    assert page.locator(".site:has(.regenerator)").get_attribute("data-site") == "2"


@pytest.mark.parametrize("make", [plans.example_equipment, plans.protected_in_each_way, protected_lightpaths])
def test_every_route_and_every_failure_is_as_the_plan_has_it(report, make):
    """At a phone's width, so that long strips take several lines."""
    plan = make()
    page = report(plan, PHONE)
    strips = page.evaluate("""paths.map(path => views[1].strips(path).flatMap((line, k) =>
        [...line.querySelectorAll(".place b")].slice(k ? 1 : 0).map(name => name.textContent)))""")
    assert strips == [list(map(plan.network.label, item.route)) for item in plan.carried]

    shown = page.evaluate("""plan.tables.filter(table => table.title === "Failures").flatMap(
        ({ kinds, keys }) => keys.map((key, k) => {
            const parts = views[1].details({ kind: kinds[k], key, ...belongings[kinds[k]](key) });
            return [1, 3].map(at => [...parts[at]?.children ?? []].map(id => id.textContent));
        }))""")
    assert shown == [[list(each.lost[:60]), list(each.saved[:60])] for each in grooming.failures(plan)]


def test_choosing_a_link_or_a_risk_group_shows_what_its_cut_loses(report):
    page = report(plans.awkward_equipment())
    for choice in page.locator(".badge[data-link='0']"), page.get_by_role("button", name="river"):
        choice.click()
        assert texts(page, ".detail h3") == [
            "A cut loses 2 circuits (140 Gb/s)",
            "Protection saves 1 circuit",
        ]
        assert texts(page, ".ids button") == ["@bulk", "007", "bank"]
    assert [row[:2] for row in rows(page, "failures", ".chosen")] == [["river", "risk"]]


def test_an_extended_plan_leads_with_what_to_buy_and_sets_the_new_channel_apart(report):
    page = report(plans.extended_equipment())
    assert texts(page, ".figures strong")[0] == "23,000"
    assert texts(page, "#spectrum .key li")[0].strip() == "New 100G"
    fills = page.locator(".fibre-pair").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('rect')].map(box => box.getAttribute('fill')))"
    )
    live, new = fills[0]
    assert live != new
    assert fills[1:] == [[live], [new], [live], ["url(#hatch)"], [live]]
    page.emulate_media(media="print")
    page.locator("#spectrum .printed .block").first.wait_for()
    assert page.locator("#spectrum .printed .block").count() == 7


def test_names_on_a_phone_are_legible_and_apart(report):
    plan = plans.example("ring")
    page = report(plan, PHONE)
    boxes = [name.bounding_box() for name in page.locator(".name text:first-child:visible").all()]
    assert len(boxes) == len(plan.network.sites)
    assert min(box["height"] for box in boxes) >= 12
    shapes = [
        shapely.box(b["x"], b["y"], b["x"] + b["width"], b["y"] + b["height"]).buffer(-2) for b in boxes
    ]
    assert not any(one.intersects(other) for one, other in combinations(shapes, 2))
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE


def test_no_price_is_cut_off_on_a_phone(report):
    page = report(replace(plans.large_equipment(), muxponder_cost=123_456_789), PHONE)
    rights = page.locator("#order td, .totals td").evaluate_all(
        "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    card = page.locator("#order").bounding_box()
    assert max(rights) <= card["x"] + card["width"]


def test_an_equipment_plan_with_no_circuits(report):
    page = report(plans.empty_equipment())
    assert "No channel is lit" in page.locator("#spectrum").text_content()
    page.locator(".site[data-site='2']").click()
    assert texts(page, ".detail h3") == ["Its failure loses nothing"]


def test_five_thousand_circuits_keep_the_page_small_and_all_within_reach(report):
    page = report(plans.large_equipment())
    assert page.locator("*").count() < 10_000
    page.get_by_label("Find a circuit").fill("499.9")
    page.locator(".finder button").first.click()
    assert texts(page, ".place b") == ["s19", "s20", "s21", "s22", "s23"]
    assert firsts(page, "circuits", ".chosen") == ["499.9"]

"""The spectrum, as it is set out and as a picture."""

from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from grooming.model.colouring.plan import Reservation
from grooming.outputs import plot_map, plot_wavelengths
from grooming.outputs.view import view_of
from tests.outputs import plans


def fibres_by_style(plan):
    spectrum = view_of(plan).spectrum
    return {
        style.name: [fibre for block in spectrum.blocks if block.style == style for fibre in block.fibres]
        for style in spectrum.styles
    }


def test_each_channel_is_drawn_at_its_frequencies_on_its_fibre_pairs():
    ax = plot_wavelengths(plans.awkward_equipment(), Figure().subplots())
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert [name.partition(", ")[2] for name in names] == ["", "pair 1 (2%)", "pair 2 (1%)", "", "", ""]
    drawn = {
        shapes.get_label(): [
            (round(box.x0, 4), round(box.x1, 4), round(box.y0 + box.height / 2))
            for box in (path.get_extents() for path in shapes.get_paths())
        ]
        for shapes in ax.collections[1:]
    }
    assert drawn == {
        "=400G": [(191.325, 191.4, 0), (191.325, 191.4, 1)],
        "100G": [(191.325, 191.375, 3), (191.325, 191.375, 5), (192.075, 192.125, 2), (192.075, 192.125, 0)],
        "Reserved": [(193.05, 193.15, 4)],
    }


def test_a_colouring_plan_tells_what_is_new_from_what_is_live_or_reserved():
    plan = plans.extended()
    link = plan.network.links[0]
    plan = replace(plan, reservations=(Reservation("alien", (link.source, link.target), (90, 97)),))
    found = fibres_by_style(plan)
    assert sorted(link for link, _ in found["New"]) == sorted(link for _, link in plan.newly_lit)
    assert len(found["New"]) + len(found["Live"]) == plan.totals.span
    assert found["Reserved"] == [(0, 1), (0, 2)]


@pytest.mark.parametrize(("grid", "count"), [("dwdm50", 96), ("dwdm100", 48), ("cwdm", 18)])
def test_the_channels_of_a_fixed_grid_fill_its_band(grid, count):
    lightpaths = [(str(k), "ab", 1, k + 1) for k in range(count)]
    spectrum = view_of(plans.planned(plans.network_of(["ab"]), lightpaths, grid=grid)).spectrum
    edges = sorted((block.low, block.high) for block in spectrum.blocks)
    assert (edges[0][0], edges[-1][1]) == spectrum.band
    assert all(one[1] == pytest.approx(other[0], abs=0.01) for one, other in pairwise(edges))


def test_the_sheet_of_an_extended_plan_leads_with_what_to_buy(tmp_path):
    plans.extended_equipment().save(tmp_path / "plan.svg")
    texts = [text.text for text in ElementTree.parse(tmp_path / "plan.svg").findall(".//{*}text")]
    assert (
        texts[texts.index("<b>North</b>") + 1]
        == "Whole order: 23,000, to add to what is lit, without 4 amplifiers, for which there is no price."
    )
    assert {*plans.NAMES, "New 100G", "Live", "Reserved", "Transponders", "ROADM only"} <= set(texts)


@pytest.mark.parametrize("plot", [plot_map, plot_wavelengths])
def test_an_empty_equipment_plan_is_drawn(plot):
    assert plot(plans.empty_equipment(), Figure().subplots()).texts


def test_jupyter_compares_an_equipment_plan_with_muxponders():
    html = plans.awkward_equipment()._repr_html_()
    assert all(words in html for words in ("4 circuits.", "Muxponders", "60,000", "16.5%", "&lt;b&gt;North"))
    assert "None" not in html
    assert "Muxponders" not in plans.extended_equipment()._repr_html_()

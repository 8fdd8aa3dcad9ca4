from dataclasses import replace
from xml.etree import ElementTree

import pytest

from grooming.model.colouring.bill import SiteEquipment
from grooming.model.colouring.plan import Extension
from grooming.outputs.view import view_of
from tests.outputs import plans


@pytest.mark.parametrize(
    ("bound", "verdict", "proof"),
    [
        (4, "Optimal", "does better"),
        (3, "33.3%", "below 3."),
        (3.9999, "0.1%", "below 3.9999."),
        (0, "Unknown", "below 0."),
        (None, "Unknown", "No lower bound"),
    ],
)
def test_the_verdict_claims_only_what_is_proved(bound, verdict, proof):
    about = view_of(replace(plans.cycle(), lower_bound=bound))
    assert (about.minimised.used, about.verdict) == (4, verdict)
    assert proof in about.proof


def test_an_empty_plan_is_not_called_optimal():
    about = view_of(plans.empty())
    assert (about.verdict, about.minimised.saving) == ("None", None)
    assert about.attention == ["The plan leaves out 1 of the 1 lightpath asked for."]


def test_overflow_names_the_links():
    (warning,) = view_of(plans.cycle()).warnings
    assert "needs 2 fibre pairs" in warning
    assert "1 link: a–b has 2" in warning


def test_jupyter_shows_a_summary_in_which_names_are_text():
    page = ElementTree.fromstring(plans.awkward()._repr_html_())
    text = " ".join("".join(page.itertext()).split())
    for words in "<b>North</b>", "Cost 2,900 3,300 12%", "optimal", "twice the least", "took <i>care</i>":
        assert words in text
    assert "To buy" in plans.extended()._repr_html_()


def test_what_an_extension_buys_is_priced():
    extension = Extension(("007",), (), (SiteEquipment("b", 0, 0, 1), SiteEquipment("c", 1, 0, 1)), (), 1)
    changes = dict(view_of(replace(plans.awkward(), extension=extension)).changes)
    assert changes["To buy"] == "1 regenerator and 2 ADMs, at a cost of 1,700"


def test_an_overflow_names_the_site_that_passes_too_many_wavelengths():
    lightpaths = [(str(k), "ahb" if k % 2 else "chd", 1, k + 1) for k in range(20)]
    plan = plans.planned(plans.network_of(["ha", "hb", "hc", "hd"]), lightpaths, grid="cwdm")
    assert "h alone passes 20 wavelengths." in view_of(plan).warnings[0]

import pytest

import grooming
from grooming import Link, Network, Site
from grooming_adapters.files import decoding, documents
from tests.outputs import plans

NETWORK = Network(
    [Site("a", "=1+1"), Site("b", "-x"), Site("c", "Tromsø")], [Link("a", "b", 5), Link("b", "c", 7)]
)


def test_a_saved_plan_opens_though_it_is_past_the_limits_on_input(tmp_path, monkeypatch):
    plan = grooming.plan(NETWORK, time_limit=0)
    plan.save(tmp_path / "plan.json")
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 500)
    monkeypatch.setattr(documents, "MAX_VALUES", 20)
    assert grooming.load_plan(tmp_path / "plan.json") == plan
    (tmp_path / "other.json").write_text(" " * 501 + "{}")
    with pytest.raises(grooming.InputError, match="more than 500 bytes"):
        grooming.load_plan(tmp_path / "other.json")


def test_the_lightpath_table_reads_back_as_demands_and_never_as_links(tmp_path):
    plan = grooming.plan(NETWORK, time_limit=0)
    plan.save(table := tmp_path / "order.csv")
    assert grooming.plan(NETWORK, table, time_limit=0).lightpaths == plan.lightpaths
    with pytest.raises(grooming.InputError, match=r"order\.csv"):
        grooming.read(table)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "graphml", "geojson", "gpkg"])
def test_an_equipment_plan_reads_back_as_demands(tmp_path, ending):
    plan = plans.judged_equipment()
    plan.save(path := tmp_path / f"plan.{ending}")
    reading = grooming.read(plan.network, path) if ending in ("csv", "xlsx") else grooming.read(path)
    assert [(d.id, d.count, d.gbps, d.route, d.profit, d.protection) for d in reading.demands] == [
        ("bank", 1, 10, tuple("abcd"), 2.5, True),
        ("@bulk", 1, 100, tuple("cba"), 1, False),
        ("007", 1, 40, tuple("abc"), 1, False),
        ("lost", 1, 10, None, 4, False),
    ]
    limits = [(link.length_km, link.fibre_pairs, link.risks) for link in reading.network.links]
    assert limits == [(link.length_km, link.fibre_pairs, link.risks) for link in plan.network.links]
    assert [site.switching for site in reading.network.sites] == [None, "none", *[None] * 4]


@pytest.mark.parametrize("ending", ["xlsx", "graphml"])
def test_the_fibre_pairs_lit_are_not_read_back_as_a_limit(tmp_path, ending):
    grooming.plan(NETWORK, equipment="metro", switching="none").save(path := tmp_path / f"plan.{ending}")
    assert [link.fibre_pairs for link in grooming.read(path).network.links] == [None, None]

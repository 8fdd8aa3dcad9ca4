"""Each way to damage a line's records is found from the plan alone."""

from dataclasses import replace

import pytest

import grooming
from grooming import Demand
from grooming.model.equipment.line import InstalledDegree
from grooming.verify.plans import find_faults
from tests.equipment.line.line_cases import PARTS, chain, write_catalogue


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """A channel from A to C that passes a filter at B and needs amplifiers, and one from A to B."""
    catalogue = write_catalogue(tmp_path_factory.mktemp("line"), PARTS)
    demands = [Demand("A", "C", gbps=10), Demand("A", "B", gbps=10)]
    return replace(grooming.plan(chain(12, 12), demands, equipment=catalogue), lower_bound=None)


def with_hardware(plan, **changes):
    return replace(plan, hardware=replace(plan.hardware, **changes))


def with_end(plan, name, **changes):
    ends = (replace(e, **changes) if e.site + e.towards == name else e for e in plan.hardware.fibre_ends)
    return with_hardware(plan, fibre_ends=tuple(ends))


def with_filter(plan, **changes):
    (unit,) = next(end.filters for end in plan.hardware.fibre_ends if end.key == ("B", "A", 1))
    return with_end(plan, "BA", filters=(replace(unit, **changes),))


def with_amplifier(plan, **changes):
    first, *others = plan.hardware.amplifiers
    return with_hardware(plan, amplifiers=(replace(first, **changes), *others))


def with_loss(plan, loss_db):
    links = [replace(link, loss_db=loss_db) for link in plan.network.links]
    return replace(plan, network=replace(plan.network, links=links))


def with_node(plan, node):
    sites = [replace(site, node=node) for site in plan.network.sites]
    return replace(plan, network=replace(plan.network, sites=sites))


def with_margin(plan, margin_db):
    return replace(
        plan, optical_channels=tuple(replace(c, margin_db=margin_db) for c in plan.optical_channels)
    )


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda plan: with_hardware(plan, amplifiers=()), "and needs 2"),
        (lambda plan: with_hardware(plan, amplifiers=()), "the totals give order"),
        (lambda plan: with_loss(plan, 30), "has lost"),
        (lambda plan: with_margin(plan, 20.01), "states a `margin_db` of 20.01"),
        (lambda plan: with_end(plan, "AB", filters=()), "has no port"),
        (lambda plan: with_end(plan, "BA", filters=()), "is sent the wrong way"),
        (lambda plan: with_end(plan, "BA", joined_to=None), "not joined to it"),
        (
            lambda plan: with_end(plan, "BA", degree=InstalledDegree("R1", "DEGREE")),
            "neither filters nor a join",
        ),
        (lambda plan: with_filter(plan, ports=(None,)), "`ports` are not the channels"),
        (lambda plan: with_filter(plan, first_thz=193.123), "not on the fixed grid"),
        (lambda plan: with_filter(plan, part="MUX-16"), "has no express port"),
        (lambda plan: with_filter(plan, part="other"), "which `equipment` lacks"),
        (lambda plan: with_filter(plan, id="A1"), "part A1 is listed 2 times"),
        (lambda plan: with_amplifier(plan, km=7), "at kilometre 7"),
        (lambda plan: with_amplifier(plan, source="A", target="C"), "which is not a link"),
        (lambda plan: with_node(plan, "roadm"), "the site's node is roadm"),
    ],
)
def test_damage_is_found(plan, damage, words):
    assert not find_faults(plan)
    assert any(words in fault for fault in find_faults(damage(plan)))

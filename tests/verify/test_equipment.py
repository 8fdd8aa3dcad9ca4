from dataclasses import replace

import pytest

from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, EquipmentTotals, OpticalChannel
from grooming.model.equipment.plan import EquipmentExtension, EquipmentPlan
from grooming.model.settings import EquipmentSettings
from grooming.verify.plans import find_faults
from tests.cases import network
from tests.equipment_cases import catalogue, limited

NETWORK = network("ab:100 bc:250 bd:100")
# Channel 1 hands one circuit to channel 2 at b, and drops the other.
PLAN = EquipmentPlan(
    NETWORK,
    EquipmentSettings(),
    catalogue(),
    circuits=(Circuit("far", 60, tuple("cba"), ("2", "1")), Circuit("near", 40, tuple("ab"), ("1",))),
    optical_channels=(
        OpticalChannel("1", tuple("ab"), "100G", 191.35, 50, (1,)),
        OpticalChannel("2", tuple("bc"), "100G", 191.35, 50, (1,)),
    ),
    rejected=(),
    totals=EquipmentTotals(4, 60, 166, 166),
    lower_bound=160,
)


def channel(number=0, plan=PLAN, **changes):
    channels = list(plan.optical_channels)
    channels[number] = replace(channels[number], **changes)
    return replace(plan, optical_channels=tuple(channels))


def circuit(number=0, plan=PLAN, **changes):
    circuits = list(plan.circuits)
    circuits[number] = replace(circuits[number], **changes)
    return replace(plan, circuits=tuple(circuits))


def rules(plan=PLAN, **settings):
    return replace(plan, settings=EquipmentSettings(**settings))


def also(route, thz, width=50, fibre=1, plan=PLAN):
    extra = OpticalChannel("3", tuple(route), None, thz, width, (fibre,) * (len(route) - 1), live=True)
    return replace(plan, optical_channels=(*plan.optical_channels, extra))


FORK = replace(
    circuit(1, also("bd", 191.35), route=tuple("abd"), rides=("1", "3")),
    totals=EquipmentTotals(4, 100, 170, 170),
)
REGENERATED = replace(
    circuit(1, route=tuple("abc"), rides=("1", "2")), totals=EquipmentTotals(4, 0, 160, 160)
)
SHORT_REACH = replace(PLAN, equipment=catalogue("100G:100:249.9:50:40"))
NO_REACH = PLAN.equipment.modes[0].model_copy(update={"reach_km": None})
BY_GNPY = replace(
    channel(0, margin_db=0.0), equipment=Catalogue(modes=[NO_REACH], switching_price_per_gbps=0.1)
)

BROKEN = {
    "circuit far is listed 2 times": circuit(1, id="far"),
    "channel 1 is listed 2 times": channel(1, id="1"),
    "circuit far: its route takes c–a": circuit(route=tuple("ca")),
    "a rate is above 0": circuit(gbps=0),
    "channel 1: its route names 'z'": channel(route=tuple("az")),
    "one entry for each link": channel(fibres=(1, 1)),
    "only a live channel may lack one": channel(mode=None),
    "which `equipment` lacks": channel(mode="1T"),
    "rides channel 9, which the plan lacks": circuit(rides=("9",)),
    "does not follow its route from c": circuit(rides=("1", "2")),
    "has no channel beyond b": circuit(rides=("2",)),
    "carries 101 Gb/s, above the 100": circuit(1, gbps=41),
    "mode 100G needs 50": channel(width_ghz=37.5),
    "runs 250.0 km, past the 249.9 km": SHORT_REACH,
    "length is unknown": replace(PLAN, network=network("ab:100 bc bd:100")),
    "needs a `margin_db` of 0 or more": channel(1, BY_GNPY, margin_db=-0.01),
    "191.351 THz and 50 GHz wide, is off the flexible grid": channel(thz=191.351),
    "56 GHz wide, is off the flexible grid": channel(thz=192, width_ghz=56),
    "is off DWDM 100 GHz": rules(channel(thz=191.4), grid="dwdm100"),
    "191.34375 THz and 50 GHz wide, is outside the band": channel(thz=191.34375),
    "196.10625 THz and 50 GHz wide, is outside the band": channel(thz=196.10625),
    "channels 1 and 3 overlap on fibre pair 1 of a–b": also("ba", 191.39375),
    "pairs count from 1": channel(fibres=(0,)),
    "the link has 1": replace(channel(fibres=(2,)), network=limited(NETWORK, pairs=1)),
    "exactly the same circuits": rules(switching="none"),
    "at b, but with no switching": replace(rules(switching="otn"), network=limited(NETWORK, b="none")),
    "the site is passive": replace(REGENERATED, network=limited(NETWORK, b="passive")),
    "hands circuits to 2 and 3 at b, but an add-drop card": FORK,
    "faces only one other channel": replace(FORK, network=limited(NETWORK, b="otn")),
    "cannot take near": replace(
        rules(FORK, switching="otn"), extension=EquipmentExtension(("near",), (), (), (), (), 0)
    ),
    "transponders as 2": replace(PLAN, totals=EquipmentTotals(2, 60, 166, 166)),
    "switched_gbps as 0": replace(PLAN, totals=EquipmentTotals(4, 0, 166, 166)),
    "cost as 160": replace(PLAN, totals=EquipmentTotals(4, 60, 160, 166)),
    "order as 170": replace(PLAN, totals=EquipmentTotals(4, 60, 166, 170)),
    "the lower bound, 167": replace(PLAN, lower_bound=167),
    "above the budget of 165": rules(budget=165),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_each_broken_rule_is_named(fault):
    [found] = find_faults(BROKEN[fault])
    assert fault in found


@pytest.mark.parametrize(
    "plan",
    [
        PLAN,
        rules(grid="dwdm50", budget=166),
        rules(FORK, switching="otn"),
        rules(REGENERATED, switching="none"),
        channel(1, SHORT_REACH, live=True),
        channel(1, BY_GNPY, margin_db=0.0),
        also("ab", 191.4),
        also("ab", 191.35, fibre=2),
    ],
)
def test_what_just_keeps_the_rules_passes(plan):
    assert find_faults(plan) == []


def test_a_wide_channel_overlaps_all_that_it_covers():
    plan = replace(PLAN, optical_channels=tuple(replace(c, thz=191.5) for c in PLAN.optical_channels))
    assert len(find_faults(also("abc", 191.45, width=250, plan=plan))) == 2

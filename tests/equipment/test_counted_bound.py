"""The bound that a plan gets with no time at all."""

from pathlib import Path

import pytest

import grooming
from grooming.equipment.bounds.proof import LowerBound
from tests.equipment.exhaustive import optimum
from tests.equipment.tiny_tasks import tiny_task

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("minimize", ["cost", "order"])
@pytest.mark.parametrize("switching", ["adm", "otn"])
def test_it_never_passes_the_optimum_and_often_meets_it(switching, minimize):
    met = 0
    for seed in range(30):
        task = tiny_task(seed, switching=switching, minimize=minimize, cards=seed % 5 == 0, lit=seed % 3)
        bound, least = LowerBound(task).value, optimum(task)
        assert bound <= least + 1e-9, seed
        met += bound >= least
    assert met >= 8


@pytest.mark.parametrize(("catalogue", "least"), [("metro", 84_700), ("coherent", 114_000)])
def test_it_is_near_the_optimum_of_a_ring_whose_channels_are_far_from_full(catalogue, least):
    files = EXAMPLES / "ring.graphml", EXAMPLES / "ring-demands.csv"
    plan = grooming.plan(*files, equipment=catalogue, minimize="cost", time_limit=0)
    assert 0.7 * least <= plan.lower_bound <= least

"""The planner's order and bound on tiny chains and rings, against trying everything."""

import math

import pytest

from tests.equipment.line.exhaustive_line import least_order, random_case
from tests.equipment.line.line_cases import planned


@pytest.mark.parametrize("seed", [*range(13), 17, 64, 79, 163, 176, 381])
def test_the_order_is_the_least_and_the_bound_is_not_above_it(seed):
    plan = planned(*(case := random_case(seed)))
    if plan.rejected:
        assert least_order(*case) == math.inf
    else:
        assert plan.lower_bound <= least_order(*case, at_most=plan.cost) == pytest.approx(plan.cost)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12])
def test_the_bound_of_a_first_plan_is_not_above_the_least_order(seed):
    plan = planned(*(case := random_case(seed)), time_limit=0)
    assert plan.lower_bound <= least_order(*case, at_most=plan.cost) <= plan.cost

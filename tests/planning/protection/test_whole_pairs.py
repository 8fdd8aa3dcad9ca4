import random
from dataclasses import replace
from itertools import chain, combinations

import pytest

import grooming
from grooming import Demand
from grooming.model.settings import Settings
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.routing.demands import route_requests
from grooming_topologies import ring_network
from tests import brute
from tests.planning.protection.graphs import network_of


def most_profit(network, demands, settings):
    """Return the most that whole pairs can earn, by trying every set of demands."""
    engine = ColouringEngine(network, settings)
    subsets = chain.from_iterable(combinations(demands, size) for size in range(len(demands) + 1))

    def profit(subset):
        return sum(demand.profit for demand in subset)

    def fits(subset):
        return brute.best(network, engine.task(route_requests(engine, subset)).lightpaths, settings)[1] == 0

    return profit(next(filter(fits, sorted(subsets, key=profit, reverse=True))))


@pytest.mark.parametrize(
    "rules",
    [
        {"max_wavelengths": 1},
        {"budget": 5},
        {"budget": 4, "minimize": "adms"},
        {"budget": 1, "minimize": "wavelengths"},
    ],
)
def test_a_limit_keeps_pairs_whole_and_the_bound_true(rules):
    rng, earned, possible = random.Random(5), 0, 0
    network = network_of("ab bc cd de ea bd")
    for _ in range(3):
        demands = [
            Demand(*rng.sample("abcde", 2), profit=rng.randint(1, 5), protection=k > 0) for k in range(4)
        ]
        plan = grooming.plan(network, demands, g=2, time_limit=0, **rules)
        carried = {path.id for path in plan.carried}
        assert all((name in carried) == (f"{name}.spare" in carried) for name in "234")
        free = [replace(path, wavelength=0) for path in plan.carried]
        assert plan.lower_bound <= brute.best(network, free, plan.settings)[2]
        earned += sum(path.profit for path in plan.carried)
        possible += most_profit(network, demands, Settings(grooming_factor=2, **rules))
    assert 0.9 * possible <= earned <= possible


@pytest.mark.parametrize("search", [{"time_limit": 0}, {"algorithm": "first-fit"}, {"time_limit": 0.2}])
def test_room_is_not_wasted_on_short_halves(search):
    # Each pair goes once round the ring, so 2 wavelengths of 2 units hold 4, however short a half is.
    network = ring_network(6)
    demands = [Demand(link.source, link.target, count=2, protection=True) for link in network.links]
    plan = grooming.plan(network, demands, g=2, max_wavelengths=2, **search)
    assert len(plan.carried) == 2 * 4
    reasons = {row.id: row.reason for row in plan.rejected}
    assert all("limit of 2 wavelengths" in reason for reason in reasons.values())
    assert all(reasons[row.protects] == row.reason for row in plan.rejected if row.protects)


def test_every_algorithm_that_compare_shows_keeps_pairs_whole():
    demands = [Demand("n0", "n1", count=3, protection=True)]
    trials = grooming.compare(ring_network(4), demands, g=1, budget=5, time_limit=0)
    assert {len(trial.plan.carried) for trial in trials} == {4}

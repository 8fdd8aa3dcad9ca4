import random
from dataclasses import replace

import pytest

import grooming
from grooming.model.colouring.segments import find_segments
from grooming.planning.rules import settings_from
from grooming_topologies.demands import Lightpath
from grooming_topologies.generators import path_network, random_demands
from tests.brute import best
from tests.cases import OBJECTIVES, case, network, quick, routed
from tests.colouring.tasks import task_of


def unlit(lightpaths):
    return [replace(path, wavelength=0) for path in lightpaths]


def test_brute_force_knows_the_textbook_cases():
    def optimum(links, routes, **rules):
        paths = [Lightpath(str(k), d.route) for k, d in enumerate(routed(routes))]
        return best(network(links), paths, settings_from(rules))

    assert optimum("ab bc cd", "abc bcd", g=1) == (0, 0, 2, 2)
    assert optimum("ab bc cd", "abcd abcd abc", g=2) == (0, 0, 3, 2)
    assert optimum("ah bh ch dh", "ahb chd") == (0, 0, 2, 2)
    assert optimum("ah bh ch dh", "ahb chd", nodes="roadm") == (0, 0, 2, 1)
    assert optimum("ab bc", "ab bc", minimize="adms") == (0, 0, 3, 1)
    assert optimum("ab bc", "abc abc", g=1, max_wavelengths=1) == (1, 1, 1, 1)
    assert optimum("ab bc cd de", "abcde", reach_hops=2) == (0, 0, 1, 1)


@pytest.mark.parametrize(("turn", "objective"), list(enumerate(OBJECTIVES)))
def test_the_optimum_lies_between_the_bound_and_the_plan(turn, objective):
    tight = 0
    for seed in range(40 * turn, 40 * turn + 40):
        net, demands, rules = case(seed)
        plan = quick(net, demands, **{**rules, "minimize": objective})
        optimum = best(net, unlit(plan.lightpaths), plan.settings)[2]
        assert plan.lower_bound - 1e-9 <= optimum <= plan.cost + 1e-9, seed
        tight += plan.lower_bound >= optimum - 1e-9
    assert tight >= 10


def test_the_bound_holds_for_every_route_allowed():
    for seed in range(120):
        net, demands, rules = case(seed, 4)
        demands = [replace(demand, route=None) for demand in demands]
        plan = quick(net, demands, **rules, routes=3, max_stretch=4)
        task = task_of(net, demands, plan.settings)
        assert plan.lower_bound <= best(net, task.lightpaths, plan.settings, task.choices)[2] + 1e-9, seed


@pytest.mark.parametrize(("limit", "seeds"), [("max_wavelengths", range(48)), ("budget", range(48, 96))])
def test_limits_are_kept_and_no_lightpath_vanishes(limit, seeds):
    for seed in seeds:
        net, demands, rules = case(seed)
        free = quick(net, demands, **rules)
        amount = free.cost * 0.6 if limit == "budget" else max(1, free.totals.wavelengths - 1)
        plan = quick(net, demands, **rules, **{limit: amount})
        assert (plan.cost if limit == "budget" else plan.totals.wavelengths) <= amount
        assert sorted(p.id for p in plan.lightpaths + plan.rejected) == list("123456")
        on_equipment = limit == "budget" and rules["minimize"] != "wavelengths"
        assert all(("budget" if on_equipment else "link") in r.reason for r in plan.rejected), seed
        assert sum(r.profit for r in plan.rejected) >= best(net, unlit(free.lightpaths), plan.settings)[0]
        unlimited = plan.settings.model_copy(update={limit: None})
        assert plan.lower_bound <= best(net, unlit(plan.lightpaths), unlimited)[2] + 1e-9, seed


def test_every_algorithm_is_valid_and_auto_is_no_worse_than_first_fit():
    seen = set()
    for seed in range(60):
        net, demands, rules = case(seed, 3 + seed % 9)
        plans = {name: plan for name, plan, _ in grooming.compare(net, demands, time_limit=0, **rules)}
        seen.update(plans)
        for plan in plans.values():
            assert grooming.check(plan) == []
            assert len(plan.lightpaths) == len(demands)
            assert list(plan.segments) == find_segments(net, plan.lightpaths)
        auto, first_fit = plans["auto"], plans["first-fit"]
        assert (auto.cost, auto.totals.wavelengths) <= (first_fit.cost, first_fit.totals.wavelengths)
    assert {"no-split-bucket", "ring-decomposition", "bucket-first-fit"} <= seen


def test_first_fit_claims_its_ratio_only_on_a_path_with_equal_units():
    for seed in range(30):
        net = path_network(7)
        g = random.Random(seed).randint(4, 6)
        plan = quick(net, random_demands(net, 7, seed=seed), g=g, minimize="span", algorithm="first-fit")
        assert plan.guarantee == "span at most 4 times the least"
        assert plan.cost <= 4 * best(net, unlit(plan.lightpaths), plan.settings)[2]
    assert quick(net, random_demands(net, 9, max_units=3), algorithm="first-fit").guarantee is None
    assert quick(network("ah bh ch"), algorithm="first-fit").guarantee is None

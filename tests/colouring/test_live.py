import random
from dataclasses import replace
from itertools import pairwise, product

import pytest

import grooming
from grooming.model.colouring.plan import Reservation
from grooming.planning.colouring.first_solution import applicable
from grooming.planning.colouring.solve import solve
from grooming.planning.pipeline import verified
from grooming.planning.rules import settings_from
from grooming.registry.planners import AUTO
from grooming.solving.effort import Effort
from tests.cases import network, routed, wandering
from tests.colouring.tasks import small_task, task_of


@pytest.mark.parametrize("rules", [{}, {"minimize": "adms"}, {"max_wavelengths": 4}, {"budget": 9}], ids=str)
def test_no_new_lightpath_takes_a_reserved_wavelength(rules):
    for seed in range(10):
        rng, task = random.Random(seed), small_task(rules, seed, live=seed % 4 > 0)
        reserved = [
            Reservation(f"r{n}", wandering(rng, task.network), (k, k + 2)) for n, k in enumerate((1, 1, 2))
        ]
        # A reservation on top of a live lightpath is a contradiction, which no plan can keep.
        lit = {(link, p.wavelength) for p in task.lightpaths for link in task.network.links_on(p.route)}
        reserved = [
            r for r in reserved if lit.isdisjoint(product(task.network.links_on(r.route), r.wavelengths))
        ]
        plan = verified(solve(replace(task, reserved=reserved), AUTO, Effort(None if seed == 1 else 0)))
        taken = {(frozenset(hop), n) for r in reserved for hop in pairwise(r.route) for n in r.wavelengths}
        new = [path for path in plan.lightpaths if path.id not in task.live]
        assert taken.isdisjoint((frozenset(hop), p.wavelength) for p in new for hop in pairwise(p.route))
        assert not plan.rejected or "max_wavelengths" in rules or "budget" in rules


def test_every_algorithm_puts_a_new_lightpath_where_it_needs_nothing():
    line = network("ab:50 bc:50 cd:50")
    lit = grooming.plan(line, routed("abcd"), g=10, reach_km=500, time_limit=0)
    short = replace(lit.lightpaths[0], id="short", route=("b", "c"))
    lit = replace(lit, lightpaths=(short, replace(lit.lightpaths[0], wavelength=2)))
    new = [replace(demand, id="new") for demand in routed("abcd")]
    task = task_of(line, new, settings_from({"g": 10, "reach_km": 500}), lit)
    for algorithm in applicable(task):
        assert solve(task, algorithm, Effort(0)).lightpaths[-1].wavelength == 2, algorithm.name

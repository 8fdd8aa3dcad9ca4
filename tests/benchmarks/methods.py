"""The ways to plan a case. Each ends in a verified plan."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import grooming
from grooming.colouring.exact.formulation import stretches_beyond_reach
from grooming.colouring.task import Solution
from grooming.model.colouring.totals import objective
from grooming.planning.colouring.first_solution import named_solution
from grooming.planning.colouring.solve import solve
from grooming.planning.pipeline import verified
from grooming.registry import find
from grooming.registry.planners import AUTO, EXACT, FIRST_FIT
from grooming.solving.effort import Effort, usable_cores
from tests.colouring.tasks import finish

TIMED = ("search", "exact", "cp-sat")
_MOST_CP_SAT_CLAUSES = 6_000_000  # about 10 GB


class Result(NamedTuple):
    plan: grooming.Plan
    seconds: float
    method: str
    proves: bool = False  # whether the plan's bound is the method's own


class Skipped(Exception):
    """A method that cannot plan a case, and why."""


def run(method, task, seconds, seed):
    """Return the result of a method, or of the best of the named algorithms."""
    if method == "cp-sat":
        return _cp_sat(task, seconds, seed)
    if method == "named":
        return _best_named(task)
    began = time.perf_counter()
    if method in TIMED:
        effort = Effort(seconds, seed)
        plan = verified(solve(task, EXACT if method == "exact" else AUTO, effort))
        if effort.interrupted:
            raise KeyboardInterrupt
    else:
        try:
            plan = finish(named_solution(task, find(method)))
        except (grooming.NotApplicable, grooming.InputError) as error:
            raise Skipped(str(error)) from None
    return Result(plan, time.perf_counter() - began, method, proves=method in TIMED)


def named_algorithms():
    return [algorithm.name for algorithm in grooming.algorithms() if algorithm.plan]


def _best_named(task):
    results = []
    for name in named_algorithms():
        with suppress(Skipped):
            results.append(run(name, task, None, 0))
    return min(results, key=lambda result: (len(result.plan.rejected), result.plan.cost))


def _cp_sat(task, seconds, seed):
    settings, weights = task.settings, task.weights
    if not find_spec("ortools"):
        raise Skipped("OR-Tools is missing; run pip install -e '.[bench]'")
    if settings.nodes == "roadm" and weights.adms:
        raise Skipped("the textbook model cannot count ADMs at ROADMs")
    start = named_solution(task, FIRST_FIT)
    if start.score.left_out:
        raise Skipped("first fit leaves lightpaths out, so the model has no start")
    first = finish(start)
    routes = [task.choices.get(path.id, [path.route]) for path in task.lightpaths]
    if 2 * first.totals.wavelengths * sum(len(r) for each in routes for r in each) > _MOST_CP_SAT_CLAUSES:
        raise Skipped(f"the model has over {_MOST_CP_SAT_CLAUSES:,} clauses")
    answer = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("cp_sat.py")],
        input=json.dumps(_job(first, routes) | {"seconds": seconds, "cores": usable_cores(), "seed": seed}),
        capture_output=True,
        text=True,
    )
    if answer.returncode:
        raise Skipped(f"CP-SAT ended with status {answer.returncode}: {answer.stderr.strip()[-200:]}")
    found = json.loads(answer.stdout)
    if found["places"] is None:
        return Result(first, found["seconds"], "first-fit")
    lightpaths = [
        replace(path, route=options[choice], wavelength=wavelength)
        for path, options, (choice, wavelength) in zip(task.lightpaths, routes, found["places"], strict=True)
    ]
    plan = min(finish(Solution(task, lightpaths, "cp-sat")), first, key=lambda plan: plan.cost)
    return Result(plan, found["seconds"], "cp-sat")


def _job(first, routes):
    network, settings = first.network, first.settings
    weights = objective(settings)
    if not settings.has_reach:
        weights = weights._replace(regenerators=0, oadms=weights.oadms + weights.regenerators)

    def option(route):
        stretches = stretches_beyond_reach(network, route, settings) if weights.regenerators else []
        return {"route": route, "stretches": stretches}

    return {
        "g": settings.grooming_factor,
        "roadm": settings.nodes == "roadm",
        "weights": weights._asdict(),
        "wavelengths": first.totals.wavelengths,
        "regenerators": [(r.wavelength, r.between[0], r.node, r.between[1]) for r in first.regenerators],
        "lightpaths": [
            {
                "units": path.units,
                "options": list(map(option, options)),
                "start": (options.index(path.route), path.wavelength),
            }
            for path, options in zip(first.lightpaths, routes, strict=True)
        ],
    }

"""Plans under a budget, against the proved optimum of small seeded cases."""

import random
import threading
from dataclasses import replace
from itertools import product
from statistics import fmean

from grooming.colouring.exact.formulation import LOST_PROFIT
from grooming.colouring.exact.proving import Proof
from grooming.planning.colouring.first_solution import first_solution
from grooming.planning.colouring.solve import solve
from grooming.planning.rules import settings_from
from grooming.registry.planners import AUTO
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from tests.benchmarks.cases import seeded_case
from tests.benchmarks.planning import print_heading, print_row
from tests.colouring.tasks import task_of

SHAPES = "path", "ring", "tree", "mesh"
_MOST_SECONDS_TO_PROVE = 60


def shortfalls(count, lightpaths, time_limit, rules, seed):
    """Print the share of the best profit that is missed. An optimum not proved is replaced by its bound."""
    print_heading(["networks", "profits", "cases", "proved", "optimal", "no search", "mean", "worst"], 2)
    everything = []
    for shape, profits in product(SHAPES, (False, True)):
        tasks = (_task(shape, lightpaths, profits, rules, seed + k) for k in range(count))
        found = [_measure(task, time_limit, seed) for task in tasks]
        everything += found
        print_row([shape, "1 to 10" if profits else "equal", *_cells(found)])
    print_row(["all", "", *_cells(everything)])


def _task(shape, lightpaths, profits, rules, seed):
    """The budget is a quarter to three quarters of what the first plan for everything costs."""
    rng = random.Random(seed)
    case = seeded_case(shape, rng.randint(8, 12), lightpaths, rng.randint(2, 4), seed)
    demands = [replace(demand, profit=rng.randint(1, 10) if profits else 1) for demand in case.demands]
    task = task_of(case.network, demands, settings_from({"g": case.g, **rules}))
    budget = int(first_solution(task, AUTO).score.cost * rng.uniform(0.25, 0.75))
    return replace(task, settings=task.settings.model_copy(update={"budget": budget}))


def _measure(task, time_limit, seed):
    proof = Proof(first_solution(task, AUTO), 0, quiet=False)
    allowance = Allowance(_MOST_SECONDS_TO_PROVE, timed=True, stop=threading.Event())
    least_lost = proof.improve(LOST_PROFIT, 0, allowance)
    most = sum(path.profit for path in task.lightpaths) - least_lost

    def shortfall(seconds):
        effort = Effort(seconds, seed)
        earned = sum(path.profit for path in solve(task, AUTO, effort).lightpaths)
        if effort.interrupted:
            raise KeyboardInterrupt
        return 1 - earned / most if most else 0.0

    return proof.best.score.lost_profit <= least_lost + 1e-9, shortfall(0), shortfall(time_limit)


def _cells(found):
    proved, unsearched, missed = zip(*found, strict=True)
    shares = fmean(unsearched), fmean(missed), max(missed)
    return len(found), sum(proved), sum(share < 1e-9 for share in missed), *(f"{s:.2%}" for s in shares)

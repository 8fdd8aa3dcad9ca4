"""The proved gap of equipment plans, and what the bound alone costs as the circuits grow.

usage: python -m tests.benchmarks.bounds [FOLDER] [--equipment CATALOGUE] [--minimize order|cost]
           [--switching KIND] [--cases NAME ...] [--time-limit S] [--growth TIMES]

The cases are seeded ones, or those of a FOLDER's reference.csv. Each `case` has its demands in CASE.csv,
and its network in the folder above, as NETWORK.graphml if there is a `network` column, else CASE.graphml.
With --growth, no plan is made: the bound runs alone, on the demands and on so many times as many.
"""

import argparse
import csv
import math
import time
import tracemalloc
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

import grooming
from grooming.equipment.bounds.proof import LowerBound
from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from grooming.solving.allowance import Allowance
from tests.benchmarks.cases import Case
from tests.benchmarks.equipment import seeded_cases
from tests.benchmarks.planning import hardware, print_heading, print_row


def cases_in(folder):
    for row in csv.DictReader((folder / "reference.csv").read_text("utf-8-sig").splitlines()):
        network = folder.resolve().parent / f"{row.get('network', row['case'])}.graphml"
        reading = grooming.read(network, folder / f"{row['case']}.csv")
        yield Case(row["case"], reading.network, list(reading.demands))


def planned(case, options, time_limit):
    rules = {name: getattr(options, name) for name in ("equipment", "minimize", "switching")}
    case = case.without_routes() if options.minimize == "order" else case
    return grooming.plan(case.network, case.demands, time_limit=time_limit, **rules)


def gaps(cases, options):
    planned(replace(cases[0], demands=cases[0].demands[:60]), options, 1)  # which compiles
    print_heading(["case", "circuits", options.minimize, "bound", "gap", "seconds"], words=1)
    for case in cases:
        began = time.perf_counter()
        plan = planned(case, options, options.time_limit)
        figures = f"{plan.cost:,.0f}", f"{plan.lower_bound:,.0f}", f"{plan.cost / plan.lower_bound - 1:.1%}"
        print_row([case.name, f"{len(plan.circuits):,}", *figures, f"{time.perf_counter() - began:.1f}"])


def growth(cases, options):
    print_heading(["case", "circuits", "bound", "CPU seconds", "MB"], words=1)
    for case in cases:
        plan = planned(case, options, 0)
        network, stretch = plan.network, plan.settings.max_stretch
        for times in 1, options.growth:
            circuits = [replace(c, id=f"{c.id}/{k}", rides=()) for c in plan.circuits for k in range(times)]
            longest = {
                c.id: stretch * network.length_km(c.route) for c in circuits if plan.settings.any_route
            }
            reach = DistanceReach(network, plan.equipment.modes)
            task = EquipmentTask(network, plan.settings, plan.equipment, reach, circuits, longest_km=longest)
            LowerBound(replace(task, circuits=circuits[:1])).compile()
            tracemalloc.start()
            began, bound = time.process_time(), LowerBound(task)
            bound.strengthen(Allowance(math.inf, timed=False), lambda: math.inf)
            seconds, (_, peak) = time.process_time() - began, tracemalloc.get_traced_memory()
            tracemalloc.stop()
            print_row(
                [
                    case.name,
                    f"{len(circuits):,}",
                    f"{bound.value:,.0f}",
                    f"{seconds:.1f}",
                    f"{peak / 1e6:.0f}",
                ]
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--equipment", default="coherent")
    parser.add_argument("--minimize", choices=["order", "cost"], default="order")
    parser.add_argument("--switching", choices=["none", "adm", "otn"], default="otn")
    parser.add_argument("--cases", nargs="+", default=["*"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--growth", type=int)
    options = parser.parse_args()
    found = cases_in(options.folder) if options.folder else seeded_cases(0)
    chosen = [case for case in found if any(fnmatch(case.name, each) for each in options.cases)]
    if not chosen:
        raise SystemExit("no case has that name")
    (growth if options.growth else gaps)(chosen, options)
    print(f"\nOn {hardware()}.")

"""How long a forecast takes, and what looking ahead saves.

usage: python -m tests.benchmarks.forecast [NETWORK DEMANDS] [--equipment NAME ...] [--years N] ...

With no files, the case is 400 random circuits of 10G and 100G on a mesh of 28 sites. The plan that each
forecast builds on is not timed, and neither is compiling the search.
"""

import argparse
import random
import time
from dataclasses import replace

import grooming
from grooming_topologies import mesh_network, random_demands
from tests.benchmarks.planning import hardware


def seeded_case():
    network, rng = mesh_network(28), random.Random(0)
    demands = random_demands(network, 400)
    return network, [replace(demand, units=None, gbps=rng.choice((10, 10, 10, 100))) for demand in demands]


def main(options):
    case = options.files or seeded_case()
    print("| catalogue | circuits | spend | year by year | seconds | processor |\n|---|--:|--:|--:|--:|--:|")
    for equipment in options.equipment:
        start = grooming.plan(*case, equipment=equipment, minimize="order", switching="otn")
        began, processor = time.perf_counter(), time.process_time()
        found = grooming.forecast(
            start, growth=options.growth, years=options.years, time_limit=options.time_limit
        )
        print(
            f"| {start.equipment.name} | {len(start.circuits):,} to {found.years[-1].circuits:,} "
            f"| {found.spend:,.0f} | {found.spend_year_by_year:,.0f} "
            f"| {time.perf_counter() - began:.0f} | {time.process_time() - processor:.0f} |",
            flush=True,
        )
    print(f"\nOn {hardware()}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="FILE", help="a network and its demands")
    parser.add_argument("--equipment", nargs="+", default=["coherent", "cards"], metavar="NAME")
    parser.add_argument("--growth", default="30%")
    parser.add_argument("--years", type=int, default=5)
    parser.add_argument("--time-limit", type=float, metavar="S")
    main(parser.parse_args())

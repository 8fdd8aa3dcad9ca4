"""Filters and loss: tiny lines against exhaustive search, rings of 8 sites, and a mesh of ROADMs.

usage: python -m tests.benchmarks.line [tiny] [rings] [mesh] [--count N] [--time-limit S]
"""

import argparse
import random
import time
from pathlib import Path

import grooming
from grooming import Demand, Link, Network, Site
from grooming.planning.equipment.catalogues import read_equipment
from grooming_topologies import mesh_network
from tests.benchmarks.planning import hardware
from tests.equipment.line.exhaustive_line import least_order, random_case
from tests.equipment.line.line_cases import planned

EXAMPLE = Path(__file__).parents[2] / "examples" / "metro-ring"


def tiny(options):
    """A case in which a circuit is rejected is only counted: trying everything there takes minutes."""
    least = proved = rejecting = 0
    for seed in range(options.count):
        plan = planned(*(case := random_case(seed)))
        if plan.rejected:
            rejecting += 1
            continue
        best = least_order(*case, at_most=plan.cost)
        assert plan.lower_bound <= best <= plan.cost + 1e-6, seed
        least, proved = least + (best > plan.cost - 1e-6), proved + plan.optimal
    whole = options.count - rejecting
    print(f"Of {whole} tiny cases with every circuit carried, {least} are least and {proved} are proved so.")
    print(f"{rejecting} more reject a circuit.\n")


def random_circuits(rng, network, count):
    return [
        Demand(*rng.sample(list(network.site), 2), gbps=rng.choice((10, 10, 10, 100))) for _ in range(count)
    ]


def rings():
    yield (
        "the guide's ring",
        lambda **rules: grooming.plan(
            EXAMPLE / "spans.csv", EXAMPLE / "circuits.csv", equipment="filters", **rules
        ),
    )
    for seed in range(3):
        rng, names = random.Random(seed), [f"site {k}" for k in range(8)]
        links = [Link(names[k - 1], names[k], rng.randint(5, 25)) for k in range(8)]
        network = Network(list(map(Site, names)), links)
        case = network, random_circuits(rng, network, 40), read_equipment("filters").catalogue, "adm"
        yield f"ring {seed}", lambda case=case, **rules: planned(*case, **rules)


def mesh():
    network, parts = mesh_network(50, seed=0), read_equipment("filters").catalogue
    transponder = parts.mode["100G-MXP"].model_copy(update={"reach_km": 2500.0})
    catalogue = type(parts)(**parts.model_dump() | {"filters": (), "grid": None, "modes": (transponder,)})
    case = network, random_circuits(random.Random(0), network, 1000), catalogue, "otn"
    yield "mesh50, ROADMs only", lambda **rules: planned(*case, **rules)


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks.line", description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=["tiny", "rings", "mesh"], help="tiny, rings or mesh")
    parser.add_argument("--count", type=int, default=200, help="of tiny cases; by default %(default)s")
    parser.add_argument("--time-limit", type=float, default=9, help="by default %(default)s")
    options = parser.parse_args()
    if "tiny" in options.parts:
        tiny(options)
    cases = [case for part in (rings, mesh) if part.__name__ in options.parts for case in part()]
    if cases:
        cases[0][1](time_limit=1)  # which compiles the search
        print("| case | circuits | order | bound | gap | seconds |\n|---|--:|--:|--:|--:|--:|")
    for name, run in cases:
        began = time.monotonic()
        plan = run(time_limit=options.time_limit)
        figures = f"{plan.cost:,} | {plan.lower_bound:,} | {plan.gap:.0%} | {time.monotonic() - began:.1f}"
        print(f"| {name} | {len(plan.circuits):,} | {figures} |")
    print(f"\nOn {hardware()}.")


if __name__ == "__main__":
    main()

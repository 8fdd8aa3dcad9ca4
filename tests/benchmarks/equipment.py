"""The equipment model's plans and bounds, beside muxponders and HiGHS on the plain flow model.

usage: python -m tests.benchmarks.equipment [FOLDER] [--cases NAME ...] [--switching KIND ...]
           [--time-limits S ...] [--highs S] [--equipment CATALOGUE] [--seed N]

The cases are seeded ones, or a FOLDER's: each NAME.csv of demands that has a NAME.graphml there or in
the folder above. A reference.csv with a `case` column adds its figures, and a lone .toml is the catalogue.
"""

import argparse
import csv
import math
import random
import time
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean

import grooming
from grooming.equipment.search.run import compile_kernels
from tests.benchmarks.cases import Case, seeded_case
from tests.benchmarks.equipment_highs import solve_flow_model
from tests.benchmarks.planning import hardware, print_heading, print_row

# Shape, sites, circuits, and how many in ten are of each rate.
MIXED, UNEVEN = {10: 7, 100: 3}, {10: 4, 40: 3, 100: 2, 400: 1}
SEEDED = [
    ("ring", 16, 120, MIXED),
    ("path", 40, 600, MIXED),
    ("tree", 100, 2000, MIXED),
    ("mesh", 28, 400, MIXED),
    ("mesh", 35, 600, UNEVEN),
    ("mesh", 50, 1500, MIXED),
    ("mesh", 140, 5000, MIXED),
]


def seeded_cases(seed):
    for shape, sites, circuits, mix in SEEDED:
        case = seeded_case(shape, sites, circuits, 1, seed)
        rates = random.Random(seed).choices(list(mix), list(mix.values()), k=circuits)
        demands = [replace(d, units=None, gbps=gbps) for d, gbps in zip(case.demands, rates, strict=True)]
        yield replace(case, demands=demands)


def cases_in(folder):
    table, rows = folder / "reference.csv", {}
    if table.exists():
        rows = {row.pop("case"): row for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())}
    for demands in sorted(folder.glob("*.csv")):
        networks = (place / f"{demands.stem}.graphml" for place in (folder, folder.resolve().parent))
        if network := next(filter(Path.exists, networks), None):
            reading = grooming.read(network, demands)
            figures = {name: text for name, text in rows.get(demands.stem, {}).items() if text}
            yield Case(demands.stem, reading.network, list(reading.demands), references=figures)


def runs(case, options):
    """Yield the name, cost, bound and seconds of each run on a case, the muxponders first."""
    limits = [None if text == "default" else float(text) for text in options.time_limits]
    for switching, limit in [
        ("none", None),
        *((kind, limit) for kind in options.switching for limit in limits),
    ]:
        began = time.perf_counter()
        rules = {"equipment": options.equipment, "switching": switching}
        plan = grooming.plan(case.network, case.demands, time_limit=limit, seed=options.seed, **rules)
        name = f"{switching}, {'default' if limit is None else f'{limit:g} s'}"
        yield name, plan.totals.cost, plan.lower_bound, time.perf_counter() - began
    if options.highs:
        began = time.perf_counter()
        yield (
            f"HiGHS, {options.highs:g} s",
            *solve_flow_model(plan, options.highs),
            time.perf_counter() - began,
        )


def main(options):
    catalogues = list(options.folder.glob("*.toml")) if options.folder else []
    options.equipment = options.equipment or (catalogues[0] if len(catalogues) == 1 else "coherent")
    cases = cases_in(options.folder) if options.folder else seeded_cases(options.seed)
    cases = [case for case in cases if any(fnmatch(case.name, each) for each in options.cases)]
    if not cases:
        raise SystemExit("no case is in that folder, or has that name")
    compile_kernels(lighting=True)
    print_heading(["case", "run", "cost", "of muxponders", "bound", "gap", "seconds"], words=2)
    shares = {}
    for case in cases:
        muxponders = None
        for name, cost, bound, seconds in runs(case, options):
            muxponders = muxponders or cost
            shares.setdefault(name, []).append(cost / muxponders)
            proved = (f"{bound:,.0f}", f"{cost / bound - 1:.1%}") if 0 < bound < math.inf else ("–", "–")
            print_row(
                [case.name, name, f"{cost:,.0f}", f"{cost / muxponders:.3f}", *proved, f"{seconds:.1f}"]
            )
        for name, figure in case.references.items():
            print_row([case.name, f"reference: {name}", figure, "", "", "", ""])
    print("\nOf muxponders, in the geometric mean:")
    for name, each in shares.items():
        print(f"- {name}: {geometric_mean(each):.3f}")
    print(f"\nSeconds are for the whole plan, verified. On {hardware()}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--cases", nargs="+", default=["*"])
    parser.add_argument("--switching", nargs="+", choices=["adm", "otn"], default=["adm", "otn"])
    parser.add_argument("--time-limits", nargs="+", default=["default", "10"])
    parser.add_argument("--highs", type=float, default=60, help="seconds for the peer; 0 leaves it out")
    parser.add_argument("--equipment")
    parser.add_argument("--seed", type=int, default=0)
    main(parser.parse_args())

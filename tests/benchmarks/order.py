"""Whole orders on free routes, beside a reference, and how they change with more fibre and more circuits.

usage: python -m tests.benchmarks.order FOLDER --equipment CATALOGUE [--cases NAME ...] [--time-limit S]
           [--seed N] [--less-fibre] [--times N]

The FOLDER is as for tests.benchmarks.bounds. Its column `pruned`, if any, is the reference. With
--less-fibre, each case is planned again without half of the links that stayed dark, and then without all.
With --times, it is planned again with so many times the circuits, at the default effort.
"""

import argparse
import csv
import resource
import time
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean

import grooming
from tests.benchmarks.bounds import cases_in
from tests.benchmarks.planning import hardware, print_heading, print_row


def planned(name, network, demands, options, reference=None):
    began = time.perf_counter()
    rules = {"equipment": options.equipment, "minimize": "order", "switching": "otn", "seed": options.seed}
    plan = grooming.plan(network, demands, time_limit=None if options.times else options.time_limit, **rules)
    pairs = [use.fibre_pairs for use in plan.link_use if use.fibre_pairs]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = f"{plan.cost:,.0f}", f"{plan.cost / reference:.3f}" if reference else "", f"{plan.gap:.1%}"
    spent = f"{time.perf_counter() - began:.1f}", f"{peak:.0f}"
    print_row([name, f"{len(plan.circuits):,}", *figures, len(pairs), sum(pairs), *spent])
    return plan


def main(options):
    rows = csv.DictReader((options.folder / "reference.csv").read_text("utf-8-sig").splitlines())
    references = {row["case"]: float(row.get("pruned") or 0) for row in rows}
    cases = [case for case in cases_in(options.folder) if any(fnmatch(case.name, k) for k in options.cases)]
    grooming.plan(cases[0].network, cases[0].demands[:60], equipment=options.equipment, minimize="order")
    print_heading(
        ["case", "circuits", "order", "of reference", "gap", "links", "pairs", "seconds", "peak MB"]
    )
    shares = []
    for case in cases:
        network, reference = case.network, references[case.name]
        plan = planned(case.name, network, case.demands, options, reference)
        shares += [plan.cost / reference] if reference else []
        dark = [link for link, use in zip(network.links, plan.link_use, strict=True) if not use.fibre_pairs]
        for gone in (dark[::2], dark) if options.less_fibre else ():
            fewer = replace(network, links=tuple(link for link in network.links if link not in gone))
            planned(f"without {len(gone)} dark links", fewer, case.demands, options, plan.cost)
        if options.times:
            more = [replace(demand, count=options.times * demand.count) for demand in case.demands]
            planned(f"{options.times} times the circuits", network, more, options)
    print(f"\nOf the reference, in the geometric mean: {geometric_mean(shares or [1]):.4f}. On {hardware()}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--equipment", required=True)
    parser.add_argument("--cases", nargs="+", default=["*"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--less-fibre", action="store_true")
    parser.add_argument("--times", type=int)
    main(parser.parse_args())

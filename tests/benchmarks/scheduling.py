"""The figures in docs/scheduling.md. From the checkout: python -m tests.benchmarks.scheduling [JOBS...]

Each file named is measured too. Times are CPU seconds for one call, with the search already compiled.
"""

import random
import sys
import time
from dataclasses import asdict

import grooming
from grooming.scheduling.solve import NoSchedule
from tests.busytime.flexible.brute import Optima, random_jobs


def windows(count, *, gap=10, longest=100, slack=300, demands=(1,), seed=0):
    """Releases `gap` apart on average; durations and slack uniform."""
    rng = random.Random(seed)
    sizes = [(rng.randrange(count * gap), rng.randint(1, longest)) for _ in range(count)]
    return [
        {
            "release": r,
            "deadline": r + p + rng.randint(0, slack),
            "duration": p,
            "demand": rng.choice(demands),
        }
        for r, p in sizes
    ]


def day_and_night(count):
    """Nine jobs in ten come in one fifth of each day."""
    rng, jobs = random.Random(0), windows(count, slack=120)
    for job in jobs:
        release = 1440 * rng.randrange(count // 100) + rng.randrange(288 if rng.random() < 0.9 else 1440)
        job.update(release=release, deadline=release + job["deadline"] - job["release"])
    return jobs


def moldable(count):
    """Each job may take 4, 2 or 1 units, and is a little thriftier when slower."""
    return [
        {**job, "id": k, "deadline": job["deadline"] + 2 * job["duration"], "duration": p, "demand": demand}
        for k, job in enumerate(windows(count, gap=20))
        for p, demand in ((job["duration"], 4), (job["duration"] * 7 // 4, 2), (job["duration"] * 3, 1))
    ]


def planted(machines, g, horizon, fill, seed=0):
    """Jobs that are known to fit the machines, and take about `fill` of them."""
    rng, jobs = random.Random(seed), []
    for _ in range(machines * g):
        start = 0
        while start + (length := rng.randint(10, 100)) <= horizon:
            if rng.random() < fill:
                early, late = rng.randint(0, 60), rng.randint(0, 60)
                jobs.append({"release": start - early, "deadline": start + length + late, "duration": length})
            start += length
    return jobs


def timed(jobs, **rules):
    began = time.process_time()
    return grooming.schedule(jobs, **rules), time.process_time() - began


def measure(name, jobs, g=None):
    (first, quick), (best, slow) = timed(jobs, g=g, time_limit=0), timed(jobs, g=g)
    print(f"| {name} | {first.gap:.1%} | {quick:.1f} s | {best.gap:.1%} | {slow:.1f} s |", flush=True)


def small_cases(cases=200):
    """Compare with brute force."""
    optimal = most = 0
    for seed in range(cases):
        jobs = random_jobs(seed, 7, demands=(1, 1, 2, 3))
        optima, rows = Optima(jobs, 4), [asdict(job.envelope) for job in jobs]
        optimal += grooming.schedule(rows, g=4).busy_time == optima.busy_time()
        budget = optima.busy_time() * 2 // 3
        most += len(grooming.schedule(rows, g=4, budget=budget).jobs) == optima.most_jobs(budget)
    print(f"Of {cases} cases of up to 7 jobs: {optimal} optimal; {most} run the most jobs within a budget")


def machine_limits():
    for fill in 0.8, 0.9, 0.97:
        jobs = planted(5, 4, 5000, fill)
        try:
            outcome = f"met in {timed(jobs, g=4, machines=5)[1]:.1f} s"
        except NoSchedule as error:
            outcome = str(error)
        print(f"{len(jobs):,} jobs that fill {fill:.0%} of 5 machines: {outcome}", flush=True)


def dynamic_program():
    shapes = [(gap, slack) for gap in (10, 100, 1000) for slack in (100, 1000, 10_000, 100_000)]
    cases = (
        windows(100, gap=gap, longest=1000, slack=slack, seed=s) for gap, slack in shapes for s in range(5)
    )
    slowest = max(timed(jobs, algorithm="unbounded-dp")[1] for jobs in cases)
    print(f"unbounded-dp, 100 jobs: {slowest:.2f} s at most")


def main(files):
    for slack in 0, 300:
        grooming.schedule(windows(50, slack=slack, demands=(1, 2, 3)), time_limit=0.1)
    print("| jobs | gap, no search | time | gap, default | time |\n|---|--:|--:|--:|--:|")
    for path in files:
        measure(path, path)
    for count in 100, 1000, 10_000:
        measure(f"{count:,} windows", windows(count), 4)
    measure("10,000 windows, 2,000 open at once", windows(10_000, gap=1, longest=1000, slack=3000), 4)
    measure("10,000 windows, demands 1 to 5 of 10", windows(10_000, demands=(1, 2, 3, 4, 5)), 10)
    measure("10,000 windows, day and night", day_and_night(10_000), 4)
    measure("1,000 moldable jobs", moldable(1000), 4)
    small_cases()
    machine_limits()
    dynamic_program()


if __name__ == "__main__":
    main(sys.argv[1:])

"""Busy-time scheduling: jobs and machines, and nothing of optics.

Each algorithm takes `(jobs, capacity)` and returns a `Schedule`, or raises `NotApplicable`.
"""

from grooming.busytime.bounds import lower_bound
from grooming.busytime.cliques import clique_matching, clique_ptas, clique_set_cover
from grooming.busytime.first_fit import bucket_first_fit, first_fit, first_fit_demands
from grooming.busytime.jobs import Job, NotApplicable, Schedule
from grooming.busytime.nesting import best_cut, laminar, one_sided, proper_clique, proper_greedy
from grooming.busytime.online import balance_budget, bucket_greedy, left_or_right, simple_greedy
from grooming.busytime.rectangles import (
    Rectangle,
    RectangleSchedule,
    rectangle_bucket_first_fit,
    rectangle_first_fit,
)
from grooming.busytime.throughput import (
    clique_throughput,
    max_revenue,
    one_sided_throughput,
    proper_clique_throughput,
)
from grooming.busytime.tracks import greedy_tracking, min_machines
from grooming.busytime.verify import faults

__all__ = [
    "Job",
    "NotApplicable",
    "Rectangle",
    "RectangleSchedule",
    "Schedule",
    "balance_budget",
    "best_cut",
    "bucket_first_fit",
    "bucket_greedy",
    "clique_matching",
    "clique_ptas",
    "clique_set_cover",
    "clique_throughput",
    "faults",
    "first_fit",
    "first_fit_demands",
    "greedy_tracking",
    "laminar",
    "left_or_right",
    "lower_bound",
    "max_revenue",
    "min_machines",
    "one_sided",
    "one_sided_throughput",
    "proper_clique",
    "proper_clique_throughput",
    "proper_greedy",
    "rectangle_bucket_first_fit",
    "rectangle_first_fit",
    "simple_greedy",
]

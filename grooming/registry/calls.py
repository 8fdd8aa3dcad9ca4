"""The functions of `grooming.busytime`, in the form that the registry calls."""

from collections.abc import Callable, Sequence
from typing import TypedDict

from grooming.busytime import Job, NotApplicable, Schedule
from grooming.busytime.windows import Workload
from grooming.reductions.grouping import Planner, Scheduler, on_line


class Calls(TypedDict):
    """An `Algorithm`'s ways to be run."""

    plan: Planner
    schedule: Scheduler


def scheduler(algorithm: Callable[[Sequence[Job], int], Schedule]) -> Scheduler:
    """Return the call of an algorithm that places every job."""
    return lambda workload: algorithm(workload.jobs, workload.capacity)


def on_jobs_and_lines(algorithm: Callable[[Sequence[Job], int], Schedule]) -> Calls:
    """Return the calls of an algorithm that places every job, or every lightpath of a line."""
    return Calls(plan=on_line(scheduler(algorithm)), schedule=scheduler(algorithm))


def within_budget(algorithm: Callable[[Sequence[Job], int, float], Schedule]) -> Calls:
    """Like `on_jobs_and_lines`, for an algorithm that takes a budget."""

    def schedule(workload: Workload[Job]) -> Schedule:
        if workload.budget is None:
            raise NotApplicable("it needs --budget")
        return algorithm(workload.jobs, workload.capacity, workload.budget)

    return Calls(plan=on_line(schedule), schedule=schedule)

"""A schedule in the arrays that the compiled search works on."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from grooming.busytime.jobs import Job, Schedule
from grooming.busytime.windows import FlexibleJob, Workload
from grooming.scheduling.retime.profiles import FOREVER, NOWHERE, PLACE, WINDOW, Records, empty_profiles

# A job's windows are `windows[first:stop]`. Leaving it out loses `profit`, and the search counts that
# as `penalty` of busy time. `moved` says that it is in `ScheduleArrays.moved`.
JOB = np.dtype(
    [(name, np.int64) for name in ("first", "stop", "moved")] + [("profit", float), ("penalty", float)]
)
# A job that the current move has lifted, and the place that it had.
LIFTED = np.dtype([("job", np.int64), *PLACE.descr, ("urgency", float)])
MOST_LIFTED = 64
TOTALS = np.dtype(
    [(name, np.int64) for name in ("capacity", "opened", "moved", "cursor")]
    + [(name, float) for name in ("budget", "busy", "lost", "best_busy", "best_lost")]
)


class ScheduleArrays(NamedTuple):
    """Jobs are numbered in order of release. `moved` lists those that may differ from `best`."""

    jobs: Records
    windows: Records
    places: Records
    best: Records
    moved: Records
    lifted: Records
    events: Records
    machines: Records
    totals: Records


class TimeGrid(NamedTuple):
    """The search counts time in steps from an origin, so that its starts are as round as the input's."""

    origin: int
    step: int

    @classmethod
    def of(cls, jobs: Sequence[FlexibleJob]) -> "TimeGrid | None":
        """Return the coarsest grid that holds the jobs' times, or None if its steps are too many to count."""
        times = [int(t) for job in jobs for w in job.windows for t in (w.release, w.latest_start, w.deadline)]
        origin = min(times)
        step = math.gcd(*(time - origin for time in times))
        return cls(origin, step) if (max(times) - origin) // step < FOREVER // 2 else None

    def at(self, time: float) -> int:
        """Return the last step at or before a time. Moving every start back to it breaks no rule."""
        return (int(time) - self.origin) // self.step


def empty_state(
    workload: Workload[FlexibleJob], profits: Mapping[str, float], grid: TimeGrid
) -> ScheduleArrays:
    """Return the state in which no job runs. The workload's jobs are in order of release."""
    count = len(workload.jobs)
    windows = [
        (grid.at(w.release), grid.at(w.latest_start), w.duration // grid.step, w.demand)
        for job in workload.jobs
        for w in job.windows
    ]
    jobs = np.zeros(count, JOB)
    jobs["stop"] = np.cumsum([len(job.windows) for job in workload.jobs])
    jobs["first"][1:] = jobs["stop"][:-1]
    durations = np.array([job.envelope.duration / grid.step for job in workload.jobs], float)
    if workload.budget is None:
        jobs["profit"], jobs["penalty"] = 1, durations + durations.mean()
    else:
        # On a binary grid, profits are added and taken away without drift.
        unit = 2.0 ** (math.frexp(max(profits.values()))[1] - 30)
        jobs["profit"] = [math.ceil(profits[job.id] / unit) for job in workload.jobs]
        jobs["penalty"] = 2 * durations.mean() * jobs["profit"] / (jobs["profit"].mean() or 1)

    totals = np.zeros(1, TOTALS)
    totals["capacity"] = workload.capacity
    totals["lost"] = totals["best_lost"] = jobs["profit"].sum()
    budget = math.inf if workload.budget is None else workload.budget // grid.step
    # Past 2^53 the running total is rounded, and must not be rounded over the budget.
    totals["budget"] = budget if budget < 2**53 else budget * (1 - 1e-9)
    places = np.full(count, NOWHERE, PLACE)
    events, machines = empty_profiles(count, min(count, workload.max_machines or count))
    moved, lifted = np.zeros(count, np.int64), np.zeros(MOST_LIFTED, LIFTED)
    return ScheduleArrays(
        jobs, np.array(windows, WINDOW), places, places.copy(), moved, lifted, events, machines, totals
    )


def places_of(
    schedule: Schedule, jobs: Sequence[FlexibleJob], state: ScheduleArrays, grid: TimeGrid
) -> Records:
    """Return where the schedule runs each of the jobs."""
    number = {job.id: index for index, job in enumerate(jobs)}
    places = np.full(len(jobs), NOWHERE, PLACE)
    for machine, running in enumerate(schedule.machines):
        for job in running:
            index = number[job.id]
            choice = next(k for k, window in enumerate(jobs[index].windows) if window.allows(job))
            places[index] = machine, state.jobs["first"][index] + choice, grid.at(job.start)
    return places


def best_schedule(state: ScheduleArrays, jobs: Sequence[FlexibleJob], grid: TimeGrid) -> Schedule:
    """Return the best schedule that the state has held."""
    windows = [window for job in jobs for window in job.windows]
    machines: dict[int, list[Job]] = {}
    rejected = []
    for job, (machine, window, start) in zip(jobs, state.best.tolist(), strict=True):
        if machine == NOWHERE:
            rejected.append(job.windows[0].run(job.id, job.windows[0].release))
        else:
            machines.setdefault(machine, []).append(
                windows[window].run(job.id, grid.origin + start * grid.step)
            )
    return Schedule(int(state.totals["capacity"][0]), tuple(map(tuple, machines.values())), tuple(rejected))

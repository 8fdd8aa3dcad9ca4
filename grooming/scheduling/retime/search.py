"""Running the search: where it starts, how it cools and when it stops."""

import math
import random
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from grooming.busytime.flexible.machine_limit import urgent_first
from grooming.busytime.jobs import Schedule
from grooming.busytime.windows import FlexibleJob, Workload, single_windows
from grooming.scheduling.retime.arrays import ScheduleArrays, TimeGrid, best_schedule, empty_state, places_of
from grooming.scheduling.retime.moves import adopt, anneal, fill
from grooming.scheduling.retime.profiles import NOWHERE, PARAMS
from grooming.solving.allowance import Allowance
from grooming.solving.compiler import compiling
from grooming.solving.effort import Effort


@compiling()
def retime(
    start: Schedule,
    workload: Workload[FlexibleJob],
    profits: Mapping[str, float],
    lower_bound: float,
    effort: Effort,
) -> Schedule:
    """Return a schedule no worse than `start`, which keeps to the workload's limits but may leave jobs out.

    It places the most jobs, or under a budget the most profit, and then takes the least busy time.
    Times are whole numbers. With no time to search, it only places jobs greedily.
    """
    jobs = sorted(workload.jobs, key=lambda job: job.envelope.release)
    grid = TimeGrid.of(jobs)
    if grid is None:
        warnings.warn("the times span too many digits for the search, so it was skipped", stacklevel=2)
        return start
    workload = replace(workload, jobs=jobs)
    state = _holding(start, workload, profits, grid)
    before = _score(state)[0], start.busy_time / grid.step
    try:
        seeds = random.Random(effort.seed)
        _fill(state, seeds)
        for schedule in _other_starts(workload):
            other = _holding(schedule, workload, profits, grid)
            _fill(other, seeds)
            state = min(state, other, key=_score)
        if effort.searches:
            _cool(state, lower_bound, grid.step, seeds, effort)
    except KeyboardInterrupt:
        effort.interrupted = True
    return best_schedule(state, jobs, grid) if _score(state) < before else start


def _other_starts(workload: Workload[FlexibleJob]) -> Iterator[Schedule]:
    """Other schedules to fill up: an empty one, and those that keep the average number of machines full."""
    yield Schedule(workload.capacity, ())
    if workload.budget is None:
        jobs = [job.thriftiest() for job in workload.jobs]
        windows = single_windows(jobs)
        horizon = max(w.deadline for w in windows) - min(w.release for w in windows)
        full = int(sum(w.work for w in windows) / (workload.capacity * horizon))
        for machines in full, full + 1:
            if 1 <= machines <= (workload.max_machines or machines):
                yield urgent_first(jobs, workload.capacity, machines)


def _holding(
    schedule: Schedule, workload: Workload[FlexibleJob], profits: Mapping[str, float], grid: TimeGrid
) -> ScheduleArrays:
    state = empty_state(workload, profits, grid)
    places = places_of(schedule, workload.jobs, state, grid)
    adopt(state, places, np.argsort(places["start"], kind="stable"))
    return state


def _score(state: ScheduleArrays) -> tuple[float, float]:
    return float(state.totals["best_lost"][0]), float(state.totals["best_busy"][0])


def _fill(state: ScheduleArrays, seeds: random.Random) -> None:
    """Place what is left out: the longest first, or under a budget the best paying."""
    first = state.windows[state.jobs["first"]]
    merit = first["duration"].astype(float)
    if state.totals["budget"][0] < math.inf:
        merit = (state.jobs["profit"] + 1) / (merit * first["demand"])
    # Jobs of like merit stay in order of release, which keeps the walks along each machine short.
    order = np.argsort(-np.floor(PARAMS.merit_classes * np.log(merit)), kind="stable")
    order = order[state.places["machine"][order] == NOWHERE]
    for offset in range(0, len(order), PARAMS.round_jobs):
        fill(state, order[offset : offset + PARAMS.round_jobs], seeds.getrandbits(31))


def _cool(state: ScheduleArrays, lower_bound: float, step: int, seeds: random.Random, effort: Effort) -> None:
    if _score(state) <= (0, lower_bound / step):
        return
    anneal(state, 0, 0.0, 0, 0)  # does nothing, so that compiling is not charged to the time limit
    count = len(state.jobs)
    timed = effort.time_limit is not None
    steps = min(PARAMS.most_steps, PARAMS.steps_a_job * count)
    allowance = Allowance(effort.time_limit or steps / PARAMS.round_steps, timed=timed)  # or in rounds
    hottest = float(state.windows["duration"].mean()) * PARAMS.hot
    sharing = min(count, state.totals["capacity"][0] / state.windows["demand"].mean())
    most_lifted = int(min(PARAMS.most_lifted, PARAMS.least_lifted + PARAMS.lifted_share * sharing))
    state.machines["steps"] = 0
    while _score(state) > (0, lower_bound / step) and (done := allowance.done) < 1:
        if effort.progress:
            effort.progress(done, _score(state)[1] * step, lower_bound)
        temperature = hottest * (PARAMS.cold / PARAMS.hot) ** done
        anneal(state, PARAMS.round_steps, temperature, most_lifted, seeds.getrandbits(31))
        allowance.charge(1)

"""The planner's search, for jobs: time is a path, and a machine a wavelength on it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from grooming.busytime.flexible.machines import folded
from grooming.busytime.jobs import Interval, Job, Schedule, span
from grooming.colouring.kernels.state import LIGHTPATH, NOWHERE, Floats, Goal, Ints, Records
from grooming.colouring.search.annealing import carry_more, resumed, spend_less
from grooming.colouring.search.improve import fixed_seconds
from grooming.colouring.search.instance import Instance, make_graph
from grooming.colouring.search.warm_up import warm_up
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.workers import Workers, workers_for

# A move takes time in proportion to the distinct times that its jobs cover. So where there are
# many, the search takes a batch at a time: some of the machines, during part of the time.
_MOST_TIMES_AT_ONCE = 1_000
_BATCH_JOBS = 200
_BATCH_SECONDS = 0.03


def improve_schedule(
    schedule: Schedule, *, budget: float | None, max_machines: int | None, lower_bound: float, effort: Effort
) -> Schedule:
    """Return a schedule that earns no less and, if it earns the same, is busy no longer."""
    jobs = [job for machine in schedule.machines for job in machine] + list(schedule.rejected)
    if not effort.searches or not jobs or (schedule.busy_time <= lower_bound and not schedule.rejected):
        return schedule
    warm_up(effort)
    if effort.interrupted:
        return schedule
    seconds = fixed_seconds(len(jobs)) if effort.time_limit is None else effort.time_limit - 1e-5 * len(jobs)
    with workers_for(effort, seconds) as workers:
        search = _JobSearch(jobs, schedule, math.inf if budget is None else budget, max_machines, workers)
        workers.bound = lower_bound
        search.run()
    found = search.schedule()
    return min(schedule, found, key=_score) if budget is None or found.busy_time <= budget else schedule


class _JobSearch:
    def __init__(
        self, jobs: Sequence[Job], start: Schedule, budget: float, limit: int | None, workers: Workers
    ) -> None:
        self._jobs, self._start, self._budget, self._workers = jobs, start, budget, workers
        self._limit = None if limit is None else min(limit, len(jobs))
        self._times = np.array([(job.start, job.end) for job in jobs], float)
        self._paths = np.zeros(len(jobs), LIGHTPATH)
        self._paths["bin"] = NOWHERE
        placed = [number for number, machine in enumerate(start.machines) for _ in machine]
        self._paths["bin"][: len(placed)] = placed
        self._paths["routes"], self._paths["units"] = 1, [job.demand for job in jobs]
        self._paths["profit"] = [job.profit for job in jobs]
        workers.cost = start.busy_time

    def run(self) -> None:
        workers, moments = self._workers, np.unique(self._times)
        if len(moments) <= _MOST_TIMES_AT_ONCE:
            machines = np.arange(self._limit or self._paths["bin"].max() + 1)
            self._search(machines, np.arange(len(self._jobs)), (moments[0], moments[-1]), workers.allowance)
            return
        while workers.allowance.left and (
            workers.cost > workers.bound or (self._paths["bin"] == NOWHERE).any()
        ):
            self._search(*self._batch(moments), workers.allowance.part(1.0, most=_BATCH_SECONDS))
            workers.allowance.charge(2e-3 + 3e-7 * len(self._jobs))

    def schedule(self) -> Schedule:
        machines: dict[int, list[Job]] = {}
        for job, number in zip(self._jobs, self._paths["bin"].tolist(), strict=True):
            machines.setdefault(number, []).append(job)
        rejected = tuple(machines.pop(NOWHERE, ()))
        return folded(replace(self._start, machines=tuple(map(tuple, machines.values())), rejected=rejected))

    def _batch(self, moments: Floats) -> tuple[Ints, Ints, Interval]:
        """Return some machines, and their jobs and some rejected ones that run around a random job's time."""
        rng, bins = self._workers.rng, self._paths["bin"]
        first, last = np.searchsorted(moments, self._times[rng.integers(len(bins))])
        margin = max(last - first, _BATCH_JOBS)
        period = moments[max(0, first - margin)], moments[min(len(moments) - 1, last + margin)]
        inside = ((self._times >= period[0]) & (self._times <= period[1])).all(axis=1)
        during = (self._times[:, 0] < period[1]) & (self._times[:, 1] > period[0]) & (bins != NOWHERE)
        machines = rng.permutation(self._limit or bins.max() + 1)
        movable = np.bincount(bins[inside & during], minlength=len(machines))[machines]
        machines = machines[: 2 + np.searchsorted(np.cumsum(movable), _BATCH_JOBS)]
        if self._limit is None:
            machines = machines[np.isin(machines, bins[during])]
        rejected = rng.permutation(np.flatnonzero(inside & (bins == NOWHERE)))[: _BATCH_JOBS // 2]
        return (
            np.sort(machines),
            np.concatenate([np.flatnonzero(during & np.isin(bins, machines)), rejected]),
            period,
        )

    def _search(self, machines: Ints, members: Ints, period: Interval, clock: Allowance) -> None:
        """Rearrange the members. Those that run on outside the period stay where they are."""
        if not len(members):
            return
        workers, paths = self._workers, self._paths[members]
        clipped = np.clip(self._times[members], *period)
        paths["live"] = (clipped != self._times[members]).any(axis=1)
        paths["bin"] = np.where(paths["bin"] == NOWHERE, NOWHERE, np.searchsorted(machines, paths["bin"]))
        instance, unit = _on_a_path(clipped, paths, self._start.capacity)
        elsewhere = workers.cost - instance.cost * unit
        instance = replace(
            instance,
            bins=None if self._limit is None else np.arange(len(machines), dtype=np.int32),
            budget=max(instance.cost, (self._budget - elsewhere) / unit),
        )
        if (paths["bin"] == NOWHERE).any():
            instance = resumed(instance, carry_more(instance, workers, clock.part(0.85)))
        outcome = spend_less(instance, workers, clock, enough=(workers.bound - elsewhere) / unit + 1e-6)
        found = outcome.paths["bin"]
        fresh = self._paths["bin"].max() + 1 + np.arange(found.max() + 1)
        self._paths["bin"][members] = np.concatenate([machines, fresh, [NOWHERE]])[found]
        workers.cost = elsewhere + outcome.cost * unit


def _on_a_path(times: Floats, paths: Records, capacity: int) -> tuple[Instance, float]:
    """Return the instance whose links lie between the distinct times, and the time that costs 1 there."""
    moments, places = np.unique(times, return_inverse=True)
    places = places.reshape(-1, 2)
    routes, route_of = np.unique(places, axis=0, return_inverse=True)
    paths["route"] = paths["first_route"] = route_of.ravel()
    on_machine: dict[int, list[Job]] = {}
    for (start, end), number in zip(times.tolist(), paths["bin"].tolist(), strict=True):
        on_machine.setdefault(number, []).append(Job("", start, end))
    busy = sum(span(jobs) for number, jobs in on_machine.items() if number != NOWHERE)
    lengths = np.diff(moments)
    unit = float(max(np.median(lengths), 0.3 * busy / len(paths)))
    graph = make_graph(
        site_of=(np.arange(2 * len(lengths), dtype=np.int32) + 1) // 2,
        km=np.zeros(len(lengths)),
        link_cost=lengths / unit,
        steps=np.concatenate([2 * np.arange(start, end, dtype=np.int32) for start, end in routes]),
        hops=(routes[:, 1] - routes[:, 0]).astype(np.int32),
        forks=False,
    )
    goal = Goal(capacity, int(paths["units"].min()), least_link_cost=float(graph.link_cost.min()))
    return Instance(graph, goal, paths, busy / unit), unit


def _score(schedule: Schedule) -> tuple[float, int, float]:
    return math.fsum(job.profit for job in schedule.rejected), len(schedule.rejected), schedule.busy_time

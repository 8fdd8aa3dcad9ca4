"""The result: a plain value, in the times of the user's own table."""

from dataclasses import dataclass

from grooming.busytime.jobs import Job, Schedule
from grooming.model.result import Bounded
from grooming.scheduling.job_list import ScheduleSpec
from grooming.scheduling.times import Time


@dataclass(frozen=True, slots=True)
class ScheduledJob:
    """Takes `demand` of a machine during [start, end). Machines count from 1. A fixed job has no window."""

    id: str
    machine: int
    start: Time
    end: Time
    demand: int = 1
    profit: float = 1.0
    release: Time | None = None
    deadline: Time | None = None


@dataclass(frozen=True, slots=True)
class RejectedJob:
    """A job that the schedule leaves out, and why."""

    id: str
    reason: str
    profit: float = 1.0


@dataclass(frozen=True, repr=False)
class Timetable(Bounded):
    """A machine and a start for each job, in the order in which the jobs were given.

    `lower_bound` is proved for the busy time of these jobs, on any number of machines. Lengths of time
    are in `time_unit`, if that is known. `notices` say what was assumed on the way.
    """

    capacity: int
    jobs: tuple[ScheduledJob, ...]
    rejected: tuple[RejectedJob, ...]
    busy_time: float
    machines: int
    lower_bound: float | None = None
    time_unit: str | None = None
    budget: float | None = None
    max_machines: int | None = None
    algorithm: str = ""
    guarantee: str | None = None
    notices: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        """The busy time, which is what `gap` and `optimal` are about."""
        return self.busy_time

    def __repr__(self) -> str:
        return f"<Timetable: {len(self.jobs)} jobs, {self.machines} machines, busy time {self.busy_time}>"


def timetable_of(
    schedule: Schedule, spec: ScheduleSpec, bound: float, algorithm: str, notices: tuple[str, ...]
) -> Timetable:
    """Return a verified schedule as its user sees it."""
    clock, profits = spec.listing.clock, spec.listing.profits
    places: dict[str, tuple[int, Job]] = {
        job.id: (number, job) for number, machine in enumerate(schedule.machines, 1) for job in machine
    }
    reason = "does not fit the budget" + " and the machines" * (spec.max_machines is not None)
    jobs, rejected = [], []
    for asked in spec.listing.jobs:
        if asked.id not in places:
            rejected.append(RejectedJob(asked.id, reason, profits[asked.id]))
            continue
        number, job = places[asked.id]
        window = next(window for window in asked.windows if window.allows(job))
        edges = map(clock.time, (window.release, window.deadline)) if spec.listing.fixed is None else ()
        start, end = clock.time(job.start), clock.time(job.end)
        jobs.append(ScheduledJob(job.id, number, start, end, job.demand, profits[job.id], *edges))
    return Timetable(
        spec.capacity,
        tuple(jobs),
        tuple(rejected),
        clock.length(schedule.busy_time),
        len(schedule.machines),
        clock.length(bound),
        clock.unit or None,
        None if spec.budget is None else clock.length(spec.budget),
        spec.max_machines,
        algorithm,
        schedule.guarantee,
        notices,
    )

"""Jobs that may run anywhere within a window, and the workload that an algorithm is given."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from grooming.busytime.jobs import Job, NotApplicable


@dataclass(frozen=True, slots=True)
class Window:
    """Run for `duration` without a break, between `release` and `deadline`, on `demand` of a machine."""

    release: float
    deadline: float
    duration: float
    demand: int = 1

    @property
    def latest_start(self) -> float:
        """The last time at which the job can start."""
        # With no slack, rounding could put the difference just before the release.
        return max(self.release, self.deadline - self.duration)

    @property
    def earliest_end(self) -> float:
        """The first time at which the job can be done."""
        return min(self.deadline, self.release + self.duration)

    @property
    def work(self) -> float:
        """Duration times demand."""
        return self.duration * self.demand

    def allows(self, job: Job) -> bool:
        """Return whether the fixed job is a run of this window."""
        return self.release <= job.start <= self.latest_start and (job.end, job.demand) == (
            min(self.deadline, job.start + self.duration),
            self.demand,
        )

    def run(self, job_id: str, start: float) -> Job:
        """Return the fixed job that starts at `start`."""
        return Job(job_id, start, min(self.deadline, start + self.duration), self.demand)


@dataclass(frozen=True, slots=True)
class FlexibleJob:
    """A job that runs in exactly one of its windows. With more than one, it is moldable."""

    id: str
    windows: tuple[Window, ...]

    def thriftiest(self) -> "FlexibleJob":
        """Return the job with only its alternative of least work."""
        return FlexibleJob(self.id, (min(self.windows, key=lambda window: (window.work, window.duration)),))

    @property
    def envelope(self) -> Window:
        """A window at least as easy to meet as each of the job's own."""
        if len(self.windows) == 1:
            return self.windows[0]
        return Window(
            min(window.release for window in self.windows),
            max(window.deadline for window in self.windows),
            min(window.duration for window in self.windows),
            min(window.demand for window in self.windows),
        )


def single_windows(jobs: Sequence[FlexibleJob]) -> list[Window]:
    """Return each job's one window. Raise `NotApplicable` if a job is moldable."""
    for job in jobs:
        if len(job.windows) > 1:
            raise NotApplicable(f"it needs one row for each job, and job {job.id} has alternatives")
    return [job.windows[0] for job in jobs]


def jobs_per_machine(windows: Sequence[Window], capacity: int) -> int:
    """Return how many of the jobs a machine runs at once. Raise `NotApplicable` if demands differ."""
    demands = {window.demand for window in windows}
    if len(demands) > 1:
        raise NotApplicable(f"it needs equal demands, and these range from {min(demands)} to {max(demands)}")
    return capacity // min(demands, default=1)


def started(jobs: Sequence[FlexibleJob], starts: Iterable[float]) -> list[Job]:
    """Return the jobs, each fixed at its start in its one window."""
    return [job.windows[0].run(job.id, start) for job, start in zip(jobs, starts, strict=True)]


def independent_parts(windows: Sequence[Window]) -> list[list[int]]:
    """Return the windows' indices in groups, in order of time, such that no two groups overlap."""
    parts: list[list[int]] = []
    reach = float("-inf")
    for index in sorted(range(len(windows)), key=lambda index: windows[index].release):
        if windows[index].release >= reach:
            parts.append([])
        parts[-1].append(index)
        reach = max(reach, windows[index].deadline)
    return parts


AnyJob = TypeVar("AnyJob", Job, FlexibleJob)


@dataclass(frozen=True)
class Workload(Generic[AnyJob]):
    """Jobs in the order of their arrival, for machines of one capacity. `budget` limits busy time."""

    jobs: Sequence[AnyJob]
    capacity: int
    budget: float | None = None
    max_machines: int | None = None

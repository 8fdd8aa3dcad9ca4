"""What is to be scheduled, and under which limits."""

import math
from dataclasses import dataclass

from grooming.busytime.bounds import lower_bound
from grooming.busytime.flexible.bounds import flexible_lower_bound
from grooming.busytime.jobs import Schedule
from grooming.busytime.windows import FlexibleJob, Workload
from grooming.scheduling.job_list import JobList


@dataclass(frozen=True)
class ScheduleSpec:
    """`budget` is busy time, in ticks. Only with one may jobs be left out."""

    listing: JobList
    capacity: int
    budget: int | None = None
    max_machines: int | None = None

    @property
    def workload(self) -> Workload[FlexibleJob]:
        """The jobs and limits, as algorithms for windows take it."""
        return Workload(self.listing.jobs, self.capacity, self.budget, self.max_machines)

    def score(self, schedule: Schedule) -> tuple[float, float]:
        """Return what a schedule leaves out, then its busy time. Less is better."""
        if self.budget is None:
            return len(schedule.rejected), schedule.busy_time
        return math.fsum(self.listing.profits[job.id] for job in schedule.rejected), schedule.busy_time

    def lower_bound(self, without: frozenset[str] = frozenset()) -> int:
        """Return a busy time that no schedule of the jobs, less those named, is below."""
        if self.listing.fixed is None:
            jobs = [job for job in self.listing.jobs if job.id not in without]
            bound = flexible_lower_bound(jobs, self.capacity)
        else:
            bound = lower_bound([job for job in self.listing.fixed if job.id not in without], self.capacity)
        # A float this large may have been rounded up.
        return int(bound * (1 - 1e-14) if isinstance(bound, float) and bound > 2**53 else bound)

"""From rows to what is to be scheduled: each job checked, and its times turned into ticks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from grooming.busytime.bounds import lower_bound
from grooming.busytime.flexible.bounds import flexible_lower_bound
from grooming.busytime.jobs import Job, Schedule
from grooming.busytime.windows import FlexibleJob, Window, Workload
from grooming.scheduling.times import Clock, Stamp, duration_in, length_text, time_in
from grooming_adapters.tables import Row
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed

_MOST_PROFIT = 1e15


@dataclass(frozen=True)
class JobList:
    """Jobs in the order of their rows, in ticks of `clock`. A fixed job has one window, with no slack."""

    jobs: Sequence[FlexibleJob]
    profits: Mapping[str, float]
    clock: Clock
    notices: tuple[str, ...] = ()

    @cached_property
    def fixed(self) -> Sequence[Job] | None:
        """The jobs as intervals, or None if any has a choice of times."""
        if any(len(job.windows) > 1 or job.envelope.latest_start > job.envelope.release for job in self.jobs):
            return None
        return [
            Job(job.id, window.release, window.deadline, window.demand, self.profits[job.id])
            for job in self.jobs
            for window in job.windows
        ]


class _Entry(NamedTuple):
    """A row's times, by field. `opens` and `closes` are the fields that bound the job."""

    row: Row
    opens: str
    closes: str
    stamps: dict[str, Stamp]

    @property
    def is_window(self) -> bool:
        return len(self.stamps) == 3


def job_list(rows: Iterable[Row], capacity: int | None) -> JobList:
    """Return the jobs in the rows, or raise `InputError` for the first row at fault."""
    entries = [_entry(row) for row in rows]
    if not entries:
        return JobList([], {}, Clock())
    notices = _check_forms(entries)
    clock = Clock.fitting(
        [stamp for entry in entries for field, stamp in entry.stamps.items() if field != "duration"],
        [entry.stamps["duration"] for entry in entries if "duration" in entry.stamps],
    )
    if clock.rounds:
        notices.append(f"times were rounded to the nearest {length_text(clock.length(1), clock.unit)}")

    jobs, profits, dropped = [], {}, []
    for job_id, alternatives in _by_id(entries).items():
        windows = [_window(entry, clock) for entry in alternatives]
        misfits = [_misfit(e, w, clock, capacity) for e, w in zip(alternatives, windows, strict=True)]
        if all(misfits) and misfits[0]:
            raise misfits[0]
        dropped += [str(misfit).partition("; ")[0] for misfit in misfits if misfit]
        usable = (window for window, misfit in zip(windows, misfits, strict=True) if not misfit)
        jobs.append(FlexibleJob(job_id, tuple(dict.fromkeys(usable))))
        profits[job_id] = _profit([entry.row for entry in alternatives])
    if dropped:
        notices.append(
            f"left out {counted(len(dropped), 'alternative')} that cannot run: {listed(dropped, 1)}"
        )
    return JobList(jobs, profits, clock, tuple(notices))


def _entry(row: Row) -> _Entry:
    has_window = row.text("release") or row.text("deadline") or "start" not in row.columns
    # A table that `grooming schedule` wrote has the windows beside the times chosen, and no duration.
    is_decided = row.text("start") and row.text("end") and not row.text("duration")
    if is_decided or not has_window:
        start = time_in(row, "start")
        if row.text("duration") and not row.text("end"):
            return _Entry(
                row, "start", "duration", {"start": start, "duration": duration_in(row, "duration")}
            )
        return _Entry(row, "start", "end", {"start": start, "end": time_in(row, "end")})
    opens = "start" if "start" in row.columns and "release" not in row.columns else "release"
    closes = "end" if "end" in row.columns and "deadline" not in row.columns else "deadline"
    stamps = {
        opens: time_in(row, opens),
        closes: time_in(row, closes),
        "duration": duration_in(row, "duration"),
    }
    return _Entry(row, opens, closes, stamps)


def _check_forms(entries: Sequence[_Entry]) -> list[str]:
    """Refuse times that cannot be compared. Return a notice if a unit had to be assumed."""
    first = entries[0]
    form = first.stamps[first.opens].form
    units = {stamp.unit for entry in entries for stamp in entry.stamps.values()} - {""}
    assumed = []
    for entry in entries:
        for field, stamp in entry.stamps.items():
            if field != "duration" and stamp.form != form:
                raise entry.row.error(
                    field, f"is {stamp.form}, but the table begins with {form}; write every time in one way"
                )
            if units and not stamp.unit:
                if form != "a number" or len(units) > 1:
                    mend = f"write it like {entry.row.text(field)} min, or head the column '{field} (hours)'"
                    raise entry.row.error(field, f"is {entry.row.text(field)}, in no known unit; {mend}")
                assumed = [f"times with no unit were taken to be in {min(units)}, like the others"]
    return assumed


def _by_id(entries: Sequence[_Entry]) -> dict[str, list[_Entry]]:
    """Group a job's alternatives. A job with no id is known by its place in the list."""
    taken = {entry.row.text("id") for entry in entries}
    groups: dict[str, list[_Entry]] = {}
    for number, entry in enumerate(entries, 1):
        if not (job_id := entry.row.text("id")):
            job_id = str(number)
            while job_id in taken:
                job_id += "'"
        group = groups.setdefault(job_id, [])
        if group and not (entry.is_window and group[0].is_window):
            earlier = group[0].row.place.rpartition(", ")[2]
            raise entry.row.error("id", f"is {job_id[:60]!r}, as in {earlier}; give each job its own id")
        group.append(entry)
    return groups


def _window(entry: _Entry, clock: Clock) -> Window:
    row, opens, closes, stamps = entry
    release = clock.tick_at(stamps[opens])
    duration = clock.ticks_in(stamps["duration"]) if "duration" in stamps else None
    if duration is not None and duration <= 0:
        raise row.error("duration", f"is {row.text('duration')}; give a duration above 0")
    deadline = release + (duration or 0) if closes == "duration" else clock.tick_at(stamps[closes])
    if deadline <= release:
        what = "its window closes" if entry.is_window else "the job ends"
        when = "before" if deadline < release else "as soon as"
        mend = "give dates to pass midnight" if clock.form == "a time of day" else "mend one of them"
        raise InputError(
            f"{row.place}: {what} ({row.text(closes)}) {when} it {'opens' if entry.is_window else 'starts'} "
            f"({row.text(opens)}); {mend}"
        )
    for field, tick in ((opens, release), (closes, deadline)) if clock.form != "a number" else ():
        try:
            clock.time(tick)
        except OverflowError:
            raise row.error(field, "is outside the calendar; keep to the years 1 to 9999") from None
    # Each of three rounded times may be half a tick out.
    if duration is None or (clock.rounds and duration == deadline - release + 1):
        duration = deadline - release
    return Window(release, deadline, duration, row.whole("demand", least=1) or 1)


def _misfit(entry: _Entry, window: Window, clock: Clock, capacity: int | None) -> InputError | None:
    row = entry.row
    if window.duration > window.deadline - window.release:
        room, needed = (
            length_text(clock.length(ticks), clock.unit)
            for ticks in (window.deadline - window.release, window.duration)
        )
        return InputError(
            f"{row.place}: the window from {row.text(entry.opens)} to {row.text(entry.closes)} lasts {room}, "
            f"which is shorter than the duration of {needed}; widen the window, or shorten the job"
        )
    if capacity is not None and window.demand > capacity:
        return row.error(
            "demand", f"is {row.text('demand')}, above the capacity of {capacity}; lower it, or raise -g"
        )
    return None


def _profit(rows: Sequence[Row]) -> float:
    profit = math.nan
    for row in rows:
        if (stated := row.number("profit")) is None:
            continue
        if not 0 <= stated <= _MOST_PROFIT:
            raise row.error("profit", f"is {row.text('profit')}; give a number from 0 to 1e15")
        if stated != profit and not math.isnan(profit):
            raise row.error("profit", "is not that of the job's earlier row; give a job one profit")
        profit = stated
    return 1.0 if math.isnan(profit) else profit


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

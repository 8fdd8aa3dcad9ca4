"""A schedule as the one screen that sums it up, and as a table of its jobs."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from grooming.outputs.table import write_csv
from grooming.outputs.text import fields, gap_words, number, table
from grooming.scheduling.times import Time, length_text, time_text
from grooming.scheduling.timetable import Timetable
from grooming_topologies.wording import counted, listed

_MOST_ROWS = 20


def schedule_screen(timetable: Timetable) -> str:
    """Return what `grooming schedule` prints."""
    parts = [fields(_overview(timetable))]
    if len(timetable.jobs) > _MOST_ROWS:
        parts.append("For each job's machine and times, write a table: -o schedule.csv")
    elif timetable.jobs:
        rows = [
            (job.machine, job.id, _when(job.start), _when(job.end), job.demand)
            for job in sorted(timetable.jobs, key=lambda job: (job.machine, job.start))
        ]
        parts.append(table(["machine", "job", "start", "end", "demand"], rows, left=(1,)))
    return "\n\n".join(parts)


def verdict(timetable: Timetable) -> str:
    """Return the busy time, and how near the least it is."""
    result = length_text(timetable.busy_time, timetable.time_unit)
    scope = " for the jobs run" if timetable.rejected else ""
    if timetable.optimal:
        return f"{result}, proved optimal{scope}"
    if timetable.lower_bound is None:
        return result
    gap = f", so the gap is {gap_words(timetable.gap)}" if timetable.gap else ""
    return f"{result}; the lower bound{scope} is {length_text(timetable.lower_bound, None)}{gap}"


def _overview(timetable: Timetable) -> Iterator[tuple[str, str]]:
    rejected = timetable.rejected
    yield "Jobs", f"{len(timetable.jobs):,} scheduled" + f", {len(rejected):,} rejected" * bool(rejected)
    rules = [f"g = {timetable.capacity}"]
    if timetable.max_machines is not None:
        rules.append(f"at most {counted(timetable.max_machines, 'machine')}")
    if timetable.budget is not None:
        rules.append(f"a budget of {length_text(timetable.budget, timetable.time_unit)}")
    yield "Rules", "; ".join(rules)
    yield "Algorithm", timetable.algorithm or "not recorded"
    if timetable.guarantee:
        yield "Guarantee", timetable.guarantee
    yield "Machines", f"{timetable.machines:,}"
    yield "Busy time", verdict(timetable)
    if rejected:
        earned, lost = sum(job.profit for job in timetable.jobs), sum(job.profit for job in rejected)
        yield "Profit", f"{number(earned)} of {number(earned + lost)}"
        yield "Rejected", listed([job.id for job in rejected], 8)


def _when(time: Time) -> str:
    if isinstance(time, datetime):
        return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")
    return time_text(time)


def write_jobs(timetable: Timetable, path: Path) -> None:
    """Write a row of CSV for each job, with the rejected ones last."""
    header = ["id", "machine", "start", "end", "demand", "profit"]
    if any(job.release is not None for job in timetable.jobs):
        header += "release", "deadline"
    if timetable.rejected:
        header.append("reason")
    rows = [[getattr(job, key, None) for key in header] for job in (*timetable.jobs, *timetable.rejected)]
    cells = ([c if isinstance(c, str | int | float | None) else time_text(c) for c in row] for row in rows)
    write_csv(path, header, cells)

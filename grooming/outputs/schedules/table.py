"""A schedule as a table of its jobs."""

from pathlib import Path

from grooming.outputs.table import write_csv
from grooming.scheduling.clock import time_text
from grooming.scheduling.timetable import Timetable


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

"""Where rows of jobs come from: a table, a benchmark file, or values in Python."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from grooming.busytime.jobs import Job
from grooming.busytime.windows import FlexibleJob
from grooming.scheduling.dates import TIMES, DateOrder, rewrite_dates
from grooming.scheduling.times import UNIT_NAMES, parse_clock
from grooming_adapters.files.source import Source
from grooming_adapters.tables import (
    Column,
    Fields,
    Hints,
    Row,
    Sheet,
    Table,
    chosen_tables,
    find_table,
    no_table,
    readable,
)
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.table import TOTAL
from grooming_adapters.usage import ColumnChoice, SheetChoice, Usage
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_GROOMING_FACTOR, MAX_JOBS, check_limit

JobSource = str | PathLike[str] | Iterable[Mapping[str, Any] | Sequence[Any] | Job | FlexibleJob]


def _timed(headings: str) -> str:
    """The headings, and each of them followed by a unit of time, as in "duration_h"."""
    names = headings.split(", ")
    units = [unit for unit in UNIT_NAMES if unit != "m"] + ["utc"]  # Fields itself takes "m" for a unit
    return ", ".join(names + [f"{n} {joint}{unit}" for n in names for joint in ("", "in ") for unit in units])


FIELDS = Fields(
    id="id, job id, transfer id, task id, job, transfer, task, job name, name",
    start=_timed("start, start time, start date, starts, start at, begin, begin time"),
    end=_timed("end, end time, end date, ends, end at, finish, finish time, stop, stop time"),
    release=_timed("release, release time, release date, released, earliest, earliest start, ready"),
    deadline=_timed("deadline, due, due time, due date, latest end, latest finish"),
    duration=_timed("duration, processing time, run time, length"),
    **dict.fromkeys((f"{field}_part" for field in TIMES), ""),
    date="date",
    demand="demand, units",
    profit="profit, revenue",
)
_LAYOUTS = (
    ("release", "deadline", "duration"),
    ("start", "deadline", "duration"),
    ("release", "end", "duration"),
    ("start", "end"),
    ("start", "duration"),
)
_BENCHMARK = {name: Column(index, name) for index, name in enumerate(("id", "start", "end", "demand"))}


class JobRows(NamedTuple):
    """A row for each job or alternative, and the capacity if the source states one."""

    rows: Sequence[Row]
    capacity: int | None = None
    notices: Sequence[str] = ()


def job_rows(
    jobs: JobSource,
    *,
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
    date_order: DateOrder | None = None,
) -> JobRows:
    """Return the rows of a file, or of jobs given as values, with their dates in ISO form."""
    hints = Hints(Usage(columns, sheet))
    found = (
        _from_file(Source(Path(jobs)), hints)
        if isinstance(jobs, str | PathLike)
        else _from_values(jobs, hints)
    )
    hints.usage.check()
    notices = (*found.notices, *rewrite_dates(found.rows, date_order), *hints.usage.note("see --column"))
    return found._replace(notices=notices)


def _from_values(jobs: object, hints: Hints) -> JobRows:
    if hasattr(jobs, "to_dict"):  # a pandas DataFrame, which would iterate over its headings
        jobs = jobs.to_dict("records")
    if not isinstance(jobs, Iterable):
        raise InputError(f"the jobs are of type {type(jobs).__name__}; give a path, or a list of jobs")
    values = list(islice(jobs, MAX_JOBS + 1))
    check_limit(len(values), MAX_JOBS, "jobs", "the list of jobs")
    places = (f"job {number}" for number in range(1, len(values) + 1))
    rows = zip(values, places, strict=True)
    records = ((record, place) for job, place in rows for record in _records(job, place))
    return JobRows(attribute_rows(records, FIELDS, hints, "the jobs", ""))


def _records(job: object, place: str) -> list[Mapping[str, Any]]:
    if isinstance(job, Mapping):
        return [job]
    if isinstance(job, Job):
        return [asdict(job)]
    if isinstance(job, FlexibleJob) and job.windows:
        return [{"id": job.id, **asdict(window)} for window in job.windows]
    if isinstance(job, tuple | list) and len(job) == 2:
        return [{"start": job[0], "end": job[1]}]
    raise InputError(
        f"{place}: is not a job; give (start, end), or a dict with a table's columns as its keys"
    )


def _from_file(source: Source, hints: Hints) -> JobRows:
    if source.text.lstrip().startswith("{"):
        raise InputError(f"{source.name}: holds JSON; give the jobs as a table, in CSV or a workbook")
    tables: list[Table] = []
    for sheet in readable(source.all_sheets, hints.usage):
        found = (find_table(sheet, FIELDS, layout, hints) for layout in _LAYOUTS)
        tables += islice((table for table in found if table is not None), 1)
    if tables:
        parts = [_from_table(table, hints.usage) for table in chosen_tables(tables, hints.usage, "jobs")]
        notices = [*source.notices, *(notice for part in parts for notice in part.notices)]
        return JobRows([row for part in parts for row in part.rows], None, notices)
    if source.sheets and (benchmark := _from_benchmark(source.sheets[0])):
        source.sheets[0].record(hints.usage, "jobs")
        return benchmark
    named = {
        field for sheet in source.sheets for row in sheet.rows[:50] for field in FIELDS.match(tuple(row[:99]))
    }
    layout = _LAYOUTS[0] if named & {"release", "deadline"} else ("start", "end")
    error = no_table(source.name, source.sheets, FIELDS, layout)
    raise error if named - {"id"} else InputError(f"{error}, or 'release', 'deadline' and 'duration'")


def _from_table(table: Table, usage: Usage) -> JobRows:
    place = table.sheet.place
    check_limit(len(table), MAX_JOBS, "jobs", place)
    _add_clocks(table)
    table.record(usage, "jobs")
    rows = list(table.rows())
    if not rows:
        raise InputError(f"{place}: has a header and no jobs; add a row for each job")
    notices = table.notices
    if _is_total(rows[-1], rows[:-1]):
        notices.append(f"{rows.pop().place} is a total, and was skipped")
    if table.required == ("start", "end") and any(row.text("end") and row.text("duration") for row in rows):
        notices.append(
            f"{place}: jobs run from start to end, whatever their duration; "
            "for windows, head those columns 'release' and 'deadline'"
        )
    return JobRows(rows, None, notices)


def _add_clocks(table: Table) -> None:
    """Keep both of "Start date" and "Start time", and a "Date" only beside times of day."""
    clocks: dict[str, Column] = {}
    for field in TIMES:
        clocks |= {f"{field}_part": column for column in table.choice.weaker.get(field, ())[:1]}
    for name, column in clocks.items():
        table.columns[name] = column
        if sum(_holds_clocks(table, each) for each in (name, name.removesuffix("_part"))) != 1:
            del table.columns[name]
    if not any(_holds_clocks(table, field) for field in TIMES):
        table.columns.pop("date", None)


def _holds_clocks(table: Table, field: str) -> bool:
    first = next(filter(None, table.cells(field)), "")
    return parse_clock(first.lower().rstrip("apm. ")) is not None


def _is_total(last: Row, others: Sequence[Row]) -> bool:
    """Summed times look like one more job. A job may be called "total" too, so the sum is checked."""
    if not others or not TOTAL.fullmatch(next(filter(None, last.cells))):
        return False
    for field in last.columns.keys() - {"id", "date", "demand", "profit"}:
        with suppress(InputError):
            total = last.number(field)
            if total and math.isclose(total, sum(row.number(field) or 0 for row in others), rel_tol=1e-3):
                return True
    return False


def _from_benchmark(sheet: Sheet) -> JobRows | None:
    """First the count and the capacity; then id, start, end and demand for each job."""
    lines = [(number, " ".join(cells).split()) for number, cells in enumerate(sheet.rows, 1) if any(cells)]
    if len(lines) < 2 or len(lines[1][1]) != 4:
        return None
    (top, head), *body = lines
    if not 2 <= len(head) <= 4 or not all(cell.isdecimal() and len(cell) < 30 for cell in head):
        return None
    count, capacity = int(head[0]), int(head[1])
    place = f"{sheet.place}, row {top}"
    check_limit(count, MAX_JOBS, "jobs", place)
    if count != len(body) or not 1 <= capacity <= MAX_GROOMING_FACTOR:
        raise InputError(
            f"{place}: a benchmark file begins with its count of jobs and a capacity of 1 to "
            f"{MAX_GROOMING_FACTOR:,}, but this gives {count} and {capacity}, and {len(body):,} rows follow; "
            "mend it or, if it is a table, add a header row such as id,start,end,demand"
        )
    rows = [Row(cells, _BENCHMARK, f"{sheet.place}, row {number}") for number, cells in body]
    for row in rows:
        if len(row.cells) != 4:
            raise InputError(f"{row.place}: has {len(row.cells)} values; give id, start, end and demand")
    return JobRows(rows, capacity)

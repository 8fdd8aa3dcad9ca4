"""Writing and reading the schedule file."""

import json
from collections.abc import Iterator
from dataclasses import fields
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from grooming.outputs.saved import as_document, saved_data
from grooming.outputs.schedules.document import FORMAT, VERSION, ScheduleDocument
from grooming.scheduling.times import Time, parse_clock, parse_date, time_text
from grooming.scheduling.timetable import RejectedJob, ScheduledJob, Timetable
from grooming.scheduling.verify import timetable_faults
from grooming.verify.errors import InvalidPlan
from grooming_topologies.errors import InputError

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=time_text).encode
_LISTS = "rejected", "jobs"


def schedule_json(timetable: Timetable) -> Iterator[str]:
    """Yield the schedule file in pieces. Each job has a line, so schedules can be edited and compared."""
    head: dict[str, object] = {"format": FORMAT, "version": VERSION}
    head |= {
        key: getattr(timetable, key) for key in ScheduleDocument.model_fields if key not in (*head, *_LISTS)
    }
    yield "{\n" + ",\n".join(f' "{key}": {_encode(value)}' for key, value in head.items())
    for key in _LISTS:
        yield f',\n "{key}": ['
        for number, job in enumerate(getattr(timetable, key)):
            entry = {f.name: value for f in fields(job) if (value := getattr(job, f.name)) is not None}
            yield "," * bool(number) + "\n  " + _encode(entry)
        yield "\n ]" if getattr(timetable, key) else "]"
    yield "\n}\n"


def write_schedule(timetable: Timetable, path: Path) -> None:
    """Write the schedule file."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        file.writelines(schedule_json(timetable))


def read_schedule(path: Path) -> Timetable:
    """Return the timetable in a file. Raises `InvalidPlan` if it breaks a rule."""
    document = as_document(saved_data(path, "schedule", VERSION), path, "schedule", ScheduleDocument)
    forms: set[object] = set()
    jobs = []
    for number, entry in enumerate(document.jobs):
        values: dict[str, Any] = dict(entry)
        for key in "start", "end", "release", "deadline":
            if values[key] is not None:
                values[key] = _time(values[key], forms, f"{path}, jobs[{number}].{key}")
        jobs.append(ScheduledJob(**values))
    timetable = Timetable(
        jobs=tuple(jobs),
        rejected=tuple(RejectedJob(**dict(entry)) for entry in document.rejected),
        notices=tuple(document.notices),
        **document.model_dump(exclude={"format", "version", "notices", *_LISTS}),
    )
    if faults := timetable_faults(timetable):
        raise InvalidPlan(str(path), faults)
    return timetable


def _time(value: float | str, forms: set[object], place: str) -> Time:
    """Read a time, which must be comparable with those whose `forms` have been seen."""
    time: Time | None
    if not isinstance(value, str):
        time = value
    elif (seconds := parse_clock(value)) is not None and seconds < 10**13:
        time = timedelta(microseconds=round(seconds * 10**6))
    elif (time := parse_date(value)) is None:
        raise InputError(f"{place}: {value[:60]!r} is not a time; write it like 2027-03-01T14:30:00")
    forms.add(
        (type(time), isinstance(time, datetime) and not time.tzinfo) if isinstance(value, str) else float
    )
    if len(forms) > 1:
        raise InputError(f"{place}: is not written like the times before it; write every time in one way")
    return time

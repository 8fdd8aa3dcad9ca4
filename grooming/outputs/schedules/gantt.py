"""The Gantt chart: a band for each machine, shaded while it is busy, with each job's bar and window."""

import heapq
import warnings
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from pathlib import Path
from typing import NamedTuple

from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from grooming.busytime.jobs import Job, busy_intervals
from grooming.outputs.schedules.screen import verdict
from grooming.outputs.text import printable
from grooming.scheduling.times import Time, time_text
from grooming.scheduling.timetable import Timetable
from grooming_topologies.wording import counted

_JOB, _BUSY, _WINDOW, _RULE = "#1f6fb2", "#fbe3b6", "#444444", "#bbbbbb"
_STYLE = {"font.size": 9, "svg.fonttype": "none", "text.parse_math": False, "text.usetex": False}
_ROW_EACH_UP_TO = 50  # jobs; past that they share lanes
_WIDTH, _LANE, _TALLEST = 11, 0.24, 14  # inches


class _Bar(NamedTuple):
    opens: float
    closes: float
    start: float
    end: float
    label: str


def write_gantt(timetable: Timetable, path: Path) -> None:
    """Write the chart as SVG, PNG or PDF."""
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        gantt(timetable).savefig(path, dpi=150)


def gantt(timetable: Timetable) -> Figure:
    """Return the chart. With few jobs, each has a row and a name."""
    machines = _bars(timetable)
    named = len(timetable.jobs) <= _ROW_EACH_UP_TO
    bands = {number: [[bar] for bar in bars] if named else _lanes(bars) for number, bars in machines.items()}
    rows = sum(len(lanes) + 0.5 for lanes in bands.values()) or 1
    lane = min(_LANE if named else _LANE / 2, _TALLEST / rows)
    figure = Figure(figsize=(_WIDTH, 1.7 + max(0.6, lane * rows)), layout="constrained")
    axes = figure.add_subplot()
    _draw(axes, bands, lane, named=named)
    axes.set_ylim(rows, 0)
    _time_axis(axes, timetable)

    title = f"{counted(len(timetable.jobs), 'job')} on {counted(timetable.machines, 'machine')}"
    title += f" of capacity {timetable.capacity}" + f"; {len(timetable.rejected):,} rejected" * bool(
        timetable.rejected
    )
    axes.set_title(printable(f"{title}\nBusy time {verdict(timetable)}"), loc="left")
    keys: list[Patch | Line2D] = [Patch(color=_JOB, label="job"), Patch(color=_BUSY, label="machine busy")]
    if any(job.release is not None for job in timetable.jobs):
        keys.append(Line2D([0, 1], [0, 0], color=_WINDOW, linewidth=0.8, label="window"))
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _bars(timetable: Timetable) -> dict[int, list[_Bar]]:
    """Each machine's bars, in order of time."""
    machines = defaultdict(list)
    with_demands = any(job.demand > 1 for job in timetable.jobs)
    for job in sorted(timetable.jobs, key=lambda job: (job.machine, job.start)):
        opens = job.start if job.release is None else job.release
        closes = job.end if job.deadline is None else job.deadline
        name = " ".join(printable(job.id).split())
        label = (name if len(name) <= 30 else name[:29] + "…") + f" ×{job.demand}" * with_demands
        machines[job.machine].append(_Bar(_x(opens), _x(closes), _x(job.start), _x(job.end), label))
    return machines


def _lanes(bars: Sequence[_Bar]) -> list[list[_Bar]]:
    """The fewest lanes in which no two windows overlap."""
    lanes: list[list[_Bar]] = []
    taken: list[tuple[float, int]] = []
    free: list[int] = []
    for bar in sorted(bars):
        while taken and taken[0][0] <= bar.opens:
            heapq.heappush(free, heapq.heappop(taken)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lanes[free[0]].append(bar)
        heapq.heappush(taken, (bar.closes, heapq.heappop(free)))
    return lanes


def _draw(axes: Axes, bands: dict[int, list[list[_Bar]]], lane: float, *, named: bool) -> None:
    """Draw the bands from the top down. A lane is 1 high on the axis, and `lane` inches on the page."""
    busy, placed, edges = [], [], [0.0]
    for lanes in bands.values():
        top, bottom = edges[-1], edges[-1] + len(lanes) + 0.5
        edges.append(bottom)
        placed += [(top + 0.75 + row, bar) for row, bars in enumerate(lanes) for bar in bars]
        periods = busy_intervals(Job("", bar.start, bar.end) for bars in lanes for bar in bars)
        busy += [_box(start, end, top, bottom) for start, end in periods]
    left, right = _extent([bar for _, bar in placed])
    crowded, line = len(placed) > 2000, min(0.8, 6 * lane)
    boxes = [_box(bar.start, bar.end, y - 0.33, y + 0.33) for y, bar in placed]
    windows = [
        line
        for y, bar in placed
        if (bar.opens, bar.closes) != (bar.start, bar.end)
        for line in (
            ((bar.opens, y), (bar.closes, y)),
            *(((x, y - 0.25), (x, y + 0.25)) for x in (bar.opens, bar.closes) if not crowded),
        )
    ]
    axes.add_collection(PolyCollection(busy, facecolors=_BUSY, linewidths=0, rasterized=crowded))
    axes.add_collection(
        LineCollection(windows, colors=_WINDOW, linewidths=line, rasterized=crowded, zorder=2)
    )
    # A white edge parts jobs that touch, but would swallow a bar that is only a few dots long.
    edge = [
        "white" if not named and bar.end - bar.start > (right - left) / 200 else _JOB for _, bar in placed
    ]
    axes.add_collection(
        PolyCollection(
            boxes, facecolors=_JOB, edgecolors=edge, linewidths=line / 3, rasterized=crowded, zorder=3
        )
    )
    axes.set_xlim(left, right)
    if len(bands) <= 100:
        axes.hlines(edges[1:-1], 0, 1, _RULE, linewidth=0.6, transform=axes.get_yaxis_transform())

    middles = {number: (edges[k] + edges[k + 1]) / 2 for k, number in enumerate(bands)}
    shown: dict[float, str] = {}
    for number, y in middles.items():
        if not shown or (y - next(reversed(shown))) * lane >= 0.15:
            shown[y] = str(number)
    axes.set_yticks(list(shown), list(shown.values()))
    axes.set_ylabel("machine")
    if named:
        names = axes.secondary_yaxis("right")
        names.set_yticks([y for y, _ in placed], [bar.label for _, bar in placed])
        names.tick_params(length=0)
    axes.tick_params(axis="y", length=0)


def _extent(bars: Sequence[_Bar]) -> tuple[float, float]:
    """The times to show: the windows, but not so far that the jobs shrink to nothing."""
    first, last = min((bar.start for bar in bars), default=0), max((bar.end for bar in bars), default=1)
    reach = 4 * (last - first)
    left = max(first - reach, min((bar.opens for bar in bars), default=first))
    right = min(last + reach, max((bar.closes for bar in bars), default=last))
    margin = max((right - left) / 100, abs(right) * 1e-12)
    return left - margin, right + margin


def _time_axis(axes: Axes, timetable: Timetable) -> None:
    sample = timetable.jobs[0].start if timetable.jobs else 0
    axes.grid(axis="x", color=_RULE, linewidth=0.4, alpha=0.6)
    if isinstance(sample, datetime):
        _date_axis(axes, sample.tzinfo)
    elif isinstance(sample, timedelta):
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_formatter(
            lambda x, _: time_text(timedelta(seconds=round(x * 3600))).removesuffix(":00")
        )
        axes.set_xlabel("time of day")
    else:
        axes.set_xlabel(printable(f"time ({timetable.time_unit})") if timetable.time_unit else "time")


def _date_axis(axes: Axes, zone: tzinfo | None) -> None:
    # The margin must not reach past the calendar.
    low, high = axes.get_xlim()
    axes.set_xlim(max(low, _x(datetime(1, 1, 3))), min(high, _x(datetime(9999, 12, 29))))
    locator = dates.AutoDateLocator(tz=zone)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=zone))  # type: ignore[no-untyped-call]
    axes.set_xlabel(f"time ({zone})" if zone else "time")


def _box(left: float, right: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _x(time: Time) -> float:
    """A time as a place on the axis: matplotlib's days, hours since midnight, or the number itself."""
    if isinstance(time, datetime):
        return float(dates.date2num(time))  # type: ignore[no-untyped-call]
    return time / timedelta(hours=1) if isinstance(time, timedelta) else float(time)

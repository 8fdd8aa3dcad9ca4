"""Scheduling algorithms as planning algorithms, which speak of lightpaths."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import wraps

from grooming.busytime import Job, NotApplicable, Schedule
from grooming.busytime.classes import InputClass, OutsideClass
from grooming.busytime.jobs import LEAST
from grooming.busytime.windows import Workload
from grooming.model.colouring.plan import Grouping, Problem
from grooming.reductions.line import line_jobs

Planner = Callable[[Problem], Grouping]
Scheduler = Callable[[Workload[Job]], Schedule]

_SAMPLED_FROM = 2_000
_SAMPLE = 12

_REASONS: dict[InputClass, str] = {
    "equal": "it needs lightpaths of equal units, and lightpaths {} and {} differ",
    "clique": "it needs a link that all lightpaths use, and lightpaths {} and {} share none",
    "one-sided": "it needs all lightpaths to leave one site by one link, and lightpaths {} and {} do not",
    "proper": "it needs that no lightpath lies within a longer one, and lightpath {} lies within {}",
    "laminar": "it needs any two lightpaths to be nested or apart, and lightpaths {} and {} partly overlap",
}
_WORDS = {"busy time": "span", "busy intervals": "segments", "jobs": "lightpaths", "machines": "wavelengths"}


class LeastSpan(Grouping):
    """A grouping that is proved to light the fewest links."""


def for_lightpaths(plan: Planner) -> Planner:
    """Put an algorithm's refusals and guarantee in an engineer's words, and make it refuse quickly."""

    @wraps(plan)
    def run(problem: Problem) -> Grouping:
        paths = problem.lightpaths
        try:
            if len(paths) > _SAMPLED_FROM:
                # Any part of an input of a class is of that class, so a few lightpaths can rule it out.
                plan(replace(problem, lightpaths=paths[:: len(paths) // _SAMPLE]))
            grouping = plan(problem)
        except OutsideClass as error:
            raise NotApplicable(_REASONS[error.needed].format(*error.witnesses)) from None
        except NotApplicable as error:
            raise NotApplicable(_optical(str(error))) from None
        if grouping.guarantee is None:
            return grouping
        kind = LeastSpan if grouping.guarantee == LEAST else Grouping
        routes = ", on these routes" if problem.settings.routes > 1 else ""
        return kind(grouping.groups, _optical(grouping.guarantee) + routes)

    return run


def on_line(schedule: Scheduler) -> Planner:
    """Return the planner that schedules the lightpaths of a path, or of a ring with an unused link."""

    @for_lightpaths
    def plan(problem: Problem) -> Grouping:
        jobs = line_jobs(problem.component, problem.lightpaths)
        result = schedule(Workload(jobs, problem.settings.grooming_factor, problem.settings.budget))
        return grouping_of(problem, result.machines, result.guarantee)

    return plan


def grouping_of(problem: Problem, machines: Iterable[Sequence[Job]], guarantee: str | None) -> Grouping:
    """Return the groups of the lightpaths whose jobs share a machine."""
    position = {path.id: number for number, path in enumerate(problem.lightpaths)}
    return Grouping([[position[job.id] for job in machine] for machine in machines], guarantee)


def _optical(text: str) -> str:
    for word, optical in _WORDS.items():
        text = text.replace(word, optical)
    return text

"""One entry of the registry of algorithms."""

from collections.abc import Callable
from dataclasses import dataclass, field

from grooming.busytime.jobs import Job, Schedule
from grooming.busytime.windows import FlexibleJob, Workload
from grooming.model.colouring.plan import Grouping, Problem


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """An algorithm, with what the literature says of it.

    `plan` groups lightpaths, `schedule` places fixed jobs and `schedule_flexible` jobs with windows.
    Each raises `NotApplicable` outside its class. An `online` algorithm takes its input in order
    and never revises a choice. A `budgeted` one needs a budget. One that is `costly` is run by
    `auto` only on small inputs.
    """

    name: str
    input_class: str = "any"
    guarantee: str = "none"
    running_time: str = ""
    source: str = ""
    online: bool = False
    budgeted: bool = False
    costly: bool = False
    plan: Callable[[Problem], Grouping] | None = None
    schedule: Callable[[Workload[Job]], Schedule] | None = None
    schedule_flexible: Callable[[Workload[FlexibleJob]], Schedule] | None = None
    # Only an `Optimiser` sets these, so they are no part of the plugin interface.
    searches: bool = field(default=False, init=False, repr=False)
    proves: bool = field(default=False, init=False, repr=False)
    searches_schedules: bool = field(default=False, init=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Optimiser(Algorithm):
    """An entry with no function of its own: it takes the best of the others' plans, and `searches` on.

    One that `proves` then solves a MIP. One that `searches_schedules` serves `grooming schedule` too.
    """

    searches: bool = True
    proves: bool = False
    searches_schedules: bool = False

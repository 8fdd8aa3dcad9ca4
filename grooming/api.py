"""What the commands do, as functions, and the results that they return."""

from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack, cast, overload

from grooming.model import forecast as forecast_model
from grooming.model.colouring import plan as colouring
from grooming.model.equipment import plan as equipment_model
from grooming.model.failures import Failure
from grooming.model.plans import AnyPlan
from grooming.outputs.forecast import forecast_screen, yearly_paths
from grooming.outputs.formats import kind_of, write
from grooming.outputs.plan_file.file import read_plan
from grooming.outputs.schedules.file import read_schedule
from grooming.outputs.schedules.screen import schedule_screen
from grooming.outputs.screens.plan import plan_screen
from grooming.outputs.view import view_of
from grooming.planning.choice import choose, engine_of, protected
from grooming.planning.inputs import DemandSource, File, NetworkSource, read
from grooming.planning.live.extension import extend_plan
from grooming.planning.live.forecast import forecast_plans
from grooming.planning.live.growth import yearly_demands, yearly_rate
from grooming.planning.live.inventory import plan_from_inventory
from grooming.planning.pipeline import Trial, announce, make_plan, trials
from grooming.planning.protection.failing import plan_failures
from grooming.planning.rules import ExtensionRules, ForecastRules, ModelRules, Rules
from grooming.registry import find
from grooming.scheduling import timetable
from grooming.scheduling.dates import DateOrder
from grooming.scheduling.pipeline import make_timetable
from grooming.scheduling.sources import JobSource
from grooming.solving.effort import Effort, Progress
from grooming.verify.errors import InvalidPlan
from grooming.verify.plans import find_faults
from grooming_adapters.usage import ColumnChoice, SheetChoice
from grooming_topologies.errors import InputError


class _Savable:
    def summary(self: Any) -> str:
        """Return the screen that `grooming plan` prints."""
        return plan_screen(view_of(self))

    def save(self: Any, path: File) -> None:
        """Write the plan file (.json), or the report, table or map that the path's ending asks for."""
        write(self, path, kind_of(self))

    def _repr_html_(self: Any) -> str:
        from grooming.outputs.report.templates import summary_html

        return summary_html(view_of(self))


class Plan(colouring.Plan, _Savable):
    """A wavelength for each lightpath, and the equipment that this takes. docs/api.md lists its parts."""


class EquipmentPlan(equipment_model.EquipmentPlan, _Savable):
    """Optical channels, and the circuits that ride them. docs/api.md lists its parts."""


class Forecast(forecast_model.Forecast):
    """A plan for each year, and what each spends. docs/api.md lists its parts."""

    def summary(self) -> str:
        """Return the screen that `grooming forecast` prints."""
        return forecast_screen(self)

    def save(self, path: File) -> None:
        """Write the report (.html), or else each year's plan in the format that the ending asks for."""
        if not (paths := yearly_paths(Path(path), len(self.years))):
            write(self, path, "forecast")
        for year, each in zip(self.years, paths, strict=False):
            write(year.plan, each, kind_of(year.plan))


class Timetable(timetable.Timetable):
    """A machine and a start for each job. docs/scheduling.md lists its parts."""

    def summary(self) -> str:
        """Return the screen that `grooming schedule` prints."""
        return schedule_screen(self)

    def save(self, path: File) -> None:
        """Write the schedule file (.json), a table (.csv) or a Gantt chart (.svg, .png or .pdf)."""
        write(self, path, "schedule")


# The keywords that the overloads below have in common.
class _Search(TypedDict, total=False):
    time_limit: float | None
    seed: int
    progress: Progress | None


class _Comparing(_Search, ModelRules): ...


class _Planning(_Comparing, total=False):
    live: File | None
    algorithm: str


class _Extending(_Search, ExtensionRules, total=False):
    drop: Iterable[str]
    add_spare: Iterable[str]
    algorithm: str


_Demands = DemandSource | None
# Only a file says which model it holds. This is typed as the default one, and `isinstance` finds the other.
_Saved: TypeAlias = Plan | Any


@overload
def plan(
    network: NetworkSource, demands: _Demands = None, *, equipment: None = None, **rest: Unpack[_Planning]
) -> Plan: ...
@overload
def plan(
    network: NetworkSource, demands: _Demands = None, *, equipment: File, **rest: Unpack[_Planning]
) -> EquipmentPlan: ...
def plan(
    network: NetworkSource,
    demands: _Demands = None,
    *,
    live: File | None = None,
    algorithm: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **rules: Unpack[Rules],
) -> Plan | EquipmentPlan:
    """Return a verified plan: an `EquipmentPlan` if `equipment` names a catalogue, and else a `Plan`.

    `network` is a file, several files, a NetworkX graph, a `Network`, or what `read` returns.
    `demands` is a file, or `Demand`s, or (source, target[, count]) tuples. With no demands anywhere,
    each connected pair of sites gets one.

    `live` is a table of the circuits that are lit already. The demands are then added to those, as by
    `extend`, and with no demands the plan is of those alone.
    """
    chosen, effort = find(algorithm), Effort(time_limit, seed, progress)
    reading = read(network, demands, live=live)
    engine, asked, notices = choose(reading, rules, or_all_pairs=reading.inventory is None)
    if reading.inventory is not None:
        return _public(plan_from_inventory(reading.inventory, engine, asked, chosen, effort, notices))
    return _public(make_plan(engine, asked, chosen, effort, notices))


@overload
def extend(plan: Plan, demands: _Demands = None, **rest: Unpack[_Extending]) -> Plan: ...
@overload
def extend(plan: EquipmentPlan, demands: _Demands = None, **rest: Unpack[_Extending]) -> EquipmentPlan: ...
@overload
def extend(plan: File, demands: _Demands = None, **rest: Unpack[_Extending]) -> _Saved: ...
def extend(
    plan: Plan | EquipmentPlan | File,
    demands: _Demands = None,
    *,
    drop: Iterable[str] = (),
    add_spare: Iterable[str] = (),
    algorithm: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **rules: Unpack[ExtensionRules],
) -> Plan | EquipmentPlan:
    """Return the plan with `drop` released and the demands added. Nothing that is lit moves.

    Each that `add_spare` names gets a spare on a diverse route. The plan's own rules apply, except those
    given here. The result's `extension` says what to buy.
    """
    if unknown := rules.keys() - ExtensionRules.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    live: Any = plan if isinstance(plan, AnyPlan) else load_plan(plan)
    names, spares = ([ids] if isinstance(ids, str) else list(map(str, ids)) for ids in (drop, add_spare))
    if demands is None and not names and not spares:
        raise InputError("there is nothing to change; give --demands, --drop or --add-spare")
    engine: Any = engine_of(live, rules)
    chosen, effort = find(algorithm), Effort(time_limit, seed, progress)
    reading = read(live.network, demands)
    asked, unused = protected(reading.demands, rules, live.carried, spares=bool(spares))
    announce(unused)
    notices = (*reading.demand_notices, *unused)
    return _public(extend_plan(live, engine, asked, names, chosen, effort, notices, add_spare=spares))


def forecast(
    plan: EquipmentPlan | File,
    demands: _Demands = None,
    *,
    growth: float | str | None = None,
    years: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **rules: Unpack[ForecastRules],
) -> Forecast:
    """Return a plan for each year from 1. Each builds on the last, and nothing that is lit moves.

    The plan's traffic grows by `growth` a year, as in 0.3 or "30%", and each of the `demands` is added in
    its own `year`. The total spend is never above that of `extend`, year by year.
    """
    if unknown := rules.keys() - ForecastRules.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    start = plan if isinstance(plan, AnyPlan) else load_plan(plan)
    if not isinstance(start, equipment_model.EquipmentPlan):
        raise InputError("a forecast prices each year's order, so it needs a plan made with --equipment")
    given = cast(ExtensionRules, rules)
    reading = read(start.network, demands)
    added, assumed = yearly_demands(start, reading.demands, yearly_rate(growth), years)
    announce(assumed)
    if rules.get("protect"):
        added = [[replace(each, protection=each.protection or True) for each in year] for year in added]
    effort, notices = Effort(time_limit, seed, progress), (*reading.demand_notices, *assumed)
    found = forecast_plans(start, engine_of(start, given), added, effort, notices)
    public = tuple(replace(year, plan=EquipmentPlan(**_fields(year.plan))) for year in found.years)
    return Forecast(**_fields(replace(found, years=public)))


@overload
def compare(
    network: NetworkSource, demands: _Demands = None, *, equipment: None = None, **rest: Unpack[_Comparing]
) -> list[Trial[Plan]]: ...
@overload
def compare(
    network: NetworkSource, demands: _Demands = None, *, equipment: File, **rest: Unpack[_Comparing]
) -> list[Trial[EquipmentPlan]]: ...
def compare(
    network: NetworkSource,
    demands: _Demands = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **rules: Unpack[Rules],
) -> list[Trial[Any]]:
    """Return (name, plan, seconds) for each algorithm that applies or, with `equipment`, each switching.

    The arguments are as for `plan`.
    """
    effort = Effort(time_limit, seed, progress)
    reading = read(network, demands)
    if reading.inventory is not None:
        raise InputError("`compare` plans from nothing, so it cannot keep what is live; use `plan`")
    engine, asked, notices = choose(reading, rules)
    if rules.get("equipment"):  # every kind is shown, so no demand is refused for want of switching
        engine = engine.with_settings(switching="otn")
    if rules.get("switching"):
        announce(unused := ["--switching was not used: a comparison shows every kind"])
        notices = (*notices, *unused)
    found = trials(engine, asked, effort, notices)
    return [Trial(name, _public(plan), seconds) for name, plan, seconds in found]


def load_plan(path: File) -> _Saved:
    """Return a saved `Plan` or `EquipmentPlan`, verified. Raises `InvalidPlan` if it breaks a rule."""
    return _public(read_plan(Path(path)))


def check(plan: Plan | EquipmentPlan | File) -> list[str]:
    """Return a sentence for each rule that a plan, or a plan file, breaks."""
    if isinstance(plan, AnyPlan):
        return find_faults(plan)
    try:
        load_plan(plan)
    except InvalidPlan as error:
        return list(error.faults)
    return []


def failures(plan: Plan | EquipmentPlan | File, fail: Iterable[str] | str = ()) -> list[Failure]:
    """Return what the failure of each single link, risk group and site loses, worst first.

    With `fail`, return one entry: what those named lose if they all fail at once.
    """
    return plan_failures(plan if isinstance(plan, AnyPlan) else load_plan(plan), fail)


def schedule(
    jobs: JobSource,
    *,
    g: int | None = None,
    algorithm: str = "auto",
    budget: float | None = None,
    machines: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
    date_order: DateOrder | None = None,
) -> Timetable:
    """Return a verified schedule of little busy time, on machines that each run `g` at once.

    `jobs` is a file, or a list of (start, end) pairs or of dicts with a table's columns as keys.
    With a `budget` of busy time, the jobs of most profit are run and the others rejected.
    Raises `NoSchedule` if the jobs could not be put on `machines` machines.
    """
    effort = Effort(time_limit, seed, progress)
    found = make_timetable(
        jobs, g, algorithm, budget, machines, effort, columns=columns, sheet=sheet, date_order=date_order
    )
    return Timetable(**_fields(found))


def load_schedule(path: File) -> Timetable:
    """Return a saved schedule, verified. Raises `InvalidPlan` if it breaks a rule."""
    return Timetable(**_fields(read_schedule(Path(path))))


def _public(plan: AnyPlan) -> Plan | EquipmentPlan:
    if isinstance(plan, colouring.Plan):
        return Plan(**_fields(plan)).knowing(plan.segments)
    return EquipmentPlan(**_fields(plan))


def _fields(result: Any) -> dict[str, Any]:
    return {field.name: getattr(result, field.name) for field in fields(result)}

"""From lists of values to the scenarios of a study."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from grooming.model.settings import Architecture, EquipmentSettings, Settings
from grooming.model.study import Failure, Point, Scenario, Study
from grooming.planning.choice import choose
from grooming.planning.equipment.catalogues import read_equipment
from grooming.planning.inputs import NetworkSource, load
from grooming.planning.rules import Rules, equipment_settings_from, settings_from
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming_adapters.loading import accounted
from grooming_adapters.reading import Reading
from grooming_adapters.usage import ColumnChoice, SheetChoice, Usage
from grooming_topologies.errors import InputError
from grooming_topologies.limits import check_limit

MAX_SCENARIOS = 100_000


@dataclass(frozen=True)
class Lists:
    """The values to combine. None stands for what `grooming plan` does without the flag."""

    demands: Sequence[Path | None] = (None,)
    growth: Sequence[float] = (1,)
    g: Sequence[int | None] = (None,)
    reach_km: Sequence[float | None] = (None,)
    reach_hops: Sequence[int | None] = (None,)
    equipment: Sequence[Path | None] = (None,)
    switching: Sequence[Architecture | None] = (None,)


def design(
    network: NetworkSource,
    lists: Lists,
    rules: Rules,
    algorithm: str = "auto",
    effort: Effort | None = None,
    **reading_keywords: Any,
) -> Study:
    """Return the study of every combination. A demand file that cannot be read fails only its scenarios."""
    find(algorithm)
    effort = effort or Effort()
    check_limit(prod(map(len, vars(lists).values())), MAX_SCENARIOS, "scenarios", "the study")
    catalogues = {each: read_equipment(each).catalogue if each else None for each in lists.equipment}
    if rules.get("minimize") is None and any(each and each.has_real_parts for each in catalogues.values()):
        rules = rules | Rules(minimize="order")  # for every catalogue, or they could not be ranked
    alternatives = [
        rules | Rules(g=g, reach_km=km, reach_hops=hops, switching=switching)
        for g, km, hops, switching in product(lists.g, lists.reach_km, lists.reach_hops, lists.switching)
    ]
    every_settings = dict.fromkeys(
        (equipment, equipment_settings_from(each, catalogue) if catalogue else settings_from(each))
        for equipment, catalogue in catalogues.items()
        for each in alternatives
    )
    reading, traffics = _read(network, lists.demands, **reading_keywords)
    study = Study(reading.network, next(iter(every_settings))[1], notices=list(reading.notices))
    for file, traffic in traffics.items():
        chosen = {}
        if isinstance(traffic, Reading):
            study.notices += [f"{file}: {text}" if file else text for text in traffic.demand_notices]
            chosen = {each: choose(traffic, rules | Rules(equipment=each)) for each in lists.equipment}
        for growth, (equipment, settings) in product(dict.fromkeys(lists.growth), every_settings):
            study.points.append(point := _point(file, growth, equipment, settings))
            if isinstance(traffic, Failure):
                study.outcomes[point] = traffic
                continue
            engine, demands, _ = chosen[equipment]
            study.scenarios[point] = Scenario(
                network=engine.network,
                demands=demands,
                growth=growth,
                settings=settings,
                catalogue=getattr(engine, "catalogue", None),
                line_system=getattr(engine, "line_system", None),
                algorithm=algorithm,
                time_limit=effort.time_limit,
                seed=effort.seed,
            )
    return study


def _point(
    file: Path | None, growth: float, equipment: Path | None, settings: Settings | EquipmentSettings
) -> Point:
    rules = settings.model_dump()
    g, km, hops = (rules.get(key) for key in ("grooming_factor", "reach_km", "reach_hops"))
    return Point(str(file or ""), growth, g, km, hops, str(equipment or "") or None, rules.get("switching"))


def _read(
    network: NetworkSource,
    files: Sequence[Path | None],
    columns: ColumnChoice | None = None,
    sheet: SheetChoice | None = None,
    **keywords: Any,
) -> tuple[Reading, dict[Path | None, Reading | Failure]]:
    """Return the network, and its demands by file. A `--column` or `--sheet` need match only one file."""
    usage = Usage(columns, sheet)
    reading = load(network, None, usage, **keywords)
    traffics: dict[Path | None, Reading | Failure] = {}
    for file in dict.fromkeys(files):
        try:
            traffics[file] = load(reading, file, usage, **keywords)
        except InputError as error:
            # A mistyped name is mended sooner than it is waited for.
            if len(files) == 1 or not (file and file.exists()):
                raise
            warnings.warn(f"{file} will fail, and the other files be planned: {error}", stacklevel=1)
            traffics[file] = Failure.of(error)
    return accounted(reading, usage), traffics

"""Taking a study to its end, with the figures so far kept on disk so that it can be resumed."""

import hashlib
import json
import logging
import os
import warnings
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import asdict, replace
from importlib.metadata import entry_points
from pathlib import Path

from grooming import __version__
from grooming.model.study import Figures, Point, Scenario, Study
from grooming.solving.stages import stage
from grooming.studies.cluster import on_cluster
from grooming.studies.processes import on_this_machine

_LARGE = "network", "demands", "catalogue", "line_system"


class Journal:
    """A line of JSON for each planned scenario, under a digest of all that its result depends on."""

    def __init__(self, path: Path, scenarios: Mapping[Point, Scenario]) -> None:
        self.path, self.writable = path, True
        self._keys = _keys(scenarios)

    def recall(self) -> dict[Point, Figures]:
        """Return the figures that an earlier run found for these very scenarios."""
        known = {}
        with suppress(OSError), self.path.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, TypeError, KeyError):  # cut short by a kill
                    key, figures = json.loads(line)
                    known[key] = Figures(**figures)
        return {point: known[key] for point, key in self._keys.items() if key in known}

    def record(self, point: Point, figures: Figures) -> None:
        """Add a scenario. A disk that refuses it costs only the chance to resume."""
        try:
            with self.path.open("a", encoding="ascii") as file:
                # The line break comes first, to end any line that was cut short.
                file.write("\n" + json.dumps([self._keys[point], asdict(figures)]))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            if self.writable:
                warnings.warn(
                    f"{self.path}: cannot be written ({error.strerror}), so the study cannot be resumed",
                    stacklevel=1,
                )
            self.writable = False

    def discard(self) -> None:
        """Remove the file."""
        with suppress(OSError):
            self.path.unlink()


def _keys(scenarios: Mapping[Point, Scenario]) -> dict[Point, str]:
    plugins = entry_points(group="grooming.algorithms")
    code = __version__, sorted((entry.value, entry.dist.version if entry.dist else "") for entry in plugins)
    inputs: dict[object, str] = {}  # the large parts, digested once for each demand file and catalogue
    keys = {}
    for point, scenario in scenarios.items():
        if (files := (point.demands, point.equipment)) not in inputs:
            demands = [replace(demand, origin="") for demand in scenario.demands]
            inputs[files] = _digest(scenario.network, demands, scenario.catalogue, scenario.line_system)
        rest = {name: value for name, value in vars(scenario).items() if name not in _LARGE}
        keys[point] = _digest(code, inputs[files], rest)
    return keys


def _digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()


def run(study: Study, journal: Journal, scheduler: str | None) -> None:
    """Give each scenario its outcome: the journal's, or one from this machine's cores or a cluster's."""
    if earlier := journal.recall():
        study.outcomes.update(earlier)
        logging.getLogger("grooming").info(
            f"resuming from {journal.path}, with {len(earlier):,} of {len(study.points):,} scenarios done"
        )
    outcomes = on_this_machine(study.pending) if scheduler is None else on_cluster(study.pending, scheduler)
    with closing(outcomes), stage("Planning scenarios", len(study.points)) as progress:
        progress.done, progress.detail = len(study.outcomes), "Ctrl-C keeps those done."
        for point, outcome in outcomes:
            if isinstance(outcome, Figures):
                journal.record(point, outcome)
            study.outcomes[point] = outcome
            progress.advance()

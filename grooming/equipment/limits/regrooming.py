"""Grooming again, briefly, while a design is brought within a limit."""

from dataclasses import dataclass, replace

from grooming.equipment.groom import improve
from grooming.equipment.task import Design, EquipmentTask
from grooming.solving.effort import Effort

_SHARE_OF_EFFORT = 0.05


@dataclass(frozen=True)
class Regroom:
    """Each call takes a small share of the plan's `effort`, and builds on an earlier design."""

    effort: Effort

    def searching(self, task: EquipmentTask, *starts: Design) -> Design:
        """Return a design from a short search."""
        with self.effort.share(_SHARE_OF_EFFORT) as part:
            return improve(task, part, starts, work=_SHARE_OF_EFFORT)

    def quickly(self, task: EquipmentTask, start: Design) -> Design:
        """Return a design from no search."""
        return improve(task, replace(self.effort, time_limit=0), [start])

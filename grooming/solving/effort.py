"""How hard to search."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from grooming_topologies.errors import InputError

# Called with the share of the work done, the best cost so far and the lower bound.
Progress = Callable[[float, float, float], None]


@dataclass
class Effort:
    """With no `time_limit`, a fixed amount of work, whose result depends on `seed` alone.

    `work` is the share of that amount to do. The search ends early on Ctrl-C, and sets `interrupted`
    so that callers with more to do can stop too. If `cost_only`, no time goes on choosing among equal plans.
    """

    time_limit: float | None = None
    seed: int = 0
    progress: Progress | None = None
    threads: int | None = None
    interrupted: bool = False
    work: float = 1.0
    cost_only: bool = False

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 <= self.time_limit < math.inf:
            raise InputError(f"--time-limit is {self.time_limit:g}; give 0 or more seconds")

    @property
    def searches(self) -> bool:
        """Whether to search at all."""
        return self.time_limit != 0 and not self.interrupted

    @contextmanager
    def share(self, part: float) -> Iterator["Effort"]:
        """Yield the effort for one stage of several, with its part of the time limit."""
        stage = replace(self, time_limit=self.time_limit and self.time_limit * part)
        yield stage
        self.interrupted |= stage.interrupted

    @property
    def cores(self) -> int:
        """How many threads to run."""
        return self.threads or usable_cores()


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

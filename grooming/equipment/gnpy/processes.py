"""Running many propagations, in a process for each core. GNPy is Python, so threads would take turns."""

import multiprocessing
import sys
import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from typing import Any

from grooming.equipment.gnpy.propagation import Reception, Simulator
from grooming.solving.processes import follow_parent

Job = tuple[Sequence[Sequence[str]], Any]  # the uids of paths from one site, and GNPy's request

# Fewer elements than this are passed in about the time that processes take to start.
_LEAST_ELEMENTS = {"fork": 300, "spawn": 5000}

_simulator: Simulator


def receptions(
    simulator: Simulator, jobs: Sequence[Job], cores: int
) -> Generator[list[Reception], None, None]:
    """Yield the receptions of each job, in order."""
    done, method = 0, _start_method()
    elements = sum(len(path) for paths, _ in jobs for path in paths)
    if method and cores > 1 and elements >= _LEAST_ELEMENTS[method]:
        context = multiprocessing.get_context(method)
        pool = ProcessPoolExecutor(min(cores, len(jobs), 60), context, _start, (simulator,))
        try:
            with suppress(BrokenExecutor, OSError):  # what is left is then done here
                with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of forking
                    results = pool.map(_receive, jobs)
                for reception in results:
                    done += 1
                    yield reception
        finally:
            pool.shutdown(cancel_futures=True)
    for job in jobs[done:]:
        yield simulator.receive(*job)


def _start_method() -> str | None:
    if multiprocessing.parent_process():  # a study's worker, and the study uses every core
        return None
    if sys.platform == "linux":
        return "fork"
    # A spawned process runs the main script again, which a user's script may not expect.
    is_script = hasattr(sys.modules["__main__"], "__file__") and "grooming.cli" not in sys.modules
    return None if is_script else "spawn"


def _start(simulator: Simulator) -> None:
    global _simulator
    _simulator = simulator
    follow_parent()


def _receive(job: Job) -> list[Reception]:
    return _simulator.receive(*job)

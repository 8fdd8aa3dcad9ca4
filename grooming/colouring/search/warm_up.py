"""Loading the kernels before the clock starts, and compiling them the first time."""

import subprocess
import sys
from contextlib import suppress
from functools import cache

import numpy as np

from grooming.colouring.bounds import Bounds
from grooming.colouring.lp.dive import fix, remainder_of
from grooming.colouring.lp.rows import Rows
from grooming.colouring.lp.solver import SegmentLP
from grooming.colouring.search.annealing import anneal_bins
from grooming.colouring.search.instance import Encoding
from grooming.colouring.task import Solution, Task
from grooming.model.settings import Settings
from grooming.solving.allowance import Allowance
from grooming.solving.compiler import compiling
from grooming.solving.effort import Effort, usable_cores
from grooming_topologies.demands import Lightpath
from grooming_topologies.generators import path_network

_TASK = Task(path_network(3), Settings(), [Lightpath("1", ("n0", "n1", "n2"))])


def warm_up(effort: Effort) -> None:
    """Make the kernels ready. Ctrl-C meanwhile calls the search off."""
    try:
        _run_each_kernel()
    except KeyboardInterrupt:
        effort.interrupted = True


@cache
def _run_each_kernel() -> None:
    others: list[subprocess.Popen[bytes]] = []

    def compile_lp_elsewhere() -> None:
        """Numba compiles on one core. Should this process fail, the LP is compiled here after all."""
        if usable_cores() > 1:
            command = [sys.executable, "-P", "-c", f"import {__name__} as w\nwith w.compiling(): w._run_lp()"]
            with suppress(OSError):
                others.append(subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    with compiling(compile_lp_elsewhere):
        instance = Encoding(_TASK).in_segments(Solution(_TASK, _TASK.lightpaths).on([1]))
        anneal_bins(instance, instance.paths, np.zeros(1, np.int32), slack=0, work=0, temperature=1, seed=0)
        for process in others:
            process.wait()
        _run_lp()


def _run_lp() -> None:
    lp, clock = SegmentLP(Rows(Bounds(_TASK), _TASK.weights), seed=0), Allowance(0, timed=False)
    lp.step(clock)
    fix(lp, remainder_of(lp), 1, clock)

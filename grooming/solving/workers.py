"""The threads of one search, with its allowance of time, its progress and Ctrl-C."""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort

Result = TypeVar("Result")

# A fixed amount of work is always dealt among this many, or the result would depend on the cores.
_COUNT_WITH_NO_TIME_LIMIT = 2
# A thread that returns from a kernel waits this long for one that runs Python. The default is ten times more.
_SWITCH_SECONDS = 5e-4


class Workers:
    """Runs `count` jobs side by side. `cost` and `bound` are what the progress shows."""

    def __init__(self, effort: Effort, seconds: float, threads: ThreadPoolExecutor) -> None:
        timed = effort.time_limit is not None
        self.allowance = Allowance(seconds, timed=timed)
        self.count = effort.cores if timed else _COUNT_WITH_NO_TIME_LIMIT
        self.rng = np.random.default_rng(effort.seed % 2**63)
        self.cost = self.bound = 0.0
        self._progress, self._threads = effort.progress, threads
        self._used = self._charged = 0.0  # by all the jobs so far

    @property
    def slowness(self) -> float:
        """The seconds that a nominal second of work has taken, or 1 if they are what is counted."""
        return self._used / self._charged if self.allowance.timed and self._charged else 1.0

    def restart(self, seconds: float) -> Allowance:
        """Begin a new allowance, for a stage that has its own."""
        self.allowance = Allowance(seconds, timed=self.allowance.timed, stop=self.allowance.stop)
        return self.allowance

    def seed(self) -> int:
        """Return the next seed for a job."""
        return int(self.rng.integers(2**62))

    def show(self, cost: float, bound: float) -> None:
        """Report the progress."""
        self.cost, self.bound = cost, bound
        if self._progress:
            self._progress(self.allowance.done, cost, bound)

    def together(self, jobs: Sequence[Callable[[Allowance], Result]], allowance: Allowance) -> list[Result]:
        """Run the jobs in what is left of an allowance, and return their results in order."""
        rounds = math.ceil(len(jobs) / self.count)
        seconds, used, charged = allowance.left / rounds, [0.0], [0.0]

        def run(job: Callable[[Allowance], Result]) -> Result:
            own = Allowance(seconds, timed=allowance.timed, stop=allowance.stop)
            result = job(own)
            used.append(own.used)
            charged.append(own.charged)
            return result

        futures = [self._threads.submit(run, job) for job in jobs]
        while True:
            unfinished = wait(futures, timeout=0.1).not_done
            self.show(self.cost, self.bound)
            if not unfinished:
                break
        allowance.charge(rounds * max(used))
        self._used, self._charged = self._used + sum(used), self._charged + sum(charged)
        return [future.result() for future in futures]


@contextmanager
def workers_for(effort: Effort, seconds: float) -> Iterator[Workers]:
    """Yield the workers of a search of so many seconds. Within the block, a first Ctrl-C only ends it."""
    with ThreadPoolExecutor(effort.cores) as threads:
        workers = Workers(effort, max(seconds, 1e-3), threads)

        theirs = sys.getswitchinterval()
        sys.setswitchinterval(min(theirs, _SWITCH_SECONDS))
        try:
            with ended_by_ctrl_c(effort, workers.allowance.stop):
                yield workers
        finally:
            sys.setswitchinterval(theirs)
            workers.allowance.stop.set()


class _CtrlC:
    """Handles a first Ctrl-C, by ending the searches under way."""

    def __init__(self) -> None:
        self.searches: list[tuple[Effort, threading.Event]] = []

    def __call__(self, *_: object) -> None:
        for effort, stop in self.searches:
            effort.interrupted = True
            stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def ended_by_ctrl_c(effort: Effort, stop: threading.Event | None = None) -> Iterator[None]:
    """Within the block, a first Ctrl-C only interrupts the effort and sets `stop`. It may nest."""
    found = signal.getsignal(signal.SIGINT) if threading.current_thread() is threading.main_thread() else None
    handler = found if isinstance(found, _CtrlC) else _CtrlC()
    handler.searches.append((effort, stop or threading.Event()))
    if ours := found is signal.default_int_handler:
        signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        handler.searches.pop()
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)

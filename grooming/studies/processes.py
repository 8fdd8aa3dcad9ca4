"""Planning scenarios on this machine, in a process for each core.

The standard pools fail every task, or wait for ever, when one process dies. Here each process has
a pipe of its own and one scenario at a time, so a death is that scenario's alone.
"""

import multiprocessing
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from grooming.model.study import Failure, Outcome, Point, Scenario
from grooming.registry import algorithms, find
from grooming.solving.effort import Effort, usable_cores
from grooming.solving.processes import follow_parent
from grooming.studies.scenario import plan_scenario

_MOST_ON_WINDOWS = 60  # it waits on at most 63 handles at once, some of them Python's own


def on_this_machine(scenarios: Mapping[Point, Scenario]) -> Generator[tuple[Point, Outcome], None, None]:
    """Yield each outcome as it comes. A scenario whose process dies is tried once more."""
    searching = [
        each for each in scenarios.values() if each.time_limit != 0 and find(each.algorithm).searches
    ]
    _compile_once(searching)
    waiting, crashed = deque(scenarios), set[Point]()
    most = min(usable_cores(), _MOST_ON_WINDOWS) if sys.platform == "win32" else usable_cores()
    workers: dict[object, _Worker] = {}
    busy: dict[_Worker, Point] = {}
    try:
        while waiting or busy:
            while len(workers) < min(most, len(busy) + len(waiting)):
                worker = _Worker()
                workers[worker.pipe] = worker
            for worker in workers.values():
                if waiting and worker not in busy:
                    busy[worker] = waiting.popleft()
                    worker.give(scenarios[busy[worker]])
            for pipe in wait([worker.pipe for worker in busy]):
                point = busy.pop(workers[pipe])
                if outcome := workers[pipe].outcome():
                    yield point, outcome
                    continue
                ending = workers.pop(pipe).stop()
                if point in crashed:
                    yield point, Failure(f"its process died twice ({ending}); it may need more memory")
                else:
                    crashed.add(point)
                    waiting.append(point)
    finally:
        for worker in workers.values():
            worker.stop()


def _compile_once(scenarios: Sequence[Scenario]) -> None:
    """Fill the cache with the kernels that the scenarios use, or every worker would compile them."""
    from grooming.colouring.search.warm_up import warm_up
    from grooming.equipment.search.run import compile_kernels

    effort = Effort()
    if any(each.catalogue is None for each in scenarios):
        warm_up(effort)
    if any(each.catalogue is not None for each in scenarios):
        compile_kernels(lighting=True)
    if effort.interrupted:
        raise KeyboardInterrupt


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,))
        # Inherited, so that Ctrl-C cannot catch the worker while it starts.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()

    def give(self, scenario: Scenario) -> None:
        with suppress(OSError):  # it has died, as `outcome` will find
            self.pipe.send(scenario)

    def outcome(self) -> Outcome | None:
        """Return the outcome, or None if the process has died."""
        try:
            reply: tuple[Outcome, list[str]] = self.pipe.recv()
        except (EOFError, OSError):
            return None
        outcome, messages = reply
        for message in messages:
            warnings.warn(message, stacklevel=1)
        return outcome

    def stop(self) -> str:
        """End the process, and return how it ended."""
        self._process.kill()
        self._process.join()
        self.pipe.close()
        status = self._process.exitcode or 0
        return f"signal {-status}" if status < 0 else f"exit status {status}"


def _serve(pipe: Connection) -> None:
    follow_parent()
    os.dup2(2, 1)  # what a plugin prints must not spoil the table or the JSON
    with warnings.catch_warnings(action="ignore"):  # the parent has warned of plugins that do not load
        algorithms()
    with suppress(EOFError, OSError):
        while True:
            with warnings.catch_warnings(record=True) as caught:
                outcome = plan_scenario(pipe.recv())
            pipe.send((outcome, [str(warning.message) for warning in caught]))

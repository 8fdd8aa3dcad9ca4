"""Showing the stage under way, on standard error."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from grooming.cli.console import notice, set_status
from grooming.solving.effort import Progress
from grooming.solving.stages import Stage, stage, under_way


@dataclass(frozen=True)
class ProgressParams:
    """When progress is shown, in seconds. A terminal has one line, rewritten. A file or a pipe has a few."""

    refresh: float = 0.1
    terminal_after: float = 0.5  # the age at which a stage is shown, so that short ones do not flicker
    log_after: float = 2.0
    log_every: float = 20.0  # between lines on one stage


PARAMS = ProgressParams()
_BAR_WIDTH = 20


@contextmanager
def showing_stages() -> Iterator[None]:
    """Within the block, a thread shows the innermost stage that has lasted long enough."""
    ended, terminal = threading.Event(), sys.stderr.isatty()
    after = PARAMS.terminal_after if terminal else PARAMS.log_after

    def follow() -> None:
        due: dict[str, float] = {}
        any_due = 0.0  # stages that begin together come of age together, and one line will do
        with suppress(OSError):  # nobody reads standard error any more
            while not ended.wait(PARAMS.refresh):
                now = time.monotonic()
                shown = next((each for each in reversed(under_way()) if now - each.began >= after), None)
                if terminal:
                    line = _line(shown, now, bar=True) if shown else ""
                    set_status(line[: shutil.get_terminal_size().columns - 1])
                elif shown and now >= max(any_due, due.get(shown.name, 0)):
                    notice(_line(shown, now, bar=False), kind="progress")
                    any_due, due[shown.name] = now + after, now + PARAMS.log_every

    thread = threading.Thread(target=follow, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        set_status("")


@contextmanager
def search_progress() -> Iterator[Progress]:
    """Run the block as a stage, and yield the function to which its searches report."""
    with stage("Planning") as planning:

        def update(done: float, cost: float, bound: float) -> None:
            if done < 1:
                planning.name, planning.total, planning.done = "Searching", 1.0, done
                planning.detail = f"best {cost:,.10g}, bound {bound:,.10g}. Ctrl-C keeps it." * bool(cost)
            else:  # what follows may be another plan, of which these figures say nothing
                planning.name, planning.total, planning.detail = "Planning", None, ""

        yield update


def _line(shown: Stage, now: float, *, bar: bool) -> str:
    parts = [shown.name, f"{now - shown.began:.0f} s"]
    if shown.total:
        share = min(1.0, shown.done / shown.total)
        parts.append(
            f"{shown.done:,.0f} of {shown.total:,}" if isinstance(shown.total, int) else f"{share:.0%}"
        )
        if bar:
            parts[0] += f" [{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}]"
    return ", ".join(parts) + f"; {shown.detail}" * bool(shown.detail)

"""The least time that holds every window's job: Khandekar et al.'s dynamic program.

The longest job is placed first. Whatever fits beside it is then free, and each other job is bound to
its left or to its right, which gives two independent smaller problems. A job may have a penalty for
which it can be left out; that is how moldable jobs are expressed.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grooming.busytime.jobs import Interval, NotApplicable, busy_intervals
from grooming.busytime.windows import Window, independent_parts

AFFORDABLE_STEPS = 30_000_000  # a few seconds
_OVERHEAD = 25  # the steps that a subproblem costs, beside one for each job looked at
_SAMPLED_FROM = 500
_GOLDEN = (math.sqrt(5) - 1) / 2


class _Problem(NamedTuple):
    """Hold `jobs`, longest first, when all time outside [left, right) is already paid for."""

    left: float
    right: float
    jobs: tuple[int, ...]


_NOTHING = _Problem(0, 0, ())


def least_span(
    windows: Sequence[Window], penalties: Sequence[float] | None = None, steps: int = AFFORDABLE_STEPS
) -> list[Interval]:
    """Return disjoint intervals, in order, of least length plus penalties of the jobs they cannot hold.

    With no penalties, every job is held. Exact, in O(n^6) time at worst and far less as a rule.
    Raises `NotApplicable` if it needs more than `steps`, early where a sample foretells that.
    Source: Khandekar et al., Theorem 17 and Lemma 21.
    """
    if penalties is None and all(window.latest_start == window.release for window in windows):
        return busy_intervals(window.run("", window.release) for window in windows)
    intervals = _solved(tuple(windows), tuple(penalties or [math.inf] * len(windows)), steps)
    if intervals is None:
        raise NotApplicable(f"its dynamic program would take too long on these {len(windows):,} windows")
    return list(intervals)


@lru_cache(maxsize=1)  # several algorithms start from the same answer, or the same refusal
def _solved(windows: tuple[Window, ...], penalties: tuple[float, ...], steps: int) -> list[Interval] | None:
    if len(windows) >= _SAMPLED_FROM:
        # The work grows at least as fast as the input, so a tenth of it foretells a refusal.
        order, tenth = sorted(range(len(windows)), key=lambda job: windows[job].release), len(windows) // 10
        for sample in order[4 * tenth : 5 * tenth], order[::10]:
            if _within(steps // 8, [windows[k] for k in sample], [penalties[k] for k in sample]) is None:
                return None
    return _within(steps, windows, penalties)


def _within(steps: int, windows: Sequence[Window], penalties: Sequence[float]) -> list[Interval] | None:
    table = _Table(windows, penalties, steps)
    try:
        placed = [pair for part in independent_parts(windows) for pair in table.placements(part)]
    except _OutOfSteps:
        return None
    return busy_intervals(windows[job].run("", start) for job, start in placed)


class _OutOfSteps(Exception):
    pass


class _Table:
    """The solved subproblems: for each, its cost and where its longest job starts, if it is held."""

    def __init__(self, windows: Sequence[Window], penalties: Sequence[float], steps: int) -> None:
        self.windows = windows
        self.penalties = penalties
        self.steps_left = steps
        self.release = [window.release for window in windows]
        self.deadline = [window.deadline for window in windows]
        self.latest_start = [window.latest_start for window in windows]
        self.earliest_end = [window.earliest_end for window in windows]
        self.solved: dict[_Problem, tuple[float, float | None]] = {_NOTHING: (0, None)}

    def placements(self, jobs: list[int]) -> list[tuple[int, float]]:
        """Return the jobs that an optimum pays for, with their starts."""
        # Scattering the ties halves a run of equal jobs, where their own order would peel them off singly.
        jobs = sorted(jobs, key=lambda job: (-self.windows[job].duration, job * _GOLDEN % 1))
        pending = [self._problem(-math.inf, math.inf, jobs)]
        self._solve(pending[0])
        placed = []
        while pending:
            problem = pending.pop()
            if not problem.jobs:
                continue
            start = self.solved[problem][1]
            if start is None:
                pending.append(self._without_longest(problem))
            else:
                placed.append((problem.jobs[0], start))
                pending += self._before(problem, start), self._after(problem, start)
        return placed

    def _solve(self, problem: _Problem) -> None:
        # An explicit stack, since subproblems nest as deep as there are jobs.
        stack = [self._best(problem)]
        while stack:
            needed = next(stack[-1], None)
            if needed is None:
                stack.pop()
            else:
                stack.append(self._best(needed))

    def _cost(self, problem: _Problem) -> Generator[_Problem, None, float]:
        if problem not in self.solved:
            yield problem
        return self.solved[problem][0]

    def _best(self, problem: _Problem) -> Iterator[_Problem]:
        """Solve a problem, yielding each subproblem that must be solved first."""
        longest = problem.jobs[0]
        first, last = self.release[longest], self.latest_start[longest]
        duration = self.windows[longest].duration
        # Lemma 18: a job starts at its release, or with a busy period that some job's deadline forces.
        starts = sorted(
            {first, *(u for job in problem.jobs if first < (u := self.latest_start[job]) <= last)}
        )
        own = [min(start + duration, problem.right) - max(start, problem.left) for start in starts]

        best, choice = math.inf, None
        if self.penalties[longest] < math.inf:
            best = self.penalties[longest] + (yield from self._cost(self._without_longest(problem)))
        # The left part's cost grows with the start and the right part's shrinks, and `own` is concave.
        # So the ends of a range of starts bound all of it, and most ranges are never opened.
        before = yield from self._cost(self._before(problem, starts[0]))
        after = yield from self._cost(self._after(problem, starts[-1]))
        ranges = [(0, len(starts) - 1, before, after)]
        while ranges:
            low, high, before, after = ranges.pop()
            bound = before + min(own[low], own[high]) + after
            if bound >= best:
                continue
            if low == high:
                best, choice = bound, starts[low]
                continue
            middle = (low + high) // 2
            early = low, middle, before, (yield from self._cost(self._after(problem, starts[middle])))
            late = middle + 1, high, (yield from self._cost(self._before(problem, starts[middle + 1]))), after
            ranges += (late, early) if early[2] + early[3] < late[2] + late[3] else (early, late)
        self.solved[problem] = best, choice

    def _before(self, problem: _Problem, start: float) -> _Problem:
        if start <= problem.left:
            return _NOTHING
        self._spend(problem)
        latest = self.latest_start
        return self._problem(problem.left, start, [job for job in problem.jobs[1:] if latest[job] < start])

    def _after(self, problem: _Problem, start: float) -> _Problem:
        end = start + self.windows[problem.jobs[0]].duration
        if end >= problem.right:
            return _NOTHING
        self._spend(problem)
        earliest = self.earliest_end
        return self._problem(end, problem.right, [job for job in problem.jobs[1:] if earliest[job] > end])

    def _without_longest(self, problem: _Problem) -> _Problem:
        self._spend(problem)
        return self._problem(problem.left, problem.right, problem.jobs[1:])

    def _problem(self, left: float, right: float, jobs: Sequence[int]) -> _Problem:
        if not jobs:
            return _NOTHING
        # An edge that no job can reach is pulled in, so that equal problems are solved once.
        left = max(left, min(map(self.release.__getitem__, jobs)))
        right = min(right, max(map(self.deadline.__getitem__, jobs)))
        return _Problem(left, right, tuple(jobs))

    def _spend(self, problem: _Problem) -> None:
        self.steps_left -= _OVERHEAD + len(problem.jobs)
        if self.steps_left < 0:
            raise _OutOfSteps

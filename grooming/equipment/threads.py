"""Sharing the effort among the searches and the bound."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from grooming.equipment.bounds.proof import LowerBound
from grooming.equipment.loading import NOTHING, Loading, cheapest
from grooming.equipment.search import Search
from grooming.equipment.traffic import Traffic
from grooming.solving.allowance import Allowance
from grooming.solving.compiler import compiling
from grooming.solving.effort import Effort
from grooming.solving.workers import Workers, workers_for
from grooming_topologies.network import SWITCHING_LEVELS, Switching

Job = Callable[[Allowance], Loading]


@dataclass(frozen=True)
class WorkParams:
    """The fixed amount of work, in seconds for each search, by the steps of all the circuits' routes."""

    seconds: float = 5.0
    at_steps: int = 50_000
    growth: float = 0.4  # the power of the steps by which it grows
    seconds_a_step: float = 0.003  # at most, which tiny tasks are held to
    run_length: float = 4.0  # under a time limit, each search is at least so many times as long
    most_runs: int = 8  # of each thread
    lone_proof_share: float = 0.3  # of a time limit, when there is only one thread


PARAMS = WorkParams()


class Proof:
    """The bound on what the new circuits add."""

    def __init__(self, traffic: Traffic) -> None:
        self._bound, self._lit = LowerBound(traffic.task), traffic.task.lit_total
        self.compile, self.final = self._bound.compile, self._bound.final

    @property
    def bound(self) -> float:
        return self._bound.value - self._lit

    def strengthen(self, allowance: Allowance, ceiling: float) -> None:
        """Raise the bound."""
        self._bound.strengthen(allowance, lambda: ceiling)


@dataclass
class Run:
    """Searches from the best of the caller's `starts` and the `firsts`, beside the `proof` if there is one.

    `clock` is what is left of any time limit. With none, `work` scales the fixed amount.
    """

    traffic: Traffic
    firsts: Sequence[Loading]
    starts: Sequence[Loading]
    proof: Proof | None
    effort: Effort
    clock: Allowance
    work: float

    def __post_init__(self) -> None:
        steps, p = int(self.traffic.steps.sum()), PARAMS
        self._seconds = self.work * min(
            p.seconds * (steps / p.at_steps) ** p.growth, p.seconds_a_step * steps
        )
        self._timed, self._least = self.effort.time_limit is not None, cheapest(self.firsts).cost
        self._lit_cost = self.traffic.in_service.totals.cost
        self._workers: Workers

    def best(self, architectures: Sequence[Switching]) -> Loading:
        """Return the best loading under any architecture. With a time limit, only the first is tried."""
        searches = [
            Search(self.traffic, each, self._note) for each in architectures[: 1 if self._timed else None]
        ]
        proving, left = self.proof is not None and not self.proof.final, self.clock.left
        with compiling():
            for search in searches:
                search.compile()
            if self.proof and proving:
                self.proof.compile()
        with workers_for(self.effort, left if self._timed else self._seconds) as self._workers:
            workers, jobs = self._workers, list[Job]()
            if self._timed and searches:
                jobs += [
                    partial(self._timed_search, searches[0], workers.seed()) for _ in range(workers.count)
                ]
                jobs[-1] = partial(self._prove_then, jobs[-1]) if proving else jobs[-1]
            else:
                jobs += [partial(self._fixed_search, search, search is searches[0]) for search in searches]
                jobs += [self._prove] if proving else []
            self._note(math.inf)
            return cheapest(
                workers.together(jobs, Allowance(left, timed=self._timed, stop=workers.allowance.stop))
            )

    def _search(self, search: Search, allowance: Allowance, seed: int) -> Loading:
        gently = bool(self.starts) and self.work < 1
        return search.improved([*self.starts, *self.firsts], allowance, seed, gently=gently)

    def _fixed_search(self, search: Search, shown: bool, given: Allowance) -> Loading:
        """Search with a seed and work that depend on nothing else in the run.

        So a run repeats exactly the searches of a run under a lower architecture, and cannot be dearer.
        """
        own = Allowance(
            self._seconds, timed=False, stop=given.stop, whole=self._workers.allowance if shown else None
        )
        rng = np.random.default_rng([self.effort.seed % 2**63, SWITCHING_LEVELS.index(search.switching)])
        return self._search(search, own, int(rng.integers(2**62)))

    def _timed_search(self, search: Search, seed: int, given: Allowance) -> Loading:
        """Search again and again if there is time: on a small task, that beats one long search."""
        runs = int(min(PARAMS.most_runs, max(1, given.left / (PARAMS.run_length * self._seconds))))
        found = []
        if runs == PARAMS.most_runs:  # a short one first, which may meet the bound
            found.append(self._search(search, Allowance(self._seconds, timed=False, stop=given.stop), seed))
        for left in range(runs, 0, -1):
            if given.left or not found:
                found.append(self._search(search, given.part(1 / left), seed + left))
        return cheapest(found)

    def _prove_then(self, job: Job, given: Allowance) -> Loading:
        alone = self._workers.count == 1
        self._prove(given.part(PARAMS.lone_proof_share if alone else 1))
        return job(given) if given.left or alone else NOTHING

    def _prove(self, given: Allowance) -> Loading:
        assert self.proof
        self.proof.strengthen(
            given if given.timed else Allowance(math.inf, timed=False, stop=given.stop), math.inf
        )
        self._note(math.inf)
        return NOTHING

    def _note(self, cost: float) -> None:
        """Show a cost that was reached. With a time limit, end the run once it meets the bound."""
        self._least, bound = min(self._least, cost), self.proof.bound if self.proof else 0.0
        self._workers.cost, self._workers.bound = self._lit_cost + self._least, self._lit_cost + bound
        if self._timed and self._least <= bound * (1 + 1e-12):
            self._workers.allowance.stop.set()

"""Sharing the effort among the searches and the bound."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple, get_args

import numpy as np

from grooming.equipment.bounds.proof import LowerBound
from grooming.equipment.design import Design
from grooming.equipment.optical import without_spares
from grooming.equipment.reach import DistanceReach
from grooming.equipment.search.annealer import Annealer
from grooming.equipment.search.lighting import LinkChoice
from grooming.equipment.search.problem import Tables
from grooming.equipment.search.tuning import (
    ADD_DROP,
    ADD_DROP_MOVES,
    CARD_MOVES,
    MOVES,
    ON_CARDS,
    PLACING,
    SEARCH,
    SWITCHED,
    SWITCHED_MOVES,
)
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import Circuit
from grooming.model.result import services
from grooming.model.settings import Architecture, EquipmentSettings
from grooming.solving.allowance import Allowance
from grooming.solving.compiler import compiling
from grooming.solving.effort import Effort
from grooming.solving.workers import Workers, workers_for
from grooming_topologies.network import SWITCHING_LEVELS, Link, Network, Route, Site

_ARCHITECTURES: tuple[Architecture, ...] = get_args(Architecture)
Routing = Mapping[str, Route]


class Found(NamedTuple):
    """The best design, its `price`, and the ids of the circuits that it leaves out only for the budget.

    `unswitched` is the total of the same circuits with no switching, if that was searched for too.
    """

    design: Design
    price: float
    over_budget: set[str]
    unswitched: float | None
    tables: Tables | None = None


@dataclass
class Search:
    """Searches from the best of the `starts` and a first design of its own, beside the `bound` if given.

    Given the tables of an `earlier` search, it goes on with a frequency for each channel.
    With `unswitched`, it also looks for the best design without switching, where that is affordable.
    """

    task: EquipmentTask
    effort: Effort
    starts: Sequence[Design] = ()
    bound: LowerBound | None = None
    budget: float | None = None
    only_starts: bool = False
    earlier: Tables | None = None
    unswitched: bool = False

    def __post_init__(self) -> None:
        self.task = without_spares(self.task)
        task, p = self.task, SEARCH
        self._new = [circuit for circuit in task.circuits if not circuit.rides]
        hops: float = sum(len(circuit.route) - 1 for circuit in self._new)
        hops *= p.free_routes_factor if task.longest_km or task.catalogue.cards else 1
        seconds = min(p.seconds * (hops / p.at_hops) ** p.growth, p.seconds_a_hop * hops)
        least = min(p.least_seconds_with_cards, p.seconds_a_small_run * len(self._new))
        self._seconds = self.effort.work * max(seconds, least if task.catalogue.cards else 0)
        self._timed, self._links = self.effort.time_limit is not None, LinkChoice(task)
        self._preparing = threading.Lock()
        self._prepared: tuple[Tables, list[Routing]] | None = (self.earlier, []) if self.earlier else None
        self._placing = self.earlier is not None
        self._least, self._first_bound = math.inf, self.bound.value if self.bound else -math.inf
        self._workers: Workers

    def run(self, seconds: float) -> Found:
        """Return the best design found in so many seconds, or else with the fixed amount of work."""
        own, effort = self.task.settings.switching, self.effort
        bounding = self.bound is not None and not self.bound.final and effort.searches
        compile_kernels(lighting=self._links.applies)
        if self.bound and bounding:
            with compiling():
                self.bound.compile()
        # With no time limit, a run repeats the searches of the architectures below, and so is never dearer.
        below = list(_ARCHITECTURES[: _ARCHITECTURES.index(own)])
        if self._placing:
            below = []
        elif self._timed or effort.cost_only or self.task.settings.minimize == "order":
            below = below[: self.unswitched and self._seconds <= SEARCH.baseline_share * seconds]
        elif not self.unswitched and not self.task.lit:
            below = below[1:]
        with workers_for(effort, seconds if self._timed else self._seconds) as self._workers:
            workers, jobs = self._workers, list[Callable[[Allowance], list[tuple[str, Annealer]]]]()
            if effort.interrupted:
                workers.allowance.stop.set()
            if self._timed:
                count = workers.count if effort.searches else 1
                jobs += [partial(self._timed_runs, below[: not k], workers.seed()) for k in range(count)]
                jobs[-1] = partial(self._bound_then, jobs[-1]) if bounding else jobs[-1]
            else:
                jobs += [partial(self._fixed_run, each) for each in (own, *below[::-1])]
                jobs[1:1] = [self._strengthen] * bounding
            whole = Allowance(seconds, timed=self._timed, stop=workers.allowance.stop)
            runs = [run for some in workers.together(jobs, whole) for run in some]
        return self._found(runs)

    def strengthen_alone(self, ceiling: float) -> None:
        """Spend the effort on the bound of a plan with this total."""
        if self.bound and not self.bound.final and self.effort.searches and self._new:
            with compiling():
                self.bound.compile()
            self._least = ceiling
            with workers_for(self.effort, self.effort.time_limit or 1) as self._workers:
                self._workers.together([self._strengthen], self._workers.allowance)

    def _found(self, runs: Sequence[tuple[str, Annealer]]) -> Found:
        _, best = min(runs, key=lambda run: run[1].best)
        design, price, left_out = best.design(), best.price, best.left_out
        rivals = [each.price for kind, each in runs if kind == "none" and each.left_out == left_out]
        over_budget = set()
        if self.budget is not None:
            best.limit_to(math.inf)
            best.complete(left_out)
            over_budget = {circuit.id for circuit in left_out} - {circuit.id for circuit in best.left_out}
        name = "search" if self.effort.searches else "cheapest-insertion"
        return Found(
            replace(design, algorithm=name), price, over_budget, min(rivals, default=None), best.tables
        )

    def _fixed_run(self, switching: Architecture, given: Allowance) -> list[tuple[str, Annealer]]:
        """Search with a seed and an amount of work that depend on nothing else in the run."""
        is_shown = switching == self.task.settings.switching and not self._timed
        own = Allowance(
            self._seconds, timed=False, stop=given.stop, whole=self._workers.allowance if is_shown else None
        )
        rng = np.random.default_rng([self.effort.seed % 2**63, _ARCHITECTURES.index(switching)])
        few = len(self._new) <= SEARCH.few_circuits
        count = max(1, round(self._seconds / SEARCH.seconds_a_small_run)) if few else 1
        return [(switching, self._best_of(count, switching, own, int(rng.integers(2**62))))]

    def _best_of(self, count: int, switching: Architecture, allowance: Allowance, seed: int) -> Annealer:
        """Return the best of so many runs, or of fewer if one meets the bound."""
        best = self._annealed(switching, allowance.part(1 / count), seed)
        for left in range(count - 1, 0, -1):
            if allowance.left and (best.falls_short or best.price > self._first_bound * (1 + 1e-12)):
                best = min(best, self._annealed(switching, allowance.part(1 / left), seed + left), key=_total)
        return best

    def _timed_runs(
        self, below: Sequence[Architecture], seed: int, given: Allowance
    ) -> list[tuple[str, Annealer]]:
        """Search again and again if there is time: on a small task, that beats one long search."""
        own = self.task.settings.switching
        self._tables(given)
        others = [run for each in below for run in self._fixed_run(each, given)]
        count = int(min(SEARCH.most_runs, max(1, given.left / (SEARCH.run_length * self._seconds))))
        if count == SEARCH.most_runs:  # a short one first, which may meet the bound
            others += self._fixed_run(own, given)
        if given.left or not others or others[-1][0] != own:
            others.append((own, self._best_of(count, own, given, seed)))
        return others

    def _bound_then(
        self, job: Callable[[Allowance], list[tuple[str, Annealer]]], given: Allowance
    ) -> list[tuple[str, Annealer]]:
        alone = self._workers.count == 1
        self._strengthen(given.part(SEARCH.lone_bound_share if alone else 1))
        return job(given) if alone or given.left > (1 - SEARCH.bound_share) * given.seconds else []

    def _strengthen(self, given: Allowance) -> list[tuple[str, Annealer]]:
        assert self.bound
        if given.timed:
            self.bound.strengthen(given, lambda: self._least)
        else:
            self.bound.strengthen(Allowance(math.inf, timed=False, stop=given.stop), lambda: math.inf)
        self._is_proved()
        return []

    def _tables(self, given: Allowance) -> tuple[Tables, list[Routing]]:
        """Return the tables and the first routings to try. The first thread to ask makes them."""
        with self._preparing:
            if self._prepared is None:
                routings: list[Routing] = []
                if self._links.applies:
                    seconds = given.left if self._timed else self._seconds
                    part = Allowance(SEARCH.lighting_share * seconds, timed=self._timed, stop=given.stop)
                    rate = self.task.prices.rate_per_km(self._new)
                    for left, share in zip(range(len(SEARCH.rates), 0, -1), SEARCH.rates, strict=True):
                        routing = self._links.routing(
                            share * rate, part.part(1 / left), self.effort.seed + left
                        )
                        routings += [routing] * (routing not in routings)
                self._prepared = Tables(self.task, routings, self.starts), routings
            return self._prepared

    def _annealed(self, switching: Architecture, allowance: Allowance, seed: int) -> Annealer:
        """Return an annealer with the best design of one run."""
        tables, routings = self._tables(allowance)
        levels = [
            min(self.task.switching_at(site), switching, key=SWITCHING_LEVELS.index)
            for site in self.task.network.site
        ]
        switched = levels.count("otn") > levels.count("adm") + levels.count("none")
        schedule, moves = (SWITCHED, SWITCHED_MOVES) if switched else (ADD_DROP, ADD_DROP_MOVES)
        schedule, moves = (ON_CARDS, CARD_MOVES) if self.task.catalogue.cards else (schedule, moves)
        schedule = PLACING if self._placing and len(self._new) > SEARCH.few_circuits else schedule
        moves = moves if any(self.task.prices.fibre_pairs) else moves._replace(fibre=0.0)
        order = sorted(self._new, key=lambda circuit: (len(circuit.route), -circuit.gbps))
        found = self._note if switching == self.task.settings.switching else lambda _: False

        keeps_near = self.only_starts or schedule is PLACING

        def first(routing: Routing) -> Annealer:
            annealer = Annealer(
                tables, tables.problem(switching, routing, by_load=not self._placing), moves, seed
            )
            for start in self.starts:
                annealer.construct(start, order)
            if not (keeps_near and self.starts):
                annealer.construct(None, order, SEARCH.expected_fill)
                annealer.construct_rings(order, SEARCH.expected_fill)
            if annealer.left_out and not keeps_near and len({circuit.profit for circuit in order}) > 1:
                annealer.construct(None, _by_profit(self._new), SEARCH.expected_fill)
            return annealer

        trials = [first(routing) for routing in routings]
        if all(each.falls_short for each in trials):
            trials.append(first({}))
        if len(trials) > 1:
            part = allowance.part(SEARCH.trial_share)
            for k, each in enumerate(trials):
                each.anneal(part.part(1 / (len(trials) - k)), schedule, found)
        best = min(trials, key=_total)
        over_budget = self.budget is not None and best.price > self.budget
        if not self.effort.searches and (best.falls_short or over_budget):
            allowance = Allowance(
                min(self._seconds, SEARCH.mending_seconds), timed=False, stop=allowance.stop
            )
        if not found(best):
            best.anneal(allowance.part(1 if self.budget is None else 0.5), schedule, found)
        if self.budget is not None:
            best.limit_to(self.budget)
            if best.price > self.budget:
                whole, order = best.design(), _by_profit(self._new)
                best.forget()
                best.construct(whole, order)
                best.construct(None, order)
            if not found(best):
                best.anneal(allowance.part(1), schedule, found)
        return best

    def _note(self, annealer: Annealer) -> bool:
        """Show a design that was reached, and return whether it is proved to be the best."""
        if annealer.falls_short:
            self._workers.cost = annealer.price
            return False
        self._least = min(self._least, annealer.price)
        if annealer.price > (math.inf if self.budget is None else self.budget):
            return False
        return self._is_proved() or annealer.price <= self._first_bound * (1 + 1e-12)

    def _is_proved(self) -> bool:
        """Show the progress. With a time limit, end the run once a design meets the bound."""
        bound = self.bound.value if self.bound else 0.0
        self._workers.cost, self._workers.bound = self._least if self._least < math.inf else 0.0, bound
        if self._timed and self._least <= min(bound * (1 + 1e-12), self.budget or math.inf):
            self._workers.allowance.stop.set()
            return True
        return False


def _total(annealer: Annealer) -> float:
    return annealer.best


def _by_profit(circuits: Sequence[Circuit]) -> list[Circuit]:
    """Return the circuits with those first that earn most for the traffic that they put on the links."""

    def load(service: Sequence[Circuit]) -> float:
        return sum(circuit.gbps * len(circuit.route) for circuit in service)

    ranked = sorted(
        services(circuits), key=lambda each: (-sum(c.profit for c in each) / load(each), load(each))
    )
    return [circuit for service in ranked for circuit in service]


@cache
def compile_kernels(*, lighting: bool) -> None:
    """Make the kernels ready for other threads, by planning one circuit on this one."""
    network = Network((Site("a"), Site("b")), (Link("a", "b", 1.0, price=1.0),))
    modes = (Mode(name="any", gbps=1.0, reach_km=1.0, width_ghz=50.0, price=1.0),)
    settings, circuits = EquipmentSettings(minimize="order"), [Circuit("1", 1.0, ("a", "b"))]
    reach = DistanceReach(network, modes)
    task = EquipmentTask(network, settings, Catalogue(modes=modes), reach, circuits, longest_km={"1": 1.0})
    tables = Tables(task)
    with compiling():
        Annealer(tables, tables.problem("otn", {}), MOVES, 0)
        if lighting:
            LinkChoice(task).routing(1.0, Allowance(0, timed=False), 0)

"""What the integer programs have in common: the kinds of lightpath, and the score as sums of variables.

Links, turns and stretches are written as short routes, each in one of its two directions.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, partial

from grooming.colouring.bounds import SOLVER_TOLERANCE, common_step, round_up
from grooming.colouring.task import Score, Solution, Task
from grooming.model.colouring.reach import regenerations
from grooming.model.settings import Settings
from grooming.solving.allowance import Allowance
from grooming.solving.branching import Values, branch_and_bound
from grooming.solving.linear import Model
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network, Route

LOST_PROFIT, LEFT_OUT, COST, WAVELENGTHS = GOALS = range(len(Score._fields))

_MOST_ENTRIES = 1_000_000
_ENTRIES_A_SECOND = 30_000  # HiGHS gets nowhere on more
_MOST_UNTIMED_ENTRIES = 60_000  # the first LP's work cannot be counted


class TooLarge(Exception):
    """A model that is not worth building in the time left."""


@dataclass(frozen=True, eq=False)
class Kind:
    """Lightpaths that can take each other's place. `live_on` is the wavelength of those that are live."""

    routes: tuple[Route, ...]
    units: int
    profit: float
    live_on: int
    members: list[Lightpath] = field(default_factory=list)


def kinds_of(task: Task) -> list[Kind]:
    """Return the task's kinds of lightpath, the longest first."""
    kinds: dict[object, Kind] = {}
    for path in sorted(task.lightpaths, key=lambda path: (-path.hops, -path.units)):
        routes = (path.route,) if path.id in task.live else task.routes_of(path)
        key = tuple(map(either_way, routes)), path.units, path.profit, path.wavelength
        kinds.setdefault(key, Kind(*key)).members.append(path)
    return list(kinds.values())


class Formulation(ABC):
    """The plans that match a solution on the parts of the score before the `goal`, as an integer program.

    `complete` says that none of them is missing or overpriced, so that the program's bound is theirs.
    """

    complete = True

    def __init__(self, solution: Solution, goal: int, clock: Allowance) -> None:
        self.solution, self.task, self.goal = solution, solution.task, goal
        self.g = self.task.settings.grooming_factor
        self.kinds = kinds_of(self.task)
        self.kind_of = {path.id: kind for kind in self.kinds for path in kind.members}
        self.carries_all = not solution.score.left_out
        self.model = Model()
        self.sums: list[dict[int, float]] = [{} for _ in GOALS]
        self._left_out: dict[Kind, int] = {}
        self.stretches = cache(
            partial(stretches_beyond_reach, self.task.network, settings=self.task.settings)
        )
        self._clock = clock
        self.most_entries = int(
            min(_MOST_ENTRIES, _ENTRIES_A_SECOND * clock.left) if clock.timed else _MOST_UNTIMED_ENTRIES
        )

    @property
    def share(self) -> float:
        """How much of the time left this model deserves."""
        return 1.0 if self.complete else 0.5

    @abstractmethod
    def start(self) -> Counter[int] | None:
        """Return the solution as values of the subclass's variables, if it is one of the program's plans."""

    @abstractmethod
    def solutions(self, values: Values) -> Iterable[Solution]:
        """Return the plans, within every limit, that a solution leads to."""

    def solve(self, floor: float, clock: Allowance) -> tuple[Iterable[Solution], float]:
        """Return the solutions found and a bound on the goal, given that it cannot be under `floor`."""
        for goal in range(self.goal):
            self._cap(goal, self.solution.score[goal])
        if self.task.settings.budget is not None:
            self._cap(COST, self.task.settings.budget)
        step, whole = common_step(self.sums[self.goal].values())
        self.model.minimise({variable: amount / step for variable, amount in self.sums[self.goal].items()})
        found, bound = self.branch(floor / step + 1e-6, clock)
        bound = max(0.0, bound) * self.complete
        solutions = [each for values in found if values is not None for each in self.solutions(values)]
        return solutions, step * (round_up(bound) if whole else bound * (1 - SOLVER_TOLERANCE))

    def branch(self, enough: float, clock: Allowance) -> tuple[list[Values | None], float]:
        """Return the finished model's solutions and its bound. A cost of `enough` cannot be beaten."""
        found = branch_and_bound(self.model, self.first_values(), enough, clock)
        return [found.values], found.bound

    def first_values(self) -> Counter[int] | None:
        """Return the solution as values of all the variables, if it is one of the program's plans."""
        if (start := self.start()) is not None:
            lost = (self.kind_of[path.id] for path in self.solution.left_out)
            start.update(self._left_out[kind] for kind in lost if kind in self._left_out)
        return start

    def count(self, most: float = 1, *, cost: float = 0) -> int:
        """Add a variable that counts something."""
        variable = self.model.variable(upper=most, whole=True)
        if cost:
            self.sums[COST][variable] = cost
        return variable

    def carry(self, kind: Kind, carriers: Iterable[int]) -> None:
        """Require each lightpath of a kind to be counted by one of the variables, or to be left out."""
        terms = dict.fromkeys(carriers, 1)
        if not self.carries_all and not kind.live_on:
            lost = self._left_out[kind] = self.count(len(kind.members))
            terms[lost] = self.sums[LEFT_OUT][lost] = 1
            self.sums[LOST_PROFIT][lost] = kind.profit
        self.model.between(len(kind.members), len(kind.members), terms)

    def at_once(self, kind: Kind) -> int:
        """Return how many of a kind can share a link of a wavelength."""
        return min(len(kind.members), self.g // kind.units)

    def check_size(self, more: int = 0) -> None:
        """Give up if the model, with so many more entries, is too large, or if time has run out."""
        if self.model.entries + more > self.most_entries or not self._clock.left:
            raise TooLarge(f"it needs over {self.most_entries:,} coefficients")

    def placed(self, places: Iterable[tuple[Kind, Route, int]]) -> list[Lightpath]:
        """Return the task's lightpaths, with one on each (kind, route, wavelength) and the rest left out."""
        by_kind = defaultdict(list)
        for kind, route, wavelength in places:
            by_kind[kind].append((route, wavelength))
        moved = {}
        for kind, found in by_kind.items():
            for path, (route, wavelength) in zip(kind.members, found, strict=False):
                forwards = route if route[0] == path.route[0] else route[::-1]
                moved[path.id] = replace(path, route=forwards, wavelength=wavelength)
        return [moved.get(path.id, path) for path in self.task.lightpaths]

    def _cap(self, goal: int, most: float) -> None:
        if terms := self.sums[goal]:
            step, whole = common_step(terms.values())
            steps = most / step + 1e-6
            scaled = {variable: amount / step for variable, amount in terms.items()}
            self.model.at_most(math.floor(steps) if whole else steps, scaled)


def either_way(route: Route) -> Route:
    """Return the same route for either direction."""
    return min(route, route[::-1])


def parts_of(route: Route, *, links: int) -> list[Route]:
    """Return a route's parts of so many links."""
    return [either_way(route[at : at + links + 1]) for at in range(len(route) - links)]


def links_and_turns(route: Route) -> list[Route]:
    """Return a route's parts of one link, and of two."""
    return parts_of(route, links=1) + parts_of(route, links=2)


def stretches_beyond_reach(network: Network, route: Route, settings: Settings) -> list[Route]:
    """Return the parts that need a regenerator, but would not with a link less at either end."""
    found, first = [], 0
    for stop in range(3, len(route) + 1):
        if regenerations(network, route[first:stop], settings):
            while regenerations(network, route[first + 1 : stop], settings):
                first += 1
            found.append(either_way(route[first:stop]))
            first += 1
    return found

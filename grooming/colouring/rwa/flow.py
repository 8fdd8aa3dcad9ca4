"""The multicommodity flow bound on wavelengths.

Put a price on each link and site. Every plan pays at least what each lightpath's cheapest route costs, and
one wavelength holds only so much at those prices. Their ratio is a bound. A linear program finds the best
prices, but the ratio is worked out in whole numbers, so no error of the solver can lift it.
"""

import math
from collections import Counter
from collections.abc import Collection
from itertools import chain
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, eye_array, vstack

from grooming.colouring.rwa.mesh import Mesh
from grooming.colouring.task import Task
from grooming.solving.allowance import Allowance
from grooming.solving.linear import Model

Whole = NDArray[np.int64]


class FlowParams(NamedTuple):
    """How lightpaths are grouped, and how the work of routing them is counted."""

    most_groups: int = 100  # by source; the linear program mixes routings of whole groups
    round_seconds: float = 2e-3
    seconds_a_hop: float = 6e-8

    # How the linear program is solved, and how its work is counted.
    balancing: float = 0.5  # of the time, at most
    balancing_rounds: int = 150
    balancing_step: float = 1.5  # on the logarithm of a price, in the first round
    steadiness: float = 0.7  # the weight of the best prices so far in the next that are tried
    price_steps: int = 2**20  # prices are rounded to so many
    seconds_a_pivot_row: float = 8e-7


PARAMS = FlowParams()


class Limits(NamedTuple):
    """For each limit: the loads of its `links`, less `exempt`, are at most `room` for each wavelength."""

    links: csr_array
    exempt: Whole
    room: Whole

    def taken(self, loads: Whole) -> Whole:
        """Return what the loads of all groups take of each limit."""
        return np.asarray(self.links @ loads.sum(axis=0) - self.exempt)


def limits_of(task: Task, mesh: Mesh) -> Limits:
    """A wavelength lights two links of an OADM. At a ROADM, what passes takes its links in pairs."""
    step = math.gcd(*(path.units for path in task.lightpaths))
    g, links = task.settings.grooming_factor // step * step, len(mesh.ends)
    at_site = csr_array(
        (np.ones(2 * links, np.int64), (mesh.port_sites, np.arange(2 * links) // 2)),
        (len(mesh.degree), links),
    )
    ending = np.zeros(len(mesh.degree), np.int64)
    if task.settings.nodes == "oadm":
        sites, sides = np.flatnonzero(mesh.degree > 2), np.full(len(ending), 2)
    else:
        sites, sides = np.flatnonzero((mesh.degree > 2) & (mesh.degree % 2 == 1)), mesh.degree - 1
        for path in task.lightpaths:
            ending[mesh.number[path.route[0]]] += path.units
            ending[mesh.number[path.route[-1]]] += path.units
    return Limits(
        csr_array(vstack([eye_array(links, dtype=np.int64), at_site[sites]])),
        np.concatenate([np.zeros(links, np.int64), ending[sites]]),
        g * np.concatenate([np.ones(links, np.int64), sides[sites]]),
    )


class Traffic:
    """The lightpaths, in `groups`."""

    def __init__(self, task: Task, mesh: Mesh, free: Collection[str]) -> None:
        self._mesh = mesh
        ends: Counter[tuple[int, int]] = Counter()
        listed: Counter[Any] = Counter()
        for path in task.lightpaths:
            if path.id in free:
                ends[mesh.number[path.route[0]], mesh.number[path.route[-1]]] += path.units
            else:
                listed[task.routes_of(path)] += path.units
        self._free = np.array([(*pair, units) for pair, units in ends.items()], np.int64).reshape(-1, 3).T
        sources = [*self._free[0], *(mesh.number[routes[0][0]] for routes in listed)]
        group = np.unique(sources, return_inverse=True)[1] % PARAMS.most_groups
        self.groups = int(group.max()) + 1
        self._free_group, self._listed_group = group[: len(ends)], group[len(ends) :]
        self._units = np.array(list(listed.values()), np.int64)
        self._first = np.cumsum([0, *map(len, listed)])
        links = [task.network.links_on(route) for routes in listed for route in routes]
        flat = np.fromiter(chain.from_iterable(links), np.int64)
        self._routes = csr_array(
            (np.ones_like(flat), flat, np.cumsum([0, *map(len, links)])), (len(links), len(mesh.ends))
        )

    def cheapest(self, prices: Whole, clock: Allowance) -> Whole:
        """Return each group's load on each link, with every lightpath on its cheapest route."""
        mesh, hops = self._mesh, self._routes.nnz
        # Ties go to the fewest hops. Floats hold such sums exactly.
        prices = prices * len(mesh.degree) + 1 if len(mesh.degree) < 2**15 else prices
        loads = np.zeros((self.groups, len(prices)), np.int64)
        if count := len(self._units):
            owner = np.repeat(np.arange(count), np.diff(self._first))
            chosen = np.lexsort((self._routes @ prices, owner))[self._first[:-1]]
            taken = csr_array((self._units, (self._listed_group, chosen)), (self.groups, len(owner)))
            loads += (taken @ self._routes).toarray()
        if len(self._free_group):
            sources, tree = np.unique(self._free[0], return_inverse=True)
            before = mesh.trees(prices, sources)
            hops += 3 * before.size
            walking = np.stack([tree, *self._free[1:], self._free_group])
            while walking.size:
                tree, site, units, group = walking
                previous = before[tree, site]
                np.add.at(loads, (group, mesh.links_between(site, previous)), units)
                walking[1], hops = previous, hops + 2 * len(site)
                walking = walking[:, previous != sources[tree]]
        clock.charge(PARAMS.round_seconds + PARAMS.seconds_a_hop * hops)
        return loads


def flow_bound(
    task: Task, free: Collection[str], clock: Allowance, known: int = 0, enough: float = math.inf
) -> int:
    """Return a number of wavelengths that every plan needs, `known` or more. Stop once it is `enough`.

    The lightpaths that are `free` may take any route within reach, and the others those listed.
    """
    if not task.lightpaths or known >= enough or not clock.left:
        return known
    pricing = _Pricing(task, free, known)
    if not _balance(pricing, clock.part(PARAMS.balancing), enough):
        _generate_columns(pricing, clock, enough)
    return pricing.bound


class _Pricing:
    """Tries prices on the `limits`, and keeps the `best` and the `bound` that they prove."""

    def __init__(self, task: Task, free: Collection[str], known: int) -> None:
        mesh = Mesh(task)
        self.traffic, self.limits = Traffic(task, mesh, free), limits_of(task, mesh)
        self.best = np.ones(len(self.limits.room)) / self.limits.room.sum()
        self.bound, self._value = known, -math.inf

    def loads_at(self, prices: NDArray[np.float64], clock: Allowance) -> Whole:
        """Return each group's load on each link, on the cheapest routes."""
        limits = self.limits
        whole = np.round(prices / prices.max() * PARAMS.price_steps).astype(np.int64)
        loads = self.traffic.cheapest(limits.links.T @ whole, clock)
        paid, room = _dot(limits.taken(loads), whole), _dot(limits.room, whole)
        self.bound = max(self.bound, -(-paid // room))
        if paid / room > self._value:
            self.best, self._value = prices / (prices @ limits.room), paid / room
        return loads


def _balance(pricing: _Pricing, clock: Allowance, enough: float) -> bool:
    """Raise the prices of what is busy, which is quick but inexact. Return whether the bound is final."""
    limits, logs = pricing.limits, np.zeros(len(pricing.best))
    prices, total = pricing.best, np.zeros(len(logs))
    for done in range(1, PARAMS.balancing_rounds + 1):
        needs = limits.taken(pricing.loads_at(prices, clock)) / limits.room
        total += needs
        # The mean of the routings so far is a flow, and no bound is above what that needs.
        if pricing.bound >= min(enough, total.max() / done):
            return True
        if not clock.left:
            break
        logs += PARAMS.balancing_step / math.sqrt(done) * np.clip(needs / (total.max() / done), 0, 2)
        prices = np.exp(logs - logs.max()) / limits.room
    return False


def _generate_columns(pricing: _Pricing, clock: Allowance, enough: float) -> None:
    program = _Program(pricing.limits, pricing.traffic.groups)
    duals, steadiness = pricing.best, PARAMS.steadiness
    while clock.left and pricing.bound < enough:
        if program.add(pricing.loads_at(steadiness * pricing.best + (1 - steadiness) * duals, clock)):
            solved = program.solve(clock)
            # The program's value only falls from here, and no bound is above it.
            if solved is None or solved[0] <= pricing.bound + 1e-7:
                return
            duals, steadiness = solved[1], PARAMS.steadiness
        elif steadiness:
            steadiness = 0.0
        else:
            return


def _dot(amounts: Whole, prices: Whole) -> int:
    return sum(a * b for a, b in zip(amounts.tolist(), prices.tolist(), strict=True))


class _Program:
    """The fewest wavelengths, if each group may mix the routings found so far."""

    def __init__(self, limits: Limits, groups: int) -> None:
        model, self._links = Model(), limits.links.shape[1]
        wavelengths, loads = model.variable(cost=1), [model.variable() for _ in range(self._links)]
        for load in loads:
            model.at_most(0, {load: -1})
        for _ in range(groups):
            model.between(1, 1, {})
        for links, exempt, room in zip(limits.links.tolil().rows, limits.exempt, limits.room, strict=True):
            model.at_most(exempt, {wavelengths: -room} | {loads[link]: 1 for link in links})
        self._highs, self._first_limit = model.load(), self._links + groups
        self._highs.setOptionValue("simplex_strategy", 4)  # primal, since new columns keep the basis feasible
        self._duals: NDArray[np.float64] | None = None

    def add(self, loads: Whole) -> bool:
        """Add each group's routing if it could lower the value, and return whether any could."""
        columns = np.hstack([loads, np.eye(len(loads))])
        if self._duals is not None:
            columns = columns[columns @ self._duals[: self._first_limit] > 1e-6]
        new, count = csr_array(columns), len(columns)
        zeros, unlimited = np.zeros(count), np.full(count, math.inf)
        self._highs.addCols(count, zeros, zeros, unlimited, new.nnz, new.indptr[:-1], new.indices, new.data)
        return count > 0

    def solve(self, clock: Allowance) -> tuple[float, NDArray[np.float64]] | None:
        """Return the value and the price of each limit, or None if the time ran out."""
        highs = self._highs
        pivot_seconds = PARAMS.seconds_a_pivot_row * highs.getNumRow()
        highs.setOptionValue("simplex_iteration_limit", int(min(clock.left / pivot_seconds, 2**30)) + 1)
        highs.run()
        clock.charge(pivot_seconds * highs.getInfo().simplex_iteration_count)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        self._duals = np.array(highs.getSolution().row_dual)
        return highs.getInfo().objective_function_value, np.maximum(0, -self._duals[self._first_limit :])

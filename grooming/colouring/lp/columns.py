"""Column generation for the segment LP: the chains that it needs, and prices at which no chain profits."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grooming.colouring.kernels.state import Floats
from grooming.colouring.lp import solver
from grooming.colouring.lp.chains import Chain, chains_of
from grooming.colouring.lp.kernels.certify import EXPLORE, LOWER, work_on
from grooming.colouring.lp.kernels.state import ADM, CHAIN, REGENERATOR
from grooming.colouring.lp.rows import Rows
from grooming.colouring.lp.solver import SegmentLP
from grooming.colouring.subpaths import Ports
from grooming.model.colouring.reach import LAUNCHED, travel
from grooming.solving.allowance import Allowance
from grooming_topologies.network import link_of

_IN_USE = 0.02  # the least amount of a pattern whose neighbours are tried
_MOST_FOUND = 20_000
_WORK_A_SAMPLE = 100_000
_SLICE_SECONDS = 0.01
_MOST_G_TO_REFILL = 32  # with more, a refill is seldom sure
_FLOOR = 0.9  # of each price


class RootParams(NamedTuple):
    """How batches of rounds on the known chains alternate with probes: the starts of searches for others."""

    rounds_a_batch: int = 8
    settled: float = 0.015  # searches pay once a batch changes the value by less than this share
    least_probe_seconds: float = 0.02
    probe_share: float = 0.4  # of the time of a batch
    steady_batches: int = 3  # the LP is solved once its value has stood still for half of them, and so many
    tolerance: float = 1e-4  # as a share of that value
    least_tolerance: float = 0.03


PARAMS = RootParams()


class Growth:
    """Starts an LP with a chain for each route. Each call adds the neighbours of the chains newly in use."""

    def __init__(self, lp: SegmentLP, clock: Allowance) -> None:
        rows = lp.rows
        self._lp, self._costs, self._grown = lp, rows.costs, {-1}
        self._chains = chains_of(rows.subpaths, rows.bounds.task, rows.cut)
        self._marked = bool(rows.costs.adm or rows.costs.marked)
        ways = dict.fromkeys(way for ways in rows.ways for way in ways)
        lp.add_chains(self._alone(rows, way).either_way() for way in ways)
        clock.charge(8e-6 * len(ways))

    def __call__(self, clock: Allowance) -> None:
        lp = self._lp
        used = sorted(set(lp.patterns["chain"][lp.patterns["amount"] > _IN_USE].tolist()) - self._grown)
        self._grown.update(used)
        near = [each.either_way() for number in used for each in self._near(lp.chains[number])]
        lp.add_chains(near)
        clock.charge(3e-4 + 6e-6 * len(near))

    def _alone(self, rows: Rows, way: int) -> Chain:
        """Return the chain that carries just one route."""
        ports, costs = rows.subpaths.ports(way), self._costs
        if not self._marked:
            return Chain(ports)
        marks, signal = [], LAUNCHED
        for port in ports:
            before = signal[0]
            signal = travel(
                signal, rows.network.links[link_of(port)].length_km or 0.0, costs.reach_km, costs.reach_hops
            )
            marks.append(REGENERATOR * (costs.marked and signal[0] > before) + ADM * (not costs.adm))
        return Chain(ports, (ADM, *marks[1:], ADM))

    def _near(self, chain: Chain) -> Iterator[Chain]:
        """Yield the chains that differ by a link at either end, or by one mark."""
        if chain.closed:
            return
        bits = [ADM] * bool(self._costs.adm) + [REGENERATOR] * self._costs.marked
        for ports, marks, _ in chain, chain.reversed():
            former_ends = [ADM, *(ADM ^ bit for bit in bits)] + [REGENERATOR] * (len(bits) == 2)
            for port in self._chains.onward(ports):
                for mark in former_ends:
                    yield Chain((*ports, port), marks and (*marks[:-1], mark, ADM))
            if len(ports) > 1:
                yield Chain(ports[:-1], marks and (*marks[:-2], ADM))
            if marks and (last := max((at for at in range(1, len(ports)) if marks[at] & ADM), default=0)):
                yield Chain(ports[:last], (*marks[:last], ADM))
        ports, marks, _ = chain
        for at in range(1, len(marks) - 1):
            for bit in bits:
                yield Chain(ports, (*marks[:at], marks[at] ^ bit, *marks[at + 1 :]))
                if at > 1 and (marks[at - 1] ^ marks[at]) & bit:
                    yield Chain(
                        ports, (*marks[: at - 1], marks[at - 1] ^ bit, marks[at] ^ bit, *marks[at + 1 :])
                    )


class Certificate:
    """One search, which can be paused. Once it is `complete`, its `value` is a lower bound.

    A `sharp` one prunes more, but starts again whenever it has had to lower a price far.
    """

    def __init__(self, lp: SegmentLP, clock: Allowance, *, sharp: bool = False) -> None:
        self._lp, self.seconds, began = lp, 0.0, clock.used
        pricing = lp.pricing._replace(price=_with_adms_shared(lp))
        shortest_first = np.argsort(pricing.chains["links"], kind="stable").astype(np.int32)
        work_on(LOWER, pricing, lp.master._replace(order=shortest_first), lp.search, 0, 0, 0.0)
        lp.charge(clock)
        self.starting_seconds = clock.used - began
        ports, marks = np.zeros((2, 16 * _MOST_FOUND + 4 * len(lp.search.steps)), np.int32)
        self._pricing = pricing._replace(chains=np.zeros(_MOST_FOUND, CHAIN), ports=ports, marks=marks)
        self._search = search = lp.search._replace(roots=lp.rng.permutation(lp.search.roots))
        self._cursor = search.cursor[0]
        search.cursor[:] = search.steps[0] = search.taken[:] = 0
        # Where regenerators are marked, a refill could move them, and the search would miss some cycles.
        if sharp and not pricing.costs.marked and pricing.g <= _MOST_G_TO_REFILL:
            self._search = search._replace(floor=_FLOOR * pricing.price[: pricing.first_count])

    @property
    def done(self) -> float:
        """The share of the first links that have been searched from."""
        return int(self._cursor["root"]) / len(self._search.roots)

    @property
    def complete(self) -> bool:
        """Whether no chain is left that might profit."""
        return self.done == 1

    @property
    def prices(self) -> Floats:
        """The price of each row, as lowered so far."""
        return self._pricing.price

    @property
    def value(self) -> float:
        """What the rows come to at the prices so far."""
        return self._lp.value(self.prices)

    @property
    def seconds_in_all(self) -> float:
        """A hopeful guess at how long the whole search takes."""
        return self.seconds / (self.done + 2 / len(self._search.roots))

    def search(self, clock: Allowance, most_seconds: float = math.inf) -> None:
        """Go on for a while, or until it seems that the whole would take over `most_seconds`."""
        while clock.left and not self.complete and self.seconds_in_all <= most_seconds:
            began = clock.used
            work = 1 + int(min(_SLICE_SECONDS, clock.left) / solver.PARAMS.seconds_a_unit_of_work)
            work_on(EXPLORE, self._pricing, self._lp.master, self._search, work, 0, 0.0)
            self._lp.charge(clock)
            self.seconds += clock.used - began
            floor = self._search.floor
            if self.complete and (self.prices[: len(floor)] < floor).any():
                floor[:], self._cursor["root"], self.seconds = _FLOOR * self.prices[: len(floor)], 0, 0.0

    def samples(self, clock: Allowance) -> Iterator[Ports]:
        """Yield chains on which the search spends its time, by a short random run from each first link.

        The search cannot be finished afterwards.
        """
        lp, search = self._lp, self._search
        for first in range(len(search.roots)):
            ports_at = np.lexsort((lp.rng.random(len(lp.pricing.site_of)), lp.pricing.site_of))
            pricing = self._pricing._replace(ports_at=ports_at.astype(np.int32))
            search.cursor[:] = search.steps[0] = search.taken[:] = 0
            one_root = search._replace(roots=search.roots[first : first + 1])
            work_on(EXPLORE, pricing, lp.master, one_root, _WORK_A_SAMPLE, 0, 0.0)
            lp.charge(clock)
            if depth := self._cursor["depth"]:
                yield tuple(search.layout.places["port"][:depth].tolist())
            if not clock.left:
                break

    def found(self) -> Iterator[Chain]:
        """Yield the chains that did profit."""
        pricing = self._pricing
        marked = pricing.costs.adm or pricing.costs.marked
        for start, links, closed in pricing.chains[["start", "links", "closed"]][
            : self._cursor["found"]
        ].tolist():
            marks = tuple(pricing.marks[start : start + links + 1].tolist()) if marked else ()
            yield Chain(
                tuple(pricing.ports[start : start + links].tolist()), marks, bool(closed)
            ).either_way()


def _with_adms_shared(lp: SegmentLP) -> Floats:
    """Return the LP's prices, with those of the sides as high as they can be if two share an ADM."""
    prices, pricing = lp.master.centre.copy(), lp.pricing
    adm, sides = pricing.costs.adm, prices[pricing.first_side :]
    for ports in np.split(pricing.ports_at, pricing.port_start[1:-1]) if adm else ():
        if len(ports):
            dearest, *others = ports[np.argsort(-sides[ports], kind="stable")]
            share = np.clip((sides[others[0]] + adm - sides[dearest]) / 2, 0, adm / 2) if others else 0.0
            sides[ports] = share
            sides[dearest] = adm - share
    return prices


class Root:
    """An LP, and how its `values` have gone from batch to batch."""

    def __init__(self, rows: Rows, seed: int, clock: Allowance, *, whole: bool) -> None:
        self.lp = SegmentLP(rows, seed, whole=whole)
        self.values: list[float] = []
        self.batch_seconds = 0.0
        self._grow = Growth(self.lp, clock)
        self._owed_seconds = 0.0  # rounds get as long as the last search took, before the next

    def solve(self, clock: Allowance) -> None:
        """Go on for a while, with probes for the chains that growth misses."""
        while clock.left and not self.steady:
            self.improve(clock)
            if clock.left and self.probe_is_due:
                self.learn(self.probe(clock))

    def improve(self, clock: Allowance) -> None:
        """Do a batch of rounds, and add the neighbours of the chains in use."""
        began = clock.used
        values = [self.lp.step(clock) for k in range(PARAMS.rounds_a_batch) if clock.left or not k]
        self.values.append(values[-1])
        if clock.left:
            self._grow(clock)
        self.batch_seconds = clock.used - began
        self._owed_seconds -= self.batch_seconds

    def probe(self, clock: Allowance, *, sharp: bool = False) -> Certificate:
        """Start a search. It may overrun the clock a little, since it is what turns rounds into a bound."""
        search = Certificate(self.lp, clock, sharp=sharp)
        seconds = max(PARAMS.least_probe_seconds, PARAMS.probe_share * self.batch_seconds)
        search.search(Allowance(seconds, timed=clock.timed, stop=clock.stop, whole=clock))
        return search

    def learn(self, search: Certificate) -> None:
        """Take the chains that a search has found. A cycle's patterns are never whole."""
        self.lp.add_chains(chain for chain in search.found() if not (self.lp.master.whole and chain.is_cycle))
        self._owed_seconds = search.starting_seconds + search.seconds

    @property
    def margin(self) -> float:
        """The least change in the value that matters."""
        return PARAMS.least_tolerance + PARAMS.tolerance * self.values[-1]

    @property
    def settled(self) -> bool:
        """Whether the prices are near enough to the best for a search to be of use."""
        recent = self.values[-2:]
        return len(recent) > 1 and max(recent) - min(recent) < PARAMS.settled * recent[-1]

    @property
    def steady(self) -> bool:
        """Whether more rounds would gain nothing."""
        recent = self.values[len(self.values) // 2 :]
        return len(recent) >= PARAMS.steady_batches and max(recent) - min(recent) < self.margin

    @property
    def probe_is_due(self) -> bool:
        """Whether to look for chains now."""
        return self.settled and self._owed_seconds <= 0

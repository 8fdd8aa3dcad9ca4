"""Prices at which no chain profits: the LP's own, lowered by a search through all the chains."""

import math
from collections.abc import Iterator

import numpy as np

from grooming.colouring.bounds.subpaths import Ports
from grooming.colouring.kernels.state import Floats
from grooming.colouring.lp import solver
from grooming.colouring.lp.chains import Chain
from grooming.colouring.lp.kernels.entries import EXPLORE, LOWER, work_on
from grooming.colouring.lp.kernels.state import CHAIN
from grooming.colouring.lp.solver import SegmentLP
from grooming.solving.allowance import Allowance

_MOST_FOUND = 20_000
_WORK_A_SAMPLE = 100_000
_SLICE_SECONDS = 0.01
_MOST_G_TO_REFILL = 32  # with more, a refill is seldom sure
_FLOOR = 0.9  # of each price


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
        if sharp and not pricing.tariff.marked and pricing.g <= _MOST_G_TO_REFILL:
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
        marked = pricing.tariff.adm or pricing.tariff.marked
        for start, links, closed in pricing.chains[["start", "links", "closed"]][
            : self._cursor["found"]
        ].tolist():
            marks = tuple(pricing.marks[start : start + links + 1].tolist()) if marked else ()
            yield Chain(
                tuple(pricing.ports[start : start + links].tolist()), marks, bool(closed)
            ).either_way()


def _with_adms_shared(lp: SegmentLP) -> Floats:
    """Return the LP's prices, with those of the faces as high as they can be if two share an ADM."""
    prices, pricing = lp.master.centre.copy(), lp.pricing
    adm, faces = pricing.tariff.adm, prices[pricing.first_face :]
    for ports in np.split(pricing.ports_at, pricing.port_start[1:-1]) if adm else ():
        if len(ports):
            dearest, *others = ports[np.argsort(-faces[ports], kind="stable")]
            share = np.clip((faces[others[0]] + adm - faces[dearest]) / 2, 0, adm / 2) if others else 0.0
            faces[ports] = share
            faces[dearest] = adm - share
    return prices

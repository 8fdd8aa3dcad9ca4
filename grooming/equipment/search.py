"""One thread's search under one architecture."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from grooming.equipment import tuning
from grooming.equipment.construction import FORESIGHT, boarding_order
from grooming.equipment.kernels.anneal import ANNEAL, COMPLETE, LOAD, WRITE, run
from grooming.equipment.kernels.state import OTN, State
from grooming.equipment.legs import Ints
from grooming.equipment.loading import NOTHING, Loading
from grooming.equipment.pools.curves import Curves
from grooming.equipment.pools.search import PoolSearch
from grooming.equipment.tables import copy_of, empty_state, tables_for
from grooming.equipment.traffic import Traffic
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Switching

_NO_ROWS = NOTHING.rides.ravel()


class Search:
    """What the searches of one architecture share. It reports each cost that they reach to `found`."""

    def __init__(self, traffic: Traffic, switching: Switching, found: Callable[[float], None]) -> None:
        self._traffic, self.switching, self._found = traffic, switching, found
        self._tables, self._order = tables_for(traffic, switching), boarding_order(traffic)
        self._empty = empty_state(traffic, self._tables, switching, compiled=True)
        levels = [traffic.level(site, switching) for site in traffic.inner_sites]
        self._pooled = levels.count(OTN) > sum(0 < level < OTN for level in levels)
        sizes = sorted(set(traffic.sizes))
        even = all(larger % smaller == 0 for smaller, larger in pairwise(sizes))
        self._true_pools = even and all(level in (0, OTN) for level in levels) and not traffic.has_spare_room

    def compile(self) -> None:
        """Run each kernel once, on the calling thread."""
        self._run(ANNEAL, copy_of(self._empty, self._tables))
        if self._pooled:
            PoolSearch(NOTHING, self._traffic, self._tables, self._curves, 1).anneal(0, 0.0, 0.0)

    def improved(
        self, starts: Sequence[Loading], allowance: Allowance, seed: int, *, gently: bool
    ) -> Loading:
        """Return the best loading found from the best start, once mended, or `NOTHING` if stopped before."""
        mended = [state for start in starts if (state := self._mended(start, allowance))]
        if not mended:
            return NOTHING
        s = min(mended, key=lambda state: state.tally[0].best_cost)
        best, p = self._best(s), tuning.SEARCH
        prices = s.trunks.price[: s.tally[0].trunks + 1]
        scale = float(np.median(prices[prices > 0])) if prices.any() else best.cost / len(self._order)
        hot, cold, foresight = p.warm if gently else p.hot, p.cold, p.hot_foresight
        if self._pooled and allowance.left:
            pools = PoolSearch(best, self._traffic, self._tables, self._curves, _random_state(seed))
            part = allowance.part(1 - (p.polish_share if self._true_pools else p.rough_polish_share))
            for work, temperature, left in _schedule(part, p.warm if gently else p.pools_hot, p.pools_cold):
                pools.anneal(work, scale * temperature, left)
            polished = self._mended(pools.loading(), Allowance(0, timed=False))
            if polished and polished.tally[0].best_cost < best.cost:
                s, hot, cold, foresight = polished, p.polish_hot, p.polish_cold, 0.0
                if not self._true_pools:
                    hot, cold = 2 * hot, 2 * cold
        s.tally[0].random = _random_state(seed)
        for work, temperature, left in _schedule(allowance.part(1), hot, cold):
            self._run(ANNEAL, s, work=work, temperature=scale * temperature, foresight=foresight * left)
            self._found(s.tally[0].best_cost)
        return self._best(s)

    @cached_property
    def _curves(self) -> Curves:
        return Curves(self._traffic)

    def _mended(self, start: Loading, allowance: Allowance) -> State | None:
        s = copy_of(self._empty, self._tables)
        self._run(LOAD, s, rides=start.rides.ravel())
        for first in range(0, len(self._order), tuning.SEARCH.batch):
            if allowance.stop.is_set():
                return None
            self._run(
                COMPLETE, s, order=self._order[first : first + tuning.SEARCH.batch], foresight=FORESIGHT
            )
        self._found(s.tally[0].best_cost)
        return s

    def _best(self, s: State) -> Loading:
        rides = np.zeros(4 * len(self._tables.circuit_at), np.int32)
        written = self._run(WRITE, s, rides=rides)
        return Loading(rides[:written].reshape(-1, 4).copy(), float(s.tally[0].best_cost))

    def _run(
        self,
        step: int,
        s: State,
        rides: Ints = _NO_ROWS,
        order: Ints = _NO_ROWS,
        work: int = 0,
        temperature: float = 0.0,
        foresight: float = 0.0,
    ) -> int:
        ends = np.zeros(
            self._tables.lit + 1 + int(rides[2::4].max(initial=0)) if step == LOAD else 0, np.int32
        )
        return run(
            step, s, self._tables, tuning.TRUNK_MOVES, rides, ends, order, work, temperature, foresight
        )


def _random_state(seed: int) -> int:
    return 1 + seed % (2**31 - 2)


def _schedule(allowance: Allowance, hot: float, cold: float) -> Iterator[tuple[int, float, float]]:
    """Yield the work and the temperature of each step, with the share of the allowance that is left."""
    seconds = min(allowance.seconds / tuning.SEARCH.fewest_steps, tuning.SEARCH.longest_step)
    while allowance.left:
        yield (
            1 + int(seconds * tuning.SEARCH.work_a_second),
            hot * (cold / hot) ** allowance.done,
            1 - allowance.done,
        )
        allowance.charge(seconds)

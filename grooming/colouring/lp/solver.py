"""Solving the segment LP: how many of each chain to light, and what each carries."""

from collections.abc import Iterable
from copy import copy
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from grooming.colouring.kernels.state import Floats, Ints, Records
from grooming.colouring.lp.chains import Chain
from grooming.colouring.lp.kernels import state
from grooming.colouring.lp.kernels.certify import ASCEND, CURSOR, STEP, Search, work_on
from grooming.colouring.lp.kernels.state import ADM, LAPS, Layout, Master, Pricing
from grooming.colouring.lp.rows import Rows
from grooming.colouring.search.instance import grouped
from grooming.solving.allowance import Allowance


class AscentParams(NamedTuple):
    """The steps of the augmented Lagrangian."""

    demand_step: float = 8.0  # how far a shortage of a demand row's whole need raises its price, times g
    count_step: float = 0.8  # the same for a count row
    side_step: float = 0.8  # and for the ADM sides that a port is likely to need
    pull: float = 0.4  # how far each round moves the centre towards the prices
    sweeps: int = 8  # over the patterns, in each round
    least_offers: int = 20  # the chains that are priced in each round
    offers_a_row: float = 0.4
    offers_a_chain: float = 0.02
    seconds_a_unit_of_work: float = 2.4e-9
    most_entries: int = 2_000_000


PARAMS = AscentParams()


class SegmentLP:
    """The LP on some chains. Its `need` may be changed between rounds. If `whole`, its patterns are real."""

    def __init__(self, rows: Rows, seed: int, *, whole: bool = False) -> None:
        self.rows, self.need = rows, rows.need.copy()
        self.chains: list[Chain] = []
        self.rng = np.random.default_rng(seed)
        self._known: set[Chain] = set()
        network, g, count = rows.network, rows.bounds.g, len(rows.need)
        number = {site: k for k, site in enumerate(network.site)}
        site_of = np.array([number[site] for site in network.port_sites], np.int32)
        port_start, ports_at = grouped(site_of, len(number))
        places, intervals = (LAPS + 2) * len(network.links) + 2, (LAPS + 2) * len(rows.rows_at) + 2
        self.pricing = Pricing(
            g,
            rows.costs,
            km=np.array([link.length_km or 0.0 for link in network.links]),
            port_start=port_start,
            ports_at=ports_at,
            site_of=site_of,
            subpaths=rows.table.copy(),
            by_port=rows.by_port,
            rows_at=rows.rows_at,
            first_count=rows.demands,
            first_side=rows.first_side,
            units=rows.units,
            choices=1 - rows.sure,
            need=self.need,
            price=np.zeros(count),
            chains=np.zeros(0, state.CHAIN),
            ports=np.zeros(0, np.int32),
            marks=np.zeros(0, np.int32),
            layout=Layout(np.zeros(places, state.PLACE), np.zeros(intervals, state.INTERVAL)),
            arcs=np.zeros(intervals, state.ARC),
            nodes=np.zeros(places, state.NODE),
            counted=np.zeros(intervals, np.int32),
            work=np.zeros(1, np.int64),
        )
        self.search = Search(
            cursor=np.zeros(1, CURSOR),
            roots=np.flatnonzero(rows.by_port).astype(np.int32),
            layout=Layout(*map(np.zeros_like, self.pricing.layout)),
            steps=np.zeros(2 * len(network.links) + 2, STEP),
            taken=np.zeros(len(network.links) + len(number), np.int32),
            roadm=rows.bounds.task.settings.nodes == "roadm",
            floor=np.zeros(0),
            dearest=np.zeros(g),
        )
        demands, counts, sides = np.split(rows.need, [rows.demands, rows.first_side])
        side_step = PARAMS.side_step * rows.costs.adm / max(1, 2 * demands.sum() / g / len(site_of))
        entries = min(PARAMS.most_entries, 1000 * count + 50_000)
        self.master = Master(
            progress=np.zeros(1, state.PROGRESS),
            patterns=np.zeros(20 * count + 1000, state.PATTERN),
            entries=np.zeros(entries, state.ENTRY),
            ways=np.zeros(entries, np.int32),
            step=np.concatenate(
                [PARAMS.demand_step / g / demands, PARAMS.count_step / counts, sides + side_step]
            ),
            centre=np.concatenate([rows.cost_alone / g, 0 * counts, sides + rows.costs.adm / 2]),
            unclipped=np.zeros(count),
            entry_of=np.zeros(count, np.int32),
            order=np.zeros(0, np.int32),
            whole=whole,
        )

    def copy(self) -> "SegmentLP":
        """Return an LP in the same state, which can be changed apart."""
        other = copy(self)
        other.need, other.chains, other._known = self.need.copy(), self.chains.copy(), self._known.copy()
        other.pricing = self.pricing._replace(need=other.need, chains=self.pricing.chains.copy())
        other.master = Master._make(map(copy, self.master))
        return other

    def add_chains(self, chains: Iterable[Chain]) -> int:
        """Let the LP light these too. Return how many are new."""
        new = [each for each in dict.fromkeys(chains) if each not in self._known]
        self._known.update(new)
        self.chains += new
        lp, records = self.pricing, np.zeros(len(new), state.CHAIN)
        records["links"], records["closed"] = [len(each.ports) for each in new], [each.closed for each in new]
        records["start"] = len(lp.ports) + np.cumsum(records["links"] + 1) - records["links"] - 1
        ports = np.fromiter(chain.from_iterable((*each.ports, 0) for each in new), np.int32)
        marks = np.full_like(ports, ADM)
        if self.rows.costs.adm or self.rows.costs.marked:
            marks = np.fromiter(chain.from_iterable(each.marks for each in new), np.int32)
        self.pricing = lp._replace(
            chains=np.concatenate([lp.chains, records], dtype=state.CHAIN),
            ports=np.concatenate([lp.ports, ports]),
            marks=np.concatenate([lp.marks, marks]),
        )
        self.master = self.master._replace(order=self.rng.permutation(len(self.chains)).astype(np.int32))
        return len(new)

    def step(self, clock: Allowance) -> float:
        """Do a round, and return the LP's value as it now seems."""
        offers = PARAMS.least_offers + int(
            PARAMS.offers_a_row * np.count_nonzero(self.need) + PARAMS.offers_a_chain * len(self.chains)
        )
        work_on(ASCEND, self.pricing, self.master, self.search, offers, PARAMS.sweeps, PARAMS.pull)
        self.charge(clock)
        return self.value(self.master.centre)

    def value(self, prices: Floats) -> float:
        """Return what all the rows come to at some prices."""
        return self.rows.at_cuts + float((prices * self.need).sum())

    @property
    def patterns(self) -> Records:
        """The PATTERN records, some of which have an amount of 0."""
        return self.master.patterns[: self.master.progress[0]["patterns"]]

    def entries(self, pattern: int) -> Records:
        """Return a pattern's ENTRY records."""
        record = self.master.patterns[pattern]
        return self.master.entries[record["start"] : record["stop"]]

    def ways(self, pattern: int) -> Ints:
        """Return the sub-path of each of a pattern's entries."""
        record = self.master.patterns[pattern]
        return self.master.ways[record["start"] : record["stop"]]

    def amounts(self) -> Any:
        """Return each pattern's amount, or 0 if it carries no lightpath. Demand rows are its last entries."""
        return self.patterns["amount"] * (
            self.master.entries["row"][self.patterns["stop"] - 1] < self.rows.demands
        )

    def supply(self) -> Floats:
        """Return what the patterns give to each row, or what it needs if that is more."""
        patterns = self.patterns
        entries = self.master.entries[: self.master.progress[0]["entries"]]
        amounts = np.repeat(patterns["amount"], patterns["stop"] - patterns["start"])
        given = np.bincount(entries["row"], entries["weight"] * amounts, len(self.need))
        supply: Floats = np.maximum(self.need, given)
        return supply

    def charge(self, clock: Allowance) -> None:
        """Count the work that the kernels have done."""
        clock.charge(1e-4 + PARAMS.seconds_a_unit_of_work * int(self.pricing.work[0]))
        self.pricing.work[0] = 0

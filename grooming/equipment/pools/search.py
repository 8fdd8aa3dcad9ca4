"""Running the search over pools, and packing its result into trunks."""

from collections import defaultdict
from itertools import count

import numpy as np

from grooming.equipment import tuning
from grooming.equipment.kernels.state import OTN, Tables
from grooming.equipment.loading import Loading
from grooming.equipment.pools.curves import PROHIBITIVE, Curves
from grooming.equipment.pools.kernels import state
from grooming.equipment.pools.kernels.anneal import anneal_pools
from grooming.equipment.pools.kernels.state import PART_BITS, Pools
from grooming.equipment.traffic import Traffic
from grooming.equipment.trunks import Packer


class PoolSearch:
    """One thread's search. It hands circuits over only at OTN sites."""

    def __init__(self, start: Loading, traffic: Traffic, tables: Tables, curves: Curves, seed: int) -> None:
        self._traffic, self._tables, self._curves = traffic, tables, curves
        self._state = _pools(start, traffic, tables, curves)
        self._state.tally["random"] = seed

    def anneal(self, work: int, temperature: float, left: float) -> None:
        """Do so much work, with a share of the search still `left`."""
        last = tuning.SEARCH.unsmoothed_share
        smoothing = (max(0, left - last) / (1 - last)) ** tuning.SEARCH.smoothing_power
        self._state.curves[:] = self._curves.energies(smoothing)
        anneal_pools(self._state, self._tables, tuning.POOL_MOVES, work, temperature)

    def loading(self) -> Loading:
        """Return the present rides, with each leg's packed into its lit channels and then new trunks."""
        traffic, s = self._traffic, self._state
        stops = np.flatnonzero(s.stops["departs"])
        circuits, legs = self._tables.circuit_at[stops], s.stops["departs"][stops] - 1
        sizes = self._tables.size[circuits].tolist()
        riding = defaultdict(list)
        for ride, leg in enumerate((legs >> 1).tolist()):
            riding[leg].append(ride)
        trunks = [0] * len(stops)
        for number, lit in enumerate(traffic.lit):
            room = lit.capacity - lit.load
            rides = [] if lit.leg is None else riding[lit.leg >> 1]
            for ride in sorted(rides, key=sizes.__getitem__, reverse=True):
                if sizes[ride] <= room:
                    trunks[ride], room = number, room - sizes[ride]
                    rides.remove(ride)
        packer, numbers = Packer(sizes, traffic.trunks.capacity), count(len(traffic.lit))
        for leg, rides in riding.items():
            # One that only a lit channel could carry is given a trunk that it will be refused.
            large = [ride for ride in rides if sizes[ride] > self._tables.limit[leg]]
            rides = [ride for ride in rides if ride not in large]
            packed = (
                packer.trunks(rides, packer.packing(rides, traffic.trunks.price[leg].tolist()))
                if rides
                else []
            )
            for aboard in [*packed, *([ride] for ride in large)]:
                number = next(numbers)
                for ride in aboard:
                    trunks[ride] = number
        return Loading(
            np.column_stack((circuits, s.circuits["route"][circuits], trunks, legs)).astype(np.int32)
        )


def _pools(start: Loading, traffic: Traffic, t: Tables, curves: Curves) -> Pools:
    part = curves.unit / (1 << PART_BITS)
    circuit, route, _, leg = start.rides.T
    stops = np.zeros(len(t.circuit_at), state.STOP)
    steps = t.steps[leg >> 1]
    passed = np.cumsum(steps) - steps
    first = np.diff(circuit, prepend=-1) != 0
    stops["departs"][t.first_stop[circuit] + passed - np.maximum.accumulate(passed * first)] = leg + 1
    circuits = np.zeros(len(t.size), state.CIRCUIT)
    circuits["size"], circuits["route"][circuit] = np.maximum(t.size / part + 1e-6, 1), route
    pools = np.zeros(len(t.steps), state.POOL)
    pools["load"] = np.bincount(leg >> 1, circuits["size"][circuit], len(pools))
    pools["row"], pools["limit"] = curves.kind * (curves.top + 2), t.limit / part
    for lit in traffic.lit:
        if lit.leg is not None:
            pools["load"][lit.leg >> 1] -= int((lit.capacity - lit.load) / part)
    longest = int(traffic.steps.max()) + 1
    rate = curves.rate[curves.kind] / (1 << PART_BITS)
    return Pools(
        tally=np.zeros(1, state.TALLY),
        pools=pools,
        marks=np.zeros(len(pools), np.int32),
        circuits=circuits,
        stops=stops,
        pieces=np.zeros(t.most_pieces + 1, state.PIECE),
        bundles=np.zeros(t.most_pieces + 1, state.BUNDLE),
        edits=np.zeros(2 * longest * t.most_pieces, state.EDIT),
        labels=np.zeros(longest, state.LABEL),
        toll=np.where(t.level == OTN, t.switching_price * part, PROHIBITIVE * (1 + rate.max())),
        rate=rate,
        limits=(t.capacity / part).astype(np.int64),
        curves=curves.energies(0),
        top=curves.top,
    )

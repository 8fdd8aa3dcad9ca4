"""The price of what ends the channels at one site: optics, cards, client ports and switching."""

import math
from functools import lru_cache
from itertools import combinations

from grooming.equipment.line.problem import Problem, bits
from grooming.model.equipment.bill import BillItem

# Each channel that ends at a site: its mode's name, which is empty if that is not known, its circuits,
# and its id if it was lit before.
Ends = tuple[tuple[str, int, str], ...]

_CACHED = 100_000
_FORBIDDEN = math.inf, 0


class Terminals:
    """Prices a site's terminals, and counts the slots of a shelf that they take."""

    def __init__(self, problem: Problem) -> None:
        self._problem, prices, catalogue = problem, problem.task.prices, problem.catalogue
        self._optics = {mode.name: prices.channel(mode) / 2 for mode in problem.catalogue.modes}
        ports = {gbps: prices.client_port(gbps) for gbps in {circuit.gbps for circuit in problem.circuits}}
        self._ports = [ports[each.gbps] * (not each.shares_client_ports) for each in problem.circuits]
        self._need_ports = problem.held & ~problem.optical
        self._need_ports |= sum(1 << k for k in problem.new if problem.circuits[k].hand_off)
        self._switch = prices.of(
            [BillItem("", "protection switch", "", 1, catalogue.protection_switch_price)]
        )
        self.of = lru_cache(_CACHED)(self._of)

    def _of(self, site: str, ends: Ends) -> tuple[float, int]:
        """Return the price and the slots. The price is not finite if the site may not do what is asked."""
        problem, seen, passing = self._problem, 0, 0
        for _, circuits, _ in ends:
            passing |= seen & circuits
            seen |= circuits
        price, slots = self._switching(site, [circuits for _, circuits, _ in ends if circuits & passing]), 0
        for name, circuits, _ in ends:
            mode = problem.catalogue.mode.get(name)
            if circuits & problem.optical_spares:
                price += self._switch
                continue
            if mode:
                price, slots = price + self._optics[name], slots + mode.slots
            if not (mode and mode.router):
                price += sum(self._ports[k] for k in bits(circuits & ~passing))
            elif circuits & (passing | self._need_ports):
                return _FORBIDDEN
        return price, slots

    def _switching(self, site: str, channels: list[int]) -> float:
        """Return the price of the hand-overs between channels with these circuits."""
        task = self._problem.task
        level, gbps, partners = task.switching_at(site), 0.0, [0] * len(channels)
        for (one, ours), (other, theirs) in combinations(enumerate(channels), 2):
            if not ours & theirs:
                continue
            partners[one] += 1
            partners[other] += 1
            if level == "passive" or (level == "none" and ours != theirs):
                return math.inf
            if ours != theirs:
                gbps += sum(self._problem.circuits[k].gbps for k in bits(ours & theirs))
        if level == "adm" and max(partners, default=0) > 1:
            return math.inf
        return gbps * task.prices.switching_per_gbps

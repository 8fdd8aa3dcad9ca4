"""The price of what ends the channels at one site: optics, cards, client ports and switching."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from grooming.equipment.line.cards import CardChooser, End, Holding
from grooming.equipment.line.problem import Light, Problem, bits
from grooming.model.equipment.bill import BillItem

_CACHED = 100_000


class SiteTerminals(NamedTuple):
    """What a site's terminals cost, the `slots` of shelves that they take, and their `cards`.

    The price is not finite if the site cannot do what is asked. Other cards could save at most `doubt`.
    """

    price: float
    slots: int = 0
    cards: Sequence[Holding] = ()
    doubt: float = 0


def end_of(light: Light) -> End:
    """Return what a site's terminals see of a channel."""
    return End(light.mode.name if light.mode else "", light.circuits, light.id)


class Terminals:
    """Prices the terminals of sites by the price list."""

    def __init__(self, problem: Problem, work: list[int]) -> None:
        self._problem, prices, catalogue = problem, problem.task.prices, problem.catalogue
        self._optics = {mode.name: prices.channel(mode) / 2 for mode in catalogue.modes}
        ports = {gbps: prices.client_port(gbps) for gbps in {circuit.gbps for circuit in problem.circuits}}
        self._ports = [ports[circuit.gbps] for circuit in problem.circuits]
        self._switch = prices.of(
            [BillItem("", "protection switch", "", 1, catalogue.protection_switch_price)]
        )
        self._cards, self._work = CardChooser(problem, self._ports, work), work
        self._known = lru_cache(_CACHED)(self._of)

    def of(self, site: str, lights: Iterable[Light]) -> SiteTerminals:
        """Return the terminals of the channels that end at a site, which cards number by `end_of`."""
        ends = tuple(sorted(map(end_of, lights)))
        self._work[0] += 2 + len(ends)
        return self._known(site, ends)

    def _of(self, site: str, ends: tuple[End, ...]) -> SiteTerminals:
        problem, seen, passing = self._problem, 0, 0
        self._work[0] += 4 * len(ends)
        for end in ends:
            passing |= seen & end.circuits
            seen |= end.circuits
        handing = [(k, end.circuits) for k, end in enumerate(ends) if end.circuits & passing]
        pairs = [(one, other) for one, other in combinations(handing, 2) if one[1] & other[1]]
        if not self._may_hand_over(site, pairs):
            return SiteTerminals(math.inf)
        cards, doubt = self._cards.choose(site, ends, passing) if problem.catalogue.cards else ([], 0)
        if cards is None:
            return SiteTerminals(math.inf, doubt=doubt)
        on_cards, to_cards = {k for card in cards for k in card.ends}, 0
        for k in on_cards:
            to_cards |= ends[k].circuits
        price = sum(card.price for card in cards)
        slots = sum(card.kind.slots for card in cards if card.kind)
        for k, (name, circuits, _) in enumerate(ends):
            mode = problem.catalogue.mode.get(name)
            if circuits & problem.optical_spares:
                price += self._switch
                continue
            if mode:
                price, slots = price + self._optics[name], slots + mode.slots
            if k in on_cards:
                continue
            if not (mode and mode.router):
                plugged = circuits & (passing & to_cards | ~passing & ~problem.sharing_ports)
                price += sum(self._ports[circuit] for circuit in bits(plugged))
            elif circuits & (passing | problem.needing_ports):
                return SiteTerminals(math.inf)
        for (one, ours), (other, theirs) in pairs:
            if ours != theirs and on_cards.isdisjoint((one, other)):
                price += problem.load(ours & theirs) * problem.task.prices.switching_per_gbps
        return SiteTerminals(price, slots, cards, doubt)

    def _may_hand_over(self, site: str, pairs: Sequence[tuple[tuple[int, int], tuple[int, int]]]) -> bool:
        """Return whether a site's switching allows these pairs of ends, each a position and its circuits."""
        level = self._problem.task.switching_at(site)
        if level == "adm":
            return len({end[0] for pair in pairs for end in pair}) == 2 * len(pairs)
        return level == "otn" or all(level == "none" and one[1] == other[1] for one, other in pairs)

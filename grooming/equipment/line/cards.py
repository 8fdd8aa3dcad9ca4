"""The cards for the channels that end at one site, once the line's design has changed those channels."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from grooming.equipment.line.problem import Problem, bits
from grooming.equipment.prices.cabling import cages_for
from grooming.model.equipment.catalogue import Card
from grooming.model.equipment.hardware import InstalledCard

_TRIED_IN_FULL = 6  # new ends at a site. With more, those that have not changed keep their groomed cards.
_KEPT_OTHERWISE = 3  # partial choices, as each further end is placed
_CACHED = 100_000


class End(NamedTuple):
    """A channel's end: its mode's name, if that is known, its circuits, and its id if it was lit before."""

    mode: str
    circuits: int
    id: str


class Holding(NamedTuple):
    """A card with the positions of its `ends`. `price` has its client ports and its switching too."""

    price: float
    kind: Card | None
    ends: tuple[int, ...]
    installed: InstalledCard | None = None


class CardChooser:
    """Puts ends on installed cards, on new ones, or in routers."""

    def __init__(self, problem: Problem, port_prices: Sequence[float], work: list[int]) -> None:
        self._problem, self._port_prices, self._work = problem, port_prices, work
        catalogue, prices = problem.catalogue, problem.task.prices
        self.modes = {name for card in catalogue.cards for name in card.modes}
        self._prices = {card.part: prices.card(card) for card in catalogue.cards}
        self._slot_price = min((prices.shelf(shelf) / shelf.slots for shelf in catalogue.shelves), default=0)
        self._slots_differ = bool(catalogue.shelves) and len({card.slots for card in catalogue.cards}) > 1
        self._installed = defaultdict(list)
        for card in problem.task.hardware.cards:
            self._installed[card.site].append(card)
        self._groomed: defaultdict[tuple[str, str, int], list[InstalledCard]] = defaultdict(list)
        for card in problem.groomed.hardware.cards:
            for name in filter(None, card.line_ports):
                for circuit in problem.groomed.circuits_on[name] if name not in problem.lit_ids else ():
                    mode = problem.groomed.optical_channel[name].mode or ""
                    self._groomed[card.site, mode, problem.number[circuit.id]].append(card)
        self._fit = lru_cache(_CACHED)(self._cheapest_kind)

    def choose(self, site: str, ends: Sequence[End], passing: int) -> tuple[list[Holding] | None, float]:
        """Return the site's cards, or None if none will do, and the most that other cards could save."""
        problem = self._problem
        loose = [
            k
            for k, end in enumerate(ends)
            if end.mode in self.modes and not end.id and not end.circuits & problem.optical_spares
        ]
        cards = {
            card.id: Holding(
                0, None, tuple(k for k, end in enumerate(ends) if end.id and end.id in card.line_ports), card
            )
            for card in self._installed[site]
        }
        in_full = len(loose) <= _TRIED_IN_FULL
        if not in_full:
            loose = [k for k, card in self._as_groomed(site, ends, loose) if not _joined(cards, card, k)]
        choices = [[self._priced(card, ends, passing, loose) for card in cards.values()]]
        for done, k in enumerate(loose, 1):
            choices = [more for c in choices for more in self._with(c, k, ends, passing, loose[done:])]
            choices = choices if in_full else sorted(choices, key=self._weight)[:_KEPT_OTHERWISE]
        finished = [[self._priced(card, ends, passing, ()) for card in choice] for choice in choices]
        modes = problem.catalogue.mode
        optics = sum(
            modes[end.mode].slots for end in ends if end.mode and not end.circuits & problem.optical_spares
        )

        def with_shelves(cards: Sequence[Holding]) -> float:
            slots = optics + sum(card.kind.slots for card in cards if card.kind)
            return sum(card.price for card in cards) + problem.shelves_price(slots)

        best = min(finished, key=with_shelves, default=None)
        doubt = 0 if in_full else math.inf
        if best is None or self._weight(best) == math.inf:
            return None, doubt
        if self._slots_differ:  # Each card's kind was chosen at the lowest price of a slot.
            doubt += with_shelves(best) - min(map(self._weight, finished))
        return best, doubt

    def _as_groomed(
        self, site: str, ends: Sequence[End], loose: Sequence[int]
    ) -> Iterator[tuple[int, InstalledCard | None]]:
        """Yield each end with the card that the grooming gave it, if it has not gained circuits since."""
        matched: defaultdict[int, int] = defaultdict(int)  # a circuit that passes is on two ends
        for k in loose:
            mode, circuits, _ = ends[k]
            cards = [self._groomed.get((site, mode, circuit), []) for circuit in bits(circuits)]
            shared = [card for card in cards[0] if all(card in others for others in cards[1:])]
            yield k, shared[matched[circuits] % len(shared)] if shared else None
            matched[circuits] += 1

    def _with(
        self, cards: list[Holding], k: int, ends: Sequence[End], passing: int, later: Sequence[int]
    ) -> Iterator[list[Holding]]:
        """Yield the cards with one more end on each that can hold it, on a new one, or in a router."""
        mode = self._problem.catalogue.mode[ends[k].mode]
        if mode.router and not ends[k].circuits & (passing | self._problem.needing_ports):
            yield cards
        for at, card in enumerate([*cards, Holding(0, None, ())]):
            if (grown := self._priced(card._replace(ends=(*card.ends, k)), ends, passing, later)).kind:
                yield [*cards[:at], grown, *cards[at + 1 :]]

    def _weight(self, cards: Sequence[Holding]) -> float:
        return sum(card.price + (card.kind.slots * self._slot_price if card.kind else 0) for card in cards)

    def _priced(self, card: Holding, ends: Sequence[End], passing: int, later: Sequence[int]) -> Holding:
        """Return a card as its cheapest kind. A circuit that goes on to one of the `later` ends is free."""
        self._work[0] += 3
        here = waiting = 0
        for k in card.ends:
            here |= ends[k].circuits
        for k in later:
            waiting |= ends[k].circuits
        own = tuple(ends[k] for k in card.ends)
        price, kind = self._fit(own, passing & here, waiting & (here | self._problem.held), card.installed)
        return Holding(price, kind, card.ends, card.installed)

    def _cheapest_kind(
        self, ends: tuple[End, ...], passing: int, waiting: int, installed: InstalledCard | None
    ) -> tuple[float, Card | None]:
        catalogue = self._problem.catalogue
        best: tuple[float, Card | None] = math.inf, None
        least = math.inf
        for kind in [catalogue.card[installed.part]] if installed else catalogue.cards:
            if len(ends) <= kind.line_ports and all(end.mode in kind.modes for end in ends):
                price = self._price(kind, ends, passing, waiting, installed)
                if (weight := price + kind.slots * self._slot_price) < least:
                    best, least = (price, kind), weight
        return best

    def _price(
        self, kind: Card, ends: Sequence[End], passing: int, waiting: int, installed: InstalledCard | None
    ) -> float:
        problem, here, within, together = self._problem, 0, 0, 0
        for one, other in combinations(ends, 2):
            within |= one.circuits & other.circuits
            together |= one.circuits if one.circuits == other.circuits and kind.regenerates else 0
        portless = waiting | (within if kind.switches else together) | problem.sharing_ports & ~passing
        plugged = {(plug.circuit, plug.channel) for plug in installed.clients} if installed else set()
        price, rates = self._prices[kind.part], []
        for end in ends:
            here |= end.circuits
            for k in bits(end.circuits & ~portless):
                self._work[0] += 2
                price += self._port_prices[k]
                if problem.movable >> k & 1:
                    rates.append(problem.catalogue.port_rate(problem.circuits[k].gbps))
                elif (problem.circuits[k].id, end.id) not in plugged:
                    return math.inf  # A circuit in service would have to be patched anew.
        for k in bits(here & problem.held & ~problem.optical & ~passing):
            if not kind.switches or problem.service[k] & ~(here | waiting):
                return math.inf  # Both halves of an SNCP pair end on one card that switches.
        if cages_for(kind, rates, {plug.cage for plug in installed.clients} if installed else ()) is None:
            return math.inf
        return (
            price + kind.switches * problem.load(within & ~together) * problem.task.prices.switching_per_gbps
        )


def _joined(cards: dict[str, Holding], card: InstalledCard | None, end: int) -> bool:
    """Put an end on a groomed card, and return whether that had a line port for it."""
    if card is None:
        return False
    holding = cards.get(card.id, Holding(0, None, ()))
    if has_room := len(holding.ends) < len(card.line_ports):
        cards[card.id] = holding._replace(ends=(*holding.ends, end))
    return has_room

"""The prices that the search and the bounds work with. Each is that of the bill's own items."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from grooming.equipment.line.floors import least_pair_price, likely_pair_price
from grooming.model.equipment import bill
from grooming.model.equipment.bill import KINDS, KINDS_IN_COST, BillItem
from grooming.model.equipment.catalogue import Card, Catalogue, Mode, Shelf
from grooming.model.equipment.channels import Circuit
from grooming.model.settings import EquipmentSettings
from grooming_topologies.network import Link, Network


@dataclass(frozen=True)
class PriceList:
    """Prices under `settings.minimize`: a part that is not minimised costs nothing here.

    `designed` are the amplifiers of one fibre pair on each link, if GNPy placed them.
    """

    network: Network
    catalogue: Catalogue
    settings: EquipmentSettings
    designed: Sequence[BillItem] | None = None

    def of(self, items: Iterable[BillItem]) -> float:
        """Return what these items add to the minimised total."""
        return bill.price_of(items, KINDS if self.settings.minimize == "order" else KINDS_IN_COST)

    def channel(self, mode: Mode) -> float:
        """Return the price of a channel's two transponders or optics."""
        return 2 * self.of([bill.optic_item(self.catalogue, mode)])

    @property
    def protection_switch(self) -> float:
        """The price of the switch at one end of an optically protected channel."""
        return self.of([BillItem("", "protection switch", "", 1, self.catalogue.protection_switch_price)])

    def card(self, card: Card) -> float:
        """Return the price of a card, without its optics and client ports."""
        return self.of([BillItem.of(card, "card", "")])

    def shelf(self, shelf: Shelf) -> float:
        """Return the price of an empty shelf."""
        return self.of([BillItem.of(shelf, "shelf", "")])

    def client_port(self, gbps: float) -> float:
        """Return the price of one client port for a circuit of this rate."""
        return self.of([bill.client_port_item(self.catalogue, gbps)])

    @property
    def switching_per_gbps(self) -> float:
        """The price of switching one Gb/s at one site."""
        return self.catalogue.switching_price_per_gbps

    def shelves(self, most_slots: int, unit: int = 1) -> list[float]:
        """Return the least price of shelves with at least 0, 1, 2 and so on slots, up to `most_slots`.

        Every part takes a multiple of the `unit` of slots.
        """
        shelves = (shelf for shelf in self.catalogue.shelves if shelf.slots >= unit)
        kinds = [(shelf.slots // unit * unit, self.shelf(shelf)) for shelf in shelves]
        least = [0.0]
        for slots in range(1, most_slots + 1):
            least.append(min((price + least[max(0, slots - size)] for size, price in kinds), default=0.0))
        return least

    def rate_per_km(self, circuits: Sequence[Circuit]) -> float:
        """Return about what it costs to carry one Gb/s for one km, on full channels over these routes."""
        per_gbps = {}
        for mode in self.catalogue.modes:
            shares = (self.card(c) / c.line_ports for c in self.catalogue.cards if mode.name in c.modes)
            per_gbps[mode] = (self.channel(mode) + 2 * min(shares, default=0)) / mode.gbps
        gbps = math.fsum(circuit.gbps for circuit in circuits)
        km = math.fsum(c.gbps * (self.network.length_km(c.route) or 0) for c in circuits) / (gbps or 1) or 1
        return min(price * (1 / km + 1 / (mode.reach_km or km)) for mode, price in per_gbps.items())

    @cached_property
    def fibre_pairs(self) -> Sequence[float]:
        """The price of lighting one pair of each link, with its line equipment, if all links are lit.

        Where the catalogue counts loss, the parts that the line's design will place are estimated.
        """
        items = self._pair_items(self.network.links)
        return [self.of(items[link]) + self._placed(likely_pair_price, link) for link in self.network.links]

    @cached_property
    def least_fibre_pairs(self) -> Sequence[float]:
        """Prices of a pair whose sum over any lit links is never above the bill's.

        They differ from `fibre_pairs` at passive sites, through which a span may run on, and have only
        those placed parts that no design could do without.
        """
        items = self._pair_items(self.network.links)
        return [
            self._least_counted(link, items[link]) + self._placed(least_pair_price, link)
            for link in self.network.links
        ]

    def above_least(self, pairs: Mapping[Link, int]) -> float:
        """Return what the spans through passive sites add to `least_fibre_pairs`, if just these are lit."""
        items = bill.line_items(self.network, self.catalogue, self.settings, pairs, self.designed)
        alone = {link: self._pair_items([link])[link] for link in items}
        least = (pairs[link] * self._least_counted(link, alone[link]) for link in items)
        return math.fsum(map(self.of, items.values())) - math.fsum(least)

    def _least_counted(self, link: Link, items: Sequence[BillItem]) -> float:
        ends = (self.network.site[site].switching for site in (link.source, link.target))
        if self.designed is not None or "passive" not in ends:
            return self.of(items)
        alone = self._pair_items([link])[link]
        spans = (link.length_km or 0) / self.catalogue.amplifier_spacing_km
        amplifiers = self.of(item for item in alone if item.kind == "amplifier")
        return self.of(alone) - amplifiers * (1 - math.floor(spans) / max(1, math.ceil(spans)))

    def _placed(self, price: Callable[[Network, Catalogue, Link], float], link: Link) -> float:
        counted = self.catalogue.counts_loss and self.settings.minimize == "order"
        return price(self.network, self.catalogue, link) if counted else 0

    def _pair_items(self, lit: Iterable[Link]) -> dict[Link, list[BillItem]]:
        return bill.line_items(
            self.network, self.catalogue, self.settings, dict.fromkeys(lit, 1), self.designed
        )

"""The least that the end of a channel, a hand-over and a client port can add to a plan's total."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from grooming.equipment.bounds.traffic import Commodity, Traffic
from grooming.equipment.hops import Floats
from grooming.model.equipment.bill import BillItem
from grooming.model.equipment.catalogue import Mode


class EndPrices:
    """Prices in which a line port bears its share of a full card, and a slot its share of a full shelf.

    Where such a port or slot is installed and free, they cost nothing at that site.
    """

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._task = traffic, traffic.task
        self.free_slots = Counter[str]()
        for shelf in self._task.hardware.shelves:
            taken = sum(each.slots for each in shelf.contents)
            self.free_slots[shelf.site] += self._task.catalogue.shelf[shelf.part].slots - taken

    def of_modes(self, modes: Sequence[Mode], group: Sequence[Commodity], *, serving: bool = False) -> Floats:
        """Return the price of a channel's end, by mode and site, when it carries circuits of the group.

        If `serving`, some of them join or leave it there, which rules out a card with no cage for them.
        """
        task, position = self._task, self._traffic.position
        rates = {task.catalogue.port_rate(each.sample.gbps) for each in group}
        cards = {
            card.part: card
            for card in task.catalogue.cards
            if not serving or card.switches or any(rates.intersection(cages.gbps) for cages in card.cages)
        }
        table = np.full((len(modes), len(position)), np.inf)
        for row, mode in zip(table, modes, strict=True):
            for card in cards.values():
                if mode.name in card.modes:
                    share = (task.prices.card(card) + card.slots * self._slot_prices) / card.line_ports
                    np.minimum(row, share, out=row)
            for installed in task.hardware.cards:
                if (
                    None in installed.line_ports
                    and installed.part in cards
                    and mode.name in cards[installed.part].modes
                ):
                    row[position[installed.site]] = 0
            if task.catalogue.is_transponder(mode):
                row[:] = 0
            for each in group if mode.router else ():
                if each.sample.hand_off is None and each.fits(mode):
                    row[[each.source, each.target]] = 0
            row += task.prices.channel(mode) / 2
            if task.catalogue.is_transponder(mode):
                row += mode.slots * self._slot_prices
        return table

    def hand_over(self, gbps: float) -> float:
        """Return the price of passing a circuit between two channels that carry different circuits."""
        catalogue, prices, ways = self._task.catalogue, self._task.prices, [math.inf]
        if any(card.switches for card in catalogue.cards) or any(
            map(catalogue.is_transponder, catalogue.modes)
        ):
            ways.append(prices.switching_per_gbps * gbps)
        if catalogue.cards:
            ways.append(2 * prices.client_port(gbps))
        return min(ways)

    def client_ports(self, commodity: Commodity) -> float:
        """Return the price of the client ports at the ends of a commodity's circuits."""
        task, circuit = self._task, commodity.sample
        in_router = circuit.hand_off is None and any(
            m.router and commodity.fits(m) for m in task.catalogue.modes
        )
        if in_router or circuit.shares_client_ports or self._router_is_lit:
            return 0.0
        return 2 * commodity.circuits * task.prices.client_port(circuit.gbps)

    def protection_switches(self) -> float:
        """Return the price of a switch at each site where optical protection is wanted and there is none."""
        task = self._task
        optical = (
            each.routes[0] for each in self._traffic.commodities if each.sample.protection == "optical"
        )
        wanted = {route[end] for route in optical for end in (0, -1)}
        had = {channel.route[end] for channel in task.lit if channel.protects for end in (0, -1)}
        switches = BillItem(
            "", "protection switch", "", len(wanted - had), task.catalogue.protection_switch_price
        )
        return task.prices.of([switches])

    @cached_property
    def _router_is_lit(self) -> bool:
        return any(self._task.catalogue.mode[room.channel.mode or ""].router for room in self._traffic.rooms)

    @cached_property
    def _slot_prices(self) -> Floats:
        task = self._task
        least = min((task.prices.shelf(shelf) / shelf.slots for shelf in task.catalogue.shelves), default=0)
        return np.array([0 if self.free_slots[site] else least for site in task.network.site], float)

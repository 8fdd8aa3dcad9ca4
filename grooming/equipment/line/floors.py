"""What no line can do better than: the least loss of a route, and the least price of a link or a site."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from grooming.equipment.reach import DistanceReach
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.line import link_loss_db
from grooming_topologies.network import Link, Network, Route, Site

NOISE_DB = 1e-6
_USUAL_CHANNELS = 4  # that end at one end of a link, for an estimate of its filters


class BudgetReach(DistanceReach):
    """A mode works on a route within its reach, unless no choice of parts could close its budget."""

    def __init__(self, network: Network, modes: Sequence[Mode], catalogue: Catalogue) -> None:
        super().__init__(network, modes)
        self._catalogue = catalogue

    def modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes that reach, and whose budget might close."""
        return [mode for mode in self.reaching(route) if self.missing_db(route, mode) <= NOISE_DB]

    def reaching(self, route: Route) -> Sequence[Mode]:
        """Return the modes that reach, whatever the loss."""
        return super().modes(route)

    def missing_db(self, route: Route, mode: Mode) -> float:
        """Return the decibels that a channel lacks at best: with no filter, and with every amplifier."""
        if mode.budget_db is None:
            return 0
        catalogue, amplifier = self._catalogue, self._catalogue.strongest_amplifier
        links = [self._network.link(*hop) for hop in pairwise(route)]
        allowed = mode.budget_db - (catalogue.margin_db or 0)
        ends = [self._degree_db(site, passing=False) for site in (route[0], route[-1])]
        if amplifier is None:
            inner = sum(2 * self._degree_db(site, passing=True) for site in route[1:-1])
            return sum(link_loss_db(link, catalogue) for link in links) + sum(ends) + inner - allowed
        # A link with no length has no place for a hut.
        unbroken = max(0 if link.length_km else link_loss_db(link, catalogue) for link in links)
        return max(max(ends) - allowed, unbroken - max(amplifier.gain_db, mode.budget_db))

    def _degree_db(self, site: str, *, passing: bool) -> float:
        if self._network.site[site].node != "roadm":
            return 0
        degrees = self._catalogue.degree.values()
        return min((min(d.drop_db, d.express_db) if passing else d.drop_db for d in degrees), default=0)


def least_pair_price(network: Network, catalogue: Catalogue, link: Link) -> float:
    """Return the least price of the parts that one fibre pair needs, whatever it carries.

    These are the degrees of sites that must have a ROADM, and the amplifiers that no other link could hold.
    """
    degree = min((each.price for each in catalogue.degree.values()), default=0)
    budget = max(math.inf if mode.budget_db is None else mode.budget_db for mode in catalogue.modes)
    price, loss = 0.0, link_loss_db(link, catalogue)
    for site in link.source, link.target:
        price += degree * (network.site[site].node == "roadm")
        if strongest := catalogue.strongest_amplifier:
            # Where the light may go on, the next link's booster can serve this one too.
            ends_there = len(network.neighbours[site]) == 1
            allowed = budget - (catalogue.margin_db or 0) if ends_there else max(budget, strongest.gain_db)
            price += least_amplifiers_price(catalogue, loss - allowed)
    return price


def likely_pair_price(network: Network, catalogue: Catalogue, link: Link) -> float:
    """Return about what the parts of one fibre pair cost, if it carries several channels."""
    price, loss = 0.0, link_loss_db(link, catalogue)
    for site in link.source, link.target:
        price += _finite(port_price(catalogue, network.site[site], _USUAL_CHANNELS))
    if (strongest := catalogue.strongest_amplifier) and not catalogue.spaces_amplifiers:
        parts = catalogue.filters or [*catalogue.degree.values()]
        loss += 2 * min((part.express_db or part.drop_db for part in parts), default=0)
        price += 2 * strongest.price * loss / strongest.gain_db
    return max(price, least_pair_price(network, catalogue, link))


def least_amplifiers_price(catalogue: Catalogue, gain_db: float) -> float:
    """Return a price below which no amplifiers have so much gain between them."""
    if gain_db <= NOISE_DB or not catalogue.amplifiers:
        return 0
    count = math.ceil((gain_db - NOISE_DB) / max(kind.gain_db for kind in catalogue.amplifiers))
    by_count = count * min(kind.price for kind in catalogue.amplifiers)
    return max(
        by_count, min(kind.price / kind.gain_db for kind in catalogue.amplifiers) * (gain_db - NOISE_DB)
    )


def port_price(catalogue: Catalogue, site: Site, ports: int) -> float:
    """Return the least price of filters or a degree with so many ports at one fibre end of a site."""
    degrees = [each.price for each in catalogue.degree.values()] if site.node != "filters" else []
    filters = tuple((each.channels, each.price) for each in catalogue.filters) if site.node != "roadm" else ()
    return min([_filters_price(filters, ports), *degrees]) if ports > 0 else 0


@cache
def _filters_price(filters: tuple[tuple[int, float], ...], ports: int) -> float:
    least = [0.0]
    for count in range(1, ports + 1):
        least.append(min((price + least[max(0, count - size)] for size, price in filters), default=math.inf))
    return least[ports]


def _finite(price: float) -> float:
    return price if price < math.inf else 0

"""Lower bounds: by counting ports on any network, and by trying every grooming on a small one."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from grooming.equipment.line.floors import port_price
from grooming.equipment.line.groomings import Groomings
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.problem import Light
from grooming.equipment.line.relaxation import Fitting, OutOfTimeError, Relaxation
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.plan import EquipmentPlan
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Site

_NOISE = 1e-9
_SURCHARGES = 0, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16  # on a channel, in prices of the cheapest optic
_MOST_SITES, _MOST_CIRCUITS = 5, 60  # for which every grooming is tried


class Candidate(NamedTuple):
    """Channels with no slots yet, and the `least` that the order can come to with them.

    `fittings` are the parts with which it would come to that, if there was time to find them.
    """

    least: float
    lights: Sequence[Light]
    fittings: Sequence[Fitting] | None = None


def can_try_every_grooming(layout: Layout) -> bool:
    """Return whether a problem is small, has nothing lit, and ties no channel's ends to its spare's."""
    problem = layout.problem
    small = len(problem.network.sites) <= _MOST_SITES and len(problem.circuits) <= _MOST_CIRCUITS
    return small and layout.weights.minimises_line and not (problem.task.lit or problem.held)


def candidates(layout: Layout, ceiling: float, allowance: Allowance) -> list[Candidate] | None:
    """Return each grooming that might be below the ceiling, the lowest bound first, if all can be listed."""
    problem = layout.problem
    nodes_price = least_nodes_price(problem.groomed)
    groomings = Groomings(layout, nodes_price, allowance.part(1 / 2)).below(ceiling)
    if groomings is None:
        return None
    relaxation = Relaxation(problem, allowance)
    found = [(Candidate(price + nodes_price, lights), price) for price, lights in groomings]
    for in_full in False, True:
        found.sort(key=lambda each: each[0].least)
        for k, (candidate, price) in enumerate(found):
            with suppress(OutOfTimeError):
                line = relaxation.least_price(candidate.lights, ceiling - price, in_full=in_full)
                least = max(candidate.least, price + line) if line < ceiling - price else math.inf
                found[k] = Candidate(least, candidate.lights, relaxation.fittings if in_full else None), price
        found = [each for each in found if each[0].least < ceiling]
    return sorted((candidate for candidate, _ in found), key=lambda each: each.least)


def least_nodes_price(plan: EquipmentPlan) -> float:
    """Return the least price of filters and degrees for the plan's circuits, besides `least_pair_price`."""
    return sum(site.node_price(site.least_channels) for site in _sites(plan))


def least_sites_price(plan: EquipmentPlan) -> float:
    """Return the least price of optics, filters and degrees together. Few channels mean dear optics."""
    price = 0.0
    for site in _sites(plan):
        least = math.inf
        for count in range(site.least_channels, max(site.least_channels, site.clients.total()) + 1):
            if site.cheapest_optics + site.node_price(count) >= least:
                break
            least = min(least, site.optics_price(count) + site.node_price(count))
        price += least
    return price


class _Site:
    """The circuits that end at a site, by their rate and client, and the fibre ends that it can light."""

    def __init__(
        self, site: Site, catalogue: Catalogue, circuits: Sequence[Circuit], fibre_ends: int
    ) -> None:
        self._site, self._catalogue, self._fibre_ends = site, catalogue, fibre_ends
        self.clients = Counter((circuit.gbps, circuit.client) for circuit in circuits)
        self._modes = {
            client: [mode for mode in catalogue.modes if mode.takes(*client)] for client in self.clients
        }
        end_to_end = not catalogue.cards and all(mode.router for mode in catalogue.modes)
        filled: defaultdict[object, float] = defaultdict(float)  # in channels
        for circuit in circuits:
            fastest = max(mode.gbps for mode in self._modes[circuit.gbps, circuit.client])
            filled[end_to_end and frozenset((circuit.route[0], circuit.route[-1]))] += circuit.gbps / fastest
        self.least_channels = sum(math.ceil(share - _NOISE) for share in filled.values())
        # Were each channel so much dearer, each circuit would still pay for its share of the cheapest.
        cheapest = min(mode.price for mode in catalogue.modes)
        self._optics = {extra: self._shares(extra) for extra in (cheapest * times for times in _SURCHARGES)}
        self.cheapest_optics = self._shares(0)

    def node_price(self, channels: int) -> float:
        """Each fibre end but one can take a single channel with no filter."""
        if channels <= self._fibre_ends or self._site.node == "roadm":
            return 0
        price = port_price(self._catalogue, self._site, channels - self._fibre_ends + 1)
        return price if price < math.inf else 0

    def optics_price(self, channels: int) -> float:
        """Return a floor on the optics of at most so many channels, by Lagrangian relaxation."""
        return max(price - extra * channels for extra, price in self._optics.items())

    def _shares(self, extra: float) -> float:
        return sum(
            count * client[0] * min((mode.price + extra) / mode.gbps for mode in self._modes[client])
            for client, count in self.clients.items()
        )


def _sites(plan: EquipmentPlan) -> Iterator[_Site]:
    network, ending = plan.network, defaultdict(list)
    for circuit in plan.circuits:
        for site in (circuit.route[0], circuit.route[-1]) if not circuit.shares_client_ports else ():
            ending[site].append(circuit)
    fibre_ends: Counter[str] = Counter()
    for link, use in zip(network.links, plan.link_use, strict=True):
        for site in link.source, link.target:
            fibre_ends[site] += link.fibre_pairs or max(1, use.fibre_pairs)
    for site, circuits in ending.items():
        yield _Site(network.site[site], plan.equipment, circuits, fibre_ends[site])

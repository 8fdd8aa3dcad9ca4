"""The best bound that the time allows. docs/bounds.md explains how each is proved."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from grooming.equipment.bounds import relaxation
from grooming.equipment.bounds.counting import counted_bound
from grooming.equipment.bounds.designs import Designs, TooLarge
from grooming.equipment.bounds.ends import EndPrices
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.bounds.integer import NetworkProgram, SiteProgram
from grooming.equipment.bounds.links import Links
from grooming.equipment.bounds.traffic import Traffic
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import tidy
from grooming.solving.allowance import Allowance
from grooming.solving.branching import branch_and_bound


@dataclass(frozen=True)
class ProofParams:
    """Which bounds are tried, and for how long. With no time limit, seconds are counted work."""

    links_share: float = 0.15  # of the time that is left
    links_seconds: float = 1.0
    flows_seconds: float = 2.5
    sites_share: float = 0.2
    sites_seconds: float = 0.5
    network_seconds: float = 1.0
    network_arcs: int = 400  # the most for which the whole network is one integer program
    network_arcs_timed: int = 800
    first_arcs: int = 60  # and the most for which that comes first, and has `first_share` of the time
    first_share: float = 0.5
    designs_a_hop: int = 100


PARAMS = ProofParams()
_SOLVER_ERROR = 1e-7  # HiGHS's tolerance, as a share of a total
_SUM_ERROR = 1e-12


class LowerBound:
    """A `value` that the minimised total of no plan is below, if it carries all and moves nothing lit.

    It is the sum of what is in service, a bound on the links, and one on the equipment at the sites.
    `final` says that more time would not raise it.
    """

    def __init__(self, task: EquipmentTask) -> None:
        self.value: float = task.lit_total
        self.final = all(circuit.rides for circuit in task.circuits)
        if self.final:
            return
        self._task, self._traffic = task, Traffic(task)
        self._ends, self._links = EndPrices(self._traffic), Links(self._traffic)
        self._flows = [Flows(self._traffic, group, self._ends) for group in self._traffic.sharing_groups()]
        self._grain = _common_divisor(self._amounts())
        self._certain = task.lit_total + self._links.certain + self._ends.protection_switches()
        self._client_ports = math.fsum(map(self._ends.client_ports, self._traffic.commodities))
        self._of_links = self._links.tree_bound()
        self._of_sites: dict[str, float] = {}
        self._of_flows = [counted_bound(flows) for flows in self._flows]
        self._add_up()

    def compile(self) -> None:
        """Make the kernels that `strengthen` needs ready for other threads."""
        if not self.final:
            relaxation.compile_kernel()

    def strengthen(self, allowance: Allowance, ceiling: Callable[[], float]) -> None:
        """Raise the value until the allowance ends, or it meets `ceiling`: the best plan's total so far."""
        if self.final:
            return
        for _ in self._steps(allowance):
            self._add_up()
            if not allowance.left or self.value >= ceiling():
                break
        else:
            self.final = allowance.left > 0

    def _steps(self, allowance: Allowance) -> Iterator[None]:
        """Run each bound in turn, and pause whenever one may have risen."""
        p = PARAMS

        def part(share: float, seconds: float) -> Allowance:
            return allowance.part(share) if allowance.timed else allowance.part(1, most=seconds)

        yield
        arcs = sum(flows.most_arcs for flows in self._flows) if self._traffic.hops else math.inf
        if arcs <= p.first_arcs:
            if self._solve_network(part(p.first_share, p.network_seconds)):
                return
            yield
        if self._links.price.any():
            for bound in self._links.bounds(part(p.links_share, p.links_seconds)):
                self._of_links = max(self._of_links, bound * (1 - _SOLVER_ERROR))
                yield
        if self._task.catalogue.cards or self._task.catalogue.shelves:
            yield from self._solve_sites(part(p.sites_share, p.sites_seconds))
        for_flows = part(1, p.flows_seconds)
        waiting = sorted((flows.most_arcs, number) for number, flows in enumerate(self._flows))
        for done, (own, number) in enumerate(waiting):
            share = own / sum(count for count, _ in waiting[done:])
            for bound in relaxation.bounds(self._flows[number], for_flows.part(share)):
                self._of_flows[number] = max(self._of_flows[number], bound)
                yield
        if arcs <= p.network_arcs_timed if allowance.timed else p.first_arcs < arcs <= p.network_arcs:
            self._solve_network(part(1, p.network_seconds))

    def _solve_network(self, allowance: Allowance) -> bool:
        """Return whether the network's integer program was solved to the end."""
        with suppress(TooLarge):
            designs = Designs(self._traffic, PARAMS.designs_a_hop)
            model = NetworkProgram(self._traffic, self._ends, designs, self._links, allowance).model
            found = branch_and_bound(model, None, -math.inf, allowance)
            self._raise_to(self._certain + found.bound * (1 - _SOLVER_ERROR))
            return found.bound >= found.cost
        return False

    def _solve_sites(self, allowance: Allowance) -> Iterator[None]:
        designs = Designs(self._traffic, PARAMS.designs_a_hop)
        for site in sorted({each.routes[0][end] for each in self._traffic.commodities for end in (0, -1)}):
            if allowance.left:
                model = SiteProgram(self._traffic, self._ends, designs, site).model
                found = branch_and_bound(model, None, -math.inf, allowance)
                self._of_sites[site] = max(0, found.bound * (1 - _SOLVER_ERROR))
                yield

    def _add_up(self) -> None:
        at_sites = max(math.fsum(self._of_sites.values()), self._client_ports + math.fsum(self._of_flows))
        self._raise_to(self._certain + self._of_links + at_sites)

    def _raise_to(self, bound: float) -> None:
        """Take off what rounding could have added, then go up to the next total that a plan can have."""
        if self.value < bound < math.inf:
            least = Fraction(bound * (1 - _SUM_ERROR))
            least = math.ceil(least / self._grain) * self._grain if self._grain else least
            self.value = max(self.value, tidy(float(least)))

    def _amounts(self) -> Iterator[float]:
        """Yield amounts of which every plan's total is a sum."""
        task, catalogue, prices = self._task, self._task.catalogue, self._task.prices
        yield task.lit_total
        yield from map(prices.channel, catalogue.modes)
        yield from map(prices.card, catalogue.cards)
        yield from {prices.switching_per_gbps * circuit.gbps for circuit in task.circuits}
        if task.settings.minimize == "order":
            line = *catalogue.filters, *catalogue.roadms, *catalogue.amplifiers
            yield from (part.price for part in (*catalogue.shelves, *catalogue.client_ports, *line))
            yield from (catalogue.roadm_degree_price or 0, catalogue.amplifier_price or 0)
            yield 2 * (catalogue.protection_switch_price or 0)
            for link in task.network.links:
                yield from (link.price or 0, (link.lease_per_year or 0) * task.settings.years)


def _common_divisor(prices: Iterable[float]) -> Fraction:
    """Return the largest amount of which each price, as it was written, is a multiple."""
    exact = [Fraction(f"{price:.14g}") for price in set(prices)]
    return Fraction(math.gcd(*(f.numerator for f in exact)), math.lcm(*(f.denominator for f in exact)))

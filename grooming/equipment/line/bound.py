"""Lower bounds: by counting ports on any network, and by trying every grooming on a small one."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from grooming.equipment.line.floors import port_price
from grooming.equipment.line.groomings import Groomings
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.problem import Light
from grooming.equipment.line.relaxation import Fitting, OutOfTimeError, Relaxation
from grooming.model.equipment.plan import EquipmentPlan
from grooming.solving.allowance import Allowance

_NOISE = 1e-9
_MOST_SITES, _MOST_CIRCUITS = 5, 60  # for which every grooming is tried


class Candidate(NamedTuple):
    """Channels with no slots yet, and the `least` that the order can come to with them.

    `fittings` are the parts with which it would come to that, if they are known.
    """

    least: float
    lights: Sequence[Light]
    fittings: Sequence[Fitting]


def candidates(layout: Layout, ceiling: float, allowance: Allowance) -> list[Candidate] | None:
    """Return every grooming whose order might be below the ceiling, the lowest bound first.

    Return None if they cannot all be listed: for want of time, or with lit channels or tied transponders.
    """
    problem = layout.problem
    small = len(problem.network.sites) <= _MOST_SITES and len(problem.circuits) <= _MOST_CIRCUITS
    if not (small and layout.weights.minimises_line) or problem.task.lit or problem.held:
        return None
    nodes_price = least_nodes_price(problem.groomed)
    groomings = Groomings(layout, nodes_price, allowance.part(1 / 2)).below(ceiling)
    if groomings is None:
        return None
    relaxation, found = Relaxation(problem, allowance), []
    for price, lights in sorted(groomings, key=lambda grooming: grooming.price):
        try:
            line, fittings = relaxation.least_price(lights, ceiling - price), relaxation.fittings
        except OutOfTimeError:
            line, fittings = nodes_price, ()
        if line < ceiling - price:
            found.append(Candidate(price + line, lights, fittings))
    return sorted(found, key=lambda each: each.least)


def least_nodes_price(plan: EquipmentPlan) -> float:
    """Return the least price of filters and degrees for the plan's circuits, besides `least_pair_price`.

    So many channels must end at a site. Each of its fibre ends but one can take one of them with no filter.
    """
    network, catalogue = plan.network, plan.equipment
    end_to_end = not catalogue.cards and all(mode.router for mode in catalogue.modes)
    filled: defaultdict[tuple[str, str], float] = defaultdict(float)  # in channels, by site and far site
    for circuit in plan.circuits:
        fastest = max(mode.gbps for mode in catalogue.modes if mode.takes(circuit.gbps, circuit.client))
        ends = circuit.route[0], circuit.route[-1]
        for site, other in (ends, ends[::-1]) if not circuit.shares_client_ports else ():
            filled[site, other if end_to_end else ""] += circuit.gbps / fastest
    channels: Counter[str] = Counter()
    for (site, _), share in filled.items():
        channels[site] += math.ceil(share - _NOISE)
    fibre_ends: Counter[str] = Counter()
    for link, use in zip(network.links, plan.link_use, strict=True):
        for site in link.source, link.target:
            fibre_ends[site] += link.fibre_pairs or max(1, use.fibre_pairs)
    prices = (
        port_price(catalogue, network.site[site], count - fibre_ends[site] + 1)
        for site, count in channels.items()
        if count > fibre_ends[site] and network.site[site].node != "roadm"
    )
    return sum(price for price in prices if price < math.inf)

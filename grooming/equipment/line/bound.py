"""Lower bounds on what the line adds to the order."""

import math
from collections import Counter, defaultdict

from grooming.equipment.line.floors import port_price
from grooming.model.equipment.plan import EquipmentPlan

_NOISE = 1e-9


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
    return sum(
        port_price(catalogue, network.site[site], count - fibre_ends[site] + 1)
        for site, count in channels.items()
        if count > fibre_ends[site] and network.site[site].node != "roadm"
    )

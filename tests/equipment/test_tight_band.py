"""Where the band holds only a channel or two, nothing is rejected that exhaustive search carries."""

import math
import random
from itertools import combinations, pairwise, product

import networkx as nx
import pytest

from grooming import Demand
from tests.cases import network
from tests.equipment_cases import catalogue, equipped, limited

SHAPES = ["ab bc", "ab bc cd", "ab bc ca", "ab bc bd", "ab bc cd da"]
SLOT_GHZ = 12.5


def can_carry(net, parts, demands, slots):
    """Try every route, every place to change channel, every sharing and every frequency."""
    graph = nx.Graph((link.source, link.target) for link in net.links)

    def ways(demand):
        for route in map(tuple, nx.all_simple_paths(graph, demand.source, demand.target)):
            inner = range(1, len(route) - 1)
            for cuts in (cuts for count in range(len(route) - 1) for cuts in combinations(inner, count)):
                hops = (route[first : last + 1] for first, last in pairwise((0, *cuts, len(route) - 1)))
                yield [min(hop, hop[::-1]) for hop in hops]

    def fit(channels, taken):
        if not channels:
            return True
        (route, load), links = channels[0], net.links_on(channels[0][0])
        widths = (m.width_ghz for m in parts.modes if m.gbps >= load and m.reach_km >= net.length_km(route))
        width = math.ceil(min(widths, default=1e6) / SLOT_GHZ)
        places = (
            {(link, start + k) for link in links for k in range(width)} for start in range(slots - width + 1)
        )
        return any(fit(channels[1:], taken | place) for place in places if not place & taken)

    def carry(waiting, channels):
        if not fit(channels, set()):
            return False
        for hops in ways(waiting[0]) if waiting else ():
            for joined in product(
                *([None, *(k for k, c in enumerate(channels) if c[0] == hop)] for hop in hops)
            ):
                more = [
                    (route, load + waiting[0].gbps * (k in joined))
                    for k, (route, load) in enumerate(channels)
                ]
                more += [(hop, waiting[0].gbps) for hop, k in zip(hops, joined, strict=True) if k is None]
                if carry(waiting[1:], more):
                    return True
        return not waiting

    return carry(demands, [])


@pytest.mark.parametrize("seed", range(80))
def test_a_circuit_is_rejected_only_if_not_all_can_be_carried(seed):
    rng = random.Random(seed)
    links = (f"{ends}:{rng.choice([50, 120, 300])}" for ends in rng.choice(SHAPES).split())
    net, slots = limited(network(" ".join(links)), pairs=1), rng.choice([5, 6, 8, 10])
    modes = (
        f"m{k}:{gbps}:{rng.choice([300, 450, 900])}:{rng.choice([37.5, 50, 62.5])}:"
        f"{rng.choice([1, 15, 80, 800])}"
        for k, gbps in enumerate([100, rng.choice([100, 200]), rng.choice([200, 400])])
    )
    parts = catalogue(" ".join(modes), band_ghz=slots * SLOT_GHZ)
    demands = [
        Demand(*rng.sample(list(net.site), 2), gbps=rng.choice([10, 40, 55, 100, 100])) for _ in range(5)
    ]
    plan = equipped(net, demands, parts, switching="otn", time_limit=None)
    assert bool(plan.rejected) != can_carry(net, parts, demands, slots)

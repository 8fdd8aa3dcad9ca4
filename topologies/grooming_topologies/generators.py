"""Seeded networks and traffic, for studies and tests. Sites are named n0, n1, ..."""

import random
from collections.abc import Iterable
from itertools import combinations

from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Link, Network, Site
from grooming_topologies.shapes import components

_SPAN_KM = (40.0, 160.0)


def path_network(sites: int, *, seed: int = 0) -> Network:
    """Return sites in a line, with links of 40 to 160 km."""
    return _network("path", sites, ((k - 1, k) for k in range(1, sites)), seed)


def ring_network(sites: int, *, seed: int = 0) -> Network:
    """Return sites in a cycle, with links of 40 to 160 km."""
    if sites < 3:
        raise InputError(f"a ring needs at least 3 sites, not {sites}")
    return _network("ring", sites, ((k, (k + 1) % sites) for k in range(sites)), seed)


def tree_network(sites: int, *, seed: int = 0) -> Network:
    """Return a tree with long branches: each site hangs from one of the three before it."""
    rng = random.Random(seed)
    return _network("tree", sites, ((rng.randrange(max(0, k - 3), k), k) for k in range(1, sites)), seed)


def mesh_network(sites: int, *, seed: int = 0) -> Network:
    """Return a ring with short chords, of mean degree about three."""
    if sites < 4:
        raise InputError(f"a mesh needs at least 4 sites, not {sites}")
    rng = random.Random(seed)
    ring = [(k, (k + 1) % sites) for k in range(sites)]
    chords = [(k, (k + rng.randint(2, max(2, sites // 4))) % sites) for k in range(0, sites, 2)]
    return _network("mesh", sites, sorted({(min(pair), max(pair)) for pair in ring + chords}), seed)


def random_demands(network: Network, count: int, *, max_units: int = 1, seed: int = 0) -> list[Demand]:
    """Return `count` demands, each for one lightpath between two sites drawn uniformly."""
    if len(network.sites) < 2 or max_units < 1:
        raise InputError("random demands need at least 2 sites, and a max_units of at least 1")
    rng = random.Random(seed)
    ids = [site.id for site in network.sites]
    pairs = [rng.sample(ids, 2) for _ in range(count)]
    return [Demand(source, target, units=rng.randint(1, max_units)) for source, target in pairs]


def all_pairs(network: Network) -> list[Demand]:
    """Return one demand for each pair of sites that the network connects."""
    order = {site.id: number for number, site in enumerate(network.sites)}
    return [
        Demand(source, target)
        for component in components(network)
        for source, target in combinations(sorted(component.sites, key=order.__getitem__), 2)
    ]


def _network(kind: str, sites: int, pairs: Iterable[tuple[int, int]], seed: int) -> Network:
    rng = random.Random(seed)
    return Network(
        tuple(Site(f"n{k}") for k in range(sites)),
        tuple(Link(f"n{a}", f"n{b}", round(rng.uniform(*_SPAN_KM), 1)) for a, b in pairs),
        f"{kind}{sites}",
    )

"""The network as the kernels read it."""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from grooming.equipment.search.kernels.state import Table
from grooming.equipment.search.routes import as_words
from grooming_topologies.network import Network


def link_ends(network: Network) -> Table:
    """Return the positions of each link's two sites."""
    number = {site: k for k, site in enumerate(network.site)}
    return np.array([(number[k.source], number[k.target]) for k in network.links], np.int32).reshape(-1, 2)


def km_between(network: Network) -> Table:
    """Return the length of the shortest route between each two sites."""
    lengths, sites = [float(link.length_km or 0) for link in network.links], len(network.sites)
    graph = csr_array((lengths, tuple(link_ends(network).T)), shape=(sites, sites))
    return np.ascontiguousarray(np.minimum(dijkstra(graph, directed=False), sum(lengths)))


def shared_risk(network: Network) -> Table:
    """Return the places that fail with each link: itself, and the links of its risk groups."""
    own = [1 << len(network.sites) + k for k in range(len(network.links))]
    of_risk: defaultdict[str, int] = defaultdict(int)
    for bit, link in zip(own, network.links, strict=True):
        for risk in link.risks:
            of_risk[risk] |= bit
    for k, link in enumerate(network.links):
        for risk in link.risks:
            own[k] |= of_risk[risk]
    return as_words(own, len(network.sites) + len(network.links))

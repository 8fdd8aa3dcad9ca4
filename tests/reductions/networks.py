"""Seeded lightpaths, and the rules of a wavelength written out afresh for brute force."""

import math
from collections import Counter, defaultdict
from itertools import pairwise

import networkx as nx

from grooming.model.colouring.plan import Problem
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.generators import mesh_network, path_network, ring_network, tree_network
from grooming_topologies.shapes import components
from tests.busytime import instances

SITES = 12


def problem_of(network, routes, /, units=None, **settings):
    paths = [Lightpath(f"p{k}", tuple(route), units[k] if units else 1) for k, route in enumerate(routes)]
    return Problem(network, components(network)[0], paths, Settings(**settings))


def along(intervals, sites, shift=0):
    """Return the routes over the given links of a generated path or ring."""
    return [[f"n{(site + shift) % sites}" for site in range(start, end + 1)] for start, end in intervals]


def on_a_line(rng, count):
    """Any class of intervals, on a path or on a ring that they do not close."""
    shape = rng.choice(["general", "clique", "one_sided", "proper", "proper_clique", "laminar"])
    intervals = getattr(instances, shape)(rng, count)
    first, last = min(start for start, _ in intervals), max(end for _, end in intervals)
    sites = last - first + 2
    if rng.random() < 0.5:
        return path_network(sites), along(intervals, sites, -first)
    return ring_network(sites), along(intervals, sites, rng.randrange(sites))


def round_a_ring(rng, count):
    lengths = [rng.randint(1, SITES - 1) for _ in range(count)]
    clique = rng.random() < 0.5
    starts = [-rng.randrange(length if clique else SITES) for length in lengths]
    arcs = [(start, start + length) for start, length in zip(starts, lengths, strict=True)]
    return ring_network(SITES), along(arcs, SITES, rng.randrange(SITES))


def over_a_tree_or_mesh(rng, count):
    network = rng.choice([tree_network, tree_network, mesh_network])(SITES, seed=rng.randrange(99))
    graph = nx.Graph((link.source, link.target) for link in network.links)
    hubs = rng.choice([list(graph), [min(graph, key=graph.degree)], [max(graph, key=graph.degree)]])
    sources = rng.choices(hubs, k=count)
    ends = [(source, rng.choice([site for site in graph if site != source])) for source in sources]
    return network, [rng.choice(list(nx.all_shortest_paths(graph, *pair))) for pair in ends]


def drawn(rng, count, **settings):
    network, routes = rng.choice([on_a_line, on_a_line, round_a_ring, over_a_tree_or_mesh])(rng, count)
    g = rng.choice([1, 2, 2, 3, 4, 6])
    sizes = rng.choice([[1], [1], [min(2, g)], range(1, g + 1)])
    routes = [route[:: rng.choice([1, -1])] for route in routes]
    nodes = rng.choice(["oadm", "roadm"])
    return problem_of(
        network, routes, rng.choices(sizes, k=count), grooming_factor=g, nodes=nodes, **settings
    )


def span_of(paths, settings):
    """Return the links that one wavelength lights, or infinity if it breaks a rule."""
    loads, ways = Counter(), defaultdict(set)
    for path in paths:
        loads.update({frozenset(hop): path.units for hop in pairwise(path.route)})
        for route in path.route, path.route[::-1]:
            if settings.nodes == "oadm":
                for site, neighbour in pairwise(route):
                    ways[site].add(neighbour)
            else:
                for before, site, after in zip(route, route[1:], route[2:], strict=False):
                    ways[before, site].add(after)
    forks = any(len(each) > (2 if settings.nodes == "oadm" else 1) for each in ways.values())
    return math.inf if forks or max(loads.values()) > settings.grooming_factor else len(loads)


def total_span(problem, grouping):
    return sum(span_of([problem.lightpaths[k] for k in group], problem.settings) for group in grouping.groups)

"""Places for sites that have none, and room between those that collide."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from grooming_topologies.network import Network, Point
from grooming_topologies.shapes import Component, components

Places = dict[str, Point]  # y points down

_MOST_IN_A_ROW = 10
_MOST_LEAVES_IN_A_COLUMN = 24
_MOST_SITES_TO_RELAX = 250
_PIVOTS = 40
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def schematic(network: Network, parts: Sequence[Component], aspect: float = 1.6) -> Places:
    """Return places, about 1 apart, that set the parts side by side in about `aspect` times their height."""
    draw = {"path": _path, "ring": _ring, "tree": _tree, "mesh": _mesh}
    drawings = [np.array(draw[part.kind](network, part.sites), dtype=float) for part in parts]
    sizes = [np.ptp(drawing, axis=0) + 1.2 for drawing in drawings]
    shelf = max(math.sqrt(aspect * sum(w * h for w, h in sizes)) * 1.15, *(w for w, _ in sizes))
    places: Places = {}
    left = top = bottom = 0.0
    for part, drawing, (width, height) in zip(parts, drawings, sizes, strict=True):
        if left + width > shelf:
            left, top = 0.0, bottom
        moved = drawing - drawing.min(axis=0) + (left, top)
        places.update(zip(part.sites, map(tuple, moved.tolist()), strict=True))
        left, bottom = left + width, max(bottom, top + height)
    return places


def _path(network: Network, sites: Sequence[str]) -> list[Point]:
    """A line, folded back and forth if it is long."""
    rows = math.ceil(len(sites) / max(_MOST_IN_A_ROW, math.sqrt(1.8 * len(sites))))
    across = math.ceil(len(sites) / rows)
    cells = (divmod(k, across) for k in range(len(sites)))
    return [(across - 1 - column if row % 2 else column, row) for row, column in cells]


def _ring(network: Network, sites: Sequence[str]) -> list[Point]:
    step = math.tau / len(sites)
    radius = 0.5 / math.sin(step / 2)
    return [(radius * math.sin(k * step), -radius * math.cos(k * step)) for k in range(len(sites))]


def _tree(network: Network, sites: Sequence[str]) -> list[Point]:
    """Levels from the centre: left to right, or in circles if it is bushy."""
    graph = _graph(network, sites)
    end = list(nx.bfs_tree(graph, sites[0]))[-1]
    longest = nx.shortest_path(graph, end, list(nx.bfs_tree(graph, end))[-1])
    root = longest[len(longest) // 2]
    tree, depth = nx.bfs_tree(graph, root), nx.single_source_shortest_path_length(graph, root)
    rank: dict[str, float] = {}
    leaves = 0
    for site in nx.dfs_postorder_nodes(tree, root):
        below = [rank[child] for child in tree[site]]
        rank[site] = (min(below) + max(below)) / 2 if below else leaves
        leaves += not below
    levels = max(depth.values())
    if levels > 1 and leaves <= max(_MOST_LEAVES_IN_A_COLUMN, 4 * levels):
        return [(depth[site] * max(1, 0.9 * leaves / levels), 0.6 * rank[site]) for site in sites]
    step = max(1, leaves / (math.tau * levels))
    polar = ((depth[site] * step, math.tau * rank[site] / leaves) for site in sites)
    return [(radius * math.sin(angle), -radius * math.cos(angle)) for radius, angle in polar]


def _mesh(network: Network, sites: Sequence[str]) -> list[Point]:
    """Distances that follow hop counts: pivot MDS, then Kamada–Kawai where that is quick."""
    graph = _graph(network, sites)
    columns: list[list[int]] = []
    nearest = np.full(len(sites), np.inf)
    for _ in range(min(_PIVOTS, len(sites))):
        hops = nx.single_source_shortest_path_length(graph, sites[int(nearest.argmax())])
        columns.append([hops[site] for site in sites])
        nearest = np.minimum(nearest, columns[-1])
    squares = np.square(columns, dtype=float).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(values[:2])
    if len(sites) <= _MOST_SITES_TO_RELAX:
        # Sites with the same neighbours start at one point, and nothing would part them.
        points = points / np.ptp(points) + np.random.default_rng(0).normal(0, 0.01, points.shape)
        relaxed = nx.kamada_kawai_layout(graph, pos=dict(zip(sites, points, strict=True)))
        points = np.array([relaxed[site] for site in sites])
    at = dict(zip(sites, points, strict=True))
    points /= np.mean([math.dist(at[one], at[other]) for one, other in graph.edges])
    return [(x, y) for x, y in points.tolist()]


def _graph(network: Network, sites: Sequence[str]) -> "nx.Graph[str]":
    return nx.from_dict_of_lists({site: list(network.neighbours[site]) for site in sites})


def filled_in(network: Network, known: Places) -> Places:
    """Return places for all sites: among its neighbours, or below the rest if its whole part has none."""
    if len(known) == len(network.sites):
        return known
    corners = np.array(list(known.values()))
    extent = float(np.ptp(corners, axis=0).max())
    lengths = [math.dist(known[a], known[b]) for a, b in network.link_index if a in known and b in known]
    step = min(max(median(lengths or [extent]) * 0.6, extent / 40), extent / 10)

    adrift = [part for part in components(network) if known.keys().isdisjoint(part.sites)]
    places = dict(known)
    if adrift:
        drawn = schematic(network, adrift, aspect=8)
        scale = extent / max(8.0, *(x for x, _ in drawn.values()))
        left, top = corners[:, 0].min(), corners[:, 1].max() + extent / 10
        places.update((site, (left + x * scale, top + y * scale)) for site, (x, y) in drawn.items())

    around = {site: list(network.neighbours[site]) for site in network.site if site not in places}
    spurs = _prune_spurs(around)
    places.update(_among_neighbours(around, places))
    for site, stem in reversed(spurs):
        taken = [places[other] for other in network.neighbours[stem] if other in places]
        places[site] = _in_the_clear(places[stem], taken, step)
    return places


def parted(points: NDArray[np.float64], gap: float) -> NDArray[np.float64]:
    """Return the points, with those that are closer than `gap` pushed apart."""
    _, group, sizes = np.unique(np.round(points / gap * 4), axis=0, return_inverse=True, return_counts=True)
    points = points.copy()
    for crowd in np.flatnonzero(sizes > 1):
        members = np.flatnonzero(group.ravel() == crowd)
        turns = np.arange(len(members))
        spiral = np.column_stack([np.cos(turns * _GOLDEN_ANGLE), np.sin(turns * _GOLDEN_ANGLE)])
        points[members] += spiral * (0.55 * gap * np.sqrt(turns))[:, None]
    for _ in range(60):
        one, other = KDTree(points).query_pairs(0.95 * gap, output_type="ndarray").T
        if not len(one):
            break
        apart = points[one] - points[other]
        distance = np.maximum(np.hypot(*apart.T), 1e-9)[:, None]
        push = apart / distance * (gap - distance) * 0.3
        np.add.at(points, one, push)
        np.add.at(points, other, -push)
    return points


def _prune_spurs(around: dict[str, list[str]]) -> list[tuple[str, str]]:
    """Take out the sites that hang by one link, and return each with the site that it hangs from."""
    spurs = []
    tips = [site for site, others in around.items() if len(others) == 1]
    for site in tips:
        (stem,) = around.pop(site)
        spurs.append((site, stem))
        if stem in around:
            around[stem].remove(site)
            if len(around[stem]) == 1:
                tips.append(stem)
    return spurs


def _among_neighbours(around: dict[str, list[str]], places: Places) -> Places:
    """Return the places at which each of these sites is at the mean of its neighbours."""
    if not around:
        return {}
    index = {site: k for k, site in enumerate(around)}
    pairs = [(index[site], index[other]) for site in around for other in around[site] if other in index]
    rows, columns = np.array(pairs, dtype=int).reshape(-1, 2).T
    links = coo_array((np.ones(len(pairs)), (rows, columns)), shape=(len(index), len(index)))
    pull = [
        np.sum([(0.0, 0.0), *(places[o] for o in others if o in places)], axis=0)
        for others in around.values()
    ]
    degrees = diags_array([float(len(others)) for others in around.values()])
    solved = splu((degrees - links).tocsc()).solve(np.array(pull))
    return {site: (x, y) for site, (x, y) in zip(around, solved.tolist(), strict=True)}


def _in_the_clear(stem: Point, taken: Sequence[Point], step: float) -> Point:
    """Return the point a step from `stem`, in the widest angle between its links."""
    angles = sorted(math.atan2(y - stem[1], x - stem[0]) for x, y in taken) or [0.0]
    start, end = max(pairwise([*angles, angles[0] + math.tau]), key=lambda pair: pair[1] - pair[0])
    return stem[0] + step * math.cos((start + end) / 2), stem[1] + step * math.sin((start + end) / 2)

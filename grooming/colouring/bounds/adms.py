"""Lower bounds on ADMs. An ADM faces two links, and adds at most g units to each."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile

from grooming_topologies.network import Route

Traffic = Mapping[tuple[tuple[Route, ...], int], int]  # lightpaths, by their allowed routes and units

_MOST_SITES = 100  # to follow a route for; the work grows as their square


def adms_by_site(traffic: Traffic, g: int) -> int:
    """Count the segments that leave each site with its lightpaths. Routes that part need one each."""
    units: defaultdict[int, Counter[Route]] = defaultdict(Counter)  # by sites passed, then the way out
    for (routes, size), count in traffic.items():
        for ways in routes, [route[::-1] for route in routes]:
            way = _common_start(ways)[:_MOST_SITES]
            units[len(way)][way] += size * count
    onward: Counter[Route] = Counter()
    widest: Counter[Route] = Counter()
    for length in range(max(units, default=0), 1, -1):
        for way, load in units[length].items():
            segments = max(-(-load // g), onward.pop(way, 0))
            units[length - 1][way[:-1]] += load
            onward[way[:-1]] += segments
            if length == 2:
                widest[way[:1]] = max(widest[way[:1]], segments)
    return sum(
        max(widest[site], -(-max(-(-load // g), onward[site]) // 2)) for site, load in units[1].items()
    )


def adms_by_pair(traffic: Traffic, g: int) -> int:
    """Count the ADMs with a next one that the pairs of sites need, if few lightpaths share both their ends.

    Along a wavelength, each ADM has one next ADM, one next but one, and so on, and g units to the next.
    At best, the largest demands join ADMs that are neighbours, the next largest skip one, and so on.
    """
    pairs: Counter[frozenset[str]] = Counter()
    for (routes, size), count in traffic.items():
        pairs[frozenset((routes[0][0], routes[0][-1]))] += size * count
    largest_first = sorted(pairs.values(), reverse=True)

    def suffice(adms: int) -> bool:
        return sum(load * (1 + rank // adms) for rank, load in enumerate(largest_first)) <= g * adms

    return bisect_left(range(1, pairs.total() + 1), True, key=suffice) + bool(pairs)


def _common_start(routes: Sequence[Route]) -> Route:
    if len(routes) == 1:
        return routes[0]
    return tuple(
        sites[0] for sites in takewhile(lambda sites: len({*sites}) == 1, zip(*routes, strict=False))
    )

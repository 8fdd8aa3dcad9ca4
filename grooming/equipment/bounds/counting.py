"""Bounds on the price of the channels that take no search."""

import math
from collections import defaultdict

import networkx as nx
import numpy as np

from grooming.equipment.bin_packing import Packer
from grooming.equipment.bounds.flows import Flows
from grooming.equipment.hops import Floats, Hops, Ints

_MOST_COVERED_UNITS = 160
_SLACK_UNITS = 1e-6  # so that no rounding asks for another channel


def counted_bound(flows: Flows) -> float:
    """Return the best of those that apply."""
    hops = flows.traffic.hops
    if hops and not flows.traffic.rooms and np.isinf(flows.passing[hops.inner_sites]).all():
        return _packing_bound(flows, hops)
    return max(_full_channels_bound(flows), _channel_ends_bound(flows))


def _channel_ends_bound(flows: Flows) -> float:
    """Return the price of the channel ends that hold what starts or stops at each site.

    Each bears half of its channel's price. This is the better bound where channels are far from full.
    """
    halves, sites = flows.price.repeat(2, axis=0) / 2, len(flows.traffic.position)
    spare = (flows.spare_units + flows.spare_rest).repeat(2)

    def price_of_ends(prices: Floats, place_of_hop: Ints, places: Ints, volumes: Floats) -> Floats:
        count = max(len(place_of_hop), sites)
        least = np.full((count, len(flows.capacity)), np.inf)
        np.minimum.at(least, place_of_hop, prices)
        short = np.bincount(places, volumes, count) - np.bincount(place_of_hop, spare, count)
        return _cheapest_covers(short.astype(float), flows.capacity, least)

    ends = np.concatenate([flows.starts, flows.stops]), np.tile(flows.volume, 2)
    by_site = price_of_ends(halves, flows.source, *ends)[:sites]
    if hops := flows.traffic.hops:
        # Circuits that are sure to leave a site by different ways share no channel there.
        way_of, volumes = hops.beginnings(1), defaultdict[int, float](float)
        for each, volume in zip(flows.group, flows.volume, strict=True):
            for backward in 0, 1:
                if len(ways := {way_of[hops.along(route) ^ backward] for route in each.routes}) == 1:
                    volumes[ways.pop()] += volume
        by_way = price_of_ends(halves, way_of, np.array([*volumes], int), np.array([*volumes.values()]))
        by_site = np.maximum(by_site, np.bincount(flows.source, by_way[: len(way_of)], sites))
    if flows.traffic.rooms or math.isinf(cheapest := halves.min(initial=np.inf)):
        return math.fsum(by_site)
    # The channels also join the two sites of every circuit, so they are at least a spanning forest.
    pairs = nx.Graph(zip(flows.starts.tolist(), flows.stops.tolist(), strict=True))
    channels = len(pairs) - nx.number_connected_components(pairs)
    dearer = price_of_ends(halves - cheapest, flows.source, *ends)
    return max(math.fsum(by_site), 2 * channels * float(cheapest) + math.fsum(dearer))


def _packing_bound(flows: Flows, hops: Hops) -> float:
    """With no hand-overs, circuits share a channel only if they can take the same route."""
    routes = [[hops.along(route) >> 1 for route in each.routes] for each in flows.group]
    rivals = nx.Graph((own[0], hop) for own in routes for hop in own)
    packer, bounds = Packer(flows.rooms), []
    sizes = defaultdict[int, list[int]](list)
    for own, each in zip(routes, flows.group, strict=True):
        sizes[own[0]] += [each.size] * each.circuits
    for shared in map(list, nx.connected_components(rivals)):
        prices = flows.price[shared].min(axis=0).tolist()
        # A circuit that no mode carries all the way will be rejected, and costs nothing.
        most = max(
            (room for room, price in zip(flows.rooms, prices, strict=True) if price < math.inf), default=0
        )
        if fitting := [size for hop in shared for size in sizes[hop] if size <= most]:
            bounds.append(packer.packing(fitting, prices).bound)
    return math.fsum(bounds)


def _full_channels_bound(flows: Flows) -> float:
    """Return what the circuits would cost if every channel were full, less what spare room could save."""
    if hops := flows.traffic.hops:
        through = flows.unit_price.copy()
        for whole, before, after in hops.cuts():
            handed = through[before >> 1] + flows.passing[hops.source[after]] + through[after >> 1]
            through[whole] = np.minimum(through[whole], handed.min(axis=0))
        least = [min([through[hops.along(route) >> 1] for route in each.routes]) for each in flows.group]
    else:
        least = flows.unit_distances[flows.starts, flows.stops].tolist()
    spare = flows.spare_units + flows.spare_rest
    return math.fsum(flows.volume * least) - math.fsum(spare[spare > 0] * flows.unit_price[spare > 0])


def _cheapest_covers(volumes: Floats, capacity: Ints, prices: Floats) -> Floats:
    """Return the least price of whole channels for each volume, given its row of prices by capacity.

    A large volume is priced as if channels could be divided.
    """
    covers, wanted = np.zeros(len(volumes)), np.flatnonzero(volumes > _SLACK_UNITS)
    units, prices = np.ceil(volumes[wanted] - _SLACK_UNITS).astype(int), prices[wanted]
    most = min(units.max(initial=0), _MOST_COVERED_UNITS)
    least = np.zeros((len(wanted), most + 1))
    for volume in range(1, most + 1):
        least[:, volume] = (least[:, np.maximum(0, volume - capacity)] + prices).min(axis=1, initial=np.inf)
    divided = units * (prices / capacity).min(axis=1, initial=np.inf)
    covers[wanted] = np.maximum(least[np.arange(len(wanted)), np.minimum(units, most)], divided)
    return covers

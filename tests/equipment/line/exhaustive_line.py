"""The least order of a tiny chain or ring, by trying everything. It shares no code with the planner."""

import math
import random
from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise, product

import networkx as nx

from grooming import Demand, Link, Network, Site
from grooming.model.equipment.catalogue import Catalogue

SLOTS = 4
BAND_THZ = (193.05, 193.05 + SLOTS / 10)
NOISE = 1e-6


def random_case(seed, circuits=4):
    """Return a network, demands, a catalogue and a switching, with prices so close that trades matter."""
    rng = random.Random(seed)
    names = "ABCD"[: rng.choice((2, 3, 3, 4, 4))]
    hops = [*pairwise(names), *[(names[-1], "A")] * (len(names) > 2 and rng.random() < 0.5)]
    network = Network(
        [Site(name, node=rng.choice([None] * 10 + ["roadm", "filters"])) for name in names],
        [
            Link(
                *hop,
                length_km=rng.choice((20, 30, 40, 50)),
                fibre_pairs=1,
                loss_db=rng.choice((3, 5, 8, 9, 10, 12, 16, 18, 19, 20, 28)),
                price=rng.choice((None, None, None, 500)),
            )
            for hop in hops
        ],
    )
    routers = rng.random() < 0.4

    def mode(name, gbps, prices):
        return {
            "name": name,
            "gbps": gbps,
            "reach_km": rng.choice((80, 300)),
            "width_ghz": 50,
            "price": rng.choice(prices),
            "budget_db": rng.choice((21, 22, 23, 26)),
            "router": routers and rng.random() < 0.8,
        }

    catalogue = Catalogue(
        grid="dwdm100",
        band_thz=BAND_THZ,
        margin_db=2,
        switching_price_per_gbps=rng.choice((0, 5, 20)),
        client_ports=[{"gbps": 10, "price": 30}] * rng.getrandbits(1),
        modes=[mode("slow", 10, (300, 500)), mode("fast", rng.choice((10, 20, 40)), (550, 700, 1100))],
        filters=[
            {"part": "one", "price": rng.choice((150, 300)), "channels": 1, "drop_db": 1, "express_db": 0.5},
            {"part": "two", "price": rng.choice((250, 400)), "channels": 2, "drop_db": 2, "express_db": 1.5},
            {
                "part": "mux",
                "price": rng.choice((280, 600)),
                "channels": 4,
                "drop_db": rng.choice((1.5, 3.5)),
            },
        ],
        roadms=[{"part": "degree", "price": rng.choice((500, 5000)), "drop_db": 4, "express_db": 2}],
        amplifiers=[{"part": "amplifier", "price": rng.choice((200, 500, 1800)), "gain_db": 20}]
        * (rng.random() < 0.8),
    )
    demands = [Demand(*rng.sample(names, 2), gbps=10) for _ in range(rng.randint(2, circuits))]
    return network, demands, catalogue, rng.choice(("none", "adm", "otn"))


def least_order(network, demands, catalogue, switching, at_most=math.inf):
    """Return the least order that carries every demand within twice its shortest length, up to `at_most`."""
    best = at_most + NOISE
    found = math.inf
    for price, channels in sorted(_groomings(network, demands, catalogue, switching), key=lambda g: g[0]):
        if price >= best:
            break
        line = _least_line(network, catalogue, channels, best - price)
        if price + line < best:
            best = found = price + line
    return found


def _groomings(network, demands, catalogue, switching):
    """Yield the price of the terminals and the fibre, with each channel's route and budget."""

    def usable(link):
        degrees = sum(network.site[site].node == "roadm" for site in (link.source, link.target))
        loss = link.loss_db + degrees * catalogue.roadms[0].drop_db + catalogue.margin_db
        return catalogue.amplifiers or loss <= max(mode.budget_db for mode in catalogue.modes)

    graph = nx.empty_graph(network.site)
    graph.add_weighted_edges_from((k.source, k.target, k.length_km) for k in filter(usable, network.links))
    least = {}
    for ways in product(*(list(_ways(network, graph, demand)) for demand in demands)):
        on_route = {}
        for circuit, way in enumerate(ways):
            for part in way:
                on_route.setdefault(min(part, part[::-1]), []).append(circuit)
        fibre = sum(link.price or 0 for link in {network.link(*h) for r in on_route for h in pairwise(r)})
        for split in product(*(list(_partitions(circuits)) for circuits in on_route.values())):
            channels = [(route, set(c)) for route, parts in zip(on_route, split, strict=True) for c in parts]
            fitting = [
                [
                    m
                    for m in catalogue.modes
                    if m.gbps >= 10 * len(c) and m.reach_km >= network.length_km(route)
                ]
                for route, c in channels
            ]
            for modes in product(*fitting):
                price = fibre + _terminals(network, catalogue, switching, channels, modes)
                key = tuple(sorted((r, m.budget_db) for (r, _), m in zip(channels, modes, strict=True)))
                least[key] = min(price, least.get(key, math.inf))
    return [(price, key) for key, price in least.items() if price < math.inf]


def _ways(network, graph, demand):
    routes = [tuple(route) for route in nx.all_simple_paths(graph, demand.source, demand.target)]
    shortest = min(map(network.length_km, routes), default=0)
    for route in (route for route in routes if network.length_km(route) <= 2 * shortest):
        for count in range(len(route) - 1):
            for cuts in combinations(range(1, len(route) - 1), count):
                yield [route[start : stop + 1] for start, stop in pairwise((0, *cuts, len(route) - 1))]


def _partitions(items):
    if not items:
        yield []
        return
    for rest in _partitions(items[1:]):
        yield [[items[0]], *rest]
        for k in range(len(rest)):
            yield [*rest[:k], [items[0], *rest[k]], *rest[k + 1 :]]


def _terminals(network, catalogue, switching, channels, modes):
    price, port = 2 * sum(mode.price for mode in modes), sum(p.price for p in catalogue.client_ports)
    for site in network.site:
        here = [
            (c, mode)
            for (route, c), mode in zip(channels, modes, strict=True)
            if site in (route[0], route[-1])
        ]
        for circuits, mode in here:
            partners = [other for other, _ in here if other is not circuits and other & circuits]
            differing = [other for other in partners if other != circuits]
            if (mode.router and partners) or (switching == "none" and differing):
                return math.inf
            if switching == "adm" and len(partners) > 1:
                return math.inf
            price += (
                sum(5 * len(other & circuits) for other in differing) * catalogue.switching_price_per_gbps
            )
            price += 0 if mode.router else port * len(circuits.difference(*partners))
    return price


def _least_line(network, catalogue, channels, best):
    if _least_amplifiers(network, catalogue, channels, defaultdict(int), best) >= best:
        return math.inf
    links = [{frozenset(hop) for hop in pairwise(route)} for route, _ in channels]
    clashes = [(a, b) for a, b in combinations(range(len(channels)), 2) if links[a] & links[b]]
    filters = tuple((each.price, each.channels, each.drop_db, each.express_db) for each in catalogue.filters)
    parts = filters, tuple((each.price, each.drop_db, each.express_db) for each in catalogue.roadms)
    found, tried = math.inf, set()
    for slots in product(range(SLOTS), repeat=len(channels)):
        if any(slots[a] == slots[b] for a, b in clashes):
            continue
        options = []
        for site in network.sites:
            visits = []
            for k, (route, _) in enumerate(channels):
                if site.id in route:
                    at = route.index(site.id)
                    visits.append((k, slots[k], route[max(0, at - 1) : at] + route[at + 1 : at + 2]))
            options.append(_nodes(parts, site, tuple(visits)))
        if all(options) and (options := tuple(options)) not in tried:
            tried.add(options)
            found = min(found, _least_of(network, catalogue, channels, options, min(best, found)))
    return found


def _least_of(network, catalogue, channels, options, best):
    """Fix one site after another. Until its turn, a site has its lowest price and losses, all at once."""
    price, losses = sum(each[0][0] for each in options), {}
    if price >= best:
        return math.inf
    for key, db in (loss for each in options for _, losses in each for loss in losses):
        losses[key] = min(db, losses.get(key, db))
    price += _least_amplifiers(network, catalogue, channels, losses, best - price)
    at = next((k for k, each in enumerate(options) if len(each) > 1), None)
    if at is None or price >= best:
        return price if price < best else math.inf
    found = math.inf
    for node in options[at]:
        fixed = (*options[:at], (node,), *options[at + 1 :])
        found = min(found, _least_of(network, catalogue, channels, fixed, min(best, found)))
    return found


@cache
def _nodes(parts, site, visits):
    """Return each price of a site, with each channel's loss at each end. A visit names the sites it faces."""
    ends = sorted({end for _, _, faces in visits for end in faces})
    on = {end: tuple((k, slot) for k, slot, faces in visits if end in faces) for end in ends}
    found = set()
    for chains in product(*(_chains(parts[0], on[end]) for end in ends)) if site.node != "roadm" else ():
        left = {end: set(passing) for end, (_, _, passing, _) in zip(ends, chains, strict=True)}
        bare = all(not left[end] or (len(on[end]) == 1) for end in ends)
        through = {k for k, _, faces in visits if len(faces) == 2}
        joined = len(ends) == 2 and left[ends[0]] == left[ends[1]] <= through and all(c[3] for c in chains)
        if bare or joined:
            losses = (((k, site.id, end), db) for end, c in zip(ends, chains, strict=True) for k, db in c[1])
            found.add((sum(chain[0] for chain in chains), tuple(sorted(losses))))
    for degrees in product([None, *parts[1]], repeat=len(ends)) if site.node != "filters" else ():
        at = dict(zip(ends, degrees, strict=True))
        if all(at[end] or (len(on[end]) == 1 and site.node is None) for end in ends):
            losses = (
                (
                    (k, site.id, end),
                    at[end][2 if sum(bool(at[e]) for e in faces) == 2 else 1] if at[end] else 0,
                )
                for k, _, faces in visits
                for end in faces
            )
            found.add((sum(degree[0] for degree in degrees if degree), tuple(sorted(losses))))
    return _unbeaten(found)


def _unbeaten(options):
    """Return those for which no other that is alike has both a lower price and lower losses."""
    kept = {}
    for price, losses, *kind in sorted(options):
        alike = kept.setdefault(tuple(kind), [])
        if not any(all(a[1] <= b[1] for a, b in zip(other[1], losses, strict=True)) for other in alike):
            alike.append((price, losses, *kind))
    return tuple(option for alike in kept.values() for option in alike)


@cache
def _chains(filters, channels):
    """Return each chain's price, each channel's loss, those that pass, and whether it has an express port."""
    found = {(0, tuple((k, 0) for k, _ in channels), tuple(k for k, _ in channels), True)}
    for price, size, drop_db, express_db in filters:
        for first in range(1 - size, SLOTS):
            own = tuple((k, drop_db) for k, slot in channels if first <= slot < first + size)
            rest = tuple((k, slot) for k, slot in channels if not first <= slot < first + size)
            if own and express_db is None and not rest:
                found.add((price, own, (), False))
            for more, losses, passing, is_open in (
                _chains(filters, rest) if own and express_db is not None else ()
            ):
                behind = ((k, db + express_db) for k, db in losses)
                found.add((price + more, tuple(sorted((*own, *behind))), passing, is_open))
    return _unbeaten(found)


def _least_amplifiers(network, catalogue, channels, losses, best):
    """Try each number of amplifiers in turn. Channels that share no direction of a link are independent."""
    ways = [(k, way, budget) for k, (route, budget) in enumerate(channels) for way in (route, route[::-1])]
    graph = nx.Graph()
    for _, way, _ in ways:
        nx.add_path(graph, pairwise(way))
    price = 0
    for hops in nx.connected_components(graph):
        tied = [each for each in ways if each[1][:2] in hops]
        count = 0
        while not _can_close(network, catalogue, losses, tied, sorted(hops), {}, count):
            count += 1
            price += catalogue.amplifiers[0].price if catalogue.amplifiers else math.inf
            if price >= best or count > 3 * len(hops):
                return math.inf
    return price


def _can_close(network, catalogue, losses, ways, hops, placed, count):
    """Each direction may get a booster and a preamplifier. One that needs a hut has it at any half dB."""
    if not all(_closes(network, catalogue, losses, placed, *each) for each in ways):
        return False
    if not hops:
        return True
    loss = network.link(*hops[0]).loss_db
    huts = (
        [(k / 2,) for k in range(1, 2 * loss)] if loss > max(m.budget_db for m in catalogue.modes) else [()]
    )
    for parts in product([(), (0,)], huts, [(), (loss,)]):
        places = sum(parts, ())
        more = {**placed, hops[0]: places}
        if len(places) <= count and _can_close(
            network, catalogue, losses, ways, hops[1:], more, count - len(places)
        ):
            return True
    return False


def _closes(network, catalogue, losses, placed, channel, way, budget):
    """A direction that has not had its turn is taken to clear all loss."""
    total = 0
    for source, target in pairwise(way):
        total, behind = total + losses[channel, source, target], 0
        for db in placed.get((source, target), ()):
            total, behind, gain = total + db - behind, db, catalogue.amplifiers[0].gain_db
            if total > max(gain, budget) + NOISE:
                return False
            total = max(0, total - gain)
        total = total + network.link(source, target).loss_db - behind if (source, target) in placed else 0
        total += losses[channel, target, source]
    return total + catalogue.margin_db <= budget + NOISE

"""The best plan of a tiny task, by trying every route, channel, mode, card and shelf.

None of the search's, the bounds' or the price list's code is used. Spectrum is taken to be ample, and
neither filters nor optical protection are known.
"""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, count, pairwise, permutations, product

import networkx as nx

from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.hardware import ClientPlug, Hardware, InstalledCard, InstalledShelf, Mounted

LEVELS = ["passive", "none", "adm", "otn"]


def optimum(task):
    """Return the least total of a plan that carries all and moves nothing lit. It is inf if there is none."""
    return _Search(task).best[0]


def best_plan(task):
    """Return a plan with that total, or None."""
    search = _Search(task)
    return search.plan() if search.best[0] < math.inf else None


def allowed_routes(task, circuit):
    routes = {circuit.route, *task.choices.get(circuit.id, ())}
    if circuit.id in task.longest_km:
        graph = nx.Graph((link.source, link.target) for link in task.network.links)
        every = map(tuple, nx.all_simple_paths(graph, circuit.route[0], circuit.route[-1]))
        routes |= {route for route in every if task.network.length_km(route) <= task.longest_km[circuit.id]}
    return sorted(routes)


class _Search:
    def __init__(self, task):
        self.task, self.catalogue, self.order = task, task.catalogue, task.settings.minimize == "order"
        self.lit = {channel.id: channel for channel in task.lit}
        self.new = {circuit.id for circuit in task.circuits if not circuit.rides}
        self.best = (math.inf,)
        self.equip, self.working = cache(self._equip), cache(task.reach.modes)
        in_service = [circuit for circuit in task.circuits if circuit.rides]
        waiting = [circuit for circuit in task.circuits if not circuit.rides]
        self._place(waiting, in_service, {channel.id: channel.route for channel in task.lit})

    def _place(self, waiting, placed, routes):
        """Put the first waiting circuit on each route, cut in each way, on old channels and on new ones."""
        riders = {name: [c for c in placed if name in c.rides] for name in routes}
        modes = [self._modes(name, route, riders[name]) for name, route in routes.items()]
        optics = sum(
            min((2 * mode.price if mode else 0 for mode in some), default=math.inf) for some in modes
        )
        if optics >= self.best[0]:
            return
        if not waiting:
            self._price(placed, routes, riders, modes)
            return
        circuit = waiting[0]
        for route in allowed_routes(self.task, circuit):
            if any(self._clash(replace(circuit, route=route), other) for other in placed):
                continue
            inner = [k for k in range(1, len(route) - 1) if self._level(route[k]) != "passive"]
            for cuts in (cuts for number in range(len(inner) + 1) for cuts in combinations(inner, number)):
                parts = [route[i : j + 1] for i, j in pairwise([0, *cuts, len(route) - 1])]
                ways = [
                    [*(name for name, r in routes.items() if part in (r, r[::-1])), f"{circuit.id}/{k}"]
                    for k, part in enumerate(parts)
                ]
                for rides in product(*ways):
                    more = dict(zip(rides, parts, strict=True)) | routes
                    self._place(waiting[1:], [*placed, replace(circuit, route=route, rides=rides)], more)

    def _level(self, site):
        return min(
            self.task.network.site[site].switching or "otn", self.task.settings.switching, key=LEVELS.index
        )

    def _clash(self, one, other):
        diversity = self.task.settings.diversity
        if diversity == "best" or (one.protects != other.id and other.protects != one.id):
            return False
        links = [{frozenset(hop) for hop in pairwise(c.route)} for c in (one, other)]
        return links[0] & links[1] or (diversity == "site" and {*one.route[1:-1]} & {*other.route[1:-1]})

    def _modes(self, name, route, riders):
        lit, new = self.lit.get(name), [c for c in riders if c.id in self.new]
        if lit and not lit.mode:
            return [] if new else [None]
        modes = [self.catalogue.mode[lit.mode]] if lit else self.working(route)
        roomy = [mode for mode in modes if sum(c.gbps for c in riders) <= mode.gbps]
        return [
            mode for mode in roomy if (lit and lit.live) or all(mode.takes(c.gbps, c.client) for c in new)
        ]

    def _price(self, placed, routes, riders, modes):
        """Try each mode of each channel, with the best hardware of each site."""
        visits = defaultdict(list)
        for circuit in placed:
            at = 0
            for before, after in pairwise([None, *circuit.rides, None]):
                names = tuple(name for name in (before, after) if name)
                differ = len(names) == 2 and riders[before] != riders[after]
                visits[circuit.route[at]].append((replace(circuit, route=(), rides=()), names, differ))
                at += len(routes[after]) - 1 if after else 0
        if not all(self._may_hand_over(site, some) for site, some in visits.items()):
            return
        equipped = [route for name, route in routes.items() if riders[name] or self.lit[name].mode]
        line = self._line({frozenset(hop) for route in equipped for hop in pairwise(route)}) * self.order
        for chosen in product(*modes):
            total, at_sites = line + sum(2 * mode.price for mode in chosen if mode), []
            for site in self.task.network.site:
                if total < self.best[0]:
                    ends = zip(routes.items(), chosen, strict=True)
                    ends = tuple(
                        (name, mode) for (name, route), mode in ends if site in (route[0], route[-1])
                    )
                    price, *hardware = self.equip(site, ends, tuple(visits[site]))
                    total += price
                    at_sites.append(hardware)
            if total < self.best[0]:
                self.best = total, placed, routes, dict(zip(routes, chosen, strict=True)), at_sites

    def _may_hand_over(self, site, visits):
        pairs = {frozenset(names) for _, names, _ in visits if len(names) == 2}
        forks = any(times > 1 for times in Counter(name for pair in pairs for name in pair).values())
        needed = "otn" if forks else "adm" if any(differ for *_, differ in visits) else "none"
        return not pairs or LEVELS.index(needed) <= LEVELS.index(self._level(site))

    def _line(self, links):
        network, catalogue, price = self.task.network, self.catalogue, 0
        passive = {site.id for site in network.sites if site.switching == "passive"}
        spliced = nx.empty_graph(links)
        for site in passive:
            if len(meeting := [ends for ends in links if site in ends]) == 2:
                spliced.add_edge(*meeting)
        for run in nx.connected_components(spliced):
            km = sum(network.link(*ends).length_km for ends in run)
            price += 2 * math.ceil(km / catalogue.amplifier_spacing_km) * (catalogue.amplifier_price or 0)
        for ends in links:
            link = network.link(*ends)
            price += (link.price or 0) + (link.lease_per_year or 0) * self.task.settings.years
            price += len(ends - passive) * (catalogue.roadm_degree_price or 0)
        return price

    def _equip(self, site, ends, visits):
        """Return the least price of a site's cards, ports, switching and shelves, with cards and shelves."""
        installed = [card for card in self.task.hardware.cards if card.site == site]
        best = math.inf, (), ()
        for cards in self._cardings(site, [end for end in ends if end[0] not in self.lit], installed):
            price, cards = self._plug(cards, dict(ends), visits)
            slots = sum(self.catalogue.card[card.part].slots for card in cards)
            shelves = self._shelves(site, slots)
            price += sum(self.catalogue.card[card.part].price for card in cards)
            price += sum(self.catalogue.shelf[part].price for part in shelves) * self.order
            if price < best[0]:
                best = price, cards, shelves
        return best

    def _cardings(self, site, ends, cards):
        """Yield the cards, for each way to put the ends on them, on new ones, or on none."""
        if not ends:
            yield cards
            return
        (name, mode), *rest = ends
        if mode.router or not any(mode.name in kind.modes for kind in self.catalogue.cards):
            yield from self._cardings(site, rest, cards)
        fresh = (
            InstalledCard(f"{site}/{name}", site, kind.part, (None,) * kind.line_ports)
            for kind in self.catalogue.cards
        )
        for card in (*cards, *fresh):
            if None in card.line_ports and mode.name in self.catalogue.card[card.part].modes:
                ports = list(card.line_ports)
                ports[ports.index(None)] = name
                others = [other for other in cards if other is not card]
                yield from self._cardings(site, rest, [*others, replace(card, line_ports=tuple(ports))])

    def _plug(self, cards, modes, visits):
        """Return the price of the client ports and the switching, and the cards with their cages filled."""
        holder = {name: card for card in cards for name in card.line_ports}
        price, wanted = 0, defaultdict(list)
        for circuit, names, differ in visits:
            held = [holder.get(name) for name in names]
            kind = held[0] and self.catalogue.card[held[0].part]
            in_router = [name not in holder and modes[name] and modes[name].router for name in names]
            if any(in_router):
                found_lit = names[0] in self.lit and self.lit[names[0]].live
                if len(names) == 2 or circuit.protection or (circuit.hand_off and not found_lit):
                    return math.inf, cards
            elif len(names) == 1 and circuit.protects and circuit.protection == "SNCP":
                working = next(names for c, names, _ in visits if c.id == circuit.protects)
                if holder.get(working[0]) is not held[0] or (kind and not kind.switches):
                    return math.inf, cards
            elif len(names) == 2 and held[0] is held[1] and not differ and (not kind or kind.regenerates):
                continue
            elif len(names) == 2 and held[0] is held[1] and (not kind or kind.switches):
                price += circuit.gbps * self.catalogue.switching_price_per_gbps
            else:
                port = self.catalogue.client_port(circuit.gbps)
                price += len(names) * (port.price if port else 0) * self.order
                for name, card in zip(names, held, strict=True):
                    wanted[card].append((circuit, name))
        filled = [self._fill_cages(card, wanted[card]) for card in cards]
        return (math.inf if None in filled else price), [
            new or old for new, old in zip(filled, cards, strict=True)
        ]

    def _fill_cages(self, card, wanted):
        """Return the card with a cage for each circuit and channel, or None. What is plugged in stays."""
        kept = [
            plug for plug in card.clients if any((plug.circuit, plug.channel) == (c.id, n) for c, n in wanted)
        ]
        rest = [(c, n) for c, n in wanted if all((plug.circuit, plug.channel) != (c.id, n) for plug in kept)]
        rates = self.catalogue.card[card.part].cage_rates
        free = [cage for cage in range(1, len(rates) + 1) if all(plug.cage != cage for plug in kept)]
        for cages in permutations(free, len(rest)):
            pairs = list(zip(cages, rest, strict=True))
            if all(self.catalogue.port_rate(c.gbps) in rates[cage - 1] for cage, (c, _) in pairs):
                return replace(card, clients=(*kept, *(ClientPlug(cage, c.id, n) for cage, (c, n) in pairs)))
        return None

    def _shelves(self, site, slots):
        """Return the parts of the installed shelves, and of the cheapest more that make so many slots."""
        kinds, installed = (
            self.catalogue.shelf,
            [s.part for s in self.task.hardware.shelves if s.site == site],
        )
        options = (
            [*installed, *(part for part, n in zip(kinds, numbers, strict=True) for _ in range(n))]
            for numbers in product(range(slots + 1), repeat=len(kinds))
        )
        enough = (
            parts for parts in options if not kinds or sum(kinds[part].slots for part in parts) >= slots
        )
        return min(enough, key=lambda parts: sum(kinds[part].price for part in parts))

    def plan(self):
        """Return the best as a plan. Each channel has its own frequency, and each card takes one slot."""
        _, placed, routes, modes, at_sites = self.best
        taken = {channel.thz for channel in self.task.lit}
        grid = (round(196 - k / 10, 1) for k in count())
        free = (thz for thz in grid if all(abs(thz - other) > 0.09 for other in taken))
        channels = [
            self.lit.get(name)
            or OpticalChannel(name, route, modes[name].name, next(free), 75, (1,) * len(route[1:]))
            for name, route in routes.items()
        ]
        shelves = []
        for site, (cards, parts) in zip(self.task.network.site, at_sites, strict=True):
            waiting = list(cards)
            for number, part in enumerate(parts, 1):
                slots = self.catalogue.shelf[part].slots
                contents = (Mounted(k, 1, card.part, card.id) for k, card in enumerate(waiting[:slots], 1))
                shelves.append(InstalledShelf(site, number, part, tuple(contents)))
                del waiting[:slots]
        hardware = Hardware(tuple(card for cards, _ in at_sites for card in cards), tuple(shelves))
        return self.task.plan(placed, channels, hardware)

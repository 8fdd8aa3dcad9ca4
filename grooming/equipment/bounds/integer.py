"""Integer programs that count whole channels, cards, shelves and links.

They are relaxations, since the channels of one design pool their room and the new cards of one part pool
their cages. On a few sites that seldom matters, so that their optimum is that of the task.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product

from grooming.equipment.bounds.designs import Design, Designs, End, Holder, TooLarge
from grooming.equipment.bounds.ends import EndPrices
from grooming.equipment.bounds.links import Links
from grooming.equipment.bounds.traffic import Commodity, Traffic
from grooming.equipment.hops import BITS_PER_GBPS
from grooming.solving.allowance import Allowance
from grooming.solving.linear import Model
from grooming_topologies.network import Route

_MOST_VARIABLES = 12_000  # with more, HiGHS proves less than the other bounds do

Terms = dict[int, float]
# The ends of the channels that leave a site along one directed hop, in one holder.
Port = tuple[int, End]


class _Program:
    """A `model` of channels and of the hardware that they need. Variables are numbers."""

    def __init__(self, traffic: Traffic, ends: EndPrices) -> None:
        self.model, self._traffic, self._ends = Model(), traffic, ends
        self._catalogue, self._prices = traffic.task.catalogue, traffic.task.prices
        self._uses: defaultdict[tuple[str, Holder | str], Terms] = defaultdict(dict)
        self._plugs: defaultdict[Holder, defaultdict[float, Terms]] = defaultdict(lambda: defaultdict(dict))
        self._installed = {card.id: card for card in traffic.task.hardware.cards}

    def _add_channels(self, design: Design, carried: Mapping[int, Commodity]) -> int:
        """Return the number of channels of a design, which must hold the circuits of these variables."""
        model, channels = self.model, self.model.variable(cost=design.price, whole=True)
        for resource, count in design.uses.items():
            self._uses[resource][channels] = count
        # Circuits of a size or more fill a channel only in multiples of their common unit.
        for least in sorted({each.size for each in carried.values()}):
            sizes = {x: each.size for x, each in carried.items() if each.size >= least}
            unit = math.gcd(*sizes.values())
            model.at_most(
                0,
                {x: size / least for x, size in sizes.items()}
                | {channels: -(design.room // unit * unit) / least},
            )
            if unit != least:
                model.at_most(0, dict.fromkeys(sizes, 1) | {channels: -(design.room // least)})
        for x, each in carried.items():
            if each.circuits < design.room // each.size:
                model.at_most(0, {x: 1, channels: -each.circuits})
        return channels

    def _plug(self, holder: Holder, circuits: int, commodity: Commodity) -> None:
        """Give each circuit of a variable a client port in a holder."""
        self.model.add_cost(circuits, self._prices.client_port(commodity.sample.gbps))
        if holder.part:
            terms = self._plugs[holder][self._catalogue.port_rate(commodity.sample.gbps)]
            terms[circuits] = terms.get(circuits, 0) + 1

    def _may_end(self, end: End, commodity: Commodity) -> bool:
        return not end.holder.router or commodity.sample.hand_off is None or end.lit is not None

    def _end(self, end: End, circuits: int, commodity: Commodity) -> None:
        if not end.holder.router and not commodity.sample.shares_client_ports:
            self._plug(end.holder, circuits, commodity)

    def _add_hardware(self) -> None:
        """Add the cards that have the line ports and the cages in use, and the shelves that hold them."""
        model, catalogue = self.model, self._catalogue
        holders = [what for _, what in self._uses if isinstance(what, Holder)]
        for holder in dict.fromkeys([*holders, *self._plugs]):
            kind, ports = catalogue.card[holder.part or ""], self._uses["line ports", holder]
            if card := self._installed.get(holder.installed or ""):
                model.at_most(card.line_ports.count(None), ports)
                self._add_cages(holder, self._plugs[holder], None)
                continue
            cards = model.variable(cost=self._prices.card(kind), whole=True)
            model.at_most(0, ports | {cards: -kind.line_ports})
            self._add_cages(holder, self._plugs[holder], {cards: 1})
            self._uses["slots", holder.site][cards] = kind.slots
        for (resource, what), terms in self._uses.items():
            if resource == "lit":
                model.at_most(1, terms)
            elif resource == "slots" and catalogue.shelves:
                shelves = {
                    model.variable(cost=self._prices.shelf(shelf), whole=True): -shelf.slots
                    for shelf in catalogue.shelves
                }
                model.at_most(self._ends.free_slots[str(what)], terms | shelves)

    def _add_own_cages(self, holder: Holder, plugged: Mapping[int, Commodity], channels: Terms) -> None:
        """Hold the circuits that join or leave some channels to the cages of one card for each."""
        by_rate: defaultdict[float, Terms] = defaultdict(dict)
        for x, each in plugged.items() if holder.part else ():
            by_rate[self._catalogue.port_rate(each.sample.gbps)][x] = 1
        if by_rate:
            self._add_cages(holder, by_rate, channels)

    def _add_cages(self, holder: Holder, plugs: Mapping[float, Terms], cards: Terms | None) -> None:
        """Find a cage for each client port, by its rate: on so many new `cards`, or on an installed one."""
        model, kind = self.model, self._catalogue.card[holder.part or ""]
        card = self._installed.get(holder.installed or "")
        taken = {plug.cage for plug in card.clients} if card else set()
        free = Counter(rates for cage, rates in enumerate(kind.cage_rates, 1) if cage not in taken)
        placed = {(rate, rates): model.variable() for rate in plugs for rates in free if rate in rates}
        for rate, terms in plugs.items():
            model.at_most(0, terms | {each: -1 for (own, _), each in placed.items() if own == rate})
        for rates, count in free.items():
            terms = {each: 1.0 for (_, own), each in placed.items() if own == rates}
            model.at_most(count if cards is None else 0, terms | dict.fromkeys(cards or (), -count))


class SiteProgram(_Program):
    """What one site must have for the circuits that end there."""

    def __init__(self, traffic: Traffic, ends: EndPrices, designs: Designs, site: str) -> None:
        super().__init__(traffic, ends)
        alike: dict[tuple[object, ...], tuple[int, Commodity]] = {}
        for number, each in enumerate(traffic.commodities):
            if traffic.position[site] in (each.source, each.target):
                key = each.size, each.sample.client, each.sample.hand_off, each.sample.shares_client_ports
                before = alike[key][1].circuits if key in alike else 0
                alike[key] = number, each._replace(circuits=before + each.circuits)
        ways: defaultdict[int, Terms] = defaultdict(dict)
        for design in designs.ending_at(site):
            carried = {}
            for number, each in alike.values():
                if number in design.takes and each.size <= design.room and self._may_end(design.first, each):
                    x = self.model.variable(whole=True)
                    carried[x], ways[number][x] = each, 1
                    self._end(design.first, x, each)
            channels = self._add_channels(design, carried)
            plugged = {x: each for x, each in carried.items() if not each.sample.shares_client_ports}
            self._add_own_cages(design.first.holder, plugged, {channels: 1})
        for number, each in alike.values():
            self.model.at_least(each.circuits, ways[number])
        self._add_hardware()


class NetworkProgram(_Program):
    """The whole of a task whose routes are listed, but for the links that are `needed` in any case."""

    def __init__(
        self, traffic: Traffic, ends: EndPrices, designs: Designs, links: Links, allowance: Allowance
    ) -> None:
        super().__init__(traffic, ends)
        assert traffic.hops
        self._hops, self._designs = traffic.hops, designs
        self._carried: defaultdict[tuple[int, int], dict[int, Commodity]] = defaultdict(dict)
        self._turns: defaultdict[tuple[Port, Port, bool], dict[int, Commodity]] = defaultdict(dict)
        self._port_plugs: defaultdict[Port, dict[int, Commodity]] = defaultdict(dict)
        numbers = {id(each): number for number, each in enumerate(traffic.commodities)}
        routed: list[tuple[Commodity, Route, int]] = []
        for each in traffic.routed:
            taking = [self.model.variable(upper=each.circuits, whole=True) for _ in each.routes]
            self.model.between(each.circuits, each.circuits, dict.fromkeys(taking, 1))
            for route, circuits in zip(each.routes, taking, strict=True):
                if circuits > _MOST_VARIABLES or not allowance.left:
                    raise TooLarge
                routed.append((each, route, circuits))
                if id(each) in numbers:
                    self._add_route(numbers[id(each)], route, circuits)
        self._add_links(routed, links)
        at_port: defaultdict[Port, Terms] = defaultdict(dict)
        rooms = Counter[Port]()
        for (hop, number), carried in self._carried.items():
            design = designs.on(hop)[number]
            channels = self._add_channels(design, carried)
            for port in (hop, design.first), (hop ^ 1, design.last):
                at_port[port][channels] = 1
                rooms[port] = max(rooms[port], design.room)
        self._add_partners(at_port, rooms)
        self._add_broken_regenerators(at_port)
        for port, plugged in self._port_plugs.items():
            self._add_own_cages(port[1].holder, plugged, at_port[port])
        self._add_hardware()

    def _add_route(self, number: int, route: Route, circuits: int) -> None:
        """Carry the circuits of a commodity that take one route."""
        task, model, each = self._traffic.task, self.model, self._traffic.commodities[number]
        last = len(route) - 1
        stops = [0, *(k for k in range(1, last) if task.switching_at(route[k]) in ("adm", "otn")), last]
        leaving: defaultdict[int, defaultdict[Port, Terms]] = defaultdict(lambda: defaultdict(dict))
        arriving: defaultdict[int, defaultdict[Port, Terms]] = defaultdict(lambda: defaultdict(dict))
        for start, stop in combinations(stops, 2):
            hop = self._hops.along(route[start : stop + 1])
            for position, design in enumerate(self._designs.on(hop & ~1)):
                first, second = (design.last, design.first) if hop & 1 else (design.first, design.last)
                ends = (first, start == 0), (second, stop == last)
                allowed = all(self._may_end(end, each) if own else not end.holder.router for end, own in ends)
                if not (allowed and number in design.takes and each.size <= design.room):
                    continue
                switching = design.switched * self._prices.switching_per_gbps * each.sample.gbps
                x = model.variable(cost=switching, upper=each.circuits, whole=True)
                self._carried[hop & ~1, position][x] = each
                leaving[start][hop, first][x] = arriving[stop][hop ^ 1, second][x] = 1
                for holder in design.plugs:
                    self._plug(holder, x, each)
        for ports in leaving[0], arriving[last]:
            model.between(0, 0, _sum(ports.values()) | {circuits: -1})
            for port, x in ((port, x) for port, terms in ports.items() for x in terms):
                self._end(port[1], x, each)
                if not each.sample.shares_client_ports:
                    self._port_plugs[port][x] = each
        for stop in stops[1:-1]:
            self._add_hand_overs(each, route[stop], arriving[stop], leaving[stop])

    def _add_hand_overs(
        self, each: Commodity, site: str, arriving: Mapping[Port, Terms], leaving: Mapping[Port, Terms]
    ) -> None:
        """Pass a route's circuits on at a site: within a switch, or else by a patch cord."""
        model, switching = self.model, self._prices.switching_per_gbps * each.sample.gbps
        if self._traffic.task.switching_at(site) == "otn" and not self._catalogue.cards:
            model.between(0, 0, _sum(arriving.values()) | dict.fromkeys(_sum(leaving.values()), -1))
            for x in _sum(arriving.values()):
                model.add_cost(x, switching)
            return
        balance = {port: dict(terms) for port, terms in (*arriving.items(), *leaving.items())}
        for one, other in product(arriving, leaving):
            left, right = one[1].holder, other[1].holder
            card = self._catalogue.card.get(left.part or "")
            within = [True] if left == right and (card is None or card.switches) else []
            for switched in within + [False] * bool(left.part or right.part):
                x = model.variable(cost=switching * switched)
                balance[one][x] = balance[other][x] = -1
                first, second = sorted((one, other), key=lambda port: port[0])
                self._turns[first, second, switched][x] = each
                for port in () if switched else (one, other):
                    self._plug(port[1].holder, x, each)
                    self._port_plugs[port][x] = each
        for terms in balance.values():
            model.between(0, 0, terms)

    def _add_partners(self, at_port: Mapping[Port, Terms], rooms: Mapping[Port, int]) -> None:
        """Give a channel one partner at an add-drop site, and on a card no more than it has other ports."""
        task, model = self._traffic.task, self.model
        faces = {
            (h.site, a): b for h in self._traffic.lit_hand_overs for a, b in (h.channels, h.channels[::-1])
        }
        partners: defaultdict[tuple[Port, int], Terms] = defaultdict(dict)
        for (one, other, switched), turns in self._turns.items():
            site, card = one[1].holder.site, self._catalogue.card.get(one[1].holder.part or "")
            add_drop = task.switching_at(site) == "adm"
            if not add_drop and not (switched and card):
                continue
            taken = any(
                faces.get((site, a.lit or ""), b.lit) != b.lit
                for (_, a), (_, b) in ((one, other), (other, one))
            )
            pairs = model.variable(upper=0 if add_drop and taken else math.inf, whole=True)
            room = min(rooms[one], rooms[other]) / BITS_PER_GBPS
            model.at_most(0, {x: each.size / BITS_PER_GBPS for x, each in turns.items()} | {pairs: -room})
            for x, each in turns.items():
                model.at_most(0, {x: 1, pairs: -each.circuits})
            for port in one, other:
                partners[port, 1 if add_drop or not card else card.line_ports - 1][pairs] = 1
        for (port, most), terms in partners.items():
            model.at_most(0, terms | dict.fromkeys(at_port[port], -most))

    def _add_broken_regenerators(self, at_port: Mapping[Port, Terms]) -> None:
        """Charge for the circuits in service where a new one joins only one of two regenerated channels."""
        task, card_of = self._traffic.task, self._traffic.task.hardware.card_of
        for h in self._traffic.lit_hand_overs:
            channels = _sum(
                terms
                for (_, end), terms in at_port.items()
                if end.holder.site == h.site and end.lit in h.channels
            )
            if h.switched or not channels:
                continue
            one, other = (card_of.get((h.site, name)) for name in h.channels)
            was_free = one is other and (one is None or self._catalogue.card[one.part].regenerates)
            passing = (c.gbps for c in task.circuits if h.channels[0] in c.rides)
            price = math.fsum(map(self._ends.hand_over, passing)) if was_free else 0
            may_differ = task.switching_at(h.site) in ("adm", "otn") and price < math.inf
            broken = self.model.variable(cost=price if may_differ else 0, upper=may_differ, whole=True)
            self.model.at_most(0, channels | {broken: -2})

    def _add_links(self, routed: Sequence[tuple[Commodity, Route, int]], links: Links) -> None:
        """Light the links that the routes take, and keep each spare apart from its working circuit."""
        model, network = self.model, self._traffic.task.network
        lit = {
            k: model.variable(cost=p, upper=1, whole=True) for k, p in enumerate(links.price.tolist()) if p
        }
        crossing: defaultdict[tuple[int, Commodity], Terms] = defaultdict(dict)
        alike = Counter[tuple[int, int, int]]()
        passing: defaultdict[tuple[object, tuple[int, int, int]], Terms] = defaultdict(dict)
        by_site = self._traffic.task.settings.diversity == "site"
        for each in self._traffic.routed:
            alike[each.source, each.target, each.size] += each.circuits
        for each, route, circuits in routed:
            for link in network.links_on(route):
                crossing[link, each][circuits] = 1
            for place in (*network.links_on(route), *(route[1:-1] if by_site else ())):
                passing[place, (each.source, each.target, each.size)][circuits] = 1
        for (link, each), terms in crossing.items():
            if link in lit:
                model.at_most(0, terms | {lit[link]: -each.circuits})
        for (_, kind), terms in passing.items():
            if pairs := self._traffic.protected_pairs[kind]:
                model.at_most(alike[kind] - pairs, terms)


def _sum(parts: Iterable[Terms]) -> Terms:
    return {variable: coefficient for terms in parts for variable, coefficient in terms.items()}

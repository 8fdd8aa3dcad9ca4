"""A task as the tables that the kernels read."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np

from grooming.equipment.design import Design
from grooming.equipment.hops import BITS_PER_GBPS, bits, room_in
from grooming.equipment.search.kernels import state
from grooming.equipment.search.kernels.state import NONE, Problem, Table
from grooming.equipment.search.network import km_between, shared_risk
from grooming.equipment.search.routes import Routes, as_words
from grooming.equipment.slots import Slots
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import REACH_SLACK_KM
from grooming.model.equipment.catalogue import Card, Mode
from grooming.model.equipment.channels import Circuit, OpticalChannel, spare_routes
from grooming.model.settings import Architecture
from grooming_topologies.network import SWITCHING_LEVELS, Route

_LAST_BIT = 62
_TABULATED_SLOTS = 240  # beyond which the price of shelves repeats
_PROFIT_RANGE = 1e6  # a larger ratio of profits would drown prices in rounding
_PROFIT_OF_NONE = 1e-3  # added to each, so that of two plans with one profit, that with more circuits wins
_DEAREST_PARTS_IN_PENALTY = 20
_MOST_ROUTES_OF_A_HALF = 3  # of an optically protected circuit, since each pair of them is tried
_OVERLOAD_FACTOR = 1.0  # in cheapest channels, for each channel on a pair that is not offered
_WASTED_SHARE = 0.07  # of a band, which even a good packing leaves in slivers
# Besides the circuits' own routes and their parts, channels may take the shortest few between any two sites.
_ROUTES_TO_SHARE, _MOST_FOR_A_PAIR, _MOST_ROUTES, _LEAST_FOR_A_SITE = 2_000, 30, 40_000, 20


def _rows(kind: np.dtype[Any], rows: Sequence[Mapping[str, float]]) -> Table:
    table = np.zeros(len(rows), kind)
    for name in {name for row in rows for name in row}:
        table[name] = [row.get(name, 0) for row in rows]
    return table


def _needs_port(circuit: Circuit) -> bool:
    return bool(circuit.hand_off) or circuit.protection == "SNCP"


class Tables:
    """Numbers a task's circuits, modes and cards, and makes its `Problem`. Circuits count from 1.

    `routings` are other first routes for the circuits that may take any, by their ids.
    """

    def __init__(
        self, task: EquipmentTask, routings: Sequence[Mapping[str, Route]] = (), starts: Sequence[Design] = ()
    ) -> None:
        self.task, self.slots = task, Slots(task.settings, task.catalogue)
        self.modes: Sequence[Mode] = task.catalogue.modes
        self.number = {circuit.id: k for k, circuit in enumerate(task.circuits, 1)}
        self.new = [circuit for circuit in task.circuits if not circuit.rides]
        self.has_cards = bool(task.catalogue.cards) or any(mode.router for mode in self.modes)
        self.routes = routes = Routes(task.network, task.reach)
        for route in (*(circuit.route for circuit in task.circuits), *(c.route for c in task.lit)):
            routes.number(route)
        own = (max(map(len, task.choices.get(c.id, [c.route]))) for c in task.circuits)
        others = (*(each.values() for each in routings), *([c.route for c in s.circuits] for s in starts))
        self.most_hops = sum(own) + max((sum(map(len, each)) for each in others), default=0)
        for channel in (channel for start in starts for channel in start.channels):
            routes.number(channel.route)
        for route in (route for routing in routings for route in routing.values()):
            routes.number(route)
        self._choices = {name: tuple(map(routes.number, given)) for name, given in task.choices.items()}
        self.lit_spares = spare_routes(task.lit)
        self._add_protected_routes()
        if task.longest_km or (task.limits_fibre and task.detour_km):
            sites, links = len(task.network.sites), range(len(task.network.links))
            each_pair = min(_MOST_FOR_A_PAIR, max(1, _ROUTES_TO_SHARE // sites**2))
            each_site = max(_LEAST_FOR_A_SITE, _MOST_ROUTES // sites)
            routes.add_shortest(links, each_pair, each_site)
            for routing in routings:
                lit = {link for route in set(routing.values()) for link in task.network.links_on(route)}
                routes.add_shortest(lit, 1, each_site)
        self.option_rows: list[dict[str, float]] = [{"capacity": 1}]
        self.ranges = [
            self._add_options(modes, 2 * task.prices.protection_switch * (k in routes.protected_sets))
            for k, modes in enumerate(routes.mode_sets)
        ]

    def _add_protected_routes(self) -> None:
        """Give optically protected circuits their pairs of routes, which others on the first may share."""
        task, routes, most = self.task, self.routes, _MOST_ROUTES_OF_A_HALF
        for channel in task.lit:
            if spare := self.lit_spares.get(channel.id):
                routes.number_of_pair(channel.route, spare)
        for circuit in self.new:
            if spares := task.spare_routes.get(circuit.id):
                pairs = product(task.choices.get(circuit.id, (circuit.route,))[:most], spares[:most])
                self._choices[circuit.id] = tuple(routes.number_of_pair(*pair) for pair in pairs)
        beside = defaultdict(list)
        for number in routes.spares:
            beside[routes.find(routes.sites[number])].append(number)
        for circuit in self.new if beside else ():
            if circuit.id not in task.spare_routes and circuit.max_latency_ms is None:
                own = self._choices.get(circuit.id) or (routes.find(circuit.route),)
                self._choices[circuit.id] = (*own, *(pair for route in own for pair in beside[route]))

    def may_ride(self, circuit: Circuit, routes: Sequence[int]) -> bool:
        """Return whether channels on these routes give a new circuit any optical protection that it needs."""
        if circuit.id not in self.task.spare_routes:
            return True
        return len(routes) == 1 and routes[0] >> 1 in {route >> 1 for route in self._choices[circuit.id]}

    def problem(
        self, switching: Architecture, routing: Mapping[str, Route], *, by_load: bool = True
    ) -> Problem:
        """Return the problem under an architecture, with the first routes of one routing."""
        shared, rules = self._shared, self._shared.site_rules.copy()
        rules["level"] = np.minimum(rules["level"], SWITCHING_LEVELS.index(switching))
        choices, first_of, demands = [0], dict[tuple[int, ...], int](), shared.demands.copy()
        ranges = [(0, 0)]
        for circuit in self.task.circuits:
            given = self._choices.get(circuit.id) or (self.routes.find(circuit.route),)
            given = (self.routes.find(routing[circuit.id]),) if circuit.id in routing else given
            key = tuple(route & ~1 for route in given)
            if key not in first_of:
                first_of[key] = len(choices)
                choices += given
            ranges.append((first_of[key], first_of[key] + len(given)))
        demands["first_choice"], demands["last_choice"] = np.array(ranges).T
        wasted = int(_WASTED_SHARE * shared.band) // shared.narrowest * shared.narrowest
        return shared._replace(
            site_rules=rules,
            demands=demands,
            choices=np.array(choices, np.int32),
            by_load=by_load,
            band=shared.band - wasted * by_load,
        )

    def option_of(self, route: int, mode: Mode) -> int:
        """Return the option of a mode on a route, or 0 if it does not work there."""
        first, last, _ = self.ranges[self.routes.mode_set(route)]
        return next(
            (k for k in range(first, last) if self.modes[int(self.option_rows[k]["mode"])] == mode), 0
        )

    @cached_property
    def _shared(self) -> Problem:
        task, prices, network = self.task, self.task.prices, self.task.network
        lit, (demands, ties), (kinds, card_modes, cage_rules) = self._lit(), self._demands(), self._cards()
        channels = [prices.channel(mode) for mode in self.modes]
        cards = [2 * prices.card(card) for card in task.catalogue.cards]
        dearest = max(channels) + max(cards, default=0) + 1
        narrowest = min(map(self.slots.width, self.modes))
        branches, first_branch = self.routes.trees()
        starts = [self.slots.starts(self.slots.width(mode)) for mode in self.modes]
        routes = self.routes.table(self.ranges, np.flatnonzero(self._fibres["tracked"]).tolist())
        per_bit, rate = (
            [row.get("price", 0) / row["capacity"] for row in self.option_rows],
            np.zeros(len(self.option_rows) + 1),
        )
        for first, last, _ in self.ranges:
            rate[first] = min(per_bit[first:last], default=0)
        routes["rate"] = rate[routes["first_option"]]
        return Problem(
            routes=routes,
            places=self.routes.places(),
            branches=branches,
            first_branch=first_branch,
            km_between=km_between(network),
            options=_rows(state.OPTION, self.option_rows),
            starts=as_words(starts, self.slots.steps + 64),
            demands=demands,
            choices=ties,
            ties=ties,
            fibres=self._fibres,
            shared_risk=shared_risk(network),
            site_rules=self._site_rules(),
            card_kinds=kinds,
            card_modes=card_modes,
            cage_rules=cage_rules,
            port_prices=np.array([0, *map(prices.client_port, self._rates)], float),
            shelf_prices=np.array(self._shelf_prices(), float),
            installed=np.array([self.routes.site_number[c.site] for c in task.hardware.cards], np.int32),
            lit=lit,
            kinds_on_sale=len(cards),
            most_line_ports=max((card.line_ports for card in task.catalogue.cards), default=0),
            has_cards=self.has_cards,
            limits_clients=any(mode.clients for mode in self.modes),
            sites_apart=task.settings.diversity == "site",
            needs_port=sum({self._client_bit[self._client_kind(c)] for c in self.new if _needs_port(c)}),
            by_load=True,
            band=self.slots.steps,
            narrowest=narrowest,
            switching_price=prices.switching_per_gbps / BITS_PER_GBPS,
            least_channel_price=float(min(channels)),
            least_capacity=room_in(self.modes[channels.index(min(channels))]),
            rate_per_km=task.prices.rate_per_km(self.new) / BITS_PER_GBPS,
            shortage_penalty=_DEAREST_PARTS_IN_PENALTY * dearest + math.fsum(prices.fibre_pairs),
            overload_penalty=_OVERLOAD_FACTOR * (min(channels) + min(cards, default=0) or 1) / narrowest,
            budget=math.inf,
        )

    def _add_options(self, modes: Iterable[Mode], switches: float) -> tuple[int, int, int]:
        """Add the options of a set of modes. Return their range, and the greatest load of any."""
        # Of two modes at one price, the slower suits more cards, and otherwise the faster leaves more room.
        sign = 1 if self.has_cards else -1
        rows = [row | {"price": row["price"] + switches} for row in map(self._option, modes)]
        rows.sort(key=lambda row: (row["price"], row["width"], sign * row["capacity"]))
        for row in rows:
            lesser = (r for r in rows if r["price"] < row["price"] and r["capacity"] < row["capacity"])
            below = max(lesser, key=lambda r: r["capacity"], default={"capacity": 0, "price": 0})
            row["below"], row["step"] = below["capacity"], row["price"] - below["price"]
        self.option_rows += rows
        most = max((int(row["capacity"]) for row in rows), default=0)
        return len(self.option_rows) - len(rows), len(self.option_rows), most

    def _option(self, mode: Mode) -> dict[str, float]:
        number, catalogue = self.modes.index(mode), self.task.catalogue
        refused = {bit for (takes, _), bit in self._client_bit.items() if not takes[number]}
        return {
            "mode": number,
            "width": self.slots.width(mode),
            "slots": mode.slots,
            "on_card": any(mode.name in card.modes for card in catalogue.cards),
            "in_router": mode.router,
            "capacity": room_in(mode),
            "clients": ~sum(refused),
            "price": self.task.prices.channel(mode),
        }

    def _client_kind(self, circuit: Circuit) -> tuple[tuple[bool, ...], bool]:
        return self._taken_by(circuit.gbps, circuit.client), _needs_port(circuit)

    @cached_property
    def _taken_by(self) -> Any:
        return cache(lambda gbps, client: tuple(mode.takes(gbps, client) for mode in self.modes))

    @cached_property
    def _client_bit(self) -> dict[tuple[tuple[bool, ...], bool], int]:
        """A bit for each kind of client. If there are too many, the last share one and its limits."""
        kinds = dict.fromkeys(map(self._client_kind, self.new))
        return {kind: 1 << min(k, _LAST_BIT) for k, kind in enumerate(kinds)}

    @cached_property
    def _rates(self) -> list[float]:
        """The rates of the new circuits' client ports that some cage takes. Rate 0 stands for all others."""
        catalogue = self.task.catalogue
        caged = {rate for card in catalogue.cards for cages in card.cages for rate in cages.gbps}
        return sorted(caged & set(map(catalogue.port_rate, {circuit.gbps for circuit in self.new})))

    def _demands(self) -> tuple[Table, Table]:
        """Return the `DEMAND` rows, and the ties that they point to."""
        task, number, site = self.task, self.number, self.routes.site_number
        least = min((circuit.profit for circuit in self.new if circuit.profit), default=1)
        partner = {c.id: c.protects for c in task.circuits if c.protects in number}
        partner |= {working: spare for spare, working in partner.items() if working}
        rate_number = {rate: k for k, rate in enumerate(self._rates, 1)}
        port_of = cache(
            lambda g: (rate_number.get(task.catalogue.port_rate(g), 0), task.prices.client_port(g))
        )
        rows: list[dict[str, float]] = [{}]
        ties: list[int] = []
        for circuit in task.circuits:
            name, first_tie = circuit.id, len(ties)
            ties += (number[other] for other in task.tied.get(name, ()))
            rate, port_price = port_of(circuit.gbps)
            rows.append(
                {
                    "source": site[circuit.route[0]],
                    "target": site[circuit.route[-1]],
                    "rate": rate,
                    "lit": bool(circuit.rides),
                    "partner": number.get(partner.get(name) or "", 0),
                    "shares_ports": circuit.shares_client_ports,
                    "one_card": circuit.protection == "SNCP"
                    and not circuit.rides
                    and bool(task.catalogue.cards),
                    "first_tie": first_tie,
                    "last_tie": len(ties),
                    "size": bits(circuit.gbps),
                    "client": 0 if circuit.rides else self._client_bit[self._client_kind(circuit)],
                    "port_price": port_price,
                    "limit_km": task.longest_km.get(name, -REACH_SLACK_KM) + REACH_SLACK_KM,
                    "detour_km": task.detour_km.get(name, 0) if task.limits_fibre else 0,
                    "profit": min(circuit.profit / least, _PROFIT_RANGE) + _PROFIT_OF_NONE,
                }
            )
        return _rows(state.DEMAND, rows), np.array(ties, np.int32)

    @cached_property
    def lit_pairs(self) -> Mapping[tuple[int, int], Sequence[OpticalChannel]]:
        """The lit channels on each fibre pair, by the link's position and the pair's, both from 0."""
        on_pair = defaultdict(list)
        for channel in self.task.lit:
            for link, fibre in zip(self.task.network.links_on(channel.route), channel.fibres, strict=True):
                on_pair[link, fibre - 1].append(channel)
        return dict(on_pair)

    @cached_property
    def _fibres(self) -> Table:
        task, site = self.task, self.routes.site_number
        reserved, lit = Counter[int](), Counter(link for link, _ in self.lit_pairs)
        for k, pair in self.lit_pairs:
            reserved[k] = max(reserved[k], pair + 1)
        # Enough for a half-empty channel between each two ends, and for the rest in the least dense mode.
        gbps, slowest = math.fsum(circuit.gbps for circuit in self.new), min(m.gbps for m in self.modes)
        channels = min(len(self.new), len({c.route for c in self.new}) + 2 * math.ceil(gbps / slowest))
        enough = math.ceil(channels / max(1, self.slots.steps // max(map(self.slots.width, self.modes)))) + 1
        rows, first = [], 0
        for k, (link, price) in enumerate(zip(task.network.links, task.prices.fibre_pairs, strict=True)):
            tracked = bool(price or link.fibre_pairs)
            most = min(link.fibre_pairs or math.inf, reserved[k] + enough) if tracked else 1
            rows.append(
                {
                    "source": site[link.source],
                    "target": site[link.target],
                    "tracked": tracked,
                    "first_pair": first,
                    "most_pairs": most,
                    "offered": most if link.fibre_pairs else max(1, lit[k]),
                    "reserved": reserved[k],
                    "price": price,
                }
            )
            first += int(most)
        return _rows(state.FIBRE, rows)

    def _lit(self) -> Table:
        """Return the `LIT` rows. Each has an option of its own, which is paid for already."""
        task, rows = self.task, []
        card_number = {card.id: k for k, card in enumerate(task.hardware.cards, 1)}
        plugged = {(c.site, plug.channel) for c in task.hardware.cards for plug in c.clients}
        carrying = {name for circuit in task.circuits for name in circuit.rides}
        for channel in task.lit:
            mode = task.catalogue.mode.get(channel.mode or "")
            # A channel of no known mode holds all that it carries now, and takes no new client.
            option: dict[str, float] = (
                self._option(mode) if mode else {"capacity": 1 << _LAST_BIT, "clients": 0}
            )
            option |= {"price": 0, "slots": 0, "width": 0}
            row: dict[str, float] = {
                "route": self.routes.find(channel.route, self.lit_spares.get(channel.id, ())),
                "option": len(self.option_rows),
            }
            self.option_rows.append(option)
            for side, site in ("first", channel.route[0]), ("last", channel.route[-1]):
                level = SWITCHING_LEVELS.index(task.switching_at(site))
                if card := task.hardware.card_of.get((site, channel.id)):
                    row[f"{side}_card"] = card_number[card.id]
                    # Circuits that a card regenerates would have to be cut to let one more join them there.
                    passes_within = channel.id in carrying and (site, channel.id) not in plugged
                    level = NONE if passes_within and not task.catalogue.card[card.part].switches else level
                row[f"{side}_level"] = level
            rows.append(row)
        return _rows(state.LIT, rows)

    def _cards(self) -> tuple[Table, Table, Table]:
        """Return the `CARD_KIND` rows, the modes of each, and the `CAGE_RULE` rows."""
        task, catalogue = self.task, self.task.catalogue
        kinds: list[tuple[Card, Sequence[tuple[float, ...]]]] = [(c, c.cage_rates) for c in catalogue.cards]
        for installed in task.hardware.cards:
            card, taken = catalogue.card[installed.part], {plug.cage for plug in installed.clients}
            kinds.append((card, [rates for k, rates in enumerate(card.cage_rates, 1) if k not in taken]))
        rows: list[dict[str, float]] = [{}]
        rules: list[dict[str, float]] = []
        for k, (card, cages) in enumerate(kinds):
            on_sale, first_rule = k < len(catalogue.cards), len(rules)
            rules += self._cage_rules(cages)
            rows.append(
                {
                    "slots": card.slots * on_sale,
                    "line_ports": card.line_ports,
                    "switches": card.switches,
                    "regenerates": card.regenerates,
                    "first_rule": first_rule,
                    "last_rule": len(rules),
                    "price": task.prices.card(card) * on_sale,
                }
            )
        modes = [[False] * len(self.modes)] + [
            [m.name in card.modes for m in self.modes] for card, _ in kinds
        ]
        return _rows(state.CARD_KIND, rows), np.array(modes), _rows(state.CAGE_RULE, rules)

    def _cage_rules(self, cages: Sequence[tuple[float, ...]]) -> Iterator[dict[str, float]]:
        """Yield a rule for each set of cages that is all that some rates can use."""
        usable = [0, *(sum(1 << k for k, rates in enumerate(cages) if rate in rates) for rate in self._rates)]
        unions = {0}
        for each in usable:
            unions |= {union | each for union in unions}
        for union in sorted(unions):
            rates = sum(1 << k for k, each in enumerate(usable) if not each & ~union)
            yield {"rates": rates, "cages": union.bit_count()}

    def _site_rules(self) -> Table:
        task, free = self.task, Counter[str]()
        for shelf in task.hardware.shelves:
            free[shelf.site] += task.catalogue.shelf[shelf.part].slots - sum(p.slots for p in shelf.contents)
        levels = {site: SWITCHING_LEVELS.index(task.switching_at(site)) for site in task.network.site}
        return _rows(state.SITE_RULE, [{"level": n, "free_slots": free[site]} for site, n in levels.items()])

    def _shelf_prices(self) -> list[float]:
        catalogue = self.task.catalogue
        if not catalogue.shelves:
            return [0.0]
        unit = math.gcd(*(part.slots for part in (*catalogue.cards, *self.modes))) or 1
        return self.task.prices.shelves(_TABULATED_SLOTS * unit, unit)

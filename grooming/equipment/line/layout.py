"""One way to lay out the line, with its price and the decibels that its channels lack."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import Self

from grooming.equipment.line.floors import NOISE_DB
from grooming.equipment.line.nodes import Chain, Choices, Node, ending, loss_db
from grooming.equipment.line.problem import Light, Placed, Problem, bits
from grooming.equipment.line.terminals import SiteTerminals, Terminals
from grooming.model.equipment import bill
from grooming_topologies.network import Route

# A fibre end by which light leaves, with the loss in its chain, on its link and in the chain at the far end.
Hop = tuple[int, float, float, float]

_NO_NODE, _NO_CHOICES, _NO_TERMINALS = Node(0, {}), Choices(), SiteTerminals(0)
# A channel that fails counts so much besides what it lacks, so that a near miss is not nearly free.
_FAILING_DB = 0.5
_RANK = 100  # how many of the dearest things of one rank a thing of the next rank outweighs


class Weights:
    """What the search adds up. Each rank outweighs any likely saving in the one below.

    They are, from the top: a circuit left out, a fibre pair that the link is not known to have,
    the minimised total, the rest of the order, and an interruption of a lit channel.
    """

    def __init__(self, problem: Problem) -> None:
        task, catalogue = problem.task, problem.catalogue
        line = *catalogue.filters, *catalogue.degree.values(), *catalogue.amplifiers
        prices = [part.price for part in (*line, *catalogue.modes, *catalogue.cards) if part.price] or [1.0]
        self.cheapest, self.dearest = min(prices), max(prices)
        self.minimises_line = task.settings.minimize == "order"
        self.terminals = 1.0 if self.minimises_line else _RANK * self.dearest / self.cheapest
        self.pairs = [
            bill.price_of(bill.line_items(task.network, catalogue, task.settings, {link: 1}, None)[link])
            for link in task.network.links
        ]
        self.extra_pair = _RANK * self.terminals * max([self.dearest, *self.pairs])
        profits = [problem.circuits[k].profit for k in problem.new]
        least = min(filter(None, profits), default=1)
        self.left_out = [
            _RANK * self.extra_pair * min(max(circuit.profit / least, 1 / 2), _RANK**2)
            for circuit in problem.circuits
        ]
        self.interruption = self.cheapest / _RANK**2


class Layout:
    """The channels, the sites' nodes and the amplifiers. It starts with only what is lit.

    A `copy` may be changed without harm to its original. After changes, `fit_nodes` brings the prices up
    to date, and then `count_loss` does so for `short`.
    """

    def __init__(self, problem: Problem) -> None:
        self.work = [0]  # steps of work, which all copies count together
        self.problem, self.weights, self.terminals = problem, Weights(problem), Terminals(problem, self.work)
        self.lights: dict[int, Light] = {}  # by number; the lit ones come first
        self.rides = [0] * len(problem.circuits)  # each circuit's channels, as bits
        self.left_out = (1 << len(problem.circuits)) - 1  # the circuits with none
        self.amplifiers: dict[int, tuple[Placed, ...]] = {}  # by direction
        self.choices: dict[str, Choices] = {}
        self.nodes: dict[str, Node] = {}
        self.chains: dict[int, Chain] = {}
        self.taken: dict[int, int] = {}  # the steps of spectrum, by fibre pair
        self.users: dict[int, int] = {}  # the channels, as bits, by fibre pair
        self.ending: dict[str, int] = {}  # the channels, as bits, that end at each site
        self.short: dict[int, float] = {}  # the decibels that count against each channel that fails
        self.excused: Mapping[int, Sequence[float]] = {}  # what lit channels lacked at first, each way
        self.terminal_price = self.line_price = 0.0
        self._penalties = 0.0
        self._numbers = 0
        self._hops: dict[int, tuple[Sequence[Hop], Sequence[Hop]]] = {}
        self._traffic: dict[str, dict[tuple[int, int], int]] = {}
        self.site_terminals: dict[str, SiteTerminals] = {}
        self._site_prices: dict[str, tuple[float, float]] = {}  # of the node and shelves, and the penalty
        self._in_service: dict[int, int] = {}  # the slots of lit channels, by fibre pair
        # Dictionaries and not sets, whose order would differ from one run to the next.
        self._stale_sites: dict[str, None] = {}
        self._stale_terminals: dict[str, None] = {}
        self._stale_users = 0
        for light in problem.reserved:
            for end in light.ends:
                self.taken[end >> 1] = self.taken.get(end >> 1, 0) | light.steps
        self._stale_terminals |= dict.fromkeys(card.site for card in problem.task.hardware.cards)
        for end, placed in problem.installed_amplifiers.items():
            self.amplify(end, placed)
        for light in problem.lit:
            self.add(light)
            for end in light.ends:
                self._in_service[end >> 1] = self._in_service.get(end >> 1, 0) | 1 << light.slot

    @property
    def price(self) -> float:
        """What the search minimises among layouts in which no channel is short."""
        left_out = sum(self.weights.left_out[k] for k in bits(self.left_out)) if self.left_out else 0
        return self.weights.terminals * self.terminal_price + self.line_price + self._penalties + left_out

    @property
    def total(self) -> float:
        """The minimised total."""
        return self.terminal_price + self.line_price * self.weights.minimises_line

    @property
    def has_extra_pairs(self) -> bool:
        """Whether it lights a fibre pair that its link is not known to have."""
        return self._penalties > self.weights.extra_pair / 2

    def copy(self) -> Self:
        """Return a layout to change."""
        twin = copy(self)
        for name, value in vars(self).items():
            if type(value) is dict:
                setattr(twin, name, value.copy())
        twin.rides = self.rides.copy()
        return twin

    def add(self, light: Light) -> int:
        """Light a channel, and return its number."""
        number = (~self._numbers & (self._numbers + 1)).bit_length() - 1
        self.put(number, light)
        return number

    def put(self, number: int, light: Light | None) -> None:
        """Replace a channel, or with None remove it."""
        before = self.lights.pop(number, None)
        if not (before and light and (before.ends, before.slot, before.steps) == light[2:5]):
            for each, sign in (before, -1), (light, 1):
                if each:
                    self._toggle(number, each, sign)
        regroomed = not (before and light and before.circuits == light.circuits and before[:2] == light[:2])
        for each in filter(None, (before, light)) if regroomed else ():
            self._stale_terminals[each.route[0]] = self._stale_terminals[each.route[-1]] = None
        for circuit in bits((before.circuits if before else 0) ^ (light.circuits if light else 0)):
            self.rides[circuit] ^= 1 << number
            self.left_out = self.left_out & ~(1 << circuit) | (not self.rides[circuit]) << circuit
        if light:
            self.lights[number] = light
        self._stale_users |= 1 << number

    def remove_circuits(self, circuits: int) -> None:
        """Take these circuits off their channels, and remove each new channel that this leaves empty."""
        channels = 0
        for circuit in bits(circuits):
            channels |= self.rides[circuit]
        for number in bits(channels):
            light = self.lights[number]
            rest = light.circuits & ~circuits
            self.put(number, light._replace(circuits=rest) if rest or light.id else None)

    def way_of(self, circuit: int) -> tuple[Route, list[int]]:
        """Return a circuit's route, and its channels in that order."""
        route, numbers, rest = self.problem.circuits[circuit].route[:1], [], self.rides[circuit]
        while rest:
            numbers.append(number := next(bits(rest & self.ending[route[-1]])))
            onward = self.lights[number].route
            route += (onward if onward[0] == route[-1] else onward[::-1])[1:]
            rest ^= 1 << number
        return route, numbers

    def choose(self, site: str, choices: Choices) -> None:
        """Say what a site's node must have."""
        self.choices[site] = choices
        self._stale_sites[site] = None

    def amplify(self, end: int, placed: tuple[Placed, ...]) -> None:
        """Give one direction of a fibre pair these amplifiers, in the light's order, and no others."""
        before = self.amplifiers.pop(end, ())
        if placed:
            self.amplifiers[end] = placed
        if placed != before:
            self.line_price += sum(each.kind.price for each in placed) - sum(
                each.kind.price for each in before
            )
            self._stale_users |= self.users.get(end >> 1, 0)
            for side in (end, end ^ 1) if self.problem.catalogue.shelves else ():
                self._stale_sites[self.problem.fibres.site(side)] = None

    def fit_nodes(self, *, terminals: bool = True) -> bool:
        """Design each site that has changed, and return whether all can be built.

        While circuits lack some of their channels, the `terminals` are left for later.
        """
        if terminals:
            if not all(map(self._fit_terminals, self._stale_terminals)):
                return False
            self._stale_sites |= self._stale_terminals
            self._stale_terminals.clear()
        if not all(map(self._fit_node, self._stale_sites)):
            return False
        self._stale_sites.clear()
        return True

    @property
    def unfit_site(self) -> str:
        """A site that `fit_nodes` could not build."""
        unfit = (site for site in self._stale_terminals if not self._fit_terminals(site))
        return next(unfit, None) or next(site for site in self._stale_sites if not self._fit_node(site))

    def count_loss(self) -> None:
        """Follow each channel that a change may have touched."""
        stale, self._stale_users = self._stale_users, 0
        for number in bits(stale):
            short = 0.0
            if number in self.lights:
                for lacking, excused in zip(
                    self.lacking_db(number), self.excused.get(number, (0, 0)), strict=True
                ):
                    short += lacking - excused + _FAILING_DB if lacking > excused + NOISE_DB else 0
            if short:
                self.short[number] = short
            else:
                self.short.pop(number, None)

    def settle(self) -> bool:
        """Bring the prices and the losses up to date. Return whether every site can be built."""
        if built := self.fit_nodes():
            self.count_loss()
        return built

    def lacking_db(self, number: int) -> list[float]:
        """Return the decibels that a channel lacks in each direction."""
        budget, lacking = self.lights[number].budget_db, []
        for hops in self.hops(number):
            received, on_the_way = self.follow(hops, budget)
            lacking.append(on_the_way + max(0.0, received + self.problem.margin_db - budget))
        return lacking

    def lights_leaving(self, end: int) -> Iterator[tuple[int, Sequence[Hop], int]]:
        """Yield each channel on an end's pair, its hops in that direction, and the end's place in them."""
        for number in bits(self.users.get(end >> 1, 0)):
            ends, (there, back) = self.lights[number].ends, self.hops(number)
            if end in ends:
                yield number, there, ends.index(end)
            else:
                yield number, back, len(ends) - 1 - ends.index(end ^ 1)

    def directions_changed(self, before: Self) -> list[int]:
        """Return both directions of each fibre pair whose channels or chains differ in another layout."""
        pairs = {end >> 1 for end, chain in before.chains.items() if self.chains.get(end) != chain}
        pairs.update(pair for pair, users in before.users.items() if self.users[pair] != users)
        return [2 * pair + side for pair in sorted(pairs) for side in (0, 1)]

    def slots_ending(self, end: int) -> int:
        """Return the slots of the channels that come in by a fibre end, and end at its site."""
        traffic = self._traffic.get(self.problem.fibres.site(end), {})
        return sum(slots for (here, other), slots in traffic.items() if here == end and other < 0)

    def hops(self, number: int) -> tuple[Sequence[Hop], Sequence[Hop]]:
        """Return a channel's losses in each direction."""
        if number not in self._hops:
            light, chains, link_db = self.lights[number], self.chains, self.problem.fibres.loss_db
            self.work[0] += 2 * len(light.ends)
            there = [
                (end, loss_db(chains[end], light.slot), link_db(end), loss_db(chains[end ^ 1], light.slot))
                for end in light.ends
            ]
            self._hops[number] = there, [(end ^ 1, far, loss, near) for end, near, loss, far in there[::-1]]
        return self._hops[number]

    def follow(self, hops: Sequence[Hop], budget: float) -> tuple[float, float]:
        """Return the sum of loss after these hops, and by how much it was too high at amplifiers."""
        total = lacking = 0.0
        self.work[0] += 1 + len(hops) // 2
        for end, near, loss, far in hops:
            if placed := self.amplifiers.get(end):
                total, too_high = amplified(total + near, loss, placed, budget)
                total, lacking = total + far, lacking + too_high
            else:
                total += near + loss + far
        return total, lacking

    def _fit_terminals(self, site: str) -> bool:
        found = self.terminals.of(site, map(self.lights.__getitem__, bits(self.ending.get(site, 0))))
        if found.price == math.inf:
            return False
        self.terminal_price += found.price - self.site_terminals.get(site, _NO_TERMINALS).price
        self.site_terminals[site] = found
        return True

    def _fit_node(self, site: str) -> bool:
        problem, traffic = self.problem, frozenset(self._traffic.get(site, {}).items())
        self.work[0] += 6 + 2 * len(traffic)
        node = problem.nodes.node(problem.network.site[site], traffic, self.choices.get(site, _NO_CHOICES))
        if node.price == math.inf:
            return False
        price = node.price + (self._shelves(site, node) if problem.catalogue.shelves else 0)
        penalty = self.weights.interruption * self._interruptions(node) if problem.lit else 0
        price_before, penalty_before = self._site_prices.get(site, (0, 0))
        self.line_price += price - price_before
        self._penalties += penalty - penalty_before
        for end in self.nodes.get(site, _NO_NODE).chains.keys() - node.chains.keys():
            del self.chains[end]
        for end, chain in node.chains.items():
            if self.chains.get(end) != chain:
                self._rechain(end, chain)
        self.nodes[site], self._site_prices[site] = node, (price, penalty)
        return True

    def _rechain(self, end: int, chain: Chain) -> None:
        before, self.chains[end] = self.chains.get(end, ()), chain
        for number in bits(self.users[end >> 1]):
            self.work[0] += 1
            slot = self.lights[number].slot
            if number in self._hops and loss_db(chain, slot) != loss_db(before, slot):
                del self._hops[number]
                self._stale_users |= 1 << number

    def _shelves(self, site: str, node: Node) -> float:
        slots = self.site_terminals.get(site, _NO_TERMINALS).slots
        for end, chain in node.chains.items():
            slots += sum(unit.shelf_slots for unit in chain)
            slots += sum(each.kind.slots for each in self.amplifiers.get(end, ()) if each.share == 0)
            slots += sum(each.kind.slots for each in self.amplifiers.get(end ^ 1, ()) if each.share == 1)
        return self.problem.shelves_price(slots)

    def _toggle(self, number: int, light: Light, sign: int) -> None:
        """Add a channel to the fibre and the sites, or with a `sign` of -1 take it away."""
        bit, route, hops = 1 << number, light.route, len(light.ends)
        self.work[0] += 2 * hops
        self._numbers ^= bit
        self._hops.pop(number, None)
        for site in route[0], route[-1]:
            self.ending[site] = self.ending.get(site, 0) ^ bit
        for end in light.ends:
            pair, before = end >> 1, self.users.get(end >> 1, 0)
            self.users[pair] = before ^ bit
            taken = self.taken.get(pair, 0)
            self.taken[pair] = taken | light.steps if sign > 0 else taken & ~light.steps
            if not (before and self.users[pair]):
                self._count_pair(end, sign)
        arriving = ending(hops, route[0] < route[-1]), *(end ^ 1 for end in light.ends)
        leaving = *light.ends, ending(hops, route[-1] < route[0])
        for site, one, other in zip(route, arriving, leaving, strict=True):
            low, high = (one, other) if one < other else (other, one)
            key = (high, low) if low < 0 else (low, high)
            traffic = self._traffic[site] = {**self._traffic.get(site, {})}
            if slots := traffic.pop(key, 0) ^ 1 << light.slot:
                traffic[key] = slots
            self._stale_sites[site] = None

    def _count_pair(self, end: int, sign: int) -> None:
        link, fibre = self.problem.fibres.link(end), end // self.problem.fibres.ports
        self.line_price += sign * self.weights.pairs[link]
        if fibre >= self.problem.pairs[link]:
            self._penalties += sign * self.weights.extra_pair

    def _interruptions(self, node: Node) -> int:
        """Return how many times a lit channel meets a new filter or degree."""
        count = 0
        for end, chain in node.chains.items():
            slots = self._in_service.get(end >> 1, 0)
            for unit in chain:
                count += 0 if unit.id else slots.bit_count()
                slots &= ~unit.takes
        return count


def amplified(total: float, loss: float, placed: Iterable[Placed], budget: float) -> tuple[float, float]:
    """Return a sum of loss after a link and its amplifiers, and by how much it was too high for them."""
    behind = lacking = 0.0
    for share, kind, _ in placed:
        total, behind, gain = total + loss * (share - behind), share, kind.gain_db
        if total > budget and total > gain:
            lacking, total = lacking + total - max(gain, budget), max(gain, budget)
        total = total - gain if total > gain else 0.0
    return total + loss * (1 - behind), lacking

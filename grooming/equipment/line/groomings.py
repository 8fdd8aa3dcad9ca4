"""Every way to put a few circuits on channels, as far as it could beat a known order."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from grooming.equipment.line.floors import least_amplifiers_price
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.problem import Light
from grooming.model.equipment.catalogue import Mode
from grooming.solving.allowance import Allowance
from grooming_topologies.network import Route

_SECONDS_PER_STEP = 4e-5  # of counted work

# How a circuit runs: its route's number, and for each channel where it stops and its mode's name.
_Way = tuple[int, tuple[tuple[int, str], ...]]


class Grooming(NamedTuple):
    """Channels that have no slots yet, and the least `price` of their terminals, shelves and fibre."""

    price: float
    lights: tuple[Light, ...]


class Groomings:
    """Lists the groomings of a problem in which nothing is lit. `nodes_price` is a floor on all nodes."""

    def __init__(self, layout: Layout, nodes_price: float, allowance: Allowance) -> None:
        self._layout, self._allowance = layout, allowance
        self._problem = problem = layout.problem
        self._prices = problem.channel_price
        self._floor = nodes_price
        self._kinds = {
            k: (problem.routes(k), -each.gbps, each.client or "", each.hand_off or "")
            for k, each in enumerate(problem.circuits)
        }
        self._order = sorted(self._kinds, key=self._kinds.__getitem__)
        # The least that each circuit adds to the optics, if it fills its share of a channel.
        self._shares = [
            min(
                self._prices[mode.name] * problem.circuits[k].gbps / mode.gbps
                for mode in problem.catalogue.modes
                if problem.holds(mode, 1 << k)
            )
            for k in self._order
        ]

    def below(self, ceiling: float) -> list[Grooming] | None:
        """Return all whose whole order might be below the ceiling, or None if the allowance ends first."""
        least: dict[object, Grooming] = {}
        for lights in self._extended((), 0, (0, ()), ceiling):
            if not self._allowance.left:
                return None
            price = self._price(lights)
            # To the line, channels differ only in their way, their budget and their width.
            key = tuple(
                sorted((each.ends, each.budget_db, each.mode and each.mode.width_ghz) for each in lights)
            )
            if price < (least[key].price if key in least else ceiling - self._floor):
                least[key] = Grooming(price, lights)
        return list(least.values()) if self._allowance.left else None

    def _extended(
        self, lights: tuple[Light, ...], placed: int, last: _Way, ceiling: float
    ) -> Iterator[tuple[Light, ...]]:
        """Yield each way to add the circuits after the first so many. Like ones take ways in rising order."""
        self._allowance.charge(_SECONDS_PER_STEP)
        if not self._allowance.left or self._least(lights, placed) >= ceiling:
            return
        if placed == len(self._order):
            yield lights
            return
        circuit = self._order[placed]
        alike = placed and self._kinds[circuit] == self._kinds[self._order[placed - 1]]
        for number, route in enumerate(self._problem.routes(circuit)):
            for hops, more in (
                self._chains(lights, circuit, route, 0) if not alike or number >= last[0] else ()
            ):
                if not alike or (number, hops) >= last:
                    yield from self._extended(more, placed + 1, (number, hops), ceiling)
                if not self._allowance.left:
                    return

    def _chains(
        self, lights: tuple[Light, ...], circuit: int, route: Route, start: int
    ) -> Iterator[tuple[tuple[tuple[int, str], ...], tuple[Light, ...]]]:
        """Yield each chain of channels along the rest of a route, and all channels once it is taken."""
        problem, bit = self._problem, 1 << circuit
        if start == len(route) - 1:
            yield (), lights
            return
        for stop in range(len(route) - 1, start, -1):
            if stop < len(route) - 1 and not problem.hands_over(route[stop]):
                continue
            part = min(route[start : stop + 1], route[start : stop + 1][::-1])
            for mode in problem.modes(part):
                if problem.holds(mode, bit) and problem.may_end(circuit, mode, len(part) == len(route)):
                    for more in self._with_circuit(lights, part, mode, bit):
                        for hops, whole in self._chains(more, circuit, route, stop):
                            yield ((stop, mode.name), *hops), whole

    def _with_circuit(
        self, lights: tuple[Light, ...], route: Route, mode: Mode, bit: int
    ) -> Iterator[tuple[Light, ...]]:
        """Yield the channels with a circuit on each that has room, or on a new one on any fibre pairs."""
        problem = self._problem
        for k, light in enumerate(lights):
            if light.route == route and light.mode is mode and problem.holds(mode, light.circuits | bit):
                yield (*lights[:k], light._replace(circuits=light.circuits | bit), *lights[k + 1 :])
        lit = {end >> 1 for light in lights for end in light.ends}
        ways: list[tuple[int, ...]] = [()]
        for port in problem.network.ports(route):
            ends = [port + problem.fibres.ports * k for k in range(problem.pairs[problem.fibres.link(port)])]
            ends = ends[: 1 + sum(end >> 1 in lit for end in ends)]
            ways = [(*way, end) for way in ways for end in ends]
        for way in ways:
            yield (*lights, Light(route, mode, way, 0, 0, bit))

    def _least(self, lights: tuple[Light, ...], placed: int) -> float:
        """Return a floor on the order of any grooming that has these channels."""
        problem, optics, room, amplifiers = self._problem, 0.0, 0.0, 0.0
        self._allowance.charge(_SECONDS_PER_STEP * len(lights) / 4)
        for light in lights:
            assert light.mode is not None
            optics += self._prices[light.mode.name]
            room += self._prices[light.mode.name] * (1 - problem.load(light.circuits) / light.mode.gbps)
            over = sum(map(problem.fibres.loss_db, light.ends)) + problem.margin_db - light.budget_db
            amplifiers = max(amplifiers, over)
        rest = max(0.0, sum(self._shares[placed:]) - room)
        line = self._fibre(lights) + 2 * least_amplifiers_price(problem.catalogue, amplifiers)
        return self._floor + optics + rest + line

    def _fibre(self, lights: tuple[Light, ...]) -> float:
        pairs = {end & ~1 for light in lights for end in light.ends}
        return sum(self._layout.weights.pairs[self._problem.fibres.link(end)] for end in pairs)

    def _price(self, lights: tuple[Light, ...]) -> float:
        """Return the price of a grooming. Where the best cards are in doubt, it is a floor."""
        price = self._fibre(lights)
        for site in self._problem.network.site:
            self._allowance.charge(_SECONDS_PER_STEP)
            here = [light for light in lights if site in (light.route[0], light.route[-1])]
            found = self._layout.terminals.of(site, here)
            if found.doubt == math.inf:
                price += sum(self._prices[light.mode.name] for light in here if light.mode) / 2
            else:
                price += found.price + self._problem.shelves_price(found.slots) - found.doubt
        return price

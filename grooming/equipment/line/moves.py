"""The changes that the search tries on a layout. Each returns whether it could be made."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from grooming.equipment.line.amplifiers import Amplifiers
from grooming.equipment.line.layout import Layout
from grooming.equipment.line.nodes import Choices, Unit
from grooming.equipment.line.problem import Light, Problem, bits
from grooming.equipment.line.tuning import tuned
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Route

# Takes a layout, and the number of a channel round which to change it.
Move = Callable[[Layout, int], bool]
_Carrier = tuple[int | None, Mode]  # a channel's number, or None for a new one, and the mode that it takes


@dataclass(frozen=True)
class MoveParams:
    """How often each move is tried, against the others, and how far it goes."""

    retune: float = 4
    swap_slots: float = 1.5
    reroute: float = 2
    regroom: float = 2
    choose_filters: float = 2
    choose_node: float = 0.7
    move_amplifiers: float = 2
    drop_amplifiers: float = 0.5
    regrooms_up_to: int = 60  # circuits; with more, the grooming is seldom worth trying to beat
    most_at_once: int = 12  # channels
    most_circuits_at_once: int = 48
    forget_choices: float = 0.5  # the chance that a moved channel's two sites are designed afresh


class _Style(NamedTuple):
    """How the circuits of one move are put back: `mode` if it will do, with a hand-over at each of `stops`.

    A new channel counts as `surcharge` dearer than its optics. `routes` has each pair of sites' choice.
    """

    mode: Mode | None
    stops: frozenset[str]
    surcharge: float
    routes: dict[frozenset[str], Route]


class Moves:
    """The moves that suit a problem."""

    def __init__(self, problem: Problem, rng: Random, params: MoveParams = MoveParams()) -> None:
        self._problem, self._rng, self._params = problem, rng, params
        self.amplifiers = Amplifiers(problem, rng)
        filters, amplifiers, new = bool(problem.nodes.filters), bool(problem.amplifiers), bool(problem.new)
        rates: dict[Move, float] = {
            self.retune: params.retune * new * (filters or max(problem.pairs, default=1) > 1),
            self.swap_slots: params.swap_slots * new * filters,
            self.reroute: params.reroute * new,
            self.regroom: params.regroom * new * min(1, params.regrooms_up_to / (len(problem.new) or 1)) ** 2,
            self.choose_filters: params.choose_filters * filters,
            self.choose_node: params.choose_node * (filters or len(problem.nodes.degrees) > 1),
            self.move_amplifiers: params.move_amplifiers * amplifiers,
            self.drop_amplifiers: params.drop_amplifiers * amplifiers * filters,
        }
        self._moves = list(rates)
        self._rates = list(rates.values())
        regrooming = self.reroute, self.regroom
        self._line_rates = [(move not in regrooming) * rate for move, rate in rates.items()]

    def draw(self, *, regrooms: bool) -> Move:
        """Return a move at random. Unless it `regrooms`, channels keep their routes, modes and circuits."""
        rates = self._rates if regrooms else self._line_rates
        return self._rng.choices(self._moves, rates)[0] if any(rates) else self.retune

    def retune(self, layout: Layout, number: int) -> bool:
        """Move a channel to another frequency, alone or with others that it could share a filter with."""
        return self.place_again(layout, self._new(layout, self._fellows(layout, number)))

    def place_again(self, layout: Layout, numbers: Iterable[int]) -> bool:
        """Take these channels off the fibre, and tune each again, with its spare if it has one."""
        groups = {frozenset(self.with_twin(layout, number)): None for number in numbers}
        groups = {group: None for group in groups if not any(layout.lights[k].id for k in group)}
        lights = [[layout.lights[number] for number in sorted(group)] for group in groups]
        for group in groups:
            for number in group:
                self._forget_choices(layout, layout.lights[number])
                layout.put(number, None)
        return bool(lights) and all(self.place(layout, group) for group in lights)

    def place(self, layout: Layout, lights: Sequence[Light]) -> bool:
        """Add channels with these routes, modes and circuits, all on one frequency."""
        mode = lights[0].mode
        found = tuned(layout, [light.route for light in lights], mode, self._rng) if mode else None
        for light, old in zip(found or (), lights, strict=False):
            layout.add(light._replace(circuits=old.circuits))
        return found is not None

    def with_twin(self, layout: Layout, number: int) -> list[int]:
        """Return a channel, and under optical protection the other that its transmitter feeds."""
        for circuit in bits(layout.lights[number].circuits & self._problem.optical):
            return [next(bits(layout.rides[half])) for half in bits(self._problem.service[circuit])]
        return [number]

    def swap_slots(self, layout: Layout, number: int) -> bool:
        """Swap two slots, for a channel and for every other that this would put in the way."""
        first, spectrum = layout.lights[number], self._problem.spectrum
        other = layout.lights[self._rng.choice([*bits(layout.users[self._rng.choice(first.ends) >> 1])])].slot
        other += self._rng.choice((-1, 0, 0, 1))
        swapped, waiting = {number: first}, [first]
        while waiting:
            light = waiting.pop()
            slot = first.slot + other - light.slot
            if light.id or light.circuits & self._problem.optical or not light.mode or slot == light.slot:
                return False
            if slot < 0 or not spectrum.free(light.mode, 0) >> slot & 1:
                return False
            for end in light.ends:
                if layout.taken[end >> 1] >> slot & 1:
                    found = next(
                        (k for k in bits(layout.users[end >> 1]) if layout.lights[k].slot == slot), None
                    )
                    if found is None:
                        return False
                    if found not in swapped:
                        swapped[found] = layout.lights[found]
                        waiting.append(layout.lights[found])
        for each in swapped:
            layout.put(each, None)
        for each, light in swapped.items():
            slot = first.slot + other - light.slot
            layout.put(each, light._replace(slot=slot, steps=1 << slot))
        return True

    def reroute(self, layout: Layout, number: int) -> bool:
        """Give channels between two sites another route or another mode, with the same circuits."""
        problem, rng, first = self._problem, self._rng, layout.lights[number]
        if not (numbers := self._new(layout, self._alike(layout, number))):
            return False
        circuit = next(bits(layout.lights[numbers[0]].circuits))
        parts = (_between(route, first.route) for route in problem.routes(circuit))
        route = rng.choice([part for part in parts if part] or [first.route])
        wanted = rng.choice([None, *problem.modes(route)])
        changed = False
        for each in numbers:
            light = layout.lights[each]
            modes = [mode for mode in problem.modes(route) if problem.holds(mode, light.circuits)]
            if not modes or light.circuits & problem.optical or not self._may_take(layout, each, route):
                return False
            mode = next(mode for mode in (wanted, light.mode, modes[0]) if mode in modes)
            if (route, mode) != light[:2]:
                changed = True
                if not self._put(layout, each, light._replace(route=route, mode=mode)):
                    return False
        return changed

    def regroom(self, layout: Layout, number: int) -> bool:
        """Take some circuits off their channels, and put them back in another way."""
        problem, rng, light = self._problem, self._rng, layout.lights[number]
        circuits = 0
        for each in self._fellows(layout, number):
            circuits |= layout.lights[each].circuits
        if rng.random() < 1 / 4:
            circuits = 1 << rng.choice([*bits(light.circuits)] or [0])
        if rng.random() < 1 / 4 and len(problem.new) <= self._params.most_at_once:
            circuits = problem.movable
        circuits &= problem.movable & ~problem.held & ~layout.left_out
        if not circuits or circuits.bit_count() > self._params.most_circuits_at_once:
            return False
        self._forget_choices(layout, light)
        layout.remove_circuits(circuits)
        return self.insert(layout, circuits)

    def insert(self, layout: Layout, circuits: int) -> bool:
        """Carry these circuits, which have no channels, in one style that is drawn for them all."""
        problem, rng = self._problem, self._rng
        stopping = rng.choice((0, 0, 1 / 3, 2 / 3))
        routes = {route for k in bits(circuits) for route in problem.routes(k)} if stopping else ()
        passed = sorted({site for route in routes for site in route[1:-1] if problem.hands_over(site)})
        style = _Style(
            mode=rng.choice([None, None, rng.choice(problem.catalogue.modes)]),
            stops=frozenset(site for site in passed if rng.random() < stopping),
            surcharge=layout.weights.dearest * rng.random() ** 2,
            routes={},
        )
        order = [*bits(circuits)]
        rng.shuffle(order)
        if rng.getrandbits(1):
            order.sort(key=lambda k: (-problem.circuits[k].gbps, len(problem.routes(k)[0])))
        return all(self._insert_one(layout, circuit, style) for circuit in order)

    def choose_filters(self, layout: Layout, number: int) -> bool:
        """Put a filter for a channel at the head of one chain or of two, or leave a chain to the designer."""
        rng, light = self._rng, layout.lights[number]
        ends = [light.ends[0], light.ends[-1] ^ 1]
        if len(light.ends) > 1 and rng.random() < 1 / 3:
            at = rng.randrange(1, len(light.ends))
            ends = [light.ends[at - 1] ^ 1, light.ends[at]]
        kind, way = rng.choice(self._problem.nodes.filters), rng.randrange(5)
        for end in rng.sample(ends, rng.choice((1, 1, 2))):
            chain = [unit for unit in layout.chains[end] if not (unit.id or unit.is_degree)]
            chosen = [unit for at, unit in self._choices(layout, end).units if at == end and unit in chain]
            if way == 0:
                units = []
            elif way == 1:
                units = rng.sample(chain, len(chain))
            elif way == 2:
                units = [*chosen, self.block(kind, light.slot, layout.slots_ending(end))]
                units.insert(rng.randrange(len(units)), units.pop())
            elif way == 3:
                units = [self.block(kind, light.slot, layout.slots_ending(end))]
            else:
                units = self._blocks(kind, layout.slots_ending(end) | 1 << light.slot)
            self._choose_units(layout, end, units)
        return True

    def choose_node(self, layout: Layout, number: int) -> bool:
        """At a site of a channel, ask for a ROADM degree, for the join that lets it pass, or for nothing."""
        problem, rng, light = self._problem, self._rng, layout.lights[number]
        at = rng.randrange(len(light.route))
        site, ends = light.route[at], [*(end ^ 1 for end in light.ends[:at][-1:]), *light.ends[at : at + 1]]
        before, way = layout.choices.get(site, Choices()), rng.randrange(3)
        if way == 0 and problem.nodes.may_have_roadm(problem.network.site[site]):
            degree = rng.choice(problem.nodes.degrees)
            if rng.getrandbits(1):
                ends = [end for end, chain in layout.nodes[site].chains.items() if chain]
            kept = (each for each in before.units if each[1].is_degree and each[0] not in ends)
            after = Choices((*kept, *((end, degree) for end in ends)))
        else:
            after = Choices(joins=((min(ends), max(ends)),) if way == 1 and len(ends) == 2 else ())
        layout.choose(site, after)
        return after != before

    def move_amplifiers(self, layout: Layout, number: int) -> bool:
        """Strengthen part of a channel's way, and take from the directions round it what they can spare."""
        rng, amplifiers = self._rng, self.amplifiers
        way = rng.choice(layout.lights[number].ways)
        raised = rng.sample(way, min(len(way), rng.choice((1, 1, 2, 3))))
        around = {
            end: None for first in raised for end in self._near(layout, first) if end in layout.amplifiers
        }
        order = rng.sample([*around], min(len(around), self._params.most_at_once))
        order = [*(end for end in order if end not in raised), *raised]
        if rng.getrandbits(1):
            raised += [end ^ 1 for end in raised]
            order += [end ^ 1 for end in order]
        for end in raised:
            amplifiers.strengthen(layout, end)
        for end in order:
            amplifiers.refit(layout, end)
        return True

    def drop_amplifiers(self, layout: Layout, number: int) -> bool:
        """Take the amplifiers off one link of a channel, in the hope that other moves make up for them."""
        ends = [end for way in layout.lights[number].ways for end in way if end in layout.amplifiers]
        if not ends:
            return False
        end = self._rng.choice(ends)
        for each in (end, end ^ 1)[: self._rng.choice((1, 2))]:
            self.amplifiers.clear(layout, each)
        return True

    def _near(self, layout: Layout, end: int) -> list[int]:
        """Return the directions that channels take just before and after one."""
        near: list[int] = []
        for _, hops, at in layout.lights_leaving(end):
            near += (hop[0] for hop in hops[max(0, at - 2) : at + 3])
        return near

    def _fellows(self, layout: Layout, number: int) -> list[int]:
        """Return a channel alone, or with those on its route, at an end of it, on its filter or on a link."""
        rng, light = self._rng, layout.lights[number]
        way = rng.randrange(6)
        if way < 3:
            return self._alike(layout, number) if way else [number]
        end = rng.choice((light.ends[0], light.ends[-1] ^ 1))
        if way == 3:
            on_link = [*bits(layout.users[rng.choice(light.ends) >> 1])]
            return rng.sample(on_link, min(len(on_link), self._params.most_at_once))
        slots = layout.slots_ending(end)
        if way == 4:
            slots &= next((unit.takes for unit in layout.chains[end] if unit.takes >> light.slot & 1), slots)
        found = [k for k in bits(layout.users[end >> 1]) if slots >> layout.lights[k].slot & 1]
        return rng.sample(found, min(len(found), self._params.most_at_once))

    def _alike(self, layout: Layout, number: int) -> list[int]:
        """Return a channel alone, or with all those between the same two sites."""
        route = layout.lights[number].route
        alike = [*bits(layout.ending[route[0]] & layout.ending[route[-1]])]
        return alike if self._rng.random() < 2 / 3 else [number]

    def _new(self, layout: Layout, numbers: Iterable[int]) -> list[int]:
        new = [number for number in numbers if not layout.lights[number].id]
        if self._rng.getrandbits(1):
            new.sort(key=lambda number: sorted(layout.lights[number].route))
        return new

    def _may_take(self, layout: Layout, number: int, route: Route) -> bool:
        """Return whether every circuit of a channel may follow it onto another route."""
        light = layout.lights[number]
        for circuit in bits(light.circuits):
            whole = layout.way_of(circuit)[0]
            start, stop = sorted(map(whole.index, (route[0], route[-1])))
            part = route if route[0] == whole[start] else route[::-1]
            if whole[:start] + part + whole[stop + 1 :] not in self._problem.routes(circuit):
                return False
        return True

    def _insert_one(self, layout: Layout, circuit: int, style: _Style) -> bool:
        """Carry a circuit on the cheapest chain of channels, lit or new, along one of its routes."""
        rng, routes = self._rng, self._problem.routes(circuit)
        sites = frozenset((routes[0][0], routes[0][-1]))
        route = style.routes.setdefault(sites, routes[0] if rng.random() < 1 / 3 else rng.choice(routes))
        if route not in routes:
            route = route[::-1] if route[::-1] in routes else rng.choice(routes)
        best: list[tuple[float, list[tuple[Route, _Carrier]]]] = [(0.0, [])]
        for stop in range(1, len(route)):
            best.append((math.inf, []))
            if stop < len(route) - 1 and not self._problem.hands_over(route[stop]):
                continue
            for start in reversed(range(stop)):
                part = route[start : stop + 1]
                for price, carrier in (
                    self._carriers(layout, circuit, part, style) if best[start][0] < math.inf else ()
                ):
                    if best[start][0] + price < best[stop][0]:
                        best[stop] = best[start][0] + price, [*best[start][1], (part, carrier)]
                if route[start] in style.stops:
                    break
        for part, (number, mode) in best[-1][1]:
            circuits = 1 << circuit | (0 if number is None else layout.lights[number].circuits)
            if not self._put(layout, number, Light(part, mode, (), 0, 0, circuits)):
                return False
        return bool(best[-1][1])

    def _carriers(
        self, layout: Layout, circuit: int, part: Route, style: _Style
    ) -> Iterable[tuple[float, _Carrier]]:
        """Yield each channel that could take a circuit over a part of its route, at a rough price.

        One that is full may change to a faster mode, unless it was lit before.
        """
        prices = self._problem.channel_price
        problem, rng, bit = self._problem, self._rng, 1 << circuit
        whole = {part[0], part[-1]} == {problem.circuits[circuit].route[end] for end in (0, -1)}
        modes = [
            m for m in problem.modes(part) if problem.holds(m, bit) and problem.may_end(circuit, m, whole)
        ]
        if style.mode in modes:
            modes.sort(key=lambda mode: mode is not style.mode)
        layout.work[0] += 6
        for number in bits(layout.ending.get(part[0], 0) & layout.ending.get(part[-1], 0)):
            light = layout.lights[number]
            if (
                not light.mode
                or light.circuits & problem.optical_spares
                or light.route not in (part, part[::-1])
            ):
                continue
            layout.work[0] += 3
            own = [light.mode] * problem.may_end(circuit, light.mode, whole)
            others = [] if light.id or light.circuits & problem.held else modes
            if mode := next((m for m in (*own, *others) if problem.holds(m, light.circuits | bit)), None):
                extra = max(0.0, prices[mode.name] - prices[light.mode.name]) + layout.weights.cheapest
                yield extra * rng.random(), (number, mode)
        if modes:
            yield (prices[modes[0].name] + style.surcharge) * (1 + rng.random()) / 2, (None, modes[0])

    def _put(self, layout: Layout, number: int | None, wanted: Light) -> bool:
        """Add a channel or change one. It keeps its frequency if its route and its width stay."""
        if number is not None:
            light, spectrum = layout.lights[number], self._problem.spectrum
            same = (
                light.mode
                and wanted.mode
                and spectrum.width_ghz(light.mode) == spectrum.width_ghz(wanted.mode)
            )
            if same and wanted.route in (light.route, light.route[::-1]):
                layout.put(number, light._replace(mode=wanted.mode, circuits=wanted.circuits))
                return True
            layout.put(number, None)
        return self.place(layout, [wanted])

    def block(self, kind: Unit, slot: int, wanted: int) -> Unit:
        """Return a filter that holds a slot, and mostly as many of the `wanted` ones as it can."""
        size, rng = kind.takes.bit_length(), self._rng
        firsts = range(max(0, slot - size + 1), min(slot, self._problem.nodes.slots - size) + 1)
        blocks = [kind.takes << first for first in firsts] or [kind.takes]
        rng.shuffle(blocks)
        block = (
            blocks[0] if rng.random() < 1 / 4 else max(blocks, key=lambda each: (each & wanted).bit_count())
        )
        return kind._replace(takes=block)

    def _blocks(self, kind: Unit, wanted: int) -> list[Unit]:
        """Return filters of one kind that hold all the `wanted` slots, from the lowest or the highest."""
        units, wanted = [], wanted & (1 << self._problem.nodes.slots) - 1
        while wanted:
            units.append(self.block(kind, next(bits(wanted)), wanted))
            wanted &= ~units[-1].takes
        return units[:: self._rng.choice((1, -1))]

    def _choices(self, layout: Layout, end: int) -> Choices:
        return layout.choices.get(self._problem.fibres.site(end), Choices())

    def _choose_units(self, layout: Layout, end: int, units: Iterable[Unit]) -> None:
        before = self._choices(layout, end)
        kept = (each for each in before.units if each[0] != end and not each[1].is_degree)
        after = Choices((*kept, *((end, unit) for unit in units)), before.joins)
        layout.choose(self._problem.fibres.site(end), after)

    def _forget_choices(self, layout: Layout, light: Light) -> None:
        for end in light.ends[0], light.ends[-1] ^ 1:
            filters = any(at == end and not unit.is_degree for at, unit in self._choices(layout, end).units)
            if filters and self._rng.random() < self._params.forget_choices:
                self._choose_units(layout, end, ())


def _between(route: Route, channel: Route) -> Route | None:
    """Return the part of a route from a channel's first site to its last, if it visits both."""
    if channel[0] not in route or channel[-1] not in route:
        return None
    start, stop = route.index(channel[0]), route.index(channel[-1])
    return route[start : stop + 1] if start < stop else route[stop : start + 1][::-1]

"""What the line's designer is given: the circuits, and the fibre, the spectrum and the parts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from grooming.equipment.line.nodes import Choices, NodeDesigner, Unit
from grooming.equipment.slots import Slots
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import LOAD_SLACK_GBPS, REACH_SLACK_KM
from grooming.model.equipment.catalogue import Amplifier, Mode
from grooming.model.equipment.channels import Circuit, OpticalChannel, circuits_by_channel
from grooming.model.equipment.line import EndKey, link_loss_db
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, channel_of
from grooming.model.result import services
from grooming_topologies.network import Route
from grooming_topologies.routing import Router

MOST_ROUTES = 8  # that are tried for a circuit which may take any


class Light(NamedTuple):
    """A channel in its `slot`, which takes `steps` of spectrum. It enters each link at one of `ends`.

    `circuits` has a bit for each circuit that it carries. `id` is set if the channel was lit before.
    """

    route: Route
    mode: Mode | None
    ends: tuple[int, ...]
    slot: int
    steps: int
    circuits: int = 0
    id: str = ""

    @property
    def budget_db(self) -> float:
        """The most loss that it stands with no amplifier."""
        return math.inf if self.mode is None or self.mode.budget_db is None else self.mode.budget_db

    @property
    def ways(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The ends by which it leaves each site, in each of its two directions."""
        return self.ends, tuple(end ^ 1 for end in reversed(self.ends))


class Placed(NamedTuple):
    """An amplifier at a `share` of the way along a fibre. `id` is set if it is installed."""

    share: float
    kind: Amplifier
    id: str = ""


class Fibres:
    """Numbers the fibre ends. On a link's first pair they are the network's ports.

    The far end is `end ^ 1`, and the fibre pair is `end >> 1`. An end also stands for the direction in which
    light leaves by it.
    """

    def __init__(self, task: EquipmentTask) -> None:
        self._network = network = task.network
        self.ports = 2 * len(network.links)
        self._losses = [link_loss_db(link, task.catalogue) for link in network.links]

    def end(self, key: EndKey) -> int:
        """Return the number of a fibre end."""
        return self._network.port_index[key[:2]] + self.ports * (key[2] - 1)

    def key(self, end: int) -> EndKey:
        """Return the site of an end, the site that it faces, and its pair."""
        return self.site(end), self.site(end ^ 1), end // self.ports + 1

    def site(self, end: int) -> str:
        """Return the site of an end."""
        return self._network.port_sites[end % self.ports]

    def link(self, end: int) -> int:
        """Return the position of an end's link."""
        return end % self.ports >> 1

    def loss_db(self, end: int) -> float:
        """Return the loss of an end's link."""
        return self._losses[end % self.ports >> 1]


class Spectrum:
    """The slots in which a channel may lie: a fixed grid's channels, or the steps of the flexible one."""

    def __init__(self, task: EquipmentTask) -> None:
        grid = task.settings.grid
        self._slots = Slots(task.settings, task.catalogue)
        self.centres = [] if grid == "flex" else [channel_of(k + 1, grid).thz for k in range(CHANNELS[grid])]
        self._places = cache(self._places_of_width)

    def width_ghz(self, mode: Mode) -> float:
        """Return the width of a channel in this mode."""
        return self._slots.width_ghz(mode)

    def thz(self, slot: int, mode: Mode) -> float:
        """Return the centre of a channel."""
        return self.centres[slot] if self.centres else self._slots.thz(slot, self._slots.width(mode))

    def free(self, mode: Mode, taken: int) -> int:
        """Return the slots of a mode that touch no `taken` step. On a fixed grid, a step is a slot."""
        width = self._slots.width(mode)
        if not self.centres:
            for _ in range(width - 1):
                taken |= taken >> 1
        return self._places(width) & ~taken

    def steps(self, slot: int, mode: Mode) -> int:
        """Return the steps that a channel takes."""
        return 1 << slot if self.centres else ((1 << self._slots.width(mode)) - 1) << slot

    def place_of(self, channel: OpticalChannel) -> tuple[int, int]:
        """Return the slot and the steps of a lit channel, which need not keep to the grid or to the band."""
        steps = self._slots.covered(channel.thz, channel.width_ghz)
        if not self.centres:
            # Outside the band there are no steps, and any number that no other channel has will do.
            return (steps & -steps).bit_length() - 1 if steps else round(channel.thz * 160), steps
        spacing_ghz = 1000 * min(abs(self.centres[1] - self.centres[0]), channel.width_ghz / 1000)
        touched = (k for k, thz in enumerate(self.centres) if self._slots.covered(thz, spacing_ghz) & steps)
        slot = min(range(len(self.centres)), key=lambda k: abs(self.centres[k] - channel.thz))
        return slot, sum(1 << k for k in {slot, *touched})

    def _places_of_width(self, width: int) -> int:
        starts = self._slots.starts(width)
        if not self.centres:
            return starts
        allowed = {self._slots.thz(start, width) for start in bits(starts)}
        return sum(1 << slot for slot, thz in enumerate(self.centres) if thz in allowed)


class Problem:
    """The line for the circuits of a `groomed` plan, round the task's lit channels and installed parts.

    Circuits are numbered in the plan's order, and a set of them is a number with a bit for each.
    """

    def __init__(self, task: EquipmentTask, groomed: EquipmentPlan) -> None:
        self.task, self.groomed, self.circuits = task, groomed, groomed.circuits
        self.network, self.catalogue = task.network, task.catalogue
        self.fibres, self.spectrum = Fibres(task), Spectrum(task)
        self.margin_db = self.catalogue.margin_db or 0.0
        self.number = {circuit.id: k for k, circuit in enumerate(self.circuits)}
        in_service = {circuit.id for circuit in task.circuits if circuit.rides}
        self.new = [k for k, circuit in enumerate(self.circuits) if circuit.id not in in_service]
        self.movable = sum(1 << k for k in self.new)
        # Under SNCP and optical protection, a circuit keeps its channels, whose ends are tied to its spare's.
        self.held = self._having(lambda circuit: circuit.protection is not None)
        self.optical = self._having(lambda circuit: circuit.protection == "optical")
        self.sharing_ports = self._having(lambda circuit: circuit.shares_client_ports)
        hand_off = self.movable & self._having(lambda circuit: circuit.hand_off is not None)
        self.needing_ports = hand_off | self.held & ~self.optical  # which no router's optic can give
        self.lit_ids = {channel.id for channel in task.lit}
        self.optical_spares = self.optical & self._having(lambda circuit: circuit.protects is not None)
        self._of_rate: defaultdict[float, int] = defaultdict(int)
        of_client: defaultdict[tuple[float, str | None], int] = defaultdict(int)
        for k, circuit in enumerate(self.circuits):
            self._of_rate[circuit.gbps] |= 1 << k
            of_client[circuit.gbps, circuit.client] |= 1 << k
        self._clients = {
            mode.name: sum(circuits for client, circuits in of_client.items() if mode.takes(*client))
            for mode in self.catalogue.modes
        }
        self.service: dict[int, int] = {}  # each circuit with its spare: neither is carried alone
        for together in services(self.circuits):
            numbers = [self.number[circuit.id] for circuit in together]
            self.service |= dict.fromkeys(numbers, sum(1 << k for k in numbers))
        listed = self.catalogue.amplifiers
        self.amplifiers = [kind for kind in listed if not any(_outdoes(other, kind) for other in listed)]
        # More pairs than these are lit only for want of room.
        self.pairs = [link.fibre_pairs or 1 for link in self.network.links]
        self.lit: list[Light] = []
        self.reserved: list[Light] = []
        self._read_lit_channels()
        self.installed_amplifiers = self._installed_amplifiers()
        degrees, slots = [*self.catalogue.degree.values()], len(self.spectrum.centres)
        self.nodes = NodeDesigner(self.catalogue.filters, degrees, slots, self._installed_nodes())
        self.most_ports = {site.id: self.nodes.most_ports(site) for site in self.network.sites}
        self._tied = {name for each in self.circuits for name in (each.protects, *each.diverse_from) if name}
        self._routes_of_task = {circuit.id: circuit.route for circuit in task.circuits}
        self._detours = cache(Router(self.network).choices)
        self.routes = cache(self._routes)
        self.modes = cache(self._modes)
        self.channel_price = {mode.name: task.prices.channel(mode) for mode in task.catalogue.modes}
        self.shelves_price = cache(lambda slots: task.prices.shelves(slots)[slots])

    def light(self, channel: OpticalChannel, circuits: int) -> Light:
        """Return a plan's channel, with these circuits on it."""
        hops = zip(pairwise(channel.route), channel.fibres, strict=True)
        ends = tuple(self.fibres.end((*hop, fibre)) for hop, fibre in hops)
        mode = self.groomed.mode_of(channel)
        return Light(channel.route, mode, ends, *self.spectrum.place_of(channel), circuits)

    def holds(self, mode: Mode, circuits: int) -> bool:
        """Return whether a channel in this mode can carry these circuits."""
        return not circuits & ~self._clients[mode.name] and self.load(circuits) <= mode.gbps + LOAD_SLACK_GBPS

    def load(self, circuits: int) -> float:
        """Return the Gb/s of these circuits."""
        return sum(gbps * (circuits & alike).bit_count() for gbps, alike in self._of_rate.items())

    def may_end(self, circuit: int, mode: Mode, whole: bool) -> bool:
        """Return whether a mode's ends suit a circuit, on a channel that runs its `whole` way or a part."""
        in_router_only = mode.router and not any(mode.name in card.modes for card in self.catalogue.cards)
        return not in_router_only or (whole and not self.circuits[circuit].hand_off)

    def hands_over(self, site: str) -> bool:
        """Return whether a circuit may pass from one channel to the next at a site."""
        return self.network.site[site].switching != "passive"

    @property
    def has_every_route(self) -> bool:
        """Whether `routes` lacks none that a circuit is allowed."""
        free = self.task.choices.keys() | self.task.longest_km.keys()
        for circuit in (each for each in self.circuits if self._is_tied(each) and each.id in free):
            # Where there are just two routes, as on a ring, a circuit and its spare have no choice.
            paired = self.service[self.number[circuit.id]].bit_count() == 2
            two_routes = len(self._detours(circuit.route, 3, math.inf)) == 2
            if not (paired and two_routes) or self.task.settings.diversity == "best":
                return False
        return all(
            len(self._detours(self.routes(k)[0], MOST_ROUTES, math.inf)) < MOST_ROUTES for k in self.new
        )

    def _is_tied(self, circuit: Circuit) -> bool:
        named = not self._tied.isdisjoint((circuit.id, circuit.demand))
        return bool(circuit.protects or circuit.diverse_from or named)

    def _having(self, quality: Callable[[Circuit], bool]) -> int:
        return sum(1 << k for k, circuit in enumerate(self.circuits) if quality(circuit))

    def _modes(self, route: Route) -> Sequence[Mode]:
        """Return the modes in which one channel might run a route, the cheapest first."""
        return sorted(self.task.reach.modes(route), key=lambda mode: (mode.price, -mode.gbps))

    def _routes(self, number: int) -> tuple[Route, ...]:
        """Return the routes that a circuit may take, the shortest first."""
        circuit = self.circuits[number]
        if self._is_tied(circuit):
            return (circuit.route,)
        first = self._routes_of_task[circuit.id]
        routes = {first, circuit.route, *self.task.choices.get(circuit.id, ())}
        if (longest := self.task.longest_km.get(circuit.id)) is not None:
            others = self._detours(first, MOST_ROUTES, math.inf)
            routes.update(route for route in others if self._km(route) <= longest + REACH_SLACK_KM)
        return tuple(sorted(routes, key=lambda route: (self._km(route), route)))

    def _km(self, route: Route) -> float:
        return self.network.length_km(route) or 0

    def _read_lit_channels(self) -> None:
        carried = circuits_by_channel(self.task.circuits)
        seen: set[tuple[int, int]] = set()
        for channel in self.task.lit:
            circuits = sum(1 << self.number[circuit.id] for circuit in carried.get(channel.id, ()))
            light = self.light(channel, circuits)._replace(id=channel.id)
            for link, fibre in zip(map(self.fibres.link, light.ends), channel.fibres, strict=True):
                self.pairs[link] = max(self.pairs[link], fibre)
            if not (light.mode or circuits):
                self.reserved.append(light)
                continue
            # Two channels off the grid may be nearest to one slot. One gets a slot that no filter has.
            while any((end >> 1, light.slot) in seen for end in light.ends):
                light = light._replace(slot=light.slot + max(1, len(self.spectrum.centres)))
            seen.update((end >> 1, light.slot) for end in light.ends)
            self.lit.append(light)

    def _installed_amplifiers(self) -> dict[int, tuple[Placed, ...]]:
        """Return the amplifiers that each direction has already, in the order in which light meets them."""
        placed: dict[int, tuple[Placed, ...]] = {}
        for each in self.task.hardware.amplifiers:
            km = self.network.link(each.source, each.target).length_km or 1
            share = each.km / km if each.stand == "hut" else float(each.stand == "preamplifier")
            end = self.fibres.end((each.source, each.target, each.fibre))
            both = *placed.get(end, ()), Placed(share, self.catalogue.amplifier[each.part], each.id)
            placed[end] = tuple(sorted(both, key=lambda amplifier: amplifier.share))
        return placed

    def _installed_nodes(self) -> dict[str, Choices]:
        installed: dict[str, Choices] = {}
        for record in self.task.hardware.fibre_ends:
            end, (units, joins) = self.fibres.end(record.key), installed.get(record.site, Choices())
            for each in record.filters:
                first = self.spectrum.centres.index(each.first_thz)
                units += ((end, Unit.of(self.catalogue.filter[each.part], first, each.id)),)
            if degree := record.degree:
                units += ((end, Unit.of(self.catalogue.degree[degree.part], name=degree.id)),)
            if record.joined_to and end < (other := self.fibres.end((record.site, *record.joined_to))):
                joins += ((end, other),)
            installed[record.site] = Choices(units, joins)
        return installed


def _outdoes(one: Amplifier, other: Amplifier) -> bool:
    ours, theirs = ((kind.price, -kind.gain_db, kind.slots) for kind in (one, other))
    return ours != theirs and all(a <= b for a, b in zip(ours, theirs, strict=True))


def bits(number: int) -> Iterator[int]:
    """Yield the positions of a number's bits that are set, from the lowest."""
    while number:
        lowest = number & -number
        yield lowest.bit_length() - 1
        number ^= lowest

"""Cards, shelves and the order, recounted from what the plan says is plugged where."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import InstalledCard, InstalledShelf
from grooming.model.equipment.plan import EquipmentPlan
from grooming.verify.shared import repeated
from grooming_topologies.wording import counted

# Whether two channels, by their ids, carry different circuits.
Differ = Callable[[str, str], bool]


def unreadable_hardware(plan: EquipmentPlan) -> Iterator[str]:
    """Yield a sentence for each site, part or channel that the hardware names and the plan lacks."""
    catalogue, hardware = plan.equipment, plan.hardware
    ends = {(site, c.id) for c in plan.optical_channels for site in (c.route[:1] + c.route[-1:])}
    yield from repeated("card", [card.id for card in hardware.cards])
    yield from repeated("shelf", [f"{shelf.number} at {shelf.site}" for shelf in hardware.shelves])
    for card in hardware.cards:
        if card.site not in plan.network.site or card.part not in catalogue.card:
            yield f"card {card.id} is a {card.part!r} at {card.site!r}; the plan lacks one of those"
        for name in filter(None, card.line_ports):
            if (card.site, name) not in ends:
                yield f"card {card.id} holds channel {name}, which does not end at its site"
    for shelf in hardware.shelves:
        if shelf.site not in plan.network.site or shelf.part not in catalogue.shelf:
            yield f"shelf {shelf.number} is a {shelf.part!r} at {shelf.site!r}; the plan lacks one of those"


class Terminals:
    """The ends of the channels, with the client ports and the switching that the circuits need there."""

    def __init__(self, plan: EquipmentPlan, differ: Differ) -> None:
        self._plan, self._differ, self._catalogue = plan, differ, plan.equipment
        self._modes = {c.id: plan.equipment.mode[c.mode] for c in plan.optical_channels if c.mode}
        self._cards = {(card.site, name): card for card in plan.hardware.cards for name in card.line_ports}
        self._plugged = {(c.site, p.circuit, p.channel) for c in plan.hardware.cards for p in c.clients}
        self._needed: set[tuple[str, str, str]] = set()  # the card, the circuit and the channel of each plug
        self._ports: Counter[float] = Counter()
        self._faults: list[str] = []
        self.switched: list[float] = []
        routes = {channel.id: channel.route for channel in plan.optical_channels}
        for circuit in plan.circuits:
            at = 0
            for before, after in pairwise((None, *circuit.rides, None)):
                self._visit(circuit, circuit.route[at], before, after)
                at += len(routes[after]) - 1 if after else 0

    def _visit(self, circuit: Circuit, site: str, before: str | None, after: str | None) -> None:
        names = [name for name in (before, after) if name]
        if len(names) == 1 and circuit.protects and circuit.protection:
            return  # the working circuit's client port serves both
        cards = [self._cards.get((site, name)) for name in names]
        if before and after and cards[0] is cards[1]:
            differ, kind = self._differ(before, after), cards[0] and self._catalogue.card[cards[0].part]
            # Circuits that were patched stay so, once those that made the channels differ are dropped.
            patched = (site, circuit.id, before) in self._plugged
            if kind and kind.regenerates and not differ and not patched:
                return
            if kind and kind.switches:
                self.switched.append(circuit.gbps)
                return
            if not kind and differ:
                self.switched.append(circuit.gbps)
        for name, card in zip(names, cards, strict=True):
            if card:
                self._needed.add((card.id, circuit.id, name))
                self._ports[circuit.gbps] += 1
            elif name not in self._modes or not self._modes[name].router:
                self._ports[circuit.gbps] += len(names) == 1 or any(cards)
            elif len(names) > 1 or (circuit.hand_off and not self._plan.optical_channel[name].live):
                why = "passes on" if len(names) > 1 else "needs a client port"
                where = self._plan.network.label(site)
                self._faults.append(f"channel {name} ends in a router at {where}, but {circuit.id} {why}")

    def faults(self) -> Iterator[str]:
        """Yield a sentence for each port, cage or slot that is missing, misused or used twice."""
        plan, catalogue = self._plan, self._catalogue
        yield from self._faults
        ports = Counter((card.site, name) for card in plan.hardware.cards for name in card.line_ports)
        on_cards = {name for card in catalogue.cards for name in card.modes}
        for channel in plan.optical_channels:
            for site in channel.route[0], channel.route[-1]:
                needs_one = channel.mode in on_cards and not self._modes[channel.id].router
                if not needs_one <= ports[site, channel.id] <= 1:
                    taken = counted(ports[site, channel.id], "line port")
                    yield f"channel {channel.id} has {taken} at {plan.network.label(site)}, and needs one"
        rates = {circuit.id: circuit.gbps for circuit in plan.circuits}
        for card in plan.hardware.cards:
            yield from (f"card {card.id} {fault}" for fault in self._card_faults(card, rates))
        plugs = Counter((c.id, plug.circuit, plug.channel) for c in plan.hardware.cards for plug in c.clients)
        for plug in sorted(self._needed | plugs.keys()):
            if plugs[plug] != (needs := int(plug in self._needed)):
                has = counted(plugs[plug], "client port")
                yield f"card {plug[0]} has {has} for circuit {plug[1]} on channel {plug[2]}, not {needs}"

    def _card_faults(self, card: InstalledCard, rates: Mapping[str, float]) -> Iterator[str]:
        kind = self._catalogue.card[card.part]
        if len(card.line_ports) != kind.line_ports:
            yield f"lists {counted(len(card.line_ports), 'line port')}, and {kind.part} has {kind.line_ports}"
        for name in filter(None, card.line_ports):
            if name not in self._modes or self._modes[name].name not in kind.modes:
                yield f"holds channel {name}, whose mode {kind.part} does not take"
        for cage, times in Counter(plug.cage for plug in card.clients).items():
            if times > 1:
                yield f"has {times} client ports in cage {cage}"
        for plug in card.clients:
            rate = self._catalogue.port_rate(rates.get(plug.circuit, 0))
            if not 1 <= plug.cage <= len(kind.cage_rates):
                yield f"has no cage {plug.cage}"
            elif plug.circuit in rates and rate not in kind.cage_rates[plug.cage - 1]:
                yield f"has a {rate:g}G port in cage {plug.cage}, which does not take that rate"

    @property
    def cost(self) -> float:
        """The price of the optics, the cards and the switching."""
        catalogue = self._catalogue
        optics = 2 * math.fsum(mode.price for mode in self._modes.values())
        cards = math.fsum(catalogue.card[card.part].price for card in self._plan.hardware.cards)
        return optics + cards + math.fsum(self.switched) * catalogue.switching_price_per_gbps

    @property
    def besides(self) -> float:
        """The price of the client ports, the shelves and the protection switches."""
        catalogue = self._catalogue
        ports = ((catalogue.client_port(gbps), count) for gbps, count in self._ports.items())
        shelves = math.fsum(catalogue.shelf[shelf.part].price for shelf in self._plan.hardware.shelves)
        spares = sum(channel.protects is not None for channel in self._plan.optical_channels)
        switches = 2 * spares * (catalogue.protection_switch_price or 0)
        return shelves + switches + math.fsum(port.price * count for port, count in ports if port)


def shelf_faults(plan: EquipmentPlan) -> Iterator[str]:
    """Yield a sentence for each part that has no slots of its own, and each slot that holds no such part."""
    if not plan.equipment.shelves:
        return
    unplaced: Counter[tuple[str, str, str, int]] = Counter()
    for item in plan.parts():
        if item.slots and not item.towards:
            unplaced[item.site, item.part, item.unit, item.slots] += int(item.quantity)
    for shelf in plan.hardware.shelves:
        unplaced.subtract((shelf.site, each.part, each.unit, each.slots) for each in shelf.contents)
        if fault := _slot_fault(shelf, plan.equipment.shelf[shelf.part].slots):
            yield f"shelf {shelf.number} at {plan.network.label(shelf.site)} {fault}"
    for (site, part, unit, _), count in unplaced.items():
        if count:
            state = "is in no shelf" if count > 0 else "is in a shelf, but not on the order"
            yield f"{' '.join(filter(None, (part, unit)))} at {plan.network.label(site)} {state}"


def _slot_fault(shelf: InstalledShelf, slots: int) -> str | None:
    free = 1
    for each in sorted(shelf.contents, key=lambda each: each.slot):
        if not free <= each.slot <= slots - each.slots + 1:
            return f"has {each.part} in slot {each.slot}, where there is no room for it"
        free = each.slot + each.slots
    return None


def line_price(plan: EquipmentPlan) -> float:
    """Return the price of the fibre that is lit, with the degrees and amplifiers that are only counted."""
    network, catalogue = plan.network, plan.equipment
    carrying = {name for circuit in plan.circuits for name in circuit.rides}
    fibres = defaultdict(set)
    for channel in plan.optical_channels:
        if channel.mode or channel.id in carrying:
            for hop, fibre in zip(pairwise(channel.route), channel.fibres, strict=True):
                fibres[frozenset(hop)].add(fibre)
    pairs = {ends: len(lit) for ends, lit in fibres.items()}
    links = {ends: network.link(*ends) for ends in pairs}
    price = math.fsum(
        count * ((links[ends].price or 0) + (links[ends].lease_per_year or 0) * plan.settings.years)
        for ends, count in pairs.items()
    )
    if plan.settings.grid == "cwdm":
        return price
    degrees = sum(
        n for ends, n in pairs.items() for site in ends if network.site[site].switching != "passive"
    )
    if not catalogue.counts_loss:
        prices = (each.price for each in catalogue.roadms)
        price += degrees * min(prices, default=catalogue.roadm_degree_price or 0)
    if not catalogue.spaces_amplifiers:
        return price
    usual = catalogue.spaced_amplifier_price or 0
    if not plan.line_system:
        return price + usual * _spaced_amplifiers(plan, pairs)
    for item in plan.line_system.amplifiers:
        each = catalogue.amplifier[item.part].price if item.part in catalogue.amplifier else usual
        price += each * item.quantity * pairs.get(frozenset((item.site, item.towards or "")), 0)
    return price


def _spaced_amplifiers(plan: EquipmentPlan, pairs: Mapping[frozenset[str], int]) -> float:
    network = plan.network
    runs = {ends: frozenset([ends]) for ends in pairs}
    for site in (site.id for site in network.sites if site.switching == "passive"):
        if len(meeting := [ends for ends in pairs if site in ends]) == 2 and not plan.spans_end_at_splices:
            joined = runs[meeting[0]] | runs[meeting[1]]
            runs.update(dict.fromkeys(joined, joined))
    count = 0
    for run in set(runs.values()):
        spans = (
            math.fsum(network.link(*ends).length_km or 0 for ends in run)
            / plan.equipment.amplifier_spacing_km
        )
        count += 2 * math.ceil(spans * (1 - 1e-14)) * max(pairs[ends] for ends in run)
    return count

"""Building one plan in yearly phases, each of which buys only what its own circuits need."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from grooming.equipment.prices.shelving import shelved
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.hardware import Hardware, InstalledShelf, Mounted
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import services
from grooming.planning.live.dropping import without
from grooming.planning.live.installed import filled
from grooming.planning.live.models import live_model
from grooming_topologies.demands import Demand

Service = list[Circuit]  # a circuit, and its spare if it has one


def phases(
    start: EquipmentPlan, last: EquipmentPlan, demand_of: Mapping[str, Demand], years: int
) -> Iterator[EquipmentPlan]:
    """Yield the part of the `last` plan that stands in each year from 1. Its totals are not counted again.

    `demand_of` has the demand, with its year, of each circuit that the `start` lacks.
    """
    last, idle = _earliest_together(last, demand_of), live_model(start).idle(start)
    plans = []
    for year in range(1, years):
        plan = without(last, {name for name, demand in demand_of.items() if demand.year > year}, idle)
        plans.append(shelved(replace(plan, hardware=_in_use(plan, start.hardware)), plan.hardware))
    plans.append(last)
    shelves, stood = _shelved_by_year([start, *plans]), {(s.site, s.number) for s in start.hardware.shelves}
    for plan in plans:
        plan = shelved(plan, Hardware(shelves=shelves))
        needed = tuple(s for s in plan.hardware.shelves if s.contents or (s.site, s.number) in stood)
        yield replace(plan, hardware=replace(plan.hardware, shelves=needed))


def _earliest_together(plan: EquipmentPlan, demand_of: Mapping[str, Demand]) -> EquipmentPlan:
    """Let like circuits change places, so that early years fill few channels and the rest can wait."""
    tied = {name for circuit in plan.circuits for name in circuit.diverse_from}
    places: defaultdict[object, list[Service]] = defaultdict(list)
    waiting: list[tuple[int, object, Service]] = []
    for service in services(circuit for circuit in plan.circuits if circuit.id in demand_of):
        demand, first = demand_of[service[0].id], service[0]
        alone = demand.id in tied or first.diverse_from
        kind = replace(
            demand, count=1, units=None, gbps=first.gbps, profit=1.0, id=first.id if alone else None, year=0
        )
        places[kind].append(service)
        waiting.append((demand.year, kind, service))

    in_use = {name for circuit in plan.circuits if circuit.id not in demand_of for name in circuit.rides}
    moved: dict[str, Circuit] = {}  # by the id of the circuit whose place each takes

    def channels_to_light(service: Service) -> int:
        return sum(name not in in_use for circuit in service for name in circuit.rides)

    # Those with the least choice go first, since the channels that they need may serve others too.
    for _, like, service in sorted(waiting, key=lambda each: (each[0], len(places[each[1]]))):
        free = (each for each in places[like] if not channels_to_light(each))
        place = next(free, None) or min(places[like], key=channels_to_light)
        places[like].remove(place)
        for circuit, other in zip(service, place, strict=True):
            moved[other.id] = replace(circuit, route=other.route, rides=other.rides)
            in_use.update(other.rides)
    cards = tuple(
        replace(
            card,
            clients=tuple(
                replace(plug, circuit=moved[plug.circuit].id) if plug.circuit in moved else plug
                for plug in card.clients
            ),
        )
        for card in plan.hardware.cards
    )
    circuits = tuple(moved.get(circuit.id, circuit) for circuit in plan.circuits)
    return replace(plan, circuits=circuits, hardware=replace(plan.hardware, cards=cards))


def _in_use(plan: EquipmentPlan, installed: Hardware) -> Hardware:
    """Return the plan's hardware, less the new cards that hold nothing and the new parts of dark fibre.

    A lit fibre gets all its filters at once, since fitting one later would interrupt its channels.
    """
    hardware, network = plan.hardware, plan.network
    lit = {
        (link, fibre)
        for channel in plan.optical_channels
        for link, fibre in zip(network.links_on(channel.route), channel.fibres, strict=True)
    }
    old_cards, old_ends = {card.id for card in installed.cards}, {end.key for end in installed.fibre_ends}
    ends = {
        end.key: end
        for end in hardware.fibre_ends
        if end.key in old_ends or (network.link_index[end.site, end.towards], end.fibre) in lit
    }
    return Hardware(
        cards=tuple(card for card in hardware.cards if card.id in old_cards or any(card.line_ports)),
        shelves=hardware.shelves,
        fibre_ends=tuple(
            replace(end, joined_to=None) if end.joined_to and (end.site, *end.joined_to) not in ends else end
            for end in ends.values()
        ),
        amplifiers=tuple(
            each
            for each in hardware.amplifiers
            if each in installed.amplifiers
            or (network.link_index[each.source, each.target], each.fibre) in lit
        ),
    )


def _shelved_by_year(plans: Sequence[EquipmentPlan]) -> tuple[InstalledShelf, ...]:
    """Return the last plan's shelves with new parts in the order of their years, so that shelves can wait."""
    year_of: dict[tuple[str, int, Mounted], int] = {}
    for year, plan in enumerate(plans):
        for shelf in plan.hardware.shelves:
            for each in shelf.contents:
                year_of.setdefault((shelf.site, shelf.number, each), year)
    at_site, shelves = defaultdict(list), []
    for shelf in plans[-1].hardware.shelves:
        at_site[shelf.site].append(shelf)
    for site, found in at_site.items():
        dated = [(year_of[site, s.number, each], each) for s in found for each in s.contents]
        waiting = [each for year, each in sorted(dated, key=lambda d: (d[0], -d[1].slots)) if year]
        refilled = []
        for shelf in found:
            staying = tuple(each for each in shelf.contents if not year_of[site, shelf.number, each])
            shelf, waiting = filled(replace(shelf, contents=staying), plans[-1].equipment, waiting)
            refilled.append(shelf)
        shelves += found if waiting else refilled
    return tuple(shelves)

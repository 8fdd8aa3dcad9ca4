"""Changing what is plugged into the hardware that stands at the sites, with no part moved."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from grooming.equipment.prices.shelving import shelved
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.hardware import Hardware, InstalledShelf, Mounted
from grooming.model.equipment.line import FibreEnd
from grooming.model.equipment.plan import EquipmentPlan


def unplugged(plan: EquipmentPlan) -> EquipmentPlan:
    """Return the plan with the ports freed of each circuit and channel that it lacks. Cards stay."""
    circuits = {circuit.id for circuit in plan.circuits}
    hardware = _replugged(plan.hardware, lambda name: name if name in plan.optical_channel else None)
    cards = tuple(
        replace(card, clients=tuple(plug for plug in card.clients if plug.circuit in circuits))
        for card in hardware.cards
    )
    return with_slots_freed(replace(plan, hardware=replace(hardware, cards=cards)))


def with_slots_freed(plan: EquipmentPlan) -> EquipmentPlan:
    """Return the plan with only the parts of its bill in its shelves."""
    return shelved(plan, plan.hardware) if plan.hardware.shelves else plan


def filled(
    shelf: InstalledShelf, catalogue: Catalogue, parts: Iterable[Mounted]
) -> tuple[InstalledShelf, list[Mounted]]:
    """Return the shelf with each part in turn in the first free slots that hold it, and the parts left."""
    free = set(range(1, catalogue.shelf[shelf.part].slots + 1))
    for each in shelf.contents:
        free -= set(range(each.slot, each.slot + each.slots))
    contents, left = list(shelf.contents), []
    for part in parts:
        if slot := min((k for k in free if free.issuperset(range(k, k + part.slots))), default=None):
            contents.append(replace(part, slot=slot))
            free -= set(range(slot, slot + part.slots))
        else:
            left.append(part)
    return replace(shelf, contents=tuple(sorted(contents, key=lambda each: each.slot))), left


def renamed(plan: EquipmentPlan, names: Mapping[str, str]) -> EquipmentPlan:
    """Return the plan with some channels under new ids."""
    if not names:
        return plan

    def new(name: str) -> str:
        return names.get(name, name)

    optics = {mode.part or mode.name for mode in plan.equipment.modes}
    shelves = tuple(
        replace(
            shelf,
            contents=tuple(replace(m, unit=new(m.unit)) if m.part in optics else m for m in shelf.contents),
        )
        for shelf in plan.hardware.shelves
    )
    return replace(
        plan,
        circuits=tuple(replace(c, rides=tuple(map(new, c.rides))) for c in plan.circuits),
        optical_channels=tuple(
            replace(c, id=new(c.id), protects=c.protects and new(c.protects)) for c in plan.optical_channels
        ),
        hardware=replace(_replugged(plan.hardware, new), shelves=shelves),
    )


def _replugged(hardware: Hardware, new: Callable[[str], str | None]) -> Hardware:
    """Return the hardware with each channel's ports under its `new` id, or free if it has none."""

    def ports(names: tuple[str | None, ...]) -> tuple[str | None, ...]:
        return tuple(name and new(name) for name in names)

    def fibre_end(end: FibreEnd) -> FibreEnd:
        filters = tuple(replace(each, ports=ports(each.ports)) for each in end.filters)
        degree = end.degree and replace(end.degree, ports=tuple(filter(None, ports(end.degree.ports))))
        return replace(end, filters=filters, degree=degree)

    cards = tuple(
        replace(
            card,
            line_ports=ports(card.line_ports),
            clients=tuple(replace(p, channel=name) for p in card.clients if (name := new(p.channel))),
        )
        for card in hardware.cards
    )
    return replace(hardware, cards=cards, fibre_ends=tuple(map(fibre_end, hardware.fibre_ends)))

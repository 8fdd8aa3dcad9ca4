"""Fitting a design into the fibre that there is.

Where a link's `fibre_pairs` are too few, money is spent before anything is rejected: on denser
modes and fuller channels, by putting a price on that link's spectrum; on detours; and on regenerators,
at which a channel can change frequency.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from grooming.equipment.limits.blending import blended
from grooming.equipment.limits.regenerators import with_regenerators
from grooming.equipment.limits.regrooming import Regroom
from grooming.equipment.limits.spectrum import Assignment, assign_spectrum, still_placed
from grooming.equipment.limits.trimming import limited_to, merit, without
from grooming.equipment.stretches import Stretches
from grooming.equipment.task import Design, EquipmentTask
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.result import services
from grooming_topologies.network import Link, Route
from grooming_topologies.routing import Router


@dataclass(frozen=True)
class ShortageParams:
    """How hard to look for a design that fits."""

    price_rounds: int = 5
    # A full link's GHz first counts as this share of what a GHz of the cheapest mode costs.
    first_price: float = 0.2
    price_growth: float = 3.0
    detour_rounds: int = 5
    regeneration_rounds: int = 3
    refill_rounds: int = 3


PARAMS = ShortageParams()


class Fitted(NamedTuple):
    """A design with every channel placed, and for each circuit left out, the link that had no room."""

    design: Design
    channels: list[OpticalChannel]
    full_link: Mapping[str, int]


def fit_fibre(design: Design, movable: Collection[str], regroom: Regroom) -> Fitted:
    """Return the most profitable design found that fits, the cheapest among equals.

    The circuits in `movable` may take any route. The others keep to those that the task allows them.
    """
    first = assign_spectrum(design)
    if not first.blocked:
        return Fitted(design, first.channels, {})
    denser = list(_denser(first, regroom))
    tried = [first, *denser]
    for start in first, denser[-1]:
        tried += _detoured(start, movable, regroom)
    tried += [later for assignment in tried for later in _regenerated(assignment)]
    tried += [blended(assignment, design) for assignment in tried if not assignment.blocked]
    return _refilled(max(tried, key=lambda each: merit(_without_blocked(each).design)), regroom)


def _denser(assignment: Assignment, regroom: Regroom) -> Iterator[Assignment]:
    """Yield designs for ever higher prices on the full links, until one fits."""
    for _ in range(PARAMS.price_rounds):
        design = assignment.design
        task = _dearer(design.task, set(assignment.blocked.values()))
        yield (assignment := assign_spectrum(regroom.searching(task, design)))
        if not assignment.blocked:
            return


def _detoured(assignment: Assignment, movable: Collection[str], regroom: Regroom) -> Iterator[Assignment]:
    """Yield designs in which the riders of blocked channels go round the full links, until one fits."""
    design, task = assignment.design, assignment.design.task
    stretches, full = Stretches(task.network, task.reach), set[Link]()
    for _ in range(PARAMS.detour_rounds):
        if not (blocked := assignment.blocked):
            return
        full.update(task.network.links[link] for link in blocked.values())
        blocked = assign_spectrum(design, _rerouted(task, movable, full, stretches)).blocked
        stuck = {c.id for c in design.circuits if c.id in movable and not blocked.keys().isdisjoint(c.rides)}
        if not (detours := _rerouted(task, stuck, full, stretches)):
            return
        task = replace(
            task,
            circuits=[replace(c, route=detours[c.id]) if c.id in detours else c for c in task.circuits],
            choices={name: routes for name, routes in task.choices.items() if name not in detours},
        )
        design = regroom.searching(task, design)
        yield (assignment := assign_spectrum(design))


def _rerouted(
    task: EquipmentTask, ids: Collection[str], full: Collection[Link], stretches: Stretches
) -> dict[str, Route]:
    """Return the shortest route round the full links, for each of these circuits that has one."""
    router = Router(task.network, avoid=full)
    return {
        circuit.id: route
        for circuit in task.circuits
        if circuit.id in ids
        and (route := router.shortest(circuit.route[0], circuit.route[-1]))
        and stretches.fastest(route) >= circuit.gbps
    }


def _regenerated(assignment: Assignment) -> Iterator[Assignment]:
    """Yield designs in which blocked channels are regenerated, so that they can change frequency."""
    for _ in range(PARAMS.regeneration_rounds):
        design = with_regenerators(assignment.design, assignment.regenerate_at)
        if len(design.channels) == len(assignment.design.channels):
            return
        yield (assignment := assign_spectrum(design))


def _refilled(assignment: Assignment, regroom: Regroom) -> Fitted:
    """Leave out what is blocked, and then offer it the spare room and spectrum of all the rest."""
    task, best = assignment.design.task, _without_blocked(assignment)
    for _ in range(PARAMS.refill_rounds):
        if not best.full_link:
            break
        task = _dearer(task, set(best.full_link.values()), rounds=PARAMS.price_rounds)
        waiting = [circuit for circuit in task.circuits if circuit.id in best.full_link]
        on_top = replace(task, circuits=[*best.design.circuits, *waiting], lit=[*task.lit, *best.channels])
        on_top = limited_to(on_top, best.full_link)
        added = _without_blocked(assign_spectrum(regroom.searching(on_top)))
        carried = {circuit.id: circuit for circuit in added.design.circuits}
        design = replace(
            best.design,
            task=limited_to(task, carried),
            circuits=[carried[circuit.id] for circuit in task.circuits if circuit.id in carried],
            channels=[*best.design.channels, *added.design.channels],
        )
        if merit(design) <= merit(best.design):
            break
        best = Fitted(design, best.channels + added.channels, added.full_link)
    return best


def _dearer(task: EquipmentTask, full: Collection[int], rounds: int = 1) -> EquipmentTask:
    """Return the task with the price of the full links' spectrum raised, by so many rounds' growth."""
    cheapest = min(2 * mode.price / mode.width_ghz for mode in task.catalogue.modes) or 1.0
    lowest = PARAMS.first_price * cheapest / PARAMS.price_growth
    raised = {link: task.spectrum_prices.get(link, lowest) * PARAMS.price_growth**rounds for link in full}
    return replace(task, spectrum_prices={**task.spectrum_prices, **raised})


def _without_blocked(assignment: Assignment) -> Fitted:
    full_link = {}
    for service in services(assignment.design.circuits):
        links = [assignment.blocked[name] for c in service for name in c.rides if name in assignment.blocked]
        full_link.update({circuit.id: links[0] for circuit in service if links})
    design = without(assignment.design, full_link)
    return Fitted(design, still_placed(assignment.channels, design), full_link)

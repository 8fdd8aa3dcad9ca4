"""From a groomed design to one that keeps the budget and fits the fibre, with its channels placed."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from grooming.equipment.limits.budget import trimmed, within_budget
from grooming.equipment.limits.regrooming import Regroom
from grooming.equipment.limits.shortage import fit_fibre
from grooming.equipment.limits.spectrum import still_placed
from grooming.equipment.task import Design, EquipmentTask
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.result import Rejection, over_budget
from grooming.solving.effort import Effort
from grooming_topologies.wording import counted


class Placed(NamedTuple):
    """A design, its new channels with their frequencies, and the circuits that it had to leave out."""

    design: Design
    channels: list[OpticalChannel]
    rejected: list[Rejection]


def within_limits(design: Design, movable: Collection[str], effort: Effort) -> Placed:
    """Return the design within every limit. Where fibre is short, `movable` circuits may take any route."""
    task, regroom = design.task, Regroom(effort)
    fitted = fit_fibre(within_budget(design, regroom), movable, regroom)
    # Fitting the fibre can cost money that the budget does not have.
    final = trimmed(fitted.design)
    carried = {circuit.id for circuit in final.circuits}
    rejected = [
        Rejection.of(
            circuit, _reason(task, fitted.full_link.get(circuit.id)), blocked=circuit.id in fitted.full_link
        )
        for circuit in task.circuits
        if circuit.id not in carried
    ]
    if final is not design:
        final = replace(final, task=_as_allowed(task, final), algorithm=design.algorithm)
    return Placed(final, still_placed(fitted.channels, final), rejected)


def _reason(task: EquipmentTask, full_link: int | None) -> str:
    if full_link is None:
        return over_budget("the cost", task.settings.budget)
    link = task.network.links[full_link]
    label = task.network.link_label(link.source, link.target)
    return f"link {label} is full, within its limit of {counted(link.fibre_pairs or 1, 'fibre pair')}"


def _as_allowed(task: EquipmentTask, design: Design) -> EquipmentTask:
    """Return the task of the circuits carried, each with its own routes and any detour, for the bound."""
    taken = {circuit.id: circuit.route for circuit in design.circuits}
    circuits = [circuit for circuit in task.circuits if circuit.id in taken]
    routes = {c.id: tuple(dict.fromkeys((*task.choices.get(c.id, [c.route]), taken[c.id]))) for c in circuits}
    return replace(task, circuits=circuits, choices={name: r for name, r in routes.items() if len(r) > 1})

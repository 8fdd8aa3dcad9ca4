"""From a task to a plan: search, bound, assign spectrum, and plug in and shelve the parts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from grooming.equipment.design import Design
from grooming.equipment.optical import with_spares
from grooming.equipment.prices.cabling import cabled
from grooming.equipment.prices.shelving import shelved
from grooming.equipment.spectrum.assignment import assign_spectrum
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import tidy
from grooming.model.equipment.channels import Circuit
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection, over_budget, services
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_topologies.wording import counted, listed

# These load numba and HiGHS, which take a second, so they are imported where they are used.
if TYPE_CHECKING:
    from grooming.equipment.search.run import Found

# Shares of a time limit: for the search where circuits may be left out, and then for their own bound.
_SHARE_IF_LIMITED, _SHARE_FOR_NEW_BOUND = 0.9, 0.1


def groom(
    task: EquipmentTask, effort: Effort, starts: Sequence[Design] = (), *, only: bool = False
) -> EquipmentPlan:
    """Return the best plan found, not yet verified, with its bound and the circuits that it leaves out.

    `starts` are designs for similar tasks. What still holds of them is kept and the rest is mended, so
    the result is no dearer than any that is valid. With `only`, no other first design is tried.
    """
    from grooming.equipment.bounds.proof import LowerBound
    from grooming.equipment.muxponders import muxponder_channels
    from grooming.equipment.search.run import Found, Search

    budget = task.settings.budget
    task.check_budget()
    if all(circuit.rides for circuit in task.circuits):
        plan = _plan(task, Design(task.circuits, (), task.hardware.cards))
        return replace(plan, lower_bound=plan.cost)
    limited = budget is not None or any(link.fibre_pairs for link in task.network.links)
    clock = Allowance((effort.time_limit or 0) * (_SHARE_IF_LIMITED if limited else 1), timed=True)
    with stage("Bounding"):
        bound = LowerBound(task)
    with stage("Packing muxponders"):
        channels = muxponder_channels(task) if task.settings.minimize == "cost" else None
    muxponders = [replace(Design.of_channels(channels, task), algorithm="muxponders")] if channels else []
    baseline = math.fsum(task.prices.channel(mode) for _, mode, _ in channels) if channels else None
    is_best = baseline is not None and not limited and not task.choices
    states_saving = task.settings.minimize == "cost" and not task.lit and not effort.cost_only
    if is_best and not only and (baseline or 0) <= bound.value * (1 + 1e-12):
        found = Found(muxponders[0], set(), None)
    else:
        search = Search(
            task, effort, starts if only else [*starts, *muxponders], None if effort.cost_only else bound
        )
        search = replace(search, budget=budget, only_starts=only, unswitched=states_saving and not is_best)
        found = search.run(clock.left)
    plan = _plan(task, found.design)
    # The search's prices of shelves and of spans through splices can be a little below the bill's.
    tighter = budget
    while budget is not None and tighter is not None and plan.cost > budget:
        tighter = max(task.lit_total, tighter - (plan.cost - budget))
        found = Search(task, Effort(time_limit=0), [found.design], budget=tighter, only_starts=True).run(0)
        plan = _plan(task, found.design)
    detours = [c.id for c, asked in _with_asked(plan, task) if not task.allows(asked, c.route)]
    if detours or len(plan.circuits) < len(task.circuits):
        with effort.share(_SHARE_FOR_NEW_BOUND) as part, stage("Bounding"):
            carried = task.carrying(plan.circuits)
            bound, baseline = LowerBound(carried), None
            Search(carried, part, bound=bound).strengthen_alone(plan.cost)
    baseline = baseline if is_best else found.unswitched
    return replace(
        plan,
        rejected=tuple(_rejections(task, plan, found)),
        # Only the last digits of a sum are put right: a bound that is truly too high must reach the verifier.
        lower_bound=plan.cost if math.isclose(bound.value, plan.cost, rel_tol=1e-12) else tidy(bound.value),
        muxponder_cost=tidy(baseline) if baseline is not None and states_saving else None,
        notices=tuple(_notices(detours)),
    )


def _plan(task: EquipmentTask, design: Design) -> EquipmentPlan:
    with stage("Assigning spectrum"):
        circuits, channels = with_spares(task, design, assign_spectrum(task, design.channels))
    with stage("Listing parts"):
        plan = task.unpriced_plan(circuits, channels, task.hardware)
        return replace(shelved(cabled(plan, design.cards), task.hardware), algorithm=design.algorithm)


def _with_asked(plan: EquipmentPlan, task: EquipmentTask) -> Iterator[tuple[Circuit, Circuit]]:
    asked = {circuit.id: circuit for circuit in task.circuits}
    return ((circuit, asked[circuit.id]) for circuit in plan.circuits)


def _rejections(task: EquipmentTask, plan: EquipmentPlan, found: "Found") -> Iterator[Rejection]:
    carried, network = {circuit.id for circuit in plan.circuits}, task.network
    for service in services(circuit for circuit in task.circuits if circuit.id not in carried):
        links = [
            k for circuit in service for k in network.links_on(circuit.route) if network.links[k].fibre_pairs
        ]
        if for_money := service[0].id in found.over_budget:
            reason = over_budget(f"the {task.settings.minimize}", task.settings.budget)
        elif links:
            link = network.links[
                max(links, key=lambda k: plan.link_use[k].ghz / (network.links[k].fibre_pairs or 1))
            ]
            limit = counted(link.fibre_pairs or 1, "fibre pair")
            reason = (
                f"link {network.link_label(link.source, link.target)} is full, within its limit of {limit}"
            )
        else:
            reason = (
                "no chain of the catalogue's modes and cards was found that carries it all the way; "
                "check the reach of the modes that take it, and the cages of their cards"
            )
        yield from (Rejection.of(circuit, reason, blocked=not for_money) for circuit in service)


def _notices(detours: Sequence[str]) -> Iterator[str]:
    if detours:
        yield f"for want of fibre, {counted(len(detours), 'circuit')} had to take a detour: {listed(detours)}"

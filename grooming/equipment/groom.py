"""From a task to a plan: search, bound, assign spectrum, and plug in and shelve the parts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from grooming.equipment.design import Design
from grooming.equipment.optical import with_spares, without_spares
from grooming.equipment.prices.cabling import cabled
from grooming.equipment.prices.shelving import shelved
from grooming.equipment.slots import Slots
from grooming.equipment.spectrum.assignment import assign_spectrum
from grooming.equipment.task import EquipmentTask
from grooming.model.amounts import tidy
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection, over_budget, services
from grooming.solving.allowance import Allowance
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming.solving.workers import ended_by_ctrl_c
from grooming_topologies.wording import counted, listed

# These load numba and HiGHS, which take a second, so they are imported where they are used.
if TYPE_CHECKING:
    from grooming.equipment.bounds.proof import LowerBound
    from grooming.equipment.search.run import Found

# Shares of a time limit. The search leaves some for placing channels, where fibre has a price or a limit.
_SHARE_IF_PRICED, _SHARE_IF_LIMITED = 0.92, 0.75
_LEAST_SHARE_FOR_PLACING = 0.05
_SHARE_FOR_NEW_BOUND = 0.1  # if only some of the circuits are carried
_WORK_FOR_PLACING = 0.5  # of the fixed amount


def groom(
    task: EquipmentTask, effort: Effort, starts: Sequence[Design] = (), *, only: bool = False
) -> EquipmentPlan:
    """Return the best plan found, not yet verified, with its bound and the circuits that it leaves out.

    `starts` are designs for similar tasks. What still holds of them is kept and the rest is mended, so
    the result is no dearer than any that is valid. With `only`, no other first design is tried.
    """
    task.check_budget()
    # A first Ctrl-C ends all searching, but the steps that make a design into a plan go on.
    with ended_by_ctrl_c(effort):
        return _groomed(task, effort, starts, only=only)


def _groomed(task: EquipmentTask, effort: Effort, starts: Sequence[Design], *, only: bool) -> EquipmentPlan:
    from grooming.equipment.bounds.proof import LowerBound

    if all(circuit.rides for circuit in task.circuits):
        plan = _plan(task, Design(task.circuits, (), task.hardware.cards), ())
        return replace(plan, lower_bound=plan.cost)
    clock = Allowance(effort.time_limit or 0, timed=True)
    with stage("Bounding"):
        bound = LowerBound(task)
    found = _searched(task, effort, starts, bound, clock, only=only)
    plan, found = _placed(task, effort, found, clock)
    asked = {circuit.id: circuit for circuit in task.circuits}
    detours = [circuit.id for circuit in plan.circuits if not task.allows(asked[circuit.id], circuit.route)]
    if detours or len(plan.circuits) < len(task.circuits):
        bound = _bound_of(plan, task, effort)
    notice = f"for want of fibre, {counted(len(detours), 'circuit')} had to take a detour: {listed(detours)}"
    return replace(
        plan,
        rejected=tuple(_rejections(task, plan, found)),
        # Only the last digits of a sum are put right: a bound that is truly too high must reach the verifier.
        lower_bound=plan.cost if math.isclose(bound.value, plan.cost, rel_tol=1e-12) else tidy(bound.value),
        muxponder_cost=found.unswitched and tidy(found.unswitched),
        notices=(notice,) if detours else (),
    )


def _searched(
    task: EquipmentTask,
    effort: Effort,
    starts: Sequence[Design],
    bound: "LowerBound",
    clock: Allowance,
    *,
    only: bool,
) -> "Found":
    """Return the best design in which spectrum is only counted, with the total of the best muxponders."""
    from grooming.equipment.muxponders import muxponder_channels
    from grooming.equipment.search.run import Found, Search

    by_cost, budget = task.settings.minimize == "cost", task.settings.budget
    with stage("Packing muxponders"):
        channels = muxponder_channels(task) if by_cost else None
    best_unswitched = None
    if channels:
        muxponders = replace(Design.of_channels(channels, task), algorithm="muxponders")
        starts = starts if only else [*starts, muxponders]
        if not (task.limits_fibre or task.choices or budget is not None):
            best_unswitched = math.fsum(task.prices.channel(mode) for _, mode, _ in channels)
            if best_unswitched <= bound.value * (1 + 1e-12) and not only:
                return Found(muxponders, math.inf, set(), best_unswitched)
    wants_baseline = by_cost and best_unswitched is None and not task.lit and not effort.cost_only
    search = Search(
        task, effort, starts, None if effort.cost_only else bound, budget, only, unswitched=wants_baseline
    )
    share = (
        _SHARE_IF_LIMITED if task.limits_fibre else _SHARE_IF_PRICED if any(task.prices.fibre_pairs) else 1
    )
    found = search.run(max(0, clock.left - (1 - share) * clock.seconds))
    return found if wants_baseline else found._replace(unswitched=best_unswitched)


def _placed(
    task: EquipmentTask, effort: Effort, found: "Found", clock: Allowance
) -> tuple[EquipmentPlan, "Found"]:
    """Return the plan of a design. If no packing of it fits, search on with a frequency for each channel."""
    from grooming.equipment.search.problem import Tables
    from grooming.equipment.search.run import Search

    design, budget = found.design, task.settings.budget
    # With all the fibre that it needs for nothing, a design has the same total on any frequencies.
    is_scarce = any(task.prices.fibre_pairs) or task.limits_fibre
    channels = _channels(task, design, levelled=is_scarce or not effort.cost_only)
    plan = _plan(task, design, channels) if len(channels) == len(design.channels) else None
    answered = {circuit.id for circuit in design.circuits} | found.over_budget
    all_asked = all((circuit.protects or circuit.id) in answered for circuit in task.circuits)
    if plan and all_asked and not _unoffered_pairs(task, plan) and _as_priced(plan, task, found):
        return plan, found
    slots = Slots(task.settings, task.catalogue)
    start = {channel.id: slots.start(channel) for channel in channels}
    design = replace(
        design, channels=[channel._replace(start=start.get(channel.id)) for channel in design.channels]
    )
    tried = [(plan, found)] if plan and (budget is None or plan.cost <= budget) else []
    allowed, part = budget, replace(effort, work=effort.work * _WORK_FOR_PLACING)
    while True:
        seconds = max(clock.left, _LEAST_SHARE_FOR_PLACING * clock.seconds)
        again = Search(
            task,
            part,
            [design],
            budget=allowed,
            earlier=found.tables or Tables(without_spares(task), (), [design]),
        ).run(seconds)
        effort.interrupted |= part.interrupted
        plan = _plan(task, again.design, _channels(task, again.design))
        if allowed is None or budget is None or plan.cost <= budget:
            break
        # The search's prices of shelves and of spans through splices can be a little below the bill's.
        allowed, design, part = (
            min(allowed, again.price) - (plan.cost - budget),
            again.design,
            Effort(time_limit=0),
        )
    same = {c.id for c in again.design.circuits} == {c.id for c in found.design.circuits}
    tried.append((plan, again._replace(unswitched=found.unswitched if same else None)))

    def rank(each: tuple[EquipmentPlan, "Found"]) -> tuple[float, ...]:
        circuits = each[0].circuits
        return (
            -math.fsum(c.profit for c in circuits),
            -len(circuits),
            _unoffered_pairs(task, each[0]),
            each[0].cost,
        )

    return min(tried, key=rank)


def _as_priced(plan: EquipmentPlan, task: EquipmentTask, found: "Found") -> bool:
    """Return whether a plan is within any budget, and no dearer than the search took it to be."""
    budget = task.settings.budget
    return plan.cost <= found.price * (1 + 1e-9) and (budget is None or plan.cost <= budget)


def _unoffered_pairs(task: EquipmentTask, plan: EquipmentPlan) -> int:
    """Count the new pairs, beyond each link's first, that have a price and that the links do not list."""
    before = task.unpriced_plan((), task.lit, task.hardware).link_use
    rows = zip(task.network.links, task.prices.fibre_pairs, plan.link_use, before, strict=True)
    return sum(
        max(0, use.fibre_pairs - max(1, lit.fibre_pairs))
        for k, price, use, lit in rows
        if price and not k.fibre_pairs
    )


@stage("Assigning spectrum")
def _channels(task: EquipmentTask, design: Design, *, levelled: bool = True) -> list[OpticalChannel]:
    return assign_spectrum(task, design.channels, levelled=levelled)


@stage("Listing parts")
def _plan(task: EquipmentTask, design: Design, channels: Sequence[OpticalChannel]) -> EquipmentPlan:
    plan = task.unpriced_plan(*with_spares(task, design, channels), task.hardware)
    return replace(shelved(cabled(plan, design.cards), task.hardware), algorithm=design.algorithm)


@stage("Bounding")
def _bound_of(plan: EquipmentPlan, task: EquipmentTask, effort: Effort) -> "LowerBound":
    """Return a bound for the circuits that a plan carries, on any route that they were allowed or took."""
    from grooming.equipment.bounds.proof import LowerBound
    from grooming.equipment.search.run import Search

    carried = task.carrying(plan.circuits)
    bound = LowerBound(carried)
    with effort.share(_SHARE_FOR_NEW_BOUND) as part:
        Search(carried, part, bound=bound).strengthen_alone(plan.cost)
    return bound


def _rejections(task: EquipmentTask, plan: EquipmentPlan, found: "Found") -> Iterator[Rejection]:
    carried, network = {circuit.id for circuit in plan.circuits}, task.network
    fill = {
        k: plan.link_use[k].ghz / link.fibre_pairs for k, link in enumerate(network.links) if link.fibre_pairs
    }
    for service in services(circuit for circuit in task.circuits if circuit.id not in carried):
        links = [k for circuit in service for k in network.links_on(circuit.route) if k in fill]
        if for_money := service[0].id in found.over_budget:
            reason = over_budget(f"the {task.settings.minimize}", task.settings.budget)
        elif links:
            link = network.links[max(links, key=fill.__getitem__)]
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

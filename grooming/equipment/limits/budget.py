"""Carrying the most profit within a budget.

The services that earn least for their share of the cost are dropped until the budget is met. Then
the rest is groomed again, and services are taken back, the likeliest first, for as long as they fit.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from grooming.equipment.limits.regrooming import Regroom
from grooming.equipment.limits.trimming import limited_to, merit, profit_of, without
from grooming.equipment.task import Design, EquipmentTask
from grooming.model.equipment.channels import Circuit, riders_of
from grooming.model.result import services
from grooming.solving.allowance import Allowance
from grooming_topologies.errors import InputError


@dataclass(frozen=True)
class BudgetParams:
    """How hard to look for more profit."""

    # Rounds of searching for a cheaper design, and spending what that saves.
    rounds: int = 3
    # A round tries to take services back until it has groomed about so many circuits in all.
    circuits_groomed: int = 30_000
    least_tries: int = 8
    most_tries: int = 150
    # Shares of the cost are counted again after this part of the excess is dropped.
    dropped_at_once: float = 0.5
    # Under a time limit, the tries end after this share of it, but not before so many seconds.
    time_share: float = 0.5
    least_seconds: float = 2.0
    start_share: float = 0.4  # of what is left of that, for each first design


PARAMS = BudgetParams()


def within_budget(design: Design, regroom: Regroom) -> Design:
    """Return a design that costs no more than the budget. One that already does is returned as it is."""
    task, budget = design.task, design.task.settings.budget
    if budget is None or design.totals.cost <= budget:
        return design
    worth, limit = _worth(design), regroom.effort.time_limit
    clock = Allowance(max(PARAMS.time_share * limit, PARAMS.least_seconds) if limit else math.inf, timed=True)
    # Dropping keeps services that groom well together. Building up finds those that are cheap alone.
    starts = trimmed(design), without(design, _new_ids(task))
    filled = (_refilled(task, start, worth, regroom, clock.part(PARAMS.start_share)) for start in starts)
    best = max(filled, key=merit)
    for _ in range(PARAMS.rounds):
        if not clock.left or (cheaper := regroom.searching(best.task, best)).totals.cost >= best.totals.cost:
            break
        best = _refilled(task, cheaper, worth, regroom, clock)
    return best


def trimmed(design: Design) -> Design:
    """Return the design with the services of least worth dropped, until it is within the budget."""
    budget, new = design.task.settings.budget, _new_ids(design.task)
    while budget is not None and (cost := design.totals.cost) > budget:
        worth = _worth(design)
        order = services(circuit for circuit in design.circuits if circuit.id in new)
        if not order:
            raise InputError(
                f"--budget is {budget:,.14g}, but what is lit alone costs {cost:,.14g}; raise it"
            )
        order.sort(key=lambda service: worth[service[0].id])
        goal = cost - PARAMS.dropped_at_once * (cost - budget)
        design = _dropped_until(design, order, goal)
    return design


def _dropped_until(design: Design, order: Sequence[Sequence[Circuit]], goal: float) -> Design:
    """Return the design without the fewest of the first services that bring its cost to the goal."""

    def first_dropped(count: int) -> Design:
        return without(design, {circuit.id for service in order[:count] for circuit in service})

    counts = range(1, len(order))
    return first_dropped(1 + bisect_left(counts, True, key=lambda n: first_dropped(n).totals.cost <= goal))


def _refilled(
    task: EquipmentTask, design: Design, worth: dict[str, float], regroom: Regroom, clock: Allowance
) -> Design:
    """Take back services in batches, which grow while they fit and shrink when they do not."""
    budget = task.settings.budget or 0.0
    carried = {circuit.id for circuit in design.circuits}
    waiting = services(circuit for circuit in task.circuits if circuit.id not in carried)
    waiting.sort(key=lambda service: -worth[service[0].id])
    tries = PARAMS.circuits_groomed // len(task.circuits)
    batch = 1
    for _ in range(max(PARAMS.least_tries, min(tries, PARAMS.most_tries))):
        if not waiting or not clock.left or regroom.effort.interrupted:
            break
        more = {circuit.id for service in waiting[:batch] for circuit in service}
        found = regroom.quickly(limited_to(task, carried | more), design)
        if found.totals.cost <= budget:
            design, carried, waiting, batch = found, carried | more, waiting[batch:], 2 * batch
        elif batch > 1:
            batch //= 2
        else:
            waiting = _spare_room_first(design, waiting[1:])
    return design


def _spare_room_first(design: Design, waiting: list[list[Circuit]]) -> list[list[Circuit]]:
    """Once money is short, try first the services that fit beside a circuit on the same route."""
    riders = riders_of(design.circuits)
    spare = {c.id: c.mode.gbps - math.fsum(rider.gbps for rider in riders[c.id]) for c in design.channels}
    room: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for circuit in design.circuits:
        for route in circuit.route, circuit.route[::-1]:
            room[route] = max(room[route], min(spare.get(name, 0.0) for name in circuit.rides))
    return sorted(waiting, key=lambda service: any(c.gbps > room[c.route] for c in service))


def _worth(design: Design) -> dict[str, float]:
    """Return, by circuit, its service's profit for its share of the cost. Riders share a channel by Gb/s."""
    riders = riders_of(design.circuits)
    price_per_gbps = {
        channel.id: 2 * channel.mode.price / math.fsum(circuit.gbps for circuit in riders[channel.id])
        for channel in design.channels
    }
    worth = {}
    for service in services(design.circuits):
        share = math.fsum(c.gbps * price_per_gbps.get(name, 0.0) for c in service for name in c.rides)
        worth.update({circuit.id: profit_of(service) / share if share else math.inf for circuit in service})
    return worth


def _new_ids(task: EquipmentTask) -> set[str]:
    return {circuit.id for circuit in task.circuits if not circuit.rides}

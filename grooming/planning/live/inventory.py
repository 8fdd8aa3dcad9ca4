"""Planning from an inventory: it becomes the plan of what is lit, which is then extended."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from grooming.model.result import Rejection
from grooming.planning.engine import Engine, PlanKind, Routed
from grooming.planning.live.extension import diversity_met, extend_plan
from grooming.planning.live.findings import Findings
from grooming.planning.live.models import live_model
from grooming.planning.pipeline import announce, solved
from grooming.registry.algorithm import Algorithm
from grooming.registry.planners import AUTO
from grooming.solving.effort import Effort
from grooming.solving.stages import stage
from grooming_adapters.inventory.entries import Entry, Inventory
from grooming_topologies.demands import Demand


def plan_from_inventory(
    inventory: Inventory,
    engine: Engine[PlanKind],
    demands: Sequence[Demand],
    algorithm: Algorithm,
    effort: Effort,
    notices: Sequence[str],
) -> PlanKind:
    """Return the verified plan of the inventory with the demands added or, with none, of it alone."""
    findings = Findings(inventory)
    lit: PlanKind
    lit, engine = _lit(inventory, engine, findings)
    assumed: Sequence[str] = findings.notices()
    announce(assumed)
    if demands:
        return extend_plan(lit, engine, demands, (), algorithm, effort, (*notices, *assumed))
    return _alone(lit, engine, (*notices, *assumed))


def _alone(lit: PlanKind, engine: Engine[PlanKind], notices: Sequence[str]) -> PlanKind:
    loosened: list[str]
    diversity, loosened = diversity_met(lit, engine.settings.diversity)
    announce(loosened)
    nothing = Routed((), lit.rejected, (*notices, *loosened))
    plan: PlanKind = solved(
        engine.with_settings(diversity=diversity), nothing, AUTO, Effort(time_limit=0), lit
    )
    return replace(plan, algorithm="inventory")


@stage("Checking the inventory")
def _lit(inventory: Inventory, engine: Engine[Any], findings: Findings) -> tuple[Any, Engine[Any]]:
    """Return the plan of what is lit, and the engine under the rules that this plan keeps."""
    entries = [entry for entry in inventory.entries if entry.rejection is None]
    _check_pairs(entries, findings, all_read=not inventory.faults)
    _note_unknown_ties(inventory.entries, findings)
    lit, engine = live_model(engine).lit(entries, engine, findings)
    rejected = tuple(_rejection(entry) for entry in inventory.entries if entry.rejection is not None)
    return replace(lit, rejected=rejected), engine


def _check_pairs(entries: Sequence[Entry], findings: Findings, *, all_read: bool) -> None:
    by_id = {entry.id: entry for entry in entries}
    for spare in entries:
        if spare.protects is None or spare.reserves:
            continue
        working, claim = by_id.get(spare.protects), f"{spare.id} protects {spare.protects}"
        if working is None:
            if all_read:
                findings.fault(f"{claim}, which is not listed as lit; mend the id", [spare.place])
        elif working.protects is not None:
            findings.fault(
                f"{claim}, which is itself a spare; fill in `protects` for only one",
                [spare.place, working.place],
            )
        elif set(working.ends) != set(spare.ends) or (working.gbps, working.units) != (
            spare.gbps,
            spare.units,
        ):
            findings.fault(f"{claim}, but their ends or rates differ; mend one", [spare.place, working.place])


def _note_unknown_ties(entries: Sequence[Entry], findings: Findings) -> None:
    """This is no fault, since a new demand may take the id."""
    known = {name for entry in entries for name in (entry.id, entry.demand)}
    for entry in entries:
        for name in (name for name in entry.diverse_from if name not in known):
            findings.note(f"diverse_from names {name!r}, which no row has as its id", [entry.place])


def _rejection(entry: Entry) -> Rejection:
    source, target = entry.ends
    reason, units = entry.rejection or "", entry.units or 1
    return Rejection(
        entry.id, reason, source, target, units, entry.profit, entry.gbps, entry.demand, entry.protects
    )

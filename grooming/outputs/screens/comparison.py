"""Several algorithms' plans, or the three architectures', side by side."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from grooming.model.equipment.bill import by_part
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.text import gap_words, number, table, total_noun
from grooming.outputs.view import view_of
from grooming.outputs.view.equipment import ARCHITECTURES
from grooming.planning.pipeline import Trial


def comparison_screen(trials: Sequence[Trial[Any]]) -> str:
    """Return what `grooming compare` prints."""
    return _architectures(trials) if view_of(trials[0].plan).model == "equipment" else _algorithms(trials)


def comparison_document(trials: Sequence[Trial[Any]]) -> list[dict[str, object]]:
    """Return the comparison as a JSON value."""
    return [
        {
            "algorithm": name,
            "cost": plan.cost,
            "totals": asdict(plan.totals),
            "rejected": len(plan.rejected),
            "lower_bound": plan.lower_bound,
            "guarantee": view_of(plan).guarantee,
            "seconds": round(seconds, 3),
            **(_architecture(plan) if view_of(plan).model == "equipment" else {}),
        }
        for name, plan, seconds in trials
    ]


def _algorithms(trials: Sequence[Trial[Any]]) -> str:
    first = trials[0].plan
    measure = total_noun(first.settings.minimize)
    priced, rejects = measure == "cost", any(trial.plan.rejected for trial in trials)
    header = [
        "algorithm",
        *["cost"] * priced,
        *map(total_noun, asdict(first.totals)),
        *["rejected"] * rejects,
        "seconds",
        "guarantee",
    ]
    rows = [
        [
            name,
            *[plan.cost] * priced,
            *asdict(plan.totals).values(),
            *[len(plan.rejected)] * rejects,
            f"{seconds:.2f}",
            f"optimal in {measure}" if plan.optimal else plan.guarantee or "",
        ]
        for name, plan, seconds in trials
    ]
    text = table(header, rows, left=(0, len(header) - 1))
    if rejects:
        return text
    bound = max(trial.plan.lower_bound or 0 for trial in trials)
    return f"{text}\n\nLower bound on {measure}: {number(bound)}"


def _architectures(trials: Sequence[Trial[EquipmentPlan]]) -> str:
    """Each architecture has a column, since the modes may be many."""
    plans = [trial.plan for trial in trials]
    by_mode = [_transponders(plan) for plan in plans]
    used = [mode.name for mode in plans[0].equipment.modes if any(mode.name in each for each in by_mode)]
    savings = [view_of(plan).totals["cost"].saving_words or "–" for plan in plans]
    rows: list[Sequence[object]] = [
        ["hardware", *(ARCHITECTURES[plan.settings.switching] for plan in plans)],
        ["cost", *(plan.cost for plan in plans)],
        ["saved against muxponders", *savings],
        ["lower bound on cost", *("–" if plan.lower_bound is None else plan.lower_bound for plan in plans)],
        ["gap", *("none" if plan.optimal else gap_words(plan.gap) if plan.gap else "–" for plan in plans)],
        ["transponders", *(plan.totals.transponders for plan in plans)],
        *([f"  {mode}", *(each.get(mode, 0) for each in by_mode)] for mode in used),
        ["switched Gb/s", *(plan.totals.switched_gbps for plan in plans)],
        ["GHz on the fullest link", *(max((use.ghz for use in plan.link_use), default=0) for plan in plans)],
    ]
    crowded = [sum(use.fibre_pairs > 1 for use in plan.link_use) for plan in plans]
    rejected = [len(plan.rejected) for plan in plans]
    rows += [["links with a second fibre pair", *crowded]] * any(crowded)
    rows += [["circuits rejected", *rejected]] * any(rejected)
    rows.append(["seconds", *(f"{trial.seconds:.2f}" for trial in trials)])
    text = table(["--switching", *(trial.algorithm for trial in trials)], rows)
    if len({frozenset(rejection.id for rejection in plan.rejected) for plan in plans}) > 1:
        text += "\n\nThe plans carry different circuits, so their costs are not like for like."
    return text


def _architecture(plan: EquipmentPlan) -> dict[str, object]:
    return {
        "switching": plan.settings.switching,
        "muxponder_cost": plan.muxponder_cost,
        "transponders_by_mode": _transponders(plan),
    }


def _transponders(plan: EquipmentPlan) -> dict[str, float]:
    return {
        item.part: item.quantity for item in by_part(plan.bill_of_materials) if item.kind == "transponder"
    }

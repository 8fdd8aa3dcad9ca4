"""Several algorithms' plans, or the three architectures', side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from grooming.model.equipment.bill import by_part
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.text import gap_words, number, table, total_noun
from grooming.outputs.view import view_of
from grooming.outputs.view.equipment import EquipmentView
from grooming.outputs.view.figures import Total
from grooming.planning.pipeline import Trial


def comparison_screen(trials: Sequence[Trial[Any]]) -> str:
    """Return what `grooming compare` prints."""
    return _architectures(trials) if view_of(trials[0].plan).model == "equipment" else _algorithms(trials)


def comparison_document(trials: Sequence[Trial[Any]]) -> list[dict[str, object]]:
    """Return the comparison as a JSON value."""
    plans = [trial.plan for trial in trials]
    return [
        {
            "algorithm": name,
            "cost": plan.cost,
            "totals": asdict(plan.totals),
            "rejected": len(plan.rejected),
            "lower_bound": plan.lower_bound,
            "guarantee": view_of(plan).guarantee,
            "seconds": round(seconds, 3),
            **(_architecture(plan, plans) if view_of(plan).model == "equipment" else {}),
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
    """Each kind of switching has a column, since the parts may be many."""
    plans = [trial.plan for trial in trials]
    views, measure = list(map(EquipmentView, plans)), plans[0].settings.minimize
    alike = len({frozenset(rejection.id for rejection in plan.rejected) for plan in plans}) == 1
    order = f"order {plans[0].equipment.currency}".strip()
    rows: list[Sequence[object]] = [[order, *(plan.totals.order for plan in plans)]]
    rows += [["cost", *(plan.cost for plan in plans)]] * (measure == "cost")
    if alike:
        savings = (Total(measure, plan.cost, _baseline(plan, plans), 1).saving_words for plan in plans)
        rows.append([f"rank by {measure}", *(1 + sum(o.cost < plan.cost for o in plans) for plan in plans)])
        rows.append(["saved against none", *(saving or "–" for saving in savings)])
    rows += [
        [f"lower bound on {measure}", *("–" if p.lower_bound is None else p.lower_bound for p in plans)],
        ["gap", *("none" if plan.optimal else gap_words(plan.gap) if plan.gap else "–" for plan in plans)],
    ]
    quantities: dict[str, list[float]] = {
        views[0].ordering.name(item): [0] * len(plans)
        for item in by_part(item for view in views for item in view.ordering.items)
    }
    for column, view in enumerate(views):
        for item in by_part(view.ordering.items):
            quantities[view.ordering.name(item)][column] += item.quantity
    rows += [[name, *each] for name, each in quantities.items()]
    for name, key in ("links lit", "links_lit"), ("GHz on the fullest link", "fullest_ghz"):
        rows.append([name, *(view.figures()[key] for view in views)])
    crowded = [sum(use.fibre_pairs > 1 for use in plan.link_use) for plan in plans]
    rejected = [len(plan.rejected) for plan in plans]
    rows += [["links with a second fibre pair", *crowded]] * any(crowded)
    rows += [["circuits rejected", *rejected]] * any(rejected)
    rows.append(["seconds", *(f"{trial.seconds:.2f}" for trial in trials)])
    text = table(["--switching", *(trial.algorithm for trial in trials)], rows)
    if not alike:
        return (
            f"{text}\n\nThe plans carry different circuits, so they are not like for like, and have no rank."
        )
    best = min(views, key=lambda view: view.plan.cost)
    least = f"--switching {best.plan.settings.switching} ({best.architecture})"
    return f"{text}\n\nThe least {measure} is with {least}."


def _baseline(plan: EquipmentPlan, plans: Sequence[EquipmentPlan]) -> float | None:
    """Return the minimised total of the plan without switching, if that carries the same circuits."""
    carried = {circuit.id for circuit in plan.circuits}
    without = (other for other in plans if other.settings.switching == "none")
    return next((other.cost for other in without if {c.id for c in other.circuits} == carried), None)


def _architecture(plan: EquipmentPlan, plans: Sequence[EquipmentPlan]) -> dict[str, object]:
    modes = Counter(channel.mode for channel in plan.optical_channels if channel.mode)
    return {
        "switching": plan.settings.switching,
        "order": plan.totals.order,
        "muxponder_cost": _baseline(plan, plans),
        "transponders_by_mode": {mode: 2 * channels for mode, channels in modes.items()},
    }

"""The one screen that sums up a plan of either model."""

from collections import Counter
from collections.abc import Iterator

from grooming.model.plans import AnyPlan
from grooming.outputs.screens.reading import describe_network
from grooming.outputs.text import Line, capitalised, fields, number, under
from grooming.outputs.view.base import View
from grooming_topologies.wording import counted, listed

_MOST_REASONS = 4


def plan_screen(view: View) -> str:
    """Return what `grooming plan` prints. A plan that has an order starts with it."""
    lead, planned, tables = fields(view.lead()), list(_what_was_planned(view)), view.screen_tables()
    attention = [*(("Warning", text) for text in view.warnings), *under("Rejected", _rejections(view.plan))]
    if lead:
        parts = [lead, *tables, fields(view.changes), fields([*planned, *view.details, *attention])]
    else:
        outcome = fields([("Result", view.result), *view.details, *attention])
        parts = [fields(planned), fields(view.changes), *tables, outcome]
    return "\n\n".join(filter(None, parts))


def _what_was_planned(view: View) -> Iterator[Line]:
    plan, settings = view.plan, view.plan.settings
    yield "Network", describe_network(plan.network)
    planned = f"{len(plan.carried):,} planned" + f" (including {counted(view.spares, 'spare')})" * bool(
        view.spares
    )
    yield f"{capitalised(plan.noun)}s", planned + f", {len(plan.rejected):,} rejected" * bool(plan.rejected)
    rules = list(view.rules())
    if settings.budget is not None:
        rules.append(f"a budget of {number(settings.budget)}")
    yield "Rules", "; ".join(filter(None, [*rules, view.routes]))
    placed = plan.extension.added if plan.extension else plan.carried and not view.is_inventory
    yield "Algorithm", plan.algorithm or ("not recorded" if placed else "none needed")
    if view.guarantee:
        yield "Guarantee", view.guarantee


def _rejections(plan: AnyPlan) -> Iterator[str]:
    reasons = Counter(rejection.reason for rejection in plan.rejected).most_common()
    for reason, _ in reasons[:_MOST_REASONS]:
        ids = [rejection.id for rejection in plan.rejected if rejection.reason == reason]
        yield f"{listed(ids)}: {reason}"
    if others := sum(count for _, count in reasons[_MOST_REASONS:]):
        yield f"and {others:,} more, which the plan file and the report list"

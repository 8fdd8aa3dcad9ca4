"""The one screen that sums up a plan of either model."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from grooming.model.plans import AnyPlan
from grooming.outputs.screens.reading import describe_network
from grooming.outputs.text import (
    NO_BREAK,
    WIDTH,
    Line,
    capitalised,
    fields,
    gap_words,
    number,
    table,
    under,
)
from grooming.outputs.view.base import View
from grooming_topologies.wording import counted, listed

_MOST_REASONS = 4
_MOST_SITES_TO_BUY_FOR = 30


def plan_screen(view: View) -> str:
    """Return what `grooming plan` prints."""
    parts = [fields(_what_was_planned(view))]
    if view.plan.extension:
        parts += fields(view.changes), _purchases(view)
    parts += view.screen_table(), fields(_how_it_went(view))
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
    if view.routes > 1:
        rules.append(f"up to {view.routes} routes a demand")
    yield "Rules", "; ".join(rules)
    placed = plan.extension.added if plan.extension else plan.carried and not view.is_inventory
    yield "Algorithm", plan.algorithm or ("not recorded" if placed else "none needed")
    if view.guarantee:
        yield "Guarantee", view.guarantee


def _how_it_went(view: View) -> Iterator[Line]:
    plan = view.plan
    if plan.carried:
        yield "Result", _verdict(view)
        yield from () if plan.extension else view.prices()
    else:
        yield "Result", f"no {plan.noun} is carried"
    yield from view.details
    yield from (("Warning", text) for text in view.warnings)
    yield from under("Rejected", _rejections(plan))


def _verdict(view: View) -> str:
    plan, measure = view.plan, view.minimised.noun
    result = f"{measure} {number(plan.cost)}" + ", including what was lit" * bool(plan.extension)
    scope = f" for the {plan.noun}s carried" if plan.rejected else ""
    if view.is_inventory:
        return f"{result}, all of it lit already, so there is nothing to buy"
    if plan.optimal:
        return f"{result}, proved optimal in {measure}{scope}" + " if nothing moves" * bool(plan.extension)
    if plan.lower_bound is None:
        return result
    gap = f", so the gap is {gap_words(plan.gap)}" if plan.gap else ""
    return f"{result}; the lower bound{scope} is {number(plan.lower_bound)}{gap}"


def _rejections(plan: AnyPlan) -> Iterator[str]:
    reasons = Counter(rejection.reason for rejection in plan.rejected).most_common()
    for reason, _ in reasons[:_MOST_REASONS]:
        ids = [rejection.id for rejection in plan.rejected if rejection.reason == reason]
        yield f"{listed(ids)}: {reason}"
    if others := sum(count for _, count in reasons[_MOST_REASONS:]):
        yield f"and {others:,} more, which the plan file and the report list"


def _purchases(view: View) -> str:
    header, rows = view.purchases_by_site()
    if not rows:
        return ""
    words = [k for k, cell in enumerate(rows[0]) if isinstance(cell, str)]
    text = table(header, rows[:_MOST_SITES_TO_BUY_FOR], left=words)
    indent = " " * text.index(header[-1])  # only the last column can be long
    text = "\n".join(textwrap.fill(line, WIDTH, subsequent_indent=indent) for line in text.splitlines())
    text = text.replace(NO_BREAK, " ")
    if (more := len(rows) - _MOST_SITES_TO_BUY_FOR) > 0:
        text += f"\nand {counted(more, 'more place')}, which the plan file and the report list"
    return text

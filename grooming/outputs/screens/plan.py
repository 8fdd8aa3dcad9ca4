"""The one screen that sums up a plan of either model."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.failures import overlaps
from grooming.model.plans import AnyPlan
from grooming.outputs.screens.colouring import ColouringPhrases
from grooming.outputs.screens.equipment import EquipmentPhrases
from grooming.outputs.screens.failures import overlap_words, worst_cut_phrase
from grooming.outputs.screens.phrases import (
    Line,
    Phrases,
    capitalised,
    gap_words,
    is_inventory,
    protected_words,
    spares,
    total_noun,
    under,
)
from grooming.outputs.screens.reading import describe_network
from grooming.outputs.screens.terminal import NO_BREAK, WIDTH, fields, number, table
from grooming_topologies.wording import counted, listed

_MOST_REASONS = 4
_MOST_SITES_TO_BUY_FOR = 30


def phrases_of(plan: AnyPlan) -> Phrases[Any]:
    """Return the phrases of the plan's model."""
    return EquipmentPhrases(plan) if isinstance(plan, EquipmentPlan) else ColouringPhrases(plan)


def plan_screen(plan: AnyPlan) -> str:
    """Return what `grooming plan` prints."""
    phrases = phrases_of(plan)
    parts = [fields(_what_was_planned(plan, phrases))]
    if plan.extension:
        parts += fields(phrases.changes()), _purchases(phrases)
    parts += phrases.figures(), fields(_how_it_went(plan, phrases))
    return "\n\n".join(filter(None, parts))


def details(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[Line]:
    """Yield the lines on how full the network is and, if anything is protected, on what a cut loses."""
    if plan.carried:
        yield from phrases.details()
    if spares(plan):
        yield "Protected", protected_words(plan)
        yield "Worst cut", worst_cut_phrase(plan)


def warnings(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[str]:
    """Yield a sentence for each thing that needs attention, other than rejections."""
    yield from phrases.warnings()
    if found := overlaps(plan):
        yield f"One failure can cut both routes of {counted(len(found), 'pair')}: {overlap_words(found)}."


def _what_was_planned(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[Line]:
    settings = plan.settings
    yield "Network", describe_network(plan.network)
    planned = f"{len(plan.carried):,} planned" + f" (including {counted(spares(plan), 'spare')})" * bool(
        spares(plan)
    )
    yield f"{capitalised(plan.noun)}s", planned + f", {len(plan.rejected):,} rejected" * bool(plan.rejected)
    rules = list(phrases.rules())
    if settings.budget is not None:
        rules.append(f"a budget of {number(settings.budget)}")
    if phrases.routes > 1:
        rules.append(f"up to {phrases.routes} routes a demand")
    yield "Rules", "; ".join(rules)
    placed = plan.extension.added if plan.extension else plan.carried and not is_inventory(plan)
    yield "Algorithm", plan.algorithm or ("not recorded" if placed else "none needed")
    if phrases.guarantee:
        yield "Guarantee", phrases.guarantee


def _how_it_went(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[Line]:
    if plan.carried:
        yield "Result", _verdict(plan, total_noun(phrases.minimised))
        yield from () if plan.extension else phrases.prices()
    else:
        yield "Result", f"no {plan.noun} is carried"
    yield from details(plan, phrases)
    yield from (("Warning", text) for text in warnings(plan, phrases))
    yield from under("Rejected", _rejections(plan))


def _verdict(plan: AnyPlan, measure: str) -> str:
    result = f"{measure} {number(plan.cost)}" + ", including what was lit" * bool(plan.extension)
    scope = f" for the {plan.noun}s carried" if plan.rejected else ""
    if is_inventory(plan):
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


def _purchases(phrases: Phrases[Any]) -> str:
    header, rows = phrases.purchases_by_site()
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

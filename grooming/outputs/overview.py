"""What a reader wants first: the totals, the saving, the proved gap, and what needs attention."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from grooming.model.plans import AnyPlan
from grooming.outputs.screens.phrases import Line, Order, Phrases, Total, capitalised, gap_words, is_inventory
from grooming.outputs.screens.plan import details, phrases_of, warnings
from grooming.outputs.screens.reading import describe_network
from grooming.outputs.screens.terminal import number
from grooming.outputs.text import writable
from grooming_topologies.wording import counted


@dataclass(frozen=True, slots=True)
class Overview:
    """A plan of either model in a few figures and sentences.

    `baseline` names what the totals are measured against. `verdict` is the proved gap in a word or two.
    `facts` are the settings, `details` say how full and how well protected the network is, and `changes`
    what an extended plan does to the live network.
    """

    title: str
    network: str
    baseline: str
    totals: Sequence[Total]
    minimised: Total
    order: Order | None
    verdict: str
    proof: str
    warnings: Sequence[str]
    facts: Sequence[Line]
    details: Sequence[Line]
    changes: Sequence[Line]
    notices: Sequence[str]


def overview(plan: AnyPlan) -> Overview:
    """Return the plan's overview."""
    phrases = phrases_of(plan)
    totals = phrases.totals()
    minimised = totals[phrases.minimised]
    return Overview(
        writable(plan.network.name) or "Network plan",
        capitalised(describe_network(plan.network).removeprefix(f"{plan.network.name}: ")),
        phrases.baseline,
        list(totals.values()),
        minimised,
        phrases.order,
        *_proof(plan, minimised),
        warnings=[writable(warning) for warning in _warnings(plan, phrases)],
        facts=_writable(_facts(plan, phrases)),
        details=_writable(details(plan, phrases)),
        changes=_writable(phrases.changes()),
        notices=[writable(notice) for notice in plan.notices],
    )


def _writable(lines: Iterable[Line]) -> list[Line]:
    return [(label, writable(text)) for label, text in lines]


def _proof(plan: AnyPlan, total: Total) -> tuple[str, str]:
    if not plan.carried:
        return "None", f"The plan carries no {plan.noun}s."
    scope = f"the {plan.noun}s carried" if plan.rejected else f"these {plan.noun}s"
    scope += " that moves nothing" * bool(plan.extension)
    if is_inventory(plan):
        return "None", f"The plan only records the {plan.noun}s that are lit."
    if plan.optimal:
        return "Optimal", f"On the routes allowed, no plan for {scope} does better on {total.noun}."
    if plan.lower_bound is None:
        return "Unknown", f"No lower bound on {total.noun} was proved."
    proof = (
        f"On the routes allowed, no plan for {scope} brings {total.noun} below {number(plan.lower_bound)}."
    )
    return ("Unknown" if plan.gap is None else gap_words(plan.gap)), proof


def _warnings(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[str]:
    if plan.rejected:
        asked = len(plan.carried) + len(plan.rejected)
        yield f"The plan leaves out {len(plan.rejected):,} of the {counted(asked, plan.noun)} asked for."
    yield from warnings(plan, phrases)


def _facts(plan: AnyPlan, phrases: Phrases[Any]) -> Iterator[Line]:
    yield from phrases.facts()
    if plan.settings.budget is not None:
        yield "Budget", number(plan.settings.budget)
    if phrases.routes > 1:
        yield "Routes", f"up to {phrases.routes} for each demand"
    if plan.algorithm:
        yield "Algorithm", plan.algorithm
    if phrases.guarantee:
        yield "Guarantee", phrases.guarantee

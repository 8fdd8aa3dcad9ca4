"""The large figures with which the report starts."""

from collections.abc import Iterator
from typing import NamedTuple

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.overview import Overview
from grooming.outputs.screens.phrases import capitalised, carried_on, spares
from grooming.outputs.screens.terminal import number
from grooming_topologies.wording import counted


class Figure(NamedTuple):
    """A figure, with a heading above it and a sentence beneath."""

    heading: str
    value: str
    sentence: str


def headline(plan: AnyPlan, about: Overview) -> Iterator[Figure]:
    """Yield the figures. The price of the order leads, where there is one."""
    best, equipped = about.minimised, isinstance(plan, EquipmentPlan)
    if order := about.order:
        yield Figure("Whole order", number(order.price), f"{capitalised(order.scope)}.")
    what = "Transponders and switching, which" if equipped else "The total that"
    scope = " It includes what was lit." * bool(plan.extension)
    yield Figure(best.name, number(best.used), f"{what} this plan minimises.{scope}")
    if best.baseline is not None:
        saved, baseline = best.saving_words or "None", best.baseline_words
        if equipped:
            yield Figure("Saving", saved, f"With {about.baseline} alone, the cost would be {baseline}.")
        else:
            yield Figure(
                "Saved by grooming", saved, f"With no sharing, {best.noun} would come to {baseline}."
            )
    yield Figure("Proved gap", about.verdict, about.proof)
    among = f", with {counted(spares(plan), 'spare')} among them" * bool(spares(plan))
    yield Figure(f"{plan.noun.capitalize()}s", f"{len(plan.carried):,}", f"On {carried_on(plan)}{among}.")

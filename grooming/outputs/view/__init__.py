"""A view of each model's plans: the words, figures and tables that every writer and command shows."""

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.view.base import View
from grooming.outputs.view.colouring import ColouringView
from grooming.outputs.view.equipment import EquipmentView


def view_of(plan: AnyPlan) -> View:
    """Return the plan's view. No other code in the outputs asks which model a plan is of."""
    return EquipmentView(plan) if isinstance(plan, EquipmentPlan) else ColouringView(plan)

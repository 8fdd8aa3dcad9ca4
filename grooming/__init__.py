"""A planner for WDM optical networks. docs/api.md describes the names below; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from grooming.model.version import __version__ as __version__

if TYPE_CHECKING:
    from grooming.api import (
        EquipmentPlan,
        Plan,
        check,
        compare,
        extend,
        failures,
        forecast,
        load_plan,
        load_schedule,
        plan,
        schedule,
    )
    from grooming.busytime.jobs import NotApplicable
    from grooming.model.colouring.plan import Grouping, Problem
    from grooming.planning.inputs import read
    from grooming.registry import algorithms
    from grooming.registry.algorithm import Algorithm
    from grooming.verify.errors import InvalidPlan
    from grooming_topologies.demands import Demand
    from grooming_topologies.errors import InputError
    from grooming_topologies.network import Link, Network, Site

__all__ = [
    "Algorithm",
    "Demand",
    "EquipmentPlan",
    "Grouping",
    "InputError",
    "InvalidPlan",
    "Link",
    "Network",
    "NotApplicable",
    "Plan",
    "Problem",
    "Site",
    "algorithms",
    "check",
    "compare",
    "extend",
    "failures",
    "forecast",
    "load_plan",
    "load_schedule",
    "plan",
    "read",
    "schedule",
]

# Names load on first use, so that `grooming --help` does not wait for the planner.
_HOMES = {
    "grooming.api": (
        "EquipmentPlan",
        "Plan",
        "check",
        "compare",
        "extend",
        "failures",
        "forecast",
        "load_plan",
        "load_schedule",
        "plan",
        "schedule",
    ),
    "grooming.model.colouring.plan": ("Grouping", "Problem"),
    "grooming.busytime.jobs": ("NotApplicable",),
    "grooming.planning.inputs": ("read",),
    "grooming.verify.errors": ("InvalidPlan",),
    "grooming.registry": ("algorithms",),
    "grooming.registry.algorithm": ("Algorithm",),
    "grooming_topologies.demands": ("Demand",),
    "grooming_topologies.errors": ("InputError",),
    "grooming_topologies.network": ("Link", "Network", "Site"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'grooming' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

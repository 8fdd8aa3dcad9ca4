"""What the plans of both models have in common."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from grooming.model.equipment.channels import Circuit
from grooming_topologies.demands import Lightpath

CarriedKind = TypeVar("CarriedKind", Lightpath, Circuit)


def services(items: Iterable[CarriedKind]) -> list[list[CarriedKind]]:
    """Return each lightpath or circuit alone or with its spare. A pair is carried whole or not at all."""
    together = defaultdict(list)
    for item in items:
        together[item.protects or item.id].append(item)
    return list(together.values())


def over_budget(total: str, budget: float | None) -> str:
    """Return the reason for leaving out what the budget for a total cannot afford."""
    return f"left out to keep {total} within the budget of {budget or 0:,.14g}"


@dataclass(frozen=True, slots=True)
class Rejection:
    """A requested lightpath or circuit that the plan leaves out, and why. Only a circuit has `gbps`.

    A `blocked` one was stopped by the network, so a budget is no excuse for leaving it out.
    """

    id: str
    reason: str
    source: str | None = None
    target: str | None = None
    units: int = 1
    profit: float = 1.0
    gbps: float | None = None
    demand: str | None = field(default=None, compare=False)
    protects: str | None = None
    blocked: bool = False

    @classmethod
    def of(cls, item: Lightpath | Circuit, reason: str, *, blocked: bool = False) -> "Rejection":
        """Return the record of leaving out a lightpath or a circuit."""
        return cls(
            item.id,
            reason,
            item.route[0],
            item.route[-1],
            units=item.units if isinstance(item, Lightpath) else 1,
            profit=item.profit,
            gbps=None if isinstance(item, Lightpath) else item.gbps,
            demand=item.demand,
            protects=item.protects,
            blocked=blocked,
        )


class Bounded:
    """A result whose `cost` is measured against a proved `lower_bound`."""

    lower_bound: float | None

    @property
    def cost(self) -> float:
        """The minimised total."""
        raise NotImplementedError

    @property
    def gap(self) -> float | None:
        """How far `cost` is above the lower bound, as a share of the bound. None if that says nothing."""
        if self.optimal:
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound else None

    @property
    def optimal(self) -> bool:
        """Whether it is proved that what is carried cannot be carried for less."""
        return self.lower_bound is not None and self.cost <= self.lower_bound

"""What the pipeline asks of either model's engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, Self, TypeVar

from grooming.model.colouring.plan import Plan
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.result import Rejection
from grooming.model.settings import Diversity, EquipmentSettings, Settings
from grooming.registry.algorithm import Algorithm
from grooming.registry.planners import AUTO
from grooming.solving.effort import Effort
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network, Route

PlanKind = TypeVar("PlanKind", Plan, EquipmentPlan)


class Request(NamedTuple):
    """One lightpath or circuit of a demand, with the `routes` that it may take, the shortest first.

    `size` is in the engine's measure: units, or Gb/s. The other fields are as for a `Lightpath`.
    `fixed` says that the user, latency or diversity allows no other routes, however short of fibre these are.
    If it is `reroutable` all the same, an engine that keeps to the latency and the diversity may move it.
    """

    id: str
    size: float
    profit: float
    routes: tuple[Route, ...]
    demand: str | None = None
    protects: str | None = None
    diverse_from: tuple[str, ...] = ()
    fixed: bool = False
    protection: Literal["SNCP", "optical"] | None = None
    reroutable: bool = False
    client: str | None = None
    max_latency_ms: float | None = None
    hand_off: Literal["port"] | None = None

    def rejected(
        self, demand: Demand, reason: str, *, units: int = 1, gbps: float | None = None
    ) -> Rejection:
        """Return the record of leaving this request out."""
        return Rejection(
            self.id,
            reason,
            demand.source,
            demand.target,
            units=units,
            profit=self.profit,
            gbps=gbps,
            demand=self.demand,
            protects=self.protects,
            # A plain lightpath with no route has always been excused under a budget, and scripts rely on it.
            blocked=gbps is not None or bool(demand.protection or demand.diverse_from),
        )


@dataclass(frozen=True)
class Routed:
    """The requests that have a route, those that have none, and all that was assumed so far.

    `diversity` is given where some demands asked for less than the rules do.
    """

    requests: Sequence[Request]
    rejected: Sequence[Rejection] = ()
    notices: Sequence[str] = ()
    diversity: Diversity | None = None


class Engine(ABC, Generic[PlanKind]):
    """One model, on one network with one set of rules. `noun` is what it calls a request."""

    network: Network
    settings: Settings | EquipmentSettings
    noun: str
    reroutes_pairs = False  # whether its search can find other diverse routes for itself

    def with_settings(self, **changes: object) -> Self:
        """Return the engine with other settings, which must have no bearing on reach or sizes."""
        changed = copy(self)
        changed.settings = self.settings.model_copy(update=changes)
        return changed

    @abstractmethod
    def demand_fault(self, demand: Demand) -> str | None:
        """Return what is wrong with a demand's size in this model, with the mend."""

    @abstractmethod
    def beyond_reach(self, route: Route) -> list[Route]:
        """Return the stretches of a route that no signal can cross."""

    @abstractmethod
    def reach_words(self) -> str:
        """Return the subject of "… cannot cross Oslo–Bergen"."""

    @abstractmethod
    def sizes(self, demand: Demand, routes: Sequence[Route]) -> Sequence[tuple[float, int]]:
        """Return each size, and how many of it, that one of the demand's `count` takes on these routes."""

    @abstractmethod
    def rates(self, demand: Demand) -> Sequence[tuple[float, int]]:
        """Return each rate, and how many of it, that a demand in Gb/s is cut into whatever its route."""

    def why_too_large(self, size: float, route: Route) -> str | None:
        """Return why a route within reach still cannot carry a request of this size, or None if it can."""
        return None

    def fits_one_channel(self, size: float, route: Route) -> bool:
        """Return whether a request of this size can run the whole route with no hand-over."""
        return True

    def size_notices(self) -> list[str]:
        """Return what `sizes` has assumed so far."""
        return []

    @abstractmethod
    def rejection(self, request: Request, demand: Demand, reason: str) -> Rejection:
        """Return the record of a request that has no route."""

    @abstractmethod
    def solve(self, routed: Routed, algorithm: Algorithm, effort: Effort, lit: PlanKind | None) -> PlanKind:
        """Return a plan, not yet verified, that adds the requests to all that is `lit`."""

    def cost_for(self, routed: Routed, effort: Effort, lit: PlanKind) -> float | None:
        """Return the cost of a plan round the reservations in `lit`, or None if it leaves a request out."""
        plan = self.solve(routed, AUTO, effort, lit)
        return None if plan.rejected else plan.cost

    @abstractmethod
    def alternatives(self, routed: Routed, effort: Effort) -> Iterator[tuple[str, PlanKind]]:
        """Yield a name and a plan, not yet verified, for each way to plan that `compare` shows."""

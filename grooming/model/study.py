"""A study: its scenarios, and the outcomes so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.plan import LineSystem
from grooming.model.settings import EquipmentSettings, Settings
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network


class Point(NamedTuple):
    """What a study varies. `demands` names a file, or is "" for the network's own.

    The colouring model has `g` and the reaches, and the equipment model the last two.
    """

    demands: str
    growth: float
    g: int | None = None
    reach_km: float | None = None
    reach_hops: int | None = None
    equipment: str | None = None
    switching: str | None = None


@dataclass(frozen=True)
class Scenario:
    """All that a worker needs, so that it reads no file."""

    network: Network
    demands: tuple[Demand, ...]
    growth: float
    settings: Settings | EquipmentSettings
    catalogue: Catalogue | None
    line_system: LineSystem | None
    algorithm: str
    time_limit: float | None
    seed: int


@dataclass(frozen=True)
class Figures:
    """A verified plan's figures. `totals` are by their columns in the table, and depend on the model.

    `rejection` is the reason for the first request that it leaves out, unless a budget excuses them all.
    """

    carried: int
    rejected: int
    totals: dict[str, float | None]
    cost: float
    lower_bound: float | None
    gap: float | None
    seconds: float
    rejection: str | None
    notices: list[str]


@dataclass(frozen=True)
class Failure:
    """Why a scenario has no plan."""

    reason: str

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        """Return the failure for an exception."""
        if isinstance(error, MemoryError):
            return cls("out of memory")
        return cls(str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")


Outcome = Figures | Failure


@dataclass
class Study:
    """`points` are in the table's order. `settings` are those of the first, for the rules that all share."""

    network: Network
    settings: Settings | EquipmentSettings
    points: list[Point] = field(default_factory=list)
    scenarios: dict[Point, Scenario] = field(default_factory=dict)
    outcomes: dict[Point, Outcome] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @property
    def minimize(self) -> str:
        """The name of the minimised total."""
        return self.settings.minimize

    @property
    def noun(self) -> str:
        """What the model calls the things that it carries."""
        return "circuit" if self.points[0].equipment else "lightpath"

    @property
    def pending(self) -> Mapping[Point, Scenario]:
        """The scenarios that have no outcome yet."""
        return {point: each for point, each in self.scenarios.items() if point not in self.outcomes}

    @property
    def planned(self) -> Mapping[Point, Figures]:
        """The figures of each scenario that has a plan."""
        return {p: found for p in self.points if isinstance(found := self.outcomes.get(p), Figures)}

    @property
    def failed(self) -> Mapping[Point, Failure]:
        """The failure of each scenario that has none."""
        return {p: found for p in self.points if isinstance(found := self.outcomes.get(p), Failure)}

    @property
    def varied(self) -> dict[str, list[str | float | None]]:
        """The values of each field of `Point` that has more than one."""
        columns = zip(Point._fields, zip(*self.points, strict=True), strict=True)
        return {name: values for name, column in columns if len(values := list(dict.fromkeys(column))) > 1}

"""The plan, as a plain value with the views that engineers read it by, and what an algorithm plans from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

from grooming.model.colouring.bill import LinkUse, SiteEquipment, bill_of_materials, link_use
from grooming.model.colouring.segments import Segment, find_segments
from grooming.model.colouring.totals import Regenerator, Totals, objective, ungroomed_totals
from grooming.model.grid import Channel, channel_of
from grooming.model.result import Bounded
from grooming.model.result import Rejection as Rejection
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network, Route
from grooming_topologies.shapes import Component


@dataclass(frozen=True, slots=True)
class Extension:
    """How a plan differs from the one that it extends. `fresh_cost` is with every lightpath free to move."""

    added: tuple[str, ...]
    dropped: tuple[str, ...]
    to_buy: tuple[SiteEquipment, ...]
    released: tuple[SiteEquipment, ...]
    fresh_cost: float


@dataclass(frozen=True, slots=True)
class Reservation:
    """Wavelengths that no new lightpath may use on a route's links: an alien wave, or a band kept free.

    It needs no equipment, counts in no total, and has no part in the no-split rule.
    """

    id: str
    route: Route
    wavelengths: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Plan(Bounded):
    """A wavelength for each lightpath, and the equipment that this takes.

    `lower_bound` is proved for the minimised total, for these lightpaths on any route that they
    were allowed. `notices` say what was assumed or mended on the way.
    """

    noun: ClassVar[str] = "lightpath"

    network: Network
    settings: Settings
    lightpaths: tuple[Lightpath, ...]
    rejected: tuple[Rejection, ...]
    regenerators: tuple[Regenerator, ...]
    totals: Totals
    lower_bound: float | None = None
    algorithm: str = ""
    guarantee: str | None = None
    notices: tuple[str, ...] = ()
    extension: Extension | None = None
    reservations: tuple[Reservation, ...] = ()

    @property
    def cost(self) -> float:
        """The minimised total."""
        return objective(self.settings).of(self.totals)

    @property
    def carried(self) -> tuple[Lightpath, ...]:
        """The lightpaths, under the name that the plans of both models share."""
        return self.lightpaths

    @property
    def carried_gbps(self) -> list[float]:
        """The rate of each lightpath, which is its units' share of the line rate."""
        unit_gbps = self.settings.line_rate_gbps / self.settings.grooming_factor
        return [path.units * unit_gbps for path in self.lightpaths]

    @property
    def spare_hops(self) -> Mapping[str, Sequence[tuple[Route, Route]]]:
        """Nothing, since this model has no optical protection."""
        return {}

    @cached_property
    def ungroomed(self) -> Totals:
        """The totals if no lightpath shared equipment."""
        return ungroomed_totals(self.network, self.lightpaths, self.settings)

    @cached_property
    def segments(self) -> Sequence[Segment]:
        """The chains and cycles of links that each wavelength lights."""
        return tuple(find_segments(self.network, self.lightpaths))

    @cached_property
    def bill_of_materials(self) -> tuple[SiteEquipment, ...]:
        """The equipment at each site that has any."""
        return bill_of_materials(self.network, self.segments, self.regenerators)

    @cached_property
    def link_use(self) -> tuple[LinkUse, ...]:
        """The channels lit on each link, in the order of `network.links`."""
        return link_use(self.network, self.segments, self.lightpaths, self.settings.grid)

    @cached_property
    def newly_lit(self) -> tuple[tuple[int, int], ...]:
        """Each wavelength and link's position that only the extension's added lightpaths use.

        It needs line optics at both ends, even where it can share the ADMs that are there.
        """
        added = set(self.extension.added if self.extension else ())
        old: set[tuple[int, int]] = set()
        new: set[tuple[int, int]] = set()
        for path in self.lightpaths if added else ():
            links = self.network.links_on(path.route)
            (new if path.id in added else old).update((path.wavelength, link) for link in links)
        return tuple(sorted(new - old))

    def channel(self, wavelength: int) -> Channel:
        """Return a wavelength's ITU-T channel."""
        return channel_of(wavelength, self.settings.grid)

    def knowing(self, segments: Sequence[Segment]) -> Self:
        """Return the plan, given its segments. Tracing them again would take seconds on a large plan."""
        object.__setattr__(self, "segments", tuple(segments))
        return self

    def __repr__(self) -> str:
        return f"<Plan: {len(self.lightpaths)} lightpaths, {self.settings.minimize} {self.cost}>"


@dataclass(frozen=True)
class Problem:
    """The routed lightpaths of one connected component, in the order of their arrival. Never empty."""

    network: Network
    component: Component
    lightpaths: Sequence[Lightpath]
    settings: Settings


@dataclass(frozen=True)
class Grouping:
    """Groups of lightpaths, as positions in `Problem.lightpaths`, each of which may share a wavelength.

    The planner cuts the groups into segments and colours those. A lightpath may be left out only
    under a budget. `guarantee` is given only if it holds for this input, and names its measure.
    """

    groups: Sequence[Sequence[int]]
    guarantee: str | None = None

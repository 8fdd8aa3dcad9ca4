"""A planning task, and the solutions that pass between its stages."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import NamedTuple

from grooming.colouring.spectrum import Spectrum
from grooming.model.amounts import tidy
from grooming.model.colouring.plan import Reservation
from grooming.model.colouring.reach import regenerations
from grooming.model.colouring.segments import Segment, find_segments
from grooming.model.colouring.totals import Regenerator, Totals, Weights, count_totals, objective
from grooming.model.grid import CHANNELS
from grooming.model.records import from_columns
from grooming.model.result import Rejection
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network, Route

_FIELDS = [each.name for each in fields(Lightpath)]
_values, _ROUTE, _WAVELENGTH = attrgetter(*_FIELDS), _FIELDS.index("route"), _FIELDS.index("wavelength")


def moved(path: Lightpath, wavelength: int, route: Route | None = None) -> Lightpath:
    """Return the lightpath on another wavelength or route: `dataclasses.replace`, in half the time."""
    if path.wavelength == wavelength and route in (None, path.route):
        return path
    values = list(_values(path))
    values[_WAVELENGTH], values[_ROUTE] = wavelength, route or path.route
    return Lightpath(*values)


def all_moved(paths: Sequence[Lightpath], wavelengths: Iterable[int]) -> list[Lightpath]:
    """Return each lightpath on its own new wavelength."""
    columns: dict[str, Iterable[object]] = {name: map(attrgetter(name), paths) for name in _FIELDS}
    return from_columns(Lightpath, len(paths), **columns | {"wavelength": wavelengths})


@dataclass(frozen=True)
class Task:
    """Routed lightpaths to plan. Those that have a wavelength are live, and stay as they are.

    `choices` lists, by id, all the routes of each lightpath that may take more than one.
    `installed` regenerators stay for as long as a lightpath passes them. A `blend` of totals is minimised
    in place of the settings' own, to choose among plans that tie.
    """

    network: Network
    settings: Settings
    lightpaths: Sequence[Lightpath]
    choices: Mapping[str, Sequence[Route]] = field(default_factory=dict)
    installed: frozenset[Regenerator] = frozenset()
    unroutable: Sequence[Rejection] = ()
    reserved: Sequence[Reservation] = ()
    blend: Weights | None = None

    @cached_property
    def live(self) -> frozenset[str]:
        """The ids of the live lightpaths."""
        return frozenset(path.id for path in self.lightpaths if path.wavelength)

    @cached_property
    def beyond_reach(self) -> frozenset[str]:
        """The ids of lightpaths that were found lit, and work without the regenerators that others need."""
        found = (path for path in self.lightpaths if path.live and self.settings.has_reach)
        return frozenset(path.id for path in found if regenerations(self.network, path.route, self.settings))

    @cached_property
    def barred(self) -> Mapping[int, int]:
        """The wavelengths that no new lightpath may use, as a bit mask for each link that has any."""
        masks: dict[int, int] = {}
        for reservation in self.reserved:
            mask = sum(1 << wavelength for wavelength in set(reservation.wavelengths))
            # The network may be just one component of that which was reserved on.
            if reservation.route[0] in self.network.site:
                for link in self.network.links_on(reservation.route):
                    masks[link] = masks.get(link, 0) | mask
        return masks

    def spectrum(self, lightpaths: Sequence[Lightpath]) -> Spectrum:
        """Return the room that is left beside these lightpaths and the reservations."""
        return Spectrum(self.network, self.settings, lightpaths, self.barred)

    def routes_of(self, path: Lightpath) -> tuple[Route, ...]:
        """Return the routes that a lightpath may take."""
        return tuple(self.choices.get(path.id, (path.route,)))

    @property
    def weights(self) -> Weights:
        """What each total adds to the objective."""
        return self.blend or objective(self.settings)

    @property
    def wavelength_limit(self) -> int | None:
        """The most wavelengths allowed, by a limit or by a budget on them."""
        limit, budget = self.settings.max_wavelengths, self.settings.budget
        if budget is None or self.settings.minimize != "wavelengths":
            return limit
        return int(min(budget, limit or math.inf))

    def cost_of(self, segments: Sequence[Segment]) -> float:
        """Return the minimised total of some segments."""
        return self.weights.of(count_totals(segments, self.network, self.settings, self.installed))


class Score(NamedTuple):
    """Less is better: carry the most, then spend the least, then light the fewest wavelengths."""

    lost_profit: float
    left_out: int
    cost: float
    wavelengths: int


@dataclass(frozen=True)
class Solution:
    """The task's lightpaths, in its order, on wavelengths that keep the load and no-split rules.

    Those that it does not carry have no wavelength. `guarantee` is the algorithm's, and `least_span` says
    that it is the strongest kind. `traced` gives the segments, where they are known already.
    """

    task: Task
    lightpaths: Sequence[Lightpath]
    algorithm: str = ""
    guarantee: str | None = None
    least_span: bool = False
    traced: list[Segment] | None = field(default=None, compare=False, repr=False)

    @cached_property
    def carried(self) -> list[Lightpath]:
        """The lightpaths that have a wavelength."""
        return [path for path in self.lightpaths if path.wavelength]

    @cached_property
    def left_out(self) -> list[Lightpath]:
        """The lightpaths for which a limit or a budget left no room."""
        return [path for path in self.lightpaths if not path.wavelength]

    @cached_property
    def segments(self) -> list[Segment]:
        """The segments of every wavelength."""
        return self.traced or find_segments(self.task.network, self.lightpaths)

    @cached_property
    def totals(self) -> Totals:
        """What the solution uses."""
        return count_totals(self.segments, self.task.network, self.task.settings, self.task.installed)

    @cached_property
    def score(self) -> Score:
        """What solutions are compared by."""
        lost = tidy(math.fsum(path.profit for path in self.left_out))
        return Score(lost, len(self.left_out), self.task.weights.of(self.totals), self.totals.wavelengths)

    @property
    def highest(self) -> int:
        """The highest wavelength in use, or 0."""
        return max((path.wavelength for path in self.lightpaths), default=0)

    @property
    def fibre_pairs(self) -> int:
        """The fibre pairs that the highest wavelength calls for."""
        return math.ceil(self.highest / CHANNELS[self.task.settings.grid])

    def on(self, wavelengths: Iterable[int]) -> "Solution":
        """Return the solution with these wavelengths, one for each lightpath."""
        return replace(self, lightpaths=all_moved(self.lightpaths, wavelengths), traced=None)

    def recoloured(self, moves: Iterable[tuple[Segment, int]]) -> "Solution":
        """Return the solution with each of its segments on a new wavelength, without tracing them again."""
        position = {path.id: k for k, path in enumerate(self.lightpaths)}
        placed = [(number, [position[path.id] for path in old.lightpaths], old) for old, number in moves]
        numbers = [path.wavelength for path in self.lightpaths]
        for number, members, _ in placed:
            for k in members:
                numbers[k] = number
        lightpaths = all_moved(self.lightpaths, numbers)
        traced = [
            Segment(number, old.sites, old.closed, tuple(map(lightpaths.__getitem__, members)), old.offsets)
            for number, members, old in sorted(placed, key=itemgetter(0, 1))
        ]
        return replace(self, lightpaths=lightpaths, traced=traced)

    def after(self, step: str) -> "Solution":
        """Return the solution with a step named after its algorithm, once."""
        return replace(self, algorithm=" + ".join(dict.fromkeys([*self.algorithm.split(" + "), step])))

    def unguaranteed(self) -> "Solution":
        """Return the solution without its algorithm's guarantee, which a change would void."""
        return replace(self, guarantee=None, least_span=False)


Bounded = tuple[Solution, float]  # with a lower bound for the lightpaths that it carries

"""What segments need at each site, the totals of that, and what a plan's totals are compared with."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import accumulate, repeat
from typing import NamedTuple

from grooming.model.amounts import tidy
from grooming.model.colouring.reach import place_regenerators, reach_of, regenerations
from grooming.model.colouring.segments import Segment
from grooming.model.records import from_columns
from grooming.model.settings import Settings
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Network

Slot = tuple[str, int]  # a site id and a wavelength


@dataclass(frozen=True, slots=True)
class Totals:
    """What a plan uses. docs/model.md defines each count."""

    regenerators: int = 0
    oadms: int = 0
    adms: int = 0
    span: int = 0
    wavelengths: int = 0


class Weights(NamedTuple):
    """What one of each of the totals adds to the objective."""

    regenerators: float = 0
    oadms: float = 0
    adms: float = 0
    span: float = 0
    wavelengths: float = 0

    def of(self, totals: Totals) -> float:
        """Return the weighted sum: a whole number if it is one, with no rounding noise."""
        return tidy(sum(weight * count for weight, count in zip(self, astuple(totals), strict=True)))


def objective(settings: Settings) -> Weights:
    """Return the weights of the minimised total."""
    return price_list(settings) if settings.minimize == "cost" else Weights(**{settings.minimize: 1})


def price_list(settings: Settings) -> Weights:
    """Return the prices as weights; all 0 if none are given."""
    prices = settings.prices
    return Weights(prices.regenerator, prices.oadm, prices.adm) if prices else Weights()


@dataclass(frozen=True, slots=True)
class Regenerator:
    """Serves every lightpath of one wavelength that passes site `node` between two of its neighbours."""

    node: str
    wavelength: int
    between: tuple[str, str]


def regenerators_on(
    segments: Iterable[Segment], network: Network, settings: Settings, installed: Collection[Regenerator] = ()
) -> list[Regenerator]:
    """Return the segments' regenerators: those `installed` on them, and the fewest more that they need."""
    sites: list[str] = []
    wavelengths: list[int] = []
    neighbours: list[tuple[str, str]] = []
    for segment in segments:
        at, between = segment.passed_sites(), segment.passed_between()
        if settings.has_reach:
            placed = _regenerated(segment, network, settings, installed)
            at, between = [at[k] for k in placed], [between[k] for k in placed]
        sites += at
        neighbours += between
        wavelengths += repeat(segment.wavelength, len(at))
    return from_columns(Regenerator, len(sites), node=sites, wavelength=wavelengths, between=neighbours)


def oadms_on(segments: Iterable[Segment]) -> Iterator[Slot]:
    """Yield a slot for each OADM."""
    for segment in segments:
        yield from zip(segment.passed_sites(), repeat(segment.wavelength))


def adms_on(segments: Iterable[Segment]) -> Iterator[Slot]:
    """Yield a slot for each ADM. Two segments of a wavelength that stop at one site share one."""
    spare_sides: set[Slot] = set()
    for segment in segments:
        turns = segment.turns
        for position in segment.ends():
            slot = segment.sites[position], segment.wavelength
            if position in turns:
                yield slot
            elif slot in spare_sides:
                spare_sides.remove(slot)
            else:
                spare_sides.add(slot)
                yield slot


def count_totals(
    segments: Sequence[Segment], network: Network, settings: Settings, installed: Collection[Regenerator] = ()
) -> Totals:
    """Return what the segments use. This is the one place that prices a segment outside the search."""
    oadms = regenerators = sum(len(segment.turns) for segment in segments)
    if settings.has_reach:
        regenerators = sum(len(_regenerated(segment, network, settings, installed)) for segment in segments)
    return Totals(
        regenerators=regenerators,
        oadms=oadms,
        adms=sum(1 for _ in adms_on(segments)),
        span=sum(segment.links for segment in segments),
        wavelengths=len({segment.wavelength for segment in segments}),
    )


def _regenerated(
    segment: Segment, network: Network, settings: Settings, installed: Collection[Regenerator]
) -> list[int]:
    """Return which of the segment's turns have a regenerator under a reach, counting from the first turn."""
    turns, sites = segment.turns if installed else (), segment.sites
    kept = {
        at for at in turns if Regenerator(sites[at], segment.wavelength, segment.between(at)) in installed
    }
    return [at - segment.turns.start for at in sorted(kept.union(_needed(segment, network, settings, kept)))]


def _needed(segment: Segment, network: Network, settings: Settings, kept: set[int]) -> list[int]:
    links = segment.links
    lengths = [network.links[link].length_km or 0.0 for link in network.links_on(segment.sites)]
    at_km = list(accumulate(lengths * (3 if segment.closed else 1), initial=0.0))
    run_up = [-1] * links
    for offset, path in zip(segment.offsets, segment.lightpaths, strict=True):
        if not path.live:
            last = (offset + path.hops - 1) % links
            run_up[last] = max(run_up[last], path.hops - 1)
    for link in reversed(range(2 * links if segment.closed else links)):
        run_up[(link - 1) % links] = max(run_up[(link - 1) % links], run_up[link % links] - 1)
    placed = [0] * (links + 1)
    installed = [position in kept for position in range(links)]
    return placed[
        : place_regenerators(links, segment.closed, at_km, run_up, installed, *reach_of(settings), placed)
    ]


def ungroomed_totals(network: Network, lightpaths: Sequence[Lightpath], settings: Settings) -> Totals:
    """Return the totals if no lightpath shared equipment. `wavelengths` is then the least conceivable."""
    _, links, counts = network.hops([path.route for path in lightpaths]).loads([1] * len(lightpaths))
    loads = dict(zip(links.tolist(), counts.tolist(), strict=True))
    span = sum(loads.values())
    oadms = regenerators = span - len(lightpaths)
    if settings.has_reach:
        routes = Counter(path.route for path in lightpaths if not path.live)
        regenerators = sum(count * regenerations(network, route, settings) for route, count in routes.items())
    busiest = max(loads.values(), default=0)
    if settings.nodes == "oadm":
        sides: Counter[str] = Counter()
        for link, count in loads.items():
            sides.update({network.links[link].source: count, network.links[link].target: count})
        busiest = max(busiest, (max(sides.values(), default=0) + 1) // 2)
    return Totals(regenerators, oadms, 2 * len(lightpaths), span, busiest)


def turn_bound(network: Network, lightpaths: Sequence[Lightpath], grooming_factor: int) -> int:
    """Return the sum over turns of ⌈units through the turn / g⌉: no plan on these routes has fewer OADMs."""
    hops = network.hops([path.route for path in lightpaths])
    *_, units = hops.turns([path.units for path in lightpaths])
    return -int((-units // grooming_factor).sum())

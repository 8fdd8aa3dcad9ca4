"""What a plan loses when a link, a risk group or a site fails, and what its diverse routes still share."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from grooming.model.amounts import tidy
from grooming.model.plans import AnyPlan, Carried
from grooming_topologies.network import Network, Route

Kind = Literal["link", "risk", "site"]


@dataclass(frozen=True, slots=True)
class Element:
    """A link, a risk group or a site. `links` are the positions in `Network.links` that fail with it."""

    kind: Kind
    name: str
    links: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass(frozen=True, slots=True)
class Failure:
    """What one failure costs. A protected pair counts once, under the id of its working half.

    `saved` are those whose working route is cut while their spare is not. `kind` is "mixed" only
    where elements of different kinds fail at once.
    """

    kind: Kind | Literal["mixed"]
    name: str
    lost: tuple[str, ...]
    saved: tuple[str, ...]
    lost_gbps: float


@dataclass(frozen=True, slots=True)
class Overlap:
    """The ids of two lightpaths or circuits that were to stay apart, and what they share."""

    one: str
    other: str
    shared: tuple[Element, ...]


class Elements:
    """All that can fail in a network: `links` in its order, `risks` by name and `sites` by id."""

    def __init__(self, network: Network) -> None:
        self._network = network
        in_group, at_site = defaultdict(list), defaultdict(list)
        for number, link in enumerate(network.links):
            for risk in dict.fromkeys(link.risks):
                in_group[risk].append(number)
            for site in link.source, link.target:
                at_site[site].append(number)
        self.links = [
            Element("link", network.link_label(link.source, link.target), (number,))
            for number, link in enumerate(network.links)
        ]
        self.risks = {risk: Element("risk", risk, tuple(links)) for risk, links in in_group.items()}
        self.sites = {site: Element("site", network.label(site), (*at_site[site],)) for site in network.site}

    def __iter__(self) -> Iterator[Element]:
        return chain(self.links, self.risks.values(), self.sites.values())

    def shared_by(self, one: Route, other: Route) -> tuple[Element, ...]:
        """Return each element whose failure cuts both routes, except a site where either ends."""
        network = self._network
        ours, theirs = network.links_on(one), set(network.links_on(other))
        their_risks = {risk for link in theirs for risk in network.links[link].risks}
        our_risks = dict.fromkeys(risk for link in ours for risk in network.links[link].risks)
        their_sites = set(other[1:-1])
        return (
            *(self.links[link] for link in ours if link in theirs),
            *(self.risks[risk] for risk in our_risks if risk in their_risks),
            *(self.sites[site] for site in one[1:-1] if site in their_sites),
        )


class FailureCount:
    """Counts what any set of elements takes with it, in time proportional to the routes that it cuts."""

    def __init__(self, plan: AnyPlan) -> None:
        self.elements = Elements(plan.network)
        carried: Sequence[Carried] = plan.carried
        self._ids = [item.id for item in carried]
        self._gbps = plan.carried_gbps
        position = {name: k for k, name in enumerate(self._ids)}
        self._spares: defaultdict[int, list[int]] = defaultdict(list)
        self._crossing: list[list[int]] = [[] for _ in plan.network.links]
        for k, item in enumerate(carried):
            if item.protects is not None and item.protects in position:
                self._spares[position[item.protects]].append(k)
            for link in plan.network.links_on(item.route):
                self._crossing[link].append(k)
        self._standing_by = set(chain.from_iterable(self._spares.values()))
        # For each on optically protected channels: its other links, and the links of those channels' routes.
        self._switched: dict[int, tuple[set[int], list[list[set[int]]]]] = {}
        for name, hops in plan.spare_hops.items():
            pairs = [[set(plan.network.links_on(route)) for route in hop] for hop in hops]
            links = set(plan.network.links_on(carried[position[name]].route))
            self._switched[position[name]] = links.difference(*(working for working, _ in pairs)), pairs

    def of(self, *failed: Element) -> Failure:
        """Return what is lost when these fail at once."""
        links = {link for element in failed for link in element.links}
        cut = set().union(*(self._crossing[link] for link in links))
        down = cut - {k for k in cut.intersection(self._switched) if self._switches_over(k, links)}
        lost, saved = [], []
        for k in sorted(cut - self._standing_by):
            if k not in down or not down.issuperset(self._spares.get(k, ())):
                saved.append(k)
            else:
                lost.append(k)
        return Failure(
            failed[0].kind if len({element.kind for element in failed}) == 1 else "mixed",
            " + ".join(element.name for element in failed),
            tuple(map(self._ids.__getitem__, lost)),
            tuple(map(self._ids.__getitem__, saved)),
            tidy(math.fsum(map(self._gbps.__getitem__, lost))),
        )

    def _switches_over(self, k: int, cut: set[int]) -> bool:
        """Whatever rides an optically protected channel is saved with it, even if it did not ask to be."""
        others, pairs = self._switched[k]
        return cut.isdisjoint(others) and all(any(map(cut.isdisjoint, routes)) for routes in pairs)


def single_failures(plan: AnyPlan) -> list[Failure]:
    """Return the failure of each link, risk group and site, the worst first."""
    count = FailureCount(plan)
    return sorted(map(count.of, count.elements), key=_harm, reverse=True)


def worst_cut(plan: AnyPlan) -> Failure | None:
    """Return the worst failure of one link or risk group, or None if the network has no links."""
    count = FailureCount(plan)
    cuts = (count.of(element) for element in count.elements if element.kind != "site")
    return max(cuts, key=_harm, default=None)


def overlaps(plan: AnyPlan) -> list[Overlap]:
    """Return the protected pairs, and those `diverse_from` each other, that share anything.

    A valid plan has some only under `best`. Under `link`, sites do not count.
    """
    elements, found = Elements(plan.network), []
    for one, other in _meant_apart(plan.carried):
        shared = elements.shared_by(one.route, other.route)
        if plan.settings.diversity == "link":
            shared = tuple(element for element in shared if element.kind != "site")
        if shared:
            found.append(Overlap(one.id, other.id, shared))
    return found


def _meant_apart(carried: Sequence[Carried]) -> Iterator[tuple[Carried, Carried]]:
    if not any(item.protects or item.diverse_from for item in carried):
        return
    by_id = {item.id: item for item in carried}
    working = defaultdict(list)
    for item in carried:
        if item.protects is None:
            for name in {item.id, item.demand}:
                working[name].append(item)
        elif item.protects in by_id:
            yield by_id[item.protects], item
    seen = set()
    for item in carried:
        for name in item.diverse_from if item.protects is None else ():
            for other in working.get(name, ()):
                if other is not item and (pair := frozenset((item.id, other.id))) not in seen:
                    seen.add(pair)
                    yield item, other


def _harm(failure: Failure) -> tuple[float, int, int]:
    return failure.lost_gbps, len(failure.lost), len(failure.saved)

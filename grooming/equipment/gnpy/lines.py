"""Which of GNPy's elements the light of a route passes."""

import bisect
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from grooming.equipment.gnpy.library import Json
from grooming.model.equipment.bill import BillItem
from grooming_topologies.network import Network, Route

AMPLIFIERS = "Edfa", "Multiband_amplifier"
FIBRES = "Fiber", "RamanFiber"
ROADM_PREFIX = "roadm "  # before a site's id, as GNPy names the ROADMs of a workbook

_TERMINALS = "Roadm", "Transceiver"


class Line(NamedTuple):
    """One direction from a ROADM to the next: the sites along it, and the uids of the elements between."""

    route: Route
    elements: tuple[str, ...]


def routes_between(network: Network, terminals: Collection[str]) -> Iterator[Route]:
    """Yield each route from one of the `terminals` to the next, by sites that have just two links."""
    for start in terminals:
        for first in network.neighbours[start]:
            route = [start, first]
            while route[-1] not in terminals and len(around := network.neighbours[route[-1]]) == 2:
                route.append(around[around[0] == route[-2]])
            if route[-1] in terminals and route[-1] != start:
                yield tuple(route)


class Lines:
    """A network's lines in a GNPy `topology`. Only those that have both directions are kept.

    `terminal` has the uid at which lines end, by site: a ROADM or, if there is none, a transceiver.
    """

    def __init__(self, network: Network, topology: Json) -> None:
        self.element: dict[str, Json] = {element["uid"]: element for element in topology["elements"]}
        self._next = defaultdict(list)
        for connection in topology["connections"]:
            self._next[connection["from_node"]].append(connection["to_node"])
        ends = {uid for uid, element in self.element.items() if element["type"] in _TERMINALS}
        namings = (
            {site: prefix + site for site in network.site if prefix + site in ends}
            for prefix in (ROADM_PREFIX, "")
        )
        self.terminal = max(namings, key=len)
        self._network = network
        matched = {line.route: line for line in self._matched(ends)}
        self._from_hop = {route[:2]: line for route, line in matched.items() if route[::-1] in matched}
        self.all = list(self._from_hop.values())
        self._on_hop: dict[Route, Line] = {hop: line for line in self.all for hop in pairwise(line.route)}

    def along(self, route: Route) -> list[Line]:
        """Return the lines that make up the route, or none if one channel cannot take it."""
        lines, at = [], 0
        while at < len(route) - 1:
            line = self._from_hop.get(route[at : at + 2])
            if line is None or line.route != route[at : at + len(line.route)]:
                return []
            if at and not self.has_roadm(route[at]):
                return []
            lines.append(line)
            at += len(line.route) - 1
        return lines

    def whole(self, route: Route) -> Route:
        """Return the route, run on to the end of any line that it leaves at a passive site."""
        for _ in range(2):
            last = route[-2:]
            if self._network.site[last[1]].switching == "passive" and (line := self._on_hop.get(last)):
                route += line.route[line.route.index(last[1]) + 1 :]
            route = route[::-1]
        return route

    def path(self, route: Route) -> list[str]:
        """Return the uids from transceiver to transceiver, of a route that has lines along it."""
        path = [self.transceiver(route[0]), self.terminal[route[0]]]
        for line in self.along(route):
            path += *line.elements, self.terminal[line.route[-1]]
        return list(dict.fromkeys([*path, self.transceiver(route[-1])]))

    def has_roadm(self, site: str) -> bool:
        """Return whether light can pass from one line to another at a terminal."""
        return bool(self.element[self.terminal[site]]["type"] == "Roadm")

    def transceiver(self, site: str) -> str:
        """Return the uid of a terminal's transceiver, or "" if none is joined to it both ways."""
        terminal = self.terminal[site]
        joined = (uid for uid in self._next[terminal] if terminal in self._next[uid])
        return next((uid for uid in (terminal, *joined) if self.element[uid]["type"] == "Transceiver"), "")

    def leaving(self, uid: str) -> Iterator[tuple[tuple[str, ...], str]]:
        """Yield the elements and the far end of each line from a terminal, in use here or not."""
        for ahead in self._next[uid]:
            passed: list[str] = []
            while self.element[ahead]["type"] not in _TERMINALS and self._next[ahead] and ahead not in passed:
                passed.append(ahead)
                ahead = self._next[ahead][0]
            if passed:
                yield tuple(passed), ahead

    def amplifiers(self) -> tuple[BillItem, ...]:
        """Return the amplifiers of both directions, by link and type. A span's Raman pumps count as one."""
        network, counts = self._network, Counter[tuple[int, str]]()
        for line in self.all:
            links = network.links_on(line.route)
            inner_km = list(accumulate(network.links[link].length_km or 0 for link in links))[:-1]
            for uid, km in zip(line.elements, accumulate(map(self.km, line.elements)), strict=True):
                element, link = self.element[uid], links[bisect.bisect(inner_km, km)]
                if element["type"] in AMPLIFIERS:
                    counts[link, element["type_variety"]] += 1
                elif element["type"] == "RamanFiber":
                    counts[link, "Raman pump"] += 1
        return tuple(
            BillItem(network.links[link].source, "amplifier", kind, count, towards=network.links[link].target)
            for (link, kind), count in sorted(counts.items())
        )

    def _matched(self, ends: Collection[str]) -> Iterator[Line]:
        """Give each route between terminals its line: of parallel ones, the nearest in length."""
        free = defaultdict(list)
        for start in ends:
            for elements, end in self.leaving(start):
                free[start, end].append(elements)
        for route in sorted(routes_between(self._network, self.terminal), key=lambda r: min(r, r[::-1])):
            km = self._network.length_km(route) or 0
            if parallel := free[self.terminal[route[0]], self.terminal[route[-1]]]:
                errors = [abs(sum(map(self.km, elements)) - km) for elements in parallel]
                yield Line(route, parallel.pop(errors.index(min(errors))))

    def km(self, uid: str) -> float:
        """Return an element's length, which is 0 unless it is a fibre."""
        if self.element[uid]["type"] not in FIBRES:
            return 0
        params = self.element[uid]["params"]
        return float(params["length"]) / (1000 if params.get("length_units") == "m" else 1)


def connections(uids: Collection[str]) -> list[Json]:
    """Return GNPy's connections from each element to the next."""
    return [{"from_node": one, "to_node": other} for one, other in pairwise(uids)]

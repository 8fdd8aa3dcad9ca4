"""The routes that circuits and channels may take, by number."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from grooming.equipment.reach import Reach
from grooming.equipment.search.kernels.state import ROUTE, Table
from grooming.model.equipment.catalogue import Mode
from grooming_topologies.network import Network, Route


def words_for(bits: int) -> int:
    """Return the 64-bit words that hold so many bits."""
    return max(1, -(-bits // 64))


def as_words(sets: Sequence[int], bits: int) -> Table:
    """Return a row of words for each set of so many bits."""
    size = 8 * words_for(bits)
    data = bytearray().join(each.to_bytes(size, "little") for each in sets)
    return np.frombuffer(data, "<i8").reshape(len(sets), size // 8)


class Routes:
    """Routes with all their parts, numbered as the kernels number them.

    `mode_sets` lists each set of modes that works on some route. The first is empty.

    The two routes of an optically protected channel count as one, with the links of both and the sites of
    the first. No channel can run on a part of it. Its set of modes is among the `protected_sets`.
    """

    def __init__(self, network: Network, reach: Reach) -> None:
        self._network, self._reach = network, reach
        self.site_number = {site: k for k, site in enumerate(network.site)}
        self._numbers: dict[Route, int] = {}
        self.sites: list[Route] = [(), ()]
        self._head, self._link, self._km = [0, 0], [0, 0], [0.0]
        self._places, self._mode_set = [0], [0]
        self.mode_sets: list[Sequence[Mode]] = [()]
        self._set_numbers: dict[tuple[tuple[str, ...], bool], int] = {((), False): 0}
        self.protected_sets: set[int] = set()
        self.spares: dict[int, Route] = {}
        self._pairs: dict[tuple[Route, Route], int] = {}
        self._parts_of_pairs: dict[int, tuple[int, str]] = {}  # the hops of each, and a site of its last link

    def number(self, route: Route) -> int:
        """Return the number of a route, which is added with its parts if it is new."""
        waiting = [route]
        while route not in self._numbers:
            part = waiting[-1]
            missing = [each for each in (part[:-1], part[1:]) if len(each) > 1 and each not in self._numbers]
            if missing:
                waiting.append(missing[0])
            else:
                self._add(waiting.pop())
        return self._numbers[route]

    def number_of_pair(self, route: Route, spare: Route) -> int:
        """Return the number of a route with a spare that runs the same way, which are added if new."""
        if (route, spare) in self._pairs:
            return self._pairs[route, spare]
        one, other, head = self.number(route), self.number(spare), 0
        for count, hop in enumerate([*pairwise(route), *pairwise(spare)], 1):
            number = len(self.sites)
            self.sites += route, route[::-1]
            self._head += head, head and head ^ 1
            self._link += [self._network.link_index[hop]] * 2
            self._km.append(max(self._km[one >> 1], self._km[other >> 1]))
            self._places.append(self._places[one >> 1] | self._places[other >> 1])
            self._mode_set.append(0)
            self._parts_of_pairs[number], head = (count, hop[1]), number
        modes = [mode for mode in self.modes(one) if mode in self.modes(other)]
        self._mode_set[-1] = self._set_number(modes, protected=True)
        self._pairs[route, spare], self._pairs[route[::-1], spare[::-1]] = head, head ^ 1
        self.spares[head], self.spares[head ^ 1] = spare, spare[::-1]
        return head

    def find(self, route: Route, spare: Route = ()) -> int:
        """Return the number of a route, with any spare, or 0 if it is not known."""
        return self._pairs.get((route, spare), 0) if spare else self._numbers.get(route, 0)

    def links_backwards(self, number: int) -> Iterator[int]:
        """Yield the positions of a route's links, from the last."""
        while number:
            yield self._link[number]
            number = self._head[number]

    def modes(self, number: int) -> Sequence[Mode]:
        """Return the modes that work on a route."""
        return self.mode_sets[self.mode_set(number)]

    def mode_set(self, number: int) -> int:
        """Return the position of a route's modes in `mode_sets`."""
        return self._mode_set[number >> 1]

    def _add(self, route: Route) -> None:
        network, head, tail = self._network, self.find(route[:-1]), self.find(route[1:])
        last, first = network.link_index[route[-2:]], network.link_index[route[:2]]  # type: ignore[index]
        self._numbers[route], self._numbers[route[::-1]] = len(self.sites), len(self.sites) + 1
        self.sites += route, route[::-1]
        self._head += head, tail and tail ^ 1
        self._link += last, first
        self._km.append(self._km[head >> 1] + (network.links[last].length_km or 0))
        ends = 1 << self.site_number[route[0]] | 1 << self.site_number[route[-1]]
        self._places.append(self._places[head >> 1] | ends | 1 << len(self.site_number) + last)
        # No mode works on a route if none works on a part of it.
        modes = self._reach.modes(route) if not head or (self.modes(head) and self.modes(tail)) else ()
        self._mode_set.append(self._set_number(modes, protected=False))

    def _set_number(self, modes: Sequence[Mode], *, protected: bool) -> int:
        key = tuple(mode.name for mode in modes), protected
        if key not in self._set_numbers:
            self._set_numbers[key] = len(self.mode_sets)
            self.protected_sets.update([len(self.mode_sets)] * protected)
            self.mode_sets.append(modes)
        return self._set_numbers[key]

    def add_shortest(self, links: Collection[int], each_pair: int, each_site: int) -> None:
        """Add the shortest routes over some links on which a mode works, up to so many in all."""
        onward: dict[str, list[tuple[str, float]]] = {site: [] for site in self.site_number}
        for link in map(self._network.links.__getitem__, sorted(links)):
            onward[link.source].append((link.target, link.length_km or 0))
            onward[link.target].append((link.source, link.length_km or 0))
        for source, first_hops in onward.items():
            found, left = dict.fromkeys(onward, 0), each_site
            heap: list[tuple[float, Route]] = sorted((km, (source, site)) for site, km in first_hops)
            while heap and (left > 0 or any(len(route) == 2 for _, route in heap)):
                km, route = heappop(heap)
                if found[route[-1]] >= each_pair and len(route) > 2:
                    continue
                found[route[-1]] += 1
                left -= 1
                for site, more in onward[route[-1]] if self.modes(self.number(route)) and left > 0 else ():
                    if found[site] < each_pair and site not in route:
                        heappush(heap, (km + more, (*route, site)))

    def table(self, options: Sequence[tuple[int, int, int]], tracked: Iterable[int]) -> Table:
        """Return the `ROUTE` rows, given each set of modes' range of options and its greatest load."""
        rows, head = np.zeros(len(self.sites), ROUTE), np.array(self._head)
        reverse = np.arange(len(rows)) ^ 1
        rows["source"][2:] = [self.site_number[route[0]] for route in self.sites[2:]]
        rows["target"] = rows["source"][reverse]
        rows["hops"][2:] = [len(route) - 1 for route in self.sites[2:]]
        rows["head"], rows["last_link"], rows["km"] = head, self._link, np.repeat(self._km, 2)
        rows["tail"] = np.where(head[reverse] > 0, head[reverse] ^ 1, 0)
        of_route = np.array(options, np.int64)[np.repeat(self._mode_set, 2)]
        rows["first_option"], rows["last_option"], rows["most_load"] = of_route.T
        links = sum(1 << len(self.site_number) + link for link in tracked)
        rows["tracked"] = np.repeat([(places & links).bit_count() for places in self._places], 2)
        for first, (hops, site) in self._parts_of_pairs.items():
            for row in rows[first : first + 2]:
                row["hops"], row["tail"] = hops, 0
                if first not in self.spares:  # a path goes on through these, though it cannot end on them
                    is_end = self.site_number[site] == row["target"]
                    row["target"], row["most_load"] = row["source"] if is_end else self.site_number[site], 1
        return rows

    def places(self) -> Table:
        """Return the sites and links of each route, by half its number."""
        return as_words(self._places, len(self.site_number) + len(self._network.links))

    def trees(self) -> tuple[Table, Table]:
        """Return the `branches` of the routes on which a mode works, and each site's first."""
        longer: list[list[int]] = [[] for _ in self.sites]
        from_site: list[list[int]] = [[] for _ in self.site_number]
        for number in range(2, len(self.sites)):
            if self.modes(number) and number not in self.spares:
                head = self._head[number]
                (longer[head] if head else from_site[self.site_number[self.sites[number][0]]]).append(number)
        branches: list[list[int]] = []
        firsts = [0]
        for waiting in from_site:
            while waiting:
                if (number := waiting.pop()) < 0:
                    branches[~number][1] = len(branches)
                else:
                    waiting += ~len(branches), *longer[number]
                    branches.append([number, 0])
            firsts.append(len(branches))
        return np.array(branches, np.int32).reshape(-1, 2), np.array(firsts, np.int32)

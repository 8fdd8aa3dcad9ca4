"""Every sub-path of the routes, with the chain bound on the segments through it."""

from array import array
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property

from grooming.colouring.bulk import run_loop, zeros
from grooming.colouring.bulk.trie import build_trie
from grooming.model.colouring.reach import LAUNCHED, travel
from grooming_topologies.network import Network, Route, far_end, link_of

Ports = tuple[int, ...]
Turn = tuple[int, int]  # the ports by which a segment leaves one site and then the next

# Long, distinct routes have very many sub-paths. Leaving out the longer ones only weakens the bound.
_MOST_SUBPATHS = 1_500_000
_DEPTHS = (2**30, 16, 2)


def canonical(first: int, then: int) -> Turn:
    """Return the same turn for either direction."""
    return min((first, then), (far_end(then), far_end(first)))


class Subpaths:
    """A trie of the routes' sub-paths, in both directions. Number 0 is the empty one.

    `segments[s]` is a lower bound on the segments that carry a lightpath through sub-path s:
    ⌈its units / g⌉, and the sum over its extensions at either end, since a segment cannot fork.
    """

    def __init__(self, network: Network, g: int, traffic: Mapping[tuple[Route, int], int]) -> None:
        """`traffic` counts lightpaths by route and units."""
        self._port_count = 2 * len(network.links)
        table = network.hops([route for route, _ in traffic])
        loads = array("q", [units * count for (_, units), count in traffic.items()])
        # No two large lightpaths share a link.
        large = array("i", [count * (2 * units > g) for (_, units), count in traffic.items()])
        lengths = Counter(table.lengths.tolist())
        flat, longest = (table.ports.data, table.starts.data, loads, large), max(lengths, default=0)
        for depth in _DEPTHS:
            room = 1 + sum(count * hops * min(hops + 1, 2 * depth) for hops, count in lengths.items())
            if depth <= 2:
                room = min(room, 1 + sum(len(around) ** 2 for around in network.neighbours.values()))
            elif longest * min(longest, 2 * depth) > _MOST_SUBPATHS:
                continue  # the longest route alone has about so many
            else:
                room = min(room, _MOST_SUBPATHS)
            trie = zeros(room), zeros(room), zeros(room), zeros(room), zeros(room, "q"), zeros(room)
            scratch = zeros(2 << room.bit_length()), zeros(longest), zeros(room), zeros(room), zeros(room)
            if count := run_loop(build_trie, len(table.ports), flat, g, depth, trie, scratch):
                break
        self.complete = depth == _DEPTHS[0]
        self.hops, self.last_port, self.without_last, self.without_first, self.units, self.segments = (
            column[:count] for column in trie
        )
        self.last_port[0] = -1

    def of_length(self, hops: int) -> Iterator[tuple[int, Ports]]:
        """Yield the number and the ports of each sub-path of so many links, in one direction."""
        for number, length in enumerate(self.hops):
            if length == hops and (ports := self.forward_ports(number)):
                yield number, ports

    def segments_of_length(self, hops: int) -> dict[Ports, int]:
        """Return the segments of each sub-path of so many links, by its ports in one direction."""
        return {ports: self.segments[number] for number, ports in self.of_length(hops)}

    def ports(self, number: int) -> Ports:
        """Return a sub-path's ports."""
        backwards = []
        while number:
            backwards.append(self.last_port[number])
            number = self.without_last[number]
        return tuple(reversed(backwards))

    def forward_ports(self, number: int) -> Ports:
        """Return a sub-path's ports for one of its two directions, and nothing for the other."""
        ports = self.ports(number)
        return ports if ports[0] < far_end(ports[-1]) else ()

    def follow(self, number: int, port: int) -> int:
        """Return the longest known tail of a sub-path that goes on by a port."""
        while number and number * self._port_count + port not in self._child:
            number = self.without_first[number]
        return self._child.get(number * self._port_count + port, 0)

    def reversals(self) -> list[int]:
        """Return, for each sub-path, the same one in the other direction."""
        return [0, *(number + 1 if number % 2 else number - 1 for number in range(1, len(self.hops)))]

    def regenerations(self, network: Network, reach_km: float, reach_hops: int) -> list[int]:
        """Return the regenerators that each sub-path needs on its own."""
        signals, km = [LAUNCHED], [link.length_km or 0.0 for link in network.links]
        for head, port in zip(self.without_last[1:], self.last_port[1:], strict=True):
            signals.append(travel(signals[head], km[link_of(port)], reach_km, reach_hops))
        return [count for count, _, _ in signals]

    def stretches(self, regenerations: list[int]) -> list[int]:
        """Return the sub-paths that need a regenerator, but would not with a link less at either end."""
        shorter = zip(self.without_last, self.without_first, strict=True)
        return [
            number
            for number, (head, tail) in enumerate(shorter)
            if regenerations[number] and not regenerations[head] and not regenerations[tail]
        ]

    @cached_property
    def _child(self) -> dict[int, int]:
        pairs = enumerate(zip(self.without_last[1:], self.last_port[1:], strict=True), 1)
        return {head * self._port_count + port: number for number, (head, port) in pairs}

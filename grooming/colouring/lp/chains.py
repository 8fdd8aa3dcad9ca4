"""Chains of links: what one is, and listing all that a segment could be."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from grooming.colouring.subpaths import Ports, Subpaths, Turn, canonical
from grooming.colouring.task import Task
from grooming_topologies.network import Network, far_end, link_of

_WALKS = 150


class Chain(NamedTuple):
    """A run of links. `marks` has one for each site, or none if the costs needs none."""

    ports: Ports
    marks: tuple[int, ...] = ()
    closed: bool = False

    @property
    def is_cycle(self) -> bool:
        """Whether it is closed, or goes round and overlaps itself."""
        return self.closed or self.ports[0] in self.ports[1:]

    def reversed(self) -> "Chain":
        """Return an open chain in the other direction."""
        return Chain(tuple(map(far_end, self.ports[::-1])), self.marks[::-1])

    def either_way(self) -> "Chain":
        """Return the same chain for either direction. A cycle stays as it is."""
        return self if self.closed or self.ports[0] < far_end(self.ports[-1]) else self.reversed()


class Chains:
    """The ways through the turns that carry traffic."""

    def __init__(self, network: Network, turns: Iterable[Turn], *, roadm: bool) -> None:
        self._site_of = network.port_sites
        self._roadm = roadm
        self._onward: defaultdict[int, list[int]] = defaultdict(list)
        for first, then in turns:
            self._onward[first].append(then)
            self._onward[far_end(then)].append(far_end(first))

    def fewer_than(self, links: int) -> bool:
        """Return whether all the chains together have fewer links than this."""
        if self._estimate() > 3 * links:
            return False
        sizes = accumulate(len(ports) for ports, _ in self.all(list(self._onward)))
        return all(total < links for total in sizes)

    def all(self, first_ports: Iterable[int]) -> Iterator[tuple[Ports, bool]]:
        """Yield each chain in one direction, and whether its ends could be joined."""
        for first in first_ports:
            stack: list[tuple[Ports, set[int | str]]] = [((first,), {self._takes(first)})]
            while stack:
                ports, taken = stack.pop()
                if first < far_end(ports[-1]):
                    yield ports, first in self._onward[ports[-1]]
                stack += (
                    ((*ports, then), {*taken, self._takes(then)})
                    for then in self._open_to(first, ports[-1], taken)
                )

    def onward(self, ports: Ports) -> list[int]:
        """Return the ports by which a chain can go on."""
        return self._open_to(ports[0], ports[-1], set(map(self._takes, ports)))

    def _takes(self, port: int) -> int | str:
        """A wavelength uses a link once. With OADMs it also arrives at a site once."""
        return link_of(port) if self._roadm else self._site_of[far_end(port)]

    def _open_to(self, first: int, last: int, taken: set[int | str]) -> list[int]:
        if not self._roadm and self._site_of[far_end(last)] == self._site_of[first]:
            return []
        return [then for then in self._onward[last] if self._takes(then) not in taken]

    def _estimate(self) -> float:
        """Return about how many links all the chains have together, by Knuth's random probes."""
        starts = [port for port, onward in self._onward.items() if onward]
        rng, total = random.Random(0), 0.0
        for first in rng.choices(starts, k=_WALKS) if starts else ():
            last, taken, like_it = first, {self._takes(first)}, len(starts) / _WALKS / 2
            while options := self._open_to(first, last, taken):
                last, like_it = rng.choice(options), like_it * len(options)
                taken.add(self._takes(last))
                total += like_it * len(taken)
        return total


def chains_of(subpaths: Subpaths, task: Task, cut: Collection[Turn] = ()) -> Chains:
    """Return the chains for a task's traffic, which pass no turn that is `cut`."""
    turns = {canonical(*ports) for _, ports in subpaths.of_length(2)}
    return Chains(task.network, turns.difference(cut), roadm=task.settings.nodes == "roadm")

"""The hops of many routes as flat arrays, so that a pass over millions of them takes a moment."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

_NO_PORT = -1
_ROUTES_AT_ONCE = 2_000  # keeps the arrays in between within the processor's cache


class Hops(NamedTuple):
    """Route k leaves its sites by `ports[starts[k] : starts[k + 1]]`. `port_count` has one to spare.

    Where routes are counted, each has some `units` and lies in one of the `layers`, such as wavelengths.
    Layers are small numbers from 0, and all routes lie in layer 0 if none are given.
    """

    ports: NDArray[np.int32]
    starts: Numbers
    port_count: int

    @property
    def lengths(self) -> Numbers:
        """The number of hops on each route."""
        return self.starts[1:] - self.starts[:-1]

    def take(self, positions: Sequence[int] | Numbers) -> "Hops":
        """Return the hops of the routes at these positions, in that order."""
        chosen = np.asarray(positions, np.int64)
        firsts = self.starts[chosen]
        lengths = self.starts[chosen + 1] - firsts
        starts = _starts(lengths)
        places = (firsts - starts[:-1]).repeat(lengths)
        places += np.arange(starts[-1], dtype=np.int32)
        return Hops(self.ports[places], starts, self.port_count)

    def ends(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Return the port by which each route leaves its first site, and that by which it enters its last."""
        return self.ports[self.starts[:-1]], self.ports[self.starts[1:] - 1] ^ 1

    def broken(self) -> set[int]:
        """Return the positions of the routes that take a hop which is no link. These cannot be counted."""
        places = (self.ports == _NO_PORT).nonzero()[0]
        return set((self.starts.searchsorted(places, "right") - 1).tolist())

    def loads(self, units: Sequence[int], layers: Sequence[int] = ()) -> tuple[Numbers, Numbers, Numbers]:
        """Return the layer, the position and the load of each link in use, sorted in that order."""
        keys, loads = self._count(
            units, layers, self.port_count, lambda part: (part.ports >> 1, part.lengths)
        )
        return *np.divmod(keys, self.port_count), loads

    def turns(self, units: Sequence[int], layers: Sequence[int] = ()) -> tuple[Numbers, ...]:
        """Return the layer, the lesser port, the greater port and the load of each way through a site."""
        keys, loads = self._count(units, layers, self.port_count**2, Hops._turn_keys)
        rest, greater = np.divmod(keys, self.port_count)
        return *np.divmod(rest, self.port_count), greater, loads

    def _turn_keys(self) -> tuple[Numbers, Numbers]:
        passes = np.ones(len(self.ports), bool)
        passes[self.starts[1:] - 1] = False
        arriving, leaving = self.ports[passes] ^ 1, self.ports[1:][passes[:-1]]
        lesser = np.minimum(arriving, leaving).astype(np.int64)
        return lesser * self.port_count + np.maximum(arriving, leaving), self.lengths - 1

    def _count(
        self,
        units: Sequence[int],
        layers: Sequence[int],
        size: int,
        keys_of: Callable[["Hops"], tuple[NDArray[np.integer], Numbers]],
    ) -> tuple[Numbers, Numbers]:
        """Add up units by key. `keys_of` gives keys below `size`, and how many belong to each route."""
        weights = np.array(units, float)
        offsets = np.array(layers, np.int64) * size if layers else np.zeros(len(units), np.int64)
        order, parts = offsets.argsort(kind="stable"), []
        for first in range(0, len(order) or 1, _ROUTES_AT_ONCE):
            some = order[first : first + _ROUTES_AT_ONCE]
            keys, counts = keys_of(self.take(some))
            parts.append(_summed(keys + offsets[some].repeat(counts), weights[some].repeat(counts)))
        found, sums = _summed(*map(np.concatenate, zip(*parts, strict=True))) if parts[1:] else parts[0]
        return found, sums.astype(np.int64)


def hops_of(routes: Sequence[Sequence[str]], exits: Mapping[str, dict[str, int]]) -> Hops:
    """Return the hops of some routes, given each site's ports by the neighbour that they face."""
    sizes = np.fromiter(map(len, routes), np.int64, len(routes))
    parts = [np.zeros(0, np.int32)]
    for first in range(0, len(routes), _ROUTES_AT_ONCE):
        some = slice(first, first + _ROUTES_AT_ONCE)
        sites = list(chain.from_iterable(routes[some]))
        ways_out = map(exits.get, sites, repeat(dict[str, int]()))
        ports = np.fromiter(map(dict.get, ways_out, sites[1:], repeat(_NO_PORT)), np.int32)
        goes_on = np.ones(len(sites) + 1, bool)
        goes_on[sizes[some].cumsum()] = False
        parts.append(ports[goes_on[1:-1]])
    return Hops(np.concatenate(parts), _starts(np.maximum(sizes - 1, 0)), 1 + sum(map(len, exits.values())))


def _summed(keys: Numbers, weights: NDArray[np.floating]) -> tuple[Numbers, NDArray[np.floating]]:
    """Return the distinct keys in order, and the sum of the weights of each."""
    if keys.max(initial=0) < len(keys):  # then counting is quicker than sorting
        found = np.bincount(keys).nonzero()[0]
        return found, np.bincount(keys, weights)[found].astype(float)
    found, inverse = np.unique(keys, return_inverse=True)
    return found, np.bincount(inverse, weights).astype(float)


def _starts(lengths: Numbers) -> Numbers:
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts

"""A first loading, made by the search's own kernels run as plain Python, so that nothing is compiled."""

import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from grooming.equipment.kernels.loads import complete, load, write_best
from grooming.equipment.kernels.state import Tables
from grooming.equipment.legs import Ints
from grooming.equipment.loading import NOTHING, Loading, cheapest
from grooming.equipment.tables import empty_state, tables_for
from grooming.equipment.traffic import Traffic
from grooming_topologies.network import Switching

FORESIGHT = 0.5  # of a first loading; see `insert`
_MOST_ARCS = 2_000_000  # beyond which plain Python is too slow, and muxponders must do
_EVERY_ARCHITECTURE_UP_TO_ARCS = 100_000


def boarding_order(traffic: Traffic) -> Ints:
    """Return the circuits with the shortest routes first: the longer ones can then ride their trunks."""
    return np.lexsort((np.array(traffic.group), -np.array(traffic.sizes), traffic.steps)).astype(np.int32)


def constructed(traffic: Traffic, architectures: Sequence[Switching], starts: Sequence[Loading]) -> Loading:
    """Return the best of the starts, mended under the first architecture, or else a loading made afresh."""
    if starts:
        return cheapest(_mended(start, traffic, architectures[0]) for start in starts)
    tried = (
        len(architectures) if traffic.arcs <= _EVERY_ARCHITECTURE_UP_TO_ARCS else traffic.arcs <= _MOST_ARCS
    )
    return cheapest(_mended(NOTHING, traffic, each) for each in architectures[:tried])


def _mended(start: Loading, traffic: Traffic, switching: Switching) -> Loading:
    """Return a loading that keeps what holds of a start, and puts each other circuit where it costs least."""
    # A memory view gives Python's own numbers, which it handles much faster than NumPy's.
    arrays = tables_for(traffic, switching)
    t = Tables._make(part.data if isinstance(part, np.ndarray) else part for part in arrays)
    s = empty_state(traffic, t, switching, compiled=False)
    _plain(load)(s, t, start.rides.ravel().tolist(), defaultdict(int))
    _plain(complete)(s, t, boarding_order(traffic).tolist(), FORESIGHT)
    rides = np.zeros(4 * len(t.circuit_at), np.int32)
    written = _plain(write_best)(s, t, rides.data)
    return Loading(rides[:written].reshape(-1, 4).copy(), s.tally[0].best_cost)


def _plain(kernel: Any) -> Callable[..., Any]:
    """Return a kernel as plain Python, with all that it calls."""
    function: Callable[..., Any] = _plain_module(kernel.py_func.__module__)[kernel.py_func.__name__]
    return function


@cache
def _plain_module(module: str) -> dict[str, Any]:
    names = dict(vars(sys.modules[module]))
    for name, value in names.items():
        if source := getattr(value, "py_func", None):
            names[name] = (
                FunctionType(source.__code__, names) if source.__module__ == module else _plain(value)
            )
    return names

"""The two loops over every hop of the traffic that a first plan spends most time in, on flat arrays.

They are compiled only for heavy traffic, since loading the compiler takes longer than a small plan does.
"""

import gc
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")

HEAVY_FROM_HOPS = 500_000


def zeros(count: int, typecode: str = "i") -> memoryview:
    """Return 32-bit integers, or 64-bit ones for the typecode "q". Those never written take no memory."""
    return np.zeros(count, typecode).data


def run_loop(loop: Callable[..., Result], hops: int, *arguments: Any) -> Result:
    """Call one of this folder's loops, compiled if the traffic has so many hops that it pays."""
    if hops < HEAVY_FROM_HOPS:
        return loop(*arguments)
    from grooming.solving.compiler import compiling

    compiled: list[bool] = []
    with compiling(lambda: compiled.append(True)):
        found: Result = _compiled(loop)(*arguments)
    if compiled:
        gc.collect()  # the compiler's garbage holds the callers' frames, and all the traffic in them
    return found


@cache
def _compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    from grooming.solving.compiler import entry

    return entry(loop)

"""The two loops over every hop of the traffic that a first plan spends most time in, on flat arrays.

They are compiled only for heavy traffic, since loading the compiler takes longer than a small plan does.
"""

from array import array
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

Result = TypeVar("Result")

HEAVY_FROM_HOPS = 500_000


def zeros(count: int, typecode: str = "i") -> "array[int]":
    """Return an array of 32-bit integers, or of 64-bit ones for the typecode "q"."""
    return array(typecode, [0]) * count


def run_loop(loop: Callable[..., Result], hops: int, *arguments: Any) -> Result:
    """Call one of this folder's loops, compiled if the traffic has so many hops that it pays."""
    if hops < HEAVY_FROM_HOPS:
        return loop(*arguments)
    from grooming.solving.compiler import compiling

    with compiling():
        found: Result = _compiled(loop)(*arguments)
    return found


@cache
def _compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    from grooming.solving.compiler import entry

    return entry(loop)

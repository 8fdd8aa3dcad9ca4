"""Two things that numba lacks: counting bits, and passing a named tuple by reference."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import intrinsic

from grooming.solving.compiler import inlined, shortcuts

Fields = TypeVar("Fields")


def _count_bits(_context: Any, _word: Any) -> Any:
    return numba.int64(numba.int64), lambda _context, builder, _signature, words: builder.ctpop(*words)


count_bits: Callable[[int], int] = intrinsic(_count_bits)

# A tuple of arrays is otherwise copied into every call, which is slow both to compile and to run.
# The reference reads like the tuple, and lasts until the function that took it returns.
by_reference: Callable[[Fields], Fields] = (
    shortcuts.by_reference if shortcuts else inlined(lambda fields: fields)
)
# The same, and faster still, if its arrays are contiguous, of one or two dimensions, and only ever read or
# written an item at a time, by indexes from 0.
tables_by_reference: Callable[[Fields], Fields] = shortcuts.tables_by_reference if shortcuts else by_reference

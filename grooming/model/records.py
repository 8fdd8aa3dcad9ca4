"""Making very many frozen records at once."""

from collections import deque
from collections.abc import Iterable
from dataclasses import fields
from itertools import repeat
from typing import Any, TypeVar

Record = TypeVar("Record")


def from_columns(kind: type[Record], count: int, **columns: Iterable[Any]) -> list[Record]:
    """Return instances of a frozen dataclass with slots, given each field's values. Others get defaults.

    Such a class's own `__init__` takes three times as long, which is seconds on a large plan.
    """
    records = list(map(object.__new__, repeat(kind, count)))
    for field in fields(kind):  # type: ignore[arg-type]
        values = columns.get(field.name, repeat(field.default))
        deque(map(getattr(kind, field.name).__set__, records, values), maxlen=0)
    return records

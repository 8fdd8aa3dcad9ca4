"""More or less traffic, in the pattern of today's."""

import heapq
import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LIGHTPATHS

Rates = Callable[[Demand], Sequence[tuple[float, int]]]  # as `Engine.rates`

_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples, modulo 1, are spread as evenly as any


def grown(demands: Sequence[Demand], factor: float, rates: Rates) -> Sequence[Demand]:
    """Return demands for `factor` times the traffic, as more or fewer of the same lightpaths or circuits.

    Demands grow in proportion, and the total is right to within half a lightpath, both for demands
    in Gb/s and for those in units. A larger factor never lowers a count.
    """
    if factor == 1:
        return demands
    pieces = [piece for demand in demands for piece in _pieces(demand, rates)]
    if factor * sum(piece.count for piece in pieces) > MAX_LIGHTPATHS:
        raise InputError(
            f"a growth of {factor:g} asks for more than {MAX_LIGHTPATHS:,} in all, which is the limit"
        )
    whole, part = divmod(factor, 1)
    counts = [int(whole) * piece.count for piece in pieces]
    # Only g says what a unit is in Gb/s, and scenarios that differ in g must get the same traffic.
    for in_units in True, False:
        kind = [k for k, piece in enumerate(pieces) if (piece.gbps is None) == in_units]
        wanted = part * math.fsum(pieces[k].count * _size(pieces[k]) for k in kind)
        for k in _arrivals(pieces, kind):
            if wanted < _size(pieces[k]) / 2:
                break
            wanted -= _size(pieces[k])
            counts[k] += 1
    if not any(counts):
        raise InputError(f"a growth of {factor:g} leaves no traffic; 1 is today's, and 1.2 is 20% more")
    pieces = [replace(piece, count=n) for piece, n in zip(pieces, counts, strict=True) if n]
    return _renamed(pieces, {demand.id for demand in demands})


def _renamed(pieces: Sequence[Demand], known: Collection[str | None]) -> list[Demand]:
    """Pieces of one demand cannot share its id. Only those that others stay apart from need one.

    A `diverse_from` that names no `known` id is left for routing to refuse.
    """
    names: dict[str | None, list[str]] = {
        name: [] for piece in pieces for name in piece.diverse_from if name in known
    }
    ids = []
    for piece in pieces:
        siblings = names.get(piece.id)
        ids.append(None if siblings is None else f"{piece.id}{' (rest)' * len(siblings)}")
        if siblings is not None:
            siblings.append(str(ids[-1]))
    return [
        replace(
            piece,
            id=name,
            diverse_from=tuple(new for old in piece.diverse_from for new in names.get(old, [old])),
        )
        for piece, name in zip(pieces, ids, strict=True)
    ]


def _size(demand: Demand) -> float:
    return (demand.units or 1) if demand.gbps is None else demand.gbps


def _pieces(demand: Demand, rates: Rates) -> list[Demand]:
    """Cut a large rate as planning would, so that it can grow by less than all of itself."""
    rate = demand.gbps
    sizes = rates(demand) if rate else ()
    pieces = [
        replace(demand, gbps=gbps, count=each * demand.count, profit=demand.profit * gbps / rate)
        for gbps, each in sizes
        if rate
    ]
    return [piece for piece in pieces or [demand] if piece.count]


def _arrivals(demands: Sequence[Demand], positions: Sequence[int]) -> Iterator[int]:
    """Yield a demand's position for each of its count, at even intervals that start out of step."""

    def times(rank: int, k: int) -> Iterator[tuple[float, int, int]]:
        count, phase = demands[k].count, (0.5 + rank * _GOLDEN) % 1
        return (((n + phase) / count, rank, k) for n in range(count))

    # Sorted, so that every size and site gets its share whatever the order of the file's rows.
    ranked = sorted(positions, key=lambda k: (_size(demands[k]), demands[k].source, demands[k].target))
    return (k for _, _, k in heapq.merge(*(times(rank, k) for rank, k in enumerate(ranked))))

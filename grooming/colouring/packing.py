"""Packing segments onto as few wavelengths as the no-split rule allows.

This is graph colouring, so it is done greedily: in a few good orders, and then again and again
with the colour classes shuffled, which can never add a colour (Culberson's iterated greedy).
Evictions then try for a few colours less.
"""

import random
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, groupby
from operator import or_

from grooming.colouring.spectrum import OadmRule, lowest_outside
from grooming.colouring.task import Solution, Task
from grooming.model.colouring.segments import Segment
from grooming_topologies.network import far_end, link_of
from grooming_topologies.shapes import site_order

_MOST_ROUNDS = 100
_WORK = 300_000  # link visits, for each of the two stages
_MOVES_A_PIECE = 10


@dataclass(slots=True, eq=False)
class _Piece:
    """Segments that move together, with what they take up."""

    segments: list[Segment]
    links: list[int]
    turns: list[tuple[int, int]]  # at the sites where it could fork, as `OadmRule` takes them
    ends: list[int]
    live_on: int  # the wavelength of its live lightpaths, or 0
    barred: int = 0  # the colours that are reserved on any of its links


def colour(solution: Solution, *, quick: bool = False) -> Solution:
    """Return the solution on the fewest wavelengths found. Segments that share a link are never merged."""
    task = solution.task
    rule = OadmRule(task.network, task.settings)
    pieces = [_piece(task, run, rule) for run in runs(solution)]
    free = [piece for piece in pieces if not piece.live_on]
    # Colour c stands for wavelengths[c - 1]. Live ones come first, so that they fill before another is lit.
    lit = sorted({piece.live_on for piece in pieces} - {0})
    enough = len(pieces) + max(task.barred.values(), default=0).bit_length()
    wavelengths = lit + sorted(set(range(1, enough + 1)).difference(lit))
    barred = {
        link: sum((mask >> wavelength & 1) << colour for colour, wavelength in enumerate(wavelengths, 1))
        for link, mask in task.barred.items()
    }
    for piece in free if barred else ():
        piece.barred = reduce(or_, (barred.get(link, 0) for link in piece.links))
    greedy = partial(_greedy, rule, {piece: bisect(lit, piece.live_on) for piece in pieces if piece.live_on})
    least = max(_least(pieces, task.network.port_sites), len(lit))
    visits = 1 + sum(len(piece.links) for piece in pieces)

    orders = _first_orders(task, free)
    best = greedy(next(orders))
    for order in orders:
        if _highest(best) > least:
            best = min(best, greedy(order), key=_highest)
    rng, stale = random.Random(0), 0
    for _ in range(0 if quick else min(_MOST_ROUNDS, 2 * len(free), _WORK // visits)):
        if _highest(best) <= least or stale * visits > _WORK // 6:
            break
        found = greedy(_reshuffled(free, best, rng))
        stale = 0 if _highest(found) < _highest(best) else stale + 1
        best = min(found, best, key=_highest)
    # An eviction looks at every colour, so with many there is no time for enough of them.
    if not quick and not barred and _highest(best) > least and _highest(best) * visits < 3 * _WORK:
        best = _after_evictions(best, least, task.network.port_sites)
    return solution.recoloured(
        (segment, wavelengths[best[piece] - 1]) for piece in pieces for segment in piece.segments
    )


def runs(solution: Solution) -> Iterator[list[Segment]]:
    """Yield each segment alone or, where ADMs count, with those that share an ADM with it."""
    if not solution.task.weights.adms:
        yield from ([segment] for segment in solution.segments)
        return
    for _, segments in groupby(solution.segments, key=lambda segment: segment.wavelength):
        runs: list[tuple[set[str], list[Segment]]] = []
        for segment in segments:
            ends, run = {segment.sites[0], segment.sites[-1]}, [segment]
            for other in [other for other in runs if other[0] & ends]:
                runs.remove(other)
                ends, run = ends | other[0], other[1] + run
            runs.append((ends, run))
        yield from (run for _, run in runs)


def _piece(task: Task, run: list[Segment], rule: OadmRule) -> _Piece:
    network, may_fork = task.network, rule.others
    links: list[int] = []
    turns: list[tuple[int, int]] = []
    stopping = defaultdict(list)
    for segment in run:
        ports, lit = network.ports(segment.sites), network.links_on(segment.sites)
        links += lit
        turns += [turn for turn in zip(lit, ports[1:], strict=False) if may_fork[turn[1]]]
        for port in ports[0], far_end(ports[-1]):
            if may_fork[port]:
                stopping[network.port_sites[port]].append(port)
    turns += [(link_of(used[0]), used[1]) for used in stopping.values() if len(used) == 2]
    ends = [used[0] for used in stopping.values() if len(used) == 1]
    live = task.live and any(path.id in task.live for segment in run for path in segment.lightpaths)
    return _Piece(run, links, turns, ends, run[0].wavelength if live else 0)


def _least(pieces: Sequence[_Piece], site_of: Sequence[str]) -> int:
    """Return a number of wavelengths that the pieces need at their busiest link or site."""
    links = Counter(chain.from_iterable(piece.links for piece in pieces))
    sides = Counter(site_of[port] for piece in pieces for port in piece.ends)
    for (_, port), count in Counter(chain.from_iterable(piece.turns for piece in pieces)).items():
        sides[site_of[port]] += 2 * count
    return max([0, *links.values(), *((count + 1) // 2 for count in sides.values())])


def _first_orders(task: Task, pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    yield sorted(pieces, key=lambda piece: -len(piece.links))
    # The solution's own order keeps to its number of wavelengths.
    yield pieces
    # On a path, left to right is exact.
    order = site_order(task.network).__getitem__
    yield sorted(pieces, key=lambda piece: min(min(map(order, part.sites)) for part in piece.segments))


def _reshuffled(pieces: list[_Piece], colours: dict[_Piece, int], rng: random.Random) -> list[_Piece]:
    classes = defaultdict(list)
    for piece in pieces:
        classes[colours[piece]].append(piece)
    order = [classes[number] for number in sorted(classes, reverse=True)]
    if rng.random() < 0.5:
        rng.shuffle(order)
    return [piece for members in order for piece in rng.sample(members, len(members))]


def _greedy(rule: OadmRule, live: dict[_Piece, int], order: list[_Piece]) -> dict[_Piece, int]:
    lit, colours = [0] * (len(rule.others) // 2), {}
    for piece in *live, *order:
        blocked = piece.barred | rule.forks(lit, piece.turns, piece.ends)
        for link in piece.links:
            blocked |= lit[link]
        colours[piece] = live.get(piece) or lowest_outside(blocked)
        bit = 1 << colours[piece]
        for link in piece.links:
            lit[link] |= bit
    return colours


def _after_evictions(colours: dict[_Piece, int], least: int, site_of: Sequence[str]) -> dict[_Piece, int]:
    sides: list[dict[Hashable, int]] = [
        {
            **dict.fromkeys(piece.links, 2),
            **{site_of[port]: 2 for _, port in piece.turns},
            **{site_of[port]: 1 for port in piece.ends},
        }
        for piece in colours
    ]
    live = {number for number, piece in enumerate(colours) if piece.live_on}
    return dict(zip(colours, fewer_colours(sides, list(colours.values()), live, least, _WORK), strict=True))


def _highest(colours: dict[_Piece, int]) -> int:
    return max(colours.values(), default=0)


def fewer_colours(
    sides: Sequence[Mapping[Hashable, int]], colours: list[int], fixed: set[int], least: int, work: int
) -> list[int]:
    """Return a colour for each piece, the highest no higher than before, in about `work` visits to places.

    This is a tabu search that clears the highest colour. A piece takes one or both sides of some places,
    and on one colour each place has two sides to give.
    """
    holders: defaultdict[Hashable, dict[int, list[int]]] = defaultdict(dict)  # by place, then colour
    now, rng = list(colours), random.Random(0)

    def move(piece: int, colour: int) -> None:
        for place in sides[piece]:
            if piece in (before := holders[place].get(now[piece], [])):
                before.remove(piece)
            holders[place].setdefault(colour, []).append(piece)
        now[piece] = colour

    def in_the_way(piece: int, colour: int) -> set[int]:
        found: set[int] = set()
        for place, need in sides[piece].items():
            if others := holders[place].get(colour):
                if need == 2 or sides[others[0]][place] == 2:
                    found.update(others)
                elif len(others) == 2:
                    found.add(rng.choice(others))
        return found

    for piece, colour in enumerate(colours):
        move(piece, colour)
    barred_until: dict[tuple[int, int], int] = {}
    waiting: list[int] = []
    for step in range(_MOVES_A_PIECE * len(sides)):
        if not waiting:
            colours, highest = list(now), max(now)
            if highest <= least:
                break
            waiting = [piece for piece, colour in enumerate(now) if colour == highest]
        piece = rng.choice(waiting)
        if (work := work - highest * len(sides[piece])) < 0:
            break
        allowed = (colour for colour in range(1, highest) if barred_until.get((piece, colour), 0) <= step)
        options = [(c, evicted) for c in allowed if (evicted := in_the_way(piece, c)).isdisjoint(fixed)]
        if options:
            colour, evicted = min(options, key=lambda option: len(option[1]) + rng.random())
            for other in sorted(evicted):
                move(other, highest)
                waiting.append(other)
                barred_until[other, colour] = step + 2 + rng.randrange(5)
            move(piece, colour)
            waiting.remove(piece)
    return colours if waiting else now

"""Keeping a plan that overflows its grid to few extra fibre pairs, by moving whole segments.

An extra pair is barred on one link after another, while ejection chains find room for every segment.
What other pairs cannot hold of a crowded link or site goes on this, in segments whose links it lights.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.colouring.rwa.chains import EjectionSearch
from grooming.colouring.rwa.kernels.state import BARRED
from grooming.colouring.rwa.pieces import Layout, Pieces
from grooming.colouring.task import Solution
from grooming.model.grid import CHANNELS
from grooming.solving.allowance import Allowance
from grooming.solving.workers import Workers

LinkSet = NDArray[np.bool_]


class FibreParams(NamedTuple):
    """How the time is spent. Shares are of what is left when a step starts."""

    fewer_wavelengths: float = 0.3
    each_try: float = 0.1
    most_failures: int = 12  # in one attempt

    # How many sets of links are grown, and how that work is counted.
    seeds: int = 40
    seconds_a_step: float = 1e-4
    seconds_an_entry: float = 1e-8


PARAMS = FibreParams()


def on_fewer_pairs(solution: Solution, workers: Workers, clock: Allowance) -> Solution:
    """Return the same segments on fewer wavelengths, and then on fewer extra pairs, if that is found."""
    channels = CHANNELS[solution.task.settings.grid]
    pieces = Pieces(solution, reroute=False)
    search = EjectionSearch(pieces, workers)
    layout = pieces.layout(sorted({path.wavelength for path in solution.carried}))
    least = int(np.ceil(pieces.usage(layout).sum(axis=0) / pieces.room).max())
    layout = search.fewest(layout, max(channels, least), clock.part(PARAMS.fewer_wavelengths))
    pairs = (layout.wavelengths - 1) // channels
    for pair in range(pairs.max(), 0, -1):
        if clock.left and pair in pairs:
            layout = _darkened(pieces, search, layout, np.flatnonzero(pairs == pair), clock.part(pair**-0.5))
    found = pieces.solution(layout)
    better = (extra_pairs(found), found.score) < (extra_pairs(solution), solution.score)
    return found if better and found.score[:3] <= solution.score[:3] else solution


def extra_pairs(solution: Solution) -> int:
    """Return the fibre pairs that are lit on all links, besides the first of each."""
    channels, links_on = CHANNELS[solution.task.settings.grid], solution.task.network.links_on
    beyond = (segment for segment in solution.segments if segment.wavelength > channels)
    return len({((s.wavelength - 1) // channels, link) for s in beyond for link in links_on(s.sites)})


def _darkened(
    pieces: Pieces, search: EjectionSearch, start: Layout, rows: NDArray[np.intp], clock: Allowance
) -> Layout:
    """Return the layout with the rows of one pair barred on as many links as can do without them."""
    live = np.asarray(pieces.live[start.holder[rows, : pieces.links]].any(axis=0))

    def attempt(last: LinkSet, clock: Allowance) -> Layout:
        layout, needed, failures = start, live.copy(), 0
        links = Excess(pieces, layout, rows).dispensable(needed, last, clock)
        stride = len(links)
        while links and clock.left and failures < PARAMS.most_failures:
            found = search.fit(layout.barring(rows, links[:stride]), clock.part(PARAMS.each_try))
            if not len(found.waiting):
                layout, links = found, links[stride:]
            elif min(stride, len(links)) > 1:
                stride = min(stride, len(links)) // 2
            else:
                needed[links[0]], failures = True, failures + 1
                links = Excess(pieces, layout, rows).dispensable(needed, last, clock)
        return layout

    # Neither is always better: to take links away from all, or to grow a set and take away the rest.
    shrunk = attempt(live, clock.part(0.5))
    grown = attempt(Excess(pieces, start, rows).enough_links(live, clock.part(0.5)), clock)
    return min(shrunk, grown, key=lambda each: (each.holder[rows, : pieces.links] > BARRED).any(axis=0).sum())


class Excess:
    """What a layout's other rows cannot hold, if these `rows` are one pair's."""

    def __init__(self, pieces: Pieces, layout: Layout, rows: NDArray[np.intp]) -> None:
        usage, links = pieces.usage(layout), pieces.links
        others = np.delete(layout.holder[:, :links], rows, axis=0)
        room, self._load = pieces.room * len(others), usage.sum(axis=0)
        room[:links] = (others != BARRED).sum(axis=0)
        crowded = np.flatnonzero(self._load > room)
        self._excess = (self._load - room)[crowded]
        usage = usage[np.flatnonzero(usage[:, crowded].sum(axis=1))]
        self._takes, self._on_link = usage[:, crowded].T.tocsr(), usage[:, :links]
        self._dark = (layout.holder[rows, :links] == BARRED).all(axis=0)
        self._step_seconds = PARAMS.seconds_a_step + PARAMS.seconds_an_entry * usage.nnz

    def enough_links(self, lit: LinkSet, clock: Allowance) -> LinkSet:
        """Return few links that hold the excess, with those `lit`: the best grown from a short segment."""
        best = lit if not len(self._excess) else np.ones_like(lit)
        for piece in np.argsort(self._on_link @ (~lit).astype(int), kind="stable")[: PARAMS.seeds]:
            links = lit.copy()
            while clock.left and links.sum() < best.sum():
                clock.charge(self._step_seconds)
                start, stop = self._on_link.indptr[piece : piece + 2]
                links[self._on_link.indices[start:stop]] = True
                new = self._on_link @ (~links).astype(int)
                short = self._takes @ (new == 0).astype(int) < self._excess
                if not short.any():
                    best = min(best, links, key=np.count_nonzero)
                    break
                piece = np.argmax((short.astype(int) @ self._takes) * (new > 0) / np.maximum(new, 1))
        return best

    def dispensable(self, needed: LinkSet, last: LinkSet, clock: Allowance) -> list[int]:
        """Return links that could all do without the pair, the easiest first, and those in `last` last."""
        dark, order = self._dark.copy(), list[int]()
        while clock.left:
            helping = self._takes * (self._on_link @ dark == 0)
            lost, spare = (helping @ self._on_link).toarray(), helping.sum(axis=1) - self._excess
            clock.charge(3 * self._step_seconds + PARAMS.seconds_an_entry * lost.size)
            possible = np.flatnonzero(~dark & ~needed & (lost <= spare[:, None]).all(axis=0))
            if not len(possible):
                break
            loss = (lost[:, possible] / (spare[:, None] + 1)).sum(axis=0)
            ranked = possible[np.lexsort((self._load[possible], loss, last[possible]))]
            ranked = ranked[: max(1, np.count_nonzero((loss == 0) & ~last[possible]))]
            dark[ranked] = True
            order += ranked.tolist()
        return order

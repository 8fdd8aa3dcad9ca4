"""A solution's segments as pieces of the ejection search, and back."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from grooming.colouring.kernels.state import Floats, Ints, Records
from grooming.colouring.packing import runs
from grooming.colouring.rwa.kernels.state import BARRED, EMPTY, NO_SIDES, PIECE, WAITING, Graph
from grooming.colouring.rwa.mesh import Mesh
from grooming.colouring.task import Solution, moved
from grooming_topologies.demands import Lightpath
from grooming_topologies.network import Route

FIRST = BARRED + 1  # the number of the first real piece
_MOST_SITES_TO_ROUTE = 3_000  # finding routes takes a table of every pair


@dataclass(frozen=True)
class Layout:
    """The piece in each cell of each row, the wavelength of each row, and each piece's row and penalty."""

    holder: Ints
    wavelengths: Ints
    row: Ints
    penalty: Floats

    @property
    def waiting(self) -> Ints:
        """The pieces that have no wavelength."""
        return FIRST + np.flatnonzero(self.row[FIRST:] == WAITING).astype(np.int32)

    def without(self, rows: NDArray[np.intp]) -> "Layout":
        """Return the layout less some rows, whose pieces wait."""
        kept = np.setdiff1d(np.arange(len(self.holder)), rows)
        renumbered = np.full(len(self.holder) + 1, WAITING, np.int32)
        renumbered[kept] = np.arange(len(kept))
        return Layout(self.holder[kept], self.wavelengths[kept], renumbered[self.row], self.penalty)

    def barring(self, rows: NDArray[np.intp], links: Sequence[int]) -> "Layout":
        """Return the layout with some links barred on some rows. The pieces that were there wait."""
        ejected = np.setdiff1d(self.holder[rows[:, None], links], [EMPTY, BARRED])
        holder, row = np.where(np.isin(self.holder, ejected), EMPTY, self.holder), self.row.copy()
        holder[rows[:, None], links], row[ejected] = BARRED, WAITING
        return replace(self, holder=holder, row=row)


class Pieces:
    """The segments of a solution.

    With `reroute`, each lightpath that is left out is a piece too, and a piece whose lightpaths all run end
    to end may take any route that they all may. Those that are `free` may take any within the stretch.
    """

    def __init__(self, solution: Solution, *, reroute: bool, free: Collection[str] = ()) -> None:
        self._solution, self._task = solution, solution.task
        task, self.mesh = solution.task, Mesh(solution.task)
        self.links = len(task.network.links)
        forks = (self.mesh.degree > 2) & (task.settings.nodes == "oadm")
        self._sides = np.where(forks, self.links + 2 * (np.cumsum(forks) - 1), NO_SIDES).astype(np.int32)
        self.cells = self.links + 2 * int(forks.sum())
        self.room = np.repeat([1, 2], [self.links, forks.sum()])  # of each link and such site, on one row

        parts = [([p for s in run for p in s.lightpaths], [s.sites for s in run]) for run in runs(solution)]
        parts += [([path], [path.route]) for path in solution.left_out if reroute]
        self._members = [paths for paths, _ in parts]
        self._claims = [self._claims_of(chains) for _, chains in parts]
        self.live = np.zeros(FIRST + len(parts), bool)
        self.live[FIRST:] = [any(path.id in task.live for path in paths) for paths in self._members]
        shortest = {path.id: path.route for path in task.lightpaths}
        records = np.zeros(FIRST + len(parts), PIECE)
        options: list[list[int]] = []
        for piece, (paths, claims) in enumerate(zip(self._members, self._claims, strict=True), FIRST):
            route, first, longest = paths[0].route, len(options), 0.0
            if not reroute or self.live[piece] or any(_forwards(p.route, route) != route for p in paths):
                options.append(claims)
            elif len(forks) <= _MOST_SITES_TO_ROUTE and all(path.id in free for path in paths):
                longest = self.mesh.longest(shortest[paths[0].id])
            else:
                options += [self._claims_of([each]) for each in self._shared_routes(paths)]
            ends = self.mesh.number[route[0]], self.mesh.number[route[-1]]
            records[piece] = first, len(options) - first, *ends, longest
        self.graph = self._graph(records, options)

    def layout(self, wavelengths: Sequence[int]) -> Layout:
        """Return the solution on these wavelengths. A piece on any other waits."""
        row_of = {wavelength: row for row, wavelength in enumerate(wavelengths)}
        holder = np.full((len(wavelengths), self.cells), EMPTY, np.int32)
        for link, mask in self._task.barred.items():
            holder[[bool(mask >> wavelength & 1) for wavelength in wavelengths], link] = BARRED
        rows = [row_of.get(paths[0].wavelength, WAITING) for paths in self._members]
        for piece, (row, claims) in enumerate(zip(rows, self._claims, strict=True), FIRST):
            for claim in claims if row != WAITING else ():
                holder[row, claim if claim >= 0 else ~claim + (holder[row, ~claim] != EMPTY)] = piece
        every = np.array([WAITING] * FIRST + rows, np.int32)
        return Layout(holder, np.array(wavelengths, np.int32), every, np.where(self.live, math.inf, 0.0))

    def usage(self, layout: Layout) -> csr_array:
        """Return what each piece takes of each link, and then of each site that has sides."""
        rows, cells = np.nonzero(layout.holder > BARRED)
        places = np.where(cells < self.links, cells, (cells + self.links) // 2)
        shape = len(layout.row), len(self.room)
        return csr_array((np.ones(len(rows), int), (layout.holder[rows, cells], places)), shape)

    def solution(self, layout: Layout) -> Solution:
        """Return the solution that a layout stands for."""
        now: dict[str, Lightpath] = {}
        for piece, paths in enumerate(self._members, FIRST):
            row, record, route = layout.row[piece], self.graph.pieces[piece], None
            if row != WAITING and record["options"] != 1:
                route = self._route(
                    paths[0].route[0], np.flatnonzero(layout.holder[row, : self.links] == piece)
                )
            for path in paths:
                wavelength = 0 if row == WAITING else int(layout.wavelengths[row])
                now[path.id] = moved(path, wavelength, route and _forwards(route, path.route))
        lightpaths = [now.get(path.id, path) for path in self._solution.lightpaths]
        return replace(self._solution, lightpaths=lightpaths, traced=None)

    def _shared_routes(self, paths: Sequence[Lightpath]) -> list[Route]:
        """Return the routes that are listed for all of some lightpaths, their present one first."""
        route = paths[0].route
        lists = [[_forwards(each, route) for each in self._task.routes_of(path)] for path in paths]
        return list(dict.fromkeys([route, *(r for r in lists[0] if all(r in others for others in lists))]))

    def _claims_of(self, chains: Sequence[Route]) -> list[int]:
        network = self._task.network
        claims = [link for sites in chains for link in network.links_on(sites)]
        if self.cells == self.links:
            return claims
        used = Counter(self._sides[self.mesh.ends[claims]].ravel().tolist())
        used.pop(NO_SIDES, 0)
        both = [cell for side, links in used.items() if links == 2 for cell in (side, side + 1)]
        return [*claims, *both, *(~side for side, links in used.items() if links == 1)]

    def _route(self, source: str, links: NDArray[np.intp]) -> Route:
        left = [self._task.network.links[link] for link in links]
        route = [source]
        while left:
            link = next(link for link in left if route[-1] in (link.source, link.target))
            left.remove(link)
            route.append(link.target if link.source == route[-1] else link.source)
        return tuple(route)

    def _graph(self, records: Records, options: Sequence[Sequence[int]]) -> Graph:
        mesh = self.mesh
        ports = np.argsort(mesh.port_sites, kind="stable").astype(np.int32)
        any_free = (records["options"][FIRST:] == 0).any()
        return Graph(
            arc_start=np.concatenate([[0], np.cumsum(mesh.degree)]).astype(np.int32),
            arc_link=ports // 2,
            arc_head=mesh.port_sites[ports ^ 1],
            sides=self._sides,
            length=mesh.length,
            length_to=mesh.distances(mesh.length) if any_free else np.zeros((0, 0)),
            pieces=records,
            claim_start=np.cumsum([0, *map(len, options)]).astype(np.int32),
            claims=np.fromiter(chain.from_iterable(options), np.int32),
        )


def _forwards(route: Route, like: Route) -> Route:
    """Return a route in the direction of another between the same sites."""
    return route if route[0] == like[0] else route[::-1]

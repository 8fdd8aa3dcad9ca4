"""What the ejection search works on.

A piece is a segment, which moves as a whole. On each wavelength, a cell holds at most one piece. Each link
is a cell, and so is each of the two sides of an OADM site where a wavelength could fork. A claim is a
cell's number or, for a piece that ends at such a site and takes either side, ~ that of the first side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.colouring.kernels.state import Floats, Ints, Records, record

EMPTY = 0  # in a cell: the piece that weighs nothing
BARRED = 1  # and one that cannot be ejected
WAITING = -1  # the row of a piece that has no wavelength
NO_SIDES = -1
LEAST_WEIGHT = 1.0

# A piece has `options` listed routes. With none, it finds its own, of no more than `longest`.
PIECE = record(first_option="i4", options="i4", source="i4", target="i4", longest="f8")


class Graph(NamedTuple):
    """The network and the pieces, which no move changes. The arcs of a site are those that leave it."""

    arc_start: Ints  # by site
    arc_link: Ints
    arc_head: Ints
    sides: Ints  # by site: the cell of its first side, or NO_SIDES
    length: Floats  # by link
    length_to: Floats  # by target, then site
    pieces: Records
    claim_start: Ints  # by option
    claims: Ints


class Prices(NamedTuple):
    """What it costs to take each cell, and the least that a route costs."""

    cell: Floats
    to: Floats  # by target, then site
    least: Floats  # by piece


class State(NamedTuple):
    """Where each piece is. Rows stand for wavelengths."""

    holder: Ints  # by row, then cell
    row: Ints  # by piece, as are the next two
    penalty: Floats  # grows each time that the piece is placed
    weight: Floats  # what ejecting it costs: its penalty, less the price of its detour
    waiting: Ints


class Scratch(NamedTuple):
    """Room for one move. `counts` holds the numbers named below."""

    counts: NDArray[np.int64]
    cost: Floats  # by site, as are the next four
    length: Floats
    before: Ints
    link: Ints
    visit: NDArray[np.int64]
    heap_key: Floats
    heap_site: Ints
    counted: NDArray[np.int64]  # by piece
    trial: Ints  # claims
    chosen: Ints


RANDOM, WORK, STAMP, QUEUED = range(4)

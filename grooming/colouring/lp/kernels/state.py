"""The arrays that the segment LP works on.

A *chain* is a run of links with a mark at each of its sites. A *pattern* is a chain with a way to fill it:
a column of the LP. Rows come in three blocks: demands, counts of segments, and ADM sides (one for each port).
"""

import math
from typing import NamedTuple

from grooming.colouring.kernels.state import Floats, Ints, Records, Words, record

ADM, REGENERATOR = 1, 2  # the bits of a mark. Where ADMs are free, every site has one.
DEMAND, COUNT = 1, 2  # the bits that say which kinds of row have a price

# A chain's ports and marks are at [start, start + links], with no port at its last site.
CHAIN = record(start="i4", links="i4", closed="i4", rest="i4", cost="f8")
# The trie of sub-paths. Its rows are rows_at[first_row:stop_row]; `shorter` is the next tail that has any.
SUBPATH = record(
    hops="i4",
    port="i4",
    child="i4",
    sibling="i4",
    without_first="i4",
    without_last="i4",
    first_row="i4",
    stop_row="i4",
    shorter="i4",
    priced="i2",  # the kinds of priced row on it, or on any sub-path that starts with it
    priced_beyond="i2",  # the same, without its own
)
PLACE = record(
    port="i4",  # by which the chain leaves this site
    mark="i4",
    tail="i4",  # the longest sub-path that ends here
    since="i4",  # the position of the last regenerator before here
    earliest="i4",  # the first position from which a lightpath gets here within reach
    regenerators="i4",
    intervals="i4",  # how many end here or before
    km="f8",
    cost="f8",  # of all before this site
    paid="f8",  # and with this site's own equipment
)
INTERVAL = record(start="i4", end="i4", row="i4", subpath="i4")
ARC = record(
    start="i4", end="i4", row="i4", subpath="i4", room="i8", flow="i8", profit="i8", share="f8", price="f8"
)
NODE = record(arc="i4", forward="i4", idle="i8", gain="i8")
PATTERN = record(start="i4", stop="i4", chain="i4", cost="f8", amount="f8", stiffness="f8")
ENTRY = record(row="i4", weight="f4")
PROGRESS = record(patterns="i8", entries="i8", cursor="i8")

# Packing a cycle is no flow problem. Its laps laid end to end are, and earn at least as much.
LAPS = 6


class Costs(NamedTuple):
    """What a chain pays for. With no reach, a turn's price includes its regenerator.

    If only regenerators have a price, a chain needs those of one signal that runs all of it. If anything
    else has one too, regenerators are `marked`: each chain says where they stand.
    """

    link: float = 0.0
    turn: float = 0.0
    regenerator: float = 0.0
    adm: float = 0.0
    reach_km: float = math.inf
    reach_hops: int = 1
    marked: bool = False


class Layout(NamedTuple):
    """One chain, site by site, with the rows that lie on it in order of their ends."""

    places: Records
    intervals: Records


class Pricing(NamedTuple):
    """The network, the LP's rows, its chains, and room to price one of them."""

    g: int
    costs: Costs
    km: Floats  # by link
    port_start: Ints  # site v has ports ports_at[port_start[v] : port_start[v + 1]]
    ports_at: Ints
    site_of: Ints  # by port
    subpaths: Records
    by_port: Ints  # the sub-paths of one link
    rows_at: Ints
    first_count: int  # of the rows
    first_side: int
    units: Ints  # of each lightpath, by demand row
    choices: Ints  # by demand row: 1 if it has several routes, else 0
    need: Floats  # by row
    price: Floats
    chains: Records
    ports: Ints
    marks: Ints
    layout: Layout
    arcs: Records
    nodes: Records
    counted: Ints  # the count and ADM rows of the chain in hand
    work: Words  # one counter


class Master(NamedTuple):
    """The patterns in use. A row's price is its centre, plus its step times what it still lacks, or 0."""

    progress: Records  # one record
    patterns: Records
    entries: Records
    ways: Ints  # by entry: the sub-path that its lightpaths take
    step: Floats  # by row
    centre: Floats
    unclipped: Floats  # the price, before it is raised to 0
    entry_of: Ints  # by row: its latest entry
    order: Ints  # in which to price the chains
    whole: bool  # whether patterns must be real ones, which split no lightpath and take one route of each

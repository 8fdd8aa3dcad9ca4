"""The tables that the search reads, those that it changes, and the journal by which it undoes a move.

Row 0 of a table stands for none. A route and its reverse have the numbers 2k and 2k + 1. Channel c has
the ends 2c and 2c + 1, and its route leads from the first to the second. Sizes are in bits a second,
and widths in steps of spectrum.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grooming.solving.compiler import inlined, kernel

Table = NDArray[Any]
Row = Any  # one record of a table, which reads and writes the table itself

PASSIVE, NONE, ADM, OTN = range(4)  # what a site may do, as in SWITCHING_LEVELS
GAP = -1  # stands for the next ride of a circuit while that is taken out
# How `careful` an insertion is. Each later way is tried only when the one before has failed.
BY_LOAD, BY_FREQUENCY, FROM_SCRATCH = range(3)
SEVERAL = -1  # stands for the partner of an end that hands circuits to more than one


def _record(whole: str = "", long: str = "", real: str = "") -> np.dtype[Any]:
    """Return a record type with these fields. It fills whole words, which the journal copies."""
    kinds = (long, np.int64), (real, np.float64), (whole, np.int32)
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype(fields + [("unused", np.int32)] * (len(whole.split()) % 2), align=True)


# `rate` is the price of a bit a second on a full channel.
# `head` lacks the last link and `tail` the first. The modes that work on it are a range of `options`.
ROUTE = _record(
    "source target last_link hops head tail first_option last_option tracked", "most_load", "km rate"
)
# A mode as one range of routes sees it, the cheapest first. `step` is its price above that of the mode
# which carries up to `below`. `clients` has a bit for each kind of client that it takes.
OPTION = _record("mode width slots on_card in_router", "capacity below clients", "price step")
# `limit_km` is 0 unless any route will do, and `detour_km` is 0 unless one will do for want of fibre.
# An SNCP spare `shares_ports` with its partner. With cards, both end on `one_card`, which must switch.
DEMAND = _record(
    "source target rate lit partner shares_ports one_card first_choice last_choice first_tie last_tie",
    "size client",
    "port_price limit_km detour_km profit",
)
# Only a `tracked` link has a price or a limit. Pairs beyond those `offered` are lit only for want of room.
# `reserved` is the highest pair that holds anything already.
FIBRE = _record("source target tracked first_pair most_pairs offered reserved", real="price")
CARD_KIND = _record("slots line_ports switches regenerates first_rule last_rule", real="price")
# Client ports of the `rates`, which has a bit for each, can have at most so many cages.
CAGE_RULE = _record("cages", "rates")
SITE_RULE = _record("level free_slots")
LIT = _record("route option first_card last_card first_level last_level")


class Problem(NamedTuple):
    """What no move changes. A set of *places* has a bit for each site, and then one for each link."""

    routes: Table
    places: Table  # of each route, by half its number
    branches: Table  # rows of a route and the row after all that extend it: each site's routes as a tree
    first_branch: Table  # by site
    km_between: Table
    options: Table
    starts: Table  # by mode, the steps at which its channel may start, as bits
    demands: Table  # by circuit
    choices: Table  # the routes that circuits may take
    ties: Table  # the circuits that others stay apart from
    fibres: Table  # by link
    shared_risk: Table  # by link, the places that one failure cuts with it
    site_rules: Table
    card_kinds: Table  # those on sale, and then one for what is free on each installed card
    card_modes: Table  # whether each kind takes each mode
    cage_rules: Table
    port_prices: Table  # by rate
    shelf_prices: Table  # by slots
    installed: Table  # the site of each installed card
    lit: Table  # the channels in service
    kinds_on_sale: int
    most_line_ports: int
    has_cards: bool  # or optics in routers, so that it matters where a channel ends
    limits_clients: bool  # whether any mode does
    sites_apart: bool  # whether tied circuits may share no site
    needs_port: int  # the kinds of client that may not hold an optic
    by_load: bool  # whether spectrum is only counted, and channels have no frequency
    band: int  # the steps of a pair, or as many as can be used if it is only counted
    narrowest: int
    switching_price: float
    least_channel_price: float
    least_capacity: int  # of the cheapest mode
    rate_per_km: float  # about what it costs to carry one bit a second
    shortage_penalty: float  # for a detour, or a fibre pair that is not offered
    overload_penalty: float  # for each step on such a pair, if spectrum is only counted
    budget: float


# `price` is real money, and `penalty` is not. `slack` is the worth of the room that is bought but unused.
TALLY = _record(
    "channels rides cards spare_channel spare_ride spare_card left_out failed",
    real="price penalty slack lost_profit",
)
# `route` is 0 for a circuit on a route of the search's own. `left_out` is its place in that list.
CIRCUIT = _record("first_ride route left_out detours")
# A circuit's stay on a channel, which it enters at `end`. `next` is on the same channel.
RIDE = _record("circuit end before after next", "size")
CHANNEL = _record(
    "route first_ride circuits option first_option last_option lit next start wanted_start width slots",
    "load most_load clients",
    "price slack",
)
# An end is a `twin` of its partner if both carry the same circuits, which saves about `saving`.
END = _record("site route level partner twin card next_at_site next_on_card", real="saving")
CARD = _record("site kind installed ends first_end next", real="price slack")
SITE = _record("first_end first_card slots")
# `next_price` is about what one more channel adds on the link, and `lit_pairs` were lit before.
LINK = _record("pairs lit_pairs load", real="penalty next_price")
PAIR = _record("users")
ENTRY = _record("number")

# What a thread knows of its present move. Its `number` marks the rows that it has seen, and `search` those
# that one search for a path has. A move may bar or favour some things, so that it finds something new.
# `worth` is the price of a unit of lost profit, and `scarcity` a made-up price on each step of spectrum.
# `greed` steers a search for a path towards its target. `owed` is what the waiting bundles must still cost.
MOVE = _record(
    "pieces bundles trail labels waiting last_label changed_channels changed_cards barred_route "
    "barred_kind barred_link favoured_link favoured_site other_favoured_site may_leave_out careful "
    "parts_twins least_care loading",
    "number search random salt work last_work first_work_to_keep last_work_for_long_routes journal "
    "bundle_limit",
    "temperature expected_fill smoothing worth true_worth total_to_beat noise scarcity greed "
    "owed best_total least_new_channel",
)
# A part of a circuit that was taken out, between the rides `before` and `after`.
PIECE = _record("circuit before after backward next")
# Pieces that are put back together, between the ends `before` and `after`. With a `route`, they keep to it.
BUNDLE = _record(
    "first_piece source target before after route first_choice last_choice free sncp_half trail hops",
    "size clients",
    "rank ports owed limit_km",
)
# A way to reach a site: by a `route` on the channel of `end`, or else on a new one in some `option`.
LABEL = _record("kind site previous route end option regenerated", real="cost km")
WAITING = _record("label", real="key")
# The least cost so far of each kind of label at a site, and the rest of the bundle's route from there.
# Where it `must_switch`, the bundle ends on a card that switches: the `sncp_card` of its other half, if any.
REACHED = _record("ahead must_switch sncp_card", "search trail", "panel inside launch regenerator")
MARK = _record(long="search", real="cost")
TAKEN_OUT = _record("piece bundle", "move")


class State(NamedTuple):
    """One design, which one thread changes. The tables up to `left_out` are parts of `memory`."""

    tally: Table  # one record
    circuits: Table
    rides: Table
    channels: Table
    ends: Table
    cards: Table
    card_ports: Table  # by card and rate
    sites: Table
    links: Table
    pairs: Table
    taken: Table  # by fibre pair, its steps as bits
    pairs_taken: Table  # by channel and hop, from the last
    first_on_route: Table
    left_out: Table
    memory: Table
    journal: Table
    move: Table  # one record
    pieces: Table
    bundles: Table
    trails: Table  # the sites that each bundle used to pass, each with the link before it
    taken_out: Table  # a mark for each circuit
    changed_channels: Table
    changed_cards: Table
    is_changed: Table  # by channel or card, a bit for each
    labels: Table
    visited: Table  # the places behind each label
    waiting: Table  # a heap
    reached: Table  # by site
    end_marks: Table
    card_marks: Table
    site_marks: Table  # by site and mode
    steps: Table  # the labels of a path, in order
    path: Table  # routes or prices, by hop
    path_prices: Table
    bundle_ports: Table  # by rate
    port_counts: Table
    free_steps: Table  # three sets of steps


@inlined
def edit(s: State, table: Table, row: int) -> Row:
    """Return a record to change, after noting it in the journal."""
    _note(s, np.int64(table.ctypes.data) + row * table.strides[0], table.strides[0])
    return table[row]


@inlined
def note_row(s: State, table: Table, row: int) -> None:
    """Note in the journal a row of numbers that is about to change."""
    _note(s, np.int64(table.ctypes.data) + row * table.strides[0], table.strides[0])


@kernel
def _note(s: State, address: Any, size: int) -> None:
    top, first, words = s.move[0].journal, address - np.int64(s.memory.ctypes.data) >> 3, size >> 3
    s.move[0].journal = top + words + 2
    if top + words + 2 <= len(s.journal):
        for k in range(words):
            s.journal[top + k] = s.memory[first + k]
        s.journal[top + words], s.journal[top + words + 1] = first, words


@kernel
def checkpoint(s: State) -> int:
    """Return a point to which `undo` can go back. The tally may then be changed freely."""
    point = s.move[0].journal
    edit(s, s.tally, 0)
    return int(point)


@kernel
def undo(s: State, point: int) -> None:
    """Go back to a checkpoint, unless the journal has overflowed."""
    top = s.move[0].journal
    if top > len(s.journal):
        return
    s.move[0].work += top - point >> 3
    while top > point:
        first, words = s.journal[top - 2], s.journal[top - 1]
        top -= words + 2
        for k in range(words):
            s.memory[first + k] = s.journal[top + k]
    s.move[0].journal = point


@inlined
def energy(s: State) -> float:
    """Return what the annealing lowers. Counting unused room as partly unspent rewards draining it."""
    tally, move = s.tally[0], s.move[0]
    return float(tally.price + tally.penalty + move.worth * tally.lost_profit - move.smoothing * tally.slack)


@inlined
def route_from(p: Problem, route: int, site: int) -> int:
    """Return a route or its reverse, whichever starts at a site."""
    return route if p.routes[route].source == site else route ^ 1


@inlined
def has(bits: Table, row: int, bit: int) -> bool:
    """Return whether a row of bits has this one."""
    return bool(bits[row, bit >> 6] >> (bit & 63) & 1)


@kernel
def random_below(s: Any, limit: int) -> int:
    """Return a number in [0, limit), by Park and Miller's generator, which cannot overflow."""
    move = s.move[0]
    move.random = move.random * 48271 % 2147483647
    return int(move.random * limit >> 31)


@kernel
def random_share(s: Any) -> float:
    """Return a number in (0, 1)."""
    return (random_below(s, 1 << 30) + 0.5) / (1 << 30)

"""Simulated annealing over the moves, and the other ways into the compiled code."""

import math

from grooming.equipment.search.kernels.cards import move_end, new_card
from grooming.equipment.search.kernels.channels import (
    mark_channel,
    open_channel,
    reprice,
    set_detours,
    set_left_out,
)
from grooming.equipment.search.kernels.fibres import load_price
from grooming.equipment.search.kernels.recreate import count_ports, lay, recreate
from grooming.equipment.search.kernels.ruin import (
    ALL,
    MoveParams,
    random_channel,
    rank_bundles,
    ruin_cards,
    ruin_channels,
    ruin_fibre,
    ruin_for_left_out,
    take_service,
)
from grooming.equipment.search.kernels.state import (
    FROM_SCRATCH,
    Problem,
    State,
    Table,
    checkpoint,
    energy,
    random_below,
    random_share,
    undo,
)
from grooming.solving.compiler import entry, kernel
from grooming.solving.intrinsics import by_reference, tables_by_reference

INSTALL, LOAD, COMPLETE, ANNEAL = range(4)
DETOUR = -1  # in place of a loaded bundle's route
_ROUNDING = 1e-9  # of a price


@entry
def run(step: int, s: State, p: Problem, m: MoveParams, numbers: Table, ends: Table) -> None:
    """Do one step of a search. The steps share an entry, so that what they all call is compiled once.

    `INSTALL` and `LOAD` take the bundles in `numbers`, and `COMPLETE` puts in those circuits that are left
    out. `ANNEAL` moves until the work is done, or until it has a design that is worth keeping.
    """
    s, p, m = tables_by_reference(s), tables_by_reference(p), by_reference(m)
    move, tally = s.move[0], s.tally[0]
    if step == INSTALL:
        _install(s, p, ends)
    if step <= LOAD:
        _load(s, p, numbers, ends, step == INSTALL)
    for k in range(len(numbers) if step == COMPLETE else 0):
        # Half of an SNCP pair may take a card that the other half cannot reach. New cards always serve.
        for attempt in range(1 + p.demands[numbers[k]].one_card):
            if s.circuits[numbers[k]].left_out:
                _begin(s)
                move.may_leave_out, move.least_care = 1, attempt * FROM_SCRATCH
                move.greed = m.greed * p.rate_per_km
                take_service(s, p, numbers[k])
                rank_bundles(s, ALL)
                recreate(s, p, math.inf, True)
    while step == ANNEAL and move.work < move.last_work and move.journal <= len(s.journal):
        _move(s, p, m)
        total = tally.price + tally.penalty + move.true_worth * tally.lost_profit
        if total < move.total_to_beat - _ROUNDING * tally.price and move.work >= move.first_work_to_keep:
            break


@kernel
def _begin(s: State) -> int:
    """Start a move, and return the checkpoint before it."""
    move = s.move[0]
    move.number += 1
    move.work += 25
    move.journal = move.pieces = move.bundles = move.trail = move.may_leave_out = move.bundle_limit = 0
    move.least_care = move.loading = 0
    move.barred_kind = move.barred_route = move.barred_link = move.favoured_link = -1
    move.favoured_site = move.other_favoured_site = -1
    move.scarcity = move.owed = move.noise = move.greed = 0.0
    move.salt = 2 * random_below(s, 1 << 30) + 1
    return checkpoint(s)


@kernel
def _move(s: State, p: Problem, m: MoveParams) -> None:
    move, point, draw = s.move[0], _begin(s), random_share(s)
    threshold = energy(s) - move.temperature * math.log(random_share(s))
    move.noise, move.greed = m.noise * move.temperature, m.greed * p.rate_per_km * random_share(s)
    move.parts_twins = random_share(s) < m.parts_twins and not p.has_cards
    if random_share(s) < m.bundled:
        move.bundle_limit = p.options[1 + random_below(s, len(p.options) - 1)].capacity
    if p.kinds_on_sale > 1 and random_share(s) < m.barred_kind:
        move.barred_kind = 1 + random_below(s, p.kinds_on_sale)
    if s.tally[0].left_out and random_share(s) < m.shortage:
        ruin_for_left_out(s, p, m)
    elif draw < m.fibre:
        ruin_fibre(s, p, m)
    elif draw > 1 - m.card and p.has_cards:
        _change_card(s, p)
    elif draw > 1 - m.card - m.whole_card and p.has_cards:
        ruin_cards(s, p, m)
    else:
        ruin_channels(s, p, m)
    if not (reprice(s, p) and recreate(s, p, threshold, False) and s.tally[0].price <= p.budget):
        undo(s, point)


@kernel
def _change_card(s: State, p: Problem) -> None:
    """Move a new channel's end to another card or into a router, or let two ends change places."""
    end = 2 * random_channel(s) + random_below(s, 2)
    channel, site, ours = s.channels[end >> 1], s.ends[end].site, s.ends[end].card
    if not channel.circuits or channel.lit or not p.options[channel.option].on_card:
        return
    card, theirs, seen = s.sites[site].first_card, 0, 1
    while card:
        seen += 1
        theirs, card = theirs if random_below(s, seen) else card, s.cards[card].next
    other = s.cards[theirs].first_end
    for _ in range(random_below(s, s.cards[theirs].ends + 1)):
        other = s.ends[other].next_on_card
    if theirs == ours and p.options[channel.option].in_router:
        move_end(s, end, 0)
    else:
        move_end(s, end, theirs or new_card(s, site))
        if other and ours and theirs != ours and not s.channels[other >> 1].lit:
            move_end(s, other, ours)
            mark_channel(s, other >> 1)
    mark_channel(s, end >> 1)


@kernel
def _install(s: State, p: Problem, ends: Table) -> None:
    """Add the installed cards and the lit channels, and leave out every new circuit."""
    _begin(s)
    for link in range(len(s.links)):
        s.links[link].next_price = load_price(s, p, link, p.narrowest)
    for k in range(len(p.installed)):
        card = s.cards[new_card(s, p.installed[k])]
        card.installed = card.kind = p.kinds_on_sale + 1 + k
    for k in range(len(p.lit)):
        lit = p.lit[k]
        end = ends[k] = open_channel(s, p, lit.route, lit.option)
        channel = s.channels[end >> 1]
        channel.lit, channel.first_option, channel.last_option = 1, lit.option, lit.option + 1
        channel.most_load = p.options[lit.option].capacity
        s.ends[end].level, s.ends[end + 1].level = lit.first_level, lit.last_level
        for side in range(2):
            move_end(s, end + side, lit.last_card if side else lit.first_card)
    for circuit in range(1, len(s.circuits)):
        set_left_out(s, p, circuit, not p.demands[circuit].lit)


@kernel
def _load(s: State, p: Problem, numbers: Table, ends: Table, in_service: bool) -> None:
    """Lay bundles on given channels. One that breaks a rule stays left out, unless it is `in_service`.

    A bundle is its route, its count of steps and of circuits, each step's route, channel, option and
    start, and then its circuits. `ends` has the first end of each channel that is lit so far.
    """
    at, b = 0, s.bundles[0]
    while at < len(numbers):
        point, route, steps, count = _begin(s), numbers[at], numbers[at + 1], numbers[at + 2]
        first, at = at + 3, at + 3 + 4 * steps + count
        for k in range(steps):
            step, end = s.steps[k], ends[numbers[first + 4 * k + 1]]
            step.route, step.option, step.regenerated = numbers[first + 4 * k], numbers[first + 4 * k + 2], 0
            step.end = end and end ^ (s.ends[end].route == step.route)
        b.first_piece = b.before = b.after = b.size = b.clients = b.ports = 0
        for k in range(1, count + 1):
            piece, demand = s.pieces[k], p.demands[numbers[at - k]]
            piece.circuit, piece.before, piece.after, piece.next = numbers[at - k], 0, 0, b.first_piece
            piece.backward, b.first_piece = demand.source != p.routes[s.steps[0].route].source, k
            b.size, b.clients, b.ports = (
                b.size + demand.size,
                b.clients | demand.client,
                b.ports + demand.port_price,
            )
            set_left_out(s, p, piece.circuit, False)
            set_detours(s, p, piece.circuit, route == DETOUR)
        count_ports(s, p, b)
        lay(s, p, b, steps, max(route, 0))
        s.move[0].loading = 1
        for k in range(steps):
            s.channels[s.steps[k].end >> 1].wanted_start = numbers[first + 4 * k + 3]
        if in_service or (reprice(s, p) and s.tally[0].price <= p.budget):
            for k in range(steps):
                ends[numbers[first + 4 * k + 1]] = s.steps[k].end & ~1
        else:
            undo(s, point)
    reprice(s, p)

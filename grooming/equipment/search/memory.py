"""The state of one search: making it, and copying its design out and back."""

import math

import numpy as np

from grooming.equipment.search.kernels import state
from grooming.equipment.search.kernels.state import Problem, State, Table
from grooming.equipment.search.problem import Tables

MOST_PIECES = 400  # that one move takes out
_JOURNAL_WORDS = 1 << 21
_LEAST_LABELS, _LABELS_A_SITE = 1_000, 20
_DETOUR_FACTOR = 3  # how many times more rides there is room for, if circuits may leave their first routes

Snapshot = dict[str, Table]


def snapshot(s: State) -> Snapshot:
    """Return a copy of the state's design."""
    return {name: _words(getattr(s, name)[:rows]).copy() for name, rows in _used(s).items()}


def restore(s: State, saved: Snapshot) -> None:
    """Go back to an earlier design."""
    s.move[0]["journal"] = 0
    for name, rows in _used(s).items():
        _words(getattr(s, name)[:rows])[len(saved[name]) :] = 0
        _words(getattr(s, name))[: len(saved[name])] = saved[name]


def _used(s: State) -> dict[str, int | None]:
    """Return how many rows of each table in the state's memory have ever been in use, or None for all."""
    rides, channels, cards = (int(s.tally[0][name]) + 1 for name in ("rides", "channels", "cards"))
    grown = {"rides": rides, "channels": channels, "pairs_taken": channels, "ends": 2 * channels}
    grown |= {"cards": cards, "card_ports": cards}
    return {name: grown.get(name) for name in State._fields[: State._fields.index("memory")]}


def _words(table: Table) -> Table:
    return table.reshape(-1).view(np.int64)


def empty_state(tables: Tables, p: Problem) -> State:
    """Return a state with nothing in it. Rows that are never used take no memory."""
    task, sites, circuits = tables.task, len(p.site_rules), len(p.demands)
    detours = bool(task.longest_km or (task.limits_fibre and task.detour_km))
    rides = tables.most_hops * (_DETOUR_FACTOR if detours else 1) + MOST_PIECES * sites
    channels = rides + len(task.lit)
    cards = 2 * channels + len(task.hardware.cards) if task.catalogue.cards else 1
    pairs, rates, words = int(p.fibres["most_pairs"].sum()), len(p.port_prices), p.starts.shape[1]
    longest = int(p.routes["hops"][p.routes["tracked"] * p.routes["most_load"] > 0].max(initial=1))
    shapes: dict[str, tuple[tuple[int, ...], np.dtype[np.generic]]] = {
        "tally": ((1,), state.TALLY),
        "circuits": ((circuits,), state.CIRCUIT),
        "rides": ((rides,), state.RIDE),
        "channels": ((channels,), state.CHANNEL),
        "ends": ((2 * channels,), state.END),
        "cards": ((cards,), state.CARD),
        "card_ports": ((cards, rates), np.dtype(np.int64)),
        "sites": ((sites,), state.SITE),
        "links": ((len(p.fibres),), state.LINK),
        "pairs": ((pairs,), state.PAIR),
        "taken": ((pairs, words), np.dtype(np.int64)),
        "pairs_taken": ((channels, 4 * -(-longest // 4)), np.dtype(np.int16)),
        "first_on_route": ((len(p.routes) // 2,), state.ENTRY),
        "left_out": ((circuits,), state.ENTRY),
    }
    sizes = [math.prod(shape) * kind.itemsize // 8 for shape, kind in shapes.values()]
    memory = np.zeros(sum(sizes), np.int64)
    views = zip(np.split(memory, np.cumsum(sizes)[:-1]), shapes.items(), strict=True)
    labels = _LEAST_LABELS + _LABELS_A_SITE * sites
    s = State(
        **{name: part.view(kind).reshape(shape) for part, (name, (shape, kind)) in views},
        memory=memory,
        journal=np.zeros(_JOURNAL_WORDS, np.int64),
        move=np.zeros(1, state.MOVE),
        pieces=np.zeros(MOST_PIECES + 1, state.PIECE),
        bundles=np.zeros(MOST_PIECES + 1, state.BUNDLE),
        trails=np.zeros((MOST_PIECES * sites + 2 * sites, 2), np.int32),
        taken_out=np.zeros(circuits, state.TAKEN_OUT),
        changed_channels=np.zeros(channels, np.int32),
        changed_cards=np.zeros(cards, np.int32),
        is_changed=np.zeros(max(channels, cards), np.int32),
        labels=np.zeros(labels, state.LABEL),
        visited=np.zeros((labels, p.places.shape[1]), np.int64),
        waiting=np.zeros(labels, state.WAITING),
        reached=np.zeros(sites, state.REACHED),
        end_marks=np.zeros(2 * channels, state.MARK),
        card_marks=np.zeros(cards, state.MARK),
        site_marks=np.zeros((sites, len(tables.modes)), state.MARK),
        steps=np.zeros(sites + 1, state.LABEL),
        path=np.zeros(2 * sites, np.int32),
        path_prices=np.zeros(2 * sites),
        bundle_ports=np.zeros(rates, np.int64),
        port_counts=np.zeros((4, rates), np.int64),
        free_steps=np.zeros((3, words), np.int64),
    )
    _light(s, tables, p)
    return s


def _light(s: State, tables: Tables, p: Problem) -> None:
    """Note the spectrum that is in use. A pair that holds only reservations is still dark."""
    carrying = {name for circuit in tables.task.circuits for name in circuit.rides}
    for (link, pair), channels in tables.lit_pairs.items():
        if p.fibres[link]["tracked"] and pair < p.fibres[link]["most_pairs"]:
            row, steps = p.fibres[link]["first_pair"] + pair, 0
            for channel in channels:
                steps |= tables.slots.covered(channel.thz, channel.width_ghz)
            s.taken[row] = np.frombuffer(steps.to_bytes(8 * s.taken.shape[1], "little"), "<i8")
            if any(c.mode or c.protects or c.id in carrying for c in channels):
                s.pairs[row]["users"] = len(channels)
                s.links[link]["pairs"] += 1
                s.links[link]["lit_pairs"] += 1
                s.links[link]["load"] += steps.bit_count()

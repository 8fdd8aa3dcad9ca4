"""The arrays of the search: the tables that it reads, and an empty state, compiled or not."""

from collections import defaultdict
from typing import Any

import numpy as np

from grooming.equipment.kernels import state
from grooming.equipment.kernels.state import State, Tables
from grooming.equipment.traffic import Traffic
from grooming_topologies.network import Switching

_MOST_PIECES = 128  # that one move lifts
_TIED_LABELS = 4096  # beyond these, an insertion sees no more ways on


def tables_for(traffic: Traffic, switching: Switching) -> Tables:
    """Return the tables of a search in which no site does more than `switching`."""
    legs, trunks = traffic.legs, traffic.trunks
    capacity = np.array(trunks.capacity)
    stops = traffic.steps + 1
    rate = (trunks.price / capacity).min(axis=1)
    owners = np.array([c for c, group in enumerate(traffic.group) for _ in traffic.choices[group]], np.int32)
    route, tail = legs.tails(np.array([leg for g in traffic.group for leg in traffic.choices[g]], np.int32))
    crossed = legs.first_step[tail]
    return Tables(
        without_first=legs.without_first,
        without_last=legs.without_last,
        first_step=legs.first_step,
        source=legs.source,
        steps=legs.steps,
        limit=np.where(np.isfinite(trunks.price), capacity, 0).max(axis=1),
        rate=np.where(np.isfinite(rate), rate, 0),
        price=trunks.price.ravel(),
        capacity=capacity,
        level=np.array([traffic.level(site, switching) for site in legs.sites], np.int32),
        size=np.array(traffic.sizes),
        key=np.random.default_rng(0).integers(2**62, size=len(stops)),
        group=np.array(traffic.group, np.int32),
        first_stop=(1 + np.cumsum(stops) - stops).astype(np.int32),
        circuit_at=np.repeat(np.arange(-1, len(stops), dtype=np.int32), np.append(1, stops)),
        first_choice=np.cumsum([0, *map(len, traffic.choices)], dtype=np.int32),
        choices=np.array([leg for choices in traffic.choices for leg in choices], np.int32),
        first_crossing=np.append(0, np.bincount(crossed, minlength=len(legs)).cumsum()).astype(np.int32),
        crossing=owners[route[crossed.argsort(kind="stable")]],
        switching_price=traffic.switching_price,
        smallest=min(traffic.sizes),
        lit=len(traffic.lit),
        most_labels=2 * int(stops.max()) + _TIED_LABELS,
        most_pieces=_MOST_PIECES,
    )


def empty_state(traffic: Traffic, t: Tables, switching: Switching, *, compiled: bool) -> State:
    """Return a state that has only the lit channels."""

    def array(kind: Any, length: int) -> Any:
        kind = np.dtype(kind)
        if not compiled:
            return _plain_array(kind)
        # Pages that are never written take no memory, so room for the worst case costs nothing.
        return np.zeros(length, kind).view(np.recarray) if kind.names else np.zeros(length, kind)

    trunks, stops = len(t.circuit_at) + t.lit + 1, int(traffic.steps.max()) + 1
    s = State(
        tally=array(state.TALLY, 1),
        circuits=array(state.CIRCUIT, len(t.size)),
        stops=array(state.STOP, len(t.circuit_at)),
        trunks=array(state.TRUNK, trunks),
        ends=array(state.END, 2 * trunks),
        first_trunk=array(np.int32, len(t.steps)),
        marks=array(np.int32, len(t.steps)),
        spare=array(np.int32, trunks),
        changed=array(np.int32, len(t.size)),
        edits=array(state.EDIT, 2 * stops * (t.most_pieces + 1)),
        pieces=array(state.PIECE, t.most_pieces + 1),
        bundles=array(state.BUNDLE, t.most_pieces + 1),
        labels=array(state.LABEL, t.most_labels),
        ahead=array(np.int32, stops),
    )
    for records, rows in zip((s.trunks, s.ends), _lit_records(traffic, switching), strict=True):
        if not compiled:
            records.update(rows)
        elif rows:  # a field at a time, since NumPy is slow to set single records
            for name in records.dtype.names:
                records[name][list(rows)] = [getattr(row, name) for row in rows.values()]
    return s


def copy_of(empty: State, t: Tables) -> State:
    """Return another compiled state like an empty one, without touching the pages that are only zeros."""
    s = State._make(np.zeros(len(part), part.dtype).view(type(part)) for part in empty)
    s.trunks[: t.lit + 1], s.ends[: 2 * t.lit + 2] = empty.trunks[: t.lit + 1], empty.ends[: 2 * t.lit + 2]
    return s


def _plain_array(kind: np.dtype[Any]) -> defaultdict[int, Any]:
    """Return what stands for an array of zeros in plain Python."""
    return defaultdict(type("Record", (), dict.fromkeys(kind.names, 0)) if kind.names else int)


def _lit_records(traffic: Traffic, switching: Switching) -> tuple[dict[int, Any], dict[int, Any]]:
    """Return the trunks and the ends of the lit channels, whose riders are in service and never move."""
    task, end_at, trunks, ends = traffic.task, {}, _plain_array(state.TRUNK), _plain_array(state.END)
    levels = {site.id: traffic.level(site.id, switching) for site in task.network.sites}
    keys = np.random.default_rng(1).integers(2**62, size=len(traffic.in_service.circuits)).tolist()
    riders_key: defaultdict[str, int] = defaultdict(int)
    for circuit, key in zip(traffic.in_service.circuits, keys, strict=True):
        for name in circuit.rides:
            riders_key[name] ^= key
    for number, (channel, lit) in enumerate(zip(task.lit, traffic.lit, strict=True), 1):
        trunk = trunks[number]
        trunk.load, trunk.riders, trunk.riders_key = lit.load, lit.riders, riders_key[channel.id]
        if lit.leg is not None:
            trunk.leg, trunk.capacity, trunk.limit = lit.leg >> 1, lit.capacity, lit.capacity
        for side, site in enumerate(sorted((channel.route[0], channel.route[-1]))):
            end_at[channel.id, site] = 2 * number + side
            end = ends[2 * number + side]
            end.site, end.level = traffic.legs.sites.get(site, -1), levels[site]
    for hand_over in traffic.lit_hand_overs:
        pair = [end_at[name, hand_over.site] for name in hand_over.channels]
        for own, other in pair, pair[::-1]:
            passing = 1 if hand_over.switched else trunks[own >> 1].riders
            end = ends[own]
            end.passing += passing
            end.partner_sum += passing * other
            end.partner, end.twin = other, not hand_over.switched
    return trunks, ends

"""The channels and circuits of an equipment plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from grooming.model.amounts import tidy
from grooming.model.equipment.channels import KM_PER_MS, Circuit, OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import CHANNELS, Channel, channel_of, frequency_name, nm_of
from grooming.outputs.table import (
    CHANNEL,
    CHANNEL_ID,
    ENDS,
    FIBRE_PAIR,
    FILL,
    GBPS,
    HOPS,
    LENGTH,
    NEW,
    NM,
    PROFIT,
    ROUTE,
    SITE,
    STATUS,
    THZ,
    Cell,
    Column,
    Record,
    Table,
    joined,
    numbered,
    percent,
    tabulated,
    yes_or_no,
)
from grooming.outputs.text import shortened, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.spectrum import (
    LIVE,
    RESERVED,
    Block,
    Spectrum,
    Style,
    channel_edges,
    grid_slots,
    mode_shade,
    spectrum_of,
)

_MODE = Column("mode", "Mode", str)
_WIDTH, LOAD = Column("width_ghz", "Width (GHz)", float), Column("load", "Gb/s carried", float)
_FIBRES = FIBRE_PAIR._replace(type=str)
_TUNING = _MODE, CHANNEL, THZ, NM, _WIDTH
# In a circuit's row, each of these lists its channels in order.
_TAKEN = tuple(c._replace(type=str) for c in (CHANNEL_ID, CHANNEL, THZ, _MODE, _WIDTH, _FIBRES))
# What only some circuits ask for.
_ASKED = (
    Column("max_latency_ms", "Max latency (ms)", float),
    Column("client", "Client", str),
    Column("hand_off", "Hand-off", str),
)
_CWDM = {each.thz: each for each in (channel_of(k + 1, "cwdm") for k in range(CHANNELS["cwdm"]))}
_MARGIN = (
    "The GSNR is in 0.1 nm, with the band full, in the worse direction. The margin is what is left after "
    "the mode's OSNR, the library's system margin and any margin added in the settings."
)


def channel_table(view: View, plan: EquipmentPlan) -> Table:
    """Return a row for each optical channel, in the plan's order."""
    columns = (
        CHANNEL_ID,
        *ENDS,
        ROUTE,
        LENGTH,
        *_TUNING,
        _FIBRES,
        Column("circuits", "Circuits"),
        LOAD,
        FILL,
        *_signal_columns(plan),
        *[Column("protects", "Spare route of channel", str)] * bool(plan.spare_hops),
        *_new_column(plan),
    )
    cells, channels = _channel_cells(plan), plan.optical_channels
    records = ({**cells[each.id], **view.route_cells(each.route)} for each in channels)
    table = tabulated(
        "Channels",
        columns,
        records,
        places=[channel.route for channel in channels],
        things=numbered("channel", len(channels)),
    )
    return table._replace(notes=[_MARGIN] * any(c.gsnr_db is not None for c in channels))


def transponder_table(view: View, plan: EquipmentPlan) -> Table:
    """Return a row for each transponder, by site, by the neighbour that it faces, and by frequency."""
    labels, cells = view.labels, _channel_cells(plan)
    columns = (
        SITE,
        Column("faces", "Faces", str),
        FIBRE_PAIR,
        *_TUNING,
        Column("far_end", "Far end", str),
        CHANNEL_ID,
        Column("client_gbps", "Gb/s to clients here", float),
        Column("hands_over_to", "Hands over to channels", str),
        *_new_column(plan),
    )
    to_clients: defaultdict[tuple[str, str], float] = defaultdict(float)
    for circuit in plan.circuits:
        for end in 0, -1:
            to_clients[circuit.route[end], circuit.rides[end]] += circuit.gbps
    partners = defaultdict(list)
    for hand_over in plan.hand_overs:
        for one, other in hand_over.channels, hand_over.channels[::-1]:
            partners[hand_over.site, one].append(other)
    ends = [
        (channel.route[::step], channel.fibres[::step][0], channel)
        for channel in plan.optical_channels
        if channel.mode is not None
        for step in (1, -1)
    ]
    order = view.site_number
    ends.sort(key=lambda end: (order[end[0][0]], order[end[0][1]], end[1], end[2].thz))
    records = (
        {
            **cells[channel.id],
            "name": labels[route[0]],
            "faces": labels[route[1]],
            "fibre_pair": fibre,
            "far_end": labels[route[-1]],
            "client_gbps": tidy(to_clients[route[0], channel.id]),
            "hands_over_to": joined(partners[route[0], channel.id]),
        }
        for route, fibre, channel in ends
    )
    return view.by_site("Transponders", columns, records, [route[0] for route, _, _ in ends])


def _channel_cells(plan: EquipmentPlan) -> dict[str, Record]:
    """Return the cells of each channel, but for its route, by its id."""
    new = set(plan.extension.new_channels if plan.extension else ())
    cells: dict[str, Record] = {}
    for channel in plan.optical_channels:
        circuits, mode = plan.circuits_on[channel.id], plan.mode_of(channel)
        load = tidy(math.fsum(circuit.gbps for circuit in circuits))
        cells[channel.id] = {
            "channel_id": writable(channel.id),
            "mode": writable(mode.name) if mode else None,
            "channel": channel_name(plan, channel),
            "thz": channel.thz,
            "nm": place.nm if (place := _cwdm_channel(plan, channel)) else nm_of(channel.thz),
            "width_ghz": tidy(channel.width_ghz),
            "fibre_pair": _fibres_cell(channel.fibres),
            "circuits": len(circuits),
            "load": load,
            "fill_percent": percent(load, mode.gbps) if mode else None,
            "protects": channel.protects and writable(channel.protects),
            "gsnr_db": None if channel.gsnr_db is None else round(channel.gsnr_db, 2),
            "margin_db": None if channel.margin_db is None else round(channel.margin_db, 2),
            "new": yes_or_no(channel.id in new),
        }
    return cells


def _fibres_cell(fibres: Sequence[int]) -> str:
    """Return "1>1>2", with the pair on each link, or just "1" if that is the pair throughout."""
    return ">".join(map(str, fibres if len(set(fibres)) > 1 else fibres[:1]))


def _signal_columns(plan: EquipmentPlan) -> list[Column]:
    gsnr = any(channel.gsnr_db is not None for channel in plan.optical_channels)
    margin = Column("margin_db", "Margin (dB)", float)
    return [Column("gsnr_db", "GSNR (dB)", float)] * gsnr + [margin] * bool(by_margin(plan))


def _new_column(plan: EquipmentPlan) -> list[Column]:
    return [NEW] * bool(plan.extension)


def circuit_table(view: View, plan: EquipmentPlan) -> Table:
    """Return a row for each circuit, in the plan's order, and then for each channel that carries none."""
    idle = [channel for channel in plan.optical_channels if not plan.circuits_on[channel.id]]
    columns = (
        view.id_column,
        *ENDS,
        GBPS,
        ROUTE,
        HOPS,
        LENGTH,
        Column("latency_ms", "Latency (ms)", float),
        *(column for column in _ASKED if any(getattr(c, column.key) is not None for c in plan.circuits)),
        *_TAKEN,
        Column("hand_over_sites", "Handed over at", str),
        *_signal_columns(plan),
        PROFIT,
        *[Column("protection", "Protection", str)] * any(circuit.protection for circuit in plan.circuits),
        *view.diversity_columns(always_demands=True),
        *_new_column(plan),
        STATUS,
    )
    places = [circuit.route for circuit in plan.circuits] + [channel.route for channel in idle]
    return tabulated("Circuits", columns, _circuits(view, plan, idle), places=places)


def _circuits(view: View, plan: EquipmentPlan, idle: Sequence[OpticalChannel]) -> Iterator[Record]:
    network, labels, cells = plan.network, view.labels, _channel_cells(plan)
    added = set(plan.extension.added if plan.extension else ())
    for circuit in plan.circuits:
        taken = list(channels_taken(plan, circuit))
        km = network.length_km(circuit.route)
        yield {
            **view.request_cells(circuit),
            **_taken_cells(taken, cells),
            "gbps": tidy(circuit.gbps),
            "latency_ms": None if km is None else round(km / KM_PER_MS, 3),
            "protection": circuit.protection,
            "max_latency_ms": circuit.max_latency_ms,
            "client": circuit.client and writable(circuit.client),
            "hand_off": circuit.hand_off,
            "hand_over_sites": joined(labels[channel.route[::step][0]] for channel, step in taken[1:]),
            "new": yes_or_no(circuit.id in added),
        }
    for channel in idle:
        yield {
            **view.route_cells(channel.route),
            **_taken_cells([(channel, 1)], cells),
            "status": "reserved",
        }


def _taken_cells(taken: Sequence[tuple[OpticalChannel, int]], cells: Mapping[str, Record]) -> Record:
    """Return the `_TAKEN` cells, and the signal of the channel with the least margin."""
    records = [{**cells[c.id], "fibre_pair": _fibres_cell(c.fibres[::step])} for c, step in taken]
    found: dict[str, Cell] = {
        key: joined("?" if record[key] is None else str(record[key]) for record in records)
        for key in (column.key for column in _TAKEN)
        if any(record[key] is not None for record in records)
    }
    if judged := [channel for channel, _ in taken if channel.margin_db is not None]:
        weakest = cells[min(judged, key=lambda channel: channel.margin_db or 0).id]
        found.update(gsnr_db=weakest["gsnr_db"], margin_db=weakest["margin_db"])
    return found


def channels_taken(plan: EquipmentPlan, circuit: Circuit) -> Iterator[tuple[OpticalChannel, int]]:
    """Yield the circuit's channels, each with 1 if its route runs the circuit's way, and else -1."""
    position = 0
    for channel in map(plan.optical_channel.__getitem__, circuit.rides):
        yield channel, 1 if channel.route[0] == circuit.route[position] else -1
        position += len(channel.fibres)


def of_unknown_mode(plan: EquipmentPlan) -> int:
    """Return how many channels carry circuits though their mode is not known."""
    return sum(not plan.mode_of(each) and bool(plan.circuits_on[each.id]) for each in plan.optical_channels)


def by_margin(plan: EquipmentPlan) -> list[OpticalChannel]:
    """Return the channels that have a margin, the least first."""
    judged = (channel for channel in plan.optical_channels if channel.margin_db is not None)
    return sorted(judged, key=lambda channel: channel.margin_db or 0)


def _cwdm_channel(plan: EquipmentPlan, channel: OpticalChannel) -> Channel | None:
    """Return the CWDM channel that it takes whole, however narrow it is, if the plan is on that grid."""
    return _CWDM.get(round(channel.thz, 2)) if plan.settings.grid == "cwdm" else None


def channel_name(plan: EquipmentPlan, channel: OpticalChannel) -> str:
    """Return "C21", "191.3625" or "CWDM 1551"."""
    return place.name if (place := _cwdm_channel(plan, channel)) else frequency_name(channel.thz)


def channel_spectrum(plan: EquipmentPlan) -> Spectrum:
    """Return the frequencies that the channels take on each fibre pair."""
    styles, grid = _mode_styles(plan), plan.settings.grid
    slots = [] if grid == "flex" else grid_slots(grid)
    first, last = (slots[0][0], slots[-1][1]) if grid == "cwdm" else plan.equipment.band_thz
    # A channel of a fixed grid is room only if the narrowest mode would lie within the band there.
    half = min(mode.width_ghz for mode in plan.equipment.modes) / 2000 - 1e-6
    slots = [(low, high) for low, high in slots if first + half <= (low + high) / 2 <= last - half]
    blocks = list(_blocks(plan, styles))
    return spectrum_of(blocks, list(styles.values()), (first, last), slots, len(plan.network.links))


def _mode_styles(plan: EquipmentPlan) -> dict[str, Style]:
    """Return a style for each mode in use: the faster, the darker."""
    used = {channel.mode for channel in plan.optical_channels}
    modes = sorted((mode for mode in plan.equipment.modes if mode.name in used), key=lambda mode: mode.gbps)
    places = [k / (len(modes) - 1) for k in range(len(modes))] if len(modes) > 2 else (0.25, 0.75)
    return {
        mode.name: Style("New " * bool(plan.extension) + shortened(mode.name, 40), mode_shade(place))
        for mode, place in zip(modes, places, strict=False)
    }


def _blocks(plan: EquipmentPlan, styles: dict[str, Style]) -> Iterator[Block]:
    new = set(plan.extension.new_channels if plan.extension else plan.optical_channel)
    for k, channel in enumerate(plan.optical_channels):
        live = channel.live or channel.id not in new
        mode = plan.mode_of(channel)
        style = (
            RESERVED if not plan.circuits_on[channel.id] else styles[mode.name] if mode and not live else LIVE
        )
        fibres = list(zip(plan.network.links_on(channel.route), channel.fibres, strict=True))
        half = channel.width_ghz / 2000
        place = _cwdm_channel(plan, channel)
        low, high = channel_edges("cwdm", place) if place else (channel.thz - half, channel.thz + half)
        yield Block(k, channel_name(plan, channel), low, high, style, fibres)

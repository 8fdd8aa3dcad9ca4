"""The channels, transponders and links of an equipment plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from grooming.model.amounts import tidy
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import nm_of
from grooming.outputs.equipment import bands_used, by_margin, channel_name, cwdm_channel
from grooming.outputs.tables import table as shared
from grooming.outputs.tables.table import Column, Record, Table, joined, site_labels, tabulated
from grooming.outputs.text import writable

CHANNEL_ID, MODE = Column("channel_id", "Channel id", str), Column("mode", "Mode", str)
WIDTH, _LOAD = Column("width_ghz", "Width (GHz)", float), Column("load", "Gb/s carried", float)
FIBRES = shared.FIBRE_PAIR._replace(type=str)
_TUNING = MODE, shared.CHANNEL, shared.THZ, shared.NM, WIDTH
_MARGIN = (
    "The GSNR is in 0.1 nm, with the band full, in the worse direction. The margin is what is left after "
    "the mode's OSNR, the library's system margin and any margin added in the settings."
)


def channel_table(plan: EquipmentPlan) -> Table:
    """Return a row for each optical channel, in the plan's order."""
    columns = (
        CHANNEL_ID,
        *shared.ENDS,
        shared.ROUTE,
        shared.LENGTH,
        *_TUNING,
        FIBRES,
        Column("circuits", "Circuits"),
        _LOAD,
        shared.FILL,
        *signal_columns(plan),
        *new_column(plan),
    )
    labels, cells, channels = site_labels(plan.network), channel_cells(plan), plan.optical_channels
    records = (
        {**cells[each.id], **shared.route_cells(plan.network, labels, each.route)} for each in channels
    )
    table = tabulated("Channels", columns, records, [channel.route for channel in channels])
    return table._replace(notes=[_MARGIN] * bool(signal_columns(plan)))


def transponder_table(plan: EquipmentPlan) -> Table:
    """Return a row for each transponder, by site, by the neighbour that it faces, and by frequency."""
    labels, cells = site_labels(plan.network), channel_cells(plan)
    columns = (
        shared.SITE,
        Column("faces", "Faces", str),
        shared.FIBRE_PAIR,
        *_TUNING,
        Column("far_end", "Far end", str),
        CHANNEL_ID,
        Column("client_gbps", "Gb/s to clients here", float),
        Column("hands_over_to", "Hands over to channels", str),
        *new_column(plan),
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
    order = {site: number for number, site in enumerate(labels)}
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
    return tabulated("Transponders", columns, records, [route[:1] for route, _, _ in ends])


def link_table(plan: EquipmentPlan) -> Table:
    """Return a row for each link, in the network's order. The band is that of the fibre pairs lit."""
    network, labels = plan.network, site_labels(plan.network)
    columns = (
        *shared.ENDS,
        shared.LENGTH,
        shared.CHANNELS_LIT,
        _LOAD,
        Column("ghz", "Spectrum (GHz)", float),
        Column("band_percent", "Band in use (%)", float),
        shared.FIBRE_PAIRS._replace(heading="Fibre pairs lit"),
        Column("amplifiers", "Amplifiers"),
        *shared.link_limit_columns(network),
    )
    amplifiers: Counter[frozenset[str | None]] = Counter()
    for item in plan.bill_of_materials:
        if item.kind == "amplifier":
            amplifiers[frozenset((item.site, item.towards))] += round(item.quantity)
    records = (
        {
            **shared.link_cells(labels, link),
            "channels": use.channels,
            "load": use.gbps,
            "ghz": use.ghz,
            "band_percent": shared.percent(bands_used(plan, use), use.fibre_pairs),
            "fibre_pairs": use.fibre_pairs,
            "amplifiers": amplifiers[frozenset((link.source, link.target))],
        }
        for link, use in zip(network.links, plan.link_use, strict=True)
    )
    return tabulated("Links", columns, records, shared.link_ends(network))


def channel_cells(plan: EquipmentPlan) -> dict[str, Record]:
    """Return the cells of each channel, but for its route, by its id."""
    new = set(plan.extension.new_channels if plan.extension else ())
    cells: dict[str, Record] = {}
    for channel in plan.optical_channels:
        riders = plan.riders[channel.id]
        load = tidy(math.fsum(circuit.gbps for circuit in riders))
        cells[channel.id] = {
            "channel_id": writable(channel.id),
            "mode": channel.mode and writable(channel.mode),
            "channel": channel_name(plan, channel),
            "thz": channel.thz,
            "nm": place.nm if (place := cwdm_channel(plan, channel)) else nm_of(channel.thz),
            "width_ghz": tidy(channel.width_ghz),
            "fibre_pair": fibres_cell(channel.fibres),
            "circuits": len(riders),
            "load": load,
            "fill_percent": shared.percent(load, plan.equipment.mode[channel.mode].gbps)
            if channel.mode
            else None,
            "gsnr_db": None if channel.gsnr_db is None else round(channel.gsnr_db, 2),
            "margin_db": None if channel.margin_db is None else round(channel.margin_db, 2),
            "new": yes_or_no(channel.id in new),
        }
    return cells


def fibres_cell(fibres: Sequence[int]) -> str:
    """Return "1>1>2", with the pair on each link, or just "1" if that is the pair throughout."""
    return ">".join(map(str, fibres if len(set(fibres)) > 1 else fibres[:1]))


def signal_columns(plan: EquipmentPlan) -> list[Column]:
    judged = bool(by_margin(plan))
    return [Column("gsnr_db", "GSNR (dB)", float), Column("margin_db", "Margin (dB)", float)] * judged


def new_column(plan: EquipmentPlan) -> list[Column]:
    return [Column("new", "New", str)] * bool(plan.extension)


def yes_or_no(fact: bool) -> str:
    return "yes" if fact else "no"

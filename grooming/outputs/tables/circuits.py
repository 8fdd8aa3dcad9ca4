"""The circuits of an equipment plan, with all that it takes to read them back as an inventory."""

from collections.abc import Iterator, Mapping, Sequence

from grooming.model.amounts import tidy
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.equipment import KM_PER_MS, ridden
from grooming.outputs.tables import table as shared
from grooming.outputs.tables.equipment import (
    CHANNEL_ID,
    FIBRES,
    MODE,
    WIDTH,
    channel_cells,
    fibres_cell,
    new_column,
    signal_columns,
    yes_or_no,
)
from grooming.outputs.tables.table import Column, Record, Table, joined, site_labels, tabulated

# In a circuit's row, each of these lists its channels in order.
_RIDDEN = tuple(c._replace(type=str) for c in (CHANNEL_ID, shared.CHANNEL, shared.THZ, MODE, WIDTH, FIBRES))


def circuit_table(plan: EquipmentPlan) -> Table:
    """Return a row for each circuit, in the plan's order, and then for each channel that none rides."""
    idle = [channel for channel in plan.optical_channels if not plan.riders[channel.id]]
    columns = (
        shared.id_column(plan),
        *shared.ENDS,
        shared.GBPS,
        shared.ROUTE,
        shared.HOPS,
        shared.LENGTH,
        Column("latency_ms", "Latency (ms)", float),
        *_RIDDEN,
        Column("hand_over_sites", "Handed over at", str),
        *signal_columns(plan),
        shared.PROFIT,
        *shared.diversity_columns(plan, always_demands=True),
        *new_column(plan),
        shared.STATUS,
    )
    places = [circuit.route for circuit in plan.circuits] + [channel.route for channel in idle]
    return tabulated("Circuits", columns, _circuits(plan, idle), places)


def _circuits(plan: EquipmentPlan, idle: Sequence[OpticalChannel]) -> Iterator[Record]:
    network, labels, cells = plan.network, site_labels(plan.network), channel_cells(plan)
    added = set(plan.extension.added if plan.extension else ())
    for circuit in plan.circuits:
        rides = list(ridden(plan, circuit))
        km = network.length_km(circuit.route)
        yield {
            **shared.request_cells(circuit),
            **shared.route_cells(network, labels, circuit.route),
            **_ridden_cells(rides, cells),
            "gbps": tidy(circuit.gbps),
            "latency_ms": None if km is None else round(km / KM_PER_MS, 3),
            "hand_over_sites": joined(labels[channel.route[::step][0]] for channel, step in rides[1:]),
            "new": yes_or_no(circuit.id in added),
        }
    for channel in idle:
        yield {
            **shared.route_cells(network, labels, channel.route),
            **_ridden_cells([(channel, 1)], cells),
            "status": "reserved",
        }


def _ridden_cells(rides: Sequence[tuple[OpticalChannel, int]], cells: Mapping[str, Record]) -> Record:
    """Return the `_RIDDEN` cells, and the signal of the channel with the least margin."""
    records = [{**cells[c.id], "fibre_pair": fibres_cell(c.fibres[::step])} for c, step in rides]
    found: dict[str, shared.Cell] = {
        key: joined("?" if record[key] is None else str(record[key]) for record in records)
        for key, _, _ in _RIDDEN
        if any(record[key] is not None for record in records)
    }
    if judged := [channel for channel, _ in rides if channel.margin_db is not None]:
        weakest = cells[min(judged, key=lambda channel: channel.margin_db or 0).id]
        found.update(gsnr_db=weakest["gsnr_db"], margin_db=weakest["margin_db"])
    return found

"""A plan of either model as rows. The report, the spreadsheets, GIS and GraphML all show these tables."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain
from typing import Any

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan
from grooming.outputs.drawing.spectrum import RESERVED, draw_spectrum
from grooming.outputs.screens.colouring import equipment_everywhere
from grooming.outputs.tables import circuits, colouring, equipment, order
from grooming.outputs.tables import table as shared
from grooming.outputs.tables.failures import failure_table, overlap_tables
from grooming.outputs.tables.table import Column, Table, site_labels, tabulated
from grooming.outputs.text import writable

BILL = "Bill of materials"


def sheets(plan: AnyPlan) -> list[Table]:
    """Return all that a person reads, in the order of the workbook."""
    failures = failure_table(plan), *overlap_tables(plan)
    if isinstance(plan, EquipmentPlan):
        return [
            order.order_table(plan),
            *bill_tables(plan),
            equipment.transponder_table(plan),
            carried_table(plan).without({"hops", "thz"}),  # which other columns say, so that it fits a page
            equipment.channel_table(plan),
            link_table(plan),
            link_channel_table(plan),
            *failures,
            rejection_table(plan),
        ]
    released = carried_table(plan), *bill_tables(plan), link_table(plan), rejection_table(plan)
    return [*released, link_channel_table(plan), *failures]


def layers(plan: AnyPlan) -> dict[str, Table]:
    """Return all that lies on the map, by the kind of thing that a row is."""
    channels = {"channel": equipment.channel_table(plan)} if isinstance(plan, EquipmentPlan) else {}
    return {"site": site_table(plan), "link": link_table(plan), **channels, plan.noun: request_table(plan)}


def carried_table(plan: AnyPlan) -> Table:
    """Return a row for each lightpath or circuit carried, and then for spectrum that is only reserved."""
    return (
        circuits.circuit_table(plan) if isinstance(plan, EquipmentPlan) else colouring.lightpath_table(plan)
    )


def rejection_table(plan: AnyPlan) -> Table:
    """Return a row for each lightpath or circuit left out."""
    labels: Mapping[str | None, str] = dict(site_labels(plan.network).items())
    columns = (
        shared.id_column(plan),
        *shared.ENDS,
        shared.GBPS if isinstance(plan, EquipmentPlan) else shared.UNITS,
        shared.PROFIT,
        *[shared.PROTECTS] * any(rejection.protects for rejection in plan.rejected),
        shared.REASON,
    )
    records = (
        {
            "id": writable(rejection.id),
            "source": labels.get(rejection.source),
            "target": labels.get(rejection.target),
            "units": rejection.units,
            "gbps": rejection.gbps,
            "profit": rejection.profit,
            "protects": rejection.protects and writable(rejection.protects),
            "reason": writable(rejection.reason),
        }
        for rejection in plan.rejected
    )
    return tabulated("Rejections", columns, records)


def request_table(plan: AnyPlan) -> Table:
    """Return the rows of `carried_table`, and then those of `rejection_table`, each with its status."""
    carried, rejected = carried_table(plan), rejection_table(plan)
    last = shared.STATUS, shared.REASON
    columns = [
        column for column in dict.fromkeys([*carried.columns, *rejected.columns]) if column not in last
    ]
    records = chain(
        ({"status": "planned", **record} for record in carried.records()),
        ({"status": "rejected", **record} for record in rejected.records()),
    )
    return tabulated(carried.title, [*columns, *last], records, [*carried.places, *[()] * len(plan.rejected)])


def bill_tables(plan: AnyPlan) -> list[Table]:
    """Return the bill of materials and, for an extended plan, what it buys and releases, each by site."""
    lists: dict[str, Any] = {BILL: plan.bill_of_materials}
    if extension := plan.extension:
        changes = {"To buy": extension.to_buy} | (
            {"Released": extension.released} if extension.released else {}
        )
        lists = changes | lists if isinstance(plan, EquipmentPlan) else lists | changes
    if isinstance(plan, EquipmentPlan):
        return [order.bill_table(plan, title, items) for title, items in lists.items()]
    return [colouring.equipment_table(plan, title, rows) for title, rows in lists.items()]


def site_table(plan: AnyPlan) -> Table:
    """Return a row for each site, in the network's order, with its id and what stands there."""
    if isinstance(plan, EquipmentPlan):
        stock = order.site_table(plan)
    else:
        stock = colouring.equipment_table(plan, "Sites", equipment_everywhere(plan))
    sites = plan.network.sites
    limits = [Column("switching", "Switching", str)] * any(site.switching for site in sites)
    records = (
        {"id": writable(site.id), "switching": site.switching, **record}
        for site, record in zip(sites, stock.records(), strict=True)
    )
    return tabulated(stock.title, [Column("id", "Id", str), *stock.columns, *limits], records, stock.places)


def link_table(plan: AnyPlan) -> Table:
    """Return a row for each link, in the network's order."""
    return equipment.link_table(plan) if isinstance(plan, EquipmentPlan) else colouring.link_table(plan)


def link_channel_table(plan: AnyPlan) -> Table:
    """Return a row for each fibre pair in use on each link, with its channels' names by rising frequency."""
    labels, on_pair = site_labels(plan.network), defaultdict(list)
    for block in sorted(draw_spectrum(plan).blocks, key=lambda block: block.low):
        for fibre in block.fibres:
            on_pair[fibre].append(block.name + " (reserved)" * (block.style == RESERVED))
    ends = [(labels[link.source], labels[link.target]) for link in plan.network.links]
    rows = (
        (*ends[k], pair, len(names), shared.joined(names)) for (k, pair), names in sorted(on_pair.items())
    )
    columns = *shared.ENDS, shared.FIBRE_PAIR, Column("channels", "Channels"), Column("names", "Names", str)
    return Table("Link channels", columns, rows)

"""What an equipment plan orders: the totals by part, and the parts at each site."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from grooming.model.amounts import tidy
from grooming.model.equipment.bill import (
    KINDS,
    KINDS_BESIDES,
    KINDS_IN_COST,
    BillItem,
    Kind,
    by_part,
    price_of,
)
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.table import COST, SITE, Column, Record, Table, tabulated
from grooming.outputs.text import capitalised, number, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.channels import of_unknown_mode
from grooming_topologies.wording import counted, listed

_PRICED = (
    Column("part", "Part", str),
    Column("quantity", "Quantity", float),
    Column("unit_price", "Unit price", float),
    Column("price", "Price", float),
)
# The column in which a site counts each kind. Amplifiers stand along links, so they have none.
_AT_SITES: dict[Kind, Column] = {
    "transponder": Column("transponders", "Transponders"),
    "switching": Column("switched_gbps", "Switched Gb/s", float),
    "client port": Column("client_ports", "Client ports"),
    "ROADM degree": Column("roadm_degrees", "ROADM degrees"),
}
_LEFT_OUT = (
    "Left out: shelves, power, spare parts, patch cords, add-drop multiplexers and filters, "
    "protection switches, licences, installation and the fibre itself."
)


def order_table(plan: EquipmentPlan) -> Table:
    """Return a row for each part to buy, with the sums, and notes on what the order leaves out."""
    parts = by_part(to_order(plan))
    besides = [item for item in parts if item.kind in KINDS_BESIDES and item.price is not None]
    sums = [("Transponders and switching", None, None, price_of(parts, KINDS_IN_COST))] * bool(besides)
    sums += [("Ports and line", None, None, price_of(besides))] * bool(besides)
    sums.append((_total_name(parts), None, None, price_of(parts)))
    notes = list(map(writable, _notes(plan, parts)))
    return tabulated("Order", _PRICED, map(_priced_cells, parts))._replace(sums=sums, notes=notes)


def _notes(plan: EquipmentPlan, parts: Sequence[BillItem]) -> Iterator[str]:
    catalogue = plan.equipment
    if plan.extension:
        what = "This is only what must be added to" if parts else "Nothing must be added to"
        yield f"{what} the live network. To buy has it by site, and Bill of materials has the whole network."
        if any(item.kind == "amplifier" for item in parts):
            yield "A fibre pair that was dark is taken to have no amplifiers or ROADM degrees yet."
    elif is_inventory(plan):
        yield "All is lit already, so there is nothing to buy. Bill of materials has what is there."
    named = f"the catalogue {catalogue.name}" if catalogue.name else "the catalogue"
    yield f"Prices are those of {named}. In the bundled catalogues they are only illustrative."
    yield "The cost that the plan minimises is that of the transponders and switching, and not the total."
    if unpriced := [item for item in parts if item.price is None]:
        yield f"The catalogue has no price for {bill_words(unpriced)}, so no sum includes them."
    if any(item.kind == "amplifier" for item in parts):
        yield (
            "Amplifiers are those of the line system that GNPy judged, on each fibre pair lit."
            if plan.line_system
            else "Amplifiers are an estimate: on each fibre pair lit, one for each direction after every "
            f"{number(catalogue.amplifier_spacing_km)} km or less, and no boosters."
        )
    if (unknown := of_unknown_mode(plan)) and not plan.extension:
        yield f"No transponders are listed for {counted(unknown, 'live channel')} of unknown mode."
    if plan.rejected:
        yield f"Nothing is ordered for {counted(len(plan.rejected), 'rejected circuit')}; see Rejections."
    yield _LEFT_OUT


def bill_table(view: View, title: str, items: Sequence[BillItem]) -> Table:
    """Return a row for each part at each site or along each link, and their sum."""
    labels = view.labels
    columns = SITE, _PRICED[0], Column("towards", "On the link to", str), *_PRICED[1:]
    records = (
        {**_priced_cells(item), "name": labels[item.site], "towards": item.towards and labels[item.towards]}
        for item in items
    )
    table = view.by_site(title, columns, records, [item.site for item in items])
    return table._replace(sums=[(_total_name(items), None, None, None, None, price_of(items))])


def _total_name(items: Sequence[BillItem]) -> str:
    return "Total of what has a price" if any(item.price is None for item in items) else "Total"


def _priced_cells(item: BillItem) -> Record:
    name = part_name(item)
    return {
        "part": writable(name if item.part else capitalised(name)),
        "quantity": item.quantity,
        "unit_price": item.unit_price,
        "price": item.price,
    }


def site_cells(plan: EquipmentPlan) -> tuple[Sequence[Column], Iterable[Record]]:
    """Return a row for each site, also where there is nothing, with its share of the plan's cost."""
    at_site = defaultdict(list)
    for item in plan.bill_of_materials:
        at_site[item.site].append(item)

    def cells(site: str) -> Record:
        items = at_site[site]
        counts = {
            column.key: tidy(sum(item.quantity for item in items if item.kind == kind))
            for kind, column in _AT_SITES.items()
        }
        return {**counts, "cost": price_of(items, KINDS_IN_COST)}

    return [*_AT_SITES.values(), COST], map(cells, plan.network.site)


def part_name(item: BillItem) -> str:
    """Return "400G transponder", "amplifier" or "switching (Gb/s)"."""
    return "switching (Gb/s)" if item.kind == "switching" else f"{item.part} {item.kind}".lstrip()


def bill_words(items: Iterable[BillItem], none: str = "nothing") -> str:
    """Return "4 transponders and 20 Gb/s of switching"."""
    parts = []
    for kind, of_kind in groupby(by_part(items), lambda item: item.kind):
        quantity = math.fsum(item.quantity for item in of_kind)
        parts.append(
            f"{number(quantity)} Gb/s of {kind}" if kind == "switching" else counted(round(quantity), kind)
        )
    return listed(parts, len(KINDS)) or none


def to_order(plan: EquipmentPlan) -> Sequence[BillItem]:
    """Return what must be bought: the whole bill, less what is already lit."""
    if is_inventory(plan):
        return ()
    return plan.extension.to_buy if plan.extension else plan.bill_of_materials


def is_inventory(plan: EquipmentPlan) -> bool:
    """Return whether the plan only records a network that is already lit."""
    channels = plan.optical_channels
    return bool(channels) and not plan.extension and all(channel.live for channel in channels)

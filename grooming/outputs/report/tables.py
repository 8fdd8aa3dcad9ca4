"""Which of the plan's tables the report shows, and what choosing one of their rows chooses."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.failures import Elements
from grooming.model.plans import AnyPlan
from grooming.outputs import tables
from grooming.outputs.equipment import by_margin
from grooming.outputs.tables.equipment import channel_table
from grooming.outputs.tables.failures import failure_table, overlap_tables
from grooming.outputs.tables.order import order_table
from grooming.outputs.tables.table import Table, tabulated
from grooming.outputs.text import writable

Thing = tuple[str, int]  # "path", "channel", "site", "link" or "risk", and its number

_THINNEST_MARGINS = 10
# Columns that would crowd the page. The workbook has them, and choosing a row shows most.
_NOT_FOR_LIGHTPATHS = {"hops", "nm", "profit", "status", "demand_id"}
_NOT_FOR_CIRCUITS = {*_NOT_FOR_LIGHTPATHS, "channel_id", "thz", "width_ghz", "fibre_pair", "gsnr_db"}
_NOT_FOR_CHANNELS = {"source", "target", "nm"}
_NOT_FOR_MARGINS = {"channel", "width_ghz", "fibre_pair", "circuits", "load", "fill_percent"}


class Listing(NamedTuple):
    """A table with the thing that each row stands for. One that `leads` comes before the map."""

    table: Table
    things: Sequence[Thing] = ()
    leads: bool = False


def listings(plan: AnyPlan) -> list[Listing]:
    """Return the report's tables, in order."""
    bills = [_by_site(plan, table) for table in tables.bill_tables(plan)]
    found = [bill._replace(leads=True) for bill in bills if bill.table.title != tables.BILL]
    if isinstance(plan, EquipmentPlan):
        found.insert(0, Listing(order_table(plan), leads=True))
        found += _carried(plan, _NOT_FOR_CIRCUITS), *_channels(plan)
        found.append(_by_site(plan, tables.site_table(plan).without({"id"})))
    else:
        one_pair = all(use.fibre_pairs <= 1 for use in plan.link_use)
        found.append(_carried(plan, _NOT_FOR_LIGHTPATHS | ({"fibre_pair"} if one_pair else set())))
    found += (bill for bill in bills if bill.table.title == tables.BILL)
    found.append(Listing(tables.link_table(plan), _numbered("link", len(plan.network.links))))
    found += _failures(plan), *map(Listing, overlap_tables(plan))
    return found + [Listing(tables.rejection_table(plan))] * bool(plan.rejected)


def element_things(plan: AnyPlan) -> dict[tuple[str, str], Thing]:
    """Return each link, risk group and site by its kind and name, as a failure gives them."""
    elements = Elements(plan.network)
    return {
        (element.kind, writable(element.name)): (element.kind, number)
        for of_kind in (elements.links, elements.risks.values(), elements.sites.values())
        for number, element in enumerate(of_kind)
    }


def _carried(plan: AnyPlan, left_out: Collection[str]) -> Listing:
    """The rows of reservations are left to the spectrum."""
    table, count = tables.carried_table(plan).without(left_out), len(plan.carried)
    return Listing(table._replace(rows=islice(table.rows, count)), _numbered("path", count))


def _channels(plan: EquipmentPlan) -> Iterator[Listing]:
    table = channel_table(plan).without(_NOT_FOR_CHANNELS)
    rows, number_of = list(table.rows), {name: k for k, name in enumerate(plan.optical_channel)}
    yield Listing(table._replace(rows=rows), _numbered("channel", len(rows)))
    if thinnest := [number_of[channel.id] for channel in by_margin(plan)[:_THINNEST_MARGINS]]:
        few = table._replace(title="Thinnest margins", rows=[rows[k] for k in thinnest])
        yield Listing(few.without(_NOT_FOR_MARGINS), [("channel", k) for k in thinnest])


def _failures(plan: AnyPlan) -> Listing:
    table, things = failure_table(plan), element_things(plan)
    kind, name, *counts = (column for column in table.columns if not column.key.endswith("_ids"))
    records, notes = list(table.records()), [f"Choose a row to list the {plan.noun}s.", *table.notes]
    chosen = [things[str(record["kind"]), str(record["name"])] for record in records]
    return Listing(tabulated(table.title, [name, kind, *counts], records)._replace(notes=notes), chosen)


def _by_site(plan: AnyPlan, table: Table) -> Listing:
    number_of = {site: k for k, site in enumerate(plan.network.site)}
    return Listing(table, [("site", number_of[place[0]]) for place in table.places])


def _numbered(kind: str, count: int) -> list[Thing]:
    return [(kind, number) for number in range(count)]

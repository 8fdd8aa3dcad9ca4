"""What an equipment plan orders: for the network, for each site, and part by part at each site."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from grooming.model.amounts import tidy
from grooming.model.equipment.bill import KINDS, KINDS_IN_COST, BillItem, Kind, by_part, price_of
from grooming.model.equipment.catalogue import Catalogue, Part
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.table import COST, SITE, Cell, Column, Record, Sum, Table, tabulated
from grooming.outputs.text import capitalised, number, table, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.channels import of_unknown_mode
from grooming.planning.equipment.catalogues import is_bundled
from grooming_topologies.wording import counted, listed

FIBRE_KINDS: tuple[Kind, ...] = "fibre", "lease"

_QUANTITY, _UNIT_PRICE = Column("quantity", "Quantity", float), Column("unit_price", "Unit price", float)
_TOTAL = Column("price", "Total", float, product=("quantity", "unit_price"))
_CURRENCY, _TOWARDS = Column("currency", "Currency", str), Column("towards", "On the link to", str)
_FOOTPRINT = (
    Column("slots", "Slots"),
    Column("rack_units", "Rack units", float),
    Column("watts", "Watts", float),
)
# The columns in which a site of a GIS file counts each kind.
_COUNTS: dict[Kind, Column] = {
    "transponder": Column("transponders", "Transponders"),
    "switching": Column("switched_gbps", "Switched Gb/s", float),
    "client port": Column("client_ports", "Client ports"),
    "ROADM degree": Column("roadm_degrees", "ROADM degrees"),
}
_MOST_ROWS_ON_SCREEN = 14


class Ordering:
    """The tables of a plan's order. `items` must be bought: they are the bill, less what is lit already."""

    def __init__(self, view: View, plan: EquipmentPlan) -> None:
        self._view, self._plan = view, plan
        to_buy = plan.extension.to_buy if plan.extension else plan.bill_of_materials
        self.items = [] if view.is_inventory else self._listed(to_buy)
        self.unpriced = [item for item in self.items if item.price is None]
        self._numbered = dict(_descriptions(plan.equipment))
        self._footprint = [
            column for column in _FOOTPRINT if any(getattr(i, column.key) for i in plan.bill_of_materials)
        ]
        self._currency = [_CURRENCY] * bool(plan.equipment.currency)

    def _listed(self, items: Iterable[BillItem]) -> list[BillItem]:
        """Switching that comes free with a card is nothing to order."""
        cards = self._plan.equipment.cards
        return [item for item in items if item.kind != "switching" or item.price or not cards]

    def description(self, item: BillItem) -> str:
        """Return "Shelf of 8 slots", "400G transponder" or "Switching (Gb/s)"."""
        if described := item.description or self._numbered.get(item.part):
            return described
        if item.kind in FIBRE_KINDS:
            link = f", {self._plan.network.link_label(item.site, item.towards)}" if item.towards else ""
            return f"Fibre pair{link}" if item.kind == "fibre" else f"Lease of a pair for a year{link}"
        if item.part:
            return f"{item.part} {item.kind}"
        return capitalised(item.kind) + " (Gb/s)" * (item.kind == "switching")

    def name(self, item: BillItem) -> str:
        """Return the part's number, or else its description."""
        return item.part if item.part in self._numbered else self.description(item)

    def _amounts(self, items: Iterable[BillItem]) -> list[str]:
        """Return "2 × MXP-800", "1 × 400G transponder" or "4 amplifiers" for each part."""
        parts = by_part(items)
        named = [f"{number(item.quantity)} × {self.name(item)}" for item in parts if item.part]
        kinds = groupby((item for item in parts if not item.part), lambda item: item.kind)
        return named + [bill_words(of_kind) for _, of_kind in kinds]

    def order_table(self) -> Table:
        """Return a row for each part and for each link's fibre, with the sums and what they leave out."""
        equipment = by_part(item for item in self.items if item.kind not in FIBRE_KINDS)
        parts = equipment + [item for kind in FIBRE_KINDS for item in self.items if item.kind == kind]
        if self._plan.settings.minimize == "order":
            first, names = len(equipment), ("Equipment", "Fibre and leases")
        else:
            first = sum(item.kind in KINDS_IN_COST for item in parts)
            names = "Transponders and switching", "Ports and line"
        halves = zip(names, (range(first), range(first, len(parts))), strict=True)
        sums = [
            Sum(name, {"price": price_of(parts[k] for k in rows)}, rows)
            for name, rows in halves
            if first and price_of(parts[first:])
        ]
        return tabulated(
            "Order",
            self._columns(),
            map(self._cells, parts),
            sums=[*sums, self._sum(parts)],
            notes=list(map(writable, self._notes())),
        )

    def bill_table(self, title: str, items: Sequence[BillItem]) -> Table:
        """Return a row for each part at each site or along each link, and their sum."""
        labels, items = self._view.labels, self._listed(items)
        part, *rest = self._columns()
        records = (
            {**self._cells(item), "name": labels[item.site], "towards": item.towards and labels[item.towards]}
            for item in items
        )
        before = rest.index(_QUANTITY)
        columns = SITE, part, *rest[:before], _TOWARDS, *rest[before:]
        found = self._view.by_site(title, columns, records, [item.site for item in items])
        return found._replace(sums=[self._sum(items)])

    def site_order_table(self) -> Table:
        """Return a row for each site that gets anything, and one for all that lies along the links."""
        at_site, labels = _by_site(self.items), self._view.labels
        sites = [site for site in labels if site in at_site]
        columns = SITE, Column("parts", "Parts", str), Column("price", "Total", float), *self._currency
        records = (
            {
                "name": labels[place] if place else "(along the links)",
                "parts": writable(", ".join(self._amounts(at_site[place]))),
                **self._sum(at_site[place]).cells,
            }
            for place in [*sites, *[None] * (None in at_site)]
        )
        found = self._view.by_site("Sites", [*columns, *self._footprint], records, sites)
        return found._replace(sums=[self._sum(self.items)])

    def site_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        """Return a row for each site, also where there is nothing, with its share of the plan's cost."""
        at_site = _by_site(self._plan.bill_of_materials)

        def cells(site: str) -> Record:
            items = at_site.get(site, [])
            counts = {
                column.key: tidy(sum(item.quantity for item in items if item.kind == kind))
                for kind, column in _COUNTS.items()
            }
            return {**counts, **self._sum(items).cells, "cost": price_of(items, KINDS_IN_COST)}

        return [*_COUNTS.values(), COST, *self._footprint], map(cells, self._plan.network.site)

    def screen_table(self) -> str:
        """Return the order for the terminal: by part, or by kind of part if it would not fit."""
        parts = by_part(replace(i, unit_price=None) if i.kind in FIBRE_KINDS else i for i in self.items)
        if not parts:
            return ""
        by_kind, rows = len(parts) > _MOST_ROWS_ON_SCREEN, list[Sequence[object]]()
        for kind, found in groupby(parts, lambda item: item.kind):
            of_kind = list(found)
            if kind in FIBRE_KINDS or (by_kind and len(of_kind) > 1):
                name = (
                    f"{capitalised(kind)}, {len(of_kind)} kinds"
                    if of_kind[1:]
                    else self.description(of_kind[0])
                )
                quantity = math.fsum(item.quantity for item in of_kind)
                rows.append(("", name, quantity, "", price_of(self.items, [kind])))
                continue
            for item in of_kind:
                prices = ("", "no price") if item.price is None else (item.unit_price, item.price)
                rows.append((self._cells(item)["part"] or "", self.description(item), item.quantity, *prices))
        if self._numbered:
            return table(["part", "description", "quantity", "unit price", "total"], rows, left=(0, 1))
        return table(["part", "quantity", "unit price", "total"], [row[1:] for row in rows])

    def footprint_words(self) -> str:
        """Return "12 slots, 8 rack units and 2,400 W", as far as the catalogue says."""
        slots, rack_units, watts = (_footprint(self.items)[column.key] for column in _FOOTPRINT)
        words = counted(int(slots), "slot"), f"{number(rack_units)} U of rack", f"{number(watts)} W"
        return listed(
            [text for text, amount in zip(words, (slots, rack_units, watts), strict=True) if amount]
        )

    def _columns(self) -> list[Column]:
        """A catalogue with no part numbers keeps the columns that were released, in their places."""
        if self._numbered:
            names = [Column("part", "Part number", str), Column("description", "Description", str)]
            return [*names, _QUANTITY, _UNIT_PRICE, _TOTAL, *self._currency, *self._footprint]
        price = _TOTAL._replace(heading="Price")
        return [
            Column("description", "Part", str),
            _QUANTITY,
            _UNIT_PRICE,
            price,
            *self._currency,
            *self._footprint,
        ]

    def _cells(self, item: BillItem) -> Record:
        return {
            "part": writable(item.part) if item.part in self._numbered else None,
            "description": writable(self.description(item)),
            "quantity": item.quantity,
            "unit_price": item.unit_price,
            "price": item.price,
            "currency": writable(self._plan.equipment.currency),
            **{key: amount or None for key, amount in _footprint([item]).items()},
        }

    def _sum(self, items: Sequence[BillItem]) -> Sum:
        name = "Total of what has a price" if any(item.price is None for item in items) else "Total"
        currency = writable(self._plan.equipment.currency)
        cells: dict[str, Cell] = {"price": price_of(items), "currency": currency, **_footprint(items)}
        return Sum(name, cells)

    def _notes(self) -> Iterator[str]:
        plan, catalogue = self._plan, self._plan.equipment
        kinds = {item.kind for item in self.items}
        estimated = "amplifier" in kinds and catalogue.spaces_amplifiers
        if plan.extension:
            what = "This is only what must be added to" if kinds else "Nothing must be added to"
            yield f"{what} the live network. Bill of materials has the whole network."
            if estimated:
                yield "A fibre pair that was dark is taken to have no amplifiers or ROADM degrees yet."
        elif self._view.is_inventory:
            yield "All is lit already, so there is nothing to buy. Bill of materials has what is there."
        if is_bundled(catalogue):
            yield f"The prices of the bundled catalogue {catalogue.name} are only illustrative."
        elif catalogue.name:
            yield f"Prices are those of the catalogue {catalogue.name}."
        if plan.settings.minimize == "cost":
            yield "The plan minimises only transponders and switching. --minimize order minimises the total."
        if "filter" in kinds:
            yield "A fixed filter is made for its own channels. Filters says which to order for each."
        if "lease" in kinds:
            yield f"Leases are paid for {years_words(plan)}, on each fibre pair lit."
        if self._footprint:
            yield "Slots, rack units and watts are for the whole quantity."
        if self.unpriced:
            yield f"The catalogue has no price for {bill_words(self.unpriced)}, so no sum includes them."
        if estimated:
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
        left_out = [
            *["shelves"] * (not catalogue.shelves),
            *("power", "spare parts", "patch cords", "licences", "installation"),
            *["add-drop multiplexers"] * (not catalogue.counts_loss),
            *["the fibre itself"] * kinds.isdisjoint(FIBRE_KINDS),
        ]
        yield f"Left out: {listed(left_out, len(left_out))}."


def _descriptions(catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    """Yield each part number, with words for the part in case the catalogue gives none."""
    described: list[tuple[Part, str]] = []
    for mode in catalogue.modes:
        names = listed([each.name for each in catalogue.modes if each.part == mode.part])
        described.append(
            (mode, f"{'Transponder' if catalogue.is_transponder(mode) else 'Line optic'} for {names}")
        )
    for card in catalogue.cards:
        ports = counted(card.line_ports, "line port"), counted(len(card.cage_rates), "cage")
        described.append((card, f"Card with {listed(ports)}"))
    described += [(port, f"Client port for {port.gbps:g}G") for port in catalogue.client_ports]
    described += [(shelf, f"Shelf of {counted(shelf.slots, 'slot')}") for shelf in catalogue.shelves]
    described += [(each, f"Filter for {counted(each.channels, 'channel')}") for each in catalogue.filters]
    described += [(degree, "ROADM degree") for degree in catalogue.roadms]
    described += [(each, f"Amplifier of {each.gain_db:g} dB") for each in catalogue.amplifiers]
    return ((entry.part, words) for entry, words in described if entry.part)


def _by_site(items: Iterable[BillItem]) -> dict[str | None, list[BillItem]]:
    """What lies along a link is at no site, and comes under None."""
    at_site = defaultdict(list)
    for item in items:
        at_site[None if item.towards else item.site].append(item)
    return dict(at_site)


def _footprint(items: Sequence[BillItem]) -> dict[str, float]:
    keys = (column.key for column in _FOOTPRINT)
    return {key: tidy(math.fsum(item.quantity * getattr(item, key) for item in items)) for key in keys}


def years_words(plan: EquipmentPlan) -> str:
    """Return for how long leases are paid: "5 years"."""
    return f"{number(plan.settings.years)} year{'s' * (plan.settings.years != 1)}"


def bill_words(items: Iterable[BillItem], none: str = "nothing") -> str:
    """Return "4 transponders and 20 Gb/s of switching"."""
    parts = []
    for kind, of_kind in groupby(by_part(items), lambda item: item.kind):
        quantity = math.fsum(item.quantity for item in of_kind)
        if kind in ("switching", "lease"):
            parts.append(f"{number(quantity)} {'Gb/s' if kind == 'switching' else 'pair-years'} of {kind}")
        else:
            plural = {"shelf": "shelves", "protection switch": "protection switches"}.get(kind)
            parts.append(counted(round(quantity), "fibre pair" if kind == "fibre" else kind, plural))
    return listed(parts, len(KINDS)) or none

"""A plan of the equipment model as people read it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cached_property

from grooming.model.equipment.bill import KINDS, KINDS_BESIDES, KINDS_IN_COST, BillItem, by_part, price_of
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import GRID_NAMES
from grooming.outputs.palette import Mark
from grooming.outputs.table import GBPS, Column, Record, Table, percent
from grooming.outputs.text import MOST_NAMED, NO_BREAK, Line, capitalised, number, table, under
from grooming.outputs.view.base import Figure, Order, SiteStock, Total, View
from grooming.outputs.view.channels import (
    KM_PER_MS,
    LOAD,
    bands_used,
    by_margin,
    channel_spectrum,
    channel_table,
    channels_taken,
    circuit_table,
    of_unknown_mode,
    transponder_table,
)
from grooming.outputs.view.failures import failure_table, overlap_tables
from grooming.outputs.view.order import (
    bill_table,
    bill_words,
    is_inventory,
    order_table,
    part_name,
    site_cells,
    to_order,
)
from grooming.outputs.view.spectrum import Spectrum
from grooming_topologies.wording import counted, listed

ARCHITECTURES = {"none": "muxponders", "adm": "add-drop cards", "otn": "OTN switches"}
_THINNEST_MARGINS = 10


class EquipmentView(View):
    """Speaks of circuits, optical channels and the parts in the bill."""

    model, baseline, size_column = "equipment", ARCHITECTURES["none"], GBPS
    plan: EquipmentPlan

    @property
    def minimised(self) -> Total:
        return self.totals["cost"]

    @property
    def order(self) -> Order | None:
        items = to_order(self.plan)
        if not price_of(items, KINDS if self.plan.extension else KINDS_BESIDES):
            return None
        unpriced = "what has no price, " * any(item.price is None for item in items)
        return Order(price_of(items), f"without {unpriced}shelves, power and spare parts")

    @cached_property
    def totals(self) -> dict[str, Total]:
        plan = self.plan
        # An extended plan keeps what is lit, so muxponders throughout are no alternative to it.
        baselines = (
            {} if plan.extension or plan.settings.switching == "none" else {"cost": plan.muxponder_cost}
        )
        return {key: Total(key, used, baselines.get(key), 1) for key, used in asdict(plan.totals).items()}

    def rules(self) -> Iterator[str]:
        plan, settings = self.plan, self.plan.settings
        if plan.equipment.name:
            yield f"catalogue {plan.equipment.name}"
        yield f"switching {settings.switching} ({ARCHITECTURES[settings.switching]})"
        yield GRID_NAMES[settings.grid]
        if plan.line_system:
            yield f"reach {self._by_gnpy()}"

    @property
    def is_inventory(self) -> bool:
        return is_inventory(self.plan)

    @property
    def judged_by_gnpy(self) -> bool:
        return self.plan.line_system is not None

    @property
    def carried_on(self) -> str:
        return counted(sum(map(bool, self.plan.riders.values())), "optical channel")

    def figures(self) -> dict[str, float | None]:
        plan = self.plan
        return {
            "transponders": plan.totals.transponders,
            "switched_gbps": plan.totals.switched_gbps,
            "fullest_ghz": max((use.ghz for use in plan.link_use), default=0),
            "extra_fibre_pairs": sum(max(0, use.fibre_pairs - 1) for use in plan.link_use),
            "muxponder_cost": plan.muxponder_cost,
        }

    def headline(self) -> Iterator[Figure]:
        best, scope = self.minimised, " It includes what was lit." * bool(self.plan.extension)
        if order := self.order:
            yield Figure("Whole order", number(order.price), f"{capitalised(order.scope)}.")
        yield Figure(
            best.name, number(best.used), f"Transponders and switching, which this plan minimises.{scope}"
        )
        if best.baseline is not None:
            alone = f"With {self.baseline} alone, the cost would be {best.baseline_words}."
            yield Figure("Saving", best.saving_words or "None", alone)
        yield from super().headline()

    def caption(self) -> Iterator[str]:
        plan, saving = self.plan, self.minimised.saving_words
        parts = bill_words(item for item in plan.bill_of_materials if item.kind in KINDS_IN_COST)
        saved = f" That is {saving} less than with {self.baseline}." if saving else ""
        carried = f"{counted(len(plan.circuits), 'circuit')} on {self.carried_on}"
        yield f"{carried}: {parts}, at a cost of {number(plan.cost)}.{saved}"
        if order := self.order:
            yield f"Whole order: {number(order.price)}, {order.scope}."

    @cached_property
    def stock(self) -> list[SiteStock]:
        return list(self._stock())

    @cached_property
    def spectrum(self) -> Spectrum:
        return channel_spectrum(self.plan)

    def traces(self) -> dict[str, object]:
        plan = self.plan
        number_of = {name: k for k, name in enumerate(plan.optical_channel)}
        return {
            "lights": [
                {"row": k, "ports": plan.network.ports(channel.route)}
                for k, channel in enumerate(plan.optical_channels)
            ],
            "stretches": [
                [(number_of[c.id], 0, step * len(c.fibres)) for c, step in channels_taken(plan, circuit)]
                for circuit in plan.circuits
            ],
            "regenerators": [
                (self.site_number[hand_over.site], *sorted(number_of[name] for name in hand_over.channels))
                for hand_over in plan.hand_overs
                if not hand_over.switched
            ],
        }

    def sheets(self) -> list[Table]:
        return [
            order_table(self.plan),
            *self._bills(),
            transponder_table(self, self.plan),
            self.carried_table().without({"hops", "thz"}),  # which other columns say, so that it fits a page
            channel_table(self, self.plan),
            self.link_table(),
            self.link_channel_table(),
            failure_table(self.plan),
            *overlap_tables(self.plan),
            self.rejection_table(),
        ]

    def report_tables(self) -> tuple[list[Table], list[Table]]:
        *changes, whole = self._bills()
        circuits = self._carried_in_report({"channel_id", "thz", "width_ghz", "fibre_pair", "gsnr_db"})
        sites = self.site_table().without({"id"})
        return [order_table(self.plan), *changes], [
            circuits,
            *self._channel_tables(),
            sites,
            whole,
            *self._last_in_report(),
        ]

    def layers(self) -> dict[str, Table]:
        *fixed, circuits = super().layers().items()
        return dict([*fixed, ("channel", channel_table(self, self.plan)), circuits])

    def carried_table(self) -> Table:
        return circuit_table(self, self.plan)

    def _channel_tables(self) -> Iterator[Table]:
        table = channel_table(self, self.plan).without({"source", "target", "nm"})
        rows, number_of = list(table.rows), {name: k for k, name in enumerate(self.plan.optical_channel)}
        yield table._replace(rows=rows)
        if thinnest := [number_of[channel.id] for channel in by_margin(self.plan)[:_THINNEST_MARGINS]]:
            things = [("channel", k) for k in thinnest]
            few = table._replace(title="Thinnest margins", rows=[rows[k] for k in thinnest], things=things)
            yield few.without({"channel", "width_ghz", "fibre_pair", "circuits", "load", "fill_percent"})

    def _bills(self) -> Iterator[Table]:
        if extension := self.plan.extension:
            yield bill_table(self, "To buy", extension.to_buy)
            if extension.released:
                yield bill_table(self, "Released", extension.released)
        yield bill_table(self, "Bill of materials", self.plan.bill_of_materials)

    def _site_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        return site_cells(self.plan)

    def _link_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        columns = (
            LOAD,
            Column("ghz", "Spectrum (GHz)", float),
            Column("band_percent", "Band in use (%)", float),
            Column("fibre_pairs", "Fibre pairs lit"),
            Column("amplifiers", "Amplifiers"),
        )
        amplifiers: Counter[frozenset[str | None]] = Counter()
        for item in self.plan.bill_of_materials:
            if item.kind == "amplifier":
                amplifiers[frozenset((item.site, item.towards))] += round(item.quantity)
        return columns, (
            {
                "load": use.gbps,
                "ghz": use.ghz,
                "band_percent": percent(bands_used(self.plan, use), use.fibre_pairs),
                "amplifiers": amplifiers[frozenset((use.source, use.target))],
            }
            for use in self.plan.link_use
        )

    def _stock(self) -> Iterator[SiteStock]:
        plan, at_site = self.plan, defaultdict(list)
        for item in plan.bill_of_materials:
            if item.towards is None:
                at_site[item.site].append(item)
        regenerators = Counter(hand_over.site for hand_over in plan.hand_overs if not hand_over.switched)
        # A live channel of unknown mode has transponders too, though the bill cannot list them.
        ends = Counter(
            channel.route[end]
            for channel in plan.optical_channels
            if channel.mode or plan.riders[channel.id]
            for end in (0, -1)
        )
        for site in plan.network.site:
            mark: Mark = "transponder" if ends[site] else "roadm" if at_site[site] else self._unequipped(site)
            words = (
                "passive, with no equipment"
                if mark == "passive"
                else bill_words(at_site[site], "no equipment")
            )
            if regenerators[site]:
                words += f"; the transponders include {counted(regenerators[site], 'regenerator')}"
            yield SiteStock(site, mark, ends[site], regenerators[site], words)

    def _facts(self) -> Iterator[Line]:
        plan, settings = self.plan, self.plan.settings
        yield (
            "Catalogue",
            f"{plan.equipment.name or 'unnamed'}, with {counted(len(plan.equipment.modes), 'mode')}",
        )
        yield "Switching", f"{settings.switching} ({ARCHITECTURES[settings.switching]})"
        band = f", {' to '.join(map(number, plan.equipment.band_thz))} THz" * (settings.grid != "cwdm")
        yield "Grid", GRID_NAMES[settings.grid] + band
        yield "Reach", self._by_gnpy() if plan.line_system else "each mode's, in kilometres"
        yield "Latency", f"one way, in the fibre alone, at {1000 / KM_PER_MS:.1f} µs a kilometre"

    def screen_table(self) -> str:
        parts = [item for item in by_part(to_order(self.plan)) if item.kind in KINDS_IN_COST]
        if not parts:
            return ""
        rows = [(part_name(item), item.quantity, item.unit_price, item.price) for item in parts]
        first = "to buy" if self.plan.extension else " " * 12
        return table([first, "quantity", "unit price", "price"], [*rows, ("cost", "", "", price_of(parts))])

    def prices(self) -> Iterator[Line]:
        cost = self.totals["cost"]
        if cost.baseline is not None:
            saved = cost.saving_words or "none"
            yield "Saving", f"{saved} against {self.baseline}, which would cost {cost.baseline_words}"
        items = [item for item in to_order(self.plan) if item.kind in KINDS_BESIDES]
        priced = [item for item in items if item.price is not None]
        unpriced = [item for item in items if item.price is None]
        parts = [f"{bill_words(priced)}, for {number(price_of(priced))}"] * bool(priced)
        parts += [f"{bill_words(unpriced)}, with no price in the catalogue"] * bool(unpriced)
        yield from under("Also needed", parts)
        if order := self.order:
            yield "Whole order", f"{number(order.price)}, {order.scope}"

    def _details(self) -> Iterator[Line]:
        yield "Channels", self._channels()
        yield from under("Fullest links", self._fullest_links())
        yield from under("Least margin", map(self._margin, by_margin(self.plan)[:MOST_NAMED]))

    def _warnings(self) -> Iterator[str]:
        if crowded := self._crowded_links():
            yield (
                f"More than one fibre pair is needed on {crowded}. Where there are fewer, give the link's "
                "fibre_pairs."
            )
        if failing := [channel for channel in by_margin(self.plan) if (channel.margin_db or 0) < 0]:
            yield (
                f"GNPy finds too little signal on {counted(len(failing), 'channel')}. "
                f"The worst has {self._margin(failing[0])}."
            )
        if links := _line_beside_reservations(self.plan):
            yield (
                f"Amplifiers and ROADM degrees are ordered or released on {listed(links)}, where spectrum is "
                "reserved. If an alien wave is lit there, they are in service: neither buy nor remove them."
            )

    def _purchases(self) -> Iterator[Line]:
        if extension := self.plan.extension:
            bought = [item for item in extension.to_buy if item.kind in KINDS_IN_COST]
            cost = price_of(bought)
            nothing = "no transponders and no switching" if extension.to_buy else "nothing"
            yield (
                "To buy",
                bill_words(bought) + f", at a cost of {number(cost)}" * bool(cost) if bought else nothing,
            )
            yield from self.prices()
            if extension.released:
                yield "Released", bill_words(extension.released)

    def purchases_by_site(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        network, at_place = self.network, defaultdict(list)
        for item in sorted(to_order(self.plan), key=lambda item: item.towards is not None):
            place = network.link_label(item.site, item.towards) if item.towards else network.label(item.site)
            at_place[place].append(_amount(item).replace(" ", NO_BREAK))
        return ["where", "to buy"], [(place, ", ".join(parts)) for place, parts in at_place.items()]

    def _by_gnpy(self) -> str:
        extra = self.plan.settings.margin_db
        return "judged by GNPy" + f", with {number(extra)} dB added to the library's margin" * bool(extra)

    def _channels(self) -> str:
        plan = self.plan
        channels, rated = plan.optical_channels, [each for each in plan.optical_channels if each.mode]
        centres = [channel.thz for channel in channels]
        text = f"{len(channels):,}"
        if plan.extension:
            text += f" ({len(plan.extension.new_channels):,} new)"
        text += f", at {' to '.join(map(number, sorted({min(centres), max(centres)})))} THz"
        if room := math.fsum(plan.equipment.mode[channel.mode].gbps for channel in rated if channel.mode):
            load = math.fsum(circuit.gbps for channel in rated for circuit in plan.riders[channel.id])
            text += f"; circuits fill {load / room:.0%} of their capacity"
        if idle := sum(not circuits for circuits in plan.riders.values()):
            text += f"; {idle:,} only reserved"
        if unknown := of_unknown_mode(plan):
            text += f"; {unknown:,} of unknown mode, with no transponders in the bill"
        return text

    def _fullest_links(self) -> Iterator[str]:
        plan = self.plan
        lit = sorted((use for use in plan.link_use if use.channels), key=lambda use: -bands_used(plan, use))
        for use in lit[:MOST_NAMED]:
            pairs = f", on {use.fibre_pairs} fibre pairs" * (use.fibre_pairs > 1)
            yield (
                f"{plan.network.link_label(use.source, use.target)}: {counted(use.channels, 'channel')}, "
                f"{bands_used(plan, use):.0%} of the band{pairs}"
            )

    def _margin(self, channel: OpticalChannel) -> str:
        ends = " to ".join(map(self.network.label, (channel.route[0], channel.route[-1])))
        which = f"channel {channel.id} ({ends}, {channel.mode})"
        return f"{channel.margin_db:.2f} dB over the required GSNR, on {which}"


def _amount(item: BillItem) -> str:
    return f"{number(item.quantity)} × {part_name(item)}" if item.part else bill_words([item])


def _line_beside_reservations(plan: EquipmentPlan) -> list[str]:
    """Return the links whose line an extension buys or releases, though a reservation is on it."""
    if not (extension := plan.extension):
        return []
    network, new = plan.network, set(extension.new_channels)
    reserved: set[tuple[int, int]] = set()
    equipped: set[tuple[int, int]] = set()
    for channel in plan.optical_channels:
        if channel.id not in new:
            pairs = zip(network.links_on(channel.route), channel.fibres, strict=True)
            (equipped if channel.mode or plan.riders[channel.id] else reserved).update(pairs)
    changed = {frozenset((item.site, item.towards)) for item in (*extension.to_buy, *extension.released)}
    ends = (
        (network.links[k].source, network.links[k].target)
        for k in sorted({k for k, _ in reserved - equipped})
    )
    return [network.link_label(*pair) for pair in ends if frozenset(pair) in changed]

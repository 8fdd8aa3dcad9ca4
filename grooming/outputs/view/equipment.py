"""A plan of the equipment model as people read it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cached_property

from grooming.model.equipment.bill import price_of
from grooming.model.equipment.channels import KM_PER_MS, OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import GRID_NAMES
from grooming.outputs.palette import MARK_NAMES, Mark
from grooming.outputs.table import GBPS, Column, Record, Table, percent
from grooming.outputs.text import Line, capitalised, number, under, writable
from grooming.outputs.view.base import MOST_FULL, View
from grooming.outputs.view.channels import (
    LOAD,
    by_margin,
    channel_spectrum,
    channel_table,
    channels_taken,
    circuit_table,
    of_unknown_mode,
    transponder_table,
)
from grooming.outputs.view.failures import failure_table, overlap_tables
from grooming.outputs.view.figures import Answers, Drawing, Figure, Fill, Order, Rack, SiteStock, Total
from grooming.outputs.view.hardware import hut_words, line_tables, loss_tables, node_words, racks
from grooming.outputs.view.order import FIBRE_KINDS, Ordering, bill_words, years_words
from grooming.outputs.view.patches import patch_table
from grooming.outputs.view.spectrum import Spectrum
from grooming_topologies.wording import counted, listed

_ARCHITECTURES = {"none": "muxponders", "adm": "add-drop cards", "otn": "OTN switches"}
_THINNEST_MARGINS = 10
_NEARLY_FULL = 0.9  # of a link's band


class EquipmentView(View):
    """Speaks of circuits, optical channels and the parts in the bill."""

    model, baseline, size_column = "equipment", _ARCHITECTURES["none"], GBPS
    plan: EquipmentPlan

    @cached_property
    def ordering(self) -> Ordering:
        """The tables of the order."""
        return Ordering(self, self.plan)

    @property
    def minimised(self) -> Total:
        return self.totals[self.plan.settings.minimize]

    @cached_property
    def order(self) -> Order | None:
        if self.is_inventory:
            return None
        items, unpriced = self.ordering.items, self.ordering.unpriced
        scope = ["to add to what is lit"] * bool(self.plan.extension)
        scope += [f"with {years_words(self.plan)} of leases"] * any(item.kind == "lease" for item in items)
        scope += [f"without {bill_words(unpriced)}, for which there is no price"] * bool(unpriced)
        return Order(price_of(items), writable(self.plan.equipment.currency), ", ".join(scope))

    @cached_property
    def totals(self) -> dict[str, Total]:
        plan, used = self.plan, asdict(self.plan.totals)
        # An extended plan keeps what is lit, so a plan without switching is no alternative to it.
        compared = not plan.extension and plan.settings.switching != "none"
        baselines: dict[str, float | None] = {plan.settings.minimize: plan.muxponder_cost} if compared else {}
        return {key: Total(key, used[key], baselines.get(key), 1) for key in reversed(used)}

    @property
    def architecture(self) -> str:
        """What the sites switch with: "OTN switches"."""
        switching = self.plan.settings.switching
        return (
            "whatever the cards allow"
            if self.plan.equipment.cards and switching == "otn"
            else _ARCHITECTURES[switching]
        )

    def rules(self) -> Iterator[str]:
        plan, settings = self.plan, self.plan.settings
        if plan.equipment.name:
            yield f"catalogue {plan.equipment.name}"
        yield f"switching {settings.switching} ({self.architecture})"
        yield GRID_NAMES[settings.grid]
        if plan.line_system:
            yield f"reach {self._by_gnpy()}"

    @property
    def is_inventory(self) -> bool:
        channels = self.plan.optical_channels
        return bool(channels) and not self.plan.extension and all(channel.live for channel in channels)

    @property
    def judged_by_gnpy(self) -> bool:
        return self.plan.line_system is not None

    @property
    def carried_on(self) -> str:
        return counted(sum(map(bool, self.plan.circuits_on.values())), "optical channel")

    def figures(self) -> dict[str, float | None]:
        plan = self.plan
        return {
            "transponders": plan.totals.transponders,
            "switched_gbps": plan.totals.switched_gbps,
            "fullest_ghz": max((use.ghz for use in plan.link_use), default=0),
            "extra_fibre_pairs": sum(max(0, use.fibre_pairs - 1) for use in plan.link_use),
            "muxponder_cost": plan.muxponder_cost,
            "order": plan.totals.order,
            "unpriced_items": len(self.ordering.unpriced),
            "links_lit": sum(use.channels > 0 for use in plan.link_use),
        }

    def headline(self) -> Iterator[Figure]:
        best, extended = self.minimised, bool(self.plan.extension)
        if order := self.order:
            about = [order.scope, "the plan minimises it" * (best.key == "order" and not extended)]
            sentences = " ".join(f"{capitalised(text)}." for text in about if text)
            yield Figure(f"Whole order, {order.currency}".strip(", "), number(order.price), sentences)
        if best.key == "cost":
            scope = " It includes what was lit." * extended
            yield Figure(
                best.name, number(best.used), f"Transponders and switching, which this plan minimises.{scope}"
            )
        gap, circuits = super().headline()
        yield gap
        if best.baseline is not None:
            yield Figure("Saving", best.saving_words or "None", f"{capitalised(self._against())}.")
        yield circuits

    def caption(self) -> Iterator[str]:
        if order := self.order:
            yield f"Whole order: {order}."
        best, carried = self.minimised, f"{counted(len(self.plan.circuits), 'circuit')} on {self.carried_on}"
        cost = f", whose transponders and switching cost {number(best.used)}" * (best.key == "cost")
        yield f"{carried}{cost}."
        if best.saving:
            yield f"That saves {best.saving_words} {self._against()}."

    def _against(self) -> str:
        best = self.minimised
        return f"against the best plan without switching, whose {best.noun} is {best.baseline_words}"

    @cached_property
    def racks(self) -> list[Rack]:
        return racks(self, self.plan)

    @property
    def mark_names(self) -> dict[Mark, str]:
        catalogue, names = self.plan.equipment, dict(MARK_NAMES)
        if not all(map(catalogue.is_transponder, catalogue.modes)):
            names["transponder"] = "Line optics"
        if catalogue.counts_loss:
            names["roadm"] = "Light only passes"
        return names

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
            "nodes": list(node_words(plan).values()),
            "terminal": self.mark_names["transponder"].lower().removesuffix("s"),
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
            self.ordering.order_table(),
            self.ordering.site_order_table(),
            self.patch_table(),
            *self._bills(),
            transponder_table(self, self.plan),
            *line_tables(self, self.plan),
            self.carried_table().without({"hops", "thz"}),  # which other columns say, so that it fits a page
            channel_table(self, self.plan),
            *loss_tables(self, self.plan),
            self.link_table(),
            self.link_channel_table(),
            failure_table(self.plan),
            *overlap_tables(self.plan),
            self.rejection_table(),
        ]

    def answers(self) -> Answers:
        plan = self.plan
        order, sites, *released, whole = (
            each.without({"currency"})
            for each in (self.ordering.order_table(), self.ordering.site_order_table(), *self._bills())
            if each.title != "To buy"
        )
        shelves: list[Drawing] = ["shelves"] if self.racks else []
        circuits = self._carried_in_report(
            {"channel_id", "thz", "width_ghz", "fibre_pair", "gsnr_db", "hand_off"}
        )
        channels = *self._channel_tables(), *loss_tables(self, plan, in_words=True)
        return Answers(
            [order, *released],
            ["map", sites, *shelves, *line_tables(self, plan), whole, patch_table(self, plan, in_words=True)],
            [circuits, *self._rejections_in_report(), *channels],
            [
                self._fullest(*self._fullest_sites()),
                "spectrum",
                self.link_table().without({"price", "lease_per_year"}),
            ],
            self._cuts_in_report(),
        )

    def patch_table(self) -> Table:
        return patch_table(self, self.plan)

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
            yield self.ordering.bill_table("To buy", extension.to_buy)
            if extension.released:
                yield self.ordering.bill_table("Released", extension.released)
        yield self.ordering.bill_table("Bill of materials", self.plan.bill_of_materials)

    def _site_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        return self.ordering.site_cells()

    def _link_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        plan, index = self.plan, self.network.link_index
        amplifiers = Counter(index[each.source, each.target] for each in plan.hardware.amplifiers)
        paid: defaultdict[int, float] = defaultdict(float)
        for item in plan.bill_of_materials:
            if item.towards and item.kind in FIBRE_KINDS:
                paid[index[item.site, item.towards]] += item.price or 0
            elif item.towards and not plan.hardware.amplifiers:
                amplifiers[index[item.site, item.towards]] += round(item.quantity)
        columns = [
            LOAD,
            Column("ghz", "Spectrum (GHz)", float),
            Column("band_percent", "Band in use (%)", float),
            Column("fibre_pairs", "Fibre pairs lit"),
            Column("amplifiers", "Amplifiers"),
        ]
        if self.spectrum.slots:
            columns.append(Column("free", "Channels free", float))
        else:
            columns += Column("free", "GHz free", float), Column("widest_gap", "Widest gap (GHz)", float)
        columns += [Column("in_use", "In use", str)] * any(not use.channels for use in plan.link_use)
        columns += [Column("paid", "Paid for fibre", float)] * bool(paid)
        return columns, (
            {
                "load": use.gbps,
                "ghz": use.ghz,
                "band_percent": percent(room.used, room.whole) if use.channels else None,
                "amplifiers": amplifiers[k],
                "free": room.free,
                "widest_gap": room.widest_gap,
                "in_use": "lit"
                if use.fibre_pairs > use.reserved_pairs
                else "reserved"
                if use.channels
                else "dark",
                "paid": paid.get(k),
            }
            for k, (use, room) in enumerate(zip(plan.link_use, self.spectrum.link_rooms, strict=True))
        )

    def _fullest_sites(self) -> Iterator[Fill]:
        """Yield the sites with the least room in their shelves, and then in their filters."""
        slots = {
            rack.site: (sum(shelf.used for shelf in rack.shelves), sum(shelf.slots for shelf in rack.shelves))
            for rack in self.racks
            if rack.shelves
        }
        at_site: defaultdict[int, list[str | None]] = defaultdict(list)
        for end in self.plan.hardware.fibre_ends:
            at_site[self.site_number[end.site]] += [port for unit in end.filters for port in unit.ports]
        ports = {site: (sum(map(bool, found)), len(found)) for site, found in at_site.items() if found}
        names = list(self.labels.values())
        for measure, rooms in ("slots", slots), ("filter ports", ports):
            fullest = sorted(rooms.items(), key=lambda each: (-each[1][0] / each[1][1], -each[1][0]))
            yield from (
                Fill(("site", site), names[site], measure, *room) for site, room in fullest[:MOST_FULL]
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
            if channel.mode or (plan.circuits_on[channel.id] and not channel.protects)
            for end in (0, -1)
        )
        for site in plan.network.site:
            mark: Mark = "transponder" if ends[site] else "roadm" if at_site[site] else self._unequipped(site)
            words = bill_words(
                at_site[site], "passive, with no equipment" if mark == "passive" else "no equipment"
            )
            if regenerators[site]:
                words += f"; {counted(regenerators[site], 'channel')} regenerated"
            yield SiteStock(site, mark, ends[site], regenerators[site], words)

    def _facts(self) -> Iterator[Line]:
        plan, settings = self.plan, self.plan.settings
        yield (
            "Catalogue",
            f"{plan.equipment.name or 'unnamed'}, with {counted(len(plan.equipment.modes), 'mode')}",
        )
        yield "Switching", f"{settings.switching} ({self.architecture})"
        band = f", {' to '.join(map(number, plan.equipment.band_thz))} THz" * (settings.grid != "cwdm")
        yield "Grid", GRID_NAMES[settings.grid] + band
        yield "Reach", self._by_gnpy() if plan.line_system else "each mode's, in kilometres"
        if plan.equipment.counts_loss:
            yield "Loss", f"each mode's budget, with {number(plan.equipment.margin_db or 0)} dB to spare"
        yield "Latency", f"one way, in the fibre alone, at {1000 / KM_PER_MS:.1f} µs a kilometre"

    def lead(self) -> Iterator[Line]:
        if self.order:
            yield "Whole order", str(self.order)
        yield "Result", self.result
        if self.order and self.plan.cost < self.plan.totals.order:
            yield "Minimised", "only transponders and switching; --minimize order minimises the whole order"
        if self.minimised.baseline is not None:
            yield "Saving", f"{self.minimised.saving_words or 'none'} {self._against()}"

    def screen_tables(self) -> Iterator[str]:
        yield self.ordering.screen_table()

    def _details(self) -> Iterator[Line]:
        yield "Takes", self.ordering.footprint_words()
        yield "Fibre", self._fibre()
        yield "Channels", self._channels()
        for position, _ in self.spectrum.fullest_links(1):
            yield "Fullest link", f"{self._link_name(position)}: {self.room_words(position)}"
        yield from under("Least margin", map(self._margin, by_margin(self.plan)[:1]))
        yield "Latency", self._latency()

    def _fibre(self) -> str:
        """Return "20 of 22 links lit, 3 leased; dark: A–B and C–D", or "" if none is dark or leased."""
        uses = self.plan.link_use
        dark = [self._link_name(k) for k, use in enumerate(uses) if not use.channels]
        leased = sum(item.kind == "lease" for item in self.plan.bill_of_materials)
        text = (
            f"{len(uses) - len(dark):,} of {counted(len(uses), 'link')} lit"
            + f", {leased:,} leased" * bool(leased)
        )
        return (text + f"; dark: {listed(dark)}" * bool(dark)) * bool(dark or leased)

    def _latency(self) -> str:
        """Return how many circuits have a limit, and which is nearest to its own."""
        limited = [
            ((self.network.length_km(circuit.route) or 0) / KM_PER_MS, circuit.max_latency_ms, circuit.id)
            for circuit in self.plan.circuits
            if circuit.max_latency_ms
        ]
        if not limited:
            return ""
        ms, limit, name = max(limited, key=lambda each: each[0] / each[1])
        return (
            f"{counted(len(limited), 'limit')} kept; the nearest is {name}, at {ms:.2f} of {number(limit)} ms"
        )

    def _warnings(self) -> Iterator[str]:
        fullest = self.spectrum.fullest_links(len(self.network.links))
        if full := [self._link_name(position) for position, room in fullest if room.share >= _NEARLY_FULL]:
            yield f"{_NEARLY_FULL:.0%} or more of the band is in use on {listed(full)}."
        yield from (f"{capitalised(text)}." for text in self.plan.notices if " interrupts " in text)
        if huts := hut_words(self.plan):
            yield f"Amplifiers need a hut with power at {listed(huts)}."
        if crowded := self._crowded_links():
            yield (
                f"More than one fibre pair is needed on {crowded}. Where there are fewer, give the link's "
                "fibre_pairs."
            )
        if failing := [channel for channel in by_margin(self.plan) if (channel.margin_db or 0) < 0]:
            yield (
                f"There is too little signal on {counted(len(failing), 'channel')}. "
                f"The worst has {self._margin(failing[0])}."
            )
        if links := _line_beside_reservations(self.plan):
            yield (
                f"Amplifiers and ROADM degrees are ordered or released on {listed(links)}, where spectrum is "
                "reserved. If an alien wave is lit there, they are in service: neither buy nor remove them."
            )

    def _purchases(self) -> Iterator[Line]:
        if extension := self.plan.extension:
            yield "To buy", bill_words(extension.to_buy)
            if extension.released:
                yield "Released", bill_words(extension.released)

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
            load = math.fsum(circuit.gbps for channel in rated for circuit in plan.circuits_on[channel.id])
            text += f"; circuits fill {load / room:.0%} of their capacity"
        if idle := sum(not circuits for circuits in plan.circuits_on.values()):
            text += f"; {idle:,} only reserved"
        if unknown := of_unknown_mode(plan):
            text += f"; {unknown:,} of unknown mode, with no transponders in the bill"
        return text

    def _margin(self, channel: OpticalChannel) -> str:
        ends = " to ".join(map(self.network.label, (channel.route[0], channel.route[-1])))
        mode = self.plan.mode_of(channel)
        which = f"channel {channel.id} ({ends}, {mode.name if mode else 'unknown mode'})"
        of_what = "of its loss budget" if channel.gsnr_db is None else "over the required GSNR"
        return f"{channel.margin_db:.2f} dB {of_what}, on {which}"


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
            (equipped if channel.mode or plan.circuits_on[channel.id] else reserved).update(pairs)
    changed = {frozenset((item.site, item.towards)) for item in (*extension.to_buy, *extension.released)}
    ends = (
        (network.links[k].source, network.links[k].target)
        for k in sorted({k for k, _ in reserved - equipped})
    )
    return [network.link_label(*pair) for pair in ends if frozenset(pair) in changed]

"""A plan of the equipment model in words."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from grooming.model.equipment.bill import KINDS, KINDS_BESIDES, KINDS_IN_COST, BillItem, by_part, price_of
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import GRID_NAMES
from grooming.outputs.equipment import (
    KM_PER_MS,
    bands_used,
    bill_words,
    by_margin,
    line_beside_reservations,
    of_unknown_mode,
    part_name,
    to_order,
)
from grooming.outputs.screens.phrases import MOST_NAMED, Line, Order, Phrases, Total, under
from grooming.outputs.screens.terminal import NO_BREAK, number, table
from grooming_topologies.wording import counted, listed

ARCHITECTURES = {"none": "muxponders", "adm": "add-drop cards", "otn": "OTN switches"}


class EquipmentPhrases(Phrases[EquipmentPlan]):
    """Speaks of circuits, optical channels and the parts in the bill."""

    baseline = ARCHITECTURES["none"]

    @property
    def minimised(self) -> str:
        return "cost"

    @property
    def order(self) -> Order | None:
        items = to_order(self.plan)
        if not price_of(items, KINDS if self.plan.extension else KINDS_BESIDES):
            return None
        unpriced = "what has no price, " * any(item.price is None for item in items)
        return Order(price_of(items), f"without {unpriced}shelves, power and spare parts")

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

    def facts(self) -> Iterator[Line]:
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

    def figures(self) -> str:
        parts = [item for item in by_part(to_order(self.plan)) if item.kind in KINDS_IN_COST]
        if not parts:
            return ""
        rows = [(part_name(item), item.quantity, item.unit_price, item.price) for item in parts]
        first = "to buy" if self.plan.extension else " " * 12
        return table([first, "quantity", "unit price", "price"], [*rows, ("cost", "", "", price_of(parts))])

    def prices(self) -> Iterator[Line]:
        cost = self.totals()["cost"]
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

    def details(self) -> Iterator[Line]:
        yield "Channels", self._channels()
        yield from under("Fullest links", self._fullest_links())
        yield from under("Least margin", map(self._margin, by_margin(self.plan)[:MOST_NAMED]))

    def warnings(self) -> Iterator[str]:
        if crowded := self.crowded_links():
            yield (
                f"More than one fibre pair is needed on {crowded}. Where there are fewer, give the link's "
                "fibre_pairs."
            )
        if failing := [channel for channel in by_margin(self.plan) if (channel.margin_db or 0) < 0]:
            yield (
                f"GNPy finds too little signal on {counted(len(failing), 'channel')}. "
                f"The worst has {self._margin(failing[0])}."
            )
        if links := line_beside_reservations(self.plan):
            yield (
                f"Amplifiers and ROADM degrees are ordered or released on {listed(links)}, where spectrum is "
                "reserved. If an alien wave is lit there, they are in service: neither buy nor remove them."
            )

    def purchases(self) -> Iterator[Line]:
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
        network, at_place = self.plan.network, defaultdict(list)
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
        if idle := sum(not riders for riders in plan.riders.values()):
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
        ends = " to ".join(map(self.plan.network.label, (channel.route[0], channel.route[-1])))
        which = f"channel {channel.id} ({ends}, {channel.mode})"
        return f"{channel.margin_db:.2f} dB over the required GSNR, on {which}"


def _amount(item: BillItem) -> str:
    return f"{number(item.quantity)} × {part_name(item)}" if item.part else bill_words([item])

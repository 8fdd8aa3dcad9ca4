"""A plan of the colouring model as people read it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, astuple
from functools import cache, cached_property

from grooming.model.amounts import tidy
from grooming.model.colouring.bill import SiteEquipment
from grooming.model.colouring.plan import Plan, Reservation
from grooming.model.colouring.totals import Totals, price_list, turn_bound
from grooming.model.grid import CHANNELS, GRID_NAMES, Channel
from grooming.model.settings import Settings
from grooming.outputs import palette
from grooming.outputs.table import (
    CHANNEL,
    COST,
    ENDS,
    FIBRE_PAIR,
    FILL,
    HOPS,
    LENGTH,
    NM,
    PROFIT,
    ROUTE,
    SITE,
    STATUS,
    THZ,
    UNITS,
    Column,
    Record,
    Sum,
    Table,
    joined,
    percent,
    tabulated,
)
from grooming.outputs.text import MOST_NAMED, Line, capitalised, number, table, total_noun, under, writable
from grooming.outputs.view.base import View
from grooming.outputs.view.failures import failure_table, overlap_tables
from grooming.outputs.view.figures import Answers, Figure, SiteStock, Total
from grooming.outputs.view.spectrum import (
    LIVE,
    RESERVED,
    Block,
    Spectrum,
    Style,
    channel_edges,
    grid_slots,
    spectrum_of,
)
from grooming.outputs.view.wavelengths import Chart, draw_chart
from grooming_topologies.shapes import components
from grooming_topologies.wording import counted, listed

# The fields of `SiteEquipment` that count a kind of equipment.
_SITE_COUNTS = "regenerators", "oadms", "adms"

_MOST_SITES_ON_SCREEN = 30
_NO_REACH = "so each site passed regenerates"


class ColouringView(View):
    """Speaks of lightpaths, wavelengths, regenerators, OADMs and ADMs."""

    model, baseline, size_column = "colouring", "no grooming", UNITS
    plan: Plan

    @property
    def minimised(self) -> Total:
        return self.totals[self.plan.settings.minimize]

    @property
    def guarantee(self) -> str | None:
        return self.plan.guarantee

    @cached_property
    def totals(self) -> dict[str, Total]:
        plan = self.plan
        used, ungroomed = asdict(plan.totals), asdict(plan.ungroomed)
        totals = {key: Total(key, used[key], ungroomed[key]) for key in used}
        if plan.settings.prices:
            prices = price_list(plan.settings)
            totals["cost"] = Total("cost", prices.of(plan.totals), prices.of(plan.ungroomed))
        return totals

    def rules(self) -> Iterator[str]:
        settings = self.plan.settings
        yield f"g = {settings.grooming_factor}"
        yield f"{settings.nodes.upper()} nodes"
        yield f"a reach of {_reach_words(settings)}" if settings.has_reach else f"no reach given, {_NO_REACH}"
        if settings.max_wavelengths:
            yield f"at most {counted(settings.max_wavelengths, 'wavelength')}"

    @property
    def is_inventory(self) -> bool:
        paths = self.plan.lightpaths
        return bool(paths) and not self.plan.extension and all(path.live for path in paths)

    @property
    def carried_on(self) -> str:
        return counted(self.plan.totals.wavelengths, "wavelength")

    def figures(self) -> dict[str, float | None]:
        return asdict(self.plan.totals)

    def headline(self) -> Iterator[Figure]:
        best, scope = self.minimised, " It includes what was lit." * bool(self.plan.extension)
        yield Figure(best.name, number(best.used), f"The total that this plan minimises.{scope}")
        ungroomed = f"With no sharing, {best.noun} would come to {best.baseline_words}."
        yield Figure("Saved by grooming", best.saving_words or "None", ungroomed)
        yield from super().headline()

    def caption(self) -> Iterator[str]:
        settings, totals, best = self.plan.settings, self.plan.totals, self.minimised
        reach = f" and a reach of {_reach_words(settings)}" * settings.has_reach
        cost = f", at a cost of {number(self.totals['cost'].used)}" if settings.prices else ""
        yield (
            f"{counted(len(self.plan.lightpaths), 'lightpath')} on {self.carried_on}, with "
            f"g = {settings.grooming_factor:,}{reach}: {counted(totals.regenerators, 'regenerator')}, "
            f"{counted(totals.oadms, 'OADM')} and {counted(totals.adms, 'ADM')}{cost}."
        )
        if best.saving:
            yield f"Grooming saves {'at least ' * best.at_least}{best.saving:.0%} on {best.noun}."

    @cached_property
    def stock(self) -> list[SiteStock]:
        return [
            SiteStock(
                row.site,
                "adm" if row.adms else "oadm" if row.oadms else self._unequipped(row.site),
                row.adms,
                row.regenerators,
                _equipment_words([row], "no equipment"),
            )
            for row in self._everywhere()
        ]

    @cached_property
    def spectrum(self) -> Spectrum:
        new = Style("New" if self.plan.extension else "Planned", palette.MODE_SHADES[2])
        blocks = [*_segments(self.plan, new), *_reservations(self.plan)]
        slots = grid_slots(self.plan.settings.grid)
        return spectrum_of(blocks, [new], (slots[0][0], slots[-1][1]), slots, len(self.network.links))

    @cached_property
    def chart(self) -> Chart:
        return draw_chart(self.plan)

    def traces(self) -> dict[str, object]:
        chart = self.chart
        stretches = {
            path.id: [(k, offset, path.hops if segment.sites[offset] == path.route[0] else -path.hops)]
            for k, segment in enumerate(self.plan.segments)
            for path, offset in zip(segment.lightpaths, segment.offsets, strict=True)
        }
        stops = [(x, self.site_number[site]) for x, site in chart.stops]
        return {
            "g": chart.g,
            "chart": {"width": chart.width, "x": chart.x, "trails": chart.trails, "stops": stops},
            "channels": [astuple(channel) for channel in chart.rows],
            "lights": [trace._asdict() for trace in chart.traces],
            "stretches": [stretches[path.id] for path in self.plan.lightpaths],
        }

    def sheets(self) -> list[Table]:
        tables = [self.carried_table(), *self._bills(), self.link_table(), self.rejection_table()]
        return [*tables, self.link_channel_table(), failure_table(self.plan), *overlap_tables(self.plan)]

    def answers(self) -> Answers:
        whole, *changes = map(_with_sum, self._bills())
        one_pair = all(use.fibre_pairs <= 1 for use in self.plan.link_use)
        lightpaths = self._carried_in_report(["fibre_pair"] * one_pair)
        return Answers(
            [*changes, whole],
            ["map"],
            [lightpaths, *self._rejections_in_report(), "wavelengths"],
            [self._fullest(), "spectrum", self.link_table()],
            self._cuts_in_report(),
        )

    def carried_table(self) -> Table:
        reserved = [reservation for reservation in self.plan.reservations if reservation.wavelengths]
        columns = (
            self.id_column,
            *ENDS,
            ROUTE,
            HOPS,
            LENGTH,
            UNITS,
            Column("wavelength", "Wavelength"),
            CHANNEL,
            THZ,
            NM,
            FIBRE_PAIR,
            Column("regeneration_sites", "Regenerated at", str),
            PROFIT,
            *self.diversity_columns(),
            *[STATUS] * bool(reserved),
        )
        places = [path.route for path in self.plan.lightpaths] + [
            reservation.route for reservation in reserved
        ]
        return tabulated("Lightpaths", columns, self._lightpaths(reserved), places=places)

    def _lightpaths(self, reserved: Iterable[Reservation]) -> Iterator[Record]:
        channel_cells = cache(lambda wavelength: _channel_cells(self.plan.channel(wavelength)))
        regenerated: dict[int, set[tuple[str, str, str]]] = defaultdict(set)
        for unit in self.plan.regenerators:
            one, other = unit.between
            regenerated[unit.wavelength].update([(one, unit.node, other), (other, unit.node, one)])
        for path in self.plan.lightpaths:
            route = path.route
            turns = filter(
                regenerated[path.wavelength].__contains__, zip(route, route[1:], route[2:], strict=False)
            )
            yield {
                **self.request_cells(path),
                **channel_cells(path.wavelength),
                "units": path.units,
                "regeneration_sites": joined([self.labels[turn[1]] for turn in turns]),
            }
        for reservation in reserved:
            channels = list(map(self.plan.channel, reservation.wavelengths))
            band: Record = {
                "channel": " + ".join(each.name for each in channels),
                "fibre_pair": channels[0].fibre_pair,
            }
            yield {
                "id": writable(reservation.id),
                **self.route_cells(reservation.route),
                **(_channel_cells(channels[0]) if len(channels) == 1 else band),
                "status": "reserved",
            }

    def _link_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        g = self.plan.settings.grooming_factor
        cells = (
            {"load": use.units, "fill_percent": percent(use.units, g * use.channels)}
            for use in self.plan.link_use
        )
        return [Column("load", "Units carried"), FILL, Column("fibre_pairs", "Fibre pairs")], cells

    def _site_cells(self) -> tuple[Sequence[Column], Iterable[Record]]:
        table = self._bill("Sites", self._everywhere())
        return table.columns[1:], table.records()

    def _everywhere(self) -> list[SiteEquipment]:
        stocked = {row.site: row for row in self.plan.bill_of_materials}
        return [stocked.get(site) or SiteEquipment(site, 0, 0, 0) for site in self.network.site]

    def _bills(self) -> Iterator[Table]:
        yield self._bill("Bill of materials", self.plan.bill_of_materials)
        if extension := self.plan.extension:
            yield self._bill("To buy", extension.to_buy)
            if extension.released:
                yield self._bill("Released", extension.released)

    def _bill(self, title: str, rows: Sequence[SiteEquipment]) -> Table:
        prices = price_list(self.plan.settings)
        counts = (Column(key, capitalised(total_noun(key))) for key in _SITE_COUNTS)
        records = (
            {**asdict(row), "name": self.labels[row.site], "cost": prices.of(Totals(*_site_counts(row)))}
            for row in rows
        )
        columns = SITE, *counts, *[COST] * bool(self.plan.settings.prices)
        return self.by_site(title, columns, records, [row.site for row in rows])

    def _facts(self) -> Iterator[Line]:
        settings = self.plan.settings
        yield "Grooming factor", f"{counted(settings.grooming_factor, 'unit')} to a wavelength"
        yield "Line rate", f"{number(settings.line_rate_gbps)} Gb/s"
        yield "Grid", f"{GRID_NAMES[settings.grid]}, {CHANNELS[settings.grid]} channels"
        yield "Nodes", settings.nodes.upper()
        yield "Reach", _reach_words(settings) or f"none given, {_NO_REACH}"
        if settings.max_wavelengths:
            yield "Wavelength limit", number(settings.max_wavelengths)
        if settings.prices:
            each = price_list(settings)._asdict()
            yield "Prices", "; ".join(f"{total_noun(key)[:-1]} {number(each[key])}" for key in _SITE_COUNTS)

    def screen_tables(self) -> Iterator[str]:
        if (extension := self.plan.extension) and extension.to_buy:
            sites = [(self.network.label(row.site), *_site_counts(row)) for row in extension.to_buy]
            more = len(sites) - _MOST_SITES_ON_SCREEN
            text = table(["site", *map(total_noun, _SITE_COUNTS)], sites[:_MOST_SITES_ON_SCREEN])
            yield text + f"\nand {counted(more, 'more place')}, which the plan file lists" * (more > 0)
        rows = [
            (total.noun, total.used, total.baseline_words, "" if total.at_least else total.saving_words)
            for total in self.totals.values()
        ]
        yield table([" " * 12, "plan", self.baseline, "saved"], rows)

    def _details(self) -> Iterator[Line]:
        plan, network = self.plan, self.network
        if oadms := plan.totals.oadms:
            bound = turn_bound(plan.network, plan.lightpaths, plan.settings.grooming_factor)
            yield "Turn bound", f"{counted(bound, 'OADM')} on these routes; the plan has {oadms:,}"
        if self._highest() <= CHANNELS[plan.settings.grid]:
            yield "Channels", self._channels()
        links = sorted((use for use in plan.link_use if use.channels), key=lambda use: -use.channels)
        yield (
            "Busiest links",
            ", ".join(
                f"{network.link_label(use.source, use.target)} ({counted(use.channels, 'channel')})"
                for use in links[:MOST_NAMED]
            ),
        )
        sites = sorted(plan.bill_of_materials, key=lambda row: -sum(_site_counts(row)))[:MOST_NAMED]
        yield from under(
            "Busiest sites", (f"{network.label(row.site)}: {_equipment_words([row])}" for row in sites)
        )

    def _warnings(self) -> Iterator[str]:
        if overflow := self._overflow():
            yield overflow

    def _purchases(self) -> Iterator[Line]:
        if extension := self.plan.extension:
            prices = price_list(self.plan.settings)
            cost = tidy(sum(prices.of(Totals(*_site_counts(row))) for row in extension.to_buy))
            bought = _equipment_words(extension.to_buy) + f", at a cost of {number(cost)}" * bool(cost)
            only_optics = self.plan.newly_lit and not extension.to_buy
            yield "To buy", "only the line optics for what is newly lit" if only_optics else bought
            if newly_lit := self.plan.newly_lit:
                yield "Newly lit", self._newly_lit(newly_lit)
            if extension.released:
                yield "Released", _equipment_words(extension.released)

    def _newly_lit(self, newly_lit: Sequence[tuple[int, int]]) -> str:
        network = self.network
        places = []
        for wavelength, position in newly_lit:
            link = network.links[position]
            places.append(
                f"{self.plan.channel(wavelength).name} on {network.link_label(link.source, link.target)}"
            )
        return f"{listed(places)}; the totals do not count their line optics"

    def _highest(self) -> int:
        return max((path.wavelength for path in self.plan.lightpaths), default=0)

    def _channels(self) -> str:
        grid, numbers = self.plan.settings.grid, {path.wavelength for path in self.plan.lightpaths}
        ends = map(self.plan.channel, sorted({min(numbers), max(numbers)}))
        lit = " to ".join(f"{channel.name} ({channel.thz:.2f} THz)" for channel in ends)
        return f"{len(numbers)} of {CHANNELS[grid]} on {GRID_NAMES[grid]}: {lit}"

    def _overflow(self) -> str | None:
        """Return where the plan overflows its grid, and what would help; None if it fits."""
        plan = self.plan
        grid, highest = plan.settings.grid, self._highest()
        if highest <= CHANNELS[grid]:
            return None
        sentences = [
            f"The wavelengths overflow the {CHANNELS[grid]} channels of {GRID_NAMES[grid]}, so the plan "
            f"needs {counted(plan.channel(highest).fibre_pair, 'fibre pair')}."
        ]
        if crowded := self._crowded_links():
            sentences.append(f"More than one is lit on {crowded}.")
        hub = max(plan.bill_of_materials, key=lambda row: row.oadms)
        if plan.settings.nodes == "oadm" and hub.oadms > CHANNELS[grid] >= max(
            u.channels for u in plan.link_use
        ):
            sentences.append(f"{plan.network.label(hub.site)} alone passes {hub.oadms:,} wavelengths.")
        keep = f"--max-wavelengths {CHANNELS[grid]} keeps to one, and rejects what does not fit."
        return " ".join([*sentences, *self._remedies(), keep])

    def _remedies(self) -> Iterator[str]:
        """Yield the flags that could bring the plan within one fibre pair, with nothing rejected."""
        plan, settings = self.plan, self.plan.settings
        busiest = max(use.channels for use in plan.link_use)
        if settings.grid != "dwdm50":
            yield f"--grid dwdm50 has {CHANNELS['dwdm50']} channels."
        has_junction = any(len(around) > 2 for around in plan.network.neighbours.values())
        if busiest <= CHANNELS[settings.grid] and settings.nodes == "oadm" and has_junction:
            yield f"The busiest link has only {busiest}, so try --nodes roadm, if the sites have ROADMs."
            return
        flags = ["--minimize wavelengths"] * (settings.minimize != "wavelengths")
        has_choice = any(part.kind in ("ring", "mesh") for part in components(plan.network))
        flags += ["--routes 3"] * (has_choice and settings.routes == 1 and not settings.any_route)
        if flags:
            yield f"{' with '.join(flags)} may need fewer."


def _with_sum(bill: Table) -> Table:
    rows = list(bill.rows)
    sums = {key: tidy(sum(float(row[k] or 0) for row in rows)) for k, key in enumerate(bill.keys) if k}
    return bill._replace(rows=rows, sums=[Sum("Total", sums)])


def _site_counts(row: SiteEquipment) -> list[int]:
    """Return a site's equipment, in the order of `_SITE_COUNTS`."""
    return [getattr(row, key) for key in _SITE_COUNTS]


def _equipment_words(rows: Sequence[SiteEquipment], none: str = "nothing") -> str:
    """Return "3 regenerators and 1 ADM"."""
    counts = {total_noun(key)[:-1]: sum(getattr(row, key) for row in rows) for key in _SITE_COUNTS}
    return listed([counted(count, kind) for kind, count in counts.items() if count]) or none


def _reach_words(settings: Settings) -> str:
    """Return "500 km and 4 hops", or "" with no reach."""
    reach = [f"{number(settings.reach_km)} km"] if settings.reach_km else []
    reach += [counted(settings.reach_hops, "hop")] if settings.reach_hops else []
    return listed(reach)


def _channel_cells(channel: Channel) -> Record:
    return {
        "wavelength": channel.wavelength,
        "channel": channel.name,
        "thz": channel.thz,
        "nm": channel.nm,
        "fibre_pair": channel.fibre_pair,
    }


def _segments(plan: Plan, new: Style) -> Iterator[Block]:
    """A segment that an extension lengthens is live on some links and new on others."""
    newly_lit = set(plan.newly_lit)
    for k, segment in enumerate(plan.segments):
        channel, fibres = plan.channel(segment.wavelength), defaultdict(list)
        planned = not plan.extension and not all(path.live for path in segment.lightpaths)
        for link in plan.network.links_on(segment.sites):
            style = new if planned or (segment.wavelength, link) in newly_lit else LIVE
            fibres[style].append((link, channel.fibre_pair))
        for style, taken in fibres.items():
            yield Block(k, channel.name, *channel_edges(plan.settings.grid, channel), style, taken)


def _reservations(plan: Plan) -> Iterator[Block]:
    for reservation in plan.reservations:
        for channel in map(plan.channel, reservation.wavelengths):
            fibres = [(link, channel.fibre_pair) for link in plan.network.links_on(reservation.route)]
            yield Block(None, channel.name, *channel_edges(plan.settings.grid, channel), RESERVED, fibres)

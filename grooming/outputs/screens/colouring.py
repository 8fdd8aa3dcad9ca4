"""A plan of the colouring model in words."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from grooming.model.amounts import tidy
from grooming.model.colouring.baselines import turn_bound
from grooming.model.colouring.bill import SiteEquipment
from grooming.model.colouring.plan import Plan
from grooming.model.colouring.totals import Totals, price_list
from grooming.model.grid import CHANNELS, GRID_NAMES
from grooming.model.settings import ANY_STRETCH, Settings
from grooming.outputs.screens.phrases import MOST_NAMED, Line, Phrases, Total, total_noun, under
from grooming.outputs.screens.terminal import number, table
from grooming_topologies.shapes import components
from grooming_topologies.wording import counted, listed

# The fields of `SiteEquipment` that count a kind of equipment.
SITE_COUNTS = "regenerators", "oadms", "adms"

_NO_REACH = "so each site passed regenerates"


def site_counts(row: SiteEquipment) -> list[int]:
    """Return a site's equipment, in the order of `SITE_COUNTS`."""
    return [getattr(row, key) for key in SITE_COUNTS]


def equipment_everywhere(plan: Plan) -> list[SiteEquipment]:
    """Return the equipment of every site, in the network's order, also where there is none."""
    stocked = {row.site: row for row in plan.bill_of_materials}
    return [stocked.get(site) or SiteEquipment(site, 0, 0, 0) for site in plan.network.site]


def equipment_words(rows: Sequence[SiteEquipment]) -> str:
    """Return "3 regenerators and 1 ADM", or "nothing"."""
    counts = {total_noun(key)[:-1]: sum(getattr(row, key) for row in rows) for key in SITE_COUNTS}
    return listed([counted(count, kind) for kind, count in counts.items() if count]) or "nothing"


class ColouringPhrases(Phrases[Plan]):
    """Speaks of lightpaths, wavelengths, regenerators, OADMs and ADMs."""

    baseline = "no grooming"

    @property
    def minimised(self) -> str:
        return self.plan.settings.minimize

    @property
    def guarantee(self) -> str | None:
        return self.plan.guarantee

    @property
    def routes(self) -> int:
        return 1 if self.plan.settings.any_route else self.plan.settings.routes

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
        if settings.any_route:
            yield f"any route{self._stretch()}"

    def facts(self) -> Iterator[Line]:
        settings = self.plan.settings
        yield "Grooming factor", f"{counted(settings.grooming_factor, 'unit')} to a wavelength"
        yield "Line rate", f"{number(settings.line_rate_gbps)} Gb/s"
        yield "Grid", f"{GRID_NAMES[settings.grid]}, {CHANNELS[settings.grid]} channels"
        yield "Nodes", settings.nodes.upper()
        yield "Reach", _reach_words(settings) or f"none given, {_NO_REACH}"
        if settings.max_wavelengths:
            yield "Wavelength limit", number(settings.max_wavelengths)
        if settings.any_route:
            yield "Routes", f"any{self._stretch()}"
        if settings.prices:
            each = price_list(settings)._asdict()
            yield "Prices", "; ".join(f"{total_noun(key)[:-1]} {number(each[key])}" for key in SITE_COUNTS)

    def figures(self) -> str:
        rows = [
            (total.noun, total.used, total.baseline_words, "" if total.at_least else total.saving_words)
            for total in self.totals().values()
        ]
        return table([" " * 12, "plan", self.baseline, "saved"], rows)

    def details(self) -> Iterator[Line]:
        plan, network = self.plan, self.plan.network
        if oadms := plan.totals.oadms:
            bound = turn_bound(plan.segments, plan.settings.grooming_factor)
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
        sites = sorted(plan.bill_of_materials, key=lambda row: -sum(site_counts(row)))[:MOST_NAMED]
        yield from under(
            "Busiest sites", (f"{network.label(row.site)}: {equipment_words([row])}" for row in sites)
        )

    def warnings(self) -> Iterator[str]:
        if overflow := self._overflow():
            yield overflow

    def purchases(self) -> Iterator[Line]:
        if extension := self.plan.extension:
            prices = price_list(self.plan.settings)
            cost = tidy(sum(prices.of(Totals(*site_counts(row))) for row in extension.to_buy))
            bought = equipment_words(extension.to_buy) + f", at a cost of {number(cost)}" * bool(cost)
            only_optics = self.plan.newly_lit and not extension.to_buy
            yield "To buy", "only the line optics for what is newly lit" if only_optics else bought
            if newly_lit := self.plan.newly_lit:
                yield "Newly lit", self._newly_lit(newly_lit)
            if extension.released:
                yield "Released", equipment_words(extension.released)

    def purchases_by_site(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        plan = self.plan
        to_buy = plan.extension.to_buy if plan.extension else ()
        rows = [(plan.network.label(row.site), *site_counts(row)) for row in to_buy]
        return ["site", *map(total_noun, SITE_COUNTS)], rows

    def _newly_lit(self, newly_lit: Sequence[tuple[int, int]]) -> str:
        network = self.plan.network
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

    def _stretch(self) -> str:
        stretch = self.plan.settings.max_stretch
        return f" of up to {number(stretch)} times the shortest" if stretch < ANY_STRETCH else ""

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
        if crowded := self.crowded_links():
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


def _reach_words(settings: Settings) -> str:
    """Return "500 km and 4 hops", or "" with no reach."""
    reach = [f"{number(settings.reach_km)} km"] if settings.reach_km else []
    reach += [counted(settings.reach_hops, "hop")] if settings.reach_hops else []
    return listed(reach)

"""What every view of a plan offers, and the parts of it that are the same in both models."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import chain, islice
from typing import ClassVar, Literal

from grooming.model.amounts import tidy
from grooming.model.colouring.bill import LinkUse
from grooming.model.equipment.bill import SpectrumUse
from grooming.model.failures import overlaps, worst_cut
from grooming.model.plans import AnyPlan, Carried
from grooming.model.settings import ANY_STRETCH
from grooming.outputs.palette import MARK_NAMES, Mark
from grooming.outputs.screens.reading import describe_network
from grooming.outputs.table import (
    ENDS,
    FIBRE_PAIR,
    LENGTH,
    PROFIT,
    PROTECTS,
    REASON,
    SITE,
    STATUS,
    Column,
    Record,
    Table,
    joined,
    numbered,
    percent,
    tabulated,
)
from grooming.outputs.text import Line, capitalised, gap_words, number, writable
from grooming.outputs.view.failures import cut_words, failure_table, overlap_tables, overlap_words
from grooming.outputs.view.figures import (
    Answers,
    Figure,
    Fill,
    Order,
    Rack,
    SiteStock,
    Total,
)
from grooming.outputs.view.spectrum import RESERVED, Spectrum
from grooming.outputs.view.wavelengths import Chart
from grooming_topologies.network import Route
from grooming_topologies.wording import counted, listed

_GIVEN_OF_LINKS = (
    Column("price", "Price", float),
    Column("lease_per_year", "Lease per year", float),
    Column("loss_db", "Loss (dB)", float),
)
MOST_FULL = 6  # links, or sites, in the report's table of the fullest


class View(ABC):
    """A plan as people read it. Text that may go into a file has been made `writable`.

    Of `plan`, a writer reads only what both models share, such as `carried`, `rejected` and `gap`.
    `baseline` names what the totals are measured against.
    """

    model: ClassVar[Literal["colouring", "equipment"]]
    baseline: ClassVar[str]
    size_column: ClassVar[Column]

    def __init__(self, plan: AnyPlan) -> None:
        self.plan, self.network, self.noun = plan, plan.network, plan.noun
        self.title = writable(plan.network.name) or "Network plan"
        self.labels = {site: writable(plan.network.label(site)) for site in plan.network.site}
        self.site_number = {site: position for position, site in enumerate(self.labels)}
        self.spares = sum(item.protects is not None for item in plan.carried)

    # Figures

    @property
    @abstractmethod
    def totals(self) -> dict[str, Total]:
        """The plan's totals by key."""

    @property
    @abstractmethod
    def minimised(self) -> Total:
        """The total that was minimised."""

    @property
    def order(self) -> Order | None:
        """All that must be bought, in a model that prices it."""
        return None

    @property
    @abstractmethod
    def is_inventory(self) -> bool:
        """Whether the plan only records a network that is already lit."""

    @property
    def judged_by_gnpy(self) -> bool:
        """Whether GNPy judged the plan, so that it can be written for GNPy."""
        return False

    @abstractmethod
    def figures(self) -> dict[str, float | None]:
        """Return the figures by which plans are compared, under their columns in a study."""

    def headline(self) -> Iterator[Figure]:
        """Yield the large figures with which the report starts."""
        yield Figure(
            "Proved gap" + ", with what was lit" * bool(self.plan.extension), self.verdict, self.proof
        )
        among = f", with {counted(self.spares, 'spare')} among them" * bool(self.spares)
        yield Figure(
            f"{self.noun.capitalize()}s", f"{len(self.plan.carried):,}", f"On {self.carried_on}{among}."
        )

    # Words

    @property
    def network_words(self) -> str:
        """The network without its name: "A ring of 8 sites and 8 links, 2,100 km"."""
        return capitalised(describe_network(self.network).removeprefix(f"{self.network.name}: "))

    @property
    @abstractmethod
    def carried_on(self) -> str:
        """The light in use: "33 optical channels" or "11 wavelengths". Reservations are not counted."""

    @property
    def protected_words(self) -> str:
        """How much is protected: "4 of 34 working circuits"."""
        protected = len({item.protects for item in self.plan.carried} - {None})
        return f"{protected:,} of {counted(len(self.plan.carried) - self.spares, f'working {self.noun}')}"

    @property
    def guarantee(self) -> str | None:
        """What the algorithm promises."""
        return None

    @property
    def routes(self) -> str:
        """The routes among which each demand could choose, or "" if it had only its shortest."""
        settings = self.plan.settings
        if not settings.any_route:
            return f"up to {settings.routes} routes a demand" * (settings.routes > 1)
        limited = settings.max_stretch < ANY_STRETCH
        return "any route" + f" of up to {number(settings.max_stretch)} times the shortest" * limited

    @property
    def result(self) -> str:
        """The minimised total and what was proved of it, for the terminal."""
        plan, measure = self.plan, self.minimised.noun
        if not plan.carried:
            return f"no {plan.noun} is carried"
        result = f"{measure} {number(plan.cost)}" + ", including what was lit" * bool(plan.extension)
        scope = f" for the {plan.noun}s carried" if plan.rejected else ""
        if self.is_inventory:
            return f"{result}, all of it lit already, so there is nothing to buy"
        if plan.optimal:
            claim = "proved optimal" + f" in {measure}" * (measure != "order")
            return f"{result}, {claim}{scope}" + " if nothing moves" * bool(plan.extension)
        if plan.lower_bound is None:
            return result
        gap = f", so the gap is {gap_words(plan.gap)}" if plan.gap else ""
        return f"{result}; the lower bound{scope} is {number(plan.lower_bound)}{gap}"

    @property
    def verdict(self) -> str:
        """The proved gap, in a word or a figure."""
        plan = self.plan
        if not plan.carried or self.is_inventory:
            return "None"
        return "Optimal" if plan.optimal else "Unknown" if plan.gap is None else gap_words(plan.gap)

    @property
    def proof(self) -> str:
        """What was proved, in a sentence."""
        plan, total = self.plan, self.minimised.phrase
        if not plan.carried:
            return f"The plan carries no {plan.noun}s."
        if self.is_inventory:
            return f"The plan only records the {plan.noun}s that are lit."
        if plan.lower_bound is None:
            return f"No lower bound on {total} was proved."
        scope = f"the {plan.noun}s carried" if plan.rejected else f"these {plan.noun}s"
        if plan.extension:
            scope, total = f"{scope} that moves nothing", f"{total} of the whole network"
        claim = (
            f"does better on {total}" if plan.optimal else f"brings {total} below {number(plan.lower_bound)}"
        )
        return f"On the routes allowed, no plan for {scope} {claim}."

    @cached_property
    def facts(self) -> list[Line]:
        """The settings, in full."""
        plan, facts = self.plan, list(self._facts())
        if plan.settings.budget is not None:
            facts.append(("Budget", number(plan.settings.budget)))
        facts.append(("Routes", self.routes))
        return _written([*facts, ("Algorithm", plan.algorithm), ("Guarantee", self.guarantee or "")])

    @cached_property
    def details(self) -> list[Line]:
        """How full the network is and, if anything is protected, what a cut loses."""
        details = list(self._details()) if self.plan.carried else []
        if self.spares:
            worst = cut_words(self.plan, worst_cut(self.plan))
            details += ("Protected", self.protected_words), ("Worst cut", worst)
        return _written(details)

    @cached_property
    def changes(self) -> list[Line]:
        """What an extended plan does to the live network."""
        return _written(self._changes())

    @cached_property
    def warnings(self) -> list[str]:
        """A sentence for each thing that needs attention, other than rejections."""
        warnings = list(self._warnings())
        if found := overlaps(self.plan):
            pairs = counted(len(found), "pair")
            warnings.append(f"One failure can cut both routes of {pairs}: {overlap_words(found)}.")
        return list(map(writable, warnings))

    @property
    def attention(self) -> list[str]:
        """The `warnings`, after a sentence on what is rejected."""
        rejected = len(self.plan.rejected)
        asked = counted(len(self.plan.carried) + rejected, self.noun)
        return [f"The plan leaves out {rejected:,} of the {asked} asked for."] * bool(
            rejected
        ) + self.warnings

    @property
    def notices(self) -> list[str]:
        """What planning assumed or mended."""
        return list(map(writable, self.plan.notices))

    @abstractmethod
    def caption(self) -> Iterator[str]:
        """Yield the sentences that sum the plan up above its picture."""

    # The terminal's screen

    @abstractmethod
    def rules(self) -> Iterator[str]:
        """Yield the model's own settings, each in a few words."""

    def lead(self) -> Iterable[Line]:
        """Return the lines with which the screen starts, if the plan has an order. They hold its `result`."""
        return ()

    @abstractmethod
    def screen_tables(self) -> Iterable[str]:
        """Return the tables of the totals, and of what is bought."""

    # Drawings

    @property
    @abstractmethod
    def stock(self) -> Sequence[SiteStock]:
        """What stands at each site, in the network's order."""

    @property
    @abstractmethod
    def spectrum(self) -> Spectrum:
        """The frequencies that are taken on each fibre pair."""

    @property
    def chart(self) -> Chart | None:
        """The wavelength chart, if the model has one."""
        return None

    @property
    def racks(self) -> Sequence[Rack]:
        """The shelves, cards and filters of each site that has any."""
        return ()

    @property
    def mark_names(self) -> dict[Mark, str]:
        """What each mark of the map stands for."""
        return MARK_NAMES

    @abstractmethod
    def traces(self) -> dict[str, object]:
        """Return how each circuit or lightpath runs, as report/data.py describes it."""

    # Tables

    @abstractmethod
    def sheets(self) -> list[Table]:
        """Return the tables of the workbook, in order."""

    @abstractmethod
    def answers(self) -> Answers:
        """Return what the report shows beneath its summary."""

    def patch_table(self) -> Table | None:
        """Return a row for each cord, in a model that has ports."""
        return None

    def layers(self) -> dict[str, Table]:
        """Return all that lies on the map, by the kind of thing that a row is."""
        return {"site": self.site_table(), "link": self.link_table(), self.noun: self.request_table()}

    @abstractmethod
    def carried_table(self) -> Table:
        """Return a row for each lightpath or circuit carried, and then for spectrum that is only reserved."""

    def rejection_table(self) -> Table:
        """Return a row for each lightpath or circuit left out."""
        rejected = self.plan.rejected
        columns = (
            self.id_column,
            *ENDS,
            self.size_column,
            PROFIT,
            *[PROTECTS] * any(r.protects for r in rejected),
            REASON,
        )
        records = (
            {
                "id": writable(rejection.id),
                "source": self.labels.get(rejection.source or ""),
                "target": self.labels.get(rejection.target or ""),
                "units": rejection.units,
                "gbps": rejection.gbps,
                "profit": rejection.profit,
                "protects": rejection.protects and writable(rejection.protects),
                "reason": writable(rejection.reason),
            }
            for rejection in rejected
        )
        return tabulated("Rejections", columns, records)

    def request_table(self) -> Table:
        """Return the rows of `carried_table`, and then those of `rejection_table`, each with its status."""
        carried, rejected, last = self.carried_table(), self.rejection_table(), (STATUS, REASON)
        columns = [each for each in dict.fromkeys([*carried.columns, *rejected.columns]) if each not in last]
        records = chain(
            ({"status": "planned", **record} for record in carried.records()),
            ({"status": "rejected", **record} for record in rejected.records()),
        )
        places = [*carried.places, *[()] * len(self.plan.rejected)]
        return tabulated(carried.title, [*columns, *last], records, places=places)

    def site_table(self) -> Table:
        """Return a row for each site, in the network's order, with its id and what stands there."""
        sites, (columns, stock) = self.network.sites, self._site_cells()
        limits = [Column("switching", "Switching", str)] * any(site.switching for site in sites)
        limits += [Column("node", "Node", str)] * any(site.node for site in sites)
        records = (
            {**asdict(site), "id": writable(site.id), "name": self.labels[site.id], **cells}
            for site, cells in zip(sites, stock, strict=True)
        )
        return self.by_site("Sites", [Column("id", "Id", str), SITE, *columns, *limits], records, self.labels)

    def link_table(self) -> Table:
        """Return a row for each link, in the network's order."""
        links, (own, cells) = self.network.links, self._link_cells()
        columns = [*ENDS, LENGTH, Column("channels", "Channels lit"), *own]
        columns += [Column("fibre_pairs_available", "Fibre pairs available")] * any(
            k.fibre_pairs for k in links
        )
        columns += [Column("risks", "Risks", str)] * any(link.risks for link in links)
        given = [c for c in _GIVEN_OF_LINKS if any(getattr(link, c.key) is not None for link in links)]
        uses: Sequence[LinkUse | SpectrumUse] = self.plan.link_use
        records = (
            {
                "source": self.labels[link.source],
                "target": self.labels[link.target],
                "length_km": link.length_km,
                "channels": use.channels,
                "fibre_pairs": use.fibre_pairs,
                "fibre_pairs_available": link.fibre_pairs,
                "risks": joined(link.risks),
                **{column.key: getattr(link, column.key) for column in given},
                **more,
            }
            for link, use, more in zip(links, uses, cells, strict=True)
        )
        places = [(link.source, link.target) for link in links]
        things = numbered("link", len(links))
        return tabulated("Links", [*columns, *given], records, places=places, things=things)

    def link_channel_table(self) -> Table:
        """Return a row for each fibre pair in use, with its channels' names by rising frequency."""
        on_pair = defaultdict(list)
        for block in sorted(self.spectrum.blocks, key=lambda block: block.low):
            for fibre in block.fibres:
                on_pair[fibre].append(block.name + " (reserved)" * (block.style == RESERVED))
        ends = [(self.labels[link.source], self.labels[link.target]) for link in self.network.links]
        rows = ((*ends[k], pair, len(names), joined(names)) for (k, pair), names in sorted(on_pair.items()))
        columns = *ENDS, FIBRE_PAIR, Column("channels", "Channels"), Column("names", "Names", str)
        return Table("Link channels", columns, rows)

    # What the models' tables are made from

    def by_site(
        self, title: str, columns: Sequence[Column], records: Iterable[Record], sites: Collection[str]
    ) -> Table:
        """Return a table whose rows stand at these sites."""
        things = [("site", self.site_number[site]) for site in sites]
        return tabulated(title, columns, records, places=[(site,) for site in sites], things=things)

    @property
    def id_column(self) -> Column:
        """The column of the lightpaths' or circuits' ids."""
        return Column("id", f"{self.noun.capitalize()} id", str)

    def diversity_columns(self, *, always_demands: bool = False) -> list[Column]:
        """Return the columns that say what stays apart from what, as far as the plan needs them.

        `diverse_from` names demands, so the demands' ids come with it.
        """
        carried = self.plan.carried
        columns = [PROTECTS] * bool(self.spares)
        columns += [Column("diverse_from", "Diverse from", str)] * any(item.diverse_from for item in carried)
        if (columns or always_demands) and any(item.demand for item in carried):
            columns.append(Column("demand_id", "Of demand", str))
        return columns

    def route_cells(self, route: Route) -> Record:
        """Return the cells of `ENDS`, `ROUTE`, `HOPS` and `LENGTH`. The length is to the metre."""
        km = self.network.length_km(route)
        return {
            "source": self.labels[route[0]],
            "target": self.labels[route[-1]],
            "route": ">".join(map(self.labels.__getitem__, route)),
            "hops": len(route) - 1,
            "length_km": None if km is None else round(km, 3),
        }

    def request_cells(self, item: Carried) -> Record:
        """Return the cells that a lightpath and a circuit both have."""
        return {
            **self.route_cells(item.route),
            "id": writable(item.id),
            "profit": item.profit,
            "status": "planned",
            "protects": item.protects and writable(item.protects),
            "diverse_from": joined(item.diverse_from),
            "demand_id": item.demand and writable(item.demand),
        }

    # What each model says for itself

    @abstractmethod
    def _facts(self) -> Iterator[Line]: ...

    @abstractmethod
    def _details(self) -> Iterator[Line]: ...

    @abstractmethod
    def _warnings(self) -> Iterator[str]: ...

    @abstractmethod
    def _purchases(self) -> Iterator[Line]: ...

    @abstractmethod
    def _site_cells(self) -> tuple[Sequence[Column], Iterable[Record]]: ...

    @abstractmethod
    def _link_cells(self) -> tuple[Sequence[Column], Iterable[Record]]: ...

    def _changes(self) -> Iterator[Line]:
        plan = self.plan
        if not (extension := plan.extension):
            return
        yield from self._purchases()
        moves = f"{len(extension.added):,} added, {len(extension.dropped):,} dropped, none moved"
        yield f"{capitalised(plan.noun)}s", moves
        if extension.fresh_cost is None:
            yield "A fresh plan", "could not be compared exactly; see the notes"
        elif (saving := tidy(plan.cost - extension.fresh_cost)) > 0:
            noun, fresh = self.minimised.phrase, number(extension.fresh_cost)
            yield (
                "A fresh plan",
                f"would bring {noun} down by {number(saving)}, to {fresh}, by moving live {plan.noun}s",
            )
        else:
            yield "A fresh plan", "was not found to save anything"

    def _crowded_links(self) -> str:
        """Return "2 links: A–B has 3 and B–C has 2" for those with several fibre pairs lit, or ""."""
        label = self.plan.network.link_label
        uses: Sequence[LinkUse | SpectrumUse] = self.plan.link_use
        crowded = sorted(uses, key=lambda use: -use.fibre_pairs)
        links = [
            f"{label(use.source, use.target)} has {use.fibre_pairs}" for use in crowded if use.fibre_pairs > 1
        ]
        return f"{counted(len(links), 'link')}: {listed(links)}" if links else ""

    def _unequipped(self, site: str) -> Mark:
        return "passive" if self.network.site[site].switching == "passive" else "bare"

    def _carried_in_report(self, left_out: Collection[str]) -> Table:
        """The workbook has the columns that would crowd the page, and the spectrum has the reservations."""
        table = self.carried_table().without({"hops", "nm", "profit", "status", "demand_id", *left_out})
        count = len(self.plan.carried)
        return table._replace(rows=islice(table.rows, count), things=numbered("path", count))

    def _rejections_in_report(self) -> list[Table]:
        return [self.rejection_table()] * bool(self.plan.rejected)

    def _cuts_in_report(self) -> list[Table]:
        return [failure_table(self.plan, with_ids=False), *overlap_tables(self.plan)]

    def _fullest(self, *others: Fill) -> Table:
        """Return a table of the fullest links, and then of other things."""
        fills = []
        for position, room in self.spectrum.fullest_links(MOST_FULL):
            measure = "channels of the grid" if room.fixed else "spectrum, in GHz"
            name, dark = self._link_name(position), self._dark_pairs(position)
            fills.append(Fill(("link", position), name, measure, room.used, room.whole, room.channels, dark))
        fills += others
        columns = (
            Column("name", "Where", str),
            Column("measure", "What", str),
            Column("channels", "Channels lit"),
            *(Column(key, key.capitalize(), float) for key in ("used", "free", "capacity")),
            Column("band_percent", "Full (%)", float),
            Column("dark_pairs", "Fibre pairs still dark"),
        )
        rows = (
            (
                writable(name),
                measure,
                channels,
                used,
                round(whole - used, 3),
                whole,
                percent(used, whole),
                dark,
            )
            for _, name, measure, used, whole, channels, dark in fills
        )
        notes = ["A link's room is that of the fibre pairs that it has in use."]
        table = Table("Fullest", columns, rows, things=[fill.thing for fill in fills], notes=notes)
        return table.without(["dark_pairs"] * all(fill.dark_pairs is None for fill in fills))

    def room_words(self, position: int) -> str:
        """Return how full a link's fibre pairs in use are, and how many more it has."""
        pairs, dark = self.plan.link_use[position].fibre_pairs, self._dark_pairs(position)
        words = self.spectrum.link_rooms[position].words + f", on {pairs} fibre pairs" * (pairs > 1)
        return words + f"; {counted(dark or 0, 'more pair')} dark" * bool(dark and pairs)

    def _dark_pairs(self, position: int) -> int | None:
        pairs = self.network.links[position].fibre_pairs
        return pairs and max(0, pairs - self.plan.link_use[position].fibre_pairs)

    def _link_name(self, position: int) -> str:
        link = self.network.links[position]
        return self.network.link_label(link.source, link.target)


def _written(lines: Iterable[Line]) -> list[Line]:
    return [(label, writable(text)) for label, text in lines if text]

"""A sheet that lists links or demands, one a row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from grooming_adapters.assembly.demand_rows import add_request
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.merging import mark_directions
from grooming_adapters.assembly.network_rows import add_link
from grooming_adapters.assembly.sizes import SIZES
from grooming_adapters.formats.sheets.demand_list import add_demand_rows, titled_rate
from grooming_adapters.formats.sheets.site_list import Namesakes
from grooming_adapters.tables import Column, Fields, Hints, Row, Sheet, Table, no_table
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.header import Header, fields_named
from grooming_adapters.tables.vocabulary import DEMAND, LINK, SITE
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values.headings import labels_of, words_of
from grooming_adapters.values.units import is_quantity
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.geometry import chord_m, on_earth
from grooming_topologies.limits import MAX_LINKS, MAX_SITES, check_limit
from grooming_topologies.network import Site
from grooming_topologies.wording import listed

_LINK_WORDS = re.compile(r"\b(link|span|edge|fib(re|er)|cable|topolog)")
_DEMAND_WORDS = re.compile(r"demand|traffic|service|lightpath|circuit|request|\borders?\b")
_DISTANCE_WORDS = re.compile(r"\b(distances?|end to end|shortest|entfernung(en)?)\b")
_ONE_TOWN_M = 30_000


@dataclass(eq=False)
class PairList:
    """Rows that each name two sites."""

    header: Header
    hints: Hints
    may_be_links = True

    @property
    def sheet(self) -> Sheet:
        """The sheet that holds the list."""
        return self.header.sheet

    @cached_property
    def kind(self) -> str:
        """What the headings and the sheet's name say it lists: "links", "demands", "distances" or "".

        It is "limits" if it has only such as risks or prices, which may be those of links listed elsewhere.
        """
        labels = self.header.cells if any(self.header.cells) else labels_of(self.header.cells)
        of_links, asked = (fields_named(labels, fields, self.hints.usage) for fields in (LINK, DEMAND))
        title = " ".join(words_of(self.sheet.title))
        named_links, named_demands = _LINK_WORDS.search(title), _DEMAND_WORDS.search(title)
        if (
            named_demands
            and not named_links
            and ("length" not in of_links or asked - {"id", "demand_id", "name", *of_links})
        ):
            return "demands"
        if {"route", "channel"} <= asked or "protects" in asked or "route" in self.header.given:
            return "demands"  # circuits, whose lengths are those of whole routes
        if "length" in of_links and _DISTANCE_WORDS.search(title) and not named_links:
            return "distances"
        if "length" in of_links or (named_links and not named_demands):
            return "links"
        if of_links & {"fibre_pairs", "risks", "lease_per_year", "loss_db"}:
            return "limits"
        if asked & {"count", "units", "route", "profit", "diverse_from", "max_latency_ms"}:
            return "demands"
        return "limits" if "price" in of_links and "volume" not in asked else ""

    def pairs(self) -> set[frozenset[str]]:
        """Return the pairs of sites in the list, each with its demand's id and any rate in the title."""
        table = self._table(LINK if self.kind == "links" else DEMAND)
        rate = str(titled_rate(table, self.header.title) or "")
        # Rows that are just numbered start again at 1 on every sheet, whatever they are.
        return {
            frozenset(
                (
                    *(folded(row.text(end)) for end in ENDS),
                    rate,
                    row.text("id").strip("0123456789") and row.text("id"),
                )
            )
            - {""}
            for row in table.rows()
        }

    def add_links(self, draft: Draft) -> None:
        """Add each row as a link, or as a demand if its `kind` says so."""
        table = self._table(LINK, draft.notices)
        if not len(table):
            raise no_table(self.sheet.file, [self.sheet], LINK, ENDS)
        asked = self._table(DEMAND) if "demand" in map(str.lower, table.cells("kind")) else None
        if asked is None:
            check_limit(len(table), MAX_LINKS, "links", self.sheet.place)
            names = {name.lower() for end in ENDS for name in table.cells(end)}
            check_limit(len(names), MAX_SITES, "sites", self.sheet.place)
        else:
            asked.record(draft.usage, "links and demands")
        table.record(draft.usage, "links")
        located, first = [end for end in ENDS if f"{end}_latitude" in table.columns], len(draft.spans)
        ends_of, is_added = self._ends_reader(table, draft, draft.notices), False
        for row in table.rows():
            source, target = ends_of(row)
            if asked is not None and row.text("kind").lower() == "demand":
                add_request(draft, replace(row, columns=asked.columns), source, target)
                continue
            if _only_lists_risks(row):
                if is_added:
                    draft.spans[-1].risks += row.items("risks")
                continue
            is_added = add_link(draft, row, source, target)
            for end in located:
                _locate(source if end == "source" else target, row, end, draft)
        mark_directions(draft, first)
        for span in draft.spans[first:]:
            span.only_limits = self.kind == "limits"
        draft.notices += table.notices
        if "length" not in table.columns and (numeric := self._numbers(table)):
            headings = listed([repr(column.heading) for column in numeric])
            draft.notices.append(
                f"{self.sheet.place}: found no lengths in {headings}; "
                f"if one holds them, name it, as in {column_flag('length_km', numeric[0].heading)}"
            )

    def add_lengths(self, draft: Draft) -> None:
        """Give their lengths to the links that have none."""
        table = self._table(LINK)
        lengths = {(row.text("source"), row.text("target")): row.length("length") for row in table.rows()}
        if draft.fill_lengths(lengths):
            table.record(draft.usage, "lengths")

    def add_demands(self, draft: Draft) -> None:
        """Add each row as a demand."""
        table = self._table(DEMAND, draft.demand_notices)
        add_demand_rows(
            table, self.header.title, self._ends_reader(table, draft, draft.demand_notices), draft
        )
        if not self.kind and not draft.demands_only:
            draft.demand_notices.append(
                f"read {self.sheet.place} as demands; if it lists links, give it a length_km column"
            )

    def _ends_reader(self, table: Table, draft: Draft, notices: list[str]) -> Callable[[Row], list[str]]:
        """Return a function that gives a row's two sites, with their regions where those tell them apart."""
        for end in ENDS:  # a bare "State" is that of the end before it
            after = table.columns[end].index + 1
            meant = SITE.meaning("".join(table.header[after : after + 1]))
            if meant and meant.field == "region" and table.header.count(table.header[after]) > 1:
                table.columns.setdefault(f"{end}_region", Column(after, labels_of(table.header)[after]))
        if not table.columns.keys() & {f"{end}_region" for end in ENDS}:
            return lambda row: [row.required("source"), row.required("target")]
        namesakes = Namesakes(table, {end: f"{end}_region" for end in ENDS}, self.hints.sites)
        namesakes.record(draft.usage, notices)
        return lambda row: [namesakes.name(row, end) for end in ENDS]

    def _table(self, fields: Fields, notices: list[str] | None = None) -> Table:
        """Return the list by some fields. Given `notices`, settle what bare columns hold, and say so."""
        table = self.header.table(fields, ENDS, self.hints)
        assert table is not None  # links and demands have the same headings for their ends
        if notices is None:
            return table
        if not any(table.header):
            self._name_bare_numbers(table, fields)
            taken = [f"{column.heading} for the {name}" for name, column in table.columns.items()]
            table.notices = [
                f"{self.sheet.place} has no header: from row {table.first + 1}, took {listed(taken, 6)}"
            ]
        elif not fields_named(table.header, fields, self.hints.usage).issuperset(ENDS):
            ends = listed(list(dict.fromkeys(repr(table.columns[end].heading) for end in ENDS)))
            notices.append(f"{self.sheet.place}: took {ends} for the ends, by their values; see --column")
        return table

    def _name_bare_numbers(self, table: Table, fields: Fields) -> None:
        """One number after a link's ends is its length. Any other needs the user's word."""
        settled = {meant.field for role, _ in table.choice.followed if (meant := fields.named(role))}
        wanted = {"length"} if fields is LINK else set(SIZES)
        numeric = [column for column in self._numbers(table) if column.index > table.columns["source"].index]
        if not numeric or wanted & (settled | table.columns.keys()):
            return
        numbers = [column.heading.split()[-1] for column in numeric]
        if fields is LINK and len(numeric) == 1:
            if set(self.header.evidence(self.hints).cells(numeric[0].index).values()) - {"1", "1.0"}:
                table.columns["length"] = numeric[0]
            return
        roles = (
            [("length_km", n) for n in numbers]
            if fields is LINK
            else [("count", numbers[0]), ("gbps", numbers[0])]
        )
        raise AmbiguityError(
            f"{self.sheet.place}: no header says what column {listed(numbers, 6)} holds; add one, or give "
            + " or ".join(f"--column {role}={number}" for role, number in roles[:3])
        )

    def _numbers(self, table: Table) -> list[Column]:
        """Return the columns of numbers that stand for no field."""
        evidence = self.header.evidence(self.hints)
        used = {c.index for name, c in table.columns.items() if name != "weight" or not any(table.header)}
        free = (Column(k, label) for k, label in enumerate(evidence.labels) if k not in used)
        return [
            replace(column, decimal=self.sheet.decimal(evidence.cells(column.index).values()))
            for column in free
            if evidence.share(column, is_quantity) > 0.5
        ]


def _only_lists_risks(row: Row) -> bool:
    """Return whether a row is the link above, whose cells were merged to make room for another risk."""
    if not row.merged:
        return False
    return all(c.index in row.merged for name, c in row.columns.items() if name != "risks" and row.text(name))


def _locate(name: str, row: Row, end: str, draft: Draft) -> None:
    """Take note of where a row puts one of its ends."""
    x, y = row.degrees(f"{end}_longitude"), row.degrees(f"{end}_latitude")
    if x is None or y is None:
        return
    known = draft.described_ends.setdefault(name, Site(name, "", x, y)).coordinates
    are_places = known and all(on_earth(point) and point != (0, 0) for point in (known, (x, y)))
    if known and are_places and (gap := chord_m(known, (x, y))) > _ONE_TOWN_M:
        raise InputError(
            f"{row.place}: {name!r} is {gap / 1000:,.0f} km from where an earlier row puts it; "
            "mend the coordinates, or give each of the two sites a name of its own"
        )

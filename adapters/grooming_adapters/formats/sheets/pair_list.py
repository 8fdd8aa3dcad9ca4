"""A sheet that lists links or demands, one a row."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from grooming_adapters.assembly.demand_rows import add_request, counts_bytes, is_filled
from grooming_adapters.assembly.draft import Draft
from grooming_adapters.assembly.merging import mark_directions
from grooming_adapters.assembly.network_rows import add_link
from grooming_adapters.tables import Column, Fields, Hints, Sheet, Table, no_table
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.header import Header, fields_named
from grooming_adapters.tables.vocabulary import DEMAND, LINK
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values.captions import names_counts, read_caption
from grooming_adapters.values.headings import labels_of, words_of
from grooming_adapters.values.signs import MAY_BE_NO_RATE, is_count
from grooming_adapters.values.units import is_quantity
from grooming_topologies.finder import folded
from grooming_topologies.limits import MAX_LIGHTPATHS, MAX_LINKS, MAX_SITES, check_limit
from grooming_topologies.network import Site
from grooming_topologies.wording import counted, listed

_LINK_WORDS = re.compile(r"\b(link|span|edge|fib(re|er)|cable|topolog)")
_DEMAND_WORDS = re.compile(r"demand|traffic|service|lightpath|circuit|request|\borders?\b")
_DISTANCE_WORDS = re.compile(r"\b(distances?|end to end|shortest|entfernung(en)?)\b")
SIZES = ("count", "units", "volume")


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
            and ("length" not in of_links or asked - {*ENDS, "id", "demand_id", "name", "status", "kind"})
        ):
            return "demands"
        if {"route", "channel"} <= asked or "protects" in asked:
            return "demands"  # a plan's circuits, whose lengths are those of whole routes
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
        for row in table.rows():
            source, target = map(row.required, ENDS)
            if asked is not None and row.text("kind").lower() == "demand":
                add_request(draft, replace(row, columns=asked.columns), source, target)
                continue
            add_link(draft, row, source, target)
            for end in located:
                x, y = row.degrees(f"{end}_longitude"), row.degrees(f"{end}_latitude")
                if x is not None and y is not None:
                    draft.described_ends.setdefault(row.text(end), Site(row.text(end), "", x, y))
        mark_directions(draft, first)
        for span in draft.spans[first:]:
            span.only_limits = self.kind == "limits"
        draft.notices += table.notices
        if "length" not in table.columns and (spare := self._numbers(table)):
            headings = listed([repr(column.heading) for column in spare])
            draft.notices.append(
                f"{self.sheet.place}: found no lengths in {headings}; "
                f"if one holds them, name it, as in {column_flag('length_km', spare[0].heading)}"
            )

    def add_lengths(self, draft: Draft) -> None:
        """Give their lengths to the links that have none."""
        table = self._table(LINK)
        lengths = {(row.text("source"), row.text("target")): row.length("length") for row in table.rows()}
        if draft.fill_lengths(lengths):
            table.record(draft.usage, "lengths")

    def add_demands(self, draft: Draft) -> None:
        """Add each row as a demand."""
        add_demand_rows(self._table(DEMAND, draft.demand_notices), self.header.title, draft)
        if not self.kind and not draft.demands_only:
            draft.demand_notices.append(
                f"read {self.sheet.place} as demands; if it lists links, give it a length_km column"
            )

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
            ends = listed([repr(table.columns[end].heading) for end in ENDS])
            notices.append(f"{self.sheet.place}: took {ends} for the ends, by their values; see --column")
        return table

    def _name_bare_numbers(self, table: Table, fields: Fields) -> None:
        """One number after a link's ends is its length. Any other needs the user's word."""
        settled = {meant.field for role, _ in table.choice.followed if (meant := fields.named(role))}
        wanted = {"length"} if fields is LINK else set(SIZES)
        spare = [column for column in self._numbers(table) if column.index > table.columns["source"].index]
        if not spare or wanted & (settled | table.columns.keys()):
            return
        numbers = [column.heading.split()[-1] for column in spare]
        if fields is LINK and len(spare) == 1:
            if set(self.header.evidence(self.hints).cells(spare[0].index).values()) - {"1", "1.0"}:
                table.columns["length"] = spare[0]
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


def add_demand_rows(table: Table, title: str, draft: Draft) -> None:
    """Add each row of a table of `DEMAND` fields as a demand."""
    notices = draft.demand_notices
    check_limit(len(table), MAX_LIGHTPATHS, "demands", table.sheet.place)
    _settle_sizes(table)
    gbps = titled_rate(table, title)
    if gbps:
        if "volume" in table.columns:
            table.columns["count"] = table.columns.pop("volume")
        notices.append(f"{table.sheet.place}: took the counts to be of {gbps:g}G, as the title says")
    table.record(draft.usage, "demands")
    # The largest count may be a total. The exact sum is checked once the rows are read.
    counts = [int(cell) for cell in table.cells("count") if cell.isdecimal() and len(cell) < 20]
    check_limit(sum(counts) - max(counts, default=0), MAX_LIGHTPATHS, "lightpaths", table.sheet.place)
    sizes, blank = [name for name in SIZES if name in table.columns], []
    for row in table.rows():
        add_request(draft, row, row.required("source"), row.required("target"), gbps=gbps)
        if sizes and not is_filled(row, sizes[0]) and not any(is_filled(row, name) for name in sizes[1:]):
            blank.append(row.place)
    notices += table.notices
    if blank:
        notices.append(f"{counted(len(blank), 'demand')} with no size got one lightpath: {listed(blank, 1)}")


def titled_rate(table: Table, title: str) -> float | None:
    """Return the rate that the title gives to a lone column of counts."""
    sizes = table.columns.keys() & {*SIZES, "count_at_rate", "unit"}
    if sizes == {"volume"}:
        are_bare = not table.columns["volume"].unit and all(
            map(is_count, filter(None, table.cells("volume")))
        )
        if not (are_bare and names_counts(title)):
            return None
    elif sizes != {"count"}:
        return None
    return read_caption((title if names_counts(title) else "", table.sheet.name)).gbps_each


def _settle_sizes(table: Table) -> None:
    columns = table.columns
    if "client" in columns and "volume" not in columns:
        columns["volume"] = columns.pop("client")
    rates, volume = columns.get("count_at_rate"), columns.get("volume")
    if rates and not rates.others and MAY_BE_NO_RATE.fullmatch(rates.heading) and columns.keys() & SIZES:
        del columns["count_at_rate"]
    if volume and "count" in columns and not volume.overrule and counts_bytes(volume.heading):
        del columns["volume"]  # how much is sent says nothing of the circuits
    if "count_at_rate" in columns:  # a count or a volume beside these is their total
        unwanted = {"count_at_rate"} if any(c.overrule for n, c in columns.items() if n in SIZES) else SIZES
        table.columns = columns = {name: c for name, c in columns.items() if name not in unwanted}
    if (volume := columns.get("volume")) is None:
        columns.pop("unit", None)
    elif _is_netbox(table):
        columns["volume"] = replace(volume, unit="kbps")
        table.notices.append(f"{table.sheet.place}: took 'Commit Rate' to be in kb/s, as NetBox has it")


def _is_netbox(table: Table) -> bool:
    volume, source = table.columns["volume"], table.columns["source"]
    is_headed = volume.heading.lower() == "commit rate" and source.heading in ("Side A", "Termination A")
    return is_headed and not volume.unit and all(cell.isdecimal() for cell in table.cells("volume") if cell)

"""Square tables with sites along the top and down the side: traffic, distances or adjacency."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from grooming_adapters.assembly.draft import Draft, Flow
from grooming_adapters.files.sheet import BLANK, ERRORS, error_in
from grooming_adapters.tables import Column, Hints, Row, Sheet
from grooming_adapters.tables.header import HEADER_WITHIN
from grooming_adapters.tables.table import TOTAL
from grooming_adapters.values.captions import Caption, read_caption
from grooming_adapters.values.units import GBPS_PER, bytes_in, is_quantity, multiple, stated_rate, terms_of
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded

_MARKS = frozenset(("x", "y", "yes", "true", "✓"))  # of a link, in an adjacency matrix
_NOTHING = BLANK | {"no", "false", "inf", "infinity", "∞", "-1", "-1.0", "-1.00", "-1,0", "−1"}
# Programs that cannot leave a cell empty write a length that no route would take.
_NO_LINK = re.compile(r"(9{3,}|10{4,}|65535|2147483647)(\.0*)?|1(\.0*)?e\+?\d+", re.IGNORECASE)
_NO_LINK_RATIO = 3  # to the longest of the other lengths
ZERO = re.compile(r"-?[0.,]+(e[-+]?\d+)?", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9]+(\.[0-9]*)?(e[-+]?[0-9]+)?", re.IGNORECASE)
_ONE = re.compile(r"1([.,]0*)?(e[-+]?0+)?", re.IGNORECASE)
_MOST_SITES = 2000  # whose names serve as evidence


@dataclass(eq=False)
class Matrix:
    """Site names are in row `top` and column `side`, both counted from 0, where -1 means none.

    With no names at all, the sites are `numbered`.
    """

    sheet: Sheet
    top: int
    side: int
    targets: list[str]
    numbered: bool = False

    @cached_property
    def caption(self) -> Caption:
        """What the corner, the title, any last remark and the sheet's name say that the numbers are."""
        *above, top = self.sheet.rows[: self.top + 1] or [[]]
        corner = (
            top[: len(top) - len(self.targets)]
            if len(top) >= len(self.targets) and not self.numbered
            else top
        )
        title = [*(cell for cells in above for cell in cells), self.sheet.remarks]
        return read_caption((" ".join(corner), " ".join(title), self.sheet.title))

    @property
    def kind(self) -> str:
        """What the caption says it holds: "links", "demands", "distances", "other" or ""."""
        return self.caption.kind

    @property
    def may_be_links(self) -> bool:
        """Whether it says so, or else is of marks, or joins only some pairs, each the same both ways."""
        values = {(source, target): row.text("value").lower() for source, target, row in self._links}
        if self.kind or all(map(_is_mark, values.values())):
            return True
        is_sparse = len(set(map(frozenset, values))) < len(self.targets) * (len(self.targets) - 1) / 2
        is_even = all(values.get(ends[::-1], value) == value for ends, value in values.items())
        return is_sparse and is_even and not any(map(stated_rate, values.values()))

    def pairs(self) -> set[frozenset[str]]:
        """Return the pairs of sites that have something between them, each with any rate that is counted."""
        rate = f"{self.caption.gbps_each}G" if self.caption.gbps_each else None
        return {
            frozenset(filter(None, (folded(source), folded(target), rate)))
            for source, target, _ in self._filled()
        }

    def add_links(self, draft: Draft) -> None:
        """Add a link for each cell that holds a length or a mark."""
        cells = self._links
        are_marks = all(_is_mark(row.text("value")) for *_, row in cells) and not self.caption.unit
        for source, target, row in cells:
            km, unit_stated = (None, True) if are_marks else row.length("value")
            draft.add_link(source, target, km, row.place, unit_stated=unit_stated, one_way=True)
        self._record(draft, "adjacency" if are_marks else "lengths of links")
        if absent := {row.text("value") for *_, row in self._filled()} - {
            row.text("value") for *_, row in cells
        }:
            draft.notices.append(f"{self.sheet.place}: took {min(absent)} to mean that there is no link")
        if not self.kind and not are_marks:
            draft.notices.append(
                f"{self.sheet.place}: took the matrix for lengths of links; give traffic with --demands"
            )
        elif (
            6
            <= len({frozenset(cell[:2]) for cell in cells})
            == len(self.targets) * (len(self.targets) - 1) / 2
        ):
            draft.notices.append(
                f"{self.sheet.place}: took every pair of sites for a link; leave empty any that is not"
            )

    def add_lengths(self, draft: Draft) -> None:
        """Give their lengths to the links that have none. The other cells are not fibres."""
        if draft.fill_lengths({(source, target): row.length("value") for source, target, row in self._links}):
            self._record(draft, "lengths for the links")

    def add_demands(self, draft: Draft) -> None:
        """Add the one-way traffic in each cell."""
        caption, place = self.caption, self.sheet.place
        if caption.kind in ("distances", "links") and caption.unit:
            raise InputError(
                f"{place}: is a matrix of lengths; give it as the network, or a matrix of traffic here"
            )
        names = self._site_names(draft)
        for source, target, row in self._filled():
            text = row.text("value")
            if unit := caption.bytes or bytes_in(text):
                raise InputError(
                    f"{row.place}: {unit} counts bytes, and a demand needs a rate; write it in Gb/s"
                )
            ends = names.get(source, source), names.get(target, target)
            for term in terms_of(text):
                times, rate = multiple(term)
                each = stated_rate(rate) if not is_quantity(text) or rate != text else None
                volume, unit = (times, "") if each else row.quantity("value") or (0.0, "")
                if unit and unit not in GBPS_PER:
                    raise row.error("value", f"{text!r} is not a volume; write it like 40 or 10G")
                is_count = bool(each) or (caption.counts and not unit)
                gbps_each = each or GBPS_PER.get(unit) or caption.gbps_each
                draft.add(Flow(*ends, volume, gbps_each, bool(names), row.place, circuits=is_count))
        meaning = "counts of " + (f"{caption.gbps_each:g}G circuits" if caption.gbps_each else "lightpaths")
        self._record(draft, meaning if caption.counts else f"traffic ({caption.unit or 'no unit'})")
        if not self.kind and not draft.demands_only:
            draft.demand_notices.append(f"read {place} as demands; if it holds lengths, put km in its corner")
        if caption.counts:
            draft.demand_notices.append(
                f"{place}: took the cells for {meaning}; for volumes, put Gb/s in the corner"
            )

    def _site_names(self, draft: Draft) -> dict[str, str]:
        """A matrix with no names lies over the network's sites in order, unless they are numbered too."""
        known = [site.id for site in draft.known_sites]
        if not self.numbered or not known or set(known) == set(self.targets):
            return {}
        if len(known) != len(self.targets):
            raise InputError(
                f"{self.sheet.place}: the matrix names no sites; add them along the top and the side"
            )
        draft.demand_notices.append(
            f"{self.sheet.place} names no sites, so its rows are the network's, in order"
        )
        return dict(zip(self.targets, known, strict=True))

    def _record(self, draft: Draft, taken_for: str) -> None:
        self.sheet.record(draft.usage, f"a matrix of {taken_for}")

    @cached_property
    def _links(self) -> list[tuple[str, str, Row]]:
        """The filled cells, but for those with a number such as 9999 that stands for no link."""
        cells = list(self._filled())
        numbers = {text: float(text) for *_, row in cells if _PLAIN.fullmatch(text := row.text("value"))}
        largest, *others = sorted(numbers, key=numbers.__getitem__, reverse=True) or [""]
        is_far_above = others and numbers[largest] > _NO_LINK_RATIO * numbers[others[0]]
        if _NO_LINK.fullmatch(largest) and (is_far_above or largest.startswith("9999")):
            return [cell for cell in cells if cell[2].text("value") != largest]
        return cells

    def _filled(self) -> Iterator[tuple[str, str, Row]]:
        """Yield the two sites of each cell with something in it, and the cell as the field "value"."""
        body = [(k, cells) for k, cells in enumerate(self.sheet.rows, 1) if k > self.top + 1 and any(cells)]
        decimal = self.sheet.decimal(cell for _, cells in body for cell in cells[self.side + 1 :])
        columns = [{"value": Column(0, f"column {t!r}", self.caption.unit, decimal)} for t in self.targets]
        for order, (number, cells) in enumerate(body):
            values, place = cells[self.side + 1 :], self.sheet.row_place(number - 1)
            if not any(values) or TOTAL.fullmatch(
                source := cells[self.side] if self.side >= 0 else self.targets[order]
            ):
                continue
            for index, value in enumerate(values):
                if value.lower() in _NOTHING:
                    continue
                if not source or index >= len(self.targets) or not (target := self.targets[index]):
                    raise InputError(f"{place}: {value!r} has no site beside it or above it; name the site")
                if TOTAL.fullmatch(target) or (source == target and not is_quantity(value)):
                    continue
                if value in ERRORS:
                    raise InputError(f"{place}: column {target!r}: {error_in(value)}")
                if not ZERO.fullmatch(value) and not (value.lower() == "x" and self.kind == "demands"):
                    yield source, target, Row([value], columns[index], place)


def _is_mark(cell: str) -> bool:
    return cell.lower() in _MARKS or bool(_ONE.fullmatch(cell))


def find_matrix(sheet: Sheet, hints: Hints) -> Matrix | None:
    """Return the matrix in a sheet: a row of names that mostly recur down a column, or name known sites."""
    if matrix := _half_named(sheet):
        return matrix
    for top, header in enumerate(sheet.rows[:HEADER_WITHIN]):
        body = [cells for cells in sheet.rows[top + 1 : top + 1 + _MOST_SITES] if any(cells)]
        for side in range(min(len(header), 3) if body else 0):
            # R leaves out the corner cell.
            shifted = side == 0 and bool(header[0]) and all(len(cells) == len(header) + 1 for cells in body)
            targets = header if shifted else header[side + 1 :]
            across = {folded(name) for name in targets[:_MOST_SITES] if name and not TOTAL.fullmatch(name)}
            names = [folded(cells[side]) for cells in body if side < len(cells) and cells[side]]
            down = set(names)
            is_square = len(across) > 1 and len(across & down) > max(len(across), len(down)) / 2
            is_of_sites = len(across) > 1 and across <= hints.sites.keys() and bool(down & hints.sites.keys())
            # In a list with no header, the first cell is a site too.
            is_list = not shifted and (
                folded(header[side]) in down | hints.sites.keys()
                or all(map(str.isdecimal, header[side : side + 2]))
            )
            if not is_list and (is_square or (is_of_sites and _numbers(body, side))):
                _refuse_a_second(sheet, side, targets)
                return Matrix(sheet, top, side, targets)
        if sum(map(bool, header)) > 2 and any(re.fullmatch(r"[\d.,]+", cell) for cell in header):
            break  # the data has begun
    return None


def _refuse_a_second(sheet: Sheet, side: int, targets: list[str]) -> None:
    tops = [sheet.rows_above + k for k, cells in enumerate(sheet.rows, 1) if cells[side + 1 :] == targets]
    if len(tops) > 1:
        raise InputError(
            f"{sheet.place}: rows {tops[0]} and {tops[1]} each start a matrix; "
            "give each a file or a sheet of its own"
        )


def _half_named(sheet: Sheet) -> Matrix | None:
    """Return a square of numbers with zeros on its diagonal, named on one edge or on none."""
    filled = [k for k, cells in enumerate(sheet.rows[: _MOST_SITES + HEADER_WITHIN]) if any(cells)]
    size = sum(map(_is_entry, sheet.rows[filled[-1]])) if filled else 0
    if not 2 < size <= len(filled):
        return None
    rows = [sheet.rows[k] for k in filled[-size:]]
    side = -1 if _is_entry(rows[0][0]) else 0
    squared = [[cell for cell in cells[side + 1 :] if cell] for cells in rows]
    if any(
        len(cells) != size or not (ZERO.fullmatch(cells[k]) or cells[k].lower() in _NOTHING)
        for k, cells in enumerate(squared)
    ):
        return None
    above = [cell for k in filled[-size - 1 : -size] for cell in sheet.rows[k] if cell]
    is_named = len(above) == size and side < 0 and not above[0].startswith("#")
    if (len(above) > 1 and not is_named) or not all(_is_entry(cell) for cells in squared for cell in cells):
        return None
    names = above if is_named else [cells[0] if not side else str(k) for k, cells in enumerate(rows, 1)]
    return Matrix(sheet, filled[-size] - 1, side, names, numbered=side < 0 and not is_named)


def _is_entry(cell: str) -> bool:
    return is_quantity(cell) or cell.lower() in ("-", "inf", "infinity", "∞", "nan")


def _numbers(body: list[list[str]], side: int) -> bool:
    cells = (cell for row in body for cell in row[side + 1 :])
    return all(not cell[:1].isalpha() or len(cell) == 1 or cell.lower() in _NOTHING for cell in cells)

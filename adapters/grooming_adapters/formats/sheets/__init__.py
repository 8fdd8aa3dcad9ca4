"""Lists of sites, links and demands, and matrices, in CSV, TSV or a workbook: which sheet holds what."""

from collections.abc import Sequence
from itertools import combinations

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.source import Source
from grooming_adapters.formats.plan import PLAN_SHEETS
from grooming_adapters.formats.sheets.matrix import Matrix, find_matrix
from grooming_adapters.formats.sheets.pair_list import PairList
from grooming_adapters.formats.sheets.site_list import add_sites, find_sites, lists_in_use
from grooming_adapters.tables import Hints, Sheet, no_table, readable
from grooming_adapters.tables.ends import ENDS
from grooming_adapters.tables.header import headers, rivals
from grooming_adapters.tables.layout import plain_tables
from grooming_adapters.tables.pairs import headed_pairs, joined_pairs, unheaded_pairs
from grooming_adapters.tables.vocabulary import END_FIELDS, LINK
from grooming_adapters.usage import AmbiguityError
from grooming_adapters.values.headings import YEAR
from grooming_topologies.finder import folded
from grooming_topologies.wording import listed

Part = PairList | Matrix
_SHARED_BY_VERSIONS = 0.25  # of the smaller sheet's pairs
_PLAN_INPUTS = {"Links", "Lightpaths", "Circuits", "Rejections"}


def _read(source: Source, draft: Draft) -> None:
    """Sites come first, then links, then the rest, in all files together: each is evidence for the next."""
    sheets = readable(source.all_sheets, draft.usage)
    if is_plan := {sheet.name for sheet in sheets} >= PLAN_SHEETS:
        sheets = [sheet for sheet in sheets if sheet.name in _PLAN_INPUTS or draft.usage.chose(sheet.name)]
    else:
        sheets = plain_tables(sheets)
    hints = draft.hints(sites=True)
    lists = [t for s in sheets if not _has_ends(s, hints) and (t := find_sites(s, hints)) is not None]
    if len(sheets) > 1:
        rest = [sheet for sheet in sheets if all(sheet is not table.sheet for table in lists)]
        lists = lists_in_use(lists, {name for sheet in rest for name in _names_in(sheet, hints)}, draft.usage)
    elif lists and not lists[0].columns.keys() & {"latitude", "x"} and joined_pairs(sheets[0], hints):
        lists = []  # the names are like "Oslo - Bergen"
    for table in lists:
        add_sites(table, draft)
    others = [sheet for sheet in sheets if all(sheet is not table.sheet for table in lists)]
    # A lone table given as the demands is what was asked for, whatever it looks like.
    is_lone = draft.demands_only and len(sheets) == 1

    def add_links() -> None:
        parts = _parts(others, draft)
        if not parts and not lists:
            raise no_table(source.name, sheets, LINK, ENDS)
        limits = [part for part in parts if part.kind == "limits"]
        for part in () if draft.demands_only else (*_chosen(parts, ("links",), draft), *limits):
            part.add_links(draft)
        draft.postpone(add_rest)

    def add_rest() -> None:
        parts = _parts(others, draft)
        if not draft.demands_only:
            _complete_links(parts, draft)
        for part in parts if is_lone else _chosen(parts, ("demands", ""), draft, add_up=is_plan):
            part.add_demands(draft)

    draft.postpone(add_links)


def _complete_links(parts: list[Part], draft: Draft) -> None:
    """Add the lengths that links lack. With no links yet, take the likeliest part for them."""
    for kind in ("distances", ""):
        unsure = [part for part in parts if not draft.spans and part.kind == kind]
        unsure.sort(key=lambda part: not draft.usage.chose(part.sheet.name))
        if first := next((part for part in unsure if part.may_be_links), None):
            first.add_links(draft)
            parts.remove(first)
    for part in parts:
        if part.kind == "distances":
            part.add_lengths(draft)


def _has_ends(sheet: Sheet, hints: Hints) -> bool:
    try:
        return headed_pairs(sheet, END_FIELDS, hints) is not None
    except AmbiguityError:  # the sites may yet settle it
        return True


def _names_in(sheet: Sheet, hints: Hints) -> set[str]:
    """Return the folded names of the sites that a sheet's links or demands seem to join."""
    try:
        header = headed_pairs(sheet, END_FIELDS, hints)
    except AmbiguityError:
        return {folded(cell) for cells in sheet.rows for cell in cells}
    if not header and (matrix := find_matrix(sheet, hints)):
        return set(map(folded, matrix.targets))
    header = header or joined_pairs(sheet, hints) or unheaded_pairs(sheet, END_FIELDS, hints)
    table = header.table(END_FIELDS, ENDS, hints) if header else None
    return set() if table is None else set(map(folded, {*table.cells("source"), *table.cells("target")}))


def _parts(sheets: Sequence[Sheet], draft: Draft) -> list[Part]:
    """Return the lists and matrices. Beside others, a list with no known headings needs a telling name."""
    hints = draft.hints(sites=True)
    found = {k: _part(sheet, hints) for k, sheet in enumerate(sheets)}
    is_alone = not any(found.values())
    for k, sheet in enumerate(sheets):
        if not found[k] and (
            header := unheaded_pairs(sheet, END_FIELDS, hints) or joined_pairs(sheet, hints)
        ):
            part = PairList(header, hints)
            found[k] = part if is_alone or part.kind or draft.usage.chose(sheet.name) else None
    return [part for part in found.values() if part]


def _part(sheet: Sheet, hints: Hints) -> Part | None:
    # In a matrix, "A", "B" and "Z" are sites rather than headings.
    headings = (cell for header in headers(sheet, END_FIELDS, ENDS, hints.usage) for cell in header.cells)
    is_list = "target" in END_FIELDS.match(tuple(cell for cell in headings if len(cell) > 1))
    if not is_list and (matrix := find_matrix(sheet, hints)):
        return matrix
    header = headed_pairs(sheet, END_FIELDS, hints)
    return PairList(header, hints) if header else None


def _chosen(
    parts: Sequence[Part], kinds: Sequence[str], draft: Draft, *, add_up: bool = False
) -> Sequence[Part]:
    """Return the parts of some kinds that the user named, or else all, unless they may be rival versions."""
    parts, things = [part for part in parts if part.kind in kinds], kinds[0]
    if len(parts) < 2 or add_up:
        return parts
    if named := [part for part in parts if draft.usage.chose(part.sheet.name)]:
        if len({part.sheet.name for part in named}) == len(named):
            return named
        parts = named
    filled = [(part, pairs) for part in parts if (pairs := part.pairs())]
    names = [part.sheet.caption or part.sheet.name for part, _ in filled]
    is_series = len({YEAR.sub("", name) for name in names}) < len(names)
    if is_series or any(_overlap(one, other) for (_, one), (_, other) in combinations(filled, 2)):
        if things == "demands" and draft.demands_replaced:
            return []
        raise rivals([part.sheet for part, _ in filled], things)
    if len(filled) > 1:
        notices = draft.notices if things == "links" else draft.demand_notices
        notices.append(
            f"read the {things} of all of {listed([repr(name) for name in names], 8)}; see --sheet"
        )
    return [part for part, _ in filled] or parts[:1]


def _overlap(one: set[frozenset[str]], other: set[frozenset[str]]) -> bool:
    """Regions may share the odd pair at a border. Versions of one table share many."""
    return len(one & other) >= _SHARED_BY_VERSIONS * min(len(one), len(other))


READER = Reader("table", lambda source: not source.is_document and bool(source.all_sheets), _read)

"""Lists of pairs of sites, whose header may be missing, or may not say which columns are the ends."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, takewhile

from grooming_adapters.files.sheet import Sheet
from grooming_adapters.tables.columns import SAMPLE, Column, Fields, Hints
from grooming_adapters.tables.ends import ENDS, is_doubtful
from grooming_adapters.tables.header import HEADER_WITHIN, Header, headers
from grooming_adapters.tables.table import TOTAL
from grooming_adapters.usage import is_headed
from grooming_adapters.values.headings import labels_of, words_of
from grooming_adapters.values.signs import is_date
from grooming_adapters.values.units import is_quantity
from grooming_topologies.finder import BETWEEN_SITES, cuts_into_names, folded, split_route
from grooming_topologies.network import Route

_MOST_COLUMNS = 30  # among which the ends are sought by their cells
_MOST_TITLE_ROWS = 4
_ROUTE = re.compile(r"route|path|ruta|weg|chemin")
_BOTH_ENDS = re.compile(
    r"\b(spans?|links?|sections?|segments?|routes?|paths?|pairs?|relation|ends|endpoints|from to|a [bz]|od"
    r"|strecke|abschnitt|verbindung|liaison|troncon|tramo|enlace|ruta|tratta|trecho)\b"
)


def headed_pairs(sheet: Sheet, ends: Fields, hints: Hints) -> Header | None:
    """Return the header that names two columns of sites, with those columns `given`, or None."""
    for header in headers(sheet, ends, ENDS, hints.usage):
        if (table := header.table(ends, ENDS, hints)) is not None:
            columns = [table.columns[end] for end in ENDS]
            if is_doubtful((columns[0], columns[1]), header.evidence(hints)):
                body = [cells for cells in sheet.rows[header.first : header.first + SAMPLE] if any(cells)]
                if (found := _recurring(body, hints)) and {*found}.isdisjoint(c.index for c in columns):
                    return _with_ends(header, found)
            if any(column.overrule for column in columns) or not _is_data(header, columns, hints):
                return header if table.choice.fallbacks else replace(header, given=dict(table.columns))
            return None
    return None


def unheaded_pairs(sheet: Sheet, ends: Fields, hints: Hints) -> Header | None:
    """Return a header for a list whose ends are known only by their cells, or None.

    Its cells are empty if the list has no header.
    """
    filled = (
        (k, cells) for k, cells in enumerate(sheet.rows[:SAMPLE]) if any(cells) and not _is_aside(cells)
    )
    rows = {k: cells[: max(k for k, cell in enumerate(cells) if cell) + 1] for k, cells in filled}
    first = _first_row(rows, in_words=sheet.delimiter == " ")
    if first is None:
        return None
    body = [cells for k, cells in rows.items() if k >= first]
    bare = Header(sheet, [""] * max(map(len, body)), first)
    named = Header(sheet, sheet.rows[first], first + 1)
    found = _chosen_ends(bare, ends, hints) or _recurring(body[1:], hints) or _recurring(body, hints)
    if found is None:
        return None
    columns = [Column(index, "") for index in found]
    header = bare if _is_data(named, columns, hints) or _chosen_ends(bare, ends, hints) else named
    is_chance = (
        header is named and not hints.sites and is_quantity(body[-1][min(found[0], len(body[-1]) - 1)])
    )
    return None if is_chance else _with_ends(header, found)


def joined_pairs(sheet: Sheet, hints: Hints) -> Header | None:
    """Return a header for a list that has both ends in one cell, as in "Oslo - Bergen" or a whole route.

    Its sheet has the ends in columns of their own.
    """
    near_top = sheet.rows[:HEADER_WITHIN]
    least = min(max((sum(map(bool, cells)) for cells in near_top), default=1), 2)  # a title has one cell
    tops = [k for k, cells in enumerate(near_top) if sum(map(bool, cells)) >= least]
    for top in tops[:_MOST_TITLE_ROWS]:
        header = sheet.rows[top]
        if any(is_quantity(cell) and not _has_unit(cell) for cell in header):
            break  # the data has begun
        body = {
            k: cells
            for k, cells in enumerate(sheet.rows[top + 1 : max(sheet.end, top + 1)], top + 1)
            if any(cells) and cells != header and not _is_aside(cells)
        } or {k: cells for k, cells in enumerate(sheet.rows[top + 1 :], top + 1) if any(cells)}
        for index, heading in enumerate(header[:_MOST_COLUMNS]):
            texts = {k: "".join(cells[index : index + 1]) for k, cells in body.items()}
            if heading and (routes := _routes(set(texts.values()) - {""}, heading, hints)):
                return _with_ends_apart(
                    sheet, top, index, {k: routes.get(t, ("", "")) for k, t in texts.items()}
                )
    return None


def _routes(texts: set[str], heading: str, hints: Hints) -> dict[str, Route]:
    """Return the sites in each cell that holds several, or nothing if the column holds something else."""
    words = " ".join(words_of(heading))
    is_headed_so, may_have_stops = bool(_BOTH_ENDS.search(words)), bool(_ROUTE.search(words))
    if not is_headed_so and len(_sites_in(heading, hints)) > 1:
        return {}  # the first of the pairs, in a list with no header
    routes = {
        text: route
        for text in texts
        if len(route := _sites_in(text, hints)) == 2
        or (len(route) > 2 and (may_have_stops or all(folded(name) in hints.sites for name in route)))
    }
    names = {folded(name) for route in routes.values() for name in route}
    # Under a telling heading, the odd cell that is not cut is an error in its row.
    if len(routes) < len(texts) / (2 if is_headed_so else 1) or (
        not is_headed_so and any(map(is_quantity, names))
    ):
        return {}
    are_known = len(names & hints.sites.keys()) > len(names) / 2
    recur = not {route[0] for route in routes.values()}.isdisjoint(route[-1] for route in routes.values())
    # Names and ids have bare hyphens and slashes too.
    are_clear = all(re.search("|".join(BETWEEN_SITES[:-2]), text) for text in routes)
    return routes if are_known or recur or (is_headed_so and are_clear) else {}


def _sites_in(text: str, hints: Hints) -> Route:
    """Return the known sites that some text lists, or else its parts between the clearest marks."""
    if known := cuts_into_names(text, lambda name: folded(name) in hints.sites):
        return known[0]
    parts = split_route(text)
    return tuple(parts) if all(parts) and not is_date(text) else ()


def _with_ends_apart(sheet: Sheet, top: int, index: int, routes: dict[int, Route]) -> Header:
    """Add a column for each end. The column at `index` stays only if it says more, as a route."""
    width, heading = max(map(len, sheet.rows)), sheet.rows[top][index]
    has_stops = any(len(route) > 2 for route in routes.values())
    rows = [[*cells, *[""] * (width + 2 - len(cells))] for cells in sheet.rows]
    ends = {k: (route[0], route[-1]) for k, route in routes.items()}
    labels = f"{heading}: first site", f"{heading}: last site"
    for k, cells in enumerate(rows):
        if k in ends or sheet.rows[k] == sheet.rows[top]:
            cells[width:] = ends.get(k, labels)
            cells[index] = cells[index] if has_stops else ""
    given = {end: Column(width + k, labels[k]) for k, end in enumerate(ENDS)}
    if has_stops:
        given["route"] = Column(index, heading)
    return Header(replace(sheet, rows=rows), rows[top], top + 1, given)


def _with_ends(header: Header, found: tuple[int, int]) -> Header | None:
    if max(found) >= len(labels := labels_of(header.cells)):
        return None
    return replace(header, given={end: Column(k, labels[k]) for end, k in zip(ENDS, found, strict=True)})


def _is_aside(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "%")) or bool(TOTAL.fullmatch(cells[0]))


def _is_data(header: Header, ends: list[Column], hints: Hints) -> bool:
    """Return whether a header is in fact the first pair: its ends are sites, and its numbers numbers."""
    evidence = header.evidence(hints)
    cells = dict(enumerate(header.cells))
    names = [cells.get(column.index, "") for column in ends]
    below = {cell for column in ends for cell in evidence.cells(column.index).values()}
    over_numbers = [
        # Over plain numbers, "10GE" is a heading.
        is_quantity(cell) and (not cell[-1].isalpha() or evidence.share(Column(index, cell), _has_unit) > 0)
        for index, cell in list(cells.items())[:_MOST_COLUMNS]
        if cell and all(index != end.index for end in ends)
        if evidence.share(Column(index, cell), is_quantity) > 0.5
    ]
    if not all(over_numbers):
        return False
    are_sites = any(name in below for name in names) or all(folded(name) in hints.sites for name in names)
    are_letters = bool(over_numbers) and all(len(name) == 1 for name in (*names, *below))
    return are_sites or are_letters or all(map(is_quantity, names))


def _has_unit(cell: str) -> bool:
    return cell[-1].isalpha()


def _first_row(rows: dict[int, list[str]], *, in_words: bool) -> int | None:
    """Return the index of the first row past any title, and past counts of sites and links such as "4 5"."""
    widths = Counter(len(cells) for cells in rows.values() if len(cells) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=2)
    for k, cells in takewhile(lambda row: row[0] < HEADER_WITHIN, rows.items()):
        below = [others for number, others in rows.items() if number > k]
        sites = {cell for others in below for cell in others[:2]}
        are_counts = cells == [str(len(sites)), str(len(below))]
        is_short = len(cells) < usual and (in_words or sum(map(bool, cells)) < 3)
        # A row of group names may stand over the headings, where every row of data has a number.
        is_group = (
            bool(below)
            and not any(map(is_quantity, cells + below[0]))
            and all(any(map(is_quantity, row)) for row in below[1:] or [[]])
        )
        is_title = len(cells) < 2 or (sites.isdisjoint(cells) and (is_short or is_group))
        if not are_counts and not is_title:
            return k
    return None


def _chosen_ends(header: Header, ends: Fields, hints: Hints) -> tuple[int, int] | None:
    found = {
        meant.field: index
        for role, heading in hints.usage.columns
        if (meant := ends.named(role))
        for index, label in enumerate(labels_of(header.cells))
        if is_headed(label, heading)
    }
    return (found[ENDS[0]], found[ENDS[1]]) if len(found) == len(ENDS) else None


def _recurring(body: list[list[str]], hints: Hints) -> tuple[int, int] | None:
    """Return the two columns that name known sites or, with none known, the first two that share names."""
    width = min(min(map(len, body), default=0), _MOST_COLUMNS)
    values = [{folded(cells[index]) for cells in body} for index in range(width)]
    numeric = [all(map(is_quantity, names)) for names in values]
    known = [k for k, names in enumerate(values) if len(names & hints.sites.keys()) > len(names) / 2]
    if len(known) == 2 or (known[:2] == [0, 1] and all(numeric[k] for k in known[2:])):
        return known[0], known[1]
    for one, other in combinations(range(width), 2):
        if "" in values[one] | values[other] or any(map(is_date, values[one])) or len(known) > 2:
            continue
        if any(cells[one] == cells[other] for cells in body) and len(body) < _MOST_COLUMNS:
            continue
        is_first = (one, other) == (0, 1) and numeric[0] == numeric[1]
        # Numbers recur by chance, so they are sites only in the first two columns, and only whole ones.
        if numeric[one] or numeric[other]:
            is_first = is_first and all(name.isdecimal() for name in values[0] | values[1])
            if not is_first:
                continue
        is_star = is_first and len(body) > 1 and min(len(values[0]), len(values[1])) == 1 and all(numeric[2:])
        if values[one] & values[other] or is_star:
            return one, other
    return None

"""Which two columns hold the ends of links or demands."""

import re
from collections.abc import Sequence
from itertools import product

from grooming_adapters.tables.columns import Candidate, Column, Evidence
from grooming_adapters.usage import AmbiguityError, column_flag
from grooming_adapters.values.headings import split_heading, words_of
from grooming_adapters.values.signs import is_date
from grooming_adapters.values.units import is_quantity
from grooming_topologies.finder import folded

ENDS = ("source", "target")
# Each word for one end, with those that answer it.
END_WORDS = {
    "source": "target destination dest sink",
    "from": "to",
    "src": "dst dest tgt",
    "origin": "destination dest",
    "ingress": "egress",
    "start": "end ziel",
    "head": "tail",
    "von": "nach",
    "quelle": "ziel",
    "de": "vers",
    "origen": "destino",
    "origem": "destino",
    "origine": "destination destinazione",
    "desde": "hasta",
    "depart": "arrivee",
    "van": "naar",
    "a": "z b",
    "1": "2",
    "u": "v",
}

_MOST_CANDIDATES = 8

Pair = tuple[Column, Column]


def choose_ends(sources: Sequence[Candidate], targets: Sequence[Candidate], evidence: Evidence) -> list[Pair]:
    """Return the best pair of columns, then any that give the ends of other rows; none if no pair will do.

    Cells that name known sites count most, and then headings that answer each other.
    """
    known = evidence.hints.sites
    ends = [
        [
            c.column
            for c in sorted(side, key=lambda c: c.rank)[:_MOST_CANDIDATES]
            if not _dated(c.column, evidence)
        ]
        for side in (sources, targets)
    ]
    merits = {
        (one, other): (
            sum(bool(evidence.cells(column.index)) for column in (one, other)),
            sum(evidence.share(column, lambda cell: folded(cell) in known) > 0.5 for column in (one, other)),
            _answers(one.heading, other.heading),
            # A start of 12 is more often a year or a kilometre post than a site.
            split_heading(one.heading)[0] != "start" or evidence.share(one, is_quantity) < 1,
        )
        for one, other in product(*ends)
    }
    if not merits:
        return []
    best, *rivals = (pair for pair, merit in merits.items() if merit == max(merits.values()))
    fallbacks = []
    for rival in rivals:
        if evidence.cells(best[0].index).keys().isdisjoint(evidence.cells(rival[0].index)):
            fallbacks.append(rival)
        else:
            best = _finer(best, rival, evidence)
    return [best, *fallbacks]


def _dated(column: Column, evidence: Evidence) -> bool:
    return not column.overrule and evidence.share(column, is_date) > 0.5


def _answers(one: str, other: str) -> bool:
    """Return whether two headings differ only in their word for the end, as "Site A" and "Site Z" do."""
    first, second = split_heading(one)[0], split_heading(other)[0]
    return any(
        first[: found.start()] + answer + first[found.end() :] == second
        for word, answers in END_WORDS.items()
        for found in re.finditer(word, first)
        for answer in answers.split()
    )


def _recurs(pair: Pair, evidence: Evidence) -> bool:
    """Return whether two columns share a name, as the ends of links do. Fractions are no names."""
    one, other = ({folded(cell) for cell in evidence.cells(column.index).values()} for column in pair)
    return any(cell.isdecimal() or not is_quantity(cell) for cell in one & other)


def is_doubtful(pair: Pair, evidence: Evidence) -> bool:
    """Return whether only their headings, which do not answer each other, speak for two columns."""
    known = evidence.hints.sites
    is_backed = any(c.overrule or evidence.share(c, lambda cell: folded(cell) in known) for c in pair)
    return not (is_backed or _answers(pair[0].heading, pair[1].heading) or _recurs(pair, evidence))


def _finer(first: Pair, second: Pair, evidence: Evidence) -> Pair:
    """Of two pairs that name the same sites, return the one that tells them apart best, or else raise."""
    namings = {
        (folded(cell), folded(others[row]))
        for one, other in zip(first, second, strict=True)
        if (others := evidence.cells(other.index))
        for row, cell in evidence.cells(one.index).items()
        if row in others
    }
    names = [{naming[side] for naming in namings} for side in (0, 1)]
    site = evidence.hints.sites.get
    if all(site(one, one) == site(other, other) for one, other in namings):
        return first
    is_code = [bool({"id", "code", "clli"} & set(words_of(pair[0].heading))) for pair in (first, second)]
    is_town = [bool({"name", "city"} & set(words_of(pair[0].heading))) for pair in (first, second)]
    for side, pair in enumerate((first, second)):
        if len(names[side]) == len(namings) and (is_code[side] or is_town[1 - side]):
            return pair
    all_known = all(map(site, names[0] | names[1]))
    if len(names[0]) == len(names[1]) == len(namings) and names[0].isdisjoint(names[1]) and not all_known:
        return first
    if (recurs := _recurs(first, evidence)) != _recurs(second, evidence):
        return first if recurs else second
    one, other = ([evidence.labels[column.index] for column in pair] for pair in (first, second))
    raise AmbiguityError(
        f"{evidence.place}: the ends may be {one[0]!r} and {one[1]!r}, or {other[0]!r} and {other[1]!r}; "
        f"choose, as in {' '.join(map(column_flag, ENDS, one))}"
    )

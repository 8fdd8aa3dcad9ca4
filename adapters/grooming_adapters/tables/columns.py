"""Which headings may stand for which field, and what is known of a table when its columns are chosen."""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from grooming_adapters.files.sheet import ERRORS, NO_VALUE
from grooming_adapters.usage import Usage
from grooming_adapters.values.headings import UNITS, YEAR, labels_of, split_heading, words_of

MAYBE = 9  # the tier of a heading that needs its cells to bear it out
_SHAPEFILE_NAME = 10  # letters, to which a Shapefile cuts the name of a field
SAMPLE = 1000  # cells of a column that serve as evidence
NO_EVIDENCE = NO_VALUE - {"none", "#n/a"}  # cells that are no evidence: "none" may be a choice


@dataclass(frozen=True, slots=True)
class Column:
    """Where a field is. `unit` is from the heading: "km" in "Length (km)" and in "length_km".

    `overrule` is the role as the user gave it, if they chose this column. `others` are the further
    columns of a field that takes several.
    """

    index: int
    heading: str
    unit: str = ""
    decimal: str | None = ""
    overrule: str = ""
    others: tuple["Column", ...] = ()


@dataclass(frozen=True)
class Role:
    """How a field's column is known.

    `headings` are separated by commas, and a semicolon starts a weaker tier. Those in `maybe`, and
    those that `resembles` accepts, count only if the cells bear them out: as `fits` says of most, or
    `shows` of any, unless `ruled_out_if` holds of the heading and all the cells.
    A heading that the role `excludes` is never its own. `units` may end a heading with no gap.

    If no column has the field, one whose every cell `proves` it does, under any heading. Failing that,
    so does the only one whose heading `hints` at it and whose cells fit.

    `narrows` may then drop some of the columns that are left, by comparing them.
    With `fits`, two equally good columns that differ are an error; without, the one listed first wins.
    Beside all the fields in `unless`, only a heading of the first tier counts.
    A field with `several` columns takes them all. One that is `unused` is found only to be mentioned.
    A fault in one that `is_limit` stops only the equipment model.
    """

    headings: str = ""
    maybe: str = ""
    fits: Callable[[str], object] | None = None
    shows: Callable[[str], object] | None = None
    ruled_out_if: Callable[[str, set[str]], object] | None = None
    resembles: Callable[[str], object] | None = None
    proves: Callable[[str], object] | None = None
    hints: Callable[[str], object] | None = None
    excludes: Callable[[str], object] | None = None
    narrows: "Callable[[list[Candidate], Evidence], list[Candidate]] | None" = None
    units: Collection[str] = ()
    unless: tuple[str, ...] = ()
    several: bool = False
    unused: bool = False
    is_limit: bool = False

    def unit_in(self, heading: str) -> str:
        """Return the last of a heading's words that is one of the `units`, or ""."""
        return next((word for word in reversed(words_of(heading)) if word in self.units), "")


class Meaning(NamedTuple):
    """What a heading may mean. The lower its `tier`, and then its `rank`, the surer that is."""

    field: str
    tier: int
    rank: int
    unit: str = ""


class Fields:
    """Field names, each with its `Role` or just its headings: `Fields(source="source, from, a end")`.

    Case, accents, spacing, punctuation and a unit do not count. A unit that is listed, such as "km",
    may stand alone.
    """

    def __init__(self, **roles: str | Role) -> None:
        self.roles = {field: Role(role) if isinstance(role, str) else role for field, role in roles.items()}
        self.meaning = lru_cache(maxsize=4096)(self._meaning)
        self.match = lru_cache(maxsize=1000)(self._match)

    def plus(self, **roles: str | Role) -> "Fields":
        """Return these fields with further ones, which replace any of the same name."""
        return Fields(**{**self.roles, **roles})

    def named(self, role: str) -> Meaning | None:
        """Return what the user means by a role: a field's name, or any heading of it."""
        return Meaning(role, 0, 0) if role in self.roles else self.meaning(role)

    @cached_property
    def _listed(self) -> dict[str, Meaning]:
        return {
            name: Meaning(field, tier, rank)
            for field, role in self.roles.items()
            for tier, headings in ((MAYBE, role.maybe), *enumerate(role.headings.split(";")))
            for rank, name in enumerate(headings.replace(" ", "").split(","))
            if name
        }

    def _meaning(self, heading: str) -> Meaning | None:
        name, unit = split_heading(heading)
        for field, role in self.roles.items():  # "Circuits (10G)" says more than its first word
            if role.resembles and not (role.headings or role.maybe) and role.resembles(heading):
                return Meaning(field, MAYBE, 0, role.unit_in(heading))
        found = self._listed.get(name + unit) or self._listed.get(name)
        if found and not ((excludes := self.roles[found.field].excludes) and excludes(heading)):
            return found._replace(unit=unit if found is self._listed.get(name) or unit in UNITS else "")
        found = self._listed.get(YEAR.sub("", name)) if YEAR.search(name) else None
        if found and self.roles[found.field].fits:  # "Traffic 2027"
            return found._replace(tier=MAYBE, unit=unit)
        for field, role in self.roles.items():
            for glued in role.units:  # igraph drops the underscore from length_m
                found = self._listed.get(name.removesuffix(glued))
                if found and found.field == field:
                    return found._replace(unit=glued)
            if role.resembles and role.resembles(heading):
                return Meaning(field, MAYBE, len(self._listed), role.unit_in(heading) or unit)
        return self._uncut(name) if len(heading) == _SHAPEFILE_NAME and heading.isidentifier() else None

    def _uncut(self, start: str) -> Meaning | None:
        """Return the meaning of a name that a Shapefile may have cut short, such as "fibre_leng"."""
        whole = [
            found._replace(unit=unit)
            for name, found in self._listed.items()
            if name[:3] == start[:3]
            for unit in ("", *self.roles[found.field].units)
            if (name + unit).startswith(start)
        ]
        is_sure = len({found.field for found in whole}) == 1 and len(start) > _SHAPEFILE_NAME - 3
        return min(whole, key=lambda found: len(found.unit)) if is_sure else None

    def _match(self, headings: Sequence[str]) -> dict[str, Column]:
        """Return the likeliest column of each field, from the headings alone."""
        found = [
            (meaning.unit not in UNITS, meaning.tier, meaning.rank, index, meaning)
            for index, meaning in enumerate(map(self.meaning, headings))
            if meaning and meaning.tier < MAYBE
        ]
        return {
            m.field: Column(index, headings[index], m.unit) for *_, index, m in sorted(found, reverse=True)
        }


@dataclass(frozen=True)
class Hints:
    """What is known from outside a table: the user's overrules, and site ids by folded name or id."""

    usage: Usage = dataclasses.field(default_factory=Usage)
    sites: Mapping[str, str] = dataclasses.field(default_factory=dict)


class Candidate(NamedTuple):
    """A column that may hold a field. The lower its `tier`, and then its `rank`, the surer its heading."""

    tier: int
    rank: int
    column: Column


@dataclass
class Evidence:
    """A table's headings, and for each column's index a sample of its filled `cells` by row."""

    place: str
    headings: Sequence[str]
    cells: Callable[[int], Mapping[int, str]]
    hints: Hints

    @cached_property
    def labels(self) -> list[str]:
        """What the user calls each column."""
        return labels_of(self.headings)

    def share(self, column: Column, test: Callable[[str], object]) -> float:
        """Return the share of a column's different values that pass a test; 0 if it has none."""
        values = set(self.cells(column.index).values()) - ERRORS
        return sum(bool(test(value)) for value in values) / max(len(values), 1)

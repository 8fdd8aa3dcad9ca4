"""Which column holds which field: by the user's word, or else by the headings and the cells together."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from statistics import median

from grooming_adapters.files.sheet import ERRORS
from grooming_adapters.tables.columns import MAYBE, Candidate, Column, Evidence, Fields, Role
from grooming_adapters.tables.ends import ENDS, choose_ends
from grooming_adapters.usage import AmbiguityError, Usage, column_flag, is_headed
from grooming_adapters.values.headings import UNITS, split_heading, words_of
from grooming_adapters.values.signs import hints_at_length
from grooming_adapters.values.units import GBPS_PER, KM_PER, bytes_in, parse_quantity, stated_rate
from grooming_topologies.errors import InputError

_ROUNDING = 0.01  # by which two columns may differ and yet agree, as km and miles do
_FIBRE = re.compile(r"fib(re|er|ra)|faser", re.IGNORECASE)
_STRANDS = re.compile(r"(n|no|num|number)?(of)?(fibre|fiber|strand|core|faser|fibra)+[sn]?(count|anzahl)?")
_LEAST_STRANDS_RATIO = 1.9  # slack and the twist of a cable add far less to a fibre's length
_LONG_SPAN = 200  # km or miles


@dataclass
class Choice:
    """Each field's column. `fallbacks` fill its gaps, and `weaker` are the columns that lost to it.

    `guessed` are the fields that no known heading names, and `followed` the overrules that applied.
    """

    columns: dict[str, Column] = field(default_factory=dict)
    fallbacks: dict[str, list[Column]] = field(default_factory=lambda: defaultdict(list))
    weaker: dict[str, list[Column]] = field(default_factory=lambda: defaultdict(list))
    guessed: list[str] = field(default_factory=list)
    followed: set[tuple[str, str]] = field(default_factory=set)
    unread_limits: list[str] = field(default_factory=list)

    def record(self, usage: Usage) -> None:
        """Record what became of the overrules and the limits, once the table is in fact read."""
        usage.followed |= self.followed
        usage.unread_limits += self.unread_limits


def choose(fields: Fields, evidence: Evidence, given: Mapping[str, Column] | None = None) -> Choice:
    """Return the columns of the fields, with any that are `given`. Raise `AmbiguityError` for a tie."""
    choice = Choice()
    settled = {name: [column] for name, column in (given or {}).items()} | _overruled(
        fields, evidence, choice
    )
    candidates = _candidates(fields, evidence, settled)
    if set(ENDS) <= fields.roles.keys():
        for pair in choose_ends(candidates.pop(ENDS[0], []), candidates.pop(ENDS[1], []), evidence):
            for name, column in zip(ENDS, pair, strict=True):
                if choice.columns.setdefault(name, column) is not column:
                    choice.fallbacks[name].append(column)
    confirmed = {
        name: [c for c in found if name in settled or _fits(c.column, fields.roles[name], evidence)]
        for name, found in candidates.items()
    }
    taken = {column.index for column in choice.columns.values()}
    taken |= {c.column.index for found in confirmed.values() for c in found}
    for name, role in fields.roles.items():
        if not confirmed.get(name) and name not in settled and (proved := _guessed(role, evidence, taken)):
            confirmed[name] = proved
            taken |= {c.column.index for c in proved}
            choice.guessed += [] if role.unused else [name]
    for name, role in fields.roles.items():
        # A sure heading over wrong cells is kept, so that the error names the cell.
        sure = [c for c in candidates.get(name, ()) if c.tier < MAYBE and c.column.index not in taken]
        found = confirmed.get(name) or sure
        if role.unless and all(map(candidates.get, role.unless)):
            found = [c for c in found if not c.tier]
        if found and role.narrows and name not in settled:
            found = role.narrows(found, evidence)
        if found:
            _pick(name, role, found, evidence, choice)
    return choice


def _candidates(
    fields: Fields, evidence: Evidence, settled: Mapping[str, list[Column]]
) -> dict[str, list[Candidate]]:
    """Return the columns that are settled for each field, or else those whose headings may mean it."""
    candidates = {name: [Candidate(0, 0, column) for column in columns] for name, columns in settled.items()}
    taken = {column.index for columns in settled.values() for column in columns}
    for index, heading in enumerate(evidence.headings):
        if index not in taken and (meant := fields.meaning(heading)) and meant.field not in settled:
            candidate = Candidate(meant.tier, meant.rank, Column(index, heading, meant.unit))
            candidates.setdefault(meant.field, []).append(candidate)
    return candidates


def _overruled(fields: Fields, evidence: Evidence, choice: Choice) -> dict[str, list[Column]]:
    """Return the columns that the user chose. A role with an empty heading gets none."""
    settled: dict[str, list[Column]] = {}
    for role, heading in evidence.hints.usage.columns:
        meant = fields.named(role)
        found = [k for k, label in enumerate(evidence.labels) if heading and is_headed(label, heading)]
        if meant is None or (heading and not found):
            continue
        choice.followed.add((role, heading))
        columns = settled.setdefault(meant.field, [])
        for index in sorted(found, key=lambda k: evidence.labels[k] != heading)[:1]:
            label = evidence.labels[index]
            own = fields.meaning(evidence.headings[index])
            unit = own.unit if own and own.field == meant.field else split_heading(label)[1]
            unit = unit if unit in fields.roles[meant.field].units and not bytes_in(label) else meant.unit
            columns.append(Column(index, label, unit, overrule=role))
    return settled


def _fits(column: Column, role: Role, evidence: Evidence) -> bool:
    values = set(evidence.cells(column.index).values())
    if role.ruled_out_if and role.ruled_out_if(column.heading, values):
        return False
    if role.shows:
        return any(map(role.shows, values))
    if role.fits is None or values <= ERRORS:
        return bool(values)
    return evidence.share(column, role.fits) >= 0.5


def _guessed(role: Role, evidence: Evidence, taken: set[int]) -> list[Candidate]:
    """Return the free columns whose every cell shows the role, or else the only one that hints at it."""
    free = [Column(index, label) for index, label in enumerate(evidence.labels) if index not in taken]
    found = [column for column in free if role.proves and evidence.share(column, role.proves) == 1]
    if found:
        return _narrowed(role, found, evidence)
    hinted = _narrowed(role, [c for c in free if _is_hinted(c, role, evidence)], evidence)
    return hinted if len(hinted) == 1 else []


def _is_hinted(column: Column, role: Role, evidence: Evidence) -> bool:
    return bool(role.hints and role.hints(column.heading)) and _fits(column, role, evidence)


def _narrowed(role: Role, columns: list[Column], evidence: Evidence) -> list[Candidate]:
    found = [Candidate(MAYBE, 0, replace(column, unit=role.unit_in(column.heading))) for column in columns]
    return role.narrows(found, evidence) if role.narrows else found


def _pick(name: str, role: Role, found: list[Candidate], evidence: Evidence, choice: Choice) -> None:
    def has_unit(candidate: Candidate) -> bool:
        in_cells = bool(role.units) and evidence.share(candidate.column, _with_unit) > 0.5
        return candidate.column.unit in UNITS or in_cells

    best, *others = sorted(found, key=lambda c: (c.tier >= MAYBE, not has_unit(c), c.tier, c.rank))
    choice.columns[name] = best.column
    if role.several:
        choice.columns[name] = replace(best.column, others=tuple(c.column for c in others))
        return
    for other in others:
        cells, other_cells = (evidence.cells(c.column.index) for c in (best, other))
        is_weaker = other.tier > best.tier or (other.tier == best.tier and has_unit(best) > has_unit(other))
        is_twin = split_heading(other.column.heading) == split_heading(best.column.heading)
        if is_weaker or role.unused or not (role.fits or is_twin):
            choice.weaker[name].append(other.column)
        elif all(
            _agree(cells[k], best.column, other_cells[k], other.column) for k in cells.keys() & other_cells
        ):
            choice.fallbacks[name].append(other.column)
        else:
            one, two = (evidence.labels[c.column.index] for c in (best, other))
            problem = f"the {name.replace('_', ' ')} may be {one!r} or {two!r}"
            if best.column.heading == other.column.heading:
                problem = f"two columns are headed {one!r}"
            message = (
                f"{evidence.place}: {problem}, and they differ; "
                f"choose with {column_flag(name, one)} or {column_flag(name, two)}"
            )
            if not role.is_limit:
                raise AmbiguityError(message)
            choice.unread_limits.append(message)


def without_strand_lengths(found: list[Candidate], evidence: Evidence) -> list[Candidate]:
    """Drop a column such as "Fiber miles" where it is the route's length times the number of its strands."""
    of_fibre = [c for c in found if _FIBRE.search(c.column.heading)]
    # The route's own length may be under a heading that only has a unit, such as "Sheath miles".
    rivals = [c for c in found if c not in of_fibre] or [
        Candidate(MAYBE, 0, Column(index, heading, unit))
        for index, heading in enumerate(evidence.labels if of_fibre else ())
        if (unit := split_heading(heading)[1]) and hints_at_length(heading) and not _FIBRE.search(heading)
    ]
    others = [_amounts(c.column, evidence) for c in rivals]
    for candidate in of_fibre:
        lengths, heading = _amounts(candidate.column, evidence), candidate.column.heading
        ratios = [km / other[row] for other in others for row, km in lengths.items() if other.get(row)]
        if ratios and median(ratios) >= _LEAST_STRANDS_RATIO:
            # A vague heading may be that of a part of the route, so there the ratio must be a whole number.
            if rivals[0] in found or all(
                math.isclose(ratio, round(ratio), rel_tol=_ROUNDING / 10) for ratio in ratios
            ):
                found = [c for c in found if c is not candidate] or rivals
        elif (
            not others
            and "length" not in heading.lower()
            and (strands := _divisor(candidate.column, evidence))
        ):
            raise AmbiguityError(
                f"{evidence.place}: {heading!r} looks like each route's length times its {strands!r}; add a "
                f"column of route km or route miles, or give {column_flag('length', heading)}"
            )
    return found


def _divisor(column: Column, evidence: Evidence) -> str:
    """Return the heading of a count of strands that goes evenly into each of some great lengths, or ""."""
    lengths = _amounts(replace(column, unit=""), evidence)
    for index, heading in enumerate(evidence.headings):
        if index != column.index and _STRANDS.fullmatch("".join(words_of(heading))):
            counts = _amounts(Column(index, heading), evidence)
            each = [lengths[row] / count for row, count in counts.items() if row in lengths and count > 4]
            is_even = all(math.isclose(length, round(length, 2)) for length in each)
            if each and is_even and max(lengths.values()) > _LONG_SPAN:
                return heading
    return ""


def _amounts(column: Column, evidence: Evidence) -> dict[int, float]:
    amounts = {}
    for row, cell in evidence.cells(column.index).items():
        with suppress(InputError):  # the row will say what is wrong, if this column is chosen
            amounts[row] = _amount(re.sub(r",(?=\d{3}\b)", "", cell), column)
    return amounts


def _with_unit(cell: str) -> bool:
    return any(map(str.isalpha, cell.replace("e", "").replace("E", "")))


def _agree(one: str, column: Column, other: str, other_column: Column) -> bool:
    try:
        # Whole miles may be half a mile from the kilometres beside them.
        scales = {KM_PER.get(c.unit, 0) for c in (column, other_column)}
        slack = sum(scales) / 2 if len(scales) > 1 and all(scales) else 0
        amounts = _amount(one, column), _amount(other, other_column)
        return math.isclose(*amounts, rel_tol=_ROUNDING, abs_tol=slack)
    except InputError:
        return one.casefold() == other.casefold()


def _amount(cell: str, column: Column) -> float:
    if gbps := stated_rate(cell):
        return gbps
    number, unit = parse_quantity(cell)
    unit = unit or column.unit
    return number * KM_PER.get(unit, GBPS_PER.get(unit, 1.0))

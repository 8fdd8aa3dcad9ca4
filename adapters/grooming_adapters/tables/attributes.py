"""The attributes of many nodes, edges or features, read as the rows of one table."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

from grooming_adapters.files.sheet import Listed, cell_text
from grooming_adapters.tables.choice import Choice, choose
from grooming_adapters.tables.columns import NO_EVIDENCE, SAMPLE, Column, Evidence, Fields, Hints
from grooming_adapters.tables.row import Row
from grooming_adapters.tables.table import role_of

Record = tuple[Mapping[Any, Any], str]  # attributes, and their place
_NESTED = (dict, list, tuple, set, frozenset)


def attribute_rows(
    records: Iterable[Record],
    fields: Fields,
    hints: Hints,
    file: str,
    section: str,
    skip: Collection[str] = (),
) -> list[Row]:
    """Return a row for each record, and record what each attribute was taken for.

    The names in `skip` are the format's own, and are left to its reader.
    """
    rows: list[Row] = []
    alike: dict[tuple[str, ...], list[int]] = defaultdict(list)
    nested: dict[str, None] = {}
    for attributes, place in records:
        cells = {}
        for key, value in attributes.items():
            if key in skip:
                continue
            if text := _listed(value) if isinstance(value, _NESTED) else cell_text(value):
                cells[str(key)] = text
            elif isinstance(value, _NESTED) and value:
                nested[str(key)] = None
        alike[tuple(cells)].append(len(rows))
        rows.append(Row(list(cells.values()), {}, place))
    holders: dict[str, list[tuple[int, list[int]]]] = defaultdict(list)
    for names, numbers in alike.items():
        for position, name in enumerate(names):
            holders[name].append((position, numbers))
    headings = list(holders)

    @cache
    def sample(index: int) -> dict[int, str]:
        found = ((k, rows[k].cells[at]) for at, numbers in holders[headings[index]] for k in numbers)
        return dict(islice((entry for entry in found if entry[1].lower() not in NO_EVIDENCE), SAMPLE))

    choice = choose(fields, Evidence(f"{file}, {section}" if section else file, headings, sample, hints))
    used = {}
    for names, numbers in alike.items():
        columns = _among(choice, {name: at for at, name in enumerate(names)}, headings)
        for number in numbers:
            rows[number].columns = columns
        for name, column in columns.items():
            for each in () if fields.roles[name].unused else (column, *column.others):
                used[names[each.index]] = role_of(name, each, fields)
    choice.record(hints.usage)
    hints.usage.record_all(file, section, "attribute", (*headings, *nested), used)
    return rows


def _listed(value: Any) -> str:
    if isinstance(value, dict) or any(isinstance(item, _NESTED) for item in value):
        return ""
    items = sorted(map(str, value)) if isinstance(value, set | frozenset) else value
    return Listed.of(
        item.encode(errors="replace").decode() if isinstance(item, str) else item for item in items
    )


def _among(choice: Choice, positions: Mapping[str, int], headings: list[str]) -> dict[str, Column]:
    """Return the columns of records with only some attributes: with no `name`, the `label` serves."""
    columns = {}
    for name, best in choice.columns.items():
        present = [
            replace(column, index=positions[headings[column.index]], others=())
            for column in (best, *best.others, *choice.fallbacks.get(name, ()), *choice.weaker.get(name, ()))
            if headings[column.index] in positions
        ]
        if present:
            columns[name] = replace(present[0], others=tuple(present[1:]) if best.others else ())
    return columns

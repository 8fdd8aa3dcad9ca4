"""The channels that a row lists, each with its mode, width and fibre pairs."""

import re
from collections.abc import Iterator, Mapping

from grooming_adapters.files.sheet import NO_VALUE
from grooming_adapters.inventory.columns import CHANNEL_FIELDS, EDGES, FLEXGRID, SPECTRUM_FIELDS
from grooming_adapters.inventory.entries import Listing, Ordinal, Tuning
from grooming_adapters.inventory.tunings import (
    BareNumber,
    Numbering,
    agree,
    flexgrid_slot,
    is_band_of_names,
    parse_tunings,
)
from grooming_adapters.tables import Column, Row
from grooming_adapters.usage import column_flag
from grooming_adapters.values.units import parse_quantity
from grooming_topologies.errors import InputError

_NUMBERINGS: dict[str, Numbering] = {"itu": "itu", "wavelength_number": "ordinal"}
_OF_A_CHANNEL = "mode", "width", "fibre_pair", "channel_id"
_BETWEEN = re.compile(r"[;|]|, ")
_WIDTHS_GHZ = 10, 20_000
_FIBRE = re.compile(r"(?:(?:fib(?:re|er)|pair|fp|[fp#]) ?)*(\d{1,4})(?:[.,]0+)?", re.IGNORECASE)


class ChannelCells:
    """Reads the channels of one table's rows. Many rows have the same, which are read only once."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        used = (columns[field] for field in (*SPECTRUM_FIELDS, *_OF_A_CHANNEL) if field in columns)
        self._columns, self._known = columns, dict[object, tuple[Listing, ...]]()
        self._indexes = [each.index for column in used for each in (column, *column.others)]

    def listings(self, row: Row, *, carries: bool, stops: int) -> tuple[Listing, ...]:
        """Return the row's channels, which it regenerates or hands over at so many `stops`."""
        if row.columns is not self._columns:
            return _listings(row, carries, stops)
        key = carries, stops, *(row.cells[k] if k < len(row.cells) else "" for k in self._indexes)
        if key not in self._known:
            self._known[key] = _listings(row, carries, stops)
        return self._known[key]


def _listings(row: Row, carries: bool, stops: int) -> tuple[Listing, ...]:
    """One frequency may have another mode or pair after each of the `stops`."""
    tunings = _tunings(row, carries)
    if len(tunings) == 1 and stops and any(_BETWEEN.search(row.text(field)) for field in _OF_A_CHANNEL):
        tunings *= stops + 1
    cells = (_one_each(row, field, len(tunings)) for field in _OF_A_CHANNEL)
    return tuple(
        Listing(tuning, mode, _width(row, width), _fibres(row, fibres), name)
        for tuning, mode, width, fibres, name in zip(tunings, *cells, strict=True)
    )


def _tunings(row: Row, carries: bool) -> tuple[Tuning | Ordinal, ...]:
    """A row may spell its channels in several columns, as ours do. They must agree."""
    spellings = list(_spellings(row, carries))
    if not spellings:
        field = next(field for field in SPECTRUM_FIELDS if field in row.columns)
        raise row.error(field, "is missing; fill it in, or move a circuit that is not lit to --demands")
    (heading, first), *others = spellings
    for other_heading, other in others:
        pairs = zip(first, other, strict=False)
        if len(first) != len(other) or not all(
            agree(a, b) for a, b in pairs if isinstance(a, Tuning) and isinstance(b, Tuning)
        ):
            raise InputError(f"{heading} and {other_heading} name different channels; mend or empty one")
    return first


def _spellings(row: Row, carries: bool) -> Iterator[tuple[str, tuple[Tuning | Ordinal, ...]]]:
    if any(map(row.has, EDGES)):  # these come first, as they give the width too
        edges = " to ".join(map(row.required, EDGES))
        try:
            yield row.columns[EDGES[0]].heading, parse_tunings(edges)
        except InputError as error:
            raise row.error(EDGES[0], str(error)) from None
    if all(map(row.has, FLEXGRID)):
        n, m = (row.number(field) or 0 for field in FLEXGRID)
        yield row.columns[FLEXGRID[0]].heading, (flexgrid_slot(n, m),)
    is_cwdm = False
    for field in CHANNEL_FIELDS:
        for cell in row.each(field):
            column = cell.columns[field]
            if not cell.has(field):
                continue
            text = cell.text(field)
            if carries and is_band_of_names(text):
                raise cell.error(field, f"{text!r} may be a band or channels in turn; put `;` between those")
            # "1551" is a CWDM channel under a heading that says so, or beside "CWDM 1551".
            is_cwdm = is_cwdm or "cwdm" in f"{column.heading} {text}".lower()
            text = f"cwdm {text}" if is_cwdm and re.match(r"1[2-6]\d\d\b", text) else text
            try:
                yield column.heading, parse_tunings(text, _NUMBERINGS.get(field))
            except BareNumber as error:
                raise BareNumber(
                    f"{row.place}: {column.heading}: {error}; write channels like C21 or 192.1, or give "
                    + " or ".join(column_flag(role, column.heading) for role in _NUMBERINGS)
                ) from None
            except InputError as error:
                raise cell.error(field, str(error)) from None


def _one_each(row: Row, field: str, channels: int) -> list[str]:
    if not row.has(field):
        return [""] * channels
    parts = _BETWEEN.split(row.text(field)) if channels > 1 else [row.text(field)]
    if len(parts) not in (1, channels):
        raise row.error(field, f"lists {len(parts)} for {channels} channels; give one, or one for each")
    return ["" if part.strip().lower() in NO_VALUE else part.strip() for part in parts] * (
        channels // len(parts)
    )


def _width(row: Row, text: str) -> float | None:
    if not text:
        return None
    try:
        number, unit = parse_quantity(text)
    except InputError as error:
        raise row.error("width", str(error)) from None
    ghz = number * {"": 1, "ghz": 1, "g": 1, "thz": 1000}.get(unit or row.columns["width"].unit, 0)
    if not _WIDTHS_GHZ[0] <= ghz <= _WIDTHS_GHZ[1]:
        raise row.error("width", f"{text!r} is not the width of a channel; write it like 50 GHz")
    return ghz


def _fibres(row: Row, text: str) -> tuple[int, ...]:
    pairs = [_FIBRE.fullmatch(part.strip()) for part in (text or "1").split(">")]
    if not all(pair and int(pair[1]) for pair in pairs):
        raise row.error("fibre_pair", f"is {text[:60]!r}; give a number from 1, or one a link like 1>2>1")
    return tuple(int(pair[1]) for pair in pairs if pair)

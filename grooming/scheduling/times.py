"""Times and durations as people write them, read exactly and counted in whole ticks."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from grooming_adapters.tables import Row
from grooming_topologies.errors import InputError

Exact = int | Fraction
Form = Literal["a number", "a time of day", "a date", "a date with a time zone"]

EPOCH = datetime(1970, 1, 1)
SECONDS_IN: dict[str, Exact] = {
    "milliseconds": Fraction(1, 1000),
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": 86_400,
    "weeks": 604_800,
}
UNIT_NAMES = {
    **{name: unit for unit in SECONDS_IN for name in (unit, unit[:-1])},
    **dict.fromkeys(("s", "sec", "secs"), "seconds"),
    **dict.fromkeys(("m", "min", "mins"), "minutes"),
    **dict.fromkeys(("h", "hr", "hrs"), "hours"),
    "ms": "milliseconds",
    "d": "days",
    "w": "weeks",
}
_LARGEST = 10**24

_WHOLE = re.compile(r"-?[0-9]{1,30}")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:[T ,]+(\d\d?)((?::.*)?))?", re.IGNORECASE)
_OTHER_ISO = re.compile(r"\d{8}T.+|\d{4}-W.+")
_ON_THE_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
_ISO_DURATION = re.compile(r"P((?:[\d.,]+[WD])*)(?:T((?:[\d.,]+[HMS])+))?", re.IGNORECASE)
_PIECE = re.compile(r"(\d{1,15}(?:[.,]\d{1,9})?) ?([a-z]{1,12}) ?")
# A number, a date and time, or a time of day as the time since midnight.
Time = float | datetime | timedelta

_DIGITS = 15  # what a float holds; further digits are the noise of whatever computed the table
_FINEST = 24


class Stamp(NamedTuple):
    """A time or a duration: `value` of `unit`, which is "" if unknown. Dates count from 1970."""

    value: Exact
    unit: str
    form: Form = "a number"
    zone: tzinfo | None = None


def time_in(row: Row, field: str) -> Stamp:
    """Return the time in a cell: a number, an ISO date and time, or a time of day."""
    text = row.required(field)
    if moment := parse_date(text):
        since = moment - (EPOCH.replace(tzinfo=UTC) if moment.tzinfo else EPOCH)
        form: Form = "a date with a time zone" if moment.tzinfo else "a date"
        return Stamp(_simplest(since // timedelta(microseconds=1), 10**6), "seconds", form, moment.tzinfo)
    if (seconds := parse_clock(text)) is not None:
        return Stamp(seconds, "seconds", "a time of day")
    return _number(row, field, "a time; write a number, or a date and time like 2027-03-01T14:30")


def duration_in(row: Row, field: str) -> Stamp:
    """Return the duration in a cell: "90", "90 min", "1h 30min", "1:30" or "PT1H30M"."""
    text = row.required(field)
    if text.count(":") == 1 and heading_unit(row.columns[field].heading) not in ("", "hours"):
        raise row.error(field, f"{text[:60]!r} may be hours or minutes; write it like 1:30:00 or 90 min")
    seconds = parse_clock(text) or _pieces(text)
    if seconds is not None:
        return Stamp(seconds, "seconds")
    return _number(row, field, "a duration; write it like 90, 90 min, 1:30 or PT1H30M")


def parse_date(text: str) -> datetime | None:
    """Return the date and time that starts with its year, if that is what the text is."""
    next_day = False
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day, hour, rest = match.groups("")
        rest = re.sub(r" ?(UTC|GMT|z)$", "Z", rest)
        next_day = hour == "24" and bool(re.fullmatch(r"(:00)*([-+Z].*)?", rest))
        text = f"{year}-{month:0>2}-{day:0>2}T{'' if next_day else hour:0>2}{rest}"
    elif not _OTHER_ISO.fullmatch(text):
        return None
    try:
        return datetime.fromisoformat(text) + timedelta(days=next_day)
    except (ValueError, OverflowError):
        return None


def parse_clock(text: str) -> Exact | None:
    """Return the seconds in "9:30", "09:30:15" or "2 days, 9:30:00"."""
    if not (match := _ON_THE_CLOCK.fullmatch(text)):
        return None
    days, hours, minutes, seconds = match.groups("0")
    return ((int(days) * 24 + int(hours)) * 60 + int(minutes)) * 60 + exact(seconds.replace(",", "."))


def exact(number: float | str) -> Exact:
    """Return a number as it is written in decimal: 0.1 is a tenth."""
    return _simplest(*Decimal(str(number)).as_integer_ratio())


def _simplest(numerator: int, denominator: int) -> Exact:
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator


def _pieces(text: str) -> Exact | None:
    """The seconds in an ISO duration, or in several amounts with their units."""
    iso = _ISO_DURATION.fullmatch(text)
    text = ("".join(iso.groups("")) if iso else text).lower()[:100]
    pieces = _PIECE.findall(text)
    if len(pieces) < (1 if iso else 2) or _PIECE.sub("", text) or any(u not in UNIT_NAMES for _, u in pieces):
        return None
    return sum(exact(amount.replace(",", ".")) * SECONDS_IN[UNIT_NAMES[unit]] for amount, unit in pieces)


def _number(row: Row, field: str, expected: str) -> Stamp:
    text, column = row.text(field), row.columns[field]
    value: Exact
    if _WHOLE.fullmatch(text):  # a float would lose the last digits of a count of nanoseconds
        value, unit = int(text), column.unit
    else:
        try:
            number, unit = row.quantity(field) or (0, "")
        except InputError as error:
            if "is ambiguous" in str(error):
                raise
            raise row.error(field, f"{text[:60]!r} is not {expected}") from None
        value = exact(number)
    if unit != column.unit and unit not in UNIT_NAMES:
        raise row.error(field, f"{text[:60]!r} is not {expected}")
    if not -_LARGEST <= value <= _LARGEST:
        raise row.error(field, f"is {text[:60]}, past the limit of 1e24; count in a larger unit")
    return Stamp(value, UNIT_NAMES.get(unit) or heading_unit(column.heading) or heading_unit(column.overrule))


@lru_cache(maxsize=100)
def heading_unit(heading: str) -> str:
    """Return the unit in "Duration (min)", "duration_h" or "durationHours"."""
    match = re.search(r"([A-Z]?[a-z]+|[A-Z]+)\W*$", heading[:200])
    return UNIT_NAMES.get(match[1].lower(), "") if match else ""


@dataclass(frozen=True)
class Clock:
    """Turns a table's times into ticks and back. Lengths of time are reported in `unit`, if it is known."""

    form: Form = "a number"
    zone: tzinfo | None = None
    unit: str = ""
    ticks_a_unit: int = 1
    origin: int = 0
    rounds: bool = False

    @classmethod
    def fitting(cls, times: Sequence[Stamp], durations: Sequence[Stamp]) -> "Clock":
        """Return the clock that ticks in the finest decimal place of these times, which are of one form."""
        stamps, first = [*times, *durations], times[0]
        units = {stamp.unit for stamp in stamps} - {""}
        finest = min(units, key=SECONDS_IN.__getitem__, default="")
        unit = first.unit or finest if first.form == "a number" else "hours"
        coarse = cls(first.form, first.zone, unit, SECONDS_IN[unit] // SECONDS_IN[finest] if unit else 1)

        values = [coarse._exactly(stamp) for stamp in stamps]
        denominator = math.lcm(*{value.denominator for value in values})
        places = next((k for k in range(_FINEST) if 10**k % denominator == 0), _FINEST)
        largest = max(max(values), -min(values))
        if first.form != "a number":
            places = min(places, 6)
        elif places:
            # A far deadline must not cost a short job its digits.
            shortest = min(filter(None, values[len(times) :]), default=largest)
            places = min(places, max(0, _DIGITS - _digits(largest), 6 - _digits(shortest)))
        origin = round(min(values[: len(times)]) * 10**places) if largest * 10**places > 2**53 else 0
        ticks_a_unit = coarse.ticks_a_unit * 10**places
        return replace(coarse, ticks_a_unit=ticks_a_unit, origin=origin, rounds=10**places % denominator > 0)

    def tick_at(self, time: Stamp) -> int:
        """Return a time as a tick."""
        return self.ticks_in(time) - self.origin

    def ticks_in(self, duration: Stamp) -> int:
        """Return a duration in ticks."""
        return round(self._exactly(duration))

    def ticks_within(self, length: float) -> int:
        """Return the whole ticks in a length of time."""
        # The allowance lets a busy time that was printed as a float be given back as a budget.
        ticks = exact(length) * self.ticks_a_unit
        return math.floor(ticks + min(ticks * Fraction(1, 10**15), Fraction(1, 2)))

    def length(self, ticks: float) -> float:
        """Return a number of ticks as a length of time."""
        whole, rest = divmod(ticks, self.ticks_a_unit)
        return ticks / self.ticks_a_unit if rest else int(whole)

    def time(self, tick: float) -> Time:
        """Return a tick in the table's own form. Raises `OverflowError` outside the calendar."""
        if self.form == "a number":
            return self.length(int(tick) + self.origin)
        since = timedelta(microseconds=(int(tick) + self.origin) * 3600 * 10**6 // self.ticks_a_unit)
        if self.form == "a time of day":
            return EPOCH + since - EPOCH  # bounded as dates are
        return (EPOCH + since).replace(tzinfo=UTC).astimezone(self.zone) if self.zone else EPOCH + since

    def _exactly(self, stamp: Stamp) -> Exact:
        ticks = stamp.value * self.ticks_a_unit
        if stamp.unit in ("", self.unit):
            return ticks
        return Fraction(ticks * SECONDS_IN[stamp.unit], SECONDS_IN[self.unit])


def time_text(time: Time) -> str:
    """Return a time as it is written in tables and messages."""
    if isinstance(time, datetime):
        return time.isoformat()
    if isinstance(time, timedelta):
        minutes, rest = divmod(time, timedelta(minutes=1))
        return f"{minutes // 60:02}:{minutes % 60:02}:{str(rest).removeprefix('0:00:')}"
    return str(time)


def length_text(length: float, unit: str | None) -> str:
    """Return "1,250.5 hours", to six significant digits or the whole number."""
    number = f"{round(length):,}" if length >= 1e5 else f"{length:,.6g}"
    return f"{number} {unit[:-1] if number == '1' else unit}" if unit else number


def _digits(value: Exact) -> int:
    """The digits before the point, or minus the zeros after it."""
    return math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator)) + 1

"""Channels as people write them: C21, H34, ch 21, 192.1, 192100 GHz, 1560.61 nm, or a band."""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from grooming_adapters.inventory.entries import Ordinal, Tuning
from grooming_adapters.usage import AmbiguityError
from grooming_adapters.values.units import parse_quantity
from grooming_topologies.errors import InputError

# What a small bare number is, where the heading or the user has said.
Numbering = Literal["itu", "ordinal"] | None

_NM_TIMES_GHZ = 299_792_458
_ITU_ZERO_GHZ, _ITU_STEP_GHZ = 190_000, 100
_ANCHOR_GHZ, _GRIDS_GHZ = 193_100, (50, 25, 12.5, 6.25)
# Vendors' tables round wavelengths to 0.01 nm, and some are a digit out.
_LEAST_NM_ERROR = 0.015
_CWDM_NM = range(1271, 1612, 20)
_C_BAND_NM = 1528, 1568
# These ranges are far apart, so a number within one needs no unit.
_RANGES = {
    "thz": (178, 238),
    "ghz": (178e3, 238e3),
    "mhz": (178e6, 238e6),
    "hz": (178e12, 238e12),
    "nm": (1260, 1675),
}
_GHZ_PER = {"thz": 1000, "ghz": 1, "mhz": 0.001, "hz": 1e-9}

_NAMED = re.compile(
    r"(?:(?:itu(?:-?t)?|dwdm|o?ch(?:an(?:nel)?)?|kanal|canal)[ .#_-]*)*"
    r"([ch]|(?<=.))[ _-]?0?(\d\d?(?:[.,][05]0?)?)"
)
_NUMBER = re.compile(r"(cwdm|dwdm)?[ _-]*(\d[\d.,' ]*?) ?(thz|ghz|mhz|hz|nm)?")
_EXPONENT = re.compile(r"\b\d\.\d+e\+?\d\d?\b")
_IN_TURN = re.compile(
    r"\s*(?:;|\||-*>|→|, |,(?=[a-z])|(?<=[a-z]),|(?<=\s)\+(?=\s*\w)|\+(?=\w)|\bthen\b)\s*|(?<=\d) (?=[ch]\d)"
)
_BAND = re.compile(r"(.*?\d(?: ?[a-z]+)?) ?(?:-|–|—|\.\.+|to) ?(.*\d.*)")
_GLOSS = re.compile(r"(.+?) ?[(\[](.+)[)\]]")
_SAID_AGAIN = re.compile(r" ?[/=@:] ?|,? (?:[-–] )?|[-–_]")
_LONGEST_CHANNEL = 60  # letters
_EXAMPLES = "write it like C21, 192.1 THz or 1560.61 nm"


class BareNumber(AmbiguityError):
    """A number that may be an ITU channel, or a place in some other numbering."""


def looks_tuned(text: str) -> bool:
    """Return whether a cell holds channels, or numbers that may be."""
    try:
        return bool(parse_tunings(text, "itu"))
    except InputError:
        return text.isdecimal()


@lru_cache(maxsize=4096)
def parse_tunings(text: str, numbering: Numbering = None) -> tuple[Tuning | Ordinal, ...]:
    """Return the channels that a cell lists."""
    plain = unicodedata.normalize("NFKC", text[:5000]).casefold().strip("' ")
    plain = _EXPONENT.sub(lambda number: f"{Decimal(number[0]):f}", plain)
    if tuning := _said_twice(plain):
        return (tuning,)
    if plain.count(".") > 1 and not re.search(r"(?<![\d.])1,\d{3}\.", plain):  # "192.1,192.2"
        plain = plain.replace(",", ";")
    return tuple(_channel_or_band(part, numbering) for part in _IN_TURN.split(plain) if part)


def flexgrid_slot(n: float, m: float) -> Tuning:
    """Return the slot that ITU-T G.694.1 numbers `n` and `m`."""
    ghz = _ANCHOR_GHZ + _GRIDS_GHZ[-1] * n
    if n % 1 or m % 1 or m < 1 or not _RANGES["ghz"][0] <= ghz <= _RANGES["ghz"][1]:
        raise InputError(f"n = {n:g} and m = {m:g} are no slot of the flexible grid; give whole numbers")
    return Tuning(ghz, 2 * _GRIDS_GHZ[-1] * m)


def is_band_of_names(text: str) -> bool:
    """Return whether a cell is like "C21-C24", which beside a rate may as well be two channels in turn."""
    band = _BAND.fullmatch(text[:100].casefold())
    return bool(band and _NAMED.fullmatch(band[1])) and not _said_twice(text.casefold())


def agree(one: Tuning, other: Tuning) -> bool:
    """Return whether two spellings mean one channel. CWDM's frequencies are written rounded."""
    return abs(one.ghz - other.ghz) < (10 if one.cwdm_nm or other.cwdm_nm else 1)


def _said_twice(text: str) -> Tuning | None:
    """Return the channel in text such as "C21 (192.1 THz)" or "C34 / 1550.12 nm", or else None."""
    if len(text) > _LONGEST_CHANNEL or re.search("[;|>→]", text):
        return None
    gloss = _GLOSS.fullmatch(text)
    if gloss and "(" not in gloss[2]:
        one, other = _channel(gloss[1], "itu"), _channel(gloss[2], "itu")
        if isinstance(one, Tuning) and isinstance(other, Tuning) and agree(one, other):
            return one
        raise InputError(f"{gloss[1]!r} and {gloss[2]!r} are different channels; keep the right one")
    for gap in _SAID_AGAIN.finditer(text):
        first, second = text[: gap.start()], text[gap.end() :]
        if _NAMED.fullmatch(first.rstrip("+")) and _NAMED.fullmatch(second.rstrip("+")):
            continue  # two channels in turn, which may be the same
        with suppress(InputError):
            one, other = _channel(first, "itu"), _said_twice(second) or _channel(second, "itu")
            if (
                isinstance(one, Tuning)
                and isinstance(other, Tuning)
                and agree(one, other)
                and first != second
            ):
                return one
    return None


def _channel_or_band(text: str, numbering: Numbering) -> Tuning | Ordinal:
    if tuning := _said_twice(text):
        return tuning
    if not (band := _BAND.fullmatch(text)):
        return _channel(text, numbering)
    is_named = bool(_NAMED.fullmatch(band[1])) or (numbering == "itu" and len(band[1]) < 3)
    ends = [_channel(end, "itu" if is_named else None, edge=True) for end in band.groups()]
    low, high = sorted(end.ghz for end in ends if isinstance(end, Tuning))
    # Names stand for whole channels, and frequencies for the band's edges.
    width = high - low + is_named * _GRIDS_GHZ[0]
    return Tuning((low + high) / 2, width or None)


def _channel(text: str, numbering: Numbering, *, edge: bool = False) -> Tuning | Ordinal:
    if text.endswith("+"):  # "C34+" is half way to C35
        whole = text[:-1]
        named = _NAMED.fullmatch(whole)
        number_named = named[2] if named and named[1] != "h" else whole if numbering == "itu" else ""
        if not (number_named.isdecimal() and len(number_named) < 3):
            raise InputError(f"{text[:60]!r} is not a channel; {_EXAMPLES}")
        return _itu(int(number_named) + 0.5)
    if named := _NAMED.fullmatch(text):
        return _itu(float(named[2].replace(",", ".")) + (named[1] == "h") / 2)
    if not (match := _NUMBER.fullmatch(text)):
        raise InputError(f"{text[:60]!r} is not a channel; {_EXAMPLES}")
    family, digits, unit = match.groups()
    if numbering == "ordinal" and text.isdecimal() and int(text) > 0:
        return Ordinal(int(text))
    # "192,100" is 192.1 THz or 192,100 GHz, which is the same.
    for mark in ".,":
        number = parse_quantity(digits, mark)[0]
        for found, (low, high) in _RANGES.items():
            if unit in (None, found) and low <= number <= high:
                decimals = len(re.sub(r"^[\d ']+$|.*[.,]", "", digits))
                if found == "nm":
                    return _wavelength(number, decimals, "edge" if edge else family)
                ghz = number * _GHZ_PER[found]
                return Tuning(_on_grid(ghz, max(0.5, min(5, _GHZ_PER[found] * 0.5 / 10**decimals))))
    if unit or not 0 < number < 100 or number % 0.5:
        raise InputError(f"{text[:60]!r} is not the frequency or wavelength of a channel; {_EXAMPLES}")
    if numbering != "itu":
        raise BareNumber(
            f"{text} may be ITU channel {text} ({_itu(number).ghz / 1000:g} THz), or a wavelength's number"
        )
    return _itu(number)


def _itu(number: float) -> Tuning:
    return Tuning(_ITU_ZERO_GHZ + _ITU_STEP_GHZ * number)


def _wavelength(nm: float, decimals: int, family: str | None) -> Tuning:
    ghz = _NM_TIMES_GHZ / nm
    # CWDM's channels go by 1470 as well as by 1471.
    nominal = next((each for each in _CWDM_NM if nm in (each, each - 1)), None)
    in_c_band = _C_BAND_NM[0] <= nm <= _C_BAND_NM[1]
    if nominal and family != "edge" and (family == "cwdm" or not in_c_band):
        return Tuning(_NM_TIMES_GHZ / nominal, None, nominal)
    # A spreadsheet writes 1537.00, which is H50, as 1537.
    is_exact = _on_grid(ghz, ghz / nm * _LEAST_NM_ERROR) % _GRIDS_GHZ[0] == 0
    if nm % 1 == 0 and decimals < 2 and not is_exact and family != "edge":
        cwdm = f", or CWDM {nominal}" if nominal else ""
        raise InputError(f"{nm:g} nm may be any of several channels; write it like 1550.12 nm{cwdm}")
    return Tuning(_on_grid(ghz, ghz / nm * max(_LEAST_NM_ERROR, 0.6 / 10 ** max(decimals, 1))))


def _on_grid(ghz: float, error_ghz: float) -> float:
    """Return the centre that a rounded figure stands for, on the coarsest grid that has one so near."""
    centres = (_ANCHOR_GHZ + step * round((ghz - _ANCHOR_GHZ) / step) for step in _GRIDS_GHZ)
    return next((centre for centre in centres if abs(centre - ghz) <= error_ghz + 1e-6), round(ghz, 3))

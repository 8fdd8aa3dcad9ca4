"""Numbers, lengths, rates and angles, as people write them."""

import math
import re
import unicodedata
from functools import lru_cache

from grooming_topologies.clients import client_named
from grooming_topologies.errors import InputError

KM_PER = {
    **dict.fromkeys(("km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"), 1.0),
    **dict.fromkeys(("kilometern", "kilometros", "chilometri", "км"), 1.0),
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "mtr", "metern", "metros", "metri"), 0.001),
    **dict.fromkeys(("mi", "mile", "miles", "mileage"), 1.609344),
    **dict.fromkeys(("ft", "foot", "feet"), 0.0003048),
    **dict.fromkeys(("yd", "yard", "yards"), 0.0009144),
    "kft": 0.3048,
    "nmi": 1.852,
}
GBPS_PER = {
    prefix + suffix: gbps
    for prefix, gbps in (("", 1e-9), ("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3))
    for suffix in ("", "b", "bps", "bit", "bits", "bitps", "bitsps", "bitpersec", "be", "e", "ige", "ig")
    if prefix in ("g", "t") or suffix.endswith(("ps", "sec")) or (prefix and not suffix.endswith(("e", "ig")))
}
GBPS_PER |= {
    prefix + suffix: GBPS_PER[prefix[0]]
    for prefix in ("kilo", "mega", "giga", "tera")
    for suffix in ("bitps", "bitsps")
}
# The rates of ports and waves. A figure that is one of these is likely that of a single circuit.
USUAL_GBPS = frozenset((1, 1.25, 2.5, 4, 8, 10, 16, 25, 32, 40, 50, 100, 200, 400, 800))
MS_PER = {"ms": 1.0, "msec": 1.0, "us": 0.001, "μs": 0.001, "usec": 0.001, "s": 1000.0, "sec": 1000.0}
PER_SECOND = re.compile(r"(?: ?/ ?|[ _]per[ _])s(?:ec(?:ond)?)?(?![a-z])", re.IGNORECASE)
_UNIT_SPELLING = str.maketrans("èó", "eo", " .")
_QUANTITY = re.compile(r"([-+]?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?) ?([^\W\d][\w/. ]*)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_ANGLE = re.compile(
    r"([NSEW]?) ?(-?)([\d.]+)[°ºod: -]*(?:([\d.]+)['′’: -]*)?(?:([\d.]+)[\"″”'′ ]*)?([NSEW]?)"
)
_TIMES_AFTER = re.compile(r"(\d.*[a-z]) ?[x×*] ?(\d{1,7})", re.IGNORECASE)
_TIMES = re.compile(r"(\d{1,7}) ?[x×*] ?(\S.*)", re.IGNORECASE)
_PLUS = re.compile(r"[+&;]|,(?= )|(?<=[a-z]),| (?:and|plus|und|et|y) |[ /](?=\d+ ?[x×*] ?\w)", re.IGNORECASE)
_BYTES = re.compile(r"(?<![A-Za-z])[kKMGTP]i?B(?:ps|/s\w*)?(?![A-Za-z]|/S)|(?i:[a-z]*bytes?\b)")


def parse_rate(text: str) -> float:
    """Return Gb/s for "10G", "2.5 Gb/s", "100GbE", "1.2T", "STM-16" or a bare "400"."""
    return named_rate(text) or _positive(text, GBPS_PER, "a rate; write it like 100G or 2.5 Gb/s")


def stated_rate(text: str) -> float | None:
    """Return Gb/s for text that can only be a rate, such as "10G" or "ODU2", and otherwise None."""
    unit = _QUANTITY.fullmatch(_plain(text))
    # "80 m" and "5k" are more often something else.
    if not named_rate(text) and not (unit and unit_key(unit[2] or "") not in ("", "k", "m", "t")):
        return None
    try:
        return parse_rate(text)
    except InputError:
        return None


def is_quantity(text: str) -> bool:
    """Return whether text looks like a number, with or without a unit."""
    return bool(_QUANTITY.fullmatch(_plain(text)))


def parse_length(text: str) -> float:
    """Return kilometres for "80 km", "50mi", "1200 m" or a bare "600"."""
    return _positive(text, KM_PER, "a length; write it like 600, 600km or 400mi")


@lru_cache(maxsize=4096)  # a long table repeats a few values
def parse_quantity(text: str, decimal: str | None = ".") -> tuple[float, str]:
    """Return a finite number and the unit after it, if any, as `unit_key` spells it.

    "60,5" and "1,234.5" speak for themselves. "1,234" and "1.234" are read by the `decimal` mark:
    "," or "." if it is known; None if it is not, which refuses both; "" to refuse only the first.
    """
    if text.isdigit() and text.isascii() and len(text) < 300:
        return float(text), ""
    if match := _QUANTITY.fullmatch(_plain(text)):
        try:
            number = float(_with_point(match[1].strip(), decimal))
        except InputError:
            raise
        except ValueError:
            number = math.nan
        if math.isfinite(number):
            return number, unit_key(match[2] or "")
    raise InputError(f"{text[:60]!r} is not a number; write one like 12 or 12.5")


def decimal_mark(text: str) -> str | None:
    """Return the decimal mark that a number proves its writer to use, if it proves one."""
    match = _QUANTITY.fullmatch(_plain(text)) if "." in text or "," in text else None
    digits = match[1].strip() if match else ""
    if _AMBIGUOUS.fullmatch(digits):
        return None
    if grouped := _GROUPED.fullmatch(digits):
        return grouped[2] or {".": ",", ",": "."}.get(grouped[1])
    marks = re.findall("[.,]", digits)
    return marks[0] if len(marks) == 1 else None


def parse_degrees(text: str) -> float:
    """Return degrees for "47.37", "47,37", "8.5 W" or "47°22'12\"N"."""
    try:
        if math.isfinite(degrees := float(text)):
            return degrees
    except ValueError:
        match = _ANGLE.fullmatch(_plain(text).replace(",", ".")) if len(text) < 40 else None
        if match and all(part.count(".") < 2 and part != "." for part in match.groups("")):
            before, minus, whole, minutes, seconds, after = match.groups("0")
            degrees = float(whole) + float(minutes) / 60 + float(seconds) / 3600
            if float(minutes) < 60 and float(seconds) <= 60 and not ("." in whole and match[4]):
                return -degrees if minus or before + after in ("S", "W") else degrees
    raise InputError(f"{text[:60]!r} is not an angle; write degrees like 47.37")


def unit_key(unit: str) -> str:
    """Return a unit as `KM_PER` and `GBPS_PER` spell it."""
    return PER_SECOND.sub("ps", unit.lower()).translate(_UNIT_SPELLING)


def _plain(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip()


def _with_point(digits: str, decimal: str | None) -> str:
    if _AMBIGUOUS.fullmatch(digits):
        mark = digits[-4]
        if decimal is None or (not decimal and mark == ","):
            whole = digits.replace(mark, "")
            fraction = digits.rstrip("0").rstrip(mark) if digits.endswith("0") else f"{digits}0"
            raise InputError(
                f"{digits!r} is ambiguous: {mark!r} may mark thousands or decimals; "
                f"write {whole} or {fraction}"
            )
        return digits.replace(mark, "." if mark == (decimal or ".") else "")
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    return digits.replace(",", ".")


def _positive(text: str, scale: dict[str, float], expected: str) -> float:
    if not _QUANTITY.fullmatch(_plain(text)):
        raise InputError(f"{text!r} is not {expected}")
    number, unit = parse_quantity(text, "")
    if unit and unit not in scale:
        raise InputError(f"{text!r} is not {expected}")
    if number <= 0:
        raise InputError(f"{text!r} is not above 0; give a larger value")
    return number * scale.get(unit, 1.0)


def named_rate(text: str) -> float | None:
    """Return the nominal Gb/s of "STM-16", "ODU2e", "10GBASE-LR" or "16GFC", and otherwise None."""
    client = client_named(text)
    return client.gbps if client else None


@lru_cache(maxsize=4096)
def multiple(text: str) -> tuple[int, str]:
    """Return (4, "10G") for "4 x 10G" or "10G x 4", and 1 with any other text."""
    if match := _TIMES_AFTER.fullmatch(text[:100]):
        return int(match[2]), match[1]
    match = _TIMES.fullmatch(text)
    return (int(match[1]), match[2]) if match else (1, text)


@lru_cache(maxsize=4096)
def terms_of(text: str) -> tuple[str, ...]:
    """Return ("2x100G", "10G") for "2x100G + 10G". Text that is no sum of rates is its own one term."""
    terms = tuple(filter(None, (term.strip(" /") for term in _PLUS.split(text[:500]))))
    is_sum = len(terms) > 1 and len(text) < 500 and all(map(_is_term, terms))
    return terms if is_sum else (text,)


def _is_term(text: str) -> bool:
    rate = multiple(text)[1]
    return bool(stated_rate(rate)) or (rate != text and rate.isdecimal())  # a heading may give the unit


@lru_cache(maxsize=4096)
def bytes_in(text: str) -> str:
    """Return the unit in some text that counts bytes, such as "TB" or "MB/s", or ""."""
    match = _BYTES.search(text[:200])
    return match[0] if match else ""


def number_in(text: str, name: str, origin: str) -> float:
    """Return the finite number in text that a program wrote, where a point is surely a decimal point."""
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    problem = f"is {text[:60]!r}" if text else "is missing"
    raise InputError(f"{origin}: {name} {problem}; write a number like 12.5")

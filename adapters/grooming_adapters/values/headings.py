"""A heading's words and its unit."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from grooming_adapters.values.units import GBPS_PER, KM_PER, PER_SECOND, unit_key

UNITS = KM_PER.keys() | {unit for unit in GBPS_PER if len(unit) > 2} | {"deg", "degrees", "dd"}
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z]{2})(?=[A-Z])")


def words_of(text: str) -> list[str]:
    """Return the words of "Fibre length", "fibreLength" or "FIBRE_LENGTH", in lower case with no accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(c))
    return [word.casefold() for word in _WORD_BREAK.split(PER_SECOND.sub("ps", plain)) if word]


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """Return ("distance", "km") for "Distance (km)", "distanceInKm" or "DISTANCE_KM"."""
    text = unicodedata.normalize("NFKC", heading[:200])
    bracketed = _BRACKETED.search(text)
    unit = unit_key(bracketed[1].removeprefix("in ")) if bracketed else ""
    words = words_of(_BRACKETED.sub(" ", text))
    if words and words[-1] in UNITS:
        unit = words.pop()
        words = words[:-1] if words[-1:] == ["in"] else words
    return "".join(words), unit


def is_unit(text: str) -> bool:
    """Return whether a cell holds just a unit, such as "km" or "[Gb/s]"."""
    name, unit = split_heading(text)
    return bool(unit) and not name


def labels_of(header: Sequence[str]) -> list[str]:
    """Return a name for each column that no other has: "km", "km #2", or "column 3" for an empty heading."""
    times: Counter[str] = Counter()
    labels = []
    for number, heading in enumerate(header, 1):
        times[heading] += 1
        repeat = f" #{times[heading]}" if times[heading] > 1 else ""
        labels.append(heading + repeat if heading else f"column {number}")
    return labels

"""What the words round a matrix, or above a list, say of its numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from grooming_adapters.values.headings import words_of
from grooming_adapters.values.units import GBPS_PER, KM_PER, USUAL_GBPS, bytes_in, stated_rate

_KINDS = {
    "demands": "traffic demand demands volume volumes bandwidth requests",
    "links": "adjacency adjacent",
    "distances": "distance distances length lengths km kms miles kilometres kilometers entfernung "
    "entfernungen distanz distanzen distancia distancias distanze",
    "other": "latency delay ms cost costs price prices loss attenuation db hops osnr",
}
_COUNTED = frozenset(
    {"wavelengths", "waves", "lambdas", "lightpaths", "circuits", "channels", "number", "count", "counts"}
    | {"wavelength", "lambda", "wellenlangen", "onde"}
)
_RATE = re.compile(
    r"(?<![\d.])(?!(?:19|20)\d\d)\d+(?:\.\d+)? ?[GMT](?:b(?:it)?(?:ps|/s)?|b?E|igE|FC)?(?![a-z])"
    r"|(?<![a-z])(?:STM|OC|ODU|OTU)-?\d+e?|(?<![a-z])G(?:b|ig)E(?![a-z])",
    re.IGNORECASE,
)


class Caption(NamedTuple):
    """`kind` is "links", "distances", "demands", "other" or "".

    The numbers are in `unit`, or else may be `counts`.
    `gbps_each` is the rate of what is counted, and `bytes` a unit of bytes that was written.
    """

    kind: str
    unit: str = ""
    counts: bool = False
    gbps_each: float | None = None
    bytes: str = ""


def read_caption(texts: Sequence[str]) -> Caption:
    """Return what some texts say, of which the first to say anything decides the kind."""
    texts = [text[:1000].replace("_", " ") for text in texts]
    rates = [rate for text in texts for found in _RATE.findall(text) if (rate := stated_rate(found))]
    words = [words_of(_RATE.sub(" ", text)) for text in texts]
    kind = next(filter(None, map(_kind, words)), "")
    every = [word for some in words for word in some]
    if kind in ("links", "distances"):
        return Caption(
            kind, next((word for word in every if (word in KM_PER and len(word) > 1) or word == "m"), "")
        )
    if unit := next(filter(_is_rate_unit, every), ""):
        return Caption("demands", unit, bytes=bytes_in(" ".join(texts[:2])))
    counts = not _COUNTED.isdisjoint(every)
    if rates and (counts or rates[0] in USUAL_GBPS):
        return Caption("demands", "", True, rates[0])
    return Caption(kind, "", counts, bytes=bytes_in(" ".join(texts[:2])))


def names_counts(text: str) -> bool:
    """Return whether a text says outright that things are counted."""
    return not _COUNTED.isdisjoint(words_of(text))


def _kind(words: list[str]) -> str:
    if any(map(_is_rate_unit, words)) or not _COUNTED.isdisjoint(words):
        return "demands"
    return next((kind for kind, names in _KINDS.items() if set(names.split()) & set(words)), "")


def _is_rate_unit(word: str) -> bool:
    return word in GBPS_PER and len(word) > 3

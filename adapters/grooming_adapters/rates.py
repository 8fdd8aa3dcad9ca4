"""Rates as cells write them."""

import re
from functools import lru_cache

from grooming_topologies.clients import client_named

_TIMES_AFTER = re.compile(r"(\d.*[a-z]) ?[x×*] ?(\d{1,7})", re.IGNORECASE)
_TIMES = re.compile(r"(\d{1,7}) ?[x×*] ?(\S.*)", re.IGNORECASE)
_BYTES = re.compile(r"(?<![A-Za-z])[kKMGTP]i?B(?:ps|/s\w*)?(?![A-Za-z]|/S)|(?i:[a-z]*bytes?\b)")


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
def bytes_in(text: str) -> str:
    """Return the unit in some text that counts bytes, such as "TB" or "MB/s", or ""."""
    match = _BYTES.search(text[:200])
    return match[0] if match else ""

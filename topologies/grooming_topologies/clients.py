"""The client signals that standards name, and their rates.

A plan counts a client at its nominal rate, so that four STM-16 fill 10G as they do in the equipment. Its line
rate, which includes coding and overhead, is only another way to name it.
"""

import re
from functools import lru_cache
from typing import NamedTuple


class Client(NamedTuple):
    """A signal under its canonical `name`, with its nominal rate."""

    name: str
    gbps: float
    is_ethernet: bool


_TABLE: tuple[tuple[str, float, float | None, str], ...] = (
    # The name, the nominal Gb/s, the line rate, and the other spellings.
    ("FE", 0.1, 0.125, "fastethernet"),
    ("1GE", 1, 1.25, "ge gbe gige gigabitethernet"),
    ("10GE", 10, 10.3125, "tengige tengigabitethernet xge"),
    ("25GE", 25, 25.78125, "twentyfivegige"),
    ("25GE", 25, 26.5625, ""),  # with a stronger FEC, as are the second rates of 50GE and 100GE
    ("40GE", 40, 41.25, "fortygige"),
    ("50GE", 50, 51.5625, "fiftygige"),
    ("50GE", 50, 53.125, ""),
    ("100GE", 100, 103.125, "hundredgige"),
    ("100GE", 100, 106.25, ""),
    ("200GE", 200, 212.5, ""),
    ("400GE", 400, 425, "fourhundredgige"),
    ("800GE", 800, 850, ""),
    ("T1", 0.001544, None, "ds1"),
    ("E1", 0.002048, None, ""),
    ("E3", 0.034, 0.034368, ""),
    ("DS3", 0.045, 0.044736, "t3"),
    ("STM-0", 0.052, 0.05184, "oc1 sts1"),
    ("STM-1", 0.155, 0.15552, "oc3 sts3 vc4"),
    ("STM-4", 0.622, 0.62208, "oc12 sts12 vc44c"),
    ("STM-16", 2.5, 2.48832, "oc48 sts48 vc416c"),
    ("STM-64", 10, 9.95328, "oc192 sts192 vc464c"),
    ("STM-256", 40, 39.81312, "oc768 sts768 vc4256c"),
    ("ODU0", 1.25, 1.24416, "otu0"),
    ("OTU1", 2.5, 2.666057, "odu1"),
    ("OTU1", 2.5, 2.498775, ""),  # ODU1, which has no FEC
    ("OTU1f", 10, 11.270089, "odu1f"),
    ("OTU1e", 10, 11.049107, "odu1e"),
    ("OTU2", 10, 10.709225, "odu2"),
    ("OTU2", 10, 10.037274, ""),  # ODU2
    ("OTU2e", 10, 11.095728, "odu2e"),
    ("OTU2e", 10, 10.399525, ""),  # ODU2e
    ("OTU2f", 10, 11.317642, "odu2f"),
    ("OTU3", 40, 43.018414, "odu3"),
    ("OTU3", 40, 40.319219, ""),  # ODU3
    ("OTU3e2", 40, 44.583356, "odu3e2"),
    ("OTU4", 100, 111.809974, "odu4"),
    ("OTU4", 100, 104.794446, ""),  # ODU4
    *((f"OTUC{n}", 100 * n, None, f"oduc{n}") for n in range(1, 17)),
    ("CPRI-3", 2.5, 2.4576, ""),
    ("CPRI-5", 5, 4.9152, ""),
    ("CPRI-7", 10, 9.8304, ""),
    ("CPRI-8", 10, 10.1376, ""),
    ("CPRI-10", 25, 24.33024, ""),
    ("FC-1G", 1, 1.0625, "1gfc fc1 fc100"),  # the last is named after its MB/s
    ("FC-2G", 2, 2.125, "2gfc fc2 fc200"),
    ("FC-4G", 4, 4.25, "4gfc fc4 fc400"),
    ("FC-8G", 8, 8.5, "8gfc fc8 fc800"),
    ("FC-10G", 10, 10.51875, "10gfc fc10 fc1200"),
    ("FC-16G", 16, 14.025, "16gfc fc16 fc1600"),
    ("FC-32G", 32, 28.05, "32gfc fc32 fc3200"),
    ("FC-64G", 64, 57.8, "64gfc fc64 fc6400"),
    ("FC-128G", 128, 112.2, "128gfc fc128 fc12800"),
)
_CLIENTS = [
    (Client(name, float(gbps), name.endswith(("GE", "FE"))), line_gbps, spellings.split())
    for name, gbps, line_gbps, spellings in _TABLE
]
_BY_SPELLING = {
    spelling: client
    for client, _, spellings in _CLIENTS
    for spelling in (client.name.lower().replace("-", ""), *spellings)
}
_ETHERNET = re.compile(
    r"(\d{1,4}(?:\.\d)?)(?:g(?:b?e|ige)|g(?:b?e|ige)?(?:[lw]an(?:phy)?|eth(?:ernet)?|base\w+)|(base\w+))"
)
_CONCATENATED = re.compile(r"(?<=\d)[ceo]$")  # or electrical, or optical
_BESIDE = re.compile(r"\b(?:ethernet|eth|sdh|sonet|otn|waves?\b)|[ -](?:[sldfez]r\d?|cwdm4)$|[()]")
_BARE_RATE = re.compile(r"(\d{1,4}(?:\.\d+)?) ?(?:g|zr\+?)")
_MOST_DIGITS = 9


@lru_cache(maxsize=4096)
def client_named(text: str) -> Client | None:
    """Return the client that a spelling names, or None. A bare rate such as "10G" names none.

    >>> client_named("OC-192c")
    Client(name='STM-64', gbps=10.0, is_ethernet=False)
    >>> client_named("100GBASE-LR4")
    Client(name='100GE', gbps=100.0, is_ethernet=True)
    """
    text = re.sub("fib(re|er)[ _-]?channel|ficon", "fc", text[:40].lower())
    if client := _one_name(text):
        return client
    # "Ethernet 10G", "100GE-LR4" and "ODU2 (10G)" say more, or say it twice.
    rest = _BESIDE.sub(" ", text).replace("gigabit", "g").strip()
    parts = [rest] if _one_name(rest) or _BARE_RATE.fullmatch(rest) else rest.split()
    if parts == [text] and "zr" not in text:
        return None
    return _agreed(
        [_ethernet(float(bare[1])) if (bare := _BARE_RATE.fullmatch(p)) else _one_name(p) for p in parts]
    )


@lru_cache(maxsize=4096)
def client_at(line_gbps: float, digits: int = 3) -> Client | None:
    """Return the client with this line rate, exactly or rounded to so many `digits` or more, or None.

    So 10.3125, 10.31 and 10.3 are all 10GE. A whole number that is only near a line rate is left as it is.
    """
    written = f"{line_gbps:.{_MOST_DIGITS}g}"
    places = len(written.partition(".")[2])
    may_be_rounded = places > 0 and len(written.replace(".", "").lstrip("0")) >= digits
    last_place = 10**-places if may_be_rounded else 0
    gap, client = min(
        ((line - line_gbps, client) for client, line, _ in _CLIENTS if line), key=lambda near: abs(near[0])
    )
    # The last digits may be rounded or just dropped: 2.666 is written as 2.67 and as 2.66.
    noise = 1e-6 * line_gbps if may_be_rounded else 1e-9
    return client if -last_place / 2 - noise <= gap <= 0.99 * last_place + noise else None


def _ethernet(gbps: float) -> Client:
    return Client("FE" if gbps == 0.1 else f"{gbps:g}GE", gbps, True)


def _one_name(text: str) -> Client | None:
    key = re.sub(r"[\s_-]+", "", text)
    if match := _ETHERNET.fullmatch(key):
        return _ethernet(float(match[1]) / (1000 if match[2] else 1))
    names = key.split("/")  # as in "OC-48/STM-16"
    return _agreed([_BY_SPELLING.get(n) or _BY_SPELLING.get(_CONCATENATED.sub("", n)) for n in names])


def _agreed(clients: list[Client | None]) -> Client | None:
    """Return the most particular of several names for one rate, or None if they are not that."""
    if len({client and client.gbps for client in clients}) != 1:
        return None
    client = min(filter(None, clients), key=lambda client: client.is_ethernet, default=None)
    return client if client and client.gbps else None

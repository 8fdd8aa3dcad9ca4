"""The words for a site's switching and node, and for a demand's protection and hand-off."""

import re
from typing import Literal, TypeVar

from grooming_topologies.demands import Protection
from grooming_topologies.network import Node, Switching

T = TypeVar("T")


def _meaning(meant: T, words: str) -> dict[str, T]:
    return dict.fromkeys(words.split(), meant)


UNLIMITED = frozenset(("unlimited", "no limit", "any", "inf", "∞"))


YES_NO = {
    **_meaning(True, "yes y true t 1 x ✓ ✔ ja oui si sí wahr vrai allowed permitted"),
    **_meaning(False, "no n false f 0 none nein non falsch faux notallowed forbidden"),
}


PROTECTION: dict[str, bool | Protection] = {
    **YES_NO,
    **_meaning(True, "1+1 protected dedicated ycable 1+1protected 1+1protection client1+1 1+1client"),
    **_meaning(False, "1+0 unprotected notprotected noprotection"),
    **dict.fromkeys(["sncp", "sncn", "snci", "1+1sncp", "sncp1+1", "odusncp"], "SNCP"),
    **dict.fromkeys(["optical", "optical1+1", "1+1optical", "osncp", "1+1och", "och1+1", "olp"], "optical"),
}


NODES: dict[str, Node | None] = {
    **dict.fromkeys(("roadm", "wss", "oxc"), "roadm"),
    **dict.fromkeys(("filters", "filter", "fixed", "fixedfilters", "foadm", "muxdemux"), "filters"),
    **dict.fromkeys(("any", "auto", "either"), None),
}


HAND_OFFS: dict[str, Literal["port"] | None] = {
    **dict.fromkeys(("port", "clientport", "grey", "gray"), "port"),
    **dict.fromkeys(("any", "auto", "either", "router", "coloured", "colored"), None),
}


_PASSIVE: dict[str, Switching] = _meaning(
    "passive",
    "passive splice splicepoint spliceclosure closure joint junction fork hut manhole handhole fused "
    "aggregationpoint ila ola amp amplifier amplifiersite amplifierhut inlineamp inlineamplifier",
)


SWITCHING: dict[str, Switching | None] = {
    **{word: None if allowed else "none" for word, allowed in YES_NO.items()},
    **_PASSIVE,
    **dict.fromkeys(("muxponder", "regenerator", "regen"), "none"),
    **dict.fromkeys(("adm", "adddrop"), "adm"),
    **dict.fromkeys(("otn", "otnswitch", "otnxc", "router"), "otn"),
}


def key_of(text: str) -> str:
    """Return a word as the tables here spell it."""
    return re.sub(r"[\s_'/-]+", "", text.casefold()).removesuffix(".0")


def is_passive_type(text: str) -> bool:
    """Return whether a site's type, or each of its types, is a place with no room for transponders."""
    return all(key_of(kind) in _PASSIVE for kind in re.split("[;,(]", text.removesuffix(")")))

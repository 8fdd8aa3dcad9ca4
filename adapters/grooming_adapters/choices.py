"""The words for a site's switching and node, and for a demand's protection and hand-off."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeVar

from grooming_adapters.tables import Row
from grooming_adapters.tables.sheet import BLANK
from grooming_topologies.demands import Protection
from grooming_topologies.network import Node, Switching

T = TypeVar("T")


def _meaning(meant: T, words: str) -> dict[str, T]:
    return dict.fromkeys(words.split(), meant)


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
_NEGATION = re.compile(r"(?<![a-z/])(un(?=protect)|(no|not|non|without)(?![a-z/)]))", re.IGNORECASE)


def key_of(text: str) -> str:
    """Return a word as the tables here spell it."""
    return re.sub(r"[\s_'/-]+", "", text.casefold()).removesuffix(".0")


def is_passive_type(text: str) -> bool:
    """Return whether a site's type, or each of its types, is a place with no room for transponders."""
    return all(key_of(kind) in _PASSIVE for kind in re.split("[;,(]", text.removesuffix(")")))


def switching_in(row: Row) -> Switching | None:
    """Return the most that a row of `SITE` fields allows at its site, or None if it sets no limit."""
    switching = _chosen(row, "switching", SWITCHING, "otn, adm, none or passive")
    regenerates = _answer(row, "regeneration", YES_NO, "yes or no")
    is_passive = _chosen(row, "passive", YES_NO, "yes or no")
    if not row.text("switching") and regenerates is None and is_passive is None:
        is_passive = row.has("site_type") and is_passive_type(row.text("site_type"))
    return "passive" if is_passive or regenerates is False else switching


def node_in(row: Row) -> Node | None:
    """Return what a row of `SITE` fields says adds and drops light, or None if the planner may choose."""
    return _chosen(row, "node", NODES, "roadm or filters")


def hand_off_of(row: Row) -> Literal["port"] | None:
    """Return "port" if a row of `DEMAND` fields needs a client port."""
    return _chosen(row, "hand_off", HAND_OFFS, "port")


def protection_of(row: Row) -> bool | Protection:
    """Return the protection that a row of `DEMAND` fields asks for. All such columns must agree."""
    if (first := row.columns.get("protection")) is None:
        return False
    cells = (
        [replace(row, columns={"protection": c}) for c in (first, *first.others)] if first.others else [row]
    )
    answers = {_answer(cell, "protection", PROTECTION, "1+1, SNCP, optical or none") for cell in cells}
    asked = set(filter(None, answers))
    kinds = asked - {True} or asked  # a yes goes with any kind
    if len(kinds) > 1 or (kinds and False in answers):
        raise row.error(
            "protection", "another column says the opposite; choose with --column protection=HEADING"
        )
    return kinds.pop() if kinds else False


def _answer(row: Row, field: str, meanings: Mapping[str, T], choices: str) -> T | bool | None:
    """Under a heading such as "Unprotected" or "No regeneration", yes means no."""
    answer = _chosen(row, field, meanings, choices)
    if (
        answer is not None
        and _NEGATION.search(row.columns[field].heading)
        and key_of(row.text(field)) in YES_NO
    ):
        return not answer
    return answer


def _chosen(row: Row, field: str, meanings: Mapping[str, T], choices: str) -> T | None:
    if not (text := row.text(field)):
        return None
    if (key := key_of(text)) in meanings:
        return meanings[key]
    if text.lower() in BLANK:
        return None
    raise row.error(field, f"{text[:60]!r} is not known; write {choices}, or leave it empty")

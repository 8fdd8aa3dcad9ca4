"""The words for a site's switching and node, a demand's protection and hand-off, and a status."""

import re
from functools import lru_cache
from typing import Literal, TypeVar

from grooming_adapters.values.headings import words_of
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
    **_meaning(True, "prot geschutzt geschuetzt protege protegee protegido protegida protetto beschermd"),
    **_meaning(
        False, "1+0 unprotected notprotected noprotection unprot ungeschutzt ungeschuetzt onbeschermd"
    ),
    **_meaning(True, "diverse dual redundant"),
    **_meaning(False, "desprotegido desprotegida"),
    **dict.fromkeys(["sncp", "sncn", "snci", "1+1sncp", "sncp1+1", "odusncp"], "SNCP"),
    **dict.fromkeys(["optical", "optical1+1", "1+1optical", "osncp", "1+1och", "och1+1", "olp"], "optical"),
}


_NOT_PROTECTED = re.compile(
    r"\b(un|no|non|not|without|nicht|ohne|kein|sans|sin|sem|senza|nao) (prot|geschu|schutz|redundan)\w*"
    r"|\b(single( path| route)?|best effort|not required|w o protection)\b"
)
_BESIDE_PROTECTION = {"protection", "schutz", "with", "fully", "path", "route", "client", "required", "odu"}
_KINDS_OF_PROTECTION = re.compile(r"\b(?:[yo] cable|o sncp|snc [nip]|1p1|1p0|\w+)")


# A status is "gone" once the thing no longer exists, and "leaving" while that is only meant to happen.
Status = Literal["working", "coming", "leaving", "gone", "down"]
_STATUSES: dict[Status, str] = {
    "gone": r"de ?com\w*|oos|(switched|turned) off|shut ?down"
    r"|ceased?|cancel\w*|terminated|disconnect(ed)?|disco|removed?|retired?|deleted|abandoned"
    r"|withdrawn|dismantled|obsolete|deactivated|deinstalled|deprovision\w+|discontinued|expired|inactive|dead"
    r"|void|scrapped|torn down|out of (service|use)|end of life|(not|no longer) (active|in (service|use))"
    r"|stillgelegt|gekue?ndigt|abgebaut|abgeschaltet|storniert|inaktiv|ausser betrieb|resiliee?|annul\w+"
    r"|hors service|deposee?|supprimee?|inacti[fv][oa]?|baja|anulad[oa]|desmantelad[oa]|retirad[oa]"
    r"|fuera de servicio|desac?tivad[oa]|dismess[oa]|cessat[oa]|disattivat[oa]|opgeheven|opgezegd",
    "coming": r"planned|planning|new|proposed|provisioning|ordered|on order|requested|approved"
    r"|forecast|future|under construction|in (build|progress)|staging|pending"
    r"|geplant|prevue?|planificad[oa]|potential",
    "down": r"offline|down|faulty?|failed|suspended|maintenance|on hold|closed",
    "working": r"active|^is$"
    r"|live|lit|in ?(service|use|operation)|operational|up|ok|installed|existing|deployed"
    r"|built|production|connected|provisioned|enabled|aktiv|in betrieb"
    r"|en servic(e|io)|acti[fv][oa]?|attiv[oa]",
}
_STATUS_WORDS = {status: re.compile(rf"\b({words})\b") for status, words in _STATUSES.items()}
_LEAVING = re.compile(
    r"\b(decommissioning|deprovisioning|ceasing|retiring|terminating|disconnecting"
    r"|(to be|being|pending|planned|will be|due|for) (decom|ceas|cancel|termin|disco|remov|retir|delet)\w*"
    r"|(decom|ceas|cancel|termin|disco|remov|retir)\w* "
    r"(pending|planned|requested|ordered|scheduled|in progress))\b"
)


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


@lru_cache(maxsize=4096)
def protection_named(text: str) -> bool | Protection | None:
    """Return what words such as "Protected (1+1)" or "non-protected" ask for, or None if that is unclear."""
    if (key := key_of(text)) in PROTECTION:
        return PROTECTION[key]
    spaced = " ".join(words_of(re.sub(r"1 ?\+ ?([01])", r" 1p\1 ", text)))
    found = _KINDS_OF_PROTECTION.findall(_NOT_PROTECTED.sub("unprotected", spaced))
    words = [key_of(word).replace("1p", "1+") for word in found if word not in _BESIDE_PROTECTION]
    meanings = {None if word.isdecimal() or len(word) == 1 else PROTECTION.get(word) for word in words}
    if meanings & {"SNCP", "optical"}:  # a yes goes with either
        meanings.discard(True)
    return meanings.pop() if len(meanings) == 1 else None


@lru_cache(maxsize=4096)
def status_named(text: str) -> Status | None:
    """Return what a status such as "Ceased 2023" or "In service" means, or None if it is not known."""
    words = " ".join(words_of(text))
    if _LEAVING.search(words):
        return "leaving"
    found = {status: match for status, known in _STATUS_WORDS.items() if (match := known.search(words))}
    if not found:
        return None
    # The first word decides, as in "Active (old route removed)".
    status = min(found, key=lambda status: found[status].start())
    return None if re.search(r"\b(not|non?|nicht)\b", words[: found[status].start()]) else status


def is_only_status(text: str) -> bool:
    """Return whether text is a status and no more, but for a date, as "Ceased 2023" is."""
    words = " ".join(word for word in words_of(text) if not word.isdecimal())
    return any(known.fullmatch(words) for known in (*_STATUS_WORDS.values(), _LEAVING))


def is_passive_type(text: str) -> bool:
    """Return whether a site's type, or each of its types, is a place with no room for transponders."""
    return all(key_of(kind) in _PASSIVE for kind in re.split("[;,(]", text.removesuffix(")")))

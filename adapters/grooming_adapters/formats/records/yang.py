"""What the two controllers' models share: YANG data in JSON or XML, and the spans that it describes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from grooming_adapters.assembly.draft import Draft
from grooming_adapters.files.documents import Element, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.values.units import number_in
from grooming_topologies.errors import InputError

Data = dict[str, Any]

# What TransportPCE and its examples write where a risk group is required and none is known.
_NO_RISK = re.compile(r"0|risk identifier\d")
_OUT_OF_SERVICE = re.compile(r"outOfService|DISABLED|(?<!UN)LOCKED", re.IGNORECASE)
_LARGEST = 100_000_000  # metres, km or dB
_LIFECYCLE = {"undeployed": "removed", "undeploying": "being removed"}


class Fibre(NamedTuple):
    """A link of the model that is real fibre, between two site ids."""

    source: str
    target: str
    km: float | None
    loss_db: float | None
    risks: tuple[str, ...]
    one_way: bool
    origin: str


def data_of(source: Source) -> Any:
    """Return a file's data, with keys like "linktype" for "org-openroadm-common-network:link-type"."""
    return _plain({source.xml.tag: _from_xml(source.xml)} if source.xml_root else source.json)


def _from_xml(element: Element) -> Any:
    if not element.children:
        return element.text
    children = defaultdict(list)
    for child in element.children:
        children[child.tag].append(_from_xml(child))
    return {tag: values[0] if len(values) == 1 else values for tag, values in children.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {word(key): _plain(inner) for key, inner in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


@lru_cache(maxsize=4096)
def word(name: str) -> str:
    """Return a key or an identity without its module, case and dashes, in which versions differ."""
    return re.sub("[-_ ]", "", name.rpartition(":")[2].lower())


def items(parent: Any, key: str) -> list[Any]:
    """Return the list under a key. XML does not tell a list of one from its item."""
    found = parent.get(key) if isinstance(parent, dict) else None
    return found if isinstance(found, list) else [] if found in (None, "") else [found]


def objects(parent: Any, key: str, place: str) -> list[Data]:
    """Return the list of objects under a key, or raise `InputError`."""
    found = items(parent, key)
    if not all(isinstance(item, dict) for item in found):
        raise InputError(f"{place}: an entry under {key!r} is not an object; export the file again")
    return found


def holding(value: Any, *keys: str) -> Iterator[Data]:
    """Yield the outermost objects with any of some keys. What wraps them depends on the request."""
    if isinstance(value, dict) and not value.keys().isdisjoint(keys):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from holding(inner, *keys)


def amount(parent: Any, key: str, name: str, origin: str) -> float | None:
    """Return the length or loss under a key, or None if there is none or it is 0, which means the same."""
    if not items(parent, key):
        return None
    number = number_in(text_at(parent, key), name, origin)
    if not 0 <= number <= _LARGEST:
        raise InputError(f"{origin}: {name} is {number:g}; give 0 to {_LARGEST:,}")
    return number or None


def total(parts: Sequence[float | None]) -> float | None:
    """Return a sum, which is known only if every part is."""
    return round(sum(filter(None, parts)), 6) if parts and None not in parts else None


def is_gone(link: Data, origin: str, draft: Draft) -> bool:
    """Return whether a link is at the end of its life. One that is only down for now is kept, and counted."""
    state = text_at(link, "lifecyclestate").rpartition(":")[2].removeprefix("LIFECYCLE_STATE_")
    if draft.tally.leaves_out("link", _LIFECYCLE.get(state, state), origin):
        return True
    if any(_OUT_OF_SERVICE.search(text_at(link, key)) for key in ("operationalstate", "administrativestate")):
        draft.tally.add("kept", "link", "that the controller has out of service", origin)
    return False


def add_fibres(fibres: Sequence[Fibre], draft: Draft) -> None:
    """Add the links, and say which have no length."""
    at_risk = [set(fibre.risks) for fibre in fibres if fibre.risks]
    everywhere = set.intersection(*at_risk) if at_risk else set()
    placeholders = sorted(filter(_NO_RISK.fullmatch, everywhere))
    for name in placeholders:
        draft.notices.append(f"took the risk group {name!r}, which every link has, for a placeholder")
    for fibre in fibres:
        if fibre.km is None:
            draft.tally.add("found no length for", "span", "", fibre.origin)
        draft.add_link(
            fibre.source,
            fibre.target,
            fibre.km,
            fibre.origin,
            risks=[risk for risk in dict.fromkeys(fibre.risks) if risk not in placeholders],
            one_way=fibre.one_way,
            loss_db=fibre.loss_db,
        )

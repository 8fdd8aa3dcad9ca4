"""GNPy's network JSON: elements, the connections between them, and the links that these make."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from grooming_adapters.assembly.draft import NO_AMOUNTS, Amounts, Draft
from grooming_adapters.assembly.network import settle_positions
from grooming_adapters.files.documents import entries, identifier, point_of, section, text_at
from grooming_adapters.values.units import KM_PER, number_in, unit_key
from grooming_topologies.errors import InputError
from grooming_topologies.finder import folded
from grooming_topologies.network import Site
from grooming_topologies.wording import counted, listed

_ROLE = re.compile(r"^(roadm|trx|transceiver)[\s_-]+(?=.)", re.IGNORECASE)
_HOLDERS = ("params", "metadata")
_USED = {
    "uid": "id",
    "type": "type",
    "city": "name",
    "length_units": "unit",
    **{key: key for key in ("length", "latitude", "longitude")},
}


class LineSystem:
    """One-way connections between elements. A fibre is an element with a length in `km`."""

    def __init__(self) -> None:
        self.km: dict[str, float] = {}
        self.risks: dict[str, tuple[str, ...]] = {}
        self.pairs: dict[str, int] = {}
        self.amounts: dict[str, Amounts] = {}
        self.origin: dict[str, str] = {}
        self.next: dict[str, list[str]] = defaultdict(list)

    def follow(self, start: str, first: str, stops: Collection[str]) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield each of the `stops` that light reaches next from `start` by way of `first`.

        With each come the fibres on the way.
        """
        seen = {start}
        ahead: list[tuple[str, tuple[str, ...]]] = [(first, ())]
        while ahead:
            element, fibres = ahead.pop()
            if element in seen:
                continue
            seen.add(element)
            if element in stops:
                yield element, fibres
                continue
            if element in self.km:
                fibres = (*fibres, element)
            ahead += [(after, fibres) for after in self.next.get(element, ())]

    def add_links(self, sites: Collection[str], draft: Draft) -> None:
        """Add a link for each line from one of the `sites` to another."""
        dead_ends = []
        for site in sites:
            for first in self.next.get(site, ()):
                reached = list(self.follow(site, first, sites))
                for end, fibres in reached:
                    draft.add_link(
                        site,
                        end,
                        round(sum(self.km[fibre] for fibre in fibres), 6),
                        self.origin[first],
                        fibre_pairs=min(
                            (self.pairs[fibre] for fibre in fibres if fibre in self.pairs), default=None
                        ),
                        risks=[risk for fibre in fibres for risk in self.risks.get(fibre, ())],
                        one_way=True,
                        **Amounts.in_series([self.amounts.get(f, NO_AMOUNTS) for f in fibres])._asdict(),
                    )
                if not reached and first not in draft.aliases:
                    dead_ends.append(self.origin[first])
        if dead_ends:
            draft.notices.append(
                f"ignored {counted(len(dead_ends), 'line')} reaching no other ROADM: {listed(dead_ends, 1)}"
            )


def without_role(uid: str) -> str:
    """Return "Brest" for "roadm Brest" or "trx_Brest"."""
    return _ROLE.sub("", uid)


def add_topology(topology: dict[str, Any], file: str, draft: Draft) -> None:
    """Add the ROADMs as sites, and the lines between them as links."""
    draft.name = draft.name or text_at(topology, "network_name")
    lines = LineSystem()
    keys: dict[str, None] = {}
    roadms: dict[str, dict[str, Any]] = {}
    transceivers: dict[str, dict[str, Any]] = {}
    for element, place in entries(topology, "elements", file):
        uid = identifier(element, "uid", place)
        if uid in lines.origin:
            raise InputError(f"{place}: another element has the uid {uid!r}; give each its own")
        for key in (*element, *section(element, "params"), *section(element, "metadata", "location")):
            keys[key] = None
        lines.origin[uid] = f"{file}, element {uid!r}"
        kind = identifier(element, "type", lines.origin[uid]).rpartition(":")[2].strip().lower()
        if kind in ("roadm", "transceiver"):
            (roadms if kind == "roadm" else transceivers)[uid] = section(element, "metadata", "location")
        elif kind.endswith("fiber"):
            lines.km[uid] = _length_km(section(element, "params"), lines.origin[uid])
        elif not kind.endswith(("edfa", "amplifier", "fused")):
            raise InputError(
                f"{lines.origin[uid]}: the type {kind!r} is not known; use Roadm, Transceiver, Fiber, "
                "RamanFiber, Edfa, Multiband_amplifier or Fused"
            )
    # The optical parameters are for GNPy itself, when it checks the signal.
    draft.usage.record_all(
        file, "elements", "attribute", (k for k in keys if k not in _HOLDERS), _USED, minor=True
    )
    for connection, place in entries(topology, "connections", file):
        one, other = identifier(connection, "from_node", place), identifier(connection, "to_node", place)
        for uid in (one, other):
            if uid not in lines.origin:
                raise InputError(f"{place}: no element has the uid {uid!r}; add it, or mend the connection")
        lines.next[one].append(other)

    terminals = {**roadms, **transceivers}
    for start in terminals:
        for first in lines.next.get(start, ()):
            for end, fibres in lines.follow(start, first, terminals):
                if not fibres and (start in roadms) != (end in roadms):
                    transceiver, roadm = (end, start) if start in roadms else (start, end)
                    draft.aliases.setdefault(transceiver, roadm)
                    if first not in terminals:
                        draft.aliases.setdefault(first, roadm)
    loose = _unconnected(transceivers, roadms, lines, draft)
    # A transceiver on a line of its own is a terminal site, as in a point-to-point system.
    sites = {
        uid: location for uid, location in terminals.items() if uid not in draft.aliases and uid not in loose
    }
    for uid in transceivers.keys() - sites.keys():
        lines.next.pop(uid, None)
    cities = Counter(text_at(location, "city") for location in sites.values())
    for uid, location in sites.items():
        city = text_at(location, "city")
        position = point_of((location.get("longitude"), location.get("latitude")))
        name = city if city and cities[city] == 1 else without_role(uid)
        draft.add_site(Site(uid, name, position=position), lines.origin[uid])
    lines.add_links(sites, draft)
    settle_positions(draft, called_degrees=True)


def _unconnected(
    transceivers: Mapping[str, Any], roadms: Mapping[str, Any], lines: LineSystem, draft: Draft
) -> set[str]:
    """Return the transceivers with no connection. Each stands for the ROADM of its name or city, if any."""
    connected = {uid for one, others in lines.next.items() for uid in (one, *others)}
    places = {
        folded(name): uid
        for uid, at in roadms.items()
        for name in (text_at(at, "city"), without_role(uid))
        if name
    }
    loose = [uid for uid in transceivers if uid not in connected]
    for uid in loose:
        if roadm := places.get(folded(without_role(uid))) or places.get(
            folded(text_at(transceivers[uid], "city"))
        ):
            draft.aliases[uid] = roadm
    if strays := [repr(uid) for uid in loose if uid not in draft.aliases]:
        draft.notices.append(
            f"ignored {counted(len(strays), 'transceiver')} with no connection: {listed(strays)}"
        )
    return set(loose)


def _length_km(params: dict[str, Any], origin: str) -> float:
    unit = text_at(params, "length_units").rpartition(":")[2] or "km"  # YANG may put its module first
    if unit_key(unit) not in KM_PER:
        raise InputError(f"{origin}: length_units is {unit!r}; use km or m")
    length = number_in(text_at(params, "length"), "length", origin)
    if length < 0:
        raise InputError(f"{origin}: the length is {length:g}; give 0 or more")
    return length * KM_PER[unit_key(unit)]

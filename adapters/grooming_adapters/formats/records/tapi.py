"""The topology context of the Transport API, versions 2.1 to 2.5.

A context describes each layer of a network, from fibre to Ethernet, in nodes and links of the same form.
Only the layers that a link's two ports serve tell a fibre from what it carries.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.documents import identifier, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.formats.records import yang
from grooming_adapters.formats.records.yang import Data, Fibre, amount, items, objects, total, word
from grooming_adapters.tables import Fields, Row
from grooming_adapters.tables.vocabulary import EDGE, SITE
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site

_SIGN = re.compile(r"owned[-_]?node[-_]?edge[-_]?point|topology[-_]?context", re.IGNORECASE)
_IN_PATH = re.compile(r"/node[/=]([^/]+)/(?:.*[/=])?([^/]+)/?$")  # a port, as early versions refer to it
_TRANSPONDER = re.compile(r"xpdr|spdr|tpdr|tpnd|ponder|trx", re.IGNORECASE)
_ADD_DROP = re.compile(r"srg|add|dro?p", re.IGNORECASE)
_AMPLIFIER = re.compile(r"(?<![a-z])(ila|ola|amp|amplifier|edfa)(?![a-z])", re.IGNORECASE)
_LAYER_IN_NAME = re.compile(r"\+(PHOTONIC_MEDIA|OTSi|DSR|XPONDER)$")
_UNKNOWN_KM = 9999  # what TransportPCE writes for a length that it lacks
# A controller may add these to a node's or a link's names, where the model has no place for them.
_NAMED_VALUES = Fields(
    length=EDGE.roles["length"], **{axis: SITE.roles[axis] for axis in ("latitude", "longitude")}
)


class _Layer(IntEnum):
    """From the fibre upwards."""

    OTS = 0
    OMS = 1
    MEDIA_CHANNEL = 2
    SIGNAL = 3
    DIGITAL = 4


_PHOTONIC = {
    **dict.fromkeys(("ots", "otsmedia", "osmedia", "otsoms"), _Layer.OTS),
    "oms": _Layer.OMS,
    **dict.fromkeys(("mc", "mca", "smc", "smca", "nmc", "nmca", "otsimc", "otsimca"), _Layer.MEDIA_CHANNEL),
    **dict.fromkeys(("otsi", "otsia", "otsig", "och"), _Layer.SIGNAL),
}


class _End(NamedTuple):
    node: str
    port: Data


@dataclass
class _Link:
    data: Data
    ends: tuple[_End, _End]
    layer: _Layer
    origin: str
    km: float | None
    loss_db: float | None

    @property
    def nodes(self) -> list[str]:
        return [end.node for end in self.ends]


def _recognises(source: Source) -> bool:
    return source.is_document and "uuid" in source.text and bool(_SIGN.search(source.text))


def _read(source: Source, draft: Draft) -> None:
    file = source.name
    topologies = list(_topologies(yang.data_of(source))) if source.is_document else []
    listed = (node for topology in topologies for node in objects(topology, "node", file))
    nodes = {identifier(node, "uuid", f"{file}, node {k}"): node for k, node in enumerate(listed, 1)}
    if not nodes:
        raise InputError(f"{file}: has no topology with nodes; export tapi-common:context at its full depth")
    links, amplifiers = _lowest_layer(list(_links(topologies, nodes, file, draft)), draft)
    links = _without_patch_cords(links, nodes, draft)
    degrees = Counter(node for link in links for node in link.nodes)
    for uuid, node in nodes.items():
        origin, name = f"{file}, node {uuid!r}", _name(node)
        if uuid in degrees:
            is_passive = uuid in amplifiers or (degrees[uuid] in (2, 4) and bool(_AMPLIFIER.search(name)))
            row = _named_values(node, origin)
            place = row.degrees("longitude"), row.degrees("latitude")
            draft.add_site(Site(uuid, name, *place, switching="passive" if is_passive else None), origin)
        elif uuid not in draft.aliases:
            draft.tally.add("left out", "node", "with no fibre", origin)
    yang.add_fibres(list(map(_fibre, links)), draft)
    for topology in topologies:
        name = _name(topology) or text_at(topology, "uuid")
        is_used = any(text_at(node, "uuid") in degrees for node in items(topology, "node"))
        draft.usage.record(file, "", "topology", name, "sites and links" * is_used)
        draft.name = draft.name or name * is_used


def _topologies(data: Any) -> Iterator[Data]:
    """Yield the topologies. A service's end points refer to nodes too, but do not hold them."""
    for found in yang.holding(data, "node"):
        if any(isinstance(node, dict) and "uuid" in node for node in items(found, "node")):
            yield found


def _name(data: Data) -> str:
    """Return the best of the values that something is named by: one called a name, and not a type."""
    pairs = [(word(text_at(n, "valuename")), text_at(n, "value")) for n in items(data, "name")]
    names = [
        (key not in ("name", "nodename"), "name" not in key, value)
        for key, value in pairs
        if value and "type" not in key and not _NAMED_VALUES.meaning(key)
    ]
    return (
        _LAYER_IN_NAME.sub("", min(names, key=lambda name: name[:2])[2]) if names else text_at(data, "name")
    )


def _named_values(data: Data, origin: str) -> Row:
    values = {text_at(pair, "valuename"): text_at(pair, "value") for pair in items(data, "name")}
    values |= {text_at(c, "costname"): text_at(c, "costvalue") for c in items(data, "costcharacteristic")}
    return Row.of(values, _NAMED_VALUES, origin)


def _links(topologies: Sequence[Data], nodes: dict[str, Data], file: str, draft: Draft) -> Iterator[_Link]:
    """Yield each link that joins two nodes and is still there, once, however many topologies list it."""
    ports = {
        (uuid, text_at(port, "uuid")): port
        for uuid, node in nodes.items()
        for port in objects(node, "ownednodeedgepoint", file)
    }
    owners = {port: node for node, port in ports}

    def end_at(reference: Any) -> _End | None:
        if path := _IN_PATH.search(text_at(reference)):
            node, port = path.groups()
        else:
            keys = "nodeedgepointuuid", "ownednodeedgepointid", "nodeedgepointid"
            port = next(filter(None, (text_at(reference, key) for key in keys)), text_at(reference))
            node = text_at(reference, "nodeuuid") or text_at(reference, "nodeid")
        if (node, port) not in ports:  # an abstract node only passes on the ports of those inside it
            node = owners.get(port, node)
        return _End(node, ports.get((node, port), {})) if node in nodes else None

    listed = [link for topology in topologies for link in objects(topology, "link", file)]
    for uuid, link in {text_at(link, "uuid") or k: link for k, link in enumerate(listed, 1)}.items():
        origin = f"{file}, link {_name(link) or uuid!r}"
        ends = list(filter(None, map(end_at, items(link, "nodeedgepoint"))))
        if len(ends) != 2 or ends[0].node == ends[1].node:
            draft.tally.add("left out", "link", "without two listed nodes at its ends", origin)
        elif (layer := _layer_of(link, ends)) > _Layer.MEDIA_CHANNEL:
            draft.tally.add("left out", "link", "of the layers above the fibre", origin)
        elif not yang.is_gone(link, origin, draft):
            yield _Link(link, (ends[0], ends[1]), layer, origin, *_length_and_loss(link, ends, origin))


def _layers(data: Data) -> set[_Layer]:
    """Return the layers that a node, a link or a port says it has. "Photonic" alone gives none."""
    names = {
        word(text_at(name)).removeprefix("layerprotocolname") for name in items(data, "layerprotocolname")
    }
    layers = {_PHOTONIC.get(name, _Layer.DIGITAL) for name in names - {"photonicmedia", ""}}
    instances = items(data, "supportedceplayerprotocolqualifierinstances")
    in_use = items(data.get("ceplist"), "connectionendpoint")
    qualifiers = items(data, "supportedceplayerprotocolqualifier")
    qualifiers = qualifiers + [
        text_at(each, "layerprotocolqualifier") for each in (data, *instances, *in_use)
    ]
    words = (word(text_at(each)).removeprefix("photoniclayerqualifier") for each in qualifiers)
    return layers | {_PHOTONIC[each] for each in words if each in _PHOTONIC}


def _layer_of(link: Data, ends: Sequence[_End]) -> _Layer:
    """A link is in the lowest layer that both of its ports serve."""
    lowest = [min(layers) for end in ends if (layers := _layers(end.port))]
    return max((*lowest, *_layers(link)), default=_Layer.OMS)


def _length_and_loss(link: Data, ends: Sequence[_End], origin: str) -> tuple[float | None, float | None]:
    """From version 2.4, either port may describe the fibre in either direction. The worst counts."""
    lengths, losses = [], []
    for direction in yang.holding([link, *(end.port for end in ends)], "impairmentrouteentry"):
        entries = items(direction, "impairmentrouteentry")
        spans = [span for entry in entries for span in items(entry, "otsfiberspanimpairments")]
        joints = [joint for entry in entries for joint in items(entry, "otsconcentratedloss")]
        if (km := total([amount(span, "length", "length", origin) for span in spans])) == _UNKNOWN_KM:
            continue
        lengths.append(km)
        loss = total([amount(span, "totalloss", "total-loss", origin) for span in spans])
        added = (amount(joint, "concentratedloss", "concentrated-loss", origin) or 0 for joint in joints)
        losses.append(loss and total([loss, *added]))
    named = _named_values(link, origin)
    named_km, has_unit = named.length("length")
    longest = max(filter(None, lengths), default=named_km if has_unit else None)
    return longest, max(filter(None, losses), default=None)


def _lowest_layer(links: Sequence[_Link], draft: Draft) -> tuple[list[_Link], set[str]]:
    """Return the links that no lower ones carry, and the nodes that a multiplex section only passes."""
    kept = [link for link in links if link.layer == _Layer.OTS]
    sections = [link for link in links if link.layer == _Layer.OMS]
    terminals = {node for link in sections for node in link.nodes}
    neighbours = defaultdict(set)
    for one, other in (link.nodes for link in kept):
        neighbours[one].add(other)
        neighbours[other].add(one)
    amplifiers: set[str] = set()
    for link in sections:
        start, end = link.nodes
        routes = (
            _past_amplifiers([start, first], end, neighbours, terminals)
            for first in sorted(neighbours[start])
        )
        if carrying := [route for route in routes if route[-1] == end]:
            amplifiers.update(node for route in carrying for node in route[1:-1])
            draft.tally.add("left out", "link", "of the layers above the fibre", link.origin)
        else:
            kept.append(link)
    channels = [link for link in links if link.layer == _Layer.MEDIA_CHANNEL]
    for link in channels:
        if kept:
            draft.tally.add("left out", "link", "of the layers above the fibre", link.origin)
        else:
            draft.tally.add("took", "link", "of media channels for fibre, as none is lower", link.origin)
    return kept or channels, amplifiers


def _past_amplifiers(
    route: list[str], end: str, neighbours: dict[str, set[str]], terminals: set[str]
) -> list[str]:
    """Return a route carried on to the `end`, or as far as it passes only nodes with one way on."""
    while (
        route[-1] != end
        and route[-1] not in terminals
        and len(onward := neighbours[route[-1]] - {route[-2]}) == 1
    ):
        route.append(onward.pop())
    return route


def _without_patch_cords(links: list[_Link], nodes: dict[str, Data], draft: Draft) -> list[_Link]:
    """Leave out the links from transponders to their ROADMs. Demands may then name either."""

    def is_transponder(end: _End, far: _End) -> bool:
        layers, far_layers = (_layers(nodes[each.node]) | _layers(each.port) for each in (end, far))
        is_client = max(layers, default=0) >= _Layer.SIGNAL > max(far_layers, default=0)
        is_named = _TRANSPONDER.search(_name(nodes[end.node])) and not _TRANSPONDER.search(
            _name(nodes[far.node])
        )
        return bool(is_named or (is_client and _ADD_DROP.search(_name(far.port))))

    cords = {
        index: (end.node, far.node)
        for index, link in enumerate(links)
        for end, far in (link.ends, link.ends[::-1])
        if link.km is None and is_transponder(end, far)
    }
    for index, (transponder, roadm) in cords.items():
        draft.tally.add("left out", "link", "from a transponder to its ROADM", links[index].origin)
        for name in filter(None, (transponder, _name(nodes[transponder]))):
            draft.aliases.setdefault(name, roadm)
    return [link for index, link in enumerate(links) if index not in cords]


def _fibre(link: _Link) -> Fibre:
    groups = items(link.data, "riskcharacteristic")
    risks = tuple(filter(None, (text_at(r) for group in groups for r in items(group, "riskidentifierlist"))))
    one_way = word(text_at(link.data, "direction")).endswith("unidirectional")
    source, target = link.nodes
    return Fibre(source, target, link.km, link.loss_db, risks, one_way, link.origin)


READER = Reader("tapi", _recognises, _read)

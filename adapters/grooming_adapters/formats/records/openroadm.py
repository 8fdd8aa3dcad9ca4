"""The OpenROADM network model, as a controller such as TransportPCE returns it."""

import re
from collections import Counter

from grooming_adapters.assembly.draft import Draft, Reader
from grooming_adapters.files.documents import dig, identifier, text_at
from grooming_adapters.files.source import Source
from grooming_adapters.formats.records import yang
from grooming_adapters.formats.records.yang import Data, Fibre, amount, items, objects, total, word
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site

_SIGN = re.compile(r"openroadm|ROADM-TO-ROADM", re.IGNORECASE)
_PART = re.compile(r"-(DEG|SRG)\d+$")  # of a ROADM, at the end of a node's id
_OF_A_ROADM = ("degree", "srg")
_INSIDE_A_SITE = ("addlink", "droplink", "expresslink", "xponderinput", "xponderoutput")
# The most recent first. `engineered-spanloss` is a design's figure, not a measured one.
_MEASURED_LOSSES = ("spanloss-current", "spanloss-last-measured", "spanloss-base")
_USED = {"link-type": "type", "SRLG-length": "length (m)", "link-length": "length (km)", "SRLG-Id": "risks"}


def _recognises(source: Source) -> bool:
    has_signs = "network-id" in source.text and _SIGN.search(source.text) and source.is_document
    return bool(has_signs) and any("node" in n for n in yang.holding(yang.data_of(source), "networkid"))


def _read(source: Source, draft: Draft) -> None:
    networks = list(yang.holding(yang.data_of(source), "networkid")) if source.is_document else []
    if not networks:
        raise InputError(
            f"{source.name}: has no network-id; export ietf-network:networks from the controller"
        )
    for network in networks:
        name = text_at(network, "networkid")
        nodes = objects(network, "node", source.name)
        # The other layers list the buildings, the whole devices, and the OTN circuits.
        has_fibre = any(_kind(node) == "degree" for node in nodes)
        draft.usage.record(source.name, "", "network", name, "sites and links" * has_fibre)
        if has_fibre:
            _add_topology(nodes, objects(network, "link", source.name), source.name, draft)
        else:
            draft.tally.add("left out", "network", "with no ROADM degrees, named", source.name, name)


def _kind(node: Data) -> str:
    part = _PART.search(text_at(node, "nodeid"))
    return word(text_at(node, "nodetype")) or ("" if not part else "degree" if part[1] == "DEG" else "srg")


def _supports(node: Data, *, clli: bool) -> str:
    """Return the device that a node is part of, or else the code of its building."""
    found = (
        text_at(support, "noderef")
        for support in items(node, "supportingnode")
        if ("clli" in text_at(support, "networkref").lower()) == clli
    )
    return next(found, "")


def _add_topology(nodes: list[Data], links: list[Data], file: str, draft: Draft) -> None:
    by_id = {identifier(node, "nodeid", f"{file}, node {k}"): node for k, node in enumerate(nodes, 1)}
    roadms = {
        node_id: _supports(node, clli=False) or _PART.sub("", node_id)
        for node_id, node in by_id.items()
        if _kind(node) in _OF_A_ROADM
    }
    for roadm in roadms.values():
        draft.add_site(Site(roadm, node="roadm"), file)
    buildings = {(_supports(by_id[node_id], clli=True), roadm) for node_id, roadm in roadms.items()}
    roadms_in = Counter(clli for clli, _ in buildings)
    draft.aliases |= {clli: roadm for clli, roadm in sorted(buildings) if clli and roadms_in[clli] == 1}
    fibres = []
    for number, link in enumerate(links, 1):
        origin = f"{file}, link {text_at(link, 'linkid') or number!r}"
        ends = text_at(link, "source", "sourcenode"), text_at(link, "destination", "destnode")
        source, target = map(roadms.get, ends)
        kind = word(text_at(link, "linktype"))
        if kind.startswith("xponder") and (near := source or target):  # demands may name the transponder
            for end in (end for end in ends if end in by_id and end not in roadms):
                draft.aliases |= dict.fromkeys((end, _supports(by_id[end], clli=False) or end), near)
        if kind in _INSIDE_A_SITE or (source and source == target):
            draft.tally.add("left out", "link", "inside a site", origin)
        elif kind not in ("roadmtoroadm", ""):
            draft.tally.add("left out", "link", "of the type", origin, text_at(link, "linktype"))
        elif not (source and target):
            draft.tally.add("left out", "link", "without a listed ROADM at each end", origin)
        elif not yang.is_gone(link, origin, draft):
            fibres.append(_fibre(link, source, target, origin, draft))
    yang.add_fibres(fibres, draft)
    used = {key: role for key, role in _USED.items() if any(yang.holding(links, word(key)))}
    used |= {key: "loss_db" for key in _MEASURED_LOSSES if any(yang.holding(links, word(key)))}
    draft.usage.record_all(file, "links", "attribute", used, used)


def _fibre(link: Data, source: str, target: str, origin: str, draft: Draft) -> Fibre:
    """A link is one span, or several with amplifiers between. Each section of a span is in a risk group."""
    spans = [span for part in yang.holding(link.get("omsattributes"), "span") for span in items(part, "span")]
    if any(yang.holding(dig(link, "omsattributes"), "ila")):
        draft.tally.add("added up the spans of", "link", "with amplifiers, which are planned afresh", origin)
    lengths = [_sections_km(span, origin) for span in spans]
    km = total(lengths) or amount(link, "linklength", "link-length", origin) or _sections_km(link, origin)
    losses = [
        next(filter(None, (amount(span, word(key), key, origin) for key in _MEASURED_LOSSES)), None)
        for span in spans
    ]
    sections = (section for part in (*spans, link) for section in items(part, "linkconcatenation"))
    risks = tuple(filter(None, (text_at(section, "srlgid") for section in sections)))
    return Fibre(source, target, km, total(losses), risks, True, origin)


def _sections_km(parent: Data, origin: str) -> float | None:
    metres = total(
        [amount(s, "srlglength", "SRLG-length", origin) for s in items(parent, "linkconcatenation")]
    )
    return metres and metres / 1000


READER = Reader("openroadm", _recognises, _read)

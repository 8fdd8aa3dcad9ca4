"""Net2Plan designs and traffic matrices (.n2p), from the unnumbered first version to version 6."""

import re
from collections.abc import Mapping

from grooming_adapters.assembly import settle_positions
from grooming_adapters.documents import Element
from grooming_adapters.draft import Draft
from grooming_adapters.entries import point_of
from grooming_adapters.equipment_limits import with_limits
from grooming_adapters.formats.net2plan.layer import OWN_ATTRIBUTES, Layer, demands_of, parts_of, user_rows
from grooming_adapters.reader import Reader
from grooming_adapters.source import Source
from grooming_adapters.tables.sheet import cell_text
from grooming_adapters.vocabulary import SWITCHING_FIELDS
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site
from grooming_topologies.wording import counted, listed

_OPTICAL = re.compile(r"wdm|optic|fib(re|er)|physical", re.IGNORECASE)
_VIRTUAL = "TAGNODE_INDICATIONVIRTUAL"  # in the tags of the two anycast nodes, after $$$ in later versions


def _recognises(source: Source) -> bool:
    parts = ("layer", "physicalTopology", "demandSet")
    return source.xml_root == "network" and any(map(source.xml.all, parts))


def _read(source: Source, draft: Draft) -> None:
    if any(source.xml.below("link")):
        _add_design(source, draft)
    else:
        draft.postpone(lambda: _add_design(source, draft))


def _add_design(source: Source, draft: Draft) -> None:
    draft.name = draft.name or cell_text(source.xml.attributes.get("name"))
    site_ids = _add_sites(source, draft)
    element = _layer(source, draft)
    layer = Layer(element, source.xml, source.name, site_ids)
    layer.add_links(draft)
    settle_positions(draft)
    layer.add_demands(draft, is_optical=bool(_OPTICAL.search(element.attributes.get("name", ""))))


def _add_sites(source: Source, draft: Draft) -> Mapping[str, str]:
    """Add the sites, and return the site id for each node id: "" for a node that is not a place."""
    site_ids: dict[str, str] = {}
    sites = []
    nodes = parts_of(source.xml, "node")
    rows = user_rows(nodes, SWITCHING_FIELDS, source.name, "nodes", draft)
    draft.usage.record_all(
        source.name,
        "nodes",
        "attribute",
        (key for n in nodes for key in n.attributes),
        OWN_ATTRIBUTES,
        minor=True,
    )
    for index, (node, row) in enumerate(zip(nodes, rows, strict=True)):
        node_id, origin = node.attributes.get("id") or str(index), f"{source.name}, line {node.line}"
        if node_id in site_ids:
            raise InputError(f"{origin}: another node has the id {node_id!r}; give each its own")
        is_virtual = any(_VIRTUAL in tag.attributes.get("value", "") for tag in node.all("tag"))
        site_ids[node_id] = "" if is_virtual else node_id
        if not is_virtual:
            position = point_of((node.attributes.get("xCoord"), node.attributes.get("yCoord")))
            name = cell_text(node.attributes.get("name"))
            sites.append((with_limits(Site(node_id, name, position=position), draft, row), origin))
    known = list(draft.known_sites)
    unnamed = all(re.fullmatch(r"(Node[ -])?\d+", site.name) for site, _ in sites)
    if known and unnamed and not any(source.xml.below("link")):
        return _by_order([site.id for site, _ in sites], known, source.name, draft)
    for site, origin in sites:
        draft.add_site(site, origin)
    return site_ids


def _by_order(nodes: list[str], known: list[Site], file: str, draft: Draft) -> Mapping[str, str]:
    """A traffic matrix has no names of its own, and Net2Plan lays it over a design's nodes in order."""
    if nodes and len(nodes) != len(known):
        raise InputError(
            f"{file}: the traffic is among {counted(len(nodes), 'unnamed node')}, and the network has "
            f"{counted(len(known), 'site')}; give the matrix that was made for this network"
        )
    draft.demand_notices.append(f"{file} names no sites, so its nodes are the network's, in order")
    return dict(zip(nodes or map(str, range(len(known))), (site.id for site in known), strict=True))


def _layer(source: Source, draft: Draft) -> Element:
    """Return the layer that is named by the user, or optical, or carries the others, or is the default."""
    root = source.xml
    layers = root.all("layer")
    if not layers:
        return root
    carried = {coupling.attributes.get("upperLayerLinkId") for coupling in root.all("layerCouplingDemand")}

    def merit(layer: Element) -> tuple[bool, ...]:
        return (
            draft.usage.chose(label(layer)),
            bool(demands_of(layer) if draft.demands_only else layer.all("link")),
            bool(_OPTICAL.search(layer.attributes.get("name", ""))),
            not any(link.attributes.get("id") in carried for link in layer.all("link")),
            layer.attributes.get("isDefaultLayer") == "true",
        )

    def label(layer: Element) -> str:
        return layer.attributes.get("name") or layer.attributes.get("id", "")

    best = max(layers, key=merit)
    draft.usage.record_all(
        source.name, "", "layer", map(label, layers), {label(best): "links and demands"}, minor=True
    )
    if others := [
        f"{label(one)!r} ({counted(len(demands_of(one)), 'demand')})" for one in layers if one is not best
    ]:
        notices = draft.demand_notices if draft.demands_only else draft.notices
        notices.append(f"read the layer {label(best)!r}, and not {listed(others)}; see --sheet")
    return best


READER = Reader("net2plan", _recognises, _read)

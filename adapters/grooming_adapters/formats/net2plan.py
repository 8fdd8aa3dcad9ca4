"""Net2Plan designs and traffic matrices (.n2p), from the unnumbered first version to version 6."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from grooming_adapters.assembly.demand_rows import protection_of
from grooming_adapters.assembly.draft import Amounts, Draft, Flow, Reader
from grooming_adapters.assembly.network import settle_positions
from grooming_adapters.assembly.network_rows import amounts_of, fibre_pairs_of, with_limits
from grooming_adapters.files.documents import Element, point_of
from grooming_adapters.files.sheet import cell_text
from grooming_adapters.files.source import Source
from grooming_adapters.tables import Fields, Row
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.tables.vocabulary import DEMAND, EDGE, SWITCHING_FIELDS
from grooming_adapters.values.units import GBPS_PER, number_in, unit_key
from grooming_topologies.errors import InputError
from grooming_topologies.network import Site
from grooming_topologies.wording import counted, listed

_OPTICAL = re.compile(r"wdm|optic|fib(re|er)|physical", re.IGNORECASE)
_VIRTUAL = "TAGNODE_INDICATIONVIRTUAL"  # in the tags of the two anycast nodes, after $$$ in later versions
_LINK = Fields(**{name: EDGE.roles[name] for name in ("fibre_pairs", "risks", *Amounts._fields)})
_DEMAND = Fields(protection=DEMAND.roles["protection"])
_PROTECTED = "isToBe11Protected"  # the end of an attribute's key, on a lightpath request
OWN_ATTRIBUTES = {
    **dict.fromkeys(("originNodeId", "ingressNodeId"), "source"),
    **dict.fromkeys(("destinationNodeId", "egressNodeId"), "target"),
    **dict.fromkeys(("lengthInKm", "linkLengthInKm"), "length (km)"),
    **dict.fromkeys(("offeredTraffic", "offeredTrafficInErlangs"), "volume"),
    "intendedRecoveryType": "protection",
    "id": "id",
    "name": "name",
    "xCoord": "x",
    "yCoord": "y",
}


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


def demands_of(layer: Element) -> list[Element]:
    """Return a layer's demands."""
    return [*layer.below("demand"), *layer.below("demandEntry")]


def parts_of(parent: Element, tag: str) -> list[Element]:
    """Return the nodes of a design or the links of a layer, but not the members of its risk groups."""
    return [part for holder in (parent, *parent.all("physicalTopology")) for part in holder.all(tag)]


def user_rows(elements: list[Element], fields: Fields, file: str, things: str, draft: Draft) -> list[Row]:
    """Return the attributes that a design's author added. Those with $$$ are Net2Plan's own."""
    records = [
        (
            {
                key: value
                for key, value in _added_attributes(e).items()
                if "$$$" not in key and not key.endswith(_PROTECTED)
            },
            f"{file}, line {e.line}",
        )
        for e in elements
    ]
    return attribute_rows(records, fields, draft.hints(), file, things)


@dataclass(frozen=True)
class Layer:
    """A layer of the design at `root`. `site_ids` has "" for a node that is not a place."""

    element: Element
    root: Element
    file: str
    site_ids: Mapping[str, str]

    def add_links(self, draft: Draft) -> None:
        """Add each one-way link, with its risk groups."""
        links = parts_of(self.element, "link")
        risks = link_risks(self.root, self.element, links, draft, self.file)
        self._record(links, "links", draft)
        for index, (link, row) in enumerate(
            zip(links, user_rows(links, _LINK, self.file, "links", draft), strict=True)
        ):
            one, other = self._ends(link, "originNodeId", "destinationNodeId")
            length = link.attributes.get("lengthInKm") or link.attributes.get("linkLengthInKm") or "0"
            if one and other:
                km = number_in(length, "lengthInKm", row.place) or None
                draft.add_link(
                    one,
                    other,
                    km,
                    row.place,
                    fibre_pairs=fibre_pairs_of(draft, row),
                    risks=[*risks[index], *row.items("risks")],
                    one_way=True,
                    **amounts_of(draft, row, km)._asdict(),
                )

    def add_demands(self, draft: Draft, *, is_optical: bool) -> None:
        """Add the offered traffic. In a multilayer design's optical layer, each demand is a lightpath."""
        demands = demands_of(self.element)
        gbps_each = GBPS_PER.get(unit_key(self.element.attributes.get("demandTrafficUnitsName", "")))
        is_niw = any(
            tag.attributes.get("value", "").lower().endswith("isniwdesign") for tag in self.root.all("tag")
        )
        carriers = {c.attributes.get("lowerLayerDemandId", "") for c in self.root.all("layerCouplingDemand")}
        backed_up = {
            r.attributes.get("demandId", "")
            for r in self.element.below("route")
            if r.attributes.get("backupRoutes", "").strip()
        }
        self._record(demands, "demands", draft)
        anycast = 0
        for demand, row in zip(
            demands, user_rows(demands, _DEMAND, self.file, "demands", draft), strict=True
        ):
            one, other = self._ends(demand, "ingressNodeId", "egressNodeId")
            key = "offeredTraffic" + "InErlangs" * ("offeredTrafficInErlangs" in demand.attributes)
            volume = number_in(demand.required(key, self.file), key, row.place)
            protection = (
                protection_of(row) or _is_protected(demand) or demand.attributes.get("id") in backed_up
            )
            flow = Flow(one, other, volume, gbps_each, True, row.place, protection=protection)
            if not (one and other):
                anycast += 1
            elif is_optical and volume > 0 and (is_niw or demand.attributes.get("id") in carriers):
                draft.add(
                    replace(
                        flow, volume=1, gbps_each=volume * (gbps_each or 1), circuits=True, written=volume
                    )
                )
            else:
                draft.add(flow)
        if others := anycast + len(self.element.all("multicastDemand")):
            draft.demand_notices.append(
                f"ignored {counted(others, 'multicast or anycast demand')}: a lightpath has two ends"
            )
        for tag in ("route", "forwardingRule", "resource"):
            if any(self.element.below(tag)) or self.root.all(tag):
                draft.usage.record(self.file, "", "element", tag)

    def _ends(self, element: Element, *attributes: str) -> list[str]:
        nodes = [element.required(attribute, self.file) for attribute in attributes]
        for node in nodes:
            if node not in self.site_ids:
                raise InputError(f"{self.file}, line {element.line}: no node has the id {node!r}; mend it")
        return [self.site_ids[node] for node in nodes]

    def _record(self, elements: list[Element], things: str, draft: Draft) -> None:
        names = {name: None for element in elements for name in element.attributes}
        for name in names:  # Net2Plan writes some twenty whether or not they are set
            minor = "capacity" not in name.lower() or draft.demands_only
            draft.usage.record(
                self.file,
                things,
                "attribute",
                name,
                "" if name == "name" else OWN_ATTRIBUTES.get(name, ""),
                minor=minor,
            )


def _added_attributes(element: Element) -> dict[str, str]:
    if "id" not in element.attributes:  # the first version writes them among its own
        return {key: value for key, value in element.attributes.items() if key not in OWN_ATTRIBUTES}
    return {a.attributes.get("key", ""): a.attributes.get("value", "") for a in element.all("attribute")}


def _is_protected(demand: Element) -> bool:
    asked = any(
        key.endswith(_PROTECTED) and value == "true" for key, value in _added_attributes(demand).items()
    )
    return asked or demand.attributes.get("intendedRecoveryType", "").startswith("PROTECTION")


def link_risks(
    root: Element, layer: Element, links: Sequence[Element], draft: Draft, file: str
) -> list[list[str]]:
    """Return the names of the groups that cut each of a layer's links, themselves or at a node."""
    position = {link.attributes.get("id", str(index)): index for index, link in enumerate(links)}
    at_node: dict[str, set[int]] = defaultdict(set)
    for index, link in enumerate(links):
        for end in ("originNodeId", "destinationNodeId"):
            at_node[link.attributes.get(end, "")].add(index)
    risks: list[list[str]] = [[] for _ in links]
    lone_sites = with_sites = dynamic = 0
    for number, group in enumerate(root.below("srg")):
        name = cell_text(group.attributes.get("name")) or f"SRG {group.attributes.get('id', number)}"
        cut = {position[link] for link in _members(group, "link", layer) if link in position}
        nodes = _members(group, "node", layer)
        around = {index for node in nodes for index in at_node[node]}
        # As a risk of its links, a site's own failure would bar protecting anything that ends there.
        if len(nodes) == 1 and cut <= around:
            lone_sites += 1
        elif nodes:
            with_sites += 1
            cut |= around
        for index in cut:
            risks[index].append(name)
        dynamic += group.attributes.get("isDynamic") == "true"
        draft.usage.record(file, "", "element", "srg", "risks")
    for groups, notice in (
        (lone_sites, "left the one site in each of {} to --diversity site"),
        (with_sites, "took every link at the sites in {} to share that risk"),
        (dynamic, "did not use the rule of {}, only listed members"),
    ):
        if groups and not draft.demands_only:
            draft.notices.append(notice.format(counted(groups, "risk group")))
    return risks


def _members(group: Element, kind: str, layer: Element) -> set[str]:
    """Return the ids of a group's nodes or links. Until version 5, members are elements."""
    layer_id = layer.attributes.get("id")
    listed = (member.attributes for member in group.children if member.tag in (kind, f"{kind}Entry"))
    return {
        *group.attributes.get(f"{kind}s", "").split(),
        *(m.get(f"{kind}Id") or m.get("id", "") for m in listed if m.get("layerId", layer_id) == layer_id),
    }


READER = Reader("net2plan", _recognises, _read)

"""The links and demands of one layer of a Net2Plan design."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from grooming_adapters.choices import protection_of
from grooming_adapters.documents import Element
from grooming_adapters.draft import Amounts, Draft, Flow
from grooming_adapters.equipment_limits import amounts_of, fibre_pairs_of
from grooming_adapters.formats.net2plan.risks import link_risks
from grooming_adapters.records import number_in
from grooming_adapters.tables import Fields, Row
from grooming_adapters.tables.attributes import attribute_rows
from grooming_adapters.units import GBPS_PER, unit_key
from grooming_adapters.vocabulary import DEMAND, EDGE
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted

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
                for key, value in _attributes(e).items()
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


def _attributes(element: Element) -> dict[str, str]:
    if "id" not in element.attributes:  # the first version writes them among its own
        return {key: value for key, value in element.attributes.items() if key not in OWN_ATTRIBUTES}
    return {a.attributes.get("key", ""): a.attributes.get("value", "") for a in element.all("attribute")}


def _is_protected(demand: Element) -> bool:
    asked = any(key.endswith(_PROTECTED) and value == "true" for key, value in _attributes(demand).items())
    return asked or demand.attributes.get("intendedRecoveryType", "").startswith("PROTECTION")

"""The network as GraphML, with the result in its attributes and an edge for each lightpath or circuit."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from grooming.model.plans import AnyPlan
from grooming.outputs.table import Cell, Table
from grooming.outputs.text import writable
from grooming.outputs.view.base import View
from grooming_topologies.wording import listed

_Values = Mapping[str, Cell]
_Types = Mapping[str, type]

_TYPE_NAMES = {str: "string", int: "int", float: "double"}
# The graph has those of these that its plan has.
_OF_THE_GRAPH = {
    str: "name algorithm nodes minimize switching grid",
    int: "grooming_factor reach_hops max_wavelengths regenerators oadms adms span wavelengths transponders",
    float: "reach_km line_rate_gbps switched_gbps cost order muxponder_cost lower_bound",
}
_PLACE = dict.fromkeys(["longitude", "latitude", "x", "y"], float)
# Columns that GraphML says in its own way, or that follow from the others.
_NOT_OF_NODES = {"id", "cost"}
_NOT_OF_EDGES = {"source", "target", "hops", "nm", "fill_percent"}


def write_graphml(view: View, path: Path) -> None:
    """Write a file that `grooming plan` reads back to the same network and demands.

    NetworkX's writer is no use here, since it reorders edges and turns them round.
    """
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _lines(view))


def _lines(view: View) -> Iterator[str]:
    network, about = view.network, _about(view)
    sites, links, requests = view.site_table(), view.link_table(), view.request_table()
    protection = {"protection": str} if "protects" in requests.keys else {}
    declared: dict[str, _Types] = {
        "graph": {
            name: kind for kind, names in _OF_THE_GRAPH.items() for name in names.split() if name in about
        },
        "node": {**_types(sites, _NOT_OF_NODES), **_PLACE},
        "edge": {
            "kind": str,
            **_types(links, _NOT_OF_EDGES),
            **_types(requests, _NOT_OF_EDGES),
            **protection,
        },
    }

    def data(tag: str, values: _Values) -> str:
        return "".join(
            f'<data key="{tag[0]}_{name}">{_text(value)}</data>'
            for name in declared[tag]
            if (value := values.get(name)) is not None and value != ""
        )

    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for tag, types in declared.items():
        for name, kind in types.items():
            attribute = f'attr.name="{name}" attr.type="{_TYPE_NAMES[kind]}"'
            yield f'<key id="{tag[0]}_{name}" for="{tag}" {attribute}/>'
    yield '<graph edgedefault="undirected">'
    yield data("graph", about)
    quoted = {site: quoteattr(writable(site)) for site in network.site}
    for site, record in zip(network.sites, sites.records(), strict=True):
        x, y = site.position or (None, None)
        yield f"<node id={quoted[site.id]}>{data('node', {**record, **asdict(site), 'x': x, 'y': y})}</node>"
    for source, target, values in _edges(view.plan, links, requests):
        yield f"<edge source={quoted[source]} target={quoted[target]}>{data('edge', values)}</edge>"
    yield "</graph>"
    yield "</graphml>"


def _text(value: Cell) -> str:
    return escape(writable(value)) if isinstance(value, str) else str(value)


def _about(view: View) -> _Values:
    plan = view.plan
    about = {"name": plan.network.name, "algorithm": plan.algorithm, "lower_bound": plan.lower_bound}
    return {**plan.settings.model_dump(), **asdict(plan.totals), **view.figures(), **about}


def _types(table: Table, but: set[str]) -> _Types:
    return {column.key: column.type for column in table.columns if column.key not in but}


def _edges(plan: AnyPlan, links: Table, requests: Table) -> Iterator[tuple[str, str, _Values]]:
    for (source, target), record in zip(links.places, links.records(), strict=True):
        yield source, target, {**record, "kind": "link"}
    protected = ({item.protects for item in plan.carried} | {r.protects for r in plan.rejected}) - {None}
    rejected = iter(plan.rejected)
    for route, record in zip(requests.places, requests.records(), strict=True):
        values = {
            **record,
            "kind": "protection" if record.get("protects") else "demand",
            "protection": record.get("protection") or ("1+1" if record["id"] in protected else None),
            "route": ">".join(route),
            "length_km": None,  # so that a tool which adds up `length_km` gets the length of the fibre
        }
        if record["status"] == "reserved":
            values["kind"] = "reserved"
        if route:
            yield route[0], route[-1], values
        elif (rejection := next(rejected)).source is not None and rejection.target is not None:
            yield rejection.source, rejection.target, values
    if endless := [r.id for r in plan.rejected if r.source is None or r.target is None]:
        warnings.warn(
            f"the GraphML has no edge for rejected {listed(endless)}: the plan does not name both ends",
            stacklevel=1,
        )

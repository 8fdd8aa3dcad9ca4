"""A network and its demands, as they were read."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from textwrap import fill

from grooming.outputs.text import WIDTH, fields, number, table
from grooming_adapters.inventory.entries import Inventory
from grooming_adapters.reading import Reading
from grooming_adapters.usage import Use
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network
from grooming_topologies.shapes import components
from grooming_topologies.wording import counted, listed

_MOST_ROWS = 8
_MOST_UNUSED = 100
_LINK_KEYS = "source", "target", "length_km", "fibre_pairs", "risks", "price", "lease_per_year", "loss_db"


def describe_network(network: Network) -> str:
    """Return "Norway: a ring of 8 sites and 8 links, 2,100 km"."""
    kinds = Counter(part.kind for part in components(network) if len(part.sites) > 1)
    shapes = [
        f"a {kind}" if count == 1 else counted(count, kind, "meshes" if kind == "mesh" else None)
        for kind, count in kinds.items()
    ]
    if lone := sum(not around for around in network.neighbours.values()):
        shapes.append(counted(lone, "lone site"))
    size = f"{counted(len(network.sites), 'site')} and {counted(len(network.links), 'link')}"
    text = (
        f"{shapes[0]} of {size}"
        if len(shapes) == 1 and kinds.total() == 1
        else f"{size}, in {listed(shapes, 5)}"
    )
    if network.links and (km := _total_km(network)) is not None:
        text += f", {km:,.0f} km"
    return f"{network.name}: {text}" if network.name else text


def reading_screen(reading: Reading) -> str:
    """Return what `grooming inspect` prints: the counts, what each part was taken for, and the first rows."""
    network, demands = reading.network, reading.demands
    lengths = [link.length_km for link in network.links if link.length_km is not None]
    known = f"known for {len(lengths):,} of {counted(len(network.links), 'link')}"
    placed = sum(site.coordinates is not None for site in network.sites)
    head = [
        ("Format", reading.format),
        ("Network", describe_network(network)),
        ("Coordinates", f"known for {placed:,} of {counted(len(network.sites), 'site')}"),
        ("Lengths", f"{known}, from {min(lengths):,.1f} to {max(lengths):,.1f} km" if lengths else known),
        ("Demands", _describe_demands(reading)),
    ]
    head += _limits(network)
    if reading.inventory:
        live = _live_counts(reading.inventory)
        head.append(
            ("Live", listed([counted(count, noun.removesuffix("s")) for noun, count in live.items()]))
        )
    links = [
        (
            network.link_label(link.source, link.target),
            "unknown" if link.length_km is None else f"{link.length_km:,.1f}",
        )
        for link in network.links[:_MOST_ROWS]
    ]
    asked = [(network.link_label(d.source, d.target), d.count, _size(d)) for d in demands[:_MOST_ROWS]]
    parts = [fields(head), *_uses(reading.uses)]
    for header, rows, count in (
        (("Link", "km"), links, len(network.links)),
        (("Demand", "count", "each"), asked, len(demands)),
    ):
        if rows:
            more = f"\nand {count - len(rows):,} more; --json lists all" if count > len(rows) else ""
            parts.append(table(header, rows) + more)
    return "\n\n".join(parts)


def reading_document(reading: Reading) -> dict[str, object]:
    """Return all that was read, as a JSON value. `network` is as in a plan file, without the geometry."""
    network = reading.network
    return {
        "format": reading.format,
        "totals": {
            "sites": len(network.sites),
            "links": len(network.links),
            "length_km": _total_km(network),
            "demands": len(reading.demands),
        },
        "components": [{"kind": part.kind, "sites": len(part.sites)} for part in components(network)],
        "notices": reading.notices
        + reading.demand_notices
        + (reading.inventory.notices if reading.inventory else ()),
        "live": _live_counts(reading.inventory) if reading.inventory else None,
        "uses": [
            {
                "file": u.file,
                "section": u.section,
                "part": u.part,
                "name": u.name,
                "taken_for": u.taken_for or None,
            }
            for u in reading.uses
        ],
        "network": {
            "name": network.name,
            "nodes": [asdict(site) for site in network.sites],
            "links": [{key: getattr(link, key) for key in _LINK_KEYS} for link in network.links],
        },
        "demands": [
            {key: value for key, value in asdict(d).items() if key != "origin"} for d in reading.demands
        ],
    }


def _live_counts(inventory: Inventory) -> dict[str, int]:
    lit = [entry for entry in inventory.entries if entry.rejection is None]
    reservations = sum(entry.reserves for entry in lit)
    return {"circuits": len(lit) - reservations, "reservations": reservations}


def _limits(network: Network) -> list[tuple[str, str]]:
    """Return a line for each of switching, fibre pairs, risks and the like, where the network has any."""
    levels = Counter(site.switching for site in network.sites if site.switching)
    nodes = Counter(site.node for site in network.sites if site.node)
    limited = sum(link.fibre_pairs is not None for link in network.links)
    risks = {risk for link in network.links for risk in link.risks}
    lines = {
        "Switching": listed([f"{level} at {counted(count, 'site')}" for level, count in levels.items()], 4),
        "Nodes": listed([f"{node} at {counted(count, 'site')}" for node, count in nodes.items()]),
        "Fibre pairs": f"limited on {counted(limited, 'link')}" if limited else "",
        "Risk groups": f"{len(risks):,}, on {counted(sum(bool(k.risks) for k in network.links), 'link')}"
        if risks
        else "",
    }
    for name, key in ("Prices", "price"), ("Leases", "lease_per_year"), ("Losses", "loss_db"):
        if known := sum(getattr(link, key) is not None for link in network.links):
            lines[name] = f"known for {known:,} of {counted(len(network.links), 'link')}"
    return [(name, text) for name, text in lines.items() if text]


def _uses(uses: Sequence[Use]) -> Iterator[str]:
    """Yield a paragraph for each file: a line for each thing used, and one for the rest of a section."""
    files: dict[str, dict[str, list[Use]]] = {}
    for use in uses:
        files.setdefault(use.file, {}).setdefault(use.section, []).append(use)
    for file, sections in files.items():
        whole = sections.pop("", [])
        headings = {
            use.label: f"{use.label}: {use.taken_for}"
            for use in whole
            if use.label in sections and use.taken_for
        }
        lines = [file]
        for section, found in sections.items():
            lines += [f"  {headings.get(section, section)}", *_use_lines(found, "    ")]
        yield "\n".join([*lines, *_use_lines([use for use in whole if use.label not in headings], "  ")])


def _use_lines(uses: Sequence[Use], indent: str) -> Iterator[str]:
    rows = [(use.label, use.taken_for) for use in uses if use.taken_for]
    for part in dict.fromkeys(use.part for use in uses if not use.taken_for):
        unused = [use for use in uses if use.part == part and not use.taken_for]
        names = listed([repr(use.name[:40]) for use in unused], _MOST_UNUSED)
        rows.append(("not used", f"{part}s {names}" if len(unused) > 1 else unused[0].label))
    width = max((len(name) for name, _ in rows), default=0)
    for name, meaning in rows:
        first = f"{indent}{name:{width}}  "
        yield fill(meaning, WIDTH, initial_indent=first, subsequent_indent=" " * len(first))


def _total_km(network: Network) -> float | None:
    lengths = [link.length_km for link in network.links if link.length_km is not None]
    return math.fsum(lengths) if len(lengths) == len(network.links) else None


def _describe_demands(reading: Reading) -> str:
    demands = reading.demands
    if not demands and reading.inventory:
        return "none"
    if not demands:
        return "none; `grooming plan` would give each connected pair of sites one lightpath"
    parts = []
    if lightpaths := sum(demand.count for demand in demands if demand.gbps is None):
        parts.append(counted(lightpaths, "lightpath"))
    if gbps := math.fsum(demand.count * (demand.gbps or 0) for demand in demands):
        parts.append(f"{number(round(gbps, 3))} Gb/s")
    text = f"{len(demands):,}, for {listed(parts) or 'nothing'}"
    counts = {
        "with a fixed route": sum(demand.route is not None for demand in demands),
        "protected": sum(bool(demand.protection) for demand in demands),
        "diverse from another": sum(bool(demand.diverse_from) for demand in demands),
        "with a latency limit": sum(demand.max_latency_ms is not None for demand in demands),
        "handed off at a port": sum(demand.hand_off is not None for demand in demands),
        "for a later year": sum(demand.year > 0 for demand in demands),
    }
    return "; ".join([text, *(f"{count:,} {which}" for which, count in counts.items() if count)])


def _size(demand: Demand) -> str:
    if demand.gbps is None:
        return counted(demand.units or 1, "unit")
    return demand.client or f"{demand.gbps:,g} Gb/s"

"""What the report's scripts draw from. Sites, links and ports are given by their numbers.

The scripts have two words for what the models share. A "path" is a circuit or a lightpath. A "light" is
what it rides: an optical channel, or a segment of a wavelength. Each of a path's "legs" is a light's number,
the first of its links that is taken, and how many; a negative count runs backwards.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple

from grooming.model.colouring.plan import Plan
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.failures import Elements, single_failures
from grooming.model.plans import AnyPlan, Carried
from grooming.outputs.drawing.chart import draw_chart
from grooming.outputs.drawing.spectrum import Spectrum
from grooming.outputs.drawing.stock import stock_by_site
from grooming.outputs.equipment import ridden
from grooming.outputs.report.tables import Listing, element_things
from grooming.outputs.tables.table import site_labels
from grooming.outputs.text import writable

# Spelling out routes would make most of a large page, so the scripts work these cells out.
_FROM_THE_ROUTE = {"source", "target", "route", "regeneration_sites"}


def report_json(plan: AnyPlan, spectrum: Spectrum, listings: Sequence[Listing]) -> str:
    """Return the data as JSON that is safe within a <script>."""
    network = plan.network
    sites = {site: k for k, site in enumerate(network.site)}
    carried: Sequence[Carried] = plan.carried
    paths = {item.id: k for k, item in enumerate(carried)}
    data = {
        "noun": plan.noun,
        "sites": list(site_labels(network).values()),
        "stock": [each.words for each in stock_by_site(plan)],
        "passive": [k for k, site in enumerate(network.sites) if site.switching == "passive"],
        "portSites": [sites[site] for site in network.port_sites],
        "risks": [(writable(risk.name), risk.links) for risk in Elements(network).risks.values()],
        "protects": [(paths[item.id], paths[item.protects]) for item in carried if item.protects in paths],
        "saved": list(_saved(plan, paths)),
        "spectrum": _spectrum(spectrum),
        "tables": list(map(_table, listings)),
        **(_equipment(plan, sites) if isinstance(plan, EquipmentPlan) else _colouring(plan, sites)),
    }
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _colouring(plan: Plan, sites: Mapping[str, int]) -> dict[str, object]:
    chart = draw_chart(plan)
    legs = {
        path.id: [(k, offset, path.hops if segment.sites[offset] == path.route[0] else -path.hops)]
        for k, segment in enumerate(plan.segments)
        for path, offset in zip(segment.lightpaths, segment.offsets, strict=True)
    }
    stops = [(x, sites[site]) for x, site in chart.stops]
    return {
        "g": plan.settings.grooming_factor,
        "chart": {"width": chart.width, "x": chart.x, "trails": chart.trails, "stops": stops},
        "channels": [astuple(channel) for channel in chart.rows],
        "lights": [trace._asdict() for trace in chart.traces],
        "legs": [legs[path.id] for path in plan.lightpaths],
    }


def _equipment(plan: EquipmentPlan, sites: Mapping[str, int]) -> dict[str, object]:
    number_of = {name: k for k, name in enumerate(plan.optical_channel)}
    return {
        "lights": [
            {"row": k, "ports": plan.network.ports(channel.route)}
            for k, channel in enumerate(plan.optical_channels)
        ],
        "legs": [
            [(number_of[c.id], 0, step * len(c.fibres)) for c, step in ridden(plan, circuit)]
            for circuit in plan.circuits
        ],
        "regenerators": [
            (sites[hand_over.site], *sorted(number_of[name] for name in hand_over.channels))
            for hand_over in plan.hand_overs
            if not hand_over.switched
        ],
    }


def _saved(plan: AnyPlan, paths: Mapping[str, int]) -> Iterator[Sequence[object]]:
    """Yield each failure in which protection saves paths, with those. It loses the rest that it cuts."""
    things = element_things(plan)
    for failure in single_failures(plan) if any(item.protects for item in plan.carried) else ():
        if failure.saved:
            yield *things[failure.kind, writable(failure.name)], [paths[name] for name in failure.saved]


def _spectrum(spectrum: Spectrum) -> dict[str, object]:
    style_of = {style: k for k, style in enumerate(spectrum.styles)}
    blocks = [
        (light, name, round(low, 6), round(high, 6), style_of[style], [spectrum.rows[f] for f in fibres])
        for light, name, low, high, style, fibres in spectrum.blocks
    ]
    return {
        "rows": list(spectrum.rows),
        "styles": [{**style._asdict(), "ink": style.ink} for style in spectrum.styles],
        "blocks": blocks,
        "band": spectrum.band,
        "shown": spectrum.shown,
    }


def _table(listing: Listing) -> dict[str, object]:
    """`kinds` has one entry if all rows stand for the same kind of thing."""
    table, kinds = listing.table, [kind for kind, _ in listing.things]
    routed = kinds[:1] in (["path"], ["channel"])
    kept = [k for k, key in enumerate(table.keys) if not (routed and key in _FROM_THE_ROUTE)]
    columns = [
        {
            "key": key,
            "heading": heading,
            "numeric": kind is not str,
            "at": kept.index(k) if k in kept else None,
        }
        for k, (key, heading, kind) in enumerate(table.columns)
    ]
    return {
        "title": table.title,
        "columns": columns,
        "rows": [[row[k] for k in kept] for row in table.rows],
        "sums": table.sums,
        "kinds": kinds if len(set(kinds)) > 1 else kinds[:1],
        "keys": [key for _, key in listing.things],
    }

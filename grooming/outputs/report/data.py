"""What the report's scripts draw from. Sites, links and ports are given by their numbers.

The scripts have two words for what the models share. A "path" is a circuit or a lightpath. A "light" is
what carries it: an optical channel, or a segment of a wavelength. Each of a path's "stretches" is a light's
number, the first of its links that is taken, and how many; a negative count runs backwards.
"""

import json
from collections.abc import Iterator, Mapping, Sequence

from grooming.model.failures import Elements, single_failures
from grooming.model.plans import AnyPlan, Carried
from grooming.outputs.table import Table
from grooming.outputs.text import writable
from grooming.outputs.view.base import View
from grooming.outputs.view.failures import element_things
from grooming.outputs.view.spectrum import Spectrum

# Spelling out routes would make most of a large page, so the scripts work these cells out.
_FROM_THE_ROUTE = {"source", "target", "route", "regeneration_sites"}


def report_json(view: View, tables: Sequence[Table]) -> str:
    """Return the data as JSON that is safe within a <script>."""
    plan, network, sites = view.plan, view.network, view.site_number
    carried: Sequence[Carried] = plan.carried
    paths = {item.id: k for k, item in enumerate(carried)}
    data = {
        "noun": plan.noun,
        "sites": list(view.labels.values()),
        "stock": [each.words for each in view.stock],
        "portSites": [sites[site] for site in network.port_sites],
        "risks": [(writable(risk.name), risk.links) for risk in Elements(network).risks.values()],
        "protects": [(paths[item.id], paths[item.protects]) for item in carried if item.protects in paths],
        "saved": list(_saved(plan, paths)),
        "rooms": [view.room_words(position) for position in range(len(network.links))],
        "spectrum": _spectrum(view.spectrum),
        "tables": list(map(_table, tables)),
        **view.traces(),
    }
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _saved(plan: AnyPlan, paths: Mapping[str, int]) -> Iterator[Sequence[object]]:
    """Yield each failure in which protection saves paths, with those. It loses the rest that it cuts."""
    things = element_things(plan)
    for failure in single_failures(plan) if any(item.protects for item in plan.carried) else ():
        if failure.saved:
            yield *things[failure.kind, failure.name], [paths[name] for name in failure.saved]


def _spectrum(spectrum: Spectrum) -> dict[str, object]:
    style_of = {style: k for k, style in enumerate(spectrum.styles)}
    blocks = [
        (light, name, round(low, 6), round(high, 6), style_of[style], [spectrum.rows[f] for f in fibres])
        for light, name, low, high, style, fibres in spectrum.blocks
    ]
    return {
        "rows": [
            (*fibre, f"{room.share:.0%}", room.free_words) for fibre, room in spectrum.pair_rooms.items()
        ],
        "styles": [{**style._asdict(), "ink": style.ink} for style in spectrum.styles],
        "blocks": blocks,
        "band": spectrum.band,
        "shown": spectrum.shown,
    }


def _table(table: Table) -> dict[str, object]:
    """`kinds` has one entry if all rows stand for the same kind of thing."""
    kinds = [kind for kind, _ in table.things]
    routed = kinds[:1] in (["path"], ["channel"])
    kept = [k for k, key in enumerate(table.keys) if not (routed and key in _FROM_THE_ROUTE)]
    columns = [
        {
            "key": key,
            "heading": heading,
            "numeric": kind is not str,
            "at": kept.index(k) if k in kept else None,
        }
        for k, (key, heading, kind, _) in enumerate(table.columns)
    ]
    return {
        "title": table.title,
        "columns": columns,
        "rows": [[row[k] for k in kept] for row in table.rows],
        "carries": table.carries,
        "sums": table.sum_rows(),
        "kinds": kinds if len(set(kinds)) > 1 else kinds[:1],
        "keys": [key for _, key in table.things],
    }

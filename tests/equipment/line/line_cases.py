"""A catalogue of filters, and small networks to plan with it."""

import json
from itertools import pairwise

import grooming
from grooming import Link, Network, Site
from grooming.planning.equipment.line_engine import LineEngine
from grooming.planning.pipeline import make_plan
from grooming.planning.rules import equipment_settings_from
from grooming.registry import find
from grooming.solving.effort import Effort

OADM_1 = {"part": "OADM-1", "price": 150, "channels": 1, "drop_db": 1.0, "express_db": 0.5}
OADM_4 = {"part": "OADM-4", "price": 400, "channels": 4, "drop_db": 2.0, "express_db": 1.5}
MUX_16 = {"part": "MUX-16", "price": 900, "channels": 16, "drop_db": 4.0}
OPTIC = {"name": "10G", "gbps": 10, "reach_km": 200, "budget_db": 23, "width_ghz": 50, "price": 300}
PARTS = {
    "fibre_db_per_km": 0.25,
    "link_loss_db": 1,
    "margin_db": 2,
    "modes": [OPTIC | {"router": True}],
    "filters": [OADM_1, OADM_4, MUX_16],
    "roadms": [{"part": "DEGREE", "price": 8000, "drop_db": 6, "express_db": 5}],
    "amplifiers": [{"part": "AMP", "price": 2000, "gain_db": 20}],
}


def chain(*losses, ring=False, km=40, pairs=None, **nodes):
    """Return sites A, B and so on, joined by links with these losses."""
    names = "ABCDEFGH"[: len(losses) + (not ring)]
    hops = pairwise(names + "A" * ring)
    links = [Link(*hop, km, fibre_pairs=pairs, loss_db=db) for hop, db in zip(hops, losses, strict=True)]
    return Network([Site(name, node=nodes.get(name)) for name in names], links)


def write_catalogue(folder, parts):
    """Write a catalogue as TOML, and return its path."""

    def toml(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + "}"
        return f"[{', '.join(map(toml, value))}]" if isinstance(value, list | tuple) else json.dumps(value)

    path = folder / "parts.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in parts.items()))
    return path


def planned(network, demands, catalogue, switching, **effort):
    """Return the verified plan of a catalogue that has been read already."""
    engine = LineEngine(network, equipment_settings_from({"switching": switching}, catalogue), catalogue)
    return make_plan(engine, grooming.read(network, demands).demands, find("auto"), Effort(**effort))

"""Small catalogues, and plans made with them."""

from dataclasses import replace

import grooming
from grooming import Network
from grooming.equipment.reach import DistanceReach
from grooming.equipment.task import EquipmentTask
from grooming.model.equipment.catalogue import Catalogue, Mode
from grooming.model.equipment.channels import Circuit
from grooming.model.settings import EquipmentSettings
from grooming.planning.equipment.engine import EquipmentEngine
from grooming.planning.pipeline import make_plan
from grooming.registry import find
from grooming.solving.effort import Effort
from grooming_topologies.network import Link, Site

MODES = "100G:100:2000:50:40 200G:200:900:75:60 400G:400:300:75:90"


def catalogue(modes=MODES, *, band_ghz=4800, switching_price=0.1):
    """Return the catalogue of "name:gbps:reach_km:width_ghz:price ...", with a band from 191.325 THz."""
    keys = "gbps", "reach_km", "width_ghz", "price"
    rows = (word.split(":") for word in modes.split())
    return Catalogue(
        modes=[Mode(name=name, **dict(zip(keys, map(float, row), strict=True))) for name, *row in rows],
        band_thz=(191.325, round(191.325 + band_ghz / 1000, 6)),
        switching_price_per_gbps=switching_price,
    )


def limited(network, *, pairs=None, **switching):
    """Return the network with so many fibre pairs, on every link or by "ab", and sites' levels by id."""
    by_link = pairs if isinstance(pairs, dict) else {k.source + k.target: pairs for k in network.links}
    return Network(
        [replace(site, switching=switching.get(site.id)) for site in network.sites],
        [replace(link, fibre_pairs=by_link.get(link.source + link.target)) for link in network.links],
    )


def equipped(network, demands, parts=None, *, time_limit=0, **settings):
    """Return a verified equipment plan."""
    engine = EquipmentEngine(network, EquipmentSettings(**settings), parts or catalogue())
    return make_plan(engine, grooming.read(network, demands).demands, find("auto"), Effort(time_limit))


def modes(*rows):
    """Return modes from rows of Gb/s, reach, width and price."""
    return tuple(
        Mode(name=f"{gbps}G/{km}/{ghz}", gbps=gbps, reach_km=km, width_ghz=ghz, price=price)
        for gbps, km, ghz, price in rows
    )


def task_on(links, circuits, catalogue, switching="otn", levels=None, **rest):
    """Return a task from links as {"ab": km} and circuits as (route, Gb/s), or as they are."""
    sites = tuple(Site(name, switching=(levels or {}).get(name)) for name in sorted(set("".join(links))))
    network = Network(sites, tuple(Link(*ends, km) for ends, km in links.items()))
    circuits = [
        c if isinstance(c, Circuit) else Circuit(f"c{k}", c[1], tuple(c[0])) for k, c in enumerate(circuits)
    ]
    reach = DistanceReach(network, catalogue.modes)
    return EquipmentTask(network, EquipmentSettings(switching=switching), catalogue, reach, circuits, **rest)


def under(task, switching):
    return replace(task, settings=task.settings.model_copy(update={"switching": switching}))

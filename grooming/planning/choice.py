"""Choosing the model that the rules ask for, and the demands that it is to carry."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from os import PathLike
from typing import Any, NamedTuple

from grooming.equipment.gnpy.design import design
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.plan import EquipmentPlan, LineSystem
from grooming.model.plans import AnyPlan, Carried
from grooming.model.records import from_columns
from grooming.model.settings import EquipmentSettings, Settings
from grooming.planning.colouring.engine import ColouringEngine
from grooming.planning.engine import Engine
from grooming.planning.equipment.catalogues import grid_notices, read_equipment
from grooming.planning.equipment.catalogues.line import line_notices
from grooming.planning.pipeline import announce
from grooming.planning.routing.requests import require_lengths
from grooming.planning.rules import ExtensionRules, Rules, equipment_settings_from, settings_from
from grooming_adapters.inventory.entries import Entry
from grooming_adapters.reading import Reading
from grooming_topologies.demands import Demand
from grooming_topologies.errors import InputError
from grooming_topologies.limits import MAX_LIGHTPATHS
from grooming_topologies.network import Network
from grooming_topologies.shapes import components
from grooming_topologies.wording import counted, listed


class Chosen(NamedTuple):
    """An engine, the demands for it, and all that was assumed so far."""

    engine: Engine[Any]
    demands: tuple[Demand, ...]
    notices: tuple[str, ...]


def choose(reading: Reading, rules: Rules, *, or_all_pairs: bool = True) -> Chosen:
    """Return the engine and the demands. With `or_all_pairs`, no demands means one for each pair of sites."""
    engine: Engine[Any]
    if (equipment := rules.get("equipment")) is None:
        engine = ColouringEngine(reading.network, settings_from(rules))
        notices = _unused_without_equipment(reading.network)
    else:
        engine, notices = _equipment_engine(reading, rules, equipment)
    demands = reading.demands
    if or_all_pairs and not demands:
        demands, notice = _all_pairs(engine, skip_passive=equipment is not None)
        notices.append(notice)
    demands, unused = protected(demands, rules, reading.inventory.entries if reading.inventory else ())
    announce(notices := [*notices, *unused])
    return Chosen(engine, demands, (*reading.notices, *reading.demand_notices, *notices))


def engine_of(plan: AnyPlan, rules: ExtensionRules) -> Engine[Any]:
    """Return the engine that made a plan, with its own rules except those given."""
    if isinstance(plan, EquipmentPlan):
        settings = equipment_settings_from(rules, plan.equipment, plan.settings)
        return engine_for(plan.network, settings, plan.equipment, plan.line_system)
    return ColouringEngine(plan.network, settings_from(rules, plan.settings))


def engine_for(
    network: Network,
    settings: Settings | EquipmentSettings,
    catalogue: Catalogue | None = None,
    line_system: LineSystem | None = None,
) -> Engine[Any]:
    """Return the engine for values that have been read already. Equipment settings need a catalogue."""
    if isinstance(settings, Settings):
        return ColouringEngine(network, settings)
    assert catalogue is not None
    # These load NumPy, which a small colouring plan does without.
    from grooming.planning.equipment.engine import EquipmentEngine
    from grooming.planning.equipment.gnpy_engine import GnpyEngine
    from grooming.planning.equipment.line_engine import LineEngine

    if line_system:
        return GnpyEngine(network, settings, catalogue, line_system)
    return (LineEngine if catalogue.counts_loss else EquipmentEngine)(network, settings, catalogue)


def protected(
    demands: tuple[Demand, ...],
    rules: ExtensionRules,
    lit: Iterable[Carried | Entry],
    *,
    spares: bool = False,
) -> tuple[tuple[Demand, ...], list[str]]:
    """Return the demands, protected if the rules ask for it, and a notice if a diversity has no use."""
    if rules.get("diversity"):  # the flag overrules the file
        demands = tuple(replace(each, diversity=None) if each.diversity else each for each in demands)
    if rules.get("protect"):
        if not demands:
            raise InputError(
                "--protect is for new demands, and there are none; give --demands, "
                "or protect what is lit with `extend --add-spare`"
            )
        return tuple(replace(demand, protection=demand.protection or True) for demand in demands), []
    if (
        rules.get("diversity") is None
        or spares
        or any(demand.protection or demand.diverse_from for demand in demands)
        or any(item.protects or item.diverse_from for item in lit)
    ):
        return demands, []
    return demands, [
        "--diversity was not used, as nothing is protected; add --protect or a protection column"
    ]


def _equipment_engine(
    reading: Reading, rules: Rules, equipment: str | PathLike[str]
) -> tuple[Engine[Any], list[str]]:
    if reading.unread_limits:
        raise InputError(reading.unread_limits[0])
    network, line_system = reading.parallel_routes or reading.network, None
    catalogue, notices, library = read_equipment(equipment)
    settings = equipment_settings_from(rules, catalogue)
    if library:
        require_lengths(network, "--equipment")
        ends = {site for demand in reading.demands for site in (demand.source, demand.target)}
        for entry in reading.inventory.entries if reading.inventory else ():
            ends.update(entry.ends, entry.stops)
        line_system, band, assumed = design(network, reading.files, library, catalogue.band_thz, ends)
        catalogue = catalogue.model_copy(update={"band_thz": band})
        notices += assumed
    elif settings.margin_db:
        mend = "raise its margin_db" if catalogue.counts_loss else "shorten its reach_km"
        raise InputError(
            f"--margin needs a GNPy library as --equipment, and {equipment} gives reach in kilometres; "
            f"{mend} instead"
        )
    notices += (*grid_notices(catalogue, settings), *line_notices(network, catalogue, settings))
    return engine_for(network, settings, catalogue, line_system), notices


def _unused_without_equipment(network: Network) -> list[str]:
    sites = sum(site.switching is not None for site in network.sites)
    links = sum(link.fibre_pairs is not None for link in network.links)
    unused = [f"the switching of {counted(sites, 'site')}"] * bool(sites)
    unused += [f"the fibre pairs of {counted(links, 'link')}"] * bool(links)
    if nodes := sum(site.node is not None for site in network.sites):
        unused.append(f"the node of {counted(nodes, 'site')}")
    if losses := sum(link.loss_db is not None for link in network.links):
        unused.append(f"the loss of {counted(losses, 'link')}")
    if priced := sum(bool(link.price or link.lease_per_year) for link in network.links):
        unused.append(f"the price or lease of {counted(priced, 'link')}")
    return [f"not used without --equipment: {listed(unused, len(unused))}"] if unused else []


def _all_pairs(engine: Engine[Any], *, skip_passive: bool) -> tuple[tuple[Demand, ...], str]:
    network = engine.network
    passive = {site.id for site in network.sites if skip_passive and site.switching == "passive"}
    order = {site.id: number for number, site in enumerate(network.sites)}
    ends = [sorted(set(part.sites) - passive, key=order.__getitem__) for part in components(network)]
    pairs = sum(math.comb(len(sites), 2) for sites in ends)
    if not pairs:
        why = "joins no two sites that are not passive" if network.links else "has no links"
        raise InputError(f"{network.name or 'the network'} {why}, so there is nothing to plan")
    if pairs > MAX_LIGHTPATHS:
        raise InputError(
            f"with no demands, each of {pairs:,} pairs of sites would get a {engine.noun}, above the limit "
            f"of {MAX_LIGHTPATHS:,}; give --demands"
        )
    but = f", but for {counted(len(passive), 'passive site')}," if passive else ""
    notice = f"no demands given, so each connected pair of sites{but} gets one {engine.noun}; see --demands"
    sources, targets = zip(*(pair for sites in ends for pair in combinations(sites, 2)), strict=True)
    return tuple(from_columns(Demand, pairs, source=sources, target=targets)), notice

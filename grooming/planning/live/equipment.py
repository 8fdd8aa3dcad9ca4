"""An inventory as a plan of the equipment model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from grooming.model.amounts import tidy
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.channels import Circuit, EquipmentTotals, count_totals
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.grid import frequency_name
from grooming.model.settings import EquipmentSettings
from grooming.planning.live.channels import LiveChannels
from grooming.planning.live.findings import Findings
from grooming.planning.live.legs import Laid
from grooming_topologies.network import SWITCHING_LEVELS, Network, Switching
from grooming_topologies.wording import listed


def lit_channels(
    laid: Sequence[Laid],
    network: Network,
    settings: EquipmentSettings,
    catalogue: Catalogue,
    findings: Findings,
) -> EquipmentPlan:
    """Return the plan of what is lit. It has these rules, but for those that must give way."""
    sized = []
    for each in laid:
        if each.entry.gbps is None and each.entry.units is not None:
            rate = settings.client_rate_gbps
            findings.note(f"each unit is {rate:g}G; see --client-rate", [each.entry.place])
            each = each._replace(entry=replace(each.entry, gbps=each.entry.units * rate))
        sized.append(each)
    channels = LiveChannels(network, catalogue, settings.grid, findings).of(sized)
    circuits = tuple(
        Circuit(
            entry.id,
            tidy(entry.gbps),
            route,
            tuple(channels[leg.key, False].id for leg in legs),
            entry.protects,
            entry.profit,
            entry.demand,
            entry.diverse_from,
        )
        for entry, route, legs in sized
        if entry.gbps is not None
    )
    modes = [catalogue.mode[channel.mode] for channel in channels.values() if channel.mode]
    plan = EquipmentPlan(
        network, settings, catalogue, circuits, tuple(channels.values()), (), EquipmentTotals()
    )
    plan = replace(plan, totals=count_totals(modes, plan.hand_overs, catalogue))
    return _with_live_band(_with_live_switching(plan, findings), findings)


def _with_live_switching(plan: EquipmentPlan, findings: Findings) -> EquipmentPlan:
    """A site that hands live circuits over has the hardware for that. Every other site keeps its level."""
    network, asked, rank = plan.network, plan.settings.switching, SWITCHING_LEVELS.index
    levels = {site.id: min(site.switching or asked, asked, key=rank) for site in network.sites}
    partners = Counter((each.site, name) for each in plan.hand_overs for name in each.channels)
    raised: dict[str, Switching] = {}
    for each in plan.hand_overs:
        forks = any(partners[each.site, name] > 1 for name in each.channels)
        needed: Switching = "otn" if forks else "adm" if each.switched else "none"
        if rank(needed) > rank(levels[each.site]):
            levels[each.site] = raised[each.site] = needed
    if not raised:
        return plan
    top = max([asked, *raised.values()], key=rank)
    sites = [
        replace(site, switching=levels[site.id])
        if min(site.switching or top, top, key=rank) != levels[site.id]
        else site
        for site in network.sites
    ]
    where = listed([f"{network.label(site)} ({level})" for site, level in raised.items()], 6)
    others = f"; the plan's switching is therefore {top}, with every other site held to {asked}" * (
        top != asked
    )
    findings.note(
        f"live circuits need more switching than was allowed, so it is taken to exist at {where}{others}"
    )
    settings = plan.settings.model_copy(update={"switching": top})
    return replace(plan, network=replace(network, sites=tuple(sites)), settings=settings)


def _with_live_band(plan: EquipmentPlan, findings: Findings) -> EquipmentPlan:
    """The plan's band covers every live channel, and new ones keep to the catalogue's."""
    band = low, high = plan.equipment.band_thz
    outside = []
    for channel in plan.optical_channels if plan.settings.grid != "cwdm" else ():
        edges = [round(channel.thz + side * channel.width_ghz / 2000, 6) for side in (-1, 1)]
        if edges[0] < band[0] or edges[1] > band[1]:
            low, high = min(low, edges[0]), max(high, edges[1])
            outside.append(frequency_name(channel.thz))
    if not outside:
        return plan
    findings.note(
        f"kept the live channels outside the catalogue's band, {band[0]:g} to {band[1]:g} THz, "
        f"where new ones stay: {listed(list(dict.fromkeys(outside)))}"
    )
    return replace(
        plan,
        settings=plan.settings.model_copy(update={"new_channels_thz": band}),
        equipment=plan.equipment.model_copy(update={"band_thz": (low, high)}),
    )

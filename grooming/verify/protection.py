"""The rules of protection and diversity in both models, recounted from the plan alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from grooming.model.equipment.channels import Circuit, OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan
from grooming.model.plans import AnyPlan, Carried
from grooming.verify.shared import TOLERANCE, route_fault
from grooming_topologies.wording import listed


def protection_faults(plan: AnyPlan) -> list[str]:
    """Return a sentence for each pair that is incomplete, or that one failure can cut."""
    if not any(item.protects is not None or item.diverse_from for item in plan.carried):
        return list(_half_pairs(plan))
    return [*_half_pairs(plan), *_spare_faults(plan), *_diverse_from_faults(plan)]


def _half_pairs(plan: AnyPlan) -> Iterator[str]:
    if spares := [rejection for rejection in plan.rejected if rejection.protects is not None]:
        unprotected = {item.id for item in plan.carried} - {item.protects for item in plan.carried}
        for spare in spares:
            if spare.protects in unprotected:
                yield f"{plan.noun} {spare.protects} is carried, but its spare {spare.id} is rejected"


def _spare_faults(plan: AnyPlan) -> Iterator[str]:
    carried = {item.id: item for item in plan.carried}
    gbps = dict(zip((item.id for item in plan.carried), plan.carried_gbps, strict=True))
    for spare in plan.carried:
        if spare.protects is None:
            continue
        working, claim = carried.get(spare.protects), f"{plan.noun} {spare.id} protects {spare.protects}"
        if working is None:
            yield f"{claim}, which the plan does not carry"
        elif working.protects is not None:
            yield f"{claim}, which is itself a spare"
        elif _ends(working) != _ends(spare):
            yield f"{claim}, which has other ends"
        elif not math.isclose(gbps[working.id], gbps[spare.id], abs_tol=TOLERANCE):
            yield f"{claim}, but their sizes differ: {gbps[spare.id]:g} and {gbps[working.id]:g} Gb/s"
        elif shared := _forbidden_sharing(plan, working, spare):
            yield f"{claim}, but they share {listed(shared)}"


def _diverse_from_faults(plan: AnyPlan) -> Iterator[str]:
    """A demand that is named but not carried is no fault: it may have been rejected or dropped."""
    working = [item for item in plan.carried if item.protects is None]
    named = defaultdict(list)
    for item in working:
        for name in {item.id, item.demand}:
            named[name].append(item)
    for item in working:
        for other in (other for name in item.diverse_from for other in named.get(name, ())):
            if shared := _forbidden_sharing(plan, item, other):
                yield f"{plan.noun} {item.id} is diverse from {other.id}, but they share {listed(shared)}"


def _forbidden_sharing(plan: AnyPlan, one: Carried, other: Carried) -> list[str]:
    network, diversity = plan.network, plan.settings.diversity
    if diversity == "best":
        return []
    if route_fault(network, one.route) or route_fault(network, other.route):
        return []  # reported already
    ours, theirs = ([network.link(*hop) for hop in pairwise(item.route)] for item in (one, other))
    links = set(network.links_on(one.route)) & set(network.links_on(other.route))
    risks = {risk for link in ours for risk in link.risks} & {risk for link in theirs for risk in link.risks}
    sites = set(one.route[1:-1]) & set(other.route[1:-1]) if diversity == "site" else ()
    return [
        *(
            f"link {network.link_label(network.links[k].source, network.links[k].target)}"
            for k in sorted(links)
        ),
        *(f"risk {risk}" for risk in sorted(risks)),
        *(f"site {network.label(site)}" for site in sorted(sites)),
    ]


def switch_faults(plan: EquipmentPlan) -> Iterator[str]:
    """Yield a sentence for each SNCP or optical pair that has no switch to choose between its routes."""
    circuits = {circuit.id: circuit for circuit in plan.circuits}
    protected = {circuit.protects for circuit in plan.circuits}
    for circuit in plan.circuits:
        if circuit.protection and circuit.protects is None and circuit.id not in protected:
            yield f"circuit {circuit.id} has {circuit.protection} protection, but no spare"
        if (working := circuits.get(circuit.protects or "")) is None or _ends(working) != _ends(circuit):
            continue
        claim = f"circuit {circuit.id} protects {working.id}"
        covered = tuple(plan.optical_channel[name].protects for name in circuit.rides)
        if working.protection != circuit.protection:
            yield f"{claim}, but their kinds of protection differ"
        elif circuit.protection == "SNCP":
            yield from (f"{claim} by SNCP, but {fault}" for fault in _sncp_faults(plan, working, circuit))
        elif circuit.protection == "optical" and covered != working.rides:
            yield f"{claim} optically, but does not ride the spare of its channel"
    spares = [channel for channel in plan.optical_channels if channel.protects is not None]
    for spare in spares:
        claim = f"channel {spare.id} protects channel {spare.protects}"
        yield from (f"{claim}, but {fault}" for fault in _spare_channel_faults(plan, spare))
    for name, times in Counter(spare.protects for spare in spares).items():
        if times > 1:
            yield f"channel {name} has {times} spares, and a protection switch takes one"


def _sncp_faults(plan: EquipmentPlan, working: Circuit, spare: Circuit) -> Iterator[str]:
    for site in working.route[0], working.route[-1]:
        names = [half.rides[0 if half.route[0] == site else -1] for half in (working, spare)]
        one, other = (plan.hardware.card_of.get((site, name)) for name in names)
        modes = [plan.mode_of(plan.optical_channel[name]) for name in names]
        where = plan.network.label(site)
        if plan.settings.switching != "otn" or plan.network.site[site].switching not in (None, "otn"):
            yield f"{where} has no OTN switching"
        elif not all(modes):
            continue  # found lit, on equipment that the catalogue lacks
        elif one is not other or (one and not plan.equipment.card[one.part].switches):
            yield f"at {where} their channels are not on one card that switches"
        elif not one and any(mode and mode.router for mode in modes):
            yield f"at {where} a channel ends in a router"


def _spare_channel_faults(plan: EquipmentPlan, spare: OpticalChannel) -> Iterator[str]:
    working = plan.optical_channel[spare.protects or ""]
    if working.protects is not None:
        yield "that is itself a spare"
    elif _ends(working) != _ends(spare):
        yield "that has other ends"
    elif (working.thz, working.width_ghz) != (spare.thz, spare.width_ghz):
        yield "their frequencies or widths differ, though one transmitter feeds both"
    if spare.mode is not None:
        yield "it has a mode, and so transponders, of its own"
    if plan.equipment.protection_switch_price is None and not spare.live:
        yield "the catalogue has no protection_switch_price"
    circuits = plan.circuits_on[spare.id]
    if not circuits or any(circuit.protection != "optical" or not circuit.protects for circuit in circuits):
        yield "it must carry the spares of optically protected circuits, and nothing else"


def _ends(item: Carried | OpticalChannel) -> set[str]:
    return {*item.route[:1], *item.route[-1:]}

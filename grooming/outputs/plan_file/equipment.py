"""The plan file of the equipment model. A plan that uses nothing of version 3 is written as version 2."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from pydantic import BaseModel

from grooming.model.amounts import tidy
from grooming.model.equipment.bill import BillItem
from grooming.model.equipment.channels import EquipmentTotals
from grooming.model.equipment.hardware import Hardware
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.plan_file.document import EquipmentDocument
from grooming.outputs.plan_file.sections import Sections, encode, entries, entry
from grooming_topologies.network import Network

# The keys of the settings, the catalogue and its entries that version 2 has.
_KEYS_OF_VERSION_2 = {
    "EquipmentSettings": "switching diversity grid client_rate_gbps budget routes max_stretch margin_db "
    "new_channels_thz",
    "Catalogue": "name switching_price_per_gbps band_thz modes client_ports roadm_degree_price "
    "amplifier_price amplifier_spacing_km",
    "Mode": "name gbps reach_km width_ghz price",
    "ClientPort": "gbps price",
}
_NEW_OF_CIRCUITS = ("client", "max_latency_ms", "hand_off", "protection")
_NEW_OF_ITEMS = ("description", "slots", "rack_units", "watts")


def sections(plan: EquipmentPlan) -> Sections:
    """Return what the plan's file holds, besides its network."""
    version = 3 if _needs_version_3(plan) else 2
    dump = BaseModel.model_dump if version == 3 else _as_in_version_2
    head: dict[str, Any] = {
        "algorithm": plan.algorithm,
        "settings": dump(plan.settings),
        "equipment": dump(plan.equipment),
        "totals": asdict(plan.totals),
        "lower_bound": plan.lower_bound,
        "muxponder_cost": plan.muxponder_cost,
        "notices": plan.notices,
        "extension": None,
        "line_system": None,
    }
    if extension := plan.extension:
        bills = {"to_buy": _items(extension.to_buy), "released": _items(extension.released)}
        head["extension"] = entry(extension) | bills
    if line_system := plan.line_system:
        head["line_system"] = entry(line_system) | {"amplifiers": _items(line_system.amplifiers)}
    hardware = asdict(plan.hardware) if version == 3 else {}
    lists: dict[str, Iterable[str]] = {
        "circuits": entries(plan.circuits, ("profit", "demand", "diverse_from", *_NEW_OF_CIRCUITS)),
        "optical_channels": entries(plan.optical_channels, ("gsnr_db", "margin_db", "protects")),
        **{key: map(encode, rows) for key, rows in hardware.items()},
        "rejected": entries(plan.rejected, ("units", "demand", "protects", "blocked")),
        "bill_of_materials": map(encode, _items(plan.bill_of_materials, "towards")),
        "link_use": entries(plan.link_use),
    }
    return Sections(version, head, lists)


def _items(items: Iterable[BillItem], *optional: str) -> list[dict[str, Any]]:
    return [entry(item, ("unit", *_NEW_OF_ITEMS, *optional)) for item in items]


def _needs_version_3(plan: EquipmentPlan) -> bool:
    catalogue, network = plan.equipment, plan.network
    tables = plan.settings, catalogue, *catalogue.modes, *catalogue.client_ports
    return (
        any(table.model_dump(exclude_defaults=True).keys() - _keys_of_version_2(table) for table in tables)
        or any(getattr(circuit, key) is not None for circuit in plan.circuits for key in _NEW_OF_CIRCUITS)
        or any((k.price, k.lease_per_year, k.loss_db) != (None, None, None) for k in network.links)
        or any(site.node for site in network.sites)
    )


def _keys_of_version_2(table: BaseModel) -> list[str]:
    return _KEYS_OF_VERSION_2[type(table).__name__].split()


def _as_in_version_2(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return {key: _as_in_version_2(getattr(value, key)) for key in _keys_of_version_2(value)}
    return list(map(_as_in_version_2, value)) if isinstance(value, tuple) else value


def plan_in(document: EquipmentDocument, network: Network) -> EquipmentPlan:
    """Return the plan that a document holds, not yet verified."""
    totals = document.totals
    return EquipmentPlan(
        network=network,
        settings=document.settings,
        equipment=document.equipment,
        circuits=document.circuits,
        optical_channels=document.optical_channels,
        rejected=document.rejected,
        totals=EquipmentTotals(
            totals.transponders, *map(tidy, (totals.switched_gbps, totals.cost, totals.order))
        ),
        lower_bound=document.lower_bound and tidy(document.lower_bound),
        muxponder_cost=document.muxponder_cost and tidy(document.muxponder_cost),
        algorithm=document.algorithm,
        notices=document.notices,
        extension=document.extension,
        line_system=document.line_system,
        hardware=Hardware(document.cards, document.shelves, document.fibre_ends, document.amplifiers),
    )


def migrated(plan: EquipmentPlan, document: EquipmentDocument) -> EquipmentPlan:
    """Return the plan of a version 2 file, which may lack its order, and may end spans at splices."""
    if document.bill_of_materials != plan.bill_of_materials:
        earlier = replace(plan, spans_end_at_splices=True)
        plan = earlier if document.bill_of_materials == earlier.bill_of_materials else plan
    if document.totals.order and document.bill_of_materials:
        return plan
    return replace(plan, totals=replace(plan.totals, order=plan.recounted().totals.order))

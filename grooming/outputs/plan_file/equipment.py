"""The plan file of the equipment model."""

from collections.abc import Iterable
from dataclasses import asdict

from grooming.model.amounts import tidy
from grooming.model.equipment.channels import EquipmentTotals
from grooming.model.equipment.plan import EquipmentPlan
from grooming.outputs.plan_file.document import VERSION, EquipmentDocument
from grooming.outputs.plan_file.sections import Sections, entries
from grooming_topologies.network import Network


def sections(plan: EquipmentPlan) -> Sections:
    """Return what the plan's file holds, besides its network."""
    head = {
        "algorithm": plan.algorithm,
        "settings": plan.settings.model_dump(),
        "equipment": plan.equipment.model_dump(),
        "totals": asdict(plan.totals),
        "lower_bound": plan.lower_bound,
        "muxponder_cost": plan.muxponder_cost,
        "notices": plan.notices,
        "extension": plan.extension and asdict(plan.extension),
        "line_system": plan.line_system and asdict(plan.line_system),
    }
    lists: dict[str, Iterable[str]] = {
        "circuits": entries(plan.circuits, ("profit", "demand", "diverse_from")),
        "optical_channels": entries(plan.optical_channels, ("gsnr_db", "margin_db")),
        "rejected": entries(plan.rejected, ("units", "demand", "protects", "blocked")),
        "bill_of_materials": entries(plan.bill_of_materials, ("towards",)),
        "link_use": entries(plan.link_use),
    }
    return Sections(VERSION, head, lists)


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
        totals=EquipmentTotals(totals.transponders, tidy(totals.switched_gbps), tidy(totals.cost)),
        lower_bound=document.lower_bound and tidy(document.lower_bound),
        muxponder_cost=document.muxponder_cost and tidy(document.muxponder_cost),
        algorithm=document.algorithm,
        notices=document.notices,
        extension=document.extension,
        line_system=document.line_system,
    )

"""What SNCP and optical protection need of a catalogue and of the two sites."""

from grooming.model.equipment.catalogue import Catalogue
from grooming.model.settings import EquipmentSettings
from grooming.planning.equipment.circuit_sizes import CUT_GBPS
from grooming_topologies.demands import Demand
from grooming_topologies.network import Network


def missing_for_protection(
    demand: Demand, network: Network, catalogue: Catalogue, settings: EquipmentSettings
) -> str | None:
    """Return what the demand's kind of protection lacks, with the mend, or None if it can be given."""
    if demand.protection == "optical" and catalogue.protection_switch_price is None:
        return (
            "optical protection needs a switch at each end, and the catalogue has none; "
            "add protection_switch_price to it, or ask for 1+1"
        )
    if demand.protection != "SNCP":
        return None
    if settings.switching != "otn":
        return (
            f"SNCP needs an OTN switch at each end, and the switching is {settings.switching}; "
            "plan with --switching otn, or ask for 1+1"
        )
    for site in demand.source, demand.target:
        if (level := network.site[site].switching) not in (None, "otn"):
            return (
                f"SNCP needs an OTN switch at {network.label(site)}, whose switching is {level}; "
                "set that to otn, or ask for 1+1"
            )
    return _missing_card(demand, catalogue, settings.client_rate_gbps)


def _missing_card(demand: Demand, catalogue: Catalogue, client_rate_gbps: float) -> str | None:
    if not catalogue.cards and any(map(catalogue.is_transponder, catalogue.modes)):
        return None
    cards = [card for card in catalogue.cards if card.switches and card.line_ports > 1]
    if not cards:
        return (
            "SNCP needs a card with two line ports that switches, and the catalogue has none; "
            "add one with switches = true, or ask for 1+1"
        )
    gbps = demand.gbps or client_rate_gbps * (demand.units or 1)
    if gbps not in (port.gbps for port in catalogue.client_ports):
        gbps = min(gbps, CUT_GBPS)  # since it may be cut into such circuits
    if not any(catalogue.port_rate(gbps) in rates for card in cards for rates in card.cage_rates):
        return (
            f"SNCP needs a card that switches and has a cage for {catalogue.port_rate(gbps):g}G, "
            "and the catalogue has none; add one, or ask for 1+1"
        )
    return None

"""What a catalogue's line asks of the network and the rules, and what of either goes unused."""

from collections.abc import Iterator

from grooming.model.equipment.catalogue import Catalogue
from grooming.model.equipment.line import USUAL_DB_PER_KM
from grooming.model.grid import CHANNELS, GRID_NAMES
from grooming.model.settings import EquipmentSettings
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed

_LOSS_KEYS = "fibre_db_per_km", "link_loss_db", "margin_db"


def line_notices(network: Network, catalogue: Catalogue, settings: EquipmentSettings) -> list[str]:
    """Return what is assumed or left unused. Raises `InputError` if no line could be built as asked."""
    if not catalogue.counts_loss:
        return [*_without_budget(network, catalogue)]
    if catalogue.filters and settings.grid == "flex" and not catalogue.roadms:
        raise InputError("the catalogue's filters need a fixed grid; give --grid dwdm100, dwdm50 or cwdm")
    roadms = [network.label(site.id) for site in network.sites if site.node == "roadm"]
    if roadms and not catalogue.degree:
        raise InputError(
            f"the node of {listed(roadms)} is roadm, and the catalogue has no ROADM degree; "
            "add a [[roadms]] table to it, or leave the node empty"
        )
    return [*_of_parts(catalogue, settings), *_of_budgets(network, catalogue)]


def _without_budget(network: Network, catalogue: Catalogue) -> Iterator[str]:
    by_gnpy = catalogue.modes[0].reach_km is None
    unused = [key for key in _LOSS_KEYS if getattr(catalogue, key) is not None]
    unused += ["[[filters]]"] * bool(catalogue.filters)
    unused += ["budget_db"] * any(mode.budget_db is not None for mode in catalogue.modes)
    if sites := sum(site.node is not None for site in network.sites):
        unused.append(f"the node of {counted(sites, 'site')}")
    if not by_gnpy and (links := sum(link.loss_db is not None for link in network.links)):
        unused.append(f"the loss of {counted(links, 'link')}")
    if unused and by_gnpy:
        yield f"did not use {listed(unused)}, since GNPy judges a line of ROADMs and its own amplifiers"
    elif unused:
        yield f"did not use {listed(unused)}, since no mode has a budget_db; see `grooming equipment filters`"


def _of_parts(catalogue: Catalogue, settings: EquipmentSettings) -> Iterator[str]:
    slots = 0 if settings.grid == "flex" else CHANNELS[settings.grid]
    if misfits := [each.part for each in catalogue.filters if each.channels > slots]:
        yield f"did not use the filters that do not fit {GRID_NAMES[settings.grid]}: {listed(misfits)}"
    if catalogue.amplifiers and settings.grid == "cwdm":
        yield "took each amplifier to cover every CWDM wavelength; take out those that do not, such as EDFAs"
    if catalogue.filters or catalogue.roadms:
        if catalogue.roadm_degree_price is not None:
            yield "did not use roadm_degree_price, since only [[filters]] and [[roadms]] are placed"
    elif catalogue.degree:
        yield "the catalogue has no [[roadms]], so a degree costs roadm_degree_price and loses nothing"
    else:
        yield "the catalogue has no [[filters]] and no [[roadms]], so a fibre pair carries one channel"
    if catalogue.amplifier_price is not None and (catalogue.amplifiers or not catalogue.spaces_amplifiers):
        yield "did not use amplifier_price; an amplifier needs a table in [[amplifiers]], with its gain_db"


def _of_budgets(network: Network, catalogue: Catalogue) -> Iterator[str]:
    unlimited = [mode.name for mode in catalogue.modes if mode.budget_db is None]
    if catalogue.spaces_amplifiers:
        spacing = catalogue.amplifier_spacing_km
        yield f"no mode has a budget_db, so loss sets no limit, and each {spacing:g} km has an amplifier"
    elif unlimited:
        yield f"there is no budget_db for {listed(unlimited)}, so no loss limits it or buys an amplifier"
    if len(unlimited) == len(catalogue.modes):
        return
    if "amplifier_spacing_km" in catalogue.model_fields_set:
        yield "did not use amplifier_spacing_km, since the budgets place the amplifiers"
    if catalogue.fibre_db_per_km is None and (links := sum(link.loss_db is None for link in network.links)):
        yield (
            f"took {USUAL_DB_PER_KM:g} dB/km for {counted(links, 'link')} with no loss_db; "
            "give the measured loss, or fibre_db_per_km in the catalogue"
        )

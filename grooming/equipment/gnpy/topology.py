"""A network as GNPy's elements: its own, if it came from GNPy, and else made from the lengths."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from grooming.equipment.gnpy.calls import Json, calling_gnpy, in_legacy_form
from grooming.equipment.gnpy.lines import ROADM_PREFIX, Lines, connections, routes_between
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gnpy import holding
from grooming_adapters.formats.gnpy.workbook import is_gnpy_workbook
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed


@dataclass(frozen=True)
class FibreParams:
    """What is assumed of a fibre that has only a length. GNPy assumes the same in a workbook."""

    kind: str = "SSMF"  # or else the library's first
    loss_db_per_km: float = 0.2
    shortest_km: float = 0.001  # GNPy cannot take a length of 0


def gnpy_topology(files: Sequence[Path]) -> tuple[Json, Path] | None:
    """Return the GNPy network among the files, in GNPy's legacy form, and its file."""
    for path in filter(Path.is_file, files):
        source = Source(path)
        with calling_gnpy(str(path)):
            from gnpy.tools.convert import xls_to_json_data

            if found := holding(source.json, "connections", "elements"):
                # GNPy's schema refuses other keys, such as the `metadata` of its own examples.
                topology = {key: found[key] for key in ("elements", "connections")}
                is_yang = found is not source.json
                wrapped = {"gnpy-network-topology:topology": topology} if is_yang else topology
                return in_legacy_form(wrapped), path
            if not source.text and is_gnpy_workbook(source.sheets) and _has_links(source):
                return xls_to_json_data(path), path
    return None


def built_topology(
    network: Network, library: Json, ends: Collection[str], params: FibreParams = FibreParams()
) -> tuple[Json, list[str]]:
    """Return ROADMs joined by fibres, and notices. Passive sites with two links lie within a fibre.

    The `ends`, where channels must be able to start, all get a ROADM.
    """
    kinds = [fibre["type_variety"] for fibre in library["Fiber"]]
    kind = params.kind if params.kind in kinds else kinds[0]
    passive = dict.fromkeys(site.id for site in network.sites if site.switching == "passive")
    spliced = {site for site in passive if len(network.neighbours[site]) == 2 and site not in ends}
    terminals = dict.fromkeys(site for site in network.site if site not in spliced)
    elements: list[Json] = [{"uid": ROADM_PREFIX + site, "type": "Roadm"} for site in terminals]
    joins = []
    for number, route in enumerate(routes_between(network, terminals), 1):
        uid = f"fiber {number} ({route[0]} → {route[-1]})"
        km = max(round(network.length_km(route) or 0, 6), params.shortest_km)
        span = {"length": km, "length_units": "km", "loss_coef": params.loss_db_per_km}
        elements.append({"uid": uid, "type": "Fiber", "type_variety": kind, "params": span})
        joins += connections([ROADM_PREFIX + route[0], uid, ROADM_PREFIX + route[-1]])
    notices = [
        f"the network is not GNPy's, so each link was taken for {kind} fibre of {params.loss_db_per_km:g} "
        "dB/km between ROADMs, and GNPy's auto-design placed the amplifiers"
    ]
    if forks := [network.label(site) for site in passive if len(network.neighbours[site]) > 2]:
        notices.append(
            f"GNPy can branch only at a ROADM, so {counted(len(forks), 'passive fork')} got one, "
            f"with its noise and its amplifiers: {listed(forks)}"
        )
    return {"elements": elements, "connections": joins}, notices


def add_transceivers(network: Network, topology: Json) -> list[str]:
    """Give a transceiver to each site whose ROADM has none joined directly to it. Return those sites."""
    lines = Lines(network, topology)
    lacking = [site for site in lines.terminal if not lines.transceiver(site)]
    for site in lacking:
        uid = f"trx {site}"
        while uid in lines.element:
            uid += "'"
        topology["elements"].append({"uid": uid, "type": "Transceiver"})
        topology["connections"] += connections([uid, lines.terminal[site], uid])
    return lacking


def _has_links(source: Source) -> bool:
    """A workbook of services alone is GNPy's too."""
    return any(sheet.name.strip().lower() == "links" for sheet in source.sheets)

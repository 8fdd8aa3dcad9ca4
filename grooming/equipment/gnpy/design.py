"""The line system that channels are judged on: a network as GNPy's elements, completed by auto-design."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from grooming.equipment.gnpy.library import Json, calling_gnpy, in_legacy_form, load
from grooming.equipment.gnpy.lines import AMPLIFIERS, FIBRES, ROADM_PREFIX, Lines, connections, routes_between
from grooming.model.equipment.plan import LineSystem
from grooming.solving.stages import stage
from grooming_adapters.files.source import Source
from grooming_adapters.formats.gnpy import holding
from grooming_adapters.formats.gnpy.workbook import is_gnpy_workbook
from grooming_topologies.errors import InputError
from grooming_topologies.network import Network
from grooming_topologies.wording import counted, listed

_SPAN_OF = re.compile(r"_\(\d+/\d+\)$")  # after the uid of a fibre that auto-design cut
_NOTABLE_SHARE = 0.98  # of the band; a smaller loss is only the guard at its edges


class Designed(NamedTuple):
    """A line system, the part of the wanted band that its amplifiers pass, and what was assumed."""

    line_system: LineSystem
    band_thz: tuple[float, float]
    notices: list[str]


@stage("Designing the line system")
def design(
    network: Network,
    files: Sequence[Path],
    library: Json,
    band_thz: tuple[float, float],
    ends: Collection[str],
) -> Designed:
    """Return the line system of a network read from `files`. Channels must be able to start at `ends`."""
    notices: list[str] = []
    if own := gnpy_topology(files):
        topology, subject = own[0], str(own[1])
    else:
        topology, notices = built_topology(network, library, ends)
        subject = "the network, with this library"
    with calling_gnpy(subject), simulating(topology):
        from gnpy.tools.json_io import network_to_json

        if (added := add_transceivers(network, topology)) and own:
            sites = listed([network.label(site) for site in added])
            notices.append(f"added a transceiver at each ROADM with none joined directly to it: {sites}")
        _set_design_band(topology, load(library)[0], one_band=not own)
        library, equipment, graph = _auto_designed(library, topology)
        designed = _completed(topology, network_to_json(graph))
        lines = Lines(network, designed)
        passed = _band_passed(lines, equipment, graph, band_thz)
    if passed[0] >= passed[1]:
        raise InputError(
            f"{subject}: the amplifiers share no band within {band_thz[0]:g} to {band_thz[1]:g} THz; "
            "choose transceivers, or a band_thz, that they pass"
        )
    if (passed[1] - passed[0]) < _NOTABLE_SHARE * (band_thz[1] - band_thz[0]):
        notices.append(f"used only {passed[0]:g} to {passed[1]:g} THz, which GNPy allows on every line")
    if own:
        notices.append(f"GNPy read {own[1].name} for itself, with all its fibres, amplifiers and ROADMs")
        notices += _own_network_notices(network, lines, topology)
    return Designed(LineSystem(library, designed, lines.amplifiers()), passed, notices)


def _auto_designed(library: Json, topology: Json) -> tuple[Json, Any, Any]:
    """Return the library, and GNPy's equipment and graph, with spans cut and amplifiers put in.

    GNPy would cut a long Raman span like any other, and lose its pumps. So that span is kept whole,
    and the library that is returned allows its length.
    """
    from gnpy.core.network import add_missing_elements_in_network
    from gnpy.tools.worker_utils import designed_network

    equipment, graph = load(library, topology)
    pumped = {fibre: fibre.params.length for fibre in graph if type(fibre).__name__ == "RamanFiber"}
    for fibre in pumped:
        fibre.params.length = 1
    add_missing_elements_in_network(graph, equipment)
    for fibre, metres in pumped.items():
        fibre.params.length = metres
    span, longest_km = equipment["Span"]["default"], max(pumped.values(), default=0) / 1000
    if longest_km >= span.max_length / (1000 if span.length_units == "m" else 1):
        longer = {"max_length": math.floor(longest_km) + 1, "length_units": "km"}
        library = library | {"Span": [each | longer for each in library["Span"]]}
    return library, equipment, designed_network(equipment, graph, no_insert_edfas=True)[0]


def designed_graph(library: Json, topology: Json) -> tuple[Any, Any]:
    """Return GNPy's equipment and graph, prepared as its commands do. Use this within `calling_gnpy`."""
    from gnpy.tools.worker_utils import designed_network

    equipment, graph = load(library, topology)
    return equipment, designed_network(equipment, graph)[0]


def simulation_params(topology: Json) -> Json:
    """Return what GNPy's `--sim-params` must be: nothing, unless there are Raman pumps."""
    if any(element["type"] == "RamanFiber" for element in topology["elements"]):
        return {"raman_params": {"flag": True, "solver_spatial_resolution": 50}}
    return {}


@contextmanager
def simulating(topology: Json) -> Iterator[None]:
    """Set GNPy's simulation parameters, which are global, for the block."""
    from gnpy.core.parameters import SimParams

    before = {name: getattr(SimParams(), name).to_json() for name in ("nli_params", "raman_params")}
    SimParams.set_params(simulation_params(topology))
    try:
        yield
    finally:
        SimParams.set_params(before)


def _set_design_band(topology: Json, equipment: Any, *, one_band: bool) -> None:
    """Keep auto-design within some amplifier's band. GNPy's own Open ROADM libraries ask for more."""
    if len(equipment["SI"]) > 1 and not one_band:
        return
    asked = equipment["SI"]["default"]
    bands = [band for amplifier in equipment["Edfa"].values() for band in amplifier.bands]
    low, high = _widest_within(bands, asked.f_min, asked.f_max)
    if (low, high) != (asked.f_min, asked.f_max) or len(equipment["SI"]) > 1:
        for roadm in (element for element in topology["elements"] if element["type"] == "Roadm"):
            band = {"f_min": low, "f_max": high, "spacing": asked.spacing}
            roadm.setdefault("params", {}).setdefault("design_bands", [band])


def _completed(given: Json, designed: Json) -> Json:
    """Return the given network with the spans and amplifiers that were designed.

    What GNPy writes would not do as it is. It drops some parameters, and has each fibre's allowance
    for ageing added in, which GNPy would add again on reading it.
    """
    original = {element["uid"]: element for element in given["elements"]}
    elements = []
    for element in designed["elements"]:
        uid = element["uid"]
        if element["type"] in AMPLIFIERS:
            made = {key: value for key, value in element.items() if key != "metadata"}
            elements.append(original.get(uid, {}) | made)
        elif element["type"] in FIBRES and uid not in original:
            whole = original[_SPAN_OF.sub("", uid)]
            length = {key: element["params"][key] for key in ("length", "length_units")}
            elements.append(whole | {"uid": uid, "params": whole["params"] | length})
        else:
            elements.append(original[uid])
    return {"elements": elements, "connections": designed["connections"]}


def _band_passed(
    lines: Lines, equipment: Any, graph: Any, wanted_thz: tuple[float, float]
) -> tuple[float, float]:
    """An amplifier that is wholly in another band only makes its own line useless."""
    from gnpy.topology.spectrum_assignment import DEFAULT_GUARDBAND

    low, high = (1e12 * thz for thz in wanted_thz)
    passed = []
    for amplifier in (element for element in graph if type(element).__name__ in AMPLIFIERS):
        inner = [
            {"f_min": band["f_min"] + DEFAULT_GUARDBAND, "f_max": band["f_max"] - DEFAULT_GUARDBAND}
            for band in amplifier.params.bands
        ]
        passed.append(_widest_within(inner, low, high))
    if not all(any(lines.element[uid]["type"] in AMPLIFIERS for uid in line.elements) for line in lines.all):
        # With no amplifier to say otherwise, GNPy gives a line the band of the library's reference signal.
        passed.append(_widest_within([vars(equipment["SI"]["default"])], low, high))
    lows, highs = zip(*[band for band in passed if band[0] < band[1]] or passed or [(low, high)], strict=True)
    return round(max(lows) / 1e12, 6), round(min(highs) / 1e12, 6)


def _widest_within(bands: Sequence[Json], low: float, high: float) -> tuple[float, float]:
    parts = [(max(low, band["f_min"]), min(high, band["f_max"])) for band in bands]
    return max(parts, key=lambda part: part[1] - part[0])


def _own_network_notices(network: Network, lines: Lines, given: Json) -> Iterator[str]:
    uids = {element["uid"] for element in given["elements"]}
    chosen = {element["uid"] for element in given["elements"] if element.get("type_variety")}
    amplifiers = {uid for uid, element in lines.element.items() if element["type"] in AMPLIFIERS}
    if designed := len(amplifiers - chosen):
        yield f"GNPy's auto-design chose {designed:,} of the {counted(len(amplifiers), 'amplifier')}"
    if cut := Counter(_SPAN_OF.sub("", uid) for uid in lines.element.keys() - uids if lines.km(uid)):
        huts = listed([f"{uid} ({spans} spans)" for uid, spans in sorted(cut.items())])
        yield (
            f"auto-design cut {counted(len(cut), 'fibre')} of more than the library's max_length into equal "
            f"spans. The amplifiers between them are on the bill, and each needs a hut: {huts}"
        )
    if simulation_params(given):
        yield "the network has Raman pumps, so GNPy's Raman solver is used on every fibre, which is slow"
    served = {link for line in lines.all for link in network.links_on(line.route)}
    if dark := [
        network.link_label(k.source, k.target) for n, k in enumerate(network.links) if n not in served
    ]:
        yield (
            f"no channel can cross {counted(len(dark), 'link')} for which the GNPy network lacks "
            f"a fibre in each direction: {listed(dark)}"
        )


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
        links = [network.links[k] for k in network.links_on(route)]
        if any(link.loss_db for link in links):
            losses = (link.loss_db or params.loss_db_per_km * (link.length_km or 0) for link in links)
            span["loss_coef"] = round(sum(losses) / km, 6)
        elements.append({"uid": uid, "type": "Fiber", "type_variety": kind, "params": span})
        joins += connections([ROADM_PREFIX + route[0], uid, ROADM_PREFIX + route[-1]])
    measured = ", or of its measured loss," * any(link.loss_db for link in network.links)
    notices = [
        f"the network is not GNPy's, so each link was taken for {kind} fibre of {params.loss_db_per_km:g} "
        f"dB/km{measured} between ROADMs, and GNPy's auto-design placed the amplifiers"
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

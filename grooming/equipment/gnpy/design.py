"""The line system that channels are judged on, as GNPy's auto-design completes it."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from grooming.equipment.gnpy.calls import Json, calling_gnpy
from grooming.equipment.gnpy.library import load
from grooming.equipment.gnpy.lines import AMPLIFIERS, FIBRES, Lines
from grooming.equipment.gnpy.topology import add_transceivers, built_topology, gnpy_topology
from grooming.model.equipment.plan import LineSystem
from grooming.solving.stages import stage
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
        _, graph = designed_graph(library, topology)
        designed = _completed(topology, network_to_json(graph))
        passed = _band_passed(graph, band_thz)
    if passed[0] >= passed[1]:
        raise InputError(
            f"{subject}: the amplifiers share no band within {band_thz[0]:g} to {band_thz[1]:g} THz; "
            "choose transceivers, or a band_thz, that they pass"
        )
    if (passed[1] - passed[0]) < _NOTABLE_SHARE * (band_thz[1] - band_thz[0]):
        notices.append(f"used only {passed[0]:g} to {passed[1]:g} THz, which every amplifier passes")
    lines = Lines(network, designed)
    if own:
        notices.append(f"GNPy read {own[1].name} for itself, with all its fibres, amplifiers and ROADMs")
        notices += _own_network_notices(network, lines, topology)
    return Designed(LineSystem(library, designed, lines.amplifiers()), passed, notices)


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


def _band_passed(graph: Any, wanted_thz: tuple[float, float]) -> tuple[float, float]:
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
    lows, highs = zip(*[band for band in passed if band[0] < band[1]] or passed or [(low, high)], strict=True)
    return round(max(lows) / 1e12, 6), round(min(highs) / 1e12, 6)


def _widest_within(bands: Sequence[Json], low: float, high: float) -> tuple[float, float]:
    parts = [(max(low, band["f_min"]), min(high, band["f_max"])) for band in bands]
    return max(parts, key=lambda part: part[1] - part[0])


def _own_network_notices(network: Network, lines: Lines, given: Json) -> Iterator[str]:
    chosen = {element["uid"] for element in given["elements"] if element.get("type_variety")}
    amplifiers = {uid for uid, element in lines.element.items() if element["type"] in AMPLIFIERS}
    if designed := len(amplifiers - chosen):
        yield f"GNPy's auto-design chose {designed:,} of the {counted(len(amplifiers), 'amplifier')}"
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

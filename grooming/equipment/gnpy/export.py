"""A plan's channels as GNPy's requests, each with its route, its mode and its slot.

GNPy keeps one spectrum between two ROADMs, and finds a line's way back by its ends alone. So channels
on a second fibre pair, or on a parallel line, go in a copy of the lines that they use, within the same
network. Each line is judged fully loaded, so a copy gives the same figures.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from grooming.equipment.gnpy.judge import spacings_ghz
from grooming.equipment.gnpy.library import Json, LibraryMode, library_modes
from grooming.equipment.gnpy.lines import AMPLIFIERS, Line, Lines, connections
from grooming.model.equipment.channels import OpticalChannel
from grooming.model.equipment.plan import EquipmentPlan, LineSystem
from grooming.model.grid import ANCHOR_GHZ, CENTRE_STEP_GHZ, SLOT_GHZ
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed


class Exported(NamedTuple):
    """GNPy's network and services, and what their reader must know."""

    network: Json
    services: Json
    notices: list[str]


class _Copy:
    """One copy of the network: the line that it has between two ROADMs, and the spectrum taken there."""

    def __init__(self, number: int) -> None:
        self.suffix = f" #{number}" if number > 1 else ""
        self.line: dict[tuple[str, str], Line] = {}
        self._taken: defaultdict[tuple[str, str], set[int]] = defaultdict(set)

    def take(self, lines: Sequence[Line], steps: range) -> bool:
        """Put a channel on the lines, if there is room."""
        wanted = {(line.route[0], line.route[-1]): line for line in lines}
        for ends, line in wanted.items():
            if self.line.get(ends, line) != line or not self._taken[ends].isdisjoint(steps):
                return False
        self.line |= wanted
        for ends in wanted:
            self._taken[ends].update(steps)
        return True


def exported(plan: EquipmentPlan, line_system: LineSystem) -> Exported:
    """Return the files' content. Live channels that GNPy has no way to express are left out."""
    lines, modes = Lines(plan.network, line_system.network), library_modes(line_system.library)
    for site in (line.route[0] for line in lines.all if not lines.has_roadm(line.route[0])):
        raise InputError(
            f"gnpy-path-request needs a ROADM at each end of a line, and {plan.network.label(site)} "
            "has none; add one to the network, and plan again"
        )
    spacings = spacings_ghz(plan.equipment, plan.settings)
    band_thz = plan.settings.new_channels_thz or plan.equipment.band_thz
    copies, requests, left_out = [_Copy(1)], [], []
    for channel in sorted(plan.optical_channels, key=lambda channel: max(channel.fibres)):
        along, mode = lines.along(channel.route), plan.mode_of(channel)
        if not mode or mode.name not in modes or not along or not (slot := _slot(channel, band_thz)):
            left_out.append(channel.id)
            continue
        both_ways, steps = along + lines.along(channel.route[::-1]), range(slot[0] - slot[1], sum(slot))
        if (copy := next((each for each in copies if each.take(both_ways, steps)), None)) is None:
            copies.append(copy := _Copy(len(copies) + 1))
            copy.take(both_ways, steps)
        spacing = min(spacings[mode.name], slot[1] * SLOT_GHZ)
        requests.append(_request(channel, modes[mode.name], spacing, slot, lines, copy.suffix))

    if not requests:
        raise InputError("the plan has no channel that GNPy could be asked about; write another format")
    parts = [_whole(copies[0], lines, line_system.network), *(_part(copy, lines) for copy in copies[1:])]
    notices = list(_notices(plan, len(copies), left_out))
    if not any(element["type"] in AMPLIFIERS for part in parts for element in part["elements"]):
        parts.append(_unused_line(line_system.library))
        notices.append("gnpy-path-request cannot run without an amplifier, so an unused line was added")
    network = {key: [entry for part in parts for entry in part[key]] for key in ("elements", "connections")}
    return Exported(network, {"path-request": requests}, notices)


def _slot(channel: OpticalChannel, band_thz: tuple[float, float]) -> tuple[int, int] | None:
    """Return N and M of ITU-T G.694.1, or None for a channel that is off the grid or the band."""
    n, m = (
        round((1000 * channel.thz - ANCHOR_GHZ) / CENTRE_STEP_GHZ, 3),
        math.ceil(channel.width_ghz / SLOT_GHZ),
    )
    low, high = (round(channel.thz + side * m * SLOT_GHZ / 2000, 6) for side in (-1, 1))
    return (int(n), m) if n.is_integer() and band_thz[0] <= low and high <= band_thz[1] else None


def _request(
    channel: OpticalChannel,
    mode: LibraryMode,
    spacing: float,
    slot: tuple[int, int],
    lines: Lines,
    suffix: str,
) -> Json:
    source, destination = (lines.transceiver(channel.route[end]) + suffix for end in (0, -1))
    request = mode.request(channel.id, source, destination, spacing)
    request["path-constraints"]["te-bandwidth"]["effective-freq-slot"] = [{"N": slot[0], "M": slot[1]}]
    # An element of each line pins the route, and spares GNPy a search among all paths.
    hops = [
        uid
        for line in lines.along(channel.route)
        for uid in (lines.terminal[line.route[0]], line.elements[0])
    ]
    request["explicit-route-objects"] = {
        "route-object-include-exclude": [
            {
                "index": index,
                "explicit-route-usage": "route-include-ero",
                "num-unnum-hop": {"node-id": uid + suffix, "link-tp-id": "any", "hop-type": "STRICT"},
            }
            for index, uid in enumerate(hops)
        ]
    }
    return request


def _whole(first: _Copy, lines: Lines, topology: Json) -> Json:
    """Return the network, less the lines that run beside one in use in its first copy."""
    beside = {
        uid
        for (start, end), line in first.line.items()
        for elements, far_end in lines.leaving(lines.terminal[start])
        if far_end == lines.terminal[end] and elements != line.elements
        for uid in elements
    }
    return _renamed(lines, topology["connections"], {uid: uid for uid in lines.element if uid not in beside})


def _part(copy: _Copy, lines: Lines) -> Json:
    joins: dict[tuple[str, ...], Json] = {}
    for (start, end), line in copy.line.items():
        path = [lines.transceiver(start), lines.terminal[start], *line.elements, lines.terminal[end]]
        joins |= {tuple(join.values()): join for join in connections([*path, lines.transceiver(end)])}
    return _renamed(lines, list(joins.values()), {uid: uid + copy.suffix for join in joins for uid in join})


def _unused_line(library: Json) -> Json:
    """Return a line that is joined to nothing else, for auto-design to amplify."""
    span = {"length": 50, "length_units": "km", "loss_coef": 0.2}
    fibre = {"type": "Fiber", "type_variety": library["Fiber"][0]["type_variety"], "params": span}
    uids = [f"unused {part}" for part in ("roadm 1", "fiber 1", "roadm 2", "fiber 2")]
    elements = [{"uid": uid} | (fibre if "fiber" in uid else {"type": "Roadm"}) for uid in uids]
    return {"elements": elements, "connections": connections([*uids, uids[0]])}


def _renamed(lines: Lines, joins: Sequence[Json], names: dict[str, str]) -> Json:
    """Return just the elements in `names`, under their new names. A ROADM's degrees are named too."""

    def degrees(value: Any) -> Any:
        if isinstance(value, dict):
            return {names[uid]: setting for uid, setting in value.items() if uid in names}
        return list(_between(value, "from_degree", "to_degree", names))

    elements = []
    for uid, name in names.items():
        element: Json = {**lines.element[uid], "uid": name}
        elements.append(element)
        if params := element.get("params"):
            element["params"] = params | {
                k: degrees(v) for k, v in params.items() if k.startswith("per_degree")
            }
    return {"elements": elements, "connections": list(_between(joins, "from_node", "to_node", names))}


def _between(entries: Sequence[Json], start: str, end: str, names: dict[str, str]) -> Iterator[Json]:
    for entry in entries:
        if entry[start] in names and entry[end] in names:
            yield entry | {start: names[entry[start]], end: names[entry[end]]}


def _notices(plan: EquipmentPlan, copies: int, left_out: list[str]) -> Iterator[str]:
    if copies > 1:
        yield (
            "GNPy has one spectrum between two ROADMs, so a channel on another fibre pair may be on a copy "
            'of its lines, with uids that end like " #2"'
        )
    if left_out:
        yield (
            f"left out {counted(len(left_out), 'live channel')} of no known mode, or off the grid, "
            f"the band or the line system: {listed(left_out)}"
        )
    if plan.settings.margin_db < 0:
        yield "the plan was made with a --margin below 0, so GNPy may block some of its channels"

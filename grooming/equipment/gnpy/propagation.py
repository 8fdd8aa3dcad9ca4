"""Sending a fully loaded band along paths of GNPy's elements, in a process for each core."""

import copy
import math
import multiprocessing
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from grooming.equipment.gnpy.design import designed_graph, simulating
from grooming.equipment.gnpy.library import Json, calling_gnpy
from grooming.model.equipment.plan import LineSystem
from grooming.solving.processes import follow_parent

_SUBJECT = "the line system"
_REFERENCE_HZ = 12.5e9  # 0.1 nm
_NOISE_DB = 1e-6

Job = tuple[Sequence[Sequence[str]], Any]  # the uids of paths from one site, and GNPy's request

# Fewer elements than this are passed in about the time that processes take to start.
_LEAST_ELEMENTS = {"fork": 300, "spawn": 5000}

_simulator: "Simulator"  # a worker process's own


class Impairments(NamedTuple):
    """What light gathers on its way, in units that add: noise over signal in 0.1 nm, ps/nm, ps² and dB²."""

    noise: float = 0.0
    dispersion: float = 0.0
    pmd_squared: float = 0.0
    pdl_squared: float = 0.0


class Reception(NamedTuple):
    """The worst of the band, at the end of a path.

    `gsnr_db` is in 0.1 nm, less penalties; it is -inf past a limit of the receiver's. `gathered` leaves
    out the transmitter and the ROADMs at the two ends. `q_margin_db` is inf unless GNPy has a model of
    the receiver. `underpowered` says that the transmitter left the first ROADM with nothing to level.
    """

    gsnr_db: float
    system_margin_db: float = 0.0
    q_margin_db: float = math.inf
    power_in_range: bool = False
    gathered: Impairments = Impairments(noise=math.inf)
    underpowered: bool = False


class _StandIn:
    """Takes an element's place in a path. The ROADM beside it knows its degree by the `uid`."""

    def __init__(self, uid: str, act: Callable[[Any], Any] = lambda light: light) -> None:
        self.uid, self._act = uid, act

    def __call__(self, light: Any) -> Any:
        return self._act(light)


class SharedStarts:
    """The light of one request as it reached each ROADM, by the elements that it had passed.

    Paths from one transceiver mostly start alike, so GNPy need send the light along each start only once.
    """

    def __init__(self) -> None:
        self._light: dict[tuple[str, ...], Any] = {}

    def shortened(self, path: Sequence[Any]) -> list[Any]:
        """Return a path with the same outcome, which skips the lines passed before and records the rest.

        Every ROADM stays, since GNPy adds their noise at the receiver, and so does the last line.
        """
        uids = tuple(element.uid for element in path)
        roadms = {k for k, element in enumerate(path) if type(element).__name__ == "Roadm"}
        known = max((k for k in roadms if k < len(path) - 2 and uids[:k] in self._light), default=0)
        shortened = [path[0]]
        for k, element in enumerate(path[1:], 1):
            if k == known:
                shortened.append(_StandIn(uids[k - 1], partial(self._recall, uids[:k])))
            elif k in roadms and k > max(known, 1):
                shortened.append(_StandIn(uids[k - 1], partial(self._record, uids[:k])))
            shortened.append(element if k >= known or k in roadms else _StandIn(element.uid))
        return shortened

    def _record(self, start: tuple[str, ...], light: Any) -> Any:
        self._light[start] = _copied(light)
        return light

    def _recall(self, start: tuple[str, ...], _: Any) -> Any:
        return _copied(self._light[start])


def _copied(light: Any) -> Any:
    """Copy each array, but not the tables of penalties within them, which never change."""
    twin = copy.copy(light)
    vars(twin).update({name: copy.copy(value) for name, value in vars(light).items()})
    return twin


class Simulator:
    """GNPy, with a line system loaded as `gnpy-path-request` loads it."""

    def __init__(self, line_system: LineSystem) -> None:
        self._topology = line_system.network
        with calling_gnpy(_SUBJECT), simulating(self._topology):
            self._equipment, graph = designed_graph(line_system.library, self._topology)
        self._element = {element.uid: element for element in graph}
        self.system_margin_db: float = self._equipment["SI"]["default"].sys_margins

    def request(self, request: Json) -> Any:
        """Return GNPy's own form of a request."""
        with calling_gnpy("the equipment library"):
            from gnpy.tools.json_io import requests_from_json

            return requests_from_json({"path-request": [request]}, self._equipment)[0]

    def receive(self, paths: Sequence[Sequence[str]], request: Any) -> list[Reception]:
        """Return what arrives along each path of uids, when the request's transceivers fill their band."""
        starts: defaultdict[str, SharedStarts] = defaultdict(SharedStarts)  # by the band that a path passes
        return [self._receive(uids, request, starts) for uids in paths]

    def _receive(self, uids: Sequence[str], request: Any, starts: Mapping[str, SharedStarts]) -> Reception:
        with calling_gnpy(f"the path from {uids[0]} to {uids[-1]}"), simulating(self._topology):
            from gnpy.topology.request import find_elements_common_range, propagate

            path = [_fresh(self._element[uid]) for uid in uids]
            lowest, highest = request.f_min + request.spacing, request.f_max - request.spacing
            bands = find_elements_common_range(path, self._equipment)
            if not any(band["f_min"] < highest and lowest < band["f_max"] for band in bands):
                return Reception(-math.inf)
            shortened = starts[repr(bands)].shortened(path)
            # GNPy fills the band that the amplifiers in the path pass, so none that narrows it may go.
            same_band = find_elements_common_range(shortened, self._equipment) == bands
            propagate(shortened if same_band else path, request, self._equipment)
        receiver = path[-1]
        ends = [self.through(before, uid, after, request) for before, uid, after in (uids[:3], uids[-3:])]
        gathered = Impairments(
            noise=_ratio(-receiver.raw_snr_01nm.min()),
            dispersion=float(receiver.chromatic_dispersion.max()),
            pmd_squared=max(0.0, float(receiver.pmd.max()) ** 2 - sum(end.pmd_squared for end in ends)),
            pdl_squared=max(0.0, float(receiver.pdl.max()) ** 2 - sum(end.pdl_squared for end in ends)),
        )
        return Reception(
            gsnr_db=_worst(receiver.snr_01nm - receiver.total_penalty),
            system_margin_db=max(self.system_margin_db, receiver.params.system_margin or 0),
            q_margin_db=math.inf if receiver.q_margin is None else _worst(receiver.q_margin),
            power_in_range=not receiver.penalties["rx_power_dbm"].any(),
            gathered=gathered,
            underpowered=_underpowered(path, request),
        )

    def through(self, before: str, uid: str, after: str, request: Any) -> Impairments:
        """Return what an element adds in the middle of the band, if it is a ROADM."""
        if type(roadm := self._element[uid]).__name__ != "Roadm":
            return Impairments()
        middle = [(request.f_min + request.f_max) / 2]
        osnr, pmd, pdl = (
            roadm.get_impairment(f"roadm-{name}", middle, before, after) for name in ("osnr", "pmd", "pdl")
        )
        return Impairments(
            noise=0.0 if osnr is None else _ratio(-osnr[0]),
            pmd_squared=0.0 if pmd is None else float(1e12 * pmd[0]) ** 2,
            pdl_squared=0.0 if pdl is None else float(pdl[0]) ** 2,
        )


def estimated_gsnr_db(parts: Sequence[Impairments], request: Any) -> float:
    """Return the GSNR, less the library's penalties, that the parts of a path add up to."""
    total = Impairments(*map(sum, zip(*parts, strict=True)))
    gathered = {
        "chromatic_dispersion": total.dispersion,
        "pmd": math.sqrt(total.pmd_squared),
        "pdl": math.sqrt(total.pdl_squared),
    }
    penalty = sum(_penalty_db(gathered[name], table) for name, table in request.penalties.items())
    # ROADMs level signal and noise together, so each part's noise compounds the noise before it.
    widths = request.baud_rate / _REFERENCE_HZ
    noise = (math.prod(1 + widths * part.noise for part in parts) - 1) / widths
    return -10 * math.log10(noise + _ratio(-request.tx_osnr)) - penalty


def _penalty_db(value: float, table: Mapping[str, Sequence[float]]) -> float:
    # Past the table a mode is forbidden, but a sum that lands on its very end may be off by rounding.
    limits = table["up_to_boundary"]
    if not limits[0] <= value * (1 - 1e-9) <= limits[-1]:
        return math.inf
    return float(np.interp(value, limits, table["penalty_value"]))


def _underpowered(path: Sequence[Any], request: Any) -> bool:
    source, roadm, onward = path[:3]
    if type(roadm).__name__ != "Roadm":
        return False
    middle = [(request.f_min + request.f_max) / 2]
    own_loss_db = roadm.get_impairment("roadm-maxloss", middle, source.uid, onward.uid)[0]
    return bool(np.min(roadm.loss_pch_db) < own_loss_db + _NOISE_DB)


def _fresh(element: Any) -> Any:
    """Elements remember the last signal; an amplifier even keeps the gain at which it saturated."""
    return copy.deepcopy(element) if hasattr(element, "amplifiers") else copy.copy(element)


def _worst(decibels: Any) -> float:
    return -math.inf if np.isnan(decibels).any() else float(np.min(decibels))


def _ratio(decibels: float) -> float:
    return float(10 ** (decibels / 10))


def receptions(
    simulator: Simulator, jobs: Sequence[Job], cores: int
) -> Generator[list[Reception], None, None]:
    """Yield the receptions of each job, in order. GNPy is Python, so threads would only take turns."""
    done, method = 0, _start_method()
    elements = sum(len(path) for paths, _ in jobs for path in paths)
    if method and cores > 1 and elements >= _LEAST_ELEMENTS[method]:
        context = multiprocessing.get_context(method)
        pool = ProcessPoolExecutor(min(cores, len(jobs), 60), context, _start, (simulator,))
        try:
            with suppress(BrokenExecutor, OSError):  # what is left is then done here
                with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of forking
                    results = pool.map(_receive, jobs)
                for reception in results:
                    done += 1
                    yield reception
        finally:
            pool.shutdown(cancel_futures=True)
    for job in jobs[done:]:
        yield simulator.receive(*job)


def _start_method() -> str | None:
    if multiprocessing.parent_process():  # a study's worker, and the study uses every core
        return None
    if sys.platform == "linux":
        return "fork"
    # A spawned process runs the main script again, which a user's script may not expect.
    is_script = hasattr(sys.modules["__main__"], "__file__") and "grooming.cli" not in sys.modules
    return None if is_script else "spawn"


def _start(simulator: Simulator) -> None:
    global _simulator
    _simulator = simulator
    follow_parent()


def _receive(job: Job) -> list[Reception]:
    return _simulator.receive(*job)

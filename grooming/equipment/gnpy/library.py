"""Calling GNPy, whose errors become ours, and reading its equipment library and the modes in that."""

import copy
import importlib.util
import io
import logging
import os
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from grooming_adapters.files.source import Source
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed

Json: TypeAlias = dict[str, Any]

_LONGEST_REASON = 400


@contextmanager
def calling_gnpy(subject: str) -> Iterator[None]:
    """Run a block that uses GNPy on the `subject`: a file's name, or words like "the network"."""
    if importlib.util.find_spec("gnpy") is None:
        raise InputError(
            f"{subject} needs GNPy, which is not installed; in the checkout of grooming, "
            'run `pip install ".[gnpy]"`, with Python 3.11 or 3.12'
        )
    log = logging.getLogger("gnpy")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # GNPy meets bad input with errors of every kind
        raise InputError(f"{subject}: GNPy cannot use this: {_reason(error)}") from None
    finally:
        log.setLevel(level)


def in_legacy_form(document: Json) -> Json:
    """Return any of GNPy's documents, checked against its schema. Use this within `calling_gnpy`."""
    from gnpy.tools.convert_legacy_yang import yang_to_legacy

    # The validator is C, and prints each finding besides raising it.
    screen, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    try:
        legacy: Json = yang_to_legacy(copy.deepcopy(document))
    finally:
        os.dup2(screen, 2)
        os.close(screen)
        os.close(nowhere)
    return legacy


def _reason(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"{error} is missing; add it, or mend the name"
    # The schema's validator lists its findings in the last argument.
    findings = error.args[-1] if error.args and isinstance(error.args[-1], list) else []
    text = f"{findings[0].what} {findings[0].where}" if findings and hasattr(findings[0], "what") else error
    return " ".join(str(text).split())[:_LONGEST_REASON] or type(error).__name__


# Our one addition to a library's JSON: the amplifiers' files that it names, so that a plan is complete.
AMPLIFIER_FILES = "amplifier-files"

_SECTIONS = "Transceiver", "Edfa", "Fiber", "Roadm", "Span", "SI"
_FILE_KEYS = "advanced_config_from_json", "default_config_from_json"


class LibraryMode(NamedTuple):
    """A `mode` of a type of `transceiver`, as GNPy has it, and the lowest and highest centre in Hz."""

    transceiver: str
    mode: Json
    lowest: float
    highest: float

    def request(self, name: str, source: str, destination: str, spacing_ghz: float) -> Json:
        """Return GNPy's request for one duplex channel in this mode, judged among neighbours so spaced."""
        wanted = {
            "technology": "flexi-grid",
            "trx_type": self.transceiver,
            "trx_mode": self.mode["format"],
            "spacing": spacing_ghz * 1e9,
            "path_bandwidth": self.mode["bit_rate"],
        }
        return {
            "request-id": name,
            "source": source,
            "destination": destination,
            "src-tp-id": source,
            "dst-tp-id": destination,
            "bidirectional": True,
            "path-constraints": {"te-bandwidth": wanted},
        }


def read_library(source: Source) -> Json:
    """Return a library in GNPy's legacy form, whichever form its file has."""
    document = source.json if isinstance(source.json, dict) else {}
    sections = document.get("gnpy-eqpt-config:equipment", document)
    if missing := [name for name in _SECTIONS if not (isinstance(sections, dict) and sections.get(name))]:
        raise InputError(
            f"{source.name}: has no {listed(missing, len(_SECTIONS))}, so it is not a whole GNPy equipment "
            "library; give one like GNPy's eqpt_config.json, or a TOML catalogue"
        )
    with calling_gnpy(source.name):
        library = in_legacy_form(document)
        if files := _amplifier_files(library, source.path):
            library[AMPLIFIER_FILES] = files
        load(library)
    return library


def load(library: Json, topology: Json | None = None) -> tuple[Any, Any]:
    """Return GNPy's equipment, and its graph of the network. Use this within `calling_gnpy`."""
    from gnpy.tools.default_edfa_config import DEFAULT_EXTRA_CONFIG
    from gnpy.tools.json_io import load_eqpt_topo_from_json

    # GNPy takes apart what it is given.
    library, topology = copy.deepcopy((library, topology or {"elements": [], "connections": []}))
    configs = {**library.pop(AMPLIFIER_FILES, {}), **DEFAULT_EXTRA_CONFIG}
    equipment, graph = load_eqpt_topo_from_json(library, topology, extra_configs=configs)
    return equipment, graph


def library_modes(library: Json) -> dict[str, LibraryMode]:
    """Return the modes by their names here, `TYPE/FORMAT`."""
    with calling_gnpy("the equipment library"):
        return {
            f"{name}/{mode['format']}": LibraryMode(name, mode, kind.frequency["min"], kind.frequency["max"])
            for name, kind in load(library)[0]["Transceiver"].items()
            for mode in kind.mode
        }


def usable_modes(library: Json, names: Collection[str] = ()) -> tuple[dict[str, LibraryMode], list[str]]:
    """Return the modes, or those named, that can share a band, and a notice of each kind left out."""
    modes = {name: mode for name, mode in library_modes(library).items() if not names or name in names}
    whole = {
        name: each
        for name, each in modes.items()
        if all(each.mode.get(key) is not None for key in ("OSNR", "bit_rate", "baud_rate", "min_spacing"))
    }

    def tuning_to(hz: float) -> dict[str, LibraryMode]:
        return {name: each for name, each in whole.items() if each.lowest <= hz <= each.highest}

    shared = max((tuning_to(each.lowest) for each in whole.values()), key=len, default={})
    left_out = {
        "with no OSNR, bit_rate, baud_rate or min_spacing": [name for name in modes if name not in whole],
        "in another band than the rest": [name for name in whole if name not in shared],
    }
    return shared, [
        f"did not use {counted(len(these), 'mode')} {why}: {listed(these)}"
        for why, these in left_out.items()
        if these
    ]


def tuning_band_thz(modes: Collection[LibraryMode]) -> tuple[float, float]:
    """Return the edges of the band within which every mode's centre is one that it can tune to."""
    low = max(each.lowest - each.mode["min_spacing"] / 2 for each in modes)
    high = min(each.highest + each.mode["min_spacing"] / 2 for each in modes)
    return round(low / 1e12, 6), round(high / 1e12, 6)


def _amplifier_files(library: Json, path: Path) -> Json:
    from gnpy.tools.default_edfa_config import DEFAULT_EXTRA_CONFIG

    named = {amplifier[key] for amplifier in library["Edfa"] for key in _FILE_KEYS if key in amplifier}
    files = {}
    for name in sorted(named - DEFAULT_EXTRA_CONFIG.keys()):
        if Path(name).name != name or not (path.parent / name).is_file():
            raise InputError(
                f"{path}: an amplifier needs the file {name}; put that beside the library, "
                "and name it with no folder"
            )
        with calling_gnpy(str(path.parent / name)):
            files[name] = in_legacy_form(Source(path.parent / name).json)
    return files

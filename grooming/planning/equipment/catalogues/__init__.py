"""Reading what `--equipment` names: a TOML catalogue, one bundled in this folder, or a GNPy library."""

import tomllib
from collections.abc import Iterator
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from grooming.equipment.gnpy.catalogue import with_library
from grooming.equipment.gnpy.library import Json, read_library
from grooming.equipment.slots import Slots
from grooming.model.equipment.catalogue import Catalogue
from grooming.model.grid import GRID_NAMES, SLOT_GHZ
from grooming.model.settings import EquipmentSettings
from grooming.planning.equipment.catalogues.validation import LIBRARY_KEY, validated
from grooming_adapters.files.source import Source
from grooming_topologies.errors import InputError
from grooming_topologies.wording import counted, listed


class Equipment(NamedTuple):
    """A catalogue, what was assumed in reading it, and the GNPy library that judges its modes, if any."""

    catalogue: Catalogue
    notices: list[str]
    library: Json | None = None


def bundled_names() -> list[str]:
    """Return the names of the bundled catalogues."""
    files = resources.files(__name__).iterdir()
    return sorted(file.name.removesuffix(".toml") for file in files if file.name.endswith(".toml"))


def bundled_text(name: str) -> str:
    """Return a bundled catalogue's TOML."""
    if name.lower() not in bundled_names():
        raise InputError(f"there is no bundled catalogue {name!r}; there are {listed(bundled_names(), 9)}")
    return resources.files(__name__).joinpath(f"{name.lower()}.toml").read_text(encoding="utf-8")


def is_bundled(catalogue: Catalogue) -> bool:
    """Return whether a catalogue has the name and the modes of a bundled one, and so its made-up prices."""
    if (name := catalogue.name) not in bundled_names():
        return False
    return catalogue.modes == validated(tomllib.loads(bundled_text(name)), Path(name)).modes


def read_equipment(named: str | PathLike[str]) -> Equipment:
    """Return the equipment in a file or, if there is no such file, the bundled catalogue of that name."""
    path = Path(named)
    if not path.is_file() and (name := str(named).lower()) in bundled_names():
        notice = f"the prices in {name} are illustrative; `grooming equipment {name}` prints it to edit"
        return Equipment(validated({"name": name, **tomllib.loads(bundled_text(name))}, path), [notice])
    if not path.exists():
        raise InputError(f"{path}: no such file; give a catalogue's file, or {' or '.join(bundled_names())}")
    source = Source(path)
    data: dict[str, Any] = {}
    if source.text.lstrip().startswith("{"):
        library: Json | None = read_library(source)
    else:
        data = _toml(source)
        library = _named_library(data.pop(LIBRARY_KEY), path) if LIBRARY_KEY in data else None
    data = {"name": path.stem, **data}
    if library:
        catalogue, notices = with_library(data, library, path, validated)
    else:
        catalogue, notices = validated(data, path), []
    notices = [f"{path.name}: {notice}" for notice in (*notices, *_assumed(data, catalogue))]
    return Equipment(catalogue, [*source.notices, *notices], library)


def grid_notices(catalogue: Catalogue, settings: EquipmentSettings) -> Iterator[str]:
    """Yield what the grid does to the catalogue's modes."""
    grid, slots = settings.grid, Slots(settings, catalogue)
    if misfits := [f"{m.name} ({m.width_ghz:g} GHz)" for m in catalogue.modes if not slots.fits(m)]:
        yield (
            f"did not use {counted(len(misfits), 'mode')} too wide for {GRID_NAMES[grid]} "
            f"within the band: {listed(misfits)}"
        )
    widened = [
        f"{mode.name} from {mode.width_ghz:g} to {slots.width_ghz(mode):g}"
        for mode in catalogue.modes
        if grid == "flex" and slots.width_ghz(mode) != mode.width_ghz
    ]
    if widened:
        yield f"rounded width_ghz up to slots of {SLOT_GHZ:g} GHz: {listed(widened)}"


def _toml(source: Source) -> dict[str, Any]:
    try:
        data = tomllib.loads(source.text)
    except (ValueError, RecursionError) as error:
        mend = "`grooming equipment coherent` prints an example"
        if "'\\'" in str(error) or "hex value" in str(error):
            mend = "write a Windows path with / or in single quotes"
        raise InputError(f"{source.name}: not TOML: {error}; {mend}") from None
    if not data:
        raise InputError(f"{source.name}: holds no catalogue; `grooming equipment coherent` prints one")
    return data


def _named_library(name: object, catalogue: Path) -> Json:
    if not isinstance(name, str) or not (path := catalogue.parent / name).is_file():
        raise InputError(
            f"{catalogue}, {LIBRARY_KEY}: there is no file {name!r}; give its path from this file's folder"
        )
    return read_library(Source(path))


def _assumed(data: dict[str, Any], catalogue: Catalogue) -> Iterator[str]:
    switches = any(map(catalogue.is_transponder, catalogue.modes)) or any(c.switches for c in catalogue.cards)
    if switches and "switching_price_per_gbps" not in data:
        yield "there is no switching_price_per_gbps, so switching costs nothing"
    if free := [mode.name for mode in catalogue.modes if not mode.price]:
        yield f"the price of {listed(free)} is 0, so nothing limits how many are used"
    if "amplifier_spacing_km" in data and catalogue.modes[0].reach_km is None:
        yield "did not use amplifier_spacing_km, since GNPy places the amplifiers"
